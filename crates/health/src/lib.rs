//! Readings and events to screened points, baselines, cleanliness, forecasts and alerts.

mod event;
mod points;

pub use event::{Event, EventKind, Subject};
pub use points::{Points, Reason, Suspect};

/// Raised whenever the same facts would give different results, so that stored results are computed again.
pub const METHOD: u32 = 1;
