//! The grammar of written dates and times.

use chrono::NaiveDate;

use super::{Clock, DAY, Day, HOUR, MINUTE, SECOND, Stamp};
use crate::number::narrow;
use crate::words::rank;

const MONTHS: [&str; 12] = [
    "jan january januari januar",
    "feb february februari pebruari peb februar",
    "mar march maret mrt mrz",
    "apr april",
    "may mei mai",
    "jun june juni",
    "jul july juli",
    "aug august agustus agu agt ags agst agus",
    "sep sept september",
    "oct october oktober okt",
    "nov november nopember nop",
    "dec december desember des dezember dez",
];

pub(super) const WEEKDAYS: &str = "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday \
    friday saturday sunday senin selasa rabu kamis jumat jum'at sabtu minggu ahad";

/// Only abbreviations with one meaning: CST, IST and BST each have several.
const ZONES: [(&str, i64); 11] = [
    ("z utc gmt", 0),
    ("cet", 1),
    ("cest eet", 2),
    ("wib", 7),
    ("wita sgt", 8),
    ("wit jst kst", 9),
    ("edt", -4),
    ("est cdt", -5),
    ("mdt", -6),
    ("mst pdt", -7),
    ("pst", -8),
];

/// A text that is a date, a time of day or both, and nothing else.
pub(super) fn stamp(text: &str) -> Option<Stamp> {
    if text.len() > 80 {
        None
    } else if text.is_ascii() {
        Cursor::new(text).stamp()
    } else {
        Cursor::new(&ascii(text)).stamp()
    }
}

/// A time of day where one is expected, so that `08.10.12` is no date.
pub(super) fn clock(text: &str) -> Option<Stamp> {
    let mut cursor = Cursor::new(text);
    let (clock, _) = cursor.clock(false)?;
    cursor.rest.is_empty().then_some(Stamp { clock: Some(Clock::Known(clock)), ..Stamp::default() })
}

