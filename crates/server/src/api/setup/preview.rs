//! The KPIs that a plant file would give, from a sheet or from the stored readings.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::HeaderMap;
use chrono::{DateTime, FixedOffset};
use kalor_health::{Event, UnitContext};
use kalor_logsheet::Options;
use kalor_plant::{Millis, Plant, Readings, Series, Unit};
use kalor_store::{BEGINNING, END, StoreError, UnitTx};
use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::{IntoParams, ToSchema};

use super::form::{Form, Part, sheet_refusal};
use crate::api::extract::{Query, Shared, find_unit};
use crate::api::layout_query::LayoutQuery;
use crate::api::problem::{Problem, Reply};
use crate::api::time::site_time;
use crate::results::AssetResults;
use crate::results::facts::Facts;
use crate::setup::changes::earlier_unit;
use crate::setup::preview::{Computed, LoadSeries, PreviewAsset, cut};

/// They take 16 bytes each.
const MOST_READINGS: usize = 8_000_000;
/// The newest stored readings are fetched: so many stretches of them, each of up to so many bytes.
const STRETCHES: usize = 8;
const STRETCH_BYTES: usize = 2 << 20;
/// As for a body of JSON.
const PLANT_BYTES: usize = 2 << 20;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct PreviewQuery {
    /// A unit of the plant file that is sent. By default its first.
    unit: Option<String>,
    /// The sheet's file name, if its part has none. A date in it dates a sheet that has only hours.
    name: Option<String>,
}

/// It only describes the body.
#[derive(ToSchema)]
#[expect(dead_code)]
struct PreviewForm {
    /// The text of a plant file.
    plant: String,
    /// Without it, the unit's stored readings are used.
    #[schema(format = Binary, nullable = false)]
    sheet: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct PlantPreview {
    unit: String,
    /// The first reading that was computed.
    first: Option<DateTime<FixedOffset>>,
    last: Option<DateTime<FixedOffset>>,
    /// There were too many readings. Only the newest were computed, and no KPI that needs a baseline.
    partial: bool,
    assets: Vec<PreviewAsset>,
    /// From all of the sheet or the history. `null` if the unit names no load.
    load: Option<LoadSeries>,
}

/// What the database gives a unit.
#[derive(Default)]
struct Stored {
    events: Vec<Event>,
    readings: Option<Readings>,
    /// The start of the readings, if there are earlier ones.
    from: Option<Millis>,
}

/// Computes one unit of a plant file that is not saved. It stores nothing.
#[utoipa::path(
    post, path = "/plant-file/preview", tag = "set-up", params(PreviewQuery, LayoutQuery),
    request_body(content = inline(PreviewForm), content_type = "multipart/form-data"),
    responses((status = OK, body = PlantPreview)),
)]
pub(crate) async fn preview_plant_file(
    State(app): Shared,
    Query(query): Query<PreviewQuery>,
    Query(layout): Query<LayoutQuery>,
    headers: HeaderMap,
    body: Body,
) -> Reply<PlantPreview> {
    let form = Form::receive(&app, &headers, body, &["plant", "sheet"]).await?;
    let text = str::from_utf8(&form.require("plant")?.bytes).ok().filter(|text| text.len() <= PLANT_BYTES);
    let text = text.ok_or_else(|| Problem::unprocessable("`plant` must be UTF-8 text of at most 2 MB"))?;
    let (plant, in_force) = (block_in_place(|| crate::setup::load(text))?, app.plant());
    let id = query.unit.as_deref().or(plant.units.first().map(|unit| unit.id.as_str()));
    let unit = find_unit(&plant, id.unwrap_or_default())?.clone();
    let earlier = earlier_unit(&in_force, &plant, &unit).cloned();
    // With the same physics, the values in force are the new ones.
    let other = earlier.clone().filter(|earlier| earlier.fingerprint.physics != unit.fingerprint.physics);
    let settings = layout.settings(&plant)?;

    let has_sheet = form.get("sheet").is_some();
    let mut tx = app.store.begin(&earlier.as_ref().unwrap_or(&unit).id).await?;
    let own = stored(&mut tx, &plant, &unit, has_sheet).await?;
    let others = match &other {
        Some(other) => stored(&mut tx, &in_force, other, has_sheet).await?,
        None => Stored::default(),
    };
    let daily_loads = match earlier.as_ref().zip(own.from) {
        Some((earlier, before)) => daily_loads(&mut tx, &in_force, earlier, &unit, before).await?,
        None => Vec::new(),
    };
    drop(tx);

    form.work(move |form| {
        let sheet = form.get("sheet").map(|sheet| (sheet, sheet.options(query.name, settings)));
        let readings = |plant: &Plant, unit: &Unit, stored: Option<Readings>| match &sheet {
            Some((sheet, options)) => read(sheet, plant, unit, options),
            None => Ok(stored.unwrap_or_else(|| Readings::new(unit.tags.len()))),
        };
        let (zone, own_readings) = (plant.site.zone, readings(&plant, &unit, own.readings)?);
        let loads = unit.load.and_then(|tag| own_readings.tags.get(tag)).into_iter().flat_map(Series::iter);
        let load = LoadSeries::of(&unit, daily_loads.into_iter().chain(loads));
        let from = cut(&unit, &own_readings).or(own.from);
        let computed = Computed::new(&unit, UnitContext { zone, unit: &unit, events: &own.events }, own_readings, from);
        // A sheet of new tags may have nothing for the plant file in force.
        let before = other.as_ref().and_then(|unit| {
            let readings = readings(&in_force, unit, others.readings).ok()?;
            let from = cut(unit, &readings).max(from);
            Some(Computed::new(
                unit,
                UnitContext { zone: in_force.site.zone, unit, events: &others.events },
                readings,
                from,
            ))
        });
        let before = if other.is_some() { before.as_ref() } else { Some(&computed) };
        let index = |id: &str| earlier.as_ref()?.assets.iter().position(|asset| plant.aliases.asset(&asset.id) == id);
        let (first, last) = computed.span.map(|(first, last)| (site_time(zone, first), site_time(zone, last))).unzip();
        let assets = computed.assets(before, index);
        Ok(Json(PlantPreview { unit: unit.id.clone(), first, last, partial: computed.partial, assets, load }))
    })
    .await
}

