//! A time among its neighbours: past midnight, or in the hour that the clocks repeat.

use std::collections::HashMap;

use chrono::{DateTime, MappedLocalTime, NaiveDate, NaiveTime};
use kalor_readings::{Millis, Zone};

use super::{DAY, HOUR, MINUTE};
use crate::intake::Intake;
use crate::row::Place;

/// Where a row's date comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Dated {
    /// The same cell as its time of day.
    Together,
    /// Another cell of the row.
    Beside,
    /// An earlier row or a title.
    Carried,
}

/// The times so far of one column, or in a long table of one tag.
#[derive(Debug, Clone, Default)]
pub(crate) struct Track {
    date: Option<NaiveDate>,
    first_clock: Millis,
    clock: Millis,
    /// From the time of day before `clock` to it, on the same date.
    step: Millis,
    midnights: i64,
    /// The last instant, and whether it was before the one before it.
    last: Option<(Millis, bool)>,
    /// The instants already given to local times that occur twice.
    given: HashMap<Millis, Millis>,
    /// Where the first pass of a repeated hour was assumed, until a later row bears that out or not.
    doubt: Option<Place>,
    /// The zone's offset during one quarter of an hour, since looking it up is slow.
    offset: Option<((i64, Zone), Millis)>,
}

impl Track {
    /// A tag that first appears after midnight is as far into the night as the row before it.
    pub(crate) fn join(&mut self, neighbour: &Track, clock: Millis) {
        if self.date.is_none() && neighbour.clock == clock {
            *self = Track { given: HashMap::new(), last: None, doubt: None, ..*neighbour };
        }
    }

    /// Whether a time is before the last one, on the same date.
    pub(super) fn falls(&self, date: NaiveDate, clock: Millis) -> bool {
        self.date == Some(date) && clock < self.clock
    }

    /// Whether a time falls back within its day to where, twelve hours later, it would keep the pace of the rows.
    pub(super) fn falls_half_a_day(&self, date: NaiveDate, clock: Millis) -> bool {
        let step = clock + 12 * HOUR - self.clock;
        // With the newest row first, it jumps ahead instead.
        let back = self.clock + 12 * HOUR - clock;
        let keeps_pace = step <= self.step.clamp(HOUR, 6 * HOUR) || self.step < 0 && back <= (-self.step).min(3 * HOUR);
        keeps_pace && self.date == Some(date)
    }

    /// The local time, as if it were UTC. An error is fatal: no later row's date could be trusted.
    pub(super) fn local(
        &mut self,
        date: NaiveDate,
        clock: Millis,
        dated: Dated,
        intake: &mut Intake,
    ) -> Result<Millis, &'static str> {
        let (fall, same_day) = (self.clock - clock, self.date == Some(date));
        if self.date != Some(date) || dated == Dated::Together {
            intake.evidence.disorder += u64::from(dated == Dated::Beside && self.date > Some(date));
            (self.date, self.first_clock, self.midnights) = (Some(date), clock, 0);
        } else if dated == Dated::Carried {
            let falling = self.last.is_some_and(|(_, falling)| falling);
            if (6 * HOUR..12 * HOUR).contains(&fall) || falling && fall <= -12 * HOUR {
                return Err(
                    "the hours jump, and the row has no date to tell its day; use a 24-hour clock in rising order, \
                            or give each row its date",
                );
            }
            self.midnights += i64::from(fall >= 12 * HOUR);
        } else {
            let passes = fall >= 22 * HOUR || fall >= 12 * HOUR && self.clock > self.first_clock;
            self.midnights += i64::from(passes);
            let overruns = self.midnights > 1 || self.midnights == 1 && clock > self.first_clock;
            intake.evidence.midnights += u64::from(passes);
            intake.evidence.disorder += u64::from(overruns || fall > HOUR && !passes);
        }
        (self.clock, self.step) = (clock, if same_day { -fall } else { 0 });
        let days = if dated == Dated::Beside && !intake.conventions.shift_dates { 0 } else { self.midnights };
        Ok(date.and_time(NaiveTime::MIN).and_utc().timestamp_millis() + days * DAY + clock)
    }

    /// The instant of a local time, and whether it had to be assumed. `None` if the clocks skip it.
    pub(super) fn instant(
        &mut self,
        local: Millis,
        zone: Zone,
        place: Place,
        intake: &mut Intake,
    ) -> Option<(Millis, bool)> {
        let quarter = (local.div_euclid(15 * MINUTE), zone);
        let (time, assumed) = match self.offset {
            Some((cached, offset)) if cached == quarter => (local - offset, false),
            _ => match zone.resolve(DateTime::from_timestamp_millis(local)?.naive_utc()) {
                MappedLocalTime::Single(time) => {
                    self.offset = Some((quarter, local - time));
                    // Rows that run from the first pass straight to the hour after the second were the second.
                    let skips = self.last.is_some_and(|(last, _)| (HOUR + 1..=2 * HOUR).contains(&(time - last)));
                    if let Some(place) =
                        self.doubt.take().filter(|_| skips && intake.evidence.second_passes.len() < 10_000)
                    {
                        intake.evidence.second_passes.insert(place);
                    }
                    (time, false)
                }
                MappedLocalTime::Ambiguous(_, late) if intake.conventions.second_passes.contains(&place) => {
                    intake.evidence.second_passes.insert(place);
                    self.given.insert(local, late);
                    (late, false)
                }
                MappedLocalTime::Ambiguous(early, late) => {
                    let (time, assumed) = self.choose(local, early, late);
                    self.doubt = if assumed { Some(place) } else { self.doubt.filter(|_| time == early) };
                    // The next row must be looked up, whichever quarter it is in.
                    self.offset = None;
                    (time, assumed)
                }
                MappedLocalTime::None => return None,
            },
        };
        self.passed(time);
        Some((time, assumed))
    }

    fn choose(&mut self, local: Millis, early: Millis, late: Millis) -> (Millis, bool) {
        if let Some(given) = self.given.remove(&local) {
            return (early + late - given, false);
        }
        let near = self.last.filter(|(last, _)| (early - DAY..late + DAY).contains(last));
        let time = match near {
            Some((last, falling)) if falling || last > late => {
                if last > late {
                    late
                } else {
                    early
                }
            }
            Some((last, _)) if last >= early => late,
            _ => early,
        };
        if self.given.len() < 100_000 {
            self.given.insert(local, time);
        }
        (time, near.is_none())
    }

    fn passed(&mut self, time: Millis) {
        self.last =
            Some((time, self.last.is_some_and(|(last, falling)| if time == last { falling } else { time < last })));
    }
}

/// Why an instant cannot be that of a reading.
pub(crate) fn objection(time: Millis, now: Millis) -> Option<&'static str> {
    if time > now.saturating_add(DAY) {
        Some("the time is more than a day in the future")
    } else if time < 365 * DAY {
        Some("the time is before 1971, as when a clock was never set")
    } else {
        None
    }
}
