//! Alerts, and what people do with them.

use chrono::{DateTime, Utc};
use kalor_readings::Millis;
use serde::{Deserialize, Serialize};
use sqlx::types::Json;

use crate::{Result, Store, UnitTx};

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum AlertState {
    Firing,
    Resolved,
    /// Corrected data no longer supports it.
    Retracted,
}

/// The computed part of an alert.
#[derive(Clone, Debug, PartialEq, sqlx::FromRow)]
pub struct AlertFields {
    /// `None` for an alert about the whole unit.
    pub asset: Option<String>,
    pub kind: String,
    /// The tag or KPI that it is about, or empty.
    pub subject: String,
    pub severity: String,
    pub state: AlertState,
    pub fired_at: Millis,
    pub resolved_at: Option<Millis>,
    pub detail: serde_json::Value,
}

/// Who acknowledged or shelved an alert. Stored as JSON.
#[derive(Clone, Debug, Serialize, Deserialize, sqlx::FromRow)]
pub struct ActionRecord {
    #[sqlx(rename = "made_by")]
    pub by: String,
    #[sqlx(rename = "made_at")]
    pub at: DateTime<Utc>,
    pub note: Option<String>,
    /// When shelving ends.
    pub until: Option<DateTime<Utc>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum AlertAction {
    Acknowledge,
    Shelve,
    Unshelve,
    Note,
}

/// One thing that someone did with an alert.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct ActionRow {
    pub alert: i64,
    pub action: AlertAction,
    #[sqlx(flatten)]
    pub record: ActionRecord,
}

#[derive(Clone, Debug, sqlx::FromRow)]
pub struct AlertRow {
    pub unit: String,
    pub id: i64,
    #[sqlx(flatten)]
    pub finding: AlertFields,
    #[sqlx(json(nullable))]
    pub acknowledged: Option<ActionRecord>,
    /// Stays after its `until` has passed.
    #[sqlx(json(nullable))]
    pub shelved: Option<ActionRecord>,
    pub updated_at: DateTime<Utc>,
}

/// Which alerts to list. `None` lifts a condition.
#[derive(Clone, Debug, Default)]
pub struct AlertFilter<'a> {
    pub units: &'a [&'a str],
    pub asset: Option<&'a str>,
    pub kind: Option<&'a str>,
    pub state: Option<AlertState>,
    /// Only those that were active at some time in `[from, to)`.
    pub from: Option<Millis>,
    pub to: Option<Millis>,
    pub updated_since: Option<DateTime<Utc>>,
    /// The `fired_at` and id of the first to give.
    pub start: Option<(Millis, i64)>,
}

impl Store {
    /// Newest first.
    pub async fn alerts(&self, filter: &AlertFilter<'_>, limit: usize) -> Result<Vec<AlertRow>> {
        let query = sqlx::query_as(
            "select * from alerts where unit = any($1)
                 and ($2::text is null or asset = $2) and ($3::text is null or kind = $3) and ($4::text is null or state = $4)
                 and ($5::bigint is null or resolved_at is null or resolved_at > $5) and ($6::bigint is null or fired_at < $6)
                 and ($7::timestamptz is null or updated_at >= $7) and (fired_at, id) <= ($8, $9)
             order by fired_at desc, id desc limit $10",
        );
        let (fired_at, id) = filter.start.unwrap_or((Millis::MAX, i64::MAX));
        let query = query.bind(filter.units).bind(filter.asset).bind(filter.kind).bind(filter.state);
        let query = query.bind(filter.from).bind(filter.to).bind(filter.updated_since).bind(fired_at).bind(id);
        Ok(query.bind(i64::try_from(limit).unwrap_or(i64::MAX)).fetch_all(&self.pool).await?)
    }

    /// All that was done with some alerts, oldest first.
    pub async fn alert_actions(&self, alerts: &[AlertRow]) -> Result<Vec<ActionRow>> {
        let (units, ids): (Vec<&str>, Vec<i64>) = alerts.iter().map(|row| (row.unit.as_str(), row.id)).unzip();
        let query = sqlx::query_as("select * from alert_actions where unit = any($1) and alert = any($2) order by id");
        Ok(query.bind(units).bind(ids).fetch_all(&self.pool).await?)
    }

