//! One instrument at a time goes wrong in the simulated whole unit, while some surfaces really foul.

use std::fs::read_to_string;

use kalor_health::{Alert, AlertKind};
use kalor_plant::Millis;
use serde::Deserialize;

use crate::judged::{Judged, every_alert, number};
use crate::simulated::{Replayed, SimulatedLog, case, day};

const YEARS: [&str; 3] = ["year-a", "year-b", "year-c"];
/// A drift stays for so many days at its full size, and is then mended with no record.
const HELD: Millis = 45;

#[derive(Debug, Deserialize)]
struct Drift {
    tag: String,
    start: chrono::NaiveDate,
    ramp_days: Millis,
    #[serde(default)]
    offset: f64,
    #[serde(default)]
    scale: f64,
}

/// Whether the tag is named in the one sensor alert, the false alerts on equipment, and whether cleanliness held.
fn score(sound: &SimulatedLog, drift: &Drift) -> (bool, usize, bool) {
    let first = number(sound.plant.site.zone.day_start(drift.start));
    let end = first + drift.ramp_days + HELD;
    let spoil = |time: Millis, value: f64| {
        let share = ((number(time) - first + 1) as f64 / drift.ramp_days as f64).min(1.0);
        value * (1.0 + share * drift.scale) + share * drift.offset
    };
    let run = sound.clone().spoil(&drift.tag, day(first)..day(end), spoil).run();
    let on_tags: Vec<Alert> = every_alert(&run).into_iter().filter(|alert| alert.kind == AlertKind::Sensor).collect();
    let holds = |asset: &kalor_plant::Asset| {
        let (error, judged) = run.error(&asset.id, |day| (end - 30..end).contains(&day));
        judged.is_nan() || (error <= 0.04 && judged >= 0.5)
    };
    let is_named = matches!(&on_tags[..], [only] if only.suspects.contains(&drift.tag));
    (is_named, false_alerts(&run), run.log.unit().assets.iter().filter(|asset| asset.has_surface()).all(holds))
}

/// Those that fired while the true cleanliness was well above the limit.
fn false_alerts(run: &Replayed) -> usize {
    let of_asset = |asset: &kalor_plant::Asset| {
        let judged = Judged::of(run, &asset.id);
        let is_false = |alert: &&Alert| run.truth(&asset.id).is_empty() || judged.truth(number(alert.fired_at)) > 0.94;
        judged.all_alerts().iter().filter(|alert| alert.kind != AlertKind::Sensor).filter(is_false).count()
    };
    run.log.unit().assets.iter().filter(|asset| asset.has_surface()).map(of_asset).sum()
}

#[test]
#[cfg_attr(debug_assertions, ignore = "it computes 51 years, so `make test` runs it in an optimised build")]
fn drifts_are_told_from_fouling_as_the_readme_says() {
    let mut scores = Vec::new();
    for year in YEARS {
        let sound = SimulatedLog::of(year, 365);
        let run = sound.clone().run();
        assert_eq!((run.baselines.findings.alerts().next(), false_alerts(&run)), (None, 0), "{year}");
        let drifts: Vec<Drift> =
            serde_json::from_str(&read_to_string(format!("{}/{year}/drifts.json", case(year))).unwrap()).unwrap();
        for drift in &drifts {
            scores.push(score(&sound, drift));
            println!("{year}, {drift:?}: {:?}", scores[scores.len() - 1]);
        }
    }
    let named = scores.iter().filter(|score| score.0).count();
    let false_alerts: usize = scores.iter().map(|score| score.1).sum();
    let right = scores.iter().filter(|&&score| score == (true, 0, true)).count();
    assert!(scores.len() == 48 && named >= 47 && false_alerts <= 1 && right >= 40, "{named} {false_alerts} {right}");
    let told = format!("{named} named, {false_alerts} false");
    for page in ["README.md", "docs/validation.md"] {
        let text = read_to_string(format!("{}/../../{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert!(
            text.contains(&told) && text.contains(&format!("{right} of 48")),
            "{page} must say: {told}, {right} of 48"
        );
    }
}
