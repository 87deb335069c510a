//! Text that is no table's header or data, and may still give a tag its uom.

use super::above;
use crate::intake::Intake;
use crate::row::Row;
use crate::summary::excerpt;
use crate::tags::{Named, suffixes, uom_in};
use crate::words;

/// Finds the entries of a legend, and the uoms that sentences speak of.
#[derive(Default)]
pub(super) struct Aside {
    /// The column that a legend's own header calls `Unit`. Whatever stands there is a uom, known or not.
    uom_column: Option<usize>,
}

impl Aside {
    /// Takes a row that is not data. A sentence counts only on a worksheet that is read.
    pub(super) fn add(&mut self, row: &Row, is_read: bool, intake: &mut Intake) {
        let texts = || row.filled().take(50).filter_map(|(column, cell)| Some((column, cell.text()?)));
        let mut named = texts().filter_map(|(column, text)| Some((column, tag_in(text, intake)?)));
        match (named.next(), named.next()) {
            (Some((at, named)), None) if !row.filled().any(|(_, cell)| cell.is_time()) => {
                let is_headed = |&(column, text): &(usize, &str)| {
                    column != at && self.uom_column == Some(column) && !text.ends_with(|c: char| c.is_ascii_digit())
                };
                let own = named.uom.as_deref().filter(|uom| !named.doubtful && intake.job.tags.fits(named.tag, uom));
                match texts().find(is_headed).or(own.map(|uom| (at, uom))) {
                    Some((column, uom)) => {
                        let place = intake.place(row.number, column);
                        intake.evidence.account.legend.add(named.tag, uom, place);
                    }
                    None => texts()
                        .filter(|(column, _)| *column != at)
                        .for_each(|(column, _)| intake.note_beside(row, column, named.tag)),
                }
            }
            (None, _) => {
                if texts().any(|(_, text)| words::tag_rank(text).is_some()) {
                    self.uom_column = texts().find(|(_, text)| words::is_uom_label(text)).map(|(column, _)| column);
                }
                // A header of unknown tags, with their uoms, says nothing of the known ones.
                let is_name_and_uom =
                    |text: &str| suffixes(text).any(|(_, uom, bracket)| bracket.is_some() && uom_in(uom).is_some());
                let is_header = texts().nth(1).is_some() && texts().any(|(_, text)| is_name_and_uom(text));
                let is_uoms = texts().filter(|(_, text)| uom_in(text).is_some()).count() > 1
                    || above::is_units(row, 1) && row.cell(0).is_empty();
                if is_read && !is_header && !is_uoms && self.uom_column.is_none() {
                    // `Ambient | 25 | °C` is a figure of its own.
                    for (column, text) in texts().filter(|(column, _)| !row.cell(column.wrapping_sub(1)).is_number()) {
                        let place = intake.place(row.number, column);
                        intake.evidence.account.mentions.add(text, place, None);
                    }
                }
            }
            _ => {}
        }
    }
}

/// The tag that a cell names, also as in `FLOW = t/h` and `FLOW in t/h`.
fn tag_in(text: &str, intake: &Intake) -> Option<Named> {
    let tags = intake.job.tags;
    let parted = || {
        let (name, uom) = text.rsplit_once('=').or_else(|| text.rsplit_once(" in "))?;
        Some(Named { uom: Some(uom.trim().to_owned()), ..tags.find(name.trim())? })
    };
    tags.find(text.trim_end_matches(':')).or_else(parted)
}

/// Takes the words that a row has in the columns of tags, given as column and tag. Tells of them if `tell`.
///
/// Gives whether there were any.
pub(super) fn in_columns(
    row: &Row,
    columns: impl Iterator<Item = (usize, usize)>,
    tell: bool,
    intake: &mut Intake,
) -> bool {
    let mut first = None;
    for (column, tag) in columns {
        let is_unknown = |text: &&str| words::value_rank(text).is_none() && !words::is_statistic(text);
        let Some(text) = row.cell(column).name().filter(is_unknown) else { continue };
        intake.note_beside(row, column, tag);
        first = first.or(Some(text));
    }
    if let Some(word) = first.filter(|_| tell).map(excerpt) {
        intake.report.note(format!("the words under the tags in row {}, such as `{word}`, are not used", row.number));
    }
    first.is_some()
}

/// Whether a row of a worksheet that is not read holds values.
pub(super) fn is_values(row: &Row) -> bool {
    row.filled().take(50).filter(|(_, cell)| cell.is_number() || cell.is_time()).nth(1).is_some()
}
