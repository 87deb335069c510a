//! Finds the outlet temperatures at which the ordinary analysis would measure the target conductance.

use kalor_thermo::{Fluid, ZERO_CELSIUS, water};

use super::target::{Course, Target};
use crate::equipment::calculator::analyse;
use crate::equipment::rig::Rig;
use crate::equipment::stream::{Inputs, Phase, Stream};
use crate::equipment::work::{OrNan, Work, known};
use crate::equipment::{Outcome, Surface, expect};
use crate::{Kind, Kpi};

/// The duty is sought within e to this power of the measured one, either way.
const DUTY_RANGE: f64 = 14.0;
/// A condenser's saturation temperature is sought up to this, in K: five times any turbine's trip pressure.
const HOTTEST_CONDENSER: f64 = 393.15;

/// What stays as it is while the rest settles.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Held {
    /// The hot inlet, or the pressure of condensing steam.
    Steam,
    /// A condenser's duty, which the turbine sets.
    Duty,
}

pub(super) struct Scenario<'a, 'b> {
    pub(super) measured: Inputs<'a>,
    /// With the new flows and inlets.
    pub(super) inputs: Inputs<'a>,
    pub(super) held: Held,
    pub(super) target: &'b Target,
}

/// The last value on the way from `yes` to `no` at which a condition holds. It need not be defined at the ends.
pub(super) fn boundary(mut yes: f64, mut no: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..36 {
        let middle = 0.5 * (yes + no);
        if holds(middle) {
            yes = middle;
        } else {
            no = middle;
        }
    }
    yes
}

/// Whether the surface can do what these temperatures ask of it.
fn suffices(course: &Course, asked: Option<Surface>) -> Option<bool> {
    asked.map(|asked| asked.measured < course.at(&asked))
}

