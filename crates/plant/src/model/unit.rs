//! A generating unit: its tags, load points and fuel.

use std::ops::{Deref, DerefMut};

use kalor_thermo::Fuel;

use super::Source;
use crate::{Millis, STANDARD_ATMOSPHERE, Tag, UnitTags, Zone};

/// All of a unit but its assets. Its id, tags and slots are its [`UnitTags`], to which it dereferences.
#[derive(Debug, Clone)]
pub struct UnitSettings {
    measured: UnitTags,
    pub name: String,
    /// The names of the tags whose uom is still `?`. They are not among `tags`.
    pub undecided_tags: Vec<String>,
    /// The tag that gives the load.
    pub load: Option<usize>,
    /// Ascending, without overlap and never empty: if the file gives none there is one, `all`, from −∞ to ∞.
    pub load_points: Vec<LoadPoint>,
    /// How often readings should arrive.
    pub expect_every: Option<Millis>,
    /// A worked example: its readings are there to be studied, and nobody watches it.
    pub example: bool,
    /// Absolute. Read it through [`UnitSettings::atmosphere`].
    pub atmospheric_pressure: Option<Source>,
    pub fuel: Option<Firing>,
    pub economics: UnitEconomics,
}

impl Deref for UnitSettings {
    type Target = UnitTags;

    fn deref(&self) -> &UnitTags {
        &self.measured
    }
}

impl DerefMut for UnitSettings {
    fn deref_mut(&mut self) -> &mut UnitTags {
        &mut self.measured
    }
}

/// A band of load, `[from, below)` in the uom of the load tag.
#[derive(Debug, Clone, PartialEq)]
pub struct LoadPoint {
    pub name: String,
    pub from: f64,
    pub below: f64,
}

/// What the boiler burns.
#[derive(Debug, Clone, PartialEq)]
pub struct Firing {
    /// By mass; by normal volume if every analysis is of a gas; or by volume if `density` is given.
    pub flow: Option<Source>,
    /// Of an oil, where its flow is measured.
    pub density: Option<f64>,
    /// Each analysis and the time from which it applies, ascending. The first applies from `Millis::MIN`.
    pub analyses: Vec<(Millis, Fuel)>,
    /// What sets the excess air.
    pub analyser: Option<FlueAnalyser>,
}

/// A volume fraction of the flue gas.
#[derive(Debug, Clone, PartialEq)]
pub enum FlueAnalyser {
    /// Of the dry gas.
    Co2(Source),
    /// Of the dry gas.
    O2(Source),
    /// Of the gas with its water, as a probe in the duct reads it.
    WetO2(Source),
}

impl FlueAnalyser {
    pub fn source(&self) -> &Source {
        let (FlueAnalyser::Co2(source) | FlueAnalyser::O2(source) | FlueAnalyser::WetO2(source)) = self;
        source
    }
}

/// The user's own prices. Nothing here has a default.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct UnitEconomics {
    /// A label, such as `USD`.
    pub currency: Option<String>,
    /// Money per GJ of fuel heat.
    pub fuel_price: Option<f64>,
    /// kJ/kWh. Given only where the load tag is a power.
    pub heat_rate: Option<f64>,
}

impl UnitEconomics {
    /// What so many kW of fuel heat cost in a day.
    pub fn cost_per_day(&self, kilowatts: f64) -> Option<f64> {
        const GJ_PER_KW_DAY: f64 = 86_400.0 / 1e6;
        Some(self.fuel_price? * GJ_PER_KW_DAY * kilowatts)
    }
}

impl UnitSettings {
    /// A unit with these tags and every setting at its default.
    pub fn new(id: &str, zone: Zone, tags: Vec<Tag>) -> UnitSettings {
        UnitSettings {
            measured: UnitTags::new(id, zone, tags),
            name: id.to_owned(),
            undecided_tags: Vec::new(),
            load: None,
            load_points: vec![LoadPoint { name: "all".to_owned(), from: f64::NEG_INFINITY, below: f64::INFINITY }],
            expect_every: None,
            example: false,
            atmospheric_pressure: None,
            fuel: None,
            economics: UnitEconomics::default(),
        }
    }

    /// The index of the load point of a row. `None` if the load is missing or in no band.
    #[inline]
    pub fn load_point(&self, row: &[f64]) -> Option<usize> {
        let Some(tag) = self.load else { return Some(0) };
        let load = *row.get(tag)?;
        self.load_points.iter().position(|band| (band.from..band.below).contains(&load))
    }

    /// The atmospheric pressure at a row, in Pa. NaN if it is measured and the reading is missing.
    #[inline]
    pub fn atmosphere(&self, row: &[f64]) -> f64 {
        self.atmospheric_pressure.as_ref().map_or(STANDARD_ATMOSPHERE, |source| source.si(row, f64::NAN))
    }
}
