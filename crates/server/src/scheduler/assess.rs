//! Folds each asset's days into its standing, its alerts and its detected cleanings.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kalor_health::{Baselines, DayEvidence, RuleState, UnitContext};
use kalor_plant::Millis;
use kalor_store::{AlertFields, Assessment, BEGINNING, DayPart, DayRow, END, StoreError, UnitTx};
use rayon::prelude::*;
use tokio::task::block_in_place;

use super::alerts;
use crate::results::facts::Facts;
use crate::results::{AssetResults, pack, unpack};

/// Assets are assessed together until their days hold this many bytes.
const BATCH_BYTES: usize = 12 << 20;
/// So few days of each asset are done sooner on this thread than in the pool's queue, behind another unit's history.
const FEW_DAYS: usize = 4;

/// A unit's assessments by asset, as stored and as they now stand.
pub(super) struct Assessments {
    stored: Vec<Assessment>,
    current: Vec<Assessment>,
}

impl Assessments {
    pub(super) async fn load(tx: &mut UnitTx, asset_results: &[AssetResults<'_>]) -> Result<Assessments, StoreError> {
        let rows = tx.assessments().await?;
        let of = |results: &AssetResults| {
            let row = rows.iter().find(|row| row.asset == results.asset.id).cloned();
            row.unwrap_or_else(|| Assessment { asset: results.asset.id.clone(), ..Assessment::default() })
        };
        let stored: Vec<Assessment> = asset_results.iter().map(of).collect();
        Ok(Assessments { current: stored.clone(), stored })
    }

    pub(super) fn changed(&mut self, asset: usize, day: Option<Millis>) {
        if let Some(row) = self.current.get_mut(asset) {
            row.changed = row.changed.into_iter().chain(day).min();
        }
    }

    pub(super) fn first_changed(&self, asset: usize) -> Option<Millis> {
        self.current.get(asset)?.changed
    }

    pub(super) fn all_changed(&mut self) {
        self.current.iter_mut().for_each(|row| row.changed = Some(BEGINNING));
    }

    /// Assesses each asset whose days have changed, and makes the stored alerts agree.
    pub(super) async fn bring_up_to_date(
        &mut self,
        tx: &mut UnitTx,
        facts: &Facts<'_>,
        baselines: &Baselines,
        asset_results: &[AssetResults<'_>],
    ) -> Result<(), StoreError> {
        let mut found = Vec::new();
        let mut due = self.current.iter_mut().zip(asset_results);
        loop {
            let (mut batch, mut bytes, mut most_days) = (Vec::new(), 0, 0);
            while bytes < BATCH_BYTES
                && let Some((row, results)) = due.next()
            {
                let Some(changed) = row.changed.take() else { continue };
                let (rule_state, days) = resume(tx, results, row, changed).await?;
                bytes += days.iter().map(|day| day.evidence.len()).sum::<usize>();
                most_days = most_days.max(days.len());
                batch.push((row, results, rule_state, days));
            }
            if batch.is_empty() {
                break;
            }
            let per_task = if most_days > FEW_DAYS { 1 } else { usize::MAX };
            let assessed = batch.into_par_iter().with_min_len(per_task).map(|(row, results, rule_state, days)| {
                // A fault in one asset's rules must not cost the others their alerts.
                let fold = AssertUnwindSafe(|| fold(facts.unit_context(), baselines, results, rule_state, &days, row));
                let Ok(findings) = catch_unwind(fold) else {
                    (row.rule_state, row.standing) = (None, None);
                    row.failure = Some("its alerts could not be computed; the daemon's log has the cause".to_owned());
                    return None;
                };
                row.failure =
                    facts.misfits.iter().find(|(asset, _)| *asset == results.index).map(|(_, why)| why.clone());
                Some((results.key.asset, findings))
            });
            found.extend(block_in_place(|| assessed.collect::<Vec<_>>()).into_iter().flatten());
        }
        alerts::reconcile(tx, facts.unit_context().unit, &found).await
    }

    pub(super) async fn save(&self, tx: &mut UnitTx) -> Result<(), StoreError> {
        for (row, _) in self.current.iter().zip(&self.stored).filter(|(current, stored)| current != stored) {
            tx.save_assessment(row).await?;
        }
        Ok(())
    }
}

/// The stored state and the days after it, if only those have changed; otherwise a new state and all days.
async fn resume(
    tx: &mut UnitTx,
    results: &AssetResults<'_>,
    row: &mut Assessment,
    changed: Millis,
) -> Result<(RuleState, Vec<DayRow>), StoreError> {
    if let Some(folded) = row.folded.filter(|&folded| folded < changed)
        && let Some(rule_state) = row.rule_state.as_deref().and_then(unpack)
    {
        let days = tx.days(results.key, folded + 1, END, DayPart::Evidence).await?;
        // With no later day, the last folded one has become the newest and is open again.
        if !days.is_empty() {
            return Ok((rule_state, days));
        }
    }
    row.folded = None;
    Ok((RuleState::default(), tx.days(results.key, BEGINNING, END, DayPart::Evidence).await?))
}

/// The newest day may still grow, so the state is stored as it was before that day.
fn fold(
    unit_context: UnitContext,
    baselines: &Baselines,
    results: &AssetResults,
    mut rule_state: RuleState,
    days: &[DayRow],
    row: &mut Assessment,
) -> Vec<AlertFields> {
    let mut newest = None;
    for day in days.iter().filter_map(|day| Some((day.day, unpack::<DayEvidence>(&day.evidence)?))) {
        if let Some((day, evidence)) = newest.replace(day) {
            rule_state.step(unit_context, baselines, results.index, &evidence, true);
            row.folded = Some(day);
        }
    }
    row.rule_state = Some(pack(&rule_state));
    if let Some((_, evidence)) = newest {
        rule_state.step(unit_context, baselines, results.index, &evidence, false);
    }
    row.standing = serde_json::to_value(rule_state.standing(unit_context, baselines, results.index)).ok();
    row.cleanings = rule_state.cleanings();
    let own = rule_state.alerts();
    own.iter()
        .chain(baselines.findings.alerts_of(results.index))
        .map(|alert| alerts::finding(results.key.asset, alert))
        .collect()
}
