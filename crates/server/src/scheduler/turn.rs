//! One unit's turn: learn again if need be, work off some dirty time, and assess once none is left.

use std::sync::Arc;
use std::time::{Duration, Instant};

use kalor_health::{Baselines, Evaluator};
use kalor_plant::{Plant, Unit};
use kalor_store::{BEGINNING, Dirty, DirtyCause, END, Store, StoreError};

use super::assess::Assessments;
use super::compute::TurnContext;
use super::origin::Sources;
use super::ranges::Ranges;
use super::{instruments, learn, settings, window};
use crate::results::calendar::Span;
use crate::results::facts::Facts;
use crate::results::{AssetResults, StoredBaselines, fingerprint, pack, physics_fingerprint};

/// After this long a turn starts no more work, so that new readings and other units get theirs.
const BUDGET: Duration = Duration::from_millis(600);

pub(super) enum Turn {
    Done,
    /// Another daemon is computing the unit.
    Busy,
    /// The unit's results follow a plant file that another daemon loaded later.
    OtherPlantFile,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum TurnError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{0}")]
    Crashed(String),
}

/// A turn started for `live` work does nothing else.
pub(super) async fn take(store: Store, plant: Arc<Plant>, unit: String, live: bool) -> Result<Turn, TurnError> {
    let Some(unit) = plant.unit(&unit) else { return Ok(Turn::Done) };
    let mut tx = store.begin(&unit.id).await?;
    let Some(progress) = tx.claim().await? else { return Ok(Turn::Busy) };
    if progress.fingerprint != fingerprint(unit) {
        return Ok(Turn::OtherPlantFile);
    }
    // The queue is read before the facts, so whatever arrives from here on leaves work for another turn.
    let dirty = tx.take_dirty().await?;
    let facts = Facts::load(&mut tx, plant.site.zone, unit).await?;
    let asset_results = AssetResults::all(plant.site.zone, unit);
    let mut assessments = Assessments::load(&mut tx, &asset_results).await?;
    let mut ranges = Ranges::default();
    ranges.add(dirty.iter().filter_map(|dirty| reach(unit, dirty)));
    let is_due_to = |cause| dirty.iter().any(|dirty| dirty.cause == cause);
    if is_due_to(DirtyCause::Context) {
        assessments.all_changed();
    }
    let mut stored = match StoredBaselines::of(&progress, unit) {
        Some(known) if !dirty.iter().any(|dirty| changes_baselines(&known.baselines, unit, dirty)) => known,
        known => {
            let mut baselines = learn::learn(&mut tx, facts.unit_context()).await?;
            let old = known.as_ref().map(|known| &known.baselines);
            // The stored points were corrected by these, until the instruments are judged again.
            baselines.findings = old.map(|old| old.findings.clone()).unwrap_or_default();
            let from = old.map_or(Some(BEGINNING), |old| baselines.differs_from(old));
            ranges.add(from.map(|from| Span { from: from.clamp(BEGINNING, END), to: END }));
            if old.map(pack) != Some(pack(&baselines)) {
                assessments.all_changed();
            }
            let mut stored = known.unwrap_or_else(|| StoredBaselines::new(unit));
            stored.baselines = baselines;
            stored
        }
    };
    settings::note_changes(unit, &mut stored, &mut assessments);
    if is_due_to(DirtyCause::Settings) {
        stored.to_assess.extend(0..unit.assets.len());
    }
    // The time from which days may follow other limits.
    let old_days = dirty.iter().filter(|dirty| dirty.cause == DirtyCause::Days).map(|dirty| dirty.from_time).min();
    let mut old_days = stored.limits.contains(&None).then(|| old_days.unwrap_or(BEGINNING));

    let stamp = chrono::Utc::now().timestamp_millis().max(progress.stamp + 1);
    let evaluator = Evaluator::new(facts.unit_context(), &stored.baselines);
    let turn = TurnContext {
        unit_context: facts.unit_context(),
        evaluator: &evaluator,
        sources: Sources::new(facts.unit_context(), &stored.baselines),
        asset_results: &asset_results,
        fingerprint: physics_fingerprint(unit),
        stamp,
    };
    let deadline = Instant::now() + BUDGET;
    while let Some(range) = ranges.pop() {
        ranges.add(window::advance(&mut tx, &turn, range, deadline, &mut assessments).await?);
        if Instant::now() > deadline || (live && !ranges.has_live()) {
            break;
        }
    }

    if let Some(from) = old_days.filter(|_| !live) {
        old_days = settings::follow_limits(&mut tx, &asset_results, &mut stored.limits, from, deadline).await?;
    }

    if let Some(from) = old_days {
        tx.mark_dirty(from, END, DirtyCause::Days).await?;
    } else if let Some(first) = asset_results.first().filter(|_| ranges.remaining().is_empty()) {
        ranges.add(instruments::follow(&mut tx, facts.unit_context(), first, &mut stored, &mut assessments).await?);
    }
    for range in ranges.remaining().iter().rev() {
        tx.mark_dirty(range.from, range.to, DirtyCause::Remainder).await?;
    }
    // Half-recomputed days would raise alerts that the other half takes back.
    if ranges.remaining().is_empty() && old_days.is_none() {
        for asset in std::mem::take(&mut stored.to_assess) {
            assessments.changed(asset, Some(BEGINNING));
        }
        assessments.bring_up_to_date(&mut tx, &facts, &stored.baselines, &asset_results).await?;
    }
    assessments.save(&mut tx).await?;
    let new_baselines = Some(pack(&stored)).filter(|bytes| Some(bytes) != progress.baselines.as_ref());
    tx.save_progress(stamp, new_baselines.as_deref()).await?;
    tx.commit().await?;
    Ok(Turn::Done)
}

pub(super) async fn record_failure(store: &Store, unit: &str, error: &TurnError) -> Result<(), StoreError> {
    let mut tx = store.begin(unit).await?;
    if tx.claim().await?.is_some() {
        tx.save_failure(&error.to_string()).await?;
    }
    tx.commit().await
}

/// The points whose own slots a change touches. Later ones that hold its readings are found by their checkpoints.
fn reach(unit: &Unit, dirty: &Dirty) -> Option<Span> {
    let touches_points = !matches!(dirty.cause, DirtyCause::Settings | DirtyCause::Days);
    touches_points.then(|| Span { from: unit.slot_start(dirty.from_time).max(BEGINNING), to: dirty.to_time.min(END) })
}

fn changes_baselines(baselines: &Baselines, unit: &Unit, dirty: &Dirty) -> bool {
    match dirty.cause {
        DirtyCause::Readings => baselines.depends_on(unit.slot_start(dirty.from_time), dirty.to_time),
        DirtyCause::Context => true,
        DirtyCause::Remainder | DirtyCause::Settings | DirtyCause::Days => false,
    }
}
