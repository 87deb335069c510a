//! Follows the files of one folder from look to look, and takes each once it has stopped changing.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use kalor_plant::{Plant, Unit};

use super::files::{self, FileState, FolderListing};
use super::take::{TakeFailure, TakeOutcome, on_disk, take};
use super::{FileTrouble, WatchedFolder};
use crate::app::App;
use crate::timeout::within;

/// Text that ends within a line, and a file that could not be copied or stored, wait this many times `settle`.
const LONG: u32 = 6;
/// A file that has not rested once in this many times `settle` is reported.
const RESTLESS: u32 = 60;
/// A database that has vanished would be waited for for ever. A file gets this long, and more by its size.
const PATIENCE: Duration = Duration::from_secs(300);
/// In bytes a second, of a file that may be packed.
const SLOWEST: u64 = 20_000;

struct Followed {
    file_state: FileState,
    /// Times are this daemon's own, since a share's clock may be wrong.
    unchanged_since: Instant,
    waiting_since: Instant,
    state: WatchState,
}

enum WatchState {
    Waiting,
    Taken,
    MuchLeftOut(String),
    Refused(String),
    Failed { cause: String, at: Instant },
}

struct Watcher<'a> {
    app: &'a App,
    plant: &'a Plant,
    unit: &'a Unit,
    watched: &'a WatchedFolder,
    followed: HashMap<PathBuf, Followed>,
}

pub(super) async fn watch(app: Arc<App>, plant: Arc<Plant>, watched: WatchedFolder) {
    let Some(unit) = plant.unit(&watched.unit) else { return };
    tracing::info!(unit = unit.id, "watching {}", watched.folder.display());
    let mut watcher = Watcher { app: &app, plant: &plant, unit, watched: &watched, followed: HashMap::new() };
    loop {
        let own = watched.clone();
        let listing = on_disk(move || Ok(files::list(&own))).await.unwrap_or_default();
        watcher.follow(&listing.files, Instant::now());
        let held_up = watcher.take_settled(&listing.files).await;
        app.file_troubles.set(&watched.name, watcher.troubles(&listing, held_up));
        tokio::time::sleep(watched.every).await;
    }
}

impl Followed {
    /// What is known of a file, given what was known at the look before.
    fn next(before: Option<Followed>, file_state: &FileState, now: Instant) -> Followed {
        let waiting_since = match before {
            Some(before) if before.file_state == *file_state => return before,
            Some(Followed { state: WatchState::Waiting, waiting_since, .. }) => waiting_since,
            _ => now,
        };
        Followed { file_state: file_state.clone(), unchanged_since: now, waiting_since, state: WatchState::Waiting }
    }

    fn is_due(&self, settle: Duration, now: Instant) -> bool {
        match self.state {
            WatchState::Waiting => now - self.unchanged_since >= settle,
            WatchState::Failed { at, .. } => now - at >= LONG * settle,
            WatchState::Taken | WatchState::MuchLeftOut(_) | WatchState::Refused(_) => false,
        }
    }

    fn trouble(&self, settle: Duration) -> Option<&str> {
        match &self.state {
            WatchState::MuchLeftOut(cause) | WatchState::Refused(cause) | WatchState::Failed { cause, .. } => {
                Some(cause)
            }
            WatchState::Waiting if self.unchanged_since - self.waiting_since > RESTLESS * settle => {
                Some("it keeps changing, so it has not been read; `settle` must be shorter than its writer's pauses")
            }
            WatchState::Waiting | WatchState::Taken => None,
        }
    }
}

impl Watcher<'_> {
    fn follow(&mut self, files: &[FileState], now: Instant) {
        let next = |file: &FileState| (file.path.clone(), Followed::next(self.followed.remove(&file.path), file, now));
        self.followed = files.iter().map(next).collect();
    }

    /// Stops if the database is away, and then gives the cause.
    async fn take_settled(&mut self, files: &[FileState]) -> Option<String> {
        let (settle, now) = (self.watched.settle, Instant::now());
        for file in files {
            let Some(followed) = self.followed.get_mut(&file.path).filter(|one| one.is_due(settle, now)) else {
                continue;
            };
            let long_settled = now - followed.unchanged_since >= LONG * settle;
            let taking = take(self.app, (&self.plant.site, self.unit), self.watched, file, long_settled);
            match within(PATIENCE + Duration::from_secs(file.size / SLOWEST), taking).await {
                Ok(TakeOutcome::Taken) => followed.state = WatchState::Taken,
                Ok(TakeOutcome::MuchLeftOut(how_much)) => {
                    followed.state = WatchState::MuchLeftOut(format!("it is stored only in part: {how_much}"));
                }
                // Newer files wait behind it, or it would undo their corrections.
                Ok(TakeOutcome::NotYet) => break,
                Err(TakeFailure::Refused(cause)) => followed.state = WatchState::Refused(cause),
                Err(TakeFailure::Other(cause)) => followed.state = WatchState::Failed { cause, at: Instant::now() },
                Err(TakeFailure::DatabaseAway(cause)) => return Some(cause),
            }
        }
        None
    }

    fn troubles(&self, listing: &FolderListing, held_up: Option<String>) -> Vec<FileTrouble> {
        let trouble = |path: &Path, message: String| FileTrouble {
            unit: self.unit.id.clone(),
            path: self.watched.folder.join(path).components().as_path().display().to_string(),
            message,
        };
        let of_file = |file: &FileState| {
            Some(trouble(&file.path, self.followed.get(&file.path)?.trouble(self.watched.settle)?.to_owned()))
        };
        let held_up = held_up.map(|cause| trouble(Path::new(""), format!("its files wait, because {cause}")));
        let unreadable = listing.unreadable.iter().map(|(path, why)| trouble(path, format!("cannot read it: {why}")));
        held_up.into_iter().chain(unreadable).chain(listing.files.iter().rev().filter_map(of_file)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_growing_file_is_due_only_after_it_has_rested_and_is_reported_if_it_never_does() {
        let (folder, start) = (tempfile::tempdir().unwrap(), Instant::now());
        let (settle, path) = (Duration::from_secs(5), folder.path().join("log.csv"));
        let mut followed = None;
        for second in (0..=304).step_by(4) {
            std::fs::write(&path, "x".repeat(second + 1)).unwrap();
            let file_state = FileState::of(path.clone(), &path.metadata().unwrap());
            let now = start + Duration::from_secs(second as u64);
            let growing = Followed::next(followed, &file_state, now);
            assert!(!growing.is_due(settle, now + Duration::from_secs(4)));
            assert_eq!(growing.trouble(settle).is_some(), second > 300);
            let resting = Followed::next(Some(growing), &file_state, now + settle);
            assert!(resting.is_due(settle, now + settle));
            followed = Some(resting);
        }
    }
}
