//! A sheet's layout as query parameters: one for each setting, and `layout` for one that the plant file keeps.

use kalor_logsheet::{SETTING_KEYS, Settings};
use kalor_plant::Plant;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa::openapi::path::{Parameter, ParameterBuilder, ParameterIn};
use utoipa::openapi::{ArrayBuilder, ObjectBuilder, Required, Schema, Type};

use super::problem::Problem;
use crate::layouts::Layouts;

/// All of a request's parameters, in their order.
#[derive(Deserialize)]
#[serde(transparent)]
pub(crate) struct LayoutQuery(Vec<(String, String)>);

impl LayoutQuery {
    pub(super) fn settings(&self, plant: &Plant) -> Result<Settings, Problem> {
        let mut settings = match self.values("layout", false)?.first() {
            Some(name) => Layouts::of(plant).map_err(Problem::internal)?.named(name).map_err(refusal("layout"))?,
            None => Settings::default(),
        };
        for key in SETTING_KEYS {
            for value in self.values(key.name, key.repeats)? {
                settings.set(key.name, value).map_err(refusal(key.name))?;
            }
        }
        Ok(settings)
    }

    fn values(&self, name: &str, repeats: bool) -> Result<Vec<&str>, Problem> {
        let values: Vec<_> = self.0.iter().filter(|(own, _)| own == name).map(|(_, value)| value.as_str()).collect();
        if values.len() > 1 && !repeats {
            return Err(Problem::bad_request(format!("`{name}` may be given only once")));
        }
        Ok(values)
    }
}

fn refusal(name: &str) -> impl Fn(String) -> Problem {
    move |cause| Problem::bad_request(format!("`{name}`: {cause}"))
}

impl IntoParams for LayoutQuery {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let parameter = |name: &str, description: String, repeats: bool| {
            let text = ObjectBuilder::new().schema_type(Type::String);
            let schema = if repeats {
                Schema::Array(ArrayBuilder::new().items(text).build())
            } else {
                Schema::Object(text.build())
            };
            let named = ParameterBuilder::new().name(name).parameter_in(ParameterIn::Query).required(Required::False);
            named.description(Some(description)).schema(Some(schema)).build()
        };
        let kept = "A `[layouts.NAME]` of the plant file. The parameters after this one add to it.".to_owned();
        let settings =
            SETTING_KEYS.map(|key| parameter(key.name, format!("`{}`. {}.", key.form, key.help), key.repeats));
        [parameter("layout", kept, false)].into_iter().chain(settings).collect()
    }
}
