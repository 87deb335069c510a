//! A cell as a stamp: text, a workbook's serial, or a number that its header explains.

use chrono::{DateTime, Days, NaiveDate};
use kalor_readings::Millis;

use super::text::{self, Cursor, compact_day};
use super::{Clock, DAY, Day, HOUR, MINUTE, SECOND, Stamp};
use crate::number::{self, Mark};
use crate::row::Cell;

/// What a header says that its cells hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    /// No header: a date or time in writing, a serial, an epoch, or hours such as `20.00`.
    Unnamed,
    /// As `Unnamed`, under a header.
    Any,
    /// As `Any`, or the hour as a number.
    Time,
    Hour,
    Date,
    Year,
    Month,
    Day,
    Minute,
    Second,
}

/// The stamp in a cell that nobody would take for anything else.
pub(crate) fn evident(cell: Cell) -> Option<Stamp> {
    match cell {
        Cell::Text(text) => {
            let stamp = text::stamp(text)?;
            // A time of day that went through a spreadsheet or a database comes back on their day zero.
            let zero = matches!(stamp.day, Some(Day::Known(date)) if date <= SERIAL_ZERO + Days::new(2))
                || matches!(stamp.day, Some(Day::Numbers { year: 1899, .. }));
            Some(if zero && stamp.clock.is_some() { Stamp { day: None, ..stamp } } else { stamp })
        }
        Cell::Serial(days) => serial(days, Day::Typed),
        _ => None,
    }
}

/// The stamp in a cell under a header. Years, months, minutes and seconds come out as a `Clock::Number`.
pub(crate) fn read(cell: Cell, part: Part) -> Option<Stamp> {
    let number =
        |value, two_decimals| Some(Stamp { clock: Some(Clock::Number { value, two_decimals }), ..Stamp::default() });
    if let Cell::Text(text) = cell {
        let dotted = text.len() <= 8 && text.bytes().filter(|&byte| byte == b'.').count() == 2;
        if let Some(stamp) =
            (dotted && matches!(part, Part::Time | Part::Hour | Part::Any)).then(|| text::clock(text)).flatten()
        {
            return Some(stamp);
        }
        if part == Part::Month
            && let Some(month) = Cursor(text.as_bytes()).month()
        {
            return number(f64::from(month), false);
        }
    }
    if let Some(stamp) = evident(cell) {
        return (!matches!(part, Part::Year | Part::Month | Part::Minute | Part::Second)).then_some(stamp);
    }
    let (value, two_decimals) = match cell {
        Cell::Number(value) | Cell::Measured(value, _) => (value, false),
        Cell::Number1904(days) => (days + crate::row::DAYS_TO_1904, false),
        Cell::Text(text) => {
            let mark = if text.rfind(',') > text.rfind('.') { Mark::Comma } else { Mark::Point };
            (number::parse(text)?.with(mark), text.len() > 3 && b".,".contains(&text.as_bytes()[text.len() - 3]))
        }
        _ => return None,
    };
    let whole = value.fract() == 0.0;
    match part {
        Part::Year | Part::Month | Part::Minute | Part::Second => {
            number(value, false).filter(|_| (0.0..1e4).contains(&value))
        }
        Part::Date | Part::Day if whole && (1.0..=31.0).contains(&value) => {
            Some(Stamp { day: Some(Day::OfMonth(value as u32)), ..Stamp::default() })
        }
        Part::Time | Part::Hour if (0.0..=24.0).contains(&value) || whole && (0.0..=2400.0).contains(&value) => {
            number(value, two_decimals)
        }
        Part::Unnamed | Part::Any if two_decimals && (0.0..=24.0).contains(&value) => number(value, true),
        _ => instant(value),
    }
}

