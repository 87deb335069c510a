//! Where an asset stands in its unit, in the plant file's own keys. A drawing is made from it; no result is.

use serde::Serialize;
use toml::de::DeValue;
use utoipa::ToSchema;

use crate::UnitTags;
use crate::file::keys::{Key, KeyValue};

/// An asset that another one names.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct AssetLink {
    /// The key that names it, such as `heaters`, `condenser`, `drains_from`, `turbine` or `gas_path`.
    pub key: String,
    pub asset: String,
    /// Its place in the key's list, from 0. Assets that stand side by side share one.
    pub place: usize,
}

/// A key of an asset that reads tags.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct AssetInput {
    /// Such as `cold.inlet` or `main_steam.pressure`.
    pub key: String,
    pub tags: Vec<String>,
}

/// Gives one place to the neighbours in a gas path that share its gas. `shares` has `None` for a link of another role.
pub(super) fn join_by_gas_share(links: &mut [AssetLink], shares: impl Iterator<Item = Option<f64>>) {
    let (mut place, mut taken) = (0, 0.0);
    for (link, share) in links.iter_mut().zip(shares).filter_map(|(link, share)| Some((link, share?))) {
        if taken + share > 1.01 {
            (place, taken) = (place + 1, 0.0);
        }
        taken += share;
        link.place = place;
    }
}

/// The keys of `table` that read tags, in the order in which they are declared.
pub(super) fn inputs<'k>(table: &DeValue, keys: impl Iterator<Item = &'k Key>, unit: &UnitTags) -> Vec<AssetInput> {
    let mut found = Vec::new();
    for (key, value) in keys.filter_map(|key| Some((key, table.get(key.name)?.get_ref()))) {
        match key.value {
            KeyValue::Source(_) => found.push(AssetInput { key: key.name.to_owned(), tags: tags_in(value, unit) }),
            KeyValue::Table(inner) => {
                let within = |input: AssetInput| AssetInput { key: format!("{}.{}", key.name, input.key), ..input };
                found.extend(inputs(value, inner.iter(), unit).into_iter().map(within));
            }
            _ => {}
        }
    }
    found.retain(|input| !input.tags.is_empty());
    found
}

fn tags_in(value: &DeValue, unit: &UnitTags) -> Vec<String> {
    match value {
        DeValue::String(name) => unit.find_tag(name).map(|tag| unit.tags[tag].name.clone()).into_iter().collect(),
        DeValue::Array(items) => items.iter().flat_map(|item| tags_in(item.get_ref(), unit)).collect(),
        DeValue::Table(table) => table.iter().flat_map(|(_, item)| tags_in(item.get_ref(), unit)).collect(),
        _ => Vec::new(),
    }
}
