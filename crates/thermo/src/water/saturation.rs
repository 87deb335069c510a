//! The saturation line (IF97's region 4) and the states on it.

use super::recent::{Recent, remembered};
use super::regions::Branch;
use super::{CRITICAL_PRESSURE, CRITICAL_TEMPERATURE, enthalpy_of, properties_of, state_of};
use crate::{Properties, ZERO_CELSIUS};

const N: [f64; 10] = [
    1_167.052_145_276_7,
    -724_213.167_032_06,
    -17.073_846_940_092,
    12_020.824_702_47,
    -3_232_555.032_233_3,
    14.915_108_613_53,
    -4_823.265_736_159_1,
    405_113.405_420_57,
    -0.238_555_575_678_49,
    650.175_348_447_98,
];

/// Water and steam in equilibrium.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Saturation {
    /// K
    pub temperature: f64,
    /// Pa
    pub pressure: f64,
    /// J/kg
    pub liquid_enthalpy: f64,
    /// J/kg
    pub vapour_enthalpy: f64,
}

impl Saturation {
    fn new(temperature: f64, pressure: f64) -> Self {
        let [liquid_enthalpy, vapour_enthalpy] =
            [Branch::Liquid, Branch::Vapour].map(|phase| enthalpy_of(temperature, pressure, phase));
        Self { temperature, pressure, liquid_enthalpy, vapour_enthalpy }
    }

    /// J/kg
    pub fn latent_heat(&self) -> f64 {
        self.vapour_enthalpy - self.liquid_enthalpy
    }
}

/// What film condensation depends on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Condensate {
    /// The saturated liquid.
    pub liquid: Properties,
    /// kg/m3
    pub vapour_density: f64,
    /// J/kg
    pub latent_heat: f64,
}

#[inline]
pub(super) fn boiling_pressure(temperature: f64) -> f64 {
    let theta = temperature + N[8] / (temperature - N[9]);
    let a = (theta + N[0]) * theta + N[1];
    let b = (N[2] * theta + N[3]) * theta + N[4];
    let c = (N[5] * theta + N[6]) * theta + N[7];
    1e6 * (2.0 * c / ((b * b - 4.0 * a * c).sqrt() - b)).powi(4)
}

/// The pressure at which water boils, from 0 °C to the critical point.
pub fn saturation_pressure(temperature: f64) -> Option<f64> {
    // 32 °F may convert to a hair under 273.15 K.
    let known = (ZERO_CELSIUS - 1e-9..=CRITICAL_TEMPERATURE).contains(&temperature);
    known.then(|| boiling_pressure(temperature).min(CRITICAL_PRESSURE))
}

/// The temperature at which water boils, from 611.2 Pa to the critical point.
pub fn saturation_temperature(pressure: f64) -> Option<f64> {
    thread_local!(static RECENT: Recent = const { Recent::new() });
    remembered(&RECENT, [pressure, 0.0], || boiling_temperature(pressure))
}

fn boiling_temperature(pressure: f64) -> Option<f64> {
    (611.212..=CRITICAL_PRESSURE).contains(&pressure).then(|| {
        let beta = (pressure / 1e6).sqrt().sqrt();
        let e = (beta + N[2]) * beta + N[5];
        let f = (N[0] * beta + N[3]) * beta + N[6];
        let g = (N[1] * beta + N[4]) * beta + N[7];
        let d = 2.0 * g / (-f - (f * f - 4.0 * e * g).sqrt());
        0.5 * (N[9] + d - ((N[9] + d).powi(2) - 4.0 * (N[8] + N[9] * d)).sqrt())
    })
}

/// The saturated states at a pressure.
pub fn saturation(pressure: f64) -> Option<Saturation> {
    Some(Saturation::new(saturation_temperature(pressure)?, pressure))
}

/// The saturated states at a temperature.
pub fn saturation_at(temperature: f64) -> Option<Saturation> {
    Some(Saturation::new(temperature, saturation_pressure(temperature)?))
}

/// The film that steam leaves when it condenses at a temperature.
pub fn condensate(temperature: f64) -> Option<Condensate> {
    let pressure = saturation_pressure(temperature)?;
    let [liquid, vapour] = [Branch::Liquid, Branch::Vapour].map(|phase| state_of(temperature, pressure, phase));
    let latent_heat = vapour.enthalpy - liquid.enthalpy;
    Some(Condensate { liquid: properties_of(&liquid), vapour_density: vapour.density, latent_heat })
}
