//! Some names of a sheet's tags, from the shape of its rows. The reader finds the rest once it knows a few.

use std::collections::HashSet;

use super::long::NameColumns;
use crate::error::{Result, SheetError};
use crate::layout::column_names;
use crate::options::Options;
use crate::row::{Cell, Grid, Row, Rows};
use crate::settings::{Role, Settings, Shape};
use crate::source::Source;
use crate::summary::excerpt;
use crate::tags::{Tags, is_reading, uom_in};
use crate::time::{self, Part};
use crate::words;

const TOP_ROWS: usize = 80;
const MOST_NAMES: usize = 10_000;

#[derive(Default)]
pub(super) struct Guess {
    pub names: Vec<String>,
    /// The text and the place of a cell that heads design figures.
    pub design: Option<String>,
}

/// The names that the rows of each sheet seem to give their values.
pub(crate) fn guess_names(source: &mut Source, tags: &Tags, options: &Options) -> Result<Vec<String>> {
    guess(source, tags, options).map(|guess| guess.names)
}

pub(super) fn guess(source: &mut Source, tags: &Tags, options: &Options) -> Result<Guess> {
    let settings = &options.settings;
    let stated = settings.columns.iter().filter_map(|(_, role)| match role {
        Role::Tag(name) | Role::Extreme(name) => Some(name.clone()),
        _ => None,
    });
    let guess = Guess { names: stated.collect(), design: None };
    let mut guesser = Guesser { settings, guess, sheet: None, top: Vec::new(), bytes: 0, long: NameColumns::default() };
    match source.rows(tags, settings, &mut guesser) {
        Err(SheetError::Sink(_)) | Ok(_) => guesser.end_sheet(),
        Err(error) => return Err(error),
    }
    Ok(guesser.guess)
}

struct Guesser<'a> {
    settings: &'a Settings,
    guess: Guess,
    /// The worksheet's name.
    sheet: Option<String>,
    /// Its first rows, and their size.
    top: Vec<Row>,
    bytes: usize,
    long: NameColumns,
}

impl Rows for Guesser<'_> {
    fn sheet(&mut self, name: Option<&str>, _: Grid) -> Result<()> {
        self.end_sheet();
        self.sheet = name.map(excerpt);
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        if row.is_blank() || self.settings.role_of_row(row.number) == Some(&Role::Ignore) {
            return Ok(());
        }
        let wants_more = self.long.add(row);
        if self.top.len() < TOP_ROWS && self.bytes < 16 << 20 {
            self.bytes += row.bytes();
            self.top.push(row.clone());
        } else if self.sheet.is_none() && !wants_more {
            return Err(SheetError::Sink(std::io::Error::other("seen enough")));
        }
        Ok(())
    }
}

impl Guesser<'_> {
    fn end_sheet(&mut self) {
        let (rows, long) = (std::mem::take(&mut self.top), std::mem::take(&mut self.long));
        self.bytes = 0;
        self.guess.design = self.guess.design.take().or_else(|| self.design(&rows));
        let shape = self.settings.shape;
        let names = self.stated_names(&rows).or_else(|| long.names(&rows, shape)).or_else(|| wide_names(&rows, shape));
        let room = MOST_NAMES.saturating_sub(self.guess.names.len());
        self.guess.names.extend(names.into_iter().flatten().take(room));
    }

    /// Those in the column or the row that the layout says has them.
    fn stated_names(&self, rows: &[Row]) -> Option<Vec<String>> {
        if let Some((name, _)) = self.settings.columns.iter().rfind(|(_, role)| *role == Role::Names) {
            let is_header = |cell: Cell| cell.text().is_some_and(|text| text.to_lowercase() == name.0.to_lowercase());
            let headed = || rows.iter().flat_map(Row::filled).find(|(_, cell)| is_header(*cell)).map(|(at, _)| at);
            return Some(labels(rows, name.indices().map(|range| *range.start()).or_else(headed)?));
        }
        let at = rows.iter().position(|row| self.settings.role_of_row(row.number) == Some(&Role::Names))?;
        let data = rows[at + 1..].iter().max_by_key(|row| figures(row))?;
        Some(headers(rows, at, data)).filter(|_| self.settings.shape != Some(Shape::Long) && rows[at].len() > 1)
    }

    fn design(&self, rows: &[Row]) -> Option<String> {
        const WORDS: &str = "design desain rancangan auslegung auslegungswert diseño projeto 设计 设计值 設計 設計値";
        let is_design = |text: &str| words::split(text).take(2).any(|word| words::rank(WORDS, &word).is_some());
        rows.iter().filter(|row| row.filled().nth(1).is_some()).find_map(|row| {
            let (column, cell) = row.filled().find(|(_, cell)| cell.text().is_some_and(is_design))?;
            let sheet = self.sheet.as_ref().map(|name| format!("worksheet `{name}`, ")).unwrap_or_default();
            Some(format!("`{}` ({sheet}row {}, column {})", excerpt(&cell.to_string()), row.number, column + 1))
        })
    }
}

