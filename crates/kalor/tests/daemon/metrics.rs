//! What `/metrics` says, what it leaves out, and who may read it.

use std::collections::HashMap;

use chrono::Utc;
use kalor_cluster::Cluster;
use reqwest::Method;
use reqwest::blocking::RequestBuilder;
use serde_json::json;

use crate::access::make_token;
use crate::harness::{Daemon, case, eventually, folder};

const ASSET: &str = r#"unit="rig",asset="double-pipe""#;
const HEADER: &str = "Timestamp,WATER FLOW,WATER IN,WATER OUT,OIL IN,OIL OUT\n";
const ROW: &str = "2024-01-01 00:00,68,35,75,110,75\n";

/// Each sample's value, by its name and labels as written.
struct Samples(HashMap<String, f64>);

impl Samples {
    fn get(&self, name: &str, labels: &str) -> Option<f64> {
        self.0.get(&if labels.is_empty() { name.to_owned() } else { format!("{name}{{{labels}}}") }).copied()
    }

    fn count(&self, part: &str) -> usize {
        self.0.keys().filter(|series| series.contains(part)).count()
    }

    fn kpi(&self, kpi: &str, uom: &str) -> Option<f64> {
        self.get("kalor_asset_kpi", &format!(r#"{ASSET},kpi="{kpi}",uom="{uom}""#))
    }
}

fn request(daemon: &Daemon) -> RequestBuilder {
    daemon.client.get(format!("{}/metrics", daemon.url))
}

fn status(request: RequestBuilder) -> u16 {
    request.send().unwrap().status().as_u16()
}

/// The first scrape whose `kalor_database_up` is `up`: a busy machine can make a database seem away.
fn scrape_until(up: f64, request: impl Fn() -> RequestBuilder) -> Samples {
    eventually("a scrape", || {
        let reply = request().send().unwrap();
        if reply.status() == 503 && up == 1.0 {
            return None;
        }
        let text = reply.error_for_status().unwrap().text().unwrap();
        let samples = text.lines().filter(|line| !line.starts_with('#')).map(|line| line.rsplit_once(' ').unwrap());
        let samples = Samples(samples.map(|(series, value)| (series.to_owned(), value.parse().unwrap())).collect());
        (samples.get("kalor_database_up", "") == Some(up)).then_some(samples)
    })
}

fn scrape(daemon: &Daemon) -> Samples {
    scrape_until(1.0, || request(daemon))
}

#[test]
fn kpis_follow_the_newest_point_and_what_is_not_known_has_no_sample() {
    let plant = case("double-pipe/plant.toml");
    let daemon = Daemon::start(&plant);
    daemon.settle();
    let empty = scrape(&daemon);
    assert_eq!(empty.get("kalor_asset_state", &format!(r#"{ASSET},state="unknown""#)), Some(1.0));
    assert_eq!(empty.count("kalor_asset_"), 2, "only its info and its state");
    assert_eq!(empty.count("kalor_unit_reading_timestamp"), 0);

    daemon.upload("rig", &[HEADER, ROW].concat());
    let first = scrape(&daemon);
    assert!((first.kpi("u", "W/m2K").unwrap() - 320.0).abs() < 1.0);
    assert_eq!(first.get("kalor_asset_point_timestamp_seconds", ASSET), Some(1_704_067_200.0));
    assert_eq!(first.count("cleanliness"), 0, "there is no baseline yet");

    daemon.upload("rig", &[HEADER, &ROW.replace(",68,", ",34,")].concat());
    let corrected = scrape(&daemon);
    assert!((corrected.kpi("u", "W/m2K").unwrap() - 160.0).abs() < 0.5);
    let readings = |outcome| corrected.get("kalor_readings_total", &format!(r#"unit="rig",outcome="{outcome}""#));
    assert_eq!(["accepted", "unchanged", "corrected", "bad"].map(readings), [5.0, 4.0, 1.0, 0.0].map(Some));
    assert!(corrected.get("kalor_scheduler_turn_duration_seconds_count", "") >= Some(3.0));

    daemon.reload(&plant.replace("15.82 m2", "7.91 m2"));
    assert!((scrape(&daemon).kpi("u", "W/m2K").unwrap() - 320.0).abs() < 1.0);

    daemon.upload("rig", &[HEADER, "2024-01-02 00:00,68,35,75,110,Bad Input\n"].concat());
    let flagged = scrape(&daemon);
    assert_eq!(flagged.get("kalor_asset_flag", &format!(r#"{ASSET},flag="bad_input""#)), Some(1.0));
    assert_eq!(flagged.count("kalor_asset_kpi"), 0);
}

#[test]
fn a_feed_that_stops_takes_its_kpis_away_and_leaves_its_alert() {
    let plant = case("double-pipe/plant.toml");
    let daemon = Daemon::start(&plant);
    daemon.upload("rig", &[HEADER, ROW].concat());
    assert!(scrape(&daemon).kpi("duty", "kW").is_some());

    daemon.reload(&format!("{plant}\n[units.rig]\nexpect_every = '1s'"));
    let alert = eventually("the alert", || daemon.get("/alerts?kind=stale")["alerts"][0]["id"].as_i64());
    daemon.post(&format!("/alerts/{alert}/shelve"), &json!({"until": Utc::now() + chrono::Days::new(1)}));
    let stopped = scrape(&daemon);
    let alerts = |name| stopped.get(name, r#"unit="rig",kind="stale",severity="warning""#);
    assert_eq!(
        ["kalor_alerts_firing", "kalor_alerts_shelved", "kalor_alerts_acknowledged"].map(alerts),
        [Some(1.0), Some(1.0), None]
    );
    assert_eq!(stopped.count("kalor_asset_kpi"), 0);
    assert_eq!(stopped.get("kalor_asset_state", &format!(r#"{ASSET},state="unknown""#)), Some(1.0));
    assert_eq!(stopped.get("kalor_asset_point_timestamp_seconds", ASSET), Some(1_704_067_200.0));
}

#[test]
fn a_watched_folder_that_is_gone_is_counted() {
    let daemon = Daemon::start(&(case("double-pipe/plant.toml") + "[watch.dcs]\nunit = 'rig'\nfolder = 'gone'"));
    assert_eq!(eventually("the count", || scrape(&daemon).get("kalor_watched_files_failing", r#"unit="rig""#)), 1.0);
}

#[test]
fn requests_are_counted_by_route_so_that_no_client_can_add_series() {
    let daemon = Daemon::start(&case("double-pipe/plant.toml"));
    for path in ["/assets/made-up-1", "/assets/made-up-2", "/made-up"] {
        assert_eq!(status(daemon.request(Method::GET, path)), 404);
    }
    status(daemon.request("MADE-UP".parse().unwrap(), "/status"));
    let samples = scrape(&daemon);
    let route = r#"route="/api/v1/assets/{id}""#;
    assert_eq!(samples.get("kalor_http_requests_total", &format!(r#"{route},method="GET",status="404""#)), Some(2.0));
    assert_eq!(samples.get("kalor_http_request_duration_seconds_bucket", &format!(r#"{route},le="600""#)), Some(2.0));
    assert_eq!(samples.count("made-up") + samples.count("MADE-UP"), 0);
}

#[test]
fn while_postgres_is_away_only_known_scrapers_are_answered_and_only_about_the_daemon() {
    let data = folder();
    let postgres = Cluster::start(data.path()).unwrap();
    let start = || Daemon::with(&case("double-pipe/plant.toml"), None, &["--database-url", postgres.url()]);
    let (daemon, unaware) = (start(), start());
    daemon.upload("rig", &[HEADER, ROW].concat());
    // Both let the local caller in. Only the first gets to hear of the tokens.
    scrape(&daemon);
    scrape(&unaware);
    let [known, unseen, revoked, admin] =
        ["a --role read", "b --role read", "c --role read", "d --role admin"].map(|words| make_token(&daemon, words));
    let feed = make_token(&daemon, "feed --role ingest --unit rig");
    let with = |token: &str| request(&daemon).bearer_auth(token);
    scrape_until(1.0, || with(&known));
    scrape_until(1.0, || with(&revoked));
    assert!(status(daemon.request(Method::DELETE, "/tokens/c").bearer_auth(admin)) < 300);
    assert_eq!([status(with(&revoked)), status(with(&feed))], [401, 403]);

    drop(postgres);
    let away = scrape_until(0.0, || with(&known));
    assert_eq!(away.get("kalor_readings_total", r#"unit="rig",outcome="accepted""#), Some(5.0));
    assert_eq!(away.count("kalor_asset_") + away.count("kalor_unit_"), 0);
    scrape_until(0.0, || request(&unaware));
    let refused = [
        (request(&daemon), 401),
        (with(&unseen), 503),
        (with(&revoked), 503),
        (with(&feed), 403),
        (daemon.request(Method::GET, "/assets").bearer_auth(&known), 503),
        (request(&unaware).header("host", "plant.example"), 403),
    ];
    // Each waits some seconds for the database.
    let refused = refused.map(|(request, wanted)| (std::thread::spawn(|| status(request)), wanted));
    for (case, (answer, wanted)) in refused.into_iter().enumerate() {
        assert_eq!(answer.join().unwrap(), wanted, "case {case}");
    }

    let _postgres = Cluster::start(data.path()).unwrap();
    assert!(scrape_until(1.0, || with(&known)).kpi("duty", "kW").is_some());
}
