//! Reads the tables of a plant file, and reports every mistake with its line. It knows no kind of equipment.

pub(crate) mod aliases;
pub(crate) mod economics;
pub(crate) mod error;
pub(crate) mod fluid;
mod fuel;
pub(crate) mod geometry;
pub(crate) mod keys;
pub(crate) mod layouts;
pub(crate) mod limits;
pub(crate) mod node;
pub(crate) mod scope;
pub(crate) mod source;
mod tags;
pub(crate) mod unit;

pub use error::{Mistake, PlantError};
pub use keys::{Key, KeyValue, LinkRole};
pub use layouts::LayoutKey;
pub use limits::KEYS as LIMIT_KEYS;
pub use tags::KEYS as TAG_KEYS;
pub use unit::KEYS as UNIT_KEYS;
