//! The columns of a table that have no role. Each is watched, and is harmless only if its cells show that it is.

mod other_time;
mod verdict;

use std::collections::HashMap;

use kalor_readings::{HOUR, Millis, Zone};

use crate::error::Result;
use crate::intake::Job;
use crate::number::{self, Mark};
use crate::row::{Cell, Place, Row};
use crate::summary::{Report, excerpt};
use crate::time;
use other_time::OtherTime;

const MOST_COLUMNS: usize = 5000;
/// A column with more different cells than this holds measurements, ids or remarks, and not states.
const MOST_STATES: usize = 8;

/// Where a column stands in its table.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Position {
    /// The first column of the time.
    pub time: usize,
    /// Next to the time, or between it and the values.
    pub beside_time: bool,
    /// To the right of the first values.
    pub after_values: bool,
    /// Its header, or its lack of one, says that it is about the values before it, and no signal of its own.
    pub about_values: bool,
    /// In a long table: the column that was taken for the values, if no header said so.
    pub guessed_values: Option<usize>,
    /// It is read as the quality of a whole row, in which only known words make readings bad.
    pub is_row_quality: bool,
}

/// The time of a row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RowTime {
    pub time: Millis,
    pub has_clock: bool,
    /// Whether its time of day was a bare number, so that another column may hold the minutes.
    pub counts_hours: bool,
    /// Whether its own cell or header gives its zone.
    pub states_zone: bool,
}

#[derive(Debug, Default)]
pub(crate) struct SpareColumns {
    all: Vec<SpareColumn>,
    by_header: HashMap<(usize, String), usize>,
}

#[derive(Debug, Default)]
struct SpareColumn {
    header: String,
    column: usize,
    position: Position,
    /// Its different cells, each where it first stands, until there are too many.
    states: Vec<(String, Place)>,
    has_many: bool,
    /// Whether it holds numbers that are no hours, minutes or codes, and whether it holds anything but numbers.
    has_measurements: bool,
    has_words: bool,
    largest: f64,
    /// Whether some row's number is not one more than that of the row before it.
    skips: bool,
    last_number: Option<f64>,
    /// In a long table, each tag's first cell. In any other, the first row's.
    firsts: HashMap<Option<usize>, String>,
    /// The first cell that differs from those.
    change: Option<Place>,
    /// Of its table's rows: how many, whether any has a time of day, one after 12:59, or one that was no bare number.
    rows: u64,
    has_clock: bool,
    has_afternoon: bool,
    has_minutes: bool,
    other_time: OtherTime,
}

impl SpareColumns {
    /// Starts to watch a column, or goes on with the same one of an earlier table. Gives its id.
    pub(crate) fn watch(&mut self, column: usize, header: &str, position: Position) -> Option<usize> {
        let (key, id) = ((column, excerpt(header)), self.all.len());
        if id < MOST_COLUMNS && !self.by_header.contains_key(&key) {
            self.all.push(SpareColumn { header: key.1.clone(), column, position, ..SpareColumn::default() });
            self.by_header.insert(key.clone(), id);
        }
        self.by_header.get(&key).copied()
    }

    /// Takes a row of readings, which in a long table are those of `tag`. Drops the ids that need no more watching.
    ///
    /// Gives the columns in which the tag has its first cell.
    pub(crate) fn add(
        &mut self,
        ids: &mut Vec<usize>,
        (row, place): (&Row, Place),
        (time, zone): (RowTime, Zone),
        tag: Option<usize>,
    ) -> Vec<usize> {
        let mut firsts = Vec::new();
        ids.retain(|&id| {
            let spare = &mut self.all[id];
            let (cell, place) = (row.cell(spare.column), Place { column: spare.column as u16, ..place });
            if let Some(stamp) = time::evident(cell) {
                return spare.other_time.add(stamp, (cell, place), time, zone);
            }
            if tag.is_some() && !spare.firsts.contains_key(&tag) {
                firsts.push(spare.column);
            }
            spare.add(cell, place, tag, time, zone);
            !(spare.has_many
                && spare.change.is_some()
                && (spare.has_measurements || spare.has_words || spare.rows > 1000))
        });
        firsts
    }

    pub(super) fn conclude(&self, job: Job, report: &mut Report) -> Result<()> {
        self.all.iter().try_for_each(|spare| {
            spare.other_time.conclude(spare, job, report)?;
            spare.conclude(job, report)
        })
    }
}

impl SpareColumn {
    fn add(&mut self, cell: Cell, place: Place, tag: Option<usize>, row: RowTime, zone: Zone) {
        self.rows += 1;
        self.has_clock |= row.has_clock;
        self.has_minutes |= !row.counts_hours;
        if self.position.beside_time && !self.has_afternoon {
            self.has_afternoon = other_time::clock(row.time, zone) >= 13 * HOUR;
        }
        let written = if cell.text().is_some() { String::new() } else { cell.to_string() };
        let text = cell.text().unwrap_or(&written);
        let text = &text[..text.floor_char_boundary(100)];
        if *self.firsts.entry(tag).or_insert_with(|| text.to_owned()) != text {
            self.change.get_or_insert(place);
        }
        if let Some(number) = number::parse(text).map(|number| number.with(Mark::Point)) {
            self.has_measurements |= number < 0.0 || number.fract() != 0.0;
            self.largest = self.largest.max(number);
            self.skips |= self.last_number.replace(number).is_some_and(|last| number != last + 1.0);
        } else {
            self.has_words |= !text.is_empty();
        }
        if !text.is_empty() && !self.has_many && self.states.iter().all(|(state, _)| state != text) {
            self.has_many = self.states.len() == MOST_STATES;
            self.states.push((text.to_owned(), place));
        }
    }

    /// As a message names it.
    fn name(&self) -> String {
        if self.header.is_empty() {
            format!("column {}", self.column + 1)
        } else {
            format!("the column `{}`", self.header)
        }
    }
}
