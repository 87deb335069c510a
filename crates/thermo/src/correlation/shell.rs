//! The shell side of a baffled exchanger, by Kern's method.

use std::f64::consts::PI;

use super::{Correlation, Estimate};
use crate::Layout;

/// A shell with segmental baffles, and the bundle in it. Lengths are in m.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shell {
    /// The shell's bore.
    pub inner_diameter: f64,
    /// From one baffle to the next.
    pub baffle_spacing: f64,
    /// Between the centres of neighbouring tubes.
    pub pitch: f64,
    /// Aligned for a square pitch, staggered for a triangular one.
    pub layout: Layout,
    /// The tubes' outside diameter.
    pub tube_diameter: f64,
}

impl Shell {
    /// Four times the free area around a tube over its perimeter, in m.
    pub fn equivalent_diameter(&self) -> f64 {
        let cell = self.pitch * self.pitch * if self.layout == Layout::Aligned { 1.0 } else { 0.75f64.sqrt() };
        4.0 * cell / (PI * self.tube_diameter) - self.tube_diameter
    }

    /// The free area across the middle of the bundle: bore × clearance × baffle spacing / pitch, in m2.
    pub fn crossflow_area(&self) -> f64 {
        self.inner_diameter * (self.pitch - self.tube_diameter) * self.baffle_spacing / self.pitch
    }
}

/// Nusselt number on the equivalent diameter, for baffles cut by a quarter (Kern, 1950).
///
/// `Nu = 0.36 Re^0.55 Pr^⅓ (μ / μ_w)^0.14`. Holds for 2000 ≤ Re ≤ 10⁶.
pub fn kern(reynolds: f64, prandtl: f64, viscosity_ratio: f64) -> Estimate {
    static KERN: Correlation = Correlation {
        name: "Kern",
        formula: "0.36 Re^0.55 Pr^⅓ (μ / μ_w)^0.14",
        range: "2000 ≤ Re ≤ 10⁶",
        source: "Kern, 1950",
    };
    let nusselt = 0.36 * reynolds.powf(0.55) * prandtl.cbrt() * viscosity_ratio.powf(0.14);
    KERN.gives(nusselt, (2e3..=1e6).contains(&reynolds))
}
