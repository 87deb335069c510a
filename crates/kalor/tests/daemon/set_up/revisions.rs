//! Revisions are facts that every daemon follows, and a file on the server outranks them.

use reqwest::Method;
use serde_json::json;

use super::{ASSET, assert_published_share, database, edit, plant, save, send_form, set_up, sheet};
use crate::backup::{beside, command, is_refused, succeeds};
use crate::harness::{Daemon, eventually, kalor};
use crate::sql::Sql;

fn reload(daemon: &Daemon) -> std::process::Command {
    let mut command = kalor();
    command.args(["reload", &daemon.process.id().to_string()]);
    command
}

#[test]
fn every_route_answers_before_there_is_a_plant() {
    let daemon = Daemon::without_file(database());
    assert_eq!(daemon.get("/site")["source"], "none");
    let file = daemon.get("/plant-file");
    assert_eq!([&file["text"], &file["document"], &file["mistakes"]], [&json!(""), &json!({}), &json!([])]);
    for (route, item) in daemon.get("/openapi.json")["paths"].as_object().unwrap() {
        for method in item.as_object().unwrap().keys() {
            let path: Vec<_> = route.split('/').map(|part| if part.starts_with('{') { "1" } else { part }).collect();
            let request =
                daemon.client.request(method.to_uppercase().parse().unwrap(), daemon.url.clone() + &path.join("/"));
            let status = request.send().unwrap().status().as_u16();
            let is_list = method == "get" && !route.contains('{');
            assert!(if is_list { status == 200 } else { status < 500 }, "{method} {route} gave {status}");
        }
    }
    assert_eq!(daemon.get("/status")["problems"], json!([]));
    is_refused(reload(&daemon), "there is no plant file yet");
}

#[test]
fn a_saved_plant_outlasts_a_restart_and_a_restore() {
    let mut daemon = set_up();
    assert_published_share(&daemon.points(ASSET, "")[0]);
    succeeds(reload(&daemon));
    daemon.stop("KILL");
    daemon.start_again();
    assert_published_share(&daemon.points(ASSET, "")[0]);

    succeeds(beside(&daemon, "backup kalor.backup"));
    let other = database();
    succeeds(command(daemon.home.path(), Some(&other), "restore kalor.backup"));
    let restored = Daemon::without_file(other);
    restored.settle();
    assert_published_share(&restored.points(ASSET, "")[0]);
    assert_eq!(restored.get("/plant-file")["text"], plant());
    let revisions = restored.get("/plant-file/revisions");
    assert_eq!(revisions, daemon.get("/plant-file/revisions"));
    assert_eq!([&revisions["revisions"][0]["by"], &revisions["revisions"][0]["note"]], ["local", "why"]);
}

#[test]
fn two_daemons_follow_each_other_and_only_one_of_two_saves_counts() {
    let first = set_up();
    let second = Daemon::without_file(first.database.clone().unwrap());
    let renamed = plant().replace("\"Gresik\"", "\"Renamed\"").replace("count = 399", "count = 400");
    let mut statuses = std::thread::scope(|scope| {
        [&first, &second]
            .map(|daemon| scope.spawn(|| save(daemon, &renamed, Some(1)).0))
            .map(|save| save.join().unwrap())
    });
    statuses.sort_unstable();
    assert_eq!(statuses, [200, 409]);
    assert_eq!([save(&first, &plant(), None).0, save(&first, &plant(), Some(3)).0], [409, 409]);
    for daemon in [&first, &second] {
        eventually("the new revision", || (daemon.get("/site")["name"] == "Renamed").then_some(()));
        daemon.await_no_problem();
    }

    let old = second.get("/plant-file?revision=1");
    assert_eq!(save(&second, old["text"].as_str().unwrap(), Some(2)).1["revision"], 3);
    eventually("the old text", || (first.get("/site")["name"] == "Gresik").then_some(()));
    first.settle();
    assert_published_share(&first.points(ASSET, "")[0]);
    assert_eq!(first.list("/plant-file/revisions?limit=2", "revisions").len(), 3);
    assert_eq!(first.call(Method::GET, "/plant-file?revision=4", "").0, 404);
}

