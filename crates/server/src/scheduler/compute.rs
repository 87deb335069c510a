//! Computes one window on all cores, and compares it with what is stored. No I/O.

use std::collections::BTreeMap;

use kalor_health::{Evaluator, Points, ScreeningState, Suspect, UnitContext, summarise};
use kalor_plant::Millis;
use kalor_store::{BlockChange, BlockRow, Checkpoint, DayRow, HeldReadings, Layers, StoreError};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::results::block::PointBlock;
use crate::results::calendar::{Span, block_of, day_of};
use crate::results::{AssetResults, hash, pack};

/// What stays the same for a whole turn.
pub(super) struct TurnContext<'a> {
    pub(super) unit_context: UnitContext<'a>,
    pub(super) evaluator: &'a Evaluator<'a>,
    pub(super) asset_results: &'a [AssetResults<'a>],
    pub(super) fingerprint: i64,
    /// The update stamp for whatever changes.
    pub(super) stamp: Millis,
}

/// All that later points need of earlier ones. It is what a checkpoint stores.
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
    /// The blocks within the span that may have points, each of which gets a checkpoint. One may be cut in two.
    pub(super) blocks: Vec<Span>,
    pub(super) layers: Layers,
    /// By asset.
    pub(super) stored: Vec<StoredResults>,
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
        let Window { span, days, blocks, layers, stored } = window;
        let mut readings = layers.readings()?;
        past.held.lead(&mut readings, span.from);
        // A live window is done sooner on this thread than in the pool's queue, behind another unit's history.
        let per_task = if blocks.len() > 2 { 1 } else { usize::MAX };
        let measure = |block: &Span| self.evaluator.measure(&readings, block.from, block.to);
        let measured: Vec<_> = blocks.par_iter().with_min_len(per_task).map(measure).collect();
        let mut fresh = self.points_before(span.from, &stored, past);
        let mut checkpoints = Vec::new();
        for (part, measured) in blocks.iter().zip(measured) {
            let (follows, block) = (self.identify(past), block_of(self.unit_context.zone, part.from));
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
                screening: pack(past),
            });
        }
        let whole = Span { from: block_of(self.unit_context.zone, span.from).from, ..span };
        let inputs = self.asset_results.par_iter().zip(fresh).zip(stored).with_min_len(per_task);
        let assets = inputs.map(|((results, fresh), stored)| self.update(results, whole, fresh, &stored)).collect();
        Ok(ComputedWindow { span, days, assets, checkpoints })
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
        stored: &StoredResults,
    ) -> Update {
        let open = |row: &BlockRow| PointBlock::decode(&row.data, results.columns.len());
        let beside = stored.blocks.iter().filter(|row| !span.contains(row.block));
        let mut all: BTreeMap<Millis, Points> = beside.filter_map(|row| Some((row.block, open(row)?.points))).collect();
        let (mut blocks, mut changed_blocks) = (Vec::new(), Vec::new());
        for (start, points) in fresh {
            let old = find(&stored.blocks, start, |row| row.block).and_then(open);
            let block = PointBlock::stamped(points, old.as_ref(), self.stamp);
            let change = block.encode_after(old.as_ref());
            changed_blocks.extend(change.map(|(kept, data)| BlockChange { block: start, kept, data }));
            blocks.push(start);
            all.insert(start, block.points);
        }

        let summaries = self.summarise_days(results, all);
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

fn find<T>(rows: &[T], time: Millis, key: impl Fn(&T) -> Millis) -> Option<&T> {
    rows.get(rows.binary_search_by_key(&time, key).ok()?)
}
