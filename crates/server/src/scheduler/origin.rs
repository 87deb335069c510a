//! Identifies what one asset's points in one block were measured from, so that unchanged ones are not measured again.
//!
//! Screening is no part of it. That looks across assets and is cheap, so it always runs.

use kalor_health::{Baselines, Event, Points, UnitContext, unscreened};
use kalor_plant::{Flags, Frame, Millis, stable_hash};
use serde::{Deserialize, Serialize};

use crate::results::block::Runs;
use crate::results::calendar::Span;
use crate::results::{asset_fingerprint, hash};

/// What a checkpoint holds of one asset's points.
#[derive(Serialize, Deserialize)]
pub(super) struct Origin {
    pub(super) key: i64,
    /// As they were before screening.
    flags: Runs<u32>,
}

impl Origin {
    pub(super) fn new(key: i64, flags: &[Flags]) -> Origin {
        Origin { key, flags: Runs::of(flags.iter().map(|flags| flags.bits())) }
    }

    /// The stored points of a span, as they were measured.
    pub(super) fn restore(&self, block: &Points, span: Span) -> Option<Points> {
        let [from, to] = [span.from, span.to].map(|end| block.times.partition_point(|&time| time < end));
        unscreened(block.slice(from..to), self.flags.items().map(Flags::from_bits_retain).collect())
    }
}

/// All that points are measured from, other than readings.
pub(super) struct Sources<'a> {
    baselines: &'a Baselines,
    /// By asset: its fingerprint, and its baselines with the times from which they apply.
    assets: Vec<(i64, Vec<(Millis, i64)>)>,
    /// The events that change tubes or set a period aside, with the time that they reach.
    events: Vec<(Span, u64)>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(UnitContext { unit, events, .. }: UnitContext, baselines: &'a Baselines) -> Sources<'a> {
        let asset = |asset| {
            let models = baselines.models(asset).map(|(from, model)| (from, hash(&model)));
            (asset_fingerprint(unit, asset), models.collect())
        };
        let event = |event: &Event| {
            let to = if event.tubes.is_some() { Millis::MAX } else { event.until? };
            Some((Span { from: unit.slot_start(event.time), to }, stable_hash(format!("{event:?}").as_bytes())))
        };
        let assets = (0..unit.assets.len()).map(asset).collect();
        Sources { baselines, assets, events: events.iter().filter_map(event).collect() }
    }

    /// A key for each asset. None while an instrument is corrected, since that rests on every asset.
    pub(super) fn keys(&self, span: Span, frame: &Frame) -> Vec<i64> {
        if self.baselines.findings.corrects_within(span.from, span.to) {
            return Vec::new();
        }
        let events = self.events.iter().filter(|(reach, _)| reach.from < span.to && reach.to > span.from);
        let shared = hash(&(identify(frame), events.map(|(_, event)| event).collect::<Vec<_>>()));
        let key = |(fingerprint, models): &(i64, Vec<(Millis, i64)>)| {
            let begun = |time: Millis| models.partition_point(|(from, _)| *from <= time);
            hash(&(shared, fingerprint, models.get(begun(span.from).saturating_sub(1)..begun(span.to - 1))))
        };
        self.assets.iter().map(key).collect()
    }
}

/// It takes a word at a time, because every reading passes through it. A change of one word always shows.
fn identify(frame: &Frame) -> [u64; 2] {
    let mix = |hash: u64, word: u64| {
        let product = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (product ^ (product >> 32)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
    };
    let (mut values, mut rest) = (1, 1);
    for (row, time) in frame.times().iter().enumerate() {
        rest = mix(rest, time.cast_unsigned());
        for (value, &freshness) in frame.row(row).iter().zip(frame.freshness(row)) {
            (values, rest) = (mix(values, value.to_bits()), mix(rest, freshness as u64));
        }
    }
    [values, rest]
}
