//! An asset's `tubes`, `bank`, `shell`, `zones` and `fouling_allowance`.

use kalor_thermo::{FOULING_ALLOWANCES, Layout};

use super::node::Node;
use crate::{BankGeometry, FoulingAllowance, HeaterZone, HeaterZones, ShellGeometry, TubeChange, Tubes, UomKind};

/// The catalogue has KPIs for so many.
const MOST_SECTIONS: usize = 4;

const TUBE_KEYS: &[&str] = &[
    "name",
    "count",
    "passes",
    "plugged",
    "outer_diameter",
    "inner_diameter",
    "wall",
    "bwg",
    "length",
    "material",
    "conductivity",
    "rows",
];

/// One table, or a list of sections in series. `pitch` is the distance between the closest tubes.
pub(super) fn tubes(node: &Node, pitch: Option<f64>) -> Option<Vec<Tubes>> {
    let mut sections = node.each(|item| section(item, pitch))?;
    if !(1..=MOST_SECTIONS).contains(&sections.len()) {
        return node.fail(format!("give from 1 to {MOST_SECTIONS} sections"));
    }
    if sections.len() > 1 {
        // A plugging event has to name its section.
        for (number, section) in (1..).zip(&mut sections) {
            section.name.get_or_insert_with(|| u32::to_string(&number));
        }
    }
    let twice = sections.iter().find(|a| sections.iter().filter(|b| a.name == b.name).count() > 1);
    match twice.and_then(|section| section.name.as_ref()) {
        Some(name) => node.fail(format!("two sections are named `{name}`")),
        None => Some(sections),
    }
}

/// The file's tubes are a change to blank ones, so that both follow the same rules.
fn section(node: &Node, pitch: Option<f64>) -> Option<Tubes> {
    let (change, blank) = node.flawless(|| {
        let table = node.table(TUBE_KEYS)?;
        let length = |node: &Node| node.length().and_then(|_| node.quantity(&[UomKind::Length]));
        if !["inner_diameter", "wall", "bwg"].iter().any(|key| table.has(key)) {
            node.report("it needs one of `inner_diameter`, `wall` and `bwg`");
        }
        let change = TubeChange {
            section: None,
            count: table.require("count", |node| node.count(1)),
            passes: table.read("passes", |node| node.count(1)),
            plugged: table.read("plugged", |node| node.count(0)),
            outer_diameter: table.require("outer_diameter", length),
            inner_diameter: table.read("inner_diameter", length),
            wall: table.read("wall", length),
            bwg: table.read("bwg", |node| node.count(0)),
            length: table.require("length", length),
            material: table
                .read("material", |node| Some(node.ok(TubeChange::material(node.text()?))?.name().to_owned())),
            conductivity: table.read("conductivity", |node| node.quantity(&[UomKind::Conductivity])),
        };
        let (name, rows) = (table.read("name", Node::string), table.read("rows", |node| node.count(1)));
        let blank = Tubes {
            name,
            rows,
            count: 1,
            passes: 1,
            plugged: 0,
            outer_diameter: 0.0,
            inner_diameter: 0.0,
            length: 0.0,
            wall: None,
        };
        Some((change, blank))
    })?;
    node.ok(change.apply(&blank).and_then(|tubes| tubes.check(pitch).map(|()| tubes)))
}

pub(super) fn bank(node: &Node) -> Option<BankGeometry> {
    let table = node.table(&["layout", "transverse_pitch", "longitudinal_pitch", "duct_area", "rows"])?;
    let layouts = [("aligned", Layout::Aligned), ("staggered", Layout::Staggered)];
    let layout = table.require("layout", |node| node.choice("layout", &layouts));
    let (across, along) =
        (table.require("transverse_pitch", Node::length), table.require("longitudinal_pitch", Node::length));
    let duct_area = table.require("duct_area", |node| node.positive(UomKind::Area));
    let rows = table.read("rows", |node| node.count(1));
    Some(BankGeometry {
        layout: layout?,
        transverse_pitch: across?,
        longitudinal_pitch: along?,
        duct_area: duct_area?,
        rows,
    })
}

pub(super) fn shell(node: &Node) -> Option<ShellGeometry> {
    let table = node.table(&["inner_diameter", "baffle_spacing", "baffles", "pitch", "layout"])?;
    let layouts = [("square", Layout::Aligned), ("triangular", Layout::Staggered)];
    table.needs("pitch", "layout");
    Some(ShellGeometry {
        baffle_spacing: table.read("baffle_spacing", Node::length),
        baffles: table.read("baffles", |node| node.count(0)),
        pitch: table.read("pitch", Node::length),
        layout: table.read("layout", |node| node.choice("layout", &layouts)),
        inner_diameter: table.require("inner_diameter", Node::length)?,
    })
}

pub(super) fn zones(node: &Node) -> Option<HeaterZones> {
    let table = node.table(&["desuperheating", "condensing", "subcooling"])?;
    Some(HeaterZones {
        desuperheating: table.read("desuperheating", zone),
        condensing: table.require("condensing", zone),
        subcooling: table.read("subcooling", zone),
    })
}

fn zone(node: &Node) -> Option<HeaterZone> {
    let table = node.table(&["area", "design_u", "baffle_spacing", "baffles"])?;
    Some(HeaterZone {
        design_u: table.read("design_u", |node| node.positive(UomKind::Coefficient)),
        baffle_spacing: table.read("baffle_spacing", Node::length),
        baffles: table.read("baffles", |node| node.count(0)),
        area: table.require("area", |node| node.positive(UomKind::Area))?,
    })
}

pub(super) fn fouling_allowance(node: &Node) -> Option<FoulingAllowance> {
    let table = node.table(&["inside", "outside"])?;
    let side = |key| table.read(key, allowance).unwrap_or(0.0);
    Some(FoulingAllowance { inside: side("inside"), outside: side("outside") })
}

/// A resistance, or the name of a service with a usual one.
fn allowance(node: &Node) -> Option<f64> {
    if node.value.as_str().is_some_and(|text| text.starts_with(char::is_alphabetic)) {
        return node.choice("service", FOULING_ALLOWANCES);
    }
    let resistance = node.quantity(&[UomKind::Resistance])?.si();
    if resistance >= 0.0 { Some(resistance) } else { node.fail("it cannot be negative") }
}
