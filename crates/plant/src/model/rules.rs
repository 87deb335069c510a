//! An asset's limits and prices, on which no physics depends.

use crate::interpolation::interpolate;
use crate::{Kpi, Millis};

/// Alert thresholds on one KPI, in the uom that it is served in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    pub kpi: Kpi,
    pub warn_below: Option<f64>,
    pub critical_below: Option<f64>,
    pub warn_above: Option<f64>,
    pub critical_above: Option<f64>,
    /// `for`: how long it must be passed.
    pub duration: Option<Millis>,
}

/// A KPI's design figure, in the uom that it is served in.
#[derive(Debug, Clone, PartialEq)]
pub struct DesignFigure {
    pub kpi: Kpi,
    /// Load and value, ascending. One row holds at every load.
    pub by_load: Vec<(f64, f64)>,
}

impl DesignFigure {
    /// Straight between the rows, and on from the outer two by a tenth of the load. NaN beyond that.
    pub fn at(&self, load: f64) -> f64 {
        let rows = &self.by_load[..];
        let [first, .., last] = rows else { return rows.first().map_or(f64::NAN, |only| only.1) };
        let within = (0.9 * first.0..=1.1 * last.0).contains(&load);
        if within { interpolate(rows, load) } else { f64::NAN }
    }
}

/// What fouling and cleaning cost. Nothing here has a default.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct AssetEconomics {
    /// Money, lost output included.
    pub cleaning_cost: Option<f64>,
    /// % of the heat rate per K.
    pub heat_rate_per_ttd: Option<f64>,
    /// % of the heat rate per K.
    pub heat_rate_per_dca: Option<f64>,
    /// % of the heat rate per kPa.
    pub heat_rate_per_back_pressure: Option<f64>,
    /// Fuel heat burnt for each kW of duty lost, in kW.
    pub fuel_per_lost_duty: Option<f64>,
}

impl AssetEconomics {
    /// What the plant file states in place of a sensitivity that Kalor works out.
    pub fn stated(&self, sensitivity: Kpi) -> Option<f64> {
        match sensitivity {
            Kpi::PerTtd => self.heat_rate_per_ttd,
            Kpi::PerDca => self.heat_rate_per_dca,
            Kpi::PerBackPressure => self.heat_rate_per_back_pressure,
            _ => None,
        }
    }
}
