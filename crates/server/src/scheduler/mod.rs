//! Recomputes what is dirty, one unit's turn at a time.
//!
//! A turn is one short transaction. Live work never waits for a free worker behind history, so a full recomputation
//! delays a new reading by one turn at most.

mod alerts;
mod assess;
mod compute;
mod instruments;
mod learn;
mod origin;
mod ranges;
mod settings;
mod turn;
mod window;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use kalor_store::Backlog;
use tokio::task::{Id, JoinError, JoinSet};
use tokio::time::Instant;
use tokio_util::sync::CancellationToken;

use crate::app::{App, unit_ids};
use crate::timeout::within;
use turn::{Turn, TurnError};

/// Turns at once. They wait on the database for much of their time.
const TURNS: usize = 6;
/// How many of them may work on history. Each of those uses every core, and some tens of megabytes.
const HISTORY_TURNS: usize = 2;
/// How long a unit is left alone when another daemon has it.
const BUSY_PAUSE: Duration = Duration::from_millis(200);
/// The same, after a failure.
const FAILURE_PAUSE: Duration = Duration::from_secs(3);
/// Only a database that has vanished takes longer than these.
const LONGEST_LOOK: Duration = Duration::from_secs(30);
const LONGEST_TURN: Duration = Duration::from_secs(600);

struct Scheduler {
    app: Arc<App>,
    turns: JoinSet<Result<Turn, TurnError>>,
    /// Each running turn's unit, whether it was started for live work alone, and when.
    running: HashMap<Id, (String, bool, Instant)>,
    /// Units that are not to be tried before a time.
    paused: HashMap<String, Instant>,
}

/// Works until `stop`. A turn that is cut short is rolled back, and its work stays queued.
pub(crate) async fn run(app: Arc<App>, stop: CancellationToken) {
    let mut scheduler =
        Scheduler { app: app.clone(), turns: JoinSet::new(), running: HashMap::new(), paused: HashMap::new() };
    loop {
        let look_again = scheduler.start_turns().await;
        tokio::select! {
            () = stop.cancelled() => break,
            () = app.wake.notified() => {}
            () = tokio::time::sleep_until(look_again) => {}
            Some(ended) = scheduler.turns.join_next_with_id() => scheduler.end_turn(ended).await,
        }
    }
    scheduler.turns.shutdown().await;
}

impl Scheduler {
    /// Starts as many turns as there is work and room for, and says when to look again.
    async fn start_turns(&mut self) -> Instant {
        let (plant, now) = (self.app.plant(), Instant::now());
        let mut backlog = match within(LONGEST_LOOK, self.app.store.background().backlog(&unit_ids(&plant))).await {
            Ok(backlog) => backlog,
            Err(error) => {
                tracing::warn!("cannot look for work: {error}");
                return now + FAILURE_PAUSE;
            }
        };
        self.paused.retain(|_, until| *until > now);
        backlog.sort_by_key(|work| !work.live);
        for Backlog { unit, live, history, .. } in backlog {
            // A turn for history does its unit's live work first, so a brisk feed cannot hold history back.
            let history = history && self.running.values().filter(|(_, live, _)| !live).count() < HISTORY_TURNS;
            let (room, live) = (self.running.len() < TURNS && (live || history), !history);
            if room && !self.paused.contains_key(&unit) && self.running.values().all(|(other, ..)| *other != unit) {
                let turn = turn::take(self.app.store.background(), plant.clone(), unit.clone(), live);
                let task = self.turns.spawn(within(LONGEST_TURN, turn));
                self.running.insert(task.id(), (unit, live, Instant::now()));
            }
        }
        let interval = now + Duration::from_millis(plant.schedule.every.unsigned_abs());
        self.paused.values().copied().fold(interval, Instant::min)
    }

    async fn end_turn(&mut self, ended: Result<(Id, Result<Turn, TurnError>), JoinError>) {
        let (id, outcome) = ended.unwrap_or_else(|crash| (crash.id(), Err(TurnError::Crashed(crash.to_string()))));
        let Some((unit, _, started)) = self.running.remove(&id) else { return };
        let pause = match outcome {
            Ok(Turn::Done) => {
                self.app.counters.turn(started.elapsed());
                return self.app.computed.send_replace(());
            }
            Ok(Turn::Busy) => BUSY_PAUSE,
            Ok(Turn::OtherPlantFile) => FAILURE_PAUSE,
            Err(error) => {
                self.app.counters.failed_turn();
                tracing::error!(unit, "computation failed, and will be tried again: {error}");
                if let Err(error) =
                    within(LONGEST_LOOK, turn::record_failure(&self.app.store.background(), &unit, &error)).await
                {
                    tracing::debug!(unit, "the failure could not be recorded: {error}");
                }
                FAILURE_PAUSE
            }
        };
        self.paused.insert(unit, Instant::now() + pause);
    }
}
