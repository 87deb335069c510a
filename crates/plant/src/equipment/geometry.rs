//! An asset's geometry in the form that the correlations take.

use std::f64::consts::{FRAC_PI_4, PI};

use kalor_thermo::{Bank, Layout, Shell, Wall};

use crate::{Asset, BankGeometry, HeaterZone, Kind, TubeWall, Tubes};

/// Condensate drips clear of a large bundle, so its film thickens over far fewer rows than the bundle has.
const USUAL_CONDENSING_ROWS: u32 = 10;

/// One section of tubes, less the plugged ones.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub(super) name: String,
    pub(super) outer_diameter: f64,
    pub(super) inner_diameter: f64,
    pub(super) length: f64,
    pub(super) passes: u32,
    pub(super) per_pass: f64,
    /// The bore area of one pass.
    pub(super) flow_area: f64,
    /// Its part of the asset's area.
    pub(super) share: f64,
    pub(super) metal: Option<TubeWall>,
    rows: Option<u32>,
}

impl Section {
    pub(super) fn all(asset: &Asset) -> Vec<Section> {
        let total: f64 = asset.tubes.iter().map(Tubes::open_area).sum();
        let section = |tubes: &Tubes| {
            let per_pass = tubes.open() / f64::from(tubes.passes);
            Section {
                name: tubes.name.clone().unwrap_or_else(|| "tubes".to_owned()),
                outer_diameter: tubes.outer_diameter,
                inner_diameter: tubes.inner_diameter,
                length: tubes.length,
                passes: tubes.passes,
                per_pass,
                flow_area: per_pass * FRAC_PI_4 * tubes.inner_diameter.powi(2),
                share: tubes.open_area() / total,
                metal: tubes.wall,
                rows: tubes.rows,
            }
        };
        asset.tubes.iter().map(section).collect()
    }

    /// Infinite where no material is stated, which leaves the wall out.
    pub(super) fn conductivity(&self, temperature: f64) -> f64 {
        self.metal.map_or(f64::INFINITY, |metal| metal.conductivity(temperature))
    }

    pub(super) fn wall(&self, temperature: f64) -> Wall {
        let conductivity = self.conductivity(temperature);
        Wall { outer_diameter: self.outer_diameter, inner_diameter: self.inner_diameter, conductivity }
    }

    pub(super) fn in_bank(&self, bank: BankGeometry) -> Bank {
        let BankGeometry { layout, transverse_pitch, longitudinal_pitch, rows, .. } = bank;
        Bank { layout, diameter: self.outer_diameter, transverse_pitch, longitudinal_pitch, rows: self.rows.or(rows) }
    }
}

/// The bore area of one pass with no tube plugged, averaged over the sections.
pub(super) fn built_flow_area(asset: &Asset) -> f64 {
    let bore =
        |tubes: &Tubes| f64::from(tubes.count) / f64::from(tubes.passes) * PI * tubes.inner_diameter.powi(2) / 4.0;
    asset.tubes.iter().map(bore).sum::<f64>() / asset.tubes.len() as f64
}

/// What surrounds the tubes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Outside {
    Unknown,
    Bank(BankGeometry),
    Annulus {
        bore: f64,
    },
    Shell(Baffled),
    /// Condensing steam, whose film falls over so many rows.
    Bundle {
        rows: f64,
    },
}

impl Outside {
    pub(super) fn of(asset: &Asset) -> Outside {
        if asset.kind.condenses() {
            let rows = asset.tubes.first().and_then(|tubes| tubes.rows).or(asset.bank.and_then(|bank| bank.rows));
            return Outside::Bundle { rows: f64::from(rows.unwrap_or(USUAL_CONDENSING_ROWS)) };
        }
        match (asset.bank, asset.shell) {
            (Some(bank), _) => Outside::Bank(bank),
            (None, Some(shell)) if asset.kind == Kind::DoublePipe => Outside::Annulus { bore: shell.inner_diameter },
            _ => Baffled::of(asset, None).map_or(Outside::Unknown, Outside::Shell),
        }
    }
}

/// A baffled shell, or one zone of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Baffled {
    inner_diameter: f64,
    baffle_spacing: f64,
    pitch: f64,
    layout: Layout,
    baffles: Option<u32>,
}

impl Baffled {
    pub(super) fn of(asset: &Asset, zone: Option<&HeaterZone>) -> Option<Baffled> {
        let shell = asset.shell?;
        let baffles = zone.map_or(shell.baffles, |zone| zone.baffles);
        let evenly = || Some(asset.tubes.first()?.length / (f64::from(shell.baffles?) + 1.0));
        Some(Baffled {
            inner_diameter: shell.inner_diameter,
            baffle_spacing: zone.and_then(|zone| zone.baffle_spacing).or(shell.baffle_spacing).or_else(evenly)?,
            pitch: shell.pitch?,
            layout: shell.layout?,
            baffles,
        })
    }

    pub(super) fn around(self, tubes: &Section) -> Shell {
        let Baffled { inner_diameter, baffle_spacing, pitch, layout, .. } = self;
        Shell { inner_diameter, baffle_spacing, pitch, layout, tube_diameter: tubes.outer_diameter }
    }

    /// As stated, or as many as fit along `length`.
    pub(super) fn baffles(self, length: f64) -> f64 {
        self.baffles.map_or_else(|| (length / self.baffle_spacing - 1.0).round().max(0.0), f64::from)
    }
}

/// One zone of a heater.
#[derive(Clone, Copy, Debug)]
pub(super) struct Zone {
    /// In use; NaN where the plant file does not give it.
    pub(super) area: f64,
    pub(super) design_u: Option<f64>,
    pub(super) shell: Option<Baffled>,
}

/// Indices of a heater's zones, in the steam's order.
pub(super) const DESUPERHEATING: usize = 0;
pub(super) const CONDENSING: usize = 1;
pub(super) const SUBCOOLING: usize = 2;

impl Zone {
    /// An end zone counts only if the steam's temperature at that end is measured. A heater that lists no zones is
    /// taken to have those that its instruments show, and all of its area counts as condensing.
    pub(super) fn all(asset: &Asset) -> [Option<Zone>; 3] {
        if asset.kind != Kind::FeedwaterHeater {
            return [None; 3];
        }
        let listed = [asset.zones.desuperheating, asset.zones.condensing, asset.zones.subcooling];
        let measured = [asset.hot.inlet.is_some(), true, asset.hot.outlet.is_some()];
        std::array::from_fn(|at| match listed[at] {
            _ if !measured[at] => None,
            Some(zone) => Some(Zone {
                area: zone.area * asset.open_share,
                design_u: zone.design_u,
                shell: Baffled::of(asset, Some(&zone)),
            }),
            None if asset.zones.condensing.is_some() => None,
            None if at == CONDENSING => Some(Zone {
                area: asset.open_area().unwrap_or(f64::NAN),
                design_u: asset.design.u.filter(|_| asset.design.flow.is_some()),
                shell: Baffled::of(asset, None),
            }),
            None => Some(Zone { area: f64::NAN, design_u: None, shell: None }),
        })
    }
}
