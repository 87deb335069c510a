//! Works off a dirty range window by window. While one is computed, the one before is saved and the next is loaded.

use std::time::Instant;

use kalor_plant::{Millis, Unit};
use kalor_store::{BEGINNING, DayPart, END, Layers, StoreError, UnitTx};
use tokio::runtime::Handle;
use tokio::task::block_in_place;

use super::assess::Assessments;
use super::compute::{ComputedWindow, Past, StoredResults, TurnContext, Window};
use super::origin::Origin;
use super::ranges::is_live;
use crate::results::calendar::{Span, block_of, blocks_in, day_of};
use crate::results::unpack;

/// Live work leaves a checkpoint at a multiple of this inside its block, from which the next rows are computed.
const LIVE_STEP: Millis = 5 * 60_000;

/// The stored readings that one window takes. At one row a minute that is about four days of thirty tags, and a whole
/// day of any number of tags: a day that is cut into several windows is summed up in each of them.
pub(super) fn stretch_bytes(unit: &Unit) -> usize {
    (16_000 * unit.tags.len()).max(1_500_000)
}

/// Works until the range is done or the deadline has passed, and gives what is left to do because of it.
pub(super) async fn advance(
    tx: &mut UnitTx,
    turn: &TurnContext<'_>,
    range: Span,
    deadline: Instant,
    assessments: &mut Assessments,
) -> Result<Option<Span>, StoreError> {
    let (zone, unit) = (turn.unit_context.zone, turn.unit_context.unit);
    let mut whole = Span { from: block_of(zone, range.from).from, to: block_of(zone, range.to - 1).to };
    let cut = Some(unit.slot_start(range.from - range.from.rem_euclid(LIVE_STEP))).filter(|_| is_live(range));
    if let Some(cut) = cut.filter(|&cut| cut > whole.from)
        && tx.checkpoint_from(cut).await?.is_some_and(|next| (next.block, next.fingerprint) == (cut, turn.fingerprint))
    {
        whole.from = cut;
    }
    let checkpoint = tx.checkpoint_before(whole.from).await?.filter(|stored| stored.fingerprint == turn.fingerprint);
    let mut past = match checkpoint.and_then(|stored| unpack::<(Vec<Origin>, Past)>(&stored.screening)) {
        Some((_, past)) => past,
        None => Past { held: tx.held_at(unit, whole.from).await?, ..Past::default() },
    };
    let assets: Vec<&str> = turn.asset_results.iter().map(|results| results.key.asset).collect();
    let stored_from =
        if is_live(range) { BEGINNING } else { tx.first_result(&assets, whole.from).await?.unwrap_or(END) };
    let (mut rest, mut unsaved) = (whole, None);
    let mut window = load(tx, turn, rest, cut, stored_from).await?;
    loop {
        rest.from = window.span.to;
        let last = rest.from >= rest.to || Instant::now() > deadline;
        // A window that ends within a day is saved before the next one is loaded, because that one reads the day.
        let loads_ahead = !last && window.days.to <= rest.from;
        let (computed, next) = match unsaved.take() {
            None if !loads_ahead => (block_in_place(|| turn.compute(window, &mut past))?, None),
            previous => beside(|| turn.compute(window, &mut past), async {
                if let Some(previous) = previous {
                    save(tx, turn, previous, assessments).await?;
                }
                Ok(if loads_ahead { Some(load(tx, turn, rest, cut, stored_from).await?) } else { None })
            })?,
        };
        if let Some(next) = next {
            (window, unsaved) = (next, Some(computed));
            continue;
        }
        save(tx, turn, computed, assessments).await?;
        if last {
            break;
        }
        window = load(tx, turn, rest, cut, stored_from).await?;
    }
    if rest.from < range.to {
        return Ok(Some(Span { from: rest.from, to: range.to }));
    }
    // If later points were computed from another past, go on in longer steps until the difference has died out.
    let next = tx.checkpoint_from(whole.to).await?.filter(|next| next.follows != turn.identify(&past));
    Ok(next.map(|next| Span { from: next.block, to: next.block.saturating_add(2 * whole.length()).min(END) }))
}

/// Computes in the pool while this thread waits on the database.
fn beside<T>(
    compute: impl FnOnce() -> Result<ComputedWindow, StoreError> + Send,
    queries: impl Future<Output = Result<T, StoreError>>,
) -> Result<(ComputedWindow, T), StoreError> {
    let mut computed = Ok(ComputedWindow::default());
    let answer = block_in_place(|| {
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| computed = compute());
            Handle::current().block_on(queries)
        })
    })?;
    Ok((computed?, answer))
}

