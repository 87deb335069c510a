//! A surface condenser: steam at one temperature over tubes of cooling water.

use kalor_thermo::{ZERO_CELSIUS, condenser_design_u, lmtd, water};

use super::exchanger::{IDLE_CHANGE, against_design, conductance};
use super::expect::Basis;
use super::rig::{Measure, Rig};
use super::stream::{Inputs, Stream};
use super::work::{OrNan, Work, known, positive};
use super::{Surface, balance, rating};
use crate::{Flags, Kpi};

/// Stands in where only the design rule's temperature factor is wanted: 25 mm by 1.2 mm brass, with water at 2 m/s.
const TYPICAL_TUBE: (f64, f64, f64) = (0.025, 0.0012, 100.0);
const TYPICAL_VELOCITY: f64 = 2.0;

/// No instrument reads it. The exhaust of most turbines is within 0.05 of this.
const EXHAUST_DRYNESS: f64 = 0.92;

/// The steam-side coefficient customarily taken for a whole bundle, in W/m2K.
const BUNDLE_FILM: f64 = 14_000.0;

/// What the back-pressure at another conductance follows from. The turbine sets the duty, so the water's rise stays.
#[derive(Clone, Copy, Debug)]
pub(super) struct Condensation {
    outlet: f64,
    rise: f64,
    ntu: f64,
    /// NaN with no tubes to rate.
    pub(super) u_clean: f64,
}

impl Condensation {
    /// The TTD in K and the back-pressure in Pa, were the conductance `gain` times larger.
    pub(super) fn at(&self, gain: f64) -> (f64, f64) {
        let ttd = self.rise / (self.ntu * gain).exp_m1();
        (ttd, water::saturation_pressure(self.outlet + ttd).or_nan())
    }
}

pub(super) fn analyse<const T: bool>(rig: &Rig, inputs: &mut Inputs, work: &mut Work<T>) {
    work.group("Steam side");
    let hot = &inputs.hot;
    let (pressure, saturation, saturation_error) = match hot.pressure {
        Some(pressure) => {
            let saturation = water::saturation_temperature(pressure).or_nan();
            work.flag_if(pressure.is_finite() && saturation.is_nan(), Flags::BAD_INPUT);
            work.temperature("Saturation temperature T_sat", "T_sat(back-pressure)", saturation);
            (positive(pressure), saturation, saturation_error(saturation, hot.tolerances.pressure))
        }
        None => {
            let pressure = water::saturation_pressure(hot.inlet).or_nan();
            work.flag_if(hot.inlet.is_finite() && pressure.is_nan(), Flags::BAD_INPUT);
            work.temperature("Saturation temperature T_sat", "exhaust temperature", hot.inlet);
            (pressure, hot.inlet, hot.tolerances.inlet)
        }
    };
    work.kpi(Kpi::BackPressure, "as measured, or p_sat(exhaust temperature)", pressure / 1e3);
    work.kpi(Kpi::Subcooling, "T_sat − hotwell temperature", saturation - hot.outlet);
    inputs.hot.inlet = saturation;

    work.group("Heat balance");
    let hot_duty = steam_duty(&inputs.hot, work);
    let (duty, _) = balance::under_steam(rig, &mut inputs.cold, hot_duty, work);
    let cold = &inputs.cold;

    work.group("Measured performance");
    let rise = work.kpi(Kpi::Tr, "cold outlet − cold inlet", cold.outlet - cold.inlet);
    let ttd = work.kpi(Kpi::Ttd, "T_sat − cold outlet", saturation - cold.outlet);
    let span = work.step("Initial temperature difference ITD", "T_sat − cold inlet", saturation - cold.inlet, "K");
    work.flag_if(rise.abs() < IDLE_CHANGE, Flags::OUT_OF_SERVICE);
    let running = !work.flags.contains(Flags::OUT_OF_SERVICE);
    work.flag_if(running && (ttd <= 0.0 || rise < 0.0), Flags::TEMPERATURE_CROSS);
    let difference = work.kpi(Kpi::Lmtd, "(ITD − TTD) / ln(ITD / TTD)", lmtd(span, ttd).or_nan());
    work.kpi(
        Kpi::FCorrection,
        "1, as the steam keeps its temperature",
        if difference.is_nan() { f64::NAN } else { 1.0 },
    );
    let ua = positive(duty / difference);
    let u = conductance(rig, "duty / LMTD", ua, work);
    work.kpi(Kpi::Effectiveness, "TR / ITD", positive(rise) / positive(span));
    let ntu = work.kpi(Kpi::Ntu, "TR / LMTD", positive(rise) / difference);

    let rated = rating::rate(rig, inputs, duty, work);
    work.kpi(Kpi::DutyRated, "u_clean · A · LMTD", rated.u * rig.area * difference / 1e3);
    let design_u = design(rig, cold, u, work);
    let state = Condensation { outlet: cold.outlet, rise, ntu, u_clean: rated.u };
    let clean = if rig.asset.design.u.is_some() { design_u } else { rated.u };
    let (ttd_rated, pressure_rated) = state.at(clean / u);
    work.kpi(Kpi::TtdRated, "TR / (exp(NTU) − 1), with the design sheet's clean U or else u_clean", ttd_rated);
    work.kpi(Kpi::BackPressureRated, "p_sat(cold outlet + ttd_rated)", pressure_rated / 1e3);

    let model = if rig.rated { in_bundle(&rated) } else { trend(rig, cold) };
    let sigma = approach_error(cold, saturation_error, span, ttd);
    work.surface = Surface::new(rig.judge(u, ua, ntu), Some(model), (f64::NAN, cold.flow), sigma);
    work.basis = Basis::Condenser(state);
}

