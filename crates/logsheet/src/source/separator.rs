//! Which separator a text has, and how a line falls apart at it.

use crate::error::Result;
use crate::row::{Cell, Row};
use crate::tags::Tags;

/// A quote that is still open after this many bytes was never meant as one.
const LONGEST_QUOTE: usize = 16 << 10;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    /// A run of at least so many spaces.
    Spaces(usize),
}

/// How the lines of one text fall apart.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dialect {
    pub separator: Separator,
    /// Whether whole lines are in quotes, as a spreadsheet saves a text that it took for one column.
    wrapped: bool,
}

impl Dialect {
    /// The one that makes the most of the text into numbers, times and known tags.
    pub(super) fn of(text: &str, tags: &Tags, stated: Option<u8>) -> Dialect {
        let text = &text[..text.floor_char_boundary(64 << 10)];
        let spaces = [Separator::Spaces(2), Separator::Spaces(1)];
        let (separators, usual): (Vec<_>, _) = match stated {
            Some(b' ') => (spaces.into(), Separator::Spaces(1)),
            Some(byte) => (vec![Separator::Byte(byte)], Separator::Byte(byte)),
            None => {
                let found = b"\t;,|^~\x1f".iter().filter(|byte| text.as_bytes().contains(byte));
                (found.map(|&byte| Separator::Byte(byte)).chain(spaces).collect(), Separator::Byte(b','))
            }
        };
        let best = |wrapped| {
            let dialects = separators.iter().rev().map(|&separator| Dialect { separator, wrapped });
            let scored = dialects.map(|dialect| (dialect.score(text, tags), dialect)).filter(|(score, _)| *score > 0);
            scored.max_by_key(|(score, _)| *score).unwrap_or((0, Dialect { separator: usual, wrapped }))
        };
        let (score, plain) = best(false);
        // A title in quotes is a whole line too, so most of the worth must be inside the quotes.
        let wrapped = text.contains('"').then(|| best(true)).filter(|(better, _)| *better > score * 2);
        wrapped.map_or(plain, |(_, dialect)| dialect)
    }

    /// Puts the first record into `row`, and gives its length with its line end. `None` if it needs more text.
    #[inline]
    pub(super) fn split(self, text: &str, is_last: bool, row: &mut Row) -> Result<Option<usize>> {
        if (self.wrapped || text.starts_with('"'))
            && let Some((inner, end)) = self.unwrapped(text)
        {
            self.separator.split(&inner, true, row)?;
            return Ok(with_line_end(text, end, is_last, row));
        }
        self.separator.split(text, is_last, row)
    }

    /// The first line without the quotes around it, and the position of its end.
    fn unwrapped(self, text: &str) -> Option<(String, usize)> {
        let end = memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len());
        let line = text[..end].trim_start_matches(' ').trim_end_matches([' ', '\t', ',', ';']);
        let inner = line.strip_prefix('"')?.strip_suffix('"')?;
        // A spreadsheet may wrap only the lines that have quoted cells.
        let is_separator = |c: char| c != ' ' && c == char::from(self.separator.byte());
        let has_quoted_cell = || {
            let mut pieces = inner.split("\"\"").skip(1).zip(inner.split("\"\""));
            pieces.any(|(after, before)| before.ends_with(is_separator) || after.starts_with(is_separator))
        };
        let is_one_cell = closing_quote(line.as_bytes(), 0, line.len()) == Some(line.len() - 1);
        (is_one_cell && (self.wrapped || has_quoted_cell())).then(|| (inner.replace("\"\"", "\""), end))
    }

    fn score(self, mut text: &str, tags: &Tags) -> usize {
        let (mut row, mut score, mut rows) = (Row::default(), 0, 0);
        while rows < 100 && !text.is_empty() {
            row.start(0);
            let Ok(Some(taken)) = self.split(text, true, &mut row) else { break };
            text = &text[taken..];
            rows += usize::from(!row.is_blank());
            let sound = |cell: Cell| cell.is_number() || cell.is_time() || tags.in_cell(cell).is_some();
            if row.len() > 1 {
                let worth: usize = row
                    .filled()
                    .take(200)
                    .filter(|(_, cell)| sound(*cell))
                    .filter_map(|(_, cell)| cell.text())
                    .map(str::len)
                    .sum();
                // Spaces cut any prose into pieces, some of them numbers.
                score += if let Separator::Spaces(_) = self.separator { worth } else { worth * 2 + 1 };
            }
        }
        score
    }
}

