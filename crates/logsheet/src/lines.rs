//! InfluxDB line protocol.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Read};
use std::str::FromStr;

use kalor_readings::{Millis, Readings, Site, UnitTags};
use serde::Deserialize;

use crate::collect::{Collector, Outlet, Sink};
use crate::conventions::Conventions;
use crate::error::{Result, SheetError};
use crate::intake::{Intake, Job};
use crate::options::Options;
use crate::quality::Scheme;
use crate::row::{Cell, Place};
use crate::source::{LONGEST_LINE, Text, unpack};
use crate::summary::Summary;
use crate::tags::{Channel, Tags};
use crate::time::objection;

const NO_CLOSING_QUOTE: &str = "a string has no closing quote";
/// The longest line with a line break inside a string.
const LONGEST_STRING: usize = 64 << 10;

/// What a line's timestamp counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, utoipa::ToSchema)]
pub enum Precision {
    #[default]
    #[serde(rename = "ns", alias = "n")]
    Nanoseconds,
    #[serde(rename = "us", alias = "u")]
    Microseconds,
    #[serde(rename = "ms")]
    Milliseconds,
    #[serde(rename = "s")]
    Seconds,
}

impl FromStr for Precision {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Precision, String> {
        Precision::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(text))
            .map_err(|_| format!("unknown precision `{text}`; expected `ns`, `us`, `ms` or `s`"))
    }
}

impl Precision {
    fn millis(self, count: i64) -> Millis {
        match self {
            Precision::Nanoseconds => count.div_euclid(1_000_000),
            Precision::Microseconds => count.div_euclid(1000),
            Precision::Milliseconds => count,
            Precision::Seconds => count.saturating_mul(1000),
        }
    }
}

/// Reads line protocol, gzipped or not. A line that cannot be read counts as `unreadable`, and the others are kept.
pub fn read_lines(
    mut source: impl Read,
    site: &Site,
    unit: &UnitTags,
    precision: Precision,
    options: &Options,
    sink: &mut dyn FnMut(Readings) -> io::Result<()>,
) -> Result<Summary> {
    read_stream(&mut source, Job { site, tags: &Tags::new(unit, false), options }, precision, sink)
}

fn read_stream(source: &mut dyn Read, job: Job, precision: Precision, sink: &mut Sink) -> Result<Summary> {
    let (unit, limits) = (job.tags.unit, &job.options.limits);
    let (unpacked, gzip) = unpack(source, limits.lines_bytes)?;
    let mut text = Text::new(unpacked, unit)?;
    let conventions = Conventions::usual(job);
    let mut collector = Collector::holding(unit.tags.len(), limits);
    let mut feed = Feed { intake: Intake::new(job, &conventions, &mut collector), precision, channels: HashMap::new() };
    let mut number = 0u32;
    loop {
        let (ready, mut taken) = (text.peek(), 0);
        while let Some(length) = line_length(&ready[taken..], text.is_last()) {
            let line = &ready[taken..taken + length];
            feed.line(number.saturating_add(1), line.trim())?;
            number = number.saturating_add(line.lines().count() as u32);
            taken += length;
        }
        if ready.len() - taken > LONGEST_LINE {
            return Err(SheetError::over(&format!("line {}", number.saturating_add(1)), LONGEST_LINE as u64));
        }
        if !text.advance(taken)? {
            break;
        }
    }
    let mut report = feed.intake.report;
    (report.layout.format, report.layout.shape) = ("line-protocol".to_owned(), "long".to_owned());
    (report.layout.gzip, report.layout.encoding) = (gzip, Some(text.encoding().to_owned()));
    let mut forward = |batch| sink(batch);
    let mut outlet = Outlet::new(job.site, unit, limits, report, &mut forward);
    collector.deliver_or_plan(&mut outlet)?;
    Ok(outlet.report.finish(unit, outlet.good))
}

/// The length of the first line, with its line break. `None` if more text must be read first.
fn line_length(text: &str, is_last: bool) -> Option<usize> {
    let first = text.find('\n').map(|end| end + 1).or((is_last && !text.is_empty()).then_some(text.len()))?;
    let is_open =
        |line: &str| !line.starts_with('#') && Line::parse(line).is_err_and(|reason| reason == NO_CLOSING_QUOTE);
    if !text[..first].contains('"') || !is_open(text[..first].trim()) {
        return Some(first);
    }
    // A string may hold line breaks. But one that is never closed must not take the lines after it along.
    if text.len() < LONGEST_STRING && !is_last {
        return None;
    }
    let window = &text[..text.floor_char_boundary(LONGEST_STRING)];
    let mut rest = window.trim_start();
    let is_whole = Line::take(&mut rest).is_ok() && (!rest.is_empty() || window.len() == text.len());
    Some(if is_whole { window.len() - rest.len() + usize::from(!rest.is_empty()) } else { first })
}

