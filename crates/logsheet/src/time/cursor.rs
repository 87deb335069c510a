//! The smallest pieces of a written time: digits, signs and words.

use super::{HOUR, MINUTE, Remark, locale};
use crate::number::narrow;

/// The zeros of the scripts whose digits follow them in order: Arabic, Persian, the Indian ones, Thai and others.
const ZEROS: [u32; 15] =
    [0x660, 0x6f0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50, 0xed0, 0x1040, 0x17e0];

/// A text with ASCII digits and signs, also in place of the East Asian marks after numbers.
pub(super) fn plain(text: &str) -> String {
    let simple = |c: char| match ZEROS.iter().find_map(|zero| char::from_digit((c as u32).checked_sub(*zero)?, 10)) {
        Some(digit) => Some(digit),
        // Marks of the direction of writing.
        None if matches!(c, '\u{200e}' | '\u{200f}' | '\u{61c}' | '\u{202a}'..='\u{202e}') => None,
        None if c == '،' => Some(','),
        None => Some(if c == '〜' { '~' } else { narrow(c) }),
    };
    let chars: Vec<char> = text.chars().filter_map(simple).collect();
    let mut plain = String::new();
    for (at, &c) in chars.iter().enumerate() {
        let number_follows = || chars[at + 1..].iter().find(|c| **c != ' ').is_some_and(char::is_ascii_digit);
        let sign = match c {
            ' ' if plain.ends_with([':', '-']) && at > 0 && !chars[at - 1].is_ascii() => continue,
            _ if c.is_ascii() || !plain.trim_end().ends_with(|c: char| c.is_ascii_digit()) => {
                plain.push(c);
                continue;
            }
            '年' | '년' if number_follows() => "-",
            '月' | '월' if number_follows() => "-",
            '月' | '월' if plain.ends_with(|c: char| c.is_ascii_digit()) && plain.contains('-') => MONTH_MARK,
            '时' | '時' | '点' | '點' | '시' | '分' | '분' if number_follows() => ":",
            '时' | '時' | '点' | '點' | '시' => ":00",
            '日' | '号' | '일' | '分' | '분' | '秒' | '초' => " ",
            _ => {
                plain.push(c);
                continue;
            }
        };
        plain.truncate(plain.trim_end().len());
        plain += sign;
    }
    plain
}

/// Ends a month that has no day, as in `2026年1月`.
pub(super) const MONTH_MARK: &str = "月";

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub rest: &'a [u8],
    pub remark: Option<Remark>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Cursor<'a> {
        Cursor { rest: text.as_bytes(), remark: None }
    }

    /// Such as `+07:00`.
    pub(super) fn offset(&mut self) -> Option<i64> {
        self.skip(b" ");
        let sign = if self.one_of(b"+-")? == b'-' { -1 } else { 1 };
        self.skip(b" ");
        let (hours, minutes) = match self.digits(4)? {
            (both, 3 | 4) => (both / 100, both % 100),
            (hours, _) if self.one_of(b":").is_some() => (hours, self.digits(2)?.0),
            _ if matches!(self.rest, [b'.' | b',', b'0'..=b'9', ..]) => return None,
            (hours, _) => (hours, 0),
        };
        (hours <= 14 && minutes < 60).then(|| sign * (i64::from(hours) * HOUR + i64::from(minutes) * MINUTE))
    }

    /// A whole run of at most so many digits: its value and its length.
    pub(super) fn digits(&mut self, most: usize) -> Option<(u32, usize)> {
        let digits = self.run(|byte| byte.is_ascii_digit());
        (1..=most)
            .contains(&digits.len())
            .then(|| (digits.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')), digits.len()))
    }

    pub(super) fn run(&mut self, within: impl Fn(u8) -> bool) -> &'a [u8] {
        let (run, rest) = self.rest.split_at(self.rest.iter().take_while(|byte| within(**byte)).count());
        self.rest = rest;
        run
    }

    pub(super) fn word(&mut self) -> Option<&'a str> {
        let word = self.run(is_letter);
        if word.is_empty() { None } else { str::from_utf8(word).ok() }
    }

    /// The meaning of the next word. It may come in pieces, as `p. m.` and `ก.พ.` do. Moves on only if it has one.
    #[inline]
    pub(super) fn term<T>(&mut self, meaning: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.rest.first().filter(|first| is_letter(**first))?;
        let (mut ahead, mut key, mut found) = (*self, String::new(), None);
        for _ in 0..3 {
            let Some(word) = ahead.word() else { break };
            key += &locale::key(word);
            if let Some(meaning) = meaning(&key) {
                (*self, found) = (ahead, Some(meaning));
            }
            ahead.skip(b".-' ");
        }
        found
    }

    /// Passes one of these words, with the spaces before it and the dot after it.
    pub(super) fn filler(&mut self, list: &str) -> bool {
        let passed = self.attempt(|c| {
            c.skip(b" ");
            c.term(|key| crate::words::rank(list, key))?;
            Some(c.skip(b"."))
        });
        passed.is_some()
    }

    pub(super) fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self.rest.split_first().filter(|(first, _)| bytes.iter().any(|byte| byte == *first))?;
        self.rest = rest;
        Some(first)
    }

    /// Whether there was anything to skip.
    pub(super) fn skip(&mut self, bytes: &[u8]) -> bool {
        std::iter::from_fn(|| self.one_of(bytes)).count() > 0
    }

    /// Moves on only if `parse` succeeds.
    pub(super) fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let parsed = parse(&mut ahead)?;
        *self = ahead;
        Some(parsed)
    }
}

pub(super) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || !byte.is_ascii()
}
