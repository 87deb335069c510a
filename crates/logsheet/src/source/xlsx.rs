//! Excel workbooks since 2007.

use std::collections::HashMap;

use super::number_format::Styles;
use super::package::Package;
use super::xml::{Item, append};
use super::{Gatherer, SharedTexts};
use crate::error::{Result, SheetError};
use crate::row::{Cell, Rows};

const MOST_PARTS: usize = 20_000;
const LONGEST_PATH: usize = 400;

pub(super) fn read(package: &mut Package, rows: &mut dyn Rows) -> Result<()> {
    let named = if package.has("_rels/.rels") { related(package, "")? } else { Parts::new() };
    let usual = ["xl/workbook.xml", "workbook.xml", "xl/workbook.bin"].map(str::to_owned);
    let book = path_of(&named, "officeDocument").into_iter().chain(usual).find(|path| package.has(path));
    let no_workbook = || SheetError::Refused("the file is a zip file but no workbook; unpack it".to_owned());
    let book = book.ok_or_else(no_workbook)?;
    if book.to_lowercase().ends_with(".bin") {
        return Err(SheetError::Refused("the file is a binary workbook (xlsb); save it as xlsx".to_owned()));
    }
    let (mut styles, mut sheets) = (Styles::default(), Vec::new());
    package.read(&book, |item| {
        match item {
            Item::Open("workbookPr", of) => {
                styles.from_1904 |= matches!(of.get("date1904").as_deref(), Some("1" | "true"))
            }
            Item::Open("sheet", of) if sheets.len() < MOST_PARTS => {
                let hidden = of.get("state").is_some_and(|state| state.to_lowercase().ends_with("hidden"));
                sheets.push((short(of.get("name")), short(of.get("id")), hidden))
            }
            _ => {}
        }
        Ok(())
    })?;
    if sheets.is_empty() {
        return Err(SheetError::Refused("the file is an Office document, but no workbook".to_owned()));
    }
    let parts = related(package, &book)?;
    let path_of = |kind: &str| path_of(&parts, kind).unwrap_or_else(|| format!("{book}/../{kind}.xml"));
    let mut texts = SharedTexts::default();
    if package.has(&path_of("styles")) {
        read_styles(package, &path_of("styles"), &mut styles)?;
    }
    if package.has(&path_of("sharedStrings")) {
        let mut text = RichText::default();
        package.read(&path_of("sharedStrings"), |item| match item {
            Item::Close("si") => texts.push(&text.take()),
            item => {
                text.add(&item);
                Ok(())
            }
        })?;
    }
    let mut gatherer = Gatherer::new(rows);
    for (name, id, hidden) in &sheets {
        let (kind, path) = parts.get(id).ok_or_else(|| SheetError::damaged("a worksheet is missing"))?;
        if kind == "worksheet" {
            gatherer.sheet(name, *hidden)?;
            read_sheet(package, path, &styles, &texts, &mut gatherer)?;
        }
    }
    gatherer.flush()
}

/// By id: the kind of part, and its path.
type Parts = HashMap<String, (String, String)>;

/// The parts that a part refers to. The package itself is the part with no name.
fn related(package: &mut Package, part: &str) -> Result<Parts> {
    let (folder, name) = part.rsplit_once(['/', '\\']).unwrap_or(("", part));
    let mut parts = Parts::new();
    package.read(&format!("{folder}/_rels/{name}.rels"), |item| {
        if let Item::Open("Relationship", of) = item
            && parts.len() < MOST_PARTS
        {
            let (kind, target) = (of.get("Type").unwrap_or_default(), of.get("Target").unwrap_or_default());
            let target = &target[..target.floor_char_boundary(LONGEST_PATH)];
            let path = if target.starts_with(['/', '\\']) { target.to_owned() } else { format!("{folder}/{target}") };
            parts.insert(short(of.get("Id")), (short(kind.rsplit('/').next().map(Into::into)), path));
        }
        Ok(())
    })?;
    Ok(parts)
}

