//! Bytes to text, piece by piece, so that a legacy code page may show itself anywhere in the file.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::*;
use kalor_readings::UnitTags;

use crate::error::Result;

const PIECE: u64 = 256 << 10;

static LEGACY: [&Encoding; 17] = [
    WINDOWS_1252,
    WINDOWS_1250,
    WINDOWS_1251,
    WINDOWS_1253,
    WINDOWS_1254,
    WINDOWS_1255,
    WINDOWS_1256,
    WINDOWS_1257,
    WINDOWS_1258,
    WINDOWS_874,
    GBK,
    SHIFT_JIS,
    EUC_KR,
    BIG5,
    EUC_JP,
    IBM866,
    KOI8_R,
];

pub(crate) struct Text<'a> {
    input: Box<dyn Read + 'a>,
    unit: &'a UnitTags,
    /// Read, and not yet decoded.
    bytes: Vec<u8>,
    /// Decoded, and not yet taken.
    text: String,
    /// How much of that has been handed out through `Read`.
    handed: usize,
    /// For an encoding that is stated, and for UTF-16.
    decoder: Option<Decoder>,
    legacy: Option<&'static Encoding>,
    /// Whether padding came last.
    padded: bool,
    ended: bool,
}

impl<'a> Text<'a> {
    pub(crate) fn new(input: Box<dyn Read + 'a>, unit: &'a UnitTags) -> Result<Text<'a>> {
        Text::encoded(input, unit, None)
    }

    /// A byte order mark counts for more than the stated encoding.
    pub(super) fn encoded(
        input: Box<dyn Read + 'a>,
        unit: &'a UnitTags,
        stated: Option<&'static Encoding>,
    ) -> Result<Text<'a>> {
        let (bytes, text) = (Vec::new(), String::new());
        let mut text =
            Text { input, unit, bytes, text, handed: 0, decoder: None, legacy: None, padded: false, ended: false };
        text.fill()?;
        let head = &text.bytes[..text.bytes.len().min(1024)];
        let (encoding, mark) = Encoding::for_bom(head).unwrap_or((stated.or_else(|| utf16(head)).unwrap_or(UTF_8), 0));
        text.legacy = declared(head);
        text.bytes.drain(..mark);
        text.decoder = (encoding != UTF_8 || stated.is_some()).then(|| encoding.new_decoder_without_bom_handling());
        text.decode();
        while text.text.is_empty() && text.advance(0)? {}
        let odd_ones =
            text.text.chars().take(1024).filter(|&c| c.is_control() && !"\t\r\n\x0c\x1f\x1b".contains(c)).count();
        if odd_ones > 32 || text.text.starts_with("%PDF") {
            return Err(super::no_sheet());
        }
        Ok(text)
    }

    /// The text that is ready.
    pub(crate) fn peek(&self) -> &str {
        &self.text
    }

    /// Drops the first bytes of the text that is ready, and adds more. False if there is no more.
    pub(crate) fn advance(&mut self, taken: usize) -> Result<bool> {
        self.text.drain(..taken);
        if self.ended {
            return Ok(false);
        }
        self.fill()?;
        self.decode();
        Ok(true)
    }

    /// Whether the text that is ready is all that is left.
    pub(crate) fn is_last(&self) -> bool {
        self.ended
    }

    pub(crate) fn encoding(&self) -> &'static str {
        self.decoder.as_ref().map(Decoder::encoding).or(self.legacy).unwrap_or(UTF_8).name()
    }

    fn fill(&mut self) -> Result<()> {
        self.ended = (self.input.by_ref().take(PIECE).read_to_end(&mut self.bytes)? as u64) < PIECE;
        Ok(())
    }

    fn decode(&mut self) {
        let from = self.text.len();
        self.decode_piece();
        if self.padded || memchr::memchr2(0, 0x1a, &self.text.as_bytes()[from..]).is_some() {
            self.drop_padding(from);
        }
    }

    /// Drops NULs and the end-of-file byte of DOS. Inside a word or a number they stand for lost bytes, so one stays.
    fn drop_padding(&mut self, from: usize) {
        let in_word = |c: char| c.is_alphanumeric() || c == '.';
        for c in self.text.split_off(from).chars() {
            if matches!(c, '\0' | '\x1a') {
                self.padded = true;
                continue;
            }
            if std::mem::take(&mut self.padded) && in_word(c) && self.text.ends_with(in_word) {
                self.text.push('\0');
            }
            self.text.push(c);
        }
    }

    fn decode_piece(&mut self) {
        if let Some(decoder) = &mut self.decoder {
            self.text.reserve(self.bytes.len() * 3 + 16);
            let (_, read, _) = decoder.decode_to_string(&self.bytes, &mut self.text, self.ended);
            self.bytes.drain(..read);
            return;
        }
        // No encoding has a byte below `0` inside a character, so a piece may end after one.
        let cut = || memchr::memrchr(b'\n', &self.bytes).or_else(|| self.bytes.iter().rposition(|&byte| byte < b'0'));
        let end = if self.ended { None } else { cut() }.map_or(self.bytes.len(), |at| at + 1);
        let piece = &self.bytes[..end];
        if let Ok(text) = std::str::from_utf8(piece) {
            self.text.push_str(text);
        } else {
            // Line by line, because exports of several programs get joined into one file.
            let lines = || piece.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
            let foreign: Vec<u8> =
                lines().filter(|line| std::str::from_utf8(line).is_err()).take(200).flatten().copied().collect();
            let legacy = match self.legacy {
                Some(known) if known != WINDOWS_1252 => known,
                _ => guess(&foreign, self.unit),
            };
            self.legacy = Some(legacy);
            lines().for_each(|line| decode_line(line, legacy, &mut self.text));
        }
        self.bytes.drain(..end);
    }
}

