//! The zone that a file states outside its table: above it, below it or on another worksheet.

use std::collections::BTreeMap;

use kalor_readings::{Millis, Zone};

use super::zone_names::{self, Stated, fixed, offsets, spaced};
use super::{MINUTE, Part, header};
use crate::error::{Result, SheetError};
use crate::intake::{Intake, Job};
use crate::row::{Cell, Place, Row};
use crate::settings::Setting;
use crate::summary::Problem;
use crate::words;

/// "Time zone", as `words::key` gives it.
const LABELS: &str = "timezone tz timezoneoffset timezoneid timezonename utcoffset gmtoffset zonawaktu zeitzone \
    fuseauhoraire zonahoraria husohorario fusohorário fusohorario fusoorario tijdzone tidszon tidssone aikavyöhyke \
    strefaczasowa časovépásmo saatdilimi múigiờ часовойпояс 时区 時區 タイムゾーン 시간대 เขตเวลา";
/// What stands for the site's own zone.
const LOCAL: &str = "local localtime sitetime planttime lokal setempat waktusetempat ortszeit";
const MOST_STATEMENTS: usize = 1000;

pub(super) fn is_label(text: &str) -> bool {
    let key = words::key(text);
    words::rank(LABELS, &key).is_some() || key.ends_with("timezone")
}

/// The value beside or under a label such as `Time zone`. A number is hours, or minutes if it is too large for that.
pub(super) fn labelled(cell: Cell) -> Stated {
    let counted = |number: f64| {
        let minutes = if number.abs() <= 14.0 { number * 60.0 } else { number };
        fixed(Some(minutes).filter(|minutes| minutes.abs() <= 840.0 && minutes % 15.0 == 0.0)? as Millis * MINUTE)
    };
    let stated = match cell {
        Cell::Number(number) => counted(number).map(Stated::Zone),
        Cell::Text(text)
            if words::rank(LOCAL, &words::key(text)).is_some()
                && !text.contains(|c: char| c == '(' || c.is_numeric()) =>
        {
            Some(Stated::Local)
        }
        Cell::Text(text) => {
            // `+0900` is nine hours.
            let number =
                text.parse().ok().filter(|_| text.trim_start_matches(['+', '-']).len() < 4 || text.contains('.'));
            let named = || zone_names::find(&spaced(&format!(" {text}")), |_| true).map(|(_, stated)| stated);
            match number {
                Some(number) => counted(number).map(Stated::Zone),
                None if text == "Z" => Some(Stated::Zone(Zone::UTC)),
                None => named().or_else(|| Stated::place(text)),
            }
        }
        _ => None,
    };
    stated.unwrap_or(Stated::Unknown)
}

#[derive(Debug)]
struct Statement {
    sheet: u16,
    /// `None` if it is not understood.
    zone: Option<Zone>,
    /// Whether it is only the zone of one time, as in `Printed 1 Feb 2025 08:00 UTC`.
    passing: bool,
    at: Problem,
}

#[derive(Debug, Default)]
pub(crate) struct ZoneEvidence {
    statements: Vec<Statement>,
    /// The worksheets that have times, and whether some of those have no zone beside them or in their header.
    timed: BTreeMap<u16, bool>,
    /// The zones that headers state, each with its worksheet.
    headers: Vec<(u16, Zone)>,
    /// Whether the cells of some row give it a zone by name.
    pub(super) by_row: bool,
}

