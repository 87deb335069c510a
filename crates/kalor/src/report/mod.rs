//! Results as text, CSV and JSON.

mod points;
mod summary;
mod text;
mod working;

use kalor_health::Points;
use kalor_plant::{Asset, Column, Kpi, Unit, Zone};

pub(crate) use kalor_plant::figure;
pub(crate) use points::{csv, json};
pub(crate) use summary::table;
pub(crate) use text::{aligned, wrapped};
pub(crate) use working::{what_if, worksheet, worksheet_csv};

/// One asset's points.
pub(crate) struct Listing<'a> {
    pub unit: &'a Unit,
    pub zone: Zone,
    pub asset: &'a Asset,
    pub columns: Vec<Column>,
    pub points: &'a Points,
    /// The KPIs asked for; none means all.
    pub kpis: Vec<Kpi>,
}

impl Listing<'_> {
    /// The columns asked for, with their places in the catalogue.
    fn shown(&self) -> impl Iterator<Item = (usize, &Column)> {
        self.columns.iter().enumerate().filter(|(_, column)| self.kpis.is_empty() || self.kpis.contains(&column.kpi))
    }

    fn load_point(&self, point: usize) -> Option<&str> {
        Some(&self.unit.load_points.get(usize::from(self.points.load_point[point]?))?.name)
    }

    fn load_uom(&self) -> Option<&'static str> {
        Some(self.unit.tags.get(self.unit.load?)?.uom.symbol())
    }
}
