//! One pass over a file: from a cell whose tag and time are known to a reading, good or bad.

use kalor_readings::{Millis, Site, Uom};

use crate::account::{LegendEntry, RowTime};
use crate::collect::{Collector, Entry};
use crate::conventions::{Conventions, Evidence, TagEvidence};
use crate::error::{Result, SheetError};
use crate::number::{self, Mark, Number};
use crate::options::Options;
use crate::quality::{Scheme, Verdict};
use crate::row::{Cell, Place, Row};
use crate::settings::Setting;
use crate::summary::Report;
use crate::tags::{Channel, Tags, quantity, uom_in};

/// What all passes over a file share.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub site: &'a Site,
    pub tags: &'a Tags<'a>,
    pub options: &'a Options,
}

pub(crate) struct Intake<'a, 'c> {
    pub job: Job<'a>,
    pub conventions: &'a Conventions,
    pub evidence: Evidence,
    pub report: Report,
    /// Whether the table only sums up another, so that its readings are dropped.
    pub in_summary: bool,
    collector: &'a mut Collector<'c>,
}

impl<'a, 'c> Intake<'a, 'c> {
    pub(crate) fn new(job: Job<'a>, conventions: &'a Conventions, collector: &'a mut Collector<'c>) -> Self {
        let mut evidence = Evidence::default();
        evidence.tags.resize_with(job.tags.unit.tags.len(), TagEvidence::default);
        Intake { job, conventions, evidence, report: Report::default(), in_summary: false, collector }
    }

    /// A place in the current sheet.
    #[inline]
    pub(crate) fn place(&self, row: u32, column: usize) -> Place {
        Place { sheet: self.report.sheets.len().saturating_sub(1) as u16, row, column: column as u16 }
    }

    pub(crate) fn refusal(&self, place: Place, text: impl std::fmt::Display, reason: &str) -> SheetError {
        SheetError::Refused(self.report.locate(place, text, reason).to_string())
    }

    /// A refusal that one of these settings would settle.
    pub(crate) fn doubt(
        &self,
        place: Place,
        text: impl std::fmt::Display,
        reason: impl std::fmt::Display,
        choices: Vec<Setting>,
    ) -> SheetError {
        self.report.doubt(place, text, reason, choices)
    }

    /// The channel for a tag. Its uom is the layout's, else the one stated beside the values, else the legend's.
    ///
    /// A uom that does not fit refuses the whole file.
    pub(crate) fn channel(&mut self, tag: usize, stated: Option<&str>, place: Place) -> Result<Channel> {
        let (tags, own) = (self.job.tags, &self.job.tags.unit.tags[tag]);
        let set = self.set_uom(tag);
        let entry = self.conventions.findings.legend.get(tag);
        let (stated, place) = match (set, stated, entry) {
            (None, None, Some(LegendEntry { uom, place, rival: Some(rival) })) => {
                let reason = format_args!("the file gives `{}` both `{uom}` and `{rival}`", own.name);
                let choices = [uom, rival].map(|uom| Setting::uom(&own.name, uom));
                return Err(self.doubt(*place, "", reason, choices.into()));
            }
            (None, None, Some(entry)) => (Some(entry.uom.as_str()), entry.place),
            _ => (stated, place),
        };
        let channel = tags.channel(tag, set.or(stated)).map_err(|reason| {
            let meanings = Uom::meanings(stated.unwrap_or_default());
            let uoms = if meanings.is_empty() { vec![own.uom] } else { meanings };
            let choices = uoms.iter().map(|uom| Setting::uom(&own.name, uom)).collect();
            if set.is_some() { self.refusal(place, "", &reason) } else { self.doubt(place, "", reason, choices) }
        })?;
        let others =
            stated.into_iter().chain(entry.filter(|entry| entry.rival.is_none()).map(|entry| entry.uom.as_str()));
        for other in others.filter(|other| tags.channel(tag, Some(other)).is_ok_and(|other| other.uom != channel.uom)) {
            self.report
                .note(format!("`{}` is read in {}, though the file also gives it in {other}", own.name, channel.uom));
        }
        let stated = set.or(stated);
        if stated.is_none() {
            self.evidence.account.mentions.unstated.insert(tag);
        }
        self.evidence.account.tables.add_tag(tag);
        self.report.known.insert(tag);
        let tag = &self.job.tags.unit.tags[tag];
        if self.job.tags.surveying {
            self.report.ignore(&tag.name, stated);
        } else if channel.uom != tag.uom {
            self.report.note(format!("`{}` is converted from {} to {}", tag.name, channel.uom, tag.uom));
        }
        Ok(channel)
    }

