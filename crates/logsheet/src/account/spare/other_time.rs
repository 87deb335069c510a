//! A second column of times, which may be the one that the readings belong to.

use chrono::{Datelike, Days, NaiveDate, Timelike};
use kalor_readings::{DAY, MINUTE, Millis, SECOND, Zone};

use super::{RowTime, SpareColumn};
use crate::error::Result;
use crate::intake::Job;
use crate::row::{Cell, Place};
use crate::settings::{Role, Setting};
use crate::summary::Report;
use crate::time::{Clock, Day, Stamp};
use crate::words;

/// Two columns that agree for so many rows are taken to agree.
const MOST_ROWS: u32 = 2000;

#[derive(Debug, Default)]
pub(super) struct OtherTime {
    rows: u32,
    first: Option<(Stamp, Millis)>,
    /// Whether it changes from row to row, and whether the rows' own time does.
    moves: bool,
    rows_move: bool,
    /// The first cell that is not its row's time, and whether it is within two days of it.
    differs: Option<(Place, String, bool)>,
    /// Whether every difference is that between the site's clock and UTC.
    only_by_zone: bool,
}

/// The time of day on a zone's clock.
pub(super) fn clock(time: Millis, zone: Zone) -> Millis {
    Millis::from(zone.local(time).num_seconds_from_midnight()) * SECOND
}

fn may_be(day: Day, date: NaiveDate) -> bool {
    match day {
        Day::Known(known) | Day::Typed(known) => known == date,
        Day::Numbers { first, second, .. } => [(first, second), (second, first)].contains(&(date.day(), date.month())),
        _ => true,
    }
}

/// Whether a stamp shows this instant on a zone's clock, to within a minute.
fn shows(stamp: Stamp, time: Millis, zone: Zone) -> bool {
    let (time, zone) = stamp.offset.map_or((time, zone), |offset| (time + offset, Zone::UTC));
    match stamp.clock {
        Some(Clock::Known(shown)) => {
            let off = (shown - clock(time, zone) + DAY / 2).rem_euclid(DAY) - DAY / 2;
            off.abs() < MINUTE && (shown == DAY || stamp.day.is_none_or(|day| may_be(day, zone.day(time + off))))
        }
        _ => stamp.day.is_none_or(|day| may_be(day, zone.day(time))),
    }
}

impl OtherTime {
    /// Whether more rows are of use.
    pub(super) fn add(&mut self, stamp: Stamp, (cell, place): (Cell, Place), row: RowTime, zone: Zone) -> bool {
        self.only_by_zone |= self.rows == 0;
        self.rows += 1;
        let first = *self.first.get_or_insert((stamp, row.time));
        self.moves |= stamp != first.0;
        self.rows_move |= row.time != first.1;
        // Beside a time whose zone is known, the same time in any other zone is no rival.
        let in_any_zone = || (-56..=56).any(|quarters| shows(stamp, row.time + quarters * 15 * MINUTE, Zone::UTC));
        if !(shows(stamp, row.time, zone) || row.states_zone && stamp.offset.is_none() && in_any_zone()) {
            self.only_by_zone &= shows(stamp, row.time, Zone::UTC);
            let around = (0..5).filter_map(|days| zone.day(row.time - 2 * DAY).checked_add_days(Days::new(days)));
            let near = stamp.day.is_none_or(|day| around.into_iter().any(|date| may_be(day, date)));
            self.differs.get_or_insert_with(|| (place, cell.to_string(), near));
        }
        self.rows < MOST_ROWS
    }

    pub(super) fn conclude(&self, spare: &SpareColumn, job: Job, report: &mut Report) -> Result<()> {
        let is_utc = self.only_by_zone && words::says("utc gmt", &spare.header);
        let Some((place, text, near)) = self.differs.as_ref().filter(|_| !is_utc) else { return Ok(()) };
        let (name, time) = (spare.name(), spare.position.time);
        let is_stated = job.options.settings.columns.iter().any(|(_, role)| matches!(role, Role::Time(_)));
        if is_stated || words::bounds_period(&spare.header) || !(*near && (self.moves || !self.rows_move)) {
            report.note(format!(
                "{name} holds other times, and is not used; the readings' time is in column {}",
                time + 1
            ));
            return Ok(());
        }
        let reason = format_args!(
            "two columns give this row different times, {name} and column {}, and nothing says which the readings belong to",
            time + 1
        );
        Err(report.doubt(
            *place,
            text,
            reason,
            vec![Setting::column(time, "ignore"), Setting::column(spare.column, "ignore")],
        ))
    }
}
