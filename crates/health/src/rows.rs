//! What can be said of one row of readings by itself, with no past and nothing learnt.

use kalor_plant::{
    Asset, Calculator, Column, Drivers, Flags, Frame, Freshness, Kpi, Millis, Outcome, Source, Unit, columns,
};

use crate::{Baselines, UnitContext};

/// One row, with implausible readings made bad.
#[derive(Clone, Default)]
pub(crate) struct ReadingRow {
    pub(crate) time: Millis,
    /// NaN if the unit has no load tag, or it has no good reading.
    pub(crate) load: f64,
    pub(crate) values: Vec<f64>,
    pub(crate) freshness: Vec<Freshness>,
}

/// What an asset's expected values are corrected by. Each is NaN where it is not known.
#[derive(Clone, Copy)]
pub(crate) struct Conditions {
    pub(crate) load: f64,
    pub(crate) drivers: Drivers,
}

/// What the plant file and the events say about one asset.
pub(crate) struct AssetLayout {
    /// The tags that its results depend on, the load included.
    pub(crate) tags: Vec<usize>,
    /// Those of `tags` that cleanliness can do without: pressure drops, and the optional inputs of its kind.
    pub(crate) spare: Vec<usize>,
    pub(crate) columns: Vec<Column>,
    exclusions: Vec<(Millis, Millis)>,
}

impl AssetLayout {
    pub(crate) fn needs(&self, tag: usize) -> bool {
        self.tags.contains(&tag) && !self.spare.contains(&tag)
    }

    pub(crate) fn column(&self, kpi: Kpi) -> Option<usize> {
        self.columns.iter().position(|column| column.kpi == kpi)
    }
}

/// Reads rows and runs the physics on them.
pub(crate) struct RowReader<'a> {
    pub(crate) unit: &'a Unit,
    pub(crate) calculator: Calculator<'a>,
    pub(crate) assets: Vec<AssetLayout>,
    plausible: Vec<(f64, f64)>,
    /// The excluded periods of tags that no asset needs. Their readings are dropped, and the points kept.
    dropped: Vec<(usize, Millis, Millis)>,
}

impl<'a> RowReader<'a> {
    pub(crate) fn new(unit_context: UnitContext<'a>) -> Self {
        let unit = unit_context.unit;
        let tube_changes: Vec<_> = (unit_context.events.iter())
            .filter_map(|event| Some((event.asset, event.time, event.tubes.clone()?)))
            .collect();
        let assets: Vec<AssetLayout> = (unit.assets.iter().enumerate())
            .map(|(index, asset)| {
                let mut tags = asset.tags();
                let mut of_load = unit.with_inputs(unit.load);
                of_load.retain(|tag| !tags.contains(tag));
                tags.append(&mut of_load);
                let spare = spare_tags(unit, asset);
                let exclusions = (unit_context.events.iter())
                    .filter(|event| {
                        event.tag.map_or(event.asset == index, |tag| tags.contains(&tag) && !spare.contains(&tag))
                    })
                    .filter_map(|event| Some((unit.slot_start(event.time), event.excluded_until()?)))
                    .collect();
                AssetLayout { tags, spare, columns: columns(unit, index), exclusions }
            })
            .collect();
        let plausible = unit.tags.iter().map(|tag| tag.plausible()).collect();
        let dropped = (unit_context.events.iter())
            .filter_map(|event| Some((event.tag?, unit.slot_start(event.time), event.excluded_until()?)))
            .filter(|&(tag, ..)| tag < unit.tags.len() && !assets.iter().any(|asset| asset.needs(tag)))
            .collect();
        Self { unit, calculator: Calculator::new(unit, &tube_changes), assets, plausible, dropped }
    }

    /// Fills `row` from a row of the frame.
    pub(crate) fn read(&self, frame: &Frame, index: usize, row: &mut ReadingRow) {
        row.time = frame.times()[index];
        frame.row(index).clone_into(&mut row.values);
        frame.freshness(index).clone_into(&mut row.freshness);
        for ((value, freshness), &(low, high)) in row.values.iter_mut().zip(&mut row.freshness).zip(&self.plausible) {
            if *value < low || *value > high {
                (*value, *freshness) = (f64::NAN, Freshness::Bad);
            }
        }
        for &(tag, ..) in self.dropped.iter().filter(|&&(_, from, until)| (from..until).contains(&row.time)) {
            (row.values[tag], row.freshness[tag]) = (f64::NAN, Freshness::Missing);
            self.unit.recalculate(tag, &mut row.values);
        }
        row.load = self.unit.load.map_or(f64::NAN, |tag| row.values[tag]);
    }

