//! Each asset's health, and the planner's ranking of them.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use kalor_health::{Health, Outage, rank};
use kalor_logsheet::Format;
use kalor_plant::{DAY, UomSystem, Zone};
use kalor_store::END;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::download::{self, Workbook};
use super::extract::{Path, Query, Shared, find_asset};
use super::page::Paging;
use super::plant::OfUnit;
use super::problem::{Problem, Reply};
use super::time::{Time, optional_time};
use crate::app::App;
use crate::results::AssetResults;
use crate::results::unit::UnitResults;

#[derive(Serialize, ToSchema)]
pub(super) struct AssetHealth {
    pub(super) asset: String,
    pub(super) name: String,
    pub(super) unit: String,
    pub(super) kind: &'static str,
    #[serde(flatten)]
    pub(super) health: Health,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Plan)]
pub(super) struct PlanReply {
    /// The most urgent first.
    assets: Vec<AssetHealth>,
    next: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct PlanQuery {
    #[param(inline)]
    format: Option<PlanFormat>,
    /// For a `csv` or an `xlsx`.
    #[param(inline)]
    uoms: Option<UomSystem>,
    /// Only the assets that are due within so many days from today, or overdue.
    due_within: Option<u16>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct OutageQuery {
    /// The day of the next outage. Each asset then says what cleaning it on that day would save.
    #[param(value_type = Option<String>, example = "2026-03-01")]
    outage: Option<Time>,
    /// The day of the outage after that; a year later by default.
    #[param(value_type = Option<String>)]
    following_outage: Option<Time>,
}

impl OutageQuery {
    pub(super) fn outage(&self, zone: Zone) -> Result<Option<Outage>, Problem> {
        let following = optional_time(zone, "following_outage", self.following_outage.as_ref())?;
        let Some(date) = optional_time(zone, "outage", self.outage.as_ref())? else {
            return following.map_or(Ok(None), |_| Err(Problem::bad_request("`following_outage` needs `outage`")));
        };
        let (following, date) = (zone.day(following.unwrap_or(date + 365 * DAY)), zone.day(date));
        if !(1..=3660).contains(&(following - date).num_days()) {
            return Err(Problem::bad_request("`following_outage` must be from a day to ten years after `outage`"));
        }
        Ok(Some(Outage { date, following }))
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct HealthQuery {
    /// Judge only from the site days that begin before this time, as for the end of a past period.
    #[param(value_type = Option<String>, example = "2025-11-01")]
    to: Option<Time>,
}

/// All but `json` give the whole plan as a file. `ics` is a calendar of the cleanings that are due.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum PlanFormat {
    Json,
    Csv,
    Xlsx,
    Ics,
}

/// State, cleanliness, forecast and loss, as of the newest reading.
#[utoipa::path(
    get, path = "/assets/{id}/health", tag = "health", params(("id" = String, Path), HealthQuery),
    responses((status = OK, body = AssetHealth)),
)]
pub(super) async fn get_health(
    State(app): Shared,
    Path(id): Path<String>,
    Query(query): Query<HealthQuery>,
) -> Reply<AssetHealth> {
    let plant = app.plant();
    let to = optional_time(plant.site.zone, "to", query.to.as_ref())?.unwrap_or(END);
    let assessed = assess(&app, &[find_asset(&plant, &id)?], to, None).await?.pop();
    assessed.map(Json).ok_or_else(|| Problem::not_found(id))
}

/// Every asset's health, ranked by when it is due for cleaning and by what it loses.
#[utoipa::path(
    get, path = "/plan", tag = "health", params(OfUnit, PlanQuery, OutageQuery, Paging),
    responses((status = OK, description = "A page, or the whole plan as a file", content(
        (PlanReply = "application/json"), (String = "text/csv"), (String = "text/calendar"),
        (Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ))),
)]
pub(super) async fn get_plan(
    State(app): Shared,
    Query(of): Query<OfUnit>,
    Query(query): Query<PlanQuery>,
    Query(outage): Query<OutageQuery>,
    Query(paging): Query<Paging>,
) -> Result<Response, Problem> {
    let (plant, page) = (app.plant(), paging.page()?);
    let (zone, uoms) = (plant.site.zone, query.uoms.unwrap_or_default());
    let (outage, mut all) = (outage.outage(zone)?, Vec::new());
    for unit in of.watched(&plant)? {
        all.extend(assess(&app, &AssetResults::all(zone, unit), END, outage).await?);
    }
    if let Some(days) = query.due_within {
        let last = zone.day(chrono::Utc::now().timestamp_millis() + i64::from(days) * DAY);
        all.retain(|asset| asset.health.due.is_some_and(|due| due <= last));
    }
    all.sort_by(|a, b| rank(&a.health, &b.health));
    match query.format {
        Some(PlanFormat::Csv) => download::plan::send(&app, zone, (Format::Csv, uoms), all).await,
        Some(PlanFormat::Xlsx) => download::plan::send(&app, zone, (Format::Xlsx, uoms), all).await,
        Some(PlanFormat::Ics) => Ok(download::calendar::send(&plant.site, &all)),
        Some(PlanFormat::Json) | None => {
            let (assets, next) = page.of(all);
            Ok(Json(PlanReply { assets, next }).into_response())
        }
    }
}

/// The health of some assets of one unit.
async fn assess(
    app: &App,
    asset_results: &[AssetResults<'_>],
    to: i64,
    outage: Option<Outage>,
) -> Result<Vec<AssetHealth>, Problem> {
    let Some(&AssetResults { zone, unit, .. }) = asset_results.first() else { return Ok(Vec::new()) };
    let mut tx = app.store.begin(&unit.id).await?;
    let (of_unit, mut assessed) = (UnitResults::load(&mut tx, zone, unit).await?, Vec::new());
    for results in asset_results {
        let health = of_unit.health(&mut tx, results, to, outage).await?;
        assessed.push(AssetHealth {
            asset: results.asset.id.clone(),
            name: results.asset.name.clone(),
            unit: unit.id.clone(),
            kind: results.asset.kind.name(),
            health,
        });
    }
    Ok(assessed)
}
