//! The plant as its file describes it.

use std::collections::HashMap;

use axum::Json;
use axum::extract::State;
use chrono::{DateTime, FixedOffset};
use kalor_health::Standing;
use kalor_plant::{AssetInput, AssetLink, Column, Lack, Plant, lacking};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::extract::{Path, Query, Shared, find_asset, find_unit};
use super::page::Paging;
use super::problem::{Problem, Reply};
use super::time::site_time;
use crate::app::App;
use crate::results::AssetResults;
use crate::setup::revisions::PlantSource;

#[derive(Serialize, ToSchema)]
#[schema(as = Site)]
pub(super) struct SiteReply {
    name: String,
    /// An IANA name or a fixed offset.
    timezone: String,
    source: PlantSource,
    /// The revision in force, if the source is the database.
    revision: Option<i64>,
}

/// A generating unit.
#[derive(Serialize, ToSchema)]
#[schema(as = Unit)]
pub(super) struct UnitReply {
    id: String,
    name: String,
    /// The tag that gives the load.
    load: Option<String>,
    load_uom: Option<&'static str>,
    load_points: Vec<BandReply>,
    /// The ids of its assets.
    assets: Vec<String>,
    /// How often readings should arrive.
    expect_every_seconds: Option<f64>,
    /// Whether it is a worked example, which nobody watches.
    example: bool,
    newest_reading: Option<DateTime<FixedOffset>>,
}

/// A load point: the loads `[from, below)`, in the unit's `load_uom`.
#[derive(Serialize, ToSchema)]
#[schema(as = Band)]
pub(super) struct BandReply {
    name: String,
    from: Option<f64>,
    below: Option<f64>,
}

impl From<&kalor_plant::LoadPoint> for BandReply {
    fn from(band: &kalor_plant::LoadPoint) -> BandReply {
        let finite = |load: f64| load.is_finite().then_some(load);
        BandReply { name: band.name.clone(), from: finite(band.from), below: finite(band.below) }
    }
}

#[derive(Serialize, ToSchema)]
pub(super) struct Units {
    units: Vec<UnitReply>,
    next: Option<String>,
}

/// A heat exchanger.
#[derive(Serialize, ToSchema)]
#[schema(as = Asset)]
pub(super) struct AssetReply {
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
    limits: Vec<LimitReply>,
    /// The tags that its KPIs depend on.
    tags: Vec<String>,
    /// Its own keys in the plant file that read tags.
    inputs: Vec<AssetInput>,
    /// The assets that its keys name: a turbine's heaters in the feedwater's order, a boiler's gas path, and so on.
    links: Vec<AssetLink>,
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
#[schema(as = Limit)]
struct LimitReply {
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
    assets: Vec<AssetReply>,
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

    /// The same, without the worked examples that were not asked for by id.
    pub(super) fn watched<'a>(&self, plant: &'a Plant) -> Result<Vec<&'a kalor_plant::Unit>, Problem> {
        Ok(self.units(plant)?.iter().filter(|unit| self.unit.is_some() || !unit.example).collect())
    }
}

/// The site's name and time zone, and where its plant file comes from.
#[utoipa::path(get, path = "/site", tag = "plant", responses((status = OK, body = SiteReply)))]
pub(super) async fn get_site(State(app): Shared) -> Json<SiteReply> {
    let ((source, revision), site) = (app.source(), &app.plant().site);
    Json(SiteReply { name: site.name.clone(), timezone: site.zone.name(), source, revision })
}

/// The generating units.
#[utoipa::path(get, path = "/units", tag = "plant", params(Paging), responses((status = OK, body = Units)))]
pub(super) async fn list_units(State(app): Shared, Query(paging): Query<Paging>) -> Reply<Units> {
    let plant = app.plant();
    let (units, next) = paging.page()?.of(&plant.units);
    Ok(Json(Units { units: describe_units(&app, &plant, &units).await?, next }))
}

