//! Two single-phase streams: superheaters, economizers, double pipes and shell-and-tube exchangers.

use kalor_thermo::{Arrangement, Side, Terminals};

use super::expect::Basis;
use super::rig::{Measure, Rig};
use super::stream::Inputs;
use super::work::{OrNan, Work, positive};
use super::{Surface, balance, boiler, rating, sections};
use crate::{Flags, Kpi};

/// Below this change of temperature, in K, an exchanger is taken to be idle.
pub(super) const IDLE_CHANGE: f64 = 0.5;

/// What the duty at another conductance follows from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange {
    arrangement: Arrangement,
    duty: f64,
    ntu: f64,
    effectiveness: f64,
    capacity_ratio: f64,
    min_side: Side,
}

impl Exchange {
    /// How much more duty, in W, the same inlets would give were the conductance `gain` times larger.
    pub(super) fn lost_duty(&self, gain: f64) -> f64 {
        let clean = self.arrangement.effectiveness(self.ntu * gain, self.capacity_ratio, self.min_side).or_nan();
        self.duty * (clean / self.effectiveness - 1.0)
    }
}

pub(super) fn analyse<const T: bool>(rig: &Rig, inputs: &mut Inputs, work: &mut Work<T>) {
    let duty = balance::close(rig, inputs, work);
    let Inputs { hot, cold, .. } = &*inputs;
    let ends = Terminals { hot_in: hot.inlet, hot_out: hot.outlet, cold_in: cold.inlet, cold_out: cold.outlet };
    let (drop, rise) = (hot.inlet - hot.outlet, cold.outlet - cold.inlet);
    let complete = (drop + rise).is_finite();
    let change = if complete { drop.max(rise) } else { f64::NAN };
    // `max` passes over a change that is not known.
    work.flag_if(drop.abs().max(rise.abs()) < IDLE_CHANGE, Flags::OUT_OF_SERVICE);
    work.flag_if(hot.changes_phase() || cold.changes_phase(), Flags::OUTSIDE_CORRELATION);

    work.group("Measured performance");
    let (first, second) = end_differences(rig.arrangement, ends);
    work.step("Difference at the hot inlet ΔT₁", "hot − cold", first, "K");
    work.step("Difference at the hot outlet ΔT₂", "hot − cold", second, "K");
    let lmtd = work.kpi(Kpi::Lmtd, "(ΔT₁ − ΔT₂) / ln(ΔT₁ / ΔT₂)", rig.arrangement.lmtd(ends).or_nan());
    work.step("P", "cold rise / (hot inlet − cold inlet)", rise / (hot.inlet - cold.inlet), "");
    work.step("R", "hot drop / cold rise", drop / rise, "");
    let forwards = drop >= 0.0 && rise >= 0.0;
    let correction = if forwards { rig.arrangement.f_correction(ends).or_nan() } else { f64::NAN };
    let correction = work.kpi(Kpi::FCorrection, "NTU in counterflow / NTU in this arrangement, at P and R", correction);
    let difference = correction * lmtd;
    let running = !work.flags.contains(Flags::OUT_OF_SERVICE);
    work.flag_if(complete && running && difference.is_nan(), Flags::TEMPERATURE_CROSS);

    let ua = positive(duty / difference);
    let u = conductance(rig, "duty / (F · LMTD)", ua, work);
    let effectiveness = if forwards { change / positive(hot.inlet - cold.inlet) } else { f64::NAN };
    work.kpi(Kpi::Effectiveness, "larger temperature change / (hot inlet − cold inlet)", effectiveness);
    let ntu = work.kpi(Kpi::Ntu, "larger temperature change / (F · LMTD)", change / difference);

    let rated = rating::rate(rig, inputs, duty, work);
    let rated_duty = rated.u * rig.area * difference;
    work.kpi(Kpi::DutyRated, "u_clean · A · F · LMTD", rated_duty / 1e3);
    against_design(
        rig.asset.design.u.map_or(rated.u_allowed, |u| rig.with_present_wall(u)),
        "the design U, or u_clean with the fouling allowances",
        u,
        work,
    );
    if rig.sections.len() > 1 {
        sections::apportion(rig, &rated, ends, (u, ntu), work);
    }
    boiler::analyse(rig, inputs, &rated, (duty, rated_duty), u, work);

    let measured = rig.judge(u, ua, ntu);
    let sigma = relative_error(rig, inputs, (first, second), lmtd);
    let model = rig.rated.then_some(rated.u);
    work.surface = Surface::new(measured, model, rig.as_built(hot.flow, cold.flow), sigma);
    let min_side = if drop >= rise { Side::Hot } else { Side::Cold };
    work.basis = Basis::Exchanger(Exchange {
        arrangement: rig.arrangement,
        duty,
        ntu,
        effectiveness,
        capacity_ratio: drop.min(rise) / change,
        min_side,
    });
}

