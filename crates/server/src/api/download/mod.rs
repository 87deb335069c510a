//! Lists as files. A file holds the whole range, and is written a stretch at a time while it is being sent.

pub(super) mod calendar;
pub(super) mod kpis;
pub(super) mod plan;
pub(super) mod readings;
pub(super) mod shown;
mod stream;

use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::openapi::schema::{KnownFormat, ObjectBuilder, Schema, SchemaFormat, Type};
use utoipa::{PartialSchema, ToSchema};

use super::problem::Problem;
use crate::app::App;
pub(crate) use stream::DownloadSlots;
use stream::DownloadWriter;

/// `csv` and `xlsx` give the whole range as a file, whatever `limit` and `cursor` say.
#[derive(Clone, Copy, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = Format)]
pub(super) enum ReplyFormat {
    Json,
    Csv,
    Xlsx,
}

/// A workbook's bytes, for the specification.
pub(super) struct Workbook;

impl ToSchema for Workbook {}

impl PartialSchema for Workbook {
    fn schema() -> utoipa::openapi::RefOr<Schema> {
        ObjectBuilder::new()
            .schema_type(Type::String)
            .format(Some(SchemaFormat::KnownFormat(KnownFormat::Binary)))
            .into()
    }
}

impl ReplyFormat {
    /// `None` for JSON.
    pub(super) fn of_table(self) -> Option<kalor_logsheet::Format> {
        match self {
            ReplyFormat::Json => None,
            ReplyFormat::Csv => Some(kalor_logsheet::Format::Csv),
            ReplyFormat::Xlsx => Some(kalor_logsheet::Format::Xlsx),
        }
    }
}

/// Sends what `write` writes, as a file called `stem`. `write` gets a thread of its own.
async fn table(
    app: &App,
    format: kalor_logsheet::Format,
    stem: &str,
    write: impl FnOnce(&DownloadWriter) -> Result<(), Problem> + Send + 'static,
) -> Result<Response, Problem> {
    let body = stream::body(&app.downloads, write).await?;
    Ok(match format {
        kalor_logsheet::Format::Csv => attachment(stem, "csv", "text/csv; charset=utf-8", body),
        kalor_logsheet::Format::Xlsx => attachment(stem, "xlsx", crate::report::XLSX, body),
    })
}

pub(super) fn attachment(stem: &str, extension: &str, media_type: &str, body: Body) -> Response {
    let stem = stem.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_', "-");
    let disposition = format!("attachment; filename=\"{stem}.{extension}\"");
    ([(header::CONTENT_TYPE, media_type), (header::CONTENT_DISPOSITION, &disposition)], body).into_response()
}

/// A column's name, and its uom unless that is empty.
fn heading(name: impl Into<String>, uom: &str) -> (String, Option<String>) {
    (name.into(), (!uom.is_empty()).then(|| uom.to_owned()))
}
