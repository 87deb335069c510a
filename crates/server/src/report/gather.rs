//! All that a report rests on.

use kalor_health::{AssetDays, Health, LossTable, Outage, Reference, loss_table, rank};
use kalor_plant::{AlertKind, Site, Unit};
use kalor_store::{AlertFields, AlertState, END, StoreError, UnitTx};

use crate::results::calendar::Span;
use crate::results::unit::UnitResults;

pub(crate) struct UnitReport<'a> {
    pub(super) site: &'a Site,
    pub(super) unit: &'a Unit,
    pub(super) span: Span,
    pub(super) outage: Option<Outage>,
    pub(super) against_baseline: LossTable,
    pub(super) against_design: LossTable,
    /// By asset.
    pub(super) days: Vec<AssetDays>,
    /// Each asset's index and its health at the end of the period, the most urgent first.
    pub(super) health: Vec<(usize, Health)>,
    /// The same as of the newest reading, if there is an outage to plan.
    pub(super) health_for_outage: Vec<(usize, Health)>,
    /// Whether there are results after the period.
    pub(super) is_past: bool,
    /// The alerts that fired at the end of the period, and those on instruments that fired at any time in the period.
    pub(super) alerts: Vec<AlertFields>,
}

impl<'a> UnitReport<'a> {
    pub(crate) async fn gather(
        tx: &mut UnitTx,
        site: &'a Site,
        unit: &'a Unit,
        period: Span,
        outage: Option<Outage>,
    ) -> Result<UnitReport<'a>, StoreError> {
        let results = UnitResults::load(tx, site.zone, unit).await?;
        let span = results.whole_days(tx, period).await?;
        let (days, mut health) = (results.days(tx, span).await?, Vec::new());
        let (mut health_for_outage, mut is_past) = (Vec::new(), false);
        for asset in &results.assets {
            health.push((asset.index, results.health(tx, asset, span.to, None).await?));
            if outage.is_some() {
                health_for_outage.push((asset.index, results.health(tx, asset, END, outage).await?));
            }
            is_past |= asset.latest(tx, END).await?.0.is_some_and(|point| point.time >= span.to);
        }
        health.sort_by(|a, b| rank(&a.1, &b.1));
        let mut alerts: Vec<AlertFields> = tx.alerts().await?.into_iter().map(|row| row.finding).collect();
        alerts.retain(|alert| {
            let since = if alert.kind == AlertKind::Sensor.name() { span.from } else { span.to };
            match alert.state {
                AlertState::Firing => !is_past || alert.fired_at < span.to,
                AlertState::Resolved => alert.fired_at < span.to && alert.resolved_at.is_some_and(|end| end > since),
                AlertState::Retracted => false,
            }
        });
        let [against_baseline, against_design] =
            [Reference::Baseline, Reference::Design].map(|against| loss_table(unit, &days, None, against));
        Ok(UnitReport {
            site,
            unit,
            span,
            outage,
            against_baseline,
            against_design,
            days,
            health,
            health_for_outage,
            is_past,
            alerts,
        })
    }

    pub(crate) fn has_data(&self) -> bool {
        self.days.iter().any(|days| !days.evidence.is_empty())
    }

    /// A file's name, without its ending.
    pub(crate) fn stem(&self) -> String {
        format!("{}-report-{}", self.unit.id, self.site.zone.day(self.span.from))
    }
}
