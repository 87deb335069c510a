//! What Excel's number formats make of a stored number.

use std::collections::HashMap;

use crate::error::{Result, SheetError};
use crate::row::Cell;

const MOST_STYLES: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Shown {
    Number,
    Percent,
    Time,
}

#[derive(Default)]
pub(super) struct Styles {
    /// Whether day zero is 1 January 1904, as in old workbooks from a Mac.
    pub from_1904: bool,
    formats: HashMap<u16, Shown>,
    styles: Vec<Shown>,
}

impl Styles {
    pub(super) fn add_format(&mut self, id: u16, code: &str) {
        self.formats.insert(id, shown_by(code));
    }

    /// Adds the next style. Formats come before the styles that use them.
    pub(super) fn add_style(&mut self, format: u16) -> Result<()> {
        if self.styles.len() == MOST_STYLES {
            return Err(SheetError::TooLarge(format!("the workbook is over the limit of {MOST_STYLES} styles")));
        }
        self.styles.push(self.formats.get(&format).copied().unwrap_or(match format {
            9 | 10 => Shown::Percent,
            14..=22 | 27..=36 | 45..=47 | 50..=58 => Shown::Time,
            _ => Shown::Number,
        }));
        Ok(())
    }

    pub(super) fn cell(&self, style: usize, number: f64) -> Cell<'static> {
        match self.styles.get(style) {
            Some(Shown::Percent) => Cell::Share(number),
            Some(Shown::Time) if self.from_1904 && number >= 2.0 => Cell::Serial(number + 1462.0),
            Some(Shown::Time) => Cell::Serial(number),
            _ => Cell::Number(number),
        }
    }
}

fn shown_by(code: &str) -> Shown {
    let mut chars = code.chars();
    let mut has_digits = false;
    while let Some(c) = chars.next() {
        match c.to_ascii_lowercase() {
            '"' => drop(chars.find(|&c| c == '"')),
            '\\' | '_' | '*' => drop(chars.next()),
            '[' => {
                let inside: String = chars.by_ref().take_while(|&c| c != ']').collect();
                if !inside.is_empty() && inside.chars().all(|c| "hmsHMS".contains(c)) {
                    return Shown::Time;
                }
            }
            '0' | '#' | '?' => has_digits = true,
            '%' => return Shown::Percent,
            // `0.0 mm` is a length with its uom left unquoted.
            'd' | 'm' | 'y' | 'h' | 's' if !has_digits => return Shown::Time,
            ';' => break,
            _ => {}
        }
    }
    Shown::Number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_in_literals_and_colours_make_no_date() {
        for code in ["General", "0.0 \"m3/h\"", "[Red]0.0", "\"day \"0", "0.0\\%", "0.00E+00", "#,##0_m"] {
            assert_eq!(shown_by(code), Shown::Number, "{code}");
        }
        for code in ["dd/mm/yyyy", "[$-421]d mmmm yyyy;@", "[h]:mm", "hh\\.mm"] {
            assert_eq!(shown_by(code), Shown::Time, "{code}");
        }
        assert_eq!(shown_by("0.0%"), Shown::Percent);
    }
}
