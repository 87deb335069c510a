//! Why a private Postgres cannot run, each with the way forward.

use std::io;
use std::path::{Path, PathBuf};

use crate::installation::{BIN_VARIABLE, OLDEST};

/// Why a private Postgres cannot run.
#[derive(Debug, thiserror::Error)]
pub enum ClusterError {
    #[error(
        "no Postgres server, version {OLDEST} or newer, is installed. Install one (`apt-get install postgresql` or \
         `dnf install postgresql-server`), set {BIN_VARIABLE} to the folder of its programs, or give --database-url"
    )]
    NotInstalled,
    #[error("{BIN_VARIABLE} is {}, which has no `postgres` and `initdb` of version {OLDEST} or newer", .bin.display())]
    NotThere { bin: PathBuf },
    #[error("{} is no data folder of Kalor's. Give the daemon's --data-dir or --database-url", .folder.display())]
    NoData { folder: PathBuf },
    #[error("another Kalor is using {}. Stop it, or give this one another --data-dir", .folder.display())]
    InUse { folder: PathBuf },
    #[error(
        "{} was made by Postgres {made_by}, and the Postgres installed is {installed}. The data is untouched. Install \
         Postgres {made_by} beside it (`apt-get install postgresql-{made_by}`, or set {BIN_VARIABLE}) and Kalor will \
         use it. To move to {installed}, then run `kalor backup`, and `kalor restore` into a new data folder",
        .folder.display()
    )]
    OtherVersion { folder: PathBuf, made_by: String, installed: u32 },
    #[error("processes of an earlier Postgres are still at work in {}. Try again when they end", .folder.display())]
    StillStopping { folder: PathBuf },
    #[error("Postgres does not run as root, and there is no `postgres` or `nobody` account. Run Kalor as another user")]
    NoAccount,
    #[error("{program} failed:\n{output}")]
    Failed { program: &'static str, output: String },
    #[error("cannot {action} {}: {cause}", .path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
}

/// For `map_err`: says what was being done, and to which path.
pub(crate) fn cannot<E: Into<io::Error>>(action: &'static str, path: &Path) -> impl FnOnce(E) -> ClusterError {
    move |cause| ClusterError::Io { action, path: path.to_owned(), cause: cause.into() }
}
