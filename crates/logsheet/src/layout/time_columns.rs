//! Which columns hold the time, and which of them belong together.

use std::ops::Range;

use kalor_readings::Millis;

use super::Context;
use super::header::Header;
use crate::account::RowTime;
use crate::row::Row;
use crate::settings::Role;
use crate::summary::excerpt;
use crate::tags::suffixes;
use crate::time::{self, Clock, Day, Part, Stamp, Stated, When};
use crate::words;

/// How much a column's header says that it holds the time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    Stated,
    Plain,
    Blank,
    Mention,
    None,
}

#[derive(Clone, Copy)]
struct Candidate {
    column: usize,
    part: Part,
    claim: Claim,
    /// In the first row of data.
    stamp: Option<Stamp>,
    evident: bool,
}

impl Candidate {
    fn has_day(&self) -> bool {
        self.stamp.is_some_and(|stamp| stamp.day.is_some())
    }

    fn has_clock(&self) -> bool {
        self.stamp.is_some_and(|stamp| stamp.clock.is_some()) && self.part_of_calendar().is_none()
    }

    fn part_of_calendar(&self) -> Option<Part> {
        Some(self.part).filter(|part| matches!(part, Part::Year | Part::Month | Part::Minute | Part::Second))
    }
}

/// The times among some columns, from left to right. `is_value` marks the columns that part one from the next.
pub(super) fn find(
    header: &Header,
    first: &Row,
    columns: Range<usize>,
    is_value: impl Fn(usize) -> bool,
    context: &mut Context,
) -> Vec<When> {
    let mut groups: Vec<Vec<Candidate>> = vec![Vec::new()];
    for column in columns.clone() {
        let candidate =
            if header.tags.contains_key(&column) { None } else { candidate(header, first, column, context) };
        match (candidate, groups.last_mut()) {
            (Some(candidate), Some(group)) => group.push(candidate),
            (None, Some(group)) if !group.is_empty() && is_value(column) && !first.keyed => groups.push(Vec::new()),
            _ => {}
        }
    }
    // What the layout states of the day, or of the time of day, leaves no room for other columns.
    for has in [Candidate::has_day, Candidate::has_clock] {
        if groups.iter().flatten().any(|c| c.claim == Claim::Stated && has(c)) {
            groups.iter_mut().for_each(|group| group.retain(|c| c.claim == Claim::Stated || !has(c)));
        }
    }
    // A column such as `Last overhaul` holds dates too. It counts only if no better-headed column has a date.
    let best = |has: fn(&Candidate) -> bool| {
        let rank = |c: &Candidate| (!c.evident && c.claim > Claim::Plain, c.claim, c.part != Part::Hour);
        groups.iter().flatten().filter(|c| has(c)).min_by_key(|c| rank(c)).map(|c| (rank(c), header.labels(c.column)))
    };
    let (best_day, best_clock) = (best(Candidate::has_day), best(Candidate::has_clock));
    for group in &mut groups {
        group.retain(|c| {
            let best = if c.has_day() { &best_day } else { &best_clock };
            let is_best = || *best == Some(((!c.evident, c.claim, c.part != Part::Hour), header.labels(c.column)));
            c.claim <= Claim::Plain || c.claim == Claim::Blank && c.evident || is_best()
        });
    }
    groups.retain(|group| group.iter().any(|c| c.stamp.is_some() || first.cell(c.column).is_empty()));
    lend_dates(&mut groups);
    let mut whens: Vec<When> = groups.iter().filter_map(|group| assemble(group, header, context)).collect();
    add_qualifiers(&mut whens, header, first, columns);
    whens
}

