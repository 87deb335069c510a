//! Processes die and Postgres goes away, and nothing that was acknowledged is lost.
//!
//! A lock on a table stops the daemon at the statement where the fault is to strike, so no test depends on timing.

use std::fs;
use std::net::TcpStream;
use std::process::Command;
use std::thread::{self, JoinHandle};

use kalor_cluster::Cluster;
use reqwest::Method;
use reqwest::blocking::Response;
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::backup::{beside, is_refused, rig};
use crate::harness::{Daemon, case, eventually, folder};
use crate::notifications::{self as alarm, hook::Hook};
use crate::simulated::{assert_same, plant, results, sheet};
use crate::sql::Sql;

/// An upload writes here after its readings.
const LATE_IN_AN_UPLOAD: &str = "dirty";
/// A turn writes here after its first points.
pub(crate) const LATE_IN_A_TURN: &str = "days";

fn begin_upload(daemon: &Daemon, unit: &str, sheet: &str) -> JoinHandle<reqwest::Result<Response>> {
    let request = daemon.request(Method::POST, &format!("/units/{unit}/readings")).body(sheet.to_owned());
    thread::spawn(|| request.send())
}

fn readiness(daemon: &Daemon) -> Response {
    daemon.client.get(format!("{}/readyz", daemon.url)).send().unwrap()
}

pub(crate) fn await_ready(daemon: &Daemon) {
    eventually("the daemon to be ready", || (readiness(daemon).status() == 200).then_some(()));
}

/// Waits for the results, through the failures that a fault leaves behind until the next turn.
pub(crate) fn await_recovery(daemon: &Daemon) {
    eventually("the daemon to recover", || {
        let (_, status) = daemon.call(Method::GET, "/status", "");
        (status["pending"] == 0 && status["failures"] == json!([])).then_some(())
    });
}

#[track_caller]
fn assert_unavailable(response: &Response) {
    assert_eq!(response.status(), 503);
    assert!(response.headers().contains_key("retry-after"));
}

/// `strike` is given the process of the session that is held up.
fn survives(strike: impl Fn(&mut Daemon, &str)) {
    let [first, second, third] =
        [("2025-01-27", "2025-01-29"), ("2025-01-29", "2025-01-30"), ("2025-01-30", "2025-02-03")]
            .map(|(from, to)| sheet(from, to));
    let cleaning = json!({"kind": "cleaning", "time": "2025-02-01"});
    let mut daemon = Daemon::on(&plant(), None);
    daemon.upload("sim", &first);

    let mut holder = Sql::of(&daemon).hold(LATE_IN_AN_UPLOAD);
    let upload = begin_upload(&daemon, "sim", &second);
    strike(&mut daemon, &holder.await_held());
    upload.join().unwrap().iter().for_each(assert_unavailable);
    await_recovery(&daemon);
    assert_eq!(daemon.get("/units/sim/readings?from=2025-01-29")["readings"], json!([]));
    assert_eq!(daemon.list("/units/sim/imports?limit=9", "imports").len(), 1);
    assert_eq!(daemon.upload("sim", &second)["unchanged"], 0);

    let mut holder = Sql::of(&daemon).hold(LATE_IN_A_TURN);
    daemon.succeed(Method::POST, "/units/sim/readings", third.as_str());
    let session = holder.await_held();
    let event = daemon.post("/assets/condenser/events", &cleaning);
    strike(&mut daemon, &session);
    await_recovery(&daemon);
    assert_eq!(daemon.list("/assets/condenser/events?limit=9", "events")[0]["id"], event["id"]);

    let undisturbed = Daemon::start(&plant());
    undisturbed.post("/assets/condenser/events", &cleaning);
    undisturbed.upload("sim", &sheet("2025-01-27", "2025-02-03"));
    assert_same(&results(&daemon), &results(&undisturbed));
}

#[test]
fn the_daemon_is_killed_during_an_upload_and_during_a_computation() {
    survives(|daemon, _| {
        daemon.stop("KILL");
        daemon.start_again();
    });
}

#[test]
fn postgres_is_killed_during_an_upload_and_during_a_computation() {
    survives(|daemon, session| {
        let cluster = Cluster::join(&daemon.home.path().join("data")).unwrap();
        let server = cluster.process_id().unwrap();
        let kill = format!("kill -KILL {session} {server}");
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        eventually("a new Postgres", || cluster.process_id().filter(|&new| new != server));
    });
}

