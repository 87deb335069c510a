//! Computed results. Their bytes mean nothing to the store.

use kalor_readings::Millis;

use crate::{Result, Store, UnitTx};

/// Where one asset's results of one shape are kept. Rows of another shape await recomputation and are never read.
#[derive(Clone, Copy, Debug)]
pub struct ResultKey<'a> {
    pub asset: &'a str,
    pub shape: i64,
}

#[derive(Clone, Debug, sqlx::FromRow)]
pub struct DayRow {
    /// The day's first instant.
    pub day: Millis,
    pub stamp: Millis,
    pub evidence: Vec<u8>,
    pub rollup: Vec<u8>,
}

/// Which of a day's bytes to fetch. The others are left empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DayPart {
    Evidence,
    Rollup,
    Both,
}

#[derive(Clone, Debug, sqlx::FromRow)]
pub struct Checkpoint {
    pub block: Millis,
    pub fingerprint: i64,
    /// A hash of the screening state that the block began with.
    pub follows: i64,
    #[sqlx(rename = "carry")]
    pub screening: Vec<u8>,
}

/// What the alert rules know of one asset.
#[derive(Clone, Debug, Default, PartialEq, sqlx::FromRow)]
pub struct Assessment {
    pub asset: String,
    /// The rules' state after every day up to and including `folded`.
    #[sqlx(rename = "watch")]
    pub rule_state: Option<Vec<u8>>,
    pub folded: Option<Millis>,
    /// The earliest day that has changed since it was made.
    pub changed: Option<Millis>,
    pub standing: Option<serde_json::Value>,
    /// Those detected and not recorded.
    pub cleanings: Vec<Millis>,
    pub failure: Option<String>,
}

impl UnitTx {
    /// The days that start in `[from, to)`, oldest first.
    pub async fn days(&mut self, key: ResultKey<'_>, from: Millis, to: Millis, part: DayPart) -> Result<Vec<DayRow>> {
        let query = sqlx::query_as(
            "select day, stamp, case when $6 then evidence else '' end as evidence, case when $7 then rollup else '' end as rollup
             from days where unit = $1 and asset = $2 and shape = $3 and day >= $4 and day < $5 order by day",
        );
        let query = query.bind(&self.unit).bind(key.asset).bind(key.shape).bind(from).bind(to);
        Ok(query.bind(part != DayPart::Rollup).bind(part != DayPart::Evidence).fetch_all(&mut *self.tx).await?)
    }

