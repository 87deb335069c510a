//! Delimited text: CSV and its kin.

use super::Text;
use super::separator::Dialect;
use crate::error::{Result, SheetError};
use crate::row::{Grid, Row, Rows};
use crate::tags::Tags;

pub(crate) const LONGEST_LINE: usize = 4 << 20;

/// Gives the separator.
pub(super) fn read(text: &mut Text, tags: &Tags, stated: Option<u8>, rows: &mut dyn Rows) -> Result<char> {
    let first = text.peek().split(['\r', '\n']).next().unwrap_or_default().trim_matches('"');
    let named = match first.as_bytes() {
        [s, e, p, b'=', byte, ..] if [*s, *e, *p].eq_ignore_ascii_case(b"sep") && byte.is_ascii() && *byte != b'"' => {
            Some(*byte)
        }
        _ => None,
    };
    let dialect = Dialect::of(text.peek(), tags, stated.or(named));
    let separator = dialect.separator;
    rows.sheet(None, Grid::Separated(separator.byte()))?;
    let (mut row, mut line) = (Row::default(), 1u32);
    loop {
        let (ready, mut taken) = (text.peek(), 0);
        while taken < ready.len() {
            let blank = ready.as_bytes()[taken..].iter().take_while(|&&byte| byte == b'\n').count();
            if blank > 0 {
                (line, taken) = (line.saturating_add(blank as u32), taken + blank);
                continue;
            }
            row.start(line);
            let Some(length) = dialect.split(&ready[taken..], text.is_last(), &mut row)? else { break };
            rows.row(&row)?;
            // A quoted cell may hold line ends.
            let inner = memchr::memchr_iter(b'\n', &ready.as_bytes()[taken..taken + length - 1]).count();
            line = line.saturating_add(1 + inner as u32);
            taken += length;
        }
        if ready.len() - taken > LONGEST_LINE {
            return Err(SheetError::over(&format!("row {line}"), LONGEST_LINE as u64));
        }
        if !text.advance(taken)? {
            return Ok(char::from(separator.byte()));
        }
    }
}
