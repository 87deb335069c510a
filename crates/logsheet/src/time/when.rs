//! The cells that together give a row, or a column, its time.

use std::cell::RefCell;

use chrono::NaiveDate;
use kalor_readings::{Millis, Zone};

use super::header::{self, Spelt};
use super::zones::labelled;
use super::{Clock, Day, MINUTE, Part, Remark, SECOND, Stamp, Stated, TimeFormat, afternoon, in_half, read};
use crate::intake::Intake;
use crate::row::Cell;
use crate::settings::Settings;

/// What the time cells of a row hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Found {
    Nothing,
    /// The position of the cell that is no time, or that is empty where a time of day is needed.
    Unreadable(usize),
    Time(Moment),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Moment {
    pub stamp: Stamp,
    /// The position of the first cell that went into it.
    pub at: usize,
    pub(super) apart: bool,
    /// The date beside a time cell that has a day of its own.
    pub(super) other_day: Option<Day>,
    /// From columns of minutes and seconds.
    extra: Millis,
    /// From columns of their own.
    pub(super) afternoon: Option<bool>,
    pub(super) zone: Option<Stated>,
}

impl Moment {
    /// What tells this time of day from others.
    pub(crate) fn clock(&self, intake: &Intake) -> Option<Millis> {
        let clock = match self.stamp.clock {
            None => 0,
            Some(Clock::Known(clock)) => clock,
            Some(Clock::Number { value, .. }) => intake.conventions.clock.clock(value)?,
        };
        Some(self.afternoon.map_or(Some(clock), |afternoon| in_half(clock, afternoon))? + self.extra)
    }
}

/// Whether a row has an offset, the zone in its time cell, and that in its column of zones.
type ZoneSource = (bool, Option<Stated>, Option<Stated>);

#[derive(Debug, Clone, Default)]
pub(crate) struct When {
    /// Columns, or in a table with time across, header rows.
    pub cells: Vec<(usize, Part)>,
    /// The one that holds the time of day, if another holds the date.
    pub clock_at: Option<usize>,
    /// The columns of AM or PM, and of zones.
    pub half_at: Option<usize>,
    pub zone_at: Option<usize>,
    pub(super) format: Option<TimeFormat>,
    /// Whether a header says that a two-digit year comes first.
    year_first: bool,
    /// Each with the header that states it.
    pub(super) header_zones: Vec<(Stated, String)>,
    /// What the last row said of its zone, and what that means.
    pub(super) last_zone: Option<(ZoneSource, Zone)>,
    /// The last cell of the column of zones, since reading one is slow.
    zone_cell: RefCell<(String, Option<Stated>)>,
    /// What elapsed times count from.
    pub(super) origin: Option<Millis>,
    pub(super) remarked: Option<Remark>,
    /// Whether some row had a whole date. A month among such rows heads or sums up the others.
    pub(super) daily: bool,
    /// The last date, and the edition of the titles then.
    pub(super) carried: Option<(NaiveDate, u32)>,
    /// Whether the last date could not be read, so that there is none to carry.
    pub(super) lost: bool,
}

impl When {
    pub(crate) fn new(settings: &Settings) -> When {
        When { format: settings.time_format.clone(), ..When::default() }
    }

    /// The stamp in a cell, by the stated format if there is one.
    #[inline]
    pub(crate) fn reads(&self, cell: Cell, part: Part) -> Option<Stamp> {
        if let Some(format) = &self.format {
            return format.read(cell, part);
        }
        let mut stamp = read(cell, part)?;
        if self.year_first && matches!(stamp.day, Some(Day::Numbers { .. })) {
            stamp.day = Some(Day::Known(stamp.day?.year_first()?));
        }
        Some(stamp)
    }

    /// Whether its header, or a column beside it, gives its zone.
    pub(crate) fn states_zone(&self) -> bool {
        self.zone_at.is_some() || !self.header_zones.is_empty()
    }

