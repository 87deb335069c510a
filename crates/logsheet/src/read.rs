//! Reading a sheet: rehearse until the file's conventions are settled, then deliver.

use std::io::{self, Cursor, Read, Seek};

use kalor_readings::{Readings, Series, Site, UnitTags, unknown};

use crate::account::Tables;
use crate::collect::{Collector, Outlet, Sink};
use crate::conventions::{Conventions, Evidence};
use crate::error::{Result, SheetError};
use crate::intake::{Intake, Job};
use crate::layout::Scanner;
use crate::options::Options;
use crate::settings::{SETTING_KEYS, Setting};
use crate::source::{Input, Source};
use crate::summary::{Layout, Report, Summary, excerpt};
use crate::survey::guess_names;
use crate::tags::Tags;

/// Reads a sheet of any format and layout, and hands `sink` its readings in batches, in the tags' uoms.
///
/// No tag and time comes twice, but batches come in any order of time. After an error, discard them all. The source is
/// read from its start, more than once, and must not change meanwhile.
pub fn read(
    mut source: impl Read + Seek + Send,
    site: &Site,
    unit: &UnitTags,
    options: &Options,
    sink: &mut dyn FnMut(Readings) -> io::Result<()>,
) -> Result<Summary> {
    read_input(&mut source, site, unit, options, sink)
}

/// Not generic, so that it is compiled here, with this crate's optimisation.
fn read_input(
    input: &mut dyn Input,
    site: &Site,
    unit: &UnitTags,
    options: &Options,
    sink: &mut Sink,
) -> Result<Summary> {
    let mut source = Source::open(input, options.limits)?;
    let (report, readings) = deliver(&mut source, Job { site, tags: &Tags::new(unit, false), options }, sink)?;
    Ok(report.finish(unit, readings))
}

/// Reads a whole sheet into memory.
pub fn read_all(bytes: &[u8], site: &Site, unit: &UnitTags, options: &Options) -> Result<(Readings, Summary)> {
    read_up_to(usize::MAX, bytes, site, unit, options)
}

/// The same, but a sheet with more than `most` readings is refused.
pub fn read_up_to(
    most: usize,
    bytes: &[u8],
    site: &Site,
    unit: &UnitTags,
    options: &Options,
) -> Result<(Readings, Summary)> {
    let mut all = Readings::new(unit.tags.len());
    let summary = read(Cursor::new(bytes), site, unit, options, &mut |batch| {
        if all.len() + batch.len() > most {
            return Err(io::Error::other(format!("the sheet has over {most} readings")));
        }
        for (series, more) in all.tags.iter_mut().zip(batch.tags) {
            series.times.extend(more.times);
            series.values.extend(more.values);
        }
        Ok(())
    })?;
    for series in all.tags.iter_mut().filter(|series| !series.times.is_sorted()) {
        let mut pairs: Vec<_> = series.iter().collect();
        pairs.sort_by_key(|(time, _)| *time);
        let (times, values) = pairs.into_iter().unzip();
        *series = Series { times, values };
    }
    Ok((all, summary))
}

/// All passes over a source. Gives the report and the number of good readings.
pub(crate) fn deliver(source: &mut Source, job: Job, sink: &mut Sink) -> Result<(Report, u64)> {
    let (unit, limits) = (job.tags.unit, &job.options.limits);
    check_tag_names(job)?;
    let (conventions, tables, report, rehearsal) = rehearse(source, job)?;
    let mut forward = |batch| sink(batch);
    let mut outlet = Outlet::new(job.site, unit, limits, report, &mut forward);
    if let Some(plan) = rehearsal.deliver_or_plan(&mut outlet)? {
        for wanted in plan.passes(limits)? {
            let mut collector = Collector::delivering(&plan, &wanted, &mut outlet, limits);
            pass(source, job, &conventions, &mut collector)?;
            collector.finish()?;
        }
    }
    if !job.options.settings.later_counts {
        outlet.refuse_rivals()?;
    }
    outlet.report.much_left_out = outlet.report.much_left_out(&tables, outlet.good);
    if job.options.describe {
        outlet.report.layout.first_rows = outlet.first_rows();
        complete_settings(&mut outlet.report.layout, job);
    }
    Ok((outlet.report, outlet.good))
}

fn check_tag_names(job: Job) -> Result<()> {
    let mut names = job.options.settings.tag_names().filter(|_| !job.tags.surveying);
    let Some(name) = names.find(|name| job.tags.find(name).is_none()) else { return Ok(()) };
    let known = job.tags.unit.tags.iter().filter(|tag| tag.formula.is_none()).map(|tag| tag.name.as_str());
    Err(SheetError::Refused(format!("the layout has an {}", unknown("tag", &excerpt(name), known))))
}

