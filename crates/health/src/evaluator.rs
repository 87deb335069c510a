//! Readings to screened points.

use std::mem::replace;

use chrono::NaiveDate;
use kalor_plant::{
    Changes, Check, Column, DAY, Expected, Flags, Frame, Freshness, HOUR, Kpi, Millis, Outcome, Profile, Readings,
    Surface, Unit, WhatIf, Worksheet, Zone, checks,
};

use crate::instruments::correct;
use crate::rows::{AssetLayout, ReadingRow, RowReader, is_idle};
use crate::screen::{AssetScreening, Doubt, PointContext, RESTLESS_WEIGHT, ScreenedPoint, SensorBaseline};
use crate::{Baselines, Points, Reason, Sample, ScreeningState, Spacing, Suspect, UnitContext};

/// See [`Spacing::AfterGap`].
const LONG_GAP: Millis = DAY + DAY / 2;

/// Computes a unit's points. Each depends only on what has been learnt and on readings up to its own time.
pub struct Evaluator<'a> {
    zone: Zone,
    rows: RowReader<'a>,
    baselines: &'a Baselines,
    /// Time and tag, oldest first.
    calibrations: Vec<(Millis, usize)>,
    /// Empty while nothing is corrected.
    checks: Vec<Check>,
}

/// A stretch of points that [`Evaluator::screen`] has yet to finish.
pub struct Measured {
    frame: Frame,
    points: Vec<Points>,
}

impl Measured {
    /// An asset's flags before screening.
    pub fn flags(&self, asset: usize) -> &[Flags] {
        self.points.get(asset).map_or(&[], |points| &points.flags)
    }
}

/// Takes screening out of points again, given their [`Measured::flags`]. `None` if those are of other points.
pub fn unscreened(mut points: Points, flags: Vec<Flags>) -> Option<Points> {
    // The factor is a power of two, so this is exact.
    let restless = points.weight.iter_mut().zip(&points.flags).filter(|(_, flags)| flags.contains(Flags::RESTLESS));
    restless.for_each(|(weight, _)| *weight /= RESTLESS_WEIGHT);
    (flags.len() == points.len()).then(|| Points { flags, suspects: Vec::new(), samples: Vec::new(), ..points })
}

impl<'a> Evaluator<'a> {
    pub fn new(unit_context: UnitContext<'a>, baselines: &'a Baselines) -> Self {
        let calibrations =
            unit_context.events.iter().filter_map(|event| Some((event.time, event.adjusted_tag()?))).collect();
        let checks = if baselines.findings.corrects_any() { checks(unit_context.unit).checks } else { Vec::new() };
        Self { zone: unit_context.zone, rows: RowReader::new(unit_context), baselines, calibrations, checks }
    }

    /// Each asset's points in `[from, to)`. The readings must reach the unit's `max_age` further back, and `screening`
    /// must be as the stretch before left it. How time is cut into stretches makes no difference.
    pub fn evaluate(
        &self,
        readings: &Readings,
        from: Millis,
        to: Millis,
        screening: &mut ScreeningState,
    ) -> Vec<Points> {
        self.screen(self.measure(readings, from, to, |_| Vec::new()), screening)
    }

