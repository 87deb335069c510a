//! A module per equipment kind: one point's inputs to its KPIs, flags and worksheet.

mod outcome;

pub use outcome::{Expected, Outcome, Surface};
