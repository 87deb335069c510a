//! The tube materials that Kalor knows.

use axum::Json;
use kalor_thermo::Material;
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Serialize, ToSchema)]
pub(super) struct Materials {
    #[schema(value_type = Vec<String>)]
    materials: Vec<&'static str>,
}

/// The names that `tubes.material` takes in a retubing or a what-if.
#[utoipa::path(get, path = "/materials", tag = "plant", responses((status = OK, body = Materials)))]
pub(super) async fn list_materials() -> Json<Materials> {
    Json(Materials { materials: Material::ALL.iter().map(|material| material.name()).collect() })
}
