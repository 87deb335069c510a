//! The crate through its public interface.
#![cfg(test)]

mod bench;
mod cases;
mod changes;
mod columns;
mod cycles;
mod data_sheets;
mod fingerprint;
mod heaters;
mod keys;
mod manual;
mod measured;
mod mistakes;
mod oils;
mod phases;
mod plant_file;
mod tags;
mod what_if;
mod worksheets;
