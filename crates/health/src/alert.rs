//! What an alert says.

use chrono::{DateTime, Utc};
use kalor_plant::{AlertKind, Cause, Millis, Phrase, Severity, Symptom, to_utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// One spell of trouble. Its times are those of points, or of a recorded cleaning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alert {
    pub kind: AlertKind,
    /// The tag or KPI, or nothing. Alerts of one kind and subject never overlap in time.
    pub subject: String,
    pub severity: Severity,
    pub fired_at: Millis,
    pub resolved_at: Option<Millis>,
    pub detail: AlertDetail,
    /// The tags that could be at fault, the likeliest first.
    pub suspects: Vec<String>,
    pub history: Vec<SeverityChange>,
}

/// An alert's firing, or a later change of its severity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct SeverityChange {
    pub time: DateTime<Utc>,
    pub severity: Severity,
    /// The evidence's `value` at that time.
    pub value: Option<f64>,
}

impl Alert {
    pub(crate) fn new(
        (kind, subject): (AlertKind, &str),
        at: Millis,
        severity: Severity,
        detail: AlertDetail,
    ) -> Alert {
        Alert {
            kind,
            subject: subject.to_owned(),
            severity,
            fired_at: at,
            resolved_at: None,
            suspects: detail.evidence.tag.iter().filter(|_| kind == AlertKind::Sensor).cloned().collect(),
            history: vec![SeverityChange { time: to_utc(at), severity, value: detail.evidence.value }],
            detail,
        }
    }
}

/// An alert's reasons.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Detail)]
pub struct AlertDetail {
    /// What was seen, as a stable code from which to word the message in another language.
    pub symptom: Symptom,
    /// What was seen, in English.
    pub message: String,
    /// The sentences of `message`, as codes and values. An alert that an earlier release stored may have none.
    #[serde(default)]
    pub phrases: Vec<Phrase>,
    pub evidence: AlertEvidence,
    /// The likeliest first.
    pub causes: Vec<Cause>,
}

impl AlertDetail {
    pub fn new(symptom: Symptom, phrases: Vec<Phrase>, evidence: AlertEvidence, causes: Vec<Cause>) -> AlertDetail {
        AlertDetail { symptom, message: Phrase::english(&phrases), phrases, evidence, causes }
    }
}

/// The figures behind an alert.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = Grounds)]
pub struct AlertEvidence {
    /// The KPI that `value` is of, unless it is of `tag`.
    pub kpi: Option<String>,
    /// The instrument in doubt.
    pub tag: Option<String>,
    /// The reading that `tag` cannot be right beside; `value` is then their difference.
    pub partner: Option<String>,
    pub value: Option<f64>,
    /// What a clean and sound asset would show.
    pub expected: Option<f64>,
    /// Two standard errors of `value` less `expected`, for an instrument that is off.
    #[serde(default)]
    pub plus_minus: Option<f64>,
    /// The threshold that was passed.
    pub limit: Option<f64>,
    /// Of `value`, `expected` and `limit`; empty for a ratio.
    pub uom: String,
    /// Those at which it was seen.
    pub load_points: Vec<String>,
    /// When it was first seen, which is before the alert fired.
    pub since: DateTime<Utc>,
    /// The time that `value` and `expected` are of. For a day's figures, it is that of the day's last point.
    #[serde(default)]
    pub at: Option<DateTime<Utc>>,
}