/// Serves UA, given in W/K, and U on both areas. Returns U.
pub(super) fn conductance<const T: bool>(rig: &Rig, formula: &str, ua: f64, work: &mut Work<T>) -> f64 {
    work.kpi(Kpi::Ua, formula, ua / 1e3);
    work.step("Outside area A", "as stated, or tubes in use × π × outer diameter × length", rig.area, "m2");
    work.kpi(Kpi::UInside, "UA / inside area", ua / rig.inside_area);
    work.kpi(Kpi::U, "UA / A", ua / rig.area)
}

pub(super) fn against_design<const T: bool>(design: f64, formula: &str, u: f64, work: &mut Work<T>) -> f64 {
    work.kpi(Kpi::UDesign, formula, design);
    work.kpi(Kpi::CleanlinessFactor, "measured U / u_design", u / design);
    design
}

/// Hot minus cold, at the hot inlet and at the hot outlet.
pub(super) fn end_differences(arrangement: Arrangement, ends: Terminals) -> (f64, f64) {
    if arrangement == Arrangement::Parallel {
        (ends.hot_in - ends.cold_in, ends.hot_out - ends.cold_out)
    } else {
        (ends.hot_in - ends.cold_out, ends.hot_out - ends.cold_in)
    }
}

/// A quick first-order estimate, to weigh points by. The worksheet's uncertainty repeats the whole calculation instead.
fn relative_error(rig: &Rig, inputs: &Inputs, (first, second): (f64, f64), lmtd: f64) -> f64 {
    let Inputs { hot, cold, .. } = inputs;
    // How ln LMTD moves with each end difference.
    let (by_first, by_second) = if (first - second).abs() > 1e-3 * lmtd {
        ((1.0 - lmtd / first) / (first - second), (lmtd / second - 1.0) / (first - second))
    } else {
        (0.5 / lmtd, 0.5 / lmtd)
    };
    let (by_cold_in, by_cold_out) =
        if rig.arrangement == Arrangement::Parallel { (by_first, by_second) } else { (by_second, by_first) };
    let from_hot = matches!(rig.derived, Some(Kpi::ColdFlow | Kpi::ColdInlet | Kpi::ColdOutlet));
    let (flow, per_drop, per_rise) = if from_hot {
        (hot.tolerances.flow, 1.0 / (hot.inlet - hot.outlet), 0.0)
    } else {
        (cold.tolerances.flow, 0.0, 1.0 / (cold.outlet - cold.inlet))
    };
    let terms = [
        if rig.measure == Measure::Ntu { 0.0 } else { flow },
        hot.tolerances.inlet * (per_drop - by_first),
        hot.tolerances.outlet * (per_drop + by_second),
        cold.tolerances.inlet * (per_rise - by_cold_in),
        cold.tolerances.outlet * (per_rise + by_cold_out),
    ];
    terms.iter().map(|term| term * term).sum::<f64>().sqrt()
}
