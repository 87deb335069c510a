//! The means of a day's points that the daily rules, the forecast and the losses use.

use chrono::NaiveDate;
use kalor_plant::{Column, Flags, HOUR, Indicator, Kpi, Millis, Reference};
use serde::{Deserialize, Serialize};

use crate::stats::mean;
use crate::{Points, Rollup, Typical};

/// What the daily rules judge: the points from the start of a day up to some time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct DayFigures {
    pub(crate) day: NaiveDate,
    /// The times of the first and the last of the points.
    pub(crate) first: Millis,
    pub(crate) last: Millis,
    pub(crate) points: u32,
    /// Points with the unit on load and the asset in service.
    pub(crate) running: u32,
    /// Points with the unit on load and the asset out of service.
    pub(crate) idle: u32,
    /// Running points that were left out for an instrument's sake.
    pub(crate) doubted: u32,
    /// Usable points that are far from the baseline's loads or flows.
    pub(crate) out_of_reach: u32,
    /// The flag that the most running points have, of those that leave a point out.
    pub(crate) commonest_flag: Flags,
    /// Typical of the usable points. Here and below, NaN is none.
    pub(crate) cleanliness: f32,
    pub(crate) load: f32,
    /// The expected U or UA, weighted as cleanliness is.
    pub(crate) conductance: f32,
    /// How much the day can tell about cleanliness, as 1/σ².
    pub(crate) information: f32,
    pub(crate) ttd: Against,
    pub(crate) dca: Against,
    pub(crate) back_pressure: Against,
    pub(crate) lost_duty: f32,
    /// From the physics: the unit's heat input in kW, and the % of it that fouling and one K of DCA cost.
    pub(crate) heat_input: f32,
    pub(crate) penalty: f32,
    pub(crate) per_dca: f32,
    /// For a heater: the % of it that being out of service would cost.
    pub(crate) per_bypass: Option<f32>,
    /// The indicators whose reference is another KPI.
    pub(crate) against_expected: Vec<(Kpi, Against)>,
    /// The load points that have usable points, ascending.
    pub(crate) bands: Vec<LoadPointDay>,
}

/// A KPI's mean over the points that have an expected value, and the mean of that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Against {
    pub(crate) value: f32,
    pub(crate) expected: f32,
}

/// A day's typical values at one load point, to compare with the baseline's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LoadPointDay {
    pub(crate) load_point: u8,
    pub(crate) count: u32,
    pub(crate) load: f32,
    /// In the order of the indicators of the asset's kind.
    pub(crate) indicators: Vec<f32>,
}

impl Against {
    pub(crate) fn extra(self) -> f64 {
        f64::from(self.value - self.expected)
    }
}

impl DayFigures {
    /// The day's cleanliness, unless instruments were at fault for most of the day. The other points of such a day
    /// may have the same fault, unnoticed.
    pub(crate) fn trusted_cleanliness(&self) -> Option<f64> {
        (!self.is_doubtful() && self.cleanliness > 0.0).then_some(f64::from(self.cleanliness))
    }

    pub(crate) fn is_doubtful(&self) -> bool {
        self.doubted > self.running / 2
    }

    pub(crate) fn usable(&self) -> u32 {
        self.bands.iter().map(|band| band.count).sum()
    }

    /// The hours that the asset ran, as far as the points show.
    pub(crate) fn running_hours(&self) -> f64 {
        let step = (self.last - self.first) as f64 / f64::from(self.points.max(2) - 1);
        (step * f64::from(self.running) / HOUR as f64).min(24.0)
    }

    pub(crate) fn load_points(&self) -> impl Iterator<Item = u8> {
        self.bands.iter().map(|band| band.load_point)
    }

