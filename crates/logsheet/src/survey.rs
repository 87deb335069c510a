//! What a sheet holds, found without a plant file.
//!
//! The reader finds a table by its known tags. So a survey guesses some names from the shape of the first rows, reads
//! the sheet with those to learn all the others, and reads it again with all of them.

use std::collections::HashSet;
use std::io::{Read, Seek};

use kalor_readings::{Millis, Readings, Site, Tag, UnitTags, Uom, UomKind};

use crate::collect::Collector;
use crate::conventions::Conventions;
use crate::error::{Result, SheetError};
use crate::intake::Job;
use crate::layout::column_names;
use crate::options::Options;
use crate::read::{deliver, pass};
use crate::row::{Grid, Row, Rows};
use crate::source::{Input, Source};
use crate::summary::Summary;
use crate::tags::{Tags, suffixes, uom_in};
use crate::words;

const SAMPLE: usize = 4096;
const TOP_ROWS: usize = 80;

#[derive(Debug, Clone)]
pub struct Survey {
    /// In the file's order.
    pub tags: Vec<SurveyedTag>,
    /// The times of the first and the last reading.
    pub span: Option<(Millis, Millis)>,
    /// The median time from one reading of a tag to its next.
    pub step: Option<Millis>,
    pub summary: Summary,
}

#[derive(Debug, Clone)]
pub struct SurveyedTag {
    /// Its header, less the uom.
    pub name: String,
    /// As the sheet states it.
    pub uom: Option<Uom>,
    /// Good readings.
    pub count: u64,
    pub bad: u64,
    /// Up to 4096 good values from all over the file, ascending.
    pub sample: Vec<f64>,
    /// NaN if there is no good value.
    pub min: f64,
    pub max: f64,
}

/// The tags of a sheet, with their uoms and what values they take.
pub fn survey(mut source: impl Read + Seek + Send, site: &Site, options: &Options) -> Result<Survey> {
    survey_input(&mut source, site, options)
}

