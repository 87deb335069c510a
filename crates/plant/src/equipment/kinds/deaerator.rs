//! A deaerator: steam and drains mix with the condensate, and bring it to saturation.
//!
//! steam × (h_steam − h_out) = condensate × (h_out − h_in) − drains in × (h_drains in − h_out)

use kalor_thermo::Arrangement;

use crate::Figure;
use crate::equipment::checks::Checks;
use crate::equipment::declarations::{Declarations, Need, unless};
use crate::equipment::exchanger::balance::{self, Ends};
use crate::equipment::exchanger::kind::{ExchangerKind, has_exchanger};
use crate::equipment::exchanger::prepared::Exchanger;
use crate::equipment::exchanger::service::{Phase, Service, StreamRole, Surround, UsualFluid};
use crate::equipment::exchanger::stream::{End, Inputs};
use crate::equipment::exchanger::{keys, phases, read, under_steam};
use crate::equipment::info::KindInfo;
use crate::equipment::links::{Connection, Offer};
use crate::equipment::point::Point;
use crate::equipment::ports::{Port, Ports, Stage};
use crate::equipment::reports::ProfilePoint;
use crate::equipment::surface::Gains;
use crate::equipment::work::{OrNan, Work, positive};
use crate::file::keys::{Key, KeyValue, LinkRole, key};
use crate::file::node::Table;
use crate::file::scope::UnitScope;
use crate::{Diagnostics, Flags, Kpi};

const KEYS: &[Key] = &[
    key("hot", KeyValue::Table(keys::STREAM), "The vessel's pressure, and the steam's temperature.").required(),
    key(
        "cold",
        KeyValue::Table(keys::STREAM),
        "The condensate that comes in, and the temperature of the water that leaves.",
    )
    .required(),
    key("drains_from", KeyValue::Assets(LinkRole::Drains), "The heaters that drain into it."),
];

const SERVICE: Service = Service {
    hot: StreamRole::of(UsualFluid::OnlyWater, Phase::Condensing),
    cold: StreamRole::of(UsualFluid::OnlyWater, Phase::Liquid),
    surround: Surround::Shell,
    arrangement: Arrangement::Counterflow,
    film_shares: (0.0, 0.0),
};

#[derive(Clone, Debug)]
pub(crate) struct Deaerator {
    exchanger: Exchanger,
    drains_from: Vec<usize>,
    drains_lack: Need,
}

has_exchanger!(Deaerator, exchanger);

impl Deaerator {
    /// Its water is at the vessel's pressure, and with no thermometer it leaves saturated.
    fn streams<'a, const T: bool>(&'a self, point: &'a Point, supplied: Option<f64>, work: &mut Work<T>) -> Inputs<'a> {
        let (mut inputs, spec) = (self.exchanger.inputs(point, supplied, work), &self.exchanger.spec);
        phases::condensing(&mut inputs.hot, [spec.hot.inlet.is_some(), false], work);
        inputs.cold.pressure = inputs.cold.pressure.or(inputs.hot.pressure);
        if spec.cold.outlet.is_none() {
            inputs.cold.outlet = inputs.hot.outlet;
        }
        inputs
    }

    fn ends_lack(&self) -> Need {
        unless(self.exchanger.has_saturation(), "`hot.pressure`")
            .or(unless(self.exchanger.spec.cold.inlet.is_some(), "`cold.inlet`"))
    }
}

impl ExchangerKind for Deaerator {
    const KIND: KindInfo = KindInfo {
        name: "deaerator",
        other_names: &[],
        keys: &[KEYS],
        sensitivities: &[],
        roles: &[LinkRole::HeatsFeedwater],
        diagnostics: &Diagnostics::NONE,
    };
    const HAS_SURFACE: bool = false;

    type State = ();

    fn read(table: &Table, unit: &UnitScope) -> Option<Self> {
        let exchanger = Exchanger::new(read::spec(table, unit, &SERVICE, None)?);
        Some(Deaerator { exchanger, drains_from: Vec::new(), drains_lack: None })
    }

    fn offer(&self) -> Offer {
        let lacks = self.ends_lack().map(|_| "the deaerator's `hot.pressure` and `cold.inlet`");
        Offer { lacks, ..under_steam::offer(&self.exchanger, &self.drains_from) }
    }

