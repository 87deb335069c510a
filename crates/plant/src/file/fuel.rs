//! `[units.ID.fuel]`, and gas compositions.

use kalor_thermo::{Analysis, Composition, Fuel, Species};

use super::keys::{FRACTION_SOURCE, Key, KeyValue, key};
use super::node::{Node, Table};
use super::scope::UnitScope;
use super::source;
use crate::spelling::unknown;
use crate::{Firing, FlueAnalyser, Millis, Source, UomKind, Zone};

const PARTS: [[&str; 2]; 7] = [
    ["C", "carbon"],
    ["H", "hydrogen"],
    ["O", "oxygen"],
    ["N", "nitrogen"],
    ["S", "sulphur"],
    ["H2O", "moisture"],
    ["ash", "ash"],
];

pub(crate) const GASES: KeyValue = KeyValue::Percents(|| Species::ALL.iter().map(|species| species.name()).collect());

const COMPOSITION: Key = key("composition", GASES, "A gas, in mole percent.");
const ANALYSIS: Key = key(
    "analysis",
    KeyValue::Percents(|| PARTS.map(|[symbol, _]| symbol).to_vec()),
    "Oil or coal as fired, in mass percent.",
);
const HEATING_VALUE: Key = key(
    "heating_value",
    KeyValue::Quantity(&[UomKind::SpecificEnergy]),
    "The higher heating value, with an `analysis`.",
);

const CHANGE_KEYS: &[Key] =
    &[key("from", KeyValue::Date, "The day from which it applies.").required(), COMPOSITION, ANALYSIS, HEATING_VALUE];

pub(crate) const KEYS: &[Key] = &[
    key("flow", KeyValue::Source(UomKind::FLOWS), "The fuel's flow."),
    key("density", KeyValue::Quantity(&[UomKind::Density]), "An oil's density, if its flow is by volume."),
    COMPOSITION,
    ANALYSIS,
    HEATING_VALUE,
    key("flue_co2", FRACTION_SOURCE, "The CO2 in the dry flue gas, in place of its O2."),
    key("flue_o2", FRACTION_SOURCE, "The O2 in the dry flue gas."),
    key("flue_o2_wet", FRACTION_SOURCE, "The O2 in the wet flue gas, as a probe in the duct reads it."),
    key("changes", KeyValue::Tables(CHANGE_KEYS), "Later analyses, each with its first day."),
];

/// A laboratory's figures, rounded and with traces left out, add up to within this of 100 %.
const SUM_SLACK: f64 = 2.0;

pub(crate) fn read(node: &Node, scope: &UnitScope, zone: Zone) -> Option<Firing> {
    let table = node.table_of(KEYS)?;
    let flow = table.read("flow", |node| source::read(node, scope, UomKind::FLOWS));
    let density = table.read("density", |node| node.positive(UomKind::Density));
    table.excludes("flue_o2", "flue_co2");
    table.excludes("flue_o2_wet", "flue_co2");
    table.excludes("flue_o2_wet", "flue_o2");
    let co2 = table.read("flue_co2", |node| analyser(node, scope)).map(FlueAnalyser::Co2);
    let dry = table.read("flue_o2", |node| analyser(node, scope)).map(FlueAnalyser::O2);
    let analyser = co2.or(dry).or(table.read("flue_o2_wet", |node| analyser(node, scope)).map(FlueAnalyser::WetO2));

    let first = fuel(&table);
    let later = table.get("changes").map_or(Some(Vec::new()), |node| node.each(|item| change(item, zone)));
    let mut analyses = [vec![(Millis::MIN, first?)], later?].concat();
    analyses.sort_by_key(|(from, _)| *from);
    if let Some([(from, _), _]) = analyses.array_windows().find(|[a, b]| a.0 == b.0) {
        table.report("changes", format!("two analyses apply from {}", zone.day(*from)));
    }

    let all_gas = analyses.iter().all(|(_, fuel)| fuel.normal_density().is_some());
    match flow.as_ref().map(Source::kind) {
        Some(UomKind::NormalFlow) if !all_gas => table.report("flow", "a normal volume flow needs a gas `composition`"),
        Some(UomKind::VolumeFlow) if !table.has("density") => {
            table.report("flow", "a flow by volume needs the fuel's `density`; for a gas, the uom may be Nm3/h");
        }
        _ => {}
    }
    if let Some(FlueAnalyser::Co2(Source::Value(co2))) = &analyser
        && let Some((_, fuel)) = analyses.iter().find(|(_, fuel)| fuel.excess_air_from_co2(co2.si()).is_none())
    {
        table.report(
            "flue_co2",
            format!("this fuel gives above 0 and at most {:.2} % of CO2", fuel.max_dry_co2() * 100.0),
        );
    }
    Some(Firing { flow, density, analyses, analyser })
}

