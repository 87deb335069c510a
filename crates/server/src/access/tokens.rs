//! Managing tokens from afar, which is what the admin role adds.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use kalor_plant::{to_utc, unknown};
use kalor_store::{NewToken, Role, Token};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Caller, forbidden};
use crate::api::extract::{Body, Path, Query, Shared, find_unit};
use crate::api::page::Paging;
use crate::api::problem::{Problem, Reply};
use crate::api::time::{Time, optional_time};

#[derive(Serialize, ToSchema)]
pub(crate) struct Tokens {
    /// Oldest first, revoked ones too.
    tokens: Vec<Token>,
    next: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TokenForm {
    /// The person or program that it is for.
    #[schema(min_length = 1, max_length = 64)]
    name: String,
    role: Role,
    /// For an ingest token: the units that it may write to.
    #[serde(default)]
    units: Vec<String>,
    /// Never by default.
    expires_at: Option<Time>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct MadeToken {
    /// The secret. It is given only this once.
    token: String,
    #[serde(flatten)]
    kept: Token,
}

/// Every token, without its secret.
#[utoipa::path(get, path = "/tokens", tag = "access", params(Paging), responses((status = OK, body = Tokens)))]
pub(crate) async fn list_tokens(State(app): Shared, Query(paging): Query<Paging>) -> Reply<Tokens> {
    let (tokens, next) = paging.page()?.of(app.store.tokens().await?);
    Ok(Json(Tokens { tokens, next }))
}

/// Makes a token. The first is made with `kalor token create`.
#[utoipa::path(post, path = "/tokens", tag = "access", request_body = TokenForm, responses((status = OK, body = MadeToken)))]
pub(crate) async fn make_token(State(app): Shared, caller: Caller, Body(form): Body<TokenForm>) -> Reply<MadeToken> {
    // Otherwise any user of the machine could shut all the others out.
    if caller.open {
        return Err(forbidden("the first token is made with `kalor token create`"));
    }
    let plant = app.plant();
    for unit in &form.units {
        find_unit(&plant, unit).map_err(|problem| Problem::unprocessable(problem.detail))?;
    }
    let expires_at = optional_time(plant.site.zone, "expires_at", form.expires_at.as_ref())?.map(to_utc);
    let new = NewToken::new(form.name.clone(), form.role, form.units, expires_at).map_err(Problem::unprocessable)?;
    let taken = || Problem::new(StatusCode::CONFLICT, format!("there is a token `{}` already", form.name));
    let (kept, token) = app.store.make_token(&new, &caller.name).await?.ok_or_else(taken)?;
    Ok(Json(MadeToken { token, kept }))
}

/// Revokes a token, and ends its sessions. A token cannot revoke itself.
#[utoipa::path(
    delete, path = "/tokens/{name}", tag = "access", params(("name" = String, Path)),
    responses((status = OK, body = Token)),
)]
pub(crate) async fn revoke_token(State(app): Shared, caller: Caller, Path(name): Path<String>) -> Reply<Token> {
    let tokens = app.store.tokens().await?;
    let names = || tokens.iter().filter(|token| token.revoked_at.is_none()).map(|token| token.name.as_str());
    let missing = || Problem::not_found(unknown("token", &name, names()));
    let name = names().find(|&known| known == name).ok_or_else(missing)?;
    if name == caller.name {
        return Err(Problem::new(StatusCode::CONFLICT, "a token cannot revoke itself; use another, or `kalor token`"));
    }
    app.store.revoke_token(name, &caller.name).await?.map(Json).ok_or_else(missing)
}
