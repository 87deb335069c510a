//! What a change costs in heat rate: the cycle's balance is repeated with that one thing changed.
//!
//! The throttle flow, every other pressure and each turbine section's efficiency stay. Steam that a heater draws
//! does no more work. Heaters that are not listed are stood in for by the work that their heat could have done.

use kalor_thermo::water;

use super::balance::{SteamCycle, SteamState};
use crate::equipment::work::{OrNan, known};
use crate::interpolation::{interpolate, rows_around};

/// Of the expansion to the condenser, whose wet end no instrument can measure.
const LAST_EFFICIENCY: f64 = 0.87;
/// Of water in the heaters, in J/kgK.
const WATER_CP: f64 = 4250.0;

/// The work that the lowest heater's steam could still do, for each J that it gives: from about 85 down to 40 °C.
const LOWEST_STEAM_WORTH: f64 = 0.11;

/// What is known of the turbine beside its cycle.
pub(super) struct Machine<'a> {
    pub(super) crossover: SteamState,
    /// Pa
    pub(super) back_pressure: f64,
    /// At the shaft, in W.
    pub(super) power: f64,
    /// What the condenser takes, in W.
    pub(super) rejected: f64,
    /// The exhaust's volume flow in m3/s, and its loss in J/kg; ascending.
    pub(super) exhaust_loss: &'a [(f64, f64)],
}

/// A cycle, with all that its changes are measured against.
pub(super) struct Sensitivities<'a> {
    cycle: &'a SteamCycle<'a>,
    machine: Machine<'a>,
    /// The condenser's temperature, in K.
    sink: f64,
    /// Where the last expansion starts, and the enthalpy at which it ends.
    last: (SteamState, f64),
    exhaust_flow: f64,
    heat_added: f64,
    work: f64,
}

/// The isentropic drop in J/kg from a state to a pressure.
pub(super) fn ideal_drop(from: SteamState, pressure: f64) -> f64 {
    let entropy = water::entropy_at_enthalpy(from.enthalpy, from.pressure);
    from.enthalpy - entropy.and_then(|entropy| water::isentropic_enthalpy(entropy, pressure)).or_nan()
}

fn exhaust(from: SteamState, back_pressure: f64) -> f64 {
    from.enthalpy - LAST_EFFICIENCY * ideal_drop(from, back_pressure)
}

fn at(pressure: f64, temperature: f64) -> SteamState {
    SteamState { pressure, temperature, enthalpy: water::vapour_enthalpy(temperature, pressure).or_nan() }
}

impl<'a> Sensitivities<'a> {
    pub(super) fn new(cycle: &'a SteamCycle<'a>, machine: Machine<'a>) -> Option<Self> {
        let condensate = water::saturation(machine.back_pressure)?;
        let inlet = cycle.reheat.map_or(cycle.main, |(_, hot)| hot);
        let start = if machine.crossover.enthalpy.is_finite() { machine.crossover } else { inlet };
        let end = exhaust(start, machine.back_pressure);
        let exhaust_flow = machine.rejected / (end - condensate.liquid_enthalpy);
        let sink = condensate.temperature;
        let mut own =
            Sensitivities { cycle, machine, sink, last: (start, end), exhaust_flow, heat_added: 0.0, work: 0.0 };
        (own.heat_added, own.work) = own.heat_and_work(cycle);
        known(own.heat_added + own.work + exhaust_flow).map(|_| own)
    }

    /// The work that warm water could do, in J/kg.
    fn exergy(&self, enthalpy: f64) -> f64 {
        let temperature = kalor_thermo::ZERO_CELSIUS + enthalpy / WATER_CP;
        WATER_CP * (temperature - self.sink - self.sink * (temperature / self.sink).ln())
    }

    /// The heat added, and the work to an exhaust that does not change. Only differences of the work mean anything.
    fn heat_and_work(&self, cycle: &SteamCycle) -> (f64, f64) {
        let (balance, train, end) = (cycle.balance(), &cycle.train, self.last.1);
        let mut work =
            cycle.main_flow * (cycle.main.enthalpy - end) + balance.reheat_gain - cycle.reheater_spray.flow * end;
        let known =
            train.levels().take_while(|level| level.clone().all(|at| balance.flows[at].steam.is_finite())).last();
        let Some(lowest) = known else {
            let water = cycle.main_flow + cycle.reheater_spray.flow;
            return (balance.heat_added, work - water * self.exergy(cycle.feedwater));
        };
        let has_mixed = train.stages[..lowest.end].iter().any(|stage| stage.mixes);
        let spray = if has_mixed { 0.0 } else { cycle.superheater_spray.flow + cycle.reheater_spray.flow };
        work -= spray * self.exergy(train.mean(&lowest, |stage| stage.inlet));
        for (at, (flows, stage)) in balance.flows.iter().zip(&train.stages).enumerate().take(lowest.end) {
            if flows.steam != 0.0 {
                work -= flows.steam * (stage.steam - end);
            }
            if flows.drain != 0.0 && train.heaters[at].drains_to.is_none_or(|to| to >= lowest.end) {
                work += flows.drain * self.exergy(stage.drain);
            }
            if lowest.contains(&at) {
                work -= flows.water * self.exergy(stage.inlet);
            }
        }
        (balance.heat_added, work)
    }