/// Gives each time its column of AM and PM, and its column of zones.
fn add_qualifiers(whens: &mut [When], header: &Header, first: &Row, columns: Range<usize>) {
    let (mut halves, mut zones) = (Vec::new(), Vec::new());
    for column in columns.filter(|column| !header.tags.contains_key(column)) {
        let (labels, cell) = (header.labels(column), first.cell(column));
        let says = |list| labels.iter().any(|label| words::rank(list, &words::key(label)).is_some());
        // The PM shift may work past midnight, and an operator may have these initials.
        let is_other = |label: &&str| {
            words::is_furniture(label) && words::time_part(label).is_none()
                || words::split(label).any(|word| word == "shift")
        };
        let names_zone = || cell.name().is_some_and(|text| text.len() > 2) && Stated::heads("zone", cell);
        if let Some(role) = header.role(column) {
            zones.extend((*role == Role::Zone).then_some(column));
            halves.extend((*role == Role::AmPm).then_some((column, true)));
        } else if labels.iter().any(|label| Stated::heads(label, cell)) || names_zone() && !labels.iter().any(is_other)
        {
            zones.push(column);
        } else if time::afternoon(cell).is_some() && !labels.iter().any(is_other) {
            halves.push((column, says("ampm amorpm meridiem meridian")));
        }
    }
    let alone = whens.len() == 1;
    for when in whens {
        let Some(clock) = when.clock_at.or(when.cells.first().map(|(column, _)| *column)) else { continue };
        let touches = |column: usize| when.cells.iter().any(|(at, _)| at.abs_diff(column) == 1);
        let half = halves.iter().filter(|&&(column, headed)| headed && alone || touches(column));
        when.half_at = half.map(|(column, _)| *column).min_by_key(|&column| (column < clock, column.abs_diff(clock)));
        when.zone_at = zones.iter().copied().min_by_key(|&column| (column < clock, column.abs_diff(clock)));
    }
}

fn candidate(header: &Header, first: &Row, column: usize, context: &Context) -> Option<Candidate> {
    let (labels, cell) = (header.labels(column), first.cell(column));
    let tags = context.intake.job.tags;
    // `FLOW Time` heads a block as plainly as `Time` does.
    let of_tag =
        |label: &&str| suffixes(label).take(1).find_map(|(stem, word, _)| tags.find(stem).and(words::time_part(word)));
    let plain = labels.iter().find_map(|label| words::time_part(label).or_else(|| of_tag(label)));
    // After a month, the German `Tag` is a day.
    let after_month =
        || header.labels(column.wrapping_sub(1)).into_iter().any(|label| words::time_part(label) == Some(Part::Month));
    let plain = plain.or((labels == ["Tag"] && after_month() && cell.is_number()).then_some(Part::Day));
    let (part, claim) = match (header.role(column), plain) {
        (Some(Role::Time(part)), _) => (*part, Claim::Stated),
        (Some(_), _) => return None,
        (None, Some(part)) => (part, Claim::Plain),
        _ if labels.iter().all(|label| words::is_uom_label(label) || words::tag_rank(label).is_some()) => {
            (Part::Unnamed, Claim::Blank)
        }
        _ => match labels.iter().find_map(|label| words::time_mentioned(label)) {
            // `Running hour` is a counter, unless it stands next to the date.
            Some(part) if first.cell(column.wrapping_sub(1)).is_time() => (part, Claim::Mention),
            Some(_) => (Part::Any, Claim::Mention),
            None => (Part::Any, Claim::None),
        },
    };
    let evident = cell.is_time();
    // No instrument reads twelve digits, so in the first column they are an epoch under any header.
    let is_epoch = column == 0 && cell.to_string().split(['.', ',']).next().is_some_and(|whole| whole.len() >= 12);
    let is_formatted = context.intake.job.options.settings.time_format.is_some() && (column == 0 || !cell.is_number());
    let stamp = When::new(&context.intake.job.options.settings)
        .reads(cell, part)
        .filter(|_| evident || claim != Claim::None || is_epoch || is_formatted);
    (stamp.is_some() || claim <= Claim::Plain).then_some(Candidate { column, part, claim, stamp, evident })
}

/// Hours without a date of their own take the nearest date column to their left, or else any.
fn lend_dates(groups: &mut Vec<Vec<Candidate>>) {
    let date_of = |group: &[Candidate]| group.iter().find(|c| c.has_day() && !c.has_clock()).copied();
    let only_hours =
        |group: &[Candidate]| group.iter().any(Candidate::has_clock) && !group.iter().any(Candidate::has_day);
    let only_date = |group: &[Candidate]| date_of(group).is_some() && !group.iter().any(Candidate::has_clock);
    if groups.iter().filter(|group| only_hours(group)).count() == 1
        && groups.len() == 2
        && groups.iter().any(|group| only_date(group))
    {
        *groups = vec![groups.concat()];
    }
    let mut date = groups.iter().find_map(|group| date_of(group));
    for group in groups {
        date = date_of(group).or(date);
        if !group.iter().any(|c| c.has_day() || c.part == Part::Date) {
            group.extend(date);
        }
    }
}

