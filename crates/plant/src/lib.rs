//! The plant file, and one point's inputs to its KPIs.

mod calculator;
mod cycle;
mod diagnosis;
mod equipment;
mod figure;
mod file;
mod interpolation;
mod kpi;
mod model;
mod plant_file;

use kalor_readings::{spelling, uom};

pub use calculator::*;
pub use cycle::{Asset, AssetInput, AssetLink, Fingerprint, Unit, stable_hash};
pub use diagnosis::*;
pub use equipment::*;
pub use figure::figure;
pub use file::{Key, KeyValue, LIMIT_KEYS, LayoutKey, LinkRole, Mistake, PlantError, TAG_KEYS, UNIT_KEYS};
pub use kalor_readings::{
    DAY, DateOrder, Formula, FormulaError, Frame, Freshness, HOUR, MINUTE, Millis, Quantity, Readings, SECOND,
    STANDARD_ATMOSPHERE, Series, Site, Tag, Tolerance, UnitTags, Uom, UomKind, Zone, nearest, parse_duration, to_utc,
    unknown,
};
pub use kalor_readings::{EventEffect, EventField, EventKind};
pub use kpi::*;
pub use model::*;
pub use plant_file::{Plant, SCHEDULE_KEYS, SITE_KEYS, Schedule};
