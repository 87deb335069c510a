//! Works off the start of a dirty range: loads a window of whole blocks, has it computed, and saves what changed.

use kalor_store::{Checkpoint, DayPart, END, Layers, StoreError, UnitTx};
use tokio::task::block_in_place;

use super::assess::Assessments;
use super::compute::{Job, Stored, Window};
use crate::results::calendar::{Span, block_of, blocks_in, day_of};
use crate::results::facts::layers_for;
use crate::results::{pack, unpack};

/// The stored readings that one window takes: about a week of thirty tags at one row a minute.
pub(super) const STRETCH_BYTES: usize = 2_500_000;

/// Gives what is left to do because of `range`.
pub(super) async fn advance(
    tx: &mut UnitTx,
    job: &Job<'_>,
    range: Span,
    assessments: &mut Assessments,
) -> Result<Option<Span>, StoreError> {
    let zone = job.subject.zone;
    let whole = Span { from: block_of(zone, range.from).from, to: block_of(zone, range.to - 1).to };
    let end = tx.stretch(whole.from, whole.to, STRETCH_BYTES).await?.map_or(whole.to, |(_, end)| end);
    let span = Span { from: whole.from, to: block_of(zone, end - 1).to.min(whole.to) };
    let days = Span { from: day_of(zone, span.from).from, to: day_of(zone, span.to - 1).to };

    let carry = |checkpoint: Option<Checkpoint>| {
        checkpoint
            .filter(|stored| stored.fingerprint == job.fingerprint)
            .and_then(|stored| unpack(&stored.carry))
            .unwrap_or_default()
    };
    let carry_in = carry(tx.checkpoint_before(span.from).await?);
    let old_carry_out = pack(&carry(tx.checkpoint_before(span.to).await?));
    let layers = layers_for(tx, job.subject.unit, span).await?;
    let blocks = blocks_with_readings(job, &layers, span);
    // A day is summarised whole, so the blocks that share a day with the window's ends are needed too.
    let beside = [Span { from: days.from, to: span.from }, Span { from: span.to, to: days.to }];
    let wanted: Vec<_> = beside
        .into_iter()
        .flat_map(|side| blocks_in(zone, side))
        .chain(blocks.clone())
        .map(|block| block.from)
        .collect();
    let mut stored = Vec::new();
    for ledger in job.ledgers {
        let blocks = tx.blocks_at(ledger.shelf, &wanted).await?;
        stored.push(Stored { blocks, days: tx.days(ledger.shelf, days.from, days.to, DayPart::Both).await? });
    }

    let computed = block_in_place(|| {
        Ok::<_, StoreError>(job.compute(Window { span, blocks, readings: layers.readings()?, carry: carry_in, stored }))
    })?;

    for (ledger, update) in job.ledgers.iter().zip(computed.assets) {
        tx.replace_blocks(ledger.shelf, (span.from, span.to), &update.blocks, update.changed_blocks, job.stamp).await?;
        tx.replace_days(ledger.shelf, (days.from, days.to), &update.days, update.changed_days).await?;
        assessments.changed(ledger.index, update.first_changed_day);
    }
    tx.replace_checkpoints((span.from, span.to), computed.checkpoints).await?;

    if span.to < range.to {
        return Ok(Some(Span { from: span.to, to: range.to }));
    }
    if pack(&computed.carry) == old_carry_out {
        return Ok(None);
    }
    // Later points were screened from another past. Go on, in longer steps, until the difference has died out.
    let next = tx.next_block(span.to).await?;
    Ok(next.map(|from| Span { from, to: from.saturating_add(2 * span.length()).min(END) }))
}

fn blocks_with_readings(job: &Job, layers: &Layers, span: Span) -> Vec<Span> {
    let instants = layers.hours().flat_map(|(first, last)| [job.subject.unit.slot_start(first), last]);
    let mut blocks: Vec<Span> = Vec::new();
    for time in instants.filter(|&time| span.contains(time)) {
        if blocks.last().is_none_or(|block| time >= block.to) {
            blocks.push(block_of(job.subject.zone, time));
        }
    }
    blocks
}
