//! Numbers as people and their locales write them.

/// What parts the whole from the fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub(crate) fn other(self) -> Mark {
        if self == Mark::Point { Mark::Comma } else { Mark::Point }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Number {
    /// One meaning, and the decimal mark that its spelling proves.
    Sure(f64, Option<Mark>),
    /// Such as `389.000`: `digits` if `mark` parts thousands, and a thousandth of that if it is the decimal mark.
    Either { digits: f64, mark: Mark },
}

impl Number {
    /// The value in a file with this decimal mark.
    #[inline]
    pub(crate) fn with(self, decimal: Mark) -> f64 {
        match self {
            Number::Sure(value, _) => value,
            Number::Either { digits, mark } if mark == decimal => digits / 1000.0,
            Number::Either { digits, .. } => digits,
        }
    }
}

#[inline(always)]
pub(crate) fn parse(text: &str) -> Option<Number> {
    plain(text.as_bytes()).or_else(|| dressed(text))
}

/// Up to 15 digits with at most one mark. Dividing two exact floats rounds correctly, so nothing is lost by it.
#[inline(always)]
fn plain(text: &[u8]) -> Option<Number> {
    const TENS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, text) = if let [b'-', rest @ ..] = text { (-1.0, rest) } else { (1.0, text) };
    if text.is_empty() || text.len() > 15 {
        return None;
    }
    let (mut digits, mut mark_at) = (0i64, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' | b',' if mark_at.is_none() && text.len() > 1 => mark_at = Some(at),
            _ => return None,
        }
    }
    let digits = sign * digits as f64;
    let Some(at) = mark_at else { return Some(Number::Sure(digits, None)) };
    let mark = if text[at] == b'.' { Mark::Point } else { Mark::Comma };
    let decimals = text.len() - at - 1;
    Some(if decimals == 3 && (1..=3).contains(&at) && text[0] != b'0' {
        Number::Either { digits, mark }
    } else {
        Number::Sure(digits / TENS[decimals], Some(mark))
    })
}

/// Long numbers, exponents, groups of thousands, and the signs and digits of accountants and word processors.
fn dressed(text: &str) -> Option<Number> {
    let mut buffer = [0u8; 64];
    let mut length = 0;
    let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    for c in text.strip_prefix('\'').unwrap_or(text).chars() {
        *buffer.get_mut(length)? = match narrow(c) {
            c @ ('0'..='9' | '.' | ',' | '-' | '+' | 'e' | '(' | ')') => c as u8,
            'E' => b'e',
            ' ' | '\'' | '’' => b' ',
            _ => return None,
        };
        length += 1;
    }
    let (sign, body) = match &buffer[..length] {
        [b'(', body @ .., b')'] | [b'-', body @ ..] | [body @ .., b'-'] => (-1.0, body),
        [b'+', body @ ..] | body => (1.0, body),
    };
    let body = body.trim_ascii();
    if !matches!(body.first(), Some(b'0'..=b'9' | b'.' | b',')) {
        return None;
    }
    Some(match plain(body).or_else(|| grouped(body))? {
        Number::Sure(value, mark) => Number::Sure(sign * value, mark),
        Number::Either { digits, mark } => Number::Either { digits: sign * digits, mark },
    })
}

fn grouped(body: &[u8]) -> Option<Number> {
    let (mantissa, exponent) = body.split_at(body.iter().position(|&byte| byte == b'e').unwrap_or(body.len()));
    let mark_of = |byte: u8| match byte {
        b'.' => Some(Mark::Point),
        b',' => Some(Mark::Comma),
        _ => None,
    };
    let last = mantissa.iter().rposition(|&byte| mark_of(byte).is_some());
    let (whole, fraction, mark) = match last.map(|at| (&mantissa[..at], mantissa[at], &mantissa[at + 1..])) {
        Some((before, byte, _)) if before.contains(&byte) => (mantissa, &[][..], mark_of(byte).map(Mark::other)),
        Some((before, byte, after)) => (before, after, mark_of(byte)),
        None => (mantissa, &[][..], None),
    };
    if let Some(&separator) = whole.iter().find(|byte| !byte.is_ascii_digit()) {
        let count = whole.split(|&byte| byte == separator).count();
        // India groups by two above the thousand: 12,34,567.
        let fits = |(index, group): (usize, &[u8])| {
            let sizes = if index == 0 {
                1..=3
            } else if index + 1 < count && separator == b',' {
                2..=3
            } else {
                3..=3
            };
            sizes.contains(&group.len()) && group.iter().all(u8::is_ascii_digit)
        };
        let groups = whole.split(|&byte| byte == separator);
        if !b"., ".contains(&separator) || whole.starts_with(b"0") || !groups.enumerate().all(fits) {
            return None;
        }
    }
    let mut bare = [0u8; 65];
    let digits = whole.iter().filter(|byte| byte.is_ascii_digit()).chain(b".").chain(fraction).chain(exponent);
    let length = bare.iter_mut().zip(digits).map(|(slot, byte)| *slot = *byte).count();
    Some(Number::Sure(fast_float2::parse(&bare[..length]).ok()?, mark))
}

/// The ASCII character that a full-width form, a typographic dash or a special space stands for.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '−' | '\u{2010}'..='\u{2014}' => '-',
        c if c.is_whitespace() => ' ',
        c => c,
    }
}

/// Whether this is a code that loggers write for "no value", such as -9999 or -32768.
#[inline]
pub(crate) fn is_sentinel(value: f64) -> bool {
    const CODES: [f64; 9] = [9999.0, 9999.9, 9999.99, 32767.0, 32768.0, 99999.0, 99999.9, 999_999.0, 9_999_999.0];
    value <= -9999.0 && CODES.contains(&-value)
}

#[cfg(test)]
mod tests {
    use super::Mark::{Comma, Point};
    use super::*;

    #[test]
    fn a_spelling_with_one_meaning_gives_it_and_its_decimal_mark() {
        let cases = [
            ("12", 12.0, None),
            ("-12,5", -12.5, Some(Comma)),
            ("0.123", 0.123, Some(Point)),
            ("1234.567", 1234.567, Some(Point)),
            (".5", 0.5, Some(Point)),
            ("1.234,5", 1234.5, Some(Comma)),
            ("1,234.567", 1234.567, Some(Point)),
            ("1.234.567", 1_234_567.0, Some(Comma)),
            ("12,34,567", 1_234_567.0, Some(Point)),
            ("1\u{a0}234,567", 1234.567, Some(Comma)),
            ("1'234", 1234.0, None),
            ("1,234E+03", 1234.0, Some(Comma)),
            ("6e30", 6e30, None),
            ("−3.5", -3.5, Some(Point)),
            ("(3.5)", -3.5, Some(Point)),
            ("3.5-", -3.5, Some(Point)),
            ("１２．５", 12.5, Some(Point)),
            ("=\"7\"", 7.0, None),
            ("0.30000000000000004", 0.300_000_000_000_000_04, Some(Point)),
        ];
        for (text, value, mark) in cases {
            assert_eq!(parse(text), Some(Number::Sure(value, mark)), "{text}");
        }
    }

    #[test]
    fn three_decimals_may_be_thousands() {
        let number = parse("+389.010").unwrap();
        assert_eq!((number.with(Point), number.with(Comma)), (389.01, 389_010.0));
    }

    #[test]
    fn what_only_resembles_a_number_is_none() {
        for text in ["", "-", ".", "--5", "1.2.3", "1,2.3", "12 5", "1-2", "1e", "e5", "NaN", "inf", "0x10", "1.#INF"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