    /// Makes the days in `[from, to)` those that start at `kept`, and writes the `changed` ones among them.
    pub async fn replace_days(
        &mut self,
        key: ResultKey<'_>,
        (from, to): (Millis, Millis),
        kept: &[Millis],
        changed: Vec<DayRow>,
    ) -> Result<()> {
        let (days, stamps, evidence, rollups): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
            changed.into_iter().map(|row| (row.day, row.stamp, row.evidence, row.rollup)).collect();
        let write = sqlx::query(
            "with gone as (
                 delete from days where unit = $1 and asset = $2 and day >= $8 and day < $9 and day <> all($10)
             )
             insert into days (unit, asset, shape, day, stamp, evidence, rollup)
             select $1, $2, $3, * from unnest($4::bigint[], $5::bigint[], $6::bytea[], $7::bytea[])
             on conflict (unit, asset, day) do update
             set shape = excluded.shape, stamp = excluded.stamp, evidence = excluded.evidence, rollup = excluded.rollup",
        );
        let write = write.bind(&self.unit).bind(key.asset).bind(key.shape).bind(days).bind(stamps).bind(evidence);
        write.bind(rollups).bind(from).bind(to).bind(kept).execute(&mut *self.tx).await?;
        Ok(())
    }

    /// Writes the evidence of days that are stored. They keep their rollups and stamps.
    pub async fn replace_evidence(&mut self, key: ResultKey<'_>, changed: Vec<(Millis, Vec<u8>)>) -> Result<()> {
        let (days, evidence): (Vec<_>, Vec<_>) = changed.into_iter().unzip();
        if !days.is_empty() {
            let update = sqlx::query(
                "update days set evidence = ($4::bytea[])[array_position($3::bigint[], day)]
                 where unit = $1 and asset = $2 and day = any($3::bigint[])",
            );
            update.bind(&self.unit).bind(key.asset).bind(days).bind(evidence).execute(&mut *self.tx).await?;
        }
        Ok(())
    }

    /// The first start, at `from` or later, of a block or day of these assets, in any shape.
    pub async fn first_result(&mut self, assets: &[&str], from: Millis) -> Result<Option<Millis>> {
        let query = sqlx::query_scalar(
            "select min(least(
                 (select block from points where unit = $1 and asset = wanted.id and block >= $3 order by block limit 1),
                 (select day from days where unit = $1 and asset = wanted.id and day >= $3 order by day limit 1)
             )) from unnest($2::text[]) wanted (id)",
        );
        Ok(query.bind(&self.unit).bind(assets).bind(from).fetch_one(&mut *self.tx).await?)
    }

    /// The last checkpoint of a block that starts before `time`.
    pub async fn checkpoint_before(&mut self, time: Millis) -> Result<Option<Checkpoint>> {
        let query =
            sqlx::query_as("select * from checkpoints where unit = $1 and block < $2 order by block desc limit 1");
        Ok(query.bind(&self.unit).bind(time).fetch_optional(&mut *self.tx).await?)
    }

    /// The first checkpoint of a block that starts at `time` or later.
    pub async fn checkpoint_from(&mut self, time: Millis) -> Result<Option<Checkpoint>> {
        let query = sqlx::query_as("select * from checkpoints where unit = $1 and block >= $2 order by block limit 1");
        Ok(query.bind(&self.unit).bind(time).fetch_optional(&mut *self.tx).await?)
    }

    /// The checkpoints of the blocks that start in `[from, to)`, oldest first.
    pub async fn checkpoints(&mut self, from: Millis, to: Millis) -> Result<Vec<Checkpoint>> {
        let query =
            sqlx::query_as("select * from checkpoints where unit = $1 and block >= $2 and block < $3 order by block");
        Ok(query.bind(&self.unit).bind(from).bind(to).fetch_all(&mut *self.tx).await?)
    }

    /// Makes these the only checkpoints in `[from, to)`.
    pub async fn replace_checkpoints(
        &mut self,
        (from, to): (Millis, Millis),
        checkpoints: Vec<Checkpoint>,
    ) -> Result<()> {
        let (blocks, fingerprints, follows, carries): (Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
            checkpoints.into_iter().map(|row| (row.block, row.fingerprint, row.follows, row.screening)).collect();
        let delete =
            sqlx::query("delete from checkpoints where unit = $1 and block >= $2 and block < $3 and block <> all($4)");
        delete.bind(&self.unit).bind(from).bind(to).bind(&blocks).execute(&mut *self.tx).await?;
        let upsert = sqlx::query(
            "insert into checkpoints (unit, block, fingerprint, follows, carry)
             select $1, * from unnest($2::bigint[], $3::bigint[], $4::bigint[], $5::bytea[]) on conflict (unit, block)
             do update set fingerprint = excluded.fingerprint, follows = excluded.follows, carry = excluded.carry
             where (checkpoints.follows, checkpoints.carry) <> (excluded.follows, excluded.carry)",
        );
        upsert
            .bind(&self.unit)
            .bind(blocks)
            .bind(fingerprints)
            .bind(follows)
            .bind(carries)
            .execute(&mut *self.tx)
            .await?;
        Ok(())
    }

    pub async fn assessments(&mut self) -> Result<Vec<Assessment>> {
        let query = sqlx::query_as("select * from assessments where unit = $1");
        Ok(query.bind(&self.unit).fetch_all(&mut *self.tx).await?)
    }

    /// The rules' state is large and changes once a day. Assigning it to itself spares writing it again.
    pub async fn save_assessment(&mut self, row: &Assessment) -> Result<()> {
        let upsert = sqlx::query(
            "insert into assessments (unit, asset, watch, folded, changed, standing, cleanings, failure)
             values ($1, $2, $3, $4, $5, $6, $7, $8) on conflict (unit, asset)
             do update set watch = case when assessments.watch = $3 then assessments.watch else $3 end,
                 folded = $4, changed = $5, standing = $6, cleanings = $7, failure = $8",
        );
        let upsert = upsert.bind(&self.unit).bind(&row.asset).bind(&row.rule_state).bind(row.folded).bind(row.changed);
        upsert.bind(&row.standing).bind(&row.cleanings).bind(&row.failure).execute(&mut *self.tx).await?;
        Ok(())
    }

    /// Deletes the results of all assets but these.
    pub async fn keep_only_assets(&mut self, assets: &[&str]) -> Result<()> {
        for delete in [
            "delete from points where unit = $1 and asset <> all($2)",
            "delete from point_tails where unit = $1 and asset <> all($2)",
            "delete from days where unit = $1 and asset <> all($2)",
            "delete from assessments where unit = $1 and asset <> all($2)",
        ] {
            sqlx::query(delete).bind(&self.unit).bind(assets).execute(&mut *self.tx).await?;
        }
        Ok(())
    }
}

impl Store {
    /// The unit, asset and message of each asset of these units that could not be assessed.
    pub async fn asset_failures(&self, units: &[&str]) -> Result<Vec<(String, String, String)>> {
        let query = sqlx::query_as(
            "select unit, asset, failure from assessments where unit = any($1) and failure is not null order by asset",
        );
        Ok(query.bind(units).fetch_all(&self.pool).await?)
    }

    /// The id and standing of each assessed asset of these units.
    pub async fn standings(&self, units: &[&str]) -> Result<Vec<(String, serde_json::Value)>> {
        let query =
            sqlx::query_as("select asset, standing from assessments where unit = any($1) and standing is not null");
        Ok(query.bind(units).fetch_all(&self.pool).await?)
    }
}
