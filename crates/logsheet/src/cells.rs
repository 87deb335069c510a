//! The first cells of a file as they stand, so that a person can state the layout of one that is refused.

use std::io::{Read, Seek};

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use kalor_readings::{UnitTags, Zone};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Result, SheetError};
use crate::options::Options;
use crate::row::{Cell, Grid, Row, Rows};
use crate::source::Source;
use crate::tags::Tags;

const MOST_WORKSHEETS: usize = 64;
const MOST_ROWS: usize = 30;
const MOST_COLUMNS: usize = 300;
const LONGEST_TEXT: usize = 200;

/// The top left corner of a worksheet, or of the one table of a text.
#[derive(Debug, Clone, Default, PartialEq, Serialize, ToSchema)]
pub struct WorksheetCells {
    /// `null` unless the file is a workbook.
    pub name: Option<String>,
    pub hidden: bool,
    /// The first 30 rows that are not empty.
    pub rows: Vec<RowCells>,
}

#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
pub struct RowCells {
    /// From 1, as the `row` setting counts. A header that is made from the keys of JSON is row 0.
    pub number: u32,
    /// The first 300, as text.
    pub cells: Vec<String>,
}

/// The first cells of the first 64 worksheets. Of the settings, only those that turn bytes into cells count.
pub fn first_cells(mut source: impl Read + Seek, options: &Options) -> Result<Vec<WorksheetCells>> {
    let (unit, mut corners) = (UnitTags::new("", Zone::UTC, Vec::new()), Corners::default());
    let read =
        Source::open(&mut source, options.limits)?.rows(&Tags::new(&unit, true), &options.settings, &mut corners);
    match read {
        Err(error) if !corners.is_complete => Err(error),
        _ => Ok(corners.worksheets),
    }
}

#[derive(Default)]
struct Corners {
    worksheets: Vec<WorksheetCells>,
    is_complete: bool,
}

impl Corners {
    /// Only an error stops a source.
    fn stop(&mut self) -> Result<()> {
        self.is_complete = true;
        Err(SheetError::Refused(String::new()))
    }
}

impl Rows for Corners {
    fn sheet(&mut self, name: Option<&str>, _: Grid) -> Result<()> {
        if self.worksheets.len() == MOST_WORKSHEETS {
            return self.stop();
        }
        self.worksheets.push(WorksheetCells { name: name.map(str::to_owned), ..WorksheetCells::default() });
        Ok(())
    }

    fn hidden(&mut self) {
        if let Some(worksheet) = self.worksheets.last_mut() {
            worksheet.hidden = true;
        }
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        let Some(worksheet) = self.worksheets.last_mut().filter(|_| !row.is_blank()) else { return Ok(()) };
        if worksheet.rows.len() < MOST_ROWS {
            let cells = (0..row.len().min(MOST_COLUMNS)).map(|column| text_of(row.cell(column))).collect();
            worksheet.rows.push(RowCells { number: row.number, cells });
        } else if worksheet.name.is_none() {
            return self.stop();
        }
        Ok(())
    }
}

fn text_of(cell: Cell) -> String {
    let date = if let Cell::Serial(days) = cell { date_text(days) } else { None };
    date.unwrap_or_else(|| cell.to_string().chars().take(LONGEST_TEXT).collect())
}

/// A workbook's date or time of day, to the second.
fn date_text(days: f64) -> Option<String> {
    let zero = NaiveDate::from_ymd_opt(1899, 12, 30)?.and_time(NaiveTime::MIN);
    let seconds = (days * 86_400.0).round() as i64;
    let time = zero.checked_add_signed(TimeDelta::try_seconds(seconds)?)?;
    let clock = time.format(if seconds % 60 == 0 { "%H:%M" } else { "%H:%M:%S" });
    Some(match seconds {
        ..172_800 => clock.to_string(),
        _ if seconds % 86_400 == 0 => time.date().to_string(),
        _ => format!("{} {clock}", time.date()),
    })
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn a_text_gives_its_first_rows_by_their_numbers() {
        let text = format!("Title\n\nWhen;A;B\n{}", "x;1,5;2\n".repeat(100));
        let sheets = first_cells(Cursor::new(text), &Options::new(0)).unwrap();
        let rows = &sheets[0].rows;
        assert_eq!((sheets.len(), rows.len(), rows[1].number), (1, MOST_ROWS, 3));
        assert_eq!(rows[2].cells, ["x", "1,5", "2"]);
        assert!(first_cells(Cursor::new(b"PK\x03\x04 cut short"), &Options::new(0)).is_err());
    }

    #[test]
    fn a_workbooks_dates_are_written_out() {
        let texts = [45_689.0, 45_689.833_333_3, 0.5].map(|days| text_of(Cell::Serial(days)));
        assert_eq!(texts, ["2025-02-01", "2025-02-01 20:00", "12:00"]);
        assert_eq!(text_of(Cell::Serial(1e300)), "1e300");
    }
}
