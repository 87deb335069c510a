//! A table with time across the columns and a row per tag.

use kalor_readings::Millis;

use super::above::{self, Above, Head};
use super::alignment::RowExtent;
use super::time_rows::{TOP, is_hours, stated_time_rows, time_rows};
use super::{Context, Verdict, stated};
use crate::error::Result;
use crate::row::{Cell, Row};
use crate::settings::{Role, Setting};
use crate::tags::{Channel, Named, uom_in};
use crate::time::{Found, Part, Track, When};
use crate::words;

pub(super) struct Across {
    /// Its positions are those of the rows above.
    when: When,
    label: usize,
    /// What stands over the labels, which marks a repeated header.
    heading: Option<String>,
    runs: Vec<Run>,
    width: usize,
    track: Track,
    first_tag: Option<usize>,
    /// The last merged cell left of the labels.
    group: String,
    has_told_of_words: bool,
}

/// Columns of times, after the columns that may name their tag and uom.
struct Run {
    labels: Vec<usize>,
    uom: Option<usize>,
    times: Vec<(usize, Option<Millis>)>,
}

impl Across {
    pub(super) fn detect(above: &Above, first: &Row, named: &[Head], context: &mut Context) -> Option<Across> {
        let grouped = || {
            let (column, _) =
                first.filled().take(4).filter(|(_, cell)| cell.name().is_some()).find(|&(column, _)| {
                    let group = [first]
                        .into_iter()
                        .chain(above.rows.iter().rev().take(TOP).map(|noted| &noted.row))
                        .find_map(|row| row.cell(column.checked_sub(1)?).name());
                    group.is_some_and(|group| {
                        context.intake.job.tags.find(&format!("{group} {}", first.cell(column))).is_some()
                    })
                })?;
            Some(column)
        };
        let settings = &context.intake.job.options.settings;
        let role = |column: usize| settings.role_of_column(column, &stated::headers(above, column));
        let is_names =
            |head: &&Head| settings.columns.is_empty() || role(head.column).is_none_or(|role| *role == Role::Names);
        let label = named.iter().find(is_names).map(|head| head.column).or_else(grouped)?;
        if first.filled().any(|(_, cell)| cell.is_time())
            // Beside a time, a number is a reading, even if some tag is named by that number.
            && (above.is_long || first.cell(label).is_number() || first.filled().filter(|(_, cell)| cell.is_number()).count() <= 2)
            || above.rows.last().is_some_and(|noted| noted.is_long) && settings.shape.is_none()
        {
            return None;
        }
        let mut when = stated_time_rows(above, settings).or_else(|| time_rows(above, label))?;
        let &(last, part) = when.cells.last()?;
        let times = &above.rows[last].row;
        let columns: Vec<usize> =
            (label + 1..times.len()).filter(|&column| when.reads(times.cell(column), part).is_some()).collect();
        // Under one time, a tag with no number is more likely a line of a preamble.
        if named.len() > 1 && !first.filled().any(|(_, cell)| cell.is_number())
            || columns.len() < 2 && !columns.iter().any(|&column| first.cell(column).is_number())
        {
            return None;
        }
        for (at, _) in when.cells.clone() {
            (0..=label + 1)
                .filter_map(|column| above.rows[at].row.cell(column).name())
                .for_each(|text| when.heed(text, &mut context.intake));
        }
        let heading = times.cell(label).text().map(str::to_owned);
        Some(Across {
            when,
            label,
            heading,
            runs: Vec::new(),
            width: times.len(),
            track: Track::default(),
            first_tag: named.first().map(|head| head.named.tag),
            group: String::new(),
            has_told_of_words: false,
        })
    }

    /// The same tags again are the next page, which may be past midnight.
    pub(super) fn continue_from(&mut self, old: Across) -> bool {
        let continues = self.first_tag == old.first_tag;
        if continues {
            self.track = old.track;
        }
        continues
    }

