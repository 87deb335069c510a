//! Every plant file that the project shows to users.

use std::fs;
use std::path::PathBuf;

use kalor_plant::{Plant, all_kinds};
use toml::{Table, Value};

use crate::run::{file, json, root, text};

fn entries(folder: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    entries(folder).into_iter().filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

fn plant_files() -> Vec<PathBuf> {
    let cases = entries("cases").into_iter().map(|case| case.join("plant.toml")).filter(|path| path.is_file());
    files("config", "toml").into_iter().chain(cases).collect()
}

#[test]
fn every_plant_file_passes_the_check() {
    for path in plant_files() {
        let report = text(&["check", "--config", path.to_str().unwrap()]);
        assert!(report.contains("Gets duty") && !report.contains("Can raise no alert"), "{report}");
    }
}

#[test]
fn each_kind_has_an_example_whose_readings_suit_its_geometry() {
    let whole_unit = fs::read_to_string(root().join("cases/whole-unit/plant.toml")).unwrap();
    for kind in all_kinds().map(|kind| kind.name) {
        // The kinds with no tubes belong to a whole unit.
        if !root().join(format!("config/{kind}.toml")).exists() {
            assert!(whole_unit.contains(&format!("kind = \"{kind}\"")), "{kind}");
            continue;
        }
        let result = json(&["calc", "--config", &format!("config/{kind}.toml"), &format!("config/{kind}.csv")]);
        for (id, asset) in result["assets"].as_object().unwrap() {
            let point = &asset["points"][0];
            assert_eq!(point["flags"], serde_json::json!([]), "{id}");
            let value = |kpi: &str| point[kpi].as_f64().unwrap();
            // A heater's `u` comes from the textbook split, which its rating does not use. Its TTD compares.
            let suits = match kind {
                "feedwater-heater" => (0.0..1.5).contains(&(value("ttd") - value("ttd_rated"))),
                _ => (0.7..1.0).contains(&(value("u") / value("u_clean"))),
            };
            assert!(suits, "{id}: {point}");
        }
    }
}

fn merge(base: &mut Table, more: Table) {
    for (key, value) in more {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(base)), Value::Table(more)) => merge(base, more),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

/// An example is a whole file, or adds to one: an earlier one on its page, or one in `config/` or `cases/`.
#[test]
fn every_example_in_the_docs_loads() {
    const OF_OTHER_PROGRAMS: [&str; 4] = ["agent", "inputs", "outputs", "dependencies"];
    let folder = tempfile::tempdir().unwrap();
    let mut count = 0;
    for page in [files("docs", "md"), files(".", "md")].concat() {
        let mut bases: Vec<Table> =
            plant_files().iter().map(|path| fs::read_to_string(path).unwrap().parse().unwrap()).collect();
        for block in fs::read_to_string(&page).unwrap().split("```toml\n").skip(1) {
            let example: Table = block.split("```").next().unwrap().parse().unwrap();
            if OF_OTHER_PROGRAMS.iter().any(|key| example.contains_key(*key)) {
                continue;
            }
            if example.contains_key("site") && example.contains_key("units") {
                bases.insert(0, example.clone());
            }
            let mut wholes = bases.clone();
            wholes.iter_mut().for_each(|base| merge(base, example.clone()));
            let whole = wholes.iter().find(|whole| Plant::parse(&whole.to_string()).is_ok());
            let whole = whole.unwrap_or_else(|| {
                panic!("{}:\n{example}\n{:?}", page.display(), Plant::parse(&wholes[0].to_string()))
            });
            text(&["check", "--config", &file(&folder, "plant.toml", &whole.to_string())]);
            count += 1;
        }
    }
    assert!(count >= 6, "only {count} examples were found");
}
