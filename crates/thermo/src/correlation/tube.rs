//! Forced convection in a smooth tube or annulus.

use super::{Correlation, Estimate};
use crate::numeric::between;

pub(super) const LAMINAR_UP_TO: f64 = 2300.0;
pub(super) const TURBULENT_FROM: f64 = 4000.0;

/// Flow along a duct, on its hydraulic diameter and with properties at the bulk temperature.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TubeFlow {
    /// The Reynolds number.
    pub reynolds: f64,
    /// The Prandtl number.
    pub prandtl: f64,
    /// Heated length over diameter.
    pub length_ratio: f64,
}

impl TubeFlow {
    fn graetz(self) -> f64 {
        if self.reynolds > 0.0 && self.prandtl > 0.0 {
            self.reynolds * self.prandtl / self.length_ratio
        } else {
            f64::NAN
        }
    }

    /// A straight line in Re from the last laminar value to the first turbulent one.
    fn bridged(self, turbulent_from: f64, laminar: impl Fn(Self) -> f64, turbulent: impl Fn(Self) -> f64) -> f64 {
        let share = (self.reynolds - LAMINAR_UP_TO) / (turbulent_from - LAMINAR_UP_TO);
        between(
            laminar(Self { reynolds: LAMINAR_UP_TO, ..self }),
            turbulent(Self { reynolds: turbulent_from, ..self }),
            share,
        )
    }
}

/// Petukhov's Darcy friction factor, as `1 / √f`.
#[inline]
pub(super) fn inverse_root_friction(reynolds: f64) -> f64 {
    0.79 * reynolds.ln() - 1.64
}

/// Mean Nusselt number of laminar flow at a constant wall temperature, the thermal entrance included (Hausen, 1943).
///
/// `Nu = 3.66 + 0.0668 Gz / (1 + 0.04 Gz^⅔)`, with `Gz = Re Pr d / L`. Holds for Re ≤ 2300.
pub fn laminar_nusselt(flow: TubeFlow) -> Estimate {
    static HAUSEN: Correlation = Correlation {
        name: "Laminar flow",
        formula: "3.66 + 0.0668 Gz / (1 + 0.04 Gz^⅔), Gz = Re Pr d / L",
        range: "Re ≤ 2300",
        source: "Hausen, 1943",
    };
    let graetz = flow.graetz();
    HAUSEN.gives(3.66 + 0.0668 * graetz / (1.0 + 0.04 * graetz.powf(2.0 / 3.0)), flow.reynolds <= LAMINAR_UP_TO)
}

/// Nusselt number of fully developed turbulent flow (Gnielinski, 1976).
///
/// `Nu = (f/8)(Re − 1000) Pr / (1 + 12.7 √(f/8) (Pr^⅔ − 1))`, with the Darcy factor `f`.
/// Holds for 3000 ≤ Re ≤ 5·10⁶, 0.5 ≤ Pr ≤ 2000 and L/d ≥ 10.
///
/// ```
/// use kalor_thermo::{TubeFlow, gnielinski};
///
/// let nusselt = gnielinski(TubeFlow { reynolds: 1e5, prandtl: 1.2, length_ratio: 300.0 });
/// assert!(nusselt.in_range && (nusselt.value - 247.6).abs() < 0.5);
/// ```
pub fn gnielinski(flow: TubeFlow) -> Estimate {
    static GNIELINSKI: Correlation = Correlation {
        name: "Gnielinski",
        formula: "(f/8)(Re − 1000) Pr / (1 + 12.7 √(f/8) (Pr^⅔ − 1)), f = (0.79 ln Re − 1.64)⁻²",
        range: "3000 ≤ Re ≤ 5·10⁶, 0.5 ≤ Pr ≤ 2000, L/d ≥ 10",
        source: "Gnielinski, 1976",
    };
    let TubeFlow { reynolds, prandtl, length_ratio } = flow;
    let root = if reynolds > 1000.0 { (8f64.sqrt() * inverse_root_friction(reynolds)).recip() } else { f64::NAN };
    let nusselt = root * root * (reynolds - 1000.0) * prandtl / (1.0 + 12.7 * root * (prandtl.powf(2.0 / 3.0) - 1.0));
    GNIELINSKI.gives(nusselt, (3e3..=5e6).contains(&reynolds) && (0.5..=2e3).contains(&prandtl) && length_ratio >= 10.0)
}