fn figures(row: &Row) -> usize {
    row.filled().filter(|(_, cell)| is_reading(*cell)).count()
}

fn is_name(text: &str) -> bool {
    uom_in(text).is_none() && !words::is_furniture(text)
}

/// The names in the row `at` that stand over figures.
fn headers(rows: &[Row], at: usize, data: &Row) -> Vec<String> {
    let mut runs: Vec<_> = rows[at].filled().filter_map(|(_, cell)| cell.name()).collect();
    let says_value = runs.iter().any(|name| words::value_rank(name).is_some());
    runs.dedup();
    // A name that repeats only side by side is one tag, as over a recorder's minimum and maximum.
    let is_grouped = says_value || runs.len() < 2 || runs.iter().collect::<HashSet<_>>().len() < runs.len();
    let upper = at.checked_sub(1).filter(|_| is_grouped).map(|upper| &rows[upper]);
    let names = column_names(&rows[at], upper).into_iter().enumerate();
    // A header with no cell over the times stands one column too far left.
    let is_short = rows[at + 1..].iter().all(|row| row.len() == rows[at].len() + 1 && row.cell(0).is_time());
    let is_epoch = |column: usize, name: &str| {
        let is_date = time::read(data.cell(column), Part::Any).is_some_and(|stamp| stamp.day.is_some());
        is_date && words::time_mentioned(name).is_some() && !data.filled().any(|(_, cell)| cell.is_time())
    };
    let names = names.filter(|(column, _)| is_reading(data.cell(column + usize::from(is_short))));
    names.filter_map(|(column, name)| name.filter(|name| !is_epoch(column, name))).collect()
}

/// The names in a column that stand beside figures.
fn labels(rows: &[Row], column: usize) -> Vec<String> {
    let labels = rows.iter().filter(|row| figures(row) > 0).filter_map(|row| row.cell(column).name());
    labels.filter(|text| is_name(text) && words::tag_rank(text).is_none()).map(str::to_owned).collect()
}

/// The names of a table that has a column for each tag, or a row for each.
fn wide_names(rows: &[Row], shape: Option<Shape>) -> Option<Vec<String>> {
    let has_time = |row: &Row| row.filled().any(|(_, cell)| cell.is_time());
    // A summary row may be as full, but comes later.
    let (at, data) = rows.iter().enumerate().rev().max_by_key(|(_, row)| (figures(row), has_time(row)))?;
    let is_header =
        |text: &str| is_name(text) && (words::value_rank(text).is_some() || !words::is_summary(text) || text.len() > 9);
    let over_figures = |row: &Row| {
        row.filled()
            .filter(|(column, cell)| is_reading(data.cell(*column)) && cell.name().is_some_and(is_header))
            .count()
    };
    let above = rows[..at].iter().enumerate().rev().filter(|(_, row)| !row.filled().any(|(_, cell)| cell.is_number()));
    let header = above.map(|(at, row)| (at, over_figures(row))).max_by_key(|(_, count)| *count);
    let is_down = |count: usize| match shape {
        Some(shape) => shape == Shape::Down,
        None => count > 0 && (count * 2 >= figures(data) || has_time(data)),
    };
    match header {
        Some((at, count)) if is_down(count) => Some(headers(rows, at, data)),
        _ => data.filled().find(|(_, cell)| cell.name().is_some_and(is_name)).map(|(column, _)| labels(rows, column)),
    }
}
