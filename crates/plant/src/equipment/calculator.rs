//! Computes all the assets of a unit at one point.

use super::inputs::Point;
use super::rig::Rig;
use super::stream::{Drains, Inputs};
use super::work::Work;
use super::{Expected, Outcome, columns, condenser, exchanger, expect, heater};
use crate::{Flags, Kind, Kpi, Millis, TubeChange, Unit};

/// A unit's assets, prepared so that a point costs no allocation.
pub struct Calculator<'a> {
    pub(super) unit: &'a Unit,
    assets: Vec<History>,
}

struct History {
    kpis: Vec<Kpi>,
    /// The times at which the tubes changed, ascending.
    changes: Vec<Millis>,
    /// As built, then after each change.
    rigs: Vec<Rig>,
}

impl<'a> Calculator<'a> {
    /// Each change to an asset's tubes applies from its time. One that no longer fits the plant file is passed over.
    pub fn new(unit: &'a Unit, tube_changes: &[(usize, Millis, TubeChange)]) -> Self {
        let history = |(index, built): (usize, &crate::Asset)| {
            let mut own: Vec<_> = tube_changes.iter().filter(|(asset, ..)| *asset == index).collect();
            own.sort_by_key(|(_, time, _)| *time);
            let mut asset = built.clone();
            let (mut changes, mut rigs) = (Vec::new(), vec![Rig::new(unit, built, asset.clone())]);
            for (_, time, change) in own {
                if let Ok(changed) = asset.with_tubes(change) {
                    asset = changed;
                    changes.push(*time);
                    rigs.push(Rig::new(unit, built, asset.clone()));
                }
            }
            History { kpis: columns(unit, index).iter().map(|column| column.kpi).collect(), changes, rigs }
        };
        Calculator { unit, assets: unit.assets.iter().enumerate().map(history).collect() }
    }

    /// One empty outcome for each asset, to be filled by [`Self::compute`] again and again.
    pub fn outcomes(&self) -> Vec<Outcome> {
        self.assets
            .iter()
            .map(|asset| Outcome { values: vec![f64::NAN; asset.kpis.len()], ..Outcome::default() })
            .collect()
    }

    /// Fills `out`, by asset, from a row in the tags' uoms. The learnt KPIs are left NaN for [`Self::expect`].
    pub fn compute(&self, time: Millis, row: &[f64], out: &mut [Outcome]) {
        let point = Point::new(self.unit, time, row);
        for (at, history) in self.assets.iter().enumerate() {
            let Some((upstream, [outcome, ..])) = out.split_at_mut_checked(at) else { return };
            let epoch = history.epoch(time);
            let rig = &history.rigs[epoch];
            let mut work = Work::<false>::new();
            let mut inputs = point.inputs(rig, drains_into(rig, upstream), &mut work);
            analyse(rig, &mut inputs, &mut work);
            outcome.values.clear();
            outcome.values.extend(history.kpis.iter().map(|&kpi| work.values.get(kpi)));
            outcome.take(&work, epoch);
        }
    }

    /// Fills the learnt KPIs of an outcome that [`Self::compute`] has just made.
    pub fn expect(&self, asset: usize, expected: Expected, out: &mut Outcome) {
        let Some((history, rig)) = self.assets.get(asset).and_then(|of| Some((of, of.rigs.get(out.epoch)?))) else {
            return;
        };
        let mut work = Work::<false>::new();
        expect::fill(rig, out, expected, &mut work);
        for (value, &kpi) in out.values.iter_mut().zip(&history.kpis).rev().take_while(|(_, kpi)| kpi.is_learnt()) {
            *value = work.values.get(kpi);
        }
    }

    /// An asset's columns, and its rig at a time.
    pub(super) fn asset(&self, asset: usize, time: Millis) -> Option<(&[Kpi], &Rig)> {
        self.assets.get(asset).map(|history| (history.kpis.as_slice(), &history.rigs[history.epoch(time)]))
    }

    /// One asset's outcome, and the drains that it takes in.
    pub(super) fn single(&self, asset: usize, rig: &Rig, time: Millis, row: &[f64]) -> (Outcome, Drains) {
        let mut outcomes = vec![Outcome::default(); asset + 1];
        self.compute(time, row, &mut outcomes);
        (outcomes.pop().unwrap_or_default(), drains_into(rig, &outcomes))
    }
}

impl History {
    fn epoch(&self, time: Millis) -> usize {
        self.changes.partition_point(|&from| from <= time)
    }
}

impl Outcome {
    /// All but the values.
    pub(super) fn take<const T: bool>(&mut self, work: &Work<T>, epoch: usize) {
        let running = !work.flags.contains(Flags::OUT_OF_SERVICE);
        self.flags = work.flags;
        self.surface = work.surface.filter(|_| running);
        self.drain_cooler = work.drain_cooler.filter(|_| running);
        self.basis = work.basis;
        self.drains = if running { work.drains } else { Drains::default() };
        self.epoch = epoch;
    }
}

fn drains_into(rig: &Rig, upstream: &[Outcome]) -> Drains {
    rig.asset
        .drains_from
        .iter()
        .filter_map(|&from| upstream.get(from))
        .fold(Drains::default(), |sum, of| sum + of.drains)
}

/// The one calculation behind the KPIs, the worksheet and the what-if. It completes `inputs` from the heat balance.
pub(super) fn analyse<const T: bool>(rig: &Rig, inputs: &mut Inputs, work: &mut Work<T>) {
    match rig.asset.kind {
        Kind::FeedwaterHeater => heater::analyse(rig, inputs, work),
        Kind::Condenser => condenser::analyse(rig, inputs, work),
        Kind::Superheater | Kind::Economizer | Kind::DoublePipe | Kind::ShellAndTube => {
            exchanger::analyse(rig, inputs, work)
        }
    }
}
