//! A sheet's survey, and what a plant file would give and change before it is saved.

use serde_json::{Value, json};

use super::{ASSET, assert_published_share, database, edit, plant, send_form, set_up, sheet};
use crate::harness::Daemon;

#[test]
fn a_survey_and_edits_lead_to_the_published_share() {
    let daemon = Daemon::without_file(database());
    let route = "/plant-file/survey?site_timezone=Asia/Jakarta";
    let (status, doubt) = send_form(&daemon, route, &[("sheet", &sheet())]);
    assert_eq!((status, &doubt["choices"][0]), (422, &json!({"key": "date_order", "value": "day-first"})));
    let (_, survey) = send_form(&daemon, &format!("{route}&date_order=day-first"), &[("sheet", &sheet())]);
    assert_eq!([&survey["load"], &survey["first"]], ["GENERATOR LOAD", "2015-02-01T20:00:00+07:00"], "{survey}");
    assert_eq!(survey["load_points"].as_array().unwrap().len(), 3);

    let mut wanted = daemon.post("/plant-file/edit", &json!({"text": plant()}))["document"].take();
    wanted["assets"][ASSET]["unit"] = json!("u1");
    let edits = json!([
        {"path": ["units", "u1", "tags"], "value": wanted["units"]["u3"]["tags"]},
        {"path": ["units", "u1", "fuel"], "value": wanted["units"]["u3"]["fuel"]},
        {"path": ["assets"], "value": wanted["assets"]},
    ]);
    let edited = daemon.post("/plant-file/edit", &json!({"text": survey["text"], "edits": edits}));
    let text = edited["text"].as_str().unwrap();
    assert!(edited["mistakes"] == json!([]) && text.contains("# Bands of load"), "{edited}");
    assert_eq!(edited["changes"]["units"][0]["assets"][0]["change"], "added");

    let (_, preview) = send_form(&daemon, "/plant-file/preview?layout=sheet", &[("plant", text), ("sheet", &sheet())]);
    let asset = &preview["assets"][0];
    assert_published_share(&asset["points"][0]["values"]);
    assert_published_share(&asset["typical"][0]["values"]);
    assert_eq!([&asset["impossible"], &asset["in_force"]], [&json!([]), &Value::Null]);
    assert_eq!(preview["load"]["values"].as_array().unwrap().len(), 3);
    assert_eq!(daemon.get("/site")["source"], "none");
}

#[test]
fn swapped_ends_look_impossible_and_a_bad_form_is_named() {
    let daemon = Daemon::without_file(database());
    let swapped =
        plant().replace("inlet = [", "was = [").replace("outlet = [", "inlet = [").replace("was = [", "outlet = [");
    let (_, preview) = send_form(&daemon, "/plant-file/preview", &[("plant", &swapped), ("sheet", &sheet())]);
    assert!(
        preview["assets"][0]["impossible"][0]["message"].as_str().is_some_and(|text| text.contains("swapped")),
        "{preview}"
    );

    let status = |route: &str, parts: &[(&str, &str)]| send_form(&daemon, &format!("/plant-file/{route}"), parts).0;
    assert_eq!(
        [status("survey", &[]), status("survey", &[("shet", "")]), status("survey", &[("sheet", "\0\u{1}")])],
        [400, 400, 422]
    );
    assert_eq!([status("preview", &[("plant", "[")]), status("preview?unit=x", &[("plant", &plant())])], [422, 404]);
    assert_eq!(status("preview", &[("plant", &plant())]), 200);
}

#[test]
fn an_edit_is_shown_beside_what_is_in_force() {
    let daemon = set_up();
    let change = |path: &[&str], value| edit(&daemon, &plant(), path, value)["changes"].take();
    let effect = |path: &[&str], value| change(path, value)["units"][0]["assets"][0]["change"].take();
    assert_eq!(effect(&["site", "name"], json!("Other")), "unchanged");
    assert_eq!(effect(&["assets", ASSET, "economics", "cleaning_cost"], json!("5 USD")), "edited");
    assert_eq!(effect(&["assets", ASSET, "limits", "duty_share", "warn_below"], json!(5)), "rejudged");
    assert_eq!(effect(&["assets", ASSET, "tubes", "count"], json!(798)), "recomputed");
    assert_eq!(effect(&["assets", ASSET], Value::Null), "removed");
    let orphans = change(&["units", "u3", "tags", "BURNER FUEL GAS PRESSURE"], Value::Null)["orphans"].take();
    assert!(orphans[0]["message"].as_str().unwrap().contains("BURNER FUEL GAS PRESSURE"), "{orphans}");
    let converted = change(&["units", "u3", "tags", "MAIN STEAM FLOW"], json!("kg/s"))["orphans"].take();
    assert!(converted[0]["message"].as_str().unwrap().contains("stored in t/h are converted"), "{converted}");

    let doubled = plant().replace("count = 399", "count = 798");
    let (_, preview) = send_form(&daemon, "/plant-file/preview", &[("plant", &doubled)]);
    let u = |rows: &str| preview["assets"][0][rows][0]["values"]["u"].as_f64().unwrap();
    let stored = daemon.points(ASSET, "")[0]["u"].as_f64().unwrap();
    assert!((u("in_force") / stored - 1.0).abs() < 1e-4 && (u("typical") / stored - 0.5).abs() < 1e-4, "{preview}");
    assert_eq!(daemon.get("/plant-file")["revision"], 1);
}

#[test]
fn a_history_of_many_hours_is_previewed_whole() {
    let plant = "[site]\ntimezone = 'UTC'\n[units.u]\nload = 'L'\ntags.L = 'MW'\n";
    let daemon = Daemon::start(plant);
    let rows: String = (0..3500).map(|hour| format!("{},{}\n", 1_700_000_000 + hour * 3600, 100 + hour % 7)).collect();
    daemon.upload("u", &format!("Time,L\n{rows}"));
    let (_, preview) = send_form(&daemon, "/plant-file/preview", &[("plant", plant)]);
    let times = preview["load"]["times"].as_array().unwrap();
    assert_eq!((&preview["partial"], times.len(), &times[0]), (&json!(false), 2000, &json!(1_700_000_000_000_i64)));
}
