//! How a feedwater heater's faults show.

use crate::CauseCode::{
    BlockedVent, DrainCoolerDamage, Fouling, HighLevel, InstrumentDrift, InternalBypass, LowLevel, OperatingConditions,
    TubeLeak,
};
use crate::Kpi::{Dca, DcaExpected, DcaRated, PerDca, PerTtd, Ttd, TtdExpected, TtdRated};
use crate::Sign::{Clean, Dirty, Moved, Sudden};
use crate::equipment::exchanger::diagnostics::UNDER_STEAM;
use crate::{
    AlertKind, CauseCode, CauseRule, Control, Diagnostics, FaultRule, FaultTrigger, Indicator, LimitCauses, LossRule,
    Movement, Reference, Symptom,
};

const HIGH_DCA: &[CauseCode] = &[LowLevel, DrainCoolerDamage, InstrumentDrift];

pub(super) const DIAGNOSTICS: Diagnostics = Diagnostics {
    fouling_causes: &[
        CauseRule::when(&[Sudden, Moved(Dca)], &[InternalBypass, BlockedVent, LowLevel, InstrumentDrift]),
        CauseRule::when(&[Sudden], &[HighLevel, TubeLeak, InternalBypass, InstrumentDrift]),
        CauseRule::always(&[Fouling, BlockedVent, InternalBypass, InstrumentDrift]),
    ],
    limit_causes: &[
        LimitCauses::above(&[Dca], CauseRule::when(&[Moved(Dca)], HIGH_DCA)),
        // With no cleanliness there is no expected DCA either.
        LimitCauses::above(&[Dca], CauseRule::always(HIGH_DCA).unless(&[Clean, Dirty])),
        LimitCauses::below(&[Dca], CauseRule::always(&[HighLevel, OperatingConditions])),
    ],
    indicators: &[Indicator {
        kpi: Dca,
        reference: Reference::Expected(DcaExpected),
        movement: Movement::Rise,
        least: 2.5,
        causes: &[],
        fault: Some(FaultRule {
            alert: AlertKind::DrainCooler,
            symptom: Symptom::DcaHigh,
            // Steam in the drain cooler wears tubes through, so a large rise is urgent.
            trigger: FaultTrigger::Moved { critical: (4.0, 3.0) },
            causes: HIGH_DCA,
            look_alikes: |_| Vec::new(),
        }),
    }],
    losses: &[
        LossRule::fouling((Ttd, PerTtd), Some(TtdExpected), Some(TtdRated)),
        LossRule {
            expected: Some(DcaExpected),
            rated: Some(DcaRated),
            ..LossRule::new("drain_cooler", "Drain cooler", Control::Maintenance, (Dca, PerDca))
        },
    ],
    ..UNDER_STEAM
};
