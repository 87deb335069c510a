//! Starts the daemon's parts, and stops them in order.

use std::io::{self, Cursor};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;

use kalor_logsheet::Settings;
use kalor_notify::{Destinations, SetupError};
use kalor_plant::{Millis, Plant};
use kalor_store::{EventFields, Origin, Store, StoreError};
use tokio::net::TcpListener;
use tokio_util::sync::CancellationToken;

use crate::app::App;
use crate::http::{self, RequestLimits, Tls};
use crate::ingest::ingest_sheet;
use crate::problems::{self, DaemonProblem, ProblemCode};
use crate::retention::{self, Retention};
use crate::setup::revisions;
use crate::watch::{self, WatchedFolder};
use crate::{api, compaction, delivery, registration, scheduler};

#[derive(Debug, thiserror::Error)]
pub enum DaemonError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Destination(#[from] SetupError),
    #[error(transparent)]
    Plant(#[from] kalor_plant::PlantError),
    #[error("{0}")]
    Refused(String),
}

impl DaemonError {
    /// Whether the same may work later, once the database is back or has room.
    pub fn is_temporary(&self) -> bool {
        matches!(self, DaemonError::Store(StoreError::Unavailable(_) | StoreError::Busy | StoreError::DiskFull))
    }
}

/// A plant on a database. It needs tokio's multi-threaded runtime.
#[derive(Clone)]
pub struct Daemon {
    app: Arc<App>,
}

impl Daemon {
    /// Migrates the database and queues whatever the plant file changes. Uploads wait in the folder `scratch`.
    ///
    /// With no plant file, it runs on the newest revision in the database, or on an empty plant until one is saved.
    pub async fn open(
        plant: impl Into<Option<Plant>>,
        database_url: &str,
        scratch: PathBuf,
    ) -> Result<Daemon, DaemonError> {
        let plant = plant.into();
        plant.as_ref().map(check_sections).transpose()?;
        let store = Store::open(database_url).await?;
        Ok(Daemon { app: Arc::new(App::new(plant, store, scratch).await?) })
    }

    /// Puts another plant file in force.
    pub async fn reload(&self, plant: Plant) -> Result<(), DaemonError> {
        check_sections(&plant)?;
        Ok(self.app.replace_plant(plant, None).await?)
    }

    /// For a daemon with no plant file: takes up the newest revision now, and gives its number.
    pub async fn follow_revisions(&self) -> Result<Option<i64>, DaemonError> {
        revisions::follow(&self.app).await?;
        let mut problems = problems::of_daemon(&self.app).into_iter();
        match problems.find(|problem| problem.code == ProblemCode::ReloadRefused) {
            Some(refusal) => Err(DaemonError::Refused(refusal.message)),
            None => Ok(self.app.source().1),
        }
    }

    /// Shows a problem that only the caller can know of, in place of any other of its kind. `None` ends it.
    pub fn report(&self, code: ProblemCode, message: Option<String>) {
        let problem = message.map(|message| DaemonProblem { code, unit: None, message });
        self.app.problems.replace(code, problem.into_iter().collect());
    }

    /// Stores a built-in sheet, and the recorded cleanings that go with it as asset and time. Doing it twice changes nothing.
    /// A sheet with no name is stored as a live feed's rows are.
    pub async fn load_sample(
        &self,
        unit: &str,
        name: Option<&str>,
        sheet: Vec<u8>,
        cleanings: &[(&str, Millis)],
    ) -> Result<(), DaemonError> {
        let plant = self.app.plant();
        let unit = plant.unit(unit).ok_or_else(|| DaemonError::Refused(format!("there is no unit `{unit}`")))?;
        let source = if name.is_some() { "upload" } else { "line_protocol" };
        let origin = Origin { by: "demo".to_owned(), source: source.to_owned(), name: name.map(str::to_owned) };
        let ingested =
            ingest_sheet(&self.app, &plant.site, unit, &origin, Settings::default(), false, Cursor::new(sheet)).await;
        if ingested
            .map_err(|error| DaemonError::Refused(format!("{}: {error}", name.unwrap_or(&unit.id))))?
            .counts
            .accepted
            == 0
            || cleanings.is_empty()
        {
            return Ok(());
        }
        let mut tx = self.app.store.begin(&unit.id).await?;
        for &(asset, time) in cleanings {
            let (asset, kind) = (asset.to_owned(), "cleaning".to_owned());
            tx.add_event(
                &EventFields { asset, kind, time, until: None, tag: None, tubes: None, note: None },
                &origin.by,
                0,
            )
            .await?;
        }
        Ok(tx.commit().await?)
    }

    /// The time of a unit's newest reading.
    pub async fn newest_reading(&self, unit: &str) -> Result<Option<Millis>, DaemonError> {
        Ok(self.app.store.newest_readings(&[unit]).await?.pop().map(|(_, time)| time))
    }

    /// Waits until results reflect every stored fact. [`Daemon::serve`] must be running.
    pub async fn settled(&self) -> Result<(), DaemonError> {
        let mut computed = self.app.computed.subscribe();
        while !self.app.store.backlog(&crate::app::unit_ids(&self.app.plant())).await?.is_empty() {
            // Another daemon may do the work, and then there is no tick here.
            let _ = tokio::time::timeout(std::time::Duration::from_secs(1), computed.changed()).await;
        }
        Ok(())
    }

    /// Refuses an address that other machines can reach, unless a token has been made.
    pub async fn may_listen_on(&self, address: SocketAddr) -> Result<(), DaemonError> {
        if address.ip().to_canonical().is_loopback() || self.app.authenticator.is_closed(&self.app.store).await? {
            return Ok(());
        }
        Err(DaemonError::Refused(format!(
            "anyone who can reach {address} could read and change everything, because there are no tokens. \
             Make one with `kalor token create NAME --role admin` and the same --data-dir or --database-url, \
             or listen on 127.0.0.1"
        )))
    }

    /// Serves and computes until `stop` is done, and then finishes the requests in flight.
    pub async fn serve(
        &self,
        listener: TcpListener,
        tls: Option<Tls>,
        limits: RequestLimits,
        stop: impl Future<Output = ()>,
    ) {
        let stopping = CancellationToken::new();
        let mut workers = tokio::task::JoinSet::new();
        workers.spawn(scheduler::run(self.app.clone(), stopping.clone()));
        workers.spawn(retention::run(self.app.clone(), stopping.clone()));
        workers.spawn(registration::run(self.app.clone(), stopping.clone()));
        workers.spawn(revisions::run(self.app.clone(), stopping.clone()));
        workers.spawn(compaction::run(self.app.clone(), stopping.clone()));
        workers.spawn(delivery::run(self.app.clone(), stopping.clone()));
        workers.spawn(watch::run(self.app.clone(), stopping.clone()));
        http::serve(listener, api::router(self.app.clone(), limits), self.app.counters.clone(), tls, limits, stop)
            .await;
        stopping.cancel();
        let finished = async {
            while workers.join_next().await.is_some() {}
            self.app.store.close().await;
        };
        if tokio::time::timeout(limits.stop_timeout, finished).await.is_err() {
            tracing::warn!("abandoning the work in hand, which stays queued");
        }
    }
}

/// The sections that the plant file's reader leaves to others.
fn check_sections(plant: &Plant) -> Result<(), DaemonError> {
    Destinations::of(plant)?.open()?;
    Retention::of(plant)?;
    WatchedFolder::all(plant)?;
    Ok(())
}