/// What a measured flow of exhaust steam gives up, in W.
fn steam_duty<const T: bool>(hot: &Stream, work: &mut Work<T>) -> f64 {
    let Some(saturation) = known(hot.flow).and_then(|_| water::saturation_at(hot.inlet)) else { return f64::NAN };
    let duty = hot.flow * EXHAUST_DRYNESS * saturation.latent_heat();
    work.noted("Hot duty", "hot flow × 0.92 × latent heat", duty / 1e3, "kW", "The exhaust is taken to be 8 % wet");
    duty
}

/// The clean U from which the baseline carries to other seasons and pump modes.
///
/// `u_clean` has Nusselt's film, which is of steam at rest. In a bundle the steam sweeps the film along, the faster
/// the colder the water, so its resistance is smaller and moves less with temperature. How much depends on a layout
/// that is not known, so this is halfway to a film that does not move at all. That also brings U nearer to
/// the square root of the water's velocity, which it is found to go with in practice.
fn in_bundle(rated: &rating::Rating) -> f64 {
    2.0 / (1.0 / rated.u + rated.within_wall + 1.0 / BUNDLE_FILM)
}

/// With no tubes to rate, how U moves with the water's flow and temperature is still known. Only its scale is not,
/// and the baseline gives that. Without this, a baseline from the warm season would call the cold one fouling.
///
/// The design rule's temperature factor will not do: in cold water it falls far faster than the films do.
fn trend(rig: &Rig, cold: &Stream) -> f64 {
    let flow = if rig.measure == Measure::Ntu { 1.0 } else { cold.flow };
    // Water's film coefficient goes as 1.35 + 0.02 t. With the condensate's, it is about 0.8 of the resistance at 25 °C.
    let film = (1.35 + 0.02 * (cold.mean() - ZERO_CELSIUS)) / 1.85;
    (flow * rig.flux_gain).sqrt() / (0.8 / film + 0.2)
}

fn typical_u(inlet: f64) -> f64 {
    let (diameter, wall, conductivity) = TYPICAL_TUBE;
    condenser_design_u(diameter, wall, conductivity, TYPICAL_VELOCITY, inlet).value
}

/// The cleanliness factor of condenser engineers: measured U over the clean design U at today's water flow and temperature.
fn design<const T: bool>(rig: &Rig, cold: &Stream, u: f64, work: &mut Work<T>) -> f64 {
    work.group("Against the design");
    let sheet = &rig.asset.design;
    if let Some(design_u) = sheet.u {
        let by_flow = rig.design_flow.map_or(1.0, |flow| (cold.flow * rig.flux_gain / flow).sqrt());
        let by_temperature = sheet.inlet.map_or(1.0, |inlet| typical_u(cold.inlet) / typical_u(inlet));
        work.step("Velocity factor", "√(water velocity / design velocity)", by_flow, "");
        work.step("Temperature factor", "at the water inlet, over that at the design inlet", by_temperature, "");
        let clean = rig.with_present_wall(design_u / sheet.cleanliness.unwrap_or(1.0) * by_flow * by_temperature);
        against_design(clean, "design U / design cleanliness × velocity factor × temperature factor", u, work)
    } else if let Some(tubes) = rig.sections.first().filter(|tubes| tubes.metal.is_some()) {
        let density = cold.density(cold.inlet);
        let velocity = work.step(
            "Water velocity",
            "flow / (ρ × bore area of a pass)",
            cold.flow / (density * tubes.flow_area),
            "m/s",
        );
        work.step("Water inlet", "measured", cold.inlet - ZERO_CELSIUS, "°C");
        let wall = 0.5 * (tubes.outer_diameter - tubes.inner_diameter);
        let clean =
            condenser_design_u(tubes.outer_diameter, wall, tubes.conductivity(cold.mean()), velocity, cold.inlet);
        let clean = work.quote("Design-rule U", clean, "W/m2K");
        against_design(clean, "the design rule for clean tubes", u, work)
    } else {
        f64::NAN
    }
}

/// The error of a saturation temperature, in K, from a relative error of the pressure (Clausius-Clapeyron, to 10 %).
pub(super) fn saturation_error(saturation: f64, relative: f64) -> f64 {
    relative * saturation * saturation / 4800.0
}

/// The relative error of flow × ln(span / approach), the conductance of any surface under condensing steam.
pub(super) fn approach_error(cold: &Stream, saturation_error: f64, span: f64, approach: f64) -> f64 {
    let of = &cold.tolerances;
    let terms = [of.inlet / span, of.outlet / approach, saturation_error * (1.0 / approach - 1.0 / span)];
    let of_ntu = terms.iter().map(|term| term * term).sum::<f64>() / (span / approach).ln().powi(2);
    (of_ntu + of.flow * of.flow).sqrt()
}
