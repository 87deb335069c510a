//! A unit's heat rate and where it is lost, its report, and two periods of an asset side by side.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use chrono::{DateTime, FixedOffset};
use kalor_health::{Comparison, DayRate, LossTable, Reference, compare, heat_rates, loss_table};
use kalor_plant::UomSystem;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::download::{Workbook, attachment};
use super::extract::{Path, Query, Shared, find_asset, find_unit};
use super::health::OutageQuery;
use super::kpis::find_load_point;
use super::problem::{Problem, Reply};
use super::time::{Period, Time, site_time};
use crate::report::{self, UnitReport};
use crate::results::calendar::{Span, day_of};
use crate::results::unit::UnitResults;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct LossesQuery {
    /// Only this load point.
    load_point: Option<String>,
    /// Where the targets come from; the baseline by default.
    #[param(inline)]
    against: Option<Reference>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Losses {
    unit: String,
    from: DateTime<FixedOffset>,
    to: DateTime<FixedOffset>,
    #[serde(flatten)]
    table: LossTable,
    /// The heat rate and its target on each day that has one.
    days: Vec<DayRate>,
}

/// The heat rate, and each loss in heat rate, fuel and money.
///
/// It is of whole site days: by default the 30 that end with the newest reading.
#[utoipa::path(
    get, path = "/units/{id}/losses", tag = "health", params(("id" = String, Path), LossesQuery, Period),
    responses((status = OK, body = Losses)),
)]
pub(super) async fn get_losses(
    State(app): Shared,
    Path(id): Path<String>,
    Query(query): Query<LossesQuery>,
    Query(period): Query<Period>,
) -> Reply<Losses> {
    let plant = app.plant();
    let (zone, unit) = (plant.site.zone, find_unit(&plant, &id)?);
    let load_point = query.load_point.as_deref().map(|name| find_load_point(unit, name)).transpose()?;
    let mut tx = app.store.begin(&unit.id).await?;
    let results = UnitResults::load(&mut tx, zone, unit).await?;
    let span = results.whole_days(&mut tx, period.span(zone)?).await?;
    let (days, against) = (results.days(&mut tx, span).await?, query.against.unwrap_or_default());
    let (table, days) = (loss_table(unit, &days, load_point, against), heat_rates(unit, &days, load_point, against));
    Ok(Json(Losses {
        unit: unit.id.clone(),
        from: site_time(zone, span.from),
        to: site_time(zone, span.to),
        table,
        days,
    }))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct ReportQuery {
    #[param(inline)]
    format: Option<ReportFormat>,
    #[param(inline)]
    uoms: Option<UomSystem>,
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum ReportFormat {
    Html,
    Xlsx,
}

/// A report to send: one HTML file that prints well, or a workbook.
///
/// It is of whole site days: by default the 30 that end with the newest reading.
#[utoipa::path(
    get, path = "/units/{id}/report", tag = "health", params(("id" = String, Path), ReportQuery, OutageQuery, Period),
    responses((status = OK, description = "The report", content(
        (String = "text/html"), (Workbook = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ))),
)]
pub(super) async fn get_report(
    State(app): Shared,
    Path(id): Path<String>,
    Query(query): Query<ReportQuery>,
    Query(outage): Query<OutageQuery>,
    Query(period): Query<Period>,
) -> Result<Response, Problem> {
    let plant = app.plant();
    let (zone, unit) = (plant.site.zone, find_unit(&plant, &id)?);
    let (span, outage) = (period.span(zone)?, outage.outage(zone)?);
    let gathered = UnitReport::gather(&mut app.store.begin(&unit.id).await?, &plant.site, unit, span, outage).await?;
    let document = gathered.document(query.uoms.unwrap_or_default());
    if let Some(ReportFormat::Xlsx) = query.format {
        let workbook = document.workbook().map_err(Problem::unprocessable)?;
        return Ok(attachment(&gathered.stem(), "xlsx", report::XLSX, Body::from(workbook)));
    }
    let policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'";
    Ok(([(header::CONTENT_TYPE, report::HTML), (header::CONTENT_SECURITY_POLICY, policy)], document.html())
        .into_response())
}

/// Each period is of whole site days.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct TwoPeriods {
    /// The first day of one period.
    #[param(value_type = String, example = "2025-01-01")]
    before_from: Time,
    /// The first day after it.
    #[param(value_type = String, example = "2025-02-01")]
    before_to: Time,
    /// The first day of the other.
    #[param(value_type = String, example = "2025-06-01")]
    after_from: Time,
    /// The first day after that.
    #[param(value_type = String, example = "2025-07-01")]
    after_to: Time,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Comparisons {
    asset: String,
    /// Those that both periods have.
    load_points: Vec<Comparison>,
}

/// Every KPI in two periods at equal load, with the ± of its change.
#[utoipa::path(
    get, path = "/assets/{id}/comparison", tag = "health", params(("id" = String, Path), TwoPeriods),
    responses((status = OK, body = Comparisons)),
)]
pub(super) async fn get_comparison(
    State(app): Shared,
    Path(id): Path<String>,
    Query(periods): Query<TwoPeriods>,
) -> Reply<Comparisons> {
    let plant = app.plant();
    let results = find_asset(&plant, &id)?;
    let span = |name: &str, from: &Time, to: &Time| {
        let (from, to) =
            (from.read(results.zone, &format!("{name}_from"))?, to.read(results.zone, &format!("{name}_to"))?);
        if from >= to {
            return Err(Problem::bad_request(format!("`{name}_from` must be before `{name}_to`")));
        }
        Ok(Span { from: day_of(results.zone, from).from, to })
    };
    let (before, after) = (
        span("before", &periods.before_from, &periods.before_to)?,
        span("after", &periods.after_from, &periods.after_to)?,
    );
    let mut tx = app.store.begin(&results.unit.id).await?;
    let (before, after) = (
        results.rollups(&mut tx, before.from, before.to).await?,
        results.rollups(&mut tx, after.from, after.to).await?,
    );
    Ok(Json(Comparisons {
        asset: results.asset.id.clone(),
        load_points: compare(results.unit, results.index, [&before, &after]),
    }))
}