struct Feed<'a, 'c> {
    intake: Intake<'a, 'c>,
    precision: Precision,
    channels: HashMap<String, Option<Channel>>,
}

impl Feed<'_, '_> {
    fn line(&mut self, number: u32, text: &str) -> Result<()> {
        if text.is_empty() || text.starts_with('#') {
            return Ok(());
        }
        let now = self.intake.job.options.now;
        let timed = Line::parse(text).and_then(|line| {
            let time = line.count.map_or(now, |count| self.precision.millis(count));
            objection(time, now).map_or(Ok((line, time)), |reason| Err(format!("{reason}; check `precision`")))
        });
        let (line, time) = match timed {
            Ok(timed) => timed,
            Err(reason) => {
                self.intake.report.unreadable(self.intake.place(number, 0), text, reason);
                return Ok(());
            }
        };
        let label = |key: &str| {
            line.labels.iter().find(|(known, _)| known.eq_ignore_ascii_case(key)).map(|(_, value)| &**value)
        };
        // Telegraf's OPC UA inputs add this field.
        let is_quality = |key: &str| key.eq_ignore_ascii_case("quality");
        let quality = line
            .fields
            .iter()
            .find(|(key, _)| is_quality(key))
            .map(|(_, value)| value.cell())
            .or(label("quality").map(Cell::Text));
        let condemned = quality.filter(|&cell| is_bad(cell, &line, &mut self.intake));
        // A node that fails may have no value at all, and then only a label can name it.
        if let (Some(quality), Some(name)) = (condemned, label("tag").or(label("name")))
            && line.fields.iter().all(|(key, _)| is_quality(key))
            && let Some(channel) = self.channel(name)
        {
            let (place, reason) = (self.intake.place(number, 0), format_args!("has the quality `{quality}`"));
            return self.intake.bad(channel.tag, time, Cell::Empty, place, reason);
        }
        for (index, (key, value)) in line.fields.iter().enumerate().filter(|(_, (key, _))| !is_quality(key)) {
            let name = if key.eq_ignore_ascii_case("value") {
                label("tag").or(label("name")).unwrap_or(&line.measurement)
            } else {
                key
            };
            let place = self.intake.place(number, index.min(u16::MAX.into()));
            let Some(channel) = self.channel(name) else { continue };
            match condemned {
                Some(quality) => self.intake.bad(
                    channel.tag,
                    time,
                    value.cell(),
                    place,
                    format_args!("has the quality `{quality}`"),
                )?,
                None => self.intake.value(&channel, time, value.cell(), place)?,
            }
        }
        Ok(())
    }

    fn channel(&mut self, name: &str) -> Option<Channel> {
        if let Some(channel) = self.channels.get(name) {
            return *channel;
        }
        let tags = self.intake.job.tags;
        let channel = tags
            .find(name)
            .filter(|named| !named.doubtful)
            .and_then(|named| tags.channel(named.tag, named.uom.as_deref()).ok());
        self.intake.report.known.extend(channel.map(|channel| channel.tag));
        if channel.is_none() {
            self.intake.report.ignore(name, None);
        }
        if self.channels.len() < 100_000 && name.len() < 400 {
            self.channels.insert(name.to_owned(), channel);
        }
        channel
    }
}

/// OPC UA's status is a number, or is written out as in `The operation succeeded. StatusGood (0x0)`. Its top two bits
/// are 0 if it is good. In classic OPC 0 is bad, so a bare number is OPC UA's only on a line that says so.
fn is_bad(quality: Cell, line: &Line, intake: &mut Intake) -> bool {
    let status = match quality {
        Cell::Text(text) if let Some((_, digits)) = text.trim_end_matches(')').rsplit_once("(0x") => {
            u32::from_str_radix(digits, 16).ok()
        }
        _ if !line.is_from_opc_ua() => None,
        // A sender may write the 32 bits with a sign.
        Cell::Number(code) => Some(code as i64 as u32),
        Cell::Text(text) if let Some(digits) = text.strip_prefix("0x") => u32::from_str_radix(digits, 16).ok(),
        _ => quality.text().and_then(|text| text.parse().ok()),
    };
    match status.filter(|&status| status == 0 || status > 0xff) {
        Some(status) => status >> 30 != 0,
        None => intake.is_bad(Scheme::Quality, (quality, Place::default()), true),
    }
}

