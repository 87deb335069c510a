//! SpreadsheetML: the workbook in one XML file that Excel 2003 writes, and many reporting programs too.

use std::collections::HashSet;
use std::io::Read;

use chrono::{NaiveDate, NaiveDateTime};

use super::Gatherer;
use super::number_format::{NamedStyles, Shown};
use super::xml::{self, Item, append};
use crate::error::Result;
use crate::row::{Cell, DAYS_TO_1904, Rows};

const PART: &str = "Workbook";
const MOST_SHEETS: usize = 20_000;

/// Whether a text, in lower case, starts such a workbook.
pub(super) fn begins(head: &str) -> bool {
    head.contains("urn:schemas-microsoft-com:office:spreadsheet") && !head.contains("<html")
}

/// The numbers, from 1, of the hidden worksheets. A worksheet says so only after its rows.
pub(super) fn hidden_sheets(input: &mut dyn Read) -> Result<HashSet<usize>> {
    let (mut hidden, mut sheet, mut in_state) = (HashSet::new(), 0, false);
    xml::read(input, PART, |item| {
        match item {
            Item::Open("Worksheet", _) => sheet += 1,
            Item::Open("Visible", _) => in_state = true,
            Item::Close(_) => in_state = false,
            Item::Text(state) if in_state && state.contains("Hidden") && sheet < MOST_SHEETS => {
                hidden.insert(sheet);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(hidden)
}

pub(super) fn read(input: &mut dyn Read, hidden: &HashSet<usize>, rows: &mut dyn Rows) -> Result<()> {
    let mut gatherer = Gatherer::new(rows);
    let (mut styles, mut style_name, mut from_1904) = (NamedStyles::default(), String::new(), false);
    let (mut sheet, mut row, mut next_row, mut column, mut next_column) = (0, 0u32, 1u32, 0usize, 0usize);
    let (mut row_style, mut shown, mut kind, mut text) = (None, Shown::Number, String::new(), String::new());
    let (mut in_data, mut in_comment) = (false, false);
    xml::read(input, PART, |item| {
        match item {
            Item::Open("Comment", _) => in_comment = true,
            Item::Close("Comment") => in_comment = false,
            _ if in_comment => {}
            Item::Open("Date1904", _) => from_1904 = true,
            Item::Open("Style", of) => {
                style_name = of.get("ID").unwrap_or_default().into_owned();
                styles.add(&style_name, styles.get(of.get("Parent")).unwrap_or_default())?;
            }
            Item::Open("NumberFormat", of) => {
                styles.add(&style_name, shown_by(&of.get("Format").unwrap_or_default()))?;
            }
            Item::Open("Worksheet", of) => {
                (sheet, next_row) = (sheet + 1, 1);
                gatherer.sheet(&of.get("Name").unwrap_or_default(), hidden.contains(&sheet))?;
                styles.clear_columns();
            }
            _ if sheet == 0 => {}
            Item::Open("Column", of) => {
                let before = of.number("Index").map_or(0, |index: usize| index.saturating_sub(1));
                styles.add_columns(before.saturating_sub(styles.columns()), None);
                styles
                    .add_columns(of.number("Span").unwrap_or(0usize).saturating_add(1), styles.get(of.get("StyleID")));
            }
            Item::Open("Row", of) => {
                (row, next_column) = (of.number("Index").unwrap_or(next_row), 0);
                next_row = row.saturating_add(of.number("Span").unwrap_or(0)).saturating_add(1);
                row_style = styles.get(of.get("StyleID"));
            }
            Item::Open("Cell", of) => {
                column = of.number("Index").map_or(next_column, |index: usize| index.saturating_sub(1));
                next_column = column.saturating_add(of.number("MergeAcross").unwrap_or(0)).saturating_add(1);
                let own = styles.get(of.get("StyleID")).or_else(|| row_style.clone());
                shown = own.unwrap_or_else(|| styles.of_column(column));
            }
            Item::Open("Data", of) => {
                (kind, in_data) = (of.get("Type").unwrap_or_default().into_owned(), true);
                text.clear();
            }
            Item::Text(more) if in_data => append(&mut text, more),
            Item::Close("Data") => {
                in_data = false;
                let value = text.trim();
                let typed = match kind.as_str() {
                    "Number" => fast_float2::parse(value).ok().map(|number| shown.cell(number, from_1904)),
                    "DateTime" => serial(value, from_1904).map(Cell::Serial),
                    "Boolean" => Some(Cell::Text(if value == "0" { "FALSE" } else { "TRUE" })),
                    _ => None,
                };
                gatherer.cell(row, column, typed.unwrap_or(Cell::Text(value)))?;
            }
            _ => {}
        }
        Ok(())
    })?;
    gatherer.flush()
}

/// A format has a code, or one of a few names.
fn shown_by(format: &str) -> Shown {
    match format {
        "Percent" => Shown::Percent,
        "General Number" | "Fixed" | "Standard" | "Scientific" | "Currency" | "Euro Currency" => Shown::Number,
        "Yes/No" | "True/False" | "On/Off" => Shown::Number,
        _ if format.ends_with(" Date") || format.ends_with(" Time") => Shown::Time,
        code => Shown::by(code),
    }
}

fn serial(text: &str, from_1904: bool) -> Option<f64> {
    let zero = NaiveDate::from_ymd_opt(1899, 12, 30)?.and_hms_opt(0, 0, 0)?;
    let days = (text.parse::<NaiveDateTime>().ok()? - zero).num_milliseconds() as f64 / 86_400_000.0;
    // A time of day is written on the workbook's day zero.
    let day_zero = if from_1904 { DAYS_TO_1904 } else { 1.0 };
    Some(if (day_zero..day_zero + 2.0).contains(&days) { days - day_zero } else { days })
}