fn survey_input(input: &mut dyn Input, site: &Site, options: &Options) -> Result<Survey> {
    let mut source = Source::open(input, options.limits)?;
    let guessed = guess_names(&mut source, &Tags::new(&made_up(site, &[]), true), options)?;
    let unit = made_up(site, &tags_of(guessed.into_iter().map(|name| (name, None))));
    let job = Job { site, tags: &Tags::new(&unit, true), options };
    let mut collector = Collector::rehearsing(unit.tags.len(), &options.limits);
    // While surveying, the report lists known tags too.
    let (_, report) = pass(&mut source, job, &Conventions::usual(job), &mut collector)?;

    let mut tags = tags_of(report.ignored.into_iter());
    let unit = made_up(site, &tags);
    let (mut span, mut steps) = (None, Vec::new());
    let (mut report, readings) =
        deliver(&mut source, Job { site, tags: &Tags::new(&unit, true), options }, &mut |batch: Readings| {
            span = batch.span().into_iter().chain(span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
            for (tag, series) in tags.iter_mut().zip(&batch.tags) {
                series.values.iter().for_each(|&value| tag.add(value));
                steps.extend(series.times.windows(2).map(|pair| pair[1] - pair[0]).take(if steps.len() < 100_000 {
                    500
                } else {
                    0
                }));
            }
            Ok(())
        })?;
    report.ignored.clear();
    tags.retain(|tag| tag.count > 0 || tag.uom.is_some());
    tags.iter_mut().for_each(|tag| tag.sample.sort_by(f64::total_cmp));
    steps.sort_unstable();
    Ok(Survey { tags, span, step: steps.get(steps.len() / 2).copied(), summary: report.finish(&unit, readings) })
}

impl SurveyedTag {
    fn add(&mut self, value: f64) {
        if value.is_nan() {
            self.bad += 1;
            return;
        }
        self.count += 1;
        (self.min, self.max) = (self.min.min(value), self.max.max(value));
        if self.sample.len() < SAMPLE {
            return self.sample.push(value);
        }
        // A reservoir, with a hash for dice: every nth value would beat with the daily load cycle.
        let mixed = self.count.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let dice = (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 16;
        if let Some(slot) = self.sample.get_mut((dice % self.count) as usize) {
            *slot = value;
        }
    }
}

/// A tag for each header, with the uom in its brackets or its units row.
fn tags_of(headers: impl Iterator<Item = (String, Option<String>)>) -> Vec<SurveyedTag> {
    let mut seen = HashSet::new();
    let tag = |(header, stated): (String, Option<String>)| {
        let is_uom = |uom: &Uom, text: &str, bracket| {
            bracket == Some('[')
                || text.len() > 2
                || uom.kind() != UomKind::Current && uom.kind() != UomKind::Length && text != "C"
        };
        let bracketed = suffixes(&header).find_map(|(stem, text, bracket)| {
            Some((stem, uom_in(text).filter(|uom| bracket.is_some() && is_uom(uom, text, bracket))?))
        });
        let (name, uom) =
            bracketed.map_or((&*header, stated.as_deref().and_then(uom_in)), |(stem, uom)| (stem, Some(uom)));
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let new = seen.insert(name.to_lowercase().replace(' ', ""));
        new.then(|| SurveyedTag { name, uom, count: 0, bad: 0, sample: Vec::new(), min: f64::NAN, max: f64::NAN })
    };
    headers.filter_map(tag).collect()
}

fn made_up(site: &Site, tags: &[SurveyedTag]) -> UnitTags {
    let number = Uom::all().find(|uom| uom.kind() == UomKind::Number);
    UnitTags::new("", site.zone, tags.iter().filter_map(|tag| Some(Tag::new(&tag.name, tag.uom.or(number)?))).collect())
}

/// The names that the first rows of each sheet seem to give their values.
pub(crate) fn guess_names(source: &mut Source, tags: &Tags, options: &Options) -> Result<Vec<String>> {
    let mut top = Top::default();
    match source.rows(tags, &options.settings, &mut top) {
        Err(SheetError::Sink(_)) | Ok(_) => top.end_sheet(),
        Err(error) => return Err(error),
    }
    Ok(top.names)
}

#[derive(Default)]
struct Top {
    rows: Vec<Row>,
    bytes: usize,
    names: Vec<String>,
    is_only_sheet: bool,
}

impl Rows for Top {
    fn sheet(&mut self, name: Option<&str>, _: Grid) -> Result<()> {
        self.end_sheet();
        self.is_only_sheet = name.is_none();
        Ok(())
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        if self.rows.len() < TOP_ROWS && self.bytes < 16 << 20 {
            self.bytes += row.bytes();
            self.rows.extend((!row.is_blank()).then(|| row.clone()));
        } else if self.is_only_sheet {
            return Err(SheetError::Sink(std::io::Error::other("seen enough")));
        }
        Ok(())
    }
}

impl Top {
    fn end_sheet(&mut self) {
        let rows = std::mem::take(&mut self.rows);
        self.bytes = 0;
        let numbers = |row: &Row| row.filled().filter(|(_, cell)| cell.is_number()).count();
        // A summary row may be as full, but comes later.
        let Some((at, data)) = rows
            .iter()
            .enumerate()
            .rev()
            .max_by_key(|(_, row)| (numbers(row), row.filled().any(|(_, cell)| cell.is_time())))
            .filter(|(_, row)| numbers(row) > 0)
        else {
            return;
        };
        let is_name = |text: &&str| uom_in(text).is_none() && !words::is_furniture(text);
        let over_numbers = |row: &Row| {
            row.filled()
                .filter(|(column, cell)| {
                    data.cell(*column).is_number()
                        && cell.name().is_some_and(|text| {
                            is_name(&text)
                                && (words::value_rank(text).is_some() || !words::is_summary(text) || text.len() > 9)
                        })
                })
                .count()
        };
        let header = rows[..at]
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, row)| numbers(row) == 0)
            .max_by_key(|(_, row)| over_numbers(row));
        let has = |row: &Row, rank: fn(&str) -> Option<usize>| {
            row.filled().any(|(_, cell)| cell.text().and_then(rank).is_some())
        };
        let names: Vec<String> = match header {
            Some((_, header))
                if has(header, words::tag_rank)
                    && has(header, words::value_rank)
                    && data.filled().any(|(_, cell)| cell.name().is_some())
                    && numbers(data) < 5 =>
            {
                Vec::new()
            }
            Some((index, header))
                if over_numbers(header) * 2 >= numbers(data)
                    || over_numbers(header) > 0 && data.filled().any(|(_, cell)| cell.is_time()) =>
            {
                column_names(header, index.checked_sub(1).map(|upper| &rows[upper]))
                    .into_iter()
                    .enumerate()
                    .filter(|(column, _)| data.cell(*column).is_number())
                    .filter_map(|(_, name)| name)
                    .collect()
            }
            _ => {
                let label = data
                    .filled()
                    .find(|(_, cell)| cell.name().is_some_and(|text| is_name(&text)))
                    .map(|(column, _)| column);
                let labels = rows.iter().filter(|row| numbers(row) > 0).filter_map(|row| row.cell(label?).name());
                labels.filter(|text| is_name(text) && words::tag_rank(text).is_none()).map(str::to_owned).collect()
            }
        };
        self.names.extend(names.into_iter().take(10_000usize.saturating_sub(self.names.len())));
    }
}
