//! The zip file of XML parts that xlsx and ods are, read as a stream.

use std::collections::HashMap;

use zip::ZipArchive;
use zip::result::ZipError;

use super::xml::{self, Item};
use super::{Capped, Input};
use crate::error::{Result, SheetError};

pub(super) struct Package<'a> {
    archive: ZipArchive<&'a mut dyn Input>,
    /// The position of each part, by its plain name.
    parts: HashMap<String, usize>,
    most: u64,
    /// Unpacked so far. A part may lie about its size, or be read once for each of many worksheets.
    unpacked: u64,
}

impl<'a> Package<'a> {
    pub(super) fn open(input: &'a mut dyn Input, most: u64) -> Result<Package<'a>> {
        let archive = ZipArchive::new(input).map_err(of_zip)?;
        if archive.decompressed_size().is_some_and(|size| size > u128::from(most)) {
            return Err(SheetError::over("the unpacked workbook", most));
        }
        let name = |index| Some((plain(&archive.name_for_index(index)?.ok()?), index));
        let parts = (0..archive.len()).filter_map(name).collect();
        Ok(Package { archive, parts, most, unpacked: 0 })
    }

    pub(super) fn has(&self, part: &str) -> bool {
        self.parts.contains_key(&plain(part))
    }

    pub(super) fn read(&mut self, part: &str, take: impl FnMut(Item) -> Result<()>) -> Result<()> {
        let index = self.parts.get(&plain(part)).ok_or_else(|| SheetError::damaged(format!("`{part}` is missing")))?;
        let file = self.archive.by_index(*index).map_err(of_zip)?;
        let mut whole = Capped { count: self.unpacked, ..Capped::new(file, "the unpacked workbook", self.most) };
        xml::read(&mut whole, part, take)?;
        self.unpacked = whole.count;
        Ok(())
    }
}

/// One spelling of a part's name. Programs differ in case, in slashes and in the steps of a path.
fn plain(name: &str) -> String {
    let mut steps = Vec::new();
    for step in name.split(['/', '\\']) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.join("/").replace("%20", " ").to_lowercase()
}

fn of_zip(error: ZipError) -> SheetError {
    match error {
        ZipError::Io(error) => error.into(),
        other => SheetError::damaged(other),
    }
}