    /// The uom that the layout gives a tag.
    pub(crate) fn set_uom(&self, tag: usize) -> Option<&'a str> {
        let Job { tags, options, .. } = self.job;
        let mut uoms = options.settings.uoms.iter().rev();
        uoms.find(|(name, _)| tags.find(name).is_some_and(|named| named.tag == tag)).map(|(_, uom)| uom.as_str())
    }

    /// Counts a row of readings, and shows its spare columns to those who watch them.
    #[inline]
    pub(crate) fn account_for(&mut self, row: &Row, time: RowTime, spare: &mut Vec<usize>, tag: Option<usize>) {
        let (place, account) = (self.place(row.number, 0), &mut self.evidence.account);
        account.tables.add_time(time.time, time.has_clock);
        if spare.is_empty() {
            return;
        }
        for column in account.spare.add(spare, (row, place), (time, self.job.site.zone), tag) {
            tag.into_iter().for_each(|tag| self.note_beside(row, column, tag));
        }
    }

    /// Takes a cell that stands beside a tag and has no role, if it holds a word.
    pub(crate) fn note_beside(&mut self, row: &Row, column: usize, tag: usize) {
        let (cell, place) = (row.cell(column), self.place(row.number, column));
        if let Some(text) = cell.name().or(cell.text().filter(|text| *text == "%")) {
            self.evidence.account.add_beside(text, place, tag, self.job.tags);
        }
    }

    /// Nearly every cell of a large file is text with a plain number, so that path is inlined into each table's loop.
    #[inline(always)]
    pub(crate) fn value(&mut self, channel: &Channel, time: Millis, cell: Cell, place: Place) -> Result<()> {
        match cell {
            _ if self.in_summary => Ok(()),
            Cell::Empty => Ok(()),
            Cell::Text(text) => {
                let Some(number) = number::parse(text) else { return self.worded(channel, time, text, place) };
                let written = self.settle(number, channel, text, place);
                self.number(channel, time, written, Cell::Text(text), place)
            }
            _ => self.typed(channel, time, cell, place),
        }
    }

    /// A cell of a workbook or of JSON that is not text.
    fn typed(&mut self, channel: &Channel, time: Millis, cell: Cell, place: Place) -> Result<()> {
        let channel = &self.channel_of(cell, channel, place)?;
        match self.written(channel, cell, place) {
            Some(written) => self.number(channel, time, written, cell, place),
            None => self.bad(channel.tag, time, cell, place, "is a date or a time, not a number"),
        }
    }

    /// The middle of a period's lowest and highest value. If either is no good, neither is the middle.
    pub(crate) fn middle(&mut self, channel: &Channel, time: Millis, ends: [Cell; 2], place: Place) -> Result<()> {
        let channel = &self.channel_of(ends[0], channel, place)?;
        let is_good = |written: &f64| channel.admits(channel.convert(*written)) && !number::is_sentinel(*written);
        match ends.map(|cell| self.written(channel, cell, place).filter(is_good)) {
            _ if self.in_summary || ends == [Cell::Empty; 2] => Ok(()),
            [Some(low), Some(high)] => self.number(channel, time, low.midpoint(high), ends[0], place),
            [low, _] => {
                self.bad(channel.tag, time, ends[usize::from(low.is_some())], place, "lacks a good minimum or maximum")
            }
        }
    }

    /// A column's channel, unless the cell's number format gives another uom.
    #[inline]
    fn channel_of(&mut self, cell: Cell, channel: &Channel, place: Place) -> Result<Channel> {
        match cell {
            Cell::Measured(_, uom) if uom_in(uom) != Some(channel.uom) => self.channel(channel.tag, Some(uom), place),
            _ => Ok(*channel),
        }
    }

    /// The cell's number, in the sheet's uom.
    #[inline]
    fn written(&mut self, channel: &Channel, cell: Cell, place: Place) -> Option<f64> {
        match cell {
            Cell::Text(text) => Some(self.settle(number::parse(text)?, channel, text, place)),
            Cell::Number(number) | Cell::Number1904(number) | Cell::Measured(number, _) => Some(number),
            Cell::Share(share) if channel.uom.symbol() == "%" => Some(share * 100.0),
            Cell::Share(share) => Some(share),
            Cell::Empty | Cell::Serial(_) => None,
        }
    }

    #[inline(always)]
    fn number(&mut self, channel: &Channel, time: Millis, written: f64, cell: Cell, place: Place) -> Result<()> {
        let value = channel.convert(written);
        if channel.admits(value) && !number::is_sentinel(written) {
            return self.collector.push(channel.tag, Entry { time, value, place });
        }
        self.implausible(channel, time, written, cell, place)
    }

    #[cold]
    fn implausible(&mut self, channel: &Channel, time: Millis, written: f64, cell: Cell, place: Place) -> Result<()> {
        let value = channel.convert(written);
        if channel.admits(value) || self.job.tags.surveying {
            return self.bad(channel.tag, time, cell, place, "is a logger's code for no value");
        }
        let (low, high) = (channel.plausible.0 as f32, channel.plausible.1 as f32);
        let kalor_readings::Tag { name, uom, .. } = &self.job.tags.unit.tags[channel.tag];
        self.report.bad(place, cell, format_args!("`{name}` is outside its plausible range, {low} to {high} {uom}"));
        // The stated range may be what is wrong, so a number that some instrument could read is handed on.
        let (least, most) = kalor_readings::Tag::new("", *uom).plausible();
        let possible = (least..=most).contains(&value) && !number::is_sentinel(written);
        self.collector.push(channel.tag, Entry { time, value: if possible { value } else { f64::NAN }, place })
    }

    #[inline(always)]
    fn settle(&mut self, number: Number, channel: &Channel, text: &str, place: Place) -> f64 {
        let evidence = &mut self.evidence.tags[channel.tag];
        match number {
            Number::Sure(_, None) => {}
            Number::Sure(_, Some(mark)) => evidence.spelt.add(mark),
            Number::Either { .. } => {
                let fits = |mark| channel.admits(channel.convert(number.with(mark)));
                match (fits(Mark::Point), fits(Mark::Comma)) {
                    (true, false) => evidence.ranged.add(Mark::Point),
                    (false, true) => evidence.ranged.add(Mark::Comma),
                    (true, true) => {}
                    (false, false) => return number.with(Mark::Point),
                }
                if evidence.doubt.is_none() {
                    self.note_two_meanings(number, channel.tag, text, place);
                }
            }
        }
        number.with(self.conventions.marks[channel.tag])
    }

    #[cold]
    fn note_two_meanings(&mut self, number: Number, tag: usize, text: &str, place: Place) {
        let (name, a, b) = (&self.job.tags.unit.tags[tag].name, number.with(Mark::Point), number.with(Mark::Comma));
        let reason = format!(
            "is `{name}` {a} or {b}? Nothing in the file tells the decimal mark from the thousands separator; give the \
             tag a `range` in the plant file"
        );
        self.evidence.tags[tag].doubt = Some(Box::new(self.report.locate(place, text, reason)));
    }

    /// A number with its uom, or else a status text.
    #[cold]
    fn worded(&mut self, channel: &Channel, time: Millis, text: &str, place: Place) -> Result<()> {
        let quantity = quantity(text).and_then(|(number, suffix)| {
            // A lone letter after a number is as likely a logger's flag, unless it is the uom expected.
            let uom = uom_in(suffix).filter(|&uom| uom == channel.uom || suffix.len() > 1 || suffix == "%")?;
            if self.job.tags.surveying && uom != channel.uom {
                self.report.ignore(&self.job.tags.unit.tags[channel.tag].name, Some(suffix));
            }
            let is_as_stated = uom == channel.uom || self.set_uom(channel.tag).is_some();
            let stated = if is_as_stated { *channel } else { self.job.tags.channel(channel.tag, Some(suffix)).ok()? };
            if stated.uom != channel.uom {
                let tag = &self.job.tags.unit.tags[channel.tag];
                self.report.note(format!("`{}` is converted from {} to {}", tag.name, stated.uom, tag.uom));
            }
            Some((number, stated))
        });
        let Some((number, stated)) = quantity else {
            return self.bad(channel.tag, time, Cell::Text(text), place, "is not a number");
        };
        let written = self.settle(number, &stated, text, place);
        self.number(&stated, time, written, Cell::Text(text), place)
    }

    #[cold]
    pub(crate) fn bad(
        &mut self,
        tag: usize,
        time: Millis,
        cell: Cell,
        place: Place,
        reason: impl std::fmt::Display,
    ) -> Result<()> {
        if self.in_summary {
            return Ok(());
        }
        self.report.bad(place, cell, format_args!("`{}` {reason}", self.job.tags.unit.tags[tag].name));
        self.collector.push(tag, Entry { time, value: f64::NAN, place })
    }

    /// Whether a quality cell makes its values bad. One that may be about something else must say so in plain words.
    pub(crate) fn is_bad(&mut self, scheme: Scheme, (cell, place): (Cell, Place), surely_quality: bool) -> bool {
        let good = &self.job.options.settings.good;
        if !good.is_empty() {
            return !cell.is_empty() && !good.iter().any(|code| code.eq_ignore_ascii_case(&cell.to_string()));
        }
        let coded = scheme >= Scheme::Status && cell.is_number();
        if coded && !surely_quality {
            return false;
        }
        let verdict = scheme.judge(cell);
        if surely_quality || verdict != Verdict::Unknown {
            self.evidence.account.codes.add(scheme, cell, verdict, place);
        }
        match verdict {
            Verdict::Good => {
                self.evidence.opc_status |= coded && scheme == Scheme::Status;
                false
            }
            Verdict::Bad => true,
            Verdict::Bit(bit) => {
                self.evidence.statuses[usize::from(bit)] += 1;
                bit != self.conventions.good_status
            }
            Verdict::Unknown => surely_quality,
        }
    }

    /// Takes the numbers of unknown tags as evidence, from the top of a sheet only: more would cost time and add little.
    pub(crate) fn note_spellings<'r>(&mut self, row: u32, cells: impl Iterator<Item = Cell<'r>>) {
        if row < 1000 {
            cells.filter_map(Cell::text).for_each(|text| self.evidence.ignored.add_proof(number::parse(text)));
        }
    }
}
