//! Names, among an alert's causes, the instruments whose drift would look just like it.

use kalor_plant::{Kpi, LookAlike, Phrase, PhraseCode, PhraseValue, Source};

use super::context::AssetContext;
use crate::evidence::DayFigures;
use crate::stats::number;
use crate::{Cause, CauseCode};

pub(super) fn add_to_fouling(context: &AssetContext, day: &DayFigures, causes: Vec<Cause>) -> Vec<Cause> {
    let look_alikes = (context.asset.diagnostics().fouling_look_alikes)(context.asset.streams());
    let size = number(day.ttd.extra())
        .filter(|&extra| extra > 0.0)
        .map(|extra| Phrase::new(PhraseCode::TtdErrorIsEnough).with("size", PhraseValue::quantity(Kpi::Ttd, extra)));
    add(context, &look_alikes, size, causes)
}

/// `size` is a further sentence. An input of several tags is left out, since they check one another.
pub(super) fn add(
    context: &AssetContext,
    look_alikes: &[LookAlike],
    size: Option<Phrase>,
    mut causes: Vec<Cause>,
) -> Vec<Cause> {
    let name = |look_alike: &LookAlike| {
        let Source::Tag(term) = look_alike.source? else { return None };
        let way = if look_alike.high { PhraseCode::ReadingHigh } else { PhraseCode::ReadingLow };
        Some(Phrase::new(way).with("tag", context.unit.tags.get(term.tag)?.name.as_str()).into())
    };
    let names: Vec<PhraseValue> = look_alikes.iter().filter_map(name).collect();
    if let Some(drift) = causes.iter_mut().find(|cause| cause.code == CauseCode::InstrumentDrift && !names.is_empty()) {
        let alike = Phrase::new(PhraseCode::LooksTheSame).with("tags", PhraseValue::AnyOf(names));
        drift.set_phrases([alike].into_iter().chain(size).collect());
    }
    causes
}
