//! Says why rows with numbers, near a known tag, made no table.

use super::above::{self, Above};
use super::stated;
use crate::error::SheetError;
use crate::intake::Intake;
use crate::row::{Cell, Row};
use crate::settings::Setting;
use crate::tags::is_reading;
use crate::time::TimeFormat;
use crate::words;

/// Reports the rows from `number` on as left out, and gives the refusal for a file that has no other table.
pub(super) fn explain(above: &Above, number: u32, intake: &mut Intake) -> SheetError {
    let none = Row::default();
    let mut data = above.rows.iter().filter(|noted| noted.row.number >= number).map(|noted| &noted.row);
    // A preamble may have numbers too.
    let has_time =
        |row: &&Row| row.filled().any(|(_, cell)| cell.is_time()) && row.filled().any(|(_, cell)| is_reading(cell));
    let row = data.clone().find(has_time).or_else(|| data.next()).unwrap_or(&none);
    let (column, reason, choices) = cause(above, row, intake);
    let (place, cell) = (intake.place(row.number.max(number), column), row.cell(column));
    intake.report.unreadable(place, cell, &reason);
    intake.doubt(place, cell, reason, choices)
}

fn cause(above: &Above, row: &Row, intake: &Intake) -> (usize, String, Vec<Setting>) {
    let headed = row.filled().find_map(|(column, cell)| {
        let says_time = |header: &&str| {
            intake.job.tags.find(header).is_none()
                && words::time_part(header).or(words::time_mentioned(header)).is_some()
        };
        let header = stated::headers(above, column).into_iter().take(3).find(says_time)?;
        (!cell.is_time()).then_some((column, header))
    });
    let (first, timed) =
        (row.filled().next().map_or(0, |(column, _)| column), row.filled().any(|(_, cell)| cell.is_time()));
    let column = headed.map_or(first, |(column, _)| column);
    let cell = row.cell(column);
    let is_zero = |cell: Cell| cell.is_number() && cell.to_string().chars().all(|c| "0.,".contains(c));
    let pattern = || Setting::new("time_format", "%d.%m.%Y %H:%M");
    let settings = &intake.job.options.settings;
    if !timed && is_zero(cell) && !settings.time_format.as_ref().is_some_and(TimeFormat::is_elapsed) {
        let reason = "this may be the time elapsed since a start, which needs both `time_format` and `start`";
        let choices = ["elapsed-s", "elapsed-min"].map(|format| Setting::new("time_format", format));
        (column, reason.to_owned(), choices.into())
    } else if let Some((_, header)) = headed {
        let reason = format!(
            "this stands under `{}`, but is no date or time in a known form; say how it is written",
            crate::summary::excerpt(header)
        );
        (column, reason, vec![pattern()])
    } else if timed {
        let numbers = row.filled().filter(|(_, cell)| is_reading(*cell)).map(|(column, _)| column).take(3);
        let is_long = !above::tags_in(row, intake.job.tags).is_empty();
        let choices =
            numbers.map(|column| Setting::column(column, if is_long { "values" } else { "tag:NAME" })).collect();
        (column, "the row has a time, but nothing tells which of its numbers is which tag's value".to_owned(), choices)
    } else {
        let reason = "no time was found for the values from this row on; they need a column or a row of dates and \
                      times, such as 2025-01-31 14:30. A column of times in another form needs its role and its format";
        (column, reason.to_owned(), vec![Setting::column(column, "time"), pattern()])
    }
}
