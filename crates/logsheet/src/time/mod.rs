//! From cells to instants.
//!
//! `text` and `cell` read a `Stamp`, which keeps whatever is still ambiguous. `when` puts one together from the cells
//! and titles that hold its parts, and `track` places it among its neighbours: past midnight, or in a repeated hour.

mod beside;
mod cell;
mod cursor;
mod date;
mod format;
mod half_day;
mod header;
mod instant;
mod locale;
mod order;
mod text;
mod title;
mod track;
mod when;
mod zone_names;
mod zones;

use chrono::{DateTime, NaiveDate};
use kalor_readings::{DAY, DateOrder, HOUR, MINUTE, Millis, SECOND};

use crate::error::SheetError;
use crate::settings::Setting;
use crate::summary::Problem;

pub(crate) use beside::afternoon;
use beside::in_half;
pub(crate) use cell::{ClockEvidence, ClockStyle, Part, evident, read};
pub(crate) use format::TimeFormat;
pub(crate) use half_day::HalfDayEvidence;
pub(crate) use header::without_zone;
pub(crate) use locale::part_named;
pub(crate) use order::DateEvidence;
pub(crate) use title::{Titles, mentions_date};
pub(crate) use track::{Track, objection};
pub(crate) use when::{Found, When};
pub(crate) use zone_names::Stated;
pub(crate) use zones::{ZoneEvidence, note_zones};

/// A date, a time of day or both, as a cell has them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Stamp {
    pub day: Option<Day>,
    pub clock: Option<Clock>,
    /// Ahead of UTC.
    pub offset: Option<Millis>,
    /// Named in the cell, where that has no offset.
    pub zone: Option<Stated>,
    /// Whether the half of the day is beyond doubt.
    pub half: bool,
    pub remark: Option<Remark>,
}

impl Stamp {
    /// From milliseconds in UTC.
    fn since_1970(millis: f64) -> Option<Stamp> {
        let time = DateTime::from_timestamp_millis(millis.round() as Millis)?;
        let clock = Clock::Known(time.timestamp_millis().rem_euclid(DAY));
        Some(Stamp {
            day: Some(Day::Known(time.date_naive())),
            clock: Some(clock),
            offset: Some(0),
            ..Stamp::default()
        })
    }
}

/// What the user is told, or asked, about the way that a cell was read.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Remark {
    Buddhist,
    Period,
    /// As in `20:00-05:00`, which looks like a period.
    DashedOffset,
    LabView,
    FileTime,
    Ticks,
    CompactHour,
    /// The month's name means different months in different languages, so the stamp's month is not to be used.
    UnclearMonth,
}

/// A refusal at a cell that one of these settings would settle.
pub(crate) fn unsettled(at: &Problem, reason: &str, choices: Vec<Setting>) -> SheetError {
    SheetError::Unsettled { doubt: Problem { reason: reason.to_owned(), ..at.clone() }.to_string(), choices }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Day {
    Known(NaiveDate),
    /// Typed as a date in a workbook.
    Typed(NaiveDate),
    /// Such as 01/02/2025. At least one order makes a date of it.
    Numbers {
        first: u32,
        second: u32,
        year: i32,
        short_year: bool,
    },
    /// Such as Jan-26.
    Month {
        first: NaiveDate,
        short_year: bool,
    },
    /// Only the day of the month.
    OfMonth(u32),
}

impl Day {
    /// The date if it was written with a two-digit year first, as in 15/02/01.
    fn year_first(self) -> Option<NaiveDate> {
        let Day::Numbers { first, second, year, short_year: true } = self else { return None };
        NaiveDate::from_ymd_opt(date::full_year(first), second, year.unsigned_abs() % 100)
    }

    fn date(self, order: DateOrder) -> Option<NaiveDate> {
        match (self, order) {
            (Day::Known(date) | Day::Typed(date) | Day::Month { first: date, .. }, _) => Some(date),
            (Day::Numbers { first, second, year, .. }, DateOrder::DayFirst) => {
                NaiveDate::from_ymd_opt(year, second, first)
            }
            (Day::Numbers { first, second, year, .. }, DateOrder::MonthFirst) => {
                NaiveDate::from_ymd_opt(year, first, second)
            }
            (Day::OfMonth(_), _) => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Clock {
    /// Since midnight. 24:00 is a whole day.
    Known(Millis),
    /// Such as 7, 20.30, 2030 or 0.75. The whole column tells what it means.
    Number { value: f64, two_decimals: bool },
}
