//! The header of a table with time down the rows: which column is which tag, in what uom, and of what quality.

use std::collections::{BTreeMap, HashMap, HashSet};

use kalor_readings::spelling::fold;

use super::above::{Above, Head, Noted, extreme_in, is_units, spread};
use super::stated;
use crate::intake::Job;
use crate::quality::Scheme;
use crate::row::{Cell, Row};
use crate::settings::{Role, Setting};
use crate::summary::excerpt;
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
    /// The columns of minima among them, each with its column of maxima.
    pub maxima: BTreeMap<usize, usize>,
    /// What the layout states, by column.
    roles: BTreeMap<usize, &'a Role>,
    stated_units: Option<usize>,
    /// The rows and columns whose text went into a tag's name.
    used: HashSet<(usize, usize)>,
}

impl<'a> Header<'a> {
    /// The header without tags whose last row is `anchor`.
    pub(super) fn bare(rows: &'a [Noted], anchor: usize, above: &Above, width: usize, job: Job<'a>) -> Header<'a> {
        let settings = &job.options.settings;
        let role = |column| Some((column, settings.role_of_column(column, &stated::headers(above, column))?));
        let roles = (0..width).filter(|_| !settings.columns.is_empty()).filter_map(role).collect();
        let (tags, maxima) = (BTreeMap::new(), BTreeMap::new());
        Header { rows, anchor, tags, maxima, roles, stated_units: None, used: HashSet::new() }
    }

    pub(super) fn of(above: &'a Above, first: &Row, job: Job<'a>) -> Option<Header<'a>> {
        let naming = above.rows.iter().enumerate().filter(|(_, noted)| !noted.heads.is_empty());
        let most = || naming.max_by_key(|(_, noted)| noted.heads.len()).map(|(anchor, _)| anchor);
        let anchor = above.stated(&Role::Names, job).or_else(most)?;
        let mut header = Header::bare(&above.rows, anchor, above, first.len().max(above.rows[anchor].row.len()), job);
        header.stated_units = above.stated(&Role::Uoms, job);
        let mut found = HashSet::new();
        for index in [anchor, anchor + 1, anchor.wrapping_sub(1), anchor + 2, anchor.wrapping_sub(2)] {
            let Some(noted) = above.rows.get(index) else { continue };
            for Head { column, named, height } in &noted.heads {
                // Over another name, a lone tag is a title or a group rather than this column's name.
                let own = header.row().cell(*column);
                let free =
                    index >= anchor || noted.heads.len() > 1 || own.name().is_none_or(|text| uom_in(text).is_some());
                let open = index == anchor || !header.tags.contains_key(column) && !found.contains(&named.tag);
                let is_statistic = header.below(*column).any(words::is_statistic)
                    || header.is_maximum(*column).is_some()
                    || extreme_in(noted.row.cell(*column), job.tags).is_some_and(|(_, of)| of.tag == named.tag);
                if free && open && header.role(*column).map_or(!is_statistic, |role| matches!(role, Role::Tag(_))) {
                    found.insert(named.tag);
                    header.tags.insert(*column, named.clone());
                    header.used.extend((index.saturating_sub(*height)..=index).map(|row| (row, *column)));
                }
            }
        }
        header.drop_doubtful();
        header.add_extremes(job.tags);
        header.drop_other_quantities(job.tags);
        header.step_off_times(first);
        Some(header).filter(|header| !header.tags.is_empty())
    }

    pub(super) fn role(&self, column: usize) -> Option<&'a Role> {
        self.roles.get(&column).copied()
    }

    /// Whether a column holds maxima, if a row under its name says that it holds minima or maxima.
    fn is_maximum(&self, column: usize) -> Option<bool> {
        // `min` under a time is minutes.
        let is_pair = |row: &&Row| {
            let beside = [column.wrapping_sub(1), column + 1, column + 2, column.wrapping_sub(2)];
            beside.iter().any(|&other| row.cell(other).text().and_then(words::is_maximum).is_some())
        };
        self.lower().filter(is_pair).find_map(|row| row.cell(column).text().and_then(words::is_maximum))
    }

    /// Takes a tag that has a column of minima and one of maxima, and none of averages.
    fn add_extremes(&mut self, tags: &Tags) {
        let (row, mut pairs) = (self.row(), BTreeMap::<usize, [Option<(usize, Named)>; 2]>::new());
        let over = spread(row, self.width());
        for (column, over) in over.iter().enumerate() {
            let name = row.cell(column).text().or(over.map(|(_, text)| text));
            let by_suffix = || extreme_in(row.cell(column), tags);
            let found = match self.role(column) {
                Some(Role::Extreme(tag)) => tags
                    .stated(tag, name)
                    .map(|named| (pairs.get(&named.tag).is_some_and(|[low, _]| low.is_some()), named)),
                Some(_) => None,
                None => self.is_maximum(column).zip(name.and_then(|text| tags.find(text))).or_else(by_suffix),
            };
            if let Some((is_maximum, named)) = found {
                let pair = pairs.entry(named.tag).or_default();
                pair[usize::from(is_maximum)].get_or_insert((column, named));
            }
        }
        self.tags.values().for_each(|named| drop(pairs.remove(&named.tag)));
        for pair in pairs.into_values() {
            let [Some((low, named)), Some((high, _))] = pair else { continue };
            self.tags.insert(low, named);
            self.maxima.insert(low, high);
            self.used.extend([(self.anchor, low), (self.anchor, high)]);
        }
    }

    /// Beside `LOAD`, `LOAD (MWh)` is a counter and not the tag again.
    fn drop_other_quantities(&mut self, tags: &Tags) {
        let units = self.units();
        let uom = |column: usize| self.uom(column, units, tags).0;
        // In a survey, a tag's uom is that of its first column.
        let mut firsts = HashMap::new();
        let mut fits = |column: usize, tag: usize| match tags.surveying {
            true => *firsts.entry(tag).or_insert(uom(column)) == uom(column),
            false => uom(column).is_none_or(|uom| tags.fits(tag, uom)),
        };
        let (fitting, others): (Vec<_>, Vec<_>) =
            self.tags.iter().map(|(&column, named)| (column, named.tag)).partition(|&(column, tag)| fits(column, tag));
        let fitting: HashSet<usize> = fitting.into_iter().map(|(_, tag)| tag).collect();
        for (column, _) in others.into_iter().filter(|(_, tag)| fitting.contains(tag)) {
            self.tags.remove(&column);
            self.used.remove(&(self.anchor, column));
        }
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

    /// Whether a cell of the header is part of a tag's name.
    pub(super) fn is_name(&self, row: &Row, column: usize) -> bool {
        let index = self.rows.iter().position(|noted| std::ptr::eq(&noted.row, row));
        index.is_some_and(|index| self.used.contains(&(index, column)))
    }

    /// The index of the first row that is no longer header.
    pub(super) fn body(&self) -> usize {
        self.anchor + self.rows[self.anchor..].iter().take_while(|noted| !noted.is_data).count()
    }

    /// The rows after the anchor that are still header.
    pub(super) fn lower(&self) -> impl DoubleEndedIterator<Item = &'a Row> + use<'a> {
        let rows = &self.rows[self.anchor + 1..];
        rows[..rows.len().min(BELOW)].iter().filter(|noted| !noted.is_data).map(|noted| &noted.row)
    }

    /// The row just over the anchor.
    pub(super) fn upper(&self) -> Option<&'a Row> {
        Some(&self.rows.get(self.anchor.checked_sub(1)?)?.row)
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
        if let Some(index) = self.stated_units {
            return Some((index, &self.rows[index].row));
        }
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
        // Above the names, a figure or a label with one uom is a line of a preamble.
        let is_preamble = |index: usize| {
            let row = &self.rows[index].row;
            let is_pair = self.tags.len() > 1 && row.filled().count() == 2;
            let has_label = row.cell(0).name().is_some_and(|text| !words::is_uom_label(text));
            index < self.anchor && has_label && (is_pair || row.filled().any(|(_, cell)| cell.is_number()))
        };
        near.filter(|&index| !is_preamble(index))
            .filter(|&index| {
                !named(index) && close(index) && (index >= self.anchor || self.rows[index].heads.is_empty())
            })
            .map(|index| (index, &self.rows[index].row))
            .find(|(index, row)| is_units(row, first) || *index > self.anchor && self.has_unknown_uoms(row, first))
    }

    /// Whether a row under the names says that it has uoms, by its label or by its brackets, though none is known.
    fn has_unknown_uoms(&self, row: &Row, first: usize) -> bool {
        let texts = || self.tags.keys().filter_map(|&column| row.cell(column).name());
        let labelled = (0..first).filter_map(|column| row.cell(column).text()).any(words::is_uom_label);
        // Under `Unit`, one word for every tag is the generating unit.
        let is_one_word = texts().all(|text| Some(text) == texts().next()) && texts().count() == self.tags.len();
        texts().next().is_some() && (labelled && !is_one_word || texts().all(|text| text.starts_with('[')))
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
        let found = self.labels(column).into_iter().find_map(|label| match Scheme::of(label) {
            Some(scheme) => Some((scheme, None)),
            None => suffixes(label).take(1).find_map(|(stem, word, _)| {
                // `Pump fault` and `Valve state` are signals of their own.
                let scheme = Scheme::of(word).filter(|scheme| *scheme != Scheme::Fault && word.len() > 1)?;
                Some((scheme, Some(tags.find(stem).map(|named| named.tag))))
            }),
        });
        match self.role(column) {
            Some(Role::Quality) => found.or(Some((Scheme::Quality, None))),
            Some(_) => None,
            None => found,
        }
    }

    /// How a setting names a column: by its header if no other column has that one, and else by its number.
    pub(super) fn setting(&self, column: usize, role: &Role) -> Setting {
        let is_own = |text: &&str| {
            let same = |other: &str| fold(other).eq(fold(text));
            let others = self.rows.iter().flat_map(|noted| noted.row.filled()).filter(|(at, _)| *at != column);
            text.len() < 200 && !text.contains('=') && !others.filter_map(|(_, cell)| cell.text()).any(same)
        };
        match self.row().cell(column).name().filter(is_own) {
            Some(header) => Setting::new("column", format_args!("{}={role}", excerpt(header))),
            None => Setting::column(column, role),
        }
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
