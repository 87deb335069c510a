//! A row of cells: what every format is turned into.

use std::fmt;

use crate::error::{Result, SheetError};
use crate::time;

pub(crate) const MOST_COLUMNS: usize = 1 << 16;
/// Two years at one a minute.
const MOST_ITEMS: usize = 1 << 20;

/// From 1899-12-30 to 1904-01-01.
pub(crate) const DAYS_TO_1904: f64 = 1462.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a> {
    Empty,
    /// Trimmed, and not empty.
    Text(&'a str),
    Number(f64),
    /// A number that a workbook shows with this uom.
    Measured(f64, &'a str),
    /// A number that is large enough to be a date, in a workbook whose day zero is 1 January 1904.
    Number1904(f64),
    /// A share of one, which a workbook shows times 100.
    Share(f64),
    /// Days since 1899-12-30, which a workbook shows as a date or a time.
    Serial(f64),
}

impl<'a> Cell<'a> {
    pub(crate) fn is_empty(self) -> bool {
        matches!(self, Cell::Empty)
    }

    pub(crate) fn text(self) -> Option<&'a str> {
        if let Cell::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn is_number(self) -> bool {
        match self {
            Cell::Text(text) => crate::number::parse(text).is_some(),
            Cell::Number(_) | Cell::Measured(..) | Cell::Number1904(_) | Cell::Share(_) => true,
            Cell::Empty | Cell::Serial(_) => false,
        }
    }

    /// Whether it is a date or a time whatever its column is called.
    pub(crate) fn is_time(self) -> bool {
        time::evident(self).is_some()
    }

    /// Its text, if that could name something.
    pub(crate) fn name(self) -> Option<&'a str> {
        self.text().filter(|text| text.chars().any(char::is_alphabetic) && !self.is_number() && !self.is_time())
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Cell::Empty => Ok(()),
            Cell::Text(text) => f.write_str(text),
            Cell::Number(number) | Cell::Serial(number) if number.abs() >= 1e21 => write!(f, "{number:e}"),
            Cell::Number(number) | Cell::Number1904(number) | Cell::Serial(number) => write!(f, "{number}"),
            Cell::Measured(number, uom) => write!(f, "{} {uom}", Cell::Number(number)),
            Cell::Share(share) => write!(f, "{}%", share * 100.0),
        }
    }
}

/// Where a cell is. Small, because every reading carries one until it is known to have no rival.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub sheet: u16,
    /// From 1.
    pub row: u32,
    /// From 0.
    pub column: u16,
}

#[derive(Debug, Clone, Copy)]
enum Slot {
    Text { from: u32, to: u32 },
    Measured { number: f64, from: u32, length: u16 },
    Empty,
    Number1904(f64),
    Number(f64),
    Share(f64),
    Serial(f64),
}

/// Reused from row to row, so that reading allocates nothing.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    /// From 1.
    pub number: u32,
    /// Whether the file ends inside this line.
    pub unterminated: bool,
    /// Whether its cells came by key, so that their order means nothing.
    pub keyed: bool,
    text: String,
    slots: Vec<Slot>,
}

impl Row {
    pub(crate) fn start(&mut self, number: u32) {
        self.number = number;
        self.unterminated = false;
        self.text.clear();
        self.slots.clear();
    }

    /// The number of cells, empty ones included.
    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    /// Roughly what the row takes in memory.
    pub(crate) fn bytes(&self) -> usize {
        self.text.len() + self.slots.len() * size_of::<Slot>()
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.slots.iter().all(|slot| matches!(slot, Slot::Empty))
    }

