//! How results are laid out in the store. The scheduler writes them and the routes read them through this.
//!
//! None of these bytes is a lasting format. Raising [`LAYOUT`] has everything computed again.

pub(crate) mod block;
pub(crate) mod calendar;
pub(crate) mod facts;
mod left_out;
pub(crate) mod readings;
pub(crate) mod series;
pub(crate) mod unit;

use std::collections::BTreeSet;

use chrono::NaiveDate;
use kalor_health::{Baselines, DayEvidence, Instruments, METHOD, Rollup};
use kalor_plant::{Asset, Column, Limit, Millis, Unit, Zone, stable_hash};
use kalor_store::{DayPart, Progress, ResultKey, StoreError, UnitTx};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

const LAYOUT: u32 = 5;

/// Identifies all that a unit's results follow, other than its facts.
pub(crate) fn fingerprint(unit: &Unit) -> i64 {
    hash(&(LAYOUT, METHOD, unit.fingerprint))
}

/// Identifies all that a unit's points and baselines follow, other than its facts.
pub(crate) fn physics_fingerprint(unit: &Unit) -> i64 {
    hash(&(LAYOUT, METHOD, unit.fingerprint.physics))
}

/// Identifies all that one asset's KPIs follow, other than facts and baselines.
pub(crate) fn asset_fingerprint(unit: &Unit, asset: usize) -> i64 {
    hash(&(LAYOUT, METHOD, asset, unit.asset_physics.get(asset)))
}

/// Identifies an asset's limits.
pub(crate) fn limits_fingerprint(asset: &Asset) -> i64 {
    let plain = |&Limit { kpi, warn_below, critical_below, warn_above, critical_above, duration }| {
        (kpi, [warn_below, critical_below, warn_above, critical_above], duration)
    };
    hash(&asset.limits.iter().map(plain).collect::<Vec<_>>())
}

pub(crate) fn hash(value: &impl Serialize) -> i64 {
    stable_hash(&pack(value)).cast_signed()
}

/// Plain data always serialises, and empty bytes would only read back as a missing result.
pub(crate) fn pack(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).unwrap_or_default()
}

pub(crate) fn unpack<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    postcard::from_bytes(bytes).ok()
}

/// A unit's baselines, with the parts of the fingerprint that they and the stored days follow.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredBaselines {
    pub(crate) baselines: Baselines,
    /// The fold behind the baselines' findings, as it was after the day that starts at this time.
    pub(crate) instruments: Option<(Millis, Instruments)>,
    physics: i64,
    /// By asset, the limits that all its days follow. `None` while some follow others.
    pub(crate) limits: Vec<Option<i64>>,
    pub(crate) presentation: u64,
    /// The assets whose alert rules are to run over all days again, though the instruments need not be judged again.
    pub(crate) to_assess: BTreeSet<usize>,
}

impl StoredBaselines {
    pub(crate) fn new(unit: &Unit) -> StoredBaselines {
        StoredBaselines {
            baselines: Baselines::default(),
            instruments: None,
            physics: physics_fingerprint(unit),
            limits: unit.assets.iter().map(|asset| Some(limits_fingerprint(asset))).collect(),
            presentation: unit.fingerprint.presentation,
            to_assess: BTreeSet::new(),
        }
    }

    /// `None` if there are none, or they are of other physics.
    pub(crate) fn of(progress: &Progress, unit: &Unit) -> Option<StoredBaselines> {
        unpack::<StoredBaselines>(progress.baselines.as_ref()?)
            .filter(|stored| stored.physics == physics_fingerprint(unit))
    }
}

/// The stored baselines, or none while they await learning.
pub(crate) async fn baselines(tx: &mut UnitTx, unit: &Unit) -> Result<Baselines, StoreError> {
    let stored = tx.progress().await?.and_then(|progress| StoredBaselines::of(&progress, unit));
    Ok(stored.map(|stored| stored.baselines).unwrap_or_default())
}

/// One asset, with what it takes to read and write its results.
pub(crate) struct AssetResults<'a> {
    pub(crate) zone: Zone,
    pub(crate) unit: &'a Unit,
    /// Index in the unit's assets.
    pub(crate) index: usize,
    pub(crate) asset: &'a Asset,
    pub(crate) columns: Vec<Column>,
    pub(crate) key: ResultKey<'a>,
}

impl<'a> AssetResults<'a> {
    /// `None` if the unit has no asset at `index`.
    pub(crate) fn new(zone: Zone, unit: &'a Unit, index: usize) -> Option<AssetResults<'a>> {
        let asset = unit.assets.get(index)?;
        let columns = kalor_plant::columns(unit, index);
        let names: Vec<&str> = columns.iter().map(|column| column.name.as_str()).collect();

        let shape = hash(&(LAYOUT, METHOD, zone.name(), names, unit.load_points.len()));
        Some(AssetResults { zone, unit, index, asset, columns, key: ResultKey { asset: &asset.id, shape } })
    }

    pub(crate) fn all(zone: Zone, unit: &'a Unit) -> Vec<AssetResults<'a>> {
        (0..unit.assets.len()).filter_map(|index| AssetResults::new(zone, unit, index)).collect()
    }

    /// The evidence of the days that start in `[from, to)`, each with its first instant.
    pub(crate) async fn evidence(
        &self,
        tx: &mut UnitTx,
        from: Millis,
        to: Millis,
    ) -> Result<Vec<(Millis, DayEvidence)>, StoreError> {
        let rows = tx.days(self.key, from, to, DayPart::Evidence).await?;
        Ok(rows.iter().filter_map(|row| Some((row.day, unpack(&row.evidence)?))).collect())
    }

    /// The rollups of the days that start in `[from, to)`.
    pub(crate) async fn rollups(
        &self,
        tx: &mut UnitTx,
        from: Millis,
        to: Millis,
    ) -> Result<Vec<(NaiveDate, Rollup)>, StoreError> {
        let rows = tx.days(self.key, from, to, DayPart::Rollup).await?;
        Ok(rows.iter().filter_map(|row| Some((self.zone.day(row.day), unpack(&row.rollup)?))).collect())
    }
}
