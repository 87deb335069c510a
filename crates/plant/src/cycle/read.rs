//! `[assets.ID]`: what every asset has. Its kind reads the rest.

use super::layout;
use super::links::UnlinkedUnit;
use crate::file::keys::{Key, KeyValue, key, names};
use crate::file::node::{Node, Table};
use crate::file::{economics, limits, unit};
use crate::spelling::{either, unknown};
use crate::{Asset, Kind, KindInfo, Limit};

/// Beside `unit` and `kind`. The keys of `economics` depend on the kind.
const COMMON_KEYS: &[Key] = &[
    key("name", KeyValue::Text, "Its name on screens and in messages.").by_default("Its id"),
    key("aliases", KeyValue::Texts, "The ids that it had before."),
    key("baseline", KeyValue::Periods, "When it was clean, if that is not the unit's baseline."),
    key("limits", KeyValue::Limits(limits::KEYS), "The thresholds of its alerts, by KPI."),
    key("economics", KeyValue::Table(&[]), "What its losses and its cleaning cost."),
    key("design", KeyValue::Figures, "Its targets in the loss table, by KPI."),
];

impl KindInfo {
    /// Every key that an asset of the kind may have beside `unit` and `kind`, each with the keys inside it.
    pub fn all_keys(&self) -> Vec<(Key, Vec<Key>)> {
        let inside = |key: &Key| match key.name {
            "economics" => economics::asset_keys(self.sensitivities),
            _ => key.value.keys().to_vec(),
        };
        self.keys.iter().copied().flatten().chain(COMMON_KEYS).map(|key| (*key, inside(key))).collect()
    }
}

fn common_names() -> Vec<&'static str> {
    [vec!["unit", "kind"], names(COMMON_KEYS)].concat()
}

fn keys_of(kind: Kind) -> impl Iterator<Item = &'static Key> {
    kind.info().keys.iter().copied().flatten()
}

/// Reads an asset into the draft of its unit.
pub(crate) fn asset<'a>(node: &Node<'a>, drafts: &mut [UnlinkedUnit<'a>], limits: &[Limit]) -> Option<()> {
    let mut keys = common_names();
    for key in Kind::ALL.iter().copied().flat_map(keys_of) {
        if !keys.contains(&key.name) {
            keys.push(key.name);
        }
    }
    let mut table = node.table(&keys)?;
    let kind = table.require("kind", kind);
    let unit = table.require("unit", |node| {
        let (id, ids) = (node.text()?, || drafts.iter().map(|draft| draft.scope.unit.id.as_str()));
        ids().position(|unit| unit == id).or_else(|| node.fail(unknown("unit", id, ids())))
    });
    let asset = unit.zip(kind).and_then(|(unit, kind)| {
        node.flawless(|| {
            refuse_others_keys(&mut table, kind, &keys);
            of_kind(&table, kind, drafts.get_mut(unit)?, limits)
        })
    });
    match asset {
        Some(asset) => {
            let links = keys_of(asset.kind).filter_map(|key| match key.value {
                KeyValue::Assets(role) => Some((role, table.get(key.name)?.clone())),
                _ => None,
            });
            let links = links.collect();
            drafts.get_mut(unit?)?.add(asset, table, links);
        }
        None => drafts.iter_mut().for_each(|draft| draft.broken_assets.push(node.key)),
    }
    Some(())
}

fn kind(node: &Node) -> Option<Kind> {
    let name = node.text()?;
    let names: Vec<_> = Kind::ALL.iter().map(|&kind| (kind.name(), kind)).collect();
    Kind::ALL
        .iter()
        .copied()
        .find(|kind| kind.info().other_names.contains(&name))
        .or_else(|| node.choice("kind", &names))
}

/// Reports the keys that only other kinds have, and takes them out of the table.
fn refuse_others_keys(table: &mut Table, kind: Kind, keys: &[&str]) {
    let has = |kind: Kind, name: &str| keys_of(kind).any(|key| key.name == name);
    let common = common_names();
    for key in keys.iter().filter(|key| !common.contains(key) && !has(kind, key)) {
        if let Some(node) = table.remove(key) {
            let owners = either(Kind::ALL.iter().filter(|&&owner| has(owner, key)).map(|owner| owner.name()));
            node.report(format!("it does not apply to the kind `{}`, only to {owners}", kind.name()));
        }
    }
}

fn of_kind(table: &Table, kind: Kind, draft: &mut UnlinkedUnit, limits: &[Limit]) -> Option<Asset> {
    let id = table.node.id();
    let equipment = kind.read(table, &draft.scope);
    let own_baseline = table.read("baseline", |node| unit::baseline(node, draft.scope.zone));
    draft.scope.unit.baselines.extend(own_baseline.iter().flatten());
    let baseline = own_baseline.unwrap_or_else(|| draft.scope.baseline.clone());
    let economics = |node: &Node| economics::of_asset(node, kind.info().sensitivities, &mut draft.scope);
    Some(Asset {
        id: id.to_owned(),
        name: table.read("name", Node::string).unwrap_or_else(|| id.to_owned()),
        kind,
        baseline,
        limits: limits::read(table.get("limits"), limits),
        economics: table.read("economics", economics).unwrap_or_default(),
        design: table.read("design", limits::design).unwrap_or_default(),
        linked: Vec::new(),
        links: Vec::new(),
        inputs: layout::inputs(table.node.value, keys_of(kind), &draft.scope.unit),
        cycle_tags: Vec::new(),
        indirect_tags: Vec::new(),
        equipment: equipment?,
    })
}
