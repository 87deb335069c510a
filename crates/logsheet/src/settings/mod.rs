//! A layout as a value: how a sheet is to be read. Detection fills in whatever is not stated.

mod keys;
mod role;

use std::fmt;
use std::ops::RangeInclusive;

use encoding_rs::Encoding;
use kalor_readings::spelling::fold;
use kalor_readings::{DateOrder, Uom, Zone, unknown};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

pub use keys::{SETTING_KEYS, SettingKey};
pub(crate) use role::Role;

use crate::number::Mark;
use crate::summary::excerpt;
use crate::time::TimeFormat;

/// More than any table has columns that need one.
const MOST_SETTINGS: usize = 10_000;

/// One part of a layout, as a flag, a query parameter or the plant file gives it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = LayoutSetting)]
pub struct Setting {
    pub key: String,
    pub value: String,
}

impl Setting {
    pub fn new(key: &str, value: impl fmt::Display) -> Setting {
        Setting { key: key.to_owned(), value: value.to_string() }
    }

    /// The role of the column at this index.
    pub(crate) fn column(index: usize, role: impl fmt::Display) -> Setting {
        Setting::new("column", format_args!("{}={role}", index + 1))
    }

    pub(crate) fn row(number: u32, role: impl fmt::Display) -> Setting {
        Setting::new("row", format_args!("{number}={role}"))
    }

    pub(crate) fn uom(tag: &str, uom: impl fmt::Display) -> Setting {
        Setting::new("uom", format_args!("{tag}={uom}"))
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} \"{}\"", self.key, self.value)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Down,
    Across,
    Long,
}

/// A column by its header, or by its number from 1, or a range of numbers.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ColumnName(pub String);

impl ColumnName {
    /// From 0, if it is given by number.
    pub(crate) fn indices(&self) -> Option<RangeInclusive<usize>> {
        let index =
            |text: &str| usize::from(text.parse::<u16>().ok().filter(|_| !text.starts_with('0'))?).checked_sub(1);
        let (first, last) = self.0.split_once('-').unwrap_or((&self.0, &self.0));
        Some(index(first)?..=index(last)?)
    }

    /// Whether it is the column at this index, which has these headers.
    pub(crate) fn names<'a>(&self, column: usize, mut headers: impl Iterator<Item = &'a str>) -> bool {
        match self.indices() {
            Some(indices) => indices.contains(&column),
            None => headers.any(|header| fold(header).eq(fold(&self.0))),
        }
    }
}

/// The stated parts of a layout. Of two settings for one thing, the later counts.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub(crate) worksheets: Vec<String>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) separator: Option<u8>,
    pub(crate) shape: Option<Shape>,
    pub(crate) rows: Vec<(RangeInclusive<u32>, Role)>,
    pub(crate) columns: Vec<(ColumnName, Role)>,
    pub(crate) only: Vec<(ColumnName, String)>,
    pub(crate) time_format: Option<TimeFormat>,
    pub(crate) date_order: Option<DateOrder>,
    /// As [`Zone::read_time`] reads it.
    pub(crate) start: Option<String>,
    pub(crate) whole_day_clock: bool,
    pub(crate) zone: Option<Zone>,
    pub(crate) decimal: Option<Mark>,
    /// Each tag's name, and its uom.
    pub(crate) uoms: Vec<(String, String)>,
    pub(crate) good: Vec<String>,
    /// Whether the later of two values for one tag and time counts, however many there are.
    pub(crate) later_counts: bool,
    given: Vec<Setting>,
}

