//! What a file held besides readings: its layout, its unknown tags and its problems.

use std::collections::HashSet;
use std::fmt;

use kalor_readings::{UnitTags, nearest};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::account::Tables;
use crate::error::SheetError;
use crate::row::Place;
use crate::settings::Setting;
use crate::tags::{loose, suffixes, uom_in};

/// Bad values and other problems each get this many, so that a dead sensor cannot crowd out a lost row.
const MOST_PROBLEMS: u64 = 100;
const MOST_IGNORED: usize = 10_000;
const MOST_SUGGESTIONS: usize = 200;
const MOST_NOTES: usize = 200;

/// What reading a file found.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Summary {
    pub layout: Layout,
    /// Good readings.
    pub readings: u64,
    /// Cells with a status text, a bad quality or an implausible number.
    pub bad: u64,
    /// Rows or lines that were left out, as when their time cannot be read.
    pub unreadable: u64,
    /// Names in the file that are no tag of the unit.
    pub ignored_tags: Vec<String>,
    /// Ignored names that look like a misspelling of a tag which the file lacks.
    pub suggestions: Vec<Suggestion>,
    /// The first 100 bad cells and the first 100 other problems, in the file's order.
    pub problems: Vec<Problem>,
    /// All problems, listed or not.
    pub problem_count: u64,
    /// Set if much of the file gave no good reading: it says how much, and the first cause.
    #[serde(default)]
    pub much_left_out: Option<String>,
}

/// How the file was understood.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Layout {
    /// `delimited`, `json`, `xlsx`, `xls`, `ods` or `line-protocol`.
    pub format: String,
    pub gzip: bool,
    /// Of text.
    pub encoding: Option<String>,
    /// Of delimited text.
    pub separator: Option<String>,
    /// Of the first table: `time-down`, `time-across`, `blocks` or `long`.
    pub shape: String,
    /// `day-first` or `month-first`, if the file has dates that need it.
    pub date_order: Option<String>,
    /// Whether any number has a decimal comma.
    pub decimal_comma: bool,
    /// What was done that the file does not spell out, such as converting a uom.
    pub notes: Vec<String>,
    /// In a dry run: the settings, detected or stated, that read the first table in this way.
    #[serde(default)]
    pub settings: Vec<Setting>,
    /// In a dry run: the first rows as they were understood.
    #[serde(default)]
    pub first_rows: Vec<FirstRow>,
}

/// The readings of one time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct FirstRow {
    /// In RFC 3339, with the site's offset.
    pub time: String,
    pub readings: Vec<FirstReading>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct FirstReading {
    pub tag: String,
    /// In the tag's uom; `null` if it is bad.
    pub value: Option<f64>,
    pub uom: String,
}

/// An ignored name, and the tag that it is closest to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Suggestion {
    pub tag: String,
    pub nearest: String,
}

impl Suggestion {
    /// What the name has in brackets, or after the tag's own name, that is no known uom.
    pub(crate) fn unknown_word(&self) -> Option<&str> {
        let own = loose(&self.nearest);
        let extra = |&(stem, word, bracket): &(&str, &str, Option<char>)| {
            (bracket.is_some() || loose(stem) == own) && word.chars().count() > 1 && !own.contains(&loose(word))
        };
        let is_known = |word: &&str| uom_in(word).is_some() || word.parse::<u32>().is_ok();
        suffixes(&self.tag).find(extra).map(|(_, word, _)| word).filter(|word| !is_known(word))
    }
}

/// A cell that did not become a good reading, or that needs a look.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = SheetProblem)]
pub struct Problem {
    /// The worksheet, in a workbook.
    pub sheet: Option<String>,
    /// From 1. In JSON, the record.
    pub row: u32,
    /// From 1.
    pub column: u32,
    /// What the cell holds.
    pub text: String,
    pub reason: String,
    /// Whether it cost a whole row or line.
    pub unreadable: bool,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            Some(self.format.clone()),
            self.gzip.then(|| "gzip".to_owned()),
            self.encoding.clone(),
            self.separator.as_ref().map(|separator| format!("separator {separator:?}")),
            Some(self.shape.clone()),
            self.date_order.clone(),
            self.decimal_comma.then(|| "decimal comma".to_owned()),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(sheet) = &self.sheet {
            write!(f, "worksheet `{sheet}`, ")?;
        }
        write!(f, "row {}, column {}", self.row, self.column)?;
        if !self.text.is_empty() {
            write!(f, ", `{}`", self.text)?;
        }
        write!(f, ": {}", self.reason)
    }
}

/// A summary in the making.
#[derive(Default)]
pub(crate) struct Report {
    pub layout: Layout,
    /// By `Place::sheet`.
    pub sheets: Vec<Option<String>>,
    /// Each unknown name as the file has it, and what its units row or column says.
    pub ignored: Vec<(String, Option<String>)>,
    /// The tags that the file names.
    pub known: HashSet<usize>,
    pub much_left_out: Option<String>,
    seen: HashSet<String>,
    problems: Vec<(Place, Problem)>,
    bad: u64,
    unreadable: u64,
    others: u64,
}

impl Report {
    pub(crate) fn locate(&self, place: Place, text: impl fmt::Display, reason: impl fmt::Display) -> Problem {
        Problem {
            sheet: self.sheet_name(place).map(str::to_owned),
            row: place.row,
            column: u32::from(place.column) + 1,
            text: excerpt(&text.to_string()),
            reason: reason.to_string(),
            unreadable: false,
        }
    }

