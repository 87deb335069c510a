//! The plant file, and one point's inputs to its KPIs.

mod equipment;
mod file;
mod kpi;
mod model;
mod readings;
mod spelling;
mod uom;
mod zone;

pub use equipment::*;
pub use file::{Mistake, PlantError};
pub use kpi::*;
pub use model::*;
pub use readings::{Frame, Freshness, Readings, Series};
pub use spelling::{nearest, unknown};
pub use uom::{Quantity, STANDARD_ATMOSPHERE, Uom, UomKind};
pub use zone::{Millis, Zone, parse_duration, to_utc};
