//! A boiler: its efficiency by losses, and the unit's heat rate.
//!
//! efficiency = 1 − Σ losses, and heat rate = fuel heat / the generator's output
//!
//! It is assessed last, and tells each surface of its gas path what a hotter gas outlet costs.

mod gas_path;
mod losses;

use kalor_thermo::ZERO_CELSIUS;

use self::losses::Burning;
use crate::Control::Operations;
use crate::equipment::checks::Checks;
use crate::equipment::declarations::{Declarations, Need, unless};
use crate::equipment::exchanger::read::share;
use crate::equipment::info::KindInfo;
use crate::equipment::kind::Equipment;
use crate::equipment::links::{Connection, Supply};
use crate::equipment::point::Point;
use crate::equipment::ports::Ports;
use crate::equipment::work::{OrNan, Work, known, positive};
use crate::file::keys::{FRACTION_SOURCE, Key, KeyValue, LinkRole, TEMPERATURE_SOURCE, key};
use crate::file::node::Table;
use crate::file::scope::UnitScope;
use crate::file::source;
use crate::{Check, Diagnostics, Figure, Flags, Kpi, LossRule, Source, UomKind};

const CASING: &[UomKind] = &[UomKind::Power, UomKind::Fraction];

const KEYS: &[Key] = &[
    key("turbine", KeyValue::Assets(LinkRole::TakesSteam), "The turbine that takes its steam."),
    key("gas_path", KeyValue::Assets(LinkRole::CoolsGas), "Its surfaces, in the gas's order."),
    key("casing_loss", KeyValue::Quantity(CASING), "The heat that its walls lose: a power, or a share of the fuel's."),
    key("exit_gas", TEMPERATURE_SOURCE, "The gas that leaves, if the `gas_path` does not give it."),
    key("air_inlet", TEMPERATURE_SOURCE, "The air that comes in, if no air heater gives it.")
        .by_default("The air heaters' inlet, else 25 °C"),
    key("air_humidity", FRACTION_SOURCE, "The air's water, by the mass of the dry air.").by_default("Dry air"),
    key("flue_co", FRACTION_SOURCE, "The CO in the dry flue gas, by volume."),
    key("fly_ash_carbon", FRACTION_SOURCE, "The carbon in a sample of the fly ash, by mass."),
    key("bottom_ash_carbon", FRACTION_SOURCE, "The carbon in a sample of the bottom ash, by mass."),
    key("fly_ash_share", KeyValue::Quantity(&[UomKind::Fraction]), "The part of the ash that is fly ash.")
        .by_default("80 %"),
];

/// With no thermometer on the air, in K. Heating values are stated at it.
const USUAL_AIR: f64 = 298.15;
/// Of a boiler that burns pulverised coal.
const USUAL_FLY_ASH: f64 = 0.8;

const DIAGNOSTICS: Diagnostics = Diagnostics {
    losses: &[
        LossRule::new("excess_air", "Excess air", Operations, (Kpi::ExcessAir, Kpi::PerExcessAir)),
        LossRule {
            holds_gas_path: true,
            ..LossRule::new("exit_gas", "Exit gas temperature", Operations, (Kpi::ExitGasRise, Kpi::PerGasOutlet))
        },
        LossRule::new("unburnt", "Unburnt carbon and CO", Operations, (Kpi::LossUnburnt, Kpi::PerLoss)),
    ],
    ..Diagnostics::NONE
};

#[derive(Clone, Debug)]
pub(crate) struct Boiler {
    exit_gas: Option<Source>,
    air_inlet: Option<Source>,
    air_humidity: Option<Source>,
    flue_co: Option<Source>,
    /// Of the fly ash and of the bottom ash.
    ash_carbon: [Option<Source>; 2],
    fly_ash_share: f64,
    /// In W, and as a share of the fuel's heat. One of the two is zero.
    casing_loss: (f64, f64),
    turbines: Vec<usize>,
    gas_path: Vec<usize>,
    ends_in_air_heater: bool,
    needs: Needs,
}

