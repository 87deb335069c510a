//! The OpenAPI specification.

use std::sync::Arc;

use axum::http::Method;
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};
use utoipa::openapi::path::Operation;
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, Required, ResponseBuilder};

use super::problem::{MEDIA_TYPE, Problem};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "Kalor",
        description = "Readings in; KPIs, health and fouling alerts of heat exchangers out. \
                       A time in a query is RFC 3339, a date, a site time without an offset, or epoch milliseconds.",
    ),
    components(schemas(Problem))
)]
pub(super) struct Base;

/// This specification.
#[utoipa::path(get, path = "/openapi.json", tag = "daemon", responses((status = OK, body = Object)))]
pub(super) async fn get_specification(Extension(specification): Extension<Arc<OpenApi>>) -> Response {
    Json(&*specification).into_response()
}

pub(crate) fn operation<'a>(specification: &'a OpenApi, path: &str, method: &Method) -> Option<&'a Operation> {
    let item = specification.paths.paths.get(path)?;
    match *method {
        Method::GET | Method::HEAD => item.get.as_ref(),
        Method::POST => item.post.as_ref(),
        Method::PUT => item.put.as_ref(),
        Method::DELETE => item.delete.as_ref(),
        _ => None,
    }
}

/// An empty body stands for `{}`, which is enough for these routes.
pub(super) fn mark_optional_bodies(specification: &mut OpenApi) {
    for route in ["/api/v1/alerts/{id}/ack", "/api/v1/assets/{id}/what-if"] {
        let operation = specification.paths.paths.get_mut(route).and_then(|item| item.post.as_mut());
        if let Some(RefOr::T(body)) = operation.and_then(|operation| operation.request_body.as_mut()) {
            body.required = Some(Required::False);
        }
    }
}

/// Every route fails in the same form, so that is said once, here.
pub(super) fn add_problems(specification: &mut OpenApi) {
    let items = specification.paths.paths.values_mut();
    for operation in items.flat_map(|item| [&mut item.get, &mut item.post, &mut item.put, &mut item.delete]).flatten() {
        let content = Content::new(Some(Ref::from_schema_name("Problem")));
        let problem = ResponseBuilder::new().description("Why the request failed").content(MEDIA_TYPE, content);
        operation.responses.responses.entry("default".to_owned()).or_insert(problem.build().into());
    }
}
