//! Stored readings, and each tag's last.

use std::collections::BTreeMap;

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use chrono::{DateTime, FixedOffset};
use kalor_plant::{Unit, Uom, UomKind, Zone, unknown};
use kalor_store::Version;
use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::{IntoParams, ToSchema};

use super::download::{self, ReplyFormat, Workbook};
use super::extract::{Path, Query, Shared, find_unit};
use super::page::{Page, Paging};
use super::problem::{Problem, Reply};
use super::time::{Period, site_time};
use crate::results::baselines;
use crate::results::calendar::Bucket;
use crate::results::readings::{ReadingBuckets, ReadingSlices, TagBucket};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ReadingsQuery {
    /// Only this tag's readings.
    tag: Option<String>,
    /// Also give the values that were later corrected. JSON only.
    history: Option<bool>,
    /// Give the median of each tag's good readings in each hour, day, week or month of site time.
    #[param(inline)]
    bucket: Option<Bucket>,
    /// With `bucket`: also give the lowest and the highest of them.
    extremes: Option<bool>,
    #[param(inline)]
    format: Option<ReplyFormat>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Readings)]
pub(super) struct ReadingsReply {
    unit: String,
    /// By tag.
    uom: BTreeMap<String, String>,
    /// Oldest first.
    readings: Vec<ReadingReply>,
    next: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Reading)]
struct ReadingReply {
    time: DateTime<FixedOffset>,
    tag: String,
    /// `null` for a bad reading.
    value: Option<f64>,
    /// The import that stored it; 0 for a bucket.
    import: i64,
    /// Whether a later import corrected it. Such readings are given only with `history`.
    replaced: bool,
    /// The readings that a bucket stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
    /// With `extremes`.
    #[serde(skip_serializing_if = "Option::is_none")]
    low: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    high: Option<f64>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Tags)]
pub(super) struct TagsReply {
    unit: String,
    tags: Vec<TagReply>,
    next: Option<String>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Tag)]
struct TagReply {
    name: String,
    uom: &'static str,
    /// How its values convert. `null` unless it is a temperature, a pressure, or a flow by mass or volume.
    si: Option<Conversion>,
    aliases: Vec<String>,
    /// From the plant file.
    description: Option<String>,
    /// Of a calculated tag, which takes no readings of its own.
    formula: Option<String>,
    /// The lowest and the highest plausible value: the plant file's `range`, or a wide default.
    range: [f64; 2],
    /// The time of its newest reading.
    time: Option<DateTime<FixedOffset>>,
    value: Option<f64>,
    quality: QualityReply,
}

/// A tag's value times `scale`, plus `zero`, is in `uom`.
#[derive(Serialize, ToSchema)]
struct Conversion {
    /// `°C`, `K` for a difference, `kPa`, `kPag` for a gauge or vacuum pressure, `kg/s` or `m3/s`.
    uom: &'static str,
    scale: f64,
    zero: f64,
}

impl Conversion {
    fn of(from: Uom) -> Option<Conversion> {
        let (uom, size, zero) = match from.kind() {
            UomKind::Temperature => ("°C", 1.0, 273.15),
            UomKind::TemperatureDifference => ("K", 1.0, 0.0),
            UomKind::Pressure => (if from.is_gauge() { "kPag" } else { "kPa" }, 1e3, 0.0),
            UomKind::MassFlow => ("kg/s", 1.0, 0.0),
            UomKind::VolumeFlow => ("m3/s", 1.0, 0.0),
            _ => return None,
        };
        Some(Conversion { uom, scale: from.scale() / size, zero: (from.to_si(0.0, 0.0) - zero) / size })
    }
}

/// Of a tag's newest reading.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Quality)]
enum QualityReply {
    Good,
    /// Good, but too long before the unit's newest reading to be used with it.
    Old,
    /// Outside the tag's range.
    Implausible,
    Bad,
    /// There is no reading.
    Missing,
    /// A firing alert says that it may be off, or that it reads what is impossible.
    Suspect,
}

fn find_tag(unit: &Unit, name: &str) -> Result<usize, Problem> {
    unit.find_tag(name)
        .ok_or_else(|| Problem::bad_request(unknown("tag", name, unit.tags.iter().map(|tag| tag.name.as_str()))))
}

/// Readings exactly as stored, or per bucket.
///
/// Those stored before a tag's uom was changed are converted to the present one. A file has a row per time and a
/// column per tag, and imports again unchanged. A tag with a formula has a value at each time at which one of its
/// inputs has a reading, and the `import` of that reading. A bucket is given whole if it overlaps the period, and is left
/// out if it has no good reading.
#[utoipa::path(
    get, path = "/units/{id}/readings", tag = "readings", params(("id" = String, Path), ReadingsQuery, Period, Paging),
    responses((status = OK, description = "A page, or the whole range as a file", content(
        (ReadingsReply = "application/json"), (String = "text/csv"),
        (Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ))),
)]
pub(super) async fn list_readings(
    State(app): Shared,
    Path(id): Path<String>,
    Query(query): Query<ReadingsQuery>,
    Query(period): Query<Period>,
    Query(paging): Query<Paging>,
) -> Result<Response, Problem> {
    let plant = app.plant();
    let (unit, zone) = (find_unit(&plant, &id)?, plant.site.zone);
    let only = query.tag.as_deref().map(|name| find_tag(unit, name)).transpose()?;
    let tags: Vec<usize> = only.map_or_else(|| (0..unit.tags.len()).collect(), |tag| vec![tag]);
    let (mut span, page) = (period.span(zone)?, paging.page::<3>()?);
    let (history, extremes) = (query.history == Some(true), query.extremes == Some(true));
    let format = query.format.and_then(ReplyFormat::of_table);
    if history && (format.is_some() || query.bucket.is_some()) {
        return Err(Problem::bad_request(
            "`history` needs JSON and no `bucket`, since those have one value for each tag and time",
        ));
    }
    if let Some(format) = format {
        let request = download::readings::Request { unit: id, tags, span, bucket: query.bucket, extremes };
        return download::readings::send(&app, plant.clone(), format, request).await;
    }
    span.from = page.start.map_or(span.from, |[time, ..]| time.clamp(span.from, span.to));
    let slices = ReadingSlices { store: &app.store, unit, span };
    let (readings, next) = match query.bucket {
        None => page_of_readings(slices, zone, only, history, page).await?,
        Some(bucket) => {
            page_of_buckets(ReadingBuckets::new(slices, bucket, zone, &tags), unit, zone, extremes, page).await?
        }
    };
    let uom = tags.iter().map(|&tag| (unit.tags[tag].name.clone(), unit.tags[tag].uom.symbol().to_owned())).collect();
    Ok(Json(ReadingsReply { unit: id, uom, readings, next }).into_response())
}

