//! Sentences as a code and named values, so that a client can word them in any language and uoms.
//!
//! The English text is made from the same code and values, so the two cannot differ.

use std::collections::BTreeMap;
use std::fmt;

use chrono::{DateTime, FixedOffset};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Symptom;
use crate::Kpi;

macro_rules! phrases {
    (symptoms { $($symptom:ident: $seen:literal;)* } others { $($code:ident: $text:literal;)* }) => {
        /// A stable name for a sentence, or a part of one. Each symptom is also one.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
        #[serde(rename_all = "snake_case")]
        pub enum PhraseCode {
            $($symptom,)*
            $($code,)*
        }

        impl PhraseCode {
            fn english(self) -> &'static str {
                match self {
                    $(PhraseCode::$symptom => $seen,)*
                    $(PhraseCode::$code => $text,)*
                }
            }
        }

        impl From<Symptom> for PhraseCode {
            fn from(symptom: Symptom) -> PhraseCode {
                match symptom {
                    $(Symptom::$symptom => PhraseCode::$symptom,)*
                }
            }
        }
    };
}

// `{name}` is a value. `{name:3}` is a number with three decimals, and `{name:bare}` one without its uom.
phrases! {
    symptoms {
        CleanlinessLow: "{asset}: cleanliness is {value:3}, against a limit of {limit:2}.";
        CleanlinessDropped: "{asset}: cleanliness fell in a step and is {value:3}, against a limit of {limit:2}.";
        CleanlinessSwitches: "{asset}: cleanliness switches between two levels, and is now {value:3}.";
        DcaHigh: "{asset}: DCA is {value}, where {expected} is expected.";
        SubcoolingAndTtdHigh: "{asset}: subcooling is {value} against a usual {expected}, and cleanliness has fallen with it to {cleanliness:3}.";
        AboveLimit: "{asset}: {kpi} went above its limit of {limit}, to {value}.";
        BelowLimit: "{asset}: {kpi} went below its limit of {limit}, to {value}.";
        TagStuck: "{asset}: {tag} is stuck at {value}.";
        TagBad: "{asset}: {tag} gives bad or implausible readings, or none.";
        TagsDisagree: "{asset}: {tag} less {partner} is {value}, where {expected} is usual.";
        HeatBalanceOpen: "{asset}: the heat balance is out by {value}, and {tag} is the likeliest cause.";
        DutyShort: "{asset}: the water takes up {value} where {expected} is usual, and {tag} is the likeliest cause.";
        TagReadsHigh: "{asset}: {tag} reads high by {size:bare} ± {margin}, going by {check}.";
        TagReadsLow: "{asset}: {tag} reads low by {size:bare} ± {margin}, going by {check}.";
        TagReadsImpossible: "{asset}: {hotter} is {value} under {colder}, which is impossible.";
        FeedStopped: "Readings have stopped coming: the newest is of {newest}. No exchanger is being watched.";
        NothingJudged: "{asset} has had no point that can be judged for {days} days: {reason}.";
        NoHeatPassed: "{asset} passes no heat while its unit runs.";
    }
    others {
        RaisesHeatRate: "That raises the heat rate by {value}.";
        LooksTheSame: "{tags} would look the same.";
        TtdErrorIsEnough: "An error of {size} in the TTD is enough.";
        ReadingHigh: "{tag} reading high";
        ReadingLow: "{tag} reading low";
        MostlyFlagged: "most are flagged `{flag}`";
        NoBaselineFits: "no baseline fits them";
        SaturationAt: "saturation at {pressure}";
        HottestWaterAt: "the hottest that steam at {pressure} can make water";
        MeanOf: "mean of {tags}";
        FixedAt: "fixed at {value}";
        DesignTable: "the design table at this load";
    }
}

/// A sentence, or a part of one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Phrase {
    pub code: PhraseCode,
    /// What goes in its blanks, by name.
    pub values: BTreeMap<String, PhraseValue>,
}

/// What goes in one blank of a phrase. Its one key says which sort it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(no_recursion)]
pub enum PhraseValue {
    /// The plant file's own words, such as the name of a tag or an asset. They are not translated.
    Name(String),
    /// A value of a KPI, or a difference of two, in the API's uom.
    Quantity {
        value: Option<f64>,
        uom: String,
        kpi: String,
    },
    /// A value in an instrument's own uom.
    Reading {
        value: Option<f64>,
        uom: String,
    },
    Count(i64),
    Time(DateTime<FixedOffset>),
    /// A `kpi`, a `flag` or a `check`, as `of` says.
    Term {
        of: String,
        code: String,
        english: String,
    },
    Phrase(Phrase),
    /// Alternatives, to be joined with "or".
    AnyOf(Vec<PhraseValue>),
}