    pub async fn alert(&self, id: i64) -> Result<Option<AlertRow>> {
        Ok(sqlx::query_as("select * from alerts where id = $1").bind(id).fetch_optional(&self.pool).await?)
    }
}

impl UnitTx {
    /// All of the unit's alerts, in every state, oldest first.
    pub async fn alerts(&mut self) -> Result<Vec<AlertRow>> {
        let query = sqlx::query_as("select * from alerts where unit = $1 order by fired_at, id");
        Ok(query.bind(&self.unit).fetch_all(&mut *self.tx).await?)
    }

    /// Gives the new alert's id.
    pub async fn add_alert(&mut self, finding: &AlertFields) -> Result<i64> {
        let insert = sqlx::query_scalar(
            "insert into alerts (unit, asset, kind, subject, severity, state, fired_at, resolved_at, detail)
             values ($1, $2, $3, $4, $5, $6, $7, $8, $9) returning id",
        );
        let AlertFields { asset, kind, subject, severity, state, fired_at, resolved_at, detail } = finding;
        let insert = insert.bind(&self.unit).bind(asset).bind(kind).bind(subject).bind(severity).bind(state);
        Ok(insert.bind(fired_at).bind(resolved_at).bind(detail).fetch_one(&mut *self.tx).await?)
    }

    /// Changes what was computed, and keeps what people did.
    pub async fn revise_alert(&mut self, id: i64, finding: &AlertFields) -> Result<()> {
        let update = sqlx::query(
            "update alerts set severity = $3, state = $4, fired_at = $5, resolved_at = $6, detail = $7, updated_at = $8,
                 subject = $9, asset = $10
             where unit = $1 and id = $2",
        );
        let update =
            update.bind(&self.unit).bind(id).bind(&finding.severity).bind(finding.state).bind(finding.fired_at);
        update
            .bind(finding.resolved_at)
            .bind(&finding.detail)
            .bind(Utc::now())
            .bind(&finding.subject)
            .bind(&finding.asset)
            .execute(&mut *self.tx)
            .await?;
        Ok(())
    }

    /// Makes an alert wait for a new acknowledgement. The earlier ones stay among its actions.
    pub async fn ask_for_acknowledgement(&mut self, id: i64) -> Result<()> {
        let update = sqlx::query("update alerts set acknowledged = null where unit = $1 and id = $2");
        update.bind(&self.unit).bind(id).execute(&mut *self.tx).await?;
        Ok(())
    }

    /// Records what someone did with an alert, and gives the alert.
    pub async fn act_on_alert(&mut self, id: i64, action: AlertAction, mark: &ActionRecord) -> Result<AlertRow> {
        let insert = sqlx::query(
            "insert into alert_actions (unit, alert, action, note, until, made_at, made_by) values ($1, $2, $3, $4, $5, $6, $7)",
        );
        let insert = insert.bind(&self.unit).bind(id).bind(action).bind(&mark.note).bind(mark.until);
        insert.bind(mark.at).bind(&mark.by).execute(&mut *self.tx).await?;
        let update = sqlx::query_as(match action {
            AlertAction::Acknowledge => {
                "update alerts set acknowledged = $3, updated_at = $4 where unit = $1 and id = $2 returning *"
            }
            AlertAction::Note => {
                "update alerts set updated_at = $4 where unit = $1 and id = $2 and $3 is not null returning *"
            }
            AlertAction::Shelve | AlertAction::Unshelve => {
                "update alerts set shelved = $3, updated_at = $4 where unit = $1 and id = $2 returning *"
            }
        });
        let kept = (action != AlertAction::Unshelve).then_some(Json(mark));
        Ok(update.bind(&self.unit).bind(id).bind(kept).bind(mark.at).fetch_one(&mut *self.tx).await?)
    }
}
