//! From bytes to rows, whatever the format. A file is known by its content, never by its name.

mod delimited;
mod encoding;
mod html;
mod json;
mod number_format;
mod ods;
mod package;
mod separator;
mod spreadsheet_ml;
mod xls;
mod xlsx;
mod xml;

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};

use flate2::bufread::MultiGzDecoder;

pub(crate) use delimited::LONGEST_LINE;
pub(crate) use encoding::Text;

use crate::error::{Result, SheetError};
use crate::options::Limits;
use crate::row::{Cell, Row, Rows};
use crate::settings::Settings;
use crate::tags::Tags;

const GZIP: &[u8] = &[0x1f, 0x8b];
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND: &[u8] = &[0xd0, 0xcf, 0x11, 0xe0];

/// Logs shrink 3 to 50 times when packed, and bombs a thousand. Files that unpack to little may shrink as they like.
const MOST_SHRINKING: u64 = 300;
const LITTLE: u64 = 64 << 20;

pub(crate) trait Input: Read + Seek {}

impl<T: Read + Seek> Input for T {}

/// A file that can be read again and again.
pub(crate) struct Source<'a> {
    input: Box<dyn Input + 'a>,
    magic: Vec<u8>,
    gzip: bool,
    limits: Limits,
}

/// What a file turned out to be.
#[derive(Default)]
pub(crate) struct Form {
    pub format: String,
    pub gzip: bool,
    pub encoding: Option<String>,
    pub separator: Option<String>,
}

impl<'a> Source<'a> {
    pub(crate) fn open(input: &'a mut dyn Input, mut limits: Limits) -> Result<Source<'a>> {
        let size = input.seek(SeekFrom::End(0))?;
        let earned = size.saturating_mul(MOST_SHRINKING).max(LITTLE);
        (limits.text_bytes, limits.workbook_bytes) = (limits.text_bytes.min(earned), limits.workbook_bytes.min(earned));
        input.rewind()?;
        let mut magic = Vec::new();
        let (unpacked, gzip) = unpack(&mut *input, limits.text_bytes)?;
        unpacked.take(4).read_to_end(&mut magic)?;
        let is_workbook = magic == ZIP || magic == COMPOUND;
        let (what, most) =
            if is_workbook { ("the workbook", limits.workbook_bytes) } else { ("the file", limits.text_bytes) };
        if size > most {
            return Err(SheetError::over(what, most));
        }
        if !(is_workbook && gzip) {
            return Ok(Source { input: Box::new(input), magic, gzip, limits });
        }
        // A workbook is read by seeking, which a gzip stream cannot do. Measure it before holding it.
        input.rewind()?;
        let mut bytes = Vec::with_capacity(io::copy(&mut unpack(&mut *input, most)?.0, &mut io::sink())? as usize);
        input.rewind()?;
        unpack(input, most)?.0.read_to_end(&mut bytes)?;
        Ok(Source { input: Box::new(Cursor::new(bytes)), magic, gzip, limits })
    }

    /// Hands `rows` the whole file. The tags help to tell its encoding and separator.
    pub(crate) fn rows(&mut self, tags: &Tags, settings: &Settings, rows: &mut dyn Rows) -> Result<Form> {
        self.input.rewind()?;
        let mut form = Form { gzip: self.gzip, ..Form::default() };
        let format = if self.magic == ZIP {
            let mut package = package::Package::open(&mut *self.input, self.limits.text_bytes)?;
            if package.has("content.xml") {
                ods::read(&mut package, rows).map(|()| "ods")?
            } else {
                xlsx::read(&mut package, rows).map(|()| "xlsx")?
            }
        } else if self.magic == COMPOUND {
            xls::read(&mut *self.input, rows).map(|()| "xls")?
        } else {
            self.text_rows(tags, settings, rows, &mut form)?
        };
        Ok(Form { format: format.to_owned(), ..form })
    }

    fn text<'t>(&'t mut self, tags: &'t Tags, settings: &Settings) -> Result<Text<'t>> {
        self.input.rewind()?;
        Text::encoded(unpack(&mut *self.input, self.limits.text_bytes)?.0, tags.unit, settings.encoding)
    }

    /// Gives the name of the format.
    fn text_rows(
        &mut self,
        tags: &Tags,
        settings: &Settings,
        rows: &mut dyn Rows,
        form: &mut Form,
    ) -> Result<&'static str> {
        let mut text = self.text(tags, settings)?;
        let start = text.peek().trim_start();
        let markup = if start.starts_with('<') { &start[..start.floor_char_boundary(8 << 10)] } else { "" };
        let markup = markup.to_ascii_lowercase();
        let format = if spreadsheet_ml::begins(&markup) {
            let hidden = spreadsheet_ml::hidden_sheets(&mut text)?;
            drop(text);
            text = self.text(tags, settings)?;
            spreadsheet_ml::read(&mut text, &hidden, rows).map(|()| "spreadsheetml")?
        } else if html::begins(&markup) && !markup.contains("<office:document") {
            html::read(&mut text, rows).map(|()| "html")?
        } else if markup.starts_with("<?xml") || markup.starts_with("<!doc") {
            return Err(no_sheet());
        } else if json::begins(text.peek()) {
            json::read(&mut text, settings, rows).map(|()| "json")?
        } else {
            form.separator = Some(delimited::read(&mut text, tags, settings.separator, rows)?.to_string());
            "delimited"
        };
        form.encoding = Some(text.encoding().to_owned());
        Ok(format)
    }
}

