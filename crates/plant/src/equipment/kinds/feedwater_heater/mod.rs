//! A closed feedwater heater: extraction steam desuperheats, condenses and is subcooled over tubes of feedwater.
//!
//! feedwater × (h_out − h_in) = steam × (h_steam − h_drain) + drains in × (h_drains in − h_drain)
//!
//! It reads the drains of the heaters that it names, and passes its own on.

mod analysis;
mod clean;
mod design_point;
mod diagnostics;
mod split;
mod steam;
mod surface;
mod what_if;
mod zones;

use kalor_thermo::{Arrangement, water};

use self::analysis::Heating;
use self::design_point::DesignPoint;
use self::split::ZONE_KPIS;
use self::steam::Steam;
use self::zones::{CONDENSING, ListedZones, SUBCOOLING, Zoned};
use crate::equipment::checks::Checks;
use crate::equipment::declarations::{Declarations, Need, unless};
use crate::equipment::exchanger::geometry::Baffled;
use crate::equipment::exchanger::kind::{ExchangerKind, has_exchanger};
use crate::equipment::exchanger::prepared::Exchanger;
use crate::equipment::exchanger::profile::{self, Stretch};
use crate::equipment::exchanger::service::{Phase, Service, StreamRole, Surround, UsualFluid};
use crate::equipment::exchanger::stream::{Inputs, Stream};
use crate::equipment::exchanger::what_if::scenario::{Held, Scenario};
use crate::equipment::exchanger::{keys, read, under_steam};
use crate::equipment::info::KindInfo;
use crate::equipment::links::{Connection, Offer};
use crate::equipment::point::Point;
use crate::equipment::ports::{Drains, Port, Ports};
use crate::equipment::reports::ProfilePoint;
use crate::equipment::surface::Gains;
use crate::equipment::work::{Work, known};
use crate::file::keys::{Key, KeyValue, LinkRole, key};
use crate::file::node::Table;
use crate::file::scope::UnitScope;
use crate::{Changes, Flags, Kpi, UomKind};
use crate::{Check, EquipmentFault};

const KEYS: &[Key] = &[
    key("zones", KeyValue::Table(zones::KEYS), "Each zone's area and design figures."),
    key("drains_from", KeyValue::Assets(LinkRole::Drains), "The heaters that drain into this one."),
    key("drains", KeyValue::Choice(&["cascaded", "pumped-forward"]), "Where its own drains go.")
        .by_default("`cascaded`"),
    key("design_point", KeyValue::Table(design_point::KEYS), "Its data sheet, in place of `zones`."),
    key("design_feedwater_flow", KeyValue::Quantity(&[UomKind::MassFlow]), "The flow that `design_u` is for."),
];

const SERVICE: Service = Service {
    hot: StreamRole::of(UsualFluid::OnlyWater, Phase::Condensing),
    cold: StreamRole::of(UsualFluid::OnlyWater, Phase::Liquid),
    surround: Surround::Shell,
    arrangement: Arrangement::Counterflow,
    film_shares: (0.0, 0.4),
};

#[derive(Clone, Debug)]
pub(crate) struct FeedwaterHeater {
    exchanger: Exchanger,
    listed: ListedZones,
    drains_from: Vec<usize>,
    /// What the heaters upstream lack for their drains to be known.
    drains_lack: Need,
    pumps_forward: bool,
    design_point: Option<DesignPoint>,
    /// What leaves it at its design point.
    design_drains: Option<Drains>,
}

has_exchanger!(FeedwaterHeater, exchanger);

impl FeedwaterHeater {
    fn zoned(&self) -> Zoned<'_> {
        Zoned::new(&self.exchanger, &self.listed)
    }
}

impl ExchangerKind for FeedwaterHeater {
    const KIND: KindInfo = KindInfo {
        name: "feedwater-heater",
        other_names: &[],
        keys: &[keys::EXCHANGER, keys::SHELL, KEYS],
        sensitivities: &["heat_rate_per_ttd", "heat_rate_per_dca"],
        roles: &[LinkRole::Drains, LinkRole::HeatsFeedwater],
        diagnostics: &diagnostics::DIAGNOSTICS,
    };

    type State = Heating;

    fn read(table: &Table, unit: &UnitScope) -> Option<Self> {
        let listed = table.read("zones", zones::read).unwrap_or_default();
        if listed.iter().flatten().any(|zone| zone.design_u.is_some()) && !table.has("design_feedwater_flow") {
            table.report("zones", "a zone's `design_u` needs the heater's `design_feedwater_flow`");
        }
        let flow = table.read("design_feedwater_flow", |node| read::design_flow(node, &[UomKind::MassFlow]));
        for other in ["zones", "design_feedwater_flow", "design_u"] {
            table.excludes("design_point", other);
        }
        let design_point = table.read("design_point", |node| design_point::read(node, unit));
        let pumps_forward =
            table.read("drains", |node| node.choice("drains", &[("cascaded", false), ("pumped-forward", true)]));
        let zone_area = listed.iter().flatten().map(|zone| zone.area).reduce(|a, b| a + b);
        let mut spec = read::spec(table, unit, &SERVICE, zone_area)?;
        spec.design.flow = design_point.map(|point| point.flow).or(flow);
        Some(FeedwaterHeater {
            exchanger: Exchanger::new(spec),
            listed,
            drains_from: Vec::new(),
            drains_lack: None,
            pumps_forward: pumps_forward.unwrap_or(false),
            design_point,
            design_drains: None,
        })
    }

