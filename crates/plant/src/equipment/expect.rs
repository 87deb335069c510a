//! The KPIs that follow once the baseline has said what the clean surface would measure.

use super::condenser::Condensation;
use super::exchanger::Exchange;
use super::heater::Response;
use super::rig::{Measure, Rig};
use super::work::{OrNan, Work, positive};
use super::{Expected, Outcome, Surface};
use crate::Kpi;

/// The little that must be kept of a point to say what it would do with another conductance.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Basis {
    #[default]
    None,
    Exchanger(Exchange),
    Condenser(Condensation),
    Heater(Response),
}

impl Measure {
    pub(super) fn expected(self) -> Kpi {
        match self {
            Measure::U => Kpi::UExpected,
            Measure::Ua => Kpi::UaExpected,
            Measure::Ntu => Kpi::NtuExpected,
        }
    }
}

pub(super) fn fill<const T: bool>(rig: &Rig, outcome: &Outcome, expected: Expected, work: &mut Work<T>) {
    work.group("Against the baseline");
    let measured = |surface: Option<Surface>| surface.map(|surface| surface.measured).or_nan();
    let (actual, clean) = (measured(outcome.surface), positive(expected.surface.or_nan()));
    let in_use = if rig.measure == Measure::U { 1.0 } else { rig.area_gain };
    work.kpi(
        rig.measure.expected(),
        "the clean surface at these conditions, as learnt from the baseline",
        clean * in_use,
    );
    work.kpi(Kpi::Cleanliness, "measured / expected", actual / clean);
    if rig.measure == Measure::U {
        work.kpi(Kpi::FoulingResistance, "1 / measured U − 1 / u_expected", 1.0 / actual - 1.0 / clean);
    }
    let gain = clean / actual;
    match outcome.basis {
        Basis::None => {}
        Basis::Exchanger(exchange) => {
            work.kpi(
                Kpi::LostDuty,
                "duty × (effectiveness at the expected NTU / effectiveness − 1)",
                exchange.lost_duty(gain) / 1e3,
            );
        }
        Basis::Condenser(condensation) => {
            let (ttd, pressure) = condensation.at(gain);
            work.kpi(Kpi::TtdExpected, "TR / (exp(expected NTU) − 1)", ttd);
            work.kpi(Kpi::BackPressureExpected, "p_sat(cold outlet + ttd_expected)", pressure / 1e3);
        }
        Basis::Heater(response) => {
            let (ttd, lost_duty) = response.at(gain);
            work.kpi(Kpi::TtdExpected, "the zones by effectiveness-NTU, at the expected U", ttd);
            work.kpi(Kpi::LostDuty, "cold flow × cp × (ttd − ttd_expected)", lost_duty / 1e3);
            let dca = response.dca_at(positive(expected.drain_cooler.or_nan()) / measured(outcome.drain_cooler));
            work.kpi(Kpi::DcaExpected, "the subcooling zone by effectiveness-NTU, at its expected U", dca);
        }
    }
}
