//! Spreads the tables over the workers of a Citus cluster, each unit's rows together on one.

use sqlx::{Connection, PgConnection};

use crate::schema::{self, DERIVED, FACTS};
use crate::{Result, Store, StoreError};

/// What [`Store::distribute`] did.
#[derive(Debug)]
pub struct Distribution {
    pub workers: i64,
    /// Those that were not distributed before.
    pub tables: Vec<String>,
}

impl Store {
    /// Distributes every table that is keyed by unit, with its rows, in one transaction. Doing it twice changes nothing.
    pub async fn distribute(&self) -> Result<Distribution> {
        let mut tx = self.pool.begin().await?;
        if !has_citus(&mut tx).await? {
            return Err(StoreError::NoCitus("this database has no Citus; run `create extension citus` on every node"));
        }
        let workers = "select count(*) from pg_dist_node where isactive and noderole = 'primary' and groupid <> 0";
        let workers = sqlx::query_scalar(workers).fetch_one(&mut *tx).await?;
        if workers == 0 {
            return Err(StoreError::NoCitus("this Citus has no worker; add each with `citus_add_node`"));
        }
        let tables = distribute_tables(&mut tx).await?;
        tx.commit().await?;
        Ok(Distribution { workers, tables })
    }
}

/// On a database that has been distributed, has the tables of newer migrations follow.
pub(crate) async fn keep_distributed(connection: &mut PgConnection) -> Result<()> {
    if is_distributed(connection).await? {
        let mut tx = connection.begin().await?;
        distribute_tables(&mut tx).await?;
        tx.commit().await?;
    }
    Ok(())
}

pub(crate) async fn is_distributed(connection: &mut PgConnection) -> Result<bool> {
    let query = "select exists (select from pg_dist_partition where logicalrelid = to_regclass('units'))";
    Ok(has_citus(connection).await? && sqlx::query_scalar(query).fetch_one(connection).await?)
}

async fn has_citus(connection: &mut PgConnection) -> Result<bool> {
    let query = "select exists (select from pg_extension where extname = 'citus')";
    Ok(sqlx::query_scalar(query).fetch_one(connection).await?)
}

/// Call within a transaction.
async fn distribute_tables(connection: &mut PgConnection) -> Result<Vec<String>> {
    sqlx::query("select pg_advisory_xact_lock(hashtext('kalor distribute'))").execute(&mut *connection).await?;
    let names = schema::existing(connection, &[FACTS, DERIVED].concat()).await?;
    let local = sqlx::query_scalar(
        "select name from unnest($1::text[]) with ordinality listed (name, place)
             join pg_attribute on attrelid = to_regclass(name) and attname = 'unit'
         where not exists (select from pg_dist_partition where logicalrelid = attrelid) order by place",
    );
    let tables: Vec<String> = local.bind(names).fetch_all(&mut *connection).await?;
    for table in &tables {
        let beside = if table == "units" { "none" } else { "units" };
        let create = sqlx::query("select create_distributed_table($1::regclass, 'unit', colocate_with => $2)");
        create.bind(table).bind(beside).execute(&mut *connection).await?;
        // The rows have been copied to the workers, and the coordinator would keep its own out of sight for ever.
        let free = sqlx::query("select truncate_local_data_after_distributing_table($1::regclass)");
        free.bind(table).execute(&mut *connection).await?;
    }
    Ok(tables)
}
