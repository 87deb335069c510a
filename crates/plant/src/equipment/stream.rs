//! One side of an exchanger at one point, in SI. NaN stands for a value that is not known.

use std::ops::Add;

use kalor_thermo::{ConstantFluid, Fluid, Properties, water};

use super::work::OrNan;

const UNKNOWN: Properties = Properties { density: f64::NAN, cp: f64::NAN, viscosity: f64::NAN, conductivity: f64::NAN };

/// Stands for a fluid that the plant file does not name, or a flue gas whose analyser gives no reading.
pub(super) const NO_FLUID: Fluid =
    Fluid::Constant(ConstantFluid { cp: f64::NAN, density: None, viscosity: None, conductivity: None });

/// What the equipment says about water close to saturation, where a thermometer's error would
/// otherwise add or drop the whole latent heat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    Any,
    Liquid,
    Vapour,
}

/// The tolerances of a stream's instruments: in K for temperatures, relative for the others.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tolerances {
    pub(super) flow: f64,
    pub(super) inlet: f64,
    pub(super) outlet: f64,
    pub(super) pressure: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Stream<'a> {
    pub(super) fluid: &'a Fluid,
    pub(super) phase: Phase,
    pub(super) flow: f64,
    pub(super) inlet: f64,
    pub(super) outlet: f64,
    /// `None` if the plant file gives none; NaN if its reading is missing.
    pub(super) pressure: Option<f64>,
    pub(super) pressure_drop: f64,
    pub(super) tolerances: Tolerances,
}

impl Stream<'_> {
    /// The phase to hold the fluid to and the pressure, if it is water at a stated pressure.
    fn water(&self) -> Option<(Phase, f64)> {
        self.pressure.filter(|_| matches!(self.fluid, Fluid::Water)).map(|pressure| (self.phase, pressure))
    }

    pub(super) fn enthalpy(&self, temperature: f64) -> f64 {
        match self.water() {
            Some((Phase::Liquid, pressure)) => water::liquid_enthalpy(temperature, pressure),
            Some((Phase::Vapour, pressure)) => water::vapour_enthalpy(temperature, pressure),
            _ => self.fluid.enthalpy(temperature, self.pressure),
        }
        .or_nan()
    }

    pub(super) fn temperature(&self, enthalpy: f64) -> f64 {
        self.fluid.temperature(enthalpy, self.pressure).or_nan()
    }

    pub(super) fn properties(&self, temperature: f64) -> Properties {
        match self.water() {
            Some((Phase::Liquid, pressure)) => water::liquid_properties(temperature, pressure),
            Some((Phase::Vapour, pressure)) => water::vapour_properties(temperature, pressure),
            _ => self.fluid.properties(temperature, self.pressure),
        }
        .unwrap_or(UNKNOWN)
    }

    pub(super) fn density(&self, temperature: f64) -> f64 {
        match self.water() {
            Some((Phase::Liquid | Phase::Vapour, _)) => self.properties(temperature).density,
            _ => self.fluid.density(temperature, self.pressure).or_nan(),
        }
    }

    /// Whether a temperature is all that its state still lacks.
    pub(super) fn is_described(&self) -> bool {
        !self.pressure.is_some_and(f64::is_nan) && !matches!(self.fluid, Fluid::Constant(fluid) if fluid.cp.is_nan())
    }

    pub(super) fn mean(&self) -> f64 {
        0.5 * (self.inlet + self.outlet)
    }

    /// Whether water boils or condenses between the ends, which a single LMTD does not describe.
    pub(super) fn changes_phase(&self) -> bool {
        let Some((phase @ (Phase::Any | Phase::Liquid), pressure)) = self.water() else { return false };
        let Some(boiling) = water::saturation_temperature(pressure) else { return false };
        if phase == Phase::Liquid {
            self.outlet >= boiling
        } else {
            (self.inlet - boiling) * (self.outlet - boiling) < 0.0
        }
    }
}

/// Condensate that a heater passes on to the next one down.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Drains {
    /// kg/s
    pub(super) flow: f64,
    /// Flow × enthalpy, W.
    pub(super) heat: f64,
    /// The same two for each kg/s of feedwater, which are known even where its flow is not.
    pub(super) per_feedwater: (f64, f64),
}

impl Add for Drains {
    type Output = Drains;

    fn add(self, other: Drains) -> Drains {
        let (a, b) = (self.per_feedwater, other.per_feedwater);
        Drains { flow: self.flow + other.flow, heat: self.heat + other.heat, per_feedwater: (a.0 + b.0, a.1 + b.1) }
    }
}

/// All that one asset's calculation starts from. The heat balance fills in what is not measured.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub(super) hot: Stream<'a>,
    pub(super) cold: Stream<'a>,
    /// Fuel flow × higher heating value, W.
    pub(super) fuel_heat: f64,
    pub(super) drains: Drains,
}
