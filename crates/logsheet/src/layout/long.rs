//! A table with a row per reading: tag, time and value in any order, and perhaps a uom and a quality.

use std::collections::HashMap;
use std::ops::Range;

use super::above::{Above, Head, Noted};
use super::header::Header;
use super::{Context, Verdict, time_columns};
use crate::error::Result;
use crate::intake::Intake;
use crate::quality::{Scheme, Verdict as Quality};
use crate::row::{Cell, Row};
use crate::tags::{Channel, Named, suffixes, uom_in};
use crate::time::{Found, Track, When};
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
}

struct Block {
    when: When,
    /// The likeliest first: a file may have both a name and a description.
    tags: Vec<usize>,
    value: usize,
    uom: Option<usize>,
    /// In the header, as in `Value [°F]`.
    common_uom: Option<String>,
    quality: Option<(usize, Scheme)>,
}

impl Long {
    pub(super) fn detect(above: &Above, first: &Row, named: &[Head], context: &mut Context) -> Option<Long> {
        // A header that does not use the usual words is still the last row of as many texts as the data has cells.
        let fits = |noted: &Noted| {
            !noted.is_data
                && noted.row.filled().count() >= 3.max(first.filled().count())
                && noted.row.filled().all(|(_, cell)| cell.name().is_some())
        };
        let anchor = above
            .rows
            .iter()
            .rposition(|noted| noted.is_long)
            .or_else(|| above.rows.iter().rposition(fits).filter(|_| !named.is_empty()));
        let blank = [Noted { row: Row::default(), heads: Vec::new(), is_data: false, is_long: false }];
        let header = anchor.map_or(Header::bare(&blank, 0), |anchor| Header::bare(&above.rows[anchor..=anchor], 0));
        let width = if anchor.is_some() { header.width() } else { first.len() };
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
                None => return None,
            }
        }
        // With no header to say so, a small number is no hour.
        let is_timed = |block: &Block| match block.when.find(|column| first.cell(column)) {
            Found::Time(moment) => first.cell(moment.at).is_time() || moment.stamp.offset.is_some() || above.is_long,
            _ => false,
        };
        if !blocks.iter().any(is_timed) {
            return None;
        }
        let count = context.intake.job.tags.unit.tags.len();
        let body = anchor.map_or_else(
            || above.rows.iter().rposition(|noted| !noted.is_data).map_or(0, |last| last + 1),
            |anchor| anchor + 1,
        );
        let (tracks, channels) = (vec![Track::default(); count], vec![None; count]);
        Some(Long { body, blocks, width, names: HashMap::new(), tracks, channels, last_tag: 0 })
    }

    pub(super) fn continue_from(&mut self, old: Long) {
        (self.tracks, self.names) = (old.tracks, old.names);
    }

    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Verdict> {
        let mut verdict = Verdict::Aside;
        for index in 0..self.blocks.len() {
            let block = &mut self.blocks[index];
            let (found, value) = (block.when.find(|column| row.cell(column)), row.cell(block.value));
            let Found::Time(moment) = found else {
                if value.is_number() {
                    context.untimed(row, &mut block.when, found);
                } else if index == 0 && is_header(row, context) {
                    return Ok(Verdict::Header);
                }
                continue;
            };
            let Some(named_at) = block.tags.iter().copied().find(|&column| !row.cell(column).is_empty()) else {
                if !value.is_empty() {
                    let place = context.intake.place(row.number, block.tags[0]);
                    context.intake.report.unreadable(place, "", "the row has a value but no tag");
                }
                continue;
            };
            if verdict != Verdict::Data && !context.aligned(row, self.width, block.value + 1) {
                return Ok(Verdict::Data);
            }
            verdict = Verdict::Data;
            let Context { intake, titles, .. } = context;
            let Some(channel) = self.channel(index, named_at, row, intake)? else {
                intake.overhear(row.number, [value].into_iter());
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
            let place = intake.place(row.number, block.value);
            match block.quality.filter(|&(column, scheme)| intake.condemns(scheme, row.cell(column), true)) {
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

    /// The row's tag and uom. An unknown tag is reported.
    fn channel(&mut self, block: usize, named_at: usize, row: &Row, intake: &mut Intake) -> Result<Option<Channel>> {
        let (block, tags) = (&self.blocks[block], intake.job.tags);
        let mut known = None;
        let mut novel = false;
        for &column in &block.tags {
            known = match row.cell(column) {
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
        let in_row = block.uom.and_then(|column| row.cell(column).text());
        let Some(named) = known else {
            if novel {
                intake.report.ignore(&row.cell(named_at).to_string(), in_row);
            }
            return Ok(None);
        };
        let stated = in_row.or(named.uom.as_deref()).or(block.common_uom.as_deref());
        if let Some((text, channel)) = &self.channels[named.tag]
            && text == stated.unwrap_or_default()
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

impl Block {
    fn detect(
        header: &Header,
        first: &Row,
        columns: Range<usize>,
        named: &[Head],
        context: &mut Context,
    ) -> Option<Block> {
        let label = |column: usize| header.row().cell(column).text();
        let ranked = |rank: fn(&str) -> Option<usize>| {
            let mut found: Vec<_> =
                columns.clone().filter_map(|column| Some((rank(label(column)?)?, column))).collect();
            found.sort_unstable();
            found.into_iter().map(|(_, column)| column).take(8)
        };
        let known = named
            .iter()
            .map(|head| head.column)
            .filter(|column| columns.contains(column) && label(*column).and_then(words::value_rank).is_none());
        let mut tags: Vec<usize> = known.take(1).collect();
        // An id is no name if it is a number, unless the plant's tags are numbers.
        let more: Vec<usize> = ranked(words::tag_rank).filter(|column| !tags.contains(column)).collect();
        let numbers_count = tags.is_empty() && more.len() == 1;
        tags.extend(more.into_iter().filter(|&column| numbers_count || !first.cell(column).is_number()));
        let tag = *tags.first()?;

        let when = time_columns::find(header, first, columns.clone(), |_| false, context).into_iter().next()?;
        let free = |column: &usize| !tags.contains(column) && when.columns().all(|at| at != *column);
        let mut quality = columns
            .clone()
            .filter_map(|column| Some((Scheme::of(label(column)?)?, column)))
            .min()
            .map(|(scheme, column)| (column, scheme));
        let value = ranked(words::value_rank).next().or_else(|| {
            let plain = |column: &usize| {
                label(*column).is_none_or(|text| !words::is_furniture(text) && Scheme::of(text).is_none())
            };
            let numbers: Vec<usize> = columns
                .clone()
                .filter(free)
                .filter(plain)
                .filter(|&column| first.cell(column).is_number())
                .take(3)
                .collect();
            match numbers[..] {
                [value] => Some(value),
                [value, code] if label(code).is_none() && Scheme::Opc.judge(first.cell(code)) == Quality::Good => {
                    quality = Some((code, Scheme::Opc));
                    Some(value)
                }
                _ => None,
            }
        })?;
        let unheaded = || {
            columns
                .clone()
                .filter(free)
                .filter(|&column| column != value && label(column).is_none_or(|text| words::tag_rank(text).is_none()))
        };
        let is_uom = |column: usize| first.cell(column).text().is_some_and(|text| uom_in(text).is_some());
        // `Unit` may as well head the generating unit.
        let is_plant = |column: usize| {
            let text = first.cell(column).to_string();
            !is_uom(column)
                && (text.ends_with(|c: char| c.is_ascii_digit())
                    || text.eq_ignore_ascii_case(&context.intake.job.tags.unit.id))
        };
        let uom = unheaded().find(|&column| label(column).is_some_and(words::is_uom_label) && !is_plant(column));
        let uom = uom.or_else(|| {
            unheaded()
                .find(|&column| is_uom(column) && (label(column).is_none() || first.cell(column).to_string().len() > 1))
        });
        let worded = |&column: &usize| {
            first.cell(column).name().is_some_and(|text| text.len() > 1)
                && Scheme::Quality.judge(first.cell(column)) != Quality::Unknown
        };
        let quality = quality.or_else(|| {
            unheaded().filter(|&column| label(column).is_none()).find(worded).map(|column| (column, Scheme::Quality))
        });
        let bracketed = label(value)
            .and_then(|text| suffixes(text).find(|(_, suffix, bracket)| bracket.is_some() && uom_in(suffix).is_some()));
        (tag != value).then(|| Block {
            when,
            tags,
            value,
            uom,
            common_uom: bracketed.map(|(_, uom, _)| uom.to_owned()),
            quality,
        })
    }
}
