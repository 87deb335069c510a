//! From what the time cells of a row hold to its instant.

use chrono::{Datelike, NaiveDate};
use kalor_readings::{Millis, Zone};

use super::track::Dated;
use super::when::Moment;
use super::{Clock, Day, HOUR, Remark, Stated, TimeFormat, Titles, Track, When, objection, zones};
use crate::error::{Result, SheetError};
use crate::intake::Intake;
use crate::row::{Cell, Place};
use crate::settings::Setting;

const EXAMPLE_START: &str = "2025-01-31";

impl When {
    /// The instant. Without one, the reason has been reported. `cell` and `place` are those of `moment.at`.
    pub(crate) fn instant(
        &mut self,
        moment: Moment,
        (cell, place): (Cell, Place),
        track: &mut Track,
        titles: &mut Titles,
        intake: &mut Intake,
    ) -> Result<Option<Millis>> {
        titles.commit(false);
        if let Some(remark) = moment.stamp.remark.filter(|remark| self.remarked != Some(*remark)) {
            self.remarked = Some(remark);
            tell(remark, (cell, place), intake)?;
        }
        let date = self.date(moment.stamp.day, (cell, place), titles, intake)?;
        if let Some(Clock::Number { value, two_decimals }) = moment.stamp.clock {
            intake.evidence.clock.add(value, two_decimals);
        }
        let (Some(date), Some(clock)) = (date, moment.clock(intake)) else {
            intake.report.unreadable(place, cell, "is not a date and time that exists");
            return Ok(None);
        };
        self.check_day(&moment, date, (cell, place), intake)?;
        let dated = match moment.stamp.day {
            None => Dated::Carried,
            Some(_) if moment.apart => Dated::Beside,
            Some(_) => Dated::Together,
        };
        let Intake { evidence, report, .. } = intake;
        if moment.stamp.clock.is_none() {
            // A workbook's midnight is a date alone.
            evidence.half_day.whole_day |= cell.text().is_none();
        } else if !(HOUR..13 * HOUR).contains(&clock)
            || moment.stamp.offset.is_some()
            || moment.stamp.half
            || moment.afternoon.is_some()
        {
            evidence.half_day.whole_day = true;
        } else if !evidence.half_day.whole_day {
            evidence.half_day.add(date, clock, track, || report.locate(place, cell, ""));
        }
        let mut local =
            track.local(date, clock, dated, intake).map_err(|reason| intake.refusal(place, cell, reason))?;
        let zone = self.zone_of(&moment, (cell, place), intake)?;
        if self.format.as_ref().is_some_and(TimeFormat::is_elapsed) {
            local += self.origin(zone, (cell, place), intake)?;
        }
        let Some((time, assumed)) = moment
            .stamp
            .offset
            .map(|offset| (local - offset, false))
            .or_else(|| track.instant(local, zone, place, intake))
        else {
            let reason = format_args!(
                "the clocks of {} skip this time; if the logger ignores daylight saving, set `timezone` to its fixed offset",
                zone.name()
            );
            intake.report.unreadable(place, cell, reason);
            return Ok(None);
        };
        if let Some(reason) = objection(time, intake.job.options.now) {
            intake.report.unreadable(place, cell, reason);
            return Ok(None);
        }
        if assumed {
            let reason =
                "daylight saving repeats this time, and no other row tells which is meant; it is read as the first";
            intake.report.problem(place, cell, reason);
        }
        Ok(Some(time))
    }

