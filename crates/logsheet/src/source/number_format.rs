//! What a workbook's number formats make of a stored number.

use std::collections::HashMap;
use std::rc::Rc;

use crate::error::{Result, SheetError};
use crate::row::{Cell, DAYS_TO_1904};
use crate::summary::excerpt;
use crate::tags::uom_in;

const MOST_STYLES: usize = 1 << 20;
const MOST_NAMED_STYLES: usize = 1 << 17;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) enum Shown {
    #[default]
    Number,
    /// With this uom.
    Measured(Rc<str>),
    Percent,
    Time,
}

impl Shown {
    /// A number with these words beside it. Words that are no uom say nothing about it.
    pub(super) fn beside(words: &str) -> Shown {
        let words = words.trim();
        let bare = words.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])).unwrap_or(words);
        if !bare.is_empty() && bare != "-" && uom_in(bare).is_some() {
            Shown::Measured(bare.into())
        } else {
            Shown::Number
        }
    }

    /// By one of Excel's format codes.
    pub(super) fn by(code: &str) -> Shown {
        let code = code.replace("General", "0").replace("GENERAL", "0");
        let mut chars = code.chars();
        let (mut before, mut after) = (String::new(), String::new());
        // In `0.0,"t"` the uom is that of a thousandth of the number. After `[>100]` it holds for some numbers only.
        let (mut has_digits, mut scaled, mut unsure) = (false, false, false);
        while let Some(c) = chars.next() {
            let words = if has_digits { &mut after } else { &mut before };
            match c.to_ascii_lowercase() {
                '"' => words.extend(chars.by_ref().take_while(|&c| c != '"')),
                '\\' => words.extend(chars.next()),
                '_' | '*' => drop(chars.next()),
                '[' => {
                    let inside: String = chars.by_ref().take_while(|&c| c != ']').collect();
                    if !inside.is_empty() && inside.chars().all(|c| "hmsHMS".contains(c)) {
                        return Shown::Time;
                    }
                    unsure |= inside.starts_with(['<', '>', '=']);
                    words.extend(inside.strip_prefix('$').and_then(|symbol| symbol.split('-').next()));
                }
                '0' | '#' | '?' => {
                    (has_digits, scaled) = (true, false);
                    after.clear();
                }
                ',' if has_digits => scaled = true,
                '.' if words.is_empty() => unsure |= scaled,
                '%' => return Shown::Percent,
                // `0.0 mm` is a length with its uom left unquoted.
                'd' | 'm' | 'y' | 'h' | 's' if !has_digits => return Shown::Time,
                ';' => break,
                _ => words.push(c),
            }
        }
        match Shown::beside(&after) {
            _ if scaled || unsure || !has_digits => Shown::Number,
            Shown::Number => Shown::beside(&before),
            measured => measured,
        }
    }

    pub(super) fn cell(&self, number: f64, from_1904: bool) -> Cell<'_> {
        match self {
            Shown::Measured(uom) => Cell::Measured(number, uom),
            Shown::Percent => Cell::Share(number),
            Shown::Time if from_1904 && number >= 2.0 => Cell::Serial(number + DAYS_TO_1904),
            Shown::Time => Cell::Serial(number),
            // From 1970 to 2100.
            Shown::Number if from_1904 && (24_107.0..73_051.0).contains(&number) => Cell::Number1904(number),
            Shown::Number => Cell::Number(number),
        }
    }
}

/// The styles of xlsx and xls, which cells refer to by number.
#[derive(Default)]
pub(super) struct Styles {
    /// Whether day zero is 1 January 1904, as in old workbooks from a Mac.
    pub from_1904: bool,
    formats: HashMap<u16, Shown>,
    styles: Vec<Shown>,
}

impl Styles {
    pub(super) fn add_format(&mut self, id: u16, code: &str) {
        self.formats.insert(id, Shown::by(code));
    }

    /// Adds the next style. Formats come before the styles that use them.
    pub(super) fn add_style(&mut self, format: u16) -> Result<()> {
        if self.styles.len() == MOST_STYLES {
            return Err(too_many(MOST_STYLES));
        }
        self.styles.push(self.formats.get(&format).cloned().unwrap_or(match format {
            9 | 10 => Shown::Percent,
            14..=22 | 27..=36 | 45..=47 | 50..=58 => Shown::Time,
            _ => Shown::Number,
        }));
        Ok(())
    }

    pub(super) fn cell(&self, style: usize, number: f64) -> Cell<'_> {
        self.styles.get(style).unwrap_or(&Shown::Number).cell(number, self.from_1904)
    }
}

/// The styles of ods and SpreadsheetML, which cells, rows and columns refer to by name.
#[derive(Default)]
pub(super) struct NamedStyles {
    styles: HashMap<String, Shown>,
    /// The styles of the current worksheet's columns, each with the column after its last.
    columns: Vec<(usize, Shown)>,
}

impl NamedStyles {
    pub(super) fn add(&mut self, name: &str, shown: Shown) -> Result<()> {
        self.styles.insert(excerpt(name), shown);
        if self.styles.len() > MOST_NAMED_STYLES { Err(too_many(MOST_NAMED_STYLES)) } else { Ok(()) }
    }

    pub(super) fn get(&self, name: Option<impl AsRef<str>>) -> Option<Shown> {
        Some(self.styles.get(&excerpt(name?.as_ref())).cloned().unwrap_or_default())
    }

    pub(super) fn clear_columns(&mut self) {
        self.columns.clear();
    }

    /// The number of columns that have a style.
    pub(super) fn columns(&self) -> usize {
        self.columns.last().map_or(0, |(end, _)| *end)
    }

    pub(super) fn add_columns(&mut self, count: usize, shown: Option<Shown>) {
        if count > 0 && self.columns() < crate::row::MOST_COLUMNS {
            self.columns.push((self.columns().saturating_add(count), shown.unwrap_or_default()));
        }
    }

    pub(super) fn of_column(&self, column: usize) -> Shown {
        let found = self.columns.get(self.columns.partition_point(|(end, _)| *end <= column));
        found.map(|(_, shown)| shown.clone()).unwrap_or_default()
    }
}

fn too_many(most: usize) -> SheetError {
    SheetError::TooLarge(format!("the workbook is over the limit of {most} styles"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_in_literals_and_colours_make_no_date() {
        for code in ["General", "0.0 \"pcs\"", "[Red]0.0", "\"shift \"0", "0.00E+00", "#,##0_m"] {
            assert_eq!(Shown::by(code), Shown::Number, "{code}");
        }
        for (code, uom) in [("0.0 \"m3/h\"", "m3/h"), ("0.0\\%", "%"), ("#,##0.0 kg/h_)", "kg/h")] {
            assert_eq!(Shown::by(code), Shown::Measured(uom.into()), "{code}");
        }
        for code in ["dd/mm/yyyy", "[$-421]d mmmm yyyy;@", "[h]:mm", "hh\\.mm"] {
            assert_eq!(Shown::by(code), Shown::Time, "{code}");
        }
        assert_eq!(Shown::by("0.0%"), Shown::Percent);
    }
}
