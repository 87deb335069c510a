//! `[units.ID]`.

use super::keys::{Key, KeyValue, PRESSURE_SOURCE, key};
use super::node::Node;
use super::scope::UnitScope;
use super::{economics, fuel, tags};
use crate::{DAY, HOUR, LoadPoint, Millis, SECOND, Source, UnitSettings, UomKind, Zone};

/// The keys of `[units.ID]`.
pub const KEYS: &[Key] = &[
    key("name", KeyValue::Text, "Its name on screens and in messages.").by_default("Its id"),
    key("aliases", KeyValue::Texts, "The ids that it had before."),
    key("tags", KeyValue::Tags(tags::KEYS), "Its tags, each with its uom.").required(),
    key("load", KeyValue::Tag, "The tag that gives its load."),
    key("load_points", KeyValue::Bands, "Bands of load by name, each from a load to below another.")
        .by_default("One band, `all`"),
    key("baseline", KeyValue::Periods, "When its exchangers were clean. The default is the first 30 days of running."),
    key("atmospheric_pressure", PRESSURE_SOURCE, "What gauge pressures are over. The default is 101.325 kPa."),
    key("fuel", KeyValue::Table(fuel::KEYS), "What its boiler burns."),
    key("resolution", KeyValue::Duration, "The slot of time that one point stands for. It divides an hour.")
        .by_default("`1m`"),
    key("max_age", KeyValue::Duration, "How long a reading stays in use.").by_default("`10m`"),
    key("expect_every", KeyValue::Duration, "How often readings should arrive."),
    key("example", KeyValue::Boolean, "Whether it is a worked example, which nobody watches.").by_default("`false`"),
    key("economics", KeyValue::Table(economics::UNIT_KEYS), "Its prices."),
];

const MOST_LOAD_POINTS: usize = 32;

/// From 7,000 m up to the deepest mine, in Pa.
const ATMOSPHERES: (f64, f64) = (40e3, 120e3);

pub(crate) fn read<'a>(node: &Node<'a>, zone: Zone) -> UnitScope<'a> {
    let table = node.table_of(KEYS);
    let tags = table.as_ref().and_then(|table| table.require("tags", tags::read));
    let broken_tags = tags.as_ref().map(|tags| tags.broken.clone());
    let tags = tags.unwrap_or_default();
    let mut scope = UnitScope {
        unit: UnitSettings::new(node.id(), zone, tags.sound),
        zone,
        broken_tags,
        undecided_tags: tags.undecided,
        baseline: Vec::new(),
        names_load: table.as_ref().is_none_or(|table| table.has("load")),
        names_fuel: table.as_ref().is_none_or(|table| table.has("fuel")),
    };
    let Some(table) = table else { return scope };
    scope.unit.undecided_tags = scope.undecided_tags.iter().map(|entry| entry.key.to_owned()).collect();

    tags::read_formulas(&tags.formulas, &mut scope);
    scope.unit.load = table.read("load", |node| scope.tag(node));
    scope.unit.atmospheric_pressure = table.read("atmospheric_pressure", |node| barometer(node, &scope));
    scope.unit.fixed_atmosphere = Some(scope.unit.atmosphere(&[])).filter(|pressure| pressure.is_finite());
    scope.unit.barometers =
        scope.unit.atmospheric_pressure.iter().flat_map(Source::terms).map(|term| term.tag).collect();
    limit_barometers(&mut scope.unit);
    scope.unit.fuel = table.read("fuel", |node| fuel::read(node, &scope, zone));
    scope.unit.economics = table.read("economics", |node| economics::of_unit(node, &scope)).unwrap_or_default();

    let unit = &mut scope.unit;
    if let Some(name) = table.read("name", Node::string) {
        unit.name = name;
    }
    table.needs("load_points", "load");
    if let Some(load_points) = table.read("load_points", load_points) {
        unit.load_points = load_points;
    }
    scope.baseline = table.read("baseline", |node| baseline(node, zone)).unwrap_or_default();
    unit.baselines.extend(&scope.baseline);
    unit.resolution = table.read("resolution", resolution).unwrap_or(unit.resolution);
    unit.max_age = table.read("max_age", |node| duration_in(node, 0, 31 * DAY, "at most 31d")).unwrap_or(unit.max_age);
    unit.expect_every = table.read("expect_every", |node| duration_in(node, SECOND, Millis::MAX, "at least 1s"));
    unit.example = table.read("example", Node::boolean).unwrap_or_default();
    scope
}

