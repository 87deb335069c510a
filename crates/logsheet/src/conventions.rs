//! What one cell cannot tell and the whole file can: the evidence, and what it settles.

use std::collections::{BTreeMap, BTreeSet};

use kalor_readings::{DateOrder, Zone};

use crate::account::{Account, Findings};
use crate::error::Result;
use crate::intake::Job;
use crate::number::{Mark, Number};
use crate::row::Place;
use crate::settings::Setting;
use crate::summary::{Problem, Report};
use crate::time::{ClockEvidence, ClockStyle, DateEvidence, HalfDayEvidence, ZoneEvidence, unsettled};

/// As the `decimal` setting names them.
const MARKS: [&str; 2] = ["point", "comma"];

/// How a pass over the file reads what is ambiguous.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Conventions {
    pub date_order: DateOrder,
    /// By tag.
    pub marks: Vec<Mark>,
    pub clock: ClockStyle,
    /// By worksheet, where the file states one that is not the site's.
    pub zones: BTreeMap<u16, Zone>,
    /// Whether a date column keeps the day on which a shift began.
    pub shift_dates: bool,
    /// The good one of the statuses 0 and 1.
    pub good_status: bool,
    pub findings: Findings,
    /// Whether the comma that parts the cells also stands between thousands.
    pub split_thousands: bool,
    /// Times in a repeated hour that only the rows after them show to be its second pass.
    pub second_passes: BTreeSet<Place>,
}

impl Conventions {
    /// The first guess. It stands wherever the file has nothing that depends on it.
    pub(crate) fn usual(job: Job) -> Conventions {
        let (site, tags, settings) = (job.site, job.tags.unit.tags.len(), &job.options.settings);
        Conventions {
            date_order: settings.date_order.or(site.date_order).unwrap_or(DateOrder::DayFirst),
            marks: vec![settings.decimal.unwrap_or(Mark::Point); tags],
            zones: BTreeMap::new(),
            clock: ClockStyle::Dotted,
            shift_dates: false,
            good_status: false,
            findings: Findings::default(),
            split_thousands: false,
            second_passes: BTreeSet::new(),
        }
    }
}

/// How many cells speak for each decimal mark.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Votes([u64; 2]);

impl Votes {
    #[inline]
    pub(crate) fn add(&mut self, mark: Mark) {
        self.0[mark as usize] += 1;
    }

    pub(crate) fn add_proof(&mut self, number: Option<Number>) {
        if let Some(Number::Sure(_, Some(mark))) = number {
            self.add(mark);
        }
    }

    fn winner(self) -> Option<Mark> {
        overwhelming(self.0).map(|index| [Mark::Point, Mark::Comma][index])
    }

    fn is_empty(self) -> bool {
        self.0 == [0, 0]
    }

    fn sum(votes: impl Iterator<Item = Votes>) -> Votes {
        votes.fold(Votes::default(), |a, b| Votes([a.0[0] + b.0[0], a.0[1] + b.0[1]]))
    }
}

/// Which count is so much the larger that the other is a few slips of the hand.
pub(crate) fn overwhelming(counts: [u64; 2]) -> Option<usize> {
    (0..2).find(|&index| counts[index] > 0 && counts[index] >= 20 * counts[1 - index])
}

#[derive(Debug, Clone, Default)]
pub(crate) struct TagEvidence {
    /// Numbers that can be read one way only.
    pub spelt: Votes,
    /// Numbers that are plausible one way only.
    pub ranged: Votes,
    /// The first number that can be read both ways.
    pub doubt: Option<Box<Problem>>,
}

#[derive(Debug, Default)]
pub(crate) struct Evidence {
    pub tags: Vec<TagEvidence>,
    /// From the columns of unknown tags.
    pub ignored: Votes,
    /// Whether the format leaves no room for a decimal comma.
    pub implies_point: bool,
    pub dates: DateEvidence,
    pub clock: ClockEvidence,
    /// Rows whose hours pass midnight while their date stays, and rows that are out of order in any other way.
    pub midnights: u64,
    pub disorder: u64,
    /// Statuses of 0, and statuses that would be good if 0 were bad.
    pub statuses: [u64; 2],
    pub opc_status: bool,
    pub account: Account,
    /// Rows of delimited text, and those with too many cells of which two look like the halves of 150,000.
    pub rows: u64,
    pub split_rows: u64,
    pub half_day: HalfDayEvidence,
    pub zones: ZoneEvidence,
    /// Whether a dash after a time has begun the end of a period, and whether one has begun an offset.
    pub dashes: [bool; 2],
    pub second_passes: BTreeSet<Place>,
}

