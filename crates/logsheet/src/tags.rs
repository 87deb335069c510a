//! From a header's text to a tag, and from the sheet's uom to the tag's.

use std::collections::HashMap;

use kalor_readings::{UnitTags, Uom, UomKind};

use crate::number::{self, Number, narrow};
use crate::row::Cell;
use crate::summary::excerpt;
use crate::words;

const LONGEST_NAME: usize = 400;

pub(crate) struct Tags<'a> {
    pub unit: &'a UnitTags,
    /// In a survey the tags are made up from the sheet, so their uoms and ranges decide nothing.
    pub surveying: bool,
    /// By `loose` spelling. `None` where two tags share one.
    spellings: HashMap<String, Option<usize>>,
    /// Whether some tag's name has no letter, so that numbers have to be looked up too.
    numbered: bool,
}

/// A tag, as a header names it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Named {
    pub tag: usize,
    pub uom: Option<String>,
    /// The uom is one letter after a space, which may as well tell sensor C from sensor B.
    pub doubtful: bool,
}

/// A tag, and how the sheet's numbers become its readings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Channel {
    pub tag: usize,
    /// Of the sheet's numbers.
    pub uom: Uom,
    to: Uom,
    /// How far the zero of `uom` lies above that of `to`, in SI.
    shift: f64,
    pub plausible: (f64, f64),
}

impl Channel {
    #[inline]
    pub(crate) fn convert(&self, value: f64) -> f64 {
        if self.uom == self.to { value } else { (value * self.uom.scale() + self.shift) / self.to.scale() }
    }

    #[inline]
    pub(crate) fn admits(&self, converted: f64) -> bool {
        self.plausible.0 <= converted && converted <= self.plausible.1
    }
}

