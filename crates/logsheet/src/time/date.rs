//! The grammar of written dates.

use chrono::NaiveDate;

use super::cursor::{Cursor, MONTH_MARK};
use super::{Day, Remark, locale};

/// Words between the parts of a date, and the word for "year" after it.
const WITHIN_DATE: &str = "de del of d";
const AFTER_YEAR: &str = "г год года р року ж r roku g gada m";

/// How far the Buddhist era is ahead of the common one.
const BUDDHIST_LEAD: i32 = 543;

pub(super) fn known(year: i32, month: u32, day: u32) -> Option<Day> {
    NaiveDate::from_ymd_opt(year, month, day).map(Day::Known)
}

impl Cursor<'_> {
    pub(super) fn day(&mut self) -> Option<Day> {
        let day = self.bare_day()?;
        if !matches!(self.rest, [] | [b' ' | b'T', b'0'..=b'9', ..]) {
            self.filler(AFTER_YEAR);
        }
        Some(day)
    }

    fn bare_day(&mut self) -> Option<Day> {
        if let Some((month, day)) = self.attempt(Cursor::month_and_day) {
            self.skip(b" ,-/").then_some(())?;
            return known(self.year()?.0, month, day);
        }
        let (first, length) = self.digits(8)?;
        if length == 8 {
            let timed = matches!(self.rest, [b'T' | b' ' | b'_' | b'-', b'0'..=b'9', ..]);
            return compact_day(first).filter(|_| timed);
        }
        let numeric = matches!(self.rest, [_, b'0'..=b'9', ..]);
        if !numeric && let Some(month) = self.attempt(Cursor::month_after_number) {
            self.skip(b" ,.-/'");
            self.filler(WITHIN_DATE);
            self.skip(b" ");
            return match length {
                1 | 2 => known(self.year()?.0, month, first),
                4 => known(self.common_era(first), month, self.digits(2)?.0),
                _ => None,
            };
        }
        let separator = self.one_of(b"-/._")?;
        self.skip(b" ");
        let (second, _) = self.digits(2)?;
        self.one_of(&[separator])?;
        self.skip(b" ");
        if length == 4 {
            return known(self.common_era(first), second, self.digits(2)?.0);
        }
        let (year, short_year) = self.year()?;
        let possible = length <= 2 && known(year, second, first).or(known(year, first, second)).is_some();
        possible.then_some(Day::Numbers { first, second, year, short_year })
    }

    pub(super) fn month_and_day(&mut self) -> Option<(u32, u32)> {
        let month = self.month()?;
        self.skip(b" .-/");
        let (day, _) = self.digits(2)?;
        self.filler("st nd rd th");
        Some((month, day))
    }

    pub(super) fn month_after_number(&mut self) -> Option<u32> {
        self.filler("st nd rd th er º");
        self.skip(b" .-/_");
        self.attempt(Cursor::month).or_else(|| {
            self.filler(WITHIN_DATE).then_some(())?;
            self.skip(b" '");
            self.month()
        })
    }

    pub(super) fn month(&mut self) -> Option<u32> {
        let month = self.term(locale::month)?;
        if month.is_none() {
            self.remark = Some(Remark::UnclearMonth);
        }
        // January has every day that the true month can have.
        month.or(Some(1))
    }

    /// A month with no day, and nothing else: `Jan-26`, `Feb 2026`, `2026-01`. `GEN-10` and `MAR 10` are tag names.
    pub(super) fn lone_month(&mut self) -> Option<Day> {
        let capitals = !self.rest.iter().any(|byte| byte.is_ascii_lowercase() || !byte.is_ascii());
        let (month, (year, short_year)) = if let Some(month) = self.month() {
            self.skip(b".");
            self.filler(WITHIN_DATE);
            let signs = self.run(|byte| b" -/'".contains(&byte));
            let (year, short) = self.year().filter(|_| !signs.is_empty())?;
            (!short || !capitals && signs != b" " && year >= 2010).then_some((month, (year, short)))?
        } else {
            let (first, length) = self.digits(4)?;
            self.one_of(b"-/")?;
            match (length, self.digits(4)?) {
                (4, (month, _)) if self.rest == MONTH_MARK.as_bytes() => {
                    (self.word().map(|_| month)?, (first as i32, false))
                }
                (4, (month, 2)) => (month, (first as i32, false)),
                (2, (year, 4)) => (first, (year as i32, false)),
                _ => return None,
            }
        };
        self.filler(AFTER_YEAR);
        let first =
            NaiveDate::from_ymd_opt(year, month, 1).filter(|_| self.rest.is_empty() && (1990..2070).contains(&year))?;
        Some(Day::Month { first, short_year })
    }

    /// The year, and whether it has only two digits.
    pub(super) fn year(&mut self) -> Option<(i32, bool)> {
        match self.digits(4)? {
            // In `1 Feb 20:00` the 20 is no year.
            (_, 2) if matches!(self.rest, [b':' | b'.', b'0'..=b'9', ..]) => None,
            (year, 2) => Some((full_year(year), true)),
            (year, 4) => Some((self.common_era(year), false)),
            _ => None,
        }
    }

    fn common_era(&mut self, year: u32) -> i32 {
        if (2513..2643).contains(&year) {
            self.remark = self.remark.or(Some(Remark::Buddhist));
            return year as i32 - BUDDHIST_LEAD;
        }
        year as i32
    }
}

pub(super) fn full_year(two_digits: u32) -> i32 {
    two_digits as i32 + if two_digits < 70 { 2000 } else { 1900 }
}

/// Such as 20250131.
pub(super) fn compact_day(digits: u32) -> Option<Day> {
    known((digits / 10_000) as i32, digits / 100 % 100, digits % 100)
        .filter(|_| (19_700_101..21_000_101).contains(&digits))
}