impl Evidence {
    pub(crate) fn settle(&self, job: Job) -> Result<Conventions> {
        let (Job { site, tags, .. }, usual) = (job, Conventions::usual(job));
        Ok(Conventions {
            date_order: self.dates.settle(job)?.unwrap_or(usual.date_order),
            marks: if job.options.settings.decimal.is_some() { usual.marks } else { self.marks(tags.surveying)? },
            zones: if tags.surveying {
                self.zones.settle(site.zone).unwrap_or_default()
            } else {
                self.zones.settle(site.zone)?
            },
            clock: self.clock.settle(),
            shift_dates: self.midnights > 0 && self.disorder == 0,
            good_status: self.opc_status && self.statuses[0] > 0 || self.statuses[1] > self.statuses[0],
            findings: self.account.findings(),
            second_passes: self.second_passes.clone(),
            split_thousands: self.split_rows > 0 && self.split_rows * 2 >= self.rows,
        })
    }

    /// Once the conventions have stopped changing: refuses what is still in doubt, and tells what was settled.
    pub(crate) fn conclude(&self, job: Job, settled: &Conventions, report: &mut Report) -> Result<()> {
        let stated = &job.options.settings;
        if !stated.whole_day_clock {
            self.half_day.conclude()?;
        }
        report.layout.decimal_comma = self.decimal_comma(settled);
        report.layout.date_order = self.dates.settle(job)?.map(|order| order.name().to_owned());
        let order = settled.date_order.name();
        if stated.date_order.is_none() && job.site.date_order.is_some_and(|order| order != settled.date_order) {
            report.note(format!("the file proves that its dates are {order}, despite `date_order`"));
        }
        if self.dates.looks_unlike(settled.date_order) {
            report.note(format!("the dates are read as {order} by `date_order`, so they lie months apart; the other way they are days apart"));
        }
        if settled.shift_dates {
            report.note("hours after midnight belong to the day after the date beside them".to_owned());
        }
        if job.options.describe {
            self.describe(job, settled, report);
        }
        Ok(())
    }

    /// Adds the settings that read the file as it was read.
    fn describe(&self, job: Job, settled: &Conventions, report: &mut Report) {
        let stated = &job.options.settings;
        let doubted = self.tags.iter().zip(&settled.marks).filter(|(tag, _)| tag.doubt.is_some());
        let spelt = Votes::sum(self.tags.iter().map(|tag| tag.spelt)).winner();
        let mut marks = doubted.map(|(_, mark)| *mark).chain(spelt);
        let mark = stated.decimal.or(marks.next().filter(|first| marks.all(|mark| mark == *first)));
        let all = [
            ("time_format", stated.time_format.as_ref().map(ToString::to_string)),
            ("date_order", report.layout.date_order.clone()),
            ("start", stated.start.clone()),
            ("clock", stated.whole_day_clock.then(|| "24-hour".to_owned())),
            ("timezone", stated.zone.or(self.zones.only(&settled.zones)).map(Zone::name)),
            ("decimal", mark.map(|mark| MARKS[mark as usize].to_owned())),
        ];
        report.layout.settings.extend(all.into_iter().filter_map(|(key, value)| Some(Setting::new(key, value?))));
    }

    fn marks(&self, surveying: bool) -> Result<Vec<Mark>> {
        let spelt = Votes::sum(self.tags.iter().map(|tag| tag.spelt));
        let ranged = Votes::sum(self.tags.iter().map(|tag| tag.ranged));
        let implied = self.implies_point.then_some(Mark::Point);
        let settle = |tag: &TagEvidence| {
            let Some(doubt) = &tag.doubt else { return Ok(Mark::Point) };
            let by_spelling = tag.spelt.winner().or(spelt.winner());
            // In a file that uses both marks, one tag says nothing of another.
            let by_others = ranged.winner().or(self.ignored.winner()).or(implied).filter(|_| spelt.is_empty());
            let mark = by_spelling.or(ranged.winner().and(by_others)).or(implied.filter(|_| spelt.is_empty()));
            let mark = mark.or(tag.ranged.winner()).or(by_others).or(surveying.then_some(Mark::Point));
            mark.ok_or_else(|| {
                unsettled(doubt, &doubt.reason, MARKS.map(|mark| Setting::new("decimal", mark)).to_vec())
            })
        };
        self.tags.iter().map(settle).collect()
    }

    fn decimal_comma(&self, settled: &Conventions) -> bool {
        self.tags.iter().zip(&settled.marks).any(|(tag, mark)| tag.spelt.0[1] > 0 || *mark == Mark::Comma)
    }
}