impl Phrase {
    pub fn new(code: impl Into<PhraseCode>) -> Phrase {
        Phrase { code: code.into(), values: BTreeMap::new() }
    }

    pub fn with(mut self, blank: &str, value: impl Into<PhraseValue>) -> Phrase {
        self.values.insert(blank.to_owned(), value.into());
        self
    }

    /// Several sentences as one English text.
    pub fn english(phrases: &[Phrase]) -> String {
        phrases.iter().map(Phrase::to_string).collect::<Vec<_>>().join(" ")
    }
}

/// In English.
impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut rest = self.code.english();
        while let Some((before, after)) = rest.split_once('{') {
            let (blank, after) = after.split_once('}').unwrap_or((after, ""));
            let (name, style) = blank.split_once(':').unwrap_or((blank, ""));
            write!(
                f,
                "{before}{}",
                self.values.get(name).map_or_else(|| "?".to_owned(), |value| value.english(style))
            )?;
            rest = after;
        }
        f.write_str(rest)
    }
}

impl PhraseValue {
    pub fn quantity(kpi: Kpi, value: f64) -> PhraseValue {
        let value = value.is_finite().then_some(value);
        PhraseValue::Quantity { value, uom: kpi.uom().to_owned(), kpi: kpi.name().to_owned() }
    }

    pub fn reading(value: f64, uom: &str) -> PhraseValue {
        PhraseValue::Reading { value: value.is_finite().then_some(value), uom: uom.to_owned() }
    }

    pub fn flag(name: &str) -> PhraseValue {
        PhraseValue::term("flag", name, name)
    }

    /// A check's code is its name in lower case, with `_` for all that is not a letter.
    pub fn check(name: &str) -> PhraseValue {
        PhraseValue::term("check", &name.to_lowercase().replace(|c: char| !c.is_ascii_alphabetic(), "_"), name)
    }

    fn term(of: &str, code: &str, english: &str) -> PhraseValue {
        PhraseValue::Term { of: of.to_owned(), code: code.to_owned(), english: english.to_owned() }
    }

    fn english(&self, style: &str) -> String {
        match self {
            PhraseValue::Name(text) | PhraseValue::Term { english: text, .. } => text.clone(),
            PhraseValue::Quantity { value, uom, .. } | PhraseValue::Reading { value, uom } => {
                let value = value.unwrap_or(f64::NAN);
                match style.parse::<usize>() {
                    Ok(decimals) => format!("{value:.decimals$}"),
                    Err(_) if style == "bare" || uom.is_empty() => digits(value),
                    Err(_) => format!("{} {uom}", digits(value)),
                }
            }
            PhraseValue::Count(count) => count.to_string(),
            PhraseValue::Time(time) => time.format("%F %R").to_string(),
            PhraseValue::Phrase(phrase) => phrase.to_string(),
            PhraseValue::AnyOf(all) => all.iter().map(|one| one.english(style)).collect::<Vec<_>>().join(" or "),
        }
    }
}

/// In English.
impl fmt::Display for PhraseValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.english(""))
    }
}

impl From<&str> for PhraseValue {
    fn from(name: &str) -> PhraseValue {
        PhraseValue::Name(name.to_owned())
    }
}

impl From<Kpi> for PhraseValue {
    fn from(kpi: Kpi) -> PhraseValue {
        PhraseValue::term("kpi", kpi.name(), kpi.label())
    }
}

impl From<Phrase> for PhraseValue {
    fn from(phrase: Phrase) -> PhraseValue {
        PhraseValue::Phrase(phrase)
    }
}

/// To three or four figures.
fn digits(value: f64) -> String {
    match value.abs() {
        size if size >= 1000.0 || size == 0.0 => format!("{value:.0}"),
        size if size >= 10.0 => format!("{value:.1}"),
        size if size >= 1.0 => format!("{value:.2}"),
        size if size >= 0.01 => format!("{value:.3}"),
        _ => format!("{value:.2e}"),
    }
}
