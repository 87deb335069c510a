//! Alerts, and acknowledging, shelving and adding notes to them.

use axum::Json;
use axum::extract::State;
use chrono::{DateTime, FixedOffset, TimeDelta, Utc};
use kalor_health::{AlertDetail, Severity, SeverityChange};
use kalor_plant::{AlertKind, Zone, to_utc, unknown};
use kalor_store::{ActionRecord, ActionRow, AlertAction, AlertFields, AlertFilter, AlertRow, AlertState};
use serde::{Deserialize, Serialize};
use utoipa::openapi::{ObjectBuilder, Type};
use utoipa::{IntoParams, ToSchema};

use super::extract::{Body, Caller, Path, Query, Shared, find_asset, note};
use super::page::Paging;
use super::plant::OfUnit;
use super::problem::{Problem, Reply};
use super::time::{Period, Time, optional_time, site_time};
use crate::app::App;

/// Longer than any transaction that changes an alert, and than the clocks of two daemons differ.
const COMMIT_DELAY: TimeDelta = TimeDelta::seconds(60);

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum StateFilter {
    #[default]
    Firing,
    Resolved,
    Retracted,
    All,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct AlertsQuery {
    /// `firing` by default.
    #[param(inline)]
    state: Option<StateFilter>,
    /// Only those of this asset.
    asset: Option<String>,
    /// Only those of this kind.
    kind: Option<String>,
    /// Only those that changed at this time or later, such as the `as_of` of an earlier reply.
    #[param(value_type = Option<String>)]
    updated_since: Option<Time>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Alerts {
    /// Newest first.
    alerts: Vec<AlertReply>,
    next: Option<String>,
    /// Whatever changes after this reply will be found by `updated_since` with this time. Some alerts may come twice.
    as_of: DateTime<Utc>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Alert)]
pub(crate) struct AlertReply {
    /// It stays the same through recomputations.
    id: i64,
    unit: String,
    /// `null` for an alert about the whole unit.
    asset: Option<String>,
    #[schema(schema_with = kind_schema)]
    kind: String,
    /// The tag or KPI that it is about.
    subject: Option<String>,
    /// `warning` or `critical`.
    severity: String,
    /// The worst that `severity` has been.
    worst_severity: Severity,
    /// Its firing, and each later change of `severity`.
    history: Vec<SeverityChange>,
    /// Of a `sensor` alert: up to three tags that the evidence cannot tell apart, the likeliest first. That one is `subject`.
    suspects: Vec<String>,
    /// `firing`, `resolved`, or `retracted` when corrected data no longer supports it.
    state: &'static str,
    /// A time in the data, except for `stale`.
    fired_at: DateTime<FixedOffset>,
    resolved_at: Option<DateTime<FixedOffset>>,
    updated_at: DateTime<Utc>,
    /// The last acknowledgement. It is `null` again once the alert has become critical since.
    acknowledged: Option<Acknowledged>,
    /// While it is shelved, nobody is notified of it.
    shelved: Option<Shelved>,
    /// Every acknowledgement, note, shelving and unshelving, oldest first.
    actions: Vec<ActionReply>,
    #[serde(flatten)]
    #[schema(value_type = AlertDetail)]
    detail: serde_json::Value,
}

#[derive(Serialize, ToSchema)]
struct Acknowledged {
    by: String,
    at: DateTime<Utc>,
    note: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Shelved {
    by: String,
    at: DateTime<Utc>,
    note: Option<String>,
    until: DateTime<Utc>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = AlertAction)]
struct ActionReply {
    /// `acknowledge`, `note`, `shelve` or `unshelve`.
    action: &'static str,
    by: String,
    at: DateTime<Utc>,
    note: Option<String>,
    /// The end of a shelving.
    until: Option<DateTime<Utc>>,
}

impl From<&ActionRow> for ActionReply {
    fn from(row: &ActionRow) -> ActionReply {
        let action = match row.action {
            AlertAction::Acknowledge => "acknowledge",
            AlertAction::Shelve => "shelve",
            AlertAction::Unshelve => "unshelve",
            AlertAction::Note => "note",
        };
        let ActionRecord { by, at, note, until } = row.record.clone();
        ActionReply { action, by, at, note, until }
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Acknowledgement {
    note: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Shelving {
    /// When it comes back by itself.
    until: Time,
    note: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct AlertNote {
    note: String,
}

/// Any text and no enumeration, so that a client still reads the kinds that a later release adds.
fn kind_schema() -> ObjectBuilder {
    let names: Vec<String> = AlertKind::NAMES.iter().map(|name| format!("`{name}`")).collect();
    let listed = names.split_last().map(|(last, others)| format!("{} or {last}.", others.join(", ")));
    ObjectBuilder::new().schema_type(Type::String).description(listed)
}

impl AlertReply {
    async fn of(app: &App, row: AlertRow) -> Reply<AlertReply> {
        let actions = app.store.writer().alert_actions(std::slice::from_ref(&row)).await?;
        Ok(Json(AlertReply::new(app.plant().site.zone, row, &actions)))
    }

    fn new(zone: Zone, row: AlertRow, actions: &[ActionRow]) -> AlertReply {
        let AlertFields { asset, kind, subject, severity, state, fired_at, resolved_at, mut detail } = row.finding;
        // An alert that an earlier release stored has neither.
        let mut take = |key: &str| detail.as_object_mut().and_then(|fields| fields.remove(key)).unwrap_or_default();
        let only = || Vec::from_iter((kind == AlertKind::Sensor.name()).then(|| subject.clone()));
        let suspects = serde_json::from_value(take("suspects")).unwrap_or_else(|_| only());
        let now = Severity::critical_if(severity == Severity::Critical.name());
        let history: Vec<SeverityChange> = serde_json::from_value(take("history"))
            .unwrap_or_else(|_| vec![SeverityChange { time: to_utc(fired_at), severity: now, value: None }]);
        AlertReply {
            worst_severity: history.iter().map(|change| change.severity).fold(now, Severity::max),
            history,
            suspects,
            actions: actions.iter().filter(|action| action.alert == row.id).map(Into::into).collect(),
            id: row.id,
            unit: row.unit,
            asset,
            kind,
            subject: Some(subject).filter(|subject| !subject.is_empty()),
            severity,
            state: match state {
                AlertState::Firing => "firing",
                AlertState::Resolved => "resolved",
                AlertState::Retracted => "retracted",
            },
            fired_at: site_time(zone, fired_at),
            resolved_at: resolved_at.map(|time| site_time(zone, time)),
            updated_at: row.updated_at,
            acknowledged: row.acknowledged.map(|mark| Acknowledged { by: mark.by, at: mark.at, note: mark.note }),
            shelved: row.shelved.and_then(|mark| {
                let until = mark.until.filter(|&until| until > Utc::now())?;
                Some(Shelved { by: mark.by, at: mark.at, note: mark.note, until })
            }),
            detail,
        }
    }
}

/// Alerts, each with its evidence and likely causes.
///
/// `from` and `to` keep those that were active at some time in the period.
#[utoipa::path(
    get, path = "/alerts", tag = "alerts", params(AlertsQuery, OfUnit, Period, Paging),
    responses((status = OK, body = Alerts)),
)]
pub(super) async fn list_alerts(
    State(app): Shared,
    Query(query): Query<AlertsQuery>,
    Query(of): Query<OfUnit>,
    Query(period): Query<Period>,
    Query(paging): Query<Paging>,
) -> Reply<Alerts> {
    let plant = app.plant();
    let zone = plant.site.zone;
    let (span, page) = (period.span(zone)?, paging.page()?);
    query.asset.as_deref().map(|id| find_asset(&plant, id)).transpose()?;
    if let Some(kind) = query.kind.as_deref().filter(|kind| !AlertKind::NAMES.contains(kind)) {
        return Err(Problem::bad_request(unknown("kind of alert", kind, AlertKind::NAMES.iter().copied())));
    }
    let filter = AlertFilter {
        units: &of.units(&plant)?.iter().map(|unit| unit.id.as_str()).collect::<Vec<_>>(),
        asset: query.asset.as_deref().map(|id| plant.aliases.asset(id)),
        kind: query.kind.as_deref(),
        state: match query.state.unwrap_or_default() {
            StateFilter::Firing => Some(AlertState::Firing),
            StateFilter::Resolved => Some(AlertState::Resolved),
            StateFilter::Retracted => Some(AlertState::Retracted),
            StateFilter::All => None,
        },
        from: Some(span.from),
        to: Some(span.to),
        updated_since: optional_time(zone, "updated_since", query.updated_since.as_ref())?.map(to_utc),
        start: page.start.map(Into::into),
    };
    let as_of = Utc::now() - COMMIT_DELAY;
    let mut rows = app.store.alerts(&filter, page.wanted()).await?;
    let next = page.cut(&mut rows, |row| [row.finding.fired_at, row.id]);
    let actions = app.store.alert_actions(&rows).await?;
    Ok(Json(Alerts { alerts: rows.into_iter().map(|row| AlertReply::new(zone, row, &actions)).collect(), next, as_of }))
}

/// One alert.
#[utoipa::path(get, path = "/alerts/{id}", tag = "alerts", params(("id" = i64, Path)), responses((status = OK, body = AlertReply)))]
pub(super) async fn get_alert(State(app): Shared, Path(id): Path<i64>) -> Reply<AlertReply> {
    AlertReply::of(&app, find_alert(&app, id).await?).await
}

/// Acknowledges an alert, in any state.
#[utoipa::path(
    post, path = "/alerts/{id}/ack", tag = "alerts", params(("id" = i64, Path)), request_body = Acknowledgement,
    responses((status = OK, body = AlertReply)),
)]
pub(super) async fn acknowledge_alert(
    State(app): Shared,
    caller: Caller,
    Path(id): Path<i64>,
    Body(form): Body<Acknowledgement>,
) -> Reply<AlertReply> {
    act(&app, id, AlertAction::Acknowledge, caller, form.note, None).await
}

/// Adds a note to an alert, in any state. It does not acknowledge it.
#[utoipa::path(
    post, path = "/alerts/{id}/notes", tag = "alerts", params(("id" = i64, Path)), request_body = AlertNote,
    responses((status = OK, body = AlertReply)),
)]
pub(super) async fn add_note(
    State(app): Shared,
    caller: Caller,
    Path(id): Path<i64>,
    Body(form): Body<AlertNote>,
) -> Reply<AlertReply> {
    let text = note(Some(form.note))?.ok_or_else(|| Problem::unprocessable("`note` is empty"))?;
    act(&app, id, AlertAction::Note, caller, Some(text), None).await
}

