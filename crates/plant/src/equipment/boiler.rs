//! What a surface in the gas path adds: its share of the fuel, its metal temperature and its distance from the dew point.

use kalor_thermo::{ATMOSPHERE, Arrangement, Fluid, Side, ZERO_CELSIUS};

use super::rating::Rating;
use super::rig::Rig;
use super::stream::Inputs;
use super::work::{OrNan, Work, positive};
use crate::Kpi;

pub(super) fn analyse<const T: bool>(
    rig: &Rig,
    inputs: &Inputs,
    rated: &Rating,
    (duty, rated_duty): (f64, f64),
    u: f64,
    work: &mut Work<T>,
) {
    let Inputs { hot, cold, fuel_heat, .. } = inputs;
    if rig.tube_side == Side::Cold {
        work.group("Tube wall");
        let facing = if rig.arrangement == Arrangement::Parallel { hot.outlet } else { hot.inlet };
        let flux = u * (facing - cold.outlet);
        work.step("Heat flux at the cold outlet", "u × (hot − cold) at that end", flux / 1e3, "kW/m2");
        let wall = cold.outlet + flux * rated.within_wall - ZERO_CELSIUS;
        work.kpi(Kpi::WallTemperature, "cold outlet + flux × (inside film + wall resistance)", wall);
    }
    if rig.asset.kind.is_fired() {
        work.group("Share of the fuel");
        work.kpi(Kpi::DutyShare, "duty / fuel_heat", 100.0 * duty / positive(*fuel_heat));
        work.kpi(Kpi::DutyShareRated, "duty_rated / fuel_heat", 100.0 * rated_duty / positive(*fuel_heat));
    }
    if let (true, Fluid::Gas(gas)) = (rig.may_sweat, hot.fluid) {
        work.group("Dew point");
        let dew_point = gas.dew_point(hot.pressure.unwrap_or(ATMOSPHERE)).or_nan();
        work.kpi(Kpi::DewPoint, "the higher of the water and the sulphuric acid dew point", dew_point - ZERO_CELSIUS);
        work.kpi(Kpi::DewPointMargin, "hot outlet − dew_point", hot.outlet - dew_point);
    }
}
