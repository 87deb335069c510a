//! The zip file of XML parts that xlsx and ods are, read as a stream.

use std::io::{BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;
use zip::result::ZipError;

use super::{Capped, Input};
use crate::error::{Result, SheetError};

const LONGEST_ITEM: u64 = 4 << 20;
const DEEPEST: usize = 64;

pub(super) struct Package<'a> {
    archive: ZipArchive<&'a mut dyn Input>,
    most: u64,
    /// Unpacked so far. A part may lie about its size, or be read once for each of many worksheets.
    unpacked: u64,
}

/// What a part consists of. Names have no prefix.
pub(super) enum Item<'a> {
    Open(&'a str, Attributes<'a>),
    Close(&'a str),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Attributes<'a> {
    pub(super) fn get(self, name: &str) -> Option<std::borrow::Cow<'a, str>> {
        let mut all = self.0.attributes();
        let found = all
            .with_checks(false)
            .map_while(|attribute| attribute.ok())
            .find(|attribute| bare(attribute.key.0) == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()
    }

    pub(super) fn number<T: std::str::FromStr>(self, name: &str) -> Option<T> {
        self.get(name)?.parse().ok()
    }
}

fn bare(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

impl<'a> Package<'a> {
    pub(super) fn open(input: &'a mut dyn Input, most: u64) -> Result<Package<'a>> {
        let archive = ZipArchive::new(input).map_err(of_zip)?;
        if archive.decompressed_size().is_some_and(|size| size > u128::from(most)) {
            return Err(SheetError::over("the unpacked workbook", most));
        }
        Ok(Package { archive, most, unpacked: 0 })
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.archive.index_for_name(part).is_some()
    }

    pub(super) fn read(&mut self, part: &str, mut take: impl FnMut(Item) -> Result<()>) -> Result<()> {
        let file = self.archive.by_name(part).map_err(of_zip)?;
        let mut whole = Capped { count: self.unpacked, ..Capped::new(file, "the unpacked workbook", self.most) };
        let buffered = BufReader::with_capacity(64 << 10, &mut whole as &mut dyn Read);
        let mut xml = quick_xml::Reader::from_reader(Capped::new(buffered, "an item of the workbook", LONGEST_ITEM));
        let (mut buffer, mut depth) = (Vec::new(), 0usize);
        loop {
            buffer.clear();
            xml.get_mut().count = 0;
            match xml.read_event_into(&mut buffer).map_err(of_xml)? {
                Event::Start(_) if depth == DEEPEST => {
                    return Err(SheetError::TooLarge(format!(
                        "the workbook is over the limit of {DEEPEST} levels of nesting"
                    )));
                }
                Event::Start(start) => {
                    depth += 1;
                    take(Item::Open(bare(start.name().0), Attributes(&start)))?;
                }
                Event::Empty(start) => {
                    take(Item::Open(bare(start.name().0), Attributes(&start)))?;
                    take(Item::Close(bare(start.name().0)))?;
                }
                Event::End(end) => {
                    depth = depth.saturating_sub(1);
                    take(Item::Close(bare(end.name().0)))?;
                }
                Event::Text(text) => take(Item::Text(&text))?,
                Event::CData(text) => take(Item::Text(&text))?,
                Event::GeneralRef(name) => {
                    take(Item::Text(&quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap_or_default()))?;
                }
                Event::Eof if depth > 0 => return Err(SheetError::damaged(format!("`{part}` ends early"))),
                Event::Eof => break,
                _ => {}
            }
        }
        self.unpacked = whole.count;
        Ok(())
    }
}

/// Adds to a cell's text, up to more than any tag or number needs.
pub(super) fn append(text: &mut String, more: &str) {
    if text.len() < 1000 {
        text.push_str(more);
    }
}

fn of_zip(error: ZipError) -> SheetError {
    match error {
        ZipError::Io(error) => error.into(),
        other => SheetError::damaged(other),
    }
}

fn of_xml(error: quick_xml::Error) -> SheetError {
    match error {
        quick_xml::Error::Io(shared) => {
            std::sync::Arc::try_unwrap(shared).map_or_else(SheetError::damaged, SheetError::from)
        }
        other => SheetError::damaged(other),
    }
}
