//! The commands that need no database: `check`, `calc`, `what-if` and `init`.

use std::fs;

use kalor_plant::{DateOrder, Plant};

use crate::run::{file, json, kalor, refusal, root, text};

const GRESIK: [&str; 3] = ["--config", "cases/gresik-superheater/plant.toml", "cases/gresik-superheater/log.csv"];
const CONDENSER: [&str; 3] = ["--config", "cases/gresik-condenser/plant.toml", "cases/gresik-condenser/log.csv"];

fn line<'a>(command: &'a str, case: [&'a str; 3], more: &[&'a str]) -> Vec<&'a str> {
    [&[command][..], &case, more].concat()
}

#[test]
fn check_says_what_an_asset_lacks_and_where_a_mistake_is() {
    let report = text(&["check", "--config", "cases/double-pipe/plant.toml"]);
    assert!(report.lines().any(|line| line.contains("Lacks") && line.contains("u_clean")), "{report}");
    let folder = tempfile::tempdir().unwrap();
    let message = refusal(1, &["check", "--config", &file(&folder, "p.toml", "[site]\ntimezon = 'UTC'")]);
    assert!(message.contains("p.toml") && message.contains("line 2") && message.contains("`timezone`"), "{message}");
    assert!(refusal(1, &["check", "--config", "nowhere.toml"]).contains("nowhere.toml"));
    assert!(refusal(2, &["check"]).contains("--config"));
}

#[test]
fn calc_gives_the_same_shares_of_fuel_heat_in_every_format() {
    let result = json(&line("calc", GRESIK, &[]));
    let table = text(&line("calc", GRESIK, &[]));
    let csv = text(&line("calc", GRESIK, &["--format", "csv", "--kpi", "duty_share"]));
    let asset = &result["assets"]["u3-superheater"];
    assert_eq!(asset["uom"]["duty_share"], "%");
    assert_eq!(asset["points"][0]["time"], "2015-02-01T20:00:00+07:00");
    let row = table.lines().find(|line| line.trim().starts_with("duty_share ")).unwrap();
    for (point, share) in [9.78, 9.83, 10.01].into_iter().enumerate() {
        let in_table: f64 = row.split_whitespace().nth(point + 2).unwrap().parse().unwrap();
        let in_csv: f64 = csv.lines().nth(point + 1).unwrap().rsplit(',').next().unwrap().parse().unwrap();
        for found in [asset["points"][point]["duty_share"].as_f64().unwrap(), in_table, in_csv] {
            assert!((found - share).abs() < 0.02, "{found} for {share}");
        }
    }
}

#[test]
fn calc_sums_up_a_long_sheet_by_load_point() {
    let year = ["--config", "cases/simulated-unit/plant.toml", "cases/simulated-unit/clean-year/log.csv.gz"];
    let table = text(&line("calc", year, &["--asset", "oil-cooler", "--kpi", "cleanliness"]));
    let row = table.lines().find(|line| line.trim().starts_with("cleanliness")).unwrap();
    let values: Vec<f64> = row.split_whitespace().skip(1).map(|cell| cell.parse().unwrap()).collect();
    assert!(values.len() == 3 && values.iter().all(|value| (value - 1.0).abs() < 0.05), "{table}");
}

#[test]
fn explain_works_the_point_that_is_asked_for() {
    let duty = json(&line("calc", GRESIK, &[]))["assets"]["u3-superheater"]["points"][1]["duty"].as_f64().unwrap();
    let result = json(&line("calc", GRESIK, &["--explain", "--time", "2015-02-05"]));
    let steps = result["worksheets"][0]["steps"].as_array().unwrap();
    assert!(steps.iter().any(|step| step["value"].as_f64().is_some_and(|value| (value / duty - 1.0).abs() < 1e-6)));
    assert!(text(&line("calc", GRESIK, &["--explain"])).contains("2015-02-11T18:00:00+07:00"));
    assert!(refusal(1, &line("calc", GRESIK, &["--explain", "--time", "2014-01-01"])).contains("2015-02-01"));
}

#[test]
fn a_misspelt_option_gets_the_nearest_word() {
    for (option, word, near) in
        [("--kpi", "dutty", "`duty`"), ("--unit", "u4", "`u3`"), ("--asset", "superheater", "`u3-superheater`")]
    {
        assert!(refusal(1, &line("calc", GRESIK, &[option, word])).contains(near), "{option}");
    }
    assert!(refusal(1, &line("calc", GRESIK, &["--kpi", "dca"])).contains("kalor check"));
}

