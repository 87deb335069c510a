//! Serves the dashboard's files. They hold nothing of the plant, so they need no token.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use axum::Router;
use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use rust_embed::Embed;

use crate::api::problem::Problem;

/// Nothing inline and nothing from elsewhere. The hash is that of no text at all: Plotly adds an empty style
/// element, and fills it by script. Swagger UI's icons are `data:` images.
const POLICY: &str = "default-src 'none'; script-src 'self'; \
    style-src 'self' 'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='; img-src 'self' data:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const PLOTLY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/plotly.js"));

#[derive(Embed)]
#[folder = "web"]
struct Web;

pub(crate) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    Router::new()
        .route("/", get(async |headers: HeaderMap| serve("index.html", &headers)))
        .route("/reference", get(async |headers: HeaderMap| serve("reference.html", &headers)))
        .route("/web/{*path}", get(async |Path(path): Path<String>, headers: HeaderMap| serve(&path, &headers)))
}

fn serve(path: &str, request: &HeaderMap) -> Response {
    let Some((media_type, bytes)) = media_type(path).and_then(|media_type| Some((media_type, read(path)?))) else {
        return Problem::not_found("the dashboard has no such file").into_response();
    };
    // A browser asks each time whether its copy is still good, so an upgrade never leaves it with a mixture.
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    let tag = format!("\"{:016x}\"", hasher.finish());
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &tag),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
    ];
    let held = request.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok());
    if held.is_some_and(|tags| tags.contains(&tag)) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    (headers, bytes).into_response()
}

fn media_type(path: &str) -> Option<&'static str> {
    match path.rsplit_once('.')?.1 {
        "html" => Some("text/html; charset=utf-8"),
        "css" => Some("text/css; charset=utf-8"),
        "js" => Some("text/javascript; charset=utf-8"),
        "svg" => Some("image/svg+xml"),
        _ => None,
    }
}

fn read(path: &str) -> Option<Cow<'static, [u8]>> {
    match path.strip_prefix("vendor/") {
        Some("plotly.js") => Some(Cow::Borrowed(PLOTLY)),
        Some(name @ ("swagger-ui.css" | "swagger-ui-bundle.js")) => {
            Some(utoipa_swagger_ui::serve(name, Arc::default()).ok()??.bytes)
        }
        _ => Web::get(path).map(|file| file.data),
    }
}
