//! The watched folders, in which a DCS or a person leaves sheets.

mod config;
mod files;
mod take;
mod watcher;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use utoipa::ToSchema;

use crate::app::App;
pub use config::WatchedFolder;

/// How soon a reload is followed.
const RELOAD_CHECK: Duration = Duration::from_millis(250);
/// For each folder, newest first.
const MOST_TROUBLES: usize = 100;

/// A file or folder whose readings are not stored, or only in part.
#[derive(Clone, PartialEq, Serialize, ToSchema)]
pub(crate) struct FileTrouble {
    pub(crate) unit: String,
    path: String,
    message: String,
}

/// By the name of the watch. They are not stored: each daemon finds them again when it starts.
#[derive(Default)]
pub(crate) struct FileTroubles(Mutex<BTreeMap<String, Vec<FileTrouble>>>);

impl FileTroubles {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<String, Vec<FileTrouble>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn all(&self) -> Vec<FileTrouble> {
        self.lock().values().flatten().cloned().collect()
    }

    /// Logs those that are new.
    fn set(&self, watch: &str, mut troubles: Vec<FileTrouble>) {
        troubles.truncate(MOST_TROUBLES);
        let before = self.lock().insert(watch.to_owned(), troubles.clone()).unwrap_or_default();
        for FileTrouble { unit, path, message } in troubles.iter().filter(|trouble| !before.contains(trouble)) {
            tracing::warn!(unit, "{path}: {message}");
        }
    }
}

/// Runs a watcher for each folder. A reload starts them afresh, which gives refused files another try.
pub(crate) async fn run(app: Arc<App>, stopping: CancellationToken) {
    while !stopping.is_cancelled() {
        let (plant, mut watchers) = (app.plant(), JoinSet::new());
        // A plant file with a mistake in this section is never put in force.
        for watched in WatchedFolder::all(&plant).unwrap_or_default() {
            watchers.spawn(watcher::watch(app.clone(), plant.clone(), watched));
        }
        let reloaded = async {
            while Arc::ptr_eq(&plant, &app.plant()) {
                tokio::time::sleep(RELOAD_CHECK).await;
            }
        };
        stopping.run_until_cancelled(reloaded).await;
        // An import that this cuts short is rolled back, and its file is still there.
        watchers.shutdown().await;
        app.file_troubles.lock().clear();
    }
}
