//! Where each point of a day stood against the user's limits.

use chrono::NaiveDate;
use kalor_plant::{Asset, Column, Flags, Kpi, Limit, Millis, Source};
use serde::{Deserialize, Serialize};

use super::{DayFigures, MarkedTimes};
use crate::{Points, Rollup};

/// One side of the limits on one KPI.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bound {
    pub(crate) kpi: Kpi,
    pub(crate) above: bool,
    pub(crate) warning: Option<f64>,
    pub(crate) critical: Option<f64>,
}

/// From good to bad. `Near` is inside a threshold, but by less than the dead band.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum LimitZone {
    Clear,
    Near,
    Past,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LimitDay {
    pub(crate) bound: Bound,
    /// Against the first threshold that it has, and against the critical one.
    pub(crate) track: MarkedTimes<[LimitZone; 2]>,
    pub(crate) worst: f32,
    pub(crate) worst_at: Millis,
    /// The clean asset's value at the worst point; NaN if the KPI has none.
    pub(crate) expected: f32,
    /// Those at which a threshold was passed.
    pub(crate) load_points: Vec<u8>,
    /// The figures of the points past a threshold alone. A sudden fault does not show in those of the whole day.
    pub(crate) past: Option<DayFigures>,
}

impl Bound {
    fn both(limit: &Limit) -> impl Iterator<Item = Bound> {
        let kpi = limit.kpi;
        let below = Bound { kpi, above: false, warning: limit.warn_below, critical: limit.critical_below };
        let above = Bound { kpi, above: true, warning: limit.warn_above, critical: limit.critical_above };
        // Low cleanliness is the fouling alert, which is judged by the day.
        [below, above].into_iter().filter(|b| b.first().is_some() && (b.above || b.kpi != Kpi::Cleanliness))
    }

    /// The threshold that is met first.
    pub(crate) fn first(&self) -> Option<f64> {
        self.warning.or(self.critical)
    }

    /// Grows as the value gets worse.
    pub(crate) fn badness(&self, value: f32) -> f32 {
        if self.above { value } else { -value }
    }

    fn places(&self, value: f32) -> [LimitZone; 2] {
        [self.first(), self.critical].map(|threshold| self.place(threshold, value))
    }

    fn place(&self, threshold: Option<f64>, value: f32) -> LimitZone {
        let Some(threshold) = threshold.map(|threshold| threshold as f32) else { return LimitZone::Clear };
        let dead_band = match self.kpi.uom() {
            // The zero of the Celsius scale means nothing, and a difference may be limited at zero.
            "°C" => 1.0,
            "K" => (0.02 * threshold.abs()).max(0.2),
            _ => 0.02 * threshold.abs(),
        };
        match self.badness(value) - self.badness(threshold) {
            past if past > 0.0 => LimitZone::Past,
            past if past > -dead_band => LimitZone::Near,
            _ => LimitZone::Clear,
        }
    }

    /// Tubes overheat in transients too.
    fn overlooked(&self) -> Flags {
        match self.kpi {
            Kpi::WallTemperature => Flags::TRANSIENT,
            _ => Flags::NONE,
        }
    }

    /// Whether a point's value of the KPI can be believed. A fault in a reading that it does not use is no reason not to.
    fn trusts(&self, asset: &Asset, points: &Points, index: usize) -> bool {
        let flags = points.flags[index].difference(self.overlooked());
        // With no load point, the unit may be stopped.
        if flags.usable() || points.load_point[index].is_none() {
            return flags.usable();
        }
        let needs_no_flow = match self.kpi {
            Kpi::BackPressure | Kpi::Subcooling => true,
            Kpi::Ttd | Kpi::Tr | Kpi::Dca => asset.cold().inlet.is_some() && asset.cold().outlet.is_some(),
            _ => false,
        };
        let is_flow = |tag| {
            [&asset.hot().flow, &asset.cold().flow].into_iter().flatten().flat_map(Source::tags).any(|flow| flow == tag)
        };
        let mut suspects =
            points.suspects.iter().filter(|run| (run.from..=run.to).contains(&points.times[index])).peekable();
        let only_flows = needs_no_flow && suspects.peek().is_some() && suspects.all(|run| is_flow(run.tag));
        let of_flows = if only_flows { Flags::BAD_INPUT | Flags::STUCK_SENSOR } else { Flags::NONE };
        // A KPI that has a value had all of its own inputs.
        flags.difference(Flags::MISSING_INPUT | of_flows).usable()
    }
}

