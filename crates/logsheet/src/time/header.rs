//! What the header of a time column says beside its name: a zone, and the order of a date's numbers.

use std::ops::Range;

use kalor_readings::DateOrder;

use super::zone_names::{self, Stated, spaced};

/// The order that a header spells out, as in `dd/mm/yyyy`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Spelt {
    YearLast(DateOrder),
    YearFirst,
}

pub(super) fn zone(header: &str) -> Option<Stated> {
    zone_in(&spaced(header)).map(|(_, stated)| stated)
}

fn zone_in(header: &str) -> Option<(Range<usize>, Stated)> {
    // In `Ist-Zeit` and `Est. time` the letters are a word.
    let set_apart = |word: &str| ["(", "[", "_"].iter().any(|before| header.contains(&format!("{before}{word}")));
    zone_names::find(header, |word| !word.contains(char::is_lowercase) || set_apart(word)).or_else(|| {
        // Capitals such as `(ET)` are surely some zone.
        let start = header.rfind('(')? + 1;
        let word = header[start..].strip_suffix(')').filter(|word| (2..=5).contains(&word.len()))?;
        let is_zone = word.ends_with('T') && word.bytes().all(|byte| byte.is_ascii_uppercase());
        (is_zone && !["LT", "START", "TEXT", "UNIT"].contains(&word))
            .then_some((start..start + word.len(), Stated::Unknown))
    })
}

/// Three runs of one letter each. The month is `m` nearly everywhere; `j` is the French day and the German year.
fn pattern(header: &str) -> Option<(Range<usize>, Spelt)> {
    let mut runs: Vec<(Range<usize>, char)> = Vec::new();
    for (at, c) in header.char_indices().filter(|(_, c)| c.is_alphabetic()) {
        let (end, letter) = (at + c.len_utf8(), c.to_lowercase().next()?);
        match runs.last_mut() {
            Some((range, last)) if *last == letter && range.end == at => range.end = end,
            _ => runs.push((at..end, letter)),
        }
    }
    runs.windows(3).find_map(|three| {
        let range = three[0].0.start..three[2].0.end;
        let length = |index: usize| header[three[index].0.clone()].chars().count();
        let parted =
            header[range.clone()].contains(['/', '.', '-']) && !header[..range.start].ends_with(char::is_alphabetic);
        let is_day = |index: usize| "dtjgдh".contains(three[index].1) && length(index) <= 2;
        let is_month = |index: usize| "mмb".contains(three[index].1) || three[index].1 == 'a' && three[0].1 == 'g';
        let is_year = |index: usize| "yjaгrt".contains(three[index].1) && length(index) >= 2;
        let spelt = match () {
            () if !parted && (0..3).any(|index| length(index) < 2) => return None,
            () if is_day(0) && is_month(1) && is_year(2) && (three[0].1, three[2].1, length(2)) != ('j', 't', 2) => {
                Spelt::YearLast(DateOrder::DayFirst)
            }
            () if is_month(0) && is_day(1) && is_year(2) => Spelt::YearLast(DateOrder::MonthFirst),
            () if is_year(0) && is_month(1) && is_day(2) => Spelt::YearFirst,
            () => return None,
        };
        Some((range, spelt))
    })
}

pub(super) fn order(header: &str) -> Option<Spelt> {
    pattern(&header.chars().take(300).collect::<String>()).map(|(_, spelt)| spelt)
}

/// A header less whatever states a zone or a format. It is empty if the header says nothing else.
pub(crate) fn without_zone(header: &str) -> String {
    let mut text: String = header.chars().take(300).collect();
    if let Some((range, _)) = pattern(&text) {
        text.replace_range(range, "");
    }
    for clock in ["hh:mm:ss", "hh:mm", "hh.mm.ss", "hh.mm"] {
        if let Some(at) = text.to_ascii_lowercase().find(clock) {
            text.replace_range(at..at + clock.len(), "");
        }
    }
    let mut parted = spaced(&text);
    if let Some((range, _)) = zone_in(&parted) {
        parted.replace_range(range, "");
        text = parted;
    }
    if text == header {
        return text;
    }
    let text = text.replace("( )", "").replace("()", "").replace("[ ]", "").replace("[]", "");
    text.trim_matches(|c: char| c.is_whitespace() || ",;:_-(".contains(c)).to_owned()
}

#[cfg(test)]
mod tests {
    use crate::time::{Part, part_named, without_zone};

    #[test]
    fn a_header_loses_its_zone_and_its_format() {
        for header in [
            "Time",
            "TimeUTC",
            "UTCTime",
            "Time_utc",
            "Time, GMT+07:00",
            "Time (Asia/Singapore)",
            "Time dd/mm/yyyy hh:mm",
        ] {
            assert_eq!(without_zone(header), "Time", "{header}");
        }
    }

    #[test]
    fn the_parts_of_a_time_have_names_in_many_languages() {
        assert_eq!(["stunde", "小时", "heure", "час", "godzina"].map(part_named), [Some(Part::Hour); 5]);
        assert_eq!(["минута", "jahr", "tag", "an"].map(part_named), [Some(Part::Minute), Some(Part::Year), None, None]);
    }
}
