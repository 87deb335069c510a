//! One point's inputs to its KPIs, flags and worksheet.
//!
//! `inputs` turns a row into streams. `exchanger`, `heater` and `condenser` analyse them, with `rating` for the clean
//! tubes, and write into a `Work`. The worksheet, the uncertainty and the what-if all run that same analysis.

mod balance;
mod boiler;
mod calculator;
mod columns;
mod condenser;
mod exchanger;
mod expect;
mod firing;
mod geometry;
mod heater;
mod inputs;
mod outcome;
mod profile;
mod rating;
mod rig;
mod sections;
mod stream;
mod what_if;
mod work;
mod worksheet;

pub use calculator::Calculator;
pub use columns::{columns, judged_on, lacking};
pub use outcome::{Expected, Outcome, Surface};
pub use profile::{Profile, ProfilePoint};
pub use what_if::WhatIf;
pub use worksheet::{Contribution, Step, Uncertainty, Worksheet};
