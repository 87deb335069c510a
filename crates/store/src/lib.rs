//! All of Kalor's SQL: the facts, the results and the work queue.
//!
//! Nearly everything goes through a [`UnitTx`], a transaction that can touch only one unit. What [`Store`] itself
//! offers reads across units and never writes to two.

mod alerts;
mod archive;
mod backup;
mod citus;
mod connection;
mod error;
mod events;
mod feeds;
mod imports;
mod orphans;
mod outbox;
mod points;
mod queue;
mod readings;
mod renames;
mod results;
mod retention;
mod revisions;
mod schema;
mod tokens;

use kalor_readings::Millis;
use sqlx::{ConnectOptions, Connection, PgPool, Postgres, Transaction};

pub use alerts::{ActionRecord, ActionRow, AlertAction, AlertFields, AlertFilter, AlertRow, AlertState};
pub use backup::{BackupError, Contents, Restored, RestoredTokens, back_up, check_backup, restore};
pub use citus::Distribution;
pub use error::{Result, StoreError};
pub use events::{EventChange, EventFields, EventRow};
pub use feeds::FeedState;
pub use imports::{Counts, ImportRow, Importer, Origin, WatchedFile, ZonedSheets};
pub use orphans::StoredAsset;
pub use outbox::{OpenAlert, OutboxMessage, ReceiverBacklog};
pub use points::{BlockChange, BlockRow};
pub use queue::{Backlog, Dirty, DirtyCause, LIVE_SPAN, Progress, UnitProgress};
pub use readings::series::StoredSeries;
pub use readings::{
    CLOCK_SKEW, COMPACT_AFTER, Counted, HeldReadings, IsolatedReadings, Layers, Outline, Version, WithFormulas,
};
pub use renames::Rename;
pub use results::{Assessment, Checkpoint, DayPart, DayRow, ResultKey};
pub use retention::{HourSet, PlannedDeletion};
pub use revisions::Revision;
pub use tokens::{LOCAL, NewToken, Role, SecretHash, TOKEN_PREFIX, Token};

/// Earlier than any reading: the start of 1800.
pub const BEGINNING: Millis = -5_364_662_400_000;
/// Later than any reading: the start of 9999.
pub const END: Millis = 253_370_764_800_000;

/// How a daemon's sessions are named in `pg_stat_activity`.
const APPLICATION: &str = "kalor";

/// A database whose schema is up to date.
///
/// As opened, it uses the connections for reading. [`Store::writer`] and [`Store::background`] have their own.
#[derive(Clone, Debug)]
pub struct Store {
    pool: PgPool,
    pools: connection::Pools,
}

/// A transaction on one unit. Dropping it rolls it back.
#[derive(Debug)]
pub struct UnitTx {
    tx: Transaction<'static, Postgres>,
    unit: String,
}

impl Store {
    /// Connects, and applies the migrations that the database lacks.
    pub async fn open(url: &str) -> Result<Store> {
        let options = connection::options(url, APPLICATION)?;
        // A pool would retry and then report only its own timeout, which hides the cause.
        let mut first = options.connect().await?;
        schema::migrate(&mut first, schema::newest()).await?;
        citus::keep_distributed(&mut first).await?;
        first.close().await?;
        let pools = connection::Pools::new(&options);
        Ok(Store { pool: pools.reads.clone(), pools })
    }

    /// The same database, for requests that store a fact.
    pub fn writer(&self) -> Store {
        Store { pool: self.pools.writes.clone(), pools: self.pools.clone() }
    }

    /// The same database, for the daemon's own work.
    pub fn background(&self) -> Store {
        Store { pool: self.pools.background.clone(), pools: self.pools.clone() }
    }

    /// Succeeds if the database answers.
    pub async fn ping(&self) -> Result<()> {
        sqlx::query("select").execute(&self.pools.checks).await?;
        Ok(())
    }

    pub async fn begin(&self, unit: &str) -> Result<UnitTx> {
        Ok(UnitTx { tx: self.pool.begin().await?, unit: unit.to_owned() })
    }

    /// Waits for the connections in use, and closes all.
    pub async fn close(&self) {
        self.pools.close().await;
    }
}

impl UnitTx {
    pub async fn commit(self) -> Result<()> {
        Ok(self.tx.commit().await?)
    }

    /// Waits for other writers of the unit's readings, and keeps them out until the commit.
    /// Gives the time of each series' newest reading.
    async fn lock_facts(&mut self) -> Result<Vec<Millis>> {
        let lock = "insert into units (unit) values ($1) on conflict (unit) do update set latest = units.latest returning latest";
        Ok(sqlx::query_scalar(lock).bind(&self.unit).fetch_one(&mut *self.tx).await?)
    }
}