    /// The rise of the heat rate in %, if the cycle is changed and its exhaust's enthalpy rises by so much.
    fn cost(&self, exhaust_rise: f64, change: impl FnOnce(&mut SteamCycle)) -> f64 {
        let mut changed = *self.cycle;
        change(&mut changed);
        let (heat_added, work) = self.heat_and_work(&changed);
        let more_work = work - self.work - self.exhaust_flow * exhaust_rise;
        100.0 * (heat_added / self.heat_added / (1.0 + more_work / self.machine.power) - 1.0)
    }

    /// For each K of a heater's TTD, for each of its DCA, and for the loss of its whole rise.
    pub(super) fn of_heater(&self, heater: usize) -> [f64; 3] {
        let train = &self.cycle.train;
        let stage = train.stages[heater];
        let cp = known((stage.outlet - stage.inlet) / stage.rise).filter(|_| stage.rise > 5.0).unwrap_or(WATER_CP);
        let level = train.levels().find(|level| level.contains(&heater)).unwrap_or_default();
        let above = train.levels().find(|above| above.end == level.start);
        let of_less_heat = |less: f64| {
            self.cost(0.0, |cycle| {
                let mixed = train.mean(&level, |stage| stage.outlet);
                cycle.train.stages[heater].outlet -= less;
                let colder = mixed - cycle.train.mean(&level, |stage| stage.outlet);
                match above.clone() {
                    Some(above) => above.for_each(|at| cycle.train.stages[at].inlet -= colder),
                    None => cycle.feedwater -= colder,
                }
            })
        };
        let per_dca = self.cost(0.0, |cycle| cycle.train.stages[heater].drain += WATER_CP);
        [of_less_heat(cp), per_dca, of_less_heat(stage.outlet - stage.inlet)]
    }

    /// The exhaust loss in J/kg at a back-pressure.
    fn exhaust_loss(&self, pressure: f64) -> f64 {
        let ([_, _, ..], Some(state)) = (self.machine.exhaust_loss, water::saturation(pressure)) else { return 0.0 };
        let (rows, dryness) = (self.machine.exhaust_loss, (self.last.1 - state.liquid_enthalpy) / state.latent_heat());
        let volume = self.exhaust_flow * dryness.min(1.0) / water::density(state.temperature + 0.01, pressure).or_nan();
        interpolate(rows, volume)
    }

    /// For each kPa, from half a kPa below the present back-pressure, which is about where a cleaning would bring it.
    pub(super) fn of_back_pressure(&self) -> f64 {
        let high = self.machine.back_pressure;
        let low = (high - 500.0).max(0.9 * high);
        let rise = self.last.1 + self.exhaust_loss(high) - exhaust(self.last.0, low) - self.exhaust_loss(low);
        // Warmer condensate saves steam in the lowest heater, which is worth little.
        let warmer = WATER_CP * (self.sink - water::saturation_temperature(low).or_nan());
        let saved = self.exhaust_flow * warmer * LOWEST_STEAM_WORTH;
        (self.cost(rise, |_| {}) - 100.0 * saved / self.machine.power) * 1e3 / (high - low)
    }

    /// The cost of other steam at the throttle.
    fn of_main_steam(&self, main: SteamState) -> f64 {
        let was = self.cycle.main;
        let Some((cold, _)) = self.cycle.reheat else {
            return self.of_last_inlet(was, main, |cycle| cycle.main = main);
        };
        let efficiency = (was.enthalpy - cold.enthalpy) / ideal_drop(was, cold.pressure);
        self.of_cold_reheat(main, main.enthalpy - efficiency * ideal_drop(main, cold.pressure) - cold.enthalpy)
    }

    fn of_cold_reheat(&self, main: SteamState, rise: f64) -> f64 {
        self.cost(0.0, |cycle| {
            cycle.main = main;
            cycle.reheat.iter_mut().for_each(|(cold, _)| cold.enthalpy += rise);
            for at in (0..cycle.train.heaters.len()).filter(|&at| self.cycle.is_before_reheater(at)) {
                cycle.train.stages[at].steam += rise;
            }
        })
    }

