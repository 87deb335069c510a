//! The days since the last cleaning: their level, their scatter, and the steps that end a cycle.

use chrono::Datelike;
use kalor_plant::Millis;
use serde::{Deserialize, Serialize};

use crate::Evidence;
use crate::line::{Line, SIGMA_PER_MEDIAN, jitter, median, newest, number, remember};

/// Days with data that make up the present level, and "usual" conditions.
const MEMORY: usize = 21;
const WEEK: usize = 7;

/// One day's trusted cleanliness.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sample {
    /// The date, as a count of days.
    pub(crate) day: f64,
    pub(crate) first: Millis,
    pub(crate) cleanliness: f64,
    /// Expected U or UA; NaN if there is none.
    pub(crate) conductance: f64,
    pub(crate) information: f64,
    load: f64,
    /// Instruments were at fault between the sample before and this one.
    after_doubt: bool,
}

impl Sample {
    pub(crate) fn of(evidence: &Evidence) -> Option<Sample> {
        Some(Sample {
            day: f64::from(evidence.day.num_days_from_ce()),
            first: evidence.first,
            cleanliness: evidence.trusted_cleanliness()?,
            conductance: f64::from(evidence.conductance),
            information: f64::from(evidence.information),
            load: f64::from(evidence.load),
            after_doubt: false,
        })
    }

    /// The fouling resistance times another conductance: 1/cleanliness − 1, had the day been run at that one.
    ///
    /// The same deposit costs more where U is high, so cleanliness rises on a weekend at low load with no tube
    /// the cleaner. Days are compared at one conductance to take that out.
    pub(crate) fn deposit(&self, conductance: f64) -> f64 {
        let own = 1.0 / self.cleanliness - 1.0;
        let ratio = number(conductance / self.conductance).map_or(1.0, |ratio| ratio.clamp(0.4, 2.5));
        if own > 0.0 { own * ratio } else { own }
    }

    fn at(&self, conductance: f64) -> (f64, f64) {
        (self.day, 1.0 / (1.0 + self.deposit(conductance)))
    }
}

/// A lasting step in cleanliness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    /// The first point after it.
    pub(crate) at: Millis,
    /// The first point of the last day before it.
    pub(crate) after: Millis,
    pub(crate) gain: f64,
    /// It may be an instrument's doing, or the end of a short dip.
    pub(crate) doubtful: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cycle {
    /// The newest samples since the last cleaning or step.
    recent: Vec<Sample>,
    /// These two outlive a cleaning, as they are the instruments' and not the deposit's.
    jitters: Vec<f64>,
    informations: Vec<f64>,
    /// The level from which `recent` began with a step down.
    fell_from: Option<f64>,
    doubt: bool,
}

impl Cycle {
    /// Forgets the level.
    pub(crate) fn restart(&mut self) {
        self.recent.clear();
        self.fell_from = None;
    }

    /// Notes a day on which the instruments were at fault.
    pub(crate) fn doubt(&mut self) {
        self.doubt = true;
    }

    /// Adds a day, and tells of the step that it confirms, if any. The level then starts afresh from the step.
    pub(crate) fn push(&mut self, sample: Sample) -> Option<Step> {
        remember(&mut self.informations, sample.information, MEMORY);
        remember(&mut self.recent, Sample { after_doubt: std::mem::take(&mut self.doubt), ..sample }, MEMORY);
        let found = self.find_step();
        if let Some((days, step, before)) = found {
            self.recent.drain(..self.recent.len() - days);
            self.fell_from = (step.gain < 0.0).then_some(before);
        } else if let [.., a, b, c] = self.recent[..] {
            remember(&mut self.jitters, jitter([a, b, c].map(|sample| sample.at(b.conductance))), 2 * MEMORY);
        }
        found.map(|(_, step, _)| step)
    }

    pub(crate) fn recent(&self) -> &[Sample] {
        &self.recent
    }

    /// The standard deviation of a usual day's cleanliness about the trend.
    pub(crate) fn scatter(&self) -> f64 {
        const LEAST: f64 = 0.002;
        const UNTIL_KNOWN: f64 = 0.01;
        if self.jitters.len() < 5 {
            UNTIL_KNOWN
        } else {
            (SIGMA_PER_MEDIAN * median(self.jitters.iter().copied())).max(LEAST)
        }
    }

