//! Turns changes of alerts into messages in the outbox.

use std::collections::BTreeMap;
use std::time::Duration;

use kalor_notify::{AlertStatus, Message, Told};
use kalor_plant::AlertKind;
use kalor_store::{AlertState, OpenAlert, Store, UnitTx};

use super::{DeliveryError, Routes, view};
use crate::api::time::site_time;
use crate::report::words::{alert_message, outlook};
use crate::results::unit::UnitResults;

/// History that comes in several files is taken to be complete after this long without another.
pub(super) const QUIET_TIME: Duration = Duration::from_secs(10);
/// More data than this within one lull is history, and less is a live feed.
pub(super) const LIVE: Duration = Duration::from_secs(6 * 3600);

/// Queues a unit's news, and tells whether that was all of it.
///
/// While history is being loaded, its alerts fire and resolve in passing. If `may_hold`, they wait until it is in, by
/// when those that are over are no news.
pub(super) async fn unit(store: &Store, routes: &Routes, unit: &str, may_hold: bool) -> Result<bool, DeliveryError> {
    let mut tx = store.begin(unit).await?;
    if !tx.claim_delivery().await? {
        return Ok(false);
    }
    // A unit that has left the plant file is not computed, and has only the end of its alerts to tell.
    let has_left = routes.plant.unit(unit).is_none();
    let may_hold = may_hold && !has_left;
    // Asked on both sides of the reading, since a computation can start or end in between.
    let was_loading = may_hold && tx.is_loading_history(QUIET_TIME, LIVE).await?;
    let mut alerts = tx.open_alerts(&routes.fingerprint).await?;
    alerts.retain(|open| !has_left || open.alert.finding.state != AlertState::Firing);
    let hold = was_loading || may_hold && tx.is_loading_history(QUIET_TIME, LIVE).await?;
    // A stale alert is not computed from readings, so it has nothing to wait for.
    for open in alerts.into_iter().filter(|open| !hold || open.alert.finding.kind == super::stale::KIND) {
        alert(&mut tx, routes, open).await?;
    }
    tx.commit().await?;
    Ok(!hold)
}

async fn alert(tx: &mut UnitTx, routes: &Routes, open: OpenAlert) -> Result<(), DeliveryError> {
    let mut alert = view::alert(&routes.plant, open.alert, open.now);
    if let Some((unit, index)) = alert.asset.as_ref().and_then(|id| routes.plant.asset(id))
        && alert.kind == AlertKind::Fouling.name()
        && alert.state == AlertStatus::Firing
    {
        let results = UnitResults::load(tx, routes.plant.site.zone, unit).await?;
        alert.outlook = outlook(&results.health(tx, &results.assets[index], kalor_store::END, None).await?);
    }
    let time = site_time(routes.plant.site.zone, open.now.timestamp_millis());
    // Receivers that this plant file lacks stay listed: another daemon may have them, or they may be put back.
    let mut told: BTreeMap<String, Told> = open.receivers.map(serde_json::from_value).transpose()?.unwrap_or_default();
    for receiver in &routes.receivers {
        let before = told.get(receiver.name()).copied();
        let Some(news) = receiver.news(before, &alert) else { continue };
        if let Some(change) = news.send {
            let mut alert = alert.clone();
            let (uoms, kpi) = (receiver.subscription().uoms, alert.evidence["kpi"].as_str());
            alert.message = alert_message(uoms, &alert.kind, kpi, &alert.message);
            for cause in &mut alert.causes {
                cause.check = uoms.restate("", &cause.check);
            }
            // Alertmanager knows an alert by its labels, so under new names it would be another.
            if let Some(unit) = open.first_unit.clone().filter(|_| receiver.needs_reminders()) {
                (alert.unit, alert.asset) = (unit, open.first_asset.clone());
                alert.subject = open.first_subject.clone().filter(|subject| !subject.is_empty());
            }
            let (id, message) = (alert.id, Message::new(change, time, before.map(|told| told.severity), alert));
            tx.enqueue(id, receiver.name(), &serde_json::to_value(message)?).await?;
        }
        told.extend(news.told.map(|now| (receiver.name().to_owned(), now)));
    }
    match alert.state {
        AlertStatus::Firing => tx.save_told(alert.id, &open.digest, &serde_json::to_value(told)?).await?,
        AlertStatus::Resolved | AlertStatus::Retracted => tx.forget_told(alert.id).await?,
    }
    Ok(())
}
