//! A table with time down the rows and a column per tag, or several side by side, each with its own time.

use std::collections::HashSet;

use super::above::{self, Above};
use super::blocks::{self, Block, Column};
use super::header::Header;
use super::{Context, Verdict, time_columns, uom_columns};
use crate::error::Result;
use crate::row::Row;
use crate::time::{Clock, Found, When};
use crate::words;

pub(super) struct Down {
    /// The first of the rows above that is no longer header.
    pub body: usize,
    blocks: Vec<Block>,
    /// The columns of unknown tags.
    ignored: Vec<usize>,
    /// Unnamed columns just left of a tag, which have been empty so far.
    gaps: Vec<usize>,
    width: usize,
    /// How many cells a row needs to reach the last tag.
    needed: usize,
}

/// Whether a row is the first of the data under a header, rather than a title or a line of a preamble.
fn begins(header: &Header, whens: &[When], row: &Row) -> bool {
    let moments = || {
        whens.iter().filter_map(|when| {
            if let Found::Time(moment) = when.find(|column| row.cell(column)) { Some(moment) } else { None }
        })
    };
    if above::is_numbering(row) && !row.filled().any(|(_, cell)| cell.is_time()) {
        return false;
    }
    if header.tags.keys().any(|&column| row.cell(column).is_number()) {
        return moments().next().is_some();
    }
    let has_text = header.tags.keys().any(|&column| !row.cell(column).is_empty());
    moments().any(|moment| {
        let labels = header.labels(moment.at);
        let headed = labels.iter().any(|label| words::time_part(label).is_some());
        let dated = has_text && row.cell(moment.at).is_time();
        headed && (dated || moment.stamp.clock.is_some()) || dated && labels.is_empty() && moment.stamp.clock.is_some()
    })
}

impl Down {
    pub(super) fn detect(above: &Above, first: &Row, context: &mut Context) -> Result<Option<Down>> {
        let Some(header) = Header::of(above, first) else { return Ok(None) };
        let (names, width, tags) = (header.names(), header.width(), context.intake.job.tags);
        let is_value = |column| header.tags.contains_key(&column) || names.get(column).is_some_and(Option::is_some);
        let whens = time_columns::find(&header, first, 0..width.max(first.len()), is_value, context);
        if !begins(&header, &whens, first) {
            return Ok(None);
        }
        let times: HashSet<usize> = whens.iter().flat_map(When::columns).collect();
        let mut blocks = blocks::form(&header, whens, &mut context.intake)?;
        let (mut ignored, mut qualities, mut gaps, units) = (Vec::new(), Vec::new(), Vec::new(), header.units());
        for column in (0..width).filter(|column| !header.tags.contains_key(column) && !times.contains(column)) {
            // Such as the minimum beside a tag's average.
            let of_tag = || {
                tags.in_cell(header.row().cell(column)).is_some_and(|named| !named.doubtful)
                    || uom_columns::tag_of(&header, column, tags).is_some()
            };
            if let Some((scheme, of)) = header.quality(column, tags) {
                qualities.push((column, scheme, of));
            } else if first.cell(column).is_empty() && header.labels(column).is_empty() {
                gaps.extend(header.tags.contains_key(&(column + 1)).then_some(column));
            } else if let Some(Some(name)) = names.get(column).filter(|_| !first.cell(column).is_time() && !of_tag()) {
                context.intake.report.ignore(name, units.and_then(|(_, row)| row.cell(column).text()));
                ignored.push(column);
            }
        }
        blocks::add_qualities(&mut blocks, &qualities, header.tags.len() + ignored.len());
        uom_columns::add(&mut blocks, &header, first, ignored.is_empty(), tags);
        let needed = header.tags.keys().next_back().map_or(0, |last| last + 1);
        Ok(Some(Down { body: header.body(), blocks, ignored, gaps, width: width.max(needed), needed }))
    }

