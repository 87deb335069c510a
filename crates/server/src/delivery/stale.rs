//! The `stale` alert, the only one that goes by the wall clock.

use std::time::Duration;

use kalor_health::{AlertDetail, AlertEvidence, CauseCode, Severity, Symptom};
use kalor_plant::{AlertKind, DAY, Millis, Phrase, PhraseValue, Plant, to_utc};
use kalor_store::{AlertFields, AlertState, FeedState, Store, StoreError};

use crate::api::time::site_time;

pub(super) const KIND: &str = AlertKind::Stale.name();

/// Readings count as heard when they arrive, if that is within this long of their own time. So a daily sheet, a slow
/// historian or a plant clock that is hours out raises no alert, and a load of last year's log ends none.
const LAG: Millis = DAY;
/// How long a feed is given to reconnect after Kalor or its database has been away.
const GRACE: Duration = Duration::from_secs(60);

#[derive(Debug, PartialEq)]
enum StaleChange {
    Fire { heard: Millis, newest: Millis },
    End { alert: i64, state: AlertState },
}

/// Fires and ends the stale alerts of the plant's units. `listening` is how long a feed could have been heard for.
pub(super) async fn watch(store: &Store, plant: &Plant, listening: Duration) -> Result<(), StoreError> {
    let watched: Vec<&str> =
        plant.units.iter().filter(|unit| unit.expect_every.is_some()).map(|unit| &*unit.id).collect();
    let judge = |feed: &FeedState| change(feed, plant.unit(&feed.unit)?.expect_every, listening);
    for FeedState { unit, .. } in
        store.feeds(&watched, LAG, KIND).await?.into_iter().filter(|feed| judge(feed).is_some())
    {
        let mut tx = store.begin(&unit).await?;
        if !tx.claim_delivery().await? {
            continue;
        }
        // Read again under the claim: another daemon may have seen the same.
        let Some(feed) = store.feeds(&[&unit], LAG, KIND).await?.into_iter().find(|feed| feed.unit == unit) else {
            continue;
        };
        let now = feed.now.timestamp_millis();
        match judge(&feed) {
            Some(StaleChange::Fire { heard, newest }) => drop(tx.add_alert(&finding(plant, heard, newest, now)).await?),
            Some(StaleChange::End { alert, state }) => {
                let Some(row) = store.alert(alert).await? else { continue };
                tx.revise_alert(alert, &AlertFields { state, resolved_at: Some(now), ..row.finding }).await?;
            }
            None => {}
        }
        tx.commit().await?;
    }
    Ok(())
}

fn change(feed: &FeedState, expect_every: Option<Millis>, listening: Duration) -> Option<StaleChange> {
    // A feed that has not begun has not stopped. And to stop watching one is no recovery.
    let (Some(every), Some(newest)) = (expect_every, feed.newest) else {
        return feed.alert.map(|alert| StaleChange::End { alert, state: AlertState::Retracted });
    };
    // One delivery that is a little late is no alarm.
    let longest_silence = every.saturating_mul(2);
    let heard = feed.arrived.map_or(newest, |arrived| arrived.timestamp_millis().min(newest.saturating_add(LAG)));
    let stopped = feed.now.timestamp_millis().saturating_sub(heard) > longest_silence;
    let settled = listening >= GRACE.min(Duration::from_millis(longest_silence.unsigned_abs()));
    match feed.alert {
        None if stopped && settled => Some(StaleChange::Fire { heard, newest }),
        Some(alert) if !stopped => Some(StaleChange::End { alert, state: AlertState::Resolved }),
        _ => None,
    }
}

fn finding(plant: &Plant, heard: Millis, newest: Millis, now: Millis) -> AlertFields {
    let newest = PhraseValue::Time(site_time(plant.site.zone, newest));
    let phrases = vec![Phrase::new(Symptom::FeedStopped).with("newest", newest)];
    let evidence = AlertEvidence { since: to_utc(heard), ..AlertEvidence::default() };
    let detail = AlertDetail::new(
        Symptom::FeedStopped,
        phrases,
        evidence,
        vec![CauseCode::FeedStopped.into(), CauseCode::FeedRefused.into()],
    );
    AlertFields {
        asset: None,
        kind: KIND.to_owned(),
        subject: String::new(),
        severity: Severity::Warning.name().to_owned(),
        state: AlertState::Firing,
        fired_at: now,
        resolved_at: None,
        detail: serde_json::to_value(detail).unwrap_or_default(),
    }
}

#[cfg(test)]
mod tests {
    use kalor_plant::MINUTE;

    use super::*;

    const NOW: Millis = 1_750_000_000_000;

    /// Ages are in minutes.
    fn feed(newest: Millis, arrived: Millis, alert: Option<i64>) -> FeedState {
        let arrived = Some(to_utc(NOW - arrived * MINUTE));
        FeedState { unit: String::new(), newest: Some(NOW - newest * MINUTE), arrived, alert, now: to_utc(NOW) }
    }

    #[test]
    fn a_feed_has_stopped_when_it_misses_two_turns() {
        let fires = |feed, every: Millis| change(&feed, Some(every.saturating_mul(MINUTE)), GRACE).is_some();
        assert!(!fires(feed(20, 20, None), 10));
        assert!(fires(feed(21, 21, None), 10));
        assert!(!fires(feed(7 * 60, 1, None), 10), "a plant clock that is seven hours behind");
        assert!(fires(feed(-7 * 60, 21, None), 10), "or ahead");
        assert!(fires(feed(400 * 24 * 60, 0, None), 10), "last year's log");
        assert!(!fires(feed(33 * 60, 25 * 60, None), 24 * 60), "a daily sheet that is an hour late");
        assert!(!fires(feed(21, 21, None), Millis::MAX));
        assert!(!fires(FeedState { newest: None, ..feed(0, 99, None) }, 10));
    }

    #[test]
    fn a_restart_neither_fires_nor_ends_an_alert() {
        for alert in [None, Some(1)] {
            assert_eq!(change(&feed(99, 99, alert), Some(MINUTE), Duration::ZERO), None);
        }
    }

    #[test]
    fn only_new_readings_resolve_it() {
        let end = |state| Some(StaleChange::End { alert: 1, state });
        assert_eq!(change(&feed(0, 0, Some(1)), Some(MINUTE), Duration::ZERO), end(AlertState::Resolved));
        assert_eq!(change(&feed(99, 99, Some(1)), None, GRACE), end(AlertState::Retracted));
    }
}