fn analyser(node: &Node, scope: &UnitScope) -> Option<Source> {
    match source::read(node, scope, &[UomKind::Fraction])? {
        Source::Value(share) if share.si() > 0.209 => node.fail("no flue gas holds 21 % of it"),
        source => Some(source),
    }
}

fn change(node: &Node, zone: Zone) -> Option<(Millis, Fuel)> {
    let table = node.table_of(CHANGE_KEYS)?;
    table.require("from", |node| node.time(zone)).zip(fuel(&table))
}

fn fuel(table: &Table) -> Option<Fuel> {
    if let Some(node) = table.get("composition") {
        table.excludes("analysis", "composition");
        if let Some(node) = table.get("heating_value").filter(|_| !table.has("analysis")) {
            node.report("a gas's heating value follows from its `composition`; leave this out");
        }
        node.ok(Fuel::gas(&composition(node)?))
    } else if let Some(node) = table.get("analysis") {
        let heating_value = table.require("heating_value", |node| node.positive(UomKind::SpecificEnergy));
        node.ok(Fuel::from_analysis(analysis(node)?, heating_value?))
    } else if table.has("composition") || table.has("analysis") {
        None
    } else {
        table.node.fail("it needs a gas `composition`, or an `analysis` and a `heating_value` for oil or coal")
    }
}

/// A gas in mole percent.
pub(crate) fn composition(node: &Node) -> Option<Composition> {
    let part = |entry: &Node| {
        let names = Species::ALL.iter().map(|species| species.name());
        let species = Species::parse(entry.key).or_else(|| entry.fail(unknown("gas", entry.key, names)));
        species.zip(entry.number_in(0.0, 100.0))
    };
    let parts: Vec<_> = node.flawless(|| Some(node.entries()?.iter().filter_map(part).collect()))?;
    whole(node, parts.iter().map(|(_, percent)| percent).sum())?;
    node.ok(Composition::from_moles(&parts))
}

/// Oil or coal as fired, in mass percent.
fn analysis(node: &Node) -> Option<Analysis> {
    let percents = node.flawless(|| {
        let table = node.table(&[PARTS.as_flattened(), &["sulfur"]].concat())?;
        Some(PARTS.map(|[symbol, name]| {
            let given = table.get(symbol).or(table.get(name)).or(table.get("sulfur").filter(|_| symbol == "S"));
            given.and_then(|node| node.number_in(0.0, 100.0)).unwrap_or(0.0)
        }))
    })?;
    let total = whole(node, percents.iter().sum())?;
    let [carbon, hydrogen, oxygen, nitrogen, sulphur, moisture, ash] = percents.map(|percent| percent / total);
    Some(Analysis { carbon, hydrogen, oxygen, nitrogen, sulphur, moisture, ash })
}

fn whole(node: &Node, total: f64) -> Option<f64> {
    if (total - 100.0).abs() <= SUM_SLACK {
        return Some(total);
    }
    node.fail(format!("its parts are in percent and must add up to 100, but add up to {:.2}", total.abs()))
}
