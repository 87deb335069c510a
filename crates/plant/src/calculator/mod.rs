//! Computes all the assets of a unit at one point.

mod checks;
mod columns;
mod outcome;
mod worksheet;
mod worth;

pub use checks::{best_further_instrument, checks};
pub use columns::{columns, judged_on, lacking};
pub use outcome::Outcome;
pub use worksheet::{Contribution, Uncertainty, Worksheet};

use crate::equipment::heat_rate;
use crate::equipment::kinds::AnyEquipment;
use crate::equipment::point::Point;
use crate::equipment::ports::{Port, Ports};
use crate::equipment::supposition::Supposition;
use crate::equipment::work::{OrNan, Values, Work, known};
use crate::{Asset, Changes, Expected, Kpi, Millis, Profile, TubeChange, Unit, WhatIf, to_utc};

/// A unit's assets, each with every set of tubes that it has had.
pub struct Calculator<'a> {
    unit: &'a Unit,
    assets: Vec<AssetHistory>,
    /// The assets' indices, in the order in which they are assessed.
    order: Vec<usize>,
}

struct AssetHistory {
    kpis: Vec<Kpi>,
    /// Those that need a baseline, with their places in `kpis`.
    learnt: Vec<(usize, Kpi)>,
    /// The times at which the tubes changed, ascending.
    changes: Vec<Millis>,
    /// As built, then after each change.
    equipment: Vec<AnyEquipment>,
}

impl AssetHistory {
    fn epoch(&self, time: Millis) -> usize {
        self.changes.partition_point(|&from| from <= time)
    }
}

/// One asset at one point, with what the others pass to it.
struct Computed<'a> {
    kpis: &'a [Kpi],
    equipment: &'a AnyEquipment,
    outcome: Outcome,
    ports: Vec<Port>,
}

/// The heat that the unit's heat rate is on, in kW.
fn heat_input(point: &Point, ports: &[Port]) -> f64 {
    let of_boiler = ports.iter().find_map(|port| port.fuel_heat).or(known(point.combustion.heat()));
    of_boiler.or(ports.iter().find_map(|port| port.heat_added)).or_nan() / 1e3
}

impl<'a> Calculator<'a> {
    /// Each change to an asset's tubes applies from its time. One that no longer fits the plant file is passed over.
    pub fn new(unit: &'a Unit, tube_changes: &[(usize, Millis, TubeChange)]) -> Self {
        let history = |(index, built): (usize, &Asset)| {
            let mut own: Vec<_> = tube_changes.iter().filter(|(asset, ..)| *asset == index).collect();
            own.sort_by_key(|(_, time, _)| *time);
            let mut asset = built.clone();
            let (mut changes, mut equipment) = (Vec::new(), vec![built.equipment.clone()]);
            for (_, time, change) in own {
                if let Ok(changed) = asset.with_tubes(change) {
                    asset = changed;
                    changes.push(*time);
                    equipment.push(asset.equipment.clone());
                }
            }
            let kpis: Vec<Kpi> = columns(unit, index).iter().map(|column| column.kpi).collect();
            let learnt = kpis.iter().copied().enumerate().filter(|(_, kpi)| kpi.is_learnt()).collect();
            AssetHistory { kpis, learnt, changes, equipment }
        };
        let mut order: Vec<usize> = (0..unit.assets.len()).collect();
        order.sort_by_key(|&at| !unit.assets[at].equipment.leads());
        Calculator { unit, assets: unit.assets.iter().enumerate().map(history).collect(), order }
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
        self.assess(time, row, |_| true, out);
    }

    /// The same for some assets. With each, all that have the same [`Unit::asset_physics`] must be `wanted`.
    pub fn compute_some(&self, time: Millis, row: &[f64], wanted: impl Fn(usize) -> bool, out: &mut [Outcome]) {
        self.assess(time, row, wanted, out);
    }

