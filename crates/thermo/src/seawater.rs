//! Seawater near atmospheric pressure, by the correlations that Sharqawy, Lienhard and Zubair (2010) recommend.

use std::f64::consts::LN_10;

use crate::numeric::{polynomial, solve_temperature};
use crate::{Properties, ZERO_CELSIUS};

/// The fits start at 0 °C, and are carried on to where the sea freezes.
const LIMITS: (f64, f64) = (270.15, 453.15);

/// Salinity in kg/kg.
#[derive(Clone, Copy)]
pub(crate) struct Seawater(f64);

impl Seawater {
    pub(crate) fn new(salinity: f64) -> Option<Self> {
        (0.0..=0.15).contains(&salinity).then_some(Self(salinity))
    }

    /// Seawater that is within the fits at this temperature.
    pub(crate) fn at(salinity: f64, temperature: f64) -> Option<Self> {
        Self::new(salinity).filter(|_| (LIMITS.0..=LIMITS.1).contains(&temperature))
    }

    /// Jamieson's cubic in K.
    fn cp_fit(self) -> [f64; 4] {
        let fits = [
            [5328.0, -97.6, 0.404],
            [-6.913, 0.7351, -3.15e-3],
            [9.6e-3, -1.927e-3, 8.23e-6],
            [2.5e-6, 1.666e-6, -7.125e-9],
        ];
        fits.map(|fit| polynomial(fit, self.0 * 1e3))
    }

    /// Zero at 0 °C.
    pub(crate) fn enthalpy(self, temperature: f64) -> f64 {
        let [a, b, c, d] = self.cp_fit();
        let integral = |t| polynomial([0.0, a, b / 2.0, c / 3.0, d / 4.0], t);
        integral(temperature) - integral(ZERO_CELSIUS)
    }

    pub(crate) fn temperature(self, enthalpy: f64) -> Option<f64> {
        let residual = |t| (self.enthalpy(t) - enthalpy, polynomial(self.cp_fit(), t));
        solve_temperature(LIMITS, ZERO_CELSIUS + enthalpy / 4000.0, residual).filter(|_| enthalpy.is_finite())
    }

    pub(crate) fn density(self, temperature: f64) -> f64 {
        let (s, t) = (self.0, temperature - ZERO_CELSIUS);
        polynomial([999.9, 2.034e-2, -6.162e-3, 2.261e-5, -4.657e-8], t)
            + s * polynomial([802.0, -2.001, 1.677e-2 - 1.613e-5 * s, -3.06e-5], t)
    }

    pub(crate) fn properties(self, temperature: f64) -> Properties {
        let (s, t) = (self.0, temperature - ZERO_CELSIUS);
        let fresh = 4.2844e-5 + 1.0 / (0.157 * (t + 64.993).powi(2) - 91.296);
        let by_salt = [1.0, polynomial([1.541, 1.998e-2, -9.52e-5], t), polynomial([7.974, -7.561e-2, 4.724e-4], t)];
        let exponent = (2.3 - (343.5 + 37.0 * s) / temperature) * (1.0 - temperature / (647.0 + 30.0 * s)).cbrt();
        Properties {
            density: self.density(temperature),
            cp: polynomial(self.cp_fit(), temperature),
            viscosity: fresh * polynomial(by_salt, s),
            conductivity: (0.24 + 2e-4 * s) * (0.434 * LN_10 * exponent).exp(),
        }
    }
}
