//! Alerts, cleanings and forecasts against the simulator's truth. With `--nocapture` these print the figures of
//! docs/validation.md.

use kalor_health::{AlertKind, CauseCode, HealthState};
use kalor_plant::Millis;

use crate::judged::{Judged, causes, number};
use crate::simulated::{HOUR, Replayed, SimulatedLog, day};

const ASSETS: [&str; 5] = ["superheater", "economizer", "hp-heater", "condenser", "oil-cooler"];

/// The days on which each spell that passes the limit begins and is cleaned. No cleaning is recorded here.
fn spells(year: &str, asset: &str) -> &'static [(Millis, Option<Millis>)] {
    match (year, asset) {
        ("fouling-year", "superheater") => &[(60, None)],
        ("fouling-year", "economizer") => &[(45, Some(238))],
        ("fouling-year", "hp-heater") => &[(100, None)],
        ("fouling-year", "condenser") => &[(40, Some(150)), (152, Some(280))],
        ("fouling-year", "oil-cooler") => &[(35, Some(190))],
        ("faulty-year", "economizer") => &[(150, None)],
        _ => &[],
    }
}

/// Holds each spell to one alert, and gives the alerts of other kinds with their asset, subject and days.
fn check(
    name: &str,
    run: &Replayed,
    most_days_off: Millis,
) -> Vec<(&'static str, &'static str, String, Millis, Option<Millis>)> {
    let (mut others, mut offs) = (Vec::new(), Vec::new());
    for id in ASSETS {
        let (judged, spells) = (Judged::of(run, id), spells(run.log.year, id));
        let (alerts, found) = (judged.alerts(AlertKind::Fouling), judged.rules.cleanings());
        let cleanings: Vec<Millis> = spells.iter().filter_map(|run| run.1).collect();
        assert_eq!((alerts.len(), found.len()), (spells.len(), cleanings.len()), "{name}, {id}: {alerts:?} {found:?}");
        for (alert, &(start, cleaned)) in alerts.iter().zip(spells) {
            let fired = number(alert.fired_at);
            assert!(
                matches!(alert.detail.causes[0].code, CauseCode::Fouling | CauseCode::GasSideFouling),
                "{name}: {alert:?}"
            );
            offs.push(fired - judged.crossing(start));
            println!("{name}, {id}: fired at a true {:.3}", judged.truth(fired));
            assert!((0.88..0.912).contains(&judged.truth(fired)), "{name}, {id}: fired at {}", judged.truth(fired));
            let late = alert.resolved_at.zip(cleaned).map(|(resolved, cleaned)| number(resolved) - cleaned);
            assert!(
                late.map_or(alert.resolved_at.is_none() && cleaned.is_none(), |late| (0..=5).contains(&late)),
                "{name}, {id}: {late:?}"
            );
        }
        assert!(
            found.iter().zip(cleanings).all(|(&found, cleaned)| (0..=3).contains(&(number(found) - cleaned))),
            "{name}, {id}"
        );
        let rest = judged.all_alerts().into_iter().filter(|alert| alert.kind != AlertKind::Fouling);
        others.extend(rest.map(|a| (id, a.kind.name(), a.subject, number(a.fired_at), a.resolved_at.map(number))));
    }
    println!("{name}: days from the true crossing {offs:?}, other alerts {others:?}");
    assert!(offs.iter().all(|off| off.abs() <= most_days_off), "{name}: {offs:?}");
    others
}

#[test]
fn a_clean_year_raises_nothing_and_forecasts_nothing() {
    let run = SimulatedLog::of("clean-year", 365).run();
    assert_eq!(check("clean-year", &run, 0), []);
    for id in ASSETS {
        let judged = Judged::of(&run, id);
        for number in [45, 90, 180, 270, 365] {
            let health = judged.health_before(number);
            assert_eq!((health.forecast, health.standing.state), (None, HealthState::Ok), "{id} on day {number}");
        }
    }
}

#[test]
fn each_spell_of_fouling_raises_one_alert_and_is_foreseen() {
    let run = SimulatedLog::of("fouling-year", 365).run();
    assert_eq!(check("fouling-year", &run, 8), []);
    for id in ["superheater", "economizer", "hp-heater", "oil-cooler"] {
        let judged = Judged::of(&run, id);
        let crossing = judged.crossing(0);
        let forecast = judged.health_before(crossing - 30).forecast.unwrap();
        let off = |date| number(run.log.plant.site.zone.day_start(date)) - crossing;
        println!(
            "{id}, 30 days ahead: {:+} days, from {:+} to {:+?}",
            off(forecast.date),
            off(forecast.earliest),
            forecast.latest.map(off)
        );
        assert!((judged.truth(crossing + off(forecast.date)) - 0.9).abs() < 0.015, "{id}");
    }
}

