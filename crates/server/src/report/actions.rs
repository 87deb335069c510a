//! The report's sections on what to do: the actions that are due, and the next outage.

use kalor_health::{Advice, SeverityChange};
use kalor_logsheet::ReportCell;
use kalor_plant::{AlertKind, DAY};
use kalor_store::AlertFields;

use super::compose::{Composer, capitalised, number, state, table, text};
use super::document::Block;
use super::words::{alert_message, outlook, round_money};

/// A cleaning that falls due within so many days of the period's last reading is an action.
const SOON: i64 = 90;
const DUE: &str = "Due is the earlier of two days: when cleanliness reaches its warning limit, and the cheapest day to \
                   clean. The cheapest day gives the lowest cost per day of losses and cleanings together.";

impl Composer<'_> {
    pub(super) fn said(&self, alert: &AlertFields) -> String {
        let (message, kpi) =
            (alert.detail["message"].as_str().unwrap_or_default(), alert.detail["evidence"]["kpi"].as_str());
        let message = message.strip_prefix(&format!("{}: ", self.name(alert.asset.as_deref()))).unwrap_or(message);
        alert_message(self.uoms, &alert.kind, kpi, message)
    }

    pub(super) fn actions(&self) -> Vec<Block> {
        let (report, mut rows) = (self.report, Vec::new());
        for (asset, health) in report.health.iter().map(|(index, health)| (&report.unit.assets[*index], health)) {
            let is_own = |alert: &&AlertFields| {
                alert.asset.as_ref() == Some(&asset.id) && alert.kind != AlertKind::Sensor.name()
            };
            let mut why: Vec<String> =
                report.alerts.iter().filter(is_own).map(|alert| capitalised(&self.said_then(alert))).collect();
            let soon = health.standing.as_of.map(|now| report.site.zone.day(now.timestamp_millis() + SOON * DAY));
            let is_due = health.due.is_some_and(|due| Some(due) <= soon) || health.best_cleaning.advice == Advice::Now;
            if is_due || !why.is_empty() {
                let check = health
                    .causes
                    .first()
                    .filter(|_| !why.is_empty())
                    .map(|cause| format!("Next check: {}", cause.check));
                why.extend(outlook(health).into_iter().chain(check));
                let due = health.due.map_or(ReportCell::Empty, |due| text(due.to_string()));
                let [lost, cost] =
                    [health.loss.this_cycle, health.best_cleaning.cost].map(|money| number(money.map(round_money), 0));
                rows.push(vec![text(&asset.name), text(state(health)), due, lost, cost, text(why.join(" "))]);
            }
        }
        let newest = report.health.iter().filter_map(|(_, health)| health.standing.as_of).max();
        let as_of = newest.map(|time| {
            let which = if report.is_past { "period's last" } else { "newest" };
            Block::Note(format!("As of the {which} reading, on {}.", report.site.zone.day(time.timestamp_millis())))
        });
        let nothing = format!("No alert fires on equipment, and no cleaning falls due within {SOON} days.");
        let currency = report.unit.economics.currency.as_deref().map(|name| format!(", {name}")).unwrap_or_default();
        let (lost, cost) = (format!("Lost so far{currency}"), format!("A cleaning{currency}"));
        let due = rows.iter().any(|row| row[2] != ReportCell::Empty).then(|| Block::Note(DUE.to_owned()));
        let actions = table(&["Asset", "State", "Due", &lost, &cost, "Why"], rows, None, &nothing);
        [actions].into_iter().chain(due).chain(as_of).collect()
    }

    pub(super) fn outage(&self) -> Vec<Block> {
        let (report, Some(outage)) = (self.report, self.report.outage) else { return Vec::new() };
        let mut savings: Vec<_> = report
            .health_for_outage
            .iter()
            .filter_map(|(index, health)| Some((*index, health, health.outage.as_ref()?)))
            .collect();
        savings.sort_by(|a, b| {
            b.2.net.or(b.2.saving).unwrap_or(f64::MIN).total_cmp(&a.2.net.or(a.2.saving).unwrap_or(f64::MIN))
        });
        let rows = savings.into_iter().map(|(index, health, outage)| {
            let amounts =
                [outage.saving, health.best_cleaning.cost, outage.net].map(|amount| number(amount.map(round_money), 0));
            [text(&report.unit.assets[index].name), number(Some(100.0 * outage.cleanliness), 0)]
                .into_iter()
                .chain(amounts)
                .collect()
        });
        vec![
            Block::Sentence(format!("What a cleaning on {} would save until {}.", outage.date, outage.following)),
            table(
                &["Asset", "% clean by then", "Saving", "Cost", "Net"],
                rows.collect(),
                None,
                "No asset has a trend yet.",
            ),
        ]
    }

    /// An alert's message has its latest figures, so for a past period only its history speaks.
    fn said_then(&self, alert: &AlertFields) -> String {
        let report = self.report;
        if !report.is_past {
            return self.said(alert);
        }
        let history: Vec<SeverityChange> = serde_json::from_value(alert.detail["history"].clone()).unwrap_or_default();
        let then = history.iter().rfind(|change| change.time.timestamp_millis() < report.span.to);
        let severity = then.map_or(alert.severity.as_str(), |change| change.severity.name());
        let subject = if alert.kind == AlertKind::Limit.name() { alert.subject.as_str() } else { "" };
        let what = format!("{subject} {}", alert.kind).replace('_', " ");
        format!("{} alert ({severity}), since {}.", what.trim_start(), report.site.zone.day(alert.fired_at))
    }
}
