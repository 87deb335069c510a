//! An air heater: flue gas heats the combustion air, and some of the air leaks into the gas at the cold end.
//!
//! h_gas(no-leak outlet) = h_gas(outlet) + leakage × (h_air(outlet) − h_air(air inlet))
//!
//! All else is worked at the no-leak outlet, or a leak would pass for better heat transfer.

use std::sync::LazyLock;

use kalor_thermo::{Arrangement, Composition, Gas, ZERO_CELSIUS};

use crate::equipment::checks::Checks;
use crate::equipment::declarations::{Declarations, unless};
use crate::equipment::exchanger::diagnostics::GAS_PATH;
use crate::equipment::exchanger::inputs::mass_flow;
use crate::equipment::exchanger::kind::{ExchangerKind, has_exchanger};
use crate::equipment::exchanger::prepared::Exchanger;
use crate::equipment::exchanger::service::{Phase, Service, StreamRole, Surround, UsualFluid};
use crate::equipment::exchanger::stream::{Inputs, Stream};
use crate::equipment::exchanger::two_streams::{self, Exchange};
use crate::equipment::exchanger::{keys, read};
use crate::equipment::info::KindInfo;
use crate::equipment::links::{Connection, Offer};
use crate::equipment::point::Point;
use crate::equipment::ports::Ports;
use crate::equipment::surface::Gains;
use crate::equipment::work::{OrNan, Work, known, positive};
use crate::file::keys::{
    AREA, COEFFICIENT, FRACTION_SOURCE, Key, KeyValue, LinkRole, PRESSURE_SOURCE, TEMPERATURE_SOURCE, key,
};
use crate::file::node::{Node, Table};
use crate::file::scope::UnitScope;
use crate::file::source;
use crate::{Check, EquipmentFault, ExchangerSpec, Flags, Kpi, Source, UomKind};

const GAS_KEYS: &[Key] = &[
    key("fluid", KeyValue::Fluid, "The gas, if it is not the unit's flue gas."),
    key("flow", KeyValue::Source(UomKind::FLOWS), "Its flow where it enters."),
    key("inlet", TEMPERATURE_SOURCE, "Its temperature where it enters."),
    key("outlet", TEMPERATURE_SOURCE, "Its temperature where it leaves, with the leaked air."),
    key("outlet_o2", FRACTION_SOURCE, "Its O2 where it leaves, dry or wet as the fuel's is."),
    key("pressure", PRESSURE_SOURCE, "Its pressure."),
    key("pressure_drop", PRESSURE_SOURCE, "The pressure that it loses in the air heater."),
];

const PRIMARY_KEYS: &[Key] = &[
    key("inlet", TEMPERATURE_SOURCE, "The primary air's temperature where it enters.").required(),
    key("outlet", TEMPERATURE_SOURCE, "Its temperature where it leaves.").required(),
    key("flow", KeyValue::Source(UomKind::FLOWS), "Its flow, if the secondary air's is measured too."),
    key("share", FRACTION_SOURCE, "Otherwise, its part of all the air."),
];

const KEYS: &[Key] = &[
    key("hot", KeyValue::Table(GAS_KEYS), "The flue gas.").required(),
    key("cold", KeyValue::Table(keys::STREAM), "The air, or the secondary air.").required(),
    key("primary_air", KeyValue::Table(PRIMARY_KEYS), "The air for the mills, if it has a sector of its own."),
    key("leakage", FRACTION_SOURCE, "The air that leaks, in % of the gas's mass, if there is no `hot.outlet_o2`."),
    key("area", AREA, "The heating surface."),
    key("design_u", COEFFICIENT, "The overall coefficient on the data sheet."),
    key("heat_balance_limit", KeyValue::Number, "The heat-balance error, in %, beyond which a point is flagged.")
        .by_default("10"),
];

const SERVICE: Service = Service {
    hot: StreamRole { keys: GAS_KEYS, ..StreamRole::FLUE_GAS },
    cold: StreamRole::of(UsualFluid::Air, Phase::Any),
    surround: Surround::Duct,
    arrangement: Arrangement::Counterflow,
    film_shares: (0.5, 0.5),
};

/// No air heater leaks more, and no pair of O2 probes errs further the other way.
const POSSIBLE_LEAKAGE: (f64, f64) = (-0.1, 1.0);

static AIR: LazyLock<Gas> = LazyLock::new(|| Gas::new(&Composition::air()));

#[derive(Clone, Debug)]
pub(crate) struct AirHeater {
    exchanger: Exchanger,
    outlet_o2: Option<Source>,
    leakage: Option<Source>,
    primary: Option<PrimaryAir>,
}

