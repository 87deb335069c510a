//! Puts a changed plant file in force while the daemon runs, and tells how that went.

use std::path::Path;
use std::time::Duration;

use kalor_plant::Plant;
use kalor_server::{Daemon, ProblemCode};
use tokio::signal::unix::Signal;

use crate::plant_file;
use crate::reload_socket::ReloadSocket;

const RETRY: Duration = Duration::from_secs(2);

/// Reloads on each SIGHUP and each `kalor reload`.
pub(crate) async fn serve(daemon: &Daemon, path: &Path, mut hangups: Signal, socket: ReloadSocket) {
    let mut reloader = Reloader { daemon, path, waiting: None };
    loop {
        tokio::select! {
            Some(()) = hangups.recv() => drop(reloader.reload().await),
            caller = socket.accept() => caller.answer(reloader.reload().await).await,
            () = tokio::time::sleep(RETRY), if reloader.waiting.is_some() => reloader.retry().await,
        }
    }
}

/// A daemon with no file takes up each saved revision by itself, so a reload has only to check that it has.
pub(crate) async fn serve_without_file(daemon: &Daemon, url: &str, mut hangups: Signal, socket: ReloadSocket) {
    let check = async || match daemon.follow_revisions().await {
        Ok(Some(revision)) => {
            tracing::info!(
                "there is no --config, and revision {revision} of the plant file in the database is in force"
            );
            Ok(())
        }
        Ok(None) => {
            let message = format!("there is no plant file yet; set one up at {url}, or start again with --config FILE");
            tracing::info!("{message}");
            Err(message)
        }
        Err(error) => Err(error.to_string()),
    };
    check().await.ok();
    loop {
        tokio::select! {
            Some(()) = hangups.recv() => drop(check().await),
            caller = socket.accept() => caller.answer(check().await).await,
        }
    }
}

pub(crate) fn log_warnings(path: &Path, plant: &Plant) {
    plant_file::warnings(path, plant).iter().for_each(|warning| tracing::warn!("{warning}"));
}

struct Reloader<'a> {
    daemon: &'a Daemon,
    path: &'a Path,
    /// A sound plant file that met trouble with the database.
    waiting: Option<Plant>,
}

impl Reloader<'_> {
    /// The error says what is wrong, and what is in force.
    async fn reload(&mut self) -> Result<(), String> {
        let plant = plant_file::load(self.path).map_err(|error| self.refuse(&error))?;
        log_warnings(self.path, &plant);
        self.daemon.report(ProblemCode::ReloadRefused, None);
        self.apply(plant).await
    }

    async fn retry(&mut self) {
        if let Some(plant) = self.waiting.take() {
            self.apply(plant).await.ok();
        }
        if self.waiting.is_none() {
            self.daemon.report(ProblemCode::ReloadWaiting, None);
        }
    }

    async fn apply(&mut self, plant: Plant) -> Result<(), String> {
        match self.daemon.reload(plant.clone()).await {
            Ok(()) => {
                self.waiting = None;
                self.daemon.report(ProblemCode::ReloadWaiting, None);
                tracing::info!("reloaded {}", self.path.display());
                Ok(())
            }
            Err(error) if error.is_temporary() => {
                let message = format!("The new plant file is not in force yet, and will be tried again: {error}");
                tracing::warn!("{message}");
                self.waiting = Some(plant);
                self.daemon.report(ProblemCode::ReloadWaiting, Some(message.clone()));
                Err(message)
            }
            Err(error) => Err(self.refuse(&error.into())),
        }
    }

    fn refuse(&self, error: &anyhow::Error) -> String {
        tracing::error!("the old plant file stays in force: {error:#}");
        let message = format!("The reload was refused, so the old plant file stays in force: {error:#}");
        self.daemon.report(ProblemCode::ReloadRefused, Some(message.clone()));
        message
    }
}