struct Line<'a> {
    measurement: Cow<'a, str>,
    labels: Vec<(Cow<'a, str>, Cow<'a, str>)>,
    fields: Vec<(Cow<'a, str>, Field<'a>)>,
    count: Option<i64>,
}

enum Field<'a> {
    Number(f64),
    Text(Cow<'a, str>),
}

impl Field<'_> {
    fn cell(&self) -> Cell<'_> {
        match self {
            Field::Number(number) => Cell::Number(*number),
            Field::Text(text) if text.trim().is_empty() => Cell::Empty,
            Field::Text(text) => Cell::Text(text.trim()),
        }
    }
}

impl<'a> Line<'a> {
    fn parse(mut text: &'a str) -> std::result::Result<Line<'a>, String> {
        Line::take(&mut text)
    }

    /// Leaves `text` at the line break that ends the line, or empty.
    fn take(text: &mut &'a str) -> std::result::Result<Line<'a>, String> {
        let mut rest = *text;
        let mut line =
            Line { measurement: until(&mut rest, b", \r\n"), labels: Vec::new(), fields: Vec::new(), count: None };
        while let Some(after) = rest.strip_prefix(',') {
            rest = after;
            line.labels.push((key(&mut rest)?, until(&mut rest, b", \r\n")));
        }
        rest = rest.trim_start_matches(' ');
        if line.measurement.is_empty() || rest.is_empty() {
            return Err("a line needs a measurement, a space and a field, as in `plant FLOW=297.3`".to_owned());
        }
        loop {
            line.fields.push((key(&mut rest)?, field(&mut rest)?));
            let Some(after) = rest.strip_prefix(',') else { break };
            rest = after;
        }
        (rest, *text) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
        if !rest.trim().is_empty() {
            let count = rest.strip_prefix(' ').and_then(|count| count.trim().parse().ok());
            line.count = Some(count.ok_or("the timestamp is not a whole number")?);
        }
        Ok(line)
    }

    /// Whether it names OPC UA, or one of its nodes.
    fn is_from_opc_ua(&self) -> bool {
        let names_it = |text: &str| text.to_ascii_lowercase().replace(['_', '-', ' '], "").contains("opcua");
        let is_node = |text: &str| ["ns=", "nsu=", "i="].iter().any(|start| text.starts_with(start));
        names_it(&self.measurement) || self.labels.iter().any(|(_, value)| names_it(value) || is_node(value))
    }
}

fn key<'a>(rest: &mut &'a str) -> std::result::Result<Cow<'a, str>, String> {
    let key = until(rest, b",= \r\n");
    let after = rest.strip_prefix('=').filter(|_| !key.is_empty());
    *rest = after.ok_or("expected `key=value`; a space, comma or `=` in a name needs a `\\` before it")?;
    Ok(key)
}

fn field<'a>(rest: &mut &'a str) -> std::result::Result<Field<'a>, String> {
    if let Some(after) = rest.strip_prefix('"') {
        *rest = after;
        let text = until(rest, b"\"");
        *rest = rest.strip_prefix('"').ok_or(NO_CLOSING_QUOTE)?;
        return Ok(Field::Text(text));
    }
    let word = until(rest, b", \r\n");
    let number = match word.strip_suffix(['i', 'u']) {
        Some(digits) => digits.parse::<i128>().ok().map(|whole| whole as f64),
        None => fast_float2::parse(&*word).ok(),
    };
    match number {
        Some(number) => Ok(Field::Number(number)),
        None if ["t", "f", "true", "false"].iter().any(|flag| word.eq_ignore_ascii_case(flag)) => Ok(Field::Text(word)),
        None => Err("a field's value is not a number, a quoted string or a boolean".to_owned()),
    }
}

/// Takes the text up to the first of `stops` that has no backslash before it.
fn until<'a>(rest: &mut &'a str, stops: &[u8]) -> Cow<'a, str> {
    let (text, bytes) = (*rest, rest.as_bytes());
    let (mut at, mut from, mut unescaped) = (0, 0, String::new());
    while at < bytes.len() && !stops.contains(&bytes[at]) {
        if bytes[at] == b'\\' && bytes.get(at + 1).is_some_and(|next| b", =\"\\".contains(next)) {
            unescaped.push_str(&text[from..at]);
            (from, at) = (at + 1, at + 1);
        }
        at += 1;
    }
    *rest = &text[at..];
    if from == 0 { Cow::Borrowed(&text[..at]) } else { Cow::Owned(unescaped + &text[from..at]) }
}
