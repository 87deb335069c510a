//! A turbine's keys.

use crate::equipment::exchanger::read::share;
use crate::file::keys::{Key, KeyValue, LinkRole, PRESSURE_SOURCE, TEMPERATURE_SOURCE, key};
use crate::file::node::{Node, Table};
use crate::file::scope::UnitScope;
use crate::file::source;
use crate::{Source, UomKind};

const FLOW: Key = key("flow", KeyValue::Source(&[UomKind::MassFlow]), "The flow there.");
const PRESSURE: Key = key("pressure", PRESSURE_SOURCE, "The pressure there.");
const TEMPERATURE: Key = key("temperature", TEMPERATURE_SOURCE, "The temperature there.");

const PLACE: &[Key] = &[FLOW, PRESSURE, TEMPERATURE];
const STAGE: &[Key] = &[FLOW, PRESSURE.required(), TEMPERATURE];
const SPRAY: &[Key] = &[FLOW.required(), PRESSURE, TEMPERATURE];

pub(super) const KEYS: &[Key] = &[
    key("heaters", KeyValue::Assets(LinkRole::HeatsFeedwater), "Its heaters and deaerator, in the feedwater's order."),
    key("condenser", KeyValue::Assets(LinkRole::Condenses), "Its condenser."),
    key("main_steam", KeyValue::Table(STAGE), "The steam at the throttle.").required(),
    key("first_stage", KeyValue::Table(STAGE), "The steam after the first stage."),
    key("cold_reheat", KeyValue::Table(STAGE), "The steam that leaves the HP turbine."),
    key("hot_reheat", KeyValue::Table(PLACE), "The steam that enters the IP turbine."),
    key("crossover", KeyValue::Table(STAGE), "The steam that leaves the IP turbine."),
    key("feedwater", KeyValue::Table(PLACE), "The water that goes to the boiler, if no `heaters` give it."),
    key("superheater_spray", KeyValue::Table(SPRAY), "The water that is sprayed into the main steam."),
    key("reheater_spray", KeyValue::Table(SPRAY), "The water that is sprayed into the reheat steam."),
    key("generator_efficiency", KeyValue::Quantity(&[UomKind::Fraction]), "The output over the shaft's power.")
        .by_default("98.5 %"),
    key(
        "exhaust_loss",
        KeyValue::Curve(UomKind::VolumeFlow, UomKind::SpecificEnergy),
        "The loss by the exhaust's volume flow.",
    ),
];

const USUAL_GENERATOR_EFFICIENCY: f64 = 0.985;

/// The instruments at one place in the cycle.
#[derive(Clone, Debug, Default)]
pub(super) struct Place {
    pub(super) flow: Option<Source>,
    pub(super) pressure: Option<Source>,
    pub(super) temperature: Option<Source>,
}

impl Place {
    pub(super) fn sources(&self) -> impl Iterator<Item = &Source> {
        [&self.flow, &self.pressure, &self.temperature].into_iter().flatten()
    }

    pub(super) fn has_state(&self) -> bool {
        self.pressure.is_some() && self.temperature.is_some()
    }
}

/// A turbine as the plant file describes it.
#[derive(Clone, Debug)]
pub(super) struct TurbineSpec {
    pub(super) main_steam: Place,
    pub(super) first_stage: Place,
    pub(super) cold_reheat: Place,
    pub(super) hot_reheat: Place,
    pub(super) crossover: Place,
    pub(super) feedwater: Place,
    pub(super) superheater_spray: Place,
    pub(super) reheater_spray: Place,
    pub(super) generator_efficiency: f64,
    pub(super) exhaust_loss: Vec<(f64, f64)>,
    pub(super) has_output: bool,
}

impl TurbineSpec {
    pub(super) fn read(table: &Table, unit: &UnitScope) -> Option<TurbineSpec> {
        let place = |name: &str, keys: &[Key]| table.read(name, |node| place(node, unit, keys)).unwrap_or_default();
        table.require("main_steam", |_| Some(()));
        table.needs("reheater_spray", "hot_reheat");
        Some(TurbineSpec {
            main_steam: place("main_steam", STAGE),
            first_stage: place("first_stage", STAGE),
            cold_reheat: place("cold_reheat", STAGE),
            hot_reheat: place("hot_reheat", PLACE),
            crossover: place("crossover", STAGE),
            feedwater: place("feedwater", PLACE),
            superheater_spray: place("superheater_spray", SPRAY),
            reheater_spray: place("reheater_spray", SPRAY),
            generator_efficiency: table.read("generator_efficiency", share).unwrap_or(USUAL_GENERATOR_EFFICIENCY),
            exhaust_loss: table.read("exhaust_loss", exhaust_loss).unwrap_or_default(),
            has_output: unit.has_output(),
        })
    }

    pub(super) fn reheats(&self) -> bool {
        self.cold_reheat.sources().chain(self.hot_reheat.sources()).next().is_some()
    }
}

fn place(node: &Node, unit: &UnitScope, keys: &[Key]) -> Option<Place> {
    let table = node.table_of(keys)?;
    keys.iter().filter(|key| key.required).for_each(|key| _ = table.require(key.name, |_| Some(())));
    let source = |key: &str, kind: UomKind| table.read(key, |node| source::read(node, unit, &[kind]));
    Some(Place {
        flow: source("flow", UomKind::MassFlow),
        pressure: source("pressure", UomKind::Pressure),
        temperature: source("temperature", UomKind::Temperature),
    })
}

fn exhaust_loss(node: &Node) -> Option<Vec<(f64, f64)>> {
    let mut rows = node.each(|row| {
        let [flow, loss] = row.pair("[\"2000 m3/s\", \"21 kJ/kg\"]")?;
        flow.positive(UomKind::VolumeFlow).zip(loss.positive(UomKind::SpecificEnergy))
    })?;
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let sound = rows.len() > 1 && rows.array_windows().all(|[a, b]| a.0 < b.0);
    if sound { Some(rows) } else { node.fail("give rows for two or more different flows") }
}
