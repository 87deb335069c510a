//! What the alert on an instrument says.

use kalor_plant::{CauseCode, Figure, Kpi, Millis, Phrase, PhraseCode, PhraseValue, Symptom, TemperatureOrder, to_utc};

use super::episode::Episode;
use super::tag_error::part;
use super::worked::CheckedUnit;
use crate::stats::number;
use crate::{AlertDetail, AlertEvidence, diagnosis};

/// `reading` is the likeliest tag's mean on the day, as it was read.
pub(super) fn of_episode(checked: &CheckedUnit, episode: &Episode, reading: f64, time: Millis) -> AlertDetail {
    let (unit, likeliest, check) = (checked.unit(), episode.likeliest(), &checked.checks[episode.check]);
    let (tag, others) = (&unit.tags[likeliest.tag], episode.suspects().skip(1));
    let (uom, error) = (tag.uom.symbol(), part(tag, reading, likeliest.error));
    let plus_minus = 2.0 * part(tag, reading, likeliest.sigma).abs();
    let symptom = if error > 0.0 { Symptom::TagReadsHigh } else { Symptom::TagReadsLow };
    let seen = Phrase::new(symptom)
        .with("asset", unit.assets[check.asset].name.as_str())
        .with("tag", tag.name.as_str())
        .with("size", PhraseValue::reading(error.abs(), uom))
        .with("margin", PhraseValue::reading(plus_minus, uom))
        .with("check", PhraseValue::check(check.name));
    let others: Vec<PhraseValue> = others.map(|suspect| unit.tags[suspect.tag].name.as_str().into()).collect();
    let alike =
        (!others.is_empty()).then(|| Phrase::new(PhraseCode::LooksTheSame).with("tags", PhraseValue::AnyOf(others)));
    let phrases = [seen].into_iter().chain(alike).collect();
    let is_a_pair = matches!((&check.figure, &check.against), (Figure::Input(_), Some(Figure::Input(_))));
    let otherwise = if is_a_pair && !check.within.is_finite() && !check.is_ratio {
        CauseCode::UnevenSides
    } else if check.seldom_improves {
        CauseCode::DirtyBaseline
    } else {
        CauseCode::UnmeasuredFlow
    };
    let evidence = AlertEvidence {
        tag: Some(tag.name.clone()),
        value: number(reading),
        expected: number(reading - error),
        plus_minus: number(plus_minus),
        uom: uom.to_owned(),
        since: to_utc(episode.since),
        at: Some(to_utc(time)),
        ..AlertEvidence::default()
    };
    AlertDetail::new(symptom, phrases, evidence, diagnosis::worded(&[CauseCode::InstrumentDrift, otherwise]))
}

/// `size` is by how many K the order is reversed, and `tag` the likeliest to be at fault.
pub(super) fn of_impossible(
    checked: &CheckedUnit,
    order: &TemperatureOrder,
    (tag, size): (usize, f64),
    time: Millis,
) -> AlertDetail {
    let (unit, sides) = (checked.unit(), [&order.hotter, &order.colder]);
    let [hotter, colder] = sides.map(|side| {
        let tags = side.source().map_or("".into(), |source| source.in_words(unit));
        match side {
            Figure::Saturation(_) => Phrase::new(PhraseCode::SaturationAt).with("pressure", tags).into(),
            Figure::HottestWater(..) => Phrase::new(PhraseCode::HottestWaterAt).with("pressure", tags).into(),
            _ => tags,
        }
    });
    let seen = Phrase::new(Symptom::TagReadsImpossible)
        .with("asset", unit.assets[order.asset].name.as_str())
        .with("hotter", hotter)
        .with("colder", colder)
        .with("value", PhraseValue::quantity(Kpi::Ttd, size));
    let other_side =
        sides.into_iter().filter_map(Figure::source).find(|of| !unit.with_inputs(of.tags()).contains(&tag));
    let evidence = AlertEvidence {
        tag: Some(unit.tags[tag].name.clone()),
        partner: other_side.map(|source| source.describe(unit)),
        value: Some(size),
        uom: "K".to_owned(),
        since: to_utc(time),
        at: Some(to_utc(time)),
        ..AlertEvidence::default()
    };
    AlertDetail::new(
        Symptom::TagReadsImpossible,
        vec![seen],
        evidence,
        diagnosis::worded(&[CauseCode::InstrumentDrift, CauseCode::MisplacedInstrument, CauseCode::Isolated]),
    )
}
