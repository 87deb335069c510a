//! What an asset would do after a change, starting from its measured state.

mod conditions;
mod predict;
mod target;

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use kalor_thermo::ZERO_CELSIUS;
use serde::Serialize;
use utoipa::ToSchema;

use self::conditions::conditions;
use self::predict::{Held, Scenario, boundary};
use self::target::Target;
use super::calculator::analyse;
use super::inputs::Point;
use super::rating::pressure_drop;
use super::rig::Rig;
use super::stream::Inputs;
use super::work::{Values, Work, known};
use super::{Calculator, Expected, Outcome, expect};
use crate::{Asset, Changes, Flags, Kind, Kpi, Millis, to_utc};

/// Sizing looks no further than this many times the present area, up or down.
const WIDEST_SIZING: f64 = 1000.0;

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
}

impl Calculator<'_> {
    /// `baseline` says what the clean asset would measure at an outcome. The error says what is wrong or attainable.
    pub fn what_if(
        &self,
        asset: usize,
        time: Millis,
        row: &[f64],
        baseline: &dyn Fn(&Outcome) -> Expected,
        changes: &Changes,
    ) -> Result<WhatIf, String> {
        changes.check()?;
        let ((kpis, rig), built) =
            self.asset(asset, time).zip(self.unit.assets.get(asset)).ok_or("there is no such asset")?;
        let (outcome, drains) = self.single(asset, rig, time, row);
        let expected = baseline(&outcome);
        let (point, mut work) = (Point::new(self.unit, time, row), Work::<true>::new());
        let mut measured = point.inputs(rig, drains, &mut work);
        analyse(rig, &mut measured, &mut work);
        expect::fill(rig, &outcome, expected, &mut work);

        let mut notes = Vec::new();
        if !work.flags.usable() {
            notes.push(format!(
                "The starting point is flagged {}, so the prediction is no better than it.",
                names(work.flags)
            ));
        }
        let asset =
            changes.tubes.as_ref().map_or_else(|| Ok(rig.asset.clone()), |tubes| rig.asset.with_tubes(tubes))?;
        let rig_with = |growth: f64| Rig::new(self.unit, built, grown(&asset, growth));
        let retubed = rig_with(1.0);
        let target = Target::new((rig, &retubed), &outcome, expected, changes, &mut notes)?;
        let (inputs, held) = conditions(rig, &measured, changes, point.atmosphere)?;
        let scenario = Scenario { measured, inputs, held, target: &target };
        let area =
            || known(retubed.area).ok_or("to change or find the area, the plant file must give the present `area`");
        let growth = match (changes.area, changes.duty) {
            (Some(wanted), _) => wanted.si() / area()?,
            (None, Some(duty)) => {
                area().map_err(String::from).and_then(|_| size(&scenario, duty.si() / 1e3, &rig_with))?
            }
            (None, None) => 1.0,
        };
        let changed = rig_with(growth);
        let (predicted, after) = scenario.conclude(&changed)?;
        if after.flags.contains(Flags::OUTSIDE_CORRELATION) {
            notes.push("A correlation is used outside its range.".to_owned());
        }
        if changed.asset.kind == Kind::Condenser {
            let kept = if held == Held::Steam { "The back-pressure is held" } else { "The turbine sets the duty" };
            notes.push(format!("{kept}, and the condensate's subcooling stays as measured."));
        }
        let states = [(rig, &measured, &work.values), (&changed, &predicted, &after.values)];
        Ok(table(kpis, states, WhatIf::empty(&rig.asset, time, notes)))
    }
}

impl WhatIf {
    fn empty(asset: &Asset, time: Millis, notes: Vec<String>) -> WhatIf {
        let (before, after, uom) = Default::default();
        WhatIf { asset: asset.id.clone(), time: to_utc(time), before, after, uom, notes }
    }

    fn add(&mut self, name: &str, uom: &str, [before, after]: [f64; 2]) {
        self.before.insert(name.to_owned(), known(before));
        self.after.insert(name.to_owned(), known(after));
        self.uom.insert(name.to_owned(), uom.to_owned());
    }
}

fn names(flags: Flags) -> String {
    flags.names().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// The asset with longer or shorter tubes.
fn grown(asset: &Asset, growth: f64) -> Asset {
    let mut grown = asset.clone();
    grown.area = asset.area.map(|area| area * growth);
    grown.tubes.iter_mut().for_each(|tubes| tubes.length *= growth);
    let zones = &mut grown.zones;
    [&mut zones.desuperheating, &mut zones.condensing, &mut zones.subcooling]
        .into_iter()
        .flatten()
        .for_each(|zone| zone.area *= growth);
    grown
}

/// How many times the area must grow to pass a duty in kW.
fn size(scenario: &Scenario, wanted: f64, rig_with: &dyn Fn(f64) -> Rig) -> Result<f64, String> {
    let duty_at = |growth: f64| scenario.duty(&rig_with(growth));
    let most = known(duty_at(WIDEST_SIZING)).ok_or("sizing needs a flow, so that the duty is known")?;
    if wanted >= most {
        return Err(format!(
            "{wanted:.1} kW cannot be reached: with these flows and inlets, no area passes more than {most:.1} kW"
        ));
    }
    let least = duty_at(1.0 / WIDEST_SIZING);
    if wanted <= least {
        return Err(format!(
            "{wanted} kW is too little to size for: a thousandth of the area already passes {least:.1} kW"
        ));
    }
    let widest = WIDEST_SIZING.ln();
    Ok(boundary(-widest, widest, |growth| duty_at(growth.exp()) < wanted).exp())
}

fn table(kpis: &[Kpi], states: [(&Rig, &Inputs, &Values); 2], mut table: WhatIf) -> WhatIf {
    let both = |kpi: Kpi| states.map(|(_, _, values)| values.get(kpi));
    for &kpi in kpis {
        let [before, after] = both(kpi);
        let of_the_firing = matches!(kpi, Kpi::FuelHeat | Kpi::ExcessAir);
        table.add(kpi.name(), kpi.uom(), [before, if of_the_firing { before } else { after }]);
    }
    let mut add_if_known = |name: &str, uom: &str, values: [f64; 2]| {
        if values.iter().any(|value| value.is_finite()) {
            table.add(name, uom, values);
        }
    };
    add_if_known("area", "m2", states.map(|(rig, ..)| rig.area));
    let streams = [states.map(|(_, inputs, _)| inputs.hot), states.map(|(_, inputs, _)| inputs.cold)];
    let ends = [[Kpi::HotFlow, Kpi::HotInlet, Kpi::HotOutlet], [Kpi::ColdFlow, Kpi::ColdInlet, Kpi::ColdOutlet]];
    for ((streams, [flow, inlet, outlet]), [drop, clean_drop, ratio]) in
        streams.into_iter().zip(ends).zip(pressure_drop::KPIS)
    {
        // The measured drop keeps its ratio to the clean one.
        let kept = both(ratio)[0];
        let values = [
            (flow, streams.map(|stream| stream.flow)),
            (inlet, streams.map(|stream| stream.inlet - ZERO_CELSIUS)),
            (outlet, streams.map(|stream| stream.outlet - ZERO_CELSIUS)),
            (clean_drop, both(clean_drop)),
            (drop, [both(drop)[0], kept * both(clean_drop)[1]]),
            (ratio, [kept; 2]),
        ];
        for (kpi, values) in values {
            add_if_known(kpi.name(), kpi.uom(), values);
        }
    }
    table
}
