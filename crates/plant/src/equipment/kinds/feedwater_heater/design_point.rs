//! A heater's zones from its data sheet. The ordinary analysis of the design point gives each zone's UA.

use kalor_thermo::{Fluid, ZERO_CELSIUS, water};

use super::analysis;
use super::zones::{ListedZone, ListedZones, Zoned};
use crate::equipment::exchanger::prepared::Exchanger;
use crate::equipment::exchanger::read::design_flow;
use crate::equipment::exchanger::service::Phase;
use crate::equipment::exchanger::stream::{Inputs, Stream};
use crate::equipment::ports::Drains;
use crate::equipment::work::{OrNan, Work, known, positive};
use crate::file::keys::{Key, KeyValue, key};
use crate::file::node::Node;
use crate::file::scope::UnitScope;
use crate::{Kpi, Quantity, STANDARD_ATMOSPHERE, Source, UomKind};

const FLOW: KeyValue = KeyValue::Quantity(&[UomKind::MassFlow]);
const TEMPERATURE: KeyValue = KeyValue::Quantity(&[UomKind::Temperature]);
const PRESSURE: KeyValue = KeyValue::Quantity(&[UomKind::Pressure]);
const DEGREES: &[UomKind] = &[UomKind::TemperatureDifference, UomKind::Temperature];

pub(super) const KEYS: &[Key] = &[
    key("feedwater_flow", FLOW, "The flow through the tubes.").required(),
    key("feedwater_inlet", TEMPERATURE, "The feedwater's temperature where it enters.").required(),
    key("feedwater_pressure", PRESSURE, "The feedwater's pressure, if the heater's own is not a fixed value."),
    key("shell_pressure", PRESSURE, "The steam's pressure in the shell.").required(),
    key("steam_temperature", TEMPERATURE, "The steam's temperature, if it is superheated."),
    key("ttd", KeyValue::Quantity(DEGREES), "The terminal temperature difference.").required(),
    key("dca", KeyValue::Quantity(DEGREES), "The drain cooler approach, if it has a drain cooler."),
    key("drains_flow", FLOW, "The drains that come in from other heaters."),
    key("drains_temperature", TEMPERATURE, "Their temperature."),
];

