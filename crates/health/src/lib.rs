//! Readings and events to screened points, baselines, cleanliness, forecasts and alerts.

mod alert;
mod baseline;
#[cfg(test)]
mod bench;
mod comparison;
mod cycles;
mod diagnosis;
mod evaluator;
mod event;
mod evidence;
mod instruments;
mod losses;
mod money;
mod points;
mod recovery;
mod replay;
mod report;
mod rollup;
mod rows;
mod rules;
mod screen;
mod standing;
mod stats;
mod trend;

pub use alert::{Alert, AlertDetail, AlertEvidence, SeverityChange};
pub use baseline::{BaselineInfo, Baselines, Learner};
pub use comparison::{ComparedKpi, Comparison, at_loads_of, compare};
pub use evaluator::{Evaluator, Measured, unscreened};
pub use event::{Event, UnitContext};
pub use evidence::{DayEvidence, summarise};
pub use instruments::{CheckedUnit, Findings, InstrumentSurvey, Instruments, Sample, survey};
pub use kalor_plant::{AlertKind, Cause, CauseCode, EventKind, Severity, Symptom};
pub use losses::{AssetDays, DayRate, LossLine, LossTable, Reference, heat_rates, loss_table};
pub use money::{Advice, BestCleaning, Loss, Outage, OutageSaving};
pub use points::{Points, Reason, Spacing, Suspect};
pub use recovery::{KpiChange, Recovery, recovery};
pub use replay::replay;
pub use report::{Health, health, rank};
pub use rollup::{Rollup, Typical};
pub use rules::RuleState;
pub use screen::ScreeningState;
pub use standing::{HealthState, Standing};
pub use trend::{Forecast, Outlook, Rate};

/// Raised whenever the same facts would give different results, so that stored results are computed again.
pub const METHOD: u32 = 7;
