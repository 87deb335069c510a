//! A table with a row per reading: tag, time and value in any order, and perhaps a uom and a quality.

use std::collections::HashMap;

use super::above::{Above, Head, Noted};
use super::alignment::RowExtent;
use super::header::Header;
use super::long_columns::Block;
use super::roles::Roles;
use super::{Context, Verdict, time_columns};
use crate::account::Position;
use crate::error::Result;
use crate::intake::Intake;
use crate::quality::Scheme;
use crate::row::{Cell, Place, Row};
use crate::settings::Role;
use crate::tags::{Channel, Named, is_reading};
use crate::time::{Found, Track};
use crate::words;

const MOST_CACHED: usize = 100_000;

pub(super) struct Long {
    /// The first of the rows above that is no longer header.
    pub body: usize,
    blocks: Vec<Block>,
    width: usize,
    names: HashMap<String, Option<Named>>,
    /// By tag, as are the channels with the uom that each was made for.
    tracks: Vec<Track>,
    channels: Vec<Option<(String, Channel)>>,
    last_tag: usize,
    /// The ids under which the columns without a role are watched.
    spare: Vec<usize>,
    states_zone: bool,
    /// The last row that named its tag, while every name has stood on one row only: the first of its readings.
    naming_row: Option<Row>,
    names_every_row: bool,
}

impl Long {
    pub(super) fn detect(above: &Above, first: &Row, named: &[Head], context: &mut Context) -> Result<Option<Long>> {
        // A header that does not use the usual words is still the last row of as many texts as the data has cells.
        let fits = |noted: &Noted| {
            !noted.is_data
                && noted.row.filled().count() >= 3.max(first.filled().count())
                && noted.row.filled().all(|(_, cell)| cell.name().is_some())
        };
        let job = context.intake.job;
        let anchor = above
            .stated(&Role::Names, job)
            .or_else(|| above.rows.iter().rposition(|noted| noted.is_long))
            .or_else(|| above.rows.iter().rposition(fits).filter(|_| !named.is_empty()));
        let blank = [Noted { row: Row::default(), heads: Vec::new(), is_data: false, is_long: false }];
        let rows = anchor.map_or(&blank[..], |anchor| &above.rows[anchor..=anchor]);
        let width = if anchor.is_some() { rows[0].row.len() } else { first.len() };
        let header = Header::bare(rows, 0, above, width, job);
        let labels = header.row();
        // Tables side by side repeat the first header.
        let lead = labels.filled().next().and_then(|(_, cell)| cell.text()).map(words::key);
        let repeats =
            labels.filled().skip(1).filter(|(_, cell)| cell.text().map(words::key) == lead).map(|(column, _)| column);
        let mut cuts: Vec<usize> = [0].into_iter().chain(repeats.take(1000)).chain([width]).collect();
        let mut blocks = Vec::new();
        while blocks.is_empty() {
            let found = cuts.windows(2).map(|cut| Block::detect(&header, first, cut[0]..cut[1], named, context));
            match found.collect::<Option<Vec<Block>>>() {
                Some(found) => blocks = found,
                None if cuts.len() > 2 => cuts = vec![0, width],
                None => return Ok(None),
            }
        }
        // With no header to say so, a small number is no hour.
        let is_timed = |block: &Block| match block.when.find(|column| first.cell(column)) {
            Found::Time(moment) => {
                first.cell(moment.at).is_time()
                    || moment.stamp.offset.is_some()
                    || above.is_long
                    || job.options.settings.time_format.is_some()
                    || header.role(moment.at).is_some()
            }
            _ => false,
        };
        if !blocks.iter().any(is_timed) {
            return Ok(None);
        }
        let count = context.intake.job.tags.unit.tags.len();
        let body = anchor.map_or_else(
            || above.rows.iter().rposition(|noted| !noted.is_data).map_or(0, |last| last + 1),
            |anchor| anchor + 1,
        );
        let (tracks, channels) = (vec![Track::default(); count], vec![None; count]);
        let roles = Roles { columns: blocks.iter().flat_map(|block| block.roles(first)).collect(), width };
        let guessed_values = blocks.iter().find(|block| block.is_guessed).map(|block| block.values[0]);
        // A historian may give the same value or quality again in another form.
        let is_repeat = |label: &&str| Scheme::of(label).is_some() || words::value_rank(label).is_some();
        let position = |column: usize, usual: Position| {
            let is_first_block = column < cuts.get(1).copied().unwrap_or(width);
            let is_watched = is_first_block && !header.labels(column).iter().any(is_repeat);
            is_watched.then_some(Position { about_values: true, guessed_values, ..usual })
        };
        let spare = roles.watch_others(&header, position, &mut context.intake);
        roles.check_time_headers(&header, first, &context.intake)?;
        roles.describe("long", &header, None, context);
        let states_zone = blocks.iter().any(|block| block.when.states_zone());
        let (names, names_every_row) = (HashMap::new(), blocks.len() > 1 || first.keyed);
        Ok(Some(Long {
            body,
            blocks,
            width,
            names,
            tracks,
            channels,
            last_tag: 0,
            spare,
            states_zone,
            naming_row: None,
            names_every_row,
        }))
    }