/// What the plant file lacks for each thing that the KPIs rest on.
#[derive(Clone, Debug)]
struct Needs {
    fuel: Need,
    fuel_flow: Need,
    analyser: Need,
    output: Need,
    exit_gas: Need,
    heat_added: Need,
}

impl Boiler {
    fn losses_lack(&self) -> Need {
        self.needs.fuel.or(self.needs.exit_gas)
    }

    fn efficiency_lacks(&self) -> Need {
        let scale = self.needs.heat_added.and(self.needs.fuel_flow);
        self.losses_lack().or(scale.filter(|_| self.casing_loss.0 > 0.0))
    }

    fn by_losses_lacks(&self) -> Need {
        self.efficiency_lacks().or(self.needs.heat_added)
    }

    fn burning<'a>(&self, point: &'a Point, ports: &Ports) -> Option<Burning<'a>> {
        let or = |source: &Option<Source>, usual: f64| source.as_ref().map_or(usual, |source| point.value(source));
        let (exit_gas, cold_inlet) = gas_path::cold_end(&self.gas_path, ports);
        let [fly, bottom] =
            self.ash_carbon.each_ref().map(|source| or(source, 0.0)).map(|share| share / positive(1.0 - share));
        let co = or(&self.flue_co, 0.0);
        Some(Burning {
            fuel: point.combustion.fuel?,
            excess_air: point.combustion.excess_air_with(co),
            air: or(&self.air_inlet, if self.ends_in_air_heater { cold_inlet } else { USUAL_AIR }),
            exit_gas: or(&self.exit_gas, exit_gas),
            humidity: or(&self.air_humidity, 0.0),
            co,
            carbon_in_ash: self.fly_ash_share * fly + (1.0 - self.fly_ash_share) * bottom,
        })
    }

    /// Serves the losses and what they cost, and returns the efficiency as a share of one.
    fn efficiency<const T: bool>(
        &self,
        point: &Point,
        heat_added: f64,
        ports: &mut Ports,
        work: &mut Work<T>,
    ) -> Option<f64> {
        let burning = self.burning(point, ports)?;
        work.group("Losses");
        work.temperature("Air inlet", "the air heater's, or `air_inlet`, or 25 °C", burning.air);
        work.kpi(
            Kpi::ExitGasTemperature,
            "after the last surface, with no leaked air",
            burning.exit_gas - ZERO_CELSIUS,
        );
        work.kpi(Kpi::ExitGasRise, "exit gas − air inlet", burning.exit_gas - burning.air);
        let losses = burning.losses()?;
        work.kpi(Kpi::LossDryGas, "dry gas × its enthalpy rise / heating value", 100.0 * losses.dry_gas);
        work.kpi(
            Kpi::LossHydrogen,
            "water formed × (latent heat + enthalpy rise) / heating value",
            100.0 * losses.hydrogen,
        );
        work.kpi(Kpi::LossFuelMoisture, "likewise for the fuel's own water", 100.0 * losses.fuel_moisture);
        work.kpi(
            Kpi::LossAirMoisture,
            "the air's water × its enthalpy rise / heating value",
            100.0 * losses.air_moisture,
        );
        work.kpi(Kpi::LossUnburnt, "what the CO and the carbon in the ash would have given", 100.0 * losses.unburnt);
        let (power, stated) = self.casing_loss;
        let left = 1.0 - losses.sum() - stated;
        let fuel_heat = known((heat_added + power) / left).unwrap_or(point.combustion.heat());
        let casing = stated + if power > 0.0 { power / positive(fuel_heat) } else { 0.0 };
        work.kpi(Kpi::LossCasing, "`casing_loss` / fuel heat", 100.0 * casing);
        let efficiency = positive(1.0 - losses.sum() - casing);
        work.kpi(Kpi::BoilerEfficiency, "100 − the losses", 100.0 * efficiency);

        work.group("What it costs");
        let cost =
            |changed: Burning| 100.0 * (changed.losses().map(|more| more.sum()).or_nan() - losses.sum()) / efficiency;
        let formula = "the rise of the losses / efficiency";
        let per_kelvin =
            work.kpi(Kpi::PerGasOutlet, formula, cost(Burning { exit_gas: burning.exit_gas + 1.0, ..burning }));
        work.kpi(Kpi::PerExcessAir, formula, cost(Burning { excess_air: burning.excess_air + 0.01, ..burning }));
        work.kpi(Kpi::PerLoss, "1 / efficiency", 1.0 / efficiency);
        gas_path::price(&self.gas_path, per_kelvin, ports);
        known(efficiency)
    }
}

