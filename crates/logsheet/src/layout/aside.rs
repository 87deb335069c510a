//! Text that is no table's header or data, and may still give a tag its uom.

use std::collections::HashMap;

use super::above;
use super::header::Header;
use crate::error::Result;
use crate::intake::Intake;
use crate::row::Row;
use crate::settings::Setting;
use crate::summary::excerpt;
use crate::tags::{Named, is_plain_uom, suffixes, uom_in};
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
                let fits = |&(column, text): &(usize, &str)| {
                    let is_headed = self.uom_column == Some(column) && !text.ends_with(|c: char| c.is_ascii_digit());
                    column != at && (is_headed || is_plain_uom(text) && intake.job.tags.fits(named.tag, text))
                };
                let own = named.uom.as_deref().filter(|uom| !named.doubtful && intake.job.tags.fits(named.tag, uom));
                match texts().find(fits).or(own.map(|uom| (at, uom))) {
                    Some((column, uom)) => {
                        let place = intake.place(row.number, column);
                        intake.evidence.account.legend.add(named.tag, uom, place);
                    }
                    None => mention(texts().filter(|(column, _)| *column != at), row, Some(named.tag), intake),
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
                    mention(texts(), row, None, intake);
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

fn mention<'r>(texts: impl Iterator<Item = (usize, &'r str)>, row: &Row, tag: Option<usize>, intake: &mut Intake) {
    // `Ambient | 25 | °C` is a figure of its own.
    for (column, text) in texts.filter(|(column, _)| !row.cell(column.wrapping_sub(1)).is_number()) {
        let place = intake.place(row.number, column);
        intake.evidence.account.mentions.add(text, place, tag);
    }
}

/// Looks at the words between the names and the values of tags that state no uom, given by column.
///
/// Words that follow the tags' kinds, one for all temperatures and another for all flows, are uoms in some language.
pub(super) fn under_tags(header: &Header, unstated: &[(usize, usize)], intake: &mut Intake) -> Result<()> {
    let tags = intake.job.tags;
    let is_set = |tag: usize| intake.set_uom(tag).is_some() || intake.conventions.findings.legend.get(tag).is_some();
    let unstated: Vec<_> = unstated.iter().filter(|(_, tag)| !is_set(*tag) && !tags.surveying).collect();
    for row in header.lower() {
        let is_unknown = |text: &&str| words::value_rank(text).is_none() && !words::is_statistic(text);
        let word = |&&(column, tag): &&(usize, usize)| {
            Some((column, tag, row.cell(column).name().filter(is_unknown).filter(|_| !header.is_name(row, column))?))
        };
        let found: Vec<_> = unstated.iter().filter_map(word).collect();
        let Some(&(column, tag, text)) = found.first() else { continue };
        let mut kinds = HashMap::new();
        let kind = |tag: usize| tags.unit.tags[tag].uom.kind();
        let follows_kinds = found.iter().all(|&(_, tag, text)| *kinds.entry(text).or_insert(kind(tag)) == kind(tag));
        let has_other_kinds = header.tags.values().any(|named| kind(named.tag) != kind(tag));
        let place = intake.place(row.number, column);
        if follows_kinds && has_other_kinds && kinds.len() < found.len() {
            let own = &tags.unit.tags[tag];
            let reason = format_args!("this stands under `{}` as a uom would, and is no known uom", own.name);
            return Err(intake.doubt(
                place,
                text,
                reason,
                vec![Setting::uom(&own.name, own.uom), Setting::row(row.number, "ignore")],
            ));
        }
        for &(column, tag, text) in &found {
            intake.evidence.account.mentions.add(text, intake.place(row.number, column), Some(tag));
        }
        note_unused(row, text, intake);
    }
    Ok(())
}

pub(super) fn note_unused(row: &Row, word: &str, intake: &mut Intake) {
    let (row, word) = (row.number, excerpt(word));
    intake.report.note(format!("the words under the tags in row {row}, such as `{word}`, are not used"));
}

/// Whether a row of a worksheet that is not read holds values.
pub(super) fn is_values(row: &Row) -> bool {
    row.filled().take(50).filter(|(_, cell)| cell.is_number() || cell.is_time()).nth(1).is_some()
}
