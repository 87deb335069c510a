//! Whether the cells of a line of text are under their headers, which a stray separator undoes.

use super::Context;
use crate::row::{Grid, Row};

/// How far a table's rows reach.
#[derive(Debug, Clone, Copy)]
pub(super) struct RowExtent {
    /// The cells of a full row, and those that a row needs to reach its last value.
    pub width: usize,
    pub needed: usize,
    /// A column of names or remarks after the values, where a value lands if the row has shifted.
    pub remarks: Option<usize>,
}

/// The first of two cells that could be one number, such as 150,000.
fn split_number(row: &Row) -> Option<usize> {
    let digits = |text: &str| if text.bytes().all(|byte| byte.is_ascii_digit()) { text.len() } else { 0 };
    (1..row.len()).map(|next| next - 1).find(|&column| {
        row.cell(column).text().is_some_and(|text| (1..=3).contains(&digits(text.trim_start_matches('-'))))
            && row.cell(column + 1).text().and_then(|text| text.split('.').next()).map(digits) == Some(3)
    })
}

impl Context<'_, '_> {
    /// Whether the cells of a row of text are surely under their headers. If not, the row is reported.
    #[inline]
    pub(super) fn aligned(&mut self, row: &Row, extent: RowExtent) -> bool {
        let RowExtent { width: header_width, needed, remarks } = extent;
        let Grid::Separated(separator) = self.grid else { return true };
        self.intake.evidence.rows += 1;
        // A shift may be numbered.
        let spills = separator == b','
            && remarks.is_some_and(|at| row.cell(at).is_number() && row.cell(at).to_string().len() > 1);
        if (spills || self.intake.conventions.split_thousands)
            && row.len() <= header_width
            && let Some(column) = split_number(row)
        {
            self.intake.evidence.split_rows += u64::from(spills);
            let reason = "commas between thousands seem to split numbers in this file, so this row's values may be under \
                          the wrong tags; quote the numbers, or leave those commas out";
            self.intake.report.unreadable(self.intake.place(row.number, column), row.cell(column), reason);
            return false;
        }
        if row.len() == header_width {
            return true;
        }
        let (length, report) = (row.len(), &mut self.intake);
        let extra = (header_width..length).find(|&column| row.cell(column).is_number());
        report.evidence.split_rows += u64::from(extra.is_some() && separator == b',' && split_number(row).is_some());
        let column = extra.unwrap_or(length - 1);
        let (place, cell) = (report.place(row.number, column), row.cell(column));
        let counted = format!("the row has {length} cells and the header {header_width}");
        if extra.is_some() || length < header_width && separator == b' ' {
            report.report.unreadable(place, cell, format_args!("{counted}, so its values may be under the wrong tags"));
            return false;
        }
        if length < header_width && length <= needed && row.unterminated {
            report.report.unreadable(place, cell, format_args!("{counted}; the file may be cut short"));
            return false;
        }
        if length < needed {
            report.report.problem(place, cell, format_args!("{counted}; the last ones are taken as empty"));
        }
        true
    }
}
