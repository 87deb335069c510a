//! Where one input of a calculation comes from.

use crate::diagnosis::{Phrase, PhraseCode, PhraseValue};
use crate::{Quantity, UnitTags, Uom, UomKind};

/// A tag as a source reads it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    /// Index in the unit's tags.
    pub tag: usize,
    pub uom: Uom,
    /// The share of the reading that counts: one, unless the source has `times`.
    pub times: f64,
}

impl Term {
    #[inline]
    fn si(self, row: &[f64], atmospheric_pa: f64) -> f64 {
        row.get(self.tag).map_or(f64::NAN, |&value| self.uom.to_si(value * self.times, atmospheric_pa))
    }
}

/// One input. All the tags or rows of a source are of one kind, and no list is empty.
#[derive(Debug, Clone, PartialEq)]
pub enum Source {
    Tag(Term),
    /// Redundant instruments. It has no value unless all have one, since they differ by a steady offset.
    Mean(Vec<Term>),
    Sum(Vec<Term>),
    /// The first less the second: a pressure drop from two gauges.
    Difference([Term; 2]),
    Value(Quantity),
    /// A design table: rows of load, ascending and in the uom of the `load` tag, and value.
    ByLoad {
        load: usize,
        rows: Vec<(f64, Quantity)>,
    },
}

impl Source {
    /// The value in SI from a row in the tags' uoms, or NaN. `atmospheric_pa` is the unit's at that row.
    #[inline]
    pub fn si(&self, row: &[f64], atmospheric_pa: f64) -> f64 {
        let sum = |terms: &[Term]| terms.iter().map(|term| term.si(row, atmospheric_pa)).sum::<f64>();
        let fixed = |quantity: Quantity| quantity.uom.to_si(quantity.value, atmospheric_pa);
        match self {
            Source::Tag(term) => term.si(row, atmospheric_pa),
            Source::Mean(terms) => sum(terms) / terms.len() as f64,
            Source::Sum(terms) => sum(terms),
            // The atmosphere cancels between two gauges, so they need no barometer.
            Source::Difference([a, b]) if a.uom.is_gauge() == b.uom.is_gauge() => a.si(row, 0.0) - b.si(row, 0.0),
            Source::Difference([a, b]) => a.si(row, atmospheric_pa) - b.si(row, atmospheric_pa),
            Source::Value(quantity) => fixed(*quantity),
            Source::ByLoad { load, rows } => {
                let load = row.get(*load).copied().unwrap_or(f64::NAN);
                rows.array_windows().find(|[(from, _), (to, _)]| (*from..=*to).contains(&load)).map_or(
                    f64::NAN,
                    |[(from, low), (to, high)]| {
                        fixed(*low) + (fixed(*high) - fixed(*low)) * (load - from) / (to - from)
                    },
                )
            }
        }
    }

    /// The ± that its instruments give it, in SI.
    #[inline]
    pub fn sigma(&self, unit: &UnitTags, row: &[f64]) -> f64 {
        let error = |term: &Term| unit.sigma(term.tag, row) * term.uom.scale().abs() * term.times;
        let combined = |terms: &[Term]| terms.iter().map(|term| error(term).powi(2)).sum::<f64>().sqrt();
        match self {
            Source::Tag(term) => error(term),
            Source::Mean(terms) => combined(terms) / terms.len() as f64,
            _ => combined(self.terms()),
        }
    }

    /// In words, for a worksheet.
    pub fn describe(&self, unit: &UnitTags) -> String {
        self.in_words(unit).to_string()
    }

    /// The same, for a blank of a phrase.
    pub fn in_words(&self, unit: &UnitTags) -> PhraseValue {
        let name = |term: &Term| {
            let name = &unit.tags.get(term.tag)?.name;
            Some(if term.times == 1.0 { name.clone() } else { format!("{} × {name}", term.times) })
        };
        let names: Vec<String> = self.terms().iter().filter_map(name).collect();
        match self {
            Source::Tag(_) | Source::Sum(_) => PhraseValue::Name(names.join(" + ")),
            Source::Mean(_) => Phrase::new(PhraseCode::MeanOf).with("tags", &*names.join(", ")).into(),
            Source::Difference(_) => PhraseValue::Name(names.join(" − ")),
            Source::Value(quantity) => Phrase::new(PhraseCode::FixedAt).with("value", &*quantity.to_string()).into(),
            Source::ByLoad { .. } => Phrase::new(PhraseCode::DesignTable).into(),
        }
    }

    /// What it measures. For a flow, that says whether it is by mass, volume or normal volume.
    #[inline]
    pub fn kind(&self) -> UomKind {
        let uom = match self {
            Source::Value(quantity) => Some(quantity.uom),
            Source::ByLoad { rows, .. } => rows.first().map(|(_, quantity)| quantity.uom),
            _ => self.terms().first().map(|term| term.uom),
        };
        uom.map_or(UomKind::Number, Uom::kind)
    }

    /// The instruments that measure it; none for a fixed value or a design table.
    pub fn terms(&self) -> &[Term] {
        match self {
            Source::Tag(term) => std::slice::from_ref(term),
            Source::Mean(terms) | Source::Sum(terms) => terms,
            Source::Difference(terms) => terms,
            Source::Value(_) | Source::ByLoad { .. } => &[],
        }
    }

    /// Every tag that it reads, the load of a design table included.
    pub fn tags(&self) -> impl Iterator<Item = usize> + '_ {
        let load = if let Source::ByLoad { load, .. } = self { Some(*load) } else { None };
        self.terms().iter().map(|term| term.tag).chain(load)
    }

    /// Whether its value depends on the atmosphere.
    pub fn is_gauge(&self) -> bool {
        match self {
            Source::Value(quantity) => quantity.uom.is_gauge(),
            Source::ByLoad { rows, .. } => rows.iter().any(|(_, quantity)| quantity.uom.is_gauge()),
            Source::Difference([a, b]) => a.uom.is_gauge() != b.uom.is_gauge(),
            _ => self.terms().iter().any(|term| term.uom.is_gauge()),
        }
    }
}
