//! A private Postgres, run from the installed binaries.
