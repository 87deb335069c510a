//! The tables of a web page, which many programs save under the name of a workbook.
//!
//! The page is one sheet. Each line of text outside the tables is a row of one cell. A cell that spans rows or columns
//! has its text in the first of them, as a merged cell of a workbook has.

use std::io::{self, Read};

use html5gum::{DefaultEmitter, IoReader, StartTag, Token, Tokenizer};

use super::Gatherer;
use super::number_format::Shown;
use super::xml::LONGEST_ITEM;
use crate::error::{Result, SheetError};
use crate::number::{self, Mark};
use crate::row::{Cell, Grid, MOST_COLUMNS, Row, Rows};

const DEEPEST: usize = 16;

/// Whether a text, in lower case, starts a web page.
pub(super) fn begins(head: &str) -> bool {
    ["<html", "<!doctype html", "<table", "<head>", "<body", "<style", "<meta "].iter().any(|tag| head.contains(tag))
}

pub(super) fn read(input: &mut dyn Read, rows: &mut dyn Rows) -> Result<()> {
    rows.sheet(None, Grid::Fixed)?;
    let mut page = Page {
        gatherer: Gatherer::new(rows),
        tables: Vec::new(),
        text: String::new(),
        number: 0,
        has_cells: false,
        from_1904: false,
    };
    let pending = std::cell::Cell::new(0);
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let (mut in_code, mut ends_in_word) = (false, false);
    for token in Tokenizer::new_with_emitter(IoReader::new(Metered { input, pending: &pending }), emitter) {
        match token? {
            Token::Error(_) => continue,
            Token::StartTag(tag) => {
                (in_code, ends_in_word) = (matches!(&tag.name[..], b"script" | b"style"), false);
                page.open(&tag)?;
            }
            Token::EndTag(tag) => {
                (in_code, ends_in_word) = (false, false);
                page.close(&tag.name)?;
            }
            Token::String(text) if !in_code => {
                ends_in_word = !text.last().is_some_and(|byte| b"\r\n".contains(byte));
                page.add(&String::from_utf8_lossy(&text));
            }
            Token::String(_) | Token::Doctype(_) | Token::ProcessingInstruction(_) => {}
            // Excel keeps its settings in a comment.
            Token::Comment(text) => page.from_1904 |= memchr::memmem::find(&text, b"Date1904").is_some(),
        }
        pending.set(0);
    }
    if ends_in_word && page.in_cell() {
        return Err(SheetError::damaged("it ends inside a cell"));
    }
    while !page.tables.is_empty() {
        page.close(b"table")?;
    }
    page.end_line()?;
    if !page.has_cells {
        return Err(SheetError::Refused("the file is a web page with no table; save it as xlsx or CSV".to_owned()));
    }
    Ok(())
}

/// Bounds what the tokenizer holds: the bytes that it has read since its last token.
struct Metered<'a> {
    input: &'a mut dyn Read,
    pending: &'a std::cell::Cell<u64>,
}

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.get() > LONGEST_ITEM {
            return Err(io::Error::other(SheetError::over("an item of the web page", LONGEST_ITEM)));
        }
        let count = self.input.read(buffer)?;
        self.pending.set(self.pending.get() + count as u64);
        Ok(count)
    }
}

#[derive(Default)]
struct Table {
    row: Row,
    in_row: bool,
    /// The rows that have ended.
    rows: u64,
    next_column: usize,
    /// For each column, the first row that no cell from above covers.
    free_from: Vec<u64>,
    cell: Option<OpenCell>,
}

struct OpenCell {
    column: usize,
    text: String,
    /// The exact number, which Excel and LibreOffice write beside the text that they show.
    number: Option<f64>,
}

struct Page<'a> {
    gatherer: Gatherer<'a>,
    /// Those that are open, from the outside in.
    tables: Vec<Table>,
    /// The line so far, outside any cell.
    text: String,
    /// Of the last row.
    number: u32,
    has_cells: bool,
    from_1904: bool,
}

