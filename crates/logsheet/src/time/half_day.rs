//! Times from a 12-hour clock that lost their AM and PM.

use chrono::NaiveDate;
use kalor_readings::Millis;

use super::{HOUR, Track};
use crate::error::Result;
use crate::settings::Setting;
use crate::summary::Problem;

#[derive(Debug, Default)]
pub(crate) struct HalfDayEvidence {
    /// Whether some time could not be on a 12-hour clock, or has its AM or PM.
    pub(super) whole_day: bool,
    /// The first time that falls back as a 12-hour clock does.
    fall: Option<Problem>,
    /// How many times there are, and how many of them fall back within their day.
    count: u64,
    falls: u64,
    first_fall: Option<Problem>,
    first_twelve: Option<Problem>,
    small_hours: bool,
    /// The first date, and the first that differs from it.
    dates: [Option<NaiveDate>; 2],
}

/// Fewer times than this may all be in the morning by chance.
const ENOUGH_MORNINGS: u64 = 12;

impl HalfDayEvidence {
    /// Takes a time from 1:00 to 12:59.
    pub(super) fn add(&mut self, date: NaiveDate, clock: Millis, track: &Track, locate: impl Fn() -> Problem) {
        self.count += 1;
        if track.falls(date, clock) {
            self.falls += 1;
            self.first_fall.get_or_insert_with(&locate);
        }
        if track.falls_half_a_day(date, clock) {
            self.fall.get_or_insert_with(&locate);
        }
        if clock >= 12 * HOUR {
            self.first_twelve.get_or_insert_with(locate);
        }
        self.small_hours |= clock < 7 * HOUR;
        if *self.dates[0].get_or_insert(date) != date {
            self.dates[1].get_or_insert(date);
        }
    }

    pub(crate) fn conclude(&self) -> Result<()> {
        // Nobody logs from the small hours to noon, day after day, and at no other time.
        let mornings = self
            .first_twelve
            .as_ref()
            .filter(|_| self.small_hours && self.dates[1].is_some() && self.count >= ENOUGH_MORNINGS);
        // The dates rise, and within them the hours fall again and again.
        let shifts = self.first_fall.as_ref().filter(|_| self.falls > 1 && self.dates[1] > self.dates[0]);
        let Some(at) = self.fall.as_ref().or(shifts).or(mornings).filter(|_| !self.whole_day) else { return Ok(()) };
        let reason = "the hours run as on a 12-hour clock, and nothing tells morning from afternoon; add AM and PM, \
                      unless this is a 24-hour clock";
        Err(super::unsettled(at, reason, vec![Setting::new("clock", "24-hour")]))
    }
}
