//! The one way that readings get in: a reader's batches are stored in one transaction, whole or not at all.

use std::io;

use kalor_logsheet::{SheetError, Summary};
use kalor_plant::{Readings, Unit};
use kalor_store::{Counts, Origin, StoreError};
use tokio::sync::mpsc;

use crate::app::App;

#[derive(Debug, thiserror::Error)]
pub(crate) enum IngestError {
    #[error(transparent)]
    Sheet(#[from] SheetError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("the reader failed: {0}")]
    Reader(#[from] tokio::task::JoinError),
}

#[derive(Debug)]
pub(crate) struct Ingested {
    /// `None` for a dry run.
    pub(crate) import: Option<i64>,
    pub(crate) counts: Counts,
    /// The times of the first and the last reading sent.
    pub(crate) span: Option<(i64, i64)>,
    pub(crate) summary: Summary,
}

/// What a reader hands its batches to.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Readings) -> io::Result<()>;

/// Runs `read` on a thread of its own, and stores each batch while the next is read. Returns after the commit.
pub(crate) async fn ingest(
    app: &App,
    unit: &Unit,
    origin: &Origin,
    dry_run: bool,
    read: impl FnOnce(&Unit, Sink) -> Result<Summary, SheetError> + Send + 'static,
) -> Result<Ingested, IngestError> {
    let _turn = app.turn_to_write(&unit.id).await;
    let (sender, mut batches) = mpsc::channel(2);
    let own_unit = unit.clone();
    let reader = tokio::task::spawn_blocking(move || {
        read(&own_unit, &mut |batch| sender.blocking_send(batch).map_err(|_| io::ErrorKind::BrokenPipe.into()))
    });
    let mut importer = app.store.begin_import(unit, origin).await?;
    let mut span: Option<(i64, i64)> = None;
    while let Some(batch) = batches.recv().await {
        span = span.into_iter().chain(batch.span()).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        if dry_run {
            importer.compare(batch).await?;
        } else {
            importer.add(batch).await?;
        }
    }
    let (summary, counts) = (reader.await??, importer.counts());
    if dry_run {
        return Ok(Ingested { import: None, counts, span, summary });
    }
    let import = importer.commit().await?;
    app.facts_arrived();
    Ok(Ingested { import: Some(import.id), counts, span, summary })
}

/// Stores a sheet of any form.
pub(crate) async fn ingest_sheet(
    app: &App,
    site: &kalor_plant::Site,
    unit: &Unit,
    origin: &Origin,
    dry_run: bool,
    sheet: impl io::Read + io::Seek + Send + 'static,
) -> Result<Ingested, IngestError> {
    let site = site.clone();
    let mut options = kalor_logsheet::Options::new(chrono::Utc::now().timestamp_millis());
    options.file_name.clone_from(&origin.name);
    ingest(app, unit, origin, dry_run, move |unit, sink| kalor_logsheet::read(sheet, &site, unit, &options, sink)).await
}
