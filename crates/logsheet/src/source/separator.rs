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

impl Separator {
    /// The one that makes the most of the text into numbers, times and known tags.
    pub(super) fn of(text: &str, tags: &Tags) -> Separator {
        let text = &text[..text.floor_char_boundary(64 << 10)];
        let bytes =
            b"\t;,|^~\x1f".iter().filter(|byte| text.as_bytes().contains(byte)).map(|&byte| Separator::Byte(byte));
        let scored = bytes
            .chain([Separator::Spaces(2), Separator::Spaces(1)])
            .map(|separator| (separator.score(text, tags), separator));
        scored
            .rev()
            .max_by_key(|(score, _)| *score)
            .filter(|(score, _)| *score > 0)
            .map_or(Separator::Byte(b','), |(_, best)| best)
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
                score += if let Separator::Spaces(_) = self { worth } else { worth * 2 + 1 };
            }
        }
        score
    }

    pub(super) fn byte(self) -> u8 {
        if let Separator::Byte(byte) = self { byte } else { b' ' }
    }

    /// Puts the first record into `row`, and gives its length with its line end. `None` if it needs more text.
    #[inline]
    pub(super) fn split(self, text: &str, is_last: bool, row: &mut Row) -> Result<Option<usize>> {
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
        Ok(match &bytes[end..] {
            [] | [b'\r'] if !is_last => None,
            [b'\r', b'\n', ..] => Some(end + 2),
            rest => {
                row.unterminated = rest.is_empty();
                Some(end + rest.len().min(1))
            }
        })
    }

    /// With quotes or runs of spaces. Gives the position of the line end.
    fn split_slowly(self, text: &str, is_last: bool, row: &mut Row) -> Result<Option<usize>> {
        let (bytes, separator) = (text.as_bytes(), self.byte());
        let spaces = |at: usize| bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
        let is_line_end = |at: usize| matches!(bytes.get(at), None | Some(b'\n' | b'\r'));
        let mut at = 0;
        loop {
            at += spaces(at);
            let quoted = if bytes.get(at) == Some(&b'"') { closing_quote(bytes, at) } else { None };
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

fn closing_quote(bytes: &[u8], open: usize) -> Option<usize> {
    let bytes = &bytes[..bytes.len().min(open + LONGEST_QUOTE)];
    let mut at = open + 1;
    loop {
        at += memchr::memchr(b'"', bytes.get(at..)?)?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}
