//! What each route asks of its caller. The gate and the specification are both made from this.

use axum::http::Method;
use kalor_store::Role;
use utoipa::openapi::OpenApi;
use utoipa::openapi::security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};

use super::browser::COOKIE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RequiredAccess {
    Nothing,
    AnyRole,
    Read,
    Ingest(UnitIn),
    Operate,
    Admin,
}

/// Where a request names the unit that it writes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnitIn {
    Path,
    Bucket,
}

/// A route that is not listed is closed: reading it takes the read role, and anything else takes admin.
pub(crate) fn need(method: &Method, route: &str) -> RequiredAccess {
    match (if method == Method::HEAD { "GET" } else { method.as_str() }, route) {
        ("GET", "/healthz" | "/readyz" | "/api/v1/openapi.json") | ("POST" | "DELETE", "/api/v1/session") => {
            RequiredAccess::Nothing
        }
        ("GET", "/api/v1/session") => RequiredAccess::AnyRole,
        ("POST", "/api/v1/units/{id}/readings") => RequiredAccess::Ingest(UnitIn::Path),
        ("POST", "/api/v2/write") => RequiredAccess::Ingest(UnitIn::Bucket),
        (
            "POST",
            "/api/v1/units/{id}/imports/{import}/undo"
            | "/api/v1/sheets/cells"
            | "/api/v1/units/{id}/events"
            | "/api/v1/assets/{id}/events"
            | "/api/v1/alerts/{id}/ack",
        )
        | ("PUT" | "DELETE", "/api/v1/assets/{id}/events/{event}")
        | ("POST", "/api/v1/alerts/{id}/notes")
        | ("POST" | "DELETE", "/api/v1/alerts/{id}/shelve") => RequiredAccess::Operate,
        (_, "/api/v1/tokens") => RequiredAccess::Admin,
        (_, "/api/v1/kinds" | "/api/v1/plant-file" | "/api/v1/plant-file/revisions") => RequiredAccess::Admin,
        ("GET", _) | ("POST", "/api/v1/assets/{id}/what-if" | "/api/v1/tables") => RequiredAccess::Read,
        _ => RequiredAccess::Admin,
    }
}

impl RequiredAccess {
    pub(super) fn is_met_by(self, role: Role) -> bool {
        match self {
            RequiredAccess::Nothing | RequiredAccess::AnyRole => true,
            RequiredAccess::Read => role != Role::Ingest,
            RequiredAccess::Ingest(_) => role != Role::Read,
            RequiredAccess::Operate => matches!(role, Role::Operate | Role::Admin),
            RequiredAccess::Admin => role == Role::Admin,
        }
    }

    fn least_role(self) -> Option<Role> {
        Role::ALL.into_iter().find(|&role| self != RequiredAccess::AnyRole && self.is_met_by(role))
    }
}

/// Declares the ways to sign in, and the least role that each operation takes.
pub(crate) fn add_security(specification: &mut OpenApi) {
    let bearer = Http::builder().scheme(HttpAuthScheme::Bearer).description(Some(
        "A token from `kalor token create`. The scheme may also be `Token`. Until one is made, none is needed.",
    ));
    let basic =
        Http::builder().scheme(HttpAuthScheme::Basic).description(Some("Any user name, and a token as the password."));
    let cookie = ApiKeyValue::with_description(COOKIE, "Set by `POST /api/v1/session`.");
    let components = specification.components.get_or_insert_default();
    components.add_security_scheme("token", SecurityScheme::Http(bearer.build()));
    components.add_security_scheme("password", SecurityScheme::Http(basic.build()));
    components.add_security_scheme("session", SecurityScheme::ApiKey(ApiKey::Cookie(cookie)));
    for (route, item) in &mut specification.paths.paths {
        let (get, post, put, delete) = (&mut item.get, &mut item.post, &mut item.put, &mut item.delete);
        for (method, operation) in
            [(Method::GET, get), (Method::POST, post), (Method::PUT, put), (Method::DELETE, delete)]
        {
            let Some(operation) = operation else { continue };
            let need = need(&method, route);
            let schemes = ["token", "session", "password"].into_iter().filter(|_| need != RequiredAccess::Nothing);
            let requirement = |scheme| SecurityRequirement::new(scheme, need.least_role().map(Role::name));
            operation.security = Some(schemes.map(requirement).collect());
        }
    }
}
