//! The REST API. Each module holds the handlers and the JSON of a few routes; the specification is made from them.

mod alerts;
pub(crate) mod download;
mod events;
pub(crate) mod extract;
pub(crate) mod full_disk;
mod health;
mod imports;
mod influx_errors;
mod instruments;
mod kpis;
mod layout_query;
mod left_out;
pub(crate) mod line_protocol;
mod load_points;
mod losses;
mod materials;
pub(crate) mod page;
mod parameters;
mod plant;
pub(crate) mod problem;
mod readings;
mod setup;
mod sheet_cells;
mod spec;
mod status;
pub(crate) mod time;
mod upload;
mod working;

use std::sync::Arc;

use axum::http::StatusCode;
use axum::{Extension, Router, middleware};
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::access::{self, session, tokens};
use crate::app::App;
use crate::http::{self, RequestLimits};
use crate::metrics;
use problem::Problem;

pub(crate) const PREFIX: &str = "/api/v1";

/// The routes that the specification describes, and the specification.
fn routes() -> (Router<Arc<App>>, utoipa::openapi::OpenApi) {
    let versioned = OpenApiRouter::new()
        .routes(routes!(status::get_status))
        .routes(routes!(plant::get_site))
        .routes(routes!(plant::list_units))
        .routes(routes!(plant::get_unit))
        .routes(routes!(plant::list_assets))
        .routes(routes!(plant::get_asset))
        .routes(routes!(setup::kinds::list_kinds))
        .routes(routes!(setup::plant_file::get_plant_file, setup::plant_file::save_plant_file))
        .routes(routes!(setup::plant_file::list_revisions))
        .routes(routes!(setup::plant_file::edit_plant_file))
        .routes(routes!(setup::survey::survey_sheet))
        .routes(routes!(setup::preview::preview_plant_file))
        .routes(routes!(materials::list_materials))
        .routes(routes!(readings::list_readings, upload::upload_readings))
        .routes(routes!(readings::list_tags))
        .routes(routes!(sheet_cells::read_cells))
        .routes(routes!(download::shown::write_table))
        .routes(routes!(imports::list_imports))
        .routes(routes!(imports::undo_import))
        .routes(routes!(kpis::list_kpis))
        .routes(routes!(kpis::get_latest))
        .routes(routes!(left_out::list_left_out))
        .routes(routes!(load_points::list_load_points))
        .routes(routes!(working::get_worksheet))
        .routes(routes!(working::get_profile))
        .routes(routes!(working::ask_what_if))
        .routes(routes!(health::get_health))
        .routes(routes!(health::get_plan))
        .routes(routes!(instruments::get_instruments))
        .routes(routes!(losses::get_losses))
        .routes(routes!(losses::get_report))
        .routes(routes!(losses::get_comparison))
        .routes(routes!(kpis::export_unit_kpis))
        .routes(routes!(events::record_for_unit))
        .routes(routes!(events::list_events, events::record_event))
        .routes(routes!(events::correct_event, events::remove_event))
        .routes(routes!(alerts::list_alerts))
        .routes(routes!(alerts::get_alert))
        .routes(routes!(alerts::acknowledge_alert))
        .routes(routes!(alerts::add_note))
        .routes(routes!(alerts::shelve_alert, alerts::unshelve_alert))
        .routes(routes!(session::get_session, session::sign_in, session::sign_out))
        .routes(routes!(tokens::list_tokens, tokens::make_token))
        .routes(routes!(tokens::revoke_token))
        .routes(routes!(spec::get_specification));
    let (router, mut specification) = OpenApiRouter::with_openapi(spec::Base::openapi())
        .routes(routes!(status::check_alive))
        .routes(routes!(status::check_ready))
        .routes(routes!(metrics::get_metrics))
        .routes(routes!(line_protocol::write_lines))
        .nest(PREFIX, versioned)
        .split_for_parts();
    spec::add_problems(&mut specification);
    spec::mark_optional_bodies(&mut specification);
    access::policy::add_security(&mut specification);
    (router, specification)
}

pub(crate) fn router(app: Arc<App>, limits: RequestLimits) -> Router {
    let (router, specification) = routes();
    let specification = Arc::new(specification);
    let router = router
        .route_layer(middleware::from_fn_with_state(specification.clone(), parameters::refuse_unknown))
        .route_layer(middleware::from_fn_with_state(app.clone(), access::gate));
    // Whatever is added from here on is open to all.
    http::bound(router, limits)
        .merge(crate::dashboard::router())
        .fallback(async || Problem::not_found("there is no such route; /api/v1/openapi.json lists them"))
        .method_not_allowed_fallback(async || {
            Problem::new(StatusCode::METHOD_NOT_ALLOWED, "this route does not take that method")
        })
        .layer(middleware::from_fn_with_state(app.clone(), full_disk::explain_failure))
        .layer(middleware::from_fn(influx_errors::add_fields))
        .layer(middleware::from_fn(access::offer_basic))
        .layer(http::compression())
        .layer(Extension(specification))
        .with_state(app)
}

#[cfg(test)]
mod tests {
    /// Programs rely on every route and field of it, so a change should only add.
    #[test]
    fn the_specification_changes_only_on_purpose() {
        let (_, mut specification) = super::routes();
        specification.info.version.clear();
        insta::assert_snapshot!("openapi", specification.to_pretty_json().unwrap());
    }
}
