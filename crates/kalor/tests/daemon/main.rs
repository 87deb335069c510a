//! The built daemon, tested from outside: real processes, real Postgres and real HTTP.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "a test's helpers fail as tests do")]

mod access;
mod api;
mod backup;
mod commands;
mod compaction;
mod cost;
mod dashboard;
mod deployment;
mod downloads;
mod faults;
mod first_format;
mod fleet;
mod full_disk;
mod harness;
mod history;
mod instruments;
mod layouts;
mod line_protocol;
mod metrics;
mod notifications;
mod postgres;
mod prometheus;
mod readings;
mod retention;
mod serving;
mod set_up;
mod simulated;
mod slips;
mod sql;
mod watch;
mod whole_unit;