    /// The error of each of these days: more than the scatter for one with few points, or only poor ones.
    fn errors(&self, samples: &[Sample]) -> Vec<f64> {
        let (usual, scatter) = (median(self.informations.iter().copied()), self.scatter());
        let poverty = |sample: &Sample| number(usual / sample.information).map_or(1.0, |ratio| ratio.clamp(1.0, 25.0));
        samples.iter().map(|sample| scatter * poverty(sample).sqrt()).collect()
    }

    /// The expected conductance at the last week's loads.
    fn conductance(&self) -> f64 {
        median(newest(&self.recent, WEEK).iter().map(|sample| sample.conductance))
    }

    /// The newest days' cleanliness at the last week's loads, each with its error.
    pub(crate) fn newest(&self, days: usize) -> impl Iterator<Item = (f64, f64)> {
        let (samples, conductance) = (newest(&self.recent, days), self.conductance());
        samples.iter().map(move |sample| sample.at(conductance).1).zip(self.errors(samples))
    }

    /// Cleanliness now, at the last week's loads, and its standard error.
    pub(crate) fn level(&self) -> Option<(f64, f64)> {
        const FEWEST: usize = 6;
        let (today, conductance) = (self.recent.last()?.day, self.conductance());
        let fresh = self.recent.iter().filter(|sample| today - sample.day < 30.0).count();
        let points: Vec<_> =
            newest(&self.recent, fresh.max(FEWEST)).iter().map(|sample| sample.at(conductance)).collect();
        // A line lags where fouling sets in or levels off, so the last days rein it in.
        let (low, high) = (self.newest(3)).fold((f64::MAX, f64::MIN), |(low, high), (value, error)| {
            (low.min(value - error), high.max(value + error))
        });
        let level = Line::through(&points).at(today).max(low).min(high);
        Some((level, self.scatter() * (4.0 / points.len() as f64).sqrt().min(1.0)))
    }

    /// The number of days since the step, the step, and the level before it. A smaller step must last longer.
    fn find_step(&self) -> Option<(usize, Step, f64)> {
        const TESTS: [(usize, f64); 4] = [(1, 0.08), (2, 0.08), (3, 0.05), (5, 0.035)];
        let scatter = self.scatter();
        TESTS.into_iter().find_map(|(days, least)| {
            let (earlier, after) = self.recent.split_at_checked(self.recent.len().checked_sub(days)?)?;
            let (before, last, next) = (newest(earlier, WEEK), earlier.last()?, after.first()?);
            // One day is enough only where the next is weeks away.
            let sparse = matches!(before, [.., a, b] if b.day - a.day >= 7.0) && next.day - last.day >= 7.0;
            if before.len() < 2 || (days == 1 && !sparse) || (next.cleanliness - last.cleanliness).abs() < least / 4.0 {
                return None;
            }
            let conductance = median(before.iter().map(|sample| sample.conductance));
            let line = Line::through(&before.iter().map(|sample| sample.at(conductance)).collect::<Vec<_>>());
            let level = line.at(last.day);
            let gains: Vec<f64> = after.iter().map(|sample| sample.at(conductance).1 - level).collect();
            let gain = median(gains.iter().copied());
            let error = median(self.errors(after)).powi(2) / days as f64 + 0.5 * scatter * scatter;
            // What the baseline got wrong about load shows as a step when the load changes.
            let load = |samples: &[Sample]| median(samples.iter().map(|sample| sample.load));
            let moved = (load(after) / load(newest(before, 3)) - 1.0).abs() > 0.2;
            let least = if moved { f64::max(least, 0.08) } else { least };
            let shaped =
                gains.first().is_some_and(|first| first / gain >= 0.7) && gains.iter().all(|each| each / gain >= 0.4);
            if !shaped || gain.abs() < least.max(4.5 * error.sqrt()) {
                return None;
            }
            let mut step = Step { at: next.first, after: last.first, gain, doubtful: false };
            if gain < 0.0 {
                // Over a long gap, or on a steep slope, fouling alone makes such a fall.
                let expected = line.at(next.day) - level;
                return (days >= 3 && next.day - last.day <= 7.0 && gain - 2.0 * expected < -least)
                    .then_some((days, step, level));
            }
            let dip = earlier.len() < WEEK && self.fell_from.is_some_and(|from| level + gain < from + least);
            let mended = (next.after_doubt || last.after_doubt) && gain < 0.1;
            // A cleaning takes off a fair part of the deposit, and there must have been one.
            let slight = gain < 0.25 * (1.0 - level) || (level > 0.97 && gain < 0.08);
            step.doubtful = dip || mended || slight;
            Some((days, step, level))
        })
    }
}