    /// `rollup` must be of the same points, and have cleanliness and the indicators.
    pub(super) fn of(
        day: NaiveDate,
        indicators: &[Indicator],
        columns: &[Column],
        points: &Points,
        rollup: &Rollup,
    ) -> DayFigures {
        let usable: Vec<usize> = (0..points.len()).filter(|&i| points.flags[i].usable()).collect();
        let values = |kpi| points.column(columns, kpi);
        let against = |kpi, expected| against(values(kpi), values(expected), &usable);
        let expected = Some(values(Kpi::UExpected)).filter(|u| !u.is_empty()).unwrap_or(values(Kpi::UaExpected));
        let (conductance, information) = weigh(expected, &points.weight, &usable);
        let with_expected = |indicator: &Indicator| match indicator.reference {
            Reference::Expected(expected) => Some((indicator.kpi, against(indicator.kpi, expected))),
            Reference::Baseline | Reference::BaselineByLoad => None,
        };
        let band = |(load_point, typical): (u8, &Typical)| LoadPointDay {
            load_point,
            count: typical.count,
            load: typical.load,
            indicators: indicators.iter().map(|indicator| typical.value(columns, indicator.kpi)).collect(),
        };
        DayFigures {
            day,
            first: points.times.first().copied().unwrap_or_default(),
            last: points.times.last().copied().unwrap_or_default(),
            points: points.len() as u32,
            running: running(points).count() as u32,
            idle: points.flags.iter().filter(|flags| is_out_of_service(**flags)).count() as u32,
            doubted: running(points).filter(|&(_, flags)| has_sensor_fault(flags)).count() as u32,
            out_of_reach: usable.iter().filter(|&&i| points.flags[i].contains(Flags::OUTSIDE_BASELINE)).count() as u32,
            commonest_flag: commonest_flag(points),
            cleanliness: rollup.get(None).map_or(f32::NAN, |all| all.value(columns, Kpi::Cleanliness)),
            load: mean_at(&points.load, &usable),
            conductance,
            information,
            ttd: against(Kpi::Ttd, Kpi::TtdExpected),
            dca: against(Kpi::Dca, Kpi::DcaExpected),
            back_pressure: against(Kpi::BackPressure, Kpi::BackPressureExpected),
            lost_duty: mean_at(values(Kpi::LostDuty), &usable),
            heat_input: mean_at(values(Kpi::HeatInput), &usable),
            penalty: mean_at(values(Kpi::HeatRatePenalty), &usable),
            per_dca: mean_at(values(Kpi::PerDca), &usable),
            per_bypass: Some(mean_at(values(Kpi::PerBypass), &usable)).filter(|percent| percent.is_finite()),
            against_expected: indicators.iter().filter_map(with_expected).collect(),
            bands: rollup.load_points().map(band).collect(),
        }
    }
}

fn commonest_flag(points: &Points) -> Flags {
    let seen = running(points).fold(Flags::NONE, |seen, (_, flags)| seen | flags);
    let count = |flag: &Flags| running(points).filter(|(_, flags)| flags.contains(*flag)).count();
    seen.difference(Flags::WARNINGS.difference(Flags::NO_APPROACH)).iter().max_by_key(count).unwrap_or_default()
}

fn is_out_of_service(flags: Flags) -> bool {
    flags.contains(Flags::OUT_OF_SERVICE) && !flags.intersects(Flags::OFF_LOAD | Flags::EXCLUDED)
}

pub(super) fn has_sensor_fault(flags: Flags) -> bool {
    flags.intersects(Flags::BAD_INPUT | Flags::STUCK_SENSOR | Flags::TEMPERATURE_CROSS)
}

/// The time and flags of each point at which the unit was on load and the asset in service.
pub(super) fn running(points: &Points) -> impl Iterator<Item = (Millis, Flags)> {
    // A bad point with no load and no suspected tag does not show whether the asset ran.
    let is_unknown = |i: usize| {
        points.flags[i].contains(Flags::BAD_INPUT)
            && points.load[i].is_nan()
            && !points.suspects.iter().any(|run| (run.from..=run.to).contains(&points.times[i]))
    };
    let ran = move |&i: &usize| !points.flags[i].intersects(Flags::OFF_LOAD | Flags::OUT_OF_SERVICE) && !is_unknown(i);
    (0..points.len()).filter(ran).map(|i| (points.times[i], points.flags[i]))
}

fn mean_at(values: &[f32], rows: &[usize]) -> f32 {
    mean(rows.iter().filter_map(|&i| values.get(i)).map(|&value| f64::from(value))) as f32
}

fn against(values: &[f32], expected: &[f32], usable: &[usize]) -> Against {
    let known = |values: &[f32], i: usize| values.get(i).is_some_and(|value| value.is_finite());
    let both: Vec<usize> = usable.iter().copied().filter(|&i| known(values, i) && known(expected, i)).collect();
    Against { value: mean_at(values, &both), expected: mean_at(expected, &both) }
}

/// The weighted mean of the expected conductance, and the day's information.
fn weigh(expected: &[f32], weights: &[f32], usable: &[usize]) -> (f32, f32) {
    /// Errors last for hours, so a day of minute data is worth no more than this many separate readings.
    const MOST_READINGS: f64 = 12.0;
    let (mut count, mut total, mut sum) = (0.0, 0.0, 0.0);
    for &i in usable.iter().filter(|&&i| weights[i] > 0.0) {
        let weight = f64::from(weights[i]);
        count += 1.0;
        total += weight;
        sum += weight * expected.get(i).map_or(f64::NAN, |&value| f64::from(value));
    }
    if count == 0.0 {
        (f32::NAN, 0.0)
    } else {
        ((sum / total) as f32, (total / count * f64::min(count, MOST_READINGS)) as f32)
    }
}