impl Settings {
    /// Adds a setting. The error says what is wrong with it, and does not repeat its key.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        if self.given.len() >= MOST_SETTINGS || value.len() > 1000 {
            return Err(format!("a layout may have {MOST_SETTINGS} settings of 1000 bytes each"));
        }
        let text = value.trim();
        match key {
            "worksheet" => self.worksheets.push(text.to_owned()),
            "encoding" => {
                let encoding = Encoding::for_label_no_replacement(text.as_bytes());
                self.encoding = Some(encoding.ok_or_else(|| format!("`{}` is no known encoding", excerpt(text)))?);
            }
            "separator" => self.separator = Some(separator(value)?),
            "shape" => {
                let shapes = [("time-down", Shape::Down), ("time-across", Shape::Across), ("long", Shape::Long)];
                self.shape = Some(one_of("shape", text, &shapes)?);
            }
            "row" => self.rows.push(row(text)?),
            "column" => {
                let (column, role) = pair(text, "4=ignore")?;
                self.columns.push((ColumnName(column), Role::parse(&role)?));
            }
            "only" => self.only.push(pair(text, "2=Unit 3").map(|(column, text)| (ColumnName(column), text))?),
            "time_format" => self.time_format = Some(TimeFormat::parse(text)?),
            "date_order" => {
                self.date_order = Some(one_of("order", text, &DateOrder::ALL.map(|order| (order.name(), order)))?);
            }
            "start" => self.start = Zone::UTC.read_time(text).map(|_| Some(text.to_owned()))?,
            "clock" => self.whole_day_clock = one_of("clock", text, &[("24-hour", true)])?,
            "timezone" => self.zone = Some(Zone::parse(text)?),
            "decimal" => self.decimal = Some(one_of("mark", text, &[("point", Mark::Point), ("comma", Mark::Comma)])?),
            "uom" => self.uoms.push(uom(text)?),
            "good" => self.good.push(text.to_owned()),
            "repeats" => self.later_counts = one_of("choice", text, &[("later", true)])?,
            _ => return Err(unknown("layout setting", key, SETTING_KEYS.iter().map(|key| key.name))),
        }
        self.given.push(Setting::new(key, value));
        Ok(())
    }

    /// What was stated, in its order.
    pub fn given(&self) -> &[Setting] {
        &self.given
    }

    /// The stated role of the column at this index, which has these headers.
    pub(crate) fn role_of_column(&self, column: usize, headers: &[&str]) -> Option<&Role> {
        self.columns.iter().rev().find(|(name, _)| name.names(column, headers.iter().copied())).map(|(_, role)| role)
    }

    /// Whether a table may have this shape.
    pub(crate) fn allows(&self, shape: Shape) -> bool {
        let has = |test: fn(&Role) -> bool| self.columns.iter().any(|(_, role)| test(role));
        let implied = if has(|role| matches!(role, Role::Tag(_) | Role::Extreme(_))) {
            Some(Shape::Down)
        } else {
            has(|role| *role == Role::Values).then_some(Shape::Long)
        };
        self.shape.or(implied).is_none_or(|stated| stated == shape)
    }

    /// The tags that it names.
    pub(crate) fn tag_names(&self) -> impl Iterator<Item = &str> {
        let of_columns = self.columns.iter().filter_map(|(_, role)| role.tag());
        of_columns.chain(self.uoms.iter().map(|(tag, _)| tag.as_str()))
    }

    pub(crate) fn role_of_row(&self, number: u32) -> Option<&Role> {
        self.rows.iter().rev().find(|(rows, _)| rows.contains(&number)).map(|(_, role)| role)
    }
}

fn one_of<T: Copy>(what: &str, text: &str, choices: &[(&'static str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(name, _)| *name == text).map(|(_, choice)| *choice);
    found.ok_or_else(|| unknown(what, text, choices.iter().map(|(name, _)| *name)))
}

fn pair(text: &str, example: &str) -> Result<(String, String), String> {
    let sides = text.split_once('=').map(|(left, right)| (left.trim().to_owned(), right.trim().to_owned()));
    sides.filter(|(left, _)| !left.is_empty()).ok_or_else(|| format!("`{}` is not like {example}", excerpt(text)))
}

fn separator(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err(format!("`{}` is not one ASCII sign, `tab` or `space`", excerpt(text))),
    }
}

fn row(text: &str) -> Result<(RangeInclusive<u32>, Role), String> {
    let (rows, role) = pair(text, "3=names")?;
    let (first, last) = rows.split_once('-').unwrap_or((&rows, &rows));
    // `40-` runs to the end.
    let last = if last.is_empty() { Ok(u32::MAX) } else { last.trim().parse() };
    let (Ok(first @ 1..), Ok(last)) = (first.trim().parse(), last) else {
        return Err(format!("`{}` is not a row's number from 1, or a range such as 1-4", excerpt(&rows)));
    };
    match Role::parse(&role)? {
        _ if last < first => Err(format!("the range `{rows}` ends before it starts")),
        role if role.suits_row() => Ok((first..=last, role)),
        role => Err(format!("a row cannot be `{role}`; it can be names, uoms, ignore or a part of the time")),
    }
}

fn uom(text: &str) -> Result<(String, String), String> {
    let (tag, uom) = text.rsplit_once('=').ok_or_else(|| format!("`{}` is not like FLOW=t/h", excerpt(text)))?;
    Uom::parse_as(uom.trim(), &[])?;
    Ok((tag.trim().to_owned(), uom.trim().to_owned()))
}
