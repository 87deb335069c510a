//! The work queue: which stretches of time are out of date, and who is computing them.

use kalor_readings::{DAY, Millis};

use crate::{BEGINNING, END, Result, Store, UnitTx};

/// A dirty range up to this long is live work, and goes before history.
pub const LIVE_SPAN: Millis = DAY;

/// Why a range is dirty. The names are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(type_name = "text", rename_all = "snake_case")]
pub enum DirtyCause {
    /// Readings in it changed, which may change a baseline too.
    Readings,
    /// An event, the plant file or the method changed, which may change baselines and alerts anywhere.
    #[sqlx(rename = "subject")]
    Context,
    /// It is what remains of other work, and baselines already allow for it.
    Remainder,
    /// The points and days hold, but every asset's alerts are to be found again.
    Settings,
    /// The plant file changed, but not its physics. The days in the range may still follow other limits.
    Days,
}

/// A stretch `[from_time, to_time)` whose results are out of date.
#[derive(Clone, Copy, Debug, sqlx::FromRow)]
pub struct Dirty {
    pub from_time: Millis,
    pub to_time: Millis,
    pub cause: DirtyCause,
}

/// A unit's waiting work.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct Backlog {
    pub unit: String,
    pub ranges: i64,
    /// Whether any of it is live work.
    pub live: bool,
    /// Whether any of it is not.
    pub history: bool,
}

/// Where the computation of a unit stands.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct Progress {
    pub fingerprint: i64,
    #[sqlx(rename = "learnt")]
    pub baselines: Option<Vec<u8>>,
    /// No stored result has a later update stamp, and every later result will.
    pub stamp: Millis,
}

/// A unit's entry in the status.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct UnitProgress {
    pub unit: String,
    pub fingerprint: i64,
    pub stamp: Millis,
    pub failure: Option<String>,
    /// The time zone that its sheets are read in.
    pub zone: Option<String>,
}

impl Store {
    /// The waiting work of these units, the longest waiting first.
    pub async fn backlog(&self, units: &[&str]) -> Result<Vec<Backlog>> {
        let query = sqlx::query_as(
            "select unit, count(*) as ranges, bool_or(to_time - from_time <= $2) as live,
                 bool_or(to_time - from_time > $2) as history
             from dirty where unit = any($1) group by unit order by min(id)",
        );
        Ok(query.bind(units).bind(LIVE_SPAN).fetch_all(&self.pool).await?)
    }

    pub async fn unit_progress(&self, units: &[&str]) -> Result<Vec<UnitProgress>> {
        let query = sqlx::query_as("select unit, fingerprint, stamp, failure, zone from progress where unit = any($1)");
        Ok(query.bind(units).fetch_all(&self.pool).await?)
    }
}

impl UnitTx {
    /// Makes this the fingerprint that the unit's results follow, and dirties all time if it was another.
    /// With `same_physics`, the stored baselines and points still hold.
    pub async fn register(&mut self, fingerprint: i64, same_physics: bool) -> Result<()> {
        let upsert = sqlx::query(
            "insert into progress (unit, fingerprint) values ($1, $2) on conflict (unit)
             do update set fingerprint = $2, learnt = case when $3 then progress.learnt end, failure = null
             where progress.fingerprint <> $2",
        );
        if upsert.bind(&self.unit).bind(fingerprint).bind(same_physics).execute(&mut *self.tx).await?.rows_affected()
            > 0
        {
            self.mark_dirty(BEGINNING, END, if same_physics { DirtyCause::Days } else { DirtyCause::Context }).await?;
        }
        Ok(())
    }

    pub async fn progress(&mut self) -> Result<Option<Progress>> {
        let query = sqlx::query_as("select fingerprint, learnt, stamp from progress where unit = $1");
        Ok(query.bind(&self.unit).fetch_optional(&mut *self.tx).await?)
    }

    /// Takes the unit's computation until the commit. `None` if another worker has it.
    pub async fn claim(&mut self) -> Result<Option<Progress>> {
        let query =
            sqlx::query_as("select fingerprint, learnt, stamp from progress where unit = $1 for update skip locked");
        Ok(query.bind(&self.unit).fetch_optional(&mut *self.tx).await?)
    }

    /// As [`UnitTx::claim`], but waits for a worker that has it.
    pub(crate) async fn lock_computation(&mut self) -> Result<()> {
        sqlx::query("select from progress where unit = $1 for update").bind(&self.unit).execute(&mut *self.tx).await?;
        Ok(())
    }

    /// Records a turn that worked. `baselines` are given only if they changed.
    pub async fn save_progress(&mut self, stamp: Millis, baselines: Option<&[u8]>) -> Result<()> {
        let update = sqlx::query(
            "update progress set stamp = $2, learnt = coalesce($3, learnt), failure = null where unit = $1",
        );
        update.bind(&self.unit).bind(stamp).bind(baselines).execute(&mut *self.tx).await?;
        Ok(())
    }

    pub async fn save_failure(&mut self, failure: &str) -> Result<()> {
        let update = sqlx::query("update progress set failure = $2 where unit = $1");
        update.bind(&self.unit).bind(failure).execute(&mut *self.tx).await?;
        Ok(())
    }

    pub async fn mark_dirty(&mut self, from: Millis, to: Millis, cause: DirtyCause) -> Result<()> {
        let insert = sqlx::query("insert into dirty (unit, from_time, to_time, cause) values ($1, $2, $3, $4)");
        insert.bind(&self.unit).bind(from).bind(to).bind(cause).execute(&mut *self.tx).await?;
        Ok(())
    }

    /// Takes all dirty ranges off the queue. Whatever is not finished before the commit must be marked again.
    pub async fn take_dirty(&mut self) -> Result<Vec<Dirty>> {
        let delete = sqlx::query_as("delete from dirty where unit = $1 returning from_time, to_time, cause");
        Ok(delete.bind(&self.unit).fetch_all(&mut *self.tx).await?)
    }
}
