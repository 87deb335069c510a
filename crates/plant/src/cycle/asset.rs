//! One piece of equipment, of any kind.

use crate::equipment::kinds::AnyEquipment;
use crate::{
    AssetEconomics, DesignFigure, Diagnostics, ExchangerSpec, Kind, Limit, Millis, Source, StreamSources, Streams,
    TubeChange,
};

#[derive(Debug, Clone)]
pub struct Asset {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    /// The periods of its first baseline, oldest first: its own, or else its unit's. With none, Kalor chooses one.
    pub baseline: Vec<(Millis, Millis)>,
    /// Its own limits over those of `[limits]` and the default for cleanliness, by KPI.
    pub limits: Vec<Limit>,
    pub economics: AssetEconomics,
    /// Targets for the loss table.
    pub design: Vec<DesignFigure>,
    /// The assets that its keys name, by index in the unit's assets. All come before it.
    pub linked: Vec<usize>,
    /// The same, with the key that names each.
    pub links: Vec<super::AssetLink>,
    /// Its own keys that read tags.
    pub inputs: Vec<super::AssetInput>,
    pub(crate) equipment: AnyEquipment,
    /// What it reads through its unit: the fuel, the barometer, the assets that it names and the inputs of formulas.
    pub(crate) indirect_tags: Vec<usize>,
    /// The tags of the other assets that it shares a steam cycle or a gas path with.
    pub(crate) cycle_tags: Vec<usize>,
}

impl Asset {
    /// Its streams and geometry, if it is a heat exchanger.
    pub fn exchanger(&self) -> Option<&ExchangerSpec> {
        self.equipment.exchanger().map(|exchanger| &exchanger.spec)
    }

    /// The stream that gives heat. An asset that is no exchanger has one with no inputs.
    pub fn hot(&self) -> &StreamSources {
        self.exchanger().map_or(const { &StreamSources::NONE }, |exchanger| &exchanger.hot)
    }

    /// The stream that takes heat. An asset that is no exchanger has one with no inputs.
    pub fn cold(&self) -> &StreamSources {
        self.exchanger().map_or(const { &StreamSources::NONE }, |exchanger| &exchanger.cold)
    }

    pub fn streams(&self) -> Streams<'_> {
        Streams { hot: self.hot(), cold: self.cold() }
    }

    /// How the faults of its kind show.
    pub fn diagnostics(&self) -> &'static Diagnostics {
        self.kind.info().diagnostics
    }

    /// Whether its kind has a surface that can foul.
    pub fn has_surface(&self) -> bool {
        self.equipment.declarations().has_surface()
    }

    /// Whether a time is part of the baseline that spans `[from, to)`. A stated one may be of several periods.
    pub fn is_in_baseline(&self, (from, to): (Millis, Millis), time: Millis) -> bool {
        let is_stated = self.baseline.first().is_some_and(|first| first.0 == from);
        let is_between = self.baseline.array_windows().any(|[earlier, later]| (earlier.1..later.0).contains(&time));
        (from..to).contains(&time) && !(is_stated && is_between)
    }

    /// Its own inputs.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.equipment.sources().into_iter()
    }

    /// Those of its own inputs that its main result can do without.
    pub fn spare_sources(&self) -> Vec<&Source> {
        let drops = [self.hot(), self.cold()].into_iter().filter_map(StreamSources::spare_pressure_drop);
        let optional = (self.diagnostics().optional_inputs)(self.streams());
        optional.into_iter().chain(drops).chain(self.equipment.spare_sources()).collect()
    }

    /// Every tag that can move one of its KPIs, ascending.
    pub fn all_tags(&self) -> Vec<usize> {
        let mut tags = [self.tags(), self.cycle_tags.clone()].concat();
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    /// The tags that it answers for, ascending: its own, and those of the fuel, barometer and drains it uses.
    pub fn tags(&self) -> Vec<usize> {
        let mut tags: Vec<usize> = self.sources().flat_map(Source::tags).chain(self.indirect_tags.clone()).collect();
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    /// The outside area as built.
    pub fn area(&self) -> Option<f64> {
        self.exchanger()?.area
    }

    /// The outside area in use.
    pub fn open_area(&self) -> Option<f64> {
        self.exchanger()?.open_area()
    }

    /// The asset with other tubes.
    pub fn with_tubes(&self, change: &TubeChange) -> Result<Asset, String> {
        let mut changed = self.clone();
        let no_tubes = || format!("`{}` is a {}, which has no tubes", self.id, self.kind.name());
        let exchanger = changed.equipment.exchanger_mut().ok_or_else(no_tubes)?;
        *exchanger = exchanger.changed_to(exchanger.spec.with_tubes(change)?);
        Ok(changed)
    }
}