/// Takes a row that is not data.
pub(crate) fn note_zones(row: &Row, intake: &mut Intake) {
    let Job { site, tags, options } = intake.job;
    if options.settings.zone.is_some() || intake.evidence.zones.statements.len() >= MOST_STATEMENTS {
        return;
    }
    let cells: Vec<(usize, Cell)> = row.filled().take(50).collect();
    let texts = || cells.iter().filter_map(|(_, cell)| cell.text());
    let heads_time = |text: &str| words::time_part(&header::without_zone(text)).is_some();
    // A header speaks only for its own column.
    let is_header =
        |text: &str| tags.in_cell(Cell::Text(text)).is_some() || cells.len() > 2 && words::value_rank(text).is_some();
    if cells.len() > 1 && texts().any(is_header) {
        return;
    }
    let time_headers = texts().filter(|text| heads_time(text)).count();
    let of_time = |word: String| {
        words::time_mentioned(&word).is_some()
            || words::time_part(&word).is_some_and(|part| part != Part::Day)
            || word.starts_with("time")
            || word.starts_with("zeit")
    };
    let speaks_of_time = texts().any(|text| words::split(text).any(of_time));
    let mut found = Vec::new();
    let mut rest = cells.iter().copied().peekable();
    while let Some((column, cell)) = rest.next() {
        let Some(text) = cell.text() else { continue };
        let (label, value) = text.split_once([':', '=', '：']).unwrap_or((text, ""));
        if is_label(label)
            && zone_names::find(&spaced(label), |_| false).is_none_or(|_| label.to_lowercase().contains("offset"))
        {
            let value = Some(value.trim()).filter(|value| !value.is_empty()).map(|value| (column, Cell::Text(value)));
            rest.next_if(|(_, next)| value.is_none() && matches!(next, Cell::Text(":" | "=")));
            if let Some((column, value)) = value.or_else(|| rest.next()) {
                let value = value.text().map_or(value, |text| Cell::Text(text.trim_start_matches([':', ' '])));
                let stated = labelled(value);
                if stated != Stated::Unknown || time_headers == 0 || cells.iter().any(|(_, cell)| cell.is_time()) {
                    found.push((column, value, stated, false));
                }
            }
        } else if time_headers < 2 && !(heads_time(text) && cells.len() > 1) || !speaks_of_time {
            let text = spaced(text);
            let clock = text.as_bytes().windows(3).position(|three| matches!(three, [b'0'..=b'9', b':', b'0'..=b'9']));
            let takes = |word: &str| {
                word.len() > 2 && !word.contains(char::is_lowercase) && (speaks_of_time || clock.is_some())
            };
            if let Some((range, stated)) = zone_names::find(&text, takes) {
                let after_time =
                    clock.is_some_and(|clock| clock < range.start) || super::mentions_date(&text[..range.start]);
                // Beside the uoms under a header, a zone speaks only for its own column.
                let in_header = cells.len() > 2 && range.len() + 2 >= text.len() && !speaks_of_time;
                let bare = range.len() + 2 >= text.len();
                let after_stamp = bare
                    && cells.iter().any(|(at, cell)| {
                        *at < column && (cell.is_time() || cell.text().is_some_and(super::mentions_date))
                    });
                // Inside a sentence, letters such as `WEST` may be a word.
                let inside = matches!(stated, Stated::Letters(_)) && text[range.end..].contains(char::is_alphanumeric);
                found.push((column, cell, stated, after_time || in_header || after_stamp || inside));
            }
        }
    }
    for (column, cell, stated, passing) in found {
        let place = intake.place(row.number, column);
        let (zone, at) = (stated.zone(site.zone, true), intake.report.locate(place, cell, ""));
        intake.evidence.zones.statements.push(Statement { sheet: place.sheet, zone, passing, at });
    }
}

/// A refusal that `timezone` settles. The site's zone is always one of the choices.
pub(super) fn unsettled(at: &Problem, reason: &str, zones: impl IntoIterator<Item = Zone>, site: Zone) -> SheetError {
    let mut choices: Vec<Setting> = Vec::new();
    for choice in zones.into_iter().chain([site]).map(|zone| Setting::new("timezone", zone.name())) {
        if !choices.contains(&choice) {
            choices.push(choice);
        }
    }
    super::unsettled(at, reason, choices)
}

pub(super) const UNKNOWN: &str = "this time zone is not known, or has more than one meaning";

impl ZoneEvidence {
    /// Takes a table's times, with the zone that their header states, or as `complete` if they carry their own.
    pub(super) fn add_times(&mut self, place: Place, header: Option<Zone>, complete: bool) {
        *self.timed.entry(place.sheet).or_default() |= header.is_none() && !complete;
        if let Some(zone) = header.filter(|zone| !self.headers.contains(&(place.sheet, *zone))) {
            self.headers.push((place.sheet, zone));
        }
    }

    /// The zone of each worksheet that does not keep the site's.
    pub(crate) fn settle(&self, site: Zone) -> Result<BTreeMap<u16, Zone>> {
        let mut zones = BTreeMap::new();
        for (&sheet, &open) in &self.timed {
            let headers = || self.headers.iter().filter(move |(at, _)| *at == sheet).map(|(_, zone)| *zone);
            if !open && headers().next().is_none() {
                continue;
            }
            let binds = |s: &&Statement| !s.passing && (s.sheet == sheet || !self.timed.contains_key(&s.sheet));
            let mut stated: Option<Zone> = None;
            for statement in self.statements.iter().filter(binds) {
                let zone = statement.zone.ok_or_else(|| unsettled(&statement.at, UNKNOWN, None, site))?;
                if let Some(other) = stated.into_iter().chain(headers()).find(|other| offsets(*other) != offsets(zone))
                {
                    let reason = format!("this time zone disagrees with {}, which the file states too", other.name());
                    return Err(unsettled(&statement.at, &reason, [other, zone], site));
                }
                stated = stated.or(Some(zone));
            }
            // A stamp has the offset of its own season.
            let fits = |zone: Zone| offsets(zone).iter().all(|offset| offsets(site).contains(offset));
            let foreign = self.statements.iter().find(|statement| !statement.zone.is_some_and(fits));
            if let Some(statement) = foreign.filter(|_| open && stated.is_none()) {
                let reason =
                    "this is not the site's time zone, and the file does not say whether the readings are in it too";
                return Err(unsettled(&statement.at, reason, statement.zone, site));
            }
            zones.extend(stated.filter(|zone| open && *zone != site).map(|zone| (sheet, zone)));
        }
        Ok(zones)
    }

    /// The zone that the file states for all of its times, if there is one.
    pub(crate) fn only(&self, settled: &BTreeMap<u16, Zone>) -> Option<Zone> {
        let open = self.timed.iter().filter(|(_, open)| **open).map(|(sheet, _)| settled.get(sheet).copied());
        let mut all = open.chain(self.headers.iter().map(|(_, zone)| Some(*zone)));
        let first = all.next()?;
        first.filter(|_| !self.by_row && all.all(|zone| zone == first))
    }
}
