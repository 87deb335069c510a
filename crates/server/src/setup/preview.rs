//! A unit's KPIs under a plant file that is not saved, computed in memory.

use std::collections::BTreeMap;

use chrono::{DateTime, FixedOffset};
use kalor_health::{BaselineInfo, Baselines, Points, Reason, Rollup, UnitContext, replay};
use kalor_plant::{Column, Flags, Millis, Readings, Series, Unit, Zone, columns, lacking};
use serde::Serialize;
use utoipa::ToSchema;

use crate::api::time::site_time;

/// The most points of all assets together. It bounds a preview's time and memory.
const MOST_POINTS: usize = 120_000;
const POINTS_SHOWN: usize = 200;
const LOADS_SHOWN: usize = 2000;

/// The flags that tell of a mistake in the plant file when many points have them, and where to look.
const SUSPICIOUS: [(Flags, &str); 7] = [
    (Flags::TEMPERATURE_CROSS, "The temperatures cross. An inlet and an outlet, or the two streams, may be swapped."),
    (Flags::HEAT_BALANCE, "The heat given and the heat taken do not agree. Check the flows and their uoms."),
    (Flags::NO_APPROACH, "The feedwater is at or above the steam's saturation. Check whether the pressure is gauge."),
    (Flags::BOILING, "The water is at saturation. Check its pressure, and whether that is gauge."),
    (Flags::BAD_INPUT, "A reading is bad or not plausible. Check the tag's uom."),
    (Flags::MISSING_INPUT, "A tag has no reading."),
    (Flags::OFF_LOAD, "The load is in no load point."),
];

/// By KPI; `null` where it has no value.
type Values = BTreeMap<String, Option<f32>>;

#[derive(Serialize, ToSchema)]
pub(crate) struct PreviewAsset {
    id: String,
    name: String,
    kind: &'static str,
    columns: Vec<Column>,
    /// The KPIs that it would have with more in the plant file.
    lacking: Vec<PreviewLack>,
    /// All its points.
    count: usize,
    usable: usize,
    /// How many points have each flag.
    flags: BTreeMap<String, usize>,
    /// Up to 200, evenly spread.
    points: Vec<PreviewPoint>,
    typical: Vec<PreviewTypical>,
    /// The same readings under the plant file in force, if that has this asset.
    in_force: Option<Vec<PreviewTypical>>,
    baseline: Option<BaselineInfo>,
    impossible: Vec<Impossible>,
}

#[derive(Serialize, ToSchema)]
struct PreviewLack {
    kpi: &'static str,
    label: &'static str,
    needs: String,
}

#[derive(Serialize, ToSchema)]
struct PreviewPoint {
    time: DateTime<FixedOffset>,
    load: Option<f32>,
    load_point: Option<String>,
    flags: Vec<&'static str>,
    #[schema(value_type = BTreeMap<String, Option<f32>>)]
    values: Values,
}

/// The typical values of the usable points.
#[derive(Serialize, ToSchema)]
struct PreviewTypical {
    /// `null` for all loads together.
    load_point: Option<String>,
    count: u32,
    load: Option<f32>,
    #[schema(value_type = BTreeMap<String, Option<f32>>)]
    values: Values,
}

/// Something that sound readings and a right plant file would not give.
#[derive(Serialize, ToSchema)]
#[schema(as = PreviewDoubt)]
struct Impossible {
    /// A flag that half of the points or more have, or an alert's symptom.
    code: String,
    tags: Vec<String>,
    /// How many points have the flag.
    count: Option<usize>,
    message: String,
}

/// Up to 2,000 loads, evenly spread.
#[derive(Serialize, ToSchema)]
pub(crate) struct LoadSeries {
    tag: String,
    uom: &'static str,
    /// Epoch milliseconds.
    times: Vec<Millis>,
    values: Vec<f64>,
}