/// Each zone's usual U, in W/m2K. They set only how the resistance is shared between the films, and so how it moves
/// with the flow.
const USUAL_U: [f64; 3] = [600.0, 3200.0, 2000.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct DesignPoint {
    pub(super) flow: Quantity,
    inlet: f64,
    pressure: Option<f64>,
    shell_pressure: f64,
    saturation: f64,
    steam: Option<f64>,
    ttd: f64,
    dca: Option<f64>,
    pub(super) drains: Option<Drains>,
}

pub(super) fn read(node: &Node, unit: &UnitScope) -> Option<DesignPoint> {
    let table = node.table_of(KEYS)?;
    let atmosphere = unit.unit.fixed_atmosphere.unwrap_or(STANDARD_ATMOSPHERE);
    let pressure = |node: &Node| node.quantity(&[UomKind::Pressure]).map(|of| of.uom.to_si(of.value, atmosphere));
    let (flow, temperature) =
        (|node: &Node| node.positive(UomKind::MassFlow), |node: &Node| node.positive(UomKind::Temperature));
    // A data sheet writes a difference in °C or °F too.
    let degrees = |node: &Node| node.quantity(DEGREES).map(|of| of.value * of.uom.scale());
    table.needs("drains_flow", "drains_temperature");
    table.needs("drains_temperature", "drains_flow");
    let drains = table.read("drains_flow", flow).zip(table.read("drains_temperature", temperature));
    let shell = table.require("shell_pressure", |node| {
        let pressure = pressure(node)?;
        let saturation = water::saturation_temperature(pressure);
        Some((pressure, saturation.or_else(|| node.fail("steam condenses from 0.62 kPa to 22 MPa"))?))
    });
    let (feedwater, inlet) = (
        table.require("feedwater_flow", |node| design_flow(node, &[UomKind::MassFlow])),
        table.require("feedwater_inlet", temperature),
    );
    let (steam, dca) = (table.read("steam_temperature", temperature), table.read("dca", degrees));
    let (ttd, (shell_pressure, saturation), feedwater) = (table.require("ttd", degrees)?, shell?, feedwater?);
    let drains = drains.map(|(flow, temperature)| {
        let heat = flow * Fluid::Water.enthalpy(temperature, None).or_nan();
        Drains { flow, heat, per_feedwater: (flow / feedwater.si(), heat / feedwater.si()) }
    });
    let pressure = table.read("feedwater_pressure", pressure);
    Some(DesignPoint { flow: feedwater, inlet: inlet?, pressure, shell_pressure, saturation, steam, ttd, dca, drains })
}

impl DesignPoint {
    /// The zones that give this point with these drains coming in, and the drains that leave. The error says why none do.
    pub(super) fn zones(&self, exchanger: &Exchanger, drains: Drains) -> Result<(ListedZones, Drains), String> {
        let (outlet, drain) = (self.saturation - self.ttd, self.dca.map(|dca| self.inlet + dca));
        let saturation = format!("saturation at the `shell_pressure` is {:.1} °C", self.saturation - ZERO_CELSIUS);
        if outlet < self.inlet + 2.0 {
            return Err(format!("{saturation}, so with this `ttd` the feedwater is not heated"));
        }
        if drain.is_some_and(|drain| drain <= self.inlet || drain >= self.saturation) {
            return Err(format!(
                "{saturation}, so the `dca` must be above 0 and under {:.1} K",
                self.saturation - self.inlet
            ));
        }
        let present = [self.steam.is_some_and(|steam| steam > self.saturation + 1.0), true, drain.is_some()];
        let unit_areas = present.map(|present| present.then_some(ListedZone::nominal(1.0 / exchanger.area_gain, None)));
        let mut measured = exchanger.clone();
        measured.derived = None;
        let mut work = Work::<false>::new();
        let heater = Zoned::new(&measured, &unit_areas);
        let heating = analysis::analyse(&heater, &mut self.inputs(exchanger, (outlet, drain), drains), &mut work);
        let (Some(heating), true) = (heating.filter(|of| of.response.conductance > 0.0), work.flags.usable()) else {
            return Err(format!(
                "no heater gives this point: {saturation}; check the `ttd` and the `steam_temperature`"
            ));
        };
        let of_zone = |duty: Kpi, lmtd: Kpi| 1e3 * work.values.get(duty) / work.values.get(lmtd);
        let conductances = [
            of_zone(Kpi::DutyDesuperheating, Kpi::LmtdDesuperheating),
            heating.response.conductance,
            of_zone(Kpi::DutySubcooling, Kpi::LmtdSubcooling),
        ];
        // A zone with no thermometer is never rated, so it needs no size.
        let areas: [f64; 3] = std::array::from_fn(|at| known(positive(conductances[at]) / USUAL_U[at]).unwrap_or(0.0));
        let scale = exchanger.spec.area.map_or(1.0, |stated| stated / areas.iter().sum::<f64>());
        let zone = |at: usize| present[at].then_some(ListedZone::nominal(areas[at] * scale, Some(USUAL_U[at] / scale)));
        Ok((std::array::from_fn(zone), heating.drains))
    }

    fn inputs(&self, exchanger: &Exchanger, (outlet, drain): (f64, Option<f64>), drains: Drains) -> Inputs<'static> {
        let fixed = |source: &Option<Source>| source.as_ref().and_then(|of| known(of.si(&[], STANDARD_ATMOSPHERE)));
        let (hot, cold) = (&exchanger.spec.hot, &exchanger.spec.cold);
        // Feedwater is at about five times its top heater's pressure, and condensate at 15 bar or more.
        let usual = (5.0 * self.shell_pressure).clamp(1.5e6, 30e6).max(1.1 * self.shell_pressure);
        Inputs {
            hot: Stream {
                inlet: self.steam.unwrap_or(self.saturation),
                inlet_dryness: fixed(&hot.inlet_dryness),
                outlet: drain.unwrap_or(self.saturation),
                pressure: Some(self.shell_pressure),
                ..Stream::of(&Fluid::Water, Phase::Condensing)
            },
            cold: Stream {
                flow: self.flow.si(),
                inlet: self.inlet,
                outlet,
                pressure: cold.pressure.as_ref().map(|_| self.pressure.or(fixed(&cold.pressure)).unwrap_or(usual)),
                ..Stream::of(&Fluid::Water, Phase::Liquid)
            },
            fuel_heat: f64::NAN,
            drains,
            cycle_duty: f64::NAN,
            leakage: 0.0,
        }
    }
}
