//! Empirical relations. Each one reports where it comes from and whether it was used within its range.

pub(crate) mod bank;
pub(crate) mod condensation;
pub(crate) mod pressure_drop;
pub(crate) mod radiation;
pub(crate) mod shell;
pub(crate) mod tube;

use crate::numeric::positive;

/// A correlation, in words for an engineer who checks the working.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Correlation {
    /// What it is known as.
    pub name: &'static str,
    /// Its equation.
    pub formula: &'static str,
    /// The conditions that it holds for.
    pub range: &'static str,
    /// Who published it, and when.
    pub source: &'static str,
}

impl Correlation {
    #[inline]
    fn gives(&'static self, value: f64, in_range: bool) -> Estimate {
        let value = positive(value).unwrap_or(f64::NAN);
        Estimate { value, in_range: in_range && !value.is_nan(), correlation: self }
    }
}

/// A correlation's answer.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Finite and not negative, or NaN if the inputs allow no answer. Outside the range it is an extrapolation.
    pub value: f64,
    /// Whether the inputs are within [`Correlation::range`].
    pub in_range: bool,
    /// The correlation that gave it.
    pub correlation: &'static Correlation,
}

/// The Reynolds number `G d / μ`, from a mass flux in kg/m2s.
#[inline]
pub fn reynolds(mass_flux: f64, diameter: f64, viscosity: f64) -> f64 {
    mass_flux * diameter / viscosity
}
