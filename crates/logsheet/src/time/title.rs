//! The date of a sheet whose rows have only hours: from its titles, its worksheet's name or its file's name.

use chrono::{Datelike, NaiveDate};
use kalor_readings::DateOrder;

use super::cursor::{Cursor, is_letter, plain};
use super::date::compact_day;
use super::{Day, Remark, evident, locale};
use crate::row::{Cell, Place, Row};
use crate::words;

/// Words before a date that is not that of the readings.
const OTHER_DATES: &str = "print printed cetak dicetak export exported generated created saved rev revised revision \
    revisi issued terbit berlaku effective approved disetujui end stop until updated";
const DATE_LABELS: &str = "date tanggal tgl day hari datum fecha start from log shift report laporan";

#[derive(Debug, Clone)]
pub(super) struct Title {
    pub day: Day,
    pub place: Place,
    pub text: String,
    /// Whether it stands alone or after a word such as `Date`, rather than in a remark.
    labelled: bool,
}

/// What a text says of the calendar.
#[derive(Debug, Default)]
struct Mentions {
    days: Vec<Day>,
    /// Such as `Februari 2015`.
    month: Option<(i32, u32)>,
    /// Such as `2 Feb`: the month and the day.
    yearless: Option<(u32, u32)>,
}

impl Mentions {
    fn of(text: &str) -> Mentions {
        let text = plain(&text.chars().take(300).collect::<String>());
        let (mut cursor, mut found) = (Cursor::new(&text), Mentions::default());
        while let Some(first) = cursor.rest.first() {
            let compact = |c: &mut Cursor| compact_day(c.digits(8)?.0);
            if let Some(day) = cursor.attempt(|c| clear(c, Cursor::day)).or_else(|| cursor.attempt(compact)) {
                found.days.push(day);
            } else if let Some(month) = cursor.attempt(|c| clear(c, month_and_year)) {
                found.month = Some(month);
            } else if let Some((day, month)) =
                cursor.attempt(|c| clear(c, |c| Some((c.digits(2)?.0, c.month_after_number()?))))
            {
                found.yearless = Some((month, day));
            } else {
                let alike = |byte: &&u8| {
                    byte.is_ascii_digit() && first.is_ascii_digit() || is_letter(**byte) && is_letter(*first)
                };
                cursor.rest = &cursor.rest[cursor.rest.iter().take_while(alike).count().max(1)..];
            }
        }
        found
    }
}

/// What `parse` finds, unless languages disagree on its month.
fn clear<'a, T>(cursor: &mut Cursor<'a>, parse: impl FnOnce(&mut Cursor<'a>) -> Option<T>) -> Option<T> {
    parse(cursor).filter(|_| cursor.remark != Some(Remark::UnclearMonth))
}

/// Whether there is a date or a month somewhere in a text.
pub(crate) fn mentions_date(text: &str) -> bool {
    let mentions = Mentions::of(text);
    !mentions.days.is_empty() || mentions.month.is_some()
}

fn month_and_year(cursor: &mut Cursor) -> Option<(i32, u32)> {
    let named = cursor.attempt(|c| {
        let month = c.month()?;
        c.skip(b" ,-_/");
        Some((c.digits(4)?.0, month))
    });
    let (year, month) = named.or_else(|| {
        let (year, _) = cursor.digits(4)?;
        cursor.skip(b"-_");
        Some((year, cursor.digits(2).filter(|&(_, length)| length == 2)?.0))
    })?;
    ((1970..2100).contains(&year) && (1..=12).contains(&month)).then_some((year as i32, month))
}

/// The titles of one sheet, as far as it has been read.
#[derive(Debug, Default)]
pub(crate) struct Titles {
    /// Goes up whenever a title changes the date.
    pub(super) edition: u32,
    current: Vec<Title>,
    /// Since the last row of data.
    incoming: Vec<Title>,
    month: Option<(i32, u32)>,
    sheet_name: String,
    file_name: String,
}

impl Titles {
    pub(crate) fn new(sheet_name: Option<&str>, file_name: Option<&str>) -> Titles {
        let file_name = file_name.and_then(|path| path.rsplit(['/', '\\']).next()).unwrap_or_default().to_owned();
        Titles { sheet_name: sheet_name.unwrap_or_default().to_owned(), file_name, ..Titles::default() }
    }