impl LoadSeries {
    /// `None` if the unit names no load.
    pub(crate) fn of(unit: &Unit, loads: impl Iterator<Item = (Millis, f64)>) -> Option<LoadSeries> {
        let tag = unit.tags.get(unit.load?)?;
        let loads: Vec<_> = loads.filter(|(_, load)| load.is_finite()).collect();
        let (times, values) = spread(loads.len(), LOADS_SHOWN).map(|at| loads[at]).unzip();
        Some(LoadSeries { tag: tag.name.clone(), uom: tag.uom.symbol(), times, values })
    }
}

/// At most `most` of the indices below `count`, with the first and the last.
fn spread(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count.min(most)).map(move |at| if count <= most { at } else { at * (count - 1) / (most - 1) })
}

/// The time from which the newest readings give as many points as a preview may compute. `None` if all may be.
pub(crate) fn cut(unit: &Unit, readings: &Readings) -> Option<Millis> {
    let most = MOST_POINTS / unit.assets.len().max(1);
    let mut slots = Vec::new();
    for series in &readings.tags {
        let own = series.times.chunk_by(|&a, &b| unit.slot_start(a) == unit.slot_start(b)).rev().take(most + 1);
        slots.extend(own.map(|times| unit.slot_start(times[0])));
        slots.sort_by(|a, b| b.cmp(a));
        slots.dedup();
        slots.truncate(most + 1);
    }
    slots.get(most).map(|slot| slot + unit.resolution)
}

/// A unit's points.
pub(crate) struct Computed<'a> {
    zone: Zone,
    unit: &'a Unit,
    baselines: Baselines,
    points: Vec<Points>,
    /// Earlier readings were left out, so the baselines are not those that saving would give.
    pub(crate) partial: bool,
    pub(crate) span: Option<(Millis, Millis)>,
}

impl<'a> Computed<'a> {
    /// Leaves out the readings before `from`.
    pub(crate) fn new(unit: &'a Unit, context: UnitContext, mut readings: Readings, from: Option<Millis>) -> Self {
        for series in readings.tags.iter_mut().filter(|_| from.is_some()) {
            let (times, values) = series.between(from.unwrap_or(Millis::MIN), Millis::MAX);
            *series = Series { times: times.to_vec(), values: values.to_vec() };
        }
        let (baselines, points) = if unit.assets.is_empty() { Default::default() } else { replay(context, &readings) };
        Computed { zone: context.zone, unit, baselines, points, partial: from.is_some(), span: readings.span() }
    }

    /// `earlier` finds an asset's index among the assets of `in_force`.
    pub(crate) fn assets(
        &self,
        in_force: Option<&Computed>,
        earlier: impl Fn(&str) -> Option<usize>,
    ) -> Vec<PreviewAsset> {
        let describe = |(index, (asset, points)): (usize, (&kalor_plant::Asset, &Points))| {
            let columns = columns(self.unit, index);
            let point = |at: usize| PreviewPoint {
                time: site_time(self.zone, points.times[at]),
                load: finite(points.load[at]),
                load_point: self.band(points.load_point[at]),
                flags: points.flags[at].names().collect(),
                values: self.values(&columns, points.values.iter().map(|column| column[at])),
            };
            let mut flags = BTreeMap::new();
            points.flags.iter().flat_map(|flags| flags.names()).for_each(|name| *flags.entry(name).or_default() += 1);
            let lack = |lack: kalor_plant::Lack| PreviewLack {
                kpi: lack.kpi.name(),
                label: lack.kpi.label(),
                needs: lack.needs,
            };
            let newest = points.times.last().filter(|_| !self.partial);
            PreviewAsset {
                id: asset.id.clone(),
                name: asset.name.clone(),
                kind: asset.kind.name(),
                lacking: lacking(self.unit, index).into_iter().map(lack).collect(),
                count: points.len(),
                usable: points.flags.iter().filter(|flags| flags.usable()).count(),
                flags: flags.into_iter().map(|(name, count)| (name.to_owned(), count)).collect(),
                points: spread(points.len(), POINTS_SHOWN).map(point).collect(),
                typical: self.typical(index),
                in_force: in_force.zip(earlier(&asset.id)).map(|(computed, index)| computed.typical(index)),
                baseline: newest.and_then(|&time| self.baselines.baseline(self.unit, index, time)),
                impossible: self.impossible(index, points),
                columns: columns.into_iter().filter(|column| self.shows(column)).collect(),
            }
        };
        self.unit.assets.iter().zip(&self.points).enumerate().map(describe).collect()
    }

