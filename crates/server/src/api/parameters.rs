//! Refuses a query parameter that the specification does not list, so that a misspelt filter never gives all data.

use std::sync::Arc;

use axum::extract::{MatchedPath, Query, Request, State};
use axum::middleware::Next;
use axum::response::Response;
use kalor_plant::unknown;
use utoipa::openapi::path::ParameterIn;
use utoipa::openapi::{OpenApi, RefOr};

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
        let in_query = operation.parameters.iter().flatten().filter_map(|listed| match listed {
            RefOr::T(parameter) if parameter.parameter_in == ParameterIn::Query => Some(parameter.name.as_str()),
            _ => None,
        });
        let known: Vec<&str> = in_query.collect();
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
