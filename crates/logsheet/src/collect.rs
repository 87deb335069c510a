//! Readings in the file's order to sorted batches, each tag and time once, in bounded memory.
//!
//! The file's readings are counted off in blocks. A rehearsal notes which times of each tag every block spans. So
//! when the readings are delivered, one can go as soon as no later block spans its time. In an ordered file that is at
//! once. For a disordered one the tags are shared out over several passes, so that those which must wait fit in memory.

use std::collections::BTreeMap;
use std::io;

use kalor_readings::{Millis, Readings, Site, UnitTags};

use crate::account::Rivals;
use crate::error::{Result, SheetError};
use crate::options::Limits;
use crate::row::Place;
use crate::summary::{FirstReading, FirstRow, Report};

/// How many rows a description of the layout shows.
const FIRST_ROWS: usize = 5;

pub(crate) type Sink<'a> = dyn FnMut(Readings) -> io::Result<()> + 'a;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub time: Millis,
    pub value: f64,
    pub place: Place,
}

/// One tag's readings in one block.
#[derive(Debug, Clone, Copy)]
struct Extent {
    block: usize,
    count: usize,
    own: (Millis, Millis),
    /// The span of this block and all later ones.
    onward: (Millis, Millis),
}

/// Each tag's extents, in the file's order.
pub(crate) struct Plan(Vec<Vec<Extent>>);

impl Plan {
    /// Which tags each pass delivers.
    pub(crate) fn passes(&self, limits: &Limits) -> Result<Vec<Vec<bool>>> {
        let mut passes = vec![vec![false; self.0.len()]];
        let mut load = 0;
        for (tag, extents) in self.0.iter().enumerate() {
            let waiting = most_waiting(extents);
            if waiting > limits.held_readings {
                return Err(SheetError::TooLarge(format!(
                    "one tag has over {} readings that are out of time order; sort the file by time, or split it",
                    limits.held_readings
                )));
            }
            // A third, because vectors grow by doubling and sorting needs room too.
            if load > 0 && load + waiting > limits.held_readings / 3 {
                passes.push(vec![false; self.0.len()]);
                load = 0;
            }
            load += waiting;
            passes.last_mut().into_iter().for_each(|pass| pass[tag] = true);
        }
        Ok(passes)
    }

    /// The span of a tag's times after a block.
    fn after(&self, tag: usize, block: usize) -> Option<(Millis, Millis)> {
        let extents = &self.0[tag];
        extents.get(extents.partition_point(|extent| extent.block <= block)).map(|extent| extent.onward)
    }
}

/// An upper bound on how many of a tag's readings ever wait for a later block.
fn most_waiting(extents: &[Extent]) -> usize {
    let mut leaving = vec![0; extents.len()];
    let (mut waiting, mut most) = (0, 0);
    for (index, extent) in extents.iter().enumerate() {
        // The onward spans only shrink.
        let meets = |later: &Extent| later.onward.0 <= extent.own.1 && extent.own.0 <= later.onward.1;
        leaving[index + extents[index + 1..].partition_point(meets)] += extent.count;
        waiting = waiting + extent.count - leaving[index];
        most = most.max(waiting);
    }
    most
}

enum Mode<'a> {
    Rehearse(Plan),
    Deliver {
        plan: &'a Plan,
        wanted: &'a [bool],
        outlet: &'a mut dyn Release,
    },
    /// For a source that can be read only once.
    Hold,
}

pub(crate) struct Collector<'a> {
    mode: Mode<'a>,
    /// By tag.
    held: Vec<Vec<Entry>>,
    /// By tag: how many stayed at the last release.
    stayed: Vec<usize>,
    block: usize,
    block_size: usize,
    in_block: usize,
}

impl<'a> Collector<'a> {
    fn new(mode: Mode<'a>, tags: usize, block_size: usize) -> Collector<'a> {
        Collector { mode, held: vec![Vec::new(); tags], stayed: vec![0; tags], block: 0, block_size, in_block: 0 }
    }

    pub(crate) fn rehearsing(tags: usize, limits: &Limits) -> Collector<'a> {
        Collector::new(Mode::Rehearse(Plan(vec![Vec::new(); tags])), tags, limits.batch_readings)
    }