    /// Refuses a time of day that does not belong to the date beside it.
    fn check_day(&self, moment: &Moment, date: NaiveDate, (cell, place): (Cell, Place), intake: &Intake) -> Result<()> {
        if matches!(moment.stamp.day, Some(Day::Month { .. })) && moment.stamp.clock.is_some() {
            return Err(intake.refusal(place, cell, "the row has a month and a time of day, but no day of the month"));
        }
        let other = moment.other_day.and_then(|day| day.date(intake.conventions.date_order));
        // Until the order is settled, the other one may be the right one.
        let near = |order| {
            let dates =
                moment.other_day.and_then(|day| day.date(order)).zip(moment.stamp.day.and_then(|day| day.date(order)));
            dates.is_some_and(|(a, b)| (a - b).num_days().abs() <= 1)
        };
        match (other, self.clock_at) {
            (Some(other), Some(clock_at)) if !kalor_readings::DateOrder::ALL.into_iter().any(near) => {
                let reason =
                    format!("the row has two dates that disagree: {other} here, and {date} in the cell of the time");
                let choices = [format!("{}=hour", clock_at + 1), format!("{}=ignore", moment.at + 1)];
                Err(intake.doubt(place, cell, reason, choices.map(|choice| Setting::new("column", choice)).to_vec()))
            }
            _ => Ok(()),
        }
    }

    /// The zone of a time that has no offset: the layout's, or else the nearest that the file states.
    #[inline]
    fn zone_of(&mut self, moment: &Moment, (cell, place): (Cell, Place), intake: &mut Intake) -> Result<Zone> {
        let elapsed = self.format.as_ref().is_some_and(TimeFormat::is_elapsed);
        let source = (moment.stamp.offset.is_some() && !elapsed, moment.stamp.zone, moment.zone);
        if let Some((_, zone)) = self.last_zone.filter(|(last, _)| *last == source) {
            return Ok(zone);
        }
        let (site, (complete, in_cell, in_row)) = (intake.job.site.zone, source);
        let understood = |stated: Stated, all_year| stated.zone(site, all_year);
        let unknown = |text: &dyn std::fmt::Display, place| {
            zones::unsettled(&intake.report.locate(place, text, ""), zones::UNKNOWN, None, site)
        };
        let zone = if let Some(zone) = intake.job.options.settings.zone.or(complete.then_some(site)) {
            intake.evidence.zones.add_times(place, None, true);
            zone
        } else if let Some(stated) = in_cell.or(in_row) {
            let zone = understood(stated, in_cell.is_none()).ok_or_else(|| {
                match self.zone_at.filter(|_| in_cell.is_none()) {
                    Some(column) => unknown(&"", Place { column: column as u16, ..place }),
                    None => unknown(&cell, place),
                }
            })?;
            intake.evidence.zones.by_row = true;
            intake.evidence.zones.add_times(place, None, true);
            zone
        } else {
            let mut stated: Option<Zone> = None;
            for (zone, header) in &self.header_zones {
                let zone = understood(*zone, true).ok_or_else(|| unknown(header, place))?;
                if let Some(other) = stated.replace(zone).filter(|other| *other != zone) {
                    let at = intake.report.locate(place, header, "");
                    return Err(zones::unsettled(
                        &at,
                        "the headers of this time state two time zones",
                        [other, zone],
                        site,
                    ));
                }
            }
            intake.evidence.zones.add_times(place, stated, false);
            stated.or(intake.conventions.zones.get(&place.sheet).copied()).unwrap_or(site)
        };
        if zone != site && intake.job.options.settings.zone.is_none() {
            intake.report.note(format!("times are read in {}, as the file states", zone.name()));
        }
        self.last_zone = Some((source, zone));
        Ok(zone)
    }

    /// The instant that elapsed times count from.
    fn origin(&mut self, zone: Zone, (cell, place): (Cell, Place), intake: &Intake) -> Result<Millis> {
        if let Some(origin) = self.origin {
            return Ok(origin);
        }
        let Some(start) = &intake.job.options.settings.start else {
            let choices = vec![Setting::new("start", format!("{EXAMPLE_START} 14:30"))];
            return Err(intake.doubt(
                place,
                cell,
                "the times are elapsed times, and their start is not stated",
                choices,
            ));
        };
        Ok(*self.origin.insert(zone.read_time(start).map_err(SheetError::Refused)?))
    }

