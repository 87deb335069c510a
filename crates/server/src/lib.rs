//! The daemon: the scheduler, the REST API and the dashboard.

mod access;
mod api;
mod app;
mod daemon;
mod dashboard;
mod delivery;
mod http;
mod ingest;
mod metrics;
mod patience;
mod results;
mod retention;
mod scheduler;
mod watch;

pub use daemon::{Daemon, DaemonError};
pub use http::{Limits, Tls};
pub use retention::Retention;
pub use watch::WatchedFolder;
