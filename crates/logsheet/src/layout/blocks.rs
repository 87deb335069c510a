//! The columns of a table with time down the rows, each with the time and the quality that belong to it.

use kalor_readings::Millis;

use super::header::Header;
use super::uom_columns::UomColumn;
use crate::error::Result;
use crate::intake::Intake;
use crate::quality::Scheme;
use crate::row::Row;
use crate::settings::Role;
use crate::tags::Channel;
use crate::time::{Part, Track, When};

/// Columns that share a time.
pub(super) struct Block {
    pub when: When,
    pub track: Track,
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    pub index: usize,
    /// The column of maxima, if `index` is that of minima.
    pub maxima: Option<usize>,
    pub channel: Channel,
    pub states_uom: bool,
    pub uom: Option<UomColumn>,
    pub quality: Option<Quality>,
}

#[derive(Clone, Copy)]
pub(super) struct Quality {
    pub column: usize,
    pub scheme: Scheme,
    /// Otherwise it is one column for a whole row, and may be about the plant's state.
    pub own: bool,
}

impl Column {
    /// Makes a reading of its cell in a row.
    #[inline]
    pub(super) fn read(&mut self, row: &Row, time: Millis, intake: &mut Intake) -> Result<()> {
        let (cell, place) = (row.cell(self.index), intake.place(row.number, self.index));
        if let Some(uom) = &mut self.uom {
            uom.heed(row, cell, &mut self.channel, intake)?;
        }
        if let Some(Quality { column, scheme, own }) = self.quality
            && (own || !cell.is_empty())
            && intake.is_bad(scheme, (row.cell(column), intake.place(row.number, column)), own)
        {
            return intake.bad(
                self.channel.tag,
                time,
                cell,
                place,
                format_args!("has the quality `{}`", row.cell(column)),
            );
        }
        match self.maxima {
            None => intake.value(&self.channel, time, cell, place),
            Some(maxima) => intake.middle(&self.channel, time, [cell, row.cell(maxima)], place),
        }
    }

    /// Its role, and those of the columns that belong to it.
    pub(super) fn roles(&self, name: &str) -> impl Iterator<Item = (usize, Role)> {
        let own = match self.maxima {
            None => vec![(self.index, Role::Tag(name.to_owned()))],
            Some(maxima) => [self.index, maxima].map(|column| (column, Role::Extreme(name.to_owned()))).into(),
        };
        let uoms = self.uom.as_ref().map(|uom| (uom.column, Role::Uoms));
        own.into_iter().chain(uoms).chain(self.quality.map(|quality| (quality.column, Role::Quality)))
    }
}

/// Gives each tag the nearest time to its left, or to its right if that is how the sheet is laid out.
pub(super) fn form(header: &Header, whens: Vec<When>, intake: &mut Intake) -> Result<Vec<Block>> {
    let starts: Vec<usize> = whens.iter().map(|when| when.clock_at.unwrap_or(when.cells[0].0)).collect();
    let mut blocks: Vec<Block> =
        whens.into_iter().map(|when| Block { when, track: Track::default(), columns: Vec::new() }).collect();
    let times_follow = header.tags.keys().next() < starts.first() && header.tags.keys().next_back() < starts.last();
    let units = header.units();
    for (&index, named) in &header.tags {
        let (uom, row) = header.uom(index, units, intake.job.tags);
        let channel = intake.channel(named.tag, uom, intake.place(row, index))?;
        let before = starts.partition_point(|&start| start < index);
        let block = if times_follow { before } else { before.saturating_sub(1) };
        blocks[block.min(starts.len() - 1)].columns.push(Column {
            index,
            maxima: header.maxima.get(&index).copied(),
            channel,
            states_uom: uom.is_some(),
            uom: None,
            quality: None,
        });
    }
    Ok(blocks)
}

/// Gives each tag the quality column that names it or follows it. A lone one at the end of the row is for all.
pub(super) fn add_qualities(blocks: &mut [Block], qualities: &[(usize, Scheme, Option<Option<usize>>)], values: usize) {
    let for_all = match (qualities, &*blocks) {
        ([(at, ..)], [block]) => {
            let between = block.columns.iter().rev().skip(1).any(|column| column.index + 1 == *at);
            values > 1 && !between
        }
        _ => false,
    };
    for column in blocks.iter_mut().flat_map(|block| &mut block.columns) {
        let concerned = qualities.iter().filter(|(at, _, of)| match of {
            Some(tag) => *tag == Some(column.channel.tag),
            None => *at == column.maxima.unwrap_or(column.index) + 1 || for_all,
        });
        let best = concerned.min_by_key(|(_, scheme, _)| *scheme);
        column.quality = best.map(|&(column, scheme, of)| Quality { column, scheme, own: of.is_some() || !for_all });
    }
}

/// An unnamed column that seemed a mere gap is a block's time after all, once a row has a time in it.
pub(super) fn split_at_gaps(blocks: &mut Vec<Block>, gaps: &mut Vec<usize>, row: &Row) {
    for gap in gaps.extract_if(.., |gap| row.cell(*gap).is_time()) {
        let Some(at) = blocks.iter().position(|block| block.columns.iter().any(|column| column.index > gap)) else {
            continue;
        };
        let old = &mut blocks[at];
        let mut when = old.when.clone();
        when.cells.retain(|(column, _)| old.when.clock_at.is_some_and(|clock| clock != *column));
        when.cells.push((gap, Part::Unnamed));
        when.clock_at = when.clock_at.map(|_| gap);
        let columns = old.columns.split_off(old.columns.partition_point(|column| column.index < gap));
        blocks.insert(at + 1, Block { when, track: Track::default(), columns });
    }
}
