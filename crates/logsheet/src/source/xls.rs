//! Excel workbooks from 1993 to 2003: the records of BIFF5 and BIFF8, read as a stream.

use std::io::{BufReader, Read, Seek, SeekFrom};

use encoding_rs::{Encoding, WINDOWS_1252};

use super::number_format::Styles;
use super::{Gatherer, Input, SharedTexts};
use crate::error::{Result, SheetError};
use crate::row::{Cell, Rows};

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const DATE_MODE: u16 = 0x0022;
const PASSWORD: u16 = 0x002f;
const CONTINUE: u16 = 0x003c;
const CODE_PAGE: u16 = 0x0042;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00bd;
const RICH_LABEL: u16 = 0x00d6;
const STYLE: u16 = 0x00e0;
const SHARED_TEXTS: u16 = 0x00fc;
const SHARED_LABEL: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const FLAG_OR_ERROR: u16 = 0x0205;
const FORMULA_TEXT: u16 = 0x0207;
const SHORT_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;

pub(super) fn read(input: &mut dyn Input, rows: &mut dyn Rows) -> Result<()> {
    let locked = || SheetError::Refused("the workbook has a password; save it without one".to_owned());
    let mut file = cfb::CompoundFile::open(input)?;
    if file.is_stream("EncryptedPackage") {
        return Err(locked());
    }
    let name = ["Workbook", "Book"].into_iter().find(|name| file.is_stream(name));
    let name = name.ok_or_else(|| SheetError::Refused("the file is an Office document, but no workbook".to_owned()))?;
    let mut records = Records {
        stream: BufReader::new(file.open_stream(name)?),
        data: Vec::new(),
        at: 0,
        unicode: true,
        code_page: WINDOWS_1252,
    };
    let (mut styles, mut texts, mut sheets) = (Styles::default(), SharedTexts::default(), Vec::new());
    loop {
        match records.next()? {
            BEGIN => records.unicode = records.u16()? >= 0x0600,
            PASSWORD => return Err(locked()),
            DATE_MODE => styles.from_1904 = records.u16()? == 1,
            CODE_PAGE => records.code_page = code_page(records.u16()?),
            FORMAT => {
                let id = records.u16()?;
                let length = if records.unicode { records.u16()? } else { records.u8()?.into() };
                styles.add_format(id, &records.text(length)?);
            }
            STYLE => styles.add_style((records.u32()? >> 16) as u16)?,
            SHEET => {
                let (start, [state, kind, length]) = (records.u32()?, records.bytes()?);
                let name = records.text(length.into())?;
                sheets.extend((kind == 0 && sheets.len() < 20_000).then_some((start, name, state & 3 != 0)));
            }
            SHARED_TEXTS => {
                // Some programs write a wrong count, so the texts are read to the end of their records.
                let (_, mut count) = (records.u32()?, records.u32()?);
                while records.left() > 2 || records.is_continued()? || records.left() == 2 && count > 0 {
                    let length = records.u16()?;
                    texts.push(&records.text(length)?)?;
                    count = count.saturating_sub(1);
                }
            }
            END => break,
            _ => {}
        }
    }
    sheets.sort();
    let mut gatherer = Gatherer::new(rows);
    for (start, name, hidden) in sheets {
        // Worksheets that share their records could make a small file take for ever.
        if u64::from(start) < records.stream.stream_position()? {
            return Err(SheetError::damaged("its worksheets overlap"));
        }
        records.stream.seek(SeekFrom::Start(start.into()))?;
        gatherer.sheet(&name, hidden)?;
        read_sheet(&mut records, &styles, &texts, &mut gatherer)?;
    }
    gatherer.flush()
}

fn read_sheet(
    records: &mut Records<impl Read>,
    styles: &Styles,
    texts: &SharedTexts,
    gatherer: &mut Gatherer,
) -> Result<()> {
    // A chart inside a worksheet has its own beginning and end, and its own copy of the numbers.
    let (mut depth, mut formula_at) = (0u32, (0, 0));
    loop {
        let kind = records.next()?;
        match kind {
            BEGIN => depth = depth.saturating_add(1),
            END if depth <= 1 => return Ok(()),
            END => depth -= 1,
            FORMULA_TEXT if depth == 1 => {
                let length = records.u16()?;
                gatherer.cell(formula_at.0, formula_at.1, Cell::Text(&records.text(length)?))?;
            }
            NUMBER | SHORT_NUMBER | SHORT_NUMBERS | LABEL | RICH_LABEL | SHARED_LABEL | FLAG_OR_ERROR | FORMULA
                if depth == 1 =>
            {
                let (row, mut column, style) =
                    (u32::from(records.u16()?) + 1, usize::from(records.u16()?), usize::from(records.u16()?));
                let label;
                let cell = match kind {
                    NUMBER => styles.cell(style, f64::from_le_bytes(records.bytes()?)),
                    SHORT_NUMBER | SHORT_NUMBERS => styles.cell(style, short_number(records.u32()?)),
                    SHARED_LABEL => texts.get(records.u32()? as usize)?,
                    FLAG_OR_ERROR => records.bytes().map(|[code, is_error]| flag_or_error(is_error != 0, code))?,
                    FORMULA => match records.bytes()? {
                        [kind @ (1 | 2), _, code, _, _, _, 0xff, 0xff] => flag_or_error(kind == 2, code),
                        [.., 0xff, 0xff] => Cell::Empty,
                        bytes => styles.cell(style, f64::from_le_bytes(bytes)),
                    },
                    _ => {
                        let length = records.u16()?;
                        label = records.text(length)?;
                        Cell::Text(&label)
                    }
                };
                formula_at = (row, column);
                gatherer.cell(row, column, cell)?;
                while kind == SHORT_NUMBERS && records.left() >= 6 {
                    column += 1;
                    gatherer.cell(row, column, styles.cell(records.u16()?.into(), short_number(records.u32()?)))?;
                }
            }
            _ => {}
        }
    }
}