    #[inline]
    pub(crate) fn cell(&self, column: usize) -> Cell<'_> {
        match self.slots.get(column) {
            Some(&Slot::Text { from, to }) => self.text.get(from as usize..to as usize).map_or(Cell::Empty, Cell::Text),
            Some(&Slot::Number(number)) => Cell::Number(number),
            Some(&Slot::Measured { number, from, length }) => {
                let from = from as usize;
                Cell::Measured(number, self.text.get(from..from + usize::from(length)).unwrap_or_default())
            }
            Some(&Slot::Number1904(number)) => Cell::Number1904(number),
            Some(&Slot::Share(share)) => Cell::Share(share),
            Some(&Slot::Serial(days)) => Cell::Serial(days),
            Some(Slot::Empty) | None => Cell::Empty,
        }
    }

    /// The cells that are not empty, with their columns.
    pub(crate) fn filled(&self) -> impl Iterator<Item = (usize, Cell<'_>)> {
        (0..self.len()).map(|column| (column, self.cell(column))).filter(|(_, cell)| !cell.is_empty())
    }

    /// Puts a cell in any column.
    pub(crate) fn set(&mut self, column: usize, cell: Cell) -> Result<()> {
        if column >= MOST_COLUMNS {
            return Err(self.too_wide());
        }
        self.put(column, cell)
    }

    /// Adds an item of a JSON array, which may hold a tag's whole series.
    pub(crate) fn push_item(&mut self, cell: Cell) -> Result<()> {
        if self.len() > MOST_ITEMS {
            let advice = "send an object for each time, or several files";
            return Err(SheetError::TooLarge(format!(
                "a JSON array is over the limit of {MOST_ITEMS} values; {advice}"
            )));
        }
        self.put(self.len(), cell)
    }

    fn put(&mut self, column: usize, cell: Cell) -> Result<()> {
        const MOST_BYTES: usize = 32 << 20;
        let slot = match cell {
            Cell::Empty => Slot::Empty,
            Cell::Number(number) => Slot::Number(number),
            Cell::Share(share) => Slot::Share(share),
            Cell::Serial(days) => Slot::Serial(days),
            Cell::Number1904(number) => Slot::Number1904(number),
            Cell::Text(text) | Cell::Measured(_, text) if self.text.len() + text.len() > MOST_BYTES => {
                return Err(SheetError::over(&format!("row {}", self.number), MOST_BYTES as u64));
            }
            Cell::Measured(number, uom) => {
                let from = self.text.len() as u32;
                self.text.push_str(uom);
                Slot::Measured { number, from, length: uom.len() as u16 }
            }
            Cell::Text(text) => {
                let from = self.text.len();
                self.text.push_str(text);
                self.trimmed(from, self.text.len())
            }
        };
        if self.slots.len() <= column {
            self.slots.resize(column + 1, Slot::Empty);
        }
        self.slots[column] = slot;
        Ok(())
    }

    pub(crate) fn push(&mut self, cell: Cell) -> Result<()> {
        self.set(self.len(), cell)
    }

    /// Fills a new row from a line without quotes. This is the path that nearly every cell of a large file takes.
    pub(crate) fn split(&mut self, line: &str, separator: u8) -> Result<()> {
        self.text.push_str(line);
        let mut from = 0;
        for to in memchr::memchr_iter(separator, line.as_bytes()).chain([line.len()]) {
            if self.slots.len() == MOST_COLUMNS {
                return Err(self.too_wide());
            }
            self.slots.push(self.trimmed(from, to));
            from = to + 1;
        }
        Ok(())
    }

    #[inline]
    fn trimmed(&self, from: usize, to: usize) -> Slot {
        let bytes = &self.text.as_bytes()[from..to];
        if bytes.first().is_some_and(u8::is_ascii_graphic) && bytes.last().is_some_and(u8::is_ascii_graphic) {
            return Slot::Text { from: from as u32, to: to as u32 };
        }
        let padding = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}');
        let rest = self.text.get(from..to).unwrap_or_default().trim_start_matches(padding);
        match rest.trim_end_matches(padding).len() {
            0 => Slot::Empty,
            length => Slot::Text { from: (to - rest.len()) as u32, to: (to - rest.len() + length) as u32 },
        }
    }

    fn too_wide(&self) -> SheetError {
        SheetError::TooLarge(format!("row {} is over the limit of {MOST_COLUMNS} columns", self.number))
    }
}

/// How a source's cells get their columns, which says what can go wrong with them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Grid {
    /// Each cell knows its column, as in a workbook.
    Fixed,
    /// By counting separators, so that a stray one shifts the rest.
    Separated(u8),
    /// By key or by position, in a format whose decimal mark is the point.
    Json,
}

/// Takes the rows of a source.
pub(crate) trait Rows {
    /// A worksheet, or the one table of a text, begins.
    fn sheet(&mut self, name: Option<&str>, grid: Grid) -> Result<()>;

    /// The worksheet that has just begun is hidden.
    fn hidden(&mut self) {}

    fn row(&mut self, row: &Row) -> Result<()>;

    /// The file gives a name its uom outside any row.
    fn uom(&mut self, _name: &str, _uom: &str) -> Result<()> {
        Ok(())
    }
}
