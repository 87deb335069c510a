//! `cargo test -p kalor-thermo --test it -- --nocapture` prints the figures of docs/validation-*.md.

// Helpers of tests may panic as the tests themselves do.
#![allow(clippy::unwrap_used, clippy::panic)]

mod correlations;
mod edges;
mod entropy;
mod fluids;
mod handbooks;
mod laws;
mod published;
mod support;
