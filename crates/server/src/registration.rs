//! Makes the database follow a plant file: history goes to the present ids, and changed units are computed again.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use kalor_plant::{Plant, Unit};
use kalor_store::{Rename, Store, StoreError, UnitProgress, UnitTx};
use tokio_util::sync::CancellationToken;

use crate::app::{App, unit_ids};
use crate::problems::{DaemonProblem, ProblemCode, orphans};
use crate::results::{StoredBaselines, fingerprint};
use crate::timeout::within;

const FIRST_REVIEW: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(600);
/// Moving a unit copies all its readings.
pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(3600);

/// For a plant file that has just been loaded, which outranks any that another daemon has.
pub(crate) async fn register(app: &App, plant: &Plant) -> Result<(), StoreError> {
    let store = &app.store.writer();
    let mut moves = Vec::new();
    let renames = current_renames(store, plant).await?;
    for id in unclaimed_units(store, plant).await? {
        let taken_back = || earlier_ids(&renames, plant, &id, None).find_map(|earlier| plant.unit(earlier));
        moves.push((plant.unit(&id).or_else(taken_back), id));
    }
    move_units(app, moves).await?;

    let (renames, progress) = (store.renames().await?, progress(store, plant).await?);
    let zone = plant.site.zone.name();
    for unit in &plant.units {
        let is_known = follows(&progress, unit) && progress[&unit.id].zone.as_deref() == Some(&zone);
        if is_known && !has_aliases(plant, unit) {
            continue;
        }
        // One transaction, so that no turn sees a renamed asset without its events.
        let mut tx = store.begin(&unit.id).await?;
        if !is_known {
            tx.review_counted(unit).await?;
            let same_physics = tx.progress().await?.and_then(|progress| StoredBaselines::of(&progress, unit)).is_some();
            tx.register(fingerprint(unit), same_physics).await?;
            tx.set_zone(Some(&zone)).await?;
            tx.keep_only_assets(&unit.assets.iter().map(|asset| asset.id.as_str()).collect::<Vec<_>>()).await?;
            for notice in tx.conversion_notices(unit).await? {
                tracing::warn!(unit = unit.id, "{notice}");
            }
        }
        move_assets(&mut tx, plant, unit, &renames).await?;
        tx.commit().await?;
    }
    report_orphans(app, plant).await
}

/// Until `stop`, gathers up what is still written under earlier ids: by a request that was under way during a reload,
/// or by a daemon that has yet to be reloaded.
pub(crate) async fn run(app: Arc<App>, stop: CancellationToken) {
    let (mut plant, mut pause, mut waited) = (app.plant(), FIRST_REVIEW, Duration::ZERO);
    while stop.run_until_cancelled(tokio::time::sleep(FIRST_REVIEW)).await.is_some() {
        waited += FIRST_REVIEW;
        if !Arc::ptr_eq(&plant, &app.plant()) {
            (plant, pause) = (app.plant(), FIRST_REVIEW);
        } else if waited >= pause {
            if let Some(Err(error)) = stop.run_until_cancelled(within(TIME_LIMIT, review(&app))).await {
                tracing::debug!("history under earlier ids was not looked for: {error}");
            }
            (pause, waited) = (LONGEST_PAUSE.min(4 * pause), Duration::ZERO);
        }
    }
}

async fn review(app: &App) -> Result<(), StoreError> {
    let _loading = app.loading.lock().await;
    let (plant, store) = (app.plant(), &app.store.writer());
    let progress = progress(store, &plant).await?;
    let unclaimed = unclaimed_units(store, &plant).await?.into_iter();
    let owner = |id: &str| plant.unit(id).filter(|unit| follows(&progress, unit));
    move_units(app, unclaimed.filter_map(|id| Some((Some(owner(&id)?), id))).collect()).await?;
    for unit in plant.units.iter().filter(|unit| has_aliases(&plant, unit) && follows(&progress, unit)) {
        let mut tx = store.begin(&unit.id).await?;
        move_assets(&mut tx, &plant, unit, &[]).await?;
        tx.commit().await?;
    }
    app.facts_arrived();
    report_orphans(app, &plant).await
}