    /// The cost of other steam into the sections that end at the condenser. They are taken as two, since the second wins
    /// back part of what the first loses.
    fn of_last_inlet(&self, was: SteamState, now: SteamState, change: impl FnOnce(&mut SteamCycle)) -> f64 {
        let (crossover, end) = (self.machine.crossover, self.machine.back_pressure);
        let measured = known((was.enthalpy - crossover.enthalpy) / ideal_drop(was, crossover.pressure));
        let (pressure, efficiency) =
            measured.map_or(((was.pressure * end).sqrt(), LAST_EFFICIENCY), |measured| (crossover.pressure, measured));
        let [between, changed] = [was, now].map(|from| SteamState {
            pressure,
            enthalpy: from.enthalpy - efficiency * ideal_drop(from, pressure),
            ..from
        });
        let at_exhaust = exhaust(changed, end) - exhaust(between, end);
        let shifts = [
            (self.last.1, at_exhaust),
            (between.enthalpy, changed.enthalpy - between.enthalpy),
            (was.enthalpy, now.enthalpy - was.enthalpy),
        ];
        self.cost(at_exhaust, |cycle| {
            change(cycle);
            self.shift_steam(cycle, &shifts);
        })
    }

    /// Moves the steam of the heaters after the reheater. `shifts` are enthalpies from the exhaust's up, and their rises.
    fn shift_steam(&self, cycle: &mut SteamCycle, shifts: &[(f64, f64)]) {
        for at in (0..cycle.train.heaters.len()).filter(|&at| !self.cycle.is_before_reheater(at)) {
            let steam = &mut cycle.train.stages[at].steam;
            let [low, high] = rows_around(shifts, *steam);
            *steam += low.1 + (high.1 - low.1) * ((*steam - low.0) / (high.0 - low.0)).min(1.0);
        }
    }

    /// For each K.
    pub(super) fn of_main_temperature(&self) -> f64 {
        self.of_main_steam(at(self.cycle.main.pressure, self.cycle.main.temperature + 1.0))
    }

    /// For each kPa.
    pub(super) fn of_main_pressure(&self) -> f64 {
        let SteamState { pressure, temperature, .. } = self.cycle.main;
        self.of_main_steam(at(1.01 * pressure, temperature)) / (0.01 * pressure / 1e3)
    }

    /// For each K. The IP turbine needs a pressure that goes with √T to pass the same steam, and the reheater and the
    /// heater that draws on it follow.
    pub(super) fn of_reheat_temperature(&self) -> f64 {
        let Some((cold, was)) = self.cycle.reheat else { return f64::NAN };
        let (main, more) = (self.cycle.main, (1.0 + 1.0 / was.temperature).sqrt());
        let hot = at(more * was.pressure, was.temperature + 1.0);
        let less_drop = 1.0 - ideal_drop(main, more * cold.pressure) / ideal_drop(main, cold.pressure);
        let saturation = |pressure: f64| water::saturation_temperature(pressure).or_nan();
        let warmer = saturation(more * cold.pressure) - saturation(cold.pressure);
        let of_top_heater = if self.cycle.train.heaters.is_empty() { 0.0 } else { -warmer * self.of_heater(0)[0] };
        self.of_last_inlet(was, hot, |cycle| cycle.reheat = Some((cold, hot)))
            + self.of_cold_reheat(main, less_drop * (main.enthalpy - cold.enthalpy))
            + of_top_heater
    }

    /// For each % of the main steam: the superheater's spray, and the reheater's.
    pub(super) fn of_sprays(&self) -> [f64; 2] {
        let more = 0.01 * self.cycle.main_flow;
        [
            self.cost(0.0, |cycle| cycle.superheater_spray.flow += more),
            self.cost(0.0, |cycle| cycle.reheater_spray.flow += more),
        ]
    }

    /// For each point of efficiency.
    pub(super) fn of_hp_efficiency(&self) -> f64 {
        let main = self.cycle.main;
        self.cycle
            .reheat
            .map_or(f64::NAN, |(cold, _)| self.of_cold_reheat(main, -0.01 * ideal_drop(main, cold.pressure)))
    }

    /// For each point of efficiency. Part of what the IP turbine gains, the LP turbine loses.
    pub(super) fn of_ip_efficiency(&self) -> f64 {
        let (Some((_, hot)), crossover) = (self.cycle.reheat, self.machine.crossover) else { return f64::NAN };
        let rise = -0.01 * ideal_drop(hot, crossover.pressure);
        let cooler = SteamState { enthalpy: crossover.enthalpy + rise, ..crossover };
        let at_exhaust = exhaust(cooler, self.machine.back_pressure) - self.last.1;
        self.cost(at_exhaust, |cycle| self.shift_steam(cycle, &[(self.last.1, at_exhaust), (crossover.enthalpy, rise)]))
    }
}
