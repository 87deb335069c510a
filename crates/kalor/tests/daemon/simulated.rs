//! The simulated unit's data, and a daemon's results on it in a form that can be compared.

use serde_json::{Value, json};

use crate::harness::{Daemon, case};

pub(crate) const ASSETS: [&str; 5] = ["superheater", "economizer", "hp-heater", "condenser", "oil-cooler"];

pub(crate) fn plant() -> String {
    case("simulated-unit/plant.toml")
}

/// The rows of the fouling year from the day `from` up to the day `to`, under their header.
/// The baseline is January, and the condenser's first alert fires by the end of April.
pub(crate) fn sheet(from: &str, to: &str) -> String {
    let year = case("simulated-unit/fouling-year/log.csv.gz");
    let chosen = year.lines().enumerate().filter(|(index, row)| *index == 0 || (from..to).contains(row));
    chosen.flat_map(|(_, row)| [row, "\n"]).collect()
}

pub(crate) fn spring() -> String {
    sheet("2025-01-01", "2025-05-01")
}

/// Every point, day, health and standing alert, without ids and wall-clock times.
pub(crate) fn results(daemon: &Daemon) -> Vec<Value> {
    daemon.settle();
    let mut results = Vec::new();
    for asset in ASSETS {
        results.extend(daemon.points(asset, "kpi=duty,u,cleanliness"));
        results.extend(daemon.points(asset, "bucket=1d"));
        results.push(daemon.get(&format!("/assets/{asset}/health")));
        results.push(daemon.get(&format!("/assets/{asset}"))["standing"].clone());
        let alerts = daemon.list(&format!("/alerts?state=all&asset={asset}"), "alerts");
        let fields = ["kind", "state", "severity", "fired_at", "resolved_at", "message"];
        let standing = alerts.iter().filter(|alert| alert["state"] != "retracted");
        results.extend(standing.map(|alert| json!(fields.map(|field| &alert[field]))));
    }
    results
}

/// Shows only the first difference.
pub(crate) fn assert_same(got: &[Value], wanted: &[Value]) {
    assert_eq!(got.iter().zip(wanted).find(|(got, wanted)| got != wanted), None);
    assert_eq!(got.len(), wanted.len());
}