    fn shows(&self, column: &Column) -> bool {
        !(self.partial && column.kpi.is_learnt())
    }

    fn values(&self, columns: &[Column], values: impl Iterator<Item = f32>) -> Values {
        let shown = columns.iter().zip(values).filter(|(column, _)| self.shows(column));
        shown.map(|(column, value)| (column.name.clone(), finite(value))).collect()
    }

    fn band(&self, index: Option<u8>) -> Option<String> {
        Some(self.unit.load_points.get(usize::from(index?))?.name.clone())
    }

    fn typical(&self, asset: usize) -> Vec<PreviewTypical> {
        let columns = columns(self.unit, asset);
        let rollup = self.points.get(asset).map(|points| Rollup::of(&columns, points)).unwrap_or_default();
        let bands = (0..=u8::MAX).take(self.unit.load_points.len()).map(Some).chain([None]);
        let row = |band| {
            let typical = rollup.get(band)?;
            let values = self.values(&columns, typical.values.iter().copied());
            Some(PreviewTypical {
                load_point: self.band(band),
                count: typical.count,
                load: finite(typical.load),
                values,
            })
        };
        bands.filter_map(row).collect()
    }

    fn impossible(&self, asset: usize, points: &Points) -> Vec<Impossible> {
        let running: Vec<_> = points.flags.iter().filter(|flags| !flags.contains(Flags::OUT_OF_SERVICE)).collect();
        let bad_tags = || {
            let is_bad = |tag: &usize| points.suspects.iter().any(|run| run.tag == *tag && run.reason == Reason::Bad);
            (0..self.unit.tags.len()).filter(is_bad).map(|tag| self.unit.tags[tag].name.clone()).collect()
        };
        let flagged = SUSPICIOUS.into_iter().filter_map(|(flag, message)| {
            let count = running.iter().filter(|flags| flags.contains(flag)).count();
            (count > 0 && 2 * count >= running.len()).then(|| Impossible {
                code: flag.names().collect(),
                tags: if flag == Flags::BAD_INPUT { bad_tags() } else { Vec::new() },
                count: Some(count),
                message: message.to_owned(),
            })
        });
        let idle = (running.is_empty() && !points.is_empty()).then(|| Impossible {
            code: Flags::OUT_OF_SERVICE.names().collect(),
            tags: Vec::new(),
            count: Some(points.len()),
            message: "It seems never to run. Check its flows, and whether an inlet and an outlet are swapped."
                .to_owned(),
        });
        let alerts = self.baselines.findings.alerts_of(asset).filter(|alert| alert.resolved_at.is_none());
        let found = alerts.map(|alert| Impossible {
            code: serde_json::json!(alert.detail.symptom).as_str().unwrap_or_default().to_owned(),
            tags: alert.suspects.clone(),
            count: None,
            message: alert.detail.message.clone(),
        });
        flagged.chain(idle).chain(found).collect()
    }
}

fn finite(value: f32) -> Option<f32> {
    value.is_finite().then_some(value)
}

#[cfg(test)]
mod tests {
    use kalor_plant::{MINUTE, Tag, Uom};

    use super::*;

    #[test]
    fn only_the_newest_slots_of_a_long_sheet_are_computed() {
        let unit = Unit::new("u", Zone::UTC, ["A", "B"].map(|name| Tag::new(name, Uom::parse("K").unwrap())).to_vec());
        let readings = |minutes: usize| {
            let mut readings = Readings::new(2);
            (0..minutes).for_each(|minute| readings.tags[minute % 2].push(minute as Millis * MINUTE, 1.0));
            readings
        };
        assert_eq!(cut(&unit, &readings(MOST_POINTS)), None);
        assert_eq!(cut(&unit, &readings(MOST_POINTS + 7)), Some(7 * MINUTE));
    }
}
