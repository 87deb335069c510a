//! Takes a sheet.

use std::io::{Read, Seek};

use axum::Json;
use axum::body::Body;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use chrono::{DateTime, FixedOffset};
use futures_util::StreamExt;
use kalor_logsheet::Summary;
use kalor_store::Origin;
use serde::{Deserialize, Serialize};
use tokio::io::AsyncWriteExt;
use utoipa::{IntoParams, ToSchema};

use super::extract::{Caller, Path, Query, Shared, find_unit};
use super::layout_query::LayoutQuery;
use super::problem::{Problem, Reply};
use super::time::site_time;
use crate::app::App;
use crate::ingest::{Ingested, ingest_sheet};
use crate::problems::times;

/// The largest body: ten years of a hundred tags at one row a minute.
pub(super) const MAX_BYTES: usize = 4 << 30;
/// A larger body waits in a temporary file.
const MEMORY_BYTES: usize = 1 << 20;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct UploadQuery {
    /// Read the sheet and count, but store nothing. The answer then has the whole layout and the first rows.
    dry_run: Option<bool>,
    /// The file's name, for the list of imports. A date in it dates a sheet that has only hours.
    #[param(max_length = 255)]
    name: Option<String>,
}

/// What became of a sheet.
#[derive(Serialize, ToSchema)]
pub(super) struct Receipt {
    /// The id with which to undo it; `null` for a dry run.
    import: Option<i64>,
    dry_run: bool,
    /// New readings.
    accepted: i64,
    /// Readings that were stored already.
    unchanged: i64,
    /// Readings that were stored with another value.
    corrected: i64,
    /// The time of the sheet's first reading.
    first: Option<DateTime<FixedOffset>>,
    last: Option<DateTime<FixedOffset>>,
    /// Doubts about its times, beside those that are stored.
    time_warnings: Vec<String>,
    #[serde(flatten)]
    summary: Summary,
}

/// Stores a sheet, whole or not at all.
///
/// The body is the file itself, recognised by its content. The answer comes after the commit.
#[utoipa::path(
    post, path = "/units/{id}/readings", tag = "readings", params(("id" = String, Path), UploadQuery, LayoutQuery),
    request_body(content((String = "text/csv"), (String = "application/octet-stream"))),
    responses((status = OK, body = Receipt)),
)]
pub(super) async fn upload_readings(
    State(app): Shared,
    caller: Caller,
    Path(id): Path<String>,
    Query(query): Query<UploadQuery>,
    Query(layout): Query<LayoutQuery>,
    headers: HeaderMap,
    body: Body,
) -> Reply<Receipt> {
    let plant = app.plant();
    let unit = find_unit(&plant, &id)?;
    if headers.get(header::CONTENT_TYPE).is_some_and(|media| media.as_bytes().starts_with(b"multipart/")) {
        let advice = "send the file itself as the body, as `curl --data-binary @FILE` does, and not as a form";
        return Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, advice));
    }
    let name = query.name.map(|name| name.chars().take(255).collect());
    let origin = Origin { by: caller.name, source: "upload".to_owned(), name };
    let dry_run = query.dry_run.unwrap_or(false);
    let settings = layout.settings(&plant)?;
    let sheet = receive(&app, &headers, body, MAX_BYTES).await?;
    let ingested = ingest_sheet(&app, &plant.site, unit, &origin, settings, dry_run, sheet).await?;
    let time_warnings = times::warnings(&app.store.writer(), &plant, unit, &ingested).await;
    let Ingested { import, counts, span, summary, .. } = ingested;
    let (first, last) =
        span.map(|(first, last)| (site_time(plant.site.zone, first), site_time(plant.site.zone, last))).unzip();
    let kalor_store::Counts { accepted, unchanged, corrected, .. } = counts;
    Ok(Json(Receipt { import, dry_run, accepted, unchanged, corrected, first, last, time_warnings, summary }))
}

/// A body that has arrived whole.
pub(crate) trait Received: Read + Seek + Send {}

impl<T: Read + Seek + Send> Received for T {}

/// Takes in the whole body first, so that a slow sender holds no lock and no connection to the database.
pub(crate) async fn receive(
    app: &App,
    headers: &HeaderMap,
    body: Body,
    max_bytes: usize,
) -> Result<Box<dyn Received>, Problem> {
    let too_large = || {
        Problem::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("the body is over {} MB; send it in parts", max_bytes >> 20),
        )
    };
    let stated = headers.get(header::CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<usize>().ok());
    if stated.is_some_and(|length| length > max_bytes) {
        return Err(too_large());
    }
    let (mut chunks, mut held, mut total) = (body.into_data_stream(), Vec::new(), 0);
    let mut file = None;
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|error| Problem::bad_request(format!("the body did not arrive whole: {error}")))?;
        total += chunk.len();
        if total > max_bytes {
            return Err(too_large());
        }
        held.extend_from_slice(&chunk);
        if held.len() > MEMORY_BYTES {
            let file = match &mut file {
                Some(file) => file,
                None => file.insert(tokio::fs::File::from_std(tempfile::tempfile_in(&app.scratch)?)),
            };
            file.write_all(&held).await?;
            held.clear();
        }
    }
    let Some(mut file) = file else { return Ok(Box::new(std::io::Cursor::new(held))) };
    file.write_all(&held).await?;
    file.flush().await?;
    let mut file = file.into_std().await;
    file.rewind()?;
    Ok(Box::new(file))
}
