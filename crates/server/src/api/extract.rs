//! The parts of a request, each refused as a [`Problem`] that names the cause.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use kalor_plant::{Plant, Unit, unknown};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::problem::Problem;
pub(crate) use crate::access::Caller;
use crate::app::{App, unit_ids};
use crate::results::AssetResults;

pub(crate) type Shared = axum::extract::State<Arc<App>>;

/// The fields of any body that hold a list.
const LIST_FIELDS: [&str; 4] = ["units", "headings", "rows", "edits"];
/// The longest note, in characters.
const NOTE_LENGTH: usize = 10_000;

pub(crate) struct Query<T>(pub(crate) T);

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let query = axum::extract::Query::try_from_uri(&parts.uri);
        query.map(|query| Query(query.0)).map_err(|refusal| Problem::bad_request(refusal.body_text()))
    }
}

pub(crate) struct Path<T>(pub(crate) T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Path(path.0)).map_err(|refusal| Problem::not_found(refusal.body_text()))
    }
}

/// A JSON body, whatever its stated media type. An empty body is `{}`.
pub(crate) struct Body<T>(pub(crate) T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Body<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self, Problem> {
        let bytes = Bytes::from_request(request, state)
            .await
            .map_err(|refusal| Problem::new(refusal.status(), refusal.body_text()))?;
        let text = if bytes.trim_ascii().is_empty() { b"{}" } else { &bytes[..] };
        let value: Value = serde_json::from_slice(text)
            .map_err(|error| Problem::bad_request(format!("the body is not JSON: {error}")))?;
        if !value.is_object() {
            return Err(Problem::unprocessable("the body must be a JSON object"));
        }
        if holds_nul(&value) {
            return Err(Problem::unprocessable("the body holds a NUL character, which cannot be stored"));
        }
        if let Some(field) = misplaced_list(&value) {
            return Err(Problem::unprocessable(format!("`{field}` cannot be a list")));
        }
        serde_path_to_error::deserialize(value).map(Body).map_err(Problem::unprocessable)
    }
}

/// Serde would take a list for a struct, and fill in its fields by position.
fn misplaced_list(value: &Value) -> Option<&str> {
    value.as_object()?.iter().find_map(|(field, value)| match value {
        Value::Array(_) if !LIST_FIELDS.contains(&field.as_str()) => Some(field.as_str()),
        Value::Array(items) if field == "edits" && items.iter().any(Value::is_array) => Some("edits[]"),
        _ => misplaced_list(value),
    })
}

fn holds_nul(value: &Value) -> bool {
    match value {
        Value::String(text) => text.contains('\0'),
        Value::Array(items) => items.iter().any(holds_nul),
        Value::Object(fields) => fields.values().any(holds_nul),
        _ => false,
    }
}

/// A note as it is to be stored.
pub(crate) fn note(text: Option<String>) -> Result<Option<String>, Problem> {
    match text {
        Some(text) if text.chars().count() > NOTE_LENGTH => {
            Err(Problem::unprocessable(format!("`note` is longer than {NOTE_LENGTH} characters")))
        }
        text => Ok(text.filter(|text| !text.trim().is_empty())),
    }
}

pub(crate) fn find_unit<'a>(plant: &'a Plant, id: &str) -> Result<&'a Unit, Problem> {
    plant.unit(id).ok_or_else(|| Problem::not_found(unknown("unit", id, unit_ids(plant))))
}

pub(crate) fn find_asset<'a>(plant: &'a Plant, id: &str) -> Result<AssetResults<'a>, Problem> {
    let ids = || plant.units.iter().flat_map(|unit| &unit.assets).map(|asset| asset.id.as_str());
    let results = plant.asset(id).and_then(|(unit, index)| AssetResults::new(plant.site.zone, unit, index));
    results.ok_or_else(|| Problem::not_found(unknown("asset", id, ids())))
}
