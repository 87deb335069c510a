//! Cleanliness against the simulator's truth. With `--nocapture` these print the figures of docs/cleanliness.md.

use kalor_health::Reason;
use kalor_plant::{Flags, Millis};

use crate::simulated::{BASELINE, DAY, HOUR, Log, MINUTE, Run, day};

fn check(name: &str, run: &Run, judged: impl Fn(Millis) -> bool, most_error: f64, least_coverage: f64) {
    let assets = run.log.unit().assets.iter();
    let scores: Vec<_> = assets.map(|asset| (&asset.id, run.error(&asset.id, |day| day > 30 && judged(day)))).collect();
    let told: Vec<_> =
        scores.iter().map(|(id, (rms, share))| format!("{id} {rms:.4} on {:.0} %", 100.0 * share)).collect();
    println!("{name}: {}", told.join(", "));
    assert!(scores.iter().all(|&(_, (rms, share))| rms <= most_error && share >= least_coverage), "{name}: {told:?}");
}

#[test]
fn years_with_sound_instruments_are_followed_and_nothing_is_suspected() {
    for year in ["clean-year", "fouling-year"] {
        let run = Log::of(year, 365).run();
        check(year, &run, |_| true, 0.01, 0.99);
        assert_eq!(run.faults(), Vec::<&kalor_health::Suspect>::new());
        assert!((0..5).all(|asset| run.learnt.baseline(asset, day(99)).unwrap().warning.is_none()));
    }
}

#[test]
fn the_faulty_year_has_its_two_sensor_faults_and_no_others() {
    let run = Log::of("faulty-year", 365).run();
    let (stuck, drifting, low_level, bypassed) = (70..78, 110..150, 210..225, 280..295);
    let faults = [&stuck, &drifting, &low_level, &bypassed];
    check("faulty-year", &run, |day| !faults.iter().any(|fault| fault.contains(&day)), 0.01, 0.99);

    let (water, a_side, b_side) =
        ["CW OUTLET TEMP", "A-FSH OUTLET TEMP", "B-FSH OUTLET TEMP"].map(|tag| run.log.tag(tag)).into();
    for suspect in run.faults() {
        let (during, about) = match suspect.reason {
            Reason::Stuck => (&stuck, (water, Reason::Stuck)),
            _ => (&drifting, (b_side, Reason::Disagrees { with: a_side })),
        };
        assert!(
            (suspect.tag, suspect.reason) == about && during.contains(&((suspect.to - day(0)) / DAY)),
            "{suspect:?}"
        );
    }
    assert!(run.share("condenser", Flags::STUCK_SENSOR, day(70) + 14 * HOUR..day(78)) > 0.97);
    assert!(run.share("superheater", Flags::SENSORS_DISAGREE, day(114)..day(150)) > 0.97);
    assert!(run.share("hp-heater", Flags::OUT_OF_SERVICE, day(280)..day(295)) > 0.95);
    assert_eq!(run.share("condenser", Flags::OFF_LOAD, day(181)..day(186)), 1.0);
}

#[test]
fn sparse_logs_are_followed_too() {
    for (name, days, baseline_end) in [("daily", 1, "01-31"), ("weekly", 7, "02-01"), ("monthly", 30, "02-01")] {
        let log = Log::of("fouling-year", 365).with_plant(BASELINE, &BASELINE.replace("01-31", baseline_end));
        // A performance test visits the three loads, so the sparser logs keep a whole day.
        let run = log
            .keep(|time| (time - day(0)) / DAY % days == 0 && (days > 1 || (time - day(0)) % DAY == 10 * HOUR))
            .run();
        check(name, &run, |day| day % days == 0, 0.03, 0.6);
        assert!(run.faults().is_empty(), "{name}: {:?}", run.faults());
    }
}

#[test]
fn a_dense_log_is_followed_too() {
    let run = Log::of("fouling-year", 60).every(5 * MINUTE).run();
    check("five minutes", &run, |day| day < 60, 0.01, 0.99);
    assert!(run.faults().is_empty(), "{:?}", run.faults());
}
