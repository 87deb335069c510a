//! All that the plant file fixes about an asset, worked out once for each set of tubes that it has had.

use kalor_thermo::{ATMOSPHERE, Arrangement, Fluid, Gas, Side};

use super::geometry::{CONDENSING, Outside, Section, Zone, built_flow_area};
use super::stream::NO_FLUID;
use super::work::OrNan;
use crate::{Asset, Kind, Kpi, Medium, Stream, TubeSide, Unit, UomKind};

/// A wall's change of resistance is taken at this temperature, in K; it hardly depends on it.
const WALL_REFERENCE: f64 = 373.15;
const DESIGN_WATER: f64 = 293.15;

/// What the asset's cleanliness is judged on: the best that its inputs allow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    U,
    Ua,
    Ntu,
}

#[derive(Clone)]
pub(super) struct Rig {
    pub(super) asset: Asset,
    pub(super) arrangement: Arrangement,
    /// Hot, then cold. `None` is the unit's flue gas, which changes from point to point.
    pub(super) fluids: [Option<Fluid>; 2],
    /// The one flow or temperature that the heat balance has to give.
    pub(super) derived: Option<Kpi>,
    pub(super) flow_from_fuel: bool,
    pub(super) measure: Measure,
    /// Whether the geometry and the inputs give a clean U.
    pub(super) rated: bool,
    /// Whether it is the cold end of a path of moist gas, where the dew point matters.
    pub(super) may_sweat: bool,
    /// In use; NaN where not known.
    pub(super) area: f64,
    pub(super) inside_area: f64,
    pub(super) sections: Vec<Section>,
    pub(super) tube_side: Side,
    pub(super) outside: Outside,
    pub(super) zones: [Option<Zone>; 3],
    /// kg/s
    pub(super) design_flow: Option<f64>,
    /// The area in use over the area as built.
    pub(super) area_gain: f64,
    /// The velocity in the tubes over what the same flow had as built.
    pub(super) flux_gain: f64,
    /// What retubing has added to the wall's resistance, in m2K/W.
    pub(super) wall_change: f64,
}

impl Rig {
    /// `asset` is `built` after any changes to its tubes.
    pub(super) fn new(unit: &Unit, built: &Asset, asset: Asset) -> Rig {
        let sections = Section::all(&asset);
        let mean = |of: &dyn Fn(&Section) -> f64, sections: &[Section]| {
            sections.iter().map(|section| section.share * of(section)).reduce(|a, b| a + b)
        };
        let wall =
            |sections: &[Section]| mean(&|section| section.wall(WALL_REFERENCE).resistance(), sections).unwrap_or(0.0);
        let flow_area = sections.iter().map(|section| section.flow_area).sum::<f64>() / sections.len() as f64;
        let area = asset.open_area().or_nan();
        let fluids = [fluid(&asset.hot.fluid), fluid(&asset.cold.fluid)];
        let design_flow = asset.design.flow.map(|flow| match (flow.uom.kind(), &fluids[1]) {
            (UomKind::VolumeFlow, Some(fluid)) => {
                flow.si() * fluid.density(asset.design.inlet.unwrap_or(DESIGN_WATER), None).or_nan()
            }
            _ => flow.si(),
        });
        let (derived, flow_from_fuel) = unmeasured(unit, &asset);
        let moist = match &fluids[0] {
            Some(Fluid::Gas(gas)) => gas.dew_point(ATMOSPHERE).is_some(),
            other => other.is_none(),
        };
        let mut rig = Rig {
            may_sweat: moist && asset.kind != Kind::Superheater,
            arrangement: asset.arrangement,
            fluids,
            derived,
            flow_from_fuel,
            measure: Measure::Ntu,
            rated: false,
            area,
            inside_area: area * mean(&|section| section.inner_diameter / section.outer_diameter, &sections).or_nan(),
            tube_side: if asset.tube_side == TubeSide::Hot { Side::Hot } else { Side::Cold },
            outside: Outside::of(&asset),
            zones: Zone::all(&asset),
            design_flow,
            area_gain: built.area.map_or(asset.open_share, |built| area / built),
            flux_gain: if sections.is_empty() { 1.0 / asset.open_share } else { built_flow_area(built) / flow_area },
            wall_change: wall(&sections) - wall(&Section::all(built)),
            sections,
            asset,
        };
        if rig.has_duty() {
            rig.measure = if area.is_finite() { Measure::U } else { Measure::Ua };
        }
        rig.rated = rig.rating_lacks().is_none();
        rig
    }

    /// Whether a flow or temperature is measured or follows from the others.
    pub(super) fn has(&self, input: Kpi) -> bool {
        self.derived == Some(input)
            || (input == Kpi::HotFlow && self.flow_from_fuel)
            || configured(&self.asset).contains(&(input, true))
    }

    pub(super) fn has_duty(&self) -> bool {
        let all = |inputs: [Kpi; 3]| inputs.into_iter().all(|input| self.has(input));
        let hot = if self.asset.kind.condenses() {
            self.asset.hot.flow.is_some() && self.has_saturation()
        } else {
            all([Kpi::HotFlow, Kpi::HotInlet, Kpi::HotOutlet])
        };
        hot || all([Kpi::ColdFlow, Kpi::ColdInlet, Kpi::ColdOutlet])
    }

    pub(super) fn has_saturation(&self) -> bool {
        has_saturation(&self.asset)
    }