    /// The costly half of [`Self::evaluate`]. It needs no past, so stretches can be measured in parallel.
    ///
    /// `known` sees the rows, and gives by asset the [`unscreened`] points that need not be computed. It must give none
    /// where a correction is in force, since that takes every asset.
    pub fn measure(
        &self,
        readings: &Readings,
        from: Millis,
        to: Millis,
        known: impl FnOnce(&Frame) -> Vec<Option<Points>>,
    ) -> Measured {
        let RowReader { unit, calculator, assets, .. } = &self.rows;
        let frame = Frame::align(unit, readings, from, to);
        let mut known = known(&frame);
        known.resize(assets.len(), None);
        known.iter_mut().for_each(|points| _ = points.take_if(|points| points.times != frame.times()));
        let is_open: Vec<bool> = known.iter().map(Option::is_none).collect();
        let physics = |asset: usize| unit.asset_physics.get(asset);
        let serves_open = |asset| (0..assets.len()).any(|other| is_open[other] && physics(other) == physics(asset));
        let wanted: Vec<bool> = (0..assets.len()).map(serves_open).collect();
        let room = |(known, asset): (Option<Points>, &AssetLayout)| {
            known.unwrap_or_else(|| Points::with_room(asset.columns.len(), frame.len()))
        };
        let mut points: Vec<_> = known.into_iter().zip(assets).map(room).collect();
        let after_full_slots = after_full_slots(unit, readings, from, to);
        let spacing = |time| match after_full_slots.binary_search(time) {
            Ok(_) => Spacing::SeveralPerSlot,
            Err(_) => Spacing::Ordinary,
        };
        let spacing: Vec<Spacing> = frame.times().iter().map(spacing).collect();
        points.iter_mut().for_each(|points| points.spacing.clone_from(&spacing));
        let (mut row, mut outcomes) = (ReadingRow::default(), calculator.outcomes());
        for index in 0..if is_open.contains(&true) { frame.len() } else { 0 } {
            self.rows.read(&frame, index, &mut row);
            self.rows.compute_some(&row, |asset| wanted[asset], &mut outcomes);
            let mut corrected = self.corrected(&row, &outcomes);
            let load_point = unit.load_point(&row.values).and_then(|band| u8::try_from(band).ok());
            for (asset, (outcome, points)) in
                outcomes.iter_mut().zip(&mut points).enumerate().filter(|of| is_open[of.0])
            {
                let weight = match corrected.as_mut().map(|(row, outcomes)| (row, &mut outcomes[asset])) {
                    Some((row, truer)) if conductances(truer) != conductances(outcome) => {
                        let weight = self.rows.expect(self.baselines, asset, row, truer);
                        take_learnt(&assets[asset].columns, outcome, truer);
                        weight
                    }
                    _ => self.rows.expect(self.baselines, asset, &row, outcome),
                };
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

    /// The row with the known errors taken out, and its outcomes. `None` while there are none.
    fn corrected(&self, row: &ReadingRow, as_read: &[Outcome]) -> Option<(ReadingRow, Vec<Outcome>)> {
        let known = self.baselines.findings.corrections_at(row.time);
        let without = |errors: Vec<(usize, f64)>| {
            let mut row = (!errors.is_empty()).then(|| row.clone())?;
            let mut outcomes = self.rows.calculator.outcomes();
            correct(self.rows.unit, &errors, &mut row.values);
            self.rows.compute(&row, &mut outcomes);
            Some((row, outcomes))
        };
        let all = without(self.baselines.findings.errors_at(row.time))?;
        let check = |row: &ReadingRow, outcomes: &[Outcome]| {
            self.rows.calculator.check(&self.checks, row.time, &row.values, outcomes)
        };
        let (before, after) = (check(row, as_read), check(&all.0, &all.1));
        let present: Vec<_> =
            known.iter().filter(|of| !of.is_outdated(row.load, &before, &after)).map(|of| (of.tag, of.error)).collect();
        if present.len() == known.len() { Some(all) } else { without(present) }
    }

    /// The cheap half of [`Self::evaluate`]: the flags that need the past. Stretches must come in order.
    pub fn screen(&self, Measured { frame, mut points }: Measured, screening: &mut ScreeningState) -> Vec<Points> {
        let RowReader { unit, assets, .. } = &self.rows;
        let duties: Vec<_> = assets.iter().map(|asset| asset.column(Kpi::Duty)).collect();
        let mut screened: Vec<ScreenedPoint> = assets.iter().map(|_| ScreenedPoint::default()).collect();
        let (mut row, no_baseline) = (ReadingRow::default(), SensorBaseline::default());
        for index in 0..frame.len() {
            self.rows.read(&frame, index, &mut row);
            screening.assets.resize_with(assets.len(), AssetScreening::default);
            let unsteady = screening.steadiness.step(row.time, row.load);
            let before = screening.last.replace(row.time);
            let passed = |time: Millis| self.calibrations.partition_point(|calibration| calibration.0 <= time);
            let calibrated = self.calibrations.get(before.map_or(0, passed)..passed(row.time)).unwrap_or_default();

            let mut load_blamed = false;
            for (asset, (screen, point)) in screening.assets.iter_mut().zip(&mut screened).enumerate() {
                let (baseline_from, sensors) = self.baselines.sensors(asset, row.time).unzip();
                let sensors = sensors.unwrap_or(&no_baseline);
                screen.adopt(baseline_from, sensors);
                calibrated.iter().for_each(|&(_, tag)| screen.recalibrate(sensors, tag));

                point.flags = points[asset].flags[index];
                point.doubts.clear();
                if !point.flags.contains(Flags::OFF_LOAD) {
                    point.flags |= unsteady;
                }
                let incomplete = screen.incomplete_since(row.time, point.flags).filter(|_| baseline_from.is_some());
                for &tag in &assets[asset].tags {
                    let since = match (row.freshness[tag], incomplete) {
                        (Freshness::Bad, _) => row.time,
                        (Freshness::Missing, Some(since)) if assets[asset].needs(tag) => since,
                        _ => continue,
                    };
                    // A formula is not at fault for an input that has no value.
                    if unit.upstream(tag).iter().any(|&input| row.values[input].is_nan()) {
                        continue;
                    }
                    // Every asset reads the load, and one alert on it is enough.
                    if self.rows.has_lost_most_readings(asset, &row)
                        || (Some(tag) == unit.load && (is_idle(point.flags) || replace(&mut load_blamed, true)))
                    {
                        continue;
                    }
                    let value = frame.row(index)[tag];
                    let doubt = Doubt { tag, reason: Reason::Bad, value, usual: f64::NAN, since };
                    if assets[asset].needs(tag) { point.doubt(doubt) } else { point.doubts.push(doubt) }
                }
                let duty = duties[asset].map_or(f64::NAN, |column| f64::from(points[asset].values[column][index]));
                screen.step(&PointContext { sensors, row: &row, duty }, point);
            }
            if before.is_none_or(|before| before.div_euclid(HOUR) != row.time.div_euclid(HOUR))
                && let Some((first, sample)) = points.first_mut().zip(self.sample(&row, &screened))
            {
                first.samples.push(sample);
            }
            for (points, point) in points.iter_mut().zip(&mut screened) {
                points.flags[index] = point.flags;
                if point.flags.contains(Flags::RESTLESS) {
                    points.weight[index] *= RESTLESS_WEIGHT;
                }
                if before.is_some_and(|before| row.time.saturating_sub(before) > LONG_GAP) {
                    points.spacing[index] = Spacing::AfterGap;
                }
                if !point.doubts.is_empty() {
                    record(points, index, self.zone.day(row.time), &mut point.doubts);
                }
            }
        }
        points
    }

    /// A steady row on load, without the readings that are doubted or of an asset at rest.
    fn sample(&self, row: &ReadingRow, screened: &[ScreenedPoint]) -> Option<Sample> {
        let (unit, is_unsteady) =
            (self.rows.unit, |point: &ScreenedPoint| point.flags.intersects(Flags::OFF_LOAD | Flags::TRANSIENT));
        if screened.iter().any(is_unsteady) || (unit.load.is_some() && row.load.is_nan()) {
            return None;
        }
        let mut values = row.values.clone();
        for (point, layout) in screened.iter().zip(&self.rows.assets) {
            let at_rest = layout.tags.iter().copied().filter(|&tag| is_idle(point.flags) && Some(tag) != unit.load);
            for tag in at_rest.chain(point.doubts.iter().map(|doubt| doubt.tag)) {
                values[tag] = f64::NAN;
                unit.recalculate(tag, &mut values);
            }
        }
        Some(Sample { time: row.time, values: values.into_iter().map(|value| value as f32).collect() })
    }

    /// Every step from readings to KPIs. `None` if the slot that holds `time` has no point.
    pub fn worksheet(&self, asset: usize, readings: &Readings, time: Millis) -> Option<Worksheet> {
        let row = self.row(readings, time)?;
        self.rows.calculator.worksheet(asset, row.time, &row.values, &|outcome| self.expect(asset, &row, outcome))
    }

    /// The KPIs at `time`, as they are and with the asset changed. `cleanliness` is the asset's over the last days:
    /// if it is given, it stands in for that of the one point, which is noisy.
    pub fn what_if(
        &self,
        asset: usize,
        readings: &Readings,
        time: Millis,
        cleanliness: Option<f64>,
        changes: &Changes,
    ) -> Result<WhatIf, String> {
        let row =
            self.row(readings, time).ok_or_else(|| format!("there is no point at {}", self.zone.rfc3339(time)))?;
        let expect = |outcome: &Outcome| {
            let learnt = self.expect(asset, &row, outcome);
            let steady = outcome.surface.zip(cleanliness).map(|(surface, cleanliness)| surface.measured / cleanliness);
            Expected { surface: steady.or(learnt.surface), ..learnt }
        };
        let mut answer = self.rows.calculator.what_if(asset, row.time, &row.values, &expect, changes)?;
        let note = |level: f64| {
            format!("It starts from the asset's present cleanliness, {level:.3}, and not from that of one point.")
        };
        answer.notes.extend(cleanliness.map(note));
        Ok(answer)
    }

    /// The two streams' temperatures along the exchanger at `time`.
    pub fn profile(&self, asset: usize, readings: &Readings, time: Millis) -> Option<Profile> {
        let row = self.row(readings, time)?;
        self.rows.calculator.profile(asset, row.time, &row.values)
    }

    fn row(&self, readings: &Readings, time: Millis) -> Option<ReadingRow> {
        let start = self.rows.unit.slot_start(time);
        let frame = Frame::align(self.rows.unit, readings, start, start.saturating_add(1));
        let mut row = ReadingRow::default();
        (!frame.is_empty()).then(|| self.rows.read(&frame, 0, &mut row))?;
        Some(row)
    }

    /// With a known error, it is scaled so that the uncorrected outcome gets the corrected cleanliness.
    fn expect(&self, asset: usize, row: &ReadingRow, outcome: &Outcome) -> Expected {
        let Some(normal) = self.baselines.normal(asset, row.time) else { return Expected::default() };
        let mut as_read = self.rows.calculator.outcomes();
        if !self.baselines.findings.corrections_at(row.time).is_empty() {
            self.rows.compute(row, &mut as_read);
        }
        let Some((row, truer)) =
            self.corrected(row, &as_read).and_then(|(row, all)| Some((row, all.into_iter().nth(asset)?)))
        else {
            return normal.expect(self.rows.conditions(asset, row), outcome);
        };
        let expected = normal.expect(self.rows.conditions(asset, &row), &truer);
        let scaled = |clean: Option<f64>, read: Option<Surface>, truer: Option<Surface>| {
            Some(clean? * read?.measured / truer?.measured)
        };
        Expected {
            surface: scaled(expected.surface, outcome.surface, truer.surface),
            drain_cooler: scaled(expected.drain_cooler, outcome.drain_cooler, truer.drain_cooler),
        }
    }
}

/// All that an outcome's cleanliness rests on, in a form in which NaN equals itself.
fn conductances(outcome: &Outcome) -> [Option<[u64; 4]>; 2] {
    let bits = |of: Surface| [of.measured, of.model.unwrap_or(f64::NAN), of.hot_flow, of.cold_flow].map(f64::to_bits);
    [outcome.surface.map(bits), outcome.drain_cooler.map(bits)]
}

/// Gives an outcome the learnt KPIs and the flags of its corrected self. An expected TTD, DCA or back-pressure becomes
/// what the instruments would show of the clean asset, so that its gap to the measured one is the true gap.
fn take_learnt(columns: &[Column], outcome: &mut Outcome, truer: &Outcome) {
    for (at, column) in columns.iter().enumerate().filter(|(_, column)| column.kpi.is_learnt()) {
        let measured = columns.iter().position(|other| other.kpi.expected() == Some(column.kpi));
        let error = measured.map_or(0.0, |measured| outcome.values[measured] - truer.values[measured]);
        outcome.values[at] = truer.values[at] + error;
    }
    let as_read = Flags::OUT_OF_SERVICE | Flags::HEAT_BALANCE;
    outcome.flags = truer.flags.difference(as_read) | (outcome.flags & as_read) | Flags::CORRECTED;
}

/// The starts, ascending, of the slots that follow one with several readings of one tag.
fn after_full_slots(unit: &Unit, readings: &Readings, from: Millis, to: Millis) -> Vec<Millis> {
    let (mut slots, mut previous): (Vec<Millis>, &[Millis]) = (Vec::new(), &[]);
    for series in &readings.tags {
        let (times, _) = series.between(from.saturating_sub(unit.max_age), to);
        // The columns of one sheet share their times.
        if replace(&mut previous, times) == times {
            continue;
        }
        for &[first, second] in times.array_windows().filter(|[a, b]| b.saturating_sub(*a) < unit.resolution) {
            let next = unit.slot_start(first).saturating_add(unit.resolution);
            // Older readings may not be at hand, so they must not count.
            if second < next && first >= next.saturating_sub(unit.max_age) && slots.last() != Some(&next) {
                slots.push(next);
            }
        }
        slots.sort();
        slots.dedup();
    }
    slots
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
