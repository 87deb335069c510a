//! The crate through its public interface.
#![cfg(test)]

mod alignment;
mod bench;
mod cases;
mod changes;
mod mistakes;
mod plant_file;
mod uoms;
