//! The columns of a long table: which names the tag, and which hold the value, the uom and the quality.

use std::ops::Range;

use super::above::Head;
use super::header::Header;
use super::{Context, time_columns};
use crate::error::Result;
use crate::intake::Intake;
use crate::number::{self, Mark};
use crate::quality::{Scheme, Verdict, is_good_word};
use crate::row::{Cell, Row};
use crate::settings::{Role, Setting};
use crate::tags::{is_plain_uom, is_reading, suffixes, uom_in};
use crate::time::When;
use crate::words;

pub(super) struct Block {
    pub when: When,
    /// The likeliest first: a file may have both a name and a description.
    pub tags: Vec<usize>,
    /// Not empty. A historian may have a column for each type of value.
    pub values: Vec<usize>,
    /// Whether the values were chosen among several columns of numbers, with no header to go by.
    pub is_guessed: bool,
    pub uom: Option<usize>,
    /// In the header, as in `Value [°F]`.
    pub common_uom: Option<String>,
    pub quality: Option<(usize, Scheme)>,
}

/// Some columns of a header, with the first row of data under them.
struct Columns<'a> {
    header: &'a Header<'a>,
    first: &'a Row,
    range: Range<usize>,
    taken: Vec<usize>,
}

impl Columns<'_> {
    fn label(&self, column: usize) -> Option<&str> {
        self.header.row().cell(column).text()
    }

    fn stated(&self, role: &Role) -> Vec<usize> {
        self.range.clone().filter(|&column| self.header.role(column) == Some(role)).collect()
    }

    /// Those that have no role yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        self.range.clone().filter(|column| !self.taken.contains(column) && self.header.role(*column).is_none())
    }

    fn ranked(&self, rank: fn(&str) -> Option<usize>) -> Vec<usize> {
        let mut found: Vec<_> = self.free().filter_map(|column| Some((rank(self.label(column)?)?, column))).collect();
        found.sort_unstable();
        found.into_iter().map(|(_, column)| column).take(8).collect()
    }

    fn tags(&self, named: &[Head]) -> Vec<usize> {
        let mut tags = self.stated(&Role::Names);
        if tags.is_empty() {
            let is_name = |&column: &usize| {
                self.free().any(|free| free == column) && self.label(column).and_then(words::value_rank).is_none()
            };
            tags.extend(named.iter().map(|head| head.column).find(is_name));
            // An id is no name if it is a number, unless the plant's tags are numbers.
            let more: Vec<usize> =
                self.ranked(words::tag_rank).into_iter().filter(|column| !tags.contains(column)).collect();
            let numbers_count = tags.is_empty() && more.len() == 1;
            tags.extend(more.into_iter().filter(|&column| numbers_count || !self.first.cell(column).is_number()));
        }
        tags
    }

    /// The columns of values, and whether they are a guess.
    fn values(&self) -> Option<(Vec<usize>, bool)> {
        let labelled = |test: fn(&str) -> bool| self.free().filter(move |&column| self.label(column).is_some_and(test));
        let plain = self
            .ranked(words::value_rank)
            .first()
            .copied()
            .filter(|&column| !self.label(column).is_some_and(words::is_typed_value));
        let says_value =
            |text: &str| words::says("value", text) && !words::split(text).any(|word| words::is_statistic(&word));
        let headed = [
            self.stated(&Role::Values),
            plain.into_iter().collect(),
            labelled(words::is_typed_value).take(8).collect(),
        ];
        if let Some(values) = headed.into_iter().find(|values| !values.is_empty()) {
            return Some((values, false));
        }
        let numbers = || self.free().filter(|&column| is_reading(self.first.cell(column)));
        let is_other = |column: &usize| {
            self.label(*column).is_some_and(|text| words::is_furniture(text) || Scheme::of(text).is_some())
        };
        let mut candidates: Vec<usize> = numbers().filter(|column| !is_other(column)).take(8).collect();
        if let [only] =
            candidates.iter().copied().filter(|&column| self.label(column).is_some_and(says_value)).collect::<Vec<_>>()
                [..]
        {
            return Some((vec![only], false));
        }
        // The one column of numbers is the values even under `State`.
        if candidates.is_empty() {
            candidates.extend(numbers().filter(|&column| !self.label(column).is_some_and(words::is_furniture)).take(2));
        }
        if let [_, code] = candidates[..]
            && self.is_unheaded_code(code)
        {
            candidates.pop();
        }
        // Ids and codes are whole numbers.
        let is_whole = |&column: &usize| self.first.cell(column).to_string().bytes().all(|byte| byte.is_ascii_digit());
        let fractions: Vec<usize> = candidates.iter().copied().filter(|column| !is_whole(column)).collect();
        match (&candidates[..], &fractions[..]) {
            (&[only], _) => Some((vec![only], false)),
            (_, &[value]) | (&[.., value], []) => Some((vec![value], true)),
            _ => None,
        }
    }

    fn is_unheaded_code(&self, column: usize) -> bool {
        let cell = self.first.cell(column);
        self.label(column).is_none() && cell.is_number() && Scheme::Opc.judge(cell) == Verdict::Good
    }

    fn uom(&self, unit: &str) -> Option<usize> {
        let open =
            || self.free().filter(|&column| self.label(column).is_none_or(|text| words::tag_rank(text).is_none()));
        let text = |column: usize| self.first.cell(column).to_string();
        let is_uom = |column: usize| self.first.cell(column).text().is_some_and(|text| uom_in(text).is_some());
        // `Unit` may as well head the generating unit.
        let is_plant = |column: usize| {
            !is_uom(column)
                && (text(column).ends_with(|c: char| c.is_ascii_digit()) || text(column).eq_ignore_ascii_case(unit))
        };
        let headed = || open().find(|&column| self.label(column).is_some_and(words::is_uom_label) && !is_plant(column));
        let by_content =
            || open().find(|&column| is_uom(column) && (self.label(column).is_none() || text(column).len() > 1));
        self.stated(&Role::Uoms).first().copied().or_else(headed).or_else(by_content)
    }

    fn quality(&self) -> Option<(usize, Scheme)> {
        let scheme = |column: usize| self.label(column).and_then(Scheme::of);
        let stated =
            self.stated(&Role::Quality).first().map(|&column| (column, scheme(column).unwrap_or(Scheme::Quality)));
        let headed = || {
            self.free()
                .filter_map(|column| Some((scheme(column)?, column)))
                .min()
                .map(|(scheme, column)| (column, scheme))
        };
        let by_content = |column: usize| {
            let cell = self.first.cell(column);
            let is_known =
                cell.name().is_some_and(|text| text.len() > 1) && Scheme::Quality.judge(cell) != Verdict::Unknown;
            let is_word = self.label(column).map_or(is_known, |text| is_good_word(cell) && !words::is_remarks(text));
            is_word
                .then_some((column, Scheme::Quality))
                .or(self.is_unheaded_code(column).then_some((column, Scheme::Opc)))
        };
        stated.or_else(headed).or_else(|| self.free().find_map(by_content))
    }
}