impl<'a> Tags<'a> {
    pub(crate) fn new(unit: &'a UnitTags, surveying: bool) -> Tags<'a> {
        let mut spellings = HashMap::new();
        for (index, tag) in unit.tags.iter().enumerate() {
            for name in std::iter::once(&tag.name).chain(&tag.aliases) {
                let entry = spellings.entry(loose(name)).or_insert(Some(index));
                *entry = entry.filter(|&other| other == index);
            }
        }
        let numbered = spellings.keys().any(|name| !name.chars().any(char::is_alphabetic));
        Tags { unit, surveying, spellings, numbered }
    }

    pub(crate) fn in_cell(&self, cell: Cell) -> Option<Named> {
        match cell {
            Cell::Text(text) if self.numbered || text.chars().any(char::is_alphabetic) => self.find(text),
            Cell::Number(number) | Cell::Number1904(number) if self.numbered => self.find(&number.to_string()),
            _ => None,
        }
    }

    /// The tag that a text names, alone or followed by a uom or a word such as `Value`.
    ///
    /// A tag with a formula is never read from a sheet.
    pub(crate) fn find(&self, text: &str) -> Option<Named> {
        self.find_any(text).filter(|named| self.unit.tags[named.tag].formula.is_none())
    }

    fn find_any(&self, text: &str) -> Option<Named> {
        if text.len() > LONGEST_NAME {
            return None;
        }
        if let Some(tag) = self.exactly(text) {
            return Some(Named { tag, uom: self.uom_of_alias(tag, text), doubtful: false });
        }
        let text: String = text.chars().map(narrow).collect();
        // A logger may add its serial number: `TEMP, °F (LGR S/N: 1)`.
        let before_remark = || {
            let (stem, _) = text.strip_suffix(')')?.rsplit_once('(')?;
            self.with_any_suffix(stem.trim_end()).filter(|named| named.uom.is_some() && !named.doubtful)
        };
        before_remark().filter(|_| !ends_in_uom(&text)).or_else(|| self.with_any_suffix(&text))
    }

    /// The uom that an alias such as `FLOW (klb/h)` states. It holds for the numbers under it, as any header's does.
    fn uom_of_alias(&self, tag: usize, text: &str) -> Option<String> {
        let own = &self.unit.tags[tag];
        if own.aliases.is_empty() || loose(text) == loose(&own.name) {
            return None;
        }
        let fits = |suffix: &str| {
            uom_in(suffix).into_iter().chain(Uom::meanings(suffix)).any(|uom| uom.kind() == own.uom.kind())
        };
        let plain = |suffix: &str, bracket: Option<char>| {
            bracket == Some('[') || suffix.len() > 1 && (bracket.is_some() || looks_like_uom(suffix))
        };
        suffixes(text)
            .find(|&(_, suffix, bracket)| plain(suffix, bracket) && fits(suffix))
            .map(|(_, uom, _)| uom.to_owned())
    }

    /// The tag that the layout gives a column, with the uom that its header states.
    pub(crate) fn stated(&self, name: &str, header: Option<&str>) -> Option<Named> {
        let tag = self.find(name)?.tag;
        let own = header.and_then(|text| self.find(text)).filter(|named| named.tag == tag && !named.doubtful);
        let uom = || {
            let stated = |&(_, suffix, bracket): &(&str, &str, Option<char>)| {
                bracket == Some('[') || bracket.is_some() && looks_like_uom(suffix) || is_plain_uom(suffix)
            };
            suffixes(header?).find(stated).map(|(_, uom, _)| uom.to_owned())
        };
        Some(own.unwrap_or_else(|| Named { tag, uom: uom(), doubtful: false }))
    }

    fn with_any_suffix(&self, text: &str) -> Option<Named> {
        suffixes(text).find_map(|(stem, suffix, bracket)| {
            let Some(tag) = self.exactly(stem) else {
                // `FLOW Value [t/h]`
                let (stem, _, _) = suffixes(stem).find(|(_, word, _)| words::value_rank(word).is_some())?;
                return self.with_suffix(self.exactly(stem)?, suffix, bracket);
            };
            self.with_suffix(tag, suffix, bracket)
        })
    }

    fn with_suffix(&self, tag: usize, suffix: &str, bracket: Option<char>) -> Option<Named> {
        if words::value_rank(suffix).is_some() && !suffix.contains(|c: char| c.is_ascii_digit() || "([".contains(c)) {
            return Some(Named { tag, uom: None, doubtful: false });
        }
        let own = self.unit.tags.get(tag)?.uom;
        let stated = Uom::parse_for(&mend(suffix), own);
        let fits = stated.is_some_and(|uom| uom.kind() == own.kind() || self.surveying && bracket.is_some());
        // `A` and `IN` are more likely the name of another sensor than amperes and inches.
        let is_uom = fits || bracket == Some('[') || stated.is_some() && suffix.len() > 2 || looks_like_uom(suffix);
        is_uom.then(|| Named { tag, uom: Some(suffix.to_owned()), doubtful: suffix.len() == 1 && bracket != Some('[') })
    }

    fn exactly(&self, name: &str) -> Option<usize> {
        self.unit.find_tag(name).or_else(|| *self.spellings.get(&loose(name))?)
    }

    /// Whether numbers in this uom can be readings of a tag.
    pub(crate) fn fits(&self, tag: usize, uom: &str) -> bool {
        let own = self.unit.tags[tag].uom;
        Uom::parse_for(&mend(uom), own).is_some_and(|uom| uom.kind() == own.kind())
    }

    /// The conversion from the uom that the sheet states, if it states one.
    pub(crate) fn channel(&self, tag: usize, stated: Option<&str>) -> Result<Channel, String> {
        let own = &self.unit.tags[tag];
        let plausible = if self.surveying { (-1e8, 1e8) } else { own.plausible() };
        let unchanged = Channel { tag, uom: own.uom, to: own.uom, shift: 0.0, plausible };
        let says_something = |text: &&str| text.contains(|c: char| c.is_alphanumeric() || "%℃℉".contains(c));
        let Some(text) = stated.filter(says_something).filter(|_| !self.surveying) else { return Ok(unchanged) };
        let (name, to) = (&own.name, own.uom);
        let Some(uom) = Uom::parse_for(&mend(text), to) else {
            let cause = if Uom::meanings(text).is_empty() { "is no known uom" } else { "has more than one meaning" };
            let text = excerpt(text);
            return Err(format!("the sheet gives `{name}` in `{text}`, which {cause}; the plant file has {to}"));
        };
        if uom.kind() != to.kind() {
            let (given, wanted) = (uom.kind().name(), to.kind().name());
            return Err(format!("the sheet gives `{name}` in {uom} ({given}), but the plant file has {to} ({wanted})"));
        }
        let crosses = uom.kind() == UomKind::Pressure && uom.is_gauge() != to.is_gauge();
        let atmosphere = if crosses { self.unit.fixed_atmosphere.unwrap_or(f64::NAN) } else { 0.0 };
        if atmosphere.is_nan() {
            return Err(format!(
                "the sheet gives `{name}` in {uom}, and the plant file has {to}; with a measured \
                 `atmospheric_pressure` both must be gauge, or both absolute"
            ));
        }
        Ok(Channel { uom, shift: uom.to_si(0.0, atmosphere) - to.to_si(0.0, atmosphere), ..unchanged })
    }
}

/// A name despite what exports and word processors do to it. `T1-1` and `T11` stay apart.
pub(crate) fn loose(name: &str) -> String {
    // A spreadsheet makes 1 of a recorder's channel 0001.
    if let Ok(channel) = name.trim().parse::<u64>() {
        return channel.to_string();
    }
    let plain: String = name.chars().map(narrow).filter(|c| !"'’‘\"“”#".contains(*c)).collect();
    plain.to_lowercase().split([' ', '_', '-']).fold(String::new(), |name, word| {
        let digit = |c: char| c.is_ascii_digit();
        let joint = if name.ends_with(digit) && word.starts_with(digit) { "-" } else { "" };
        name + joint + word
    })
}

/// The ways to part a header into a stem and a last piece, with the bracket that piece is in.
pub(crate) fn suffixes(text: &str) -> impl Iterator<Item = (&str, &str, Option<char>)> {
    let cuts = text.char_indices().rev().filter(|(_, c)| "[({ ,_./:".contains(*c));
    cuts.take(8).filter_map(|(at, c)| {
        let (stem, rest) = (text[..at].trim_end_matches([' ', ',', '_']), text[at + 1..].trim());
        let (suffix, bracket) = match c {
            '[' => (rest.strip_suffix(']')?, Some('[')),
            '(' => (rest.strip_suffix(')')?, Some('(')),
            '{' => (rest.strip_suffix('}')?, Some('[')),
            _ if rest.starts_with(['[', '(', '{']) => return None,
            _ => (rest, None),
        };
        (!stem.is_empty()).then_some((stem, suffix.trim(), bracket))
    })
}

/// The uom in a cell or a suffix.
pub(crate) fn uom_in(text: &str) -> Option<Uom> {
    if text.len() > 40 { None } else { Uom::parse(&mend(text)) }
}

/// Whether a text is written as uoms are, known or not: `Mlb/hr`, `°Ré`, `x1000`.
fn looks_like_uom(text: &str) -> bool {
    let ratio = text.split_once('/').is_some_and(|(over, under)| {
        let short = |side: &str| (1..=8).contains(&side.chars().count()) && side.contains(char::is_alphabetic);
        short(over) && short(under) && text.len() > 3 && !text.contains([':', ' ', ',', ';'])
    });
    ratio
        || text.starts_with(['°', 'º']) && text.chars().count() <= 4
        || is_multiplier(text)
        || text.starts_with("deg") && uom_in(text).is_some()
}

/// Whether a text is a known uom and no everyday word or label, as `of`, `in` and `A` are.
pub(crate) fn is_plain_uom(text: &str) -> bool {
    let is_word = text.len() <= 2 && text.is_ascii() && !text.ends_with('W');
    !is_word && uom_in(text).is_some_and(|uom| uom.kind() != UomKind::Number)
}

fn ends_in_uom(text: &str) -> bool {
    suffixes(text).any(|(_, suffix, bracket)| bracket.is_some() && (uom_in(suffix).is_some() || looks_like_uom(suffix)))
}

/// Such as `x 1000`. It counts as a uom, an unknown one, so that the numbers below it are never taken as they stand.
pub(crate) fn is_multiplier(text: &str) -> bool {
    let factor = text.trim_matches(['(', ')', '[', ']']).strip_prefix(['x', 'X', '×', '*']);
    let zeros = factor.and_then(|factor| factor.trim_start().strip_prefix('1'));
    zeros.is_some_and(|zeros| zeros.contains('0') && zeros.chars().all(|c| "0,. ".contains(c)))
}

/// A number with a known uom after it, such as `12.5 t/h`.
pub(crate) fn quantity(text: &str) -> Option<(Number, &str)> {
    let starts_uom = |c: char| c.is_alphabetic() || "%°℃℉".contains(c);
    // The first letter may be that of an exponent.
    text.match_indices(starts_uom).take(2).filter(|&(at, _)| at > 0).find_map(|(at, _)| {
        let (number, suffix) = (number::parse(text[..at].trim_end())?, &text[at..]);
        uom_in(suffix).map(|_| (number, suffix))
    })
}

/// Whether a cell is a number, with or without a uom.
pub(crate) fn is_reading(cell: Cell) -> bool {
    cell.is_number() || cell.text().and_then(quantity).is_some_and(|(_, uom)| uom.len() > 1 || uom == "%")
}

/// A uom whose degree is a word of another language, or whose signs went through the wrong code page.
fn mend(text: &str) -> String {
    let text: String = text.chars().map(narrow).filter(|&c| c != 'Â').collect();
    let text = text.replace("mý", "m2").replace("mü", "m3");
    let text = text.replace("摄氏度", "°C").replace("华氏度", "°F");
    // `Grad F` and `derajat Celsius`.
    if let Some((word, scale)) = text.split_once(' ')
        && words::says("grad grado grados grau graus gradi degré degrés derajat град", word)
    {
        return format!("°{scale}");
    }
    match text.strip_prefix(['ø', '¡', '?', '\u{fffd}']) {
        Some(scale @ ("C" | "F")) => scale.to_owned(),
        _ => text,
    }
}
