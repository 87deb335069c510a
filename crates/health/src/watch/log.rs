//! An asset's alerts, firing and resolved.

use kalor_plant::Millis;
use serde::{Deserialize, Serialize};

use crate::{Alert, AlertKind, Detail, Severity};

/// A kind and a subject. At most one alert of a line fires at a time.
pub(crate) type Line<'a> = (AlertKind, &'a str);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Log(Vec<Alert>);

impl Log {
    pub(crate) fn all(&self) -> &[Alert] {
        &self.0
    }

    fn newest(&self, (kind, subject): Line) -> Option<usize> {
        self.0.iter().rposition(|alert| alert.kind == kind && alert.subject == subject)
    }

    pub(crate) fn firing(&self, line: Line) -> Option<&Alert> {
        self.0.get(self.newest(line)?).filter(|alert| alert.resolved_at.is_none())
    }

    fn firing_mut(&mut self, line: Line) -> Option<&mut Alert> {
        let newest = self.newest(line)?;
        self.0.get_mut(newest).filter(|alert| alert.resolved_at.is_none())
    }

    /// Whether the line's last alert resolved at or after this time.
    pub(super) fn resolved_since(&self, line: Line, time: Millis) -> bool {
        self.newest(line).and_then(|newest| self.0.get(newest)?.resolved_at).is_some_and(|at| at >= time)
    }

    /// Fires an alert, or brings the firing one up to date.
    pub(super) fn raise(&mut self, line: Line, at: Millis, severity: Severity, mut detail: Detail) {
        if let Some(alert) = self.firing_mut(line) {
            detail.evidence.since = alert.detail.evidence.since;
            (alert.severity, alert.detail) = (severity, detail);
        } else {
            self.0.push(Alert {
                kind: line.0,
                subject: line.1.to_owned(),
                severity,
                fired_at: at,
                resolved_at: None,
                detail,
            });
        }
    }

    pub(super) fn resolve(&mut self, line: Line, at: Millis) {
        if let Some(alert) = self.firing_mut(line) {
            alert.resolved_at = Some(at.max(alert.fired_at));
        }
    }
}