    pub(crate) fn sheet_name(&self, place: Place) -> Option<&str> {
        self.sheets.get(usize::from(place.sheet))?.as_deref()
    }

    /// A refusal that one of these settings would settle.
    pub(crate) fn doubt(
        &self,
        place: Place,
        text: impl fmt::Display,
        reason: impl fmt::Display,
        choices: Vec<Setting>,
    ) -> SheetError {
        SheetError::Unsettled { doubt: self.locate(place, text, reason).to_string(), choices }
    }

    /// Says so if a fifth of the rows, or half of the values, gave no good reading.
    pub(crate) fn much_left_out(&self, tables: &Tables, good: u64) -> Option<String> {
        let first = |unreadable: bool| {
            let problems = self.problems.iter().filter(|(_, problem)| problem.unreadable == unreadable);
            problems
                .min_by_key(|(place, _)| *place)
                .map(|(_, problem)| format!(". The first: {problem}"))
                .unwrap_or_default()
        };
        let (lost, hidden) = (self.unreadable, tables.hidden_rows);
        let rows = tables.rows + lost + hidden;
        if hidden > lost && hidden * 5 >= rows {
            Some(format!("{hidden} of {rows} rows are left out, because their worksheets are hidden"))
        } else if lost > 0 && lost * 5 >= rows {
            Some(format!("{lost} of {rows} rows are left out{}", first(true)))
        } else {
            (self.bad > good).then(|| format!("{} of {} values are bad{}", self.bad, self.bad + good, first(false)))
        }
    }

    pub(crate) fn bad(&mut self, place: Place, text: impl fmt::Display, reason: impl fmt::Display) {
        self.bad += 1;
        if self.bad <= MOST_PROBLEMS {
            self.problems.push((place, self.locate(place, text, reason)));
        }
    }

    pub(crate) fn problem(&mut self, place: Place, text: impl fmt::Display, reason: impl fmt::Display) {
        self.others += 1;
        if self.others <= MOST_PROBLEMS {
            self.problems.push((place, self.locate(place, text, reason)));
        }
    }

    /// A problem that costs a whole row, or in a sheet with time across a whole column.
    pub(crate) fn unreadable(&mut self, place: Place, text: impl fmt::Display, reason: impl fmt::Display) {
        self.unreadable += 1;
        self.others += 1;
        if self.others <= MOST_PROBLEMS {
            self.problems.push((place, Problem { unreadable: true, ..self.locate(place, text, reason) }));
        }
    }

    pub(crate) fn ignore(&mut self, name: &str, uom: Option<&str>) {
        let name = excerpt(name);
        if self.ignored.len() < MOST_IGNORED && self.seen.insert(name.clone()) {
            self.ignored.push((name, uom.map(excerpt)));
        } else if let Some(uom) = uom
            && let Some((_, stated @ None)) = self.ignored.iter_mut().find(|(known, _)| *known == name)
        {
            *stated = Some(excerpt(uom));
        }
    }

    pub(crate) fn note(&mut self, note: String) {
        if self.layout.notes.len() < MOST_NOTES && !self.layout.notes.contains(&note) {
            self.layout.notes.push(note);
        }
    }

    pub(crate) fn finish(mut self, unit: &UnitTags, readings: u64) -> Summary {
        self.problems.sort_by_key(|(place, _)| *place);
        let ignored_tags: Vec<String> = self.ignored.iter().map(|(name, _)| name.clone()).collect();
        for name in ignored_tags.iter().filter(|name| is_calculated(unit, name)) {
            self.note(format!("the values of `{name}` are not stored: the plant file's formula gives that tag"));
        }
        let mut suggestions = Vec::new();
        for near in
            ignored_tags.iter().take(MOST_SUGGESTIONS).filter_map(|name| self.suggest(unit, name)).collect::<Vec<_>>()
        {
            match near.unknown_word() {
                None => suggestions.push(near),
                Some(word) => self.note(format!(
                    "`{}` may be the tag `{}`, but `{word}` is not understood. If it is a uom, an alias would hide it; \
                     give the layout's `column` and `uom`",
                    near.tag, near.nearest
                )),
            }
        }
        Summary {
            layout: self.layout,
            readings,
            bad: self.bad,
            unreadable: self.unreadable,
            suggestions,
            ignored_tags,
            problems: self.problems.into_iter().map(|(_, problem)| problem).collect(),
            problem_count: self.bad + self.others,
            much_left_out: self.much_left_out,
        }
    }

    /// A tag that is in the file too is another instrument, however alike the names.
    pub(crate) fn suggest(&self, unit: &UnitTags, name: &str) -> Option<Suggestion> {
        let absent = unit.tags.iter().enumerate().filter(|(at, tag)| !self.known.contains(at) && tag.formula.is_none());
        let near = nearest(name, absent.map(|(_, tag)| tag.name.as_str())).filter(|_| !is_calculated(unit, name))?;
        Some(Suggestion { tag: name.to_owned(), nearest: near.to_owned() })
    }
}

/// Whether a header names a tag that has a formula, with or without a uom after it.
fn is_calculated(unit: &UnitTags, header: &str) -> bool {
    let name = header.rsplit_once(['[', '(']).map_or(header, |(name, _)| name);
    unit.find_tag(header).or_else(|| unit.find_tag(name)).is_some_and(|tag| unit.tags[tag].formula.is_some())
}

/// A file's text, made short and safe for a terminal, a log and Postgres.
pub(crate) fn excerpt(text: &str) -> String {
    text.chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
