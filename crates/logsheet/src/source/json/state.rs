//! Turns the members and arrays that the parser meets into rows.

use std::collections::HashMap;

use serde::de;

use crate::error::{Result, SheetError};
use crate::row::{Cell, Row, Rows};
use crate::words;

const MOST_KEYS: usize = 4096;
const MOST_NUMBERED_BYTES: usize = 64 << 20;

pub(super) enum Plain {
    Null,
    Number(f64),
    Text(String),
}

impl Plain {
    pub(super) fn cell(&self) -> Cell<'_> {
        match self {
            Plain::Null => Cell::Empty,
            Plain::Number(number) => Cell::Number(*number),
            Plain::Text(text) => Cell::Text(text),
        }
    }
}

/// What a schema says of a column.
#[derive(Default)]
pub(super) struct Field {
    name: Option<String>,
    uom: Option<String>,
}

pub(super) struct State<'a> {
    rows: &'a mut dyn Rows,
    columns: HashMap<String, usize>,
    header: Row,
    header_is_new: bool,
    /// The plain members of the objects that are open, each with its column.
    pub members: Vec<(usize, Plain)>,
    row: Row,
    pub records: u32,
    /// Whether anything so far could be the name of a tag.
    pub has_names: bool,
    /// The arrays `columns` and `index`, kept until it is known whether `data` follows them.
    names: Option<Row>,
    index: Option<Row>,
    /// The rows of `data` so far.
    indexed: usize,
    /// Values that came column by column under the numbers of their rows, and roughly their size.
    numbered: Vec<(u32, usize, Plain)>,
    numbered_bytes: usize,
    /// Set inside `schema`, where the `table` form of pandas describes its columns. These are no rows.
    pub field: Option<Field>,
    /// Serde carries only its own errors.
    pub error: Option<SheetError>,
}

impl<'a> State<'a> {
    pub(super) fn new(rows: &'a mut dyn Rows) -> State<'a> {
        State {
            rows,
            columns: HashMap::new(),
            header: Row::default(),
            header_is_new: false,
            members: Vec::new(),
            row: Row::default(),
            records: 0,
            has_names: false,
            names: None,
            index: None,
            indexed: 0,
            numbered: Vec::new(),
            numbered_bytes: 0,
            field: None,
            error: None,
        }
    }

    pub(super) fn member(&mut self, key: &str, value: Plain) -> Result<()> {
        if let Some(field) = &mut self.field {
            match value {
                Plain::Text(name) if key == "name" => field.name = Some(name),
                Plain::Text(uom) if words::is_uom_label(key) => field.uom = Some(uom),
                _ => {}
            }
            return Ok(());
        }
        // An index of times that has no name of its own, in milliseconds since 1970.
        let key = if key == "index" && matches!(value, Plain::Number(5e11..4e12)) { "epoch" } else { key };
        let column = self.columns.get(key).copied().unwrap_or(self.columns.len());
        if column == MOST_KEYS || self.members.len() == MOST_KEYS {
            return Err(SheetError::TooLarge(format!("the JSON is over the limit of {MOST_KEYS} different keys")));
        }
        if column == self.columns.len() {
            self.columns.insert(key.to_owned(), column);
            self.header.push(Cell::Text(key))?;
            self.header_is_new = true;
        }
        self.has_names = true;
        self.members.push((column, value));
        Ok(())
    }

    /// One value of a series whose keys are its times.
    pub(super) fn timed(&mut self, name: Option<&str>, time: &str, value: Plain) -> Result<()> {
        let members = self.members.len();
        self.member("time", Plain::Text(time.to_owned()))?;
        name.map_or(Ok(()), |name| self.member("measurement", Plain::Text(name.to_owned())))?;
        self.member("value", value)?;
        self.record()?;
        self.members.truncate(members);
        Ok(())
    }

    /// One value of a column whose keys are the numbers of its rows.
    pub(super) fn numbered(&mut self, key: &str, row: u32, value: Plain) -> Result<()> {
        self.numbered_bytes += size_of::<(u32, usize, Plain)>() + value.cell().text().map_or(0, str::len);
        if self.numbered_bytes > MOST_NUMBERED_BYTES {
            let limit = SheetError::over("JSON with numbered rows under each column", MOST_NUMBERED_BYTES as u64);
            return Err(SheetError::TooLarge(format!("{limit}; send an object for each time")));
        }
        self.member(key, value)?;
        self.numbered.extend(self.members.pop().map(|(column, value)| (row, column, value)));
        Ok(())
    }

    /// Hands on what was kept, at the end of the outermost value.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.release()?;
        let (mut values, members) = (std::mem::take(&mut self.numbered), self.members.len());
        self.numbered_bytes = 0;
        values.sort_unstable_by_key(|(row, column, _)| (*row, *column));
        let mut values = values.into_iter().peekable();
        while let Some((row, column, value)) = values.next() {
            self.members.push((column, value));
            if values.peek().is_none_or(|(next, ..)| *next != row) {
                self.record()?;
                self.members.truncate(members);
            }
        }
        Ok(())
    }