#[derive(Clone, Debug)]
struct PrimaryAir {
    inlet: Source,
    outlet: Source,
    /// A flow, or a fraction of all the air.
    amount: Source,
}

has_exchanger!(AirHeater, exchanger);

fn primary_air(node: &Node, unit: &UnitScope, secondary_is_metered: bool) -> Option<PrimaryAir> {
    let table = node.table_of(PRIMARY_KEYS)?;
    let [inlet, outlet] =
        ["inlet", "outlet"].map(|key| table.require(key, |node| source::read(node, unit, &[UomKind::Temperature])));
    table.excludes("share", "flow");
    let amount = match table.get("flow") {
        Some(node) if !secondary_is_metered => {
            node.fail("it needs `cold.flow` too; with no meter there, give a `share`")
        }
        Some(node) => source::read(node, unit, UomKind::FLOWS),
        None => table.require("share", |node| source::read(node, unit, &[UomKind::Fraction])),
    };
    Some(PrimaryAir { inlet: inlet?, outlet: outlet?, amount: amount? })
}

impl PrimaryAir {
    /// Makes the secondary air's stream that of all the air.
    fn mix_into<const T: bool>(&self, point: &Point, air: &mut Stream, work: &mut Work<T>) {
        let own = Stream { inlet: point.value(&self.inlet), outlet: point.value(&self.outlet), ..*air };
        let share = match (self.amount.kind(), point.value(&self.amount)) {
            (UomKind::Fraction, share) => share,
            (kind, flow) => 1.0 / (1.0 + air.flow / mass_flow(&own, flow, kind)),
        };
        work.flag_if((own.inlet + own.outlet + share).is_nan(), Flags::MISSING_INPUT);
        work.flag_if(share.is_finite() && !(0.0..1.0).contains(&share), Flags::BAD_INPUT);
        work.step("Primary air", "its part of all the air", 100.0 * share, "%");
        air.flow /= 1.0 - share;
        air.inlet = work.temperature("Air inlet", "mean by flow", air.inlet + share * (own.inlet - air.inlet));
        air.outlet = work.temperature("Air outlet", "mean by flow", air.outlet + share * (own.outlet - air.outlet));
    }
}

impl AirHeater {
    /// As a share of the gas's mass.
    fn leakage<const T: bool>(&self, point: &Point, work: &mut Work<T>) -> f64 {
        let Some(source) = self.outlet_o2.as_ref().or(self.leakage.as_ref()) else { return 0.0 };
        let (reading, combustion) = (point.value(source), &point.combustion);
        let leakage = match combustion.fuel.filter(|_| self.outlet_o2.is_some()) {
            Some(fuel) => {
                let after = combustion.excess_air_at(reading);
                work.step("Excess air after the air heater", "mole balance on its O2", 100.0 * after, "%");
                fuel.flue_gas_per_fuel(after) / fuel.flue_gas_per_fuel(combustion.excess_air) - 1.0
            }
            None => reading,
        };
        let possible = (POSSIBLE_LEAKAGE.0..=POSSIBLE_LEAKAGE.1).contains(&leakage);
        work.flag_if(reading.is_nan(), Flags::MISSING_INPUT);
        work.flag_if(!possible && !work.lacks_input(), Flags::BAD_INPUT);
        if possible { leakage } else { f64::NAN }
    }
}

/// With a gas that is not known, its specific heat is taken to be the air's.
fn no_leak_outlet(gas: &Stream, air_inlet: f64, leakage: f64) -> f64 {
    if leakage == 0.0 {
        return gas.outlet;
    }
    let heat = leakage * (AIR.enthalpy(gas.outlet).or_nan() - AIR.enthalpy(air_inlet).or_nan());
    known(gas.temperature(gas.enthalpy(gas.outlet) + heat)).unwrap_or(gas.outlet + leakage * (gas.outlet - air_inlet))
}

impl ExchangerKind for AirHeater {
    const KIND: KindInfo = KindInfo {
        name: "air-heater",
        other_names: &["air-preheater"],
        keys: &[KEYS, keys::ARRANGEMENT, keys::GAS_SHARE],
        sensitivities: &[],
        roles: &[LinkRole::CoolsGas],
        diagnostics: &GAS_PATH,
    };

    type State = Exchange;

