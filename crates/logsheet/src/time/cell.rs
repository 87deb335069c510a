//! A cell as a stamp: text, a workbook's serial, or a number that its header explains.

use chrono::{Days, NaiveDate};
use kalor_readings::Millis;

use super::cursor::Cursor;
use super::date::compact_day;
use super::text;
use super::{Clock, DAY, Day, HOUR, MINUTE, Remark, SECOND, Stamp};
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
        let mut cursor = Cursor::new(text);
        if part == Part::Month
            && let Some(month) = cursor.month().filter(|_| matches!(cursor.rest, [] | [b'.']))
        {
            return number(f64::from(month), false).map(|stamp| Stamp { remark: cursor.remark, ..stamp });
        }
    }
    // Under a header that speaks of time, `JAN-26` is no tag's name.
    let lowered =
        || cell.text().filter(|text| part != Part::Unnamed && text.len() < 20 && text.starts_with(char::is_uppercase));
    if let Some(stamp) = evident(cell).or_else(|| text::stamp(&lowered()?.to_lowercase())) {
        let monthly = part == Part::Month && matches!(stamp.day, Some(Day::Month { .. }));
        return (monthly || !matches!(part, Part::Year | Part::Month | Part::Minute | Part::Second)).then_some(stamp);
    }
    let (value, two_decimals) = number_in(cell)?;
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

/// A cell's number, and whether it is written with two decimals.
pub(super) fn number_in(cell: Cell) -> Option<(f64, bool)> {
    match cell {
        Cell::Number(value) | Cell::Measured(value, _) => Some((value, false)),
        Cell::Number1904(days) => Some((days + crate::row::DAYS_TO_1904, false)),
        Cell::Text(text) => {
            let mark = if text.rfind(',') > text.rfind('.') { Mark::Comma } else { Mark::Point };
            Some((number::parse(text)?.with(mark), text.len() > 3 && b".,".contains(&text.as_bytes()[text.len() - 3])))
        }
        _ => None,
    }
}

/// Milliseconds to 1970 from the years that LabVIEW, Windows and .NET count from.
pub(super) const FROM_1904: f64 = 2_082_844_800e3;
pub(super) const FROM_1601: f64 = 11_644_473_600e3;
const FROM_YEAR_1: f64 = 62_135_596_800e3;
/// Windows and .NET count so many to a millisecond.
pub(super) const TICKS: f64 = 1e4;

/// A number that is a date by its size.
fn instant(value: f64) -> Option<Stamp> {
    let epoch = Stamp::since_1970;
    let remarked = |stamp: Option<Stamp>, remark| stamp.map(|stamp| Stamp { remark: Some(remark), ..stamp });
    match value {
        // As seconds since 1970, these would be after 2032.
        1.99e9..2.1e9 if value.fract() == 0.0 => {
            let (day, hour) = (compact_day((value / 100.0) as u32), (value % 100.0) as Millis);
            let stamp = Stamp { day, clock: Some(Clock::Known(hour * HOUR)), ..Stamp::default() };
            remarked(Some(stamp).filter(|_| day.is_some() && hour <= 24), Remark::CompactHour)
        }
        2.9e9..5e9 => remarked(epoch(value * 1e3 - FROM_1904), Remark::LabView),
        1.2e17..1.6e17 => remarked(epoch(value / TICKS - FROM_1601), Remark::FileTime),
        6.27e17..6.63e17 => {
            remarked(epoch(value / TICKS - FROM_YEAR_1).map(|stamp| Stamp { offset: None, ..stamp }), Remark::Ticks)
        }
        25_569.0..73_051.0 => serial(value, Day::Known),
        1.97e7..2.1e7 if value.fract() == 0.0 => {
            Some(Stamp { day: Some(compact_day(value as u32)?), ..Stamp::default() })
        }
        1.97e11..2.1e11 | 1.97e13..2.1e13 => {
            let digits = format!("{value}");
            text::stamp(&format!("{}T{}", digits.get(..8)?, digits.get(8..)?))
        }
        5e8..2.9e9 => epoch(value * 1e3),
        5e11..4e12 => epoch(value),
        5e14..4e15 => epoch((value / 1e3).floor()),
        // A float holds these to a quarter of a microsecond, which must not tip a whole millisecond into the one before.
        5e17..4e18 => epoch((value / 1e6 + 0.001).floor()),
        _ => None,
    }
}

const SERIAL_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).expect("a real date");

pub(super) fn serial(days: f64, day: fn(NaiveDate) -> Day) -> Option<Stamp> {
    if !(0.0..3e6).contains(&days) {
        return None;
    }
    let time = snapped(days);
    if days < 2.0 {
        return Some(Stamp { clock: Some(Clock::Known(time)), ..Stamp::default() });
    }
    let date = SERIAL_ZERO.checked_add_days(Days::new((time / DAY) as u64))?;
    Some(Stamp {
        day: Some(day(date)),
        clock: (time % DAY != 0).then_some(Clock::Known(time % DAY)),
        ..Stamp::default()
    })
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
