//! A plant file's text as JSON, and changes to the text that keep its comments and order.

use serde::Deserialize;
use serde_json::{Map, Value as Json};
use toml_edit::{Array, DocumentMut, InlineTable, Item, Table, TableLike, Value};
use utoipa::ToSchema;

use super::private;

/// No plant file is nested more deeply.
const LONGEST_PATH: usize = 16;
/// The tables of a unit or an asset that get a header of their own. The others are written on one line.
const HEADED: [&str; 4] = ["tags", "fuel", "economics", "limits"];

/// One change to a plant file.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = PlantEdit)]
pub(crate) struct Edit {
    /// The keys that lead to the value. Tables are made on the way.
    #[schema(min_items = 1, max_items = 16)]
    path: Vec<Step>,
    /// `null` removes the value. An object replaces a table, and keeps the comments of the keys that stay.
    value: Json,
}

/// A key, or a place in a list, counted from 0. The place after the last adds an item.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
#[schema(as = PlantEditStep)]
enum Step {
    Key(String),
    Index(usize),
}

impl Step {
    fn key(&self) -> Option<&str> {
        if let Step::Key(key) = self { Some(key) } else { None }
    }
}

/// `None` if the text is not TOML.
pub(crate) fn document(text: &str) -> Option<Json> {
    Some(json(text.parse::<DocumentMut>().ok()?.as_item()))
}

fn json(item: &Item) -> Json {
    match item {
        Item::None => Json::Null,
        Item::Value(value) => value_json(value),
        Item::Table(table) => table_json(table),
        Item::ArrayOfTables(tables) => tables.iter().map(|table| table_json(table)).collect(),
    }
}

fn table_json(table: &dyn TableLike) -> Json {
    table.iter().map(|(key, item)| (key.to_owned(), json(item))).collect::<Map<_, _>>().into()
}

/// JSON has no date and no infinity, so those become text.
fn value_json(value: &Value) -> Json {
    match value {
        Value::String(text) => text.value().as_str().into(),
        Value::Integer(whole) => (*whole.value()).into(),
        Value::Float(float) if float.value().is_finite() => (*float.value()).into(),
        Value::Float(float) => float.value().to_string().into(),
        Value::Boolean(flag) => (*flag.value()).into(),
        Value::Datetime(time) => time.value().to_string().into(),
        Value::Array(items) => items.iter().map(value_json).collect(),
        Value::InlineTable(table) => table_json(table),
    }
}

/// The text after the edits. The error names the edit that cannot be made, and why.
pub(crate) fn apply(mut file: DocumentMut, edits: &[Edit]) -> Result<String, String> {
    for (index, Edit { path, value }) in edits.iter().enumerate() {
        let outcome = match path.first().and_then(Step::key) {
            Some(section) if private::SECTIONS.contains(&section) => Err(private::refusal(section)),
            Some(_) if path.len() <= LONGEST_PATH => walk(file.as_item_mut(), &mut Vec::new(), path, value),
            _ => Err(format!("a path starts with a key, and has at most {LONGEST_PATH} steps")),
        };
        outcome.map_err(|cause| format!("edits[{index}]: {cause}"))?;
    }
    Ok(file.to_string().trim_start_matches('\n').to_owned())
}

/// `above` are the keys that lead to `item`, and `path` goes on from it.
fn walk<'a>(item: &mut Item, above: &mut Vec<&'a str>, path: &'a [Step], value: &'a Json) -> Result<(), String> {
    match path {
        [] => set(item, above, value),
        [Step::Key(key), rest @ ..] => walk_key(item, above, key, rest, value),
        [Step::Index(index), rest @ ..] => walk_index(item, above, *index, rest, value),
    }
}

