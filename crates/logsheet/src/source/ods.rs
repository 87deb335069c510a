//! OpenDocument spreadsheets.

use super::Gatherer;
use super::package::{Attributes, Item, Package, append};
use crate::error::{Result, SheetError};
use crate::row::{Cell, MOST_COLUMNS, Rows};

/// Repeats cost the file nothing. A real sheet has about as many cells as it spells out.
const SPARE_REPEATS: usize = 5_000_000;

pub(super) fn read(package: &mut Package, rows: &mut dyn Rows) -> Result<()> {
    let mut gatherer = Gatherer::new(rows);
    let (mut row, mut row_repeats, mut column, mut repeats) = (0u32, 1u32, 0usize, 1usize);
    let (mut typed, mut text, mut date) = (None, String::new(), None);
    let (mut paragraphs, mut notes, mut allowance) = (0usize, 0usize, SPARE_REPEATS);
    package.read("content.xml", |item| {
        match item {
            Item::Open("annotation" | "frame", _) => notes += 1,
            Item::Close("annotation" | "frame") => notes = notes.saturating_sub(1),
            _ if notes > 0 => {}
            Item::Open("table", of) => {
                gatherer.sheet(&of.get("name").unwrap_or_default())?;
                (row, row_repeats) = (0, 1);
            }
            // A repeated row has the same time and values again, so once is enough.
            Item::Open("table-row", of) => {
                (row, column) = (row.saturating_add(row_repeats), 0);
                row_repeats = of.number("number-rows-repeated").unwrap_or(1).max(1);
            }
            Item::Open("table-cell" | "covered-table-cell", of) => {
                repeats = of.number("number-columns-repeated").unwrap_or(1).clamp(1, MOST_COLUMNS + 1);
                (typed, date) = (typed_value(of), of.get("date-value").map(|date| date.into_owned()));
                text.clear();
            }
            Item::Close("table-cell" | "covered-table-cell") => {
                let shown = Some(text.trim()).filter(|text| !text.is_empty());
                // A formula that failed keeps a value of 0 beside its error.
                let failed = shown
                    .is_some_and(|text| text.starts_with("Err:") || text.starts_with('#') && !text.starts_with("##"));
                let value = typed.or(date.as_deref().map(Cell::Text)).filter(|_| !failed);
                if let Some(cell) = value.or(shown.map(Cell::Text)) {
                    allowance = (allowance + 10).checked_sub(repeats).ok_or_else(|| {
                        SheetError::TooLarge(format!(
                            "the workbook is over the limit of {SPARE_REPEATS} repeated cells"
                        ))
                    })?;
                    (column..column + repeats).try_for_each(|column| gatherer.cell(row, column, cell))?;
                }
                column = (column + repeats).min(MOST_COLUMNS);
            }
            Item::Open("p", _) => paragraphs += 1,
            Item::Close("p") => {
                paragraphs = paragraphs.saturating_sub(1);
                append(&mut text, " ");
            }
            Item::Open("s" | "tab" | "line-break", _) => append(&mut text, " "),
            Item::Text(more) if paragraphs > 0 => append(&mut text, more),
            _ => {}
        }
        Ok(())
    })?;
    gatherer.flush()
}

fn typed_value(of: Attributes) -> Option<Cell<'static>> {
    match &*of.get("value-type")? {
        "float" | "currency" => of.number("value").map(Cell::Number),
        "percentage" => of.number("value").map(Cell::Share),
        "time" => days(&of.get("time-value")?).map(Cell::Serial),
        _ => None,
    }
}

/// A duration such as `PT20H30M00S`.
fn days(duration: &str) -> Option<f64> {
    let mut parts = duration.strip_prefix('P')?.split_inclusive(['D', 'T', 'H', 'M', 'S']).filter(|part| *part != "T");
    parts.try_fold(0.0, |sum, part| {
        let (_, per_day) = [('D', 1.0), ('H', 24.0), ('M', 1440.0), ('S', 86_400.0)]
            .into_iter()
            .find(|(letter, _)| part.ends_with(*letter))?;
        Some(sum + part[..part.len() - 1].parse::<f64>().ok()? / per_day)
    })
}
