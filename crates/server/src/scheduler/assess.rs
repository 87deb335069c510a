//! Folds each asset's days into its standing, its alerts and its detected cleanings.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kalor_health::{Evidence, Learnt, Subject, Watch};
use kalor_plant::Millis;
use kalor_store::{Assessment, BEGINNING, END, Finding, StoreError, UnitTx};
use tokio::task::block_in_place;

use super::alerts;
use crate::results::facts::Facts;
use crate::results::{Ledger, pack, unpack};

/// A unit's assessments by asset, as stored and as they now stand.
pub(super) struct Assessments {
    stored: Vec<Assessment>,
    current: Vec<Assessment>,
}

impl Assessments {
    pub(super) async fn load(tx: &mut UnitTx, ledgers: &[Ledger<'_>]) -> Result<Assessments, StoreError> {
        let rows = tx.assessments().await?;
        let of = |ledger: &Ledger| {
            let row = rows.iter().find(|row| row.asset == ledger.asset.id).cloned();
            row.unwrap_or_else(|| Assessment { asset: ledger.asset.id.clone(), ..Assessment::default() })
        };
        let stored: Vec<Assessment> = ledgers.iter().map(of).collect();
        Ok(Assessments { current: stored.clone(), stored })
    }

    pub(super) fn changed(&mut self, asset: usize, day: Option<Millis>) {
        if let Some(row) = self.current.get_mut(asset) {
            row.changed = row.changed.into_iter().chain(day).min();
        }
    }

    pub(super) fn all_changed(&mut self) {
        self.current.iter_mut().for_each(|row| row.changed = Some(BEGINNING));
    }

    /// Assesses each asset whose days have changed, and makes the stored alerts agree.
    pub(super) async fn bring_up_to_date(
        &mut self,
        tx: &mut UnitTx,
        facts: &Facts<'_>,
        learnt: &Learnt,
        ledgers: &[Ledger<'_>],
    ) -> Result<(), StoreError> {
        let mut found = Vec::new();
        for (row, ledger) in self.current.iter_mut().zip(ledgers) {
            let Some(changed) = row.changed.take() else { continue };
            let (watch, days) = resume(tx, ledger, row, changed).await?;
            // A fault in one asset's rules must not cost the others their alerts.
            let fold = AssertUnwindSafe(|| fold(facts.subject(), learnt, ledger, watch, &days, row));
            match block_in_place(|| catch_unwind(fold)) {
                Ok(findings) => {
                    found.push((ledger.shelf.asset, findings));
                    row.failure =
                        facts.misfits.iter().find(|(asset, _)| *asset == ledger.index).map(|(_, why)| why.clone());
                }
                Err(_) => {
                    (row.watch, row.standing) = (None, None);
                    row.failure = Some("its alerts could not be computed; the daemon's log has the cause".to_owned());
                }
            }
        }
        alerts::reconcile(tx, facts.subject().unit, &found).await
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
    ledger: &Ledger<'_>,
    row: &mut Assessment,
    changed: Millis,
) -> Result<(Watch, Vec<(Millis, Evidence)>), StoreError> {
    if let Some(folded) = row.folded.filter(|&folded| folded < changed)
        && let Some(watch) = row.watch.as_deref().and_then(unpack)
    {
        let days = ledger.evidence(tx, folded + 1, END).await?;
        // With no later day, the last folded one has become the newest and is open again.
        if !days.is_empty() {
            return Ok((watch, days));
        }
    }
    row.folded = None;
    Ok((Watch::default(), ledger.evidence(tx, BEGINNING, END).await?))
}

/// The newest day may still grow, so the state is stored as it was before that day.
fn fold(
    subject: Subject,
    learnt: &Learnt,
    ledger: &Ledger,
    mut watch: Watch,
    days: &[(Millis, Evidence)],
    row: &mut Assessment,
) -> Vec<Finding> {
    let (complete, newest) = days.split_at(days.len().saturating_sub(1));
    for (day, evidence) in complete {
        watch.step(subject, learnt, ledger.index, evidence, true);
        row.folded = Some(*day);
    }
    row.watch = Some(pack(&watch));
    for (_, evidence) in newest {
        watch.step(subject, learnt, ledger.index, evidence, false);
    }
    row.standing = serde_json::to_value(watch.standing(subject, learnt, ledger.index)).ok();
    row.cleanings = watch.cleanings();
    watch.alerts().iter().map(|alert| alerts::finding(ledger.shelf.asset, alert)).collect()
}
