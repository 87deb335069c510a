//! Readings to screened points.

use std::mem::replace;

use chrono::NaiveDate;
use kalor_plant::{
    Changes, Expected, Flags, Frame, Freshness, Kpi, Millis, Outcome, Profile, Readings, WhatIf, Worksheet, Zone,
};

use crate::rows::{DAY, Row, Rows, is_idle};
use crate::screen::{Doubt, Habits, Scene, Screen, Verdict};
use crate::{Carry, EventKind, Learner, Learnt, Points, Reason, Subject, Suspect};

/// Computes a unit's points. Each depends only on what has been learnt and on readings up to its own time.
pub struct Evaluator<'a> {
    zone: Zone,
    rows: Rows<'a>,
    learnt: &'a Learnt,
    /// Time and tag, oldest first.
    calibrations: Vec<(Millis, usize)>,
}

/// A stretch of points that [`Evaluator::screen`] has yet to finish.
pub struct Measured {
    frame: Frame,
    points: Vec<Points>,
}

impl<'a> Evaluator<'a> {
    pub fn new(subject: Subject<'a>, learnt: &'a Learnt) -> Self {
        let calibrations = (subject.events.iter())
            .filter_map(|event| match event.kind {
                EventKind::Calibration { tag } => Some((event.time, tag)),
                _ => None,
            })
            .collect();
        Self { zone: subject.zone, rows: Rows::new(subject), learnt, calibrations }
    }

    /// Each asset's points in `[from, to)`. The readings must reach the unit's `max_age` further back, and `carry`
    /// must be as the stretch before left it. How time is cut into stretches makes no difference.
    pub fn evaluate(&self, readings: &Readings, from: Millis, to: Millis, carry: &mut Carry) -> Vec<Points> {
        self.screen(self.measure(readings, from, to), carry)
    }

    /// The costly half of [`Self::evaluate`]. It needs no past, so stretches can be measured in parallel.
    pub fn measure(&self, readings: &Readings, from: Millis, to: Millis) -> Measured {
        let Rows { unit, calculator, assets, .. } = &self.rows;
        let frame = Frame::align(unit, readings, from, to);
        let mut points: Vec<_> =
            assets.iter().map(|asset| Points::with_room(asset.columns.len(), frame.len())).collect();
        let (mut row, mut outcomes) = (Row::default(), calculator.outcomes());
        for index in 0..frame.len() {
            self.rows.read(&frame, index, &mut row);
            self.rows.compute(&row, &mut outcomes);
            let load_point = unit.load_point(&row.values).and_then(|band| u8::try_from(band).ok());
            for (asset, (outcome, points)) in outcomes.iter_mut().zip(&mut points).enumerate() {
                let mut weight = 0.0;
                if let Some(normal) = self.learnt.normal(asset, row.time) {
                    let at = self.rows.conditions(asset, &row);
                    let expected = normal.expect(at, outcome);
                    calculator.expect(asset, expected, outcome);
                    match expected.surface {
                        Some(_) => weight = normal.weight(at, outcome),
                        None => outcome.flags |= normal.flags(row.load, outcome),
                    }
                }
                points.times.push(row.time);
                points.load.push(row.load as f32);
                points.load_point.push(load_point);
                points.flags.push(outcome.flags);
                points.weight.push(weight as f32);
                for (column, &value) in points.values.iter_mut().zip(&outcome.values) {
                    let value = value as f32;
                    column.push(if value.is_finite() { value } else { f32::NAN });
                }
            }
        }
        Measured { frame, points }
    }

    /// The cheap half of [`Self::evaluate`]: the flags that need the past. Stretches must come in order.
    pub fn screen(&self, Measured { frame, mut points }: Measured, carry: &mut Carry) -> Vec<Points> {
        let Rows { unit, assets, .. } = &self.rows;
        let columns: Vec<_> =
            assets.iter().map(|asset| [Kpi::Duty, Kpi::HeatBalanceError].map(|kpi| asset.column(kpi))).collect();
        let mut verdicts: Vec<Verdict> = assets.iter().map(|_| Verdict::default()).collect();
        let (mut row, no_habits) = (Row::default(), Habits::default());
        for index in 0..frame.len() {
            self.rows.read(&frame, index, &mut row);
            carry.assets.resize_with(assets.len(), Screen::default);
            let transient = carry.steadiness.step(row.time, row.load);
            let before = carry.last.replace(row.time);
            let passed = |time: Millis| self.calibrations.partition_point(|calibration| calibration.0 <= time);
            let calibrated = self.calibrations.get(before.map_or(0, passed)..passed(row.time)).unwrap_or_default();

            let mut load_blamed = false;
            for (asset, (screen, verdict)) in carry.assets.iter_mut().zip(&mut verdicts).enumerate() {
                let (era, habits) = self.learnt.habits(asset, row.time).unzip();
                let habits = habits.unwrap_or(&no_habits);
                screen.adopt(era, habits);
                calibrated.iter().for_each(|&(_, tag)| screen.recalibrate(habits, tag));

                (verdict.flags, verdict.shared) = (points[asset].flags[index], None);
                verdict.doubts.clear();
                if transient && !verdict.flags.contains(Flags::OFF_LOAD) {
                    verdict.flags |= Flags::TRANSIENT;
                }
                let blind = screen.blind_since(row.time, verdict.flags).filter(|_| era.is_some());
                for &tag in &assets[asset].tags {
                    let since = match (row.freshness[tag], blind) {
                        (Freshness::Bad, _) => row.time,
                        (Freshness::Missing, Some(since)) if assets[asset].needs(tag) => since,
                        _ => continue,
                    };
                    // Every asset reads the load, and one alert on it is enough.
                    if self.rows.is_blacked_out(asset, &row)
                        || (Some(tag) == unit.load && (is_idle(verdict.flags) || replace(&mut load_blamed, true)))
                    {
                        continue;
                    }
                    let value = frame.row(index)[tag];
                    let doubt = Doubt { tag, reason: Reason::Bad, value, usual: f64::NAN, since };
                    if assets[asset].needs(tag) { verdict.doubt(doubt) } else { verdict.doubts.push(doubt) }
                }
                let value = |column: usize| f64::from(points[asset].values[column][index]);
                let [duty, balance_error] = columns[asset].map(|column| column.map_or(f64::NAN, value));
                screen
                    .step(&Scene { unit, asset: &unit.assets[asset], habits, row: &row, duty, balance_error }, verdict);
            }
            self.share(&mut verdicts);
            for (points, verdict) in points.iter_mut().zip(&mut verdicts) {
                points.flags[index] = verdict.flags;
                if !verdict.doubts.is_empty() {
                    record(points, index, self.zone.day(row.time), &mut verdict.doubts);
                }
            }
        }
        points
    }

