//! What stands in a column of its own and changes a time's meaning: AM or PM, and a zone.

use kalor_readings::Millis;

use super::HOUR;
use super::cursor::Cursor;
use super::zone_names::Stated;
use super::zones::{is_label, labelled};
use crate::row::Cell;
use crate::words;

/// Whether a cell says PM, if it says AM or PM.
pub(crate) fn afternoon(cell: Cell) -> Option<bool> {
    let text = cell.text().filter(|text| text.len() < 40)?;
    let mut cursor = Cursor::new(text);
    // Letters such as `SA` and `IP` are more often a code for something else.
    let half = if text.is_ascii() && !text.contains('.') { cursor.english_half() } else { cursor.half_of_day() };
    half.filter(|_| cursor.rest.is_empty())
}

/// A time of day on the 24-hour clock. `None` for such as 15:00 AM.
pub(super) fn in_half(clock: Millis, afternoon: bool) -> Option<Millis> {
    match (clock / HOUR, afternoon) {
        (0..=12, false) => Some(clock % (12 * HOUR)),
        (1..=23, true) => Some(clock % (12 * HOUR) + 12 * HOUR),
        _ => None,
    }
}

impl Stated {
    /// Whether a column with this header and first cell holds the zone of each row's time.
    pub(crate) fn heads(label: &str, first: Cell) -> bool {
        // A boiler has zones too, and an instrument an offset.
        let vague = words::rank("zone zona offset", &words::key(label)).is_some()
            && !label.contains(|c: char| c.is_ascii_digit());
        let is_zone = |text: &str| {
            let is_word = !text.contains(|c: char| c == '/' || c.is_ascii_digit()) && text.contains(char::is_lowercase);
            !is_word && labelled(first) != Stated::Unknown
        };
        is_label(label) || vague && !first.is_number() && first.text().is_some_and(is_zone)
    }
}
