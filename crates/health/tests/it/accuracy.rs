//! Cleanliness against the simulator's truth. With `--nocapture` these print the figures of docs/validation.md.

use kalor_health::Reason;
use kalor_plant::{Flags, Millis};

use crate::simulated::{BASELINE, DAY, HOUR, MINUTE, Replayed, SimulatedLog, day};

/// The most error of the superheater, economizer, heater, condenser and oil cooler.
type Bounds = [f64; 5];
const AIM: Bounds = [0.01; 5];

fn check(name: &str, run: &Replayed, judged: impl Fn(Millis) -> bool, bounds: Bounds, least_coverage: f64) {
    let assets = run.log.unit().assets.iter();
    let scores: Vec<_> = assets.map(|asset| (&asset.id, run.error(&asset.id, |day| day > 30 && judged(day)))).collect();
    let told: Vec<_> =
        scores.iter().map(|(id, (rms, share))| format!("{id} {rms:.4} on {:.0} %", 100.0 * share)).collect();
    println!("{name}: {}", told.join(", "));
    for ((id, (rms, share)), most) in scores.into_iter().zip(bounds) {
        assert!(rms <= most && share >= least_coverage, "{name}: {id}");
    }
}

#[test]
fn years_with_sound_instruments_are_followed_and_nothing_is_suspected() {
    for year in ["clean-year", "fouling-year"] {
        let run = SimulatedLog::of(year, 365).run();
        check(year, &run, |_| true, AIM, 0.99);
        assert_eq!(run.faults(), Vec::<&kalor_health::Suspect>::new());
        assert_eq!(run.baselines.findings.alerts().next(), None);
        assert!((0..5).all(|asset| run.baselines.baseline(run.log.unit(), asset, day(99)).unwrap().warning.is_none()));
    }
}

#[test]
fn the_faulty_year_has_its_two_sensor_faults_and_no_others() {
    let run = SimulatedLog::of("faulty-year", 365).run();
    let (stuck, drifting, low_level, bypassed) = (70..78, 110..150, 210..225, 280..295);
    let faults = [&stuck, &drifting, &low_level, &bypassed];
    // This log has half the rows to average.
    let bounds = [0.01, 0.01, 0.012, 0.01, 0.01];
    check("faulty-year", &run, |day| !faults.iter().any(|fault| fault.contains(&day)), bounds, 0.99);

    for suspect in run.faults() {
        let is_during = stuck.contains(&((suspect.to - day(0)) / DAY));
        assert!(
            (suspect.tag, suspect.reason) == (run.log.tag("CW OUTLET TEMP"), Reason::Stuck) && is_during,
            "{suspect:?}"
        );
    }
    assert!(run.share("condenser", Flags::STUCK_SENSOR, day(70) + 14 * HOUR..day(78)) > 0.97);
    let (error, judged) = run.error("superheater", |day| (drifting.end - 30..drifting.end).contains(&day));
    assert!(error < 0.02 && judged > 0.99, "the drifting thermometer is taken out: {error} on {judged}");
    assert!(run.share("hp-heater", Flags::OUT_OF_SERVICE, day(280)..day(295)) > 0.95);
    assert_eq!(run.share("condenser", Flags::OFF_LOAD, day(181)..day(186)), 1.0);
}

#[test]
fn sparse_logs_are_followed_too() {
    for (name, days, baseline_end) in [("daily", 1, "01-31"), ("weekly", 7, "02-01"), ("monthly", 30, "02-01")] {
        let log = SimulatedLog::of("fouling-year", 365)
            .steady()
            .with_plant(BASELINE, &BASELINE.replace("01-31", baseline_end));
        // A performance test visits the three loads, so the sparser logs keep a whole day.
        let run = log
            .keep(|time| (time - day(0)) / DAY % days == 0 && (days > 1 || (time - day(0)) % DAY == 10 * HOUR))
            .run();
        check(name, &run, |day| day % days == 0, [0.03; 5], 0.85);
        assert!(run.faults().is_empty(), "{name}: {:?}", run.faults());
    }
}

#[test]
fn a_heater_with_no_steam_temperature_is_followed_too() {
    let log = SimulatedLog::of("fouling-year", 365).only(&["hp-heater"]).hours(2);
    let log = log.with_plant(r#"inlet = "HPH STEAM TEMP", "#, "");
    check("no steam temperature", &log.clone().run(), |_| true, [0.025; 5], 0.99);

    // Told of no desuperheater, it has a negative TTD at most points, and each of them must say so.
    let run = log.with_plant("zones.desuperheating", "# zones.desuperheating").run();
    let flags = run.of("hp-heater").flags.iter().zip(run.cleanliness("hp-heater"));
    let silent = |flags: &Flags| flags.difference(Flags::OUTSIDE_CORRELATION).is_empty();
    assert!(!flags.into_iter().any(|(flags, cleanliness)| cleanliness.is_nan() && silent(flags)));
    assert!(run.share("hp-heater", Flags::NO_APPROACH, day(0)..day(365)) > 0.3);
}

#[test]
fn a_dense_log_is_followed_too() {
    let run = SimulatedLog::of("fouling-year", 52)
        .steady()
        .keep(|time| !(day(14)..day(38)).contains(&time))
        .every(10 * MINUTE)
        .run();
    check("ten minutes", &run, |day| (38..52).contains(&day), AIM, 0.99);
    assert!(run.faults().is_empty(), "{:?}", run.faults());
}