fn walk_key<'a>(
    item: &mut Item,
    above: &mut Vec<&'a str>,
    key: &'a str,
    rest: &'a [Step],
    value: &'a Json,
) -> Result<(), String> {
    let is_headed = item.as_table().is_some_and(|table| !table.is_dotted());
    let Some(table) = item.as_table_like_mut() else {
        return if value.is_null() { Ok(()) } else { Err(format!("`{}` is not a table", above.join("."))) };
    };
    let count = table.len();
    above.push(key);
    if value.is_null() && rest.is_empty() {
        table.remove(key);
    } else if !value.is_null() && !table.contains_key(key) {
        let is_table = rest.first().map_or(value.is_object(), |step| step.key().is_some());
        let takes_header = matches!(above[..], [_] | ["units" | "assets" | "layouts", _])
            || matches!(above[..], ["units" | "assets", _, last] if HEADED.contains(&last));
        let new = match is_table {
            true if is_headed && takes_header => {
                let mut table = Table::new();
                table.set_implicit(matches!(above[..], ["units" | "assets" | "layouts"]));
                table.into()
            }
            true => InlineTable::new().into(),
            false => Array::new().into(),
        };
        table.insert(key, new);
    }
    if let Some(inner) = table.get_mut(key) {
        walk(inner, above, rest, value)?;
    }
    above.pop();
    if let Some(table) = item.as_inline_table_mut().filter(|table| table.len() != count && !table.is_dotted())
        && !table.to_string().trim_end().contains('\n')
    {
        table.fmt();
    }
    Ok(())
}

fn walk_index<'a>(
    item: &mut Item,
    above: &mut Vec<&'a str>,
    index: usize,
    rest: &'a [Step],
    value: &'a Json,
) -> Result<(), String> {
    let count = item.as_array().map(Array::len).or(item.as_array_of_tables().map(|tables| tables.len()));
    let count = count.ok_or_else(|| format!("`{}` is not a list", above.join(".")))?;
    if value.is_null() && index >= count {
        return Ok(());
    }
    let removes = value.is_null() && rest.is_empty();
    match item {
        Item::Value(Value::Array(items)) if removes => drop(items.remove(index)),
        Item::ArrayOfTables(tables) if removes => drop(tables.remove(index)),
        Item::ArrayOfTables(_) if rest.is_empty() && !value.is_object() => {
            return Err(format!("`{}` is a list of tables", above.join(".")));
        }
        Item::Value(Value::Array(items)) if index == count => match rest {
            [Step::Index(_), ..] => items.push(Array::new()),
            _ => items.push(InlineTable::new()),
        },
        Item::ArrayOfTables(tables) if index == count => tables.push(Table::new()),
        _ => {}
    }
    match item.get_mut(index) {
        _ if removes => Ok(()),
        Some(inner) => walk(inner, above, rest, value),
        None => Err(format!("`{}` has only {count} items", above.join("."))),
    }
}

/// Leaves alone whatever is the same already, so that it keeps its spelling.
fn set<'a>(item: &mut Item, above: &mut Vec<&'a str>, value: &'a Json) -> Result<(), String> {
    if let (Some(table), Json::Object(fields)) = (item.as_table_like_mut(), value) {
        let gone: Vec<_> =
            table.iter().map(|(key, _)| key.to_owned()).filter(|key| !fields.contains_key(key)).collect();
        gone.iter().for_each(|key| drop(table.remove(key)));
        return fields.iter().try_for_each(|(key, field)| walk_key(item, above, key, &[], field));
    }
    if json(item) != *value {
        let mut new = toml_value(value, above.contains(&"load_points"))?;
        if let Some(old) = item.as_value() {
            *new.decor_mut() = old.decor().clone();
        }
        *item = Item::Value(new);
    }
    Ok(())
}