/// A day against each bound, and the KPIs that have a bound and no value to judge.
type Judged = (Vec<LimitDay>, Vec<Kpi>);

pub(super) fn of(asset: &Asset, date: NaiveDate, columns: &[Column], points: &Points) -> Judged {
    let day = |bound: Bound| {
        let values = points.column(columns, bound.kpi);
        let trusted: Vec<usize> =
            (0..values.len()).filter(|&i| values[i].is_finite() && bound.trusts(asset, points, i)).collect();
        let judged = || trusted.iter().copied();
        let places = |i: usize| bound.places(values[i]);
        let worst = judged().max_by(|&a, &b| bound.badness(values[a]).total_cmp(&bound.badness(values[b])))?;
        let past: Vec<usize> = judged().filter(|&i| places(i)[0] == LimitZone::Past).collect();
        let mut load_points: Vec<u8> = past.iter().filter_map(|&i| points.load_point[i]).collect();
        load_points.sort_unstable();
        load_points.dedup();
        let expected = bound.kpi.expected().and_then(|kpi| points.column(columns, kpi).get(worst).copied());
        Some(LimitDay {
            bound,
            past: (!past.is_empty()).then(|| figures_at(asset, date, columns, points, &past)),
            worst_at: points.times[worst],
            track: judged().map(|i| (points.times[i], places(i))).collect(),
            worst: values[worst],
            expected: expected.unwrap_or(f32::NAN),
            load_points,
        })
    };
    gather(asset.limits.iter().flat_map(Bound::both).map(|bound| day(bound).ok_or(bound.kpi)))
}

/// What [`of`] would give, if that follows from what it gave under other limits.
pub(super) fn without_points(asset: &Asset, earlier: &[LimitDay], unjudged: &[Kpi]) -> Option<Judged> {
    let day = |bound: Bound| {
        if unjudged.contains(&bound.kpi) {
            return Some(Err(bound.kpi));
        }
        let old = earlier.iter().find(|old| (old.bound.kpi, old.bound.above) == (bound.kpi, bound.above))?;
        if old.bound == bound {
            return Some(Ok(old.clone()));
        }
        // If the worst point is clear, so is every other.
        let clear = [LimitZone::Clear; 2];
        (bound.places(old.worst) == clear).then(|| {
            let track = old.track.points().map(|(time, _)| (time, clear)).collect();
            Ok(LimitDay { bound, track, load_points: Vec::new(), past: None, ..*old })
        })
    };
    asset.limits.iter().flat_map(Bound::both).map(day).collect::<Option<Vec<_>>>().map(gather)
}

fn gather(days: impl IntoIterator<Item = Result<LimitDay, Kpi>>) -> Judged {
    let (mut judged, mut unjudged) = Judged::default();
    for day in days {
        match day {
            Ok(day) => judged.push(day),
            Err(kpi) => unjudged.push(kpi),
        }
    }
    (judged, unjudged)
}

/// `rows` are ascending.
fn figures_at(asset: &Asset, date: NaiveDate, columns: &[Column], points: &Points, rows: &[usize]) -> DayFigures {
    let mut chosen = points.clone();
    for (_, flags) in chosen.flags.iter_mut().enumerate().filter(|(row, _)| rows.binary_search(row).is_err()) {
        *flags = Flags::OFF_LOAD;
    }
    DayFigures::of(date, asset.diagnostics().indicators, columns, &chosen, &Rollup::of(columns, &chosen))
}