fn barometer(node: &Node, scope: &UnitScope) -> Option<Source> {
    match super::source::read(node, scope, &[UomKind::Pressure])? {
        source if source.is_gauge() => node.fail("the atmosphere's pressure must be absolute, not gauge or vacuum"),
        Source::Value(value) if !(ATMOSPHERES.0..=ATMOSPHERES.1).contains(&value.si()) => {
            node.fail(format!("no atmosphere is at {value}; at sea level it is 101.325 kPa"))
        }
        source => Some(source),
    }
}

/// A barometer that reads what no atmosphere has is in another uom, and would spoil every gauge pressure.
fn limit_barometers(unit: &mut UnitSettings) {
    let Some(source @ (Source::Tag(_) | Source::Mean(_))) = unit.atmospheric_pressure.clone() else { return };
    for term in source.terms() {
        let reading = |pressure: f64| term.uom.of_si(pressure, f64::NAN) / term.times;
        unit.tags[term.tag].range.get_or_insert((reading(ATMOSPHERES.0), reading(ATMOSPHERES.1)));
    }
}

fn load_points(node: &Node) -> Option<Vec<LoadPoint>> {
    let band = |entry: &Node| {
        let [from, below] = entry.pair("[from, below], in the load's uom")?;
        let band = LoadPoint { name: entry.name()?.to_owned(), from: from.bound()?, below: below.bound()? };
        if band.from < band.below { Some(band) } else { entry.fail("a band is [from, below], the lower load first") }
    };
    let mut bands: Vec<LoadPoint> = node.flawless(|| Some(node.entries()?.iter().filter_map(band).collect()))?;
    if !(1..=MOST_LOAD_POINTS).contains(&bands.len()) {
        return node.fail(format!(
            "give from 1 to {MOST_LOAD_POINTS} bands, such as {{ low = [80, 125], high = [125, 210] }}"
        ));
    }
    bands.sort_by(|a, b| a.from.total_cmp(&b.from));
    for [low, high] in bands.array_windows().filter(|[low, high]| low.below > high.from) {
        node.report(format!(
            "`{}` runs to {} and so overlaps `{}`, from {}",
            low.name, low.below, high.name, high.from
        ));
    }
    Some(bands)
}

/// One period, or a list of them.
pub(crate) fn baseline(node: &Node, zone: Zone) -> Option<Vec<(Millis, Millis)>> {
    if !node.items().iter().any(|item| item.items().len() > 1) {
        return period(node, zone).map(|only| vec![only]);
    }
    let mut periods = node.each(|item| period(item, zone))?;
    periods.sort_unstable();
    if periods.array_windows().any(|[earlier, later]| earlier.1 > later.0) {
        return node.fail("two of its periods overlap; join them into one");
    }
    Some(periods)
}

fn period(node: &Node, zone: Zone) -> Option<(Millis, Millis)> {
    let [from, to] = node.pair("[first day, end day], such as [\"2025-01-01\", \"2025-01-31\"]")?;
    let (from, to) = from.time(zone).zip(to.time(zone))?;
    if from < to { Some((from, to)) } else { node.fail("the end day is not part of it, so it must be after the first") }
}

fn resolution(node: &Node) -> Option<Millis> {
    match node.duration()? {
        slot if slot >= SECOND && HOUR % slot == 0 => Some(slot),
        _ => node.fail("it must divide an hour, like 10s, 1m, 15m or 1h; rarer readings need no longer slot"),
    }
}

fn duration_in(node: &Node, least: Millis, most: Millis, rule: &str) -> Option<Millis> {
    let duration = node.duration()?;
    if (least..=most).contains(&duration) { Some(duration) } else { node.fail(format!("it must be {rule}")) }
}
