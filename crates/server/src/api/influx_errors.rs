//! InfluxDB's clients report an error by its `code` and `message`, so problems on their routes carry those too.

use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use serde_json::{Map, Value};

use super::problem::{MEDIA_TYPE, Problem};

pub(super) async fn add_fields(request: Request, next: Next) -> Result<Response, Problem> {
    let wanted = request.uri().path().starts_with("/api/v2/");
    let response = next.run(request).await;
    if !wanted || response.headers().get(header::CONTENT_TYPE).is_none_or(|media| media != MEDIA_TYPE) {
        return Ok(response);
    }
    let (mut parts, body) = response.into_parts();
    let body = to_bytes(body, usize::MAX).await.map_err(Problem::internal)?;
    let mut problem: Map<String, Value> = serde_json::from_slice(&body).map_err(Problem::internal)?;
    // Telegraf keeps its batch and backs off on 503, and would drop it on 408.
    if matches!(parts.status, StatusCode::INSUFFICIENT_STORAGE | StatusCode::REQUEST_TIMEOUT) {
        parts.status = StatusCode::SERVICE_UNAVAILABLE;
        let title = parts.status.canonical_reason();
        problem.extend([("status".to_owned(), parts.status.as_u16().into()), ("title".to_owned(), title.into())]);
    }
    let code = match parts.status.as_u16() {
        401 => "unauthorized",
        403 => "forbidden",
        404 => "not found",
        405 => "method not allowed",
        413 => "request too large",
        422 => "unprocessable entity",
        429 => "too many requests",
        503 => "unavailable",
        500.. => "internal error",
        _ => "invalid",
    };
    let message = problem.get("detail").cloned().unwrap_or_default();
    problem.extend([("code".to_owned(), code.into()), ("message".to_owned(), message)]);
    parts.headers.remove(header::CONTENT_LENGTH);
    Ok(Response::from_parts(parts, Body::from(Value::Object(problem).to_string())))
}
