//! A backup in the first format, which every later version must open whole. The files beside this one never change.
//!
//! `replies.json` is what the daemon that made it answered. Its data is made up, and its token opens nothing else.

use std::path::Path;
use std::sync::Arc;

use kalor_cluster::testing::TestDatabase;
use reqwest::Method;
use serde_json::Value;
use tokio::runtime::Runtime;

use crate::backup::{command, succeeds};
use crate::harness::{Daemon, eventually};
use crate::notifications::hook::Hook;
use crate::sql::Sql;

/// A later version may add fields.
fn contains(got: &Value, wanted: &Value) -> bool {
    match (got, wanted) {
        (Value::Object(got), Value::Object(wanted)) => {
            wanted.iter().all(|(key, wanted)| got.get(key).is_some_and(|got| contains(got, wanted)))
        }
        (Value::Array(got), Value::Array(wanted)) => {
            got.len() == wanted.len() && got.iter().zip(wanted).all(|(got, wanted)| contains(got, wanted))
        }
        _ => got == wanted,
    }
}

#[test]
fn the_first_format_opens_whole() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/daemon/first_format");
    let database = Arc::new(TestDatabase::new().unwrap());
    succeeds(command(&here, Some(&database), "restore kalor.backup"));
    let tables = kalor_store::check_backup(include_bytes!("kalor.backup").as_slice()).unwrap().tables;
    assert_eq!(tables.len(), 12);
    let mut sql = Sql::at(database.url());
    for (table, rows) in tables {
        assert!(rows > 0 && sql.rows(&table).len() as u64 == rows, "{table}");
    }
    // Whatever this machine's clock says.
    sql.run("update outbox set due_at = now()");

    let then: Value = serde_json::from_str(include_str!("replies.json")).unwrap();
    let runtime = Runtime::new().unwrap();
    let hook = runtime.block_on(Hook::start());
    let plant = format!("{}\n[notify.hook]\nwebhook = '{}'\n", include_str!("plant.toml"), hook.url);
    let daemon = Daemon::on(&plant, Some(database));
    let get = |path: &str| -> Value {
        daemon.request(Method::GET, path).bearer_auth(then["token"].as_str().unwrap()).send().unwrap().json().unwrap()
    };
    assert_eq!(daemon.call(Method::GET, "/status", "").0, 401);
    eventually("the results", || (get("/status")["pending"] == 0).then_some(()));
    for (path, wanted) in then["replies"].as_object().unwrap() {
        let got = get(path);
        assert!(contains(&got, wanted), "{path} gives {got}");
    }
    let message = eventually("the message that was waiting", || hook.requests().into_iter().next());
    assert_eq!(message.headers["idempotency-key"], then["waiting_message"].as_str().unwrap());
}
