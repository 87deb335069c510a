//! What a sheet holds, and a first plant file for it.

use std::io::Cursor;

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::HeaderMap;
use chrono::{DateTime, FixedOffset};
use kalor_logsheet::{Layout, Options, Setting, Settings, SheetError, Summary, Survey};
use kalor_plant::{DateOrder, Plant, Site, Uom, Zone};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::form::{Form, sheet_refusal};
use crate::api::extract::{Query, Shared};
use crate::api::layout_query::LayoutQuery;
use crate::api::plant::BandReply;
use crate::api::problem::{Problem, Reply};
use crate::api::time::site_time;
use crate::draft::PlantDraft;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct SurveyQuery {
    /// The sheet's file name, if its part has none. A date in it dates a sheet that has only hours.
    name: Option<String>,
    /// The zone of the plant's clocks. By default that of the plant file in force, or UTC.
    site_timezone: Option<String>,
}

/// It only describes the body.
#[derive(ToSchema)]
#[expect(dead_code)]
struct SurveyForm {
    #[schema(format = Binary)]
    sheet: String,
    /// A list of the tags with their descriptions and uoms.
    #[schema(format = Binary, nullable = false)]
    tags: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct SheetSurvey {
    tags: Vec<SurveyedTag>,
    first: Option<DateTime<FixedOffset>>,
    last: Option<DateTime<FixedOffset>>,
    /// The usual time between readings.
    step_seconds: Option<f64>,
    /// A cell that heads design figures.
    design: Option<String>,
    /// The tag that looks like the load.
    load: Option<String>,
    load_points: Vec<BandReply>,
    layout: Layout,
    /// What the reading and the tag list leave in doubt.
    notes: Vec<String>,
    /// The first cells that gave no good reading.
    problems: Vec<kalor_logsheet::Problem>,
    problem_count: u64,
    /// A plant file with one unit, `u1`, and no asset. It keeps any layout settings as `[layouts.sheet]`.
    text: String,
}

#[derive(Serialize, ToSchema)]
struct SurveyedTag {
    name: String,
    /// As the sheet or the tag list states it.
    uom: Option<&'static str>,
    /// The gauge form of a pressure that is not said to be gauge or absolute.
    gauge_uom: Option<&'static str>,
    description: Option<String>,
    /// Good readings.
    count: u64,
    bad: u64,
    min: Option<f64>,
    max: Option<f64>,
    median: Option<f64>,
}

/// Finds the tags of a sheet, and drafts a plant file. It stores nothing.
#[utoipa::path(
    post, path = "/plant-file/survey", tag = "set-up", params(SurveyQuery, LayoutQuery),
    request_body(content = inline(SurveyForm), content_type = "multipart/form-data"),
    responses((status = OK, body = SheetSurvey)),
)]
pub(crate) async fn survey_sheet(
    State(app): Shared,
    Query(query): Query<SurveyQuery>,
    Query(layout): Query<LayoutQuery>,
    headers: HeaderMap,
    body: Body,
) -> Reply<SheetSurvey> {
    let plant = app.plant();
    let zone = query.site_timezone.as_deref().map_or(Ok(plant.site.zone), Zone::parse);
    let site = Site {
        zone: zone.map_err(|cause| Problem::bad_request(format!("`site_timezone`: {cause}")))?,
        ..plant.site.clone()
    };
    let settings = layout.settings(&plant)?;
    let form = Form::receive(&app, &headers, body, &["sheet", "tags"]).await?;
    form.work(move |form| {
        let sheet = form.require("sheet")?;
        let options = Options { describe: true, ..sheet.options(query.name, settings) };
        let mut survey = kalor_logsheet::survey(Cursor::new(&sheet.bytes), &site, &options).map_err(refusal)?;
        let mut notes = Vec::from_iter(survey.summary.much_left_out.clone());
        if let Some(list) = form.get("tags") {
            let options = list.options(None, Settings::default());
            let remarks = kalor_logsheet::apply_tag_list(&mut survey, Cursor::new(&list.bytes), &site, &options);
            notes.extend(remarks.map_err(|error| Problem::unprocessable(format!("the tag list: {error}")))?);
        }
        describe(survey, &site, options.settings.given(), notes).map(Json)
    })
    .await
}

/// There is no plant file yet to state the order of dates, so the layout is offered for it.
fn refusal(error: SheetError) -> Problem {
    let choices = DateOrder::ALL.map(|order| Setting { key: "date_order".to_owned(), value: order.name().to_owned() });
    sheet_refusal(match error {
        SheetError::DateOrder(_) => SheetError::Unsettled {
            doubt: "its dates could be day-first or month-first".to_owned(),
            choices: choices.into(),
        },
        other => other,
    })
}

fn describe(survey: Survey, site: &Site, settings: &[Setting], notes: Vec<String>) -> Result<SheetSurvey, Problem> {
    let proven =
        DateOrder::ALL.into_iter().find(|order| survey.summary.layout.date_order.as_deref() == Some(order.name()));
    let draft =
        PlantDraft::new(&survey, Some(site.zone), proven.or(site.date_order), None).map_err(Problem::internal)?;
    let draft = draft.with_layout("sheet", settings);
    let (text, load) = (draft.tables(), draft.load().map(str::to_owned));
    let drafted = Plant::parse(&text).map(|plant| plant.units).unwrap_or_default();
    let bands = drafted.iter().filter(|unit| unit.load.is_some()).flat_map(|unit| &unit.load_points);
    let tag = |tag: kalor_logsheet::SurveyedTag| SurveyedTag {
        uom: tag.uom.map(Uom::symbol),
        gauge_uom: tag.gauge_uom.map(Uom::symbol),
        count: tag.count,
        bad: tag.bad,
        min: Some(tag.min).filter(|min| min.is_finite()),
        max: Some(tag.max).filter(|max| max.is_finite()),
        median: tag.sample.get(tag.sample.len() / 2).copied(),
        name: tag.name,
        description: tag.description,
    };
    let (first, last) =
        survey.span.map(|(first, last)| (site_time(site.zone, first), site_time(site.zone, last))).unzip();
    let Summary { layout, problems, problem_count, .. } = survey.summary;
    Ok(SheetSurvey {
        tags: survey.tags.into_iter().map(tag).collect(),
        first,
        last,
        step_seconds: survey.step.map(|step| step as f64 / 1000.0),
        design: survey.design,
        load,
        load_points: bands.filter(|band| band.from.is_finite()).map(BandReply::from).collect(),
        layout,
        notes,
        problems,
        problem_count,
        text,
    })
}
