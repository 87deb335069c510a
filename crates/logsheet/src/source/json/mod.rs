//! JSON and JSON Lines, as rows.
//!
//! An object is a row under a header of all keys so far, with the plain members of the objects around it. An array of
//! plain values is a row too, led by its key. So the same layouts are found here as in a sheet.

mod lenient;
mod state;

use std::fmt;
use std::io::{self, BufReader};

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::Text;
use crate::error::{Result, SheetError};
use crate::row::{Cell, Grid, Row, Rows};
use crate::settings::Settings;
use crate::words;
use lenient::Lenient;
use state::{Field, Plain, State};

const DEEPEST: usize = 16;

pub(super) fn begins(text: &str) -> bool {
    // JSON under a comment or a code fence is best refused as JSON, with the place.
    let lines = text.lines().skip_while(|line| line.starts_with("//") || line.starts_with("```"));
    let mut marks = lines.flat_map(str::chars).filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']' | '"')))
}

pub(super) fn read(text: &mut Text, settings: &Settings, rows: &mut dyn Rows) -> Result<()> {
    rows.sheet(None, Grid::Json)?;
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(Lenient::new(text)));
    let mut state = State::new(rows);
    // `end` succeeds when only white space is left.
    while let Err(more) = json.end() {
        let outcome = if more.is_io() {
            Err(more)
        } else {
            Node { state: &mut state, key: "", parent: Parent::List, depth: 0 }.deserialize(&mut json).map(drop)
        };
        match (outcome, state.error.take()) {
            (_, Some(error)) => return Err(error),
            (Err(error), _) if error.is_io() => return Err(io::Error::from(error).into()),
            (Err(error), _) => return Err(SheetError::Refused(format!("the file is not valid JSON: {error}"))),
            (Ok(()), None) => state.finish()?,
        }
    }
    if state.records > 0 && !state.has_names && settings.columns.is_empty() {
        let reason =
            "the JSON has values but no names of tags; write it with them (in pandas, any orient but `values`)";
        return Err(SheetError::Refused(reason.to_owned()));
    }
    Ok(())
}

/// Whether a key is that of one uom, as in `{"unit": {"symbol": "t/h"}}`, rather than a tag.
fn describes_uom(key: &str) -> bool {
    words::rank("symbol name abbreviation label displayname text code id value", &key.to_lowercase()).is_some()
}

/// Whether a key is a count of seconds, or of their thousandths and so on, since 1970.
fn is_epoch(key: &str) -> bool {
    [10, 13, 16, 19].contains(&key.len())
        && key.starts_with(['1', '2'])
        && key.bytes().all(|byte| byte.is_ascii_digit())
}

#[derive(Clone, Copy, PartialEq)]
enum Parent {
    List,
    Object,
}

