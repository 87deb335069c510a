//! What a kind shows of one point beside its KPIs: the steps of a worksheet, a profile and a what-if.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Millis, to_utc};

/// One line of a worksheet.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Step {
    /// The heading that it stands under.
    pub group: String,
    /// What it is. A KPI has the name that it is served under, and a reading that of its tag.
    pub name: String,
    /// How it was found.
    pub formula: String,
    /// The result, in `uom`.
    pub value: f64,
    /// Empty for a ratio.
    pub uom: String,
    /// A KPI's title, a correlation's source and range, or an assumption.
    pub note: Option<String>,
}

/// The temperature-duty diagram of one asset at one time.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Profile {
    /// The asset's id.
    pub asset: String,
    /// The time of the point.
    pub time: DateTime<Utc>,
    /// From the cold inlet to the cold outlet. A border between two zones is listed in both.
    pub points: Vec<ProfilePoint>,
}

/// Both temperatures at one place along an exchanger.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct ProfilePoint {
    /// The part of the duty that the cold stream has gained so far, from 0 to 1.
    pub share: f64,
    /// The same in kW, where a flow is known.
    pub duty: Option<f64>,
    /// The hot stream, in °C.
    pub hot: f64,
    /// The cold stream, in °C.
    pub cold: f64,
    /// A heater's zone.
    pub zone: Option<String>,
}

/// An asset's KPIs as measured and as predicted.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct WhatIf {
    /// The asset's id.
    pub asset: String,
    /// The time of the point that it starts from.
    pub time: DateTime<Utc>,
    /// The KPIs as measured, with the streams' flows and temperatures and the `area` in use.
    pub before: BTreeMap<String, Option<f64>>,
    /// The same after the changes.
    pub after: BTreeMap<String, Option<f64>>,
    /// The uom of each.
    pub uom: BTreeMap<String, String>,
    /// What was assumed, and what to beware of.
    pub notes: Vec<String>,
    /// The hot stream's absolute pressure at the starting point, in kPa.
    pub hot_pressure: Option<f64>,
    /// The share of the surface that is plugged at the starting point, from 0 to 1.
    pub plugged_share: f64,
    /// Each section of tubes at the starting point, after the pluggings and retubings on record.
    pub tubes: Vec<PresentTubes>,
}

/// One section of tubes, as a what-if finds it.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct PresentTubes {
    pub section: Option<String>,
    /// All tubes, plugged ones included.
    pub count: u32,
    pub plugged: u32,
    /// In mm.
    pub outer_diameter: f64,
    /// The wall's thickness, in mm.
    pub wall: f64,
    /// In m.
    pub length: f64,
    pub material: Option<String>,
}

impl From<&crate::Tubes> for PresentTubes {
    fn from(tubes: &crate::Tubes) -> PresentTubes {
        PresentTubes {
            section: tubes.name.clone(),
            count: tubes.count,
            plugged: tubes.plugged,
            outer_diameter: 1e3 * tubes.outer_diameter,
            wall: 1e3 * (tubes.outer_diameter - tubes.inner_diameter) / 2.0,
            length: tubes.length,
            material: match tubes.wall {
                Some(crate::TubeWall::Material(material)) => Some(material.name().to_owned()),
                _ => None,
            },
        }
    }
}

impl WhatIf {
    pub(crate) fn empty(asset: &str, time: Millis) -> WhatIf {
        let (before, after, uom, notes, hot_pressure, plugged_share, tubes) = Default::default();
        WhatIf {
            asset: asset.to_owned(),
            time: to_utc(time),
            before,
            after,
            uom,
            notes,
            hot_pressure,
            plugged_share,
            tubes,
        }
    }

    pub(crate) fn add(&mut self, name: &str, uom: &str, [before, after]: [f64; 2]) {
        self.before.insert(name.to_owned(), before.is_finite().then_some(before));
        self.after.insert(name.to_owned(), after.is_finite().then_some(after));
        self.uom.insert(name.to_owned(), uom.to_owned());
    }
}
