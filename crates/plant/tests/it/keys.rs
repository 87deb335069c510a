//! The declared keys, from which forms are made, say what the reader does.

use kalor_plant::{Key, KeyValue, Mistake, Plant, SCHEDULE_KEYS, SITE_KEYS, UNIT_KEYS, Uom, UomKind, all_kinds};

const FUEL: &str = "fuel = { composition = { CH4 = 100 } }";

/// Makes a plant file from the entries of one table.
type File<'a> = &'a dyn Fn(&str) -> String;

fn mistakes(text: &str) -> Vec<Mistake> {
    Plant::parse(text).err().map(|error| error.mistakes).unwrap_or_default()
}

fn uom(kind: UomKind) -> Uom {
    Uom::all().find(|uom| uom.kind() == kind).unwrap()
}

/// Values of the declared type. The reader may still refuse one for its size, or for what is not beside it.
fn samples(value: KeyValue) -> Vec<String> {
    let one = |text: &str| vec![text.to_owned()];
    match value {
        KeyValue::Text | KeyValue::Tag | KeyValue::Assets(_) => one("'L'"),
        KeyValue::Texts => vec!["'a'".to_owned(), "['a', 'b']".to_owned()],
        KeyValue::Boolean => one("true"),
        KeyValue::Count | KeyValue::Number => one("1"),
        KeyValue::Quantity(kinds) => kinds.iter().map(|&kind| format!("'1 {}'", uom(kind))).collect(),
        KeyValue::Source(kinds) => kinds.iter().map(|&kind| format!("{{ value = '1 {}' }}", uom(kind))).collect(),
        KeyValue::Curve(by, of) => vec![format!("[['1 {0}', '1 {1}'], ['2 {0}', '2 {1}']]", uom(by), uom(of))],
        KeyValue::Choice(_) | KeyValue::Material | KeyValue::Fluid => {
            value.choices().iter().map(|name| format!("'{name}'")).collect()
        }
        KeyValue::Percents(names) => names().iter().map(|name| format!("{{ {name} = 100 }}")).collect(),
        KeyValue::Figure(example) => vec![format!("'{example}'")],
        KeyValue::Uom => one("'MW'"),
        KeyValue::Timezone => one("'+07:00'"),
        KeyValue::Duration => one("'10m'"),
        KeyValue::Date => one("'2025-01-01'"),
        KeyValue::Periods => one("['2025-01-01', '2025-01-31']"),
        KeyValue::Bands => one("{ low = [1, inf] }"),
        KeyValue::Range => one("[1, 2]"),
        KeyValue::Figures => one("{ ttd = 1 }"),
        KeyValue::Table(_) | KeyValue::Tables(_) | KeyValue::Tags(_) | KeyValue::Limits(_) => Vec::new(),
    }
}

/// Checks one table's keys, each with the keys inside it, and adds what disagrees to `faults`.
fn check(keys: &[(Key, Vec<Key>)], file: File, faults: &mut Vec<String>) {
    let required = |but: &str| -> String {
        let others = keys.iter().map(|(key, _)| key).filter(|key| key.required && key.name != but);
        others.map(|key| format!("{} = {}, ", key.name, samples(key.value).pop().unwrap_or("{}".to_owned()))).collect()
    };
    for (key, inside) in keys {
        let with = |value: &str| {
            let beside = match key.name {
                "heating_value" => "analysis = { C = 100 }, ",
                "analysis" => "heating_value = '30 MJ/kg', ",
                _ => "",
            };
            file(&format!("{}{beside}{} = {value}", required(key.name), key.name))
        };
        let is_own = |mistake: &Mistake| mistake.key.ends_with(key.name);
        let missing = format!("`{}` is missing", key.name);
        let misses = |text: &str| mistakes(text).iter().filter(|mistake| mistake.message == missing).count();
        let is_missed = misses(&file(&required(key.name))) > misses(&with("true"));
        // A fluid that names no other property needs its `cp`, and primary air with no `flow` its `share`.
        if is_missed != key.required && !["cp", "share"].contains(&key.name) {
            faults.push(format!("{}: required is {}", with("…"), key.required));
        }
        let wrong_type = if matches!(key.value, KeyValue::Boolean) { "1" } else { "true" };
        if !mistakes(&with(wrong_type)).iter().any(is_own) && !matches!(key.value, KeyValue::Assets(_)) {
            faults.push(format!("{}: it is not read", with(wrong_type)));
        }
        for text in samples(key.value).iter().map(|sample| with(sample)) {
            let is_of_form = |mistake: &&Mistake| {
                let signs = ["expected ", "unknown ", ", not a", "needs a uom"];
                let is_about_it = is_own(mistake) && !matches!(key.value, KeyValue::Assets(_));
                mistake.key.is_empty()
                    || mistake.message.starts_with("unknown key")
                    || is_about_it && signs.iter().any(|sign| mistake.message.contains(sign))
            };
            faults.extend(mistakes(&text).iter().filter(is_of_form).map(|mistake| format!("{text}: {mistake}")));
        }
        assert!(key.help.ends_with('.') && !key.help.contains('\n'), "{}", key.name);
        let inner = |entries: &str| match key.value {
            KeyValue::Tags(_) => with(&format!("{{ L = 'MW', x = {{ {entries} }} }}")),
            KeyValue::Limits(_) => with(&format!("{{ effectiveness = {{ {entries} }} }}")),
            _ => with(&format!("{{ {entries} }}")),
        };
        check(&nested(inside), &inner, faults);
    }
}

fn nested(keys: &[Key]) -> Vec<(Key, Vec<Key>)> {
    keys.iter().map(|key| (*key, key.value.keys().to_vec())).collect()
}

#[test]
fn the_reader_takes_each_declared_key_in_its_declared_form_and_requires_the_required() {
    let (site, unit) = ("site.timezone = 'UTC'", format!("units.u = {{ tags = {{ L = 'MW' }}, load = 'L', {FUEL} }}"));
    let mut faults = Vec::new();
    check(&nested(SITE_KEYS), &|entries| format!("{unit}\nsite = {{ {entries} }}"), &mut faults);
    check(&nested(SCHEDULE_KEYS), &|entries| format!("{site}\n{unit}\nschedule = {{ {entries} }}"), &mut faults);
    let own_unit =
        |entries: &str| format!("{site}\nunits.u = {{ {} }}", entries.replace("tags = {}", "tags = { L = 'MW' }"));
    check(&nested(UNIT_KEYS), &own_unit, &mut faults);
    for kind in all_kinds() {
        let file =
            |entries: &str| format!("{site}\n{unit}\nassets.a = {{ unit = 'u', kind = '{}', {entries} }}", kind.name);
        check(&kind.all_keys(), &file, &mut faults);
    }
    let last_lines: Vec<_> = faults.iter().filter_map(|fault| fault.lines().last()).collect();
    assert!(faults.is_empty(), "{}", last_lines.join("\n"));
}
