//! How a quantity moves with load.

use serde::{Deserialize, Serialize};

use super::regression::{Observation, Prior, dot, quantile, regress, spread};

/// The priors of [`ValueRange::terms`]: flat, unless the load has moved by some percent.
pub(super) const LOAD_PRIORS: [Prior; 3] =
    [Prior::FREE, Prior { value: 0.0, resolution: 0.015 }, Prior { value: 0.0, resolution: 0.004 }];

/// How far the load may lie outside the baseline's, as a share of its highest.
pub(super) const LOAD_REACH: f64 = 0.12;

/// The range that a load or a flow had in the baseline.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ValueRange {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl ValueRange {
    /// Leaves out the last percent at each end, which may be wild. `None` if nothing is above zero.
    pub(crate) fn of(values: impl Iterator<Item = f64> + Clone) -> Option<ValueRange> {
        let values = values.filter(|&value| value > 0.0);
        Some(ValueRange { low: quantile(values.clone(), 0.01)?, high: quantile(values, 0.99)? })
    }

    /// How far a value lies outside, as a share of the top of the range.
    pub(crate) fn excess(self, value: f64) -> f64 {
        (self.low - value).max(value - self.high).max(0.0) / self.high
    }

    /// The terms of a parabola that goes on straight beyond the range. Only the constant, if the load is not known.
    pub(super) fn terms(span: Option<ValueRange>, load: f64) -> [f64; 3] {
        let Some(ValueRange { low, high }) = span.filter(|_| load.is_finite()) else { return [1.0, 0.0, 0.0] };
        let scaled = |load: f64| (load - 0.5 * (low + high)) / high;
        let (x, inside) = (scaled(load), scaled(load.max(low).min(high)));
        [1.0, x, inside * (2.0 * x - inside)]
    }
}

/// A robust parabola in load, and the scatter about it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LoadCurve {
    pub(crate) loads: Option<ValueRange>,
    coefficients: [f64; 3],
    pub(crate) spread: f64,
}

impl LoadCurve {
    /// From pairs of load and value. `None` if no value is finite.
    pub(crate) fn fit(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> Option<LoadCurve> {
        let pairs = pairs.filter(|(_, value)| value.is_finite());
        let loads = ValueRange::of(pairs.clone().map(|(load, _)| load));
        let data: Vec<_> = pairs
            .map(|(load, value)| Observation { terms: ValueRange::terms(loads, load), value, sigma: 1.0 })
            .collect();
        let coefficients = regress(&data, LOAD_PRIORS)?;
        Some(LoadCurve { loads, coefficients, spread: spread(data.iter().map(|point| point.residual(&coefficients))) })
    }

    pub(crate) fn at(&self, load: f64) -> f64 {
        dot(&ValueRange::terms(self.loads, load), &self.coefficients)
    }

    /// No less than the size of the curve's change between two loads, and quicker to find.
    pub(crate) fn most_change(&self, from: f64, to: f64) -> f64 {
        let [_, slope, bend] = self.coefficients;
        self.loads.map_or(0.0, |span| (slope.abs() + bend.abs()) * (to - from).abs() / span.high)
    }

    /// How far a load lies outside those that the curve was fitted to, as a share of the highest.
    pub(crate) fn stretch(&self, load: f64) -> f64 {
        self.loads.map_or(0.0, |span| span.excess(load))
    }

    pub(crate) fn reaches(&self, load: f64) -> bool {
        self.stretch(load) <= LOAD_REACH
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_followed_inside_its_range_and_goes_on_straight() {
        let truth = |load: f64| 20.0 + 1e-3 * load * load;
        let curve = LoadCurve::fit((100..=200).map(f64::from).map(|load| (load, truth(load)))).unwrap();
        assert!((curve.at(130.0) - truth(130.0)).abs() < 0.2);
        let bend = curve.at(220.0) - 2.0 * curve.at(240.0) + curve.at(260.0);
        assert!(bend.abs() < 1e-9 && curve.at(260.0) > curve.at(240.0));
    }

    #[test]
    fn with_no_load_it_is_a_constant() {
        let curve = LoadCurve::fit([4.0, 6.0, f64::NAN].into_iter().map(|value| (f64::NAN, value))).unwrap();
        assert_eq!((curve.at(f64::NAN), curve.stretch(f64::NAN)), (5.0, 0.0));
    }
}
