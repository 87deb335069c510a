//! The header of a table with time down the rows: which column is which tag, in what uom, and of what quality.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::above::{Above, Head, Noted, is_units, spread};
use crate::quality::Scheme;
use crate::row::{Cell, Row};
use crate::tags::{Named, Tags, suffixes, uom_in};
use crate::words;

/// How far a header may reach below and above the row that names its tags.
const BELOW: usize = 30;
const ABOVE: usize = 2;

pub(super) struct Header<'a> {
    rows: &'a [Noted],
    /// The row that names the most tags.
    pub anchor: usize,
    /// By column.
    pub tags: BTreeMap<usize, Named>,
    /// The rows and columns whose text went into a tag's name.
    used: HashSet<(usize, usize)>,
}

impl<'a> Header<'a> {
    /// The header without tags whose last row is `anchor`.
    pub(super) fn bare(rows: &'a [Noted], anchor: usize) -> Header<'a> {
        Header { rows, anchor, tags: BTreeMap::new(), used: HashSet::new() }
    }

    pub(super) fn of(above: &'a Above, first: &Row) -> Option<Header<'a>> {
        let (anchor, _) = above
            .rows
            .iter()
            .enumerate()
            .filter(|(_, noted)| !noted.heads.is_empty())
            .max_by_key(|(_, noted)| noted.heads.len())?;
        let mut header = Header::bare(&above.rows, anchor);
        let mut found = HashSet::new();
        for index in [anchor, anchor + 1, anchor.wrapping_sub(1), anchor + 2, anchor.wrapping_sub(2)] {
            let Some(noted) = above.rows.get(index) else { continue };
            for Head { column, named, height } in &noted.heads {
                // Over another name, a lone tag is a title or a group rather than this column's name.
                let own = header.row().cell(*column);
                let free =
                    index >= anchor || noted.heads.len() > 1 || own.name().is_none_or(|text| uom_in(text).is_some());
                let open = index == anchor || !header.tags.contains_key(column) && !found.contains(&named.tag);
                if free && open && !header.below(*column).any(words::is_statistic) {
                    found.insert(named.tag);
                    header.tags.insert(*column, named.clone());
                    header.used.extend((index.saturating_sub(*height)..=index).map(|row| (row, *column)));
                }
            }
        }
        header.drop_doubtful();
        header.step_off_times(first);
        Some(header).filter(|header| !header.tags.is_empty())
    }

    /// `TEMP C` is no temperature in °C if there is a `TEMP` or a `TEMP B` too.
    fn drop_doubtful(&mut self) {
        let row = self.row();
        let stem = |column: usize| {
            row.cell(column)
                .text()
                .and_then(|text| suffixes(text).next())
                .filter(|(_, last, _)| last.len() == 1)
                .map(|(stem, ..)| stem)
        };
        let (mut stems, mut columns) = (HashMap::new(), HashMap::new());
        (0..row.len()).filter_map(stem).for_each(|stem| *stems.entry(stem).or_insert(0) += 1);
        self.tags.values().for_each(|named| *columns.entry(named.tag).or_insert(0) += 1);
        self.tags.retain(|&column, named| {
            !named.doubtful || columns[&named.tag] == 1 && stem(column).is_none_or(|stem| stems[stem] == 1)
        });
    }

    /// A block's tag may stand over its times, with the values in the unnamed column beside them.
    fn step_off_times(&mut self, first: &Row) {
        let unnamed = |column: usize| !self.tags.contains_key(&column) && self.row().cell(column).is_empty();
        if !self.tags.keys().any(|&column| first.cell(column).is_time() && unnamed(column + 1)) {
            return;
        }
        let mut stepped = BTreeMap::new();
        for (&column, named) in &self.tags {
            let timed = |column: usize| first.cell(column).is_time();
            let steps = (timed(column) || first.cell(column).is_empty()) && unnamed(column + 1);
            let to = if steps { column + 1 + usize::from(timed(column + 1) && unnamed(column + 2)) } else { column };
            stepped.insert(to, named.clone());
        }
        self.used.extend(self.tags.keys().map(|&column| (self.anchor, column)));
        self.tags = stepped;
    }

    pub(super) fn row(&self) -> &'a Row {
        &self.rows[self.anchor].row
    }

    /// The index of the first row that is no longer header.
    pub(super) fn body(&self) -> usize {
        self.anchor + self.rows[self.anchor..].iter().take_while(|noted| !noted.is_data).count()
    }

    /// The rows after the anchor that are still header.
    fn lower(&self) -> impl DoubleEndedIterator<Item = &'a Row> + use<'a> {
        let rows = &self.rows[self.anchor + 1..];
        rows[..rows.len().min(BELOW)].iter().filter(|noted| !noted.is_data).map(|noted| &noted.row)
    }

    fn below(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.lower().take(1).filter_map(move |row| row.cell(column).text())
    }

    /// The number of cells in a full row.
    pub(super) fn width(&self) -> usize {
        self.lower().map(Row::len).fold(self.row().len(), usize::max)
    }

    /// A column's texts, from the bottom up. Those above the anchor count only where there is none below.
    pub(super) fn labels(&self, column: usize) -> Vec<&'a str> {
        let own = Some(self.row()).filter(|_| !self.used.contains(&(self.anchor, column)));
        let mut labels: Vec<&str> = self.lower().rev().chain(own).filter_map(|row| row.cell(column).text()).collect();
        if labels.is_empty() {
            let upper = self.rows[self.anchor.saturating_sub(ABOVE)..self.anchor].iter().rev();
            let titled = |noted: &&Noted| noted.row.filled().nth(1).is_none() || noted.is_data;
            labels.extend(upper.filter(|noted| !titled(noted)).find_map(|noted| noted.row.cell(column).text()));
        }
        labels
    }

