//! Results depend on the facts and the plant file alone, and alerts keep their identity.

use reqwest::Method;
use serde_json::{Value, json};

use crate::harness::{Daemon, case};
use crate::simulated::{assert_same, plant, results, sheet, spring};
use crate::sql::Sql;

fn loaded() -> Daemon {
    let daemon = Daemon::start(&plant());
    daemon.upload("sim", &spring());
    daemon
}

fn fouling_alert(daemon: &Daemon) -> Value {
    let alerts = daemon.list("/alerts?asset=condenser&kind=fouling", "alerts");
    assert_eq!(alerts.len(), 1, "{alerts:?}");
    alerts[0].clone()
}

#[test]
fn the_order_and_size_of_uploads_change_nothing() {
    let wanted = results(&loaded());
    let daemon = Daemon::start(&plant());
    let cuts =
        ["2025-01-01", "2025-01-17 05", "2025-01-31", "2025-02-20 13", "2025-03-15 22", "2025-04-27", "2025-04-29 20"];
    for part in [3, 0, 5, 2, 4, 1] {
        daemon.upload("sim", &sheet(cuts[part], cuts[part + 1]));
    }
    let rest = sheet(cuts[6], "2025-05-01");
    let (header, rows) = rest.split_once('\n').unwrap();
    for row in rows.lines() {
        daemon.upload("sim", &format!("{header}\n{row}\n"));
    }
    assert_same(&results(&daemon), &wanted);
}

/// A window takes at most 3,000 hours, so the year is three windows and each third of it is one.
#[test]
fn history_of_several_windows_gives_what_one_window_at_a_time_gives() {
    let (at_once, in_thirds) = (Daemon::start(&plant()), Daemon::start(&plant()));
    // The last day is stored first, so that the year has windows with and without earlier results.
    at_once.upload("sim", &sheet("2025-12-30", "2026"));
    at_once.upload("sim", &sheet("2025", "2026"));
    for (from, to) in [("2025", "2025-05"), ("2025-05", "2025-09"), ("2025-09", "2026")] {
        in_thirds.upload("sim", &sheet(from, to));
    }
    assert_same(&results(&at_once), &results(&in_thirds));
}

#[test]
fn late_readings_change_how_the_points_after_a_gap_are_screened() {
    // The sensor sticks from the first part on, and only that part shows for how long.
    let stuck = |from, to| -> String {
        let sheet = sheet(from, to);
        let (header, rows) = sheet.split_once('\n').unwrap();
        let rows = rows.lines().map(|row| format!("{},70.0\n", row.rsplit_once(',').unwrap().0));
        format!("{header}\n{}", rows.collect::<String>())
    };
    let parts = [stuck("2025-02-01", "2025-02-02 22"), stuck("2025-02-03 03", "2025-02-03 05")];
    let [in_order, late] = [[0, 1], [1, 0]].map(|order| {
        let daemon = Daemon::start(&plant().replace("[units.sim]", "[units.sim]\nmax_age = \"3h\""));
        daemon.upload("sim", &sheet("2025-01-01", "2025-02-01"));
        for part in order {
            daemon.upload("sim", &parts[part]);
        }
        daemon.points("oil-cooler", "kpi=u&from=2025-02-03")
    });
    assert!(in_order[0]["flags"].as_array().unwrap().contains(&json!("stuck_sensor")), "{in_order:?}");
    assert_same(&late, &in_order);
}

#[test]
fn an_alert_keeps_its_id_and_acknowledgement_through_retraction_and_return() {
    let daemon = Daemon::start(&plant());
    daemon.upload("sim", &sheet("2025-01-01", "2025-02-10"));
    let before = results(&daemon);
    let fouled = sheet("2025-02-10", "2025-05-01");
    let import = daemon.upload("sim", &fouled)["import"].clone();
    let id = fouling_alert(&daemon)["id"].clone();
    assert_eq!(
        daemon.post(&format!("/alerts/{id}/ack"), &json!({"note": "work order 17"}))["acknowledged"]["by"],
        "local"
    );

    daemon.post(&format!("/units/sim/imports/{import}/undo"), &json!({}));
    assert_same(&results(&daemon), &before);
    assert_eq!(daemon.get(&format!("/alerts/{id}"))["state"], "retracted");

    daemon.upload("sim", &fouled);
    let again = fouling_alert(&daemon);
    assert_eq!((&again["id"], &again["acknowledged"]["note"]), (&id, &json!("work order 17")));
}

