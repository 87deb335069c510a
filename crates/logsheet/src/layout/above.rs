//! The rows since the last row of data, and the tags that they name.

use std::collections::{HashMap, HashSet};

use super::stated;
use crate::error::Result;
use crate::intake::Job;
use crate::row::{Cell, Row};
use crate::settings::Role;
use crate::tags::{Named, Tags, is_multiplier, is_reading, loose, suffixes, uom_in};
use crate::words;

/// Beyond these, rows are dropped from the middle: a header is at the top, or just above its data.
const MOST_ROWS: usize = 600;
const MOST_BYTES: usize = 16 << 20;

#[derive(Default)]
pub(super) struct Above {
    pub rows: Vec<Noted>,
    /// Whether one of them is the header of a long table.
    pub is_long: bool,
    bytes: usize,
    named: bool,
}

pub(super) struct Noted {
    pub row: Row,
    /// The tags that it would name as the last row of a header, by ascending column.
    pub heads: Vec<Head>,
    /// Whether it is mostly numbers and times.
    pub is_data: bool,
    pub is_long: bool,
}

#[derive(Clone)]
pub(super) struct Head {
    pub column: usize,
    pub named: Named,
    /// How many rows above this one are part of the name.
    pub height: usize,
}

impl Above {
    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.rows.is_empty() {
            *self = Above::default();
        }
    }

    pub(super) fn names_tags(&self) -> bool {
        self.named
    }

    /// Whether a row is one more entry of a long journal, and so no header. The rows so far have no room for it.
    pub(super) fn is_journal_entry(&self, row: &Row) -> bool {
        self.rows.len() >= MOST_ROWS && row.filled().filter(|(_, cell)| cell.is_time()).count() == 1
    }

    /// The first row of a table that no header claimed, among so many rows.
    pub(super) fn orphan(&self, rows: usize) -> Option<&Row> {
        let has = |row: &Row, test: fn(Cell) -> bool| row.filled().any(|(_, cell)| test(cell));
        let data = || {
            self.rows
                .iter()
                .take(rows)
                .filter(|noted| noted.is_data)
                .map(|noted| &noted.row)
                .filter(|row| has(row, |cell| cell.is_number()) && !is_numbering(row))
        };
        data().next().filter(|row| has(row, |cell| cell.is_time()) || data().nth(2).is_some())
    }

    /// The same rows a column further right, as a header is meant that has no cell over the times.
    pub(super) fn shifted(&self, job: Job) -> Result<Above> {
        let mut shifted = Above::default();
        for noted in &self.rows {
            let mut row = Row::default();
            row.start(noted.row.number);
            let step = usize::from(!noted.is_data);
            (0..noted.row.len()).try_for_each(|column| row.set(column + step, noted.row.cell(column)))?;
            shifted.push(&row, job);
        }
        Ok(shifted)
    }

    /// The row that the layout gives a role, if it is among these.
    pub(super) fn stated(&self, role: &Role, job: Job) -> Option<usize> {
        self.rows.iter().rposition(|noted| job.options.settings.role_of_row(noted.row.number) == Some(role))
    }

    pub(super) fn push(&mut self, row: &Row, job: Job) {
        let (tags, settings) = (job.tags, &job.options.settings);
        let own = tags_in(row, tags);
        let numbers = row.filled().filter(|(_, cell)| is_reading(*cell) || cell.is_time()).count();
        let numbered = own.iter().filter(|head| row.cell(head.column).is_number()).count();
        let is_data = numbers * 2 >= row.filled().count() + 2 * numbered
            && !(numbered > 0 && lists_channels(row))
            && row.number > 0
            && settings.role_of_row(row.number).is_none();
        let mut heads = Vec::new();
        if !(is_data || own.is_empty() && self.is_journal_entry(row)) {
            heads = self.joined(row, own, tags);
            if heads.is_empty() {
                heads = self.by_legend(row);
            }
            if heads.is_empty() {
                let head = |(column, cell)| Some(Head { column, named: extreme_in(cell, tags)?.1, height: 0 });
                heads = row.filled().filter_map(head).collect();
            }
            stated::name_columns(&mut heads, row, job);
        }
        let has = |rank: fn(&str) -> Option<usize>| row.filled().any(|(_, cell)| cell.text().and_then(rank).is_some());
        let is_long = numbers == 0 && has(words::tag_rank) && has(words::value_rank)
            || !is_data && stated::heads_long_table(row, settings);
        self.named |= !heads.is_empty();
        self.is_long |= is_long;
        self.bytes += row.bytes();
        self.rows.push(Noted { row: row.clone(), heads, is_data, is_long });
        while self.rows.len() > MOST_ROWS || self.bytes > MOST_BYTES && self.rows.len() > 4 {
            let middle = self.rows.len() / 2;
            let spare = self.rows[middle..self.rows.len() - 1]
                .iter()
                .position(|noted| noted.heads.is_empty() && !noted.is_long);
            self.bytes -= self.rows.remove(middle + spare.unwrap_or(0)).row.bytes();
        }
    }

    /// The tags that a row names by the keys of a legend above it, in which `Point 1` stands beside a tag.
    fn by_legend(&self, row: &Row) -> Vec<Head> {
        let is_key = |text: &&str| !words::is_furniture(text) && uom_in(text).is_none();
        let key = |text: &str| loose(text.trim_end_matches([':', '=']));
        let mut legend: HashMap<String, Option<&Named>> = HashMap::new();
        for noted in self.rows.iter().filter(|_| self.named && row.filled().nth(2).is_some()) {
            let [head] = &noted.heads[..] else { continue };
            let others = noted.row.filled().take(8).filter(|(column, _)| *column != head.column);
            for text in others.filter_map(|(_, cell)| cell.name()).filter(is_key) {
                let named = legend.entry(key(text)).or_insert(Some(&head.named));
                *named = named.filter(|named| **named == head.named);
            }
        }
        let head = |(column, cell): (usize, Cell)| {
            Some(Head { column, named: (*legend.get(&key(cell.name()?))?)?.clone(), height: 0 })
        };
        let heads: Vec<Head> = row.filled().filter(|_| !legend.is_empty()).filter_map(head).collect();
        // One match may be chance.
        if heads.len() > 1 { heads } else { Vec::new() }
    }

    /// The row's own tags, and those that it names together with the merged cells above it.
    fn joined(&self, row: &Row, own: Vec<Head>, tags: &Tags) -> Vec<Head> {
        let uppers: Vec<_> = self
            .rows
            .iter()
            .rev()
            .take(2)
            .take_while(|noted| !noted.is_data)
            .map(|noted| spread(&noted.row, row.len()))
            .collect();
        let mut own = own.into_iter().peekable();
        let mut heads = Vec::new();
        for (column, cell) in row.filled() {
            let alone = own.next_if(|head| head.column == column);
            let Some(lower) = cell.text().filter(|text| text.len() < 200 && words::time_part(text).is_none()) else {
                heads.extend(alone);
                continue;
            };
            let joined = (1..=uppers.len()).rev().find_map(|height| {
                let parts = uppers[..height].iter().rev().map(|upper| upper[column]).collect::<Option<Vec<_>>>()?;
                // A title starts in the first column and spans them all. It is part of no name.
                if parts.iter().any(|&(from, _)| from == 0 && column > 0) && words::value_rank(lower).is_none() {
                    return None;
                }
                let upper = parts.iter().map(|(_, text)| *text).collect::<Vec<_>>().join(" ");
                let whole = |name: String| {
                    tags.find(&name).filter(|named| {
                        named.uom.as_deref().is_none_or(|uom| !lower.contains(uom) || lower.len() > uom.len() + 2)
                    })
                };
                let named = if words::value_rank(lower).is_some() && !lower.contains(['[', '(']) {
                    tags.find(&upper)
                } else {
                    None
                };
                let named = named
                    .or_else(|| whole(format!("{upper} {lower}")))
                    .or_else(|| whole(format!("{lower} {upper}")).filter(|named| named.uom.is_none()))?;
                Some(Head { column, named, height })
            });
            heads.extend(joined.or(alone));
        }
        heads
    }
}

