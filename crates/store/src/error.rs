//! What can go wrong in the database, sorted by what the caller should do about it.

use sqlx::migrate::MigrateError;

pub type Result<T> = std::result::Result<T, StoreError>;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// Trying again later may work.
    #[error("the database is not available: {0}")]
    Unavailable(String),
    #[error("the unit is busy with another import, so nothing was stored; try again")]
    Busy,
    #[error("the database's disk is full, so nothing was stored; free some space and try again")]
    DiskFull,
    #[error(
        "the database was last used by a newer Kalor (it has migration {0}); \
         run that version or a later one, or restore a backup made by this version into a new database"
    )]
    NewerSchema(i64),
    #[error("the stored readings of unit `{unit}` in the hour from {hour} are damaged; restore them from a backup")]
    Damaged { unit: String, hour: chrono::DateTime<chrono::Utc> },
    #[error("{0}")]
    NoCitus(&'static str),
    #[error("the database refused: {0}")]
    Refused(String),
}

impl From<sqlx::Error> for StoreError {
    fn from(error: sqlx::Error) -> Self {
        match &error {
            sqlx::Error::Database(reply) => match reply.code().as_deref().unwrap_or_default() {
                "53100" => StoreError::DiskFull,
                "55P03" => StoreError::Busy,
                // Connection trouble, a deadlock, exhausted resources, a shutdown, or a standby after a failover.
                code if ["08", "40", "53", "57", "25006"].iter().any(|class| code.starts_with(class)) => {
                    StoreError::Unavailable(reply.message().to_owned())
                }
                // Citus gives no class to the loss of a worker in the middle of a statement.
                "XX000" if reply.message().starts_with("server closed the connection") => {
                    StoreError::Unavailable(reply.message().to_owned())
                }
                _ => StoreError::Refused(reply.message().to_owned()),
            },
            sqlx::Error::Io(cause) if cause.to_string().contains("UnsupportedCertVersion") => StoreError::Unavailable(
                "its certificate is of X.509 version 1, as the one that Citus makes for itself is; \
                 give it another, or add ?sslmode=disable to the URL"
                    .to_owned(),
            ),
            sqlx::Error::Io(cause) => StoreError::Unavailable(cause.to_string()),
            sqlx::Error::PoolTimedOut => StoreError::Unavailable("no connection could be had in time".to_owned()),
            sqlx::Error::Tls(_) | sqlx::Error::Protocol(_) | sqlx::Error::PoolClosed | sqlx::Error::WorkerCrashed => {
                StoreError::Unavailable(error.to_string())
            }
            _ => StoreError::Refused(error.to_string()),
        }
    }
}

impl From<MigrateError> for StoreError {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::VersionMissing(version) => StoreError::NewerSchema(version),
            MigrateError::Execute(cause) | MigrateError::ExecuteMigration(cause, _) => cause.into(),
            other => StoreError::Refused(other.to_string()),
        }
    }
}
