//! Readings and events to screened points, baselines, cleanliness, forecasts and alerts.

mod alert;
mod baseline;
#[cfg(test)]
mod bench;
mod cycles;
mod diagnosis;
mod evaluator;
mod event;
mod evidence;
mod line;
mod money;
mod points;
mod recovery;
mod report;
mod rollup;
mod rows;
mod screen;
mod trend;
mod watch;

pub use alert::{Alert, AlertKind, Detail, Grounds, Severity, Symptom};
pub use baseline::{BaselineInfo, Learner, Learnt};
pub use diagnosis::{Cause, CauseCode};
pub use evaluator::{Evaluator, Measured, replay};
pub use event::{Event, EventKind, Subject};
pub use evidence::{Evidence, summarise};
pub use money::{Advice, BestCleaning, Loss};
pub use points::{Points, Reason, Suspect};
pub use recovery::{KpiChange, Recovery, recovery};
pub use report::{Health, Standing, State, health, rank};
pub use rollup::{Rollup, Typical};
pub use screen::Carry;
pub use trend::{Forecast, Outlook, Rate};
pub use watch::Watch;

/// Raised whenever the same facts would give different results, so that stored results are computed again.
pub const METHOD: u32 = 1;
