//! The text of a JSON file, made fit for a strict parser.

use std::io::{self, Read};

use crate::error::SheetError;
use crate::source::Text;

const LONGEST_STRING: usize = 1 << 20;

/// Quotes the `NaN` and `Infinity` that Python and JavaScript write, and bounds what the parser holds.
pub(super) struct Lenient<'a, 'b> {
    text: &'a mut Text<'b>,
    at: usize,
    /// The length so far of the string that is open.
    string: Option<usize>,
    escaped: bool,
    word: bool,
    number: usize,
}

impl<'a, 'b> Lenient<'a, 'b> {
    pub(super) fn new(text: &'a mut Text<'b>) -> Self {
        Lenient { text, at: 0, string: None, escaped: false, word: false, number: 0 }
    }
}

impl Read for Lenient<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.peek().len() < self.at + 2 && !self.text.is_last() {
            let taken = self.text.peek().floor_char_boundary(self.at);
            self.text.advance(taken).map_err(io::Error::other)?;
            self.at -= taken;
        }
        let (bytes, mut length) = (self.text.peek().as_bytes(), 0);
        let end = if self.text.is_last() { bytes.len() } else { bytes.len() - 1 };
        while self.at < end && length + 2 <= buffer.len() {
            let byte = bytes[self.at];
            self.at += 1;
            if let Some(so_far) = self.string {
                self.string = (byte != b'"' || self.escaped).then_some(so_far + 1);
                self.escaped = byte == b'\\' && !self.escaped;
            } else {
                let word = matches!(byte, b'N' | b'I')
                    || byte == b'-' && bytes.get(self.at) == Some(&b'I')
                    || self.word && byte.is_ascii_alphabetic();
                if std::mem::replace(&mut self.word, word) != word {
                    buffer[length] = b'"';
                    length += 1;
                }
                self.string = (byte == b'"').then_some(0);
                self.number = if byte.is_ascii_alphanumeric() { self.number + 1 } else { 0 };
            }
            if self.string.unwrap_or(self.number) > LONGEST_STRING {
                return Err(io::Error::other(SheetError::over("a JSON value", LONGEST_STRING as u64)));
            }
            buffer[length] = byte;
            length += 1;
        }
        Ok(length)
    }
}
