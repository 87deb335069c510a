//! Keeps a daemon that was given no file on the newest revision in the database.

use std::sync::Arc;
use std::time::Duration;

use kalor_plant::PlantError;
use kalor_store::StoreError;
use serde::Serialize;
use tokio_util::sync::CancellationToken;
use utoipa::ToSchema;

use crate::app::App;
use crate::problems::{DaemonProblem, ProblemCode};
use crate::timeout::within;

/// It asks, and does not listen, because a pooler does not pass notifications on.
const ROUND: Duration = Duration::from_millis(500);
/// Only a database that has vanished takes longer.
const LONGEST_QUERY: Duration = Duration::from_secs(30);

/// Where the plant file in force comes from. With `none`, there is none yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum PlantSource {
    None,
    Database,
    File,
}

/// The newest revision that the daemon has dealt with, whether it loaded or not.
#[derive(Default)]
pub(crate) struct Followed(tokio::sync::Mutex<i64>);

/// Until `stop`, takes up what this daemon and others save.
pub(crate) async fn run(app: Arc<App>, stop: CancellationToken) {
    while app.source().0 != PlantSource::File && stop.run_until_cancelled(tokio::time::sleep(ROUND)).await.is_some() {
        if let Some(Err(error)) = stop.run_until_cancelled(follow(&app)).await {
            tracing::debug!("the newest revision of the plant file was not taken up: {error}");
        }
    }
}

/// Puts in force the newest revision that loads. A newer one that does not is a problem until another is saved.
pub(crate) async fn follow(app: &App) -> Result<(), StoreError> {
    let (mut followed, store) = (app.followed.0.lock().await, app.store.background());
    let newest = within(LONGEST_QUERY, store.newest_revision()).await?.unwrap_or(0);
    if newest <= *followed {
        return Ok(());
    }
    let report = |code, message: Option<String>| {
        app.problems
            .replace(code, message.into_iter().map(|message| DaemonProblem { code, unit: None, message }).collect())
    };
    let mut refusal = None;
    for revision in (*followed + 1..=newest).rev() {
        let Some(text) = within(LONGEST_QUERY, store.revision_text(revision)).await? else { break };
        match super::load(&text) {
            Ok(plant) => {
                let outcome = app.replace_plant(plant, Some(revision)).await;
                let waiting = |error| {
                    format!(
                        "Revision {revision} of the plant file is not in force yet, and will be tried again: {error}"
                    )
                };
                report(ProblemCode::ReloadWaiting, outcome.as_ref().err().map(waiting));
                outcome?;
                tracing::info!("revision {revision} of the plant file is in force");
                break;
            }
            Err(mistakes) => drop(refusal.get_or_insert(PlantError { mistakes })),
        }
    }
    let refused = |error: PlantError| {
        let in_force =
            app.source().1.map_or("there is no plant".to_owned(), |old| format!("revision {old} is in force"));
        format!("Revision {newest} of the plant file does not load, so {in_force}. Correct it and save it: {error}")
    };
    let message = refusal.map(refused).inspect(|message| tracing::error!("{message}"));
    report(ProblemCode::ReloadRefused, message);
    *followed = newest;
    Ok(())
}