fn no_sheet() -> SheetError {
    let formats = "delimited text, JSON, xlsx, xls, ods, HTML or SpreadsheetML";
    SheetError::Refused(format!("the file is not {formats}; save it as one of these"))
}

/// The bytes, gunzipped if need be, up to a limit; and whether they were gzipped.
pub(crate) fn unpack<'a>(mut input: impl Read + 'a, most: u64) -> Result<(Box<dyn Read + 'a>, bool)> {
    let mut magic = Vec::new();
    input.by_ref().take(2).read_to_end(&mut magic)?;
    let gzip = magic == GZIP;
    let whole = Cursor::new(magic).chain(input);
    let inner: Box<dyn Read> =
        if gzip { Box::new(MultiGzDecoder::new(BufReader::new(whole))) } else { Box::new(whole) };
    Ok((Box::new(Capped::new(inner, "the unpacked file", most)), gzip))
}

/// Fails once more than so many bytes have been read.
pub(super) struct Capped<R> {
    inner: R,
    what: &'static str,
    most: u64,
    count: u64,
}

impl<R> Capped<R> {
    fn new(inner: R, what: &'static str, most: u64) -> Capped<R> {
        Capped { inner, what, most, count: 0 }
    }

    fn check(&self) -> io::Result<()> {
        if self.count > self.most { Err(io::Error::other(SheetError::over(self.what, self.most))) } else { Ok(()) }
    }
}

impl<R: Read> Read for Capped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.count += count as u64;
        self.check().map(|()| count)
    }
}

impl<R: BufRead> BufRead for Capped<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.check()?;
        self.inner.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.count += count as u64;
        self.inner.consume(count);
    }
}

/// Gathers a workbook's cells, which come one by one with their positions, into rows.
struct Gatherer<'a> {
    rows: &'a mut dyn Rows,
    row: Row,
    /// The cells so far, with the empty ones before a far-off cell: these cost time but no bytes of the file.
    cells: u64,
}

impl<'a> Gatherer<'a> {
    const MOST_CELLS: u64 = 500_000_000;
    /// No tag or number is longer. A shared string can be, and can be in every cell.
    const LONGEST_TEXT: usize = 400;

