//! What each asset does when clean, and how its instruments behave when sound.

mod curve;
mod drift;
mod fit;
mod learner;
mod regression;
mod window;

use chrono::{DateTime, Utc};
use kalor_plant::{Asset, Expected, Flags, Millis, Outcome, Surface, Unit, to_utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub(crate) use curve::LoadCurve;
pub(crate) use fit::OUT_OF_REACH_ERROR;
use fit::SurfaceFit;

pub use learner::Learner;
pub(crate) use regression::quantile;
pub(crate) use window::BaselinePoint;

use crate::Findings;
use crate::rows::Conditions;
use crate::screen::SensorBaseline;

/// With points that scatter by more than this, single days pass a limit by chance.
const MOST_SCATTER: f64 = 0.1;

/// A heat balance that is further out than this, in percent, is told of.
const LARGE_OFFSET: f64 = 10.0;

/// All that the baseline periods of a unit's assets have taught. The default is that nothing has been learnt.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Baselines {
    /// Each asset's baselines, oldest first. `None` until a [`Learner`] has run.
    assets: Option<Vec<Vec<Baseline>>>,
    /// Where the instruments have parted from those periods. A [`Learner`] leaves it empty, and `Instruments` finds it.
    pub findings: Findings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Baseline {
    /// It judges the points from here until the next baseline's turn. An asset's first judges all before it too.
    applies_from: Millis,
    /// The readings in this range decide it.
    reads: (Millis, Millis),
    /// But readings in this range cannot end an open period, and until it ends it has no effect.
    quiet: (Millis, Millis),
    /// `None` while the asset has not run.
    from: Option<Millis>,
    /// `None` while the end is not known.
    to: Option<Millis>,
    /// How many points it rests on, once it is complete.
    points: Option<u32>,
    /// `None` until it is complete, and if it had no usable points.
    normal: Option<BaselineModel>,
}

/// An asset that is clean and soundly measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct BaselineModel {
    surface: Option<SurfaceFit>,
    drain_cooler: Option<SurfaceFit>,
    sensors: SensorBaseline,
}

/// The period from which an asset's expected values are learnt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct BaselineInfo {
    pub from: DateTime<Utc>,
    /// Exclusive; `null` until the asset has run for long enough.
    pub to: Option<DateTime<Utc>>,
    /// Whether the readings have passed its end.
    pub complete: bool,
    /// Whether it gives expected values and cleanliness.
    pub learnt: bool,
    /// The points that it rests on: usable ones, at most one each quarter of an hour. `null` until it is complete.
    pub points: Option<u32>,
    /// The lowest load that it saw, in the load tag's uom.
    pub load_from: Option<f64>,
    /// The highest load that it saw.
    pub load_to: Option<f64>,
    /// The standard deviation of one point's cleanliness within the period.
    pub scatter: Option<f64>,
    /// The change of cleanliness across the period; `null` unless it is clear and at least 0.02.
    pub drift: Option<f64>,
    /// What is wrong with the period, and what to do about it.
    pub warning: Option<String>,
}

impl Baselines {
    /// Whether readings in `[from, to)` could change what has been learnt.
    pub fn depends_on(&self, from: Millis, to: Millis) -> bool {
        let overlaps = |&Baseline { reads, quiet, .. }: &Baseline| {
            from < reads.1 && to > reads.0 && (from < quiet.0 || to > quiet.1)
        };
        self.assets.as_ref().is_none_or(|assets| assets.iter().flatten().any(overlaps))
    }

    /// The ranges whose readings decide a baseline. That of an open one ends at `Millis::MAX`.
    pub fn periods(&self) -> impl Iterator<Item = (Millis, Millis)> {
        self.assets.iter().flatten().flatten().map(|baseline| baseline.reads)
    }

    /// All that an asset's expected values are made from, each with the time from which it applies. Oldest first.
    pub fn models(&self, asset: usize) -> impl Iterator<Item = (Millis, impl Serialize)> {
        self.of(asset).iter().map(|baseline| (baseline.applies_from, &baseline.normal))
    }

    /// The earliest time whose points differ between the two: `Millis::MIN` if all may.
    pub fn differs_from(&self, other: &Baselines) -> Option<Millis> {
        let count = |baselines: &Baselines| baselines.assets.as_ref().map_or(0, Vec::len);
        let differences = (0..count(self).max(count(other))).flat_map(|asset| {
            let turns = self.of(asset).iter().chain(other.of(asset)).map(|baseline| baseline.applies_from);
            turns.filter(move |&at| {
                self.normal(asset, at) != other.normal(asset, at) || self.sensors(asset, at) != other.sensors(asset, at)
            })
        });
        differences.min()
    }

    /// The baseline that judges an asset at a time. `None` if the asset has not run yet and no period is stated.
    pub fn baseline(&self, unit: &Unit, asset: usize, at: Millis) -> Option<BaselineInfo> {
        let baseline = self.until(asset, at).next()?;
        let fit = baseline.normal.as_ref().and_then(|normal| normal.surface.as_ref());
        let has_surface = unit.assets.get(asset).is_some_and(Asset::has_surface);
        let warnings = if has_surface { baseline.warnings(unit, fit) } else { Vec::new() };
        let loads = fit.and_then(|fit| fit.loads);
        Some(BaselineInfo {
            from: to_utc(baseline.from?),
            to: baseline.to.map(to_utc),
            complete: baseline.points.is_some(),
            learnt: fit.is_some(),
            points: baseline.points,
            load_from: loads.map(|span| span.low),
            load_to: loads.map(|span| span.high),
            scatter: fit.map(|fit| fit.scatter),
            drift: fit.and_then(|fit| fit.drift),
            warning: (!warnings.is_empty()).then(|| warnings.join(" ")),
        })
    }

