//! Figures by KPI: `[limits]`, `[assets.ID.limits]` and `[assets.ID.design]`.

use super::keys::{Key, KeyValue, key};
use super::node::Node;
use crate::spelling::unknown;
use crate::{DesignFigure, Kpi, Limit, Uom, UomKind};

const THRESHOLD: KeyValue = KeyValue::Figure("90 %");

/// The keys of one KPI's limit.
pub const KEYS: &[Key] = &[
    key("warn_below", THRESHOLD, "A warning fires below this."),
    key("critical_below", THRESHOLD, "A critical alert fires below this."),
    key("warn_above", THRESHOLD, "A warning fires above this."),
    key("critical_above", THRESHOLD, "A critical alert fires above this."),
    key("for", KeyValue::Duration, "How long a threshold must be passed."),
];

fn none(kpi: Kpi) -> Limit {
    Limit { kpi, warn_below: None, critical_below: None, warn_above: None, critical_above: None, duration: None }
}

pub(crate) fn defaults() -> Vec<Limit> {
    vec![Limit { warn_below: Some(0.90), critical_below: Some(0.80), ..none(Kpi::Cleanliness) }]
}

/// The `inherited` limits with those of a table laid over them, threshold by threshold.
pub(crate) fn read(node: Option<&Node>, inherited: &[Limit]) -> Vec<Limit> {
    let mut limits = inherited.to_vec();
    for entry in node.and_then(Node::entries).unwrap_or_default() {
        let Some(kpi) = Kpi::parse(entry.key) else {
            entry.report(unknown("KPI", entry.key, Kpi::all().map(Kpi::name)));
            continue;
        };
        let before = limits.iter().position(|limit| limit.kpi == kpi).map(|at| limits.remove(at));
        // `ttd = false` lifts an inherited limit. Health is stated against that of cleanliness, so it stays.
        if entry.value.as_bool() != Some(false) || kpi == Kpi::Cleanliness {
            limits.extend(limit(&entry, before.unwrap_or(none(kpi))));
        }
    }
    limits.sort_by_key(|limit| limit.kpi);
    limits
}

fn limit(node: &Node, inherited: Limit) -> Option<Limit> {
    let kpi = inherited.kpi;
    let limit = node.flawless(|| {
        let table = node.table_of(KEYS)?;
        let threshold = |key| table.read(key, |node| threshold(node, kpi));
        Some(Limit {
            kpi,
            warn_below: threshold("warn_below").or(inherited.warn_below),
            critical_below: threshold("critical_below").or(inherited.critical_below),
            warn_above: threshold("warn_above").or(inherited.warn_above),
            critical_above: threshold("critical_above").or(inherited.critical_above),
            duration: table.read("for", Node::duration).or(inherited.duration),
        })
    })?;
    let ascending = [
        ("critical_below", limit.critical_below),
        ("warn_below", limit.warn_below),
        ("warn_above", limit.warn_above),
        ("critical_above", limit.critical_above),
    ];
    let set: Vec<(&str, f64)> = ascending.into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
    if set.is_empty() {
        return node.fail("it needs a threshold: `warn_below`, `critical_below`, `warn_above` or `critical_above`");
    }
    match set.array_windows().find(|[low, high]| low.1 > high.1) {
        Some([(low, a), (high, b)]) => node.fail(format!("`{low}` ({a}) must not be above `{high}` ({b}); set both")),
        None => Some(limit),
    }
}

/// For each KPI one figure, or rows of load and figure.
pub(crate) fn design(node: &Node) -> Option<Vec<DesignFigure>> {
    let figure = |entry: &Node| {
        let kpi = Kpi::parse(entry.key).or_else(|| entry.fail(unknown("KPI", entry.key, Kpi::all().map(Kpi::name))))?;
        if !entry.value.is_array() {
            return Some(DesignFigure { kpi, by_load: vec![(0.0, threshold(entry, kpi)?)] });
        }
        let mut by_load = entry.each(|row| {
            let [load, value] = row.pair("[load, figure]")?;
            load.number().zip(threshold(&value, kpi))
        })?;
        by_load.sort_by(|a, b| a.0.total_cmp(&b.0));
        if by_load.len() < 2 || by_load.array_windows().any(|[a, b]| a.0 == b.0) {
            return entry.fail("give one figure, or rows for two or more different loads");
        }
        Some(DesignFigure { kpi, by_load })
    };
    Some(node.entries()?.iter().filter_map(figure).collect())
}

/// A bare number in the KPI's own uom, or a quantity converted to it.
fn threshold(node: &Node, kpi: Kpi) -> Option<f64> {
    if node.is_number() {
        let number = node.number()?;
        if matches!(kpi, Kpi::Cleanliness | Kpi::CleanlinessFactor) && !(0.0..=2.0).contains(&number) {
            return node.fail("it is a share of one: write 0.9, or \"90 %\"");
        }
        return Some(number);
    }
    match (kpi.uom(), Uom::parse(kpi.uom())) {
        ("", _) => Some(node.quantity(&[UomKind::Fraction])?.si()),
        // Every KPI served in K is a difference.
        ("K", _) => {
            node.quantity(&[UomKind::Temperature, UomKind::TemperatureDifference]).map(|q| q.value * q.uom.scale())
        }
        (_, Some(served)) => {
            let quantity = node.quantity(&[served.kind()])?;
            if quantity.uom.is_gauge() {
                return node.fail("give it as an absolute pressure, which does not move with the weather");
            }
            quantity.uom.convert(quantity.value, served)
        }
        (served, None) => node.expected(&format!("a number in {served}")),
    }
}