    fn new(rows: &'a mut dyn Rows) -> Gatherer<'a> {
        Gatherer { rows, row: Row::default(), cells: 0 }
    }

    fn sheet(&mut self, name: &str, hidden: bool) -> Result<()> {
        self.flush()?;
        self.rows.sheet(Some(name), crate::row::Grid::Fixed)?;
        if hidden {
            self.rows.hidden();
        }
        Ok(())
    }

    /// `row` counts from 1 and `column` from 0.
    fn cell(&mut self, row: u32, column: usize, cell: Cell) -> Result<()> {
        if row != self.row.number {
            self.flush()?;
            self.row.start(row);
        }
        match cell {
            Cell::Empty => Ok(()),
            Cell::Text(text) => self.row.set(column, Cell::Text(&text[..text.floor_char_boundary(Self::LONGEST_TEXT)])),
            _ => self.row.set(column, cell),
        }
    }

    fn count(&mut self, cells: usize) -> Result<()> {
        self.cells += cells as u64;
        if self.cells > Self::MOST_CELLS {
            return Err(SheetError::TooLarge(format!("the workbook is over the limit of {} cells", Self::MOST_CELLS)));
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        self.count(self.row.len())?;
        self.rows.row(&self.row)?;
        self.row.start(0);
        Ok(())
    }
}

/// The texts that a workbook's cells share.
#[derive(Default)]
struct SharedTexts {
    all: String,
    ends: Vec<u32>,
}

impl SharedTexts {
    const MOST_BYTES: usize = 160 << 20;

    fn push(&mut self, text: &str) -> Result<()> {
        self.all.push_str(&text[..text.floor_char_boundary(Gatherer::LONGEST_TEXT)]);
        self.ends.push(self.all.len() as u32);
        let over = self.all.len() + 4 * self.ends.len() > Self::MOST_BYTES;
        if over { Err(SheetError::over("the workbook's text", Self::MOST_BYTES as u64)) } else { Ok(()) }
    }

    fn get(&self, index: usize) -> Result<Cell<'_>> {
        let end =
            *self.ends.get(index).ok_or_else(|| SheetError::damaged("a cell refers to a text that is not there"))?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Ok(Cell::Text(&self.all[start as usize..end as usize]))
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// Each worksheet's name, and whether it is hidden.
    impl Rows for Vec<(String, bool)> {
        fn sheet(&mut self, name: Option<&str>, _: crate::row::Grid) -> Result<()> {
            self.push((name.unwrap().to_owned(), false));
            Ok(())
        }

        fn hidden(&mut self) {
            self.last_mut().unwrap().1 = true;
        }

        fn row(&mut self, _: &Row) -> Result<()> {
            Ok(())
        }
    }

    fn sheets(file: &[u8]) -> Vec<(String, bool)> {
        let plant = kalor_plant::Plant::parse(include_str!("../../tests/files/plant.toml")).unwrap();
        let (mut input, mut sheets) = (Cursor::new(file), Vec::new());
        let mut source = Source::open(&mut input, Limits::default()).unwrap();
        source.rows(&Tags::new(&plant.units[0], false), &Settings::default(), &mut sheets).unwrap();
        sheets
    }

    #[test]
    fn hidden_worksheets_are_told_in_every_format() {
        let expected = [("Log".to_owned(), false), ("Scratch".to_owned(), true)];
        let mut book = rust_xlsxwriter::Workbook::new();
        book.add_worksheet().set_name("Log").unwrap();
        book.add_worksheet().set_name("Scratch").unwrap().set_very_hidden(true);
        assert_eq!(sheets(&book.save_to_buffer().unwrap()), expected);
        assert_eq!(sheets(include_bytes!("../../../../fuzz/seeds/sheet/workbook-2003.xls")), expected);

        let mut ods = zip::ZipWriter::new(Cursor::new(Vec::new()));
        ods.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
        ods.write_all(include_bytes!("../../../../fuzz/seeds/sheet/styled-content.xml")).unwrap();
        assert_eq!(sheets(ods.finish().unwrap().get_ref()), expected);

        let mut xls = include_bytes!("../../tests/files/log.xls").to_vec();
        assert!(sheets(&xls).contains(&("Log".to_owned(), false)));
        let state = memchr::memmem::find(&xls, b"\0\0\x03\0Log").unwrap();
        xls[state] = 1;
        assert!(sheets(&xls).contains(&("Log".to_owned(), true)));
    }
}