    /// The period of the baseline that judges an asset at a time, if it is complete.
    pub(crate) fn period(&self, asset: usize, at: Millis) -> Option<(Millis, Millis)> {
        let baseline = self.until(asset, at).next().filter(|baseline| baseline.points.is_some())?;
        baseline.from.zip(baseline.to)
    }

    /// Whether an asset's surface was learnt in the baseline that judges it at a time.
    pub(crate) fn is_judged(&self, asset: usize, at: Millis) -> bool {
        self.normal(asset, at).is_some_and(|normal| normal.surface.is_some())
    }

    fn of(&self, asset: usize) -> &[Baseline] {
        self.assets.as_ref().and_then(|assets| assets.get(asset)).map_or(&[], Vec::as_slice)
    }

    /// The baselines whose turn has come, newest first.
    fn until(&self, asset: usize, at: Millis) -> impl Iterator<Item = &Baseline> {
        self.of(asset).iter().rev().filter(move |baseline| baseline.applies_from <= at)
    }

    pub(crate) fn normal(&self, asset: usize, at: Millis) -> Option<&BaselineModel> {
        self.until(asset, at).next()?.normal.as_ref()
    }

    /// The habits to screen by, and the time from which they apply. While a new baseline is open the old one's serve.
    pub(crate) fn sensors(&self, asset: usize, at: Millis) -> Option<(Millis, &SensorBaseline)> {
        self.until(asset, at).find_map(|baseline| Some((baseline.applies_from, &baseline.normal.as_ref()?.sensors)))
    }
}

impl Baseline {
    fn warnings(&self, unit: &Unit, fit: Option<&SurfaceFit>) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.points.is_some() && fit.is_none() {
            warnings.push(
                "The baseline period has no point that cleanliness can be learnt from. See the flags of its points, \
                 then choose another period or record a baseline event."
                    .to_owned(),
            );
        }
        if let Some(change) = fit.and_then(|fit| fit.drift) {
            let (way, against) = if change < 0.0 { ("fell", "start") } else { ("rose", "average") };
            warnings.push(format!(
                "Performance {way} by {:.1} % during the baseline period, so cleanliness is measured against the \
                 period's {against}. Choose a steadier period, soon after a cleaning.",
                100.0 * change.abs(),
            ));
        }
        if let Some(fit) = fit.filter(|fit| fit.scatter > MOST_SCATTER) {
            warnings.push(format!(
                "Points scatter by {:.0} % within the baseline period, so only a large loss of cleanliness can be \
                 told from noise. Check the instruments, and whether the asset ran in more than one way.",
                100.0 * fit.scatter,
            ));
        }
        let offset = self.normal.as_ref().and_then(|normal| normal.sensors.balance_error);
        if let Some(offset) = offset.filter(|offset| offset.abs() > LARGE_OFFSET) {
            warnings.push(format!(
                "The heat balance is out by {offset:.0} % throughout the baseline period, so a flow or a temperature is \
                 wrong. Cleanliness holds while that stays the same, but the duty and U may be off by as much."
            ));
        }
        let missed = unit.load_points.iter().filter(|band| fit.is_some_and(|fit| fit.misses(band)));
        let unreached: Vec<&str> = missed.map(|band| band.name.as_str()).collect();
        if !unreached.is_empty() {
            warnings.push(format!(
                "The baseline period has no running near these load points, whose cleanliness is so less sure: {}. \
                 Choose a period that includes them.",
                unreached.join(", "),
            ));
        }
        warnings
    }
}

impl BaselineModel {
    pub(crate) fn expect(&self, at: Conditions, outcome: &Outcome) -> Expected {
        let expect = |fit: &Option<SurfaceFit>, surface: &Option<Surface>| fit.as_ref()?.expect(at, surface.as_ref()?);
        Expected {
            surface: expect(&self.surface, &outcome.surface),
            drain_cooler: expect(&self.drain_cooler, &outcome.drain_cooler),
        }
    }

    /// How much a point can tell about cleanliness.
    pub(crate) fn weight(&self, at: Conditions, outcome: &Outcome) -> f64 {
        self.surface.as_ref().zip(outcome.surface).map_or(0.0, |(fit, surface)| fit.sigma(at, &surface).powi(-2))
    }

    /// `outside_baseline`, if the point is too far from what was learnt, or nothing was.
    pub(crate) fn flags(&self, load: f64, outcome: &Outcome) -> Flags {
        match (&self.surface, &outcome.surface) {
            (Some(fit), Some(surface)) if !fit.reaches(load, surface) => Flags::OUTSIDE_BASELINE,
            (None, Some(_)) => Flags::OUTSIDE_BASELINE,
            _ => Flags::NONE,
        }
    }
}
