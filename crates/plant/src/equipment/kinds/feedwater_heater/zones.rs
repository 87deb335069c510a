//! A heater's three zones: as the plant file lists them, and as they are in use.

use crate::UomKind;
use crate::equipment::exchanger::geometry::{Baffled, Baffles};
use crate::equipment::exchanger::prepared::{Exchanger, Measure};
use crate::equipment::work::OrNan;
use crate::file::keys::{AREA, COEFFICIENT, Key, KeyValue, LENGTH, key};
use crate::file::node::Node;

/// Indices of the zones, in the steam's order.
pub(super) const DESUPERHEATING: usize = 0;
pub(super) const CONDENSING: usize = 1;
pub(super) const SUBCOOLING: usize = 2;

const ZONE_KEYS: &[Key] = &[
    key("area", AREA, "The zone's outside area.").required(),
    key("design_u", COEFFICIENT, "Its coefficient at the design flow."),
    key("baffle_spacing", LENGTH, "From one of its baffles to the next."),
    key("baffles", KeyValue::Count, "The number of its baffles."),
];

pub(super) const KEYS: &[Key] = &[
    key("desuperheating", KeyValue::Table(ZONE_KEYS), "Where the steam loses its superheat."),
    key("condensing", KeyValue::Table(ZONE_KEYS), "Where it condenses.").required(),
    key("subcooling", KeyValue::Table(ZONE_KEYS), "The drain cooler."),
];

/// If the plant file lists any zone, it lists the condensing one.
pub(super) type ListedZones = [Option<ListedZone>; 3];

#[derive(Clone, Copy, Debug)]
pub(super) struct ListedZone {
    /// As built.
    pub(super) area: f64,
    /// At the design flow, which is given whenever this is.
    pub(super) design_u: Option<f64>,
    /// Whether it comes from the design point, which gives only the product of `area` and `design_u`.
    pub(super) is_nominal: bool,
    baffles: Baffles,
}

impl ListedZone {
    pub(super) fn nominal(area: f64, design_u: Option<f64>) -> ListedZone {
        ListedZone { area, design_u, is_nominal: true, baffles: Baffles { spacing: None, count: None } }
    }
}

pub(super) fn read(node: &Node) -> Option<ListedZones> {
    let table = node.table_of(KEYS)?;
    Some([table.read("desuperheating", zone), table.require("condensing", zone), table.read("subcooling", zone)])
}

fn zone(node: &Node) -> Option<ListedZone> {
    let table = node.table_of(ZONE_KEYS)?;
    let spacing = table.read("baffle_spacing", Node::length);
    Some(ListedZone {
        design_u: table.read("design_u", |node| node.positive(UomKind::Coefficient)),
        is_nominal: false,
        baffles: Baffles { spacing, count: table.read("baffles", |node| node.count(0)) },
        area: table.require("area", |node| node.positive(UomKind::Area))?,
    })
}

/// One zone with the tubes that are in place.
#[derive(Clone, Copy, Debug)]
pub(super) struct HeaterZone {
    /// In use; NaN where the plant file does not give it.
    pub(super) area: f64,
    pub(super) design_u: Option<f64>,
    pub(super) shell: Option<Baffled>,
}

/// A heater's exchanger with its zones.
pub(super) struct Zoned<'a> {
    pub(super) exchanger: &'a Exchanger,
    pub(super) listed: &'a ListedZones,
    pub(super) zones: [Option<HeaterZone>; 3],
}

impl<'a> Zoned<'a> {
    /// An end zone counts only if the steam's temperature at that end is measured. A heater that lists no zones is
    /// taken to have those that its instruments show, and all of its area counts as condensing.
    pub(super) fn new(exchanger: &'a Exchanger, listed: &'a ListedZones) -> Self {
        let spec = &exchanger.spec;
        let measured = [spec.hot.inlet.is_some(), true, spec.hot.outlet.is_some()];
        let zones = std::array::from_fn(|at| match listed[at] {
            _ if !measured[at] => None,
            Some(zone) => Some(HeaterZone {
                area: zone.area * exchanger.area_gain,
                design_u: zone.design_u,
                shell: Baffled::of(spec, Some(zone.baffles)),
            }),
            None if listed[CONDENSING].is_some() => None,
            None if at == CONDENSING => Some(HeaterZone {
                area: exchanger.area,
                design_u: spec.design.u.filter(|_| spec.design.flow.is_some()),
                shell: Baffled::of(spec, None),
            }),
            None => Some(HeaterZone { area: f64::NAN, design_u: None, shell: None }),
        });
        Zoned { exchanger, listed, zones }
    }

    pub(super) fn area(&self, at: usize) -> f64 {
        self.zones[at].map(|zone| zone.area).or_nan()
    }

    /// Whether a zone has a clean U, from the design sheet or the geometry.
    pub(super) fn is_rated(&self, at: usize) -> bool {
        self.zones[at].is_some_and(|zone| {
            let by_geometry = self.exchanger.rated && (at == CONDENSING || zone.shell.is_some());
            let by_design_point = self.exchanger.has_duty() && self.listed[at].is_some_and(|zone| zone.is_nominal);
            (self.exchanger.measure == Measure::U || by_design_point) && (zone.design_u.is_some() || by_geometry)
        })
    }
}
