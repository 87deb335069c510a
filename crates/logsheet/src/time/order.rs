//! Day first or month first: proved by the file or set by the user, never guessed.

use chrono::{Datelike, NaiveDate};
use kalor_readings::{DateOrder, to_utc};

use super::{Day, unsettled};
use crate::conventions::overwhelming;
use crate::error::{Result, SheetError};
use crate::intake::Job;
use crate::settings::Setting;
use crate::summary::Problem;

/// How far a sequence of dates moves under each of two readings. The right reading seldom moves further.
#[derive(Debug, Default)]
struct Travel {
    last: Option<[NaiveDate; 2]>,
    days: [i64; 2],
}

impl Travel {
    fn add(&mut self, dates: [NaiveDate; 2]) {
        if let Some(last) = self.last.replace(dates) {
            (0..2).for_each(|index| self.days[index] += (dates[index] - last[index]).num_days().abs());
        }
    }
}

/// Arrays are in the order of `DateOrder::ALL`.
#[derive(Debug, Default)]
pub(crate) struct DateEvidence {
    /// By a header such as `Date (dd/mm/yyyy)`.
    pub stated: Option<DateOrder>,
    last: Option<Day>,
    proofs: [u64; 2],
    first_proofs: [Option<Problem>; 2],
    first_doubt: Option<Problem>,
    travel: Travel,
    /// A workbook's dates as they are, and with the day and month of the typed ones swapped.
    swap_travel: Travel,
    typed_late_in_month: bool,
    /// Dates with a two-digit year, as they are and with the year first.
    year_travel: [Travel; 2],
    first_short: Option<(Day, Problem)>,
    year_not_first: bool,
    /// The first such as `Jan-26`, whose number may be a day, and whether the next ones show it to be a year.
    first_month: Option<Problem>,
    months_run: bool,
}

/// The pattern of a text such as `15/02/01 20:00`.
fn year_first_pattern(text: &str) -> String {
    let twelve = text.to_lowercase().ends_with('m');
    let mut fields = ["%y", "%m", "%d", if twelve { "%I" } else { "%H" }, "%M", "%S", "%3f"].into_iter();
    let mut pattern = String::new();
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let field = if run[0].is_ascii_digit() { fields.next() } else { None };
        pattern += &field.map_or(String::from_utf8_lossy(run), Into::into);
    }
    if twelve { format!("{}%p", pattern.trim_end_matches(char::is_alphabetic)) } else { pattern }
}

impl DateEvidence {
    pub(super) fn add(&mut self, day: Day, locate: impl Fn() -> Problem) {
        let last = self.last.replace(day);
        if last == Some(day) {
            return;
        }
        if let Day::Typed(date) = day {
            let swapped = NaiveDate::from_ymd_opt(date.year(), date.day(), date.month());
            self.typed_late_in_month |= swapped.is_none();
            self.swap_travel.add([date, swapped.unwrap_or(date)]);
        }
        if let Day::Month { first, short_year: true } = day {
            self.first_month.get_or_insert_with(&locate);
            let follows = |before: NaiveDate| (28..=92).contains(&(first - before).num_days().abs());
            self.months_run |= first.year() > 2031 || matches!(last, Some(Day::Month { first, .. }) if follows(first));
        }
        let Day::Numbers { first, .. } = day else { return };
        if let Some(other) = day.year_first() {
            self.first_short.get_or_insert_with(|| (day, locate()));
            for (travel, order) in self.year_travel.iter_mut().zip(DateOrder::ALL) {
                day.date(order).into_iter().for_each(|date| travel.add([date, other]));
            }
        } else {
            self.year_not_first = true;
        }
        match DateOrder::ALL.map(|order| day.date(order)) {
            [Some(a), Some(b)] => {
                self.travel.add([a, b]);
                if a != b {
                    self.first_doubt.get_or_insert_with(locate);
                }
            }
            [Some(date), None] | [None, Some(date)] => {
                let index = usize::from(date.day() != first);
                self.proofs[index] += 1;
                self.first_proofs[index].get_or_insert_with(locate);
                self.swap_travel.add([date, date]);
            }
            [None, None] => {}
        }
    }