#[test]
fn while_postgres_is_away_requests_are_put_off_and_then_everything_resumes() {
    let (runtime, data) = (Runtime::new().unwrap(), folder());
    let hook = runtime.block_on(Hook::start());
    hook.answer(503);
    let postgres = Cluster::start(data.path()).unwrap();
    let daemon = Daemon::with(&alarm::plant(&hook, alarm::LIMIT), None, &["--database-url", postgres.url()]);
    daemon.upload("rig", &alarm::sheet(alarm::long_ago(), 0..60, alarm::LOW));
    eventually("a message to wait", || daemon.get("/status")["undelivered"][0]["failure"].as_str().map(drop));

    drop(postgres);
    let later = alarm::sheet(alarm::long_ago(), 60..120, alarm::SOUND);
    assert_unavailable(&begin_upload(&daemon, "rig", &later).join().unwrap().unwrap());
    assert_unavailable(&daemon.request(Method::GET, "/alerts").send().unwrap());
    assert_unavailable(&readiness(&daemon));
    assert_eq!(daemon.client.get(format!("{}/healthz", daemon.url)).send().unwrap().status(), 200);

    let _postgres = Cluster::start(data.path()).unwrap();
    await_ready(&daemon);
    hook.answer(200);
    daemon.upload("rig", &later);
    assert_eq!(daemon.points("double-pipe", "").len(), 120);
    assert_eq!(alarm::events(&hook, 2), ["firing", "resolved"]);
    eventually("an empty outbox", || (daemon.get("/status")["undelivered"] == json!([])).then_some(()));
}

#[test]
fn a_stop_lets_an_upload_commit_before_the_private_postgres_goes() {
    let mut daemon = Daemon::on(&case("double-pipe/plant.toml"), None);
    daemon.settle();
    let mut holder = Sql::of(&daemon).hold(LATE_IN_AN_UPLOAD);
    let upload = begin_upload(&daemon, "rig", &case("double-pipe/log.csv"));
    holder.await_held();
    daemon.signal("TERM");
    eventually("the port to close", || TcpStream::connect(daemon.url.trim_start_matches("http://")).err());
    drop(holder);
    assert_eq!(upload.join().unwrap().unwrap().status(), 200);
    assert!(daemon.process.wait().unwrap().success());
    assert!(!daemon.home.path().join("data/postgres/data/postmaster.pid").exists());

    daemon.start_again();
    daemon.settle();
    assert_eq!(daemon.points("double-pipe", "").len(), 1);
    for words in ["serve --config plant.toml --listen 127.0.0.1:0", "restore --replace plant.toml"] {
        is_refused(beside(&daemon, words), "another Kalor is using data");
    }
    assert_eq!(readiness(&daemon).status(), 200);
}

#[test]
fn a_bad_plant_file_is_reported_and_the_old_one_stays() {
    let (daemon, plant) = (rig(), case("double-pipe/plant.toml"));
    let before = daemon.points("double-pipe", "");
    let larger = plant.replace("15.82 m2\"", "30 m2\"");
    for (text, words) in [
        (Some(larger.replace("inlet = \"OIL IN\"", "inlet = \"OIL INN\"")), "OIL INN"),
        (Some(format!("{larger}\n[retention]\nreadings = '5m'")), "`5m` is too short"),
        (None, "cannot read the plant file"),
    ] {
        text.map_or_else(|| fs::remove_file(daemon.plant_file()), |text| fs::write(daemon.plant_file(), text)).unwrap();
        daemon.signal("HUP");
        eventually(words, || daemon.log().rsplit_once("stays in force")?.1.contains(words).then_some(()));
        daemon.settle();
        assert_eq!(daemon.points("double-pipe", ""), before);
    }
    daemon.reload(&larger);
    let u = |points: &[Value]| points[0]["u"].as_f64().unwrap();
    assert!((u(&daemon.points("double-pipe", "")) / u(&before) - 15.82 / 30.0).abs() < 1e-5);
}

#[test]
fn a_reload_during_the_start_waits_for_it() {
    let mut daemon = rig();
    daemon.stop("TERM");
    let mut holder = Sql::of(&daemon);
    holder.run("begin; lock table progress");
    let mut serve = beside(&daemon, "serve --config plant.toml --listen 127.0.0.1:0");
    daemon.process = serve.stderr(fs::File::create(daemon.home.path().join("log")).unwrap()).spawn().unwrap();
    holder.await_held();
    daemon.signal("HUP");
    drop(holder);
    eventually("the reload", || {
        assert!(daemon.process.try_wait().unwrap().is_none(), "the daemon ended");
        daemon.log().contains("reloaded").then_some(())
    });
}

#[test]
fn renaming_an_asset_or_a_unit_deletes_no_fact() {
    let (daemon, plant) = (rig(), case("double-pipe/plant.toml"));
    daemon.post("/assets/double-pipe/events", &json!({"kind": "note", "note": "kept"}));
    let before = daemon.points("double-pipe", "");
    daemon.reload(&plant.replace("[assets.double-pipe]", "[assets.cooler]"));
    assert_eq!(daemon.points("cooler", ""), before);
    daemon.reload(&plant.replace("units.rig", "units.bench").replace("\"rig\"", "\"bench\""));
    assert!(daemon.points("double-pipe", "").is_empty());
    daemon.reload(&plant);
    assert_eq!(daemon.points("double-pipe", ""), before);
    assert_eq!(daemon.list("/assets/double-pipe/events?limit=9", "events")[0]["note"], "kept");
}