impl Separator {
    pub(super) fn byte(self) -> u8 {
        if let Separator::Byte(byte) = self { byte } else { b' ' }
    }

    #[inline]
    fn split(self, text: &str, is_last: bool, row: &mut Row) -> Result<Option<usize>> {
        let bytes = text.as_bytes();
        let end = match (self, memchr::memchr3(b'\n', b'\r', b'"', bytes).unwrap_or(bytes.len())) {
            (Separator::Byte(separator), end) if bytes.get(end) != Some(&b'"') => {
                if end < bytes.len() || is_last {
                    row.split(&text[..end], separator)?;
                }
                end
            }
            _ => match self.split_slowly(text, is_last, row)? {
                Some(end) => end,
                None => return Ok(None),
            },
        };
        Ok(with_line_end(text, end, is_last, row))
    }

    /// With quotes or runs of spaces. Gives the position of the line end.
    fn split_slowly(self, text: &str, is_last: bool, row: &mut Row) -> Result<Option<usize>> {
        let (bytes, separator) = (text.as_bytes(), self.byte());
        let spaces = |at: usize| bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
        let is_line_end = |at: usize| matches!(bytes.get(at), None | Some(b'\n' | b'\r'));
        let mut at = 0;
        loop {
            at += spaces(at);
            let quoted = if bytes.get(at) == Some(&b'"') { closing_quote(bytes, at, LONGEST_QUOTE) } else { None };
            if bytes.get(at) == Some(&b'"') && quoted.is_none() && !is_last && bytes.len() - at < LONGEST_QUOTE {
                return Ok(None);
            }
            let ends_cell = |&close: &usize| {
                separator == b' '
                    || is_line_end(close + 1 + spaces(close + 1))
                    || bytes[close + 1 + spaces(close + 1)] == separator
            };
            let end = if let Some(close) = quoted.filter(ends_cell) {
                let inner = &text[at + 1..close];
                if inner.contains('"') {
                    row.push(Cell::Text(&inner.replace("\"\"", "\"")))?
                } else {
                    row.push(Cell::Text(inner))?
                }
                if separator == b' ' { close + 1 } else { close + 1 + spaces(close + 1) }
            } else {
                let end = self.cell_end(text, at);
                row.push(Cell::Text(&text[at..end]))?;
                end
            };
            at = if separator == b' ' { end + spaces(end) } else { end };
            if is_line_end(at) {
                return Ok(Some(at));
            }
            at += usize::from(separator != b' ');
        }
    }

    fn cell_end(self, text: &str, from: usize) -> usize {
        let bytes = text.as_bytes();
        let next = |at: usize| {
            memchr::memchr3(self.byte(), b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length)
        };
        let mut end = next(from);
        while let Separator::Spaces(least) = self
            && bytes.get(end) == Some(&b' ')
            && bytes.get(end + 1).is_some_and(|byte| !byte.is_ascii_whitespace())
        {
            // The space inside a time parts nothing, and neither does the one in its header.
            let longer = &text[from..next(end + 1)];
            let is_stamp = Cell::Text(longer).is_time()
                && (longer.contains(':') || !Cell::Text(&text[end + 1..next(end + 1)]).is_number());
            if least == 1
                && !is_stamp
                && !["date time", "tanggal jam"].iter().any(|header| longer.eq_ignore_ascii_case(header))
            {
                break;
            }
            end = next(end + 1);
        }
        end
    }
}

/// The length of a record that ends at `end`, with its line end. `None` if it needs more text.
#[inline]
fn with_line_end(text: &str, end: usize, is_last: bool, row: &mut Row) -> Option<usize> {
    match &text.as_bytes()[end..] {
        [] | [b'\r'] if !is_last => None,
        [b'\r', b'\n', ..] => Some(end + 2),
        rest => {
            row.unterminated = rest.is_empty();
            Some(end + rest.len().min(1))
        }
    }
}

fn closing_quote(bytes: &[u8], open: usize, longest: usize) -> Option<usize> {
    let bytes = &bytes[..bytes.len().min(open + longest)];
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'"', bytes.get(at..)?)?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}
