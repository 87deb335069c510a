//! Brings stored results in line with changed limits and names. That takes no physics, and few points or none.

use std::time::Instant;

use kalor_health::{DayEvidence, Points};
use kalor_plant::{Millis, Unit};
use kalor_store::{BEGINNING, BlockRow, DayPart, END, StoreError, UnitTx};
use rayon::prelude::*;
use tokio::task::block_in_place;

use super::assess::Assessments;
use crate::results::block::PointBlock;
use crate::results::calendar::{DAY, blocks_in, day_of};
use crate::results::{AssetResults, StoredBaselines, limits_fingerprint, pack, unpack};

/// How many slots of one asset are read at a time, if a day has no more.
const SLOTS: Millis = 50_000;
/// How much of one asset's days is read at a time.
const STEP: Millis = 120 * DAY;

/// Records what the unit's present limits and names put out of date.
pub(super) fn note_changes(unit: &Unit, stored: &mut StoredBaselines, assessments: &mut Assessments) {
    for (index, (asset, limits)) in unit.assets.iter().zip(&mut stored.limits).enumerate() {
        if *limits != Some(limits_fingerprint(asset)) {
            *limits = None;
            stored.to_assess.insert(index);
        }
    }
    if std::mem::replace(&mut stored.presentation, unit.fingerprint.presentation) != unit.fingerprint.presentation {
        stored.to_assess.extend(0..unit.assets.len());
        // Of all that is known of the instruments, only their alerts hold names.
        let folded = stored.instruments.iter().map(|(_, instruments)| &instruments.findings);
        if folded.chain([&stored.baselines.findings]).any(|findings| findings.alerts().next().is_some()) {
            assessments.all_changed();
        }
    }
}

/// Makes the days from `from` on follow the present limits. Gives the time to go on from, if the deadline came first.
pub(super) async fn follow_limits(
    tx: &mut UnitTx,
    asset_results: &[AssetResults<'_>],
    limits: &mut [Option<i64>],
    mut from: Millis,
    deadline: Instant,
) -> Result<Option<Millis>, StoreError> {
    let behind: Vec<_> = asset_results.iter().zip(&*limits).filter(|(_, of)| of.is_none()).map(|of| of.0).collect();
    let ids: Vec<&str> = behind.iter().map(|results| results.key.asset).collect();
    while !behind.is_empty() {
        if Instant::now() > deadline {
            return Ok(Some(from));
        }
        let Some(first) = tx.first_result(&ids, from).await?.filter(|&first| first < END) else { break };
        from = (first.max(BEGINNING) + STEP).min(END);
        for results in &behind {
            follow_in(tx, results, first, from).await?;
        }
    }
    for (results, limits) in asset_results.iter().zip(limits) {
        *limits = Some(limits_fingerprint(results.asset));
    }
    Ok(None)
}

/// Does one asset's days that start in `[from, to)`.
async fn follow_in(tx: &mut UnitTx, results: &AssetResults<'_>, from: Millis, to: Millis) -> Result<(), StoreError> {
    let rows = tx.days(results.key, from, to, DayPart::Evidence).await?;
    let (mut done, mut open): (Vec<_>, Vec<_>) = block_in_place(|| {
        let days = rows.par_iter().filter_map(|row| Some((row, unpack::<DayEvidence>(&row.evidence)?)));
        days.partition_map(|(row, mut evidence)| match evidence.adopt_limits(results.asset) {
            true => rayon::iter::Either::Left((row, evidence)),
            false => rayon::iter::Either::Right((row, evidence)),
        })
    });
    let at_once = usize::try_from(SLOTS * results.unit.resolution / DAY).unwrap_or(1).max(1);
    for days in open.chunks_mut(at_once) {
        let blocks = days.iter().flat_map(|(row, _)| blocks_in(results.zone, day_of(results.zone, row.day)));
        let blocks = tx.blocks_at(results.key, &blocks.map(|block| block.from).collect::<Vec<_>>()).await?;
        block_in_place(|| {
            days.par_iter_mut().for_each(|(row, evidence)| {
                if let Some(points) = points_of_day(results, &blocks, row.day) {
                    evidence.judge_limits(results.asset, &results.columns, &points);
                }
            });
        });
    }
    done.append(&mut open);
    let changed = done.iter().filter_map(|(row, evidence)| {
        Some(pack(evidence)).filter(|bytes| *bytes != row.evidence).map(|bytes| (row.day, bytes))
    });
    let changed = changed.collect();
    tx.replace_evidence(results.key, changed).await
}

fn points_of_day(results: &AssetResults, blocks: &[BlockRow], day: Millis) -> Option<Points> {
    let day = day_of(results.zone, day);
    let own = blocks.iter().filter(|row| day.contains(row.block));
    own.filter_map(|row| Some(PointBlock::decode(&row.data, results.columns.len())?.points)).reduce(|mut all, later| {
        all.append(&later);
        all
    })
}