    fn offer(&self) -> Offer {
        let offer = under_steam::offer(&self.exchanger, &self.drains_from);
        Offer {
            drains_lack: offer
                .lacks
                .map(|_| "`hot.pressure` and both cold temperatures of each heater upstream")
                .or(self.drains_lack),
            pumps_forward: self.pumps_forward,
            design_drains: self.design_drains,
            ..offer
        }
    }

    fn measure(&self, point: &Point, port: &mut Port) {
        let mut unused = Work::<false>::new();
        let Inputs { hot, cold, .. } = self.exchanger.inputs(point, None, &mut unused);
        let steam = Steam::of(&self.exchanger, &hot, &mut unused);
        port.stage = Some(under_steam::stage(&hot, &cold, (steam.inlet_enthalpy, steam.drain_enthalpy)));
    }

    fn connect(&mut self, connection: &Connection) {
        let &Connection { linked, table, .. } = connection;
        (self.drains_from, self.drains_lack) = under_steam::drains_in(connection);
        let (Some(point), Some(node)) = (self.design_point, table.get("design_point")) else { return };
        let upstream = linked.iter().try_fold(Drains::default(), |sum, heater| Some(sum + heater.offer.design_drains?));
        let drains = point.drains.or(upstream).unwrap_or_else(|| {
            node.warn(
                "the drains that come in at this point are not known, so `dca_rated` will be too high; \
                 give `drains_flow` and `drains_temperature`, or a `design_point` to each heater upstream",
            );
            Drains::default()
        });
        if let Some((zones, leaving)) = node.ok(point.zones(&self.exchanger, drains)) {
            (self.listed, self.design_drains) = (zones, Some(leaving));
        }
    }

    fn checks(&self, checks: &mut Checks) {
        let ttd = Check::difference("its TTD", checks.kpi(Kpi::Ttd), None, 0.15).rises_by(EquipmentFault::Gradual);
        let dca = Check::difference("its DCA", checks.kpi(Kpi::Dca), None, 0.25).rises_by(EquipmentFault::Sudden);
        checks.add_against_rating(Check { seldom_improves: true, ..ttd }, Kpi::TtdRated);
        checks.add_against_rating(Check { slack_per_deposit: 0.5, seldom_improves: true, ..dca }, Kpi::DcaRated);
    }

    fn declare(&self, declarations: &mut Declarations) {
        const RATING: &str = "a `design_point`, each zone's `design_u`, or `tubes` and a baffled `shell`";
        let (heater, exchanger, spec) = (self.zoned(), &self.exchanger, &self.exchanger.spec);
        let saturation = unless(exchanger.has_saturation(), "`hot.pressure`");
        let split = saturation.or(exchanger.rise_lacks()).or(self.drains_lack);
        let ua = split.or(exchanger.duty_lacks());
        let u = ua.or(exchanger.area_lacks());
        let has_zones = self.listed[CONDENSING].is_some();
        let by_design_point = self.design_point.is_some();
        // The design point gives conductances, so what is rated by it needs no area.
        let sized = if by_design_point { ua } else { u };
        let has_zone = |at: usize| self.listed[at].is_some() || !has_zones;
        let ends =
            [unless(spec.hot.inlet.is_some(), "`hot.inlet`"), None, unless(spec.hot.outlet.is_some(), "`hot.outlet`")];
        let cold_inlet = exchanger.input_lacks(Kpi::ColdInlet);
        under_steam::declare(exchanger, saturation, self.drains_lack, declarations);
        declarations.add(&[Kpi::Dca], ends[SUBCOOLING].or(cold_inlet));
        declarations.add(&[Kpi::Effectiveness], saturation.or(cold_inlet).or(ends[SUBCOOLING]));
        for (at, [duty, lmtd, of_zone, effectiveness]) in ZONE_KPIS.into_iter().enumerate() {
            if has_zone(at) {
                declarations.add(&[lmtd, effectiveness], split.or(ends[at]));
                declarations.add(&[duty], ua.or(ends[at]));
                declarations.add(&[of_zone], ua.or(ends[at]).or(unless(has_zones && !by_design_point, "`zones`")));
            }
        }
        let with_area = || (0..3).filter(|&at| heater.area(at).is_finite());
        let has_sheet = spec.design.u.is_some() || heater.zones[CONDENSING].is_some_and(|zone| zone.design_u.is_some());
        let design = unless(has_sheet, "a `design_point`, or the condensing zone's `design_u`");
        declarations.add(&[Kpi::USurface], u);
        let all_rated = unless(with_area().all(|at| heater.is_rated(at)), RATING);
        declarations.add(&[Kpi::UClean], u.or(all_rated));
        declarations.add(&[Kpi::DutyRated], sized.or(all_rated));
        declarations.add(&[Kpi::UDesign], u.or(design));
        declarations.add(&[Kpi::CleanlinessFactor], sized.or(design));
        declarations.add(&[Kpi::TtdRated], sized.or(unless(heater.is_rated(CONDENSING), RATING)));
        if self.pumps_forward && spec.cold.flow.is_some() {
            declarations.add(&[Kpi::ColdFlow], split);
        }
        declarations.add(&[Kpi::TtdExpected], split);
        declarations.add(&[Kpi::LostDuty], ua);
        if has_zone(SUBCOOLING) {
            let rated = unless(heater.is_rated(SUBCOOLING), RATING);
            declarations.add(&[Kpi::DcaRated], sized.or(ends[SUBCOOLING]).or(rated));
            declarations.add(&[Kpi::DcaExpected], split.or(ends[SUBCOOLING]));
        }
        exchanger.declare_common(split, self.drains_lack, declarations);
        let baffled = with_area().all(|at| heater.zones[at].is_some_and(|zone| zone.shell.is_some()))
            || Baffled::of(spec, None).is_some();
        let shell = unless(baffled, "`shell` with `baffle_spacing`, `pitch` and `layout`");
        exchanger.declare_pressure_drops(shell.or(self.drains_lack), declarations);
    }

