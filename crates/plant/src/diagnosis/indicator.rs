//! KPIs that are watched day by day for a fault that is not fouling.

use super::{AlertKind, CauseCode, CauseRule, LookAlike, Streams, Symptom};
use crate::Kpi;

/// A KPI whose daily value is compared with what it should be.
#[derive(Debug)]
pub struct Indicator {
    pub kpi: Kpi,
    pub reference: Reference,
    pub movement: Movement,
    /// The least movement that counts. It takes more where the baseline's days scatter.
    pub least: f64,
    /// Shown in the asset's health while the indicator has moved, for one that has no alert. The first that applies is used.
    pub causes: &'static [CauseRule],
    pub fault: Option<FaultRule>,
}

/// What an indicator should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// The value of this other KPI at the same points.
    Expected(Kpi),
    /// The baseline's value at the same load point.
    Baseline,
    /// The baseline's value at the same load point, in proportion to the load.
    BaselineByLoad,
}

/// The way in which a fault moves an indicator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Movement {
    /// Up, in the KPI's uom.
    Rise,
    /// Up, as a share of the reference.
    RelativeRise,
    /// Down, as a share of the reference.
    RelativeFall,
}

impl Movement {
    /// Positive in the direction of the fault.
    pub fn between(self, value: f64, reference: f64) -> f64 {
        match self {
            Movement::Rise => value - reference,
            Movement::RelativeRise => value / reference - 1.0,
            Movement::RelativeFall => 1.0 - value / reference,
        }
    }
}

/// The alert that an indicator raises.
#[derive(Debug)]
pub struct FaultRule {
    pub alert: AlertKind,
    /// Its phrase may have the blanks `asset`, `value`, `expected` and `cleanliness`.
    pub symptom: Symptom,
    pub trigger: FaultTrigger,
    /// The likeliest first.
    pub causes: &'static [CauseCode],
    pub look_alikes: fn(Streams<'_>) -> Vec<LookAlike<'_>>,
}

/// What it takes to raise a fault's alert.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FaultTrigger {
    /// The indicator has moved. The alert is critical from the first of these multiples of the movement that counts,
    /// and stays so down to the second.
    Moved { critical: (f64, f64) },
    /// The indicator has moved, and cleanliness has fallen by this much with it. Such days are not fouling.
    /// The alert is critical below the critical cleanliness.
    MovedWithLoss(f64),
}
