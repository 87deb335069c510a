//! The migrations, and what a backup does with each table that they make.

use sqlx::migrate::{Migration, Migrator};
use sqlx::{AssertSqlSafe, PgConnection, SqlSafeStr};

use crate::{Result, StoreError};

pub(crate) static MIGRATOR: Migrator = sqlx::migrate!("../../migrations");

/// The tables that a backup holds, each after those it refers to. A name stays here after a migration has dropped its
/// table, because older databases and backups still have it.
pub(crate) const FACTS: &[&str] = &[
    "units",
    "series",
    "imports",
    "readings",
    "events",
    "alerts",
    "alert_actions",
    "told",
    "outbox",
    "tokens",
    "watched_files",
    "horizons",
    "renames",
    "archived_imports",
    "archived_messages",
    "bulletins",
    "plant_revisions",
];

/// The tables that a backup leaves out. The daemon fills them again, and browsers sign in again.
pub(crate) const DERIVED: &[&str] = &[
    "progress",
    "dirty",
    "checkpoints",
    "points",
    "point_tails",
    "days",
    "assessments",
    "sessions",
    "planned_deletions",
];

pub(crate) fn newest() -> i64 {
    MIGRATOR.iter().map(|migration| migration.version).max().unwrap_or_default()
}

/// Applies the migrations that the database lacks, up to `version`.
pub(crate) async fn migrate(connection: &mut PgConnection, version: i64) -> Result<()> {
    let singly = |migration: &Migration| Migration {
        sql: AssertSqlSafe(statement_by_statement(migration.sql.as_str())).into_sql_str(),
        ..migration.clone()
    };
    let migrator = Migrator::with_migrations(MIGRATOR.iter().map(singly).collect());
    Ok(migrator.run_direct(Some(version), connection, false).await?)
}

/// The same script, with each statement as a query of its own. A statement ends with a `;` at the end of a line.
///
/// To alter a distributed table, Citus sends its workers the whole text of the query, and they refuse several statements.
fn statement_by_statement(script: &str) -> String {
    let code: Vec<&str> = script.lines().filter(|line| !line.trim_start().starts_with("--")).chain([""]).collect();
    let code = code.join("\n");
    let statements = code.split(";\n").filter(|statement| !statement.trim().is_empty());
    statements.map(|statement| format!("do $do$ begin execute $sql${statement}$sql$; end $do$;\n")).collect()
}

/// The database's last migration. `None` if Kalor has never used it.
pub(crate) async fn version(connection: &mut PgConnection) -> Result<Option<i64>> {
    if existing(connection, &["_sqlx_migrations"]).await?.is_empty() {
        return Ok(None);
    }
    match sqlx::query_scalar("select max(version) from _sqlx_migrations").fetch_one(connection).await? {
        Some(version) if version > newest() => Err(StoreError::NewerSchema(version)),
        version => Ok(version),
    }
}

/// Those of `tables` that the database has, in the same order.
pub(crate) async fn existing(connection: &mut PgConnection, tables: &[&str]) -> Result<Vec<String>> {
    let query = sqlx::query_scalar(
        "select name from unnest($1::text[]) with ordinality listed (name, place)
         where to_regclass(name) is not null order by place",
    );
    Ok(query.bind(tables).fetch_all(connection).await?)
}

/// Those of `tables` that the database has and that are keyed by unit, in the same order.
pub(crate) async fn by_unit(connection: &mut PgConnection, tables: &[&str]) -> Result<Vec<String>> {
    let query = sqlx::query_scalar(
        "select name from unnest($1::text[]) with ordinality listed (name, place)
             join pg_attribute on attrelid = to_regclass(name) and attname = 'unit' order by place",
    );
    Ok(query.bind(tables).fetch_all(connection).await?)
}

/// The columns of a table that can be written.
pub(crate) async fn columns(connection: &mut PgConnection, table: &str) -> Result<Vec<String>> {
    let query = sqlx::query_scalar(
        "select attname::text from pg_attribute
         where attrelid = to_regclass($1) and attnum > 0 and not attisdropped and attgenerated = '' order by attnum",
    );
    Ok(query.bind(table).fetch_all(connection).await?)
}

/// Names as a list for a statement that takes no parameters.
pub(crate) fn quoted(names: &[impl AsRef<str>]) -> String {
    names.iter().map(|name| format!("\"{}\"", name.as_ref().replace('"', "\"\""))).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use kalor_cluster::testing::TestDatabase;

    use super::{DERIVED, FACTS};
    use crate::Store;

    #[test]
    fn each_statement_of_a_migration_is_a_query_of_its_own() {
        let script = "-- One;\nalter table a add b text;\n\nupdate a\n  set b = 'c';";
        let wanted = "do $do$ begin execute $sql$alter table a add b text$sql$; end $do$;\n\
                      do $do$ begin execute $sql$\nupdate a\n  set b = 'c'$sql$; end $do$;\n";
        assert_eq!(super::statement_by_statement(script), wanted);
    }

    #[tokio::test]
    async fn every_table_is_either_backed_up_or_declared_derived() {
        let database = TestDatabase::new().unwrap();
        let store = Store::open(database.url()).await.unwrap();
        let query = "select tablename::text from pg_tables where schemaname = 'public' and tablename !~ '^_sqlx'";
        let tables: Vec<String> = sqlx::query_scalar(query).fetch_all(&store.pool).await.unwrap();
        assert!(tables.iter().any(|table| table == "readings"));
        for table in &tables {
            let (fact, derived) = (FACTS.contains(&table.as_str()), DERIVED.contains(&table.as_str()));
            assert!(fact != derived, "put `{table}` in either FACTS or DERIVED");
        }
    }
}