    pub(crate) fn holding(tags: usize, limits: &Limits) -> Collector<'a> {
        Collector::new(Mode::Hold, tags, limits.held_readings)
    }

    pub(crate) fn delivering(plan: &'a Plan, wanted: &'a [bool], outlet: &'a mut dyn Release, limits: &Limits) -> Self {
        Collector::new(Mode::Deliver { plan, wanted, outlet }, wanted.len(), limits.batch_readings)
    }

    #[inline]
    pub(crate) fn push(&mut self, tag: usize, entry: Entry) -> Result<()> {
        if self.in_block >= self.block_size {
            self.end_block()?;
        }
        self.in_block += 1;
        self.held[tag].push(entry);
        Ok(())
    }

    #[cold]
    fn end_block(&mut self) -> Result<()> {
        for (tag, held) in self.held.iter_mut().enumerate() {
            // A tag that had no reading in this block may never have another.
            if held.is_empty() {
                *held = Vec::new();
                continue;
            }
            match &mut self.mode {
                Mode::Rehearse(plan) => {
                    let own = held.iter().fold((Millis::MAX, Millis::MIN), |(a, b), e| (a.min(e.time), b.max(e.time)));
                    plan.0[tag].push(Extent { block: self.block, count: held.len(), own, onward: own });
                    held.clear();
                }
                Mode::Deliver { wanted, .. } if !wanted[tag] => held.clear(),
                Mode::Deliver { plan, outlet, .. } => {
                    let later = plan.after(tag, self.block);
                    // Sifting a backlog at every block would take quadratic time.
                    if later.is_none() || held.len() >= self.stayed[tag] + self.stayed[tag] / 4 {
                        let waits = |entry: &Entry| later.is_some_and(|(from, to)| (from..=to).contains(&entry.time));
                        if held.iter().any(waits) {
                            outlet.release(tag, &mut held.extract_if(.., |entry| !waits(entry)).collect::<Vec<_>>())?;
                        } else {
                            outlet.release(tag, held)?;
                            held.clear();
                        }
                        self.stayed[tag] = held.len();
                    }
                }
                Mode::Hold => {
                    let limit = self.block_size;
                    return Err(SheetError::TooLarge(format!("the request is over the limit of {limit} readings")));
                }
            }
        }
        (self.block, self.in_block) = (self.block + 1, 0);
        if let Mode::Deliver { outlet, .. } = &mut self.mode { outlet.flush() } else { Ok(()) }
    }

    /// Ends a delivery.
    pub(crate) fn finish(mut self) -> Result<()> {
        self.end_block()
    }

    /// Ends a rehearsal. A file of one block is still all here, and is delivered; a longer one gives its plan.
    pub(crate) fn deliver_or_plan(mut self, outlet: &mut Outlet) -> Result<Option<Plan>> {
        if self.block == 0 {
            self.held.into_iter().enumerate().try_for_each(|(tag, mut held)| outlet.release(tag, &mut held))?;
            return outlet.flush().map(|()| None);
        }
        self.end_block()?;
        let Mode::Rehearse(mut plan) = self.mode else { return Ok(None) };
        for extents in &mut plan.0 {
            extents.iter_mut().rfold((Millis::MAX, Millis::MIN), |(from, to), extent| {
                extent.onward = (from.min(extent.own.0), to.max(extent.own.1));
                extent.onward
            });
        }
        Ok(Some(plan))
    }
}

/// An `Outlet`, without its lifetime.
pub(crate) trait Release {
    /// Takes readings of a tag, in the file's order, that no other reading of the file shares a time with.
    fn release(&mut self, tag: usize, entries: &mut [Entry]) -> Result<()>;

    fn flush(&mut self) -> Result<()>;
}

