//! The file's tables beside each other, to find one that only sums up another.

use std::collections::BTreeSet;

use kalor_readings::{DAY, Millis};

use crate::row::Place;
use crate::summary::Report;

/// Comparing them takes time that grows with the square of their number. Any more count as one.
const MOST_TABLES: usize = 2000;

#[derive(Debug, Default)]
pub(crate) struct Tables {
    all: Vec<Extent>,
    /// Tags of the table whose header is being read.
    coming: BTreeSet<usize>,
    /// Rows of values that were read, and those on hidden worksheets.
    pub rows: u64,
    pub hidden_rows: u64,
    pub hidden: Vec<String>,
}

#[derive(Debug)]
struct Extent {
    start: Place,
    tags: BTreeSet<usize>,
    span: (Millis, Millis),
    rows: u64,
    has_clock: bool,
    /// Whether its worksheet's name says that it sums up. `None` if the layout asks for that worksheet.
    named_summary: Option<bool>,
}

impl Tables {
    pub(crate) fn begin(&mut self, start: Place, named_summary: Option<bool>) {
        if self.all.len() < MOST_TABLES {
            let span = (Millis::MAX, Millis::MIN);
            self.all.push(Extent { start, tags: BTreeSet::new(), span, rows: 0, has_clock: false, named_summary });
        }
    }

    pub(crate) fn add_tag(&mut self, tag: usize) {
        self.coming.insert(tag);
    }

    /// For a table whose times came before its tags.
    pub(crate) fn add_row_of_tag(&mut self, tag: usize) {
        self.coming.clear();
        self.all.last_mut().into_iter().for_each(|table| table.tags.extend([tag]));
    }

    #[inline]
    pub(crate) fn add_time(&mut self, time: Millis, has_clock: bool) {
        self.rows += 1;
        let Some(table) = self.all.last_mut() else { return };
        table.span = (table.span.0.min(time), table.span.1.max(time));
        table.rows += 1;
        table.has_clock |= has_clock;
        if !self.coming.is_empty() {
            table.tags.append(&mut self.coming);
        }
    }

    /// Where the tables start that have the tags and days of a finer one, and have only dates or a summary's name.
    pub(super) fn summaries(&self) -> BTreeSet<Place> {
        let sums_up = |table: &Extent, other: &Extent| {
            let apart = table.start.sheet != other.start.sheet;
            let coarser = !table.has_clock && other.has_clock && (apart || table.rows > 1);
            let named =
                table.named_summary == Some(true) && other.named_summary != Some(true) && table.rows <= other.rows;
            let overlaps = table.span.0 <= other.span.1 && other.span.0 < table.span.1.saturating_add(DAY);
            table.named_summary.is_some() && (coarser || named) && overlaps && !table.tags.is_disjoint(&other.tags)
        };
        let all = self.all.iter().filter(|table| self.all.iter().any(|other| sums_up(table, other)));
        all.map(|table| table.start).collect()
    }

    pub(super) fn conclude(&self, report: &mut Report) {
        for name in &self.hidden {
            report.note(format!(
                "worksheet `{name}` is hidden, and is left out; the layout's `worksheet` can ask for it"
            ));
        }
        for start in self.summaries() {
            let reason = "this table is left out, as it seems to hold the averages of another with the same tags and \
                          days; the layout's `worksheet` can ask for it";
            report.note(report.locate(start, "", reason).to_string());
        }
    }
}
