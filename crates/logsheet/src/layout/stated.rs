//! Where the layout's `column`, `row` and `only` settings meet a sheet's header.

use super::above::{self, Above, Head};
use crate::error::{Result, SheetError};
use crate::intake::Job;
use crate::row::Row;
use crate::settings::{Role, Settings};
use crate::summary::excerpt;
use crate::tags::loose;

/// How many rows above the first values may be a column's header.
const HEADER_ROWS: usize = 30;

/// A column's texts in the rows that can be its header.
pub(super) fn headers(above: &Above, column: usize) -> Vec<&str> {
    let rows = above.rows.iter().rev().filter(|noted| !noted.is_data).take(HEADER_ROWS);
    rows.filter_map(|noted| noted.row.cell(column).text()).collect()
}

/// Makes a header row's tags agree with the layout.
pub(super) fn name_columns(heads: &mut Vec<Head>, row: &Row, job: Job) {
    let settings = &job.options.settings;
    let is_other = settings.role_of_row(row.number).is_some_and(|role| *role != Role::Names);
    if is_other {
        return heads.clear();
    }
    if settings.columns.is_empty() || heads.is_empty() && above::is_units(row, 1) {
        return;
    }
    let numbered = settings.columns.iter().filter_map(|(name, role)| role.tag().and(name.indices()));
    // A title has too few cells to be the header of the columns that are given by number.
    let width = if row.number > 0 { row.len() } else { numbered.map(|range| range.end() + 1).max().unwrap_or(0) };
    for column in 0..width {
        let header = row.cell(column).text();
        let Some(role) = settings.role_of_column(column, header.as_slice()) else { continue };
        let named = role.tag().and_then(|tag| job.tags.stated(tag, header));
        let at = heads.partition_point(|head| head.column < column);
        match (heads.get(at).filter(|head| head.column == column), named) {
            (Some(head), Some(named)) if head.named.tag == named.tag => {}
            (found, named) => {
                let end = at + usize::from(found.is_some());
                heads.splice(at..end, named.map(|named| Head { column, named, height: 0 }));
            }
        }
    }
}

/// Whether the layout makes a row the header of a long table.
pub(super) fn heads_long_table(row: &Row, settings: &Settings) -> bool {
    let is_names = |(column, cell): (usize, crate::row::Cell)| {
        settings.role_of_column(column, cell.text().as_slice()) == Some(&Role::Names)
    };
    !settings.columns.is_empty()
        && settings.role_of_row(row.number).is_none_or(|role| *role == Role::Names)
        && row.filled().nth(2).is_some()
        && row.filled().all(|(_, cell)| !cell.is_number() && !cell.is_time())
        && row.filled().any(is_names)
}

/// The `column` settings that name no column of a table.
pub(super) fn unmatched<'a>(above: &Above, width: usize, settings: &'a Settings) -> Vec<&'a str> {
    let names = settings.columns.iter().map(|(name, _)| name);
    let headers: Vec<_> =
        (0..width).filter(|_| !settings.columns.is_empty()).map(|column| headers(above, column)).collect();
    let unmatched = names.filter(|name| !(0..width).any(|column| name.names(column, headers[column].iter().copied())));
    unmatched.map(|name| name.0.as_str()).collect()
}

/// The rows that `only` asks for.
#[derive(Default)]
pub(super) struct RowFilter(Vec<Condition>);

struct Condition {
    column: usize,
    texts: Vec<String>,
    /// An empty cell is as the one above it, as under a merged cell.
    holds: bool,
}

impl RowFilter {
    pub(super) fn new(above: &Above, width: usize, settings: &Settings) -> Result<RowFilter> {
        let mut conditions: Vec<Condition> = Vec::new();
        for (name, text) in &settings.only {
            let column = (0..width).find(|&column| name.names(column, headers(above, column).into_iter()));
            let column = column.ok_or_else(|| {
                SheetError::Refused(format!(
                    "the layout's `only` names the column `{}`, which the table lacks",
                    excerpt(&name.0)
                ))
            })?;
            match conditions.iter_mut().find(|condition| condition.column == column) {
                Some(condition) => condition.texts.push(loose(text)),
                None => conditions.push(Condition { column, texts: vec![loose(text)], holds: false }),
            }
        }
        Ok(RowFilter(conditions))
    }

    #[inline]
    pub(super) fn admits(&mut self, row: &Row) -> bool {
        if self.0.is_empty() || !row.filled().any(|(_, cell)| cell.is_number()) {
            return true;
        }
        for Condition { column, texts, holds } in self.0.iter_mut().filter(|it| !row.cell(it.column).is_empty()) {
            *holds = texts.contains(&loose(&row.cell(*column).to_string()));
        }
        self.0.iter().all(|condition| condition.holds)
    }
}
