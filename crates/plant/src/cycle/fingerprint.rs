//! Each unit's [`Fingerprint`].
//!
//! The physics is hashed from the unit's and its assets' tables in the plant file. A key counts as physics unless it is
//! listed here, so a new key can cause needless work but never a stale result. Comments and layout do not count.

use toml::de::DeValue;

use crate::spelling::fold;
use crate::{Fingerprint, Unit, Zone};

/// The keys that no point depends on. Tags, formulas and the bounds of the load points do count, and are hashed
/// separately: without descriptions, spacing or names.
const UNIT_KEYS_LEFT_OUT: &[&str] = &["name", "economics", "expect_every", "example", "load_points", "tags"];
const ASSET_KEYS_LEFT_OUT: &[&str] = &["name", "economics", "limits", "design"];
const TAG_KEYS_LEFT_OUT: &[&str] = &["description", "formula"];

/// FNV-1a. Unlike the standard library's hasher, it is the same in every release.
pub fn stable_hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub(crate) fn add(units: &mut [Unit], zone: Zone, file: &DeValue) {
    for unit in units {
        let physics = physics(unit, &zone.name(), file);
        unit.fingerprint = Fingerprint { physics, rules: rules(unit), presentation: presentation(unit) };
    }
}

fn physics(unit: &Unit, zone: &str, file: &DeValue) -> u64 {
    let table = |section: &str, id: &str| Some(file.get(section)?.get_ref().get(id)?.get_ref());
    let mut hashed = HashInput::default();
    hashed.text(zone).text(&unit.id);
    if let Some(table) = table("units", &unit.id) {
        hashed.value(table, UNIT_KEYS_LEFT_OUT);
        for (name, tag) in table.get("tags").map(|tags| entries(tags.get_ref(), &[])).unwrap_or_default() {
            match entries(tag, TAG_KEYS_LEFT_OUT)[..] {
                // A tag that is only a uom has to become a table to take a description.
                [("uom", uom)] => hashed.text(name).value(uom, &[]),
                _ => hashed.text(name).value(tag, TAG_KEYS_LEFT_OUT),
            }
            if let Some(formula) = tag.get("formula").and_then(|formula| formula.get_ref().as_str()) {
                hashed.text(&fold(formula).collect::<String>());
            }
        }
    }
    for band in &unit.load_points {
        hashed.number(Some(band.from)).number(Some(band.below));
    }
    for (id, table) in unit.assets.iter().filter_map(|asset| Some((&asset.id, table("assets", &asset.id)?))) {
        hashed.text(id).value(table, ASSET_KEYS_LEFT_OUT);
    }
    stable_hash(&hashed.0)
}

fn rules(unit: &Unit) -> u64 {
    let mut hashed = HashInput::default();
    for (asset, limit) in unit.assets.iter().flat_map(|asset| asset.limits.iter().map(move |limit| (asset, limit))) {
        hashed.text(&asset.id).text(limit.kpi.name()).number(limit.duration.map(|duration| duration as f64));
        hashed.number(limit.warn_below).number(limit.critical_below);
        hashed.number(limit.warn_above).number(limit.critical_above);
    }
    stable_hash(&hashed.0)
}

fn presentation(unit: &Unit) -> u64 {
    let mut hashed = HashInput::default();
    for name in unit.assets.iter().map(|asset| &asset.name).chain(unit.load_points.iter().map(|band| &band.name)) {
        hashed.text(name);
    }
    stable_hash(&hashed.0)
}

/// A table's keys and values in the file's order, which is the order of tags and of tube sections.
fn entries<'a>(table: &'a DeValue<'a>, left_out: &[&str]) -> Vec<(&'a str, &'a DeValue<'a>)> {
    let mut entries: Vec<_> = table.as_table().into_iter().flatten().collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    let named = entries.into_iter().map(|(key, value)| (key.get_ref().as_ref(), value.get_ref()));
    named.filter(|(key, _)| !left_out.contains(key)).collect()
}

/// Bytes to hash. Each text comes after its length, so that different inputs cannot give the same bytes.
#[derive(Default)]
struct HashInput(Vec<u8>);

impl HashInput {
    fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend((text.len() as u64).to_le_bytes().into_iter().chain(text.bytes()));
        self
    }

    fn number(&mut self, number: Option<f64>) -> &mut Self {
        self.0.extend(number.unwrap_or(f64::NAN).to_le_bytes());
        self
    }

    fn value<'a>(&mut self, value: &'a DeValue<'a>, left_out: &[&str]) {
        self.text(value.type_str());
        match value {
            DeValue::String(text) => _ = self.text(text),
            DeValue::Integer(number) => _ = self.text(&number.to_string()),
            DeValue::Float(number) => _ = self.text(number.as_str()),
            DeValue::Boolean(flag) => _ = self.text(&flag.to_string()),
            DeValue::Datetime(time) => _ = self.text(&time.to_string()),
            DeValue::Array(items) => items.iter().for_each(|item| self.value(item.get_ref(), &[])),
            DeValue::Table(_) => {
                entries(value, left_out).into_iter().for_each(|(key, item)| self.text(key).value(item, &[]))
            }
        }
        self.text("end");
    }
}
