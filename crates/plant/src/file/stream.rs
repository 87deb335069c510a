//! An asset's `hot` and `cold` streams, and their fluids.

use kalor_thermo::{Composition, ConstantFluid};

use super::node::{Node, Table};
use super::unit::Draft;
use super::{fuel, source};
use crate::{Kind, Medium, Source, Stream, UomKind};

const KEYS: &[&str] = &["fluid", "flow", "inlet", "outlet", "pressure", "pressure_drop"];
const SEAWATER: Medium = Medium::Seawater { salinity: 0.035 };

pub(super) fn read(node: &Node, kind: Kind, draft: &Draft) -> Option<Stream> {
    let table = node.table(KEYS)?;
    let source = |key, kinds| table.read(key, |node| source::read(node, draft, kinds));
    let stream = Stream {
        flow: source("flow", UomKind::FLOWS),
        inlet: source("inlet", &[UomKind::Temperature]),
        outlet: source("outlet", &[UomKind::Temperature]),
        pressure: source("pressure", &[UomKind::Pressure]),
        pressure_drop: source("pressure_drop", &[UomKind::Pressure]),
        fluid: match table.get("fluid") {
            Some(node) => fluid(node, draft)?,
            None => usual_fluid(&table, kind, draft)?,
        },
    };
    check(&stream, &table, kind);
    Some(stream)
}

/// The fluid that goes without saying.
fn usual_fluid(table: &Table, kind: Kind, draft: &Draft) -> Option<Medium> {
    let hot = table.node.key == "hot";
    if kind.condenses() || (kind.is_fired() && !hot) {
        Some(Medium::Water)
    } else if kind.is_fired() && draft.names_fuel {
        Some(Medium::FlueGas)
    } else if table.has("flow") {
        table.require("fluid", |_| None)
    } else {
        Some(Medium::Unknown)
    }
}

fn fluid(node: &Node, draft: &Draft) -> Option<Medium> {
    if node.value.is_table() {
        return described_fluid(node);
    }
    let air = Medium::Gas(Box::new(Composition::air()));
    let (water, flue_gas) = (&Medium::Water, &Medium::FlueGas);
    let names = [("water", water), ("steam", water), ("seawater", &SEAWATER), ("flue-gas", flue_gas), ("air", &air)];
    if node.value.as_str().is_some_and(|name| name.to_lowercase().ends_with("oil")) {
        return node
            .fail("oils differ, so give this one's properties: { cp = \"1.9 kJ/kgK\", density = \"860 kg/m3\" }");
    }
    match node.choice("fluid", &names)? {
        Medium::FlueGas if !draft.names_fuel => {
            node.fail(format!("flue gas needs [units.{}.fuel]; or give {{ composition = {{ … }} }}", draft.unit.id))
        }
        medium => Some(medium.clone()),
    }
}

fn described_fluid(node: &Node) -> Option<Medium> {
    const PROPERTIES: [&str; 4] = ["cp", "density", "viscosity", "conductivity"];
    let table = node.table(&[&PROPERTIES[..], &["composition", "salinity"]].concat())?;
    table.excludes("salinity", "composition");
    for property in PROPERTIES {
        table.excludes(property, "composition");
        table.excludes(property, "salinity");
    }
    if let Some(node) = table.get("composition") {
        return Some(Medium::Gas(Box::new(fuel::composition(node)?)));
    }
    if let Some(node) = table.get("salinity") {
        let salinity = node.quantity(&[UomKind::Salinity, UomKind::Fraction])?.si();
        if !(0.0..=0.12).contains(&salinity) {
            return node.fail("it must be from 0 to 120 g/kg");
        }
        return Some(Medium::Seawater { salinity });
    }
    if table.has("composition") || table.has("salinity") {
        return None;
    }
    node.flawless(|| {
        Some(Medium::Constant(ConstantFluid {
            density: table.read("density", |node| node.positive(UomKind::Density)),
            viscosity: table.read("viscosity", |node| node.positive(UomKind::Viscosity)),
            conductivity: table.read("conductivity", |node| node.positive(UomKind::Conductivity)),
            cp: table.require("cp", |node| node.positive(UomKind::SpecificHeat))?,
        }))
    })
}

fn check(stream: &Stream, table: &Table, kind: Kind) {
    let hot = table.node.key == "hot";
    let steam_cycle = kind == Kind::FeedwaterHeater || (kind == Kind::Condenser && hot);
    if steam_cycle && stream.fluid != Medium::Water {
        table.report("fluid", format!("this stream of a {} is `water`", kind.name()));
    }
    if kind == Kind::Superheater && !hot && stream.fluid == Medium::Water && table.has("flow") && !table.has("pressure")
    {
        table.node.report("steam needs a `pressure`: a tag, or a fixed one such as { value = \"170 barg\" }");
    }
    match (stream.flow.as_ref().map(Source::kind), &stream.fluid) {
        (Some(UomKind::VolumeFlow), Medium::Constant(ConstantFluid { density: None, .. })) => {
            table.report("flow", "a flow by volume needs the fluid's `density`");
        }
        (Some(UomKind::NormalFlow), Medium::Water | Medium::Seawater { .. } | Medium::Constant(_)) => {
            table.report("flow", "a normal volume flow is for `flue-gas`, `air` or a `composition`");
        }
        _ => {}
    }
    if let Some(inlet @ (Source::Tag(_) | Source::Mean(_))) = &stream.inlet
        && stream.outlet.as_ref() == Some(inlet)
    {
        table.report("outlet", "it is the same as `inlet`");
    }
    if stream.pressure_drop.as_ref().is_some_and(|drop| drop.is_gauge() && !matches!(drop, Source::Difference(_))) {
        let advice =
            "a drop is not a gauge pressure: use a plain uom such as kPa, or { difference = [\"IN\", \"OUT\"] }";
        table.report("pressure_drop", advice);
    }
    if matches!(stream.pressure, Some(Source::Sum(_) | Source::Difference(_))) {
        table.report("pressure", "give a tag, a list of tags for their mean, or a fixed value");
    }
}