impl Page<'_> {
    fn in_cell(&self) -> bool {
        self.tables.last().is_some_and(|table| table.cell.is_some())
    }

    fn open_text(&mut self) -> &mut String {
        self.tables.last_mut().and_then(|table| table.cell.as_mut()).map_or(&mut self.text, |cell| &mut cell.text)
    }

    fn add(&mut self, more: &str) {
        let text = self.open_text();
        for c in more.chars() {
            if text.len() >= Gatherer::LONGEST_TEXT {
                break;
            } else if !c.is_whitespace() {
                text.push(c);
            } else if !text.is_empty() && !text.ends_with(' ') {
                text.push(' ');
            }
        }
    }

    fn open(&mut self, tag: &StartTag<()>) -> Result<()> {
        match &tag.name[..] {
            b"table" => self.open_table(),
            b"td" | b"th" => self.open_cell(tag),
            b"tr" => {
                self.end_row()?;
                self.tables.last_mut().into_iter().for_each(|table| table.in_row = true);
                Ok(())
            }
            // The number of a footnote is no further digit.
            b"sup" if self.open_text().ends_with(|c: char| c.is_ascii_digit()) => {
                self.add("^");
                Ok(())
            }
            name => self.close(name),
        }
    }

    fn close(&mut self, name: &[u8]) -> Result<()> {
        match name {
            b"table" => self.end_row().map(|()| drop(self.tables.pop())),
            b"tr" | b"thead" | b"tbody" | b"tfoot" | b"caption" => self.end_row(),
            b"td" | b"th" => self.end_cell(),
            b"br" | b"p" | b"div" | b"li" | b"dt" | b"hr" | b"pre" | b"center" | b"title" | [b'h', b'1'..=b'6'] => {
                self.add(" ");
                self.end_line()
            }
            _ => Ok(()),
        }
    }

    fn open_table(&mut self) -> Result<()> {
        if !self.in_cell() {
            self.close(b"table")?;
        } else if self.tables.last().is_some_and(|table| table.row.len() == 0) {
            // The outer table only places things on the page, and this text is a title.
            self.text = std::mem::take(self.open_text());
            self.end_line()?;
        }
        if self.tables.len() == DEEPEST {
            return Err(SheetError::TooLarge(format!("the web page is over the limit of {DEEPEST} tables in tables")));
        }
        self.tables.push(Table::default());
        Ok(())
    }

    fn open_cell(&mut self, tag: &StartTag<()>) -> Result<()> {
        self.end_cell()?;
        self.end_line()?;
        let Some(table) = self.tables.last_mut() else { return Ok(()) };
        let attribute = |name: &str| {
            let (_, value) = tag.attributes.iter().find(|(key, _)| key[..] == *name.as_bytes())?;
            std::str::from_utf8(value).ok()?.trim().parse::<f64>().ok()
        };
        let covered = table.free_from.iter().skip(table.next_column).take_while(|&&row| row > table.rows).count();
        let column = table.next_column + covered;
        let width = attribute("colspan").map_or(1, |span| (span as usize).clamp(1, 1000));
        table.next_column = (column + width).min(MOST_COLUMNS);
        if let Some(height) = attribute("rowspan").filter(|&span| span > 1.0) {
            table.free_from.resize(table.free_from.len().max(table.next_column), 0);
            table.free_from[column..table.next_column].fill(table.rows.saturating_add(height as u64));
        }
        let number = attribute("x:num").or_else(|| attribute("sdval"));
        (table.in_row, table.cell) = (true, Some(OpenCell { column, text: String::new(), number }));
        self.has_cells = true;
        self.gatherer.count(covered + width)
    }

    fn end_cell(&mut self) -> Result<()> {
        let Some(table) = self.tables.last_mut() else { return Ok(()) };
        let Some(OpenCell { column, text, number }) = table.cell.take() else { return Ok(()) };
        let text = text.trim();
        match number {
            _ if text.is_empty() => Ok(()),
            Some(number) => table.row.set(column, shown_as(text, number).cell(number, self.from_1904)),
            None => table.row.set(column, Cell::Text(text)),
        }
    }

    fn end_row(&mut self) -> Result<()> {
        self.end_cell()?;
        self.end_line()?;
        let Some(table) = self.tables.last_mut().filter(|table| table.in_row) else { return Ok(()) };
        self.number = self.number.saturating_add(1);
        table.row.number = self.number;
        self.gatherer.rows.row(&table.row)?;
        table.row.start(0);
        (table.in_row, table.rows, table.next_column) = (false, table.rows + 1, 0);
        Ok(())
    }

    fn end_line(&mut self) -> Result<()> {
        if self.text.is_empty() {
            return Ok(());
        }
        self.number = self.number.saturating_add(1);
        self.gatherer.cell(self.number, 0, Cell::Text(&std::mem::take(&mut self.text)))?;
        self.gatherer.flush()
    }
}

/// The format that made this text of the number.
fn shown_as(text: &str, exact: f64) -> Shown {
    let (digits, words) =
        text.split_at(text.find(|c: char| c.is_alphabetic() || "%°℃℉".contains(c)).unwrap_or(text.len()));
    let shown = number::parse(digits.trim());
    let off = |value: f64| {
        let by = |mark| shown.map_or(f64::INFINITY, |shown| (shown.with(mark) - value).abs());
        by(Mark::Point).min(by(Mark::Comma))
    };
    match words {
        "%" if off(exact * 100.0) < off(exact) => Shown::Percent,
        _ if off(exact) <= 0.5 => Shown::beside(words),
        _ if Cell::Text(text).is_time() => Shown::Time,
        _ => Shown::Number,
    }
}