    pub(crate) fn conditions(&self, asset: usize, row: &ReadingRow) -> Conditions {
        let asset = &self.unit.assets[asset];
        Conditions { load: row.load, drivers: (asset.diagnostics().drivers)(asset.streams(), &row.values, row.load) }
    }

    /// The flags that need no physics: `off_load`, `excluded`, `bad_input`, and `missing_input` for the load.
    pub(crate) fn flags(&self, asset: usize, row: &ReadingRow) -> Flags {
        let layout = &self.assets[asset];
        let mut flags = Flags::NONE;
        if row.load <= 0.0 || (row.load.is_finite() && self.unit.load_point(&row.values).is_none()) {
            flags |= Flags::OFF_LOAD;
        }
        if self.unit.load.is_some_and(|tag| row.freshness[tag] == Freshness::Missing) {
            flags |= Flags::MISSING_INPUT;
        }
        if layout.exclusions.iter().any(|&(from, until)| (from..until).contains(&row.time)) {
            flags |= Flags::EXCLUDED;
        }
        if layout.tags.iter().any(|&tag| row.freshness[tag] == Freshness::Bad && layout.needs(tag)) {
            flags |= Flags::BAD_INPUT;
        }
        flags
    }

    /// Whether the load and most of an asset's readings are gone at once. Instruments fail one at a time, so this is
    /// a stop written as dashes, or a link that is down.
    pub(crate) fn has_lost_most_readings(&self, asset: usize, row: &ReadingRow) -> bool {
        let tags = &self.assets[asset].tags;
        row.load.is_nan() && 2 * tags.iter().filter(|&&tag| row.values[tag].is_nan()).count() > tags.len()
    }

    /// Fills an outcome's learnt KPIs, and tells how much it can say of cleanliness.
    pub(crate) fn expect(&self, baselines: &Baselines, asset: usize, row: &ReadingRow, outcome: &mut Outcome) -> f64 {
        let Some(normal) = baselines.normal(asset, row.time) else { return 0.0 };
        let at = self.conditions(asset, row);
        let expected = normal.expect(at, outcome);
        self.calculator.expect(asset, expected, outcome);
        outcome.flags |= normal.flags(row.load, outcome);
        if expected.surface.is_some() { normal.weight(at, outcome) } else { 0.0 }
    }

    /// Computes every asset, with all the flags that one row can give.
    pub(crate) fn compute(&self, row: &ReadingRow, outcomes: &mut [Outcome]) {
        self.compute_some(row, |_| true, outcomes);
    }

    /// See [`Calculator::compute_some`].
    pub(crate) fn compute_some(&self, row: &ReadingRow, wanted: impl Fn(usize) -> bool, outcomes: &mut [Outcome]) {
        self.calculator.compute_some(row.time, &row.values, &wanted, outcomes);
        for (asset, (outcome, layout)) in outcomes.iter_mut().zip(&self.assets).enumerate().filter(|of| wanted(of.0)) {
            let flags = self.flags(asset, row);
            // To the physics a bad reading is a missing one. The user should be told which it was.
            if flags.contains(Flags::BAD_INPUT)
                && layout.tags.iter().all(|&tag| row.freshness[tag] != Freshness::Missing)
            {
                outcome.flags = outcome.flags.difference(Flags::MISSING_INPUT);
            }
            outcome.flags |= flags;
        }
    }
}

fn spare_tags(unit: &Unit, asset: &Asset) -> Vec<usize> {
    let tags = |source: &Source| unit.with_inputs(source.tags());
    let spare: Vec<usize> = asset.spare_sources().into_iter().flat_map(tags).collect();
    // A gauge of a pressure drop may also give a stream's pressure.
    let uses = |tag: usize| asset.sources().flat_map(tags).filter(|&used| used == tag).count();
    spare.iter().copied().filter(|&tag| uses(tag) <= spare.iter().filter(|&&other| other == tag).count()).collect()
}

/// Whether one of the asset's own keys reads the tag, directly or through a formula.
pub(crate) fn is_own_input(unit: &Unit, asset: &Asset, tag: usize) -> bool {
    asset.sources().any(|source| unit.with_inputs(source.tags()).contains(&tag))
}

/// Whether the asset is at rest or set aside, so that its instruments are not to be judged.
pub(crate) fn is_idle(flags: Flags) -> bool {
    flags.intersects(Flags::OFF_LOAD | Flags::OUT_OF_SERVICE | Flags::EXCLUDED)
}
