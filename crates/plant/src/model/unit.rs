//! A generating unit: its tags, load points, fuel and assets.

use std::collections::HashMap;

use kalor_thermo::Fuel;

use super::{Asset, Source, Tag};
use crate::spelling::fold;
use crate::zone::{MINUTE, SECOND};
use crate::{Millis, STANDARD_ATMOSPHERE, Zone};

#[derive(Debug, Clone)]
pub struct Unit {
    pub id: String,
    pub name: String,
    /// In the file's order. Tags are referred to by their index here.
    pub tags: Vec<Tag>,
    /// The names of the tags whose uom is still `?`. They are not among `tags`.
    pub undecided_tags: Vec<String>,
    /// In the file's order, except that a heater comes after those that drain into it.
    pub assets: Vec<Asset>,
    /// The tag that gives the load.
    pub load: Option<usize>,
    /// Ascending, without overlap and never empty: if the file gives none there is one, `all`, from −∞ to ∞.
    pub load_points: Vec<LoadPoint>,
    /// A period `[from, to)` known to be clean.
    pub baseline: Option<(Millis, Millis)>,
    /// The length of a slot. It divides an hour, so no slot straddles two site days.
    pub resolution: Millis,
    /// How long a reading stands in for later ones.
    pub max_age: Millis,
    /// How often readings should arrive.
    pub expect_every: Option<Millis>,
    /// Absolute. Read it through [`Unit::atmosphere`].
    pub atmospheric_pressure: Option<Source>,
    pub fuel: Option<Firing>,
    pub economics: UnitEconomics,
    zone: Zone,
    /// The zone's offset from UTC, so that hourly slots start on the site's hours.
    slot_offset: Millis,
    /// Folded names and aliases.
    by_name: HashMap<String, usize>,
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

/// A volume fraction of the dry flue gas.
#[derive(Debug, Clone, PartialEq)]
pub enum FlueAnalyser {
    Co2(Source),
    O2(Source),
}

impl FlueAnalyser {
    pub fn source(&self) -> &Source {
        let (FlueAnalyser::Co2(source) | FlueAnalyser::O2(source)) = self;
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

impl Unit {
    /// A unit with these tags, no assets, and every setting at its default.
    pub fn new(id: &str, zone: Zone, tags: Vec<Tag>) -> Unit {
        let mut by_name = HashMap::new();
        for (index, tag) in tags.iter().enumerate() {
            for name in std::iter::once(&tag.name).chain(&tag.aliases) {
                by_name.entry(fold(name).collect()).or_insert(index);
            }
        }
        // Any fixed instant will do: clocks change by whole hours.
        const YEAR_2020: Millis = 1_577_836_800_000;
        Unit {
            id: id.to_owned(),
            name: id.to_owned(),
            tags,
            undecided_tags: Vec::new(),
            assets: Vec::new(),
            load: None,
            load_points: vec![LoadPoint { name: "all".to_owned(), from: f64::NEG_INFINITY, below: f64::INFINITY }],
            baseline: None,
            resolution: MINUTE,
            max_age: 10 * MINUTE,
            expect_every: None,
            atmospheric_pressure: None,
            fuel: None,
            economics: UnitEconomics::default(),
            zone,
            slot_offset: Millis::from(zone.offset(YEAR_2020).local_minus_utc()) * SECOND,
            by_name,
        }
    }

    /// The index of the tag with this name or alias, despite case and spacing.
    pub fn find_tag(&self, name: &str) -> Option<usize> {
        self.by_name.get(&fold(name).collect::<String>()).copied()
    }

    /// The start of the slot that holds an instant.
    #[inline]
    pub fn slot_start(&self, time: Millis) -> Millis {
        time.saturating_sub(time.saturating_add(self.slot_offset).rem_euclid(self.resolution))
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

    /// A hash of all that affects the unit's results, the site's zone included. Comments and aliases do not change it.
    pub fn fingerprint(&self) -> u64 {
        let tags: Vec<_> = self.tags.iter().map(|tag| (&tag.name, tag.uom, tag.range, tag.tolerance)).collect();
        let timing = (self.zone.name(), self.baseline, self.resolution, self.max_age);
        let inputs = (tags, self.load, &self.load_points, &self.atmospheric_pressure, &self.fuel);
        // Asset names count, because the messages of alerts hold them.
        let described = format!("{:?}", (timing, inputs, &self.economics, &self.assets));
        // FNV-1a: the standard library's hasher may change between releases.
        described
            .bytes()
            .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
    }
}
