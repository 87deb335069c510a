//! Computes one window on all cores, and compares it with what is stored. No I/O.

use std::collections::{BTreeMap, BTreeSet};

use kalor_health::{DayEvidence, Evaluator, Measured, Points, ScreeningState, Suspect, UnitContext, summarise};
use kalor_plant::{Millis, Readings};
use kalor_store::{BlockChange, BlockRow, Checkpoint, DayRow, HeldReadings, Layers, StoreError};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::origin::{Origin, Sources};
use crate::results::block::PointBlock;
use crate::results::calendar::{Span, block_of, day_of};
use crate::results::{AssetResults, hash, pack, unpack};

/// What stays the same for a whole turn.
pub(super) struct TurnContext<'a> {
    pub(super) unit_context: UnitContext<'a>,
    pub(super) evaluator: &'a Evaluator<'a>,
    pub(super) sources: Sources<'a>,
    pub(super) asset_results: &'a [AssetResults<'a>],
    pub(super) fingerprint: i64,
    /// The update stamp for whatever changes.
    pub(super) stamp: Millis,
}

/// All that later points need of earlier ones. A checkpoint stores it, after each asset's [`Origin`].
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Past {
    pub(super) screening: ScreeningState,
    pub(super) held: HeldReadings,
    /// In the middle of a block: each asset's suspects so far. The stored block has them only as they ended.
    pub(super) suspects: Vec<Vec<Suspect>>,
}

pub(super) struct Window {
    /// It may start in the middle of a block, at a checkpoint.
    pub(super) span: Span,
    /// The whole days that it touches.
    pub(super) days: Span,
    /// The blocks within the span that may have points, each of which gets a checkpoint. Some may be cut into parts.
    pub(super) blocks: Vec<Span>,
    pub(super) layers: Layers,
    /// By asset.
    pub(super) stored: Vec<StoredResults>,
    /// Those stored within the span. Without them, every point is measured.
    pub(super) checkpoints: Vec<Checkpoint>,
}

/// One block, or one part of it, before screening.
struct MeasuredPart {
    measured: Measured,
    origins: Vec<Origin>,
    /// By asset, whether its points are the stored ones.
    kept: Vec<bool>,
}

/// One asset's results so far on the days that the window touches, oldest first.
#[derive(Default)]
pub(super) struct StoredResults {
    pub(super) blocks: Vec<BlockRow>,
    pub(super) days: Vec<DayRow>,
}

#[derive(Default)]
pub(super) struct ComputedWindow {
    pub(super) span: Span,
    pub(super) days: Span,
    pub(super) assets: Vec<Update>,
    pub(super) checkpoints: Vec<Checkpoint>,
}

/// The blocks and days that one asset now has, and those among them that must be written.
pub(super) struct Update {
    pub(super) blocks: Vec<Millis>,
    pub(super) changed_blocks: Vec<BlockChange>,
    pub(super) days: Vec<Millis>,
    pub(super) changed_days: Vec<DayRow>,
    /// The first day whose evidence changed or went.
    pub(super) first_changed_day: Option<Millis>,
}