    fn date(
        &mut self,
        day: Option<Day>,
        (cell, place): (Cell, Place),
        titles: &Titles,
        intake: &mut Intake,
    ) -> Result<Option<NaiveDate>> {
        let order = intake.conventions.date_order;
        let start =
            || Some(Zone::UTC.day(Zone::UTC.read_time(intake.job.options.settings.start.as_ref()?.get(..10)?).ok()?));
        let undated = |reason: &str| intake.doubt(place, cell, reason, vec![Setting::new("start", EXAMPLE_START)]);
        let date = match (day, self.carried) {
            (Some(Day::OfMonth(day)), carried) => {
                let reason = "the date is only a day of the month; put the month and year in a title above the table";
                let month = start().map(|start| (start.year(), start.month())).or_else(|| titles.month());
                let (year, month) = month.ok_or_else(|| undated(reason))?;
                let date = NaiveDate::from_ymd_opt(year, month, day);
                // The 1st after the last day closes the month's sheet.
                let next = carried.and_then(|(last, _)| {
                    [Some(last), last.succ_opt()].into_iter().flatten().find(|next| next.day() == day)
                });
                next.filter(|next| date.is_some_and(|date| (0..=31).contains(&(*next - date).num_days()))).or(date)
            }
            (Some(day), _) => {
                self.daily |= !matches!(day, Day::Month { .. });
                if !self.daily {
                    intake.report.note("a month is read as its first day".to_owned());
                }
                intake.evidence.dates.add(day, || intake.report.locate(place, cell, ""));
                day.date(order)
            }
            (None, Some((date, edition))) if edition == titles.edition => return Ok(Some(date).filter(|_| !self.lost)),
            // The titles of later pages still date those.
            (None, None) if start().is_some() && (place.sheet == 0 || titles.day(order, place).is_err()) => start(),
            (None, _) => {
                let title = titles.day(order, place).map_err(|reason| undated(&crate::summary::excerpt(&reason)))?;
                intake.evidence.dates.add(title.day, || intake.report.locate(title.place, &title.text, ""));
                title.day.date(order)
            }
        };
        self.lost = date.is_none();
        self.carried = date.map(|date| (date, titles.edition)).or(self.carried);
        Ok(date)
    }
}

/// Notes what a cell does not spell out, or refuses it.
#[cold]
fn tell(remark: Remark, (cell, place): (Cell, Place), intake: &mut Intake) -> Result<()> {
    let note = match remark {
        Remark::Buddhist => "the years are those of the Buddhist calendar, so 543 is taken off",
        Remark::Period => "a period such as 20:00-21:00 is read as its start",
        Remark::DashedOffset => "in a time such as 20:00-05:00, the second part is read as the offset from UTC",
        Remark::LabView => "the times are read as seconds since 1904 in UTC, which is LabVIEW's epoch",
        Remark::FileTime => "the times are read as Windows file times, which count from 1601 in UTC",
        Remark::Ticks => "the times are read as .NET ticks, which have no time zone",
        Remark::CompactHour => "the times are read as year, month, day and hour, not as seconds since 1970",
        Remark::UnclearMonth => {
            let reason = "this name means different months in different languages; write the month as a number";
            return Err(intake.refusal(place, cell, reason));
        }
    };
    intake.report.note(note.to_owned());
    let dashes = &mut intake.evidence.dashes;
    *dashes = [dashes[0] || remark == Remark::Period, dashes[1] || remark == Remark::DashedOffset];
    if *dashes == [true; 2] {
        let choices = ["%Y-%m-%d %H:%M%:z"].map(|format| Setting::new("time_format", format)).to_vec();
        return Err(intake.doubt(
            place,
            cell,
            "what follows the dash may be an offset from UTC or the end of a period",
            choices,
        ));
    }
    Ok(())
}
