//! A sheet's layout through the API, `kalor import` and a watched folder.

use std::fs;

use reqwest::Method;
use serde_json::json;

use crate::commands::{client, put};
use crate::harness::{Daemon, eventually, folder};
use crate::watch::{await_troubles, plant};

const SHEET: &str = "Time,WATER IN,OIL IN\n2024-01-01 00:00,95,110\n";
const KEPT: &str = "layout = 'dcs'\n[layouts.dcs]\ntimezone = '-03:00'\ncolumn = { 3 = 'ignore' }";

#[test]
fn a_bad_parameter_is_named() {
    let inbox = folder();
    let daemon = Daemon::start(&(plant(inbox.path()) + KEPT));
    for (query, words) in [
        ("column=2%3Dtime&column=x", "`column`: `x` is not like"),
        ("shape=long&shape=long", "`shape` may be given only once"),
        ("layout=dsc", "`layout`: unknown layout `dsc`"),
    ] {
        let (status, problem) = daemon.call(Method::POST, &format!("/units/rig/readings?{query}"), SHEET);
        assert!(status == 400 && problem["detail"].as_str().unwrap().contains(words), "{problem}");
    }
}

#[test]
fn a_kept_layout_serves_uploads_and_watched_folders() {
    let inbox = folder();
    let daemon = Daemon::start(&(plant(inbox.path()) + KEPT));
    let path = "/units/rig/readings?dry_run=true&layout=dcs&uom=WATER%20IN%3DdegF";
    let first = &daemon.succeed(Method::POST, path, SHEET)["layout"]["first_rows"][0];
    assert!(first["time"].as_str().unwrap().starts_with("2024-01-01T03:00:00"), "{first}");
    assert!((first["readings"][0]["value"].as_f64().unwrap() - 35.0).abs() < 1e-4 && first["readings"][1].is_null());

    put(&daemon, "a.csv", SHEET);
    let shown = client(&daemon, "import a.csv --layout dcs --decimal point --show-layout").output().unwrap();
    let table = String::from_utf8_lossy(&shown.stdout);
    assert!(table.starts_with("[layouts.dcs]") && table.contains("decimal = \"point\""), "{shown:?}");

    fs::write(inbox.path().join("a.csv"), SHEET).unwrap();
    let stored = eventually("the import", || daemon.list("/units/rig/readings?limit=9", "readings").pop());
    assert_eq!(json!([stored["tag"], stored["time"]]), json!(["WATER IN", "2024-01-01T03:00:00Z"]));
}

#[test]
fn a_doubt_comes_with_the_choices_that_settle_it() {
    let inbox = folder();
    let daemon = Daemon::start(&plant(inbox.path()));
    let sheet = "Time,WATER IN,WATER IN\n2024-01-01 00:00,35,45\n2024-01-01 00:01,36,46\n";
    let (status, problem) = daemon.call(Method::POST, "/units/rig/readings", sheet);
    assert_eq!((status, &problem["choices"][0]["key"]), (422, &json!("column")), "{problem}");
    put(&daemon, "a.csv", sheet);
    let said = String::from_utf8(client(&daemon, "import a.csv").output().unwrap().stderr).unwrap();
    let flag = shlex::split(said.lines().last().unwrap()).unwrap();
    assert!(client(&daemon, "import a.csv").args(flag).output().unwrap().status.success(), "{said}");
}

#[test]
fn an_import_that_leaves_much_out_says_so_first() {
    let inbox = folder();
    let daemon = Daemon::start(&plant(inbox.path()));
    let rows: String = (10..60).map(|minute| format!("2024-01-01 00:{minute},9999\n")).collect();
    let sheet = format!("Time,WATER IN\n2024-01-01 00:01,35\n{rows}");
    put(&daemon, "a.csv", &sheet);
    put(&daemon, "b.csv", SHEET);
    let output = client(&daemon, "import a.csv b.csv").output().unwrap();
    assert!(output.status.code() == Some(3) && output.stderr.starts_with(b"warning: a.csv: "), "{output:?}");
    assert_eq!(daemon.list("/units/rig/imports?limit=9", "imports").len(), 2);
    fs::write(inbox.path().join("c.csv"), sheet).unwrap();
    await_troubles(&daemon, &[("c.csv", "stored only in part")]);
}