#[test]
fn a_recorded_cleaning_resolves_the_alert_until_it_is_removed() {
    let daemon = loaded();
    let (before, id) = (results(&daemon), fouling_alert(&daemon)["id"].clone());
    let event = daemon.post("/assets/condenser/events", &json!({"kind": "cleaning", "time": "2025-05-02"}));
    let path = format!("/assets/condenser/events/{}", event["id"]);
    daemon.succeed(Method::PUT, &path, json!({"kind": "cleaning", "time": "2025-05-03 08:00"}).to_string());
    daemon.settle();
    assert_eq!(daemon.get(&format!("/alerts/{id}"))["resolved_at"], "2025-05-03T08:00:00+07:00");
    assert_eq!(daemon.list("/assets/condenser/events?limit=1", "events").len(), 1);

    daemon.succeed(Method::DELETE, &path, "");
    assert_same(&results(&daemon), &before);
    assert_eq!(fouling_alert(&daemon)["id"], id);
}

#[test]
fn a_shelved_alert_stays_listed() {
    let daemon = loaded();
    let path = format!("/alerts/{}/shelve", fouling_alert(&daemon)["id"]);
    assert_eq!(daemon.call(Method::POST, &path, r#"{"until": "2025-01-01"}"#).0, 422);
    daemon.post(&path, &json!({"until": "2999-01-01T00:00:00Z", "note": "until the outage"}));
    assert_eq!(fouling_alert(&daemon)["shelved"]["until"], "2999-01-01T00:00:00Z");
    assert!(daemon.succeed(Method::DELETE, &path, "")["shelved"].is_null());
}

#[test]
fn updated_since_finds_the_corrected_point_alone() {
    let daemon = loaded();
    let as_of = daemon.get("/assets/oil-cooler/kpis?limit=1")["as_of"].as_str().unwrap().to_owned();
    let since = format!("updated_since={as_of}");
    assert!(daemon.points("oil-cooler", &since).is_empty());
    let old = daemon.get("/units/sim/readings?tag=CCW FLOW&from=2025-04-30 23:00")["readings"][0].clone();
    let correction = json!([{"time": old["time"], "tag": "CCW FLOW", "value": old["value"].as_f64().unwrap() + 0.1}]);
    assert_eq!(daemon.upload("sim", &correction.to_string())["corrected"], 1);
    let times: Vec<Value> = daemon.points("oil-cooler", &since).iter().map(|point| point["time"].clone()).collect();
    assert_eq!(times, [old["time"].clone()]);
    assert!(daemon.points("condenser", &since).is_empty());
}

#[test]
fn buckets_hold_the_usable_points_of_their_load_point() {
    let daemon = loaded();
    let period = "kpi=duty&load_point=maximum&from=2025-03-01&to=2025-04-01";
    let points = daemon.points("condenser", period);
    let warns = |flag: &Value| flag.as_str().unwrap().starts_with("outside_");
    let usable = points.iter().filter(|point| point["flags"].as_array().unwrap().iter().all(warns));
    let duties: Vec<f64> = usable.map(|point| point["duty"].as_f64().unwrap()).collect();
    assert!(duties.len() > 50 && points.iter().all(|point| point["load_point"] == "maximum"));
    for bucket in ["1h", "1d", "1mo"] {
        let buckets =
            daemon.list(&format!("/assets/condenser/kpis?{period}&bucket={bucket}&extremes=true&limit=20"), "points");
        assert_eq!(buckets.iter().map(|bucket| bucket["count"].as_u64().unwrap()).sum::<u64>(), duties.len() as u64);
        let highest = buckets.iter().map(|bucket| bucket["high"]["duty"].as_f64().unwrap()).reduce(f64::max);
        assert_eq!(highest, duties.iter().copied().reduce(f64::max));
    }
}

#[test]
fn a_changed_plant_file_gives_what_it_would_have_given_from_the_start() {
    let changed = plant()
        .replace("Asia/Jakarta", "+07:00")
        .replace("medium = [125, 170]", "middle = [125, 160]")
        .replace("2025-01-31", "2025-01-20");
    let daemon = loaded();
    daemon.reload(&changed);
    let fresh = Daemon::start(&changed);
    fresh.upload("sim", &spring());
    assert_same(&results(&daemon), &results(&fresh));
}

/// Every stored day and checkpoint, without wall-clock times.
fn derived(daemon: &Daemon) -> Vec<String> {
    Sql::of(daemon).texts(
        "select asset || day || md5(evidence || rollup) from days union all select block || md5(carry) from checkpoints
         order by 1",
    )
}

#[test]
fn a_changed_geometry_recomputes_only_its_own_asset() {
    let events = |daemon: &Daemon| {
        daemon.post(
            "/assets/oil-cooler/events",
            &json!({"kind": "exclusion", "time": "2025-02-03", "until": "2025-02-05"}),
        );
        daemon.post(
            "/assets/condenser/events",
            &json!({"kind": "plugging", "time": "2025-02-10 04:00", "tubes": {"plugged": 300}}),
        );
        daemon.settle();
    };
    let changed = plant().replace("count = 10600", "count = 10000");
    let (daemon, fresh) = (Daemon::start(&plant()), Daemon::start(&changed));
    events(&fresh);
    for daemon in [&daemon, &fresh] {
        daemon.upload("sim", &sheet("2025-01-01", "2025-02-20"));
    }
    events(&daemon);
    // Live rows leave a block in two parts.
    for daemon in [&daemon, &fresh] {
        daemon.upload("sim", &sheet("2025-02-20 00", "2025-02-20 02"));
        daemon.upload("sim", &sheet("2025-02-20 02", "2025-02-20 03"));
    }
    daemon.reload(&changed);
    assert_same(&results(&daemon), &results(&fresh));
    assert_eq!(derived(&daemon), derived(&fresh));

    // A number and a rollup that are made wrong stay so only if they are not computed again.
    let mut sql = Sql::of(&daemon);
    sql.run(
        "update points set data = set_byte(data, length(data) - 4, get_byte(data, length(data) - 4) # 1)
         where asset = 'oil-cooler' and block = (select max(block) from points);
         update days set rollup = rollup || 'x' where asset = 'oil-cooler'",
    );
    // The newest day is left out: it is not whole, so it lies in two windows and is always summed up again.
    let of = |sql: &mut Sql, asset: &str| {
        sql.texts(&format!(
            "select 'block ' || block || ' ' || md5(data) from points where asset = '{asset}'
             union all select 'day ' || day || ' ' || md5(rollup) from days
             where asset = '{asset}' and day < (select max(day) from days) order by 1"
        ))
    };
    let (cooler, condenser) = (of(&mut sql, "oil-cooler"), of(&mut sql, "condenser"));
    daemon.reload(&plant());
    let rewritten: Vec<_> = of(&mut sql, "oil-cooler").into_iter().filter(|row| !cooler.contains(row)).collect();
    assert!(rewritten.is_empty(), "{rewritten:?}");
    assert!(of(&mut sql, "condenser") != condenser);
}

#[test]
fn a_changed_geometry_reaches_the_assets_that_are_linked_to_it() {
    let linked = case("whole-unit/plant.toml").replace("heaters = [\"lp-1\", \"lp-2\", ", "heaters = [");
    let changed = linked.replace("drains_from = \"lp-2\"", "");
    let log = case("whole-unit/year-a/log.csv.gz").lines().step_by(3).take(320).collect::<Vec<_>>().join("\n");
    let (daemon, fresh) = (Daemon::start(&linked), Daemon::start(&changed));
    for daemon in [&daemon, &fresh] {
        daemon.upload("whole", &log);
    }
    assert_ne!(derived(&daemon), derived(&fresh));
    // First the two heaters that stand apart from the turbine change, and then one that it names.
    daemon.reload(&changed);
    assert_eq!(derived(&daemon), derived(&fresh));
    let changed = changed.replace("drains_from = \"hp-5\"", "");
    daemon.reload(&changed);
    let fresh = Daemon::start(&changed);
    fresh.upload("whole", &log);
    assert_eq!(derived(&daemon), derived(&fresh));
}

#[test]
fn a_changed_name_price_or_limit_recomputes_no_point() {
    let renamed = plant().replace("Main condenser", "Condenser A").replace("maximum = [", "full = [");
    let priced = renamed
        .replace("[units.sim]", "[units.sim]\neconomics = { fuel_price = '10 USD/GJ', heat_rate = '10000 kJ/kWh' }")
        + "\n[assets.condenser.economics]\nheat_rate_per_back_pressure = '1 %/kPa'\n";
    let limited = priced.replace("warn_below = 0.90", "warn_below = 0.93")
        + "[assets.condenser.limits]\nttd = { warn_above = 5 }\n";
    let daemon = loaded();
    let as_of = daemon.get("/assets/condenser/kpis?limit=1")["as_of"].as_str().unwrap().to_owned();
    // With no readings left, any point that was computed again would vanish.
    Sql::of(&daemon).run("delete from readings");
    let mut before = results(&daemon);
    for changed in [renamed, priced, limited] {
        daemon.reload(&changed);
        let fresh = Daemon::start(&changed);
        fresh.upload("sim", &spring());
        let now = results(&daemon);
        assert_same(&now, &results(&fresh));
        assert!(now != std::mem::replace(&mut before, now.clone()), "the change must show");
    }
    assert!(!daemon.list("/alerts?state=all&kind=limit", "alerts").is_empty());
    assert!(daemon.points("condenser", &format!("bucket=1d&updated_since={as_of}")).is_empty());
}

#[test]
fn changed_limits_leave_the_days_that_they_would_have_given_from_the_start() {
    let limited = |limits: &str| format!("{}\n[assets.condenser.limits]\n{limits}\n", plant());
    let assert_as_new = |daemon: &Daemon, plant: &str| {
        daemon.reload(plant);
        let fresh = Daemon::start(plant);
        fresh.upload("sim", &spring());
        assert_same(&results(daemon), &results(&fresh));
        assert_eq!(derived(daemon), derived(&fresh));
    };
    let daemon = Daemon::start(&limited("ttd = { warn_above = 3 }"));
    daemon.upload("sim", &spring());
    assert_as_new(&daemon, &limited("ttd = { warn_above = 5, critical_above = 6, warn_below = 2 }"));
    assert!(!daemon.list("/alerts?state=all&kind=limit", "alerts").is_empty());

    // Limits that every day is clear of, and those on cleanliness, need no points.
    let mut sql = Sql::of(&daemon);
    sql.run("create table kept as select * from points");
    sql.run("delete from points");
    let clear = limited("ttd = { warn_above = 50 }").replace("warn_below = 0.90", "warn_below = 0.93");
    daemon.reload(&clear);
    daemon.settle();
    sql.run("insert into points select * from kept");
    assert_as_new(&daemon, &clear);
}

#[test]
fn an_event_that_no_longer_fits_fails_its_asset_alone() {
    let daemon = loaded();
    let event = daemon.post(
        "/assets/superheater/events",
        &json!({"kind": "plugging", "time": "2025-04-01", "tubes": {"plugged": 300}}),
    );
    daemon.reload(&plant().replace("count = 399", "count = 299"));
    let failures = daemon.get("/status")["failures"].as_array().unwrap().clone();
    assert!(failures.len() == 1 && failures[0]["asset"] == "superheater", "{failures:?}");
    fouling_alert(&daemon);

    daemon.succeed(Method::DELETE, &format!("/assets/superheater/events/{}", event["id"]), "");
    daemon.settle();
    assert_eq!(daemon.get("/status")["failures"], json!([]));
}

#[test]
fn without_on_arrival_work_waits_and_a_restart_catches_up() {
    let mut daemon = Daemon::start(&format!("{}\n[schedule]\nevery = \"1d\"\non_arrival = false\n", plant()));
    daemon.settle();
    daemon.succeed(Method::POST, "/units/sim/readings", sheet("2025-01-01", "2025-01-02"));
    daemon.stop("KILL");
    daemon.start_again();
    daemon.settle();
    assert_eq!(daemon.points("condenser", "").len(), 24);
}

#[test]
fn a_dead_flow_meter_does_not_blind_a_limit_on_back_pressure() {
    for flow in ["Bad", ""] {
        let daemon = Daemon::start(&format!(
            "{}\n[assets.condenser.limits]\nback_pressure = {{ warn_above = 3, for = \"6h\" }}\n",
            plant()
        ));
        let day = sheet("2025-01-01", "2025-01-02");
        let (header, rows) = day.split_once('\n').unwrap();
        let column = header.split(',').position(|tag| tag == "CW FLOW").unwrap();
        let broken = |row: &str| {
            let mut cells: Vec<&str> = row.split(',').collect();
            cells[column] = flow;
            cells.join(",") + "\n"
        };
        daemon.upload("sim", &format!("{header}\n{}", rows.lines().map(broken).collect::<String>()));
        assert_eq!(daemon.list("/alerts?kind=limit", "alerts").len(), 1, "with `{flow}`");
    }
}