impl TurnContext<'_> {
    /// Identifies the past from which a block is screened.
    pub(super) fn identify(&self, past: &Past) -> i64 {
        hash(&(self.fingerprint, past))
    }

    pub(super) fn compute(&self, window: Window, past: &mut Past) -> Result<ComputedWindow, StoreError> {
        let Window { span, days, blocks, layers, stored, checkpoints: earlier } = window;
        let mut readings = layers.readings()?;
        past.held.lead(&mut readings, span.from);
        // A live window is done sooner on this thread than in the pool's queue, behind another unit's history.
        let per_task = if blocks.len() > 2 { 1 } else { usize::MAX };
        let measure = |block: &Span| self.measure(&readings, *block, &stored, &earlier);
        let measured: Vec<_> = blocks.par_iter().with_min_len(per_task).map(measure).collect();
        let mut fresh = self.points_before(span.from, &stored, past);
        let mut checkpoints = Vec::new();
        // By asset, the blocks that were measured anew in some part, or have lost one.
        let lost = earlier.iter().filter(|stored| find(&blocks, stored.block, |part| part.from).is_none());
        let lost: BTreeSet<Millis> = lost.map(|stored| block_of(self.unit_context.zone, stored.block).from).collect();
        let mut renewed = vec![lost; self.asset_results.len()];
        for (part, MeasuredPart { measured, origins, kept }) in blocks.iter().zip(measured) {
            let (follows, block) = (self.identify(past), block_of(self.unit_context.zone, part.from));
            renewed
                .iter_mut()
                .zip(kept)
                .filter(|(_, kept)| !kept)
                .for_each(|(blocks, _)| _ = blocks.insert(block.from));
            let screened = self.evaluator.screen(measured, &mut past.screening);
            for (asset, points) in fresh.iter_mut().zip(screened).filter(|(_, points)| !points.is_empty()) {
                match asset.last_mut() {
                    Some((start, earlier)) if *start == block.from => earlier.append(&points),
                    _ => asset.push((block.from, points)),
                }
            }
            let suspects = |asset: &Vec<(Millis, Points)>| {
                let open = asset.last().filter(|(start, _)| *start == block.from);
                open.map(|(_, points)| points.suspects.clone()).unwrap_or_default()
            };
            past.suspects = if part.to < block.to { fresh.iter().map(suspects).collect() } else { Vec::new() };
            past.held = HeldReadings::at(self.unit_context.unit, &readings, part.to);
            checkpoints.push(Checkpoint {
                block: part.from,
                fingerprint: self.fingerprint,
                follows,
                screening: pack(&(origins, &past)),
            });
        }
        let whole = Span { from: block_of(self.unit_context.zone, span.from).from, ..span };
        let inputs = self.asset_results.par_iter().zip(fresh).zip(renewed).zip(stored).with_min_len(per_task);
        let assets =
            inputs.map(|(((results, fresh), renewed), stored)| self.update(results, whole, fresh, renewed, &stored));
        Ok(ComputedWindow { span, days, assets: assets.collect(), checkpoints })
    }

    /// Runs the physics of the assets whose stored points have another origin.
    fn measure(
        &self,
        readings: &Readings,
        part: Span,
        stored: &[StoredResults],
        earlier: &[Checkpoint],
    ) -> MeasuredPart {
        let checkpoint = find(earlier, part.from, |stored| stored.block);
        let earlier: Vec<Origin> = checkpoint.and_then(|stored| unpack(&stored.screening)).unwrap_or_default();
        let start = block_of(self.unit_context.zone, part.from).from;
        let (mut keys, mut kept) = (Vec::new(), Vec::new());
        let measured = self.evaluator.measure(readings, part.from, part.to, |frame| {
            keys = self.sources.keys(part, frame);
            let restore = |(results, stored): (&AssetResults, &StoredResults)| {
                let origin = earlier.get(results.index).filter(|of| Some(&of.key) == keys.get(results.index))?;
                let row = find(&stored.blocks, start, |row| row.block)?;
                let block = PointBlock::decode(&row.data, results.columns.len())?;
                origin.restore(&block.points, part).filter(|points| points.times == frame.times())
            };
            let known: Vec<_> = self.asset_results.iter().zip(stored).map(restore).collect();
            kept = known.iter().map(Option::is_some).collect();
            known
        });
        let origins = keys.iter().enumerate().map(|(asset, &key)| Origin::new(key, measured.flags(asset))).collect();
        MeasuredPart { measured, origins, kept }
    }

    /// For each asset, the stored start of a block that goes on at `time`.
    fn points_before(&self, time: Millis, stored: &[StoredResults], past: &Past) -> Vec<Vec<(Millis, Points)>> {
        let start = block_of(self.unit_context.zone, time).from;
        let before = |(results, stored): (&AssetResults, &StoredResults)| {
            let row = find(&stored.blocks, start, |row| row.block).filter(|_| start < time)?;
            let all = PointBlock::decode(&row.data, results.columns.len())?.points;
            let suspects = past.suspects.get(results.index).cloned().unwrap_or_default();
            let points = Points { suspects, ..all.slice(0..all.times.partition_point(|&at| at < time)) };
            (!points.is_empty()).then_some((start, points))
        };
        self.asset_results.iter().zip(stored).map(|asset| Vec::from_iter(before(asset))).collect()
    }

    fn update(
        &self,
        results: &AssetResults,
        span: Span,
        fresh: Vec<(Millis, Points)>,
        mut renewed: BTreeSet<Millis>,
        stored: &StoredResults,
    ) -> Update {
        let open = |row: &BlockRow| PointBlock::decode(&row.data, results.columns.len());
        let beside = stored.blocks.iter().filter(|row| !span.contains(row.block));
        let mut all: BTreeMap<Millis, Points> = beside.filter_map(|row| Some((row.block, open(row)?.points))).collect();
        renewed.extend(all.keys());
        let (mut blocks, mut changed_blocks) = (Vec::new(), Vec::new());
        for (start, points) in fresh {
            let old = find(&stored.blocks, start, |row| row.block).and_then(open);
            blocks.push(start);
            if !renewed.contains(&start) && old.as_ref().is_some_and(|old| is_screened_alike(&old.points, &points)) {
                all.insert(start, points);
                continue;
            }
            renewed.insert(start);
            let block = PointBlock::stamped(points, old.as_ref(), self.stamp);
            let change = block.encode_after(old.as_ref());
            changed_blocks.extend(change.map(|(kept, data)| BlockChange { block: start, kept, data }));
            all.insert(start, block.points);
        }

        // A day whose blocks are all as they were is not summed up again.
        let mut summaries = Vec::new();
        for old in &stored.days {
            let day = day_of(results.zone, old.day);
            let own: Vec<Millis> = all.range(day.from..day.to).map(|(start, _)| *start).collect();
            if (day.from == old.day && !own.is_empty() && renewed.range(day.from..day.to).next().is_none())
                && let Some(mut evidence) = unpack::<DayEvidence>(&old.evidence)
                && evidence.adopt_limits(results.asset)
            {
                own.iter().for_each(|start| _ = all.remove(start));
                summaries.push(DayRow { stamp: self.stamp, evidence: pack(&evidence), ..old.clone() });
            }
        }
        summaries.extend(self.summarise_days(results, all));
        summaries.sort_by_key(|row| row.day);
        let evidence_stays = |rows: &[DayRow], row: &DayRow| {
            find(rows, row.day, |row| row.day).is_some_and(|other| other.evidence == row.evidence)
        };
        let gone = stored.days.iter().find(|old| !evidence_stays(&summaries, old));
        let come = summaries.iter().find(|new| !evidence_stays(&stored.days, new));
        let first_changed_day = gone.into_iter().chain(come).map(|row| row.day).min();
        let days = summaries.iter().map(|row| row.day).collect();
        let differs = |new: &DayRow| {
            find(&stored.days, new.day, |row| row.day)
                .is_none_or(|old| old.evidence != new.evidence || old.rollup != new.rollup)
        };
        Update {
            blocks,
            changed_blocks,
            days,
            changed_days: summaries.into_iter().filter(differs).collect(),
            first_changed_day,
        }
    }

    fn summarise_days(&self, results: &AssetResults, blocks: BTreeMap<Millis, Points>) -> Vec<DayRow> {
        let mut days: Vec<(Span, Points)> = Vec::new();
        for (start, points) in blocks {
            match days.last_mut() {
                Some((day, whole)) if day.contains(start) => whole.append(&points),
                _ => days.push((day_of(results.zone, start), points)),
            }
        }
        let summary = |(day, points): (Span, Points)| {
            let (evidence, rollup) = summarise(self.unit_context, results.index, results.zone.day(day.from), &points);
            DayRow { day: day.from, stamp: self.stamp, evidence: pack(&evidence), rollup: pack(&rollup) }
        };
        days.into_par_iter().map(summary).collect()
    }
}

/// Whether points that were measured alike are alike still.
fn is_screened_alike(old: &Points, new: &Points) -> bool {
    (&old.times, &old.flags, &old.spacing) == (&new.times, &new.flags, &new.spacing)
        && pack(&(&old.suspects, &old.samples)) == pack(&(&new.suspects, &new.samples))
}

fn find<T>(rows: &[T], time: Millis, key: impl Fn(&T) -> Millis) -> Option<&T> {
    rows.get(rows.binary_search_by_key(&time, key).ok()?)
}
