//! How a condenser's faults show, and how its instruments check one another.

use crate::CauseCode::{
    AirIngress, AirRemoval, Debris, ExtraHeat, Fouling, HighHotwellLevel, InstrumentDrift, LowWaterFlow, WarmWater,
};
use crate::Kpi::{
    BackPressure, BackPressureExpected, BackPressureRated, ColdFlow, ColdPressureDropRatio, Duty, HotPressureDropRatio,
    PerBackPressure, Subcooling, Tr, Ttd, TtdExpected,
};
use crate::Sign::{Clean, FlowMeasured, Moved, Sudden};
use crate::equipment::checks::{Checks, input};
use crate::{
    AlertKind, CauseCode, CauseRule, Check, Control, Diagnostics, Drivers, EquipmentFault, FaultRule, FaultTrigger,
    Figure, Indicator, LimitCauses, LookAlike, LossRule, Movement, Reference, Source, Streams, Symptom,
};

const AIR: &[CauseCode] = &[AirIngress, AirRemoval, InstrumentDrift, HighHotwellLevel, Fouling];
const TOO_LITTLE_WATER: &[CauseCode] = &[LowWaterFlow, Debris];

/// The water warms by more, and its meter shows that it flows as before.
const fn rise_at_steady_flow(causes: &'static [CauseCode]) -> CauseRule {
    CauseRule::when(&[Moved(Tr), FlowMeasured], causes).unless(&[Moved(ColdFlow)])
}

pub(super) const DIAGNOSTICS: Diagnostics = Diagnostics {
    fouling_causes: &[
        // The turbine sets the duty, and fouling does not lower it.
        CauseRule::when(&[Moved(Duty)], &[InstrumentDrift, Fouling]),
        rise_at_steady_flow(&[Fouling, ExtraHeat, InstrumentDrift]),
        CauseRule::when(&[Moved(Tr), Sudden], &[Debris, LowWaterFlow, Fouling]),
        // Cleanliness already allows for a flow that is measured.
        CauseRule::when(&[Moved(Tr), FlowMeasured], &[Fouling, Debris, LowWaterFlow]),
        CauseRule::when(&[Moved(Tr)], &[LowWaterFlow, Debris, Fouling]),
        CauseRule::when(&[Sudden], &[Debris, AirIngress, InstrumentDrift, Fouling]),
        CauseRule::when(&[Moved(Subcooling)], &[Fouling, AirIngress, InstrumentDrift]),
        CauseRule::always(&[Fouling, AirRemoval, InstrumentDrift]),
    ],
    fouling_look_alikes: |streams| vec![steam_reading_high(streams), LookAlike::low(&streams.cold.outlet)],
    limit_causes: &[
        LimitCauses::above(
            &[Subcooling],
            CauseRule::always(&[AirIngress, HighHotwellLevel, AirRemoval, InstrumentDrift]),
        ),
        LimitCauses::above(&[BackPressure, Ttd], CauseRule::when(&[Moved(Subcooling)], AIR).unless(&[Clean])),
        LimitCauses::above(&[BackPressure, Tr], rise_at_steady_flow(&[ExtraHeat, InstrumentDrift])),
        LimitCauses::above(&[BackPressure, Tr], CauseRule::when(&[Moved(Tr)], TOO_LITTLE_WATER)),
        LimitCauses::above(&[BackPressure], CauseRule::when(&[Clean], &[WarmWater])),
        LimitCauses::above(&[HotPressureDropRatio, ColdPressureDropRatio], CauseRule::always(&[Debris, Fouling])),
    ],
    indicators: &[WATER_RISE, WATER_FLOW, DUTY_SHORTFALL, SUBCOOLING],
    optional_inputs: |streams| streams.hot.outlet.iter().collect(),
    losses: &[
        LossRule::fouling((BackPressure, PerBackPressure), Some(BackPressureExpected), Some(BackPressureRated)),
        LossRule::new("cooling", "Cooling water or air", Control::Nobody, (BackPressureExpected, PerBackPressure)),
    ],
    drivers,
};

const WATER_RISE: Indicator = Indicator {
    kpi: Tr,
    reference: Reference::BaselineByLoad,
    movement: Movement::RelativeRise,
    least: 0.12,
    causes: &[rise_at_steady_flow(&[ExtraHeat]), CauseRule::always(TOO_LITTLE_WATER)],
    fault: None,
};

const WATER_FLOW: Indicator =
    Indicator { kpi: ColdFlow, reference: Reference::Baseline, least: 0.05, ..DUTY_SHORTFALL };

const DUTY_SHORTFALL: Indicator = Indicator {
    kpi: Duty,
    reference: Reference::BaselineByLoad,
    movement: Movement::RelativeFall,
    least: 0.07,
    causes: &[],
    fault: None,
};

const SUBCOOLING: Indicator = Indicator {
    kpi: Subcooling,
    reference: Reference::Baseline,
    movement: Movement::Rise,
    least: 1.0,
    causes: &[],
    fault: Some(FaultRule {
        alert: AlertKind::AirIngress,
        symptom: Symptom::SubcoolingAndTtdHigh,
        trigger: FaultTrigger::MovedWithLoss(0.025),
        causes: AIR,
        look_alikes: |streams| vec![steam_reading_high(streams)],
    }),
};

/// The instrument that gives the saturation temperature.
fn steam_reading_high(Streams { hot, .. }: Streams<'_>) -> LookAlike<'_> {
    LookAlike::high(if hot.pressure.is_some() { &hot.pressure } else { &hot.inlet })
}

fn drivers(Streams { hot, cold }: Streams, row: &[f64], load: f64) -> Drivers {
    let si = |source: &Option<Source>| source.as_ref().map_or(f64::NAN, |of| of.si(row, f64::NAN));
    let inlet = si(&cold.inlet);
    // The duty goes with the load, so the flow goes with the load over the water's rise.
    let flow_is_unknown = hot.flow.is_none() && matches!(cold.flow, None | Some(Source::Value(_)));
    // The model of an air-cooled condenser already allows for the air's density, so there it is the volume.
    let per_mass = if super::is_air_cooled(cold) { inlet } else { 1.0 };
    Drivers {
        coolant_temperature: inlet,
        inferred_flow: if flow_is_unknown { per_mass * load / (si(&cold.outlet) - inlet) } else { f64::NAN },
    }
}

pub(super) fn checks(checks: &mut Checks) {
    let Streams { hot, cold } = checks.streams(checks.own);
    checks.add(
        Check::difference("its TTD", checks.kpi(Ttd), Some(checks.kpi(TtdExpected)), 0.1)
            .rises_by(EquipmentFault::Gradual),
    );
    checks.add(
        Check::difference("its hotwell against saturation", checks.kpi(Subcooling), None, 0.25)
            .rises_by(EquipmentFault::Expected),
    );
    if let Some((pressure, exhaust)) = hot.pressure.clone().zip(input(&hot.inlet)) {
        checks.add(Check::difference(
            "its exhaust against saturation",
            Figure::Saturation(pressure),
            Some(exhaust),
            0.2,
        ));
    }
    // The turbine sets the duty, and a deposit hardly changes it.
    if checks.has_load && input(&cold.flow).is_some_and(|flow| checks.has(&flow)) {
        checks
            .add(Check::ratio("its duty at this load", checks.kpi(Duty), None, 0.025).rises_by(EquipmentFault::Sudden));
    }
}
