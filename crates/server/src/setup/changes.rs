//! What another plant file would do, against the one in force.

use kalor_plant::{Asset, Plant, Unit};
use kalor_store::{Store, StoreError};
use serde::Serialize;
use serde_json::Value as Json;
use utoipa::ToSchema;

use super::{edit, private};
use crate::problems::orphans;

const MOST_DIFFERENCES: usize = 200;

/// What saving would do.
#[derive(Serialize, ToSchema)]
pub(crate) struct PlantChanges {
    units: Vec<UnitChange>,
    /// The first 200 values that differ.
    differences: Vec<Difference>,
    /// The stored history that would be kept but not used, or converted to another uom.
    orphans: Vec<Orphan>,
}

/// `recomputed` has every point computed again, and `rejudged` only the alerts. `edited` changes no stored KPI.
#[derive(Clone, Copy, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = PlantEffect)]
enum Effect {
    Added,
    Removed,
    Recomputed,
    Rejudged,
    Edited,
    Unchanged,
}

#[derive(Serialize, ToSchema)]
struct UnitChange {
    id: String,
    name: String,
    change: Effect,
    assets: Vec<AssetChange>,
}

#[derive(Serialize, ToSchema)]
struct AssetChange {
    id: String,
    name: String,
    change: Effect,
}

#[derive(Serialize, ToSchema)]
#[schema(as = PlantDifference)]
struct Difference {
    path: Vec<String>,
    /// `null` if it is new.
    before: Json,
    /// `null` if it is removed.
    after: Json,
}

#[derive(Serialize, ToSchema)]
struct Orphan {
    unit: String,
    message: String,
}

pub(crate) async fn between(store: &Store, old: &Plant, new: &Plant) -> Result<PlantChanges, StoreError> {
    let read = |text: &str| edit::document(text).unwrap_or_default();
    let (before, after) = (read(&private::strip(old.text()).0), read(new.text()));
    let mut differences = Vec::new();
    compare(&mut Vec::new(), &before, &after, &mut differences);

    let differs = |section: &str, id: &str| before[section][id] != after[section][id];
    let kept = new.units.iter().map(|unit| unit_change(earlier_unit(old, new, unit), unit, new, &differs));
    let removed = old.units.iter().filter(|unit| new.unit(&unit.id).is_none());
    let units = kept.chain(removed.map(|unit| whole(unit, Effect::Removed))).collect();
    Ok(PlantChanges { units, differences, orphans: orphaned(store, old, new).await? })
}

/// The unit of the plant in force that `unit` of the new one continues.
pub(crate) fn earlier_unit<'a>(old: &'a Plant, new: &Plant, unit: &Unit) -> Option<&'a Unit> {
    old.units.iter().find(|earlier| new.aliases.unit(&earlier.id) == unit.id)
}

fn asset_change(asset: &Asset, change: Effect) -> AssetChange {
    AssetChange { id: asset.id.clone(), name: asset.name.clone(), change }
}

fn whole(unit: &Unit, change: Effect) -> UnitChange {
    let assets = unit.assets.iter().map(|asset| asset_change(asset, change)).collect();
    UnitChange { id: unit.id.clone(), name: unit.name.clone(), change, assets }
}

fn unit_change(old: Option<&Unit>, unit: &Unit, plant: &Plant, differs: &impl Fn(&str, &str) -> bool) -> UnitChange {
    let Some(old) = old else { return whole(unit, Effect::Added) };
    let effect = |rejudged: bool, edited: bool| match () {
        () if old.fingerprint.physics != unit.fingerprint.physics => Effect::Recomputed,
        () if rejudged => Effect::Rejudged,
        () if edited => Effect::Edited,
        () => Effect::Unchanged,
    };
    let continues = |earlier: &Asset, asset: &Asset| plant.aliases.asset(&earlier.id) == asset.id;
    let kept = unit.assets.iter().map(|asset| {
        let earlier = old.assets.iter().find(|earlier| continues(earlier, asset));
        let change = earlier.map(|earlier| effect(earlier.limits != asset.limits, differs("assets", &asset.id)));
        asset_change(asset, change.unwrap_or(Effect::Added))
    });
    let removed = old.assets.iter().filter(|earlier| !unit.assets.iter().any(|asset| continues(earlier, asset)));
    let assets: Vec<_> = kept.chain(removed.map(|asset| asset_change(asset, Effect::Removed))).collect();
    let edited = differs("units", &unit.id) || assets.iter().any(|asset| asset.change != Effect::Unchanged);
    let change = effect(old.fingerprint.rules != unit.fingerprint.rules, edited);
    UnitChange { id: unit.id.clone(), name: unit.name.clone(), change, assets }
}

fn compare(path: &mut Vec<String>, before: &Json, after: &Json, found: &mut Vec<Difference>) {
    if before == after || found.len() >= MOST_DIFFERENCES {
        return;
    }
    let is_table = |value: &Json| value.is_object() || value.is_null();
    if !(is_table(before) && is_table(after)) {
        return found.push(Difference { path: path.clone(), before: before.clone(), after: after.clone() });
    }
    let [old, new] = [before, after].map(|table| table.as_object().into_iter().flat_map(|fields| fields.keys()));
    for key in new.chain(old.filter(|key| after.get(key).is_none())) {
        path.push(key.clone());
        compare(path, &before[key], &after[key], found);
        path.pop();
    }
}

/// Leaves out what is orphaned already.
async fn orphaned(store: &Store, old: &Plant, new: &Plant) -> Result<Vec<Orphan>, StoreError> {
    let mut found = Vec::new();
    for id in store.stored_units().await? {
        let physics = |plant: &Plant| plant.unit(&id).map(|unit| unit.fingerprint.physics);
        if physics(old) == physics(new) && old.aliases.retired == new.aliases.retired && !old.units.is_empty() {
            continue;
        }
        let (before, after) = (messages(store, old, &id).await?, messages(store, new, &id).await?);
        let new = after.into_iter().filter(|message| old.units.is_empty() || !before.contains(message));
        found.extend(new.map(|message| Orphan { unit: id.clone(), message }));
    }
    Ok(found)
}

async fn messages(store: &Store, plant: &Plant, id: &str) -> Result<Vec<String>, StoreError> {
    match plant.unit(id) {
        Some(unit) => {
            let mut tx = store.begin(id).await?;
            let converted = tx.conversion_notices(unit).await?.into_iter();
            let converted = converted.map(|notice| format!("In unit `{}`, the {notice}.", unit.id));
            Ok(orphans::within(&mut tx, plant, unit).await?.into_iter().chain(converted).collect())
        }
        None if plant.aliases.is_retired(id) => Ok(Vec::new()),
        None => Ok(vec![orphans::unit(id)]),
    }
}