/// Adds to what was detected whatever was stated and is not among it, and puts all in the order of the keys.
fn complete_settings(layout: &mut Layout, job: Job) {
    let separator = layout.separator.as_deref().map(|separator| match separator {
        "\t" => "tab",
        " " => "space",
        other => other,
    });
    // Runs of spaces part cells in more than one way, which only detection can tell apart.
    layout.settings.extend(separator.filter(|name| *name != "space").map(|name| Setting::new("separator", name)));
    let repeats = |key: &str| SETTING_KEYS.iter().any(|known| known.name == key && known.repeats);
    for given in job.options.settings.given() {
        layout.settings.retain(|found| found != given && (found.key != given.key || repeats(&given.key)));
        layout.settings.push(given.clone());
    }
    layout.settings.sort_by_key(|setting| SETTING_KEYS.iter().position(|key| key.name == setting.key));
}

fn rehearse(source: &mut Source, job: Job) -> Result<(Conventions, Tables, Report, Collector<'static>)> {
    let tags = job.tags.unit.tags.len();
    let mut conventions = Conventions::usual(job);
    // One convention can hide the evidence for another: a wrong date order puts the rows out of order.
    for _ in 0..5 {
        let mut collector = Collector::rehearsing(tags, &job.options.limits);
        let (evidence, mut report) = pass(source, job, &conventions, &mut collector)?;
        if report.known.is_empty() {
            return Err(only_hidden(&evidence.account.tables).unwrap_or_else(|| no_known_tag(source, job, &report)));
        }
        // Numbers that were judged in the wrong uom, or that belong to no reading, are evidence of nothing.
        if evidence.account.findings() != conventions.findings {
            conventions.findings = evidence.account.findings();
            continue;
        }
        let settled = evidence.settle(job)?;
        if settled == conventions {
            evidence.conclude(job, &settled, &mut report)?;
            evidence.account.conclude(job, &mut report)?;
            return Ok((settled, evidence.account.tables, report, collector));
        }
        conventions = settled;
    }
    Err(SheetError::Refused("the file's times contradict each other; write them like 2025-01-31 14:30".to_owned()))
}

pub(crate) fn pass(
    source: &mut Source,
    job: Job,
    conventions: &Conventions,
    collector: &mut Collector,
) -> Result<(Evidence, Report)> {
    let mut scanner = Scanner::new(Intake::new(job, conventions, collector));
    let form = source.rows(job.tags, &job.options.settings, &mut scanner)?;
    let Intake { evidence, mut report, .. } = scanner.finish()?;
    let layout = &mut report.layout;
    (layout.format, layout.gzip, layout.encoding, layout.separator) =
        (form.format, form.gzip, form.encoding, form.separator);
    Ok((evidence, report))
}

fn only_hidden(tables: &Tables) -> Option<SheetError> {
    let choices: Vec<_> = tables.hidden.iter().take(5).map(|name| Setting::new("worksheet", name)).collect();
    let doubt = "only hidden worksheets have readings of this unit".to_owned();
    (!choices.is_empty()).then_some(SheetError::Unsettled { doubt, choices })
}

fn no_known_tag(source: &mut Source, job: Job, report: &Report) -> SheetError {
    let unit = job.tags.unit;
    let mut names: Vec<String> = report.ignored.iter().map(|(name, _)| name.clone()).collect();
    if names.is_empty() {
        names = guess_names(source, job.tags, job.options).unwrap_or_default();
    }
    if names.is_empty() {
        return SheetError::Refused("the file is empty, or has no table of tags, times and values".to_owned());
    }
    if job.tags.surveying {
        return SheetError::Refused(
            "no table of tags, times and values was found; give the layout's `column` settings".to_owned(),
        );
    }
    let describe = |name: &String| match report.suggest(unit, name) {
        Some(near) => format!("`{name}` (did you mean `{}`?)", near.nearest),
        None => format!("`{name}`"),
    };
    let listed: Vec<String> = names.iter().take(5).map(describe).collect();
    let more = if names.len() > 5 { format!(" and {} more", names.len() - 5) } else { String::new() };
    SheetError::Refused(format!(
        "the file names no tag of unit `{}`: it has {}{more}. Give the tags these names, less any uom, as `aliases`, or check the unit",
        unit.id,
        listed.join(", ")
    ))
}
