//! A heat exchanger as the plant file describes it.

use kalor_thermo::{Arrangement, Composition, ConstantFluid};

use super::{BankCorrelation, BankGeometry, FoulingAllowance, HeaterZones, ShellGeometry, Source};
use super::{TubeCorrelation, TubeSide, Tubes};
use crate::{Kpi, Millis, Quantity};

#[derive(Debug, Clone, PartialEq)]
pub struct Asset {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    /// Counterflow for a heater or a condenser, whose own methods do not use it.
    pub arrangement: Arrangement,
    pub hot: Stream,
    pub cold: Stream,
    /// The outside area as built: `area` if the file gives it, else that of the zones, else that of the tubes.
    pub area: Option<f64>,
    /// The share of `area`, and of each zone's, that is not plugged.
    pub open_share: f64,
    /// Sections in series, in the order that the stream inside passes them. Four at most.
    pub tubes: Vec<Tubes>,
    pub tube_side: TubeSide,
    pub bank: Option<BankGeometry>,
    pub shell: Option<ShellGeometry>,
    pub zones: HeaterZones,
    /// The heaters that drain into this one, by index in the unit's assets; all come before it.
    pub drains_from: Vec<usize>,
    pub design: Design,
    pub fouling_allowance: Option<FoulingAllowance>,
    pub tube_correlation: TubeCorrelation,
    pub bank_correlation: BankCorrelation,
    /// The tubes' emissivity, if the gas's radiation is to be counted.
    pub radiation: Option<f64>,
    /// The heat-balance error, in %, beyond which a point is flagged.
    pub heat_balance_limit: f64,
    /// Its own limits over those of `[limits]` and the default for cleanliness, by KPI.
    pub limits: Vec<Limit>,
    pub economics: AssetEconomics,
    /// What it reads through its unit: the fuel, the barometer and the heaters that drain into it.
    pub(crate) indirect_tags: Vec<usize>,
}

impl Asset {
    /// The sources of both streams.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.hot.sources().chain(self.cold.sources())
    }

    /// Every tag that its KPIs depend on, ascending: its streams', and those of the fuel, barometer and drains it uses.
    pub fn tags(&self) -> Vec<usize> {
        let mut tags: Vec<usize> = self.sources().flat_map(Source::tags).chain(self.indirect_tags.clone()).collect();
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    /// The outside area in use.
    pub fn open_area(&self) -> Option<f64> {
        self.area.map(|area| area * self.open_share)
    }

    /// The distance between the centres of the closest two tubes, if the file says.
    pub(crate) fn closest_pitch(&self) -> Option<f64> {
        self.bank.map(|bank| bank.closest_pitch()).or(self.shell.and_then(|shell| shell.pitch))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Reheaters too.
    Superheater,
    Economizer,
    FeedwaterHeater,
    Condenser,
    DoublePipe,
    ShellAndTube,
}

impl Kind {
    pub const ALL: [Kind; 6] = [
        Kind::Superheater,
        Kind::Economizer,
        Kind::FeedwaterHeater,
        Kind::Condenser,
        Kind::DoublePipe,
        Kind::ShellAndTube,
    ];

    /// As the plant file spells it.
    pub fn name(self) -> &'static str {
        match self {
            Kind::Superheater => "superheater",
            Kind::Economizer => "economizer",
            Kind::FeedwaterHeater => "feedwater-heater",
            Kind::Condenser => "condenser",
            Kind::DoublePipe => "double-pipe",
            Kind::ShellAndTube => "shell-and-tube",
        }
    }

    /// Whether it lies in the boiler's gas path.
    pub fn is_fired(self) -> bool {
        matches!(self, Kind::Superheater | Kind::Economizer)
    }

    /// Whether its hot stream is condensing steam.
    pub fn condenses(self) -> bool {
        matches!(self, Kind::FeedwaterHeater | Kind::Condenser)
    }
}

/// One side of an exchanger.
#[derive(Debug, Clone, PartialEq)]
pub struct Stream {
    pub fluid: Medium,
    /// By mass, volume or normal volume: see [`Source::kind`].
    pub flow: Option<Source>,
    pub inlet: Option<Source>,
    pub outlet: Option<Source>,
    pub pressure: Option<Source>,
    /// As measured across the exchanger.
    pub pressure_drop: Option<Source>,
}

impl Stream {
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        [&self.flow, &self.inlet, &self.outlet, &self.pressure, &self.pressure_drop].into_iter().flatten()
    }
}

/// What a stream carries.
#[derive(Debug, Clone, PartialEq)]
pub enum Medium {
    /// Water or steam; liquid if the stream has no pressure.
    Water,
    /// With its salinity in kg/kg.
    Seawater {
        salinity: f64,
    },
    /// From the unit's fuel.
    FlueGas,
    /// Air, or a stated composition.
    Gas(Box<Composition>),
    Constant(ConstantFluid),
    /// The file names no fluid, and the stream has no flow: only its temperatures are of use.
    Unknown,
}

/// Figures from the maker's data sheet.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Design {
    /// `design_u`: the overall coefficient at the design point.
    pub u: Option<f64>,
    /// The cold stream's flow: `design_feedwater_flow` (by mass), or `design_water_flow` (by mass or volume).
    pub flow: Option<Quantity>,
    /// `design_water_inlet`: the cooling water's temperature.
    pub inlet: Option<f64>,
    /// `design_cleanliness`: the factor that `u` already allows for.
    pub cleanliness: Option<f64>,
}

/// Alert thresholds on one KPI, in the uom that it is served in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    pub kpi: Kpi,
    pub warn_below: Option<f64>,
    pub critical_below: Option<f64>,
    pub warn_above: Option<f64>,
    pub critical_above: Option<f64>,
    /// `for`: how long it must be passed.
    pub duration: Option<Millis>,
}

/// What fouling and cleaning cost. Nothing here has a default.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct AssetEconomics {
    /// Money, lost output included.
    pub cleaning_cost: Option<f64>,
    /// % of the heat rate per K.
    pub heat_rate_per_ttd: Option<f64>,
    /// % of the heat rate per K.
    pub heat_rate_per_dca: Option<f64>,
    /// % of the heat rate per kPa.
    pub heat_rate_per_back_pressure: Option<f64>,
    /// Fuel heat burnt for each kW of duty lost, in kW.
    pub fuel_per_lost_duty: Option<f64>,
}
