//! An asset's `tubes`, `bank`, `shell`, and `fouling_allowance`.

use kalor_thermo::{FOULING_ALLOWANCES, Layout};

use super::keys::{AREA, Key, KeyValue, LENGTH, key};
use super::node::Node;
use crate::{BankGeometry, FoulingAllowance, ShellGeometry, TubeChange, Tubes, UomKind};

/// The catalogue has KPIs for so many.
const MOST_SECTIONS: usize = 4;

pub(crate) const TUBE_KEYS: &[Key] = &[
    key("name", KeyValue::Text, "The section's name, for a plugging event."),
    key("count", KeyValue::Count, "All tubes, of every pass, plugged ones included.").required(),
    key("passes", KeyValue::Count, "The passes of the stream inside.").by_default("1"),
    key("plugged", KeyValue::Count, "The tubes that are out of use.").by_default("0"),
    key("outer_diameter", LENGTH, "A tube's outer diameter.").required(),
    key("inner_diameter", LENGTH, "Its bore."),
    key("wall", LENGTH, "Its wall's thickness, in place of the bore."),
    key("bwg", KeyValue::Count, "Its wall's Birmingham wire gauge, in place of the bore."),
    key("length", LENGTH, "One tube's whole heated length.").required(),
    key("material", KeyValue::Material, "What the tubes are made of."),
    key("conductivity", KeyValue::Quantity(&[UomKind::Conductivity]), "The wall's, in place of a material."),
    key("rows", KeyValue::Count, "The rows that the outside stream crosses."),
];

pub(crate) const BANK_KEYS: &[Key] = &[
    key("layout", KeyValue::Choice(&["aligned", "staggered"]), "How one row stands behind another.").required(),
    key("transverse_pitch", LENGTH, "From one tube's centre to the next, across the flow.").required(),
    key("longitudinal_pitch", LENGTH, "From one row to the next, along the flow.").required(),
    key("duct_area", AREA, "The empty duct's section.").required(),
    key("rows", KeyValue::Count, "The rows that the outside stream crosses."),
];

pub(crate) const SHELL_KEYS: &[Key] = &[
    key("inner_diameter", LENGTH, "The shell's bore.").required(),
    key("baffle_spacing", LENGTH, "From one baffle to the next."),
    key("baffles", KeyValue::Count, "The number of baffles."),
    key("pitch", LENGTH, "From one tube's centre to the next."),
    key("layout", KeyValue::Choice(&["square", "triangular"]), "The pattern of the tubes."),
];

const RESISTANCE: KeyValue = KeyValue::Quantity(&[UomKind::Resistance]);

pub(crate) const ALLOWANCE_KEYS: &[Key] = &[
    key("inside", RESISTANCE, "In the tubes: a resistance, or the name of a service."),
    key("outside", RESISTANCE, "On the tubes: a resistance, or the name of a service."),
];

/// One table, or a list of sections in series. `pitch` is the distance between the closest tubes.
pub(crate) fn tubes(node: &Node, pitch: Option<f64>) -> Option<Vec<Tubes>> {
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
        let table = node.table_of(TUBE_KEYS)?;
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

pub(crate) fn bank(node: &Node) -> Option<BankGeometry> {
    let table = node.table_of(BANK_KEYS)?;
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

pub(crate) fn shell(node: &Node) -> Option<ShellGeometry> {
    let table = node.table_of(SHELL_KEYS)?;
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

pub(crate) fn fouling_allowance(node: &Node) -> Option<FoulingAllowance> {
    let table = node.table_of(ALLOWANCE_KEYS)?;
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
