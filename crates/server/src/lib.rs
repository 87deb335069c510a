//! The daemon: the scheduler, the REST API and the dashboard.

mod access;
mod api;
mod app;
mod compaction;
mod daemon;
mod dashboard;
mod delivery;
mod draft;
mod http;
mod ingest;
mod layouts;
mod metrics;
mod problems;
mod registration;
mod report;
mod results;
mod retention;
mod scheduler;
mod setup;
mod timeout;
mod watch;

pub use daemon::{Daemon, DaemonError};
pub use draft::PlantDraft;
pub use http::{RequestLimits, Tls};
pub use layouts::{Layouts, layout_table};
pub use problems::ProblemCode;
pub use retention::Retention;
pub use watch::WatchedFolder;
