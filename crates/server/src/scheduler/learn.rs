//! Feeds the stored readings of the baseline periods to the learner.

use kalor_health::{Baselines, Learner, UnitContext};
use kalor_store::{BEGINNING, END, StoreError, UnitTx};
use tokio::task::block_in_place;

use super::window::stretch_bytes;
use crate::results::calendar::{Span, day_of};
use crate::results::facts::layers_for;

pub(super) async fn learn(tx: &mut UnitTx, unit_context: UnitContext<'_>) -> Result<Baselines, StoreError> {
    let mut learner = Learner::new(unit_context);
    let mut fed = BEGINNING;
    while let Some(from) = learner.wants().map(|wanted| wanted.clamp(fed, END)) {
        let Some((_, end)) = tx.stretch(from, END, stretch_bytes(unit_context.unit)).await? else { break };
        let span = Span { from, to: day_of(unit_context.zone, (end - 1).max(from)).to };
        let layers = layers_for(tx, unit_context.unit, span).await?;
        block_in_place(|| {
            let readings = layers.readings()?;
            let mut days: Vec<Span> =
                layers.hours().flat_map(<[_; 2]>::from).map(|time| day_of(unit_context.zone, time)).collect();
            days.dedup();
            for day in days.into_iter().filter(|day| day.from < span.to) {
                match learner.wants().map(|wanted| wanted.max(day.from).max(span.from)) {
                    Some(from) if from < day.to => learner.feed(&readings, from, day.to),
                    _ => {}
                }
            }
            Ok::<(), StoreError>(())
        })?;
        if span.to >= END {
            break;
        }
        fed = span.to;
    }
    Ok(block_in_place(|| learner.finish()))
}
