//! Destinations as users write them, and deliveries to real receivers.
#![cfg(test)]

mod config;
mod peers;
mod routing;
mod sending;

use kalor_notify::{Alert, Cause, Destinations, Receiver, Severity, State};

fn open(text: &str) -> Vec<Receiver> {
    toml::from_str::<Destinations>(text).unwrap().open().unwrap()
}

fn fouling() -> Alert {
    Alert {
        id: 7,
        site: "Harbour".into(),
        unit: "u1".into(),
        asset: Some("hp7".into()),
        name: "Réchauffeur 7".into(),
        kind: "fouling".into(),
        subject: None,
        severity: Severity::Warning,
        state: State::Firing,
        fired_at: "2025-03-04T06:00:00+07:00".parse().unwrap(),
        resolved_at: None,
        shelved_until: None,
        message: "Cleanliness is 0.88, and the water leaves 2 °C too cold.".into(),
        evidence: serde_json::json!({ "value": 0.88 }),
        causes: vec![Cause { cause: "Fouling".into(), check: "Inspect the tubes".into() }],
    }
}