    pub(super) fn continue_from(&mut self, old: Long) -> bool {
        (self.tracks, self.names) = (old.tracks, old.names);
        true
    }

    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Verdict> {
        let mut verdict = Verdict::Aside;
        for index in 0..self.blocks.len() {
            let block = &mut self.blocks[index];
            let value_at = block.value_in(row, &context.intake)?;
            let (found, value) = (block.when.find(|column| row.cell(column)), row.cell(value_at));
            let Found::Time(moment) = found else {
                if is_reading(value) {
                    context.untimed(row, &mut block.when, found);
                } else if index == 0 && is_header(row, context) {
                    return Ok(Verdict::Header);
                }
                continue;
            };
            let names_tag = block.tags.iter().any(|&column| !row.cell(column).is_empty());
            let is_next = |named: &&Row| block.when.columns().any(|column| named.cell(column) != row.cell(column));
            let carried = self.naming_row.take().filter(|named| !names_tag && is_next(&named));
            if !names_tag && carried.is_none() {
                if !value.is_empty() {
                    let place = context.intake.place(row.number, block.tags[0]);
                    context.intake.report.unreadable(place, "", "the row has a value but no tag");
                }
                continue;
            }
            let extent = RowExtent { width: self.width, needed: value_at + 1, remarks: None };
            if verdict != Verdict::Data && !context.aligned(row, extent) {
                return Ok(Verdict::Data);
            }
            verdict = Verdict::Data;
            let Context { intake, titles, .. } = context;
            let channel = self.channel(index, carried.as_ref().unwrap_or(row), row, intake)?;
            if carried.is_some() {
                intake.report.note("a row with no tag is read as the tag's above it".to_owned());
            }
            self.naming_row = carried.or_else(|| (!self.names_every_row).then(|| row.clone()));
            let Some(channel) = channel else {
                intake.note_spellings(row.number, [value].into_iter());
                continue;
            };
            let block = &mut self.blocks[index];
            if let Ok([track, neighbour]) = self.tracks.get_disjoint_mut([channel.tag, self.last_tag]) {
                track.join(neighbour, moment.clock(intake).unwrap_or(0));
            }
            self.last_tag = channel.tag;
            let at = (row.cell(moment.at), intake.place(row.number, moment.at));
            let Some(time) = block.when.instant(moment, at, &mut self.tracks[channel.tag], titles, intake)? else {
                continue;
            };
            let place = intake.place(row.number, value_at);
            let (row_time, mut none) = (time_columns::row_time(time, moment.stamp, self.states_zone), Vec::new());
            intake.account_for(row, row_time, if index == 0 { &mut self.spare } else { &mut none }, Some(channel.tag));
            let quality = |column: usize| (row.cell(column), Place { column: column as u16, ..place });
            match block.quality.filter(|&(column, scheme)| intake.is_bad(scheme, quality(column), true)) {
                Some((column, _)) => intake.bad(
                    channel.tag,
                    time,
                    value,
                    place,
                    format_args!("has the quality `{}`", row.cell(column)),
                )?,
                None => intake.value(&channel, time, value, place)?,
            }
        }
        Ok(verdict)
    }

    /// The tag that `naming` names, in the uom of `row`. An unknown tag is reported.
    fn channel(&mut self, block: usize, naming: &Row, row: &Row, intake: &mut Intake) -> Result<Option<Channel>> {
        let (block, tags) = (&self.blocks[block], intake.job.tags);
        let named_at = block.tags.iter().copied().find(|&column| !naming.cell(column).is_empty()).unwrap_or_default();
        let mut known = None;
        let mut novel = false;
        for &column in &block.tags {
            known = match naming.cell(column) {
                Cell::Text(text) => self.names.get(text).cloned().unwrap_or_else(|| {
                    novel = true;
                    let named = tags.find(text).filter(|named| !named.doubtful);
                    if self.names.len() < MOST_CACHED && text.len() < 400 {
                        self.names.insert(text.to_owned(), named.clone());
                    }
                    named
                }),
                other => {
                    novel |= !other.is_empty();
                    tags.in_cell(other)
                }
            };
            if known.is_some() {
                break;
            }
        }
        self.names_every_row |= !novel && std::ptr::eq(naming, row);
        let in_row = block.uom.and_then(|column| row.cell(column).text());
        let Some(named) = known else {
            if novel {
                intake.report.ignore(&naming.cell(named_at).to_string(), in_row);
            }
            return Ok(None);
        };
        let stated = in_row.or(named.uom.as_deref()).or(block.common_uom.as_deref());
        if let Some((text, channel)) = &self.channels[named.tag]
            // A uom may stand on a tag's first row only.
            && stated.is_none_or(|stated| text == stated)
        {
            return Ok(Some(*channel));
        }
        let channel = intake.channel(named.tag, stated, intake.place(row.number, block.uom.unwrap_or(named_at)))?;
        self.channels[named.tag] = Some((stated.unwrap_or_default().to_owned(), channel));
        Ok(Some(channel))
    }
}

/// Whether a row without a time or a value heads another table, rather than being a title or a note.
fn is_header(row: &Row, context: &Context) -> bool {
    let texts = || row.filled().filter_map(|(_, cell)| cell.text());
    let tags = texts().filter(|text| context.intake.job.tags.find(text).is_some()).count();
    let labelled = texts().any(|text| words::time_part(text).is_some()) && texts().count() >= 2;
    tags >= 2 || labelled && !texts().any(crate::time::mentions_date)
}
