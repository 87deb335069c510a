//! Rounds of delivery, on a real database and to a real webhook.

#[path = "../../../notify/tests/it/peers/hook.rs"]
mod hook;

use chrono::{TimeDelta, Utc};
use kalor_cluster::testing::TestDatabase;
use kalor_store::{ActionRecord, AlertAction, AlertFields, AlertState, BEGINNING, DirtyCause, END};
use serde_json::{Value, json};

use super::*;
use hook::Hook;

struct Fixture {
    store: Store,
    hook: Hook,
    plant: Arc<Plant>,
    _database: TestDatabase,
}

fn plant(hook: &Hook, destinations: &[&str]) -> Arc<Plant> {
    let tables: String =
        destinations.iter().map(|name| format!("[notify.{name}]\nwebhook = '{}'\n", hook.url)).collect();
    Arc::new(Plant::parse(&format!("{}\n{tables}", include_str!("../../../../cases/double-pipe/plant.toml"))).unwrap())
}

fn finding(severity: &str, state: AlertState) -> AlertFields {
    let (asset, kind, severity) = (Some("double-pipe".into()), "fouling".into(), severity.into());
    AlertFields {
        asset,
        kind,
        subject: String::new(),
        severity,
        state,
        fired_at: 0,
        resolved_at: None,
        detail: json!({}),
    }
}

impl Fixture {
    async fn new() -> Fixture {
        let (database, hook) = (TestDatabase::new().unwrap(), Hook::start().await);
        Fixture {
            store: Store::open(database.url()).await.unwrap(),
            plant: plant(&hook, &["a"]),
            hook,
            _database: database,
        }
    }

    async fn fire(&self) -> i64 {
        let mut tx = self.store.begin("rig").await.unwrap();
        let id = tx.add_alert(&finding("warning", AlertState::Firing)).await.unwrap();
        tx.commit().await.unwrap();
        id
    }

    async fn revise(&self, id: i64, severity: &str, state: AlertState) {
        let mut tx = self.store.begin("rig").await.unwrap();
        tx.revise_alert(id, &finding(severity, state)).await.unwrap();
        tx.commit().await.unwrap();
    }

    async fn shelve(&self, id: i64, days: i64) {
        let mark = ActionRecord {
            by: "test".into(),
            at: Utc::now(),
            note: None,
            until: Some(Utc::now() + TimeDelta::days(days)),
        };
        let mut tx = self.store.begin("rig").await.unwrap();
        tx.act_on_alert(id, AlertAction::Shelve, &mark).await.unwrap();
        tx.commit().await.unwrap();
    }

    /// One round of a daemon that has just started, and so remembers nothing.
    async fn round(&self) {
        let mut delivery = Delivery::new(self.store.clone());
        delivery.round(self.plant.clone()).await.unwrap();
        delivery.senders.wait().await;
    }

