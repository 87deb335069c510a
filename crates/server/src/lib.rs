//! The daemon: the scheduler, the REST API and the dashboard.

mod api;
mod app;
mod daemon;
mod ingest;
mod results;
mod scheduler;

pub use daemon::{Daemon, DaemonError};
