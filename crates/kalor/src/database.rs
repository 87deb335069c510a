//! Which Postgres a command uses: the user's own, or a private one in the data folder.

use std::path::{Path, PathBuf};

use kalor_cluster::{Cluster, ClusterError};

const DEFAULT_FOLDER: &str = "kalor-data";

#[derive(clap::Args)]
pub(crate) struct DatabaseArgs {
    /// The folder of Kalor's private Postgres [default: kalor-data]
    #[arg(long, value_name = "DIR", env = "KALOR_DATA_DIR")]
    pub data_dir: Option<PathBuf>,
    /// Use this Postgres, and no private one [env: DATABASE_URL, unless there is a data folder]
    #[arg(long, value_name = "URL", conflicts_with = "data_dir")]
    pub database_url: Option<String>,
}

/// A Postgres that takes connections. A private one that was started here stops when this is dropped.
pub(crate) enum Database {
    Private { cluster: Cluster, folder: PathBuf },
    Server { url: String },
}

impl DatabaseArgs {
    /// For a daemon, which must be the only one on its data folder.
    pub(crate) fn start(self) -> anyhow::Result<Database> {
        self.open(Cluster::start)
    }

    /// For a command, which shares a running daemon's private Postgres or else starts it for the while.
    pub(crate) fn join(self) -> anyhow::Result<Database> {
        self.open(Cluster::join)
    }

    /// For a command that only reads, so that a mistyped folder is an error and not a new, empty database.
    pub(crate) fn join_existing(self) -> anyhow::Result<Database> {
        self.open(Cluster::join_existing)
    }

    /// The data folder, or `None` if the Postgres is the user's own.
    pub(crate) fn folder(&self) -> Option<PathBuf> {
        self.server().is_none().then(|| self.data_dir.clone().unwrap_or_else(|| DEFAULT_FOLDER.into()))
    }

    fn server(&self) -> Option<String> {
        // A flag outranks the environment, where DATABASE_URL may be meant for some other program.
        let inherited = || std::env::var("DATABASE_URL").ok().filter(|url| !url.is_empty() && self.data_dir.is_none());
        self.database_url.clone().or_else(inherited)
    }

    fn open(self, private: fn(&Path) -> Result<Cluster, ClusterError>) -> anyhow::Result<Database> {
        if let Some(url) = self.server() {
            return Ok(Database::Server { url });
        }
        let folder = self.data_dir.unwrap_or_else(|| DEFAULT_FOLDER.into());
        Ok(Database::Private { cluster: private(&folder)?, folder })
    }
}

impl Database {
    pub(crate) fn url(&self) -> &str {
        match self {
            Database::Private { cluster, .. } => cluster.url(),
            Database::Server { url } => url,
        }
    }

    /// A folder for large temporary files. The system's own is often held in memory.
    pub(crate) fn scratch(&self) -> PathBuf {
        match self {
            Database::Private { folder, .. } => folder.clone(),
            Database::Server { .. } => std::env::temp_dir(),
        }
    }
}
