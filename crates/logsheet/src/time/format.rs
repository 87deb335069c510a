//! A stated way of writing times.

use std::fmt;

use chrono::NaiveDate;
use chrono::format::{Item, Parsed, StrftimeItems, parse};
use kalor_readings::{Millis, unknown};

use super::cell::{FROM_1601, FROM_1904, TICKS, number_in, serial};
use super::{Clock, Day, HOUR, MINUTE, Part, SECOND, Stamp, read};
use crate::row::Cell;

/// What a number counts.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Count {
    /// So many to a millisecond, from so many milliseconds before 1970 in UTC.
    Utc(f64, f64),
    /// Days, from so many after the usual day zero of workbooks.
    Days(f64),
    /// Steps of this length, from `start`.
    Elapsed(Millis),
}

const COUNTS: [(&str, Count); 12] = [
    ("unix-s", Count::Utc(1e-3, 0.0)),
    ("unix-ms", Count::Utc(1.0, 0.0)),
    ("unix-us", Count::Utc(1e3, 0.0)),
    ("unix-ns", Count::Utc(1e6, 0.0)),
    ("excel", Count::Days(0.0)),
    ("excel-1904", Count::Days(1462.0)),
    ("labview", Count::Utc(1e-3, FROM_1904)),
    ("filetime", Count::Utc(TICKS, FROM_1601)),
    ("elapsed-ms", Count::Elapsed(1)),
    ("elapsed-s", Count::Elapsed(SECOND)),
    ("elapsed-min", Count::Elapsed(MINUTE)),
    ("elapsed-h", Count::Elapsed(HOUR)),
];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TimeFormat {
    text: String,
    count: Option<Count>,
    pattern: Vec<Item<'static>>,
}

impl TimeFormat {
    pub(crate) fn parse(text: &str) -> Result<TimeFormat, String> {
        let count = COUNTS.iter().find(|(name, _)| *name == text).map(|(_, count)| *count);
        if count.is_none() && !text.contains('%') {
            let known = unknown("format", text, COUNTS.iter().map(|(name, _)| *name));
            return Err(format!("{known}. A pattern is like %d.%m.%Y %H:%M"));
        }
        let wrong = |why: &str| format!("`{}` {why}", crate::summary::excerpt(text));
        let pattern = StrftimeItems::new(text).parse_to_owned().map_err(|_| wrong("has an unknown field after %"))?;
        if text.contains("%Z") {
            return Err(wrong("has %Z, which would skip the zone; write its letters out and state `timezone`"));
        }
        let format = TimeFormat { text: text.to_owned(), count, pattern };
        // A pattern must read what it writes.
        let (mut sample, time) = (String::new(), kalor_readings::to_utc(1_739_476_800_000));
        let written = fmt::write(&mut sample, format_args!("{}", time.format_with_items(format.pattern.iter())));
        if count.is_none() && written.is_ok() && format.by_pattern(&sample).is_none() {
            return Err(wrong("gives no whole date or time; a date needs its year, and %I needs %p"));
        }
        Ok(format)
    }

    /// Whether the times count from `start`. Their stamps then count from 1970.
    pub(crate) fn is_elapsed(&self) -> bool {
        matches!(self.count, Some(Count::Elapsed(_)))
    }

    pub(super) fn read(&self, cell: Cell, part: Part) -> Option<Stamp> {
        if matches!(part, Part::Year | Part::Minute | Part::Second) && !self.is_elapsed() {
            return read(cell, part);
        }
        let number =
            || if let Cell::Serial(days) = cell { Some(days) } else { number_in(cell).map(|(value, _)| value) };
        let stated = match (self.count, cell) {
            (None | Some(Count::Days(_)), Cell::Serial(_)) => return read(cell, part),
            (Some(Count::Elapsed(step)), Cell::Text(_) | Cell::Number(_)) => {
                return Stamp::since_1970(number()? * step as f64);
            }
            (Some(Count::Elapsed(_)), _) => return None,
            (Some(_), _) if part == Part::Hour => None,
            (Some(Count::Utc(rate, lead)), _) => number().and_then(|count| Stamp::since_1970(count / rate - lead)),
            (Some(Count::Days(lead)), _) => {
                number().and_then(|days| serial(if days < 1.0 { days } else { days + lead }, Day::Known))
            }
            (None, Cell::Text(text)) => self.by_pattern(text),
            (None, _) => self.by_pattern(&cell.to_string()),
        };
        // The format may be that of only one of two columns.
        let other_column = |stamp: &Stamp| match stamp.day {
            None | Some(Day::OfMonth(_)) => true,
            Some(_) => part == Part::Date && self.count.is_none() && !self.text.contains(['y', 'Y', 'F', 'D']),
        };
        stated.or_else(|| read(cell, part).filter(other_column))
    }

    fn by_pattern(&self, text: &str) -> Option<Stamp> {
        let whole = |items: &[Item<'static>]| {
            let mut parsed = Parsed::new();
            parse(&mut parsed, text, items.iter()).ok().map(|()| parsed)
        };
        // A column of dates has only what stands before the pattern's space.
        let date_part = || self.pattern.iter().position(|item| matches!(item, Item::OwnedSpace(_) | Item::Space(_)));
        let mut parsed = whole(&self.pattern).or_else(|| whole(&self.pattern[..date_part()?]))?;
        if let Some(seconds) = parsed.timestamp() {
            return Stamp::since_1970(seconds as f64 * 1e3 + f64::from(parsed.nanosecond().unwrap_or(0)) / 1e6);
        }
        let dated = parsed.month().or(parsed.day()).or(parsed.ordinal()).is_some() || parsed.year().is_some();
        let timed = parsed.hour_mod_12().is_some();
        if parsed.month().is_some() && parsed.day().is_none() {
            parsed.set_day(1).ok()?;
        }
        if timed && parsed.minute().is_none() {
            parsed.set_minute(0).ok()?;
        }
        let day = if dated { Some(Day::Known(parsed.to_naive_date().ok()?)) } else { None };
        let since_midnight = |time| NaiveDate::default().and_time(time).and_utc().timestamp_millis();
        let clock = if timed { Some(Clock::Known(since_midnight(parsed.to_naive_time().ok()?))) } else { None };
        let offset = parsed.offset().map(|seconds| Millis::from(seconds) * SECOND);
        (dated || timed).then_some(Stamp { day, clock, offset, half: true, ..Stamp::default() })
    }
}

impl fmt::Display for TimeFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
