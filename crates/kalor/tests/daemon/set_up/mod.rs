//! Setting up a plant through the API, with no file on the server.

mod previews;
mod revisions;

use std::sync::Arc;

use kalor_cluster::testing::TestDatabase;
use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Daemon, case};

const ASSET: &str = "u3-superheater";

fn plant() -> String {
    case("gresik-superheater/plant.toml")
}

fn sheet() -> String {
    case("gresik-superheater/log.csv")
}

fn database() -> Arc<TestDatabase> {
    Arc::new(TestDatabase::new().unwrap())
}

fn save(daemon: &Daemon, text: &str, base: Option<i64>) -> (u16, Value) {
    daemon.call(Method::PUT, "/plant-file", json!({"text": text, "base_revision": base, "note": "why"}).to_string())
}

/// The Gresik superheater as revision 1, with its readings.
fn set_up() -> Daemon {
    let daemon = Daemon::without_file(database());
    assert_eq!(save(&daemon, &plant(), None).0, 200);
    daemon.upload("u3", &sheet());
    daemon
}

fn edit(daemon: &Daemon, text: &str, path: &[&str], value: Value) -> Value {
    daemon.post("/plant-file/edit", &json!({"text": text, "edits": [{"path": path, "value": value}]}))
}

fn send_form(daemon: &Daemon, path: &str, parts: &[(&str, &str)]) -> (u16, Value) {
    let part = |(name, text): &(&str, &str)| {
        format!("--PART\r\nContent-Disposition: form-data; name=\"{name}\"\r\n\r\n{text}\r\n")
    };
    let body = parts.iter().map(part).collect::<String>() + "--PART--\r\n";
    let request = daemon.request(Method::POST, path).header("content-type", "multipart/form-data; boundary=PART");
    let response = request.body(body).send().unwrap();
    (response.status().as_u16(), response.json().unwrap())
}

/// The superheater's share of the fuel's heat at minimum load.
#[track_caller]
fn assert_published_share(point: &Value) {
    assert_eq!(format!("{:.2}", point["duty_share"].as_f64().unwrap()), "9.78", "{point}");
}