    pub(super) fn shape(&self) -> &'static str {
        if self.blocks.len() > 1 { "blocks" } else { "time-down" }
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.blocks.iter().flat_map(|block| &block.columns)
    }

    /// A repeated page header keeps the date, the night that was passed and the uoms of the first.
    pub(super) fn continue_from(&mut self, old: Down) {
        let place = |column: &Column| (column.index, column.channel.tag);
        if self.blocks.len() != old.blocks.len() || !self.columns().map(place).eq(old.columns().map(place)) {
            return;
        }
        for (new, old) in self.blocks.iter_mut().zip(old.blocks) {
            new.track = old.track;
            if new.when.cells == old.when.cells {
                new.when = old.when;
            }
            for (new, old) in new.columns.iter_mut().zip(old.columns).filter(|(new, _)| !new.states_uom) {
                new.channel = old.channel;
            }
        }
    }

    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Verdict> {
        blocks::split_at_gaps(&mut self.blocks, &mut self.gaps, row);
        let mut verdict = Verdict::Aside;
        let mut untimed = Vec::new();
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let found = block.when.find(|column| row.cell(column));
            let has_number = || block.columns.iter().any(|column| row.cell(column.index).is_number());
            let Found::Time(moment) = found else {
                untimed.extend(has_number().then_some((index, found)));
                continue;
            };
            // A date by itself heads the hours below it.
            if moment.stamp.clock.is_none() && block.columns.iter().all(|column| row.cell(column.index).is_empty()) {
                continue;
            }
            if matches!(moment.stamp.clock, None | Some(Clock::Number { .. }))
                && above::is_numbering(row)
                && !row.cell(moment.at).is_time()
            {
                return Ok(Verdict::Aside);
            }
            if verdict != Verdict::Data && !context.aligned(row, self.width, self.needed) {
                return Ok(Verdict::Data);
            }
            verdict = Verdict::Data;
            let Context { intake, titles, .. } = context;
            let at = (row.cell(moment.at), intake.place(row.number, moment.at));
            let Some(time) = block.when.instant(moment, at, &mut block.track, titles, intake)? else { continue };
            for Column { index, channel, uom, quality, .. } in &mut block.columns {
                let (cell, place) = (row.cell(*index), intake.place(row.number, *index));
                if let Some(uom) = uom {
                    uom.heed(row, cell, channel, intake)?;
                }
                match quality
                    .filter(|q| (q.own || !cell.is_empty()) && intake.condemns(q.scheme, row.cell(q.column), q.own))
                {
                    Some(q) => intake.bad(
                        channel.tag,
                        time,
                        cell,
                        place,
                        format_args!("has the quality `{}`", row.cell(q.column)),
                    )?,
                    None => intake.value(channel, time, cell, place)?,
                }
            }
        }
        if verdict == Verdict::Data {
            context.intake.overhear(row.number, self.ignored.iter().map(|&column| row.cell(column)));
        } else if self.is_header(row, context, untimed.is_empty()) {
            return Ok(Verdict::Header);
        } else if untimed.is_empty() {
            self.take_uoms(row, context)?;
        } else if above::is_numbering(row) {
            return Ok(Verdict::Aside);
        }
        for (index, found) in untimed {
            context.untimed(row, &mut self.blocks[index].when, found);
        }
        Ok(verdict)
    }

    /// Whether a row without a time heads another table, whose numbers must not be read as these tags'.
    fn is_header(&self, row: &Row, context: &Context, numberless: bool) -> bool {
        let tags = context.intake.job.tags;
        let time_cells = || self.blocks.iter().flat_map(|block| &block.when.cells).map(|(column, _)| row.cell(*column));
        let value_cells = || {
            self.columns().map(|column| column.index).chain(self.ignored.iter().copied()).map(|column| row.cell(column))
        };
        if time_cells().chain(value_cells()).chain([row.cell(0), row.cell(1)]).any(|cell| tags.in_cell(cell).is_some())
        {
            return true;
        }
        let first = self.columns().next().map_or(0, |column| column.index);
        if !numberless || above::is_units(row, first) {
            return false;
        }
        let is_name = |text: &&str| !text.starts_with(':') && !crate::time::mentions_date(text);
        let names: HashSet<&str> = value_cells().filter_map(|cell| cell.name()).filter(is_name).collect();
        let labelled = time_cells().filter_map(|cell| cell.text()).any(|text| words::time_part(text).is_some());
        let dated = row.filled().any(|(_, cell)| cell.is_time());
        !dated && (labelled && !names.is_empty() || names.len() >= 2 && names.len() * 2 > value_cells().count())
    }

    /// A row of uoms inside a table applies from there on.
    fn take_uoms(&mut self, row: &Row, context: &mut Context) -> Result<()> {
        let first = self.columns().next().map_or(0, |column| column.index);
        if above::is_units(row, first) {
            for column in self.blocks.iter_mut().flat_map(|block| &mut block.columns) {
                let (text, place) = (row.cell(column.index).text(), context.intake.place(row.number, column.index));
                if text.is_some_and(|text| {
                    context.intake.job.tags.channel(column.channel.tag, Some(text)).is_ok()
                        || above::is_multiplier(text)
                        || text.len() > 2 && crate::tags::uom_in(text).is_some()
                }) {
                    column.channel = context.intake.channel(column.channel.tag, text, place)?;
                }
            }
        }
        Ok(())
    }
}