    fn assess(&self, time: Millis, row: &[f64], wanted: impl Fn(usize) -> bool, out: &mut [Outcome]) -> Vec<Port> {
        let point = Point::new(self.unit, time, row);
        let mut ports = vec![Port::default(); self.assets.len()];
        for (at, (asset, port)) in self.unit.assets.iter().zip(&mut ports).enumerate() {
            if asset.equipment.supply().is_measured && wanted(at) {
                asset.equipment.measure(&point, port);
            }
        }
        for &at in self.order.iter().filter(|&&at| wanted(at)) {
            let (history, Some(outcome)) = (&self.assets[at], out.get_mut(at)) else { continue };
            let (epoch, mut work) = (history.epoch(time), Work::<false>::new());
            outcome.state = history.equipment[epoch].assess(&point, &mut Ports::new(&mut ports, at), &mut work);
            outcome.values.clear();
            outcome.values.extend(history.kpis.iter().map(|&kpi| work.values.get(kpi)));
            let surfaces = work.surfaces();
            (outcome.surface, outcome.drain_cooler) = (surfaces.surface, surfaces.drain_cooler);
            (outcome.flags, outcome.epoch) = (work.flags, epoch);
        }
        let heat_input = heat_input(&point, &ports);
        let assets = self.unit.assets.iter().zip(&self.assets).zip(&ports).zip(out);
        for (at, (((asset, history), port), outcome)) in assets.enumerate() {
            let supply = asset.equipment.supply();
            if !supply.sensitivities.is_empty() && wanted(at) {
                let (measured, mut work) = (Values::of(&history.kpis, &outcome.values), Work::<false>::new());
                heat_rate::serve(supply, port, &measured, heat_input, &mut work);
                let unfilled = outcome.values.iter_mut().zip(&history.kpis).filter(|(value, _)| value.is_nan());
                unfilled.for_each(|(value, &kpi)| *value = work.values.get(kpi));
            }
        }
        ports
    }

    /// Fills the learnt KPIs of an outcome that [`Self::compute`] has just made.
    pub fn expect(&self, asset: usize, expected: Expected, out: &mut Outcome) {
        let Some(history) = self.assets.get(asset) else { return };
        let Some(equipment) = history.equipment.get(out.epoch) else { return };
        let mut work = Work::<false>::new();
        equipment.respond(out.state.as_ref(), out.surfaces(), expected, &mut work);
        if !equipment.supply().sensitivities.is_empty() {
            heat_rate::serve_penalty(equipment.supply(), &Values::of(&history.kpis, &out.values), &mut work);
        }
        for &(at, kpi) in &history.learnt {
            if let Some(value) = out.values.get_mut(at) {
                *value = work.values.get(kpi);
            }
        }
    }

    fn single(&self, asset: usize, time: Millis, row: &[f64]) -> Option<Computed<'_>> {
        let (history, mut outcomes) = (self.assets.get(asset)?, self.outcomes());
        let ports = self.assess(time, row, |_| true, &mut outcomes);
        let outcome = outcomes.swap_remove(asset);
        Some(Computed { kpis: &history.kpis, equipment: &history.equipment[outcome.epoch], outcome, ports })
    }

    /// `baseline` says what the clean asset would measure at an outcome. The error says what is wrong or attainable.
    pub fn what_if(
        &self,
        asset: usize,
        time: Millis,
        row: &[f64],
        baseline: &dyn Fn(&Outcome) -> Expected,
        changes: &Changes,
    ) -> Result<WhatIf, String> {
        changes.check()?;
        let Computed { kpis, equipment, outcome, mut ports } =
            self.single(asset, time, row).ok_or("there is no such asset")?;
        let (point, ports) = (&Point::new(self.unit, time, row), &Ports::new(&mut ports, asset));
        let supposition = Supposition { point, ports, kpis, expected: baseline(&outcome), changes };
        let mut table = equipment.what_if(&supposition, WhatIf::empty(&self.unit.assets[asset].id, time))?;
        let mut outcome = outcome.clone();
        self.expect(asset, supposition.expected, &mut outcome);
        worth::add(self.unit, asset, &Values::of(kpis, &outcome.values), point.output(), &mut table);
        Ok(table)
    }

    /// `None` unless the asset is an exchanger whose four end temperatures are known.
    pub fn profile(&self, asset: usize, time: Millis, row: &[f64]) -> Option<Profile> {
        let Computed { equipment, mut ports, .. } = self.single(asset, time, row)?;
        let points = equipment.profile(&Point::new(self.unit, time, row), &Ports::new(&mut ports, asset))?;
        Some(Profile { asset: self.unit.assets[asset].id.clone(), time: to_utc(time), points })
    }
}
