//! History that no name in the plant file claims.

use kalor_plant::{Plant, Unit};
use kalor_store::{StoreError, StoredAsset, StoredSeries, UnitTx};

use super::some_of;

const RETIRE: &str = "if it is gone for good, add its name to `retired` under [site]";

pub(crate) fn unit(id: &str) -> String {
    format!(
        "The plant file has no unit `{id}`, whose history is kept but not used. If it was renamed, give the unit \
         aliases = [\"{id}\"]; {RETIRE}."
    )
}

pub(crate) fn without_plant(id: &str) -> String {
    format!(
        "The database has the history of unit `{id}`, but there is no plant file. Start the daemon with its --config, \
         or set up a unit with that id."
    )
}

/// A message for each asset, and for each kind of tag, that the unit has lost.
pub(crate) async fn within(tx: &mut UnitTx, plant: &Plant, unit: &Unit) -> Result<Vec<String>, StoreError> {
    let (id, mut messages) = (&unit.id, Vec::new());
    for StoredAsset { asset, events, alerts } in tx.stored_assets().await? {
        if events + alerts > 0
            && unit.assets.iter().all(|present| present.id != plant.aliases.asset(&asset))
            && !plant.aliases.is_retired(&asset)
        {
            messages.push(format!(
                "Unit `{id}` has no asset `{asset}`, whose {events} event(s) and {alerts} acknowledged alert(s) are \
                 kept but not used. If it was renamed, give the asset aliases = [\"{asset}\"]; {RETIRE}."
            ));
        }
    }
    let mut unused = tx.series_with_readings().await?;
    unused.retain(|series| !series.is_used_by(unit) && !plant.aliases.is_retired(&series.tag));
    let (changed, missing): (Vec<_>, Vec<_>) = unused.iter().partition(|series| series.find_tag(unit).is_some());
    let names =
        |series: &[&StoredSeries]| some_of(series.iter().map(|series| format!("`{}` ({})", series.tag, series.uom)));
    if !missing.is_empty() {
        messages.push(format!(
            "Unit `{id}` has no tag for the readings of {}, which are kept but not used. If a tag was renamed, add the \
             old name to its `aliases`; {RETIRE}.",
            names(&missing)
        ));
    }
    if !changed.is_empty() {
        messages.push(format!(
            "In unit `{id}`, the readings of {} are kept but not used, because the tag now has a formula, or a uom of \
             another kind. Change it back, or add the tag to `retired` under [site].",
            names(&changed)
        ));
    }
    Ok(messages)
}
