//! A generating unit with its assets.

use std::ops::{Deref, DerefMut};

use super::Asset;
use crate::{Tag, UnitSettings, Zone};

/// A generating unit. It dereferences to its settings.
#[derive(Debug, Clone)]
pub struct Unit {
    pub(crate) settings: UnitSettings,
    /// In the file's order, except that an asset comes after those that it names.
    pub assets: Vec<Asset>,
    pub fingerprint: Fingerprint,
    /// By asset, the part of [`Fingerprint::physics`] that its KPIs depend on. Assets that are computed together, because
    /// they pass values to one another, have the same.
    pub asset_physics: Vec<u64>,
}

impl Deref for Unit {
    type Target = UnitSettings;

    fn deref(&self) -> &UnitSettings {
        &self.settings
    }
}

impl DerefMut for Unit {
    fn deref_mut(&mut self) -> &mut UnitSettings {
        &mut self.settings
    }
}

impl Unit {
    /// A unit with these tags, no assets, and every setting at its default.
    pub fn new(id: &str, zone: Zone, tags: Vec<Tag>) -> Unit {
        Unit::without_assets(UnitSettings::new(id, zone, tags))
    }

    pub(crate) fn without_assets(settings: UnitSettings) -> Unit {
        Unit { settings, assets: Vec::new(), fingerprint: Fingerprint::default(), asset_physics: Vec::new() }
    }
}

/// Hashes of what a unit's stored results follow, by how much work a change of each causes.
///
/// Prices are in none of them: they are applied when a loss is asked for, and no stored result holds money.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
pub struct Fingerprint {
    /// All that points and baselines depend on.
    pub physics: u64,
    /// The limits. A change has the stored days judged again.
    pub rules: u64,
    /// The names that alerts are worded with. A change has the alert rules run again over the stored days.
    pub presentation: u64,
}
