//! The plant file, and one point's inputs to its KPIs.

mod equipment;
mod kpi;

pub use equipment::*;
pub use kpi::*;