/// Shelves an alert until a time. It stays listed, and nobody is notified of it.
#[utoipa::path(
    post, path = "/alerts/{id}/shelve", tag = "alerts", params(("id" = i64, Path)), request_body = Shelving,
    responses((status = OK, body = AlertReply)),
)]
pub(super) async fn shelve_alert(
    State(app): Shared,
    caller: Caller,
    Path(id): Path<i64>,
    Body(form): Body<Shelving>,
) -> Reply<AlertReply> {
    let until = to_utc(form.until.read(app.plant().site.zone, "until")?);
    if until <= Utc::now() {
        return Err(Problem::unprocessable("`until` must be in the future"));
    }
    act(&app, id, AlertAction::Shelve, caller, form.note, Some(until)).await
}

/// Takes an alert off the shelf.
#[utoipa::path(
    delete, path = "/alerts/{id}/shelve", tag = "alerts", params(("id" = i64, Path)),
    responses((status = OK, body = AlertReply)),
)]
pub(super) async fn unshelve_alert(State(app): Shared, caller: Caller, Path(id): Path<i64>) -> Reply<AlertReply> {
    act(&app, id, AlertAction::Unshelve, caller, None, None).await
}

async fn find_alert(app: &App, id: i64) -> Result<AlertRow, Problem> {
    app.store.writer().alert(id).await?.ok_or_else(|| Problem::not_found(format!("there is no alert {id}")))
}

async fn act(
    app: &App,
    id: i64,
    action: AlertAction,
    caller: Caller,
    text: Option<String>,
    until: Option<DateTime<Utc>>,
) -> Reply<AlertReply> {
    let mark = ActionRecord { by: caller.name, at: Utc::now(), note: note(text)?, until };
    let mut tx = app.store.writer().begin(&find_alert(app, id).await?.unit).await?;
    let row = tx.act_on_alert(id, action, &mark).await?;
    tx.commit().await?;
    AlertReply::of(app, row).await
}

#[cfg(test)]
mod tests {
    use kalor_plant::{AlertKind, EventKind};

    #[test]
    fn the_dashboard_has_a_name_for_each_kind_of_alert_and_event() {
        let words = include_str!("../../web/js/words.js");
        let events: Vec<&str> = EventKind::ALL.iter().map(|kind| kind.name()).collect();
        for (list, names) in [("const alertName", AlertKind::NAMES), ("const eventName", &events)] {
            let (list, _) = words.split_once(list).unwrap().1.split_once("}));").unwrap();
            for name in names {
                assert!(list.contains(&format!(" {name}: t(")), "words.js has no name for `{name}`");
            }
        }
    }
}