#[test]
fn a_revision_that_does_not_load_leaves_the_one_before_in_force() {
    let mut daemon = set_up();
    let (status, refusal) = save(&daemon, &plant().replace("crossflow-hot-mixed", "sideways"), Some(1));
    assert_eq!((status, &refusal["mistakes"][0]["key"]), (422, &json!("assets.u3-superheater.arrangement")));
    Sql::of(&daemon).run("insert into plant_revisions (revision, text, saved_by) values (2, '[from_the_future]', 'x')");
    daemon.await_problem("reload_refused", "revision 1 is in force");
    is_refused(reload(&daemon), "Revision 2 of the plant file does not load");
    daemon.stop("TERM");
    daemon.start_again();
    daemon.await_problem("reload_refused", "from_the_future");
    assert_published_share(&daemon.points(ASSET, "")[0]);
    assert_eq!(daemon.get("/plant-file")["mistakes"][0]["line"], 1);
    assert_eq!(save(&daemon, &plant(), Some(2)).0, 200);
    daemon.await_no_problem();
}

#[test]
fn forgetting_the_config_retracts_no_alert() {
    let mut ruled = Daemon::start(&(plant() + "[limits]\nduty_share = { warn_below = 50, for = \"0s\" }\n"));
    ruled.upload("u3", &sheet());
    ruled.stop("TERM");
    let mut sql = Sql::of(&ruled);
    let alerts = sql.rows("alerts");
    assert!(alerts.iter().any(|alert| alert.contains("firing")), "{alerts:?}");
    let forgetful = Daemon::without_file(ruled.database.clone().unwrap());
    forgetful.await_problem("orphaned_history", "--config");
    assert_eq!(sql.rows("alerts"), alerts);
}

#[test]
fn a_file_rules_and_its_private_sections_stay_on_the_server() {
    let folder = crate::harness::folder();
    let private = format!(
        "\n# The SECRET share\n[watch.dcs]\nunit = \"u3\"\nfolder = \"{}\"\n\n[retention]\nreadings = \"100y\" # SECRET\n",
        folder.path().display()
    );
    let daemon = Daemon::start(&(plant() + &private));
    let file = daemon.get("/plant-file");
    assert_eq!(
        [&file["source"], &file["text"], &file["left_out"]],
        [&json!("file"), &json!(plant()), &json!(["watch", "retention"])]
    );
    let edited = edit(&daemon, &plant(), &["site", "name"], json!("Other"));
    assert_eq!(
        edited["changes"]["differences"],
        json!([{"path": ["site", "name"], "before": "Gresik", "after": "Other"}])
    );
    let (status, refusal) = save(&daemon, &plant(), None);
    assert!(status == 409 && refusal["detail"].as_str().unwrap().contains("add back"), "{refusal}");
    assert_eq!(daemon.get("/plant-file/revisions")["revisions"], json!([]));
}

#[test]
fn no_private_section_is_taken_from_a_request() {
    let daemon = Daemon::without_file(database());
    for line in
        ["notify.a.url = 'x'\n", "\u{feff}\"watch\" = [{ folder = 'in' }]\r", "retention = { readings = '1y' }\n"]
    {
        let text = line.to_owned() + &plant();
        let previewed = send_form(&daemon, "/plant-file/preview", &[("plant", &text)]);
        let checked = (422, daemon.post("/plant-file/edit", &json!({"text": text})));
        for (status, reply) in [save(&daemon, &text, None), previewed, checked] {
            let message = reply["mistakes"][0]["message"].as_str().unwrap();
            assert!(status == 422 && message.contains("cannot be set from here"), "{reply}");
        }
    }
    let body = json!({"text": plant(), "edits": [{"path": ["notify", "a"], "value": 1}]});
    assert_eq!(daemon.call(Method::POST, "/plant-file/edit", body.to_string()).0, 422);
    assert_eq!(daemon.get("/site")["source"], "none");
}
