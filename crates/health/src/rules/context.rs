//! What the rules know of an asset, other than its days.

use kalor_plant::{Asset, Millis, Phrase, Symptom, Unit, Zone};

use crate::evidence::DayFigures;
use crate::{Baselines, Event, Findings, Outage, UnitContext};

/// One asset, and what has been learnt of it.
#[derive(Clone, Copy)]
pub(crate) struct AssetContext<'a> {
    pub(crate) zone: Zone,
    pub(crate) unit: &'a Unit,
    /// Those of all the unit's assets, oldest first.
    pub(crate) unit_events: &'a [Event],
    pub(crate) index: usize,
    pub(crate) asset: &'a Asset,
    /// The period of the baseline in force, once it is complete.
    pub(crate) baseline: Option<(Millis, Millis)>,
    pub(crate) has_cleanliness: bool,
    pub(crate) findings: &'a Findings,
    /// The one that the planner asks about.
    pub(crate) outage: Option<Outage>,
}

impl<'a> AssetContext<'a> {
    pub(crate) fn new(
        unit_context: UnitContext<'a>,
        baselines: &'a Baselines,
        index: usize,
        at: Millis,
    ) -> Option<AssetContext<'a>> {
        let (baseline, findings) = (baselines.period(index, at), &baselines.findings);
        let UnitContext { zone, unit, events: unit_events } = unit_context;
        Some(AssetContext {
            zone,
            unit,
            unit_events,
            index,
            asset: unit.assets.get(index)?,
            baseline,
            has_cleanliness: baselines.is_judged(index, at),
            findings,
            outage: None,
        })
    }

    pub(crate) fn events(&self) -> impl DoubleEndedIterator<Item = &'a Event> {
        self.unit_events.iter().filter(|event| event.asset == self.index)
    }

    /// The sentence of a symptom, with the asset's name in it.
    pub(super) fn says(&self, symptom: Symptom) -> Phrase {
        Phrase::new(symptom).with("asset", self.asset.name.as_str())
    }

    pub(crate) fn is_impossible(&self, time: Millis) -> bool {
        self.findings.is_impossible(self.unit, self.index, time)
    }

    pub(super) fn in_baseline(&self, day: &DayFigures) -> bool {
        self.baseline.is_some_and(|span| self.asset.is_in_baseline(span, day.first))
    }

    /// Whether there is a complete baseline, and the day is not part of it.
    pub(super) fn can_judge(&self, day: &DayFigures) -> bool {
        self.baseline.is_some() && !self.in_baseline(day)
    }

    pub(super) fn load_points(&self, bands: impl Iterator<Item = u8>) -> Vec<String> {
        bands.filter_map(|band| Some(self.unit.load_points.get(usize::from(band))?.name.clone())).collect()
    }
}
