//! Entropy, and the ideal expansion that a turbine is measured against.

use super::recent::{Recent, remembered};
use super::regions::{self, Branch, COLDEST, hottest};
use super::{CRITICAL_PRESSURE, enthalpy_of, saturation_temperature, stable_phase, temperature};
use crate::numeric::{between, solve_temperature};

/// A little more than the entropy at the critical point, J/kgK.
pub(super) const ABOVE_ANY_LIQUID: f64 = 4500.0;

/// The part of a state that needs no derivative by pressure, which halves the series.
struct Heat {
    enthalpy: f64,
    entropy: f64,
    cp: f64,
}

#[inline(never)]
fn heat_of(temperature: f64, pressure: f64, branch: Branch) -> Heat {
    let state = regions::state(temperature, pressure, branch);
    Heat { enthalpy: state.enthalpy, entropy: state.entropy, cp: state.cp }
}

/// Specific entropy in J/kgK. On the saturation line it is the liquid's.
pub fn entropy(temperature: f64, pressure: f64) -> Option<f64> {
    stable_phase(temperature, pressure).map(|branch| heat_of(temperature, pressure, branch).entropy)
}

/// The entropy of water or of steam, wet or dry, that has this enthalpy.
pub fn entropy_at_enthalpy(enthalpy: f64, pressure: f64) -> Option<f64> {
    thread_local!(static RECENT: Recent = const { Recent::new() });
    remembered(&RECENT, [enthalpy, pressure], || {
        let temperature = temperature(enthalpy, pressure)?;
        let state = heat_of(temperature, pressure, stable_phase(temperature, pressure)?);
        // At one pressure dh = T ds, which carries the saturated liquid's entropy across the wet range.
        Some(state.entropy + (enthalpy - state.enthalpy) / temperature)
    })
}

/// The enthalpy at which water or steam has this entropy at this pressure: the end of an ideal expansion.
///
/// ```
/// use kalor_thermo::water;
///
/// let entropy = water::entropy(811.15, 16e6).unwrap();
/// let drop = water::enthalpy(811.15, 16e6).unwrap() - water::isentropic_enthalpy(entropy, 3.8e6).unwrap();
/// assert!((400e3..420e3).contains(&drop));
/// ```
pub fn isentropic_enthalpy(entropy: f64, pressure: f64) -> Option<f64> {
    thread_local!(static RECENT: Recent = const { Recent::new() });
    remembered(&RECENT, [entropy, pressure], || enthalpy_at_entropy(entropy, pressure))
}

fn enthalpy_at_entropy(entropy: f64, pressure: f64) -> Option<f64> {
    let hottest = hottest(pressure).filter(|_| entropy.is_finite())?;
    let search = |limits: (f64, f64), start: f64, branch: Branch| {
        let found = solve_temperature(limits, start, |temperature| {
            let state = heat_of(temperature, pressure, branch);
            (state.entropy - entropy, state.cp / temperature)
        })?;
        Some(enthalpy_of(found, pressure, branch))
    };
    let Some(boiling) = saturation_temperature(pressure) else {
        let branch = if pressure > CRITICAL_PRESSURE { Branch::Liquid } else { Branch::Vapour };
        return search((COLDEST, hottest), 700.0, branch);
    };
    let vapour = heat_of(boiling, pressure, Branch::Vapour);
    if entropy > vapour.entropy {
        let start = boiling * ((entropy - vapour.entropy) / between(vapour.cp, 2200.0, 0.5)).exp();
        search((boiling, hottest), start, Branch::Vapour)
    } else if entropy < ABOVE_ANY_LIQUID && entropy < heat_of(boiling, pressure, Branch::Liquid).entropy {
        search((COLDEST, boiling), boiling, Branch::Liquid)
    } else {
        Some(vapour.enthalpy - boiling * (vapour.entropy - entropy))
    }
}