    /// Takes a row that is not data.
    pub(crate) fn note(&mut self, row: &Row, place: Place) {
        // More would make it the header of a table with time across.
        if self.incoming.len() > 100 || row.filled().filter(|(_, cell)| cell.is_time()).nth(2).is_some() {
            return;
        }
        let mut before = "";
        for (column, cell) in row.filled().take(50) {
            let text = cell.text().unwrap_or_default();
            let lead = text.split(|c: char| c.is_ascii_digit()).next().unwrap_or_default();
            let said: Vec<String> =
                words::split(if lead.contains(char::is_alphabetic) { lead } else { before }).collect();
            let says = |list| said.iter().any(|word| words::rank(list, word).is_some());
            let mut mentions = Mentions::of(text);
            if let Cell::Serial(_) = cell {
                mentions.days.extend(evident(cell).and_then(|stamp| stamp.day));
            }
            if !says(OTHER_DATES) {
                let labelled = said.is_empty()
                    || says(DATE_LABELS)
                    || said.last().is_some_and(|word| word.len() > 2 && locale::is_weekday(word))
                    || cell.is_time();
                let place = Place { column: column as u16, ..place };
                self.incoming.extend(mentions.days.iter().map(|&day| Title {
                    day,
                    place,
                    text: cell.to_string(),
                    labelled,
                }));
                self.month = mentions.month.or(self.month);
            }
            before = if text.contains(char::is_alphabetic) { text } else { before };
        }
    }

    /// Lets the titles since the last row of data take effect. Inside a table, a date in a remark changes nothing.
    pub(crate) fn commit(&mut self, new_table: bool) {
        if self.incoming.is_empty() {
            return;
        }
        let mut titles = std::mem::take(&mut self.incoming);
        if !new_table || titles.iter().any(|title| title.labelled) {
            titles.retain(|title| title.labelled);
        }
        // Between two pages, the foot of one comes before the head of the next.
        if let Some(last) = titles.last().filter(|_| self.edition > 0).map(|title| title.place.row) {
            titles.retain(|title| title.place.row == last);
        }
        if !titles.is_empty() {
            self.current = titles;
            self.edition += 1;
        }
    }

    /// The date that the sheet is about, or why there is none.
    pub(super) fn day(&self, order: DateOrder, place: Place) -> Result<Title, String> {
        let named = |day: Day, text: &str| Title { day, place, text: text.to_owned(), labelled: true };
        let (sheet, file) = (Mentions::of(&self.sheet_name), Mentions::of(&self.file_name));
        let month = self.month();
        let yearless =
            sheet.yearless.zip(month).and_then(|((month, day), (year, _))| NaiveDate::from_ymd_opt(year, month, day));
        let of_sheet = sheet.days.first().copied().or(yearless.map(Day::Known));
        if let Some(first) = self.current.first() {
            let date = first.day.date(order);
            let agrees = |day: Day| day.date(order).zip(date).is_none_or(|(other, date)| other == date);
            // `1 Feb - 2 Feb` heads a night shift.
            let follows = |title: &Title| {
                title.place.row == first.place.row && title.day.date(order) == date.and_then(|date| date.succ_opt())
            };
            if let Some(other) = self.current.iter().find(|title| !agrees(title.day) && !follows(title)) {
                return Err(format!(
                    "the rows have no date, and the titles give two: `{}` and `{}`",
                    first.text, other.text
                ));
            }
            if self.edition == 1
                && of_sheet.is_some_and(|day| {
                    DateOrder::ALL.iter().all(|&o| day.date(o) != date && day.date(o) != first.day.date(o))
                })
            {
                return Err(format!(
                    "the rows have no date, and the title `{}` disagrees with the worksheet's name",
                    first.text
                ));
            }
            return Ok(first.clone());
        }
        let numbered = self
            .sheet_name
            .trim()
            .parse()
            .ok()
            .zip(month)
            .and_then(|(day, (year, month))| NaiveDate::from_ymd_opt(year, month, day));
        match (of_sheet.or(numbered.map(Day::Known)), &file.days[..]) {
            (Some(day), _) => Ok(named(day, &self.sheet_name)),
            (None, [day]) if place.sheet == 0 => Ok(named(*day, &self.file_name)),
            _ => Err("the rows have a time of day but no date".to_owned()),
        }
    }

    /// The year and month that days of the month belong to.
    pub(super) fn month(&self) -> Option<(i32, u32)> {
        let typed = || match self.current[..] {
            [Title { day: Day::Typed(date), .. }] if date.day() == 1 => Some((date.year(), date.month())),
            _ => None,
        };
        self.month
            .or_else(typed)
            .or_else(|| Mentions::of(&self.sheet_name).month)
            .or_else(|| Mentions::of(&self.file_name).month)
    }
}