    /// Every column that has a say in the time.
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.cells.iter().map(|(column, _)| *column).chain(self.half_at).chain(self.zone_at)
    }

    /// Takes what a header says of zone and order, as in `Time (UTC)` and `dd/mm/yyyy`.
    pub(crate) fn heed(&mut self, header: &str, intake: &mut Intake) {
        self.format.clone_from(&intake.job.options.settings.time_format);
        self.header_zones.extend(header::zone(header).map(|zone| (zone, header.to_owned())));
        match header::order(header) {
            Some(Spelt::YearLast(order)) => intake.evidence.dates.stated = Some(order),
            Some(Spelt::YearFirst) => self.year_first = true,
            None => {}
        }
    }

    fn zone_in(&self, cell: Cell) -> Option<Stated> {
        let (text, mut last) = (cell.to_string(), self.zone_cell.borrow_mut());
        if last.0 != text && !cell.is_empty() {
            *last = (text, Some(labelled(cell)));
        }
        // An empty cell repeats the one above it.
        last.1
    }

    pub(crate) fn find<'r>(&self, cell: impl Fn(usize) -> Cell<'r>) -> Found {
        let (mut stamp, mut first, mut apart, mut extra) = (Stamp::default(), None, false, 0);
        let (mut year, mut month, mut other_day, mut remark) = (None, None, None, None);
        for &(at, part) in &self.cells {
            if cell(at).is_empty() {
                continue;
            }
            let Some(found) = self.reads(cell(at), part) else { return Found::Unreadable(at) };
            if self.daily && matches!(found.day, Some(Day::Month { .. })) {
                return Found::Unreadable(at);
            }
            remark = if remark == Some(Remark::UnclearMonth) { remark } else { found.remark.or(remark) };
            first.get_or_insert(at);
            match (part, found.clock) {
                (Part::Year, Some(Clock::Number { value, .. })) => {
                    year = Some(if value < 100.0 { value + 2000.0 } else { value })
                }
                (Part::Month, Some(Clock::Number { value, .. })) => month = Some(value),
                (Part::Minute, Some(Clock::Number { value, .. })) => extra += value as Millis * MINUTE,
                (Part::Second, Some(Clock::Number { value, .. })) => extra += (value * SECOND as f64).round() as Millis,
                _ if self.clock_at.is_none() => stamp = found,
                // A whole stamp beside a date knows its own day best, unless its column holds only hours.
                _ if self.clock_at == Some(at)
                    && found.day.is_some()
                    && (part != Part::Hour || found.offset.is_some()) =>
                {
                    (other_day, stamp, apart) = (stamp.day, found, false)
                }
                _ if self.clock_at == Some(at) => {
                    (stamp, apart) =
                        (Stamp { day: stamp.day, clock: found.clock.or(Some(Clock::Known(0))), ..found }, true)
                }
                _ => stamp.day = stamp.day.or(found.day),
            }
        }
        let Some(at) = first else { return Found::Nothing };
        stamp.remark = remark;
        if let (Some(Day::OfMonth(day)), Some(year), Some(month)) = (stamp.day, year, month) {
            let Some(date) = NaiveDate::from_ymd_opt(year as i32, month as u32, day) else {
                return Found::Unreadable(at);
            };
            stamp.day = Some(Day::Known(date));
        }
        // A time with an offset is complete, and a date alone has no half.
        let half_at = self.half_at.filter(|_| stamp.clock.is_some() && stamp.offset.is_none());
        let afternoon = half_at.and_then(|at| afternoon(cell(at)));
        if let (Some(half_at), None) = (half_at, afternoon) {
            return Found::Unreadable(half_at);
        }
        let zone = self.zone_at.filter(|_| stamp.offset.is_none()).and_then(|at| self.zone_in(cell(at)));
        match self.clock_at {
            Some(clock_at) if cell(clock_at).is_empty() => Found::Unreadable(clock_at),
            _ if stamp.day.is_none() && stamp.clock.is_none() => Found::Unreadable(at),
            _ => Found::Time(Moment { stamp, at, apart, other_day, extra, afternoon, zone }),
        }
    }

    /// After an unreadable date, the rows below it must not inherit the one above it.
    pub(crate) fn stumble(&mut self, at: usize, cell: Cell) {
        let dated =
            cell.text().is_some_and(|text| text.bytes().filter(u8::is_ascii_digit).count() >= 5 && text.len() < 25);
        self.lost |= dated && self.clock_at != Some(at);
    }
}
