//! Spellings that mean one size at some plants and another at others.

use super::{BY_SPELLING, Uom, normalise};
use crate::spelling::either;

pub(super) struct Ambiguous {
    /// As `normalise` leaves them.
    spellings: &'static [&'static str],
    /// The symbols of what it may mean.
    meanings: &'static [&'static str],
    reading: Reading,
}

/// What becomes of a spelling where nothing tells its meaning.
#[derive(PartialEq)]
enum Reading {
    /// The first meaning, which is nearly always right.
    First,
    FirstWithWarning,
    Refused,
}

const fn ambiguous(spellings: &'static [&str], meanings: &'static [&str], reading: Reading) -> Ambiguous {
    Ambiguous { spellings, meanings, reading }
}

static AMBIGUOUS: &[Ambiguous] = &[
    ambiguous(&["ton/h", "tph"], &["t/h", "short ton/h", "long ton/h"], Reading::FirstWithWarning),
    ambiguous(&["ton/d", "tpd"], &["t/d", "short ton/d", "long ton/d"], Reading::FirstWithWarning),
    ambiguous(&["gpm", "gal/min"], &["gpm", "imp gpm"], Reading::First),
    ambiguous(&["gph", "gal/h"], &["gph", "imp gph"], Reading::First),
    ambiguous(&["mgd", "mgal/d"], &["MGD", "imp MGD"], Reading::First),
    // In US practice M is a thousand as often as a million.
    ambiguous(&["mlb/h", "mpph", "m#/h"], &["klb/h", "MMlb/h"], Reading::Refused),
    ambiguous(&["mbtu/h"], &["kBtu/h", "MMBtu/h"], Reading::Refused),
];

impl Ambiguous {
    pub(super) fn find(plain: &str) -> Option<&'static Ambiguous> {
        AMBIGUOUS.iter().find(|ambiguous| ambiguous.spellings.contains(&plain))
    }

    pub(super) fn uoms(&self) -> impl Iterator<Item = Uom> {
        self.meanings.iter().filter_map(|symbol| BY_SPELLING.get(&normalise(symbol)).copied())
    }

    pub(super) fn assumed(&self) -> Option<Uom> {
        self.uoms().next().filter(|_| self.reading != Reading::Refused)
    }

    /// Its meaning over a tag in this uom: the tag's own, or the one with the tag's kind of ton or gallon.
    pub(super) fn beside(&self, tag: Uom) -> Option<Uom> {
        let first_word = |uom: Uom| uom.symbol().split(' ').next();
        self.uoms().find(|&uom| first_word(uom) == first_word(tag))
    }

    pub(super) fn warning(&self, text: &str) -> Option<String> {
        let assumed = self.assumed().filter(|_| self.reading == Reading::FirstWithWarning)?;
        let other = self.uoms().nth(1)?;
        let excess = 100.0 * (assumed.scale() / other.scale() - 1.0);
        Some(format!(
            "`{text}` is read as tonnes of 1000 kg, which is {excess:.0} % too high if it means short tons of 2000 lb; \
             write `{assumed}` or `{other}`"
        ))
    }

    pub(super) fn refusal(&self, text: &str) -> String {
        format!("`{text}` has more than one meaning; write {}", either(self.meanings.iter().copied()))
    }
}