    /// The row of uoms, and its index.
    pub(super) fn units(&self) -> Option<(usize, &'a Row)> {
        let first = *self.tags.keys().next()?;
        let near = (self.anchor..self.rows.len().min(self.anchor + BELOW))
            .chain((self.anchor.saturating_sub(BELOW)..self.anchor).rev());
        let named = |index: usize| self.tags.keys().all(|&column| self.used.contains(&(index, column)));
        let close = |index: usize| {
            index + ABOVE >= self.anchor
                || self.rows[index]
                    .row
                    .filled()
                    .next()
                    .and_then(|(_, cell)| cell.text())
                    .is_some_and(words::is_uom_label)
        };
        near.filter(|&index| {
            !named(index) && close(index) && (index >= self.anchor || self.rows[index].heads.is_empty())
        })
        .map(|index| (index, &self.rows[index].row))
        .find(|(_, row)| is_units(row, first))
    }

    /// The uom of a tag's column, and the row that states it.
    pub(super) fn uom(&self, column: usize, units: Option<(usize, &'a Row)>, tags: &Tags) -> (Option<&str>, u32) {
        let Some(named) = self.tags.get(&column) else { return (None, 0) };
        if named.uom.is_some() {
            return (named.uom.as_deref(), self.row().number);
        }
        let fits = |text: &&str| uom_in(text).is_some_and(|uom| uom.kind() == tags.unit.tags[named.tag].uom.kind());
        let Some((index, row)) = units else {
            // Among other words, as where only one column of a merged header has a uom under it.
            let stray = self
                .below(column)
                .find(|text| text.len() > 1 && fits(text) && !self.used.contains(&(self.anchor + 1, column)));
            return (stray.or_else(|| self.group_uom(column).filter(fits)), self.row().number);
        };
        let stated = match row.cell(column) {
            _ if self.used.contains(&(index, column)) => None,
            Cell::Text(text) => Some(text).filter(|text| words::value_rank(text).is_none()),
            // A uom merged over several columns.
            _ => (column.saturating_sub(64)..column).rev().find_map(|left| row.cell(left).text()).filter(fits),
        };
        (stated.or_else(|| self.group_uom(column).filter(fits)), row.number)
    }

    /// The uom of the merged cell over a column, such as `Temperature (°C)`, or of a title `All temperatures in °C`.
    fn group_uom(&self, column: usize) -> Option<&'a str> {
        let upper =
            self.rows.get(self.anchor.checked_sub(1)?).filter(|noted| !noted.is_data && noted.heads.is_empty())?;
        let (from, cell) = (0..=column).rev().map(|at| (at, upper.row.cell(at))).find(|(_, cell)| !cell.is_empty())?;
        let text =
            cell.text().filter(|text| from > 0 || words::split(text).next().is_some_and(|word| word == "all"))?;
        // `25 (°C)` is a line of a preamble.
        let (_, uom, _) =
            suffixes(text).filter(|_| text.starts_with(char::is_alphabetic)).find(|(stem, uom, bracket)| {
                (bracket.is_some() && uom.len() > 1 || *bracket == Some('[') || stem.ends_with(" in"))
                    && uom_in(uom).is_some()
            })?;
        Some(uom)
    }

    /// The scheme of a quality column, and the tag that it names, if it names one.
    pub(super) fn quality(&self, column: usize, tags: &Tags) -> Option<(Scheme, Option<Option<usize>>)> {
        self.labels(column).into_iter().find_map(|label| match Scheme::of(label) {
            Some(scheme) => Some((scheme, None)),
            None => suffixes(label).take(1).find_map(|(stem, word, _)| {
                // `Pump fault` and `Valve state` are signals of their own.
                let scheme = Scheme::of(word).filter(|scheme| *scheme != Scheme::Fault && word.len() > 1)?;
                Some((scheme, Some(tags.find(stem).map(|named| named.tag))))
            }),
        })
    }

    /// What each column is called, known tag or not.
    pub(super) fn names(&self) -> Vec<Option<String>> {
        let upper = self.anchor.checked_sub(1).map(|index| &self.rows[index]).filter(|noted| !noted.is_data);
        column_names(self.row(), upper.map(|noted| &noted.row))
    }
}

/// The names in a header row. Where they repeat, the merged cells above them tell them apart.
pub(crate) fn column_names(row: &Row, upper: Option<&Row>) -> Vec<Option<String>> {
    let name = |column| row.cell(column).name().filter(|text| !words::is_furniture(text) && Scheme::of(text).is_none());
    let mut seen = HashSet::new();
    let repeats = (0..row.len()).filter_map(name).any(|text| !seen.insert(text) || words::value_rank(text).is_some());
    let upper = upper.filter(|_| repeats);
    let groups = upper.map(|upper| spread(upper, row.len())).unwrap_or_default();
    let full = |column: usize| match (groups.get(column).copied().flatten(), name(column)) {
        (Some((_, group)), Some(own)) if words::value_rank(own).is_some() => Some(group.to_owned()),
        (Some((from, group)), Some(own)) if from > 0 => Some(format!("{group} {own}")),
        (Some((from, group)), None) if from == column && row.cell(column).is_empty() => {
            Some(group.to_owned()).filter(|group| !words::is_furniture(group))
        }
        (_, own) => own.map(str::to_owned),
    };
    (0..row.len()).map(full).collect()
}
