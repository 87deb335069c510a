//! The scheduler, the REST API and the dashboard.
