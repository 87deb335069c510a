//! Water and steam by IAPWS-IF97: from −3 to 800 °C up to 100 MPa, and on to 2000 °C up to 50 MPa.
//!
//! Near saturation a thermometer's error would add or drop the whole latent heat. Where the equipment settles the
//! phase, as for a heater's drain, use the `liquid_` and `vapour_` functions.
//!
//! ```
//! use kalor_thermo::water;
//!
//! let shell = water::saturation(4e6).unwrap();
//! let drain = shell.temperature + 0.3;
//! assert_eq!(water::liquid_enthalpy(drain, 4e6), Some(shell.liquid_enthalpy));
//! assert!(water::enthalpy(drain, 4e6).unwrap() > shell.vapour_enthalpy);
//! ```

mod entropy;
mod recent;
mod regions;
mod saturation;
mod series;
mod transport;

pub use entropy::{entropy, entropy_at_enthalpy, isentropic_enthalpy};
use recent::{Recent, remembered};
use regions::{Branch, COLDEST, REGION_3_FROM, WaterState, hottest, liquid_temperature_guess};
pub use saturation::{
    Condensate, Saturation, condensate, saturation, saturation_at, saturation_pressure, saturation_temperature,
};
use transport::properties_of;

use crate::numeric::solve_temperature;
use crate::{ATMOSPHERE, Properties, ZERO_CELSIUS};

/// K
pub const CRITICAL_TEMPERATURE: f64 = 647.096;
/// Pa
pub const CRITICAL_PRESSURE: f64 = 22.064e6;
const CRITICAL_DENSITY: f64 = 322.0;
/// A little more than the enthalpy at the critical point, J/kg.
const ABOVE_ANY_LIQUID: f64 = 2.1e6;

// Each of these three holds one copy of the long series, cut down to the sums that it needs.
#[inline(never)]
fn enthalpy_of(temperature: f64, pressure: f64, phase: Branch) -> f64 {
    thread_local! {
        static LIQUID: Recent = const { Recent::new() };
        static VAPOUR: Recent = const { Recent::new() };
    }
    let compute = || Some(regions::state(temperature, pressure, phase).enthalpy);
    match phase {
        Branch::Liquid => remembered(&LIQUID, [temperature, pressure], compute),
        Branch::Vapour => remembered(&VAPOUR, [temperature, pressure], compute),
    }
    .unwrap_or(f64::NAN)
}

#[inline(never)]
fn enthalpy_above(enthalpy: f64, temperature: f64, pressure: f64, phase: Branch) -> (f64, f64) {
    let state = regions::state(temperature, pressure, phase);
    (state.enthalpy - enthalpy, state.cp)
}

#[inline(never)]
fn state_of(temperature: f64, pressure: f64, phase: Branch) -> WaterState {
    regions::state(temperature, pressure, phase)
}

fn stable_phase(temperature: f64, pressure: f64) -> Option<Branch> {
    (COLDEST..=hottest(pressure)?).contains(&temperature).then(|| Branch::at(temperature, pressure))
}

/// The nearest temperature at which water has this phase. Above the critical pressure there is only one phase.
fn held_to(phase: Branch, temperature: f64, pressure: f64) -> Option<(f64, Branch)> {
    let stable = stable_phase(temperature, pressure)?;
    if stable == phase || pressure >= CRITICAL_PRESSURE {
        Some((temperature, stable))
    } else {
        Some((saturation_temperature(pressure)?, phase))
    }
}

/// Specific enthalpy in J/kg. On the saturation line it is the liquid's.
pub fn enthalpy(temperature: f64, pressure: f64) -> Option<f64> {
    stable_phase(temperature, pressure).map(|phase| enthalpy_of(temperature, pressure, phase))
}

/// The enthalpy of what is known to be liquid: above the boiling point, that of the saturated liquid.
pub fn liquid_enthalpy(temperature: f64, pressure: f64) -> Option<f64> {
    held_to(Branch::Liquid, temperature, pressure).map(|(temperature, phase)| enthalpy_of(temperature, pressure, phase))
}

/// The enthalpy of what is known to be steam: at or below the boiling point, that of the saturated vapour.
pub fn vapour_enthalpy(temperature: f64, pressure: f64) -> Option<f64> {
    held_to(Branch::Vapour, temperature, pressure).map(|(temperature, phase)| enthalpy_of(temperature, pressure, phase))
}