    /// Rounds until the outbox is empty. Gives the alert and event of every request so far.
    async fn settle(&self) -> Vec<String> {
        for _ in 0..600 {
            self.round().await;
            if self.store.undelivered().await.unwrap().is_empty() {
                let bodies =
                    self.hook.requests().into_iter().map(|request| serde_json::from_str(&request.body).unwrap());
                return bodies
                    .map(|body: Value| format!("{} {}", body["alert"]["id"], body["event"].as_str().unwrap()))
                    .collect();
            }
            tokio::time::sleep(Duration::from_millis(100)).await;
        }
        panic!("the outbox never emptied");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_receiver_that_was_down_hears_everything_in_order() {
    let rig = Fixture::new().await;
    rig.hook.answer(503);
    let id = rig.fire().await;
    rig.round().await;
    for state in [AlertState::Firing, AlertState::Resolved] {
        rig.revise(id, "critical", state).await;
        rig.round().await;
    }
    let waiting = rig.store.undelivered().await.unwrap().remove(0);
    assert_eq!((waiting.messages, waiting.failure.unwrap().contains("503")), (3, true));

    let refused = rig.hook.requests().len();
    rig.hook.answer(204);
    assert_eq!(rig.settle().await[refused..], ["1 firing", "1 escalated", "1 resolved"]);
    let mut keys: Vec<_> =
        rig.hook.requests().iter().map(|request| request.headers["idempotency-key"].clone()).collect();
    keys.dedup();
    assert_eq!(keys.len(), 3, "a retry keeps its key");
}

#[tokio::test(flavor = "multi_thread")]
async fn alerts_that_pass_while_history_is_computed_are_no_news() {
    let rig = Fixture::new().await;
    let mut tx = rig.store.begin("rig").await.unwrap();
    tx.mark_dirty(BEGINNING, END, DirtyCause::Remainder).await.unwrap();
    tx.add_alert(&AlertFields { asset: None, kind: stale::KIND.into(), ..finding("warning", AlertState::Firing) })
        .await
        .unwrap();
    tx.commit().await.unwrap();
    let (passing, _lasting) = (rig.fire().await, rig.fire().await);
    assert_eq!(rig.settle().await, ["1 firing"]);

    rig.revise(passing, "warning", AlertState::Resolved).await;
    let mut tx = rig.store.begin("rig").await.unwrap();
    tx.take_dirty().await.unwrap();
    tx.commit().await.unwrap();
    assert_eq!(rig.settle().await, ["1 firing", "3 firing"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_shelved_alert_is_silent_until_its_date() {
    let rig = Fixture::new().await;
    let id = rig.fire().await;
    rig.settle().await;
    rig.shelve(id, 7).await;
    rig.revise(id, "critical", AlertState::Firing).await;
    assert_eq!(rig.settle().await, ["1 firing"]);
    assert!(rig.store.known_to(&["rig"], "a").await.unwrap().is_empty());
    rig.shelve(id, -1).await;
    assert_eq!(rig.settle().await, ["1 firing", "1 firing"]);
    assert_eq!(rig.store.known_to(&["rig"], "a").await.unwrap()[0].finding.severity, "critical");
}

#[tokio::test(flavor = "multi_thread")]
async fn only_a_new_destination_is_told_of_what_is_firing() {
    let mut rig = Fixture::new().await;
    rig.fire().await;
    for (destinations, requests) in [(&["a"][..], 1), (&["a", "b"], 2), (&["b"], 2), (&["a", "b"], 2)] {
        rig.plant = plant(&rig.hook, destinations);
        assert_eq!(rig.settle().await.len(), requests);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn daemons_at_once_send_each_message_once() {
    let rig = Fixture::new().await;
    for _ in 0..30 {
        rig.fire().await;
    }
    let routes = Routes::open(rig.plant.clone()).unwrap();
    let announce = async || announce::unit(&rig.store, &routes, "rig", true).await.unwrap();
    tokio::join!(announce(), announce(), announce());
    tokio::join!(rig.round(), rig.round(), rig.round());
    let mut heard = rig.settle().await;
    assert_eq!(heard.len(), 30);
    heard.sort();
    heard.dedup();
    assert_eq!(heard.len(), 30);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_message_whose_courier_died_is_sent_when_its_lease_ends() {
    let rig = Fixture::new().await;
    rig.fire().await;
    assert!(announce::unit(&rig.store, &Routes::open(rig.plant.clone()).unwrap(), "rig", true).await.unwrap());
    let lost = rig.store.take_message("rig", "a", Duration::from_millis(300)).await.unwrap().unwrap();
    assert_eq!(rig.settle().await, ["1 firing"]);
    assert_eq!(rig.hook.requests()[0].headers["idempotency-key"], lost.message["id"].as_str().unwrap());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_causes_figures_follow_the_receivers_uoms() {
    let mut rig = Fixture::new().await;
    let plant = include_str!("../../../../cases/double-pipe/plant.toml");
    let text = format!("{plant}\n[notify.a]\nwebhook = '{}'\nuoms = 'us'\n", rig.hook.url);
    rig.plant = Arc::new(Plant::parse(&text).unwrap());
    let cause = json!({"code": "instrument_drift", "cause": "Drift", "check": "An error of 2.00 K is enough."});
    let alert = AlertFields { detail: json!({"causes": [cause]}), ..finding("warning", AlertState::Firing) };
    let mut tx = rig.store.begin("rig").await.unwrap();
    tx.add_alert(&alert).await.unwrap();
    tx.commit().await.unwrap();
    rig.settle().await;
    let body: Value = serde_json::from_str(&rig.hook.requests()[0].body).unwrap();
    assert_eq!(body["alert"]["causes"][0]["check"], "An error of 3.60 °F is enough.");
}
