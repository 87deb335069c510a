//! OpenDocument spreadsheets.

use std::collections::HashSet;

use super::Gatherer;
use super::number_format::{NamedStyles, Shown};
use super::package::Package;
use super::xml::{Attributes, Item, append};
use crate::error::{Result, SheetError};
use crate::row::{Cell, MOST_COLUMNS, Rows};
use crate::summary::excerpt;

/// Repeats cost the file nothing. A real sheet has about as many cells as it spells out.
const SPARE_REPEATS: usize = 5_000_000;
const MOST_HIDDEN_STYLES: usize = 20_000;

pub(super) fn read(package: &mut Package, rows: &mut dyn Rows) -> Result<()> {
    let mut gatherer = Gatherer::new(rows);
    let (mut row, mut row_repeats, mut column, mut repeats) = (0u32, 1u32, 0usize, 1usize);
    let (mut typed, mut text, mut date) = (None, String::new(), None);
    let (mut paragraphs, mut notes, mut allowance) = (0usize, 0usize, SPARE_REPEATS);
    let (mut styles, mut row_style, mut from_1904) = (Styles::default(), None, false);
    if package.has("styles.xml") {
        package.read("styles.xml", |item| styles.take(&item))?;
    }
    package.read("content.xml", |item| {
        match item {
            Item::Open("annotation" | "frame", _) => notes += 1,
            Item::Close("annotation" | "frame") => notes = notes.saturating_sub(1),
            _ if notes > 0 => {}
            Item::Open("null-date", of) => from_1904 = of.get("date-value").is_some_and(|day| day.starts_with("1904")),
            Item::Open("table", of) => {
                let hidden = of.get("style-name").is_some_and(|name| styles.hidden.contains(&excerpt(&name)));
                gatherer.sheet(&of.get("name").unwrap_or_default(), hidden)?;
                styles.cells.clear_columns();
                (row, row_repeats) = (0, 1);
            }
            Item::Open("table-column", of) => {
                let shown = styles.cells.get(of.get("default-cell-style-name"));
                styles.cells.add_columns(of.number("number-columns-repeated").unwrap_or(1), shown);
            }
            // A repeated row has the same time and values again, so once is enough.
            Item::Open("table-row", of) => {
                (row, column) = (row.saturating_add(row_repeats), 0);
                row_repeats = of.number("number-rows-repeated").unwrap_or(1).max(1);
                row_style = styles.cells.get(of.get("default-cell-style-name"));
            }
            Item::Open("table-cell" | "covered-table-cell", of) => {
                repeats = of.number("number-columns-repeated").unwrap_or(1).clamp(1, MOST_COLUMNS + 1);
                let style = styles.cells.get(of.get("style-name")).or_else(|| row_style.clone());
                (typed, date) = (typed_value(of, style), of.get("date-value").map(|date| date.into_owned()));
                text.clear();
            }
            Item::Close("table-cell" | "covered-table-cell") => {
                let shown = Some(text.trim()).filter(|text| !text.is_empty());
                // A formula that failed keeps a value of 0 beside its error.
                let failed = shown
                    .is_some_and(|text| text.starts_with("Err:") || text.starts_with('#') && !text.starts_with("##"));
                let typed = typed.take().filter(|_| !failed);
                let written = date.as_deref().filter(|_| !failed).or(shown).map(Cell::Text);
                if typed.is_some() || written.is_some() {
                    allowance = (allowance + 10).checked_sub(repeats).ok_or_else(|| {
                        SheetError::TooLarge(format!(
                            "the workbook is over the limit of {SPARE_REPEATS} repeated cells"
                        ))
                    })?;
                    for column in column..column + repeats {
                        let number = typed
                            .clone()
                            .map(|(number, own)| (number, own.unwrap_or_else(|| styles.cells.of_column(column))));
                        let cell = number.as_ref().map(|(number, shown)| shown.cell(*number, from_1904));
                        gatherer.cell(row, column, cell.or(written).unwrap_or(Cell::Empty))?;
                    }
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
            _ => styles.take(&item)?,
        }
        Ok(())
    })?;
    gatherer.flush()
}

/// The number of a cell, and how it is shown unless its column says that.
fn typed_value(of: Attributes, style: Option<Shown>) -> Option<(f64, Option<Shown>)> {
    match &*of.get("value-type")? {
        "float" | "currency" => Some((of.number("value")?, style)),
        "percentage" => Some((of.number("value")?, Some(Shown::Percent))),
        "time" => Some((days(&of.get("time-value")?)?, Some(Shown::Time))),
        _ => None,
    }
}

/// What the styles say: the uoms in number formats, and which worksheets are hidden.
#[derive(Default)]
struct Styles {
    formats: NamedStyles,
    cells: NamedStyles,
    hidden: HashSet<String>,
    /// Of the style or format that is open.
    name: String,
    words: String,
    in_words: bool,
    scaled: bool,
}

impl Styles {
    fn take(&mut self, item: &Item) -> Result<()> {
        match *item {
            Item::Open("number-style" | "currency-style", of) => {
                (self.name, self.scaled) = (of.get("name").unwrap_or_default().into_owned(), false);
                self.words.clear();
            }
            Item::Open("number", of) => self.scaled = of.number("display-factor").is_some_and(|by: f64| by != 1.0),
            Item::Open("text" | "currency-symbol", _) => self.in_words = true,
            Item::Close("text" | "currency-symbol") => self.in_words = false,
            Item::Text(more) if self.in_words => append(&mut self.words, more),
            // The format for negative numbers stands for the whole format, and has their sign among its words.
            Item::Close("number-style" | "currency-style") if !self.scaled => {
                self.formats.add(&self.name, Shown::beside(self.words.trim_start_matches('-')))?;
            }
            Item::Open("style", of) => {
                self.name = of.get("name").unwrap_or_default().into_owned();
                let own = self.formats.get(of.get("data-style-name"));
                if let Some(shown) = own.or_else(|| self.cells.get(of.get("parent-style-name"))) {
                    self.cells.add(&self.name, shown)?;
                }
            }
            Item::Open("table-properties", of)
                if of.get("display").as_deref() == Some("false") && self.hidden.len() < MOST_HIDDEN_STYLES =>
            {
                self.hidden.insert(excerpt(&self.name));
            }
            _ => {}
        }
        Ok(())
    }
}

/// A duration such as `PT20H30M00S`.
fn days(duration: &str) -> Option<f64> {
    let mut parts = duration.strip_prefix('P')?.split_inclusive(['D', 'T', 'H', 'M', 'S']).filter(|part| *part != "T");
    parts.try_fold(0.0, |sum, part| {
        let (_, per_day) = [('D', 1.0), ('H', 24.0), ('M', 1440.0), ('S', 86_400.0)]
            .into_iter()
            .find(|(letter, _)| part.ends_with(*letter))?;
        // LibreOffice can write the moment before 16:00 as `16H0-1M59.9S`, with minus one minute.
        let count = &part[..part.len() - 1];
        let count = count.strip_prefix('0').filter(|rest| rest.starts_with('-')).unwrap_or(count);
        Some(sum + count.parse::<f64>().ok()? / per_day)
    })
}