/// Density in kg/m3.
pub fn density(temperature: f64, pressure: f64) -> Option<f64> {
    stable_phase(temperature, pressure).map(|phase| state_of(temperature, pressure, phase).density)
}

/// Density, specific heat, viscosity and conductivity.
pub fn properties(temperature: f64, pressure: f64) -> Option<Properties> {
    stable_phase(temperature, pressure).map(|phase| properties_of(&state_of(temperature, pressure, phase)))
}

/// [`properties`] of what is known to be liquid.
pub fn liquid_properties(temperature: f64, pressure: f64) -> Option<Properties> {
    let (temperature, phase) = held_to(Branch::Liquid, temperature, pressure)?;
    Some(properties_of(&state_of(temperature, pressure, phase)))
}

/// [`properties`] of what is known to be steam.
pub fn vapour_properties(temperature: f64, pressure: f64) -> Option<Properties> {
    let (temperature, phase) = held_to(Branch::Vapour, temperature, pressure)?;
    Some(properties_of(&state_of(temperature, pressure, phase)))
}

/// The inverse of [`enthalpy`]. Wet steam has the saturation temperature.
pub fn temperature(enthalpy: f64, pressure: f64) -> Option<f64> {
    let hottest = hottest(pressure).filter(|_| enthalpy.is_finite())?;
    let search = |limits, start, phase| {
        solve_temperature(limits, start, |temperature| enthalpy_above(enthalpy, temperature, pressure, phase))
    };
    let Some(boiling) = saturation_temperature(pressure) else {
        let phase = if pressure > CRITICAL_PRESSURE { Branch::Liquid } else { Branch::Vapour };
        return search((COLDEST, hottest), liquid_temperature_guess(enthalpy, pressure), phase);
    };
    if enthalpy < surely_liquid_below(boiling)
        || (enthalpy < ABOVE_ANY_LIQUID && enthalpy < enthalpy_of(boiling, pressure, Branch::Liquid))
    {
        return search((COLDEST, boiling), liquid_temperature_guess(enthalpy, pressure), Branch::Liquid);
    }
    let superheat = enthalpy - enthalpy_of(boiling, pressure, Branch::Vapour);
    if superheat <= 0.0 {
        return Some(boiling);
    }
    let typical_cp = 2000.0 + pressure * 1.5e-4;
    search((boiling, hottest), boiling + superheat / typical_cp, Branch::Vapour)
}

/// A little less than the saturated liquid's enthalpy at this temperature, and far quicker to find.
fn surely_liquid_below(boiling: f64) -> f64 {
    if boiling > REGION_3_FROM { 1.67e6 } else { 4180.0 * (boiling - ZERO_CELSIUS) - 100.0 }
}

/// The pressure taken for liquid whose pressure is not known: atmospheric, or just enough to keep it from boiling.
pub(crate) fn assumed_pressure(temperature: f64) -> Option<f64> {
    if temperature < 373.0 { Some(ATMOSPHERE) } else { Some(saturation_pressure(temperature)?.max(ATMOSPHERE)) }
}

/// The inverse of [`enthalpy`] at the [`assumed_pressure`].
pub(crate) fn liquid_temperature(enthalpy: f64) -> Option<f64> {
    if !enthalpy.is_finite() {
        return None;
    }
    // At the critical point itself cp has no bound, and a search that reached it could not tell how far off it was.
    let limits = (COLDEST, CRITICAL_TEMPERATURE - 0.01);
    solve_temperature(limits, liquid_temperature_guess(enthalpy, ATMOSPHERE), |temperature| {
        enthalpy_above(
            enthalpy,
            temperature,
            assumed_pressure(temperature).unwrap_or(CRITICAL_PRESSURE),
            Branch::Liquid,
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_bounds_hold_along_the_saturation_line() {
        for step in 0..=20_000 {
            let pressure = (611.212 * (CRITICAL_PRESSURE / 611.212).powf(f64::from(step) / 2e4)).min(CRITICAL_PRESSURE);
            let boiling = saturation_temperature(pressure).unwrap();
            let liquid = state_of(boiling, pressure, Branch::Liquid);
            assert!((surely_liquid_below(boiling)..ABOVE_ANY_LIQUID).contains(&liquid.enthalpy), "{pressure}");
            assert!(liquid.entropy < entropy::ABOVE_ANY_LIQUID, "{pressure}");
        }
    }
}
