//! Works off a dirty range window by window. One window is saved while the next is computed.

use std::time::Instant;

use kalor_health::Carry;
use kalor_store::{DayPart, END, Layers, StoreError, UnitTx};
use tokio::runtime::Handle;
use tokio::task::block_in_place;

use super::assess::Assessments;
use super::compute::{Computed, Job, Stored, Window};
use crate::results::calendar::{Span, block_of, blocks_in, day_of};
use crate::results::facts::layers_for;
use crate::results::unpack;

/// The stored readings that one window takes: about four days of thirty tags at one row a minute.
pub(super) const STRETCH_BYTES: usize = 1_500_000;

/// Works until the range is done or the deadline has passed, and gives what is left to do because of it.
pub(super) async fn advance(
    tx: &mut UnitTx,
    job: &Job<'_>,
    range: Span,
    deadline: Instant,
    assessments: &mut Assessments,
) -> Result<Option<Span>, StoreError> {
    let zone = job.subject.zone;
    let whole = Span { from: block_of(zone, range.from).from, to: block_of(zone, range.to - 1).to };
    let checkpoint = tx.checkpoint_before(whole.from).await?.filter(|stored| stored.fingerprint == job.fingerprint);
    let mut carry: Carry = checkpoint.and_then(|stored| unpack(&stored.carry)).unwrap_or_default();
    let (mut rest, mut unsaved) = (whole, None);
    loop {
        let window = load(tx, job, rest).await?;
        rest.from = window.span.to;
        let computed = match unsaved.take() {
            None => block_in_place(|| job.compute(window, &mut carry))?,
            Some(previous) => beside(|| job.compute(window, &mut carry), save(tx, job, previous, assessments))?,
        };
        let last = rest.from >= rest.to || Instant::now() > deadline;
        // A window that ends within a day is saved first, because the next one reads that day.
        if last || computed.days.to > rest.from {
            save(tx, job, computed, assessments).await?;
        } else {
            unsaved = Some(computed);
        }
        if last {
            break;
        }
    }
    if rest.from < range.to {
        return Ok(Some(Span { from: rest.from, to: range.to }));
    }
    // If later points were screened from another past, go on in longer steps until the difference has died out.
    let next = tx.checkpoint_from(whole.to).await?.filter(|next| next.follows != job.past(&carry));
    Ok(next.map(|next| Span { from: next.block, to: next.block.saturating_add(2 * whole.length()).min(END) }))
}

/// Computes in the pool while this thread waits on the database.
fn beside(
    compute: impl FnOnce() -> Result<Computed, StoreError> + Send,
    save: impl Future<Output = Result<(), StoreError>>,
) -> Result<Computed, StoreError> {
    let mut computed = Ok(Computed::default());
    block_in_place(|| {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| computed = compute());
            Handle::current().block_on(save)
        })
    })?;
    computed
}

/// The first window of some whole blocks.
async fn load(tx: &mut UnitTx, job: &Job<'_>, rest: Span) -> Result<Window, StoreError> {
    let zone = job.subject.zone;
    let end = tx.stretch(rest.from, rest.to, STRETCH_BYTES).await?.map_or(rest.to, |(_, end)| end);
    let to = match (block_of(zone, end - 1).to, day_of(zone, end).from) {
        (block_end, _) if block_end >= rest.to => rest.to,
        (_, midnight) if midnight > rest.from => midnight,
        (block_end, _) => block_end,
    };
    let span = Span { from: rest.from, to };
    let days = Span { from: day_of(zone, span.from).from, to: day_of(zone, span.to - 1).to };

    let layers = layers_for(tx, job.subject.unit, span).await?;
    let blocks = blocks_with_readings(job, &layers, span);
    // A day is summarised whole, so the blocks that share a day with the window's ends are needed too.
    let sides = [Span { from: days.from, to: span.from }, Span { from: span.to, to: days.to }];
    let neighbours = sides.into_iter().flat_map(|side| blocks_in(zone, side));
    let wanted: Vec<_> = neighbours.chain(blocks.clone()).map(|block| block.from).collect();
    let mut stored = Vec::new();
    for ledger in job.ledgers {
        let blocks = tx.blocks_at(ledger.shelf, &wanted).await?;
        stored.push(Stored { blocks, days: tx.days(ledger.shelf, days.from, days.to, DayPart::Both).await? });
    }
    Ok(Window { span, days, blocks, layers, stored })
}

async fn save(
    tx: &mut UnitTx,
    job: &Job<'_>,
    computed: Computed,
    assessments: &mut Assessments,
) -> Result<(), StoreError> {
    let Computed { span, days, assets, checkpoints } = computed;
    for (ledger, update) in job.ledgers.iter().zip(assets) {
        tx.replace_blocks(ledger.shelf, (span.from, span.to), &update.blocks, update.changed_blocks, job.stamp).await?;
        tx.replace_days(ledger.shelf, (days.from, days.to), &update.days, update.changed_days).await?;
        assessments.changed(ledger.index, update.first_changed_day);
    }
    tx.replace_checkpoints((span.from, span.to), checkpoints).await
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
