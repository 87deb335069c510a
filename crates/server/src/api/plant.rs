//! The plant as its file describes it.

use std::collections::HashMap;

use axum::Json;
use axum::extract::State;
use chrono::{DateTime, FixedOffset};
use kalor_health::Standing;
use kalor_plant::{Column, Lack, Plant, lacking};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::extract::{Path, Query, Shared, find_asset, find_unit};
use super::page::Paging;
use super::problem::{Problem, Reply};
use super::time::site_time;
use crate::app::App;
use crate::results::Ledger;

#[derive(Serialize, ToSchema)]
pub(super) struct Site {
    name: String,
    /// An IANA name or a fixed offset.
    timezone: String,
}

/// A generating unit.
#[derive(Serialize, ToSchema)]
pub(super) struct Unit {
    id: String,
    name: String,
    /// The tag that gives the load.
    load: Option<String>,
    load_uom: Option<&'static str>,
    load_points: Vec<Band>,
    /// The ids of its assets.
    assets: Vec<String>,
    /// How often readings should arrive.
    expect_every_seconds: Option<f64>,
    newest_reading: Option<DateTime<FixedOffset>>,
}

/// A load point: the loads `[from, below)`, in the unit's `load_uom`.
#[derive(Serialize, ToSchema)]
pub(super) struct Band {
    name: String,
    from: Option<f64>,
    below: Option<f64>,
}

impl From<&kalor_plant::LoadPoint> for Band {
    fn from(band: &kalor_plant::LoadPoint) -> Band {
        let finite = |load: f64| load.is_finite().then_some(load);
        Band { name: band.name.clone(), from: finite(band.from), below: finite(band.below) }
    }
}

#[derive(Serialize, ToSchema)]
pub(super) struct Units {
    units: Vec<Unit>,
    next: Option<String>,
}

/// A heat exchanger.
#[derive(Serialize, ToSchema)]
pub(super) struct Asset {
    id: String,
    name: String,
    unit: String,
    kind: &'static str,
    /// The outside area as built, in m2.
    area: Option<f64>,
    /// Its sections of tubes, as built. There are none if the plant file gives no `tubes`.
    tubes: Vec<TubeSection>,
    /// The KPIs that it has.
    kpis: Vec<Column>,
    /// The KPIs that it would have with more in the plant file.
    lacking: Vec<Lack>,
    limits: Vec<Limit>,
    /// The tags that its KPIs depend on.
    tags: Vec<String>,
    standing: Standing,
}

#[derive(Serialize, ToSchema)]
struct TubeSection {
    /// The name by which a plugging or a what-if picks it.
    section: Option<String>,
    /// All tubes, plugged ones included.
    count: u32,
}

/// Thresholds in the KPI's uom.
#[derive(Serialize, ToSchema)]
struct Limit {
    kpi: &'static str,
    warn_below: Option<f64>,
    critical_below: Option<f64>,
    warn_above: Option<f64>,
    critical_above: Option<f64>,
    /// How long a threshold must be passed, if the plant file says.
    for_seconds: Option<f64>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Assets {
    assets: Vec<Asset>,
    next: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct OfUnit {
    /// Only those of this unit.
    unit: Option<String>,
}

impl OfUnit {
    pub(super) fn units<'a>(&self, plant: &'a Plant) -> Result<&'a [kalor_plant::Unit], Problem> {
        self.unit.as_deref().map_or(Ok(&plant.units), |id| find_unit(plant, id).map(std::slice::from_ref))
    }
}

/// The site's name and time zone.
#[utoipa::path(get, path = "/site", tag = "plant", responses((status = OK, body = Site)))]
pub(super) async fn get_site(State(app): Shared) -> Json<Site> {
    let site = &app.plant().site;
    Json(Site { name: site.name.clone(), timezone: site.zone.name() })
}

/// The generating units.
#[utoipa::path(get, path = "/units", tag = "plant", params(Paging), responses((status = OK, body = Units)))]
pub(super) async fn list_units(State(app): Shared, Query(paging): Query<Paging>) -> Reply<Units> {
    let plant = app.plant();
    let (units, next) = paging.page()?.of(&plant.units);
    Ok(Json(Units { units: describe_units(&app, &plant, &units).await?, next }))
}