    /// Whether only the setting speaks for this order, while the other would bring the dates far closer together.
    pub(crate) fn looks_unlike(&self, order: DateOrder) -> bool {
        let index = usize::from(order == DateOrder::MonthFirst);
        self.proofs == [0, 0] && self.stated.is_none() && self.travel.days[index] > 10 * self.travel.days[1 - index]
    }

    /// Refuses two-digit numbers that may be years or days.
    fn check_years(&self, job: Job) -> Result<()> {
        if let Some(at) = self.first_month.as_ref().filter(|_| !self.months_run) {
            let choices = vec![Setting::new("time_format", "%b-%y")];
            return Err(unsettled(at, "the number may be a year, or a day whose year is missing", choices));
        }
        let open = !self.year_not_first && self.stated.or(job.options.settings.date_order).is_none();
        let Some((day, at)) = self.first_short.as_ref().filter(|_| open) else { return Ok(()) };
        let mut travels = self.year_travel.iter().filter(|travel| travel.last.is_some());
        let closer = travels.clone().all(|travel| travel.days[0] > 10 * travel.days[1]);
        // Within one day, only its age speaks against a date.
        let today = to_utc(job.options.now).date_naive();
        let younger = travels.all(|travel| {
            travel.days == [0, 0]
                && travel.last.is_some_and(|[date, other]| {
                    other <= today && date.year() < 2010 && other.year() > date.year() + 10
                })
        });
        if !closer && !younger {
            return Ok(());
        }
        let orders = DateOrder::ALL.into_iter().filter(|order| day.date(*order).is_some());
        let choices = [Setting::new("time_format", year_first_pattern(&at.text))].into_iter();
        let choices = choices.chain(orders.map(|order| Setting::new("date_order", order.name())));
        Err(unsettled(at, "the date has no four-digit year, and the year may come first", choices.collect()))
    }

    /// `None` if no date depends on it.
    pub(crate) fn settle(&self, job: Job) -> Result<Option<DateOrder>> {
        self.check_years(job)?;
        if let Some(order) = job.options.settings.date_order {
            return Ok(Some(order));
        }
        let at = |problem: &Option<Problem>, reason: &str| {
            problem
                .clone()
                .map(|problem| Problem { reason: reason.to_owned(), ..problem }.to_string())
                .unwrap_or_default()
        };
        let setting = self.stated.or(job.site.date_order);
        if self.proofs == [0, 0] {
            let reason = "the day cannot be told from the month; set `date_order` to \"day-first\" or \"month-first\", in the \
                          layout or under `[site]` in the plant file";
            return match (&self.first_doubt, setting) {
                (None, _) => Ok(None),
                (Some(_), Some(order)) => Ok(Some(order)),
                (Some(_), None) => Err(SheetError::DateOrder(at(&self.first_doubt, reason))),
            };
        }
        let Some(index) = overwhelming(self.proofs) else {
            let (day, month) = (at(&self.first_proofs[0], "is day-first"), at(&self.first_proofs[1], "is month-first"));
            return Err(SheetError::Refused(format!(
                "the file mixes date orders, which no `date_order` can settle: {day}; {month}"
            )));
        };
        let proved = DateOrder::ALL[index];
        let proof = &self.first_proofs[index];
        if self.first_doubt.is_none()
            && !self.typed_late_in_month
            && self.swap_travel.days[1] < self.swap_travel.days[0]
        {
            let reason = "this date is text, while those early in the month are typed dates that jump by months; the \
                          spreadsheet has swapped their day and month, so send the file that it was made from";
            return Err(SheetError::Refused(at(proof, reason)));
        }
        // One mistyped date must not overturn the setting for all the others.
        if setting.is_some_and(|order| order != proved) && self.travel.days[index] > self.travel.days[1 - index] {
            let reason = format!(
                "this date is {}, against `date_order` and the other dates; mend it or the setting",
                proved.name()
            );
            return Err(SheetError::DateOrder(at(proof, &reason)));
        }
        Ok(Some(proved))
    }
}
