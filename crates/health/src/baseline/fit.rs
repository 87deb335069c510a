//! What a clean surface measures: the physical model times a correction over load, or a power law in the flows.

use kalor_plant::{LoadPoint, Millis, Surface};
use serde::{Deserialize, Serialize};

use super::curve::{Curve, LOAD_PRIORS, Span};
use super::regression::{Observation, Prior, dot, quantile, regress, spread};
use crate::rows::{Conditions, DAY};

/// How far the load may lie outside the baseline's, as a share of its highest.
const LOAD_REACH: f64 = 0.12;
/// The factor by which a flow may lie outside the baseline's, where a power law stands in for the physics.
const FLOW_REACH: f64 = 1.25;
/// U of turbulent flow goes with about the 0.7th power of the flows, shared between the two films.
const FLOW_POWER: f64 = 0.7;
/// A flow must vary by more than this share to show its own exponent.
const FLOW_RESOLUTION: f64 = 0.02;
/// A condenser's water must vary by more than this, in K, to show how the physics is off with its temperature.
const WATER_RESOLUTION: f64 = 1.5;
/// No point is taken to be surer than this, whatever the tolerances say.
const LEAST_SIGMA: f64 = 0.002;
/// The change of cleanliness across a baseline from which it is reported.
const LEAST_DRIFT: f64 = 0.02;

/// A surface as measured at one time.
pub(super) type Seen = (Millis, Conditions, Surface);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Fit {
    pub(super) loads: Option<Span>,
    /// Hot and cold; `None` for a flow that is no part of the fit.
    flows: [Option<Span>; 2],
    waters: Option<Span>,
    /// Of ln(measured / model): the load's three terms, the logarithms of the flows, and the water's temperature.
    coefficients: [f64; 6],
    /// The logarithm of the error that the tolerances allow, by load.
    tolerance: Curve,
    /// How many times more than that the points scatter; at least 1.
    unruliness: f64,
    /// Of one point about the fit, relative.
    pub(super) scatter: f64,
    /// The relative change from the first point to the last, if it is both clear and large enough to matter.
    pub(super) drift: Option<f64>,
}

impl Fit {
    pub(super) fn learn(seen: &[Seen]) -> Option<Fit> {
        let by_flow = seen.iter().all(|(.., surface)| surface.model.is_none());
        let mut fit = Fit {
            loads: Span::of(seen.iter().map(|(_, at, _)| at.load)),
            flows: [0, 1].map(|side| Span::of(seen.iter().map(|(.., s)| flows(s)[side])).filter(|_| by_flow)),
            waters: Span::of(seen.iter().map(|(_, at, _)| at.water)),
            coefficients: [0.0; 6],
            tolerance: Curve::fit(seen.iter().map(|(_, at, surface)| (at.load, surface.sigma.ln())))?,
            unruliness: 1.0,
            scatter: 0.0,
            drift: None,
        };
        let (times, data): (Vec<_>, Vec<_>) = (seen.iter())
            .map(|&(time, at, ref surface)| {
                let value = (surface.measured / surface.model.unwrap_or(1.0)).ln();
                (time, Observation { terms: fit.terms(at, surface), value, sigma: fit.sigma(at, surface) })
            })
            .filter(|(_, point)| point.value.is_finite() && point.terms.iter().all(|term| term.is_finite()))
            .unzip();
        fit.coefficients = regress(&data, fit.priors())?;
        let residuals: Vec<_> = data.iter().map(|point| point.residual(&fit.coefficients)).collect();
        fit.scatter = spread(residuals.iter().copied());
        fit.unruliness = spread(residuals.iter().zip(&data).map(|(residual, point)| residual / point.sigma)).max(1.0);
        fit.drift = drift(&times, &residuals);
        Some(fit)
    }

