//! The ways to name a zone: offsets, abbreviations, and the names of the tz database and of Windows.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use chrono::TimeZone;
use chrono_tz::{OffsetName, TZ_VARIANTS, Tz};
use kalor_readings::{Millis, Zone, to_utc};
use windows_timezones::WindowsTimezone;

use super::cursor::Cursor;
use super::{DAY, HOUR, MINUTE, SECOND};
use crate::number::narrow;

/// January and July of 2025: fixed, so that a file is read alike whenever it comes.
const SEASONS: [Millis; 2] = [20_103 * DAY, 20_284 * DAY];

/// Abbreviations in use that the tz database does not have, each with a zone that it stands for.
const UNLISTED: [(&str, Tz); 24] = [
    ("ICT", Tz::Asia__Bangkok),
    ("SGT", Tz::Asia__Singapore),
    ("MYT", Tz::Asia__Kuala_Lumpur),
    ("MST", Tz::Asia__Kuala_Lumpur),
    ("PHT", Tz::Asia__Manila),
    ("BNT", Tz::Asia__Brunei),
    ("MMT", Tz::Asia__Yangon),
    ("NPT", Tz::Asia__Kathmandu),
    ("BST", Tz::Asia__Dhaka),
    ("GST", Tz::Asia__Dubai),
    ("AST", Tz::Asia__Riyadh),
    ("IRST", Tz::Asia__Tehran),
    ("UZT", Tz::Asia__Tashkent),
    ("TRT", Tz::Europe__Istanbul),
    ("МСК", Tz::Europe__Moscow),
    ("MEZ", Tz::Europe__Berlin),
    ("MESZ", Tz::Europe__Berlin),
    ("BRT", Tz::America__Sao_Paulo),
    ("ART", Tz::America__Argentina__Buenos_Aires),
    ("COT", Tz::America__Bogota),
    ("PET", Tz::America__Lima),
    ("CLT", Tz::America__Santiago),
    ("CLST", Tz::America__Santiago),
    ("VET", Tz::America__Caracas),
];
const UNLISTED_SUMMERS: [&str; 2] = ["MESZ", "CLST"];

/// A zone as a header or a cell states it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stated {
    Zone(Zone),
    /// An index in `ABBREVIATIONS`.
    Letters(u16),
    /// The site's own, as in `Time zone: local`.
    Local,
    Unknown,
}

struct Abbreviation {
    letters: String,
    /// Each zone that uses it, and the offset that it means there.
    meanings: Vec<(Zone, Millis)>,
}

static ABBREVIATIONS: LazyLock<Vec<Abbreviation>> = LazyLock::new(|| {
    let mut all = std::collections::BTreeMap::<String, Vec<_>>::new();
    for tz in TZ_VARIANTS {
        let zone = named(tz);
        for (letters, offset) in letters_of(tz).into_iter().zip(offsets(zone)) {
            all.entry(letters).or_default().push((zone, offset));
        }
    }
    for (letters, tz) in UNLISTED {
        let [a, b] = offsets(named(tz));
        let offset = if UNLISTED_SUMMERS.contains(&letters) { a.max(b) } else { a.min(b) };
        all.entry(letters.to_owned()).or_default().push((named(tz), offset));
    }
    all.remove("");
    all.into_iter().map(|(letters, meanings)| Abbreviation { letters, meanings }).collect()
});

/// By whole name and by city, in lower case.
static NAMES: LazyLock<HashMap<String, Tz>> = LazyLock::new(|| {
    let keys =
        |tz: Tz| [tz.name(), tz.name().rsplit('/').next().unwrap_or_default()].map(|key| (key.to_lowercase(), tz));
    TZ_VARIANTS.into_iter().filter(|tz| tz.name().contains('/')).flat_map(keys).collect()
});

/// Each name and description in lower case, the longest name first.
static WINDOWS: LazyLock<Vec<(String, String, Tz)>> = LazyLock::new(|| {
    let zones = TZ_VARIANTS.into_iter().filter_map(|tz| WindowsTimezone::try_from(tz).ok());
    let mut all = Vec::new();
    for zone in zones.filter(|zone| zone.name().contains(" Time")) {
        let (name, description) = (zone.name().to_lowercase(), zone.description().to_lowercase());
        let spellings = ["standard ", "daylight ", ""].map(|season| name.replace("standard ", season));
        let spellings = spellings.into_iter().filter(|name| name != "gmt time");
        all.extend(spellings.map(|name| (name, description.clone(), Tz::from(zone))));
    }
    all.sort_by(|a, b| (b.0.len(), &b.0).cmp(&(a.0.len(), &a.0)));
    all.dedup();
    all
});

fn named(tz: Tz) -> Zone {
    Zone::parse(tz.name()).unwrap_or(Zone::UTC)
}