/// One generating unit.
#[utoipa::path(get, path = "/units/{id}", tag = "plant", params(("id" = String, Path)), responses((status = OK, body = UnitReply)))]
pub(super) async fn get_unit(State(app): Shared, Path(id): Path<String>) -> Reply<UnitReply> {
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
    let (asset_results, next) =
        paging.page()?.of(of.units(&plant)?.iter().flat_map(|unit| AssetResults::all(plant.site.zone, unit)));
    let mut standings = standings(&app, &asset_results).await?;
    Ok(Json(Assets {
        assets: asset_results.into_iter().map(|results| describe_asset(results, &mut standings)).collect(),
        next,
    }))
}

/// One heat exchanger.
#[utoipa::path(get, path = "/assets/{id}", tag = "plant", params(("id" = String, Path)), responses((status = OK, body = AssetReply)))]
pub(super) async fn get_asset(State(app): Shared, Path(id): Path<String>) -> Reply<AssetReply> {
    let plant = app.plant();
    let results = find_asset(&plant, &id)?;
    let mut standings = standings(&app, std::slice::from_ref(&results)).await?;
    Ok(Json(describe_asset(results, &mut standings)))
}

async fn describe_units(app: &App, plant: &Plant, units: &[&kalor_plant::Unit]) -> Result<Vec<UnitReply>, Problem> {
    let ids: Vec<&str> = units.iter().map(|unit| unit.id.as_str()).collect();
    let newest: HashMap<String, i64> = app.store.newest_readings(&ids).await?.into_iter().collect();
    let describe = |unit: &&kalor_plant::Unit| {
        let load = unit.load.and_then(|tag| unit.tags.get(tag));
        UnitReply {
            id: unit.id.clone(),
            name: unit.name.clone(),
            load: load.map(|tag| tag.name.clone()),
            load_uom: load.map(|tag| tag.uom.symbol()),
            load_points: unit.load_points.iter().map(BandReply::from).collect(),
            assets: unit.assets.iter().map(|asset| asset.id.clone()).collect(),
            expect_every_seconds: unit.expect_every.map(seconds),
            example: unit.example,
            newest_reading: newest.get(&unit.id).map(|&time| site_time(plant.site.zone, time)),
        }
    };
    Ok(units.iter().map(describe).collect())
}

/// By asset id.
pub(crate) async fn standings(
    app: &App,
    asset_results: &[AssetResults<'_>],
) -> Result<HashMap<String, Standing>, Problem> {
    let mut units: Vec<&str> = asset_results.iter().map(|results| results.unit.id.as_str()).collect();
    units.dedup();
    let stored = app.store.standings(&units).await?.into_iter();
    Ok(stored.filter_map(|(asset, standing)| Some((asset, serde_json::from_value(standing).ok()?))).collect())
}

fn describe_asset(
    AssetResults { unit, index, asset, columns, .. }: AssetResults,
    standings: &mut HashMap<String, Standing>,
) -> AssetReply {
    let limit = |limit: &kalor_plant::Limit| LimitReply {
        kpi: limit.kpi.name(),
        warn_below: limit.warn_below,
        critical_below: limit.critical_below,
        warn_above: limit.warn_above,
        critical_above: limit.critical_above,
        for_seconds: limit.duration.map(seconds),
    };
    AssetReply {
        id: asset.id.clone(),
        name: asset.name.clone(),
        unit: unit.id.clone(),
        kind: asset.kind.name(),
        area: asset.area(),
        tubes: asset
            .exchanger()
            .map_or(&[][..], |exchanger| &exchanger.tubes)
            .iter()
            .map(|tubes| TubeSection { section: tubes.name.clone(), count: tubes.count })
            .collect(),
        kpis: columns,
        lacking: lacking(unit, index),
        limits: asset.limits.iter().map(limit).collect(),
        tags: asset.tags().into_iter().filter_map(|tag| Some(unit.tags.get(tag)?.name.clone())).collect(),
        inputs: asset.inputs.clone(),
        links: asset.links.clone(),
        standing: standings.remove(&asset.id).unwrap_or_default(),
    }
}

fn seconds(duration: kalor_plant::Millis) -> f64 {
    duration as f64 / 1000.0
}