    fn priors(&self) -> [Prior; 6] {
        let sides = self.flows.iter().flatten().count();
        let power = Prior { value: FLOW_POWER / sides.max(1) as f64, resolution: FLOW_RESOLUTION };
        let [constant, mut slope, bend] = LOAD_PRIORS;
        if sides > 0 {
            // Flows that follow the load would share their effect with it. It is theirs, so that a change of pumps is met.
            slope.resolution *= 10.0;
        }
        [constant, slope, bend, power, power, Prior { value: 0.0, resolution: WATER_RESOLUTION }]
    }

    fn terms(&self, at: Conditions, surface: &Surface) -> [f64; 6] {
        let [one, x, square] = Span::terms(self.loads, at.load);
        let flow = |side: usize| self.flows[side].map_or(0.0, |span| (flows(surface)[side] / span.high).ln());
        // Beyond the temperatures that the baseline saw, only the physics moves.
        let water =
            self.waters.map_or(0.0, |span| at.water.max(span.low).min(span.high) - 0.5 * (span.low + span.high));
        [one, x, square, flow(0), flow(1), water]
    }

    /// The relative error of one point. It goes by load where it can, since the point's own figure moves with
    /// its noise, and would favour the points that look fouled.
    pub(super) fn sigma(&self, at: Conditions, surface: &Surface) -> f64 {
        let allowed = if self.loads.is_some() { self.tolerance.at(at.load).exp() } else { surface.sigma };
        allowed.max(LEAST_SIGMA) * self.unruliness
    }

    /// Whether every load of a band is too far from the baseline's.
    pub(super) fn misses(&self, band: &LoadPoint) -> bool {
        self.loads.is_some_and(|span| span.excess(span.low.max(band.from).min(band.below)) > LOAD_REACH)
    }

    /// Whether the fitted part can be trusted this far from where it was learnt.
    pub(super) fn reaches(&self, load: f64, surface: &Surface) -> bool {
        let far = |(span, flow): (&Option<Span>, f64)| {
            span.is_some_and(|span| flow < span.low / FLOW_REACH || flow > span.high * FLOW_REACH)
        };
        self.loads.is_none_or(|span| span.excess(load) <= LOAD_REACH) && !self.flows.iter().zip(flows(surface)).any(far)
    }

    /// In the terms of [`Surface::measured`]. `None` out of reach, or if the load or a flow that it needs is unknown.
    pub(super) fn expect(&self, at: Conditions, surface: &Surface) -> Option<f64> {
        let value = surface.model.unwrap_or(1.0) * dot(&self.terms(at, surface), &self.coefficients).exp();
        let known = value.is_finite() && (self.loads.is_none() || at.load.is_finite());
        (known && self.reaches(at.load, surface)).then_some(value)
    }
}

fn flows(surface: &Surface) -> [f64; 2] {
    [surface.hot_flow, surface.cold_flow]
}

/// A line through each day's median residual. Days are the samples, since the points of one day err together.
fn drift(times: &[Millis], residuals: &[f64]) -> Option<f64> {
    let first = *times.first()?;
    let dated: Vec<_> = times.iter().map(|time| time.saturating_sub(first) / DAY).zip(residuals).collect();
    let days: Vec<(f64, f64)> = (dated.chunk_by(|a, b| a.0 == b.0))
        .filter_map(|day| Some((day.first()?.0 as f64, quantile(day.iter().map(|point| *point.1), 0.5)?)))
        .collect();
    if days.len() < 5 {
        return None;
    }
    let count = days.len() as f64;
    let middle = days.iter().map(|day| day.0).sum::<f64>() / count;
    let mean = days.iter().map(|day| day.1).sum::<f64>() / count;
    let leverage: f64 = days.iter().map(|(x, _)| (x - middle).powi(2)).sum();
    let slope = days.iter().map(|(x, y)| (x - middle) * y).sum::<f64>() / leverage;
    let variance = days.iter().map(|(x, y)| (y - mean - slope * (x - middle)).powi(2)).sum::<f64>() / (count - 2.0);
    let change = (slope * days.last()?.0).exp_m1();
    (change.abs() >= LEAST_DRIFT && slope.abs() > 3.5 * (variance / leverage).sqrt()).then_some(change)
}