/// The first window of `rest`, which ends with a block. The block that holds `cut` is cut there.
/// `rest` had no results before `stored_from`.
async fn load(
    tx: &mut UnitTx,
    turn: &TurnContext<'_>,
    rest: Span,
    cut: Option<Millis>,
    stored_from: Millis,
) -> Result<Window, StoreError> {
    let (zone, unit) = (turn.unit_context.zone, turn.unit_context.unit);
    let end = tx.stretch(rest.from, rest.to, stretch_bytes(unit)).await?.map_or(rest.to, |(_, end)| end);
    let to = match (block_of(zone, end - 1).to, day_of(zone, end).from) {
        (block_end, _) if block_end >= rest.to => rest.to,
        (_, midnight) if midnight > rest.from => midnight,
        (block_end, _) => block_end,
    };
    let span = Span { from: rest.from, to };
    let days = Span { from: day_of(zone, span.from).from, to: day_of(zone, span.to - 1).to };

    let layers = tx.counted_layers(unit, span.from, unit.slot_start(span.to - 1) + unit.resolution).await?;
    let mut blocks = blocks_with_readings(turn, &layers, span);
    // A day is summarised whole, so the blocks that share a day with the window's ends are needed too.
    let sides = [Span { from: days.from, to: span.from }, Span { from: span.to, to: days.to }];
    let neighbours = sides.into_iter().flat_map(|side| blocks_in(zone, side));
    let wanted: Vec<_> = neighbours.chain(blocks.clone()).map(|block| block.from).collect();
    let resumed = block_of(zone, span.from);
    if resumed.from < span.from {
        // The checkpoint of a block's second part stays, with or without readings, since it ends the block.
        blocks.retain(|block| *block != resumed);
        blocks.insert(0, Span { from: span.from, ..resumed });
    } else if let Some(cut) = cut
        && let Some(first) = blocks.first().copied().filter(|first| first.from < cut && cut < first.to)
    {
        blocks.splice(..1, [Span { to: cut, ..first }, Span { from: cut, ..first }]);
    }
    let is_first_time = days.from == span.from && days.to <= stored_from;
    // Live work has new readings, and so nothing to keep.
    let checkpoints =
        if is_first_time || cut.is_some() { Vec::new() } else { tx.checkpoints(span.from, span.to).await? };
    // A block that live work has cut stays so, since each part has its own origin.
    for cut in checkpoints.iter().map(|stored| stored.block).filter(|&cut| unit.slot_start(cut) == cut) {
        let at = blocks.partition_point(|block| block.to <= cut);
        if let Some(block) = blocks.get(at).copied().filter(|block| block.from < cut) {
            blocks.splice(at..=at, [Span { to: cut, ..block }, Span { from: cut, ..block }]);
        }
    }
    let mut stored = Vec::new();
    for results in turn.asset_results {
        if is_first_time {
            stored.push(StoredResults::default());
            continue;
        }
        let blocks = tx.blocks_at(results.key, &wanted).await?;
        stored.push(StoredResults { blocks, days: tx.days(results.key, days.from, days.to, DayPart::Both).await? });
    }
    Ok(Window { span, days, blocks, layers, stored, checkpoints })
}

async fn save(
    tx: &mut UnitTx,
    turn: &TurnContext<'_>,
    computed: ComputedWindow,
    assessments: &mut Assessments,
) -> Result<(), StoreError> {
    let ComputedWindow { span, days, assets, checkpoints } = computed;
    let first_block = block_of(turn.unit_context.zone, span.from).from;
    for (results, update) in turn.asset_results.iter().zip(assets) {
        tx.replace_blocks(results.key, (first_block, span.to), &update.blocks, update.changed_blocks, turn.stamp)
            .await?;
        tx.replace_days(results.key, (days.from, days.to), &update.days, update.changed_days).await?;
        assessments.changed(results.index, update.first_changed_day);
    }
    tx.replace_checkpoints((span.from, span.to), checkpoints).await
}

fn blocks_with_readings(turn: &TurnContext, layers: &Layers, span: Span) -> Vec<Span> {
    let instants = layers.hours().flat_map(|(first, last)| [turn.unit_context.unit.slot_start(first), last]);
    let mut blocks: Vec<Span> = Vec::new();
    for time in instants.filter(|&time| span.contains(time)) {
        if blocks.last().is_none_or(|block| time >= block.to) {
            blocks.push(block_of(turn.unit_context.zone, time));
        }
    }
    blocks
}