fn assemble(group: &[Candidate], header: &Header, context: &mut Context) -> Option<When> {
    let pick = |test: &dyn Fn(&Candidate) -> bool| group.iter().filter(|c| test(c)).min_by_key(|c| c.claim).copied();
    let of_month = |c: &Candidate| matches!(c.stamp, Some(Stamp { day: Some(Day::OfMonth(_)), .. }));
    let day = pick(&|c| c.stamp.is_some_and(|stamp| stamp.offset.is_some()) && c.has_day() && c.evident)
        .or_else(|| pick(&|c| c.has_day() && !of_month(c)))
        .or_else(|| pick(&of_month))
        .or_else(|| pick(&|c| c.part == Part::Date));
    let other = |c: &Candidate| day.is_none_or(|day| day.column != c.column);
    let whole =
        day.is_some_and(|day| day.has_clock() && day.stamp.is_some_and(|stamp| stamp.clock != Some(Clock::Known(0))));
    let clock = match day {
        Some(day) if whole && day.part != Part::Date => None,
        Some(day) if day.has_clock() && day.part != Part::Date => pick(&|c| other(c) && c.evident && !c.has_day()),
        _ => pick(&|c| other(c) && c.has_clock() && !c.has_day())
            .or_else(|| pick(&|c| other(c) && c.has_clock() && c.claim <= Claim::Plain && !whole))
            .or_else(|| {
                pick(&|c| other(c) && matches!(c.part, Part::Time | Part::Hour) && c.stamp.is_none() && !whole)
            }),
    };
    let lone = pick(&|c| c.part_of_calendar().is_none() && c.part != Part::Day).filter(|_| day.or(clock).is_none());
    let counts_hours = clock.is_some_and(|clock| !clock.evident);
    let with_parts = group.iter().filter(|c| match c.part_of_calendar() {
        Some(Part::Year | Part::Month) => day.as_ref().is_some_and(of_month),
        Some(Part::Minute) => counts_hours,
        Some(_) => clock.is_some(),
        None => false,
    });
    let mut when = When::new(&context.intake.job.options.settings);
    when.cells = day.iter().chain(&clock).chain(&lone).chain(with_parts).map(|c| (c.column, c.part)).collect();
    when.clock_at = clock.filter(|_| day.is_some()).map(|clock| clock.column);
    // `Running hours` would be read so too, and only the user can know.
    if let Some(clock) = clock.filter(|clock| counts_hours && clock.claim != Claim::Stated && clock.stamp.is_some())
        && let Some(label) = header.labels(clock.column).into_iter().find(|label| !words::is_own_time_word(label))
        && clock.claim != Claim::Blank
        && header.labels(clock.column).len() == 1
    {
        context.intake.report.note(format!("the column `{}` is read as the hour of the day", excerpt(label)));
    }
    for (column, _) in when.cells.clone() {
        header.labels(column).iter().for_each(|label| when.heed(label, &mut context.intake));
    }
    Some(when).filter(|when| !when.cells.is_empty())
}

/// The roles that would state a time's columns, going by the first row of data.
pub(super) fn roles(when: &When, first: &Row) -> Vec<(usize, Role)> {
    let role = |&(column, part): &(usize, Part)| {
        let has_day = when.reads(first.cell(column), part).is_none_or(|stamp| stamp.day.is_some());
        let part = match part {
            Part::Unnamed | Part::Any | Part::Time | Part::Hour if !has_day => Part::Hour,
            Part::Unnamed | Part::Any | Part::Time | Part::Hour if when.clock_at.is_some_and(|at| at != column) => {
                Part::Date
            }
            Part::Unnamed | Part::Time | Part::Hour => Part::Any,
            other => other,
        };
        (column, Role::Time(part))
    };
    let qualifiers = when.half_at.map(|at| (at, Role::AmPm)).into_iter().chain(when.zone_at.map(|at| (at, Role::Zone)));
    when.cells.iter().map(role).chain(qualifiers).collect()
}

pub(super) fn row_time(time: Millis, stamp: Stamp, states_zone: bool) -> RowTime {
    let counts_hours = matches!(stamp.clock, Some(Clock::Number { .. }));
    RowTime { time, has_clock: stamp.clock.is_some(), counts_hours, states_zone: states_zone || stamp.offset.is_some() }
}