/// Moves the history under each id to its unit. Where it has none, its alerts end.
async fn move_units(app: &App, moves: Vec<(Option<&Unit>, String)>) -> Result<(), StoreError> {
    let mut conflicts = Vec::new();
    for (unit, earlier) in moves {
        if let Some(unit) = unit {
            let (id, mut tx) = (&unit.id, app.store.writer().begin(&unit.id).await?);
            if tx.take_over(unit, &earlier).await? {
                tx.commit().await?;
                tracing::info!(unit = id, "the history of `{earlier}` now belongs to `{id}`");
                continue;
            }
            let message = format!(
                "The history of `{earlier}` was not given to unit `{id}`, because the two have different readings at \
                 the same times. Correct the `aliases`, or undo the imports of `{id}` that are wrong and reload."
            );
            conflicts.push(DaemonProblem::of_unit(ProblemCode::AliasConflict, id, message));
        }
        let mut tx = app.store.writer().begin(&earlier).await?;
        tx.withdraw().await?;
        tx.commit().await?;
    }
    app.problems.replace(ProblemCode::AliasConflict, conflicts);
    Ok(())
}

async fn move_assets(tx: &mut UnitTx, plant: &Plant, unit: &Unit, renames: &[Rename]) -> Result<(), StoreError> {
    let own = |id: &str| unit.assets.iter().find(|asset| asset.id == plant.aliases.asset(id));
    for stored in tx.stored_assets().await?.into_iter().map(|stored| stored.asset) {
        let taken_back = || earlier_ids(renames, plant, &unit.id, Some(&stored)).find_map(own);
        if let Some(asset) = own(&stored).or_else(taken_back).filter(|asset| asset.id != stored) {
            tx.rename_asset(&stored, &asset.id).await?;
            tracing::info!(unit = unit.id, "the history of `{stored}` now belongs to `{}`", asset.id);
        }
    }
    Ok(())
}

/// The ids that the history of a unit, or of one of its assets, has had before.
fn earlier_ids<'a>(
    renames: &'a [Rename],
    plant: &Plant,
    unit: &'a str,
    asset: Option<&'a str>,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let wanted = !plant.aliases.is_retired(asset.unwrap_or(unit));
    let own = renames.iter().filter(move |rename| wanted && rename.unit == unit && rename.asset.as_deref() == asset);
    own.map(|rename| rename.earlier.as_str())
}

/// Forgets an earlier id once the plant file has it beside the later one: it then names something else.
async fn current_renames(store: &Store, plant: &Plant) -> Result<Vec<Rename>, StoreError> {
    let is_unit = |id: &str| plant.units.iter().any(|unit| unit.id == id);
    let is_asset = |id: &str| plant.units.iter().flat_map(|unit| &unit.assets).any(|asset| asset.id == id);
    let is_reused = |rename: &Rename| match &rename.asset {
        None => is_unit(&rename.unit) && is_unit(&rename.earlier),
        Some(asset) => is_asset(asset) && is_asset(&rename.earlier),
    };
    let (reused, current): (Vec<_>, Vec<_>) = store.renames().await?.into_iter().partition(is_reused);
    for rename in &reused {
        let mut tx = store.begin(&rename.unit).await?;
        tx.forget_rename(rename).await?;
        tx.commit().await?;
    }
    Ok(current)
}

async fn report_orphans(app: &App, plant: &Plant) -> Result<(), StoreError> {
    let problem = |unit: &str, message| DaemonProblem::of_unit(ProblemCode::OrphanedHistory, unit, message);
    let mut problems = Vec::new();
    for id in app.store.writer().stored_units().await? {
        match plant.unit(&id) {
            Some(unit) if unit.id == id => {
                let messages = orphans::within(&mut app.store.writer().begin(&id).await?, plant, unit).await?;
                problems.extend(messages.into_iter().map(|message| problem(&id, message)));
            }
            None if plant.units.is_empty() => problems.push(problem(&id, orphans::without_plant(&id))),
            None if !plant.aliases.is_retired(&id) => problems.push(problem(&id, orphans::unit(&id))),
            _ => {}
        }
    }
    app.problems.replace(ProblemCode::OrphanedHistory, problems);
    Ok(())
}

/// The ids with history that are no unit's present id.
async fn unclaimed_units(store: &Store, plant: &Plant) -> Result<Vec<String>, StoreError> {
    let mut stored = store.stored_units().await?;
    stored.retain(|id| plant.units.iter().all(|unit| unit.id != *id));
    Ok(stored)
}

async fn progress(store: &Store, plant: &Plant) -> Result<HashMap<String, UnitProgress>, StoreError> {
    Ok(store.unit_progress(&unit_ids(plant)).await?.into_iter().map(|row| (row.unit.clone(), row)).collect())
}

/// Whether the unit's results follow this plant file.
fn follows(progress: &HashMap<String, UnitProgress>, unit: &Unit) -> bool {
    progress.get(&unit.id).is_some_and(|row| row.fingerprint == fingerprint(unit))
}

fn has_aliases(plant: &Plant, unit: &Unit) -> bool {
    plant.aliases.assets.iter().any(|alias| unit.assets.iter().any(|asset| asset.id == alias.id))
}