/// In each season. Empty where the database has only a number.
fn letters_of(tz: Tz) -> [String; 2] {
    SEASONS.map(|time| {
        let offset = tz.offset_from_utc_datetime(&to_utc(time).naive_utc());
        offset
            .abbreviation()
            .filter(|letters| letters.starts_with(char::is_alphabetic))
            .unwrap_or_default()
            .to_uppercase()
    })
}

/// In each season. Zones with the same offsets agree.
pub(super) fn offsets(zone: Zone) -> [Millis; 2] {
    SEASONS.map(|time| Millis::from(zone.offset(time).local_minus_utc()) * SECOND)
}

pub(super) fn fixed(offset: Millis) -> Option<Zone> {
    let sign = if offset < 0 { '-' } else { '+' };
    Zone::parse(&format!("{sign}{:02}:{:02}", offset.abs() / HOUR, offset.abs() % HOUR / MINUTE)).ok()
}

/// Whether this is a name such as `Asia/Jakarta`, or its city.
pub(super) fn is_place(name: &str) -> bool {
    NAMES.contains_key(&name.to_lowercase())
}

impl Stated {
    pub(super) fn letters(word: &str) -> Option<Stated> {
        let word = Some(word).filter(|word| word.len() <= 6)?.to_uppercase();
        let index = ABBREVIATIONS.binary_search_by(|known| known.letters.cmp(&word)).ok()?;
        Some(Stated::Letters(index as u16))
    }

    /// A name such as `Asia/Jakarta`, or its city.
    pub(super) fn place(name: &str) -> Option<Stated> {
        NAMES.get(&name.to_lowercase().replace(' ', "_")).map(|tz| Stated::Zone(named(*tz)))
    }

    /// What it means at a site, if that is clear. Over a whole column, `CET` stands for the site's summer too.
    pub(super) fn zone(self, site: Zone, all_year: bool) -> Option<Zone> {
        let Abbreviation { meanings, .. } = match self {
            Stated::Zone(zone) => return Some(zone),
            Stated::Letters(index) => ABBREVIATIONS.get(usize::from(index))?,
            Stated::Local => return Some(site),
            Stated::Unknown => return None,
        };
        // A site with letters of its own does not borrow others: in New York, `CST` is not Cuba's.
        let nameless = site.name().parse().map_or(true, |tz| letters_of(tz)[0].is_empty());
        let alike = |(zone, offset): &&(Zone, Millis)| offsets(*zone) == offsets(site) || offsets(site) == [*offset; 2];
        let only = meanings.iter().all(|(_, offset)| *offset == meanings[0].1);
        let own = meanings.iter().find(|(zone, _)| *zone == site);
        match own.or_else(|| meanings.iter().find(alike).filter(|_| nameless || only)) {
            Some(_) if all_year => Some(site),
            Some((_, offset)) => fixed(*offset),
            None => fixed(meanings.first().filter(|_| only)?.1),
        }
    }
}