async fn stored(tx: &mut UnitTx, plant: &Plant, unit: &Unit, has_sheet: bool) -> Result<Stored, StoreError> {
    let events = Facts::load(tx, plant.site.zone, unit).await?.unit_context().events.to_vec();
    let mut newest = None;
    for _ in 0..if has_sheet { 0 } else { STRETCHES } {
        let before = newest.map_or(END, |(from, _)| from);
        let Some((from, to)) = tx.last_stretch(BEGINNING, before, STRETCH_BYTES).await? else { break };
        newest = Some((from, newest.map_or(to, |(_, to)| to)));
    }
    let Some((from, to)) = newest else { return Ok(Stored { events, ..Stored::default() }) };
    let layers = tx.counted_layers(unit, from, to).await?;
    let readings = block_in_place(|| layers.readings())?;
    Ok(Stored { events, readings: Some(readings), from: tx.stretch(BEGINNING, from, 1).await?.map(|_| from) })
}

/// Each day's typical load before the readings that were fetched, if `unit` keeps the load's tag and uom.
async fn daily_loads(
    tx: &mut UnitTx,
    in_force: &Plant,
    earlier: &Unit,
    unit: &Unit,
    before: Millis,
) -> Result<Vec<(Millis, f64)>, StoreError> {
    let load = |unit: &Unit| unit.load.and_then(|tag| unit.tags.get(tag)).map(|tag| (tag.name.clone(), tag.uom));
    let zone = in_force.site.zone;
    let Some(results) = AssetResults::new(zone, earlier, 0).filter(|_| load(earlier) == load(unit)) else {
        return Ok(Vec::new());
    };
    let days = results.rollups(tx, BEGINNING, before).await?;
    Ok(days.iter().filter_map(|(day, rollup)| Some((zone.day_start(*day), rollup.get(None)?.load.into()))).collect())
}

fn read(sheet: &Part, plant: &Plant, unit: &Unit, options: &Options) -> Result<Readings, Problem> {
    Ok(kalor_logsheet::read_up_to(MOST_READINGS, &sheet.bytes, &plant.site, unit, options).map_err(sheet_refusal)?.0)
}