    fn read(table: &Table, unit: &UnitScope) -> Option<Self> {
        let spec = read::spec(table, unit, &SERVICE, None)?;
        let fraction = |node: &Node| source::read(node, unit, &[UomKind::Fraction]);
        let o2 = table.get("hot")?.entries()?.into_iter().find(|entry| entry.key == "outlet_o2");
        match &o2 {
            Some(node) if table.has("leakage") => node.report("give `leakage` or `hot.outlet_o2`, not both"),
            Some(node) if !spec.gas_is_analysed => {
                node.report("it needs the O2 before the air heater: the unit's `fuel.flue_o2`")
            }
            _ => {}
        }
        Some(AirHeater {
            outlet_o2: o2.as_ref().and_then(fraction),
            leakage: table.read("leakage", fraction),
            primary: table.read("primary_air", |node| primary_air(node, unit, spec.cold.flow.is_some())),
            exchanger: Exchanger::new(spec),
        })
    }

    fn offer(&self) -> Offer {
        let ends = self.exchanger.input_lacks(Kpi::HotOutlet).or(self.exchanger.input_lacks(Kpi::ColdInlet));
        Offer {
            takes_in_air: true,
            lacks: ends.map(|_| "the air heater's `hot.outlet` and `cold.inlet`"),
            ..Offer::default()
        }
    }

    /// A unit's air heaters stand side by side, unless the plant file says how they share the gas.
    fn connect(&mut self, connection: &Connection) {
        if !connection.table.has("gas_share") {
            let gas_share = 1.0 / connection.of_its_kind as f64;
            self.exchanger = Exchanger::new(ExchangerSpec { gas_share, ..self.exchanger.spec.clone() });
        }
    }

    fn further_sources(&self) -> Vec<&Source> {
        let primary = self.primary.iter().flat_map(|air| [&air.inlet, &air.outlet, &air.amount]);
        self.outlet_o2.iter().chain(&self.leakage).chain(primary).collect()
    }

    fn checks(&self, checks: &mut Checks) {
        checks.cleanliness();
        // The air that passes it by, as the mills' tempering air does, moves this by some percent.
        checks.add(Check::ratio("its X-ratio", checks.kpi(Kpi::XRatio), None, 0.015));
        checks.add(
            Check::difference("its leakage", checks.kpi(Kpi::AirLeakage), None, 1.0).rises_by(EquipmentFault::Gradual),
        );
    }

    fn declare(&self, declarations: &mut Declarations) {
        let lacks = |input: Kpi| self.exchanger.input_lacks(input);
        let leakage = unless(self.outlet_o2.is_some() || self.leakage.is_some(), "`hot.outlet_o2` or `leakage`");
        let outlet = lacks(Kpi::HotOutlet).or(lacks(Kpi::ColdInlet));
        declarations.add(&[Kpi::AirLeakage], leakage);
        declarations.add(&[Kpi::GasOutletNoLeak], leakage.or(outlet));
        declarations.add(&[Kpi::GasSideEfficiency], outlet.or(lacks(Kpi::HotInlet)));
        declarations.add(&[Kpi::XRatio], outlet.or(lacks(Kpi::HotInlet)).or(lacks(Kpi::ColdOutlet)));
        two_streams::declare(&self.exchanger, declarations);
        // It has no tubes to rate.
        declarations.kpis.retain(|(_, need)| !need.is_some_and(|need| need.starts_with("`tubes`")));
    }

    fn inputs<'a, const T: bool>(&'a self, point: &'a Point, _: &Ports, work: &mut Work<T>) -> Inputs<'a> {
        let mut inputs = self.exchanger.inputs(point, None, work);
        self.primary.iter().for_each(|primary| primary.mix_into(point, &mut inputs.cold, work));
        inputs.leakage = self.leakage(point, work);
        inputs.hot.outlet = no_leak_outlet(&inputs.hot, inputs.cold.inlet, inputs.leakage);
        inputs
    }

    fn analyse<const T: bool>(&self, inputs: &mut Inputs, work: &mut Work<T>) -> Option<Exchange> {
        let exchange = two_streams::analyse(&self.exchanger, inputs, work);
        let Inputs { hot, cold, leakage, .. } = inputs;
        work.group("Air heater");
        work.kpi(Kpi::AirLeakage, "gas out / gas in − 1, by mass", 100.0 * *leakage);
        work.kpi(Kpi::GasOutletNoLeak, "the outlet, with the heat that the leaked air took", hot.outlet - ZERO_CELSIUS);
        let drop = hot.inlet - hot.outlet;
        work.kpi(Kpi::XRatio, "(gas inlet − no-leak outlet) / air rise", drop / positive(cold.outlet - cold.inlet));
        let efficiency = 100.0 * drop / positive(hot.inlet - cold.inlet);
        work.kpi(Kpi::GasSideEfficiency, "(gas inlet − no-leak outlet) / (gas inlet − air inlet)", efficiency);
        Some(exchange)
    }

    fn respond<const T: bool>(&self, exchange: &Exchange, gains: Gains, work: &mut Work<T>) {
        exchange.respond(gains, work);
    }
}