pub(super) fn ascii(text: &str) -> String {
    let plain = |c| match narrow(c) {
        '年' | '月' => '-',
        '日' => ' ',
        c if c.is_ascii() => c,
        _ => '?',
    };
    text.chars().map(plain).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a [u8],
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Cursor<'a> {
        Cursor { rest: text.as_bytes() }
    }

    /// Such as `+07:00`.
    pub(super) fn offset(&mut self) -> Option<i64> {
        self.skip(b" ");
        let sign = if self.one_of(b"+-")? == b'-' { -1 } else { 1 };
        self.skip(b" ");
        let (hours, minutes) = match self.digits(4)? {
            (both, 3 | 4) => (both / 100, both % 100),
            (hours, _) if self.one_of(b":").is_some() => (hours, self.digits(2)?.0),
            _ if matches!(self.rest, [b'.' | b',', b'0'..=b'9', ..]) => return None,
            (hours, _) => (hours, 0),
        };
        (hours <= 14 && minutes < 60).then(|| sign * (i64::from(hours) * HOUR + i64::from(minutes) * MINUTE))
    }

    fn stamp(mut self) -> Option<Stamp> {
        self.skip(b"'# ");
        if self.attempt(|c| c.word_in(WEEKDAYS)).is_some() {
            self.skip(b",./ ");
        }
        let mut stamp = Stamp::default();
        if let Some(day) = self.attempt(Cursor::day) {
            stamp.day = Some(day);
            if self.skip(b"Tt_,:;/- ") && !self.rest.is_empty() {
                if self.attempt(|c| c.word_in("at pukul jam")).is_some() {
                    self.skip(b" ");
                }
                stamp.clock = Some(Clock::Known(self.clock(true)?.0));
                stamp.offset = self.attempt(|c| c.zone(true));
            }
        } else {
            let (clock, unmistakable) = self.clock(false)?;
            stamp.clock = Some(Clock::Known(clock));
            stamp.offset = self.attempt(|c| c.zone(false));
            self.skip(b", ");
            stamp.day = self.attempt(Cursor::day);
            if !unmistakable && stamp.offset.is_none() && stamp.day.is_none() {
                return None;
            }
        }
        self.skip(b"# ");
        self.rest.is_empty().then_some(stamp)
    }

    pub(super) fn day(&mut self) -> Option<Day> {
        let known = |year: i32, month, day| NaiveDate::from_ymd_opt(year, month, day).map(Day::Known);
        if let Some(month) = self.attempt(Cursor::month) {
            self.skip(b" .-/");
            let day = self.ordinal()?;
            self.skip(b" ,-/").then_some(())?;
            return known(self.year()?.0, month, day);
        }
        let (first, length) = self.digits(8)?;
        if length == 8 {
            let timed = matches!(self.rest, [b'T' | b' ' | b'_' | b'-', b'0'..=b'9', ..]);
            return compact_day(first).filter(|_| timed);
        }
        if let Some(month) = self.attempt(Cursor::month_after_number) {
            self.skip(b" ,.-/'");
            return match length {
                1 | 2 => known(self.year()?.0, month, first),
                4 => known(first as i32, month, self.digits(2)?.0),
                _ => None,
            };
        }
        let separator = self.one_of(b"-/._")?;
        self.skip(b" ");
        let (second, _) = self.digits(2)?;
        self.one_of(&[separator])?;
        self.skip(b" ");
        if length == 4 {
            return known(first as i32, second, self.digits(2)?.0);
        }
        let (year, short_year) = self.year()?;
        let possible = length <= 2 && known(year, second, first).or(known(year, first, second)).is_some();
        possible.then_some(Day::Numbers { first, second, year, short_year })
    }

    pub(super) fn month_after_number(&mut self) -> Option<u32> {
        self.attempt(|c| c.word_in("st nd rd th"));
        self.skip(b" .-/_");
        self.month()
    }

    pub(super) fn month(&mut self) -> Option<u32> {
        let word = self.word()?;
        (1..).zip(MONTHS).find_map(|(month, names)| rank(names, &word).map(|_| month))
    }

    fn ordinal(&mut self) -> Option<u32> {
        let (day, _) = self.digits(2)?;
        self.attempt(|c| c.word_in("st nd rd th"));
        Some(day)
    }

    /// The year, and whether it has only two digits.
    fn year(&mut self) -> Option<(i32, bool)> {
        match self.digits(4)? {
            // In `1 Feb 20:00` the 20 is no year.
            (_, 2) if matches!(self.rest, [b':' | b'.', b'0'..=b'9', ..]) => None,
            (year, 2) => Some((year as i32 + if year < 70 { 2000 } else { 1900 }, true)),
            (year, 4) => Some((year as i32, false)),
            _ => None,
        }
    }

    /// Milliseconds since midnight, and whether it could not be a number.
    fn clock(&mut self, after_date: bool) -> Option<(i64, bool)> {
        let (lead, length) = self.digits(6)?;
        let (mut hour, mut minute, mut second, mut milli) = (lead, 0, 0, 0);
        let separators: &[u8] = if after_date { b":.h-" } else { b":.h" };
        let separator = if length <= 2 { self.one_of(separators) } else { None };
        match (length, separator) {
            (4, _) if after_date => (hour, minute) = (lead / 100, lead % 100),
            (6, _) if after_date => (hour, minute, second) = (lead / 10_000, lead / 100 % 100, lead % 100),
            (1 | 2, Some(separator)) => {
                (minute, _) = self.digits(2).filter(|&(_, length)| length == 2 || separator == b':')?;
                if self.one_of(&[separator]).is_some() {
                    (second, _) = self.digits(2)?;
                    milli = self.attempt(Cursor::fraction).unwrap_or(0);
                }
            }
            (1 | 2, None) => {}
            _ => return None,
        }
        if length == 6 {
            milli = self.attempt(Cursor::fraction).unwrap_or(0);
        }
        let afternoon = self.attempt(Cursor::half_of_day);
        if let Some(afternoon) = afternoon {
            hour = match (hour, afternoon) {
                (0..=12, false) => hour % 12,
                (1..=12, true) => hour % 12 + 12,
                (13..=23, true) => hour,
                _ => return None,
            };
        } else if length <= 2 && separator.is_none() && !after_date {
            return None;
        }
        let clock = i64::from(hour) * HOUR + i64::from(minute) * MINUTE + i64::from(second) * SECOND + milli;
        (minute < 60 && second < 60 && clock <= DAY).then_some((clock, separator != Some(b'.') || afternoon.is_some()))
    }

    /// The milliseconds of a second's fraction.
    fn fraction(&mut self) -> Option<i64> {
        self.one_of(b".,:")?;
        let (digits, rest) = self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
        self.rest = rest;
        let milli = digits.iter().zip([100, 10, 1]).map(|(digit, worth)| i64::from(digit - b'0') * worth).sum();
        (!digits.is_empty()).then_some(milli)
    }

    pub(super) fn half_of_day(&mut self) -> Option<bool> {
        self.skip(b" ");
        let letter = self.one_of(b"aApP")?;
        self.skip(b". ");
        self.one_of(b"mM")?;
        self.skip(b".");
        Some(letter.eq_ignore_ascii_case(&b'p'))
    }

    /// Without a date, `07:00-08:00` is a period and not an offset.
    pub(super) fn zone(&mut self, signed: bool) -> Option<i64> {
        self.skip(b" ");
        let named = self.attempt(|c| {
            let word = c.word()?;
            ZONES.iter().find(|(names, _)| rank(names, &word).is_some()).map(|(_, hours)| hours * HOUR)
        });
        let offset = self.attempt(|c| {
            c.skip(b" ");
            let sign = if c.one_of(b"+-").filter(|_| signed || named.is_some())? == b'-' { -1 } else { 1 };
            let (hours, minutes) = match c.digits(4)? {
                (both, 4) => (both / 100, both % 100),
                (hours, 1 | 2) if c.one_of(b":").is_some() => (hours, c.digits(2)?.0),
                (hours, _) => (hours, 0),
            };
            (hours <= 14 && minutes < 60).then(|| sign * (i64::from(hours) * HOUR + i64::from(minutes) * MINUTE))
        });
        offset.or(named)
    }

    /// A whole run of at most so many digits: its value and its length.
    pub(super) fn digits(&mut self, most: usize) -> Option<(u32, usize)> {
        let length = self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        (1..=most)
            .contains(&length)
            .then(|| (digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')), length))
    }

    fn word(&mut self) -> Option<String> {
        let length = self.rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        (length > 0).then(|| String::from_utf8_lossy(word).to_ascii_lowercase())
    }

    fn word_in(&mut self, list: &str) -> Option<usize> {
        rank(list, &self.word()?)
    }

    fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self.rest.split_first().filter(|(first, _)| bytes.iter().any(|byte| byte == *first))?;
        self.rest = rest;
        Some(first)
    }

    /// Whether there was anything to skip.
    pub(super) fn skip(&mut self, bytes: &[u8]) -> bool {
        std::iter::from_fn(|| self.one_of(bytes)).count() > 0
    }

    /// Moves on only if `parse` succeeds.
    pub(super) fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let parsed = parse(&mut ahead)?;
        *self = ahead;
        Some(parsed)
    }
}

/// Such as 20250131.
pub(super) fn compact_day(digits: u32) -> Option<Day> {
    let date = NaiveDate::from_ymd_opt((digits / 10_000) as i32, digits / 100 % 100, digits % 100);
    date.filter(|_| (19_700_101..21_000_101).contains(&digits)).map(Day::Known)
}
