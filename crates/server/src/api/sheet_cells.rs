//! A sheet's first cells, for a form that states its layout.

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::HeaderMap;
use kalor_logsheet::{WorksheetCells, first_cells};
use serde::Serialize;
use utoipa::ToSchema;

use super::extract::{Query, Shared};
use super::layout_query::LayoutQuery;
use super::problem::{Problem, Reply};
use super::upload::{MAX_BYTES, receive};
use crate::ingest::{IngestError, sheet_options};
use crate::layouts::Layouts;

#[derive(Serialize, ToSchema)]
pub(super) struct SheetCells {
    /// The first 64.
    worksheets: Vec<WorksheetCells>,
    /// The names of the layouts that the plant file keeps.
    layouts: Vec<String>,
}

/// The first cells of a sheet as they stand, even if its layout is not understood. Nothing is stored.
#[utoipa::path(
    post, path = "/sheets/cells", tag = "readings", params(LayoutQuery),
    request_body(content((String = "text/csv"), (String = "application/octet-stream"))),
    responses((status = OK, body = SheetCells)),
)]
pub(super) async fn read_cells(
    State(app): Shared,
    Query(layout): Query<LayoutQuery>,
    headers: HeaderMap,
    body: Body,
) -> Reply<SheetCells> {
    let plant = app.plant();
    let options = sheet_options(None, layout.settings(&plant)?);
    let layouts = Layouts::of(&plant).map_err(Problem::internal)?.names();
    let sheet = receive(&app, &headers, body, MAX_BYTES).await?;
    let place = app.large_imports.clone().acquire_owned().await;
    let read = tokio::task::spawn_blocking(move || {
        let _place = place;
        first_cells(sheet, &options)
    });
    let worksheets = read.await.map_err(IngestError::from)?.map_err(IngestError::from)?;
    Ok(Json(SheetCells { worksheets, layouts }))
}