#[test]
fn each_fault_raises_its_own_alert_and_no_fouling_alert() {
    let others = check("faulty-year", &SimulatedLog::of("faulty-year", 365).run(), 8);
    let expected = [
        ("superheater", "sensor", "B-FSH OUTLET TEMP", 110, 150),
        ("hp-heater", "drain_cooler", "", 210, 225),
        ("hp-heater", "out_of_service", "", 280, 295),
        ("condenser", "sensor", "CW OUTLET TEMP", 70, 78),
    ];
    assert_eq!(others.len(), expected.len());
    for (found, (id, kind, subject, from, to)) in others.iter().zip(expected) {
        assert_eq!((found.0, found.1, found.2.as_str()), (id, kind, subject));
        assert!((from..from + 6).contains(&found.3) && (to..to + 3).contains(&found.4.unwrap()), "{found:?}");
    }
}

#[test]
fn a_round_each_shift_is_enough() {
    for year in ["clean-year", "fouling-year"] {
        let run = SimulatedLog::of(year, 365).keep(|time| (time - day(0)) % (8 * HOUR) == 3 * HOUR).run();
        assert_eq!(check(&format!("{year}, three rows a day"), &run, 14), []);
    }
}

#[test]
fn faults_put_into_the_readings_are_told_apart() {
    let fault = || day(50)..day(62);
    let run = (SimulatedLog::of("clean-year", 75))
        .spoil("CONDENSER PRESS", fault(), |_, pressure| 1.12 * pressure)
        .spoil("HPH FW OUTLET TEMP", fault(), |_, temperature| temperature - 1.5)
        .spoil("ECO WATER OUTLET TEMP", fault(), |_, temperature| temperature - 1.4)
        .run();
    assert_eq!(causes(&run, "condenser"), [(AlertKind::AirIngress, CauseCode::AirIngress)]);
    assert_eq!(causes(&run, "hp-heater"), [(AlertKind::Fouling, CauseCode::HighLevel)]);
}

#[test]
fn a_stop_written_as_dashes_raises_nothing_and_resolves_nothing() {
    let log = SimulatedLog::of("clean-year", 50).hours(2).freeze("CW OUTLET TEMP", day(35)..day(46));
    let tags: Vec<String> = log.unit().tags.iter().map(|tag| tag.name.clone()).collect();
    let log = tags.iter().fold(log, |log, tag| log.spoil(tag, day(40)..day(43), |_, _| f64::NAN));
    let run = log.spoil("GENERATOR LOAD", day(48)..day(50), |_, _| f64::NAN).run();
    let alerts = ASSETS.iter().flat_map(|id| Judged::of(&run, id).all_alerts());
    let found: Vec<_> = alerts.map(|alert| (alert.subject, alert.resolved_at.map(number))).collect();
    assert_eq!(found, [("GENERATOR LOAD".to_owned(), None), ("CW OUTLET TEMP".to_owned(), Some(47))]);
}

#[test]
fn a_failed_tag_that_cleanliness_does_not_need_hides_no_fouling() {
    let log = SimulatedLog::of("fouling-year", 70).only(&["condenser"]).hours(2);
    let log = log.spoil("HOTWELL TEMP", day(35)..day(70), |_, _| f64::NAN);
    let fouling = (AlertKind::Fouling, CauseCode::Fouling);
    assert_eq!(causes(&log.clone().run(), "condenser"), [(AlertKind::Sensor, CauseCode::FailedInstrument), fouling]);
    let hotwell = Some(log.tag("HOTWELL TEMP"));
    assert_eq!(causes(&log.with_exclusion("condenser", day(35)..day(70), hotwell).run(), "condenser"), [fouling]);
}

#[test]
fn a_needed_tag_that_stops_arriving_is_reported_after_three_days() {
    for (back, expected) in [(37, vec![]), (45, vec![("CW OUTLET TEMP".to_owned(), 38, Some(46))])] {
        let mut log = SimulatedLog::of("clean-year", 50).only(&["condenser"]).hours(2);
        let tag = log.tag("CW OUTLET TEMP");
        let series = &mut log.readings.tags[tag];
        (series.times, series.values) = series.iter().filter(|(time, _)| !(day(35)..day(back)).contains(time)).unzip();
        let alerts = Judged::of(&log.run(), "condenser").all_alerts().into_iter();
        let found: Vec<_> = alerts.map(|a| (a.subject, number(a.fired_at), a.resolved_at.map(number))).collect();
        assert_eq!(found, expected);
    }
}
