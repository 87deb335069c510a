//! The catalogue promises exactly what the calculation gives, whatever the plant file leaves out.

use kalor_plant::{Expected, Kpi, Outcome, columns, judged_on, lacking};
use toml::{Table, Value};

use crate::bench::{Bench, EXAMPLES};

fn any_baseline(outcome: &Outcome) -> Expected {
    Expected {
        surface: outcome.surface.map(|surface| 1.1 * surface.measured),
        drain_cooler: outcome.drain_cooler.map(|surface| 1.1 * surface.measured),
    }
}

/// The path of every key below `table`.
fn keys(table: &Table, above: &[String], found: &mut Vec<Vec<String>>) {
    for (key, value) in table.iter().filter(|(key, _)| !["tags", "limits", "economics", "name"].contains(&key.as_str()))
    {
        let path = [above, std::slice::from_ref(key)].concat();
        if let Value::Table(inner) = value {
            keys(inner, &path, found);
        }
        found.push(path);
    }
}

fn remove(table: &mut Table, path: &[String]) {
    match path {
        [key] => drop(table.remove(key)),
        [key, rest @ ..] => {
            table.get_mut(key).and_then(Value::as_table_mut).into_iter().for_each(|inner| remove(inner, rest))
        }
        [] => {}
    }
}

/// The example with each key of its asset and its fuel left out, alone and with each input.
fn poorer(bench: &Bench) -> Vec<(String, Bench)> {
    let mut whole: Table = bench.text.parse().unwrap();
    whole.remove("limits");
    for (_, asset) in whole["assets"].as_table_mut().unwrap().iter_mut() {
        asset.as_table_mut().unwrap().retain(|key, _| !["limits", "economics"].contains(&key));
    }
    let mut paths = Vec::new();
    keys(&whole, &[], &mut paths);
    let id = &bench.unit.assets[bench.asset].id;
    paths.retain(|path| path.len() > 2 && (path[1] == *id || path[2] == "fuel" || path[2] == "hot"));
    let is_input =
        |path: &&Vec<String>| ["flow", "inlet", "outlet", "pressure"].contains(&path[path.len() - 1].as_str());
    let mut benches = Vec::new();
    for first in &paths {
        for second in paths.iter().filter(is_input).filter(|second| !is_input(&first) || *second < first).chain([first])
        {
            let mut table = whole.clone();
            remove(&mut table, first);
            remove(&mut table, second);
            benches.extend(
                bench
                    .under(table.to_string())
                    .map(|bench| (format!("{} {}", first.join("."), second.join(".")), bench)),
            );
        }
    }
    benches
}

#[test]
fn every_column_has_a_value_at_a_sound_point() {
    let (mut tried, mut empty) = (0, Vec::new());
    for (file, asset) in EXAMPLES {
        for (without, bench) in poorer(&Bench::example(file, asset)) {
            let outcome = bench.outcome(&any_baseline);
            let names = columns(&bench.unit, bench.asset).into_iter().map(|column| column.name);
            let missing: Vec<_> =
                names.zip(&outcome.values).filter(|(_, value)| value.is_nan()).map(|(name, _)| name).collect();
            if outcome.flags.usable() && !missing.is_empty() {
                empty.push(format!("{asset} without {without}: {missing:?}"));
            }
            tried += usize::from(outcome.flags.usable());
        }
    }
    assert!(empty.is_empty(), "{}", empty.join("\n"));
    assert!(tried > 400, "only {tried} plant files were tried");
}

#[test]
fn what_is_lacking_is_named_in_the_plant_files_words() {
    let needs = |bench: &Bench, kpi| {
        lacking(&bench.unit, bench.asset).into_iter().find(|lack| lack.kpi == kpi).map(|lack| lack.needs)
    };
    let pipe = Bench::case("double-pipe", "double-pipe", 0);
    assert_eq!(needs(&pipe, Kpi::U), None);
    assert_eq!(needs(&pipe, Kpi::UClean).unwrap(), "`tubes`");
    let bare = pipe.edited("area = \"15.82 m2\"", "");
    assert_eq!(needs(&bare, Kpi::U).unwrap(), "`area` or `tubes`");
    let unmetered = pipe.edited("flow = \"WATER FLOW\", ", "");
    assert_eq!(needs(&unmetered, Kpi::Duty).unwrap(), "`cold.flow`");
    let judged = [pipe, bare, unmetered].map(|bench| judged_on(&bench.unit, bench.asset).unwrap());
    assert_eq!(judged, [Kpi::UExpected, Kpi::UaExpected, Kpi::NtuExpected]);
}
