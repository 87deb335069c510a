//! Readings and events to screened points, baselines, cleanliness, forecasts and alerts.

mod baseline;
mod evaluator;
mod event;
mod points;
mod rows;
mod screen;

pub use baseline::{BaselineInfo, Learner, Learnt};
pub use evaluator::{Evaluator, Measured, replay};
pub use event::{Event, EventKind, Subject};
pub use points::{Points, Reason, Suspect};
pub use screen::Carry;

/// Raised whenever the same facts would give different results, so that stored results are computed again.
pub const METHOD: u32 = 1;