/// A number that is a date by its size.
fn instant(value: f64) -> Option<Stamp> {
    let epoch = |millis: f64| {
        let time = DateTime::from_timestamp_millis(millis.round() as Millis)?;
        let clock = Clock::Known(time.timestamp_millis().rem_euclid(DAY));
        Some(Stamp { day: Some(Day::Known(time.date_naive())), clock: Some(clock), offset: Some(0) })
    };
    match value {
        25_569.0..73_051.0 => serial(value, Day::Known),
        1.97e7..2.1e7 if value.fract() == 0.0 => {
            Some(Stamp { day: Some(compact_day(value as u32)?), ..Stamp::default() })
        }
        1.97e11..2.1e11 | 1.97e13..2.1e13 => {
            let digits = format!("{value}");
            text::stamp(&format!("{}T{}", digits.get(..8)?, digits.get(8..)?))
        }
        5e8..4e9 => epoch(value * 1e3),
        5e11..4e12 => epoch(value),
        5e14..4e15 => epoch((value / 1e3).floor()),
        // A float holds these to a quarter of a microsecond, which must not tip a whole millisecond into the one before.
        5e17..4e18 => epoch((value / 1e6 + 0.001).floor()),
        _ => None,
    }
}

const SERIAL_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).expect("a real date");

fn serial(days: f64, day: fn(NaiveDate) -> Day) -> Option<Stamp> {
    if !(0.0..3e6).contains(&days) {
        return None;
    }
    let time = snapped(days);
    if days < 2.0 {
        return Some(Stamp { clock: Some(Clock::Known(time)), ..Stamp::default() });
    }
    let date = SERIAL_ZERO.checked_add_days(Days::new((time / DAY) as u64))?;
    Some(Stamp { day: Some(day(date)), clock: (time % DAY != 0).then_some(Clock::Known(time % DAY)), offset: None })
}

/// Days as milliseconds. 42036.83333 is 20:00 cut to five decimals, and must not fall into the minute before.
fn snapped(days: f64) -> Millis {
    let exact = days * DAY as f64;
    let is_cut = |scale: &f64| (days * scale).round() / scale == days;
    let cut = [1e3, 1e4, 1e5, 1e6].into_iter().find(is_cut).map_or(0.0, |scale| 0.5 * DAY as f64 / scale);
    // A column filled down by adding an hour drifts by a few milliseconds.
    let error = cut.max(10.0);
    let near = |step: Millis| {
        Some((exact / step as f64).round() as Millis * step).filter(|&time| (time as f64 - exact).abs() <= error)
    };
    near(MINUTE).or_else(|| near(SECOND)).unwrap_or(exact.round() as Millis)
}

/// What a number means in a column of hours.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ClockStyle {
    /// 20.30 is half past eight.
    Dotted,
    /// 20.5 is.
    Decimal,
    /// 2030 is.
    Compact,
    /// 0.854 is.
    ShareOfDay,
}

impl ClockStyle {
    pub(super) fn clock(self, value: f64) -> Option<Millis> {
        let hours_and_minutes = |digits: f64| {
            let whole = digits.round() as Millis;
            ((digits - whole as f64).abs() < 1e-6 && whole % 100 < 60)
                .then_some(whole / 100 * HOUR + whole % 100 * MINUTE)
        };
        let clock = match self {
            ClockStyle::Dotted => hours_and_minutes(value * 100.0)?,
            ClockStyle::Compact => hours_and_minutes(value)?,
            ClockStyle::Decimal => (value * 60.0).round() as Millis * MINUTE,
            ClockStyle::ShareOfDay => snapped(value),
        };
        (clock <= DAY).then_some(clock)
    }
}

#[derive(Debug, Default)]
pub(crate) struct ClockEvidence {
    count: u64,
    largest: f64,
    hundreds: u64,
    fractional: u64,
    /// Fractions that are no minutes, such as .75.
    not_minutes: u64,
    halves: u64,
}

impl ClockEvidence {
    pub(super) fn add(&mut self, value: f64, two_decimals: bool) {
        self.count += 1;
        self.largest = self.largest.max(value);
        self.hundreds += u64::from(value >= 100.0);
        if value.fract() != 0.0 {
            self.fractional += 1;
            self.not_minutes += u64::from(ClockStyle::Dotted.clock(value).is_none());
            self.halves += u64::from(value.fract() == 0.5 && !two_decimals);
        }
    }

    pub(crate) fn settle(&self) -> ClockStyle {
        let decimal = self.not_minutes * 10 > self.fractional || self.halves > 0 && self.halves == self.fractional;
        match decimal {
            _ if self.hundreds * 4 > self.count => ClockStyle::Compact,
            true if self.largest <= 1.0 => ClockStyle::ShareOfDay,
            true => ClockStyle::Decimal,
            false => ClockStyle::Dotted,
        }
    }
}
