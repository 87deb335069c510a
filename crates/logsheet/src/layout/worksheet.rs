//! Whether a worksheet is read: hidden ones are not, nor those that the layout passes over.

use kalor_readings::spelling::fold;
use kalor_readings::unknown;

use super::above::tags_in;
use super::aside::{self, Aside};
use crate::error::{Result, SheetError};
use crate::intake::Intake;
use crate::row::Row;
use crate::settings::Settings;
use crate::summary::excerpt;
use crate::words;

#[derive(Default)]
pub(super) struct Worksheet {
    name: String,
    /// Whether the layout names it, if it names any.
    asked_for: Option<bool>,
    is_hidden: bool,
    /// If it is not read: whether it names a tag, and its rows of values from there on.
    names_tag: bool,
    rows: u64,
}

fn is_same(a: &str, b: &str) -> bool {
    fold(a).eq(fold(b))
}

impl Worksheet {
    /// Text has no worksheets, and is always read.
    pub(super) fn new(name: Option<&str>, settings: &Settings) -> Worksheet {
        let asked_for = name.filter(|_| !settings.worksheets.is_empty());
        let asked_for = asked_for.map(|name| settings.worksheets.iter().any(|asked| is_same(asked, name)));
        Worksheet { name: excerpt(name.unwrap_or_default()), asked_for, ..Worksheet::default() }
    }

    pub(super) fn hide(&mut self) {
        self.is_hidden = true;
    }

    #[inline]
    pub(super) fn is_read(&self) -> bool {
        self.asked_for.unwrap_or(!self.is_hidden)
    }

    /// Whether its name says that it sums up another. `None` if it is to be read whatever it holds.
    pub(super) fn is_named_summary(&self) -> Option<bool> {
        self.asked_for.is_none().then(|| words::names_summary(&self.name))
    }

    /// Takes a row that is not read. A list of tags still gives them their uoms.
    pub(super) fn pass_over(&mut self, row: &Row, aside: &mut Aside, intake: &mut Intake) {
        self.names_tag = self.names_tag || row.number < 1000 && !tags_in(row, intake.job.tags).is_empty();
        if aside::is_values(row) && row.filled().any(|(_, cell)| cell.is_time()) {
            self.rows += u64::from(self.names_tag);
        } else if row.number < 20_000 {
            aside.add(row, false, intake);
        }
    }

    pub(super) fn finish(&mut self, intake: &mut Intake) {
        let Worksheet { name, asked_for, rows, names_tag, .. } = std::mem::take(self);
        if asked_for.is_none() && names_tag {
            let tables = &mut intake.evidence.account.tables;
            tables.hidden.push(name);
            tables.hidden_rows += rows;
        }
    }
}

/// Refuses a workbook that lacks a worksheet which the layout names.
pub(super) fn check_names(intake: &Intake) -> Result<()> {
    let names = || intake.report.sheets.iter().flatten().map(String::as_str);
    let mut asked = intake.job.options.settings.worksheets.iter().filter(|_| names().next().is_some());
    match asked.find(|asked| !names().any(|name| is_same(asked, name))) {
        Some(name) => {
            Err(SheetError::Refused(format!("the layout has an {}", unknown("worksheet", &excerpt(name), names()))))
        }
        None => Ok(()),
    }
}