    /// An array of plain values. In pandas' `split` form, each row of `data` has its time in `index`.
    pub(super) fn array(&mut self, key: &str, depth: usize, mut row: Row) -> Result<()> {
        match (key, depth, &self.index) {
            _ if self.field.is_some() => {}
            ("columns", 1, _) if self.names.is_none() => self.names = Some(row),
            ("index", 1, None) => {
                if row.cell(1).name().is_none() && !is_row_number(row.cell(1)) {
                    row.set(0, Cell::Text("time"))?;
                }
                (self.index, self.indexed) = (Some(row), 0);
            }
            ("data", 2, Some(index)) if !is_row_number(index.cell(1)) => {
                self.indexed += 1;
                let header = self.names.take().map(|names| led_by(index.cell(0), &names)).transpose()?;
                let row = led_by(index.cell(self.indexed), &row)?;
                header.into_iter().chain([row]).try_for_each(|row| self.hand_on(row))?;
            }
            ("data", 2, Some(_)) => {
                self.index = None;
                return self.array(key, depth, row);
            }
            _ => {
                // A single series has its name beside `index` and `data`.
                let name = self.members.iter().find(|(column, _)| Some(column) == self.columns.get("name"));
                if let Some((_, name)) = name.filter(|_| key == "data" && self.index.is_some()) {
                    row.set(0, name.cell())?;
                }
                self.release()?;
                self.hand_on(row)?;
            }
        }
        Ok(())
    }

    fn release(&mut self) -> Result<()> {
        let unused = self.index.take().filter(|_| self.indexed == 0);
        self.names.take().into_iter().chain(unused).try_for_each(|row| self.hand_on(row))
    }

    fn hand_on(&mut self, mut row: Row) -> Result<()> {
        self.has_names = self.has_names || row.filled().any(|(_, cell)| cell.name().is_some());
        self.records = self.records.saturating_add(1);
        row.number = self.records;
        self.rows.row(&row)
    }

    pub(super) fn uom(&mut self, name: &str, uom: &str) -> Result<()> {
        // Beside a map of uoms, `unit` is the generating unit.
        let unit = self.columns.get("unit");
        self.members.iter_mut().filter(|(column, _)| Some(column) == unit).for_each(|(_, value)| *value = Plain::Null);
        self.rows.uom(name, uom)
    }

    pub(super) fn record(&mut self) -> Result<()> {
        if let Some(Field { name, uom }) = self.field.as_mut().map(std::mem::take) {
            return name.zip(uom).map_or(Ok(()), |(name, uom)| self.rows.uom(&name, &uom));
        }
        self.release()?;
        self.records = self.records.saturating_add(1);
        if std::mem::take(&mut self.header_is_new) {
            self.header.number = self.records;
            self.rows.row(&self.header)?;
        }
        self.row.start(self.records);
        self.row.keyed = true;
        self.members.iter().try_for_each(|(column, value)| self.row.set(*column, value.cell()))?;
        self.rows.row(&self.row)
    }

    pub(super) fn keep<T, E: de::Error>(&mut self, result: Result<T>) -> std::result::Result<T, E> {
        result.map_err(|error| {
            self.error = Some(error);
            E::custom("stopped")
        })
    }
}

/// Whether a number is too small to be a time.
fn is_row_number(cell: Cell) -> bool {
    matches!(cell, Cell::Number(number) if number < 1e7)
}

fn led_by(first: Cell, rest: &Row) -> Result<Row> {
    let mut row = Row::default();
    row.push(first)?;
    (0..rest.len()).try_for_each(|column| row.push_item(rest.cell(column)))?;
    Ok(row)
}
