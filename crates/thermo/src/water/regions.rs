//! The regions of IAPWS-IF97, and the state that each one's equation gives.

use super::saturation::boiling_pressure;
use super::series::{self, Sums};
use super::{CRITICAL_DENSITY, CRITICAL_PRESSURE, CRITICAL_TEMPERATURE};
use crate::numeric::{polynomial, solve};

/// J/kgK
const GAS_CONSTANT: f64 = 461.526;

/// IF97 starts at 0 °C. Its liquid carries on smoothly, and a thermometer in icy cooling water may read a little less.
pub(super) const COLDEST: f64 = 270.15;
pub(super) const REGION_3_FROM: f64 = 623.15;
const REGION_5_FROM: f64 = 1073.15;

/// The side of the saturation line that a state is on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Branch {
    Liquid,
    Vapour,
}

impl Branch {
    /// The line itself counts as liquid, whichever way rounding has moved a state that was meant to be on it.
    #[inline]
    pub(super) fn at(temperature: f64, pressure: f64) -> Branch {
        let border = if temperature < CRITICAL_TEMPERATURE { boiling_pressure(temperature) } else { CRITICAL_PRESSURE };
        if pressure >= border * (1.0 - 1e-10) { Branch::Liquid } else { Branch::Vapour }
    }
}

#[derive(Clone, Copy)]
pub(super) struct WaterState {
    pub temperature: f64,
    pub density: f64,
    pub enthalpy: f64,
    pub entropy: f64,
    pub cp: f64,
    pub cv: f64,
    /// ∂ρ/∂p at constant temperature.
    pub compressibility: f64,
}

/// The highest temperature that the formulation has at a pressure, if it has that pressure.
#[inline]
pub(super) fn hottest(pressure: f64) -> Option<f64> {
    (1e-3..=100e6).contains(&pressure).then_some(if pressure <= 50e6 { 2273.15 } else { REGION_5_FROM })
}

/// Inlined, like the series, so that each caller computes only the fields that it reads.
#[inline(always)]
pub(super) fn state(temperature: f64, pressure: f64, phase: Branch) -> WaterState {
    if temperature <= REGION_3_FROM {
        if phase == Branch::Liquid { liquid(temperature, pressure) } else { steam(temperature, pressure) }
    } else if temperature > REGION_5_FROM {
        hot_steam(temperature, pressure)
    } else if pressure <= polynomial([348.051_856_289_69e6, -1.167_185_987_997_5e6, 1_019.297_003_932_6], temperature) {
        steam(temperature, pressure)
    } else {
        near_critical(temperature, pressure, phase)
    }
}

/// From a Gibbs energy's derivatives, scaled as in [`Sums`], with `x` for pressure and `y` for inverse temperature.
#[inline(always)]
fn from_gibbs(temperature: f64, pressure: f64, g: Sums) -> WaterState {
    let density = pressure / (GAS_CONSTANT * temperature * g.x);
    WaterState {
        temperature,
        density,
        enthalpy: GAS_CONSTANT * temperature * g.y,
        entropy: GAS_CONSTANT * (g.y - g.value),
        cp: -GAS_CONSTANT * g.yy,
        cv: GAS_CONSTANT * ((g.x - g.xy).powi(2) / g.xx - g.yy),
        compressibility: -density * g.xx / (g.x * pressure),
    }
}

/// Turns derivatives by shifted variables into derivatives by the variables themselves.
#[inline(always)]
fn rescaled(s: Sums, x: f64, y: f64) -> Sums {
    Sums { value: s.value, x: s.x * x, xx: s.xx * x * x, y: s.y * y, yy: s.yy * y * y, xy: s.xy * x * y }
}

#[inline(always)]
fn with_ideal_gas(residual: Sums, ideal: Sums, pressure: f64) -> Sums {
    let Sums { value, x, xx, y, yy, xy } = residual;
    Sums {
        value: value + ideal.value + (pressure / 1e6).ln(),
        x: x + 1.0,
        xx: xx - 1.0,
        y: y + ideal.y,
        yy: yy + ideal.yy,
        xy,
    }
}

/// Region 1.
#[inline(always)]
fn liquid(temperature: f64, pressure: f64) -> WaterState {
    let (pi, tau) = (pressure / 16.53e6, 1386.0 / temperature);
    let (x, y) = (7.1 - pi, tau - 1.222);
    from_gibbs(temperature, pressure, rescaled(series::region1(x, y), -pi / x, tau / y))
}

/// Region 2.
#[inline(always)]
fn steam(temperature: f64, pressure: f64) -> WaterState {
    let tau = 540.0 / temperature;
    let residual = rescaled(series::region2_residual(pressure / 1e6, tau - 0.5), 1.0, tau / (tau - 0.5));
    from_gibbs(temperature, pressure, with_ideal_gas(residual, series::region2_ideal(1.0, tau), pressure))
}

/// Region 5.
#[inline(never)]
fn hot_steam(temperature: f64, pressure: f64) -> WaterState {
    let tau = 1000.0 / temperature;
    let gibbs =
        with_ideal_gas(series::region5_residual(pressure / 1e6, tau), series::region5_ideal(1.0, tau), pressure);
    from_gibbs(temperature, pressure, gibbs)
}

/// Region 3. Its equation is in density, which is solved for, so that no backward equation's error enters.
#[inline(never)]
fn near_critical(temperature: f64, pressure: f64, phase: Branch) -> WaterState {
    const LOGARITHM: f64 = 1.065_807_002_851_3;
    let (tau, rt) = (CRITICAL_TEMPERATURE / temperature, GAS_CONSTANT * temperature);
    let (thinnest, densest) = (pressure / rt, 780.0 - 1.2 * (temperature - REGION_3_FROM));
    // Below the critical temperature an isotherm has a root for each phase, and an unstable one between them.
    let (bracket, start) = match (temperature < CRITICAL_TEMPERATURE, phase) {
        (true, Branch::Liquid) => ((CRITICAL_DENSITY, densest), densest),
        (true, Branch::Vapour) => ((thinnest, CRITICAL_DENSITY), thinnest),
        (false, _) => ((thinnest, densest), 2.0 * thinnest),
    };
    let density = solve(bracket, start, 1e-7, |density| {
        let f = series::region3(density / CRITICAL_DENSITY, tau);
        (density * rt * (f.x + LOGARITHM) - pressure, rt * (2.0 * f.x + f.xx + LOGARITHM))
    });
    let f = series::region3(density / CRITICAL_DENSITY, tau);
    // The isotherm is flat at the critical point, where rounding must not make the specific heat negative.
    let stiffness = (2.0 * f.x + f.xx + LOGARITHM).max(1e-9);
    WaterState {
        temperature,
        density,
        enthalpy: rt * (f.y + f.x + LOGARITHM),
        entropy: GAS_CONSTANT * (f.y - f.value - LOGARITHM * (density / CRITICAL_DENSITY).ln()),
        cp: GAS_CONSTANT * ((f.x + LOGARITHM - f.xy).powi(2) / stiffness - f.yy),
        cv: -GAS_CONSTANT * f.yy,
        compressibility: 1.0 / (rt * stiffness),
    }
}

/// Near enough to the liquid's temperature to start a search from.
pub(super) fn liquid_temperature_guess(enthalpy: f64, pressure: f64) -> f64 {
    series::region1_backward(pressure / 1e6, enthalpy.clamp(0.0, 1.6e6) / 2.5e6 + 1.0).value
}