/// A text with spaces where words meet, as in `DateTimeUTC` and `UTCTime`.
pub(super) fn spaced(text: &str) -> String {
    let chars: Vec<char> = text.chars().take(300).map(narrow).collect();
    let (mut spaced, mut in_path) = (String::new(), false);
    for (at, &c) in chars.iter().enumerate() {
        in_path = c == '/' || in_path && c.is_alphabetic();
        let before = at.checked_sub(1).map_or(' ', |at| chars[at]);
        let starts_word = before.is_uppercase() && chars.get(at + 1).is_some_and(|next| next.is_lowercase());
        let other_script = c.is_alphabetic() && before.is_alphabetic() && (c > '\u{2e80}') != (before > '\u{2e80}');
        if !in_path && c.is_uppercase() && (before.is_lowercase() || starts_word) || other_script {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced
}

/// The runs of characters of one kind, each with its place.
fn runs(text: &str, within: fn(char) -> bool) -> impl Iterator<Item = (Range<usize>, &str)> {
    text.split(move |c| !within(c)).filter(|run| !run.is_empty()).map(move |run| {
        let start = run.as_ptr().addr() - text.as_ptr().addr();
        (start..start + run.len(), run)
    })
}

/// The zone that a `spaced` text names, and where. `takes` says which abbreviations count, since `WEST` is a word too.
pub(super) fn find(text: &str, takes: impl Fn(&str) -> bool) -> Option<(Range<usize>, Stated)> {
    let lower = text.to_ascii_lowercase();
    let paths = runs(text, |c| c.is_ascii_alphanumeric() || "/_-+".contains(c)).filter(|(_, run)| run.contains('/'));
    for (range, path) in paths {
        let mut starts = [0].into_iter().chain(path.match_indices('_').map(|(at, _)| at + 1));
        let found = starts.find_map(|at| Some((at, Stated::place(&path[at..]).filter(|_| path[at..].contains('/'))?)));
        if let Some((at, stated)) = found {
            return Some((range.start + at..range.end, stated));
        }
    }
    // A misspelt name still states a zone.
    let mut paths = runs(text, |c| c.is_ascii_alphabetic() || "/_".contains(c));
    let is_area = |area| ["Africa", "America", "Asia", "Australia", "Europe", "Pacific"].contains(&area);
    if let Some((range, _)) =
        paths.find(|(_, path)| takes("") && path.split_once('/').is_some_and(|(area, _)| is_area(area)))
    {
        return Some((range, Stated::Unknown));
    }
    if lower.contains(" time") {
        let starts_word = |at: &usize| !lower[..*at].ends_with(char::is_alphabetic);
        for (name, _, tz) in WINDOWS.iter() {
            if let Some(at) = lower.find(name.as_str()).filter(starts_word) {
                return Some((at..at + name.len(), Stated::Zone(named(*tz))));
            }
        }
    }
    for (range, word) in runs(&lower, char::is_alphabetic) {
        let universal = word == "universal" && lower.contains("time")
            || word == "z" && lower[..range.start].ends_with(['(', '[', '_']);
        let glued = word.len() > 3
            && ["timeutc", "stamputc", "timegmt", "stampgmt", "dateutc"].iter().any(|end| word.ends_with(end));
        let range = match word {
            "utc" | "gmt" | "zulu" => range,
            "utctime" | "gmttime" | "utctimestamp" | "utcdatetime" | "utcdate" => range.start..range.start + 3,
            _ if universal => range,
            _ if glued => range.end - 3..range.end,
            _ => continue,
        };
        let mut cursor = Cursor::new(&lower[range.end..]);
        let offset = cursor.attempt(Cursor::offset);
        let end = lower.len() - cursor.rest.len();
        let rest = lower[end..].trim_start();
        let places = rest.strip_prefix(')').filter(|_| lower[..range.start].trim_end_matches('(').len() < range.start);
        let stated = match (offset, places.and_then(|places| described(offset.unwrap_or(0), places))) {
            (_, Some(stated)) => return Some((range.start..lower.len(), stated)),
            (None, _) if rest.starts_with(['+', '-']) && rest[1..].starts_with(char::is_numeric) => Stated::Unknown,
            (None, _) => Stated::Zone(Zone::UTC),
            (Some(offset), _) => fixed(offset).map_or(Stated::Unknown, Stated::Zone),
        };
        return Some((range.start..end, stated));
    }
    // As in `Jakarta time`. Names such as `Australia/West` end in no city.
    let mut cities = runs(&lower, char::is_alphabetic).filter(|(range, word)| {
        let marked = lower[range.end..].starts_with(" time") || takes("") && lower[..range.start].ends_with('(');
        marked && crate::words::rank("north south east west general center act", word).is_none()
    });
    if let Some(found) = cities.find_map(|(range, word)| Some((range, Stated::place(word).filter(|_| word.len() > 3)?)))
    {
        return Some(found);
    }
    let mut words = runs(text, char::is_alphabetic).filter(|(_, word)| takes(word));
    words.find_map(|(range, word)| Some((range, Stated::letters(word)?))).or_else(|| {
        let at =
            lower.match_indices(['+', '-']).map(|(at, _)| at).find(|&at| lower[..at].ends_with(['(', '[', ' ']))?;
        let mut cursor = Cursor::new(&lower[at..]);
        let zone = fixed(cursor.offset().filter(|_| takes("") && matches!(cursor.rest, [] | [b')' | b']']))?)?;
        Some((at..lower.len() - cursor.rest.len(), Stated::Zone(zone)))
    })
}

/// Windows writes the winter's offset and then some places, whose clocks may change in summer.
fn described(offset: Millis, places: &str) -> Option<Stated> {
    let words: Vec<&str> =
        places.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 3 && *word != "time").collect();
    if words.is_empty() || offset == 0 && !places.contains(',') {
        return None;
    }
    let zones = WINDOWS.iter().map(|(_, description, tz)| (description, named(*tz)));
    let zones: Vec<_> = zones.filter(|(_, zone)| offsets(*zone).into_iter().min() == Some(offset)).collect();
    let shared = |description: &str| words.iter().filter(|word| description.contains(**word)).count();
    let best = zones.iter().filter(|(description, _)| shared(description) > 0).max_by_key(|(text, _)| shared(text));
    let steady = || fixed(offset).filter(|_| zones.iter().all(|(_, zone)| offsets(*zone) == [offset; 2]));
    Some(best.map(|(_, zone)| *zone).or_else(steady).map_or(Stated::Unknown, Stated::Zone))
}
