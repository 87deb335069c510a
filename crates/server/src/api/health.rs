//! Each asset's health, and the planner's ranking of them.

use axum::Json;
use axum::extract::State;
use kalor_health::{Health, health, rank};
use kalor_store::{BEGINNING, END};
use serde::Serialize;
use utoipa::ToSchema;

use super::extract::{Path, Query, Shared, find_asset};
use super::page::Paging;
use super::plant::OfUnit;
use super::problem::{Problem, Reply};
use crate::app::App;
use crate::results::facts::Facts;
use crate::results::{Ledger, learnt};

#[derive(Serialize, ToSchema)]
pub(super) struct AssetHealth {
    asset: String,
    name: String,
    unit: String,
    kind: &'static str,
    #[serde(flatten)]
    health: Health,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Plan {
    /// The most urgent first.
    assets: Vec<AssetHealth>,
    next: Option<String>,
}

/// State, cleanliness, forecast and loss, as of the newest reading.
#[utoipa::path(
    get, path = "/assets/{id}/health", tag = "health", params(("id" = String, Path)),
    responses((status = OK, body = AssetHealth)),
)]
pub(super) async fn get_health(State(app): Shared, Path(id): Path<String>) -> Reply<AssetHealth> {
    let plant = app.plant();
    let assessed = assess(&app, &[find_asset(&plant, &id)?]).await?.pop();
    assessed.map(Json).ok_or_else(|| Problem::not_found(id))
}

/// Every asset's health, ranked by when it is due for cleaning and by what it loses.
#[utoipa::path(get, path = "/plan", tag = "health", params(OfUnit, Paging), responses((status = OK, body = Plan)))]
pub(super) async fn get_plan(
    State(app): Shared,
    Query(of): Query<OfUnit>,
    Query(paging): Query<Paging>,
) -> Reply<Plan> {
    let (plant, page) = (app.plant(), paging.page()?);
    let mut all = Vec::new();
    for unit in of.units(&plant)? {
        all.extend(assess(&app, &Ledger::all(plant.site.zone, unit)).await?);
    }
    all.sort_by(|a, b| rank(&a.health, &b.health));
    let (assets, next) = page.of(all);
    Ok(Json(Plan { assets, next }))
}

/// The health of some assets of one unit.
async fn assess(app: &App, ledgers: &[Ledger<'_>]) -> Result<Vec<AssetHealth>, Problem> {
    let Some(&Ledger { zone, unit, .. }) = ledgers.first() else { return Ok(Vec::new()) };
    let mut tx = app.store.begin(&unit.id).await?;
    let (facts, learnt) = (Facts::load(&mut tx, zone, unit).await?, learnt(&mut tx, unit).await?);
    let mut assessed = Vec::new();
    for ledger in ledgers {
        let days: Vec<_> =
            ledger.evidence(&mut tx, BEGINNING, END).await?.into_iter().map(|(_, evidence)| evidence).collect();
        let health = tokio::task::block_in_place(|| health(facts.subject(), &learnt, ledger.index, &days));
        assessed.push(AssetHealth {
            asset: ledger.asset.id.clone(),
            name: ledger.asset.name.clone(),
            unit: unit.id.clone(),
            kind: ledger.asset.kind.name(),
            health,
        });
    }
    Ok(assessed)
}