    /// Gives each column its time. Returns the first of the rows above that is no longer header.
    pub(super) fn resolve(&mut self, above: &Above, context: &mut Context) -> Result<usize> {
        let Context { intake, titles, .. } = context;
        let row = |at: usize| &above.rows[at].row;
        let (top, last) =
            (self.when.cells.first().map_or(0, |cell| cell.0), self.when.cells.last().map_or(0, |cell| cell.0));

        let mut run = Run { labels: Vec::new(), uom: None, times: Vec::new() };
        let (settings, mut described) = (&intake.job.options.settings, vec![Setting::new("shape", "time-across")]);
        for column in 0..self.width {
            let role = settings.role_of_column(column, &stated::headers(above, column));
            if role == Some(&Role::Ignore) {
                continue;
            }
            let found = if column > self.label && role.is_none() {
                self.when.find(|at| row(at).cell(column))
            } else {
                Found::Nothing
            };
            let time = match found {
                Found::Time(moment) => {
                    let at = (row(moment.at).cell(column), intake.place(row(moment.at).number, column));
                    let time = self.when.instant(moment, at, &mut self.track, titles, intake)?;
                    time.into_iter()
                        .for_each(|time| intake.evidence.account.tables.add_time(time, moment.stamp.clock.is_some()));
                    Some(time)
                }
                Found::Unreadable(at) if row(at).cell(column).to_string().starts_with(|c: char| c.is_ascii_digit()) => {
                    let cell = row(at).cell(column);
                    self.when.stumble(at, cell);
                    intake.report.unreadable(intake.place(row(at).number, column), cell, "is not a date or a time");
                    Some(None)
                }
                _ => None,
            };
            if let Some(time) = time {
                run.times.push((column, time));
                continue;
            }
            if !run.times.is_empty() {
                self.runs.push(std::mem::replace(&mut run, Run { labels: Vec::new(), uom: None, times: Vec::new() }));
            }
            let headers = || (top.saturating_sub(1)..=last).filter_map(|at| row(at).cell(column).text());
            if role.map_or_else(|| headers().any(words::is_uom_label), |role| *role == Role::Uoms) {
                described.push(Setting::column(column, Role::Uoms));
                run.uom = Some(column);
            } else if self.runs.is_empty()
                || headers().any(|text| Some(text) == self.heading.as_deref())
                || headers().next().is_none()
            {
                run.labels.push(column);
            }
        }
        match self.runs.last_mut() {
            Some(last) if run.times.is_empty() => last.uom = last.uom.or(run.uom),
            _ => self.runs.push(run),
        }
        if intake.job.options.describe && intake.report.layout.shape.is_empty() {
            let part = |part: Part| Role::Time(if part == Part::Time { Part::Hour } else { part });
            described.extend(self.when.cells.iter().map(|&(at, of)| Setting::row(row(at).number, part(of))));
            intake
                .report
                .layout
                .settings
                .extend(described.into_iter().chain([Setting::column(self.label, Role::Names)]));
        }
        Ok(last + 1)
    }

    pub(super) fn read(&mut self, row: &Row, context: &mut Context) -> Result<Verdict> {
        if self.is_header(row, context) {
            return Ok(Verdict::Header);
        }
        if let Some(group) = self.label.checked_sub(1).and_then(|column| row.cell(column).name()) {
            group.clone_into(&mut self.group);
        }
        let mut verdict = Verdict::Aside;
        let mut channel = None;
        for run in &self.runs {
            let cells = || run.times.iter().map(|&(column, _)| row.cell(column));
            let names = || {
                run.labels.iter().filter_map(|&column| row.cell(column).name()).filter(|text| uom_in(text).is_none())
            };
            if let Some(named) = self.tag(run, row, context) {
                channel = Some(channel_of(run, row, &named, context)?);
                account_for_labels(run, row, &named, &mut self.has_told_of_words, context);
            } else if let Some(name) =
                row.cell(self.label).name().filter(|_| run.labels.contains(&self.label)).or_else(|| names().next())
            {
                channel = None;
                if cells().any(Cell::is_number)
                    && !words::is_furniture(name)
                    && !(words::is_summary(name) && words::split(name).count() <= 2)
                {
                    context.intake.report.ignore(name, stated_uom(run, row).map(|(_, text)| text));
                    context.intake.note_spellings(row.number, cells());
                    verdict = Verdict::Data;
                }
            }
            let Some(channel) = &channel else { continue };
            let needed = run.times.last().map_or(0, |(column, _)| column + 1);
            if verdict != Verdict::Data && !context.aligned(row, RowExtent { width: self.width, needed, remarks: None })
            {
                return Ok(Verdict::Data);
            }
            verdict = Verdict::Data;
            for &(column, time) in &run.times {
                let Some(time) = time else { continue };
                context.intake.value(channel, time, row.cell(column), context.intake.place(row.number, column))?;
            }
        }
        Ok(verdict)
    }