    fn connect(&mut self, connection: &Connection) {
        (self.drains_from, self.drains_lack) = under_steam::drains_in(connection);
    }

    fn checks(&self, checks: &mut Checks) {
        let spec = &self.exchanger.spec;
        let ends = [spec.hot.pressure.clone().map(Figure::Saturation), spec.cold.outlet.clone().map(Figure::Input)];
        checks.same_pipe("its water against saturation", ends, 0.3);
        checks.heat_flows_down(true);
    }

    fn declare(&self, declarations: &mut Declarations) {
        let (exchanger, spec) = (&self.exchanger, &self.exchanger.spec);
        let has_flow = spec.cold.flow.is_some() || exchanger.flow_from_cycle();
        let duty = self.ends_lack().or(unless(has_flow, "`cold.flow`, or a turbine that lists it"));
        declarations.add(&[Kpi::Duty], duty);
        declarations.add(&[Kpi::Tr], self.ends_lack());
        declarations.add(&[Kpi::Ttd], self.ends_lack().or(unless(spec.cold.outlet.is_some(), "`cold.outlet`")));
        let balance = if spec.hot.flow.is_some() { Kpi::HeatBalanceError } else { Kpi::HotFlow };
        declarations.add(&[balance], duty.or(self.drains_lack));
        if exchanger.flow_from_cycle() {
            declarations.add(&[Kpi::ColdFlow], None);
        }
    }

    fn measure(&self, point: &Point, port: &mut Port) {
        let Inputs { hot, cold, .. } = self.streams(point, None, &mut Work::<false>::new());
        let enthalpies = (hot.enthalpy_at(End::Inlet), cold.enthalpy_at(End::Outlet));
        port.stage = Some(Stage { mixes: true, ..under_steam::stage(&hot, &cold, enthalpies) });
    }

    fn inputs<'a, const T: bool>(&'a self, point: &'a Point, ports: &Ports, work: &mut Work<T>) -> Inputs<'a> {
        Inputs { drains: ports.drains_of(&self.drains_from), ..self.streams(point, ports.own().supplied, work) }
    }

    fn analyse<const T: bool>(&self, Inputs { hot, cold, drains, .. }: &mut Inputs, work: &mut Work<T>) -> Option<()> {
        work.group("Heat balance");
        let saturation = hot.saturation_temperature().or_nan();
        work.temperature("Saturation temperature T_sat", "T_sat(vessel pressure)", saturation);
        let (water, steam) = (Ends::of("Cold", cold, work), hot.enthalpy_at(End::Inlet));
        work.step("Steam enthalpy h_s", "h(T, p), or at saturation", steam / 1e3, "kJ/kg");
        let duty = cold.flow * water.gain();
        work.kpi(Kpi::Duty, "cold flow × (outlet enthalpy − inlet enthalpy)", duty / 1e3);
        let (drains_in, their_heat) = drains.for_each_kg_of(cold.flow);
        let flashed = cold.flow * (their_heat - drains_in * water.outlet);
        work.step("Heat from the drains", "drains × (their enthalpy − outlet enthalpy)", flashed / 1e3, "kW");
        if self.exchanger.spec.hot.flow.is_some() {
            balance::compare(&self.exchanger, hot.flow * (steam - water.outlet) + flashed, duty, work);
        } else {
            let formula = "(duty − heat from the drains) / (h_s − outlet enthalpy)";
            work.kpi(Kpi::HotFlow, formula, positive((duty - flashed) / (steam - water.outlet)));
        }
        work.group("Measured performance");
        let rise = work.kpi(Kpi::Tr, "cold outlet − cold inlet", cold.outlet - cold.inlet);
        work.kpi(Kpi::Ttd, "T_sat − cold outlet", saturation - cold.outlet);
        work.flag_if(rise.abs() < under_steam::IDLE_RISE, Flags::OUT_OF_SERVICE);
        work.flag_if(cold.outlet > saturation + phases::IMPOSSIBLE, Flags::BAD_INPUT);
        Some(())
    }

    fn respond<const T: bool>(&self, (): &(), _: Gains, _: &mut Work<T>) {}

    fn profile(&self, (): &(), _: &Inputs, _: f64) -> Option<Vec<ProfilePoint>> {
        None
    }
}
