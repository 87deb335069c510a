//! Two daemons on one database.

use std::sync::Arc;
use std::thread;

use kalor_cluster::testing::TestDatabase;
use reqwest::Method;
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::faults::LATE_IN_A_TURN;
use crate::harness::{Daemon, case, eventually};
use crate::notifications::{LIMIT, LOW, SOUND, hook::Hook, long_ago, sheet};
use crate::sql::Sql;

const UNITS: [&str; 4] = ["a", "b", "c", "d"];

/// A rig for each unit, whose asset has the unit's name. Both daemons look for work all the time.
fn plant(hook: &Hook) -> String {
    let rig = case("double-pipe/plant.toml");
    let (site, unit) = rig.split_at(rig.find("[units.rig").unwrap());
    let units = UNITS.map(|id| unit.replace("rig", id).replace("assets.double-pipe", &format!("assets.{id}"))).concat();
    let notify = format!("[notify.hook]\nwebhook = '{}'\nkinds = ['limit']", hook.url);
    format!("{site}{units}\n{LIMIT}\n[schedule]\nevery = '1s'\n{notify}\n")
}

/// Once the outbox is empty: the event and alert of every request, repeats too, sorted.
fn heard(daemon: &Daemon, hook: &Hook, count: usize) -> Vec<String> {
    eventually("the messages", || {
        (hook.requests().len() >= count && daemon.get("/status")["undelivered"] == json!([])).then_some(())
    });
    let bodies = hook.requests().into_iter().map(|request| serde_json::from_str::<Value>(&request.body).unwrap());
    let mut heard: Vec<_> = bodies.map(|body| format!("{} {}", body["event"], body["alert"]["id"])).collect();
    heard.sort();
    heard
}

#[test]
fn two_daemons_double_and_miss_nothing_though_one_dies_at_work() {
    let runtime = Runtime::new().unwrap();
    let hook = runtime.block_on(Hook::start());
    let (plant, database) = (plant(&hook), Arc::new(TestDatabase::new().unwrap()));
    let start = || Daemon::on(&plant, Some(database.clone()));
    let (mut one, other) = thread::scope(|scope| {
        let other = scope.spawn(start);
        (start(), other.join().unwrap())
    });
    // Both are sent everything at once, as by a feed that mirrors.
    let send = |daemon: &Daemon| -> u64 {
        let parts = (0..6).flat_map(|part| UNITS.map(|unit| (unit, sheet(long_ago(), part * 10..part * 10 + 10, LOW))));
        let receipts = parts.map(|(unit, part)| daemon.succeed(Method::POST, &format!("/units/{unit}/readings"), part));
        receipts.map(|receipt| receipt["accepted"].as_u64().unwrap()).sum()
    };
    let accepted = thread::scope(|scope| {
        let mirrored = scope.spawn(|| send(&other));
        send(&one) + mirrored.join().unwrap()
    });
    assert_eq!(accepted, 4 * 60 * 5);
    one.settle();
    let alerts = one.list("/alerts?state=all&kind=limit", "alerts");
    assert_eq!(alerts.len(), UNITS.len());
    let messages = |events: &[&str]| {
        let about =
            |alert: &Value| events.iter().map(|event| format!("\"{event}\" {}", alert["id"])).collect::<Vec<_>>();
        let mut messages: Vec<String> = alerts.iter().flat_map(about).collect();
        messages.sort();
        messages
    };
    assert_eq!(heard(&one, &hook, 4), messages(&["firing"]));

    // With the other paused, it is the first that has the work in hand when it dies.
    let mut holder = Sql::of(&one).hold(LATE_IN_A_TURN);
    other.signal("STOP");
    for unit in UNITS {
        one.succeed(Method::POST, &format!("/units/{unit}/readings"), sheet(long_ago(), 60..120, SOUND));
    }
    holder.await_held();
    one.stop("KILL");
    other.signal("CONT");
    drop(holder);
    assert_eq!(heard(&other, &hook, 8), messages(&["firing", "resolved"]));
    assert_eq!(other.list("/alerts?state=all&kind=limit", "alerts").len(), UNITS.len());

    let alone = Daemon::start(&plant);
    alone.upload("a", &sheet(long_ago(), 0..60, LOW));
    alone.upload("a", &sheet(long_ago(), 60..120, SOUND));
    let wanted = alone.points("a", "");
    assert_eq!(wanted.len(), 120);
    assert!(UNITS.iter().all(|asset| other.points(asset, "") == wanted));
}
