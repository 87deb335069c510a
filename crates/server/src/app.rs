//! What the routes, the scheduler and the feeds share.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use kalor_plant::Plant;
use kalor_store::{Store, StoreError};
use tokio::sync::{Notify, OwnedMutexGuard, Semaphore, watch};

use crate::access::{Authenticator, Scrapers};
use crate::api::{download, line_protocol};
use crate::compaction::NewImports;
use crate::ingest::LARGE_IMPORTS;
use crate::metrics::{Counters, Scrapes};
use crate::problems::Reported;
use crate::registration::{self, register};
use crate::retention::Retention;
use crate::setup::revisions::{self, Followed, PlantSource};
use crate::timeout::within;
use crate::watch::FileTroubles;

const PREVIEWS: usize = 2;

pub(crate) struct App {
    pub(crate) store: Store,
    pub(crate) authenticator: Authenticator,
    pub(crate) scrapers: Scrapers,
    pub(crate) scrapes: Scrapes,
    pub(crate) counters: Arc<Counters>,
    /// Where uploads wait until they are read.
    pub(crate) scratch: PathBuf,
    /// Tells the scheduler to look for work now.
    pub(crate) wake: Notify,
    /// Ticks after each turn of the scheduler.
    pub(crate) computed: watch::Sender<()>,
    pub(crate) downloads: download::DownloadSlots,
    pub(crate) unknown_names: line_protocol::UnknownNames,
    pub(crate) file_troubles: FileTroubles,
    pub(crate) new_imports: NewImports,
    pub(crate) large_imports: Arc<Semaphore>,
    pub(crate) problems: Reported,
    /// Held while the database is made to follow a plant file.
    pub(crate) loading: tokio::sync::Mutex<()>,
    pub(crate) followed: Followed,
    /// Bounds the sheets that are surveyed or previewed at once.
    pub(crate) previews: Arc<Semaphore>,
    has_file: bool,
    /// With its revision, if it is one.
    plant: RwLock<(Arc<Plant>, Retention, Option<i64>)>,
    writers: Mutex<HashMap<String, Arc<tokio::sync::Mutex<()>>>>,
}

impl App {
    /// With no `file`, it follows the revisions in the database.
    pub(crate) async fn new(file: Option<Plant>, store: Store, scratch: PathBuf) -> Result<App, StoreError> {
        let app = App {
            store,
            authenticator: Authenticator::default(),
            scrapers: Scrapers::default(),
            scrapes: Scrapes::default(),
            counters: Arc::new(Counters::new()),
            scratch,
            wake: Notify::new(),
            computed: watch::Sender::new(()),
            downloads: download::DownloadSlots::default(),
            unknown_names: line_protocol::UnknownNames::default(),
            file_troubles: FileTroubles::default(),
            new_imports: NewImports::default(),
            large_imports: Arc::new(Semaphore::new(LARGE_IMPORTS)),
            problems: Reported::default(),
            loading: tokio::sync::Mutex::default(),
            followed: Followed::default(),
            previews: Arc::new(Semaphore::new(PREVIEWS)),
            has_file: file.is_some(),
            plant: RwLock::new(in_force(file.unwrap_or_else(Plant::empty), None)),
            writers: Mutex::default(),
        };
        // The empty plant is never registered: that would retract the alerts of a database whose --config was forgotten.
        if app.has_file {
            register(&app, &app.plant()).await?
        } else {
            revisions::follow(&app).await?
        }
        Ok(app)
    }

    /// The plant file in force. Hold on to one copy for the whole of a request or a turn.
    pub(crate) fn plant(&self) -> Arc<Plant> {
        self.plant_and_retention().0
    }

    pub(crate) fn retention(&self) -> Retention {
        self.plant_and_retention().1
    }

    pub(crate) fn plant_and_retention(&self) -> (Arc<Plant>, Retention) {
        let (plant, retention, _) = &*self.plant.read().unwrap_or_else(PoisonError::into_inner);
        (plant.clone(), *retention)
    }

    /// Where the plant file in force comes from, and its revision if it is one.
    pub(crate) fn source(&self) -> (PlantSource, Option<i64>) {
        match self.plant.read().unwrap_or_else(PoisonError::into_inner).2 {
            _ if self.has_file => (PlantSource::File, None),
            None => (PlantSource::None, None),
            revision => (PlantSource::Database, revision),
        }
    }

    /// Puts another plant file in force, and recomputes the units that it changes.
    pub(crate) async fn replace_plant(&self, plant: Plant, revision: Option<i64>) -> Result<(), StoreError> {
        let _loading = self.loading.lock().await;
        within(registration::TIME_LIMIT, register(self, &plant)).await?;
        *self.plant.write().unwrap_or_else(PoisonError::into_inner) = in_force(plant, revision);
        self.wake.notify_one();
        Ok(())
    }

    /// Call after committing readings or events.
    pub(crate) fn facts_arrived(&self) {
        if self.plant().schedule.on_arrival {
            self.wake.notify_one();
        }
    }

    /// Queues the writers of one unit here, so that they do not each hold a connection while a long import has its lock.
    pub(crate) async fn turn_to_write(&self, unit: &str) -> OwnedMutexGuard<()> {
        let lock =
            self.writers.lock().unwrap_or_else(PoisonError::into_inner).entry(unit.to_owned()).or_default().clone();
        lock.lock_owned().await
    }
}

/// Its `[retention]` is read once, because reading a section parses the whole file.
fn in_force(plant: Plant, revision: Option<i64>) -> (Arc<Plant>, Retention, Option<i64>) {
    let retention = Retention::of(&plant).unwrap_or_default();
    (Arc::new(plant), retention, revision)
}

pub(crate) fn unit_ids(plant: &Plant) -> Vec<&str> {
    plant.units.iter().map(|unit| unit.id.as_str()).collect()
}
