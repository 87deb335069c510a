//! The one way that readings get in: a reader's batches are stored in one transaction, whole or not at all.

use std::io;
use std::time::{Duration, Instant};

use chrono::Utc;
use kalor_logsheet::{Options, Settings, SheetError, Summary};
use kalor_plant::{Readings, Site, Unit};
use kalor_store::{Counts, Importer, Origin, Outline, StoreError};
use tokio::sync::{OwnedMutexGuard, OwnedSemaphorePermit, SemaphorePermit, mpsc};
use tokio::task::JoinHandle;
use tokio::time::timeout;

use crate::app::App;

/// So many large imports are read and stored at once. That bounds their memory, and leaves some of the writers'
/// connections to live feeds.
pub(crate) const LARGE_IMPORTS: usize = 4;
/// An import is large if its file has more bytes than this, or its first batch more readings.
const LARGE_BYTES: u64 = 500_000;
const LARGE_READINGS: usize = 50_000;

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
    /// `None` until it is committed.
    pub(crate) import: Option<i64>,
    pub(crate) counts: Counts,
    /// The times of the first and the last reading sent.
    pub(crate) span: Option<(i64, i64)>,
    pub(crate) outline: Outline,
    pub(crate) summary: Summary,
}

/// What a reader hands its batches to.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(Readings) -> io::Result<()>;

/// A reader at work on a thread of its own, which has given its first batch or has ended well with none.
pub(crate) struct Incoming {
    first: Option<Readings>,
    batches: mpsc::Receiver<Readings>,
    reader: JoinHandle<Result<Summary, SheetError>>,
    /// Its place among the large imports.
    place: Option<OwnedSemaphorePermit>,
}

impl Incoming {
    /// No lock and no connection is held meanwhile, so a file that is refused keeps nobody waiting.
    pub(crate) async fn start(
        unit: &Unit,
        read: impl FnOnce(&Unit, Sink) -> Result<Summary, SheetError> + Send + 'static,
    ) -> Result<Incoming, IngestError> {
        let ((sender, mut batches), unit) = (mpsc::channel(2), unit.clone());
        let mut reader = tokio::task::spawn_blocking(move || {
            let send = |batch| sender.blocking_send(batch).map_err(|_| io::ErrorKind::BrokenPipe.into());
            read(&unit, &mut |batch| if batch.is_empty() { Ok(()) } else { send(batch) })
        });
        let first = batches.recv().await;
        if first.is_none() {
            reader = tokio::spawn(std::future::ready(Ok(reader.await??)));
        }
        Ok(Incoming { first, batches, reader, place: None })
    }

    /// A sheet of any form.
    pub(crate) async fn sheet(
        app: &App,
        site: &Site,
        unit: &Unit,
        options: Options,
        mut sheet: impl io::Read + io::Seek + Send + 'static,
    ) -> Result<Incoming, IngestError> {
        let bytes = sheet.seek(io::SeekFrom::End(0)).and_then(|end| sheet.rewind().map(|()| end));
        let is_large = bytes.map_err(SheetError::from)? > LARGE_BYTES;
        let place = if is_large { app.large_imports.clone().acquire_owned().await.ok() } else { None };
        let site = site.clone();
        let read = move |unit: &Unit, sink: Sink| kalor_logsheet::read(sheet, &site, unit, &options, sink);
        Ok(Incoming { place, ..Incoming::start(unit, read).await? })
    }

    /// The size of the first batch.
    pub(crate) fn first_readings(&self) -> usize {
        self.first.as_ref().map_or(0, Readings::len)
    }

    /// What the reader says of a source that has no readings.
    pub(crate) async fn summary(self) -> Result<Summary, IngestError> {
        drop(self.batches);
        Ok(self.reader.await??)
    }

    /// Stores each batch while the next is read.
    async fn pass_to(mut self, importer: &mut Importer<'_>, dry_run: bool) -> Result<Ingested, IngestError> {
        let (mut next, mut span, mut outline) = (self.first.take(), None, Outline::default());
        while let Some(batch) = next {
            outline.add(&batch, Utc::now().timestamp_millis());
            span = span.into_iter().chain(batch.span()).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
            if dry_run {
                importer.compare(batch).await?;
            } else {
                importer.add(batch).await?;
            }
            next = self.batches.recv().await;
        }
        Ok(Ingested { import: None, summary: self.summary().await?, counts: importer.counts(), span, outline })
    }
}

/// An import under way. It keeps the unit's other writers waiting, and stores nothing unless it is committed.
pub(crate) struct OpenImport<'a> {
    app: &'a App,
    unit: &'a Unit,
    pub(crate) importer: Importer<'a>,
    _turn: (Option<SemaphorePermit<'a>>, OwnedMutexGuard<()>),
}

impl<'a> OpenImport<'a> {
    /// Waits for the unit's other writers, here and in other daemons, but no longer than `time_limit`.
    pub(crate) async fn begin(
        app: &'a App,
        unit: &'a Unit,
        origin: &Origin,
        incoming: &Incoming,
        time_limit: Option<Duration>,
    ) -> Result<OpenImport<'a>, StoreError> {
        let (start, needs_place) =
            (Instant::now(), incoming.place.is_none() && incoming.first_readings() > LARGE_READINGS);
        let turn = async {
            let place = if needs_place { app.large_imports.acquire().await.ok() } else { None };
            (place, app.turn_to_write(&unit.id).await)
        };
        let turn = match time_limit {
            Some(time_limit) => timeout(time_limit, turn).await.map_err(|_| StoreError::Busy)?,
            None => turn.await,
        };
        let left = time_limit.map(|time_limit| time_limit.saturating_sub(start.elapsed()));
        Ok(OpenImport { app, unit, importer: app.store.begin_import_within(unit, origin, left).await?, _turn: turn })
    }

    pub(crate) async fn store(&mut self, incoming: Incoming) -> Result<Ingested, IngestError> {
        incoming.pass_to(&mut self.importer, false).await
    }

    /// Gives the import's id.
    pub(crate) async fn commit(self) -> Result<i64, StoreError> {
        let import = self.importer.commit().await?;
        self.app.counters.import(&self.unit.id, import.counts);
        self.app.new_imports.add(&self.unit.id);
        self.app.facts_arrived();
        Ok(import.id)
    }
}

pub(crate) fn sheet_options(file_name: Option<String>, settings: Settings) -> Options {
    Options { file_name, settings, ..Options::new(Utc::now().timestamp_millis()) }
}

/// Stores a sheet of any form, and returns after the commit.
pub(crate) async fn ingest_sheet(
    app: &App,
    site: &Site,
    unit: &Unit,
    origin: &Origin,
    settings: Settings,
    dry_run: bool,
    sheet: impl io::Read + io::Seek + Send + 'static,
) -> Result<Ingested, IngestError> {
    let options = Options { describe: dry_run, ..sheet_options(origin.name.clone(), settings) };
    let incoming = Incoming::sheet(app, site, unit, options, sheet).await?;
    if dry_run {
        return incoming.pass_to(&mut app.store.begin_dry_run(unit).await?, true).await;
    }
    let mut import = OpenImport::begin(app, unit, origin, &incoming, None).await?;
    let ingested = import.store(incoming).await?;
    Ok(Ingested { import: Some(import.commit().await?), ..ingested })
}
