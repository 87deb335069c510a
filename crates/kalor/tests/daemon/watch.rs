//! The watched folder takes each state of a file once, and changes nothing in the folder.

use std::fs;
use std::path::Path;

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Daemon, case, eventually, folder};
use crate::sql::Sql;

pub(crate) fn plant(folder: &Path) -> String {
    let watch = "unit = \"rig\"\nsubfolders = true\nevery = \"0.1s\"\nsettle = \"0.2s\"";
    format!("{}\n[watch.dcs]\nfolder = {folder:?}\n{watch}\n", case("double-pipe/plant.toml"))
}

fn sheet(minute: u32, value: u32) -> String {
    format!("Time,WATER IN\n2024-01-01 00:{minute:02},{value}\n")
}

/// Oldest first.
fn imports(daemon: &Daemon) -> Vec<Value> {
    daemon.list("/units/rig/imports?source=folder", "imports").into_iter().rev().collect()
}

/// Waits for as many imports as there are names.
#[track_caller]
fn assert_imported(daemon: &Daemon, names: &[&str]) {
    let all = eventually("the imports", || Some(imports(daemon)).filter(|all| all.len() >= names.len()));
    assert_eq!(all.iter().map(|import| import["name"].as_str().unwrap()).collect::<Vec<_>>(), names);
}

fn values(daemon: &Daemon) -> Value {
    daemon.list("/units/rig/readings?limit=100", "readings").iter().map(|reading| reading["value"].clone()).collect()
}

pub(crate) fn await_troubles(daemon: &Daemon, wanted: &[(&str, &str)]) {
    eventually("the troubles in /status", || {
        let troubles = daemon.get("/status")["files"].as_array().unwrap().clone();
        let fits = |(trouble, (path, words)): (&Value, &(&str, &str))| {
            trouble["path"].as_str().unwrap().ends_with(path) && trouble["message"].as_str().unwrap().contains(words)
        };
        (troubles.len() == wanted.len() && troubles.iter().zip(wanted).all(fits)).then_some(())
    });
}

#[test]
fn each_save_is_imported_once_and_what_was_undone_stays_undone() {
    let inbox = folder();
    let put = |name: &str, text: &str| fs::write(inbox.path().join(name), text).unwrap();
    let mut daemon = Daemon::start(&plant(inbox.path()));
    for lock in ["~$a.xlsx", ".~lock.a.csv#", "a.csv.part", "A.TMP"] {
        put(lock, &sheet(9, 9));
    }
    put("empty.csv", "");
    // Going back to the first value is a correction too.
    for (saves, value) in [(1, 35), (2, 36), (3, 35)] {
        put("a.csv", &sheet(0, value));
        assert_imported(&daemon, &vec!["a.csv"; saves]);
        assert_eq!(values(&daemon), json!([f64::from(value)]));
    }
    put("wrong.csv", &sheet(1, 99));
    let mut names = vec!["a.csv", "a.csv", "a.csv", "wrong.csv"];
    assert_imported(&daemon, &names);
    daemon.post(&format!("/units/rig/imports/{}/undo", imports(&daemon)[3]["id"]), &json!({}));

    daemon.stop("KILL");
    put("a.csv", &sheet(0, 35));
    fs::create_dir(inbox.path().join("old")).unwrap();
    put("old/copy.csv", &sheet(1, 99));
    put("z.csv", sheet(2, 37).trim_end());
    daemon.start_again();
    names.push("z.csv");
    assert_imported(&daemon, &names);
    assert_eq!(values(&daemon), json!([35.0, 37.0]));
    assert!(daemon.log().contains("old/copy.csv is left out"), "{}", daemon.log());
    assert_eq!(fs::read_dir(inbox.path()).unwrap().count(), 9);
}

#[test]
fn a_refused_file_shows_in_the_status_until_it_or_the_plant_file_is_mended() {
    let daemon = Daemon::start(&case("double-pipe/plant.toml"));
    let (inbox, plant) = (daemon.home.path().join("inbox"), plant(Path::new("inbox")));
    daemon.upload("rig", &sheet(0, 35));
    daemon.reload(&plant);
    await_troubles(&daemon, &[("inbox", "cannot read")]);

    let workbook = daemon.request(Method::GET, "/units/rig/readings?format=xlsx").send().unwrap().bytes().unwrap();
    fs::create_dir(&inbox).unwrap();
    fs::write(inbox.join("a.xlsx"), &workbook[..workbook.len() / 2]).unwrap();
    fs::write(inbox.join("b.csv"), sheet(1, 36).replace("WATER IN", "TI-101")).unwrap();
    await_troubles(&daemon, &[("inbox/b.csv", "TI-101"), ("inbox/a.xlsx", "cut short")]);

    fs::write(inbox.join("a.xlsx"), &workbook).unwrap();
    assert_imported(&daemon, &["a.xlsx"]);
    daemon.reload(&plant.replace("\"WATER IN\" = \"°C\"", "\"WATER IN\" = { uom = \"°C\", aliases = [\"TI-101\"] }"));
    assert_imported(&daemon, &["a.xlsx", "b.csv"]);
    await_troubles(&daemon, &[]);
    assert_eq!(values(&daemon), json!([35.0, 36.0]));
}

#[test]
fn two_daemons_import_each_file_once_though_postgres_drops_them() {
    let inbox = folder();
    let first = Daemon::start(&plant(inbox.path()));
    let second = Daemon::on(&plant(inbox.path()), first.database.clone());
    let mut held = Sql::of(&first).hold("readings");
    let names = ["0.csv", "1.csv", "2.csv", "3.csv", "4.csv"];
    for (minute, name) in (0..).zip(&names[..4]) {
        fs::write(inbox.path().join(name), sheet(minute, 35)).unwrap();
    }
    held.await_held();
    held.run(
        "select pg_terminate_backend(pid) from pg_stat_activity
         where datname = current_database() and application_name = 'kalor'",
    );
    eventually("the wait to be logged", || (first.log() + &second.log()).contains("its files wait").then_some(()));
    drop(held);
    let mut sql = Sql::of(&first);
    eventually("the files", || (sql.rows("watched_files").len() == 4).then_some(()));
    fs::write(inbox.path().join(names[4]), sheet(4, 35)).unwrap();
    assert_imported(&second, &names);
}
