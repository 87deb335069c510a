//! A whole unit's days, for what looks across its assets: the plan, the loss table and the report.

use kalor_health::{AssetDays, Baselines, CheckedUnit, DayEvidence, Health, InstrumentSurvey, Outage, health, survey};
use kalor_plant::{Unit, Zone};
use kalor_store::{BEGINNING, END, StoreError, UnitTx};

use super::calendar::{DAY, Span, day_of};
use super::facts::Facts;
use super::{AssetResults, baselines};

/// A period that states no start is this long.
const USUAL_DAYS: i64 = 30;

pub(crate) struct UnitResults<'a> {
    pub(crate) zone: Zone,
    pub(crate) unit: &'a Unit,
    pub(crate) assets: Vec<AssetResults<'a>>,
    facts: Facts<'a>,
    baselines: Baselines,
}

impl<'a> UnitResults<'a> {
    pub(crate) async fn load(tx: &mut UnitTx, zone: Zone, unit: &'a Unit) -> Result<UnitResults<'a>, StoreError> {
        let (facts, baselines) = (Facts::load(tx, zone, unit).await?, baselines(tx, unit).await?);
        Ok(UnitResults { zone, unit, assets: AssetResults::all(zone, unit), facts, baselines })
    }

    /// As the days that begin before `to` show it.
    pub(crate) async fn health(
        &self,
        tx: &mut UnitTx,
        asset: &AssetResults<'_>,
        to: i64,
        outage: Option<Outage>,
    ) -> Result<Health, StoreError> {
        let days = evidence(tx, asset, Span { from: BEGINNING, to }).await?;
        let assess = || health(self.facts.unit_context(), &self.baselines, asset.index, &days, outage);
        Ok(tokio::task::block_in_place(assess))
    }

    /// It gives the connection back before the long part of the work.
    pub(crate) async fn instruments(&self, mut tx: UnitTx, span: Span) -> Result<InstrumentSurvey, StoreError> {
        let days = match self.assets.first() {
            Some(first) => evidence(&mut tx, first, Span { from: BEGINNING, to: END }).await?,
            None => Vec::new(),
        };
        drop(tx);
        let checked = CheckedUnit::new(self.facts.unit_context(), &self.baselines);
        Ok(tokio::task::block_in_place(|| survey(&checked, &days, (span.from, span.to))))
    }

    /// The whole days of a period. With no end it ends with the newest point, and with no start it has 30 days.
    pub(crate) async fn whole_days(&self, tx: &mut UnitTx, Span { from, mut to }: Span) -> Result<Span, StoreError> {
        if to == END {
            let newest = match self.assets.first() {
                Some(asset) => asset.latest(tx, END).await?.0.map(|point| point.time),
                None => None,
            };
            to = newest.unwrap_or_else(|| chrono::Utc::now().timestamp_millis()).max(from) + 1;
        }
        let to = day_of(self.zone, to - 1).to;
        let from = if from == BEGINNING { to - USUAL_DAYS * DAY + DAY / 2 } else { from };
        Ok(Span { from: day_of(self.zone, from).from, to })
    }

    /// Each asset's days in a period, with those of the baseline that is in force at its end.
    pub(crate) async fn days(&self, tx: &mut UnitTx, span: Span) -> Result<Vec<AssetDays>, StoreError> {
        let mut all = Vec::new();
        for asset in &self.assets {
            let period = self.baselines.baseline(self.unit, asset.index, span.to - 1).filter(|of| of.complete);
            let baseline = match period.and_then(|of| Some((of.from.timestamp_millis(), of.to?.timestamp_millis()))) {
                Some((from, to)) => {
                    let mut days = asset.rollups(tx, day_of(self.zone, from).from, to).await?;
                    days.retain(|(day, _)| asset.asset.is_in_baseline((from, to), self.zone.day_start(*day).max(from)));
                    days
                }
                None => Vec::new(),
            };
            let rollups = asset.rollups(tx, span.from, span.to).await?;
            all.push(AssetDays { rollups, evidence: evidence(tx, asset, span).await?, baseline });
        }
        Ok(all)
    }
}

async fn evidence(tx: &mut UnitTx, asset: &AssetResults<'_>, span: Span) -> Result<Vec<DayEvidence>, StoreError> {
    Ok(asset.evidence(tx, span.from, span.to).await?.into_iter().map(|(_, evidence)| evidence).collect())
}
