//! From cells to instants.
//!
//! `text` and `cell` read a `Stamp`, which keeps whatever is still ambiguous. `when` puts one together from the cells
//! and titles that hold its parts, and `track` places it among its neighbours: past midnight, or in a repeated hour.

mod beside;
mod cell;
mod format;
mod header;
mod locale;
mod order;
mod text;
mod title;
mod track;
mod when;
mod zone_names;

use chrono::NaiveDate;
use kalor_readings::{DAY, DateOrder, HOUR, MINUTE, Millis, SECOND};

pub(crate) use beside::{Stated, afternoon};
pub(crate) use cell::{ClockEvidence, ClockStyle, Part, evident, read};
pub(crate) use format::TimeFormat;
pub(crate) use header::without_zone;
pub(crate) use locale::part_named;
pub(crate) use order::DateEvidence;
pub(crate) use title::{Titles, mentions_date};
pub(crate) use track::{Track, objection};
pub(crate) use when::{Found, When};

/// A date, a time of day or both, as a cell has them.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Stamp {
    pub day: Option<Day>,
    pub clock: Option<Clock>,
    /// Ahead of UTC.
    pub offset: Option<Millis>,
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
    /// Only the day of the month.
    OfMonth(u32),
}

impl Day {
    fn date(self, order: DateOrder) -> Option<NaiveDate> {
        match (self, order) {
            (Day::Known(date) | Day::Typed(date), _) => Some(date),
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
