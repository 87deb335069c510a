//! What a sheet holds, found without a plant file.
//!
//! The reader finds a table by its known tags. So a survey guesses some names from the shape of the first rows, reads
//! the sheet with those to learn all the others, and reads it again with all of them.

mod guess;
mod long;
mod tag_list;

use std::collections::HashSet;
use std::io::{Read, Seek};

use kalor_readings::spelling::fold;
use kalor_readings::{Millis, Readings, Site, Tag, UnitTags, Uom, UomKind};

pub(crate) use guess::guess_names;
pub use tag_list::apply_tag_list;

use crate::collect::Collector;
use crate::conventions::Conventions;
use crate::error::{Result, SheetError};
use crate::intake::Job;
use crate::options::Options;
use crate::read::{deliver, pass};
use crate::source::{Input, Source};
use crate::summary::Summary;
use crate::tags::{Tags, suffixes, uom_in};

const SAMPLE: usize = 4096;

#[derive(Debug, Clone)]
pub struct Survey {
    /// In the file's order.
    pub tags: Vec<SurveyedTag>,
    /// The times of the first and the last reading.
    pub span: Option<(Millis, Millis)>,
    /// The median time from one reading of a tag to its next.
    pub step: Option<Millis>,
    /// The text and the place of a cell that heads design figures.
    pub design: Option<String>,
    pub summary: Summary,
}

#[derive(Debug, Clone)]
pub struct SurveyedTag {
    /// Its header, less the uom.
    pub name: String,
    /// As the sheet states it.
    pub uom: Option<Uom>,
    /// The gauge form of `uom`, if that is a pressure which is not said to be gauge or absolute.
    pub gauge_uom: Option<Uom>,
    /// From a tag list.
    pub description: Option<String>,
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
    let guess = guess::guess(&mut source, &Tags::new(&made_up(site, &[]), true), options)?;
    let unit = made_up(site, &tags_of(guess.names.into_iter().map(|name| (name, None))));
    let job = Job { site, tags: &Tags::new(&unit, true), options };
    let mut collector = Collector::rehearsing(unit.tags.len(), &options.limits);
    // While surveying, the report lists known tags too.
    let (_, report) = pass(&mut source, job, &Conventions::usual(job), &mut collector)?;

    let mut tags = tags_of(report.ignored.into_iter());
    let unit = made_up(site, &tags);
    for (name, text) in &options.settings.uoms {
        if let Some(tag) = tags.iter_mut().find(|tag| fold(&tag.name).eq(fold(name))) {
            tag.set_uom(text);
        }
    }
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
    let summary = report.finish(&unit, readings);
    if tags.is_empty() {
        let cause = summary.problems.first().map(|problem| format!("; {problem}")).unwrap_or_default();
        return Err(SheetError::Refused(format!("no tag of the file has a good reading{cause}")));
    }
    let step = steps.get(steps.len() / 2).copied();
    Ok(Survey { tags, span, step, design: guess.design, summary })
}

impl SurveyedTag {
    fn new(name: String) -> SurveyedTag {
        let (min, max) = (f64::NAN, f64::NAN);
        SurveyedTag {
            name,
            uom: None,
            gauge_uom: None,
            description: None,
            count: 0,
            bad: 0,
            sample: Vec::new(),
            min,
            max,
        }
    }

    fn set_uom(&mut self, text: &str) {
        self.uom = uom_in(text);
        // `psid` is a difference.
        let may_be_gauge = self.uom.is_some_and(|uom| !uom.is_gauge()) && !text.ends_with(['d', 'D']);
        let is_meant = |uom: &Uom| uom.is_gauge() && uom.scale() > 0.0 && Uom::parse_for(text, *uom) == Some(*uom);
        self.gauge_uom = Uom::all().find(is_meant).filter(|_| may_be_gauge);
    }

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
            uom_in(text).filter(|uom| bracket.is_some() && is_uom(uom, text, bracket)).map(|_| (stem, text))
        });
        let (name, uom) = bracketed.unwrap_or((&header, stated.as_deref().unwrap_or_default()));
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let new = seen.insert(name.to_lowercase().replace(' ', ""));
        let mut tag = SurveyedTag::new(name);
        if !uom.is_empty() {
            tag.set_uom(uom);
        }
        new.then_some(tag)
    };
    headers.filter_map(tag).collect()
}

fn made_up(site: &Site, tags: &[SurveyedTag]) -> UnitTags {
    let number = Uom::all().find(|uom| uom.kind() == UomKind::Number);
    UnitTags::new("", site.zone, tags.iter().filter_map(|tag| Some(Tag::new(&tag.name, tag.uom.or(number)?))).collect())
}