#[test]
fn new_tubes_are_clean_and_lower_the_back_pressure() {
    let answer = json(&line("what-if", CONDENSER, &["--set", "tubes.material=titanium"]));
    let ratio = |kpi: &str| answer["after"][kpi].as_f64().unwrap() / answer["before"][kpi].as_f64().unwrap();
    assert!(ratio("u") > 1.0 && ratio("back_pressure") < 1.0, "{answer}");
    for (setting, words) in
        [("tubes.pluged=3", "--set tubes.pluged"), ("cold.inlet=30", "uom"), ("tubes.plugged=99999", "at most")]
    {
        assert!(refusal(1, &line("what-if", CONDENSER, &["--set", setting])).contains(words), "{setting}");
    }
}

#[test]
fn a_draft_has_the_sheet_s_tags_uoms_and_load_points() {
    let draft =
        Plant::parse(&text(&["init", GRESIK[2], "--timezone", "Asia/Jakarta", "--date-order", "day-first"])).unwrap();
    let written = Plant::from_bytes(&fs::read(root().join(GRESIK[1])).unwrap()).unwrap();
    assert_eq!((draft.site.zone, draft.site.date_order), (written.site.zone, Some(DateOrder::DayFirst)));
    assert_eq!((&draft.units[0].tags, draft.units[0].load), (&written.units[0].tags, written.units[0].load));
    assert_eq!([103.6, 149.8, 185.0].map(|load| draft.units[0].load_point(&[load])), [Some(0), Some(1), Some(2)]);
}

#[test]
fn init_guesses_no_uom_or_date_order_and_overwrites_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let sheet = file(
        &folder,
        "log.csv",
        "Time,GROSS-MW,PUMP-C,\"A \"\"B\"\"\\\"\n01/02/2025 10:00,90,5,6\n01/02/2025 11:00,91,5,7\n",
    );
    assert!(refusal(1, &["init", &sheet]).contains("--date-order"));
    let draft = Plant::parse(&text(&["init", &sheet, "--date-order", "month-first"])).unwrap();
    assert_eq!(draft.units[0].load, Some(0));
    assert_eq!(draft.units[0].undecided_tags, ["PUMP-C", "A \"B\"\\"]);

    let mine = file(&folder, "plant.toml", "# mine");
    assert!(refusal(1, &["init", &sheet, "--date-order", "month-first", "--output", &mine]).contains("exists"));
    assert_eq!(fs::read_to_string(mine).unwrap(), "# mine");
}

#[test]
fn a_sheet_with_no_uoms_leads_to_kpis_one_hint_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let rows: String = (10..16).map(|hour| format!("2025-01-31 {hour}:00,200,790,30,40,45,41\n")).collect();
    let sheet = file(&folder, "log.csv", &format!("Time,UNIT LOAD,BARO,T101,T102,T103,T104\n{rows}"));
    let mut plant = text(&["init", &sheet]);
    assert!(plant.contains("# load = \"UNIT LOAD\"") && plant.contains("# atmospheric_pressure = \"BARO\""), "{plant}");

    plant +=
        "[assets.c]\nunit = 'u1'\nkind = 'condenser'\nhot.inlet = 'T103'\ncold = { inlet = 'T102', outlet = 'T101' }";
    let path = file(&folder, "plant.toml", &plant);
    assert_eq!(refusal(1, &["check", "--config", &path]).matches("put its uom").count(), 3);

    // The inlet and the outlet are swapped, and the table must show it.
    file(&folder, "plant.toml", &plant.replacen("= \"?\"", "= \"°C\"", 5));
    let output = kalor(&["calc", "--config", &path, &sheet, "--kpi", "tr"]);
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(table.contains("None is usable") && table.contains("-10.000"), "{table}");
    let warning = "warning: from 2025-01-31, c: T101 is 10.0 K under T102, which is impossible.\n";
    let messages = String::from_utf8_lossy(&output.stderr);
    // The layout's line comes first, and the first rows are indented under it.
    assert_eq!(
        messages.split_inclusive('\n').skip(1).filter(|line| !line.starts_with(' ')).collect::<String>(),
        warning
    );
    assert!(
        text(&["check", "--config", &path]).contains("Would be protected most by `hot.outlet`, to check its hotwell")
    );
}

#[test]
fn the_templates_of_a_draft_load_once_their_tags_exist() {
    let templates = include_str!("../../../server/src/draft/templates.toml").replace("\n# ", "\n");
    let names: std::collections::BTreeSet<_> = templates
        .split('"')
        .filter(|text| text.contains(' ') && text.chars().all(|c| c.is_ascii_uppercase() || " 2".contains(c)))
        .collect();
    let uom = |name: &str| {
        [("TEMP", "°C"), ("PRESS", "bar"), ("FLOW", "t/h"), ("O2", "%")]
            .into_iter()
            .find(|(end, _)| name.ends_with(end))
            .unwrap()
            .1
    };
    let tags: String = names.iter().map(|name| format!("{name:?} = {:?}\n", uom(name))).collect();
    let plant = Plant::parse(&format!("[site]\ntimezone = 'UTC'\n[units.u1.tags]\n{tags}{templates}")).unwrap();
    assert_eq!(plant.units[0].assets.len(), 4);
}
