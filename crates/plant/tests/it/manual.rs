//! The manual's tables of keys, KPIs, flags and uoms are written from their declarations.

use std::path::Path;

use kalor_plant::{Flags, Key, KeyValue, Kpi, SCHEDULE_KEYS, SITE_KEYS, UNIT_KEYS, Uom, UomKind, all_kinds};

use crate::bench::read;

const MARK: &str = "<!-- The rest is generated: UPDATE_DOCS=1 cargo test -p kalor-plant --test it manual -->\n";

/// Compares what follows the page's mark with `tables`, or with `UPDATE_DOCS` set, writes them there.
fn check(page: &str, tables: &str) {
    let committed = read(page);
    let (introduction, _) = committed.split_once(MARK).unwrap();
    let generated = format!("{introduction}{MARK}{tables}");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(page), generated).unwrap();
    } else {
        assert!(committed == generated, "{page} is out of date. {MARK}");
    }
}

fn table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let rows: String = rows.into_iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
    format!("\n| {} |\n|{}\n{rows}", headings.join(" | "), "---|".repeat(N))
}

fn code(word: &str) -> String {
    format!("`{word}`")
}

fn list<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    words.into_iter().map(code).collect::<Vec<_>>().join(", ")
}

fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}

/// A key, and the keys inside it.
type Entry = (Key, Vec<Key>);

fn entries(keys: &[Key]) -> Vec<Entry> {
    keys.iter().map(|key| (*key, key.value.keys().to_vec())).collect()
}

fn same(one: &impl std::fmt::Debug, other: &impl std::fmt::Debug) -> bool {
    format!("{one:?}") == format!("{other:?}")
}

/// A table that is the value of one key or of several. It is listed once.
#[derive(Clone)]
struct InnerTable {
    anchor: String,
    keys: Vec<Key>,
    /// Each key that holds it, after the name of the table that has that key.
    holders: Vec<(&'static str, &'static str)>,
}

#[derive(Default)]
struct KeyTables {
    inner: Vec<InnerTable>,
}

impl KeyTables {
    fn table(&mut self, owner: &'static str, entries: &[Entry]) -> String {
        let rows = entries.iter().map(|(key, inside)| {
            let mut value = form(key.value);
            if !inside.is_empty() {
                value += &format!(" ([keys](#{}))", self.anchor(owner, key.name, inside));
            }
            let default = if key.required { "**Required**" } else { key.default };
            [code(key.name), value, key.help.to_owned(), default.to_owned()]
        });
        table(["Key", "Value", "Meaning", "Default"], rows)
    }

    fn anchor(&mut self, owner: &'static str, name: &'static str, keys: &[Key]) -> &str {
        let index = self.inner.iter().position(|table| same(&table.keys, &keys)).unwrap_or_else(|| {
            self.inner.push(InnerTable { anchor: format!("{owner}-{name}"), keys: keys.to_vec(), holders: Vec::new() });
            self.inner.len() - 1
        });
        self.inner[index].holders.push((owner, name));
        &self.inner[index].anchor
    }

    /// The inner tables, and those that are found inside them.
    fn inner_tables(mut self) -> String {
        let (mut text, mut next) = (String::new(), 0);
        while let Some(InnerTable { anchor, keys, holders }) = self.inner.get(next).cloned() {
            let names = list(distinct(holders.iter().map(|holder| holder.1)));
            let owners = list(distinct(holders.iter().map(|holder| holder.0)));
            text += &format!("\n<a id=\"{anchor}\"></a>\n\n### {names}\n\nIn {owners}.\n");
            text += &self.table(holders[0].1, &entries(&keys));
            next += 1;
        }
        text
    }
}