    /// A flow meter that one asset's heat balance convicts would pass for fouling in an asset that has no such check.
    fn share(&self, verdicts: &mut [Verdict]) {
        for source in 0..verdicts.len() {
            let Some(doubt) = verdicts[source].shared else { continue };
            for (verdict, layout) in verdicts.iter_mut().zip(&self.rows.assets) {
                if layout.tags.contains(&doubt.tag) && !is_idle(verdict.flags) && !verdict.doubts(doubt.tag) {
                    verdict.doubt(doubt);
                }
            }
        }
    }

    /// Every step from readings to KPIs. `None` if the slot that holds `time` has no point.
    pub fn worksheet(&self, asset: usize, readings: &Readings, time: Millis) -> Option<Worksheet> {
        let row = self.row(readings, time)?;
        self.rows.calculator.worksheet(asset, row.time, &row.values, &|outcome| self.expect(asset, &row, outcome))
    }

    /// The KPIs at `time`, as they are and with the asset changed.
    pub fn what_if(
        &self,
        asset: usize,
        readings: &Readings,
        time: Millis,
        changes: &Changes,
    ) -> Result<WhatIf, String> {
        let row =
            self.row(readings, time).ok_or_else(|| format!("there is no point at {}", self.zone.rfc3339(time)))?;
        let expect = |outcome: &Outcome| self.expect(asset, &row, outcome);
        self.rows.calculator.what_if(asset, row.time, &row.values, &expect, changes)
    }

    /// The two streams' temperatures along the exchanger at `time`.
    pub fn profile(&self, asset: usize, readings: &Readings, time: Millis) -> Option<Profile> {
        let row = self.row(readings, time)?;
        self.rows.calculator.profile(asset, row.time, &row.values)
    }

    fn row(&self, readings: &Readings, time: Millis) -> Option<Row> {
        let start = self.rows.unit.slot_start(time);
        let frame = Frame::align(self.rows.unit, readings, start, start.saturating_add(1));
        let mut row = Row::default();
        (!frame.is_empty()).then(|| self.rows.read(&frame, 0, &mut row))?;
        Some(row)
    }

    fn expect(&self, asset: usize, row: &Row, outcome: &Outcome) -> Expected {
        let at = self.rows.conditions(asset, row);
        self.learnt.normal(asset, row.time).map(|normal| normal.expect(at, outcome)).unwrap_or_default()
    }
}

/// Adds one point's doubts to the runs that reach the point before it, or starts new ones.
fn record(points: &mut Points, index: usize, day: NaiveDate, doubts: &mut [Doubt]) {
    let (time, before) = (points.times[index], index.checked_sub(1).map(|before| points.times[before]));
    doubts.sort_unstable_by_key(|doubt| (doubt.tag, doubt.reason));
    for &mut Doubt { tag, reason, value, usual, since } in doubts {
        let run = Suspect { day, from: time, to: time, tag, reason, value: value as f32, usual: usual as f32, since };
        points.extend_run(before, &run);
    }
}

/// Learns from a unit's whole history and computes all of its points, in memory.
pub fn replay(subject: Subject, readings: &Readings) -> (Learnt, Vec<Points>) {
    // A week at a time, so that the aligned rows are never held all at once.
    let week_from = |time: Millis| {
        let next = readings.tags.iter().filter_map(|series| series.between(time, Millis::MAX).0.first()).min()?;
        let from = subject.unit.slot_start(*next);
        Some((from, from.saturating_add(7 * DAY)))
    };
    let mut learner = Learner::new(subject);
    while let Some((from, to)) = learner.wants().and_then(week_from) {
        learner.feed(readings, from, to);
    }
    let learnt = learner.finish();

    let (evaluator, mut carry) = (Evaluator::new(subject, &learnt), Carry::default());
    let mut all = evaluator.evaluate(readings, 0, 0, &mut carry);
    for (from, to) in std::iter::successors(week_from(Millis::MIN), |&(_, to)| week_from(to)) {
        all.iter_mut()
            .zip(evaluator.evaluate(readings, from, to, &mut carry))
            .for_each(|(all, more)| all.append(&more));
    }
    drop(evaluator);
    (learnt, all)
}