/// The tags that a row's cells name by themselves.
pub(super) fn tags_in(row: &Row, tags: &Tags) -> Vec<Head> {
    row.filled().filter_map(|(column, cell)| Some(Head { column, named: tags.in_cell(cell)?, height: 0 })).collect()
}

/// The tag of a header such as `FLOW Max`, and whether it is the maximum and not the minimum.
pub(super) fn extreme_in(cell: Cell, tags: &Tags) -> Option<(bool, Named)> {
    let (stem, word, _) = suffixes(cell.text()?).next()?;
    Some((words::is_maximum(word)?, tags.find(stem)?))
}

/// For each column, the text over it if cells are merged rightwards, and the column where that starts.
pub(super) fn spread(row: &Row, width: usize) -> Vec<Option<(usize, &str)>> {
    let mut last = None;
    let over = |column| {
        if !row.cell(column).is_empty() {
            last = row
                .cell(column)
                .text()
                .filter(|text| text.len() < 200 && words::time_part(text).is_none())
                .map(|text| (column, text));
        }
        last
    };
    (0..width).map(over).collect()
}

/// Whether a row's numbers could be a recorder's channels: whole and all different, with no time beside them.
fn lists_channels(row: &Row) -> bool {
    let channel = |(_, cell): (usize, Cell)| cell.to_string().parse::<u32>().ok();
    let channels: Option<Vec<u32>> = row.filled().filter(|(_, cell)| cell.is_number()).map(channel).collect();
    let distinct = |channels: Vec<u32>| channels.iter().collect::<HashSet<_>>().len() == channels.len();
    channels.is_some_and(distinct) && !row.filled().any(|(_, cell)| cell.is_time())
}

/// Whether a row only numbers the columns: 1, 2, 3 and so on.
pub(super) fn is_numbering(row: &Row) -> bool {
    let value = |cell: Cell| cell.to_string().trim_matches(['(', ')']).parse::<u32>().ok();
    let numbers: Vec<_> = row.filled().map(|(_, cell)| value(cell)).skip_while(Option::is_none).collect();
    numbers.len() >= 3
        && numbers[0] <= Some(3)
        && numbers.windows(2).all(|pair| pair[0].is_some() && pair[0].and_then(|n| n.checked_add(1)) == pair[1])
}

/// Whether a row gives uoms: it says so, or most of its cells beyond the labels are uoms.
pub(super) fn is_units(row: &Row, first_value: usize) -> bool {
    let (mut uoms, mut others, mut labelled) = (0, 0, false);
    for (column, cell) in row.filled() {
        match cell.text() {
            Some(text) if column < first_value => labelled |= words::is_uom_label(text),
            Some("-") => {}
            Some(text) if uom_in(text).is_some() || is_multiplier(text) => uoms += 1,
            _ => others += 1,
        }
    }
    uoms > 0 && (labelled || uoms >= others)
}
