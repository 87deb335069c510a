//! The routes with which a browser sets up a plant.

mod form;
pub(super) mod kinds;
pub(super) mod plant_file;
pub(super) mod preview;
pub(super) mod survey;