/// One generating unit.
#[utoipa::path(get, path = "/units/{id}", tag = "plant", params(("id" = String, Path)), responses((status = OK, body = Unit)))]
pub(super) async fn get_unit(State(app): Shared, Path(id): Path<String>) -> Reply<Unit> {
    let plant = app.plant();
    let described = describe_units(&app, &plant, &[find_unit(&plant, &id)?]).await?.pop();
    described.map(Json).ok_or_else(|| Problem::not_found(id))
}

/// The heat exchangers.
#[utoipa::path(get, path = "/assets", tag = "plant", params(OfUnit, Paging), responses((status = OK, body = Assets)))]
pub(super) async fn list_assets(
    State(app): Shared,
    Query(of): Query<OfUnit>,
    Query(paging): Query<Paging>,
) -> Reply<Assets> {
    let plant = app.plant();
    let (ledgers, next) =
        paging.page()?.of(of.units(&plant)?.iter().flat_map(|unit| Ledger::all(plant.site.zone, unit)));
    let mut standings = standings(&app, &ledgers).await?;
    Ok(Json(Assets {
        assets: ledgers.into_iter().map(|ledger| describe_asset(ledger, &mut standings)).collect(),
        next,
    }))
}

/// One heat exchanger.
#[utoipa::path(get, path = "/assets/{id}", tag = "plant", params(("id" = String, Path)), responses((status = OK, body = Asset)))]
pub(super) async fn get_asset(State(app): Shared, Path(id): Path<String>) -> Reply<Asset> {
    let plant = app.plant();
    let ledger = find_asset(&plant, &id)?;
    let mut standings = standings(&app, std::slice::from_ref(&ledger)).await?;
    Ok(Json(describe_asset(ledger, &mut standings)))
}

async fn describe_units(app: &App, plant: &Plant, units: &[&kalor_plant::Unit]) -> Result<Vec<Unit>, Problem> {
    let ids: Vec<&str> = units.iter().map(|unit| unit.id.as_str()).collect();
    let newest: HashMap<String, i64> = app.store.newest_readings(&ids).await?.into_iter().collect();
    let describe = |unit: &&kalor_plant::Unit| {
        let load = unit.load.and_then(|tag| unit.tags.get(tag));
        Unit {
            id: unit.id.clone(),
            name: unit.name.clone(),
            load: load.map(|tag| tag.name.clone()),
            load_uom: load.map(|tag| tag.uom.symbol()),
            load_points: unit.load_points.iter().map(Band::from).collect(),
            assets: unit.assets.iter().map(|asset| asset.id.clone()).collect(),
            expect_every_seconds: unit.expect_every.map(seconds),
            newest_reading: newest.get(&unit.id).map(|&time| site_time(plant.site.zone, time)),
        }
    };
    Ok(units.iter().map(describe).collect())
}

/// By asset id.
pub(crate) async fn standings(app: &App, ledgers: &[Ledger<'_>]) -> Result<HashMap<String, Standing>, Problem> {
    let mut units: Vec<&str> = ledgers.iter().map(|ledger| ledger.unit.id.as_str()).collect();
    units.dedup();
    let stored = app.store.standings(&units).await?.into_iter();
    Ok(stored.filter_map(|(asset, standing)| Some((asset, serde_json::from_value(standing).ok()?))).collect())
}

fn describe_asset(
    Ledger { unit, index, asset, columns, .. }: Ledger,
    standings: &mut HashMap<String, Standing>,
) -> Asset {
    let limit = |limit: &kalor_plant::Limit| Limit {
        kpi: limit.kpi.name(),
        warn_below: limit.warn_below,
        critical_below: limit.critical_below,
        warn_above: limit.warn_above,
        critical_above: limit.critical_above,
        for_seconds: limit.duration.map(seconds),
    };
    Asset {
        id: asset.id.clone(),
        name: asset.name.clone(),
        unit: unit.id.clone(),
        kind: asset.kind.name(),
        area: asset.area,
        tubes: asset
            .tubes
            .iter()
            .map(|tubes| TubeSection { section: tubes.name.clone(), count: tubes.count })
            .collect(),
        kpis: columns,
        lacking: lacking(unit, index),
        limits: asset.limits.iter().map(limit).collect(),
        tags: asset.tags().into_iter().filter_map(|tag| Some(unit.tags.get(tag)?.name.clone())).collect(),
        standing: standings.remove(&asset.id).unwrap_or_default(),
    }
}

fn seconds(duration: kalor_plant::Millis) -> f64 {
    duration as f64 / 1000.0
}
