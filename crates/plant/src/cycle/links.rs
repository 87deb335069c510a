//! What ties a unit's assets together: the keys that name other assets, the fuel and the barometer.

use crate::equipment::links::{Connection, Linked};
use crate::file::keys::LinkRole;
use crate::file::node::{Node, Table};
use crate::file::scope::UnitScope;
use crate::spelling::unknown;
use crate::{Asset, AssetLink, Source, Unit};

/// A unit and the assets that have been read so far.
pub(crate) struct UnlinkedUnit<'a> {
    pub scope: UnitScope<'a>,
    /// The ids of those that could not be read, so that naming one gives no second message.
    pub broken_assets: Vec<&'a str>,
    assets: Vec<Unlinked<'a>>,
}

struct Unlinked<'a> {
    asset: Asset,
    table: Table<'a>,
    /// Its keys that name other assets.
    links: Vec<(LinkRole, Node<'a>)>,
}

/// One asset that another names.
struct Link<'a> {
    role: LinkRole,
    /// Its place in the file.
    to: usize,
    /// Its place in the key's list. Those in one inner list stand side by side, and share a place.
    place: usize,
    node: Node<'a>,
}

impl<'a> UnlinkedUnit<'a> {
    pub(crate) fn new(scope: UnitScope<'a>) -> Self {
        UnlinkedUnit { scope, broken_assets: Vec::new(), assets: Vec::new() }
    }

    pub(crate) fn add(&mut self, asset: Asset, table: Table<'a>, links: Vec<(LinkRole, Node<'a>)>) {
        self.assets.push(Unlinked { asset, table, links });
    }

    /// For each asset, those that it names.
    fn links(&self) -> Vec<Vec<Link<'a>>> {
        let mut all: Vec<Vec<Link>> = self.assets.iter().map(|_| Vec::new()).collect();
        for (from, Unlinked { links, .. }) in self.assets.iter().enumerate() {
            let listed = links.iter().flat_map(|(role, list)| {
                let places = list.items().into_iter().enumerate();
                places.flat_map(move |(place, group)| group.items().into_iter().map(move |node| (*role, place, node)))
            });
            for (role, place, node) in listed {
                let Some(to) = self.find(&node, role, from) else { continue };
                let names_it = |links: &Vec<Link>| links.iter().any(|link| (link.role, link.to) == (role, to));
                match all.iter().position(names_it).map(|other| &self.assets[other].asset.id) {
                    Some(other) => {
                        node.report(format!("`{}` already {} `{other}`", self.assets[to].asset.id, role.relation()));
                    }
                    None => all[from].push(Link { role, to, place, node }),
                }
            }
        }
        all
    }

    /// The place in the file of the asset that `node` names.
    fn find(&self, node: &Node, role: LinkRole, from: usize) -> Option<usize> {
        let id = node.text().filter(|id| !self.broken_assets.contains(id))?;
        let assets = || self.assets.iter().map(|unlinked| &unlinked.asset).enumerate();
        let fitting = || assets().filter(|(_, asset)| asset.kind.info().roles.contains(&role));
        fitting().find(|(_, asset)| asset.id == id).map(|(at, _)| at).or_else(|| {
            let others = fitting().filter(|(at, _)| *at != from).map(|(_, asset)| asset.id.as_str());
            node.fail(unknown(&format!("{} of the unit `{}`:", role.noun(), self.scope.unit.id), id, others))
        })
    }
}

/// The unit with its assets, each after those that it names.
pub(crate) fn finish(draft: UnlinkedUnit) -> Unit {
    let links = draft.links();
    let mut unit = Unit::without_assets(draft.scope.unit);
    let mut placed: Vec<Option<usize>> = vec![None; links.len()];
    let ready = |placed: &[Option<usize>], at: usize| {
        placed[at].is_none() && links[at].iter().all(|link| placed[link.to].is_some())
    };
    while let Some(next) = (0..links.len()).find(|&at| ready(&placed, at)) {
        let Unlinked { asset, table, .. } = &draft.assets[next];
        let linked = |link: &Link| {
            let asset = placed[link.to]?;
            Some(Linked { role: link.role, place: link.place, asset, offer: unit.assets[asset].equipment.offer() })
        };
        let linked: Vec<Linked> = links[next].iter().filter_map(linked).collect();
        let mut asset = Asset { linked: linked.iter().map(|linked| linked.asset).collect(), ..asset.clone() };
        let named = |link: &Link| AssetLink {
            key: link.node.key.to_owned(),
            asset: draft.assets[link.to].asset.id.clone(),
            place: link.place,
        };
        asset.links = links[next].iter().map(named).collect();
        let gas_share = |to: &Linked| {
            (to.role == LinkRole::CoolsGas)
                .then(|| unit.assets[to.asset].exchanger().map_or(1.0, |spec| spec.gas_share))
        };
        super::layout::join_by_gas_share(&mut asset.links, linked.iter().map(gas_share));
        let of_its_kind = draft.assets.iter().filter(|other| other.asset.kind == asset.kind).count();
        asset.equipment.connect(&Connection { linked: &linked, of_its_kind, table });
        asset.indirect_tags = indirect_tags(&asset, &linked, &unit);
        asset.cycle_tags = linked.iter().flat_map(|to| unit.assets[to.asset].all_tags()).collect();
        for (to, supply) in asset.equipment.supplies() {
            unit.assets[to].cycle_tags.extend(asset.all_tags());
            unit.assets[to].equipment.receive(supply);
        }
        placed[next] = Some(unit.assets.len());
        unit.assets.push(asset);
    }
    if let Some(link) = links.iter().flatten().find(|link| link.role == LinkRole::Drains && placed[link.to].is_none()) {
        link.node.report("the drains run in a circle; name only the heaters at higher pressure");
    }
    unit
}

fn indirect_tags(asset: &Asset, linked: &[Linked], unit: &Unit) -> Vec<usize> {
    let fuel = unit.fuel.iter().filter(|_| asset.equipment.declarations().uses_fuel);
    let fuel = fuel.flat_map(|fuel| fuel.flow.iter().chain(fuel.analyser.iter().map(|analyser| analyser.source())));
    let barometer = unit.atmospheric_pressure.iter().filter(|_| asset.sources().any(Source::is_gauge));
    let linked = linked.iter().filter(|to| to.role == LinkRole::Drains).flat_map(|to| unit.assets[to.asset].tags());
    unit.with_inputs(asset.sources().chain(fuel).chain(barometer).flat_map(Source::tags).chain(linked))
}
