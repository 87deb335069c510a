//! Which rows hold the times of a table with time across.

use super::above::{self, Above};
use crate::row::Row;
use crate::settings::{Role, Settings};
use crate::time::{self, Part, When};
use crate::words;

/// How far above the first known tag the times are looked for, besides at the top.
pub(super) const TOP: usize = 60;

/// The rows that the layout gives a part of the time.
pub(super) fn stated_time_rows(above: &Above, settings: &Settings) -> Option<When> {
    let part = |(at, noted): (usize, &above::Noted)| match settings.role_of_row(noted.row.number) {
        Some(Role::Time(part)) => Some((at, *part)),
        _ => None,
    };
    let mut when = When::new(settings);
    when.cells = above.rows.iter().enumerate().filter_map(part).collect();
    when.clock_at = when.cells.iter().find(|(_, part)| *part == Part::Hour && when.cells.len() > 1).map(|(at, _)| *at);
    Some(when).filter(|when| !when.cells.is_empty())
}

/// Whether the cells right of the labels could all be hours.
pub(super) fn is_hours(row: &Row, label: usize) -> bool {
    is_all(row, label, Part::Hour)
}

fn is_all(row: &Row, label: usize, part: Part) -> bool {
    let mut cells = row.filled().filter(|(column, cell)| *column > label && cell.name().is_none()).peekable();
    cells.peek().is_some() && cells.all(|(_, cell)| time::read(cell, part).is_some())
}

/// The one or two rows above that hold the columns' times.
pub(super) fn time_rows(above: &Above, label: usize) -> Option<When> {
    let count = above.rows.len();
    let near = || (0..count).filter(move |&at| at < TOP || at + TOP >= count);
    let row = |at: usize| &above.rows[at].row;
    let stamps =
        |at: usize| row(at).filled().filter(|(column, _)| *column > label).filter_map(|(_, cell)| time::evident(cell));
    let evident = |at: usize| {
        stamps(at).count() > row(at).filled().filter(|(column, cell)| *column > label && cell.is_number()).count()
    };
    let has_day = |at: usize| stamps(at).any(|stamp| stamp.day.is_some());
    let has_clock = |at: usize| stamps(at).any(|stamp| stamp.clock.is_some());
    // A row of numbers holds times if a word beside or over them says so, or if it is the table's header.
    let said = |at: usize| {
        let beside = row(at).filled().take(label + 3).filter_map(|(_, cell)| cell.text());
        let over = at
            .checked_sub(1)
            .into_iter()
            .flat_map(|upper| row(upper).filled())
            .filter(|(column, _)| *column > label)
            .filter_map(|(_, cell)| cell.text());
        beside.chain(over.take(5)).find_map(words::time_part)
    };
    let numeric = |at: usize| {
        let heads = row(at).cell(label).text().is_none_or(|text| words::tag_rank(text).is_some());
        let parts = said(at).into_iter().chain(heads.then_some(Part::Unnamed));
        let counts = heads && (!above::is_numbering(row(at)) || row(at).filled().count() >= 24);
        parts.chain(counts.then_some(Part::Hour)).find(|&part| is_all(row(at), label, part))
    };
    // A lone date and time above a row of numeric times only says when the sheet was printed.
    let last_numeric =
        near().filter(|&at| !evident(at) && row(at).cell(label).name().is_some()).rfind(|&at| numeric(at).is_some());
    let printed = |at: usize| stamps(at).count() == 1 && has_day(at) && has_clock(at) && Some(at) < last_numeric;
    let widest = near().filter(|&at| evident(at) && !printed(at)).max_by_key(|&at| stamps(at).count());
    let hours = |at: usize| if evident(at) { (!has_day(at)).then_some(Part::Hour) } else { numeric(at) };
    let cells = match widest {
        Some(at)
            if has_day(at) && has_clock(at) && stamps(at).any(|stamp| stamp.clock != Some(time::Clock::Known(0))) =>
        {
            vec![(at, Part::Any)]
        }
        Some(at) if has_day(at) => match (at + 1..count.min(at + 4)).find_map(|lower| Some((lower, hours(lower)?))) {
            // A lone date further left than the hours is a title.
            Some(lower)
                if stamps(at).count() == 1
                    && !row(at).filled().any(|(column, cell)| {
                        cell.is_time() && time::read(row(lower.0).cell(column), lower.1).is_some()
                    }) =>
            {
                vec![lower]
            }
            Some(lower) => vec![(at, Part::Date), lower],
            None => vec![(at, Part::Any)],
        },
        Some(at) => {
            let over = |upper: usize| {
                row(upper).filled().any(|(column, cell)| cell.is_time() && row(at).cell(column).is_time())
            };
            let dates = (at.saturating_sub(2)..at).rev().find(|&upper| {
                evident(upper) && has_day(upper) && over(upper)
                    || said(upper) == Some(Part::Date) && is_all(row(upper), label, Part::Date) && !evident(upper)
            });
            dates.map(|upper| (upper, Part::Date)).into_iter().chain([(at, Part::Hour)]).collect()
        }
        None => {
            let (at, part) = near().find_map(|at| Some((at, numeric(at)?)))?;
            let lower = (part == Part::Date && at + 1 < count)
                .then(|| numeric(at + 1).filter(|&part| part != Part::Date))
                .flatten();
            [(at, part)].into_iter().chain(lower.map(|part| (at + 1, part))).collect()
        }
    };
    let mut when = When::default();
    when.clock_at = cells.get(1).map(|(at, _)| *at);
    when.cells = cells;
    Some(when)
}
