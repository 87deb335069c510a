//! What has been found of a unit's instruments: their errors by date, their alerts, and the days that they leave in doubt.

use chrono::NaiveDate;
use kalor_plant::{Millis, Unit};
use serde::{Deserialize, Serialize};

use super::tag_error::TagErrors;
use crate::Alert;
use crate::baseline::LoadCurve;
use crate::rows::is_own_input;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Findings {
    /// Each applies from the start of a day until the next one's time, and rests on the days before alone.
    pub(super) corrections: Vec<(Millis, Vec<Correction>)>,
    /// Each with the index of the first asset that reads its tag.
    pub(super) alerts: Vec<(usize, Alert)>,
    /// By day and asset, ascending.
    pub(super) doubts: Vec<((NaiveDate, usize), DayDoubt)>,
    pub(super) impossible: Vec<ImpossibleSpell>,
}

/// An error that is to be taken out of a tag.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Correction {
    pub(crate) tag: usize,
    pub(crate) error: f64,
    /// The check that shows the error best, if it does so in a single point, and its usual value.
    pub(crate) shown_by: Option<(usize, LoadCurve)>,
}

impl Correction {
    /// Whether one point shows that the instrument is right again, a day before the estimate does.
    /// `as_read` and `corrected` are that point's checks.
    pub(crate) fn is_outdated(&self, load: f64, as_read: &[f64], corrected: &[f64]) -> bool {
        self.shown_by.as_ref().is_some_and(|(check, usual)| {
            let off = |checks: &[f64]| checks.get(*check).map_or(f64::NAN, |value| (value - usual.at(load)).abs());
            usual.reaches(load) && off(as_read) < 0.5 * off(corrected)
        })
    }
}

/// A time in which a tag read what cannot be, by an error of unknown size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ImpossibleSpell {
    pub(super) tag: usize,
    pub(super) from: Millis,
    pub(super) to: Millis,
}

/// How far one asset's day may be an instrument's doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct DayDoubt {
    /// How much higher its cleanliness would be under the kindest explanation that fits.
    pub(crate) allowance: f32,
    /// If the day shows an error other than the one that was taken out of it: how far that moves its cleanliness.
    pub(crate) unsettled: Option<f32>,
    /// Whether it reads a tag that is known to be off, so that its measured KPIs are off too.
    pub(crate) reads_suspect: bool,
}

impl Findings {
    pub(crate) fn errors_at(&self, time: Millis) -> TagErrors {
        self.corrections_at(time).iter().map(|correction| (correction.tag, correction.error)).collect()
    }

    pub(crate) fn corrects_any(&self) -> bool {
        !self.corrections.is_empty()
    }

    /// Whether a correction is in force at some time in `[from, to)`.
    pub fn corrects_within(&self, from: Millis, to: Millis) -> bool {
        let begun = |time: Millis| self.corrections.partition_point(|(start, _)| *start <= time);
        let in_force = self.corrections.get(begun(from).saturating_sub(1)..begun(to - 1)).unwrap_or_default();
        in_force.iter().any(|(_, corrections)| !corrections.is_empty())
    }

    pub(crate) fn corrections_at(&self, time: Millis) -> &[Correction] {
        let passed = self.corrections.partition_point(|(from, _)| *from <= time);
        passed.checked_sub(1).map_or(&[], |last| &self.corrections[last].1)
    }

    pub(crate) fn doubt(&self, day: NaiveDate, asset: usize) -> DayDoubt {
        let found = self.doubts.binary_search_by_key(&(day, asset), |(key, _)| *key);
        found.map(|at| self.doubts[at].1).unwrap_or_default()
    }

    /// Whether one of an asset's own inputs reads what cannot be.
    pub(crate) fn is_impossible(&self, unit: &Unit, asset: usize, time: Millis) -> bool {
        let mut spells = self.impossible.iter().filter(|spell| (spell.from..spell.to).contains(&time));
        spells.any(|spell| is_own_input(unit, &unit.assets[asset], spell.tag))
    }

    /// Whether a time lies between the first sign of an error in one of an asset's tags and its naming.
    pub(crate) fn was_not_yet_named(&self, unit: &Unit, asset: usize, time: Millis) -> bool {
        let is_during =
            |alert: &&Alert| (alert.detail.evidence.since.timestamp_millis()..=alert.fired_at).contains(&time);
        let mut tags = self.alerts().filter(is_during).filter_map(|alert| unit.find_tag(&alert.subject));
        tags.any(|tag| unit.assets[asset].tags().contains(&tag))
    }

    pub fn alerts(&self) -> impl Iterator<Item = &Alert> {
        self.alerts.iter().map(|(_, alert)| alert)
    }

    /// Whether an alert that still fires has the tag among its suspects.
    pub fn suspects(&self, tag: &str) -> bool {
        self.alerts().any(|alert| alert.resolved_at.is_none() && alert.suspects.iter().any(|name| name == tag))
    }

    pub fn alerts_of(&self, asset: usize) -> impl Iterator<Item = &Alert> {
        self.alerts.iter().filter(move |(of, _)| *of == asset).map(|(_, alert)| alert)
    }

    /// The stretches of time whose points differ between the two. The last may end at `Millis::MAX`.
    pub fn corrects_otherwise(&self, other: &Findings) -> Vec<(Millis, Millis)> {
        let mut times: Vec<Millis> = self.corrections.iter().chain(&other.corrections).map(|(from, _)| *from).collect();
        times.push(Millis::MAX);
        times.sort_unstable();
        times.dedup();
        let mut stretches: Vec<(Millis, Millis)> = Vec::new();
        for &[from, to] in
            times.array_windows().filter(|[from, _]| self.corrections_at(*from) != other.corrections_at(*from))
        {
            match stretches.last_mut() {
                Some((_, end)) if *end == from => *end = to,
                _ => stretches.push((from, to)),
            }
        }
        stretches
    }
}
