//! What ties a unit's assets together: the cascade of drains, the fuel and the barometer.

use super::node::Table;
use super::unit::Draft;
use crate::spelling::unknown;
use crate::{Asset, Kind, Medium, Source, Unit};

/// The unit with its assets, each heater after those that drain into it.
pub(super) fn finish(draft: Draft) -> Unit {
    let Draft { mut unit, assets, broken_assets, .. } = draft;
    let upstream = upstream_heaters(&assets, &broken_assets, &unit.id);
    let mut placed: Vec<Option<usize>> = vec![None; assets.len()];
    let ready = |placed: &[Option<usize>], at: usize| {
        placed[at].is_none() && upstream[at].iter().all(|&from| placed[from].is_some())
    };
    while let Some(next) = (0..assets.len()).find(|&at| ready(&placed, at)) {
        let mut asset = assets[next].0.clone();
        asset.drains_from = upstream[next].iter().filter_map(|&from| placed[from]).collect();
        asset.indirect_tags = indirect_tags(&asset, &unit);
        placed[next] = Some(unit.assets.len());
        unit.assets.push(asset);
    }
    if let Some(((_, table), _)) = assets.iter().zip(&placed).find(|(_, place)| place.is_none()) {
        table.report("drains_from", "the drains run in a circle; name only the heaters at higher pressure");
    }
    unit
}

/// For each asset, the heaters that its `drains_from` names, by their place in the file.
fn upstream_heaters(assets: &[(Asset, Table)], broken: &[&str], unit: &str) -> Vec<Vec<usize>> {
    let heaters = || assets.iter().enumerate().filter(|(_, (asset, _))| asset.kind == Kind::FeedwaterHeater);
    let mut drains_to: Vec<Option<&str>> = vec![None; assets.len()];
    let mut upstream = vec![Vec::new(); assets.len()];
    for (to, (asset, table)) in heaters() {
        for item in table.get("drains_from").map(|node| node.items()).unwrap_or_default() {
            let Some(id) = item.text().filter(|id| !broken.contains(id)) else { continue };
            let Some((from, _)) = heaters().find(|(_, (heater, _))| heater.id == id) else {
                let others = heaters().filter(|(at, _)| *at != to).map(|(_, (heater, _))| heater.id.as_str());
                item.report(unknown(&format!("heater of the unit `{unit}`:"), id, others));
                continue;
            };
            match drains_to[from].replace(&asset.id) {
                Some(other) => item.report(format!("`{id}` already drains into `{other}`")),
                None => upstream[to].push(from),
            }
        }
    }
    upstream
}

fn indirect_tags(asset: &Asset, unit: &Unit) -> Vec<usize> {
    let burns = asset.kind.is_fired() || [&asset.hot, &asset.cold].iter().any(|stream| stream.fluid == Medium::FlueGas);
    let fuel = unit.fuel.iter().filter(|_| burns);
    let fuel = fuel.flat_map(|fuel| fuel.flow.iter().chain(fuel.analyser.iter().map(|analyser| analyser.source())));
    let barometer = unit.atmospheric_pressure.iter().filter(|_| asset.sources().any(Source::is_gauge));
    let drains = asset.drains_from.iter().filter_map(|&from| unit.assets.get(from)).flat_map(Asset::tags);
    fuel.chain(barometer).flat_map(Source::tags).chain(drains).collect()
}
