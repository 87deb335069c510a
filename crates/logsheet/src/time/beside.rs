//! What stands apart from a time and changes its meaning: AM or PM, and a zone.

use kalor_readings::{Millis, Zone};

use super::text::Cursor;
use super::{DAY, HOUR, MINUTE};
use crate::intake::Intake;
use crate::row::Cell;
use crate::words;

/// Abbreviations that people use for a region all year: each with its own offset and the region's in winter, in hours.
const REGIONAL: [(&str, i64, i64); 11] = [
    ("EST", -5, -5),
    ("EDT", -4, -5),
    ("CST", -6, -6),
    ("CDT", -5, -6),
    ("MST", -7, -7),
    ("MDT", -6, -7),
    ("PST", -8, -8),
    ("PDT", -7, -8),
    ("CET", 1, 1),
    ("CEST", 2, 1),
    ("EET", 2, 2),
];

/// Whether a cell says PM, if it says AM or PM.
pub(crate) fn afternoon(cell: Cell) -> Option<bool> {
    let mut cursor = Cursor(cell.text()?.as_bytes());
    cursor.half_of_day().filter(|_| cursor.0.is_empty())
}

/// A time of day on the 24-hour clock. `None` for such as 15:00 AM.
pub(super) fn in_half(clock: Millis, afternoon: bool) -> Option<Millis> {
    match (clock / HOUR, afternoon) {
        (0..=12, false) => Some(clock % (12 * HOUR)),
        (1..=23, true) => Some(clock % (12 * HOUR) + 12 * HOUR),
        _ => None,
    }
}

/// A zone as a header or a cell states it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stated {
    Zone(Zone),
    /// An index in `REGIONAL`.
    Regional(u8),
    Unknown,
}

impl Stated {
    /// An abbreviation or an offset, and nothing else.
    pub(super) fn abbreviated(text: &str, signed: bool) -> Option<Stated> {
        if let Some(index) = REGIONAL.iter().position(|(name, ..)| name.eq_ignore_ascii_case(text)) {
            return Some(Stated::Regional(index as u8));
        }
        let mut cursor = Cursor(text.as_bytes());
        fixed(cursor.zone(signed).filter(|_| cursor.0.is_empty())?).map(Stated::Zone)
    }

    /// A cell of a column of zones.
    pub(super) fn of(cell: Cell) -> Option<Stated> {
        let hours = |hours: f64| {
            let minutes = Some(hours * 60.0).filter(|minutes| minutes.abs() <= 840.0 && minutes % 15.0 == 0.0)?;
            fixed(minutes as Millis * MINUTE).map(Stated::Zone)
        };
        let stated = match cell {
            Cell::Empty => return None,
            Cell::Number(number) | Cell::Measured(number, _) | Cell::Number1904(number) => hours(number),
            // Looking a name up is slow where it fails, so only what looks like one is tried.
            Cell::Text(text) if text.contains('/') && text.len() < 40 => Zone::parse(text).ok().map(Stated::Zone),
            Cell::Text(text) => Stated::abbreviated(text, true).or_else(|| hours(text.parse().ok()?)),
            Cell::Share(_) | Cell::Serial(_) => None,
        };
        stated.or(Some(Stated::Unknown))
    }

    /// Whether a column with this header and first cell holds the zone of each row's time.
    pub(crate) fn heads(label: &str, first: Cell) -> bool {
        let key = words::key(label);
        // A boiler has zones too, and an instrument an offset.
        let vague = words::rank("zone zona offset", &key).is_some() && !label.contains(|c: char| c.is_ascii_digit());
        words::rank("timezone tz zonawaktu utcoffset gmtoffset", &key).is_some()
            || vague && !first.is_number() && Stated::of(first).is_some_and(|stated| stated != Stated::Unknown)
    }

    /// The zone to read times in. `None` is the site's.
    pub(super) fn zone(self, intake: &mut Intake) -> Option<Zone> {
        let site = intake.job.site.zone;
        let (name, own, winter) = match self {
            Stated::Zone(zone) => return Some(zone),
            Stated::Regional(index) => *REGIONAL.get(usize::from(index))?,
            Stated::Unknown => {
                intake.report.note(format!("times whose zone column names no known zone are read in {}", site.name()));
                return None;
            }
        };
        // January and July of 2025: fixed, so that a file is read alike whenever it comes.
        let [january, july] =
            [20_103, 20_284].map(|day| Millis::from(site.offset(day * DAY).local_minus_utc()) * MINUTE / 60);
        if january.min(july) == winter * HOUR || january == july && january == own * HOUR {
            return None;
        }
        // Far away the letters mean something else, as MST does in Malaysia.
        let zone = fixed(own * HOUR).filter(|_| (january.min(july) - winter * HOUR).abs() <= 3 * HOUR);
        let read_in = zone.unwrap_or(site).name();
        intake.report.note(format!("`{name}` is not the site's zone; its times are read in {read_in}"));
        zone
    }
}

fn fixed(offset: Millis) -> Option<Zone> {
    let sign = if offset < 0 { '-' } else { '+' };
    Zone::parse(&format!("{sign}{:02}:{:02}", offset.abs() / HOUR, offset.abs() % HOUR / MINUTE)).ok()
}