/// Settles rival readings, and hands batches to the sink.
pub(crate) struct Outlet<'a> {
    pub report: Report,
    pub good: u64,
    site: &'a Site,
    unit: &'a UnitTags,
    sink: &'a mut Sink<'a>,
    rivals: Rivals,
    /// By tag, how many times it has.
    times: Vec<u64>,
    /// The earliest times, each with its tags and values.
    earliest: BTreeMap<Millis, BTreeMap<usize, f64>>,
    batch: Readings,
    in_batch: usize,
    batch_size: usize,
}

impl<'a> Outlet<'a> {
    pub(crate) fn new(
        site: &'a Site,
        unit: &'a UnitTags,
        limits: &Limits,
        report: Report,
        sink: &'a mut Sink<'a>,
    ) -> Self {
        let batch = Readings::new(unit.tags.len());
        let (rivals, times, earliest) = (Rivals::default(), vec![0; unit.tags.len()], BTreeMap::new());
        Outlet {
            report,
            good: 0,
            site,
            unit,
            sink,
            rivals,
            times,
            earliest,
            batch,
            in_batch: 0,
            batch_size: limits.batch_readings,
        }
    }

    /// Refuses a file in which a tag mostly has two values at a time.
    pub(crate) fn refuse_rivals(&self) -> Result<()> {
        self.rivals.conclude(self.unit, &self.times, &self.report)
    }

    pub(crate) fn first_rows(&self) -> Vec<FirstRow> {
        let reading = |(&tag, &value): (&usize, &f64)| {
            let kalor_readings::Tag { name, uom, .. } = &self.unit.tags[tag];
            FirstReading { tag: name.clone(), value: Some(value).filter(|value| !value.is_nan()), uom: uom.to_string() }
        };
        let rows = self.earliest.iter();
        rows.map(|(&time, values)| FirstRow {
            time: self.site.zone.rfc3339(time),
            readings: values.iter().map(reading).collect(),
        })
        .collect()
    }

    /// The last good value, as if the rows had been sent one by one.
    fn choose(&mut self, tag: usize, rivals: &[Entry]) -> f64 {
        let mut good = rivals.iter().rev().filter(|entry| !entry.value.is_nan());
        let Some(kept) = good.next() else { return f64::NAN };
        let mut others = good.filter(|entry| entry.value != kept.value).peekable();
        if let Some(other) = others.peek() {
            self.rivals.add(tag, other.place, kept.place);
        }
        for lost in others {
            let (name, time) = (&self.unit.tags[tag].name, self.site.zone.rfc3339(kept.time));
            let (value, row) = (kept.value, kept.place.row);
            let reason =
                format_args!("`{name}` has two different values at {time}; the later, {value} in row {row}, is kept");
            self.report.problem(lost.place, lost.value, reason);
        }
        kept.value
    }
}

impl Release for Outlet<'_> {
    fn release(&mut self, tag: usize, entries: &mut [Entry]) -> Result<()> {
        entries.sort_by_key(|entry| entry.time);
        let series = &mut self.batch.tags[tag];
        series.times.reserve(entries.len().min(self.batch_size));
        series.values.reserve(entries.len().min(self.batch_size));
        for (at, rivals) in entries.chunk_by(|a, b| a.time == b.time).enumerate() {
            if self.in_batch >= self.batch_size {
                self.flush()?;
            }
            let value = if let [only] = rivals { only.value } else { self.choose(tag, rivals) };
            self.batch.tags[tag].push(rivals[0].time, value);
            if at < FIRST_ROWS {
                self.earliest.entry(rivals[0].time).or_default().insert(tag, value);
                if self.earliest.len() > FIRST_ROWS {
                    self.earliest.pop_last();
                }
            }
            self.in_batch += 1;
            self.times[tag] += 1;
            self.good += u64::from(!value.is_nan());
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if std::mem::take(&mut self.in_batch) == 0 {
            return Ok(());
        }
        let batch = std::mem::replace(&mut self.batch, Readings::new(self.unit.tags.len()));
        (self.sink)(batch).map_err(SheetError::Sink)
    }
}