impl<'a> Scenario<'a, '_> {
    /// The duty in kW.
    pub(super) fn duty(&self, rig: &Rig) -> f64 {
        let rig = &fully_measured(rig);
        run::<false>(rig, self.settle(rig)).1.values.get(Kpi::Duty)
    }

    /// The settled streams with all their KPIs, or why there is no such state.
    pub(super) fn conclude(&self, rig: &Rig) -> Result<(Inputs<'a>, Work<true>), String> {
        let rig = &fully_measured(rig);
        let (inputs, mut work) = run::<true>(rig, self.settle(rig));
        let duty =
            known(work.values.get(Kpi::Duty)).map_or_else(String::new, |duty| format!(", at a duty of {duty:.1} kW"));
        if let Some(boiling) = boils(&inputs.cold).filter(|_| boils(&self.measured.cold).is_none()) {
            return Err(format!("the water would start to boil at {:.1} °C{duty}", boiling - ZERO_CELSIUS));
        }
        if !work.surface.is_some_and(|now| (now.measured / self.target.surface.at(&now) - 1.0).abs() < 1e-3) {
            return Err(if self.held == Held::Duty && inputs.hot.inlet > HOTTEST_CONDENSER - 1.0 {
                "the condenser could not take this duty at any back-pressure up to 200 kPa".to_owned()
            } else {
                let outlet =
                    known(inputs.cold.outlet - ZERO_CELSIUS).map_or_else(String::new, |at| format!(" of {at:.1} °C"));
                format!(
                    "no steady state follows from these changes; the nearest is the limiting cold outlet{outlet}{duty}"
                )
            });
        }
        let mut outcome = Outcome::default();
        outcome.take(&work, 0);
        expect::fill(rig, &outcome, self.target.expected(&outcome), &mut work);
        Ok((inputs, work))
    }

    fn settle(&self, rig: &Rig) -> Inputs<'a> {
        let can_do = |inputs: Inputs| suffices(&self.target.surface, run::<false>(rig, inputs).1.surface);
        match (rig.asset.kind, self.held) {
            (Kind::FeedwaterHeater, _) => self.settle_heater(rig),
            (_, Held::Duty) => {
                let base = self.passing(rig, known(self.inputs.hot.flow / self.measured.hot.flow).unwrap_or(1.0));
                let at = |saturation: f64| self.condensing_at(base, saturation);
                at(boundary(HOTTEST_CONDENSER, base.cold.outlet, |saturation| can_do(at(saturation)) == Some(true)))
            }
            (_, Held::Steam) => {
                let at = |power: f64| self.passing(rig, power.exp());
                at(boundary(-DUTY_RANGE, DUTY_RANGE, |power| can_do(at(power)) == Some(true)))
            }
        }
    }

    /// The streams when each passes `ratio` times the heat that it was measured to. So a heat balance that does not
    /// close stays as far from closing, and asking for no change gives the measured state back.
    fn passing(&self, rig: &Rig, ratio: f64) -> Inputs<'a> {
        let (mut inputs, measured) = (self.inputs, &self.measured);
        inputs.cold.outlet = outlet(&measured.cold, &inputs.cold, ratio);
        if rig.asset.kind == Kind::Condenser {
            inputs.hot.flow = measured.hot.flow * ratio;
            let saturation =
                inputs.hot.pressure.map_or(inputs.hot.inlet, |at| water::saturation_temperature(at).or_nan());
            return self.condensing_at(inputs, saturation);
        }
        inputs.hot.outlet = outlet(&measured.hot, &inputs.hot, ratio);
        inputs
    }

    fn condensing_at(&self, inputs: Inputs<'a>, saturation: f64) -> Inputs<'a> {
        let subcooling = self.measured.hot.inlet - self.measured.hot.outlet;
        Inputs {
            hot: Stream { pressure: None, inlet: saturation, outlet: saturation - subcooling, ..inputs.hot },
            ..inputs
        }
    }

    /// The outlet and the drain each move the other a little, so they are found in turn.
    fn settle_heater(&self, rig: &Rig) -> Inputs<'a> {
        let saturation_of = |inputs: &Inputs| inputs.hot.pressure.and_then(water::saturation_temperature).or_nan();
        let (mut inputs, measured) = (self.inputs, &self.measured);
        let (saturation, was) = (saturation_of(&inputs), saturation_of(measured));
        let cooled = (was - measured.hot.outlet) / (was - measured.cold.inlet);
        inputs.hot.outlet = saturation - cooled * (saturation - inputs.cold.inlet);
        inputs.hot.flow = f64::NAN;
        let with_outlet = |inputs: Inputs<'a>, outlet| Inputs { cold: Stream { outlet, ..inputs.cold }, ..inputs };
        let with_drain = |inputs: Inputs<'a>, outlet| Inputs { hot: Stream { outlet, ..inputs.hot }, ..inputs };
        for round in 0..3 {
            let drain_cooler = self.target.drain_cooler.as_ref().filter(|_| round > 0 && measured.hot.outlet < was);
            if let Some(course) = drain_cooler {
                let can_do = |drain| suffices(course, run::<false>(rig, with_drain(inputs, drain)).1.drain_cooler);
                inputs =
                    with_drain(inputs, boundary(saturation, inputs.cold.inlet, |drain| can_do(drain) == Some(true)));
            }
            // An outlet below saturation that gives no conductance is one too low to draw any steam.
            let can_do = |outlet| {
                let asked = run::<false>(rig, with_outlet(inputs, outlet)).1.surface;
                suffices(&self.target.surface, asked).unwrap_or(outlet < saturation)
            };
            inputs = with_outlet(inputs, boundary(inputs.cold.inlet, inputs.hot.inlet.max(saturation), can_do));
        }
        inputs
    }
}

/// A prediction states every flow and temperature itself, but for the steam that a heater draws.
fn fully_measured(rig: &Rig) -> Rig {
    Rig { derived: (rig.asset.kind == Kind::FeedwaterHeater).then_some(Kpi::HotFlow), ..rig.clone() }
}

fn run<'a, const T: bool>(rig: &Rig, mut inputs: Inputs<'a>) -> (Inputs<'a>, Work<T>) {
    let mut work = Work::new();
    analyse(rig, &mut inputs, &mut work);
    (inputs, work)
}

/// A stream's outlet when it passes `ratio` times the heat that it was measured to.
fn outlet(measured: &Stream, now: &Stream, ratio: f64) -> f64 {
    let per_kg = ratio * known(measured.flow / now.flow).unwrap_or(1.0);
    match known(measured.enthalpy(measured.outlet) - measured.enthalpy(measured.inlet)) {
        Some(gain) => now.temperature(now.enthalpy(now.inlet) + gain * per_kg),
        None => now.inlet + (measured.outlet - measured.inlet) * per_kg,
    }
}

/// The boiling point, if liquid water reaches it.
fn boils(cold: &Stream) -> Option<f64> {
    let pressure = cold.pressure.filter(|_| matches!(cold.fluid, Fluid::Water) && cold.phase != Phase::Vapour)?;
    water::saturation_temperature(pressure).filter(|&boiling| cold.inlet < boiling && cold.outlet > boiling - 1e-3)
}
