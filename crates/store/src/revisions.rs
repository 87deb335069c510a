//! The revisions of the plant file. They are numbered from 1, and none is ever changed.

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Result, Store};

/// Who saved a plant file, and when.
#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
pub struct Revision {
    pub revision: i64,
    pub by: String,
    pub at: DateTime<Utc>,
    pub note: Option<String>,
}

impl Store {
    pub async fn newest_revision(&self) -> Result<Option<i64>> {
        Ok(sqlx::query_scalar("select max(revision) from plant_revisions").fetch_one(&self.pool).await?)
    }

    pub async fn revision_text(&self, revision: i64) -> Result<Option<String>> {
        let query = sqlx::query_scalar("select text from plant_revisions where revision = $1");
        Ok(query.bind(revision).fetch_optional(&self.pool).await?)
    }

    /// The revision `from` and those before it, newest first.
    pub async fn revisions(&self, from: i64, limit: usize) -> Result<Vec<Revision>> {
        let query = sqlx::query_as(
            r#"select revision, saved_by as "by", saved_at as "at", note from plant_revisions
               where revision <= $1 order by revision desc limit $2"#,
        );
        Ok(query.bind(from).bind(limit as i64).fetch_all(&self.pool).await?)
    }

    /// Stores the revision after `base`, and gives its number. `None` if `base` is not the newest.
    pub async fn add_revision(
        &self,
        base: Option<i64>,
        text: &str,
        by: &str,
        note: Option<&str>,
    ) -> Result<Option<i64>> {
        let query = sqlx::query_scalar(
            "insert into plant_revisions (revision, text, saved_by, note)
             select newest + 1, $2, $3, $4 from (select coalesce(max(revision), 0) as newest from plant_revisions) stored
             where newest = $1 on conflict do nothing returning revision",
        );
        Ok(query.bind(base.unwrap_or(0)).bind(text).bind(by).bind(note).fetch_optional(&self.pool).await?)
    }
}