impl Equipment for Boiler {
    const KIND: KindInfo = KindInfo {
        name: "boiler",
        other_names: &[],
        keys: &[KEYS],
        sensitivities: &[],
        roles: &[],
        diagnostics: &DIAGNOSTICS,
    };

    type State = ();

    fn read(table: &Table, unit: &UnitScope) -> Option<Self> {
        let source = |key: &str, kind: UomKind| table.read(key, |node| source::read(node, unit, &[kind]));
        let casing_loss = table.read("casing_loss", |node| match node.quantity(CASING)? {
            loss if loss.si() < 0.0 => node.fail("it cannot be negative"),
            loss if loss.uom.kind() == UomKind::Power => Some((loss.si(), 0.0)),
            loss if loss.si() > 0.2 => node.fail("no casing loses more than 20 % of the fuel's heat"),
            loss => Some((0.0, loss.si())),
        });
        let firing = unit.unit.fuel.as_ref();
        Some(Boiler {
            exit_gas: source("exit_gas", UomKind::Temperature),
            air_inlet: source("air_inlet", UomKind::Temperature),
            air_humidity: source("air_humidity", UomKind::Fraction),
            flue_co: source("flue_co", UomKind::Fraction),
            ash_carbon: ["fly_ash_carbon", "bottom_ash_carbon"].map(|key| source(key, UomKind::Fraction)),
            fly_ash_share: table.read("fly_ash_share", share).unwrap_or(USUAL_FLY_ASH),
            casing_loss: casing_loss.unwrap_or_default(),
            turbines: Vec::new(),
            gas_path: Vec::new(),
            ends_in_air_heater: false,
            needs: Needs {
                fuel: unless(firing.is_some(), "the unit's `fuel`"),
                fuel_flow: unless(firing.is_some_and(|firing| firing.flow.is_some()), "the unit's `fuel.flow`"),
                analyser: unless(firing.is_some_and(|firing| firing.analyser.is_some()), "the unit's `fuel.flue_o2`"),
                output: unless(unit.has_output(), "the unit's `load`, as a power"),
                exit_gas: unless(table.has("exit_gas"), "`gas_path` or `exit_gas`"),
                heat_added: Some("`turbine`"),
            },
        })
    }

    fn connect(&mut self, connection: &Connection) {
        let [turbines, surfaces] =
            [LinkRole::TakesSteam, LinkRole::CoolsGas].map(|role| connection.in_role(role).collect::<Vec<_>>());
        if !turbines.is_empty() {
            self.needs.heat_added = turbines.iter().find_map(|turbine| turbine.offer.lacks);
        }
        if let Some(last) = surfaces.last() {
            self.needs.exit_gas = self.needs.exit_gas.and(last.offer.lacks);
            self.ends_in_air_heater = last.offer.takes_in_air && last.offer.lacks.is_none();
        }
        [self.turbines, self.gas_path] = [turbines, surfaces].map(|linked| linked.iter().map(|to| to.asset).collect());
    }

    fn supplies(&self) -> Vec<(usize, Supply)> {
        let supply = Supply { sensitivities: &[Kpi::PerGasOutlet], ..Supply::default() };
        self.gas_path.iter().filter(|_| self.efficiency_lacks().is_none()).map(|&asset| (asset, supply)).collect()
    }

