//! Tables and readings as CSV and xlsx.

mod readings;
mod table;

pub use readings::ReadingsWriter;
pub use table::{Cell, Format, Table};
