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
        unit.asset_physics = asset_physics(unit, &zone.name(), file);
        let mut all = shared_physics(unit, &zone.name(), file);
        all.0.extend(unit.asset_physics.iter().flat_map(|hash| hash.to_le_bytes()));
        let physics = stable_hash(&all.0);
        unit.fingerprint = Fingerprint { physics, rules: rules(unit), presentation: presentation(unit) };
    }
}

fn table<'a>(file: &'a DeValue<'a>, section: &str, id: &str) -> Option<&'a DeValue<'a>> {
    Some(file.get(section)?.get_ref().get(id)?.get_ref())
}

/// What every asset of the unit depends on.
fn shared_physics(unit: &Unit, zone: &str, file: &DeValue) -> HashInput {
    let mut hashed = HashInput::default();
    hashed.text(zone).text(&unit.id);
    if let Some(table) = table(file, "units", &unit.id) {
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
    // An asset may take a share by how many there are of its kind.
    for asset in &unit.assets {
        hashed.text(&asset.id).text(asset.kind.name());
    }
    hashed
}

fn asset_physics(unit: &Unit, zone: &str, file: &DeValue) -> Vec<u64> {
    let (shared, groups) = (stable_hash(&shared_physics(unit, zone, file).0), groups(unit));
    let mut hashed: Vec<HashInput> = groups.iter().map(|_| HashInput(shared.to_le_bytes().into())).collect();
    for (asset, &group) in unit.assets.iter().zip(&groups) {
        if let Some(table) = table(file, "assets", &asset.id) {
            hashed[group].text(&asset.id).value(table, ASSET_KEYS_LEFT_OUT);
        }
    }
    let hashes: Vec<u64> = hashed.iter().map(|hashed| stable_hash(&hashed.0)).collect();
    groups.iter().map(|&group| hashes[group]).collect()
}

/// For each asset, the index of one that stands for all which it is linked to, directly or not. Assets that are no
/// exchangers count as linked, because any of them may give the unit's heat input.
fn groups(unit: &Unit) -> Vec<usize> {
    let mut groups: Vec<usize> = (0..unit.assets.len()).collect();
    let first_of_cycle = unit.assets.iter().position(|asset| asset.exchanger().is_none());
    for (index, asset) in unit.assets.iter().enumerate() {
        for &other in asset.linked.iter().chain(first_of_cycle.iter().filter(|_| asset.exchanger().is_none())) {
            let (joined, kept) = (groups[index], groups[other]);
            groups.iter_mut().filter(|group| **group == joined).for_each(|group| *group = kept);
        }
    }
    groups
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
