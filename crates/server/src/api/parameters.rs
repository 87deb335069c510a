//! Refuses a query parameter that the specification does not list, so that a misspelt filter never gives all data.

use std::sync::Arc;

use axum::extract::{MatchedPath, Query, Request, State};
use axum::middleware::Next;
use axum::response::Response;
use kalor_plant::unknown;
use utoipa::openapi::OpenApi;
use utoipa::openapi::path::ParameterIn;

use super::problem::Problem;
use super::{PREFIX, spec};

pub(super) async fn refuse_unknown(
    State(specification): State<Arc<OpenApi>>,
    path: MatchedPath,
    request: Request,
    next: Next,
) -> Result<Response, Problem> {
    let operation = spec::operation(&specification, path.as_str(), request.method());
    if let Some(operation) = operation.filter(|_| path.as_str().starts_with(PREFIX)) {
        let listed = operation.parameters.iter().flatten().filter(|parameter| parameter.parameter_in == ParameterIn::Query);
        let known: Vec<&str> = listed.map(|parameter| parameter.name.as_str()).collect();
        let Query(given) = Query::<Vec<(String, String)>>::try_from_uri(request.uri()).map_err(Problem::bad_request)?;
        for (name, value) in given {
            if !known.contains(&name.as_str()) {
                return Err(Problem::bad_request(unknown("query parameter", &name, known)));
            }
            if value.contains('\0') {
                return Err(Problem::bad_request(format!("`{name}` holds a NUL character")));
            }
        }
    }
    Ok(next.run(request).await)
}
