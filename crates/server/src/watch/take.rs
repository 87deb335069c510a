//! Imports one file of a watched folder, once, however many daemons see it.

use std::io;
use std::time::Duration;

use kalor_logsheet::SheetError;
use kalor_plant::{Site, Unit};
use kalor_store::{Origin, StoreError, WatchedFile};

use super::WatchedFolder;
use super::files::{self, FileState};
use crate::app::App;
use crate::ingest::{Incoming, IngestError, Ingested, OpenImport, sheet_options};
use crate::problems::times;

/// How long a share may take to answer while the unit's other writers wait.
const LOOK: Duration = Duration::from_secs(2);

pub(super) enum TakeOutcome {
    /// Now or earlier.
    Taken,
    /// It is stored, but much of it gave no good reading.
    MuchLeftOut(String),
    /// It changed meanwhile, or is to be given more time.
    NotYet,
}

/// Sorted by when to try again.
pub(super) enum TakeFailure {
    /// When the file or the plant file changes.
    Refused(String),
    /// At the next look, and before any newer file.
    DatabaseAway(String),
    /// After a while.
    Other(String),
}

impl From<io::Error> for TakeFailure {
    fn from(error: io::Error) -> TakeFailure {
        TakeFailure::Other(format!("cannot copy it for reading: {error}"))
    }
}

impl From<StoreError> for TakeFailure {
    fn from(error: StoreError) -> TakeFailure {
        match error {
            StoreError::Unavailable(_) | StoreError::Busy => TakeFailure::DatabaseAway(error.to_string()),
            _ => TakeFailure::Other(error.to_string()),
        }
    }
}

impl From<IngestError> for TakeFailure {
    fn from(error: IngestError) -> TakeFailure {
        match error {
            IngestError::Store(error) => error.into(),
            IngestError::Sheet(SheetError::Source(_) | SheetError::Sink(_)) => TakeFailure::Other(error.to_string()),
            _ => TakeFailure::Refused(error.to_string()),
        }
    }
}

/// A share that hangs must not hold up the daemon's threads.
pub(super) async fn on_disk<T: Send + 'static>(work: impl FnOnce() -> io::Result<T> + Send + 'static) -> io::Result<T> {
    tokio::task::spawn_blocking(work).await?
}

/// `long_settled` files are taken even if they end within a line.
pub(super) async fn take(
    app: &App,
    (site, unit): (&Site, &Unit),
    watched: &WatchedFolder,
    file_state: &FileState,
    long_settled: bool,
) -> Result<TakeOutcome, TakeFailure> {
    let (path, stamp) = (file_state.path.to_string_lossy(), file_state.stamp());
    if app.store.writer().begin(&unit.id).await?.knows_file(&path, &stamp).await? {
        return Ok(TakeOutcome::Taken);
    }
    let (folder, seen, scratch) = (watched.folder.clone(), file_state.clone(), app.scratch.clone());
    let copied = on_disk(move || {
        let ready = seen.still_holds(&folder) && (long_settled || !files::ends_midline(&folder, &seen)?);
        let copy = ready.then(|| files::copy(&folder, &seen, &scratch)).transpose()?;
        Ok(copy.filter(|_| seen.still_holds(&folder)))
    });
    let Some((copy, digest)) = copied.await? else { return Ok(TakeOutcome::NotYet) };
    let file = WatchedFile { path: &path, stamp: &stamp, digest: digest.as_ref() };

    let by = format!("watch.{}", watched.name);
    let origin = Origin { by, source: "folder".to_owned(), name: Some(path.to_string()) };
    let earlier = app.store.writer().begin(&unit.id).await?.import_of_same_bytes(file).await?;
    if let Some(earlier) = earlier {
        return leave_out(app, unit, file, earlier).await;
    }
    let name = file_state.path.file_name().map(|name| name.to_string_lossy().into_owned());
    let incoming = Incoming::sheet(app, site, unit, sheet_options(name, watched.layout.clone()), copy).await?;
    let mut intake = OpenImport::begin(app, unit, &origin, &incoming, None).await?;
    // While this waited for the unit, another daemon may have imported the file, or even a later state of it.
    let (folder, seen) = (watched.folder.clone(), file_state.clone());
    let unchanged = tokio::time::timeout(LOOK, on_disk(move || Ok(seen.still_holds(&folder)))).await;
    if !matches!(unchanged, Ok(Ok(true))) {
        return Ok(TakeOutcome::NotYet);
    }
    if let Some(earlier) = intake.importer.tx().import_of_same_bytes(file).await? {
        drop(intake);
        return leave_out(app, unit, file, earlier).await;
    }
    let ingested = intake.store(incoming).await?;
    let import = intake.importer.id();
    intake.importer.tx().note_file(file, import).await?;
    intake.commit().await?;
    log(unit, &path, import, &ingested);
    for warning in times::warnings(&app.store.writer(), &app.plant(), unit, &ingested).await {
        tracing::warn!(unit = unit.id, "{path}: {warning}");
    }
    Ok(ingested.summary.much_left_out.map_or(TakeOutcome::Taken, TakeOutcome::MuchLeftOut))
}

/// Notes that a file has the bytes of an earlier import.
async fn leave_out(
    app: &App,
    unit: &Unit,
    file: WatchedFile<'_>,
    (import, undone): (i64, bool),
) -> Result<TakeOutcome, TakeFailure> {
    let mut tx = app.store.writer().begin(&unit.id).await?;
    tx.note_file(file, import).await?;
    tx.commit().await?;
    let state = if undone { ", which was undone" } else { "" };
    tracing::info!(unit = unit.id, "{} is left out: it is the same as import {import}{state}", file.path);
    Ok(TakeOutcome::Taken)
}

/// Nobody sees a receipt, so the log has it.
fn log(unit: &Unit, path: &str, import: i64, Ingested { counts, summary, .. }: &Ingested) {
    let kalor_store::Counts { accepted, unchanged, corrected, bad } = *counts;
    if let Some(how_much) = &summary.much_left_out {
        tracing::warn!(unit = unit.id, import, "{path}: {how_much}");
    }
    tracing::info!(unit = unit.id, import, accepted, unchanged, corrected, bad, "imported {path}");
    if let Some(first) = summary.problems.iter().find(|problem| problem.unreadable).or(summary.problems.first()) {
        let (problems, rows_left_out) = (summary.problem_count, summary.unreadable);
        tracing::warn!(unit = unit.id, problems, rows_left_out, "{path} has problems, such as {first}");
    }
    if let Some(first) = summary.ignored_tags.first() {
        let names = summary.ignored_tags.len();
        tracing::warn!(unit = unit.id, names, "{path} has names that are no tag, such as `{first}`");
    }
}