    fn sources(&self) -> Vec<&Source> {
        [&self.exit_gas, &self.air_inlet, &self.air_humidity, &self.flue_co]
            .into_iter()
            .chain(&self.ash_carbon)
            .flatten()
            .collect()
    }

    fn checks(&self, checks: &mut Checks) {
        if self.needs.fuel_flow.is_none() {
            let [measured, by_losses] = [Kpi::HeatRate, Kpi::HeatRateByLosses].map(|kpi| checks.kpi(kpi));
            checks.add(Check::ratio("its fuel against the heat taken up", measured, Some(by_losses), 0.015));
        }
        for (&turbine, &first) in self.turbines.iter().zip(&self.gas_path) {
            let outlet = checks.streams(first).cold.outlet.clone().map(Figure::Input);
            checks.same_pipe(
                "its steam against the throttle's",
                [outlet, Some(Figure::Kpi(turbine, Kpi::MainSteamTemperature))],
                1.0,
            );
        }
    }

    fn declare(&self, declarations: &mut Declarations) {
        let (needs, losses, efficiency) = (&self.needs, self.losses_lack(), self.efficiency_lacks());
        declarations.uses_fuel = true;
        declarations.add(&[Kpi::FuelHeat], needs.fuel_flow);
        declarations.add(&[Kpi::ExcessAir], needs.analyser);
        declarations.add(&[Kpi::HeatRate], needs.output.or(self.by_losses_lacks().and(needs.fuel_flow)));
        declarations.add(&[Kpi::HeatRateByLosses], needs.output.or(self.by_losses_lacks()));
        declarations.add(
            &[Kpi::ExitGasTemperature, Kpi::ExitGasRise, Kpi::LossDryGas, Kpi::LossHydrogen, Kpi::LossFuelMoisture],
            losses,
        );
        declarations.add(&[Kpi::LossAirMoisture], losses.or(unless(self.air_humidity.is_some(), "`air_humidity`")));
        let unburnt = self.flue_co.is_some() || self.ash_carbon.iter().any(Option::is_some);
        declarations.add(&[Kpi::LossUnburnt], losses.or(unless(unburnt, "`flue_co` or `fly_ash_carbon`")));
        declarations.add(&[Kpi::LossCasing], efficiency.or(unless(self.casing_loss != (0.0, 0.0), "`casing_loss`")));
        declarations.add(&[Kpi::BoilerEfficiency, Kpi::PerGasOutlet, Kpi::PerExcessAir, Kpi::PerLoss], efficiency);
    }

    fn assess<const T: bool>(&self, point: &Point, ports: &mut Ports, work: &mut Work<T>) -> Option<()> {
        point.combustion.serve(work);
        let heat_added = positive(self.turbines.iter().map(|&turbine| ports.of(turbine).heat_added.or_nan()).sum());
        let efficiency = self.efficiency(point, heat_added, ports, work).or_nan();
        work.group("Measured performance");
        let (output, by_losses) = (positive(point.output()), heat_added / efficiency);
        let fuel_heat = if self.needs.fuel_flow.is_none() { positive(point.combustion.heat()) } else { by_losses };
        work.kpi(
            Kpi::HeatRateByLosses,
            "heat added to the steam / boiler_efficiency / output",
            3600.0 * by_losses / output,
        );
        work.kpi(
            Kpi::HeatRate,
            "fuel_heat / output; with no fuel flow, heat_rate_by_losses",
            3600.0 * fuel_heat / output,
        );
        ports.own_mut().fuel_heat = known(fuel_heat);
        if fuel_heat.is_nan() && efficiency.is_nan() {
            work.flags |= if point.combustion.impossible { Flags::BAD_INPUT } else { Flags::MISSING_INPUT };
        }
        Some(())
    }
}
