//! The grammar of written times of day, and of whole stamps.

use super::cursor::{Cursor, is_letter, plain};
use super::date::known;
use super::zone_names::{self, Stated};
use super::{Clock, DAY, HOUR, MINUTE, Remark, SECOND, Stamp, in_half, locale};

/// Words such as "at" and "o'clock".
const BEFORE_CLOCK: &str = "at pukul jam um à às a alas alle ore om kl klo в о saat godz เวลา lúc";
const AFTER_CLOCK: &str = "uhr h hr hrs hs uur u hod ч น";

/// A text that is a date, a time of day or both, and nothing else.
pub(super) fn stamp(text: &str) -> Option<Stamp> {
    if text.len() > 160 || !text.bytes().any(|byte| byte.is_ascii_digit()) && text.is_ascii() {
        None
    } else if text.is_ascii() {
        Cursor::new(text).whole()
    } else {
        Cursor::new(&plain(text)).whole()
    }
}

/// A time of day where one is expected, so that `08.10.12` is no date.
pub(super) fn clock(text: &str) -> Option<Stamp> {
    let (mut cursor, mut stamp) = (Cursor::new(text), Stamp::default());
    cursor.clock(false, &mut stamp)?;
    cursor.rest.is_empty().then_some(stamp)
}

impl Cursor<'_> {
    fn whole(mut self) -> Option<Stamp> {
        self.skip(b"'#[ ");
        // `mar` is a month, and also Tuesday.
        let stamp = self.attempt(Cursor::stamp).or_else(|| {
            self.attempt(|c| c.weekday().and_then(|()| c.stamp()))
                .or_else(|| self.attempt(Cursor::json_date))
                .or_else(|| Some(Stamp { day: Some(self.lone_month()?), ..Stamp::default() }))
        })?;
        Some(Stamp { remark: self.remark, ..stamp })
    }

    fn stamp(&mut self) -> Option<Stamp> {
        let mut stamp = Stamp::default();
        if let Some(day) = self.attempt(Cursor::day) {
            stamp.day = Some(day);
            self.after_day(&mut stamp)?;
        } else if let Some((month, day)) = self.attempt(Cursor::month_and_day) {
            // As C and Java write it: `Feb 01 20:00:00 WIB 2015`.
            self.skip(b" ");
            self.clock(true, &mut stamp)?;
            self.zone(&mut stamp);
            self.skip(b" ");
            stamp.day = Some(known(self.year().filter(|(_, short)| !short)?.0, month, day)?);
        } else {
            let unmistakable = self.clock(false, &mut stamp)?;
            let period = self.attempt(Cursor::period_end).is_some();
            // Without a date, a number after a sign is no offset.
            if !self.rest.trim_ascii_start().starts_with(b"-") {
                self.zone(&mut stamp);
            }
            self.skip(b", ");
            stamp.day = self.attempt(Cursor::day);
            (unmistakable || period || stamp.offset.is_some() || stamp.zone.is_some() || stamp.day.is_some())
                .then_some(())?;
        }
        self.skip(b"#] ");
        self.rest.is_empty().then_some(stamp)
    }

    fn after_day(&mut self, stamp: &mut Stamp) -> Option<()> {
        let iso = matches!(self.rest, [b'T' | b't', b'0'..=b'9', ..]);
        let parted = if iso { self.skip(b"Tt") } else { self.skip(b"_,:;/-. ") };
        if !self.rest.first().is_some_and(u8::is_ascii_digit) {
            if { *self }.half_of_day().is_none() {
                self.attempt(Cursor::weekday);
            }
            self.filler(BEFORE_CLOCK);
            self.skip(b" ");
        } else if !parted {
            return None;
        }
        if matches!(self.rest, [] | [b'#' | b']']) {
            return Some(());
        }
        let before = self.rest.len();
        self.clock(true, stamp)?;
        if self.rest.is_empty() {
            return Some(());
        }
        // `07:00-08:00` is a period, but programs write `07:00:00-08:00` for an offset.
        let short = !iso && before - self.rest.len() <= 5;
        let start = if let Some(Clock::Known(start)) = stamp.clock { start } else { 0 };
        let is_offset = { *self }.offset().is_some();
        let ends_soon = |end: &i64| !is_offset || short && (1..=2 * HOUR).contains(&(end - start).rem_euclid(DAY));
        let dashed = short && is_offset && self.rest.trim_ascii_start().starts_with(b"-");
        if self.attempt(|c| c.period_end().filter(ends_soon)).is_none() && dashed {
            self.remark = self.remark.or(Some(Remark::DashedOffset));
        }
        self.zone(stamp);
        Some(())
    }

    fn weekday(&mut self) -> Option<()> {
        self.skip(b"(");
        self.term(|key| locale::is_weekday(key).then_some(()))?;
        self.skip(b"),./ ");
        Some(())
    }

    /// As .NET writes it: `/Date(1422795600000+0700)/`. The count is in UTC whatever follows it.
    fn json_date(&mut self) -> Option<Stamp> {
        self.skip(b"\\/");
        self.rest = self.rest.strip_prefix(b"Date(")?;
        let millis: f64 = str::from_utf8(self.run(|byte| byte.is_ascii_digit())).ok()?.parse().ok()?;
        self.attempt(Cursor::offset);
        self.skip(b")\\/");
        Stamp::since_1970(millis).filter(|_| self.rest.is_empty())
    }

    /// The end of a period such as `20:00-21:00`.
    fn period_end(&mut self) -> Option<i64> {
        self.skip(b" ");
        self.one_of(b"-~")?;
        self.skip(b" ");
        let mut end = Stamp::default();
        self.clock(false, &mut end)?;
        self.remark = Some(Remark::Period);
        // In `8:00-9:00 PM` the start's half of the day is not stated.
        if let (Some(Clock::Known(clock)), false) = (end.clock, end.half) { Some(clock) } else { None }
    }

    /// Puts the time of day into a stamp. Gives whether it could not be a number.
    fn clock(&mut self, after_date: bool, stamp: &mut Stamp) -> Option<bool> {
        let early_half =
            if self.rest.first().is_some_and(u8::is_ascii_digit) { None } else { Some(self.half_of_day()?) };
        self.skip(b" ");
        let (lead, length) = self.digits(6)?;
        let (mut hour, mut minute, mut second, mut milli) = (lead, 0, 0, 0);
        let separators: &[u8] = if after_date { b":.h-" } else { b":.h" };
        let separator = if length <= 2 { self.one_of(separators) } else { None };
        match (length, separator) {
            (4, _) if after_date => (hour, minute) = (lead / 100, lead % 100),
            (6, _) if after_date => (hour, minute, second) = (lead / 10_000, lead / 100 % 100, lead % 100),
            (1 | 2, Some(b'h')) if after_date && self.rest.is_empty() => {}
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
        let mut clock = i64::from(hour) * HOUR + i64::from(minute) * MINUTE + i64::from(second) * SECOND + milli;
        let (mut afternoon, mut worded) = (early_half, false);
        // Tags have names such as `CH 1` and `10 SA`, and `8.50 h` is a duration.
        let bare = !after_date && separator != Some(b':');
        if !self.rest.is_empty() {
            worded = self.filler(if bare { "uhr" } else { AFTER_CLOCK });
            afternoon =
                afternoon.or_else(|| if bare { self.english_half() } else { self.attempt(Cursor::half_of_day) });
        }
        if let Some(afternoon) = afternoon {
            (!bare || early_half.is_none()).then_some(())?;
            clock = in_half(clock, afternoon)?;
        } else if length <= 2 && separator.is_none() && !after_date && !worded {
            return None;
        }
        (stamp.clock, stamp.half) = (Some(Clock::Known(clock)), afternoon.is_some());
        (minute < 60 && second < 60 && clock <= DAY).then_some(separator != Some(b'.') || afternoon.is_some() || worded)
    }

    /// The milliseconds of a second's fraction.
    fn fraction(&mut self) -> Option<i64> {
        self.one_of(b".,:")?;
        let digits = self.run(|byte| byte.is_ascii_digit());
        let milli = digits.iter().zip([100, 10, 1]).map(|(digit, worth)| i64::from(digit - b'0') * worth).sum();
        (!digits.is_empty()).then_some(milli)
    }

    /// Whether the next word says PM, if it says AM or PM.
    pub(super) fn half_of_day(&mut self) -> Option<bool> {
        self.skip(b" ");
        let afternoon = self.english_half().or_else(|| self.term(locale::half))?;
        self.skip(b".");
        Some(afternoon)
    }

    pub(super) fn english_half(&mut self) -> Option<bool> {
        self.attempt(|c| {
            c.skip(b" ");
            let letter = c.one_of(b"aApP")?;
            c.skip(b". ");
            c.one_of(b"mM").filter(|_| !c.rest.first().is_some_and(|next| is_letter(*next)))?;
            c.skip(b".");
            Some(letter.eq_ignore_ascii_case(&b'p'))
        })
    }

    /// Puts into a stamp whatever states its zone.
    fn zone(&mut self, stamp: &mut Stamp) {
        if self.rest.is_empty() {
            return;
        }
        let universal = self.attempt(|c| {
            c.skip(b" ");
            let word = c.word()?;
            ["z", "utc", "gmt"].iter().any(|name| name.eq_ignore_ascii_case(word)).then_some(0)
        });
        let written = self.attempt(Cursor::offset);
        stamp.offset = written.or(universal);
        let explained = written.is_some() && self.rest.starts_with(b" (");
        let has_offset = stamp.offset.is_some();
        let named = self.attempt(|c| {
            c.skip(b" ");
            let name = match c.one_of(b"([") {
                Some(open) => {
                    (c.run(|byte| !b")]".contains(&byte)), c.one_of(if open == b'(' { b")" } else { b"]" })?).0
                }
                None => c.run(|byte| is_letter(byte) || b"/_".contains(&byte)),
            };
            let name = str::from_utf8(name).ok().filter(|name| !name.is_empty())?;
            match Stated::letters(name) {
                // JavaScript explains its offset in the user's language.
                _ if universal.is_some() && explained => Some(None),
                letters if has_offset => (letters.is_some() || zone_names::is_place(name)).then_some(None),
                None if name.contains('/') => Stated::place(name).map(Some),
                letters => letters.map(Some),
            }
        });
        stamp.zone = named.flatten();
    }
}
