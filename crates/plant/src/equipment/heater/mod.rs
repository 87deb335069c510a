//! A closed feedwater heater. Everything is worked for each kg of feedwater, so that most of it needs no flow meter.

mod clean;
mod split;
mod surface;

pub(super) use surface::Response;

use kalor_thermo::water::{self, Saturation};

use self::split::Split;
use super::balance;
use super::rig::Rig;
use super::stream::{Drains, Inputs, Stream};
use super::work::{OrNan, Work, known, positive};
use crate::{Flags, Kpi};

pub(super) use split::ZONE_KPIS;

/// A heater that adds less than this, in K, is bypassed or has no steam. Two thermometers can differ by nearly as much.
const IDLE_RISE: f64 = 2.0;
/// No thermometer's error puts a liquid drain this far above saturation, in K.
const IMPOSSIBLY_HOT_DRAIN: f64 = 10.0;

/// The shell side's states; NaN where the shell pressure is not known.
#[derive(Clone, Copy)]
struct Steam {
    saturation: f64,
    vapour_enthalpy: f64,
    liquid_enthalpy: f64,
    /// At least `saturation`.
    inlet: f64,
    inlet_enthalpy: f64,
    /// At most `saturation`.
    drain: f64,
    drain_enthalpy: f64,
}

impl Steam {
    /// An end with no thermometer is saturated, and so is one that reads on the wrong side of saturation.
    fn of<const T: bool>(rig: &Rig, hot: &Stream, work: &mut Work<T>) -> Steam {
        work.group("Steam side");
        let pressure = hot.pressure.or_nan();
        let state = water::saturation(pressure);
        let of = |part: fn(&Saturation) -> f64| state.as_ref().map(part).or_nan();
        let saturation =
            work.temperature("Saturation temperature T_sat", "T_sat(shell pressure)", of(|at| at.temperature));
        let (vapour_enthalpy, liquid_enthalpy) = (of(|at| at.vapour_enthalpy), of(|at| at.liquid_enthalpy));
        let (inlet, inlet_enthalpy) = if rig.asset.hot.inlet.is_none() || hot.inlet <= saturation {
            (saturation, vapour_enthalpy)
        } else {
            (hot.inlet, water::vapour_enthalpy(hot.inlet, pressure).or_nan())
        };
        let (drain, drain_enthalpy) = if rig.asset.hot.outlet.is_none() || hot.outlet >= saturation {
            (saturation, liquid_enthalpy)
        } else {
            (hot.outlet, water::liquid_enthalpy(hot.outlet, pressure).or_nan())
        };
        let stateless = (pressure + inlet + drain).is_finite() && (inlet_enthalpy + drain_enthalpy).is_nan();
        work.flag_if(stateless || (pressure.is_finite() && state.is_none()), Flags::BAD_INPUT);
        work.step("Extraction enthalpy h_s", "h(T, p), or saturated vapour", inlet_enthalpy / 1e3, "kJ/kg");
        work.step("Saturated vapour enthalpy h_g", "at the shell pressure", vapour_enthalpy / 1e3, "kJ/kg");
        work.step("Saturated liquid enthalpy h_f", "at the shell pressure", liquid_enthalpy / 1e3, "kJ/kg");
        work.step("Drain enthalpy h_d", "h(T, p), or saturated liquid", drain_enthalpy / 1e3, "kJ/kg");
        Steam { saturation, vapour_enthalpy, liquid_enthalpy, inlet, inlet_enthalpy, drain, drain_enthalpy }
    }
}

pub(super) fn analyse<const T: bool>(rig: &Rig, inputs: &mut Inputs, work: &mut Work<T>) {
    let steam = Steam::of(rig, &inputs.hot, work);
    work.group("Heat balance");
    let Inputs { hot, cold, drains, .. } = inputs;
    let given_up = steam.inlet_enthalpy - steam.drain_enthalpy;
    if !rig.asset.drains_from.is_empty() {
        work.step("Drains in", "from the heaters upstream", drains.flow, "kg/s");
        work.step("Their enthalpy h_in", "mean by flow", drains.heat / drains.flow / 1e3, "kJ/kg");
    }
    let hot_duty = hot.flow * given_up + drains.heat - drains.flow * steam.drain_enthalpy;
    work.step("Hot duty", "hot flow × (h_s − h_d) + drains × (h_in − h_d)", hot_duty / 1e3, "kW");
    let (_, feedwater) = balance::under_steam(rig, cold, hot_duty, work);
    // Where a flow is not metered, the same feedwater is taken to pass through every heater of the cascade.
    let (drains_in, their_heat) =
        known(drains.flow / cold.flow).map_or(drains.per_feedwater, |share| (share, drains.heat / cold.flow));
    let extraction = (feedwater.gain() - (their_heat - drains_in * steam.drain_enthalpy)) / given_up;
    let drain = extraction + drains_in;
    work.drains = Drains {
        flow: drain * cold.flow,
        heat: drain * cold.flow * steam.drain_enthalpy,
        per_feedwater: (drain, drain * steam.drain_enthalpy),
    };
    if rig.derived == Some(Kpi::HotFlow) {
        let formula = "(duty − drains × (h_in − h_d)) / (h_s − h_d)";
        hot.flow = work.kpi(Kpi::HotFlow, formula, positive(extraction) * positive(cold.flow));
    }

    work.group("Measured performance");
    let rise = work.kpi(Kpi::Tr, "cold outlet − cold inlet", cold.outlet - cold.inlet);
    work.kpi(Kpi::Ttd, "T_sat − cold outlet", steam.saturation - cold.outlet);
    let dca = work.kpi(Kpi::Dca, "drain − cold inlet", hot.outlet - cold.inlet);
    work.flag_if(rise.abs() < IDLE_RISE, Flags::OUT_OF_SERVICE);
    if work.flags.contains(Flags::OUT_OF_SERVICE) {
        return;
    }
    work.flag_if(rise < 0.0 || dca <= 0.0 || steam.saturation <= cold.inlet, Flags::TEMPERATURE_CROSS);
    work.flag_if(rise > 0.0 && extraction <= 0.0, Flags::HEAT_BALANCE);
    work.flag_if(hot.outlet > steam.saturation + IMPOSSIBLY_HOT_DRAIN, Flags::BAD_INPUT);
    let effectiveness = (steam.inlet - steam.drain) / positive(steam.inlet - cold.inlet);
    work.kpi(Kpi::Effectiveness, "(steam inlet − drain) / (steam inlet − cold inlet)", effectiveness);

    let split = Split::new(rig, steam, cold, feedwater, (positive(extraction), drain));
    split.serve(rig, cold, work);
    let clean = clean::rate(rig, inputs, &split, work);
    surface::judge(rig, inputs, &split, clean, work);
}
