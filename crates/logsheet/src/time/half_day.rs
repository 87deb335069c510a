//! Times from a 12-hour clock that lost their AM and PM.

use chrono::NaiveDate;
use kalor_readings::Millis;

use super::HOUR;
use crate::error::Result;
use crate::settings::Setting;
use crate::summary::Problem;

#[derive(Debug, Default)]
pub(crate) struct HalfDayEvidence {
    /// Whether some time could not be on a 12-hour clock, or has its AM or PM.
    pub(super) whole_day: bool,
    /// The first time that falls back as a 12-hour clock does.
    fall: Option<Problem>,
    first_twelve: Option<Problem>,
    small_hours: bool,
    first_date: Option<NaiveDate>,
    several_days: bool,
}

impl HalfDayEvidence {
    /// Takes a time from 1:00 to 12:59.
    pub(super) fn add(&mut self, date: NaiveDate, clock: Millis, falls: bool, locate: impl Fn() -> Problem) {
        if falls {
            self.fall.get_or_insert_with(&locate);
        }
        if clock >= 12 * HOUR {
            self.first_twelve.get_or_insert_with(locate);
        }
        self.small_hours |= clock < 7 * HOUR;
        self.several_days |= *self.first_date.get_or_insert(date) != date;
    }

    pub(crate) fn conclude(&self) -> Result<()> {
        // Nobody logs from the small hours to noon, day after day, and at no other time.
        let mornings = self.first_twelve.as_ref().filter(|_| self.small_hours && self.several_days);
        let Some(at) = self.fall.as_ref().or(mornings).filter(|_| !self.whole_day) else { return Ok(()) };
        let reason = "the hours run as on a 12-hour clock, and nothing tells morning from afternoon; add AM and PM, \
                      unless this is a 24-hour clock";
        Err(super::unsettled(at, reason, vec![Setting::new("clock", "24-hour")]))
    }
}