fn path_of(parts: &Parts, wanted: &str) -> Option<String> {
    parts.values().filter(|(kind, _)| kind == wanted).map(|(_, path)| path).min().cloned()
}

fn short(text: Option<std::borrow::Cow<str>>) -> String {
    text.map(|text| crate::summary::excerpt(&text)).unwrap_or_default()
}

fn read_styles(package: &mut Package, path: &str, styles: &mut Styles) -> Result<()> {
    let (mut in_formats, mut in_cell_styles) = (false, false);
    package.read(path, |item| {
        match item {
            Item::Open("numFmts", _) | Item::Close("numFmts") => in_formats = !in_formats,
            Item::Open("cellXfs", _) | Item::Close("cellXfs") => in_cell_styles = !in_cell_styles,
            Item::Open("numFmt", of) if in_formats => {
                styles.add_format(of.number("numFmtId").unwrap_or(0), &of.get("formatCode").unwrap_or_default())
            }
            Item::Open("xf", of) if in_cell_styles => styles.add_style(of.number("numFmtId").unwrap_or(0))?,
            _ => {}
        }
        Ok(())
    })
}

/// The text of a string or a cell, without its formula and its phonetic guides.
#[derive(Default)]
struct RichText {
    text: String,
    in_text: bool,
    in_guide: bool,
}

impl RichText {
    fn add(&mut self, item: &Item) {
        match item {
            Item::Open("t" | "v", _) => self.in_text = true,
            Item::Close("t" | "v") => self.in_text = false,
            Item::Open("rPh", _) | Item::Close("rPh") => self.in_guide = !self.in_guide,
            Item::Text(more) if self.in_text && !self.in_guide => append(&mut self.text, more),
            _ => {}
        }
    }

    fn take(&mut self) -> String {
        std::mem::take(&mut self.text).replace("_x000D_", " ")
    }
}

fn read_sheet(
    package: &mut Package,
    path: &str,
    styles: &Styles,
    texts: &SharedTexts,
    gatherer: &mut Gatherer,
) -> Result<()> {
    let (mut row, mut next_column, mut style, mut kind, mut has_formula) = (0u32, 0usize, 0, String::new(), false);
    let mut text = RichText::default();
    package.read(path, |item| {
        match item {
            Item::Open("row", of) => (row, next_column) = (of.number("r").unwrap_or(row.saturating_add(1)), 0),
            Item::Open("c", of) => {
                let letters = |name: &str| {
                    name.bytes()
                        .take(5)
                        .take_while(u8::is_ascii_uppercase)
                        .fold(0, |sum, letter| sum * 26 + usize::from(letter - b'@'))
                };
                next_column =
                    of.get("r").map(|name| letters(&name)).filter(|&column| column > 0).unwrap_or(next_column + 1);
                style = of.number("s").unwrap_or(0);
                kind.clear();
                kind.push_str(&of.get("t").unwrap_or_default());
                text.text.clear();
                has_formula = false;
            }
            Item::Open("f", _) => has_formula = true,
            Item::Close("c") => {
                let value = text.text.trim();
                let cell = match kind.as_str() {
                    // A program wrote the formula, and no spreadsheet has computed it yet.
                    "" | "n" if value.is_empty() && has_formula => Cell::Text("(formula without a value)"),
                    _ if value.is_empty() => Cell::Empty,
                    "s" => texts.get(value.parse().unwrap_or(usize::MAX))?,
                    "b" => Cell::Text(if value == "0" { "FALSE" } else { "TRUE" }),
                    "" | "n" => {
                        fast_float2::parse(value).map_or(Cell::Text(value), |number| styles.cell(style, number))
                    }
                    _ => Cell::Text(value),
                };
                gatherer.cell(row, next_column.saturating_sub(1), cell)?;
            }
            item => text.add(&item),
        }
        Ok(())
    })
}
