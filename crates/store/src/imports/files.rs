//! Which files of the watched folders have been taken in.

use crate::{Result, UnitTx};

/// A file in one state.
#[derive(Clone, Copy, Debug)]
pub struct WatchedFile<'a> {
    /// Within its folder.
    pub path: &'a str,
    /// Changes whenever the file may have.
    pub stamp: &'a str,
    pub digest: &'a [u8],
}

impl UnitTx {
    pub async fn knows_file(&mut self, path: &str, stamp: &str) -> Result<bool> {
        let query = sqlx::query_scalar(
            "select exists (select from watched_files where unit = $1 and path = $2 and stamp = $3)",
        );
        Ok(query.bind(&self.unit).bind(path).bind(stamp).fetch_one(&mut *self.tx).await?)
    }

    /// The import that makes another of these bytes needless, and whether it was undone. That is the file's own last
    /// import, or an undone one under any name. An earlier one is not: going back to old values is a correction.
    pub async fn import_of_same_bytes(&mut self, file: WatchedFile<'_>) -> Result<Option<(i64, bool)>> {
        let query = sqlx::query_as(
            "select imports.id, undone_at is not null
             from watched_files files join imports on imports.unit = files.unit and imports.id = files.import
             where files.unit = $1 and digest = $3 and (
                 undone_at is not null or import = (select max(import) from watched_files where unit = $1 and path = $2)
             ) order by imports.id desc limit 1",
        );
        Ok(query.bind(&self.unit).bind(file.path).bind(file.digest).fetch_optional(&mut *self.tx).await?)
    }

    pub async fn note_file(&mut self, file: WatchedFile<'_>, import: i64) -> Result<()> {
        let insert = sqlx::query(
            "insert into watched_files (unit, path, stamp, digest, import) values ($1, $2, $3, $4, $5)
             on conflict do nothing",
        );
        let insert = insert.bind(&self.unit).bind(file.path).bind(file.stamp).bind(file.digest).bind(import);
        insert.execute(&mut *self.tx).await?;
        Ok(())
    }
}