    fn tag(&self, run: &Run, row: &Row, context: &Context) -> Option<Named> {
        let tags = context.intake.job.tags;
        let own = Some(self.label).filter(|label| run.labels.contains(label));
        let grouped = own
            .and_then(|label| row.cell(label).name())
            .filter(|_| !self.group.is_empty())
            .and_then(|name| tags.find(&format!("{} {name}", self.group)));
        let alone = || own.iter().chain(&run.labels).find_map(|&column| tags.in_cell(row.cell(column)));
        grouped
            .filter(|named| named.uom.is_none())
            .or_else(alone)
            .filter(|named| !named.doubtful || row.cell(self.label).to_string().ends_with(')'))
    }

    fn is_header(&self, row: &Row, context: &Context) -> bool {
        let (label, tags) = (row.cell(self.label), context.intake.job.tags);
        let cells = || self.runs.iter().flat_map(|run| &run.times).map(|&(column, _)| row.cell(column));
        if cells().any(|cell| cell.name().is_some_and(|text| tags.find(text).is_some())) {
            return true;
        }
        let repeated =
            label.text().is_some_and(|text| Some(text) == self.heading.as_deref() || words::time_part(text).is_some());
        let timed = cells().any(Cell::is_time) && !cells().any(Cell::is_number);
        let sums = cells().next().and_then(Cell::text).is_some_and(words::is_summary);
        // Numbers without a label can only be the next table's hours.
        let unlabelled = || {
            (0..=self.label + 1).all(|column| row.cell(column).name().is_none())
                && is_hours(row, self.label)
                && !above::is_numbering(row)
        };
        tags.in_cell(label).is_none()
            && cells().any(|cell| !cell.is_empty())
            && (repeated || timed || sums || unlabelled())
    }
}

fn stated_uom<'r>(run: &Run, row: &'r Row) -> Option<(usize, &'r str)> {
    let text = |column: usize| Some((column, row.cell(column).text()?));
    run.uom.and_then(text).or_else(|| {
        run.labels
            .iter()
            .rev()
            .filter_map(|&column| text(column))
            .find(|(_, text)| text.len() > 1 && uom_in(text).is_some() || ["K", "F", "C", "%"].contains(text))
    })
}

fn channel_of(run: &Run, row: &Row, named: &Named, context: &mut Context) -> Result<Channel> {
    let (column, uom) = stated_uom(run, row).map_or((0, named.uom.as_deref()), |(column, text)| (column, Some(text)));
    context.intake.channel(named.tag, uom, context.intake.place(row.number, column))
}

/// Tells of the words beside a tag that has no uom, since they may be one.
fn account_for_labels(run: &Run, row: &Row, named: &Named, has_told: &mut bool, context: &mut Context) {
    let intake = &mut context.intake;
    intake.evidence.account.tables.add_row_of_tag(named.tag);
    for &column in run.labels.iter().filter(|_| named.uom.is_none() && stated_uom(run, row).is_none()) {
        let Some(text) = row.cell(column).name().filter(|text| intake.job.tags.find(text).is_none()) else { continue };
        let place = intake.place(row.number, column);
        intake.note_beside(row, column, named.tag);
        if !std::mem::replace(has_told, true) {
            intake.report.note(
                intake.report.locate(place, text, "words such as this, beside the tags, are not used").to_string(),
            );
        }
    }
}
