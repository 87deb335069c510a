//! The daemon: the scheduler, the REST API and the dashboard.

mod access;
mod api;
mod app;
mod daemon;
mod delivery;
mod http;
mod ingest;
mod results;
mod scheduler;

pub use daemon::{Daemon, DaemonError};
pub use http::{Limits, Tls};