/// Thirty bits of an integer or of a float, perhaps in hundredths.
fn short_number(bits: u32) -> f64 {
    let number = if bits & 2 == 0 { f64::from_bits(u64::from(bits & !3) << 32) } else { f64::from(bits as i32 >> 2) };
    if bits & 1 == 0 { number } else { number / 100.0 }
}

fn flag_or_error(is_error: bool, code: u8) -> Cell<'static> {
    Cell::Text(match (is_error, code) {
        (false, 0) => "FALSE",
        (false, _) => "TRUE",
        (true, 0x07) => "#DIV/0!",
        (true, 0x0f) => "#VALUE!",
        (true, 0x17) => "#REF!",
        (true, 0x1d) => "#NAME?",
        (true, 0x24) => "#NUM!",
        (true, _) => "#N/A",
    })
}

fn code_page(number: u16) -> &'static Encoding {
    let label = match number {
        932 => "shift_jis".to_owned(),
        936 => "gbk".to_owned(),
        949 => "euc-kr".to_owned(),
        950 => "big5".to_owned(),
        10_000 => "macintosh".to_owned(),
        _ => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).unwrap_or(WINDOWS_1252)
}

struct Records<R> {
    stream: R,
    /// Of the current record.
    data: Vec<u8>,
    at: usize,
    /// BIFF8 has Unicode texts; BIFF5 has a code page.
    unicode: bool,
    code_page: &'static Encoding,
}

impl<R: Read + Seek> Records<BufReader<R>> {
    /// Whether the next record goes on with the current one.
    fn is_continued(&mut self) -> Result<bool> {
        let mut head = [0; 4];
        self.stream.read_exact(&mut head)?;
        self.stream.seek_relative(-4)?;
        Ok(head[..2] == CONTINUE.to_le_bytes() && head[2..] != [0, 0])
    }
}

impl<R: Read> Records<R> {
    /// Moves to the next record, and gives its kind.
    fn next(&mut self) -> Result<u16> {
        let mut head = [0; 4];
        self.stream.read_exact(&mut head)?;
        self.data.resize(u16::from_le_bytes([head[2], head[3]]).into(), 0);
        self.stream.read_exact(&mut self.data)?;
        self.at = 0;
        Ok(u16::from_le_bytes([head[0], head[1]]))
    }

    fn left(&self) -> usize {
        self.data.len() - self.at
    }

    fn u8(&mut self) -> Result<u8> {
        while self.left() == 0 {
            if self.next()? != CONTINUE {
                return Err(SheetError::damaged("a record ends early"));
            }
        }
        self.at += 1;
        Ok(self.data[self.at - 1])
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.u8()?;
        }
        Ok(bytes)
    }

    fn u16(&mut self) -> Result<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn text(&mut self, length: u16) -> Result<String> {
        if !self.unicode {
            let bytes = (0..length).map(|_| self.u8()).collect::<Result<Vec<u8>>>()?;
            return Ok(self.code_page.decode_without_bom_handling(&bytes).0.into_owned());
        }
        let mut flags = if length == 0 && self.left() == 0 { 0 } else { self.u8()? };
        let runs = if flags & 8 == 0 { 0 } else { self.u16()? };
        let guides = if flags & 4 == 0 { 0 } else { self.u32()? };
        let mut units = Vec::new();
        for _ in 0..length {
            // Where a text runs over into the next record, that one says anew how wide its characters are.
            if self.left() == 0 {
                flags = self.u8()?;
            }
            units.push(if flags & 1 == 0 { self.u8()?.into() } else { self.u16()? });
        }
        (0..u64::from(runs) * 4 + u64::from(guides)).try_for_each(|_| self.u8().map(drop))?;
        Ok(String::from_utf16_lossy(&units))
    }
}