/// Nusselt number of turbulent flow, as most hand calculations have it (Dittus and Boelter, 1930).
///
/// `Nu = 0.023 Re^0.8 Prⁿ`, with n = 0.4 if the fluid is `heated` and 0.3 if it is cooled.
/// Holds for Re ≥ 10⁴, 0.6 ≤ Pr ≤ 160 and L/d ≥ 10.
pub fn dittus_boelter(flow: TubeFlow, heated: bool) -> Estimate {
    const fn with(formula: &'static str) -> Correlation {
        let range = "Re ≥ 10⁴, 0.6 ≤ Pr ≤ 160, L/d ≥ 10";
        Correlation { name: "Dittus-Boelter", formula, range, source: "Dittus and Boelter, 1930" }
    }
    static HEATED: Correlation = with("0.023 Re^0.8 Pr^0.4");
    static COOLED: Correlation = with("0.023 Re^0.8 Pr^0.3");
    let (correlation, exponent) = if heated { (&HEATED, 0.4) } else { (&COOLED, 0.3) };
    let in_range = flow.reynolds >= 1e4 && (0.6..=160.0).contains(&flow.prandtl) && flow.length_ratio >= 10.0;
    correlation.gives(0.023 * flow.reynolds.powf(0.8) * flow.prandtl.powf(exponent), in_range)
}

/// Nusselt number at any flow, without a jump: [`laminar_nusselt`] up to Re 2300, [`gnielinski`] from 4000, and a
/// straight line between them (Gnielinski, 2013).
pub fn tube_nusselt(flow: TubeFlow) -> Estimate {
    static TRANSITION: Correlation = Correlation {
        name: "Transitional flow",
        formula: "linear in Re, from laminar Nu at 2300 to Gnielinski's at 4000",
        range: "2300 < Re < 4000, 0.5 ≤ Pr ≤ 2000",
        source: "Gnielinski, 2013",
    };
    if flow.reynolds <= LAMINAR_UP_TO {
        laminar_nusselt(flow)
    } else if flow.reynolds < TURBULENT_FROM {
        let nusselt = flow.bridged(TURBULENT_FROM, |end| laminar_nusselt(end).value, |end| gnielinski(end).value);
        TRANSITION.gives(nusselt, (0.5..=2e3).contains(&flow.prandtl))
    } else {
        gnielinski(flow)
    }
}

/// Nusselt number at the inner wall of a concentric annulus whose outer wall is insulated (Gnielinski, 2009).
///
/// `diameter_ratio` is the inner diameter over the outer. It is laminar up to Re 2300, turbulent from 10⁴ and linear
/// between. Holds for Re ≤ 10⁶, 0.6 ≤ Pr ≤ 1000 and a ratio from 0.1 to 0.95.
pub fn annulus_nusselt(flow: TubeFlow, diameter_ratio: f64) -> Estimate {
    const fn with(name: &'static str, formula: &'static str) -> Correlation {
        Correlation {
            name, formula, range: "Re ≤ 10⁶, 0.6 ≤ Pr ≤ 1000, 0.1 ≤ a ≤ 0.95", source: "Gnielinski, 2009"
        }
    }
    static LAMINAR: Correlation =
        with("Laminar annulus", "((3.66 + 1.2 a^−0.8)³ + (1.615 (1 + 0.14 / √a))³ Re Pr d_h / L)^⅓, a = d_o / bore");
    static TRANSITION: Correlation =
        with("Transitional annulus", "linear in Re, from laminar Nu at 2300 to turbulent Nu at 10⁴");
    static TURBULENT: Correlation = with(
        "Turbulent annulus",
        "0.75 a^−0.17 (1 + (d_h/L)^⅔) (f/8) Re Pr / (1.07 + 900/Re − 0.63/(1 + 10 Pr) + 12.7 √(f/8) (Pr^⅔ − 1)), a = d_o / bore",
    );
    let a = if diameter_ratio > 0.0 && diameter_ratio < 1.0 { diameter_ratio } else { f64::NAN };
    let laminar = |flow: TubeFlow| {
        ((3.66 + 1.2 * a.powf(-0.8)).powi(3) + (1.615 * (1.0 + 0.14 / a.sqrt())).powi(3) * flow.graetz()).cbrt()
    };
    let turbulent = |TubeFlow { reynolds, prandtl, length_ratio }| {
        let as_in_a_tube = reynolds * (1.0 + a * a + (1.0 - a * a) / a.ln()) / (1.0 - a).powi(2);
        let root = (8f64.sqrt() * (1.8 * as_in_a_tube.log10() - 1.5)).recip();
        let below =
            1.07 + 900.0 / reynolds - 0.63 / (1.0 + 10.0 * prandtl) + 12.7 * root * (prandtl.powf(2.0 / 3.0) - 1.0);
        0.75 * a.powf(-0.17) * (1.0 + length_ratio.powf(-2.0 / 3.0)) * root * root * reynolds * prandtl / below
    };
    let in_range = flow.reynolds <= 1e6 && (0.6..=1e3).contains(&flow.prandtl) && (0.1..=0.95).contains(&a);
    if flow.reynolds <= LAMINAR_UP_TO {
        LAMINAR.gives(laminar(flow), in_range)
    } else if flow.reynolds < 1e4 {
        TRANSITION.gives(flow.bridged(1e4, laminar, turbulent), in_range)
    } else {
        TURBULENT.gives(turbulent(flow), in_range)
    }
}