async fn page_of_readings(
    mut slices: ReadingSlices<'_>,
    zone: Zone,
    only: Option<usize>,
    history: bool,
    page: Page<3>,
) -> Result<(Vec<ReadingReply>, Option<String>), Problem> {
    let key = |version: &Version| [version.time, version.tag as i64, version.import];
    let chosen = |(version, replaced): &(Version, bool)| {
        only.is_none_or(|tag| tag == version.tag)
            && page.start.is_none_or(|start| key(version) >= start)
            && (history || !replaced)
    };
    let mut found = Vec::new();
    while found.len() < page.wanted()
        && let Some(slice) = slices.next().await?
    {
        let versions = block_in_place(|| slice.versions())?;
        let alike = versions.chunk_by(|a, b| (a.time, a.tag) == (b.time, b.tag));
        found.extend(alike.flat_map(mark_replaced).filter(chosen).take(page.wanted()));
    }
    let next = page.cut(&mut found, |(version, _)| key(version));
    let reading = |(Version { time, tag, value, import }, replaced): (Version, bool)| {
        let (tag, value) = (slices.unit.tags[tag].name.clone(), value.is_finite().then_some(value));
        ReadingReply { time: site_time(zone, time), tag, value, import, replaced, count: None, low: None, high: None }
    };
    Ok((found.into_iter().map(reading).collect(), next))
}

async fn page_of_buckets(
    mut buckets: ReadingBuckets<'_>,
    unit: &Unit,
    zone: Zone,
    extremes: bool,
    page: Page<3>,
) -> Result<(Vec<ReadingReply>, Option<String>), Problem> {
    let key = |bucket: &TagBucket| [bucket.time, bucket.tag as i64, 0];
    let mut found = Vec::new();
    while found.len() < page.wanted()
        && let Some(more) = buckets.next().await?
    {
        found.extend(more.into_iter().filter(|bucket| page.start.is_none_or(|start| key(bucket) >= start)));
    }
    let next = page.cut(&mut found, key);
    let reading = |TagBucket { time, tag, count, median, low, high }| {
        let (time, tag, (low, high)) =
            (site_time(zone, time), unit.tags[tag].name.clone(), extremes.then_some((low, high)).unzip());
        ReadingReply { time, tag, value: Some(median), import: 0, replaced: false, count: Some(count), low, high }
    };
    Ok((found.into_iter().map(reading).collect(), next))
}

/// Of one reading's versions the last good one stands, or else the last.
fn mark_replaced(versions: &[Version]) -> impl Iterator<Item = (Version, bool)> {
    let stands =
        versions.iter().rposition(|version| !version.value.is_nan()).unwrap_or(versions.len().saturating_sub(1));
    versions.iter().enumerate().map(move |(index, version)| (*version, index != stands))
}

/// The unit's tags, each with its newest reading.
#[utoipa::path(
    get, path = "/units/{id}/tags", tag = "readings", params(("id" = String, Path), Paging),
    responses((status = OK, body = TagsReply)),
)]
pub(super) async fn list_tags(
    State(app): Shared,
    Path(id): Path<String>,
    Query(paging): Query<Paging>,
) -> Reply<TagsReply> {
    let plant = app.plant();
    let unit = find_unit(&plant, &id)?;
    let mut tx = app.store.begin(&unit.id).await?;
    let (last, findings) = (tx.last_readings(unit).await?, baselines(&mut tx, unit).await?.findings);
    let newest = last.iter().flatten().map(|&(time, _)| time).max().unwrap_or(0);
    let describe = |(tag, last): (&kalor_plant::Tag, Option<(i64, f64)>)| {
        let (low, high) = tag.plausible();
        let quality = match last {
            None => QualityReply::Missing,
            Some((_, value)) if value.is_nan() => QualityReply::Bad,
            Some((_, value)) if !(low..=high).contains(&value) => QualityReply::Implausible,
            Some((time, _)) if unit.slot_start(newest) - time > unit.max_age => QualityReply::Old,
            Some(_) if findings.suspects(&tag.name) => QualityReply::Suspect,
            Some(_) => QualityReply::Good,
        };
        TagReply {
            name: tag.name.clone(),
            uom: tag.uom.symbol(),
            si: Conversion::of(tag.uom),
            aliases: tag.aliases.clone(),
            description: tag.description.clone(),
            formula: tag.formula.as_ref().map(|formula| formula.text().to_owned()),
            range: [low, high],
            time: last.map(|(time, _)| site_time(plant.site.zone, time)),
            value: last.map(|(_, value)| value).filter(|value| value.is_finite()),
            quality,
        }
    };
    let (tags, next) = paging.page()?.of(unit.tags.iter().zip(last).map(describe));
    Ok(Json(TagsReply { unit: id, tags, next }))
}
