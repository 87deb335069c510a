//! Finds a long table by its structure: each row has a time, a name and a number, and the names repeat.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::row::{Cell, Row};
use crate::settings::Shape;
use crate::tags::{is_reading, uom_in};
use crate::words;

/// A table that is sorted by tag shows its second name only after all the rows of the first.
const MOST_ROWS: usize = 200_000;
const MOST_COLUMNS: usize = 32;
const MOST_NAMES: usize = 2000;
const MOST_TIMES: usize = 20_000;
/// A row with more figures than this is of a long table only if a header says `Value`.
const FEW_FIGURES: usize = 4;

/// The columns of text in the rows that have a time and a figure.
#[derive(Default)]
pub(super) struct NameColumns {
    rows: usize,
    /// The number of the first such row, and the columns of its figures.
    first: Option<(u32, Vec<usize>)>,
    columns: BTreeMap<usize, NameColumn>,
}

#[derive(Default)]
struct NameColumn {
    /// Each with its place in the file's order.
    names: HashMap<String, usize>,
    /// The first name at each time, by the time's hash.
    times: HashMap<u64, usize>,
    /// Whether two names have a time in common.
    shares_times: bool,
}

fn is_time(cell: Cell) -> bool {
    let number =
        if let Cell::Number(number) = cell { Some(number) } else { cell.text().and_then(|text| text.parse().ok()) };
    // Seconds since 1970, or a finer count.
    number.is_some_and(|number| number > 1e9) || cell.is_time()
}

impl NameColumns {
    /// Says whether more rows could change the answer.
    pub(super) fn add(&mut self, row: &Row) -> bool {
        self.rows += 1;
        if row.len() > MOST_COLUMNS || self.rows > MOST_ROWS {
            return false;
        }
        let (times, others): (Vec<_>, Vec<_>) = row.filled().partition(|(_, cell)| is_time(*cell));
        let (figures, texts): (Vec<_>, Vec<_>) = others.into_iter().partition(|(_, cell)| is_reading(*cell));
        if !times.is_empty() && !figures.is_empty() {
            self.first.get_or_insert_with(|| (row.number, figures.iter().map(|(column, _)| *column).collect()));
            let mut time = DefaultHasher::new();
            times.iter().for_each(|(_, cell)| cell.to_string().hash(&mut time));
            for (column, name) in texts.iter().filter_map(|(column, cell)| Some((*column, cell.name()?))) {
                self.columns.entry(column).or_default().add(name, time.finish());
            }
        }
        !self.columns.is_empty()
    }

    /// The names, if the table is long. `top` holds its first rows.
    pub(super) fn names(&self, top: &[Row], shape: Option<Shape>) -> Option<Vec<String>> {
        let (first, figures) = self.first.as_ref().filter(|_| shape.is_none_or(|shape| shape == Shape::Long))?;
        let header = |column: usize| top.iter().rfind(|row| row.number < *first)?.cell(column).text();
        let says_value = figures.iter().any(|&column| header(column).and_then(words::value_rank).is_some());
        let tag_rank = |column: usize| header(column).and_then(words::tag_rank);
        let holds_tags = |(at, column): &(&usize, &NameColumn)| {
            let is_before_only_figure = matches!(figures[..], [only] if **at < only)
                && !header(**at).is_some_and(words::is_furniture)
                && (says_value || column.names.len() > 1 && column.names.len() * 2 <= self.rows);
            let is_long = shape.is_some()
                || column.shares_times && (says_value || figures.len() <= FEW_FIGURES)
                || tag_rank(**at).is_some() && (says_value || figures.len() == 1)
                || is_before_only_figure;
            is_long && column.names.keys().any(|name| uom_in(name).is_none())
        };
        let merit = |(at, column): &(&usize, &NameColumn)| {
            (column.shares_times, column.names.len(), Reverse((tag_rank(**at).unwrap_or(usize::MAX), **at)))
        };
        let (_, column) = self.columns.iter().filter(holds_tags).max_by_key(merit)?;
        let mut names: Vec<_> = column.names.iter().collect();
        names.sort_by_key(|(_, place)| **place);
        Some(names.into_iter().map(|(name, _)| name.clone()).collect())
    }
}

impl NameColumn {
    fn add(&mut self, name: &str, time: u64) {
        let count = self.names.len();
        if count < MOST_NAMES && name.len() <= 400 && !self.names.contains_key(name) {
            self.names.insert(name.to_owned(), count);
        }
        let Some(&place) = self.names.get(name) else { return };
        match self.times.get(&time) {
            Some(&other) => self.shares_times |= other != place,
            None if self.times.len() < MOST_TIMES => drop(self.times.insert(time, place)),
            None => {}
        }
    }
}