    /// What the plant file must add for the film inside the tubes.
    pub(super) fn tube_film_lacks(&self) -> Option<&'static str> {
        if self.sections.is_empty() { Some("`tubes`") } else { self.film_lacks(self.tube_side) }
    }

    /// What the plant file must add for a clean U from the geometry.
    pub(super) fn rating_lacks(&self) -> Option<&'static str> {
        self.tube_film_lacks().or(match (self.outside, self.asset.kind) {
            (Outside::Bundle { .. }, _) => (!self.has_saturation()).then_some("`hot.pressure`"),
            (Outside::Unknown, Kind::DoublePipe) => Some("`shell.inner_diameter`, the outer pipe's bore"),
            (Outside::Unknown, Kind::ShellAndTube) => Some("`shell` with `baffle_spacing`, `pitch` and `layout`"),
            (Outside::Unknown, _) => Some("`bank`"),
            _ => self.film_lacks(if self.tube_side == Side::Hot { Side::Cold } else { Side::Hot }),
        })
    }

    fn film_lacks(&self, side: Side) -> Option<&'static str> {
        let (stream, inputs, of_inputs, of_fluid) = if side == Side::Hot {
            let inputs = [Kpi::HotFlow, Kpi::HotInlet, Kpi::HotOutlet];
            (
                &self.asset.hot,
                inputs,
                "`hot.flow` and both hot temperatures",
                "the hot fluid's `viscosity` and `conductivity`",
            )
        } else {
            let inputs = [Kpi::ColdFlow, Kpi::ColdInlet, Kpi::ColdOutlet];
            (
                &self.asset.cold,
                inputs,
                "`cold.flow` and both cold temperatures",
                "the cold fluid's `viscosity` and `conductivity`",
            )
        };
        if !inputs.into_iter().all(|input| self.has(input)) {
            return Some(of_inputs);
        }
        matches!(stream.fluid, Medium::Constant(fluid) if fluid.viscosity.is_none() || fluid.conductivity.is_none())
            .then_some(of_fluid)
    }

    /// Whether a heater's zone has a clean U, from the design sheet or the geometry.
    pub(super) fn zone_is_rated(&self, at: usize) -> bool {
        self.zones[at].is_some_and(|zone| {
            let by_geometry = self.rated && (at == CONDENSING || zone.shell.is_some());
            self.measure == Measure::U && (zone.design_u.is_some() || by_geometry)
        })
    }

    /// Of U in W/m2K, UA in W/K and NTU, the one that cleanliness is judged on.
    pub(super) fn judge(&self, u: f64, ua: f64, ntu: f64) -> f64 {
        match self.measure {
            Measure::U => u,
            Measure::Ua => ua / 1e3 / self.area_gain,
            Measure::Ntu => ntu / self.area_gain,
        }
    }

    /// The hot and cold flows that would give these velocities with the tubes as built.
    pub(super) fn as_built(&self, hot: f64, cold: f64) -> (f64, f64) {
        if self.tube_side == Side::Hot { (hot * self.flux_gain, cold) } else { (hot, cold * self.flux_gain) }
    }

    /// A design sheet's U, for the tubes that are in place now.
    pub(super) fn with_present_wall(&self, u: f64) -> f64 {
        1.0 / (1.0 / u + self.wall_change)
    }
}

fn fluid(medium: &Medium) -> Option<Fluid> {
    match medium {
        Medium::Water => Some(Fluid::Water),
        Medium::Seawater { salinity } => Some(Fluid::Seawater { salinity: *salinity }),
        Medium::FlueGas => None,
        Medium::Gas(composition) => Some(Fluid::Gas(Gas::new(composition))),
        Medium::Constant(fluid) => Some(Fluid::Constant(*fluid)),
        Medium::Unknown => Some(NO_FLUID),
    }
}

fn has_saturation(asset: &Asset) -> bool {
    asset.hot.pressure.is_some() || (asset.kind == Kind::Condenser && asset.hot.inlet.is_some())
}

fn configured(Asset { hot, cold, .. }: &Asset) -> [(Kpi, bool); 6] {
    [
        (Kpi::HotFlow, hot.flow.is_some()),
        (Kpi::HotInlet, hot.inlet.is_some()),
        (Kpi::HotOutlet, hot.outlet.is_some()),
        (Kpi::ColdFlow, cold.flow.is_some()),
        (Kpi::ColdInlet, cold.inlet.is_some()),
        (Kpi::ColdOutlet, cold.outlet.is_some()),
    ]
}

/// What the heat balance gives, and whether the gas flow has to come from the fuel.
fn unmeasured(unit: &Unit, asset: &Asset) -> (Option<Kpi>, bool) {
    let mut absent: Vec<Kpi> = configured(asset).into_iter().filter(|(_, given)| !given).map(|(kpi, _)| kpi).collect();
    if asset.kind.condenses() {
        // Steam with no thermometer is saturated. A condenser's is wet to an unknown degree, so its flow is not derived.
        absent.retain(|kpi| !matches!(kpi, Kpi::HotInlet | Kpi::HotOutlet));
        let derivable =
            |kpi: Kpi| has_saturation(asset) && (kpi != Kpi::HotFlow || asset.kind == Kind::FeedwaterHeater);
        return (absent.first().copied().filter(|&kpi| absent.len() == 1 && derivable(kpi)), false);
    }
    let fuel_is_metered = unit.fuel.as_ref().is_some_and(|fuel| fuel.flow.is_some());
    let from_fuel =
        absent.len() > 1 && asset.hot.flow.is_none() && asset.hot.fluid == Medium::FlueGas && fuel_is_metered;
    absent.retain(|&kpi| !(from_fuel && kpi == Kpi::HotFlow));
    let named = |stream: &Stream| stream.fluid != Medium::Unknown;
    (absent.first().copied().filter(|_| absent.len() == 1 && named(&asset.hot) && named(&asset.cold)), from_fuel)
}
