//! One asset's site day, reduced to what alerts and forecasts need.

mod figures;
mod limits;
mod track;

use chrono::NaiveDate;
use kalor_plant::{Asset, Column, Flags, HOUR, Kpi, Millis, columns};
use serde::{Deserialize, Serialize};

pub(crate) use figures::{DayFigures, LoadPointDay};
use figures::{has_sensor_fault, running};
pub(crate) use limits::{Bound, LimitDay, LimitZone};
pub(crate) use track::MarkedTimes;

use crate::instruments::{LoadGroup, group};
use crate::{Points, Reason, Rollup, Sample, Spacing, Suspect, UnitContext};

const FIRST_SAMPLES: usize = 3;

/// All that alerts need of one asset's site day. It depends on the day's points and the plant file, not on events.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DayEvidence {
    pub(crate) figures: DayFigures,
    /// Whether the day has a point in its last hour. The first such point closes it: later ones leave `figures` alone.
    pub(crate) closed: bool,
    /// For a day after a long gap: the figures as they stood after some of its points, oldest first.
    pub(crate) stages: Vec<DayFigures>,
    /// The time of the last point.
    pub(crate) last: Millis,
    /// Whether the next reading may still change the last point.
    pub(crate) last_may_change: bool,
    pub(crate) limits: Vec<LimitDay>,
    /// The KPIs that have limits and no value to judge.
    pub(crate) unjudged: Vec<Kpi>,
    /// The points at which a sound instrument can be told from a faulty one.
    pub(crate) watched: MarkedTimes<()>,
    /// By tag, ascending.
    pub(crate) suspicions: Vec<Suspicion>,
    /// Of a unit's first asset: the whole unit's readings, up to the point that closed the day.
    pub(crate) readings: Vec<LoadGroup>,
    /// The first of the samples behind `readings`.
    pub(crate) first_samples: Vec<Sample>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Suspicion {
    /// The day's longest run against the tag.
    pub(crate) suspect: Suspect,
    /// Why the tag was suspected at each watched point, if it was.
    pub(crate) track: MarkedTimes<Option<Reason>>,
}

impl DayEvidence {
    pub fn day(&self) -> NaiveDate {
        self.figures.day
    }

    /// How many points the asset ran at, and how many of those are usable.
    pub fn running_and_usable(&self) -> (u32, u32) {
        (self.figures.running, self.figures.usable())
    }

    /// Makes the day follow the asset's present limits. `false`, with nothing changed, if that takes its points.
    pub fn adopt_limits(&mut self, asset: &Asset) -> bool {
        let Some(judged) = limits::without_points(asset, &self.limits, &self.unjudged) else { return false };
        (self.limits, self.unjudged) = judged;
        true
    }

    /// Judges the day's points against the asset's present limits.
    pub fn judge_limits(&mut self, asset: &Asset, columns: &[Column], points: &Points) {
        (self.limits, self.unjudged) = limits::of(asset, self.day(), columns, points);
    }
}

/// Sums up one asset's points of one site day.
pub fn summarise(unit_context: UnitContext, asset: usize, day: NaiveDate, points: &Points) -> (DayEvidence, Rollup) {
    let UnitContext { zone, unit, .. } = unit_context;
    let (Some(described), Some(&last)) = (unit.assets.get(asset), points.times.last()) else {
        let start = zone.day_start(day);
        let figures = DayFigures { day, first: start, last: start, ..DayFigures::default() };
        return (DayEvidence { figures, last: start, ..DayEvidence::default() }, Rollup::default());
    };
    let (columns, indicators) = (columns(unit, asset), described.diagnostics().indicators);
    let rollup = Rollup::of(&columns, points);
    let up_to = |index: usize| {
        if index + 1 >= points.len() {
            return DayFigures::of(day, indicators, &columns, points, &rollup);
        }
        let part = points.slice(0..index + 1);
        let is_judged = |kpi| kpi == Kpi::Cleanliness || indicators.iter().any(|indicator| indicator.kpi == kpi);
        DayFigures::of(day, indicators, &columns, &part, &Rollup::of_some(&columns, &part, is_judged))
    };
    let last_hour = day.succ_opt().map_or(Millis::MAX, |next| zone.day_start(next) - HOUR);
    let closing = points.times.partition_point(|&time| time < last_hour);
    let watched: Vec<Millis> = running(points)
        .filter(|(_, flags)| !flags.contains(Flags::EXCLUDED))
        .filter(|&(_, flags)| has_sensor_fault(flags) || !flags.intersects(Flags::MISSING_INPUT | Flags::TRANSIENT))
        .map(|(time, _)| time)
        .collect();
    let closed_at = points.times.get(closing).copied().unwrap_or(last);
    let samples = &points.samples[..points.samples.partition_point(|sample| sample.time <= closed_at)];
    let (limits, unjudged) = limits::of(described, day, &columns, points);
    let evidence = DayEvidence {
        readings: group(samples, unit.load),
        first_samples: samples.iter().take(FIRST_SAMPLES).cloned().collect(),
        figures: up_to(closing),
        closed: closing < points.len(),
        stages: stage_ends(points, closing).map(up_to).collect(),
        last,
        last_may_change: points.spacing.last() == Some(&Spacing::SeveralPerSlot),
        limits,
        unjudged,
        suspicions: suspicions(&points.suspects, &watched),
        watched: watched.into_iter().map(|time| (time, ())).collect(),
    };
    (evidence, rollup)
}

/// The points before `end` at which a performance test is judged: each of the first usable ones, and then each time
/// that their number has doubled.
fn stage_ends(points: &Points, end: usize) -> impl Iterator<Item = usize> {
    const ONE_BY_ONE: usize = 24;
    let end = if points.spacing.first() == Some(&Spacing::AfterGap) { end } else { 0 };
    let usable = (0..end).filter(|&i| points.flags[i].usable());
    usable.zip(1_usize..).filter(|&(_, count)| count <= ONE_BY_ONE || count.is_power_of_two()).map(|(index, _)| index)
}

fn suspicions(suspects: &[Suspect], watched: &[Millis]) -> Vec<Suspicion> {
    let mut tags: Vec<usize> = suspects.iter().map(|run| run.tag).collect();
    tags.sort_unstable();
    tags.dedup();
    let of_tag = |tag: usize| {
        let runs = || suspects.iter().filter(|run| run.tag == tag);
        let mut marks = vec![None; watched.len()];
        for run in runs() {
            let (from, to) =
                (watched.partition_point(|&time| time < run.from), watched.partition_point(|&time| time <= run.to));
            for mark in &mut marks[from..to.max(from)] {
                *mark = mark.filter(|&reason| reason != Reason::Bad).or(Some(run.reason));
            }
        }
        let suspect = runs()
            .max_by_key(|run| (run.to - run.from, run.reason != Reason::Bad))
            .filter(|_| marks.iter().any(Option::is_some))?
            .clone();
        Some(Suspicion { suspect, track: watched.iter().copied().zip(marks).collect() })
    };
    tags.into_iter().filter_map(of_tag).collect()
}
