//! XML as a stream of items, in bounded memory.

use std::io::{BufReader, Read};

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::Capped;
use crate::error::{Result, SheetError};

pub(super) const LONGEST_ITEM: u64 = 4 << 20;
const DEEPEST: usize = 64;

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

pub(super) fn read(input: &mut dyn Read, part: &str, mut take: impl FnMut(Item) -> Result<()>) -> Result<()> {
    let buffered = BufReader::with_capacity(64 << 10, input);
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
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Adds to a cell's text, up to more than any tag or number needs.
pub(super) fn append(text: &mut String, more: &str) {
    if text.len() < 1000 {
        text.push_str(more);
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