    fn inputs<'a, const T: bool>(&'a self, point: &'a Point, ports: &Ports, work: &mut Work<T>) -> Inputs<'a> {
        let drains = ports.drains_of(&self.drains_from);
        work.flag_if(drains.per_feedwater.1.is_nan(), Flags::MISSING_INPUT);
        let mut inputs = Inputs { drains, ..self.exchanger.inputs(point, ports.own().supplied, work) };
        if self.pumps_forward && !self.exchanger.flow_from_cycle() {
            analysis::take_out_drains(&self.exchanger, &mut inputs, work);
        }
        inputs
    }

    fn analyse<const T: bool>(&self, inputs: &mut Inputs, work: &mut Work<T>) -> Option<Heating> {
        analysis::analyse(&self.zoned(), inputs, work)
    }

    fn publish(&self, heating: &Heating, port: &mut Port) {
        port.drains = heating.drains;
    }

    fn respond<const T: bool>(&self, Heating { response, .. }: &Heating, gains: Gains, work: &mut Work<T>) {
        let (ttd, lost_duty) = response.at(gains.surface);
        work.kpi(Kpi::TtdExpected, "the zones by effectiveness-NTU, at the expected U", ttd);
        work.kpi(Kpi::LostDuty, "cold flow × cp × (ttd − ttd_expected)", lost_duty / 1e3);
        let dca = response.dca_at(gains.drain_cooler, 1.0);
        work.kpi(Kpi::DcaExpected, "the subcooling zone by effectiveness-NTU, at its expected U", dca);
    }

    fn whole_over_surface(&self, heating: &Heating) -> f64 {
        heating.whole_over_surface
    }

    fn profile(&self, heating: &Heating, Inputs { hot, cold, .. }: &Inputs, duty: f64) -> Option<Vec<ProfilePoint>> {
        let saturation = water::saturation_temperature(hot.pressure?)?;
        let (subcooling, desuperheating) = heating.response.end_shares;
        let (first, second) = (known(subcooling)?, 1.0 - known(desuperheating)?);
        let zone = |zone, shares, phase, temperatures| Stretch {
            zone: Some(zone),
            shares,
            hot: Stream { phase, ..*hot },
            temperatures,
        };
        let stretches = [
            zone("subcooling", (0.0, first), Phase::Liquid, (hot.outlet, saturation)),
            zone("condensing", (first, second), Phase::Any, (saturation, saturation)),
            zone("desuperheating", (second, 1.0), Phase::Vapour, (saturation, hot.inlet)),
        ];
        profile::of_stretches(&stretches, cold, duty)
    }

    fn suppose(&self, changes: &Changes, _: &mut Inputs, _: &mut Vec<String>) -> Result<Held, String> {
        if changes.hot.flow.is_some() {
            return Err("hot.flow: a heater draws the steam that it condenses; change `hot.pressure` instead".into());
        }
        if changes.hot.inlet.is_some() && self.exchanger.spec.hot.inlet.is_none() {
            return Err("hot.inlet: the steam's present temperature is not measured".into());
        }
        Ok(Held::Inlets)
    }

    fn drain_cooler_has_area(&self) -> bool {
        self.zoned().area(SUBCOOLING).is_finite()
    }

    fn settle<'a>(&self, scenario: &Scenario<'a, '_>) -> Result<Inputs<'a>, String> {
        Ok(what_if::settle(scenario))
    }
}