/// `in_bands` says that `"inf"` is a number here.
fn toml_value(value: &Json, in_bands: bool) -> Result<Value, String> {
    Ok(match value {
        Json::Null => return Err("a list cannot hold null".to_owned()),
        Json::Bool(flag) => (*flag).into(),
        Json::Number(number) => number.as_i64().map_or_else(|| number.as_f64().unwrap_or(f64::NAN).into(), Value::from),
        Json::String(text) if in_bands && text == "inf" => f64::INFINITY.into(),
        Json::String(text) if in_bands && text == "-inf" => f64::NEG_INFINITY.into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) => items.iter().map(|item| toml_value(item, in_bands)).collect::<Result<Array, _>>()?.into(),
        Json::Object(fields) => {
            let given = fields.iter().filter(|(_, field)| !field.is_null());
            let fields = given.map(|(key, field)| Ok((key.as_str(), toml_value(field, in_bands)?)));
            fields.collect::<Result<InlineTable, String>>()?.into()
        }
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn edited(text: &str, edits: Json) -> Result<String, String> {
        let edit = |pair: &Json| serde_json::from_value(json!({ "path": pair[0], "value": pair[1] })).unwrap();
        apply(text.parse().unwrap(), &edits.as_array().unwrap().iter().map(edit).collect::<Vec<_>>())
    }

    #[test]
    fn comments_and_order_are_kept_and_new_tables_are_written_as_people_write_them() {
        let text = "# ours\n[units.u1]\nbaseline = [2025-01-01, 2025-02-01]\n\n[units.u1.tags]\n# first\nA = \"?\"  # 1 to 2\nB = \"K\"\n";
        let edits = json!([
            [["units", "u1", "tags"], { "A": { "uom": "°C" } }],
            [["units", "u1", "baseline"], ["2025-01-01", "2025-02-01"]],
            [["units", "u1", "load_points"], { "high": [1.5, "inf"] }],
            [["assets", "a"], { "kind": "condenser", "hot": { "inlet": "A" } }],
            [["assets", "a", "hot", "outlet"], "B"],
            [["assets", "a", "tubes", 0, "count"], 3],
            [["assets", "a", "limits", "ttd", "warn_above"], 5],
            [["assets", "b", "hot"], null],
        ]);
        let expected = "# ours\n[units.u1]\nbaseline = [2025-01-01, 2025-02-01]\nload_points = { high = [1.5, inf] }\n\n\
            [units.u1.tags]\n# first\nA = { uom = \"°C\" }  # 1 to 2\n\n\
            [assets.a]\nkind = \"condenser\"\nhot = { inlet = \"A\", outlet = \"B\" }\ntubes = [{ count = 3 }]\n\n\
            [assets.a.limits]\nttd = { warn_above = 5 }\n";
        assert_eq!(edited(text, edits).unwrap(), expected);
    }

    #[test]
    fn every_spelling_of_a_table_takes_the_same_edit() {
        for text in ["a.b.c = 1", "a = { b.c = 1 }", "[a]\nb = { c = 1 }", "[a.b]\nc = 1", "[a]\nb.c = 1"] {
            let read = |edits| document(&edited(text, edits).unwrap()).unwrap();
            assert_eq!(read(json!([[["a", "b", "d", "e"], 2]])), json!({ "a": { "b": { "c": 1, "d": { "e": 2 } } } }));
            assert_eq!(read(json!([[["a", "b"], "x"]])), json!({ "a": { "b": "x" } }), "{text}");
        }
    }

    #[test]
    fn an_edit_that_cannot_be_made_is_named() {
        let refusal = |edit: Json| edited("a = [1]\n[[t]]\nb = 1", json!([edit])).unwrap_err();
        assert_eq!(refusal(json!([["a", "b"], 1])), "edits[0]: `a` is not a table");
        assert_eq!(refusal(json!([["a", 2], 1])), "edits[0]: `a` has only 1 items");
        assert_eq!(refusal(json!([["t", 0], 1])), "edits[0]: `t` is a list of tables");
        assert!(refusal(json!([["watch", "a"], 1])).contains("cannot be set from here"));
        assert!(refusal(json!([[], {}])).contains("starts with a key"));
    }
}