impl Block {
    pub(super) fn detect(
        header: &Header,
        first: &Row,
        range: Range<usize>,
        named: &[Head],
        context: &mut Context,
    ) -> Option<Block> {
        let mut columns = Columns { header, first, range: range.clone(), taken: Vec::new() };
        let tags = Some(columns.tags(named)).filter(|tags| !tags.is_empty())?;
        let when = time_columns::find(header, first, range, |_| false, context).into_iter().next()?;
        columns.taken.extend(tags.iter().copied().chain(when.columns()));
        let (values, is_guessed) = columns.values()?;
        columns.taken.extend(&values);
        let uom = columns.uom(&context.intake.job.tags.unit.id);
        columns.taken.extend(uom);
        // What stands in brackets over the values is their uom, known or not.
        let stated = |&(_, suffix, bracket): &(&str, &str, Option<char>)| match bracket {
            Some(_) => {
                !suffix.is_empty()
                    && words::value_rank(suffix).is_none()
                    && !words::says("raw float double numeric scaled interpolated eu", suffix)
            }
            None => is_plain_uom(suffix),
        };
        let common_uom =
            columns.label(values[0]).and_then(|text| suffixes(text).find(stated)).map(|(_, uom, _)| uom.to_owned());
        Some(Block { when, tags, values, is_guessed, uom, common_uom, quality: columns.quality() })
    }

    /// The column of a row's value. Of the columns for each type, those that are not in use are empty or zero.
    #[inline]
    pub(super) fn value_in(&self, row: &Row, intake: &Intake) -> Result<usize> {
        if let [only] = self.values[..] {
            return Ok(only);
        }
        let number = |column: usize| match row.cell(column) {
            Cell::Text(text) => number::parse(text).map(|number| number.with(Mark::Point)),
            Cell::Number(number) | Cell::Number1904(number) | Cell::Measured(number, _) => Some(number),
            _ => None,
        };
        let mut used =
            self.values.iter().filter_map(|&column| Some((column, number(column).filter(|number| *number != 0.0)?)));
        match (used.next(), used.next()) {
            (Some((one, a)), Some((other, b))) if (a - b).abs() >= 1.0 => {
                let reason = format_args!("the row has two values, this and that in column {}", one + 1);
                let choices = [one, other].map(|column| Setting::column(column, "values"));
                Err(intake.doubt(intake.place(row.number, other), row.cell(other), reason, choices.into()))
            }
            (Some((_, a)), Some((finer, _))) if a.fract() == 0.0 => Ok(finer),
            (Some((column, _)), _) => Ok(column),
            _ => Ok(self.values.iter().copied().find(|&column| !row.cell(column).is_empty()).unwrap_or(self.values[0])),
        }
    }

    pub(super) fn roles(&self, first: &Row) -> impl Iterator<Item = (usize, Role)> {
        let tags = self.tags.iter().map(|&column| (column, Role::Names));
        let values = self.values.iter().map(|&column| (column, Role::Values));
        let others = self
            .uom
            .map(|column| (column, Role::Uoms))
            .into_iter()
            .chain(self.quality.map(|(column, _)| (column, Role::Quality)));
        time_columns::roles(&self.when, first).into_iter().chain(tags).chain(values).chain(others)
    }
}