fn form(value: KeyValue) -> String {
    let kinds = |kinds: &[UomKind]| kinds.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(" or ");
    match value {
        KeyValue::Text => "text".to_owned(),
        KeyValue::Texts => "text, or a list".to_owned(),
        KeyValue::Boolean => list(["true", "false"]),
        KeyValue::Count => "whole number".to_owned(),
        KeyValue::Number => "number".to_owned(),
        KeyValue::Quantity(of) => kinds(of),
        KeyValue::Source(of) => format!("source of {}", kinds(of)),
        KeyValue::Curve(by, of) => format!("rows of {} and {}", by.name(), of.name()),
        KeyValue::Choice(_) | KeyValue::Material => list(value.choices()),
        KeyValue::Fluid => format!("{}, or a table", list(value.choices())),
        KeyValue::Percents(_) => format!("table of {}", list(value.choices())),
        KeyValue::Tag => "tag".to_owned(),
        KeyValue::Tags(_) => "a uom or a table for each tag".to_owned(),
        KeyValue::Uom => "uom".to_owned(),
        KeyValue::Timezone => "time zone".to_owned(),
        KeyValue::Duration => "duration".to_owned(),
        KeyValue::Date => "date".to_owned(),
        KeyValue::Periods => "`[first day, end day]`, or a list".to_owned(),
        KeyValue::Bands => "`{ name = [from, below] }`".to_owned(),
        KeyValue::Range => "`[lowest, highest]`".to_owned(),
        KeyValue::Limits(_) => "a table for each KPI".to_owned(),
        KeyValue::Figures => "a figure for each KPI, or rows of load and figure".to_owned(),
        KeyValue::Figure(example) => format!("as `\"{example}\"`"),
        KeyValue::Table(_) => "table".to_owned(),
        KeyValue::Tables(_) => "table, or a list".to_owned(),
        KeyValue::Assets(_) => "asset id, or a list".to_owned(),
    }
}

#[test]
fn the_page_of_keys_follows_their_declarations() {
    let (mut text, mut tables) = (String::new(), KeyTables::default());
    for (heading, owner, keys) in
        [("site", "site", SITE_KEYS), ("schedule", "schedule", SCHEDULE_KEYS), ("units.ID", "units", UNIT_KEYS)]
    {
        text += &format!("\n## `[{heading}]`\n{}", tables.table(owner, &entries(keys)));
    }
    let is_common = |entry: &Entry| all_kinds().all(|kind| kind.all_keys().iter().any(|other| same(entry, other)));
    let common: Vec<_> = all_kinds().next().unwrap().all_keys().into_iter().filter(is_common).collect();
    text += "\n## `[assets.ID]`\n\nEvery asset needs `unit`, the id of its unit, and a `kind` from those below.\n";
    text += &tables.table("assets", &common);
    for kind in all_kinds() {
        text += &format!("\n### `{}`\n", kind.name);
        if !kind.other_names.is_empty() {
            text += &format!("\nAlso called {}.\n", list(kind.other_names.iter().copied()));
        }
        let own: Vec<_> = kind.all_keys().into_iter().filter(|entry| !is_common(entry)).collect();
        text += &tables.table(kind.name, &own);
    }
    text += &format!("\n## Tables inside tables\n{}", tables.inner_tables());
    let services = list(kalor_thermo::FOULING_ALLOWANCES.iter().map(|(service, _)| *service));
    text += &format!("\n## Services\n\nA `fouling_allowance` may name {services}.\n");
    check("docs/keys.md", &text);
}

#[test]
fn the_page_of_kpis_follows_the_catalogue() {
    let kpis = |learnt: bool| {
        let rows = Kpi::all().filter(|kpi| kpi.is_learnt() == learnt);
        let row = |kpi: Kpi| [code(kpi.name()), kpi.uom().into(), kpi.label().into(), kpi.definition().into()];
        table(["KPI", "uom", "Title", "Definition"], rows.map(row))
    };
    check("docs/kpis.md", &format!("\n## Against the baseline\n{}\n## From one point\n{}", kpis(true), kpis(false)));
}

#[test]
fn the_page_of_flags_follows_their_declarations() {
    let flags = |usable: bool| {
        let rows = Flags::meanings().filter(|(flag, ..)| flag.usable() == usable);
        table(["Flag", "When"], rows.map(|(_, name, meaning)| [code(name), meaning.to_owned()]))
    };
    let text = format!("\n## Flags that leave a point out\n{}\n## Flags that only warn\n{}", flags(false), flags(true));
    check("docs/flags.md", &text);
}

#[test]
fn the_page_of_uoms_follows_their_declarations() {
    let row =
        |kind: UomKind| [kind.name().to_owned(), list(Uom::all().filter(|uom| uom.kind() == kind).map(Uom::symbol))];
    check("docs/uoms.md", &table(["Kind", "Uoms"], distinct(Uom::all().map(Uom::kind)).into_iter().map(row)));
}