/// The text as UTF-8, for a parser that takes bytes.
impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.handed == self.text.len() {
            let taken = std::mem::take(&mut self.handed);
            if !self.advance(taken).map_err(io::Error::other)? {
                return Ok(0);
            }
        }
        let count = (&self.text.as_bytes()[self.handed..]).read(buffer)?;
        self.handed += count;
        Ok(count)
    }
}

/// UTF-16 with no byte order mark, known by the zero in each Latin letter. Pairs of zeros are padding.
fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    let pairs = || head.chunks_exact(2).filter(|pair| *pair != [0, 0]);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let most = |side: usize| zeros(side) * 5 > pairs().count() * 2 && zeros(1 - side) * 4 < zeros(side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| most(*side)).map(|(_, encoding)| encoding)
}

/// The code page that HTML or XML names at its start.
fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let markup = head.trim_start().strip_prefix('<')?;
    let (_, rest) = markup.split_once("charset=").or_else(|| markup.split_once("encoding="))?;
    let label = rest.split(['"', '\'', ' ', '>', ';', '/']).find(|label| !label.is_empty())?;
    Encoding::for_label(label.as_bytes()).filter(|&encoding| encoding.is_ascii_compatible() && encoding != UTF_8)
}

fn decode_line(line: &[u8], legacy: &'static Encoding, text: &mut String) {
    let strays: usize = line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let proper = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    if strays > 0 && (strays > proper || legacy != WINDOWS_1252) {
        return text.push_str(&legacy.decode_without_bom_handling(line).0);
    }
    for chunk in line.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&legacy.decode_without_bom_handling(chunk.invalid()).0);
    }
}

/// The code page in which the most of the unit's tags appear. Failing that, the one that the bytes look like.
fn guess(bytes: &[u8], unit: &UnitTags) -> &'static Encoding {
    let bytes = &bytes[..bytes.len().min(32 << 10)];
    let names = unit.tags.iter().flat_map(|tag| std::iter::once(&tag.name).chain(&tag.aliases));
    let mut words: Vec<String> =
        names.flat_map(|name| name.split_whitespace()).filter(|word| !word.is_ascii()).map(str::to_lowercase).collect();
    words.sort_unstable();
    words.dedup();
    if !words.is_empty() {
        let score = |encoding: &'static Encoding| {
            let text = encoding.decode_without_bom_handling(bytes).0.to_lowercase();
            words.iter().take(200).filter(|word| text.contains(word.as_str())).count()
        };
        if let Some((_, best)) = LEGACY
            .iter()
            .rev()
            .map(|&encoding| (score(encoding), encoding))
            .filter(|(score, _)| *score > 0)
            .max_by_key(|(score, _)| *score)
        {
            return best;
        }
    }
    // A few degree signs and powers are too little for statistics, and mean the same in most code pages.
    let sign = |byte: &u8| byte.is_ascii() || b"\xb0\xb2\xb3\xb5\xba\xa0\xf8\x96".contains(byte);
    if bytes.iter().all(sign) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
