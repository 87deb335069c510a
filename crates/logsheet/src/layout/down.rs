//! A table with time down the rows and a column per tag, or several side by side, each with its own time.

use std::collections::HashSet;

use kalor_readings::Tag;

use super::above::{self, Above};
use super::alignment::RowExtent;
use super::blocks::{self, Block, Column};
use super::header::Header;
use super::roles::Roles;
use super::{Context, Verdict, aside, time_columns, uom_columns};
use crate::account::Position;
use crate::error::Result;
use crate::intake::Intake;
use crate::quality::{Scheme, is_good_word};
use crate::row::{Place, Row};
use crate::settings::{Role, Setting};
use crate::tags::{Named, is_multiplier, is_reading, suffixes, uom_in};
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
    extent: RowExtent,
    /// The ids under which the columns without a role are watched.
    spare: Vec<usize>,
    states_zone: bool,
    /// The uoms in a row after the last values so far, by tag. If no more values come, they are the whole table's.
    foot: Vec<(usize, String, Place)>,
    has_told_of_words: bool,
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
    if header.tags.keys().any(|&column| is_reading(row.cell(column))) {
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

/// Refuses a header such as `FLOW (xyz)` if the tag has no other column. The word may be a uom or another instrument.
fn refuse_unknown_suffix(header: &Header, ignored: &[usize], intake: &Intake) -> Result<()> {
    let tags = intake.job.tags;
    for &column in ignored.iter().filter(|_| !tags.surveying) {
        let Some(text) = header.row().cell(column).text() else { continue };
        let Some((stem, word, _)) = suffixes(text).find(|(_, _, bracket)| bracket.is_some()) else { continue };
        let is_absent = |named: &Named| header.tags.values().all(|other| other.tag != named.tag);
        let is_word = word.chars().filter(|c| c.is_alphabetic()).count() > 1 && !words::is_statistic(word);
        if let Some(named) = tags.find(stem).filter(|named| is_word && is_absent(named)) {
            let Tag { name, uom, .. } = &tags.unit.tags[named.tag];
            let reason =
                format_args!("`{word}` is not understood. If this is `{name}` and not in {uom}, give its `uom` too");
            let choices = vec![Setting::column(column, Role::Tag(name.clone())), Setting::column(column, Role::Ignore)];
            return Err(intake.doubt(intake.place(header.row().number, column), text, reason, choices));
        }
    }
    Ok(())
}

impl Down {
    pub(super) fn detect(above: &Above, first: &Row, context: &mut Context) -> Result<Option<Down>> {
        let job = context.intake.job;
        let Some(header) = Header::of(above, first, job) else { return Ok(None) };
        // Programs that call the times row names write no cell over them.
        if header.tags.contains_key(&0) && first.cell(0).is_time() && first.len() == header.row().len() + 1 {
            let shifted = above.shifted(job)?;
            return Header::of(&shifted, first, job).map_or(Ok(None), |header| Down::under(&header, first, context));
        }
        Down::under(&header, first, context)
    }

    fn under(header: &Header, first: &Row, context: &mut Context) -> Result<Option<Down>> {
        let (names, tags) = (header.names(), context.intake.job.tags);
        let width = if header.row().number == 0 { first.len() } else { header.width() };
        let is_value = |column| header.tags.contains_key(&column) || names.get(column).is_some_and(Option::is_some);
        let whens = time_columns::find(header, first, 0..width.max(first.len()), is_value, context);
        if !begins(header, &whens, first) {
            return Ok(None);
        }
        let states_zone = whens.iter().any(When::states_zone);
        let mut blocks = blocks::form(header, whens, &mut context.intake)?;
        // The time of a block of unknown tags is its own. One with no values after it may be a rival of the others.
        let has_values = |block: &&Block| {
            !block.columns.is_empty()
                || block.when.columns().max().is_some_and(|last| {
                    is_value(last + 1) && first.cell(last + 1).text().is_none_or(|_| is_reading(first.cell(last + 1)))
                })
        };
        let times: HashSet<usize> = blocks.iter().filter(has_values).flat_map(|block| block.when.columns()).collect();
        blocks.retain(|block| !block.columns.is_empty());

        let (mut ignored, mut qualities, mut gaps, units) = (Vec::new(), Vec::new(), Vec::new(), header.units());
        let maxima: HashSet<&usize> = header.maxima.values().collect();
        let is_open =
            |column: &usize| !header.tags.contains_key(column) && !times.contains(column) && !maxima.contains(column);
        for column in (0..width).filter(is_open) {
            // Such as the minimum beside a tag's average.
            let of_tag = || {
                tags.in_cell(header.row().cell(column)).is_some_and(|named| !named.doubtful && named.uom.is_none())
                    || uom_columns::tag_of(header, column, tags).is_some()
            };
            let by_content = || {
                let follows_tag = header.tags.contains_key(&column.wrapping_sub(1)) && header.role(column).is_none();
                let is_remark = header.labels(column).into_iter().any(words::is_remarks);
                (follows_tag && !is_remark && is_good_word(first.cell(column))).then_some((Scheme::Status, None))
            };
            if let Some((scheme, of)) = header.quality(column, tags).or_else(by_content) {
                qualities.push((column, scheme, of));
            } else if header.role(column).is_some() {
                continue;
            } else if first.cell(column).is_empty() && header.labels(column).is_empty() {
                gaps.extend(header.tags.contains_key(&(column + 1)).then_some(column));
            } else if let Some(Some(name)) = names.get(column).filter(|_| !first.cell(column).is_time() && !of_tag()) {
                context.intake.report.ignore(name, units.and_then(|(_, row)| row.cell(column).text()));
                ignored.push(column);
            }
        }
        blocks::add_qualities(&mut blocks, &qualities, header.tags.len() + ignored.len());
        uom_columns::add(&mut blocks, header, first, ignored.is_empty(), tags);
        let needed = header.tags.keys().chain(header.maxima.values()).max().map_or(0, |last| last + 1);
        let remarks = (needed..width).find(|&column| header.labels(column).into_iter().any(words::is_remarks));
        let extent = RowExtent { width: width.max(needed), needed, remarks };
        let (body, spare, foot) = (header.body(), Vec::new(), Vec::new());
        let mut down = Down { body, blocks, ignored, gaps, extent, spare, states_zone, foot, has_told_of_words: false };
        down.account_for_header(header, first, &times, context)?;
        Ok(Some(down))
    }

    /// Tells of the header's cells that gave no tag, time or uom, and has the columns without a role watched.
    fn account_for_header(
        &mut self,
        header: &Header,
        first: &Row,
        times: &HashSet<usize>,
        context: &mut Context,
    ) -> Result<()> {
        let tags = &context.intake.job.tags.unit.tags;
        let of_times = self.blocks.iter().flat_map(|block| time_columns::roles(&block.when, first));
        let of_tags = self.columns().flat_map(|column| column.roles(&tags[column.channel.tag].name));
        let roles = Roles { columns: of_times.chain(of_tags).collect(), width: self.extent.width };
        let shared: HashSet<usize> =
            self.columns().filter_map(|column| column.quality.filter(|it| !it.own)).map(|it| it.column).collect();
        let is_other_block = |column: usize| times.contains(&column) || self.gaps.contains(&column);
        let position = |column: usize, usual: Position| {
            Some(Position { is_row_quality: shared.contains(&column), ..usual }).filter(|_| !is_other_block(column))
        };
        self.spare = roles.watch_others(header, position, &mut context.intake);
        roles.check_time_headers(header, first, &context.intake)?;
        roles.describe("time-down", header, header.units().map(|(_, row)| row), context);
        if !header.maxima.is_empty() {
            context
                .intake
                .report
                .note("a tag with a minimum and a maximum, and no average, is read as their middle".to_owned());
        }
        for row in header.upper().into_iter().chain(header.lower()) {
            let unstated = self.columns().filter(|column| !column.states_uom && !header.is_name(row, column.index));
            // The header's lower rows describe each tag; what stands over it may be a title.
            let is_lower = row.number > header.row().number;
            let has_figure = !is_lower && row.filled().any(|(_, cell)| cell.is_number());
            if !has_figure && (is_lower || row.filled().nth(2).is_some()) {
                aside::in_columns(row, unstated.map(|it| (it.index, it.channel.tag)), is_lower, &mut context.intake);
            }
        }
        refuse_unknown_suffix(header, &self.ignored, &context.intake)
    }

    /// Ends the table.
    pub(super) fn finish(&mut self, intake: &mut Intake) {
        for (tag, uom, place) in self.foot.drain(..) {
            intake.evidence.account.legend.add(tag, &uom, place);
        }
    }

    pub(super) fn shape(&self) -> &'static str {
        if self.blocks.len() > 1 { "blocks" } else { "time-down" }
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.blocks.iter().flat_map(|block| &block.columns)
    }

    /// A repeated page header keeps the date, the night that was passed and the uoms of the first. False for another table.
    pub(super) fn continue_from(&mut self, old: Down) -> bool {
        let place = |column: &Column| (column.index, column.channel.tag);
        if self.blocks.len() != old.blocks.len() || !self.columns().map(place).eq(old.columns().map(place)) {
            return false;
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
        true
    }

    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Verdict> {
        blocks::split_at_gaps(&mut self.blocks, &mut self.gaps, row);
        let mut verdict = Verdict::Aside;
        let (mut untimed, mut none) = (Vec::new(), Vec::new());
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let found = block.when.find(|column| row.cell(column));
            let has_number = || block.columns.iter().any(|column| is_reading(row.cell(column.index)));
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
            if verdict != Verdict::Data && !context.aligned(row, self.extent) {
                return Ok(Verdict::Data);
            }
            let is_first_block = std::mem::replace(&mut verdict, Verdict::Data) != Verdict::Data;
            let Context { intake, titles, .. } = context;
            let at = (row.cell(moment.at), intake.place(row.number, moment.at));
            let Some(time) = block.when.instant(moment, at, &mut block.track, titles, intake)? else { continue };
            let row_time = time_columns::row_time(time, moment.stamp, self.states_zone);
            intake.account_for(row, row_time, if is_first_block { &mut self.spare } else { &mut none }, None);
            block.columns.iter_mut().try_for_each(|column| column.read(row, time, intake))?;
        }
        if verdict == Verdict::Data {
            self.foot.clear();
            context.intake.note_spellings(row.number, self.ignored.iter().map(|&column| row.cell(column)));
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
        let (first, job) = (self.columns().next().map_or(0, |column| column.index), context.intake.job);
        let is_labelled = (0..first).filter_map(|column| row.cell(column).text()).any(words::is_uom_label)
            || job.options.settings.role_of_row(row.number) == Some(&Role::Uoms);
        if !is_labelled && !above::is_units(row, first) {
            let columns = self.columns().map(|column| (column.index, column.channel.tag));
            let has_words = aside::in_columns(row, columns, !self.has_told_of_words, &mut context.intake);
            self.has_told_of_words |= has_words;
            return Ok(());
        }
        for column in self.blocks.iter_mut().flat_map(|block| &mut block.columns) {
            let (tag, place) = (column.channel.tag, context.intake.place(row.number, column.index));
            let is_uom = |text: &&str| {
                is_labelled
                    || job.tags.fits(tag, text)
                    || is_multiplier(text)
                    || text.len() > 2 && uom_in(text).is_some()
            };
            if let Some(text) = row.cell(column.index).text().filter(is_uom) {
                column.channel = context.intake.channel(tag, Some(text), place)?;
                self.foot.push((tag, text.to_owned(), place));
            }
        }
        Ok(())
    }
}
