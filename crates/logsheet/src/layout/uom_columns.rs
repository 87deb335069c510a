//! Columns that give, row by row, the uom of the values beside them.

use super::blocks::Block;
use super::header::Header;
use crate::error::Result;
use crate::intake::Intake;
use crate::row::{Cell, Row};
use crate::settings::Role;
use crate::tags::{Channel, Tags, is_plain_uom, suffixes, uom_in};
use crate::words;

pub(super) struct UomColumn {
    pub column: usize,
    /// Otherwise it may be about another tag or the generating unit, and counts only where its uom fits.
    own: bool,
    /// The text that the channel was last made for.
    last: String,
}

impl UomColumn {
    /// Brings the channel to the row's uom. An empty cell keeps the one above it.
    pub(super) fn heed(&mut self, row: &Row, value: Cell, channel: &mut Channel, intake: &mut Intake) -> Result<()> {
        let Some(text) = row.cell(self.column).text().filter(|text| *text != self.last && value.is_number()) else {
            return Ok(());
        };
        text.clone_into(&mut self.last);
        // A lone `C` is as likely the third generating unit.
        if self.own || text.len() > 1 && fits(text, channel) {
            *channel = intake.channel(channel.tag, Some(text), intake.place(row.number, self.column))?;
        }
        Ok(())
    }
}

fn fits(text: &str, channel: &Channel) -> bool {
    uom_in(text).is_some_and(|uom| uom.kind() == channel.uom.kind())
}

/// The tag that a header such as `FLOW Unit` is about.
pub(super) fn tag_of(header: &Header, column: usize, tags: &Tags) -> Option<usize> {
    header.labels(column).into_iter().find_map(|label| {
        let (stem, ..) = suffixes(label).find(|(_, word, _)| is_label(word))?;
        Some(tags.find(stem)?.tag)
    })
}

/// `Unit 2` is no such label.
fn is_label(text: &str) -> bool {
    words::is_uom_label(text) && !text.contains(|c: char| c.is_ascii_digit())
}

/// Gives each tag the uom column that names it or stands beside it. A lone one is for all tags that it fits.
pub(super) fn add(blocks: &mut [Block], header: &Header, first: &Row, all_known: bool, tags: &Tags) {
    let is_open = |column: &usize| {
        !header.tags.contains_key(column) && header.role(*column).is_none_or(|role| *role == Role::Uoms)
    };
    let others = || (0..header.width()).filter(is_open);
    let named: Vec<_> = others().filter_map(|column| Some((tag_of(header, column, tags)?, column))).collect();
    let has_uom = |column: usize| first.cell(column).text().is_some_and(|text| uom_in(text).is_some());
    let bare: Vec<_> = others()
        .filter(|&column| header.role(column).is_some() || header.labels(column).into_iter().any(is_label))
        .collect();
    let is_bare = |column: usize| bare.binary_search(&column).is_ok();
    let lead = header.tags.keys().next().and_then(|column| column.checked_sub(1));
    let trail = header.tags.keys().next_back().map(|column| column + 1);
    let precede = lead.is_some_and(|column| is_bare(column) && has_uom(column)) && !trail.is_some_and(is_bare);
    let each = bare.len() > 1 || header.tags.len() == 1;
    for column in blocks.iter_mut().flat_map(|block| &mut block.columns) {
        let skip = usize::from(column.quality.is_some_and(|quality| quality.column == column.index + 1));
        let beside = if precede { column.index.saturating_sub(1) } else { column.index + 1 + skip };
        let unheaded = || {
            let is_sure = |text: &str| header.labels(beside).is_empty() || is_plain_uom(text);
            is_open(&beside)
                && first.cell(beside).text().is_some_and(|text| fits(text, &column.channel) && is_sure(text))
        };
        // `A` is more likely a generating unit than amperes.
        let is_plain = || match first.cell(beside) {
            Cell::Text(text) => text.len() > 1 && has_uom(beside) || fits(text, &column.channel),
            other => other.is_empty(),
        };
        let found = match (named.iter().find(|(tag, _)| *tag == column.channel.tag), &bare[..]) {
            (Some(&(_, at)), _) => Some((at, true)),
            _ if is_bare(beside) && (each || !column.states_uom) => Some((beside, each && is_plain())),
            _ if unheaded() => Some((beside, false)),
            (_, &[lone]) if all_known && !column.states_uom && [lead, trail].contains(&Some(lone)) => {
                Some((lone, false))
            }
            _ => None,
        };
        column.uom = found.map(|(column, own)| UomColumn { column, own, last: String::new() });
    }
}
