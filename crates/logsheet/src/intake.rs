//! One pass over a file: from a cell whose tag and time are known to a reading, good or bad.

use kalor_readings::{Millis, Site};

use crate::collect::{Collector, Entry};
use crate::conventions::{Conventions, Evidence, TagEvidence};
use crate::error::{Result, SheetError};
use crate::number::{self, Mark, Number};
use crate::options::Options;
use crate::quality::{Scheme, Verdict};
use crate::row::{Cell, Place};
use crate::settings::Setting;
use crate::summary::Report;
use crate::tags::{Channel, Tags, uom_in};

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
    collector: &'a mut Collector<'c>,
}

impl<'a, 'c> Intake<'a, 'c> {
    pub(crate) fn new(job: Job<'a>, conventions: &'a Conventions, collector: &'a mut Collector<'c>) -> Self {
        let mut evidence = Evidence::default();
        evidence.tags.resize_with(job.tags.unit.tags.len(), TagEvidence::default);
        Intake { job, conventions, evidence, report: Report::default(), collector }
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
        SheetError::Unsettled { doubt: self.report.locate(place, text, reason).to_string(), choices }
    }

    /// The channel for a tag in the stated uom. A uom that does not fit refuses the whole file.
    pub(crate) fn channel(&mut self, tag: usize, stated: Option<&str>, place: Place) -> Result<Channel> {
        let mapped = self.evidence.uoms.get(&tag).or(self.conventions.uoms.get(&tag));
        let stated = stated.or(mapped.map(String::as_str));
        let channel = self.job.tags.channel(tag, stated).map_err(|reason| self.refusal(place, "", &reason))?;
        self.report.known.insert(tag);
        let tag = &self.job.tags.unit.tags[tag];
        if self.job.tags.surveying {
            self.report.ignore(&tag.name, stated);
        } else if channel.uom != tag.uom {
            self.report.note(format!("`{}` is converted from {} to {}", tag.name, channel.uom, tag.uom));
        }
        Ok(channel)
    }

    #[inline]
    pub(crate) fn value(&mut self, channel: &Channel, time: Millis, cell: Cell, place: Place) -> Result<()> {
        let written = match cell {
            Cell::Empty => return Ok(()),
            Cell::Text(text) => match number::parse(text) {
                Some(number) => self.settle(number, channel, text, place),
                None => return self.worded(channel, time, text, place),
            },
            Cell::Number(number) | Cell::Number1904(number) => number,
            Cell::Measured(number, uom) if uom_in(uom) == Some(channel.uom) => number,
            Cell::Measured(number, uom) => {
                let stated = self.channel(channel.tag, Some(uom), place)?;
                return self.number(&stated, time, number, cell, place);
            }
            Cell::Share(share) if channel.uom.symbol() == "%" => share * 100.0,
            Cell::Share(share) => share,
            Cell::Serial(_) => return self.bad(channel.tag, time, cell, place, "is a date or a time, not a number"),
        };
        self.number(channel, time, written, cell, place)
    }

    #[inline]
    fn number(&mut self, channel: &Channel, time: Millis, written: f64, cell: Cell, place: Place) -> Result<()> {
        let value = channel.convert(written);
        if channel.admits(value) && !number::is_sentinel(written) {
            return self.collector.push(channel.tag, Entry { time, value, place });
        }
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

    #[inline]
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
                    let (name, a, b) = (
                        &self.job.tags.unit.tags[channel.tag].name,
                        number.with(Mark::Point),
                        number.with(Mark::Comma),
                    );
                    let reason = format!(
                        "is `{name}` {a} or {b}? Nothing in the file tells the decimal mark from the thousands \
                         separator; give the tag a `range` in the plant file"
                    );
                    evidence.doubt = Some(Box::new(self.report.locate(place, text, reason)));
                }
            }
        }
        number.with(self.conventions.marks[channel.tag])
    }

    /// A number with its uom, or else a status text.
    #[cold]
    fn worded(&mut self, channel: &Channel, time: Millis, text: &str, place: Place) -> Result<()> {
        let starts_uom = |c: char| c.is_alphabetic() || "%°℃℉".contains(c);
        let quantity = text.find(starts_uom).filter(|&at| at > 0).and_then(|at| {
            let (number, suffix) = (number::parse(text[..at].trim_end())?, &text[at..]);
            // A lone letter after a number is as likely a logger's flag, unless it is the uom expected.
            let uom = uom_in(suffix).filter(|&uom| uom == channel.uom || suffix.len() > 1)?;
            let stated =
                if uom == channel.uom { *channel } else { self.job.tags.channel(channel.tag, Some(suffix)).ok()? };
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
        self.report.bad(place, cell, format_args!("`{}` {reason}", self.job.tags.unit.tags[tag].name));
        self.collector.push(tag, Entry { time, value: f64::NAN, place })
    }

    /// Whether a quality cell condemns its values. One that may be about something else must say so in plain words.
    pub(crate) fn condemns(&mut self, scheme: Scheme, cell: Cell, surely_quality: bool) -> bool {
        let coded = scheme >= Scheme::Status && cell.is_number();
        if coded && !surely_quality {
            return false;
        }
        match scheme.judge(cell) {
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
    pub(crate) fn overhear<'r>(&mut self, row: u32, cells: impl Iterator<Item = Cell<'r>>) {
        if row < 1000 {
            cells.filter_map(Cell::text).for_each(|text| self.evidence.ignored.add_proof(number::parse(text)));
        }
    }
}