/// Reads one value. A plain one is handed back; any other has been dealt with.
struct Node<'a, 'b> {
    state: &'a mut State<'b>,
    key: &'a str,
    parent: Parent,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Node<'_, '_> {
    type Value = Option<Plain>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<Option<Plain>, D::Error> {
        if self.depth > DEEPEST {
            return self
                .state
                .keep(Err(SheetError::TooLarge(format!("the JSON is over the limit of {DEEPEST} levels of nesting"))));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Node<'_, '_> {
    type Value = Option<Plain>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any JSON value")
    }

    fn visit_unit<E>(self) -> std::result::Result<Self::Value, E> {
        Ok(Some(Plain::Null))
    }

    fn visit_bool<E>(self, value: bool) -> std::result::Result<Self::Value, E> {
        Ok(Some(Plain::Text(value.to_string())))
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<Self::Value, E> {
        Ok(Some(Plain::Number(value as f64)))
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<Self::Value, E> {
        Ok(Some(Plain::Number(value as f64)))
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Self::Value, E> {
        Ok(Some(Plain::Number(value)))
    }

    fn visit_str<E>(self, value: &str) -> std::result::Result<Self::Value, E> {
        Ok(Some(Plain::Text(value[..value.floor_char_boundary(400)].to_owned())))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<Self::Value, A::Error> {
        let Node { state, key, parent, depth } = self;
        let mut row = Row::default();
        while let Some(item) = items.next_element_seed(Node { state, key, parent: Parent::List, depth: depth + 1 })? {
            let Some(plain) = item else { continue };
            if row.len() == 0 && parent == Parent::Object && words::rank("columns header headers", key).is_none() {
                state.keep(row.push(Cell::Text(key)))?;
            }
            state.keep(row.push_item(plain.cell()))?;
        }
        if row.len() > 0 {
            let outcome = state.array(key, depth, row);
            state.keep(outcome)?;
        }
        Ok(None)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> std::result::Result<Self::Value, A::Error> {
        let Node { state, key: outer, parent, depth } = self;
        let (members, records) = (state.members.len(), state.records);
        let is_wrapper = words::rank(
            "values fields tags data readings rows records items results measurements",
            &outer.to_lowercase(),
        )
        .is_some()
            || outer.is_empty();
        // `{"FLOW": [{"time": .., "value": ..}]}` and `{"2025-01-31 14:30": {"FLOW": ..}}`
        let is_timed = parent == Parent::Object
            && (Cell::Text(outer).is_time() || is_epoch(outer) && (members == 0 || outer.len() > 10));
        // `{"0": {"time": .., "FLOW": ..}}` and `{"time": {"0": ..}, "FLOW": {"0": ..}}`
        let may_be_numbered =
            parent == Parent::Object && depth == 1 && members == 0 && !is_timed && state.field.is_none();
        let is_numbered = may_be_numbered && outer.parse::<u32>().is_ok();
        let is_record = parent == Parent::List || is_timed || is_numbered;
        if is_timed || parent == Parent::List && !is_wrapper {
            let outcome = state.member(if is_timed { "time" } else { "measurement" }, Plain::Text(outer.to_owned()));
            state.keep(outcome)?;
        }
        // `{"uom": {"FLOW": "t/h"}}`
        let is_uom_map = parent == Parent::Object
            && outer.rsplit([' ', '_']).next().is_some_and(|word| {
                ["uom", "uoms", "unit", "units", "satuan"].iter().any(|label| label.eq_ignore_ascii_case(word))
            });
        while let Some(name) = entries.next_key::<String>()? {
            if depth == 0 {
                state.field = (name == "schema").then(Field::default);
            }
            let joined = (!is_record && !is_wrapper).then(|| format!("{outer} {name}"));
            let key = joined.as_ref().unwrap_or(&name);
            let key = &key[..key.floor_char_boundary(400)];
            if let Some(plain) =
                entries.next_value_seed(Node { state, key, parent: Parent::Object, depth: depth + 1 })?
            {
                // `{"FLOW": {"2025-01-31 14:30": ..}}`
                let is_time = !is_record && (Cell::Text(&name).is_time() || !is_wrapper && is_epoch(&name));
                let row = name.parse().ok().filter(|_| may_be_numbered && !is_record && !is_wrapper);
                let outcome = match (plain, row) {
                    (plain, _) if is_time => state.timed(Some(outer).filter(|_| !is_wrapper), &name, plain),
                    (plain, Some(row)) => state.numbered(outer, row, plain),
                    (Plain::Text(uom), _) if is_uom_map && !describes_uom(&name) && !Cell::Text(&uom).is_number() => {
                        state.uom(&name, &uom)
                    }
                    (plain, _) => state.member(key, plain),
                };
                state.keep(outcome)?;
            }
        }
        if depth == 0 {
            state.field = None;
            let outcome = state.finish();
            state.keep(outcome)?;
        }
        if is_record {
            // An object around records is no record itself.
            let outcome = if state.records == records { state.record() } else { Ok(()) };
            state.members.truncate(members);
            state.keep(outcome)?;
        }
        Ok(None)
    }
}
