//! Different values for one tag at one time. A few are corrections; many mean that the file was not understood.

use std::collections::{BTreeMap, BTreeSet};

use kalor_readings::UnitTags;

use crate::error::Result;
use crate::row::Place;
use crate::settings::Setting;
use crate::summary::Report;

#[derive(Debug, Default)]
pub(crate) struct Rivals(BTreeMap<usize, TagRivals>);

#[derive(Debug)]
struct TagRivals {
    times: u64,
    /// The first two cells that differ.
    earlier: Place,
    later: Place,
}

impl TagRivals {
    fn share_a_row(&self) -> bool {
        (self.earlier.sheet, self.earlier.row) == (self.later.sheet, self.later.row)
    }
}

impl Rivals {
    pub(crate) fn add(&mut self, tag: usize, earlier: Place, later: Place) {
        self.0.entry(tag).or_insert(TagRivals { times: 0, earlier, later }).times += 1;
    }

    /// `times` is the number of each tag's times.
    pub(crate) fn conclude(&self, unit: &UnitTags, times: &[u64], report: &Report) -> Result<()> {
        let many = |(tag, rivals): &(&usize, &TagRivals)| rivals.times > 1 && rivals.times * 2 > times[**tag];
        let Some((&tag, rivals)) = self.0.iter().find(|found| found.1.share_a_row() || many(found)) else {
            return Ok(());
        };
        let (name, TagRivals { earlier, later, .. }) = (&unit.tags[tag].name, rivals);
        let mut choices = vec![Setting::new("repeats", "later")];
        let reason = if rivals.share_a_row() {
            choices.splice(0..0, [self.ignoring(|rivals| rivals.later), self.ignoring(|rivals| rivals.earlier)]);
            format!("`{name}` has two columns, this and column {}, and their values differ", earlier.column + 1)
        } else if earlier.sheet != later.sheet {
            let sheets = [earlier, later].map(|place| report.sheet_name(*place).unwrap_or_default());
            choices.splice(0..0, sheets.map(|sheet| Setting::new("worksheet", sheet)));
            format!("`{name}` has two values at most of its times, here and in worksheet `{}`", sheets[0])
        } else {
            format!(
                "`{name}` has two values at most of its times, as here and in row {}. The file may hold two units, \
                 which the layout's `only` can part, or a column of the time may have been missed",
                earlier.row
            )
        };
        Err(report.doubt(*later, "", reason, choices))
    }

    /// Leaves out the first run of columns in which tags stand for the first, or for the second, time.
    fn ignoring(&self, place: fn(&TagRivals) -> Place) -> Setting {
        let columns: BTreeSet<usize> =
            self.0.values().filter(|rivals| rivals.share_a_row()).map(|rivals| place(rivals).column.into()).collect();
        let first = columns.first().copied().unwrap_or(0);
        match (first..).take_while(|column| columns.contains(column)).count() {
            0 | 1 => Setting::column(first, "ignore"),
            count => Setting::new("column", format_args!("{}-{}=ignore", first + 1, first + count)),
        }
    }
}
