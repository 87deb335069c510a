//! What an asset would do after a change, starting from its measured state.

mod predict;
mod target;

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use kalor_thermo::{ZERO_CELSIUS, water};
use serde::Serialize;
use utoipa::ToSchema;

use self::predict::{Held, Scenario, boundary};
use self::target::Target;
use super::calculator::analyse;
use super::inputs::{Point, mass_flow};
use super::rating::pressure_drop;
use super::rig::Rig;
use super::stream::{Inputs, Stream};
use super::work::{Values, Work, known};
use super::{Calculator, Expected, Outcome, expect};
use crate::{Asset, Changes, Flags, Kind, Kpi, Millis, StreamChange, to_utc};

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

/// The streams at their new inlets, and what a condenser holds fixed.
fn conditions<'a>(
    rig: &Rig,
    measured: &Inputs<'a>,
    changes: &Changes,
    atmosphere: f64,
) -> Result<(Inputs<'a>, Held), String> {
    let (kind, hot) = (rig.asset.kind, &changes.hot);
    if kind == Kind::FeedwaterHeater && hot.flow.is_some() {
        return Err("hot.flow: a heater draws the steam that it condenses; change `hot.pressure` instead".to_owned());
    }
    if kind == Kind::FeedwaterHeater && hot.inlet.is_some() && rig.asset.hot.inlet.is_none() {
        return Err("hot.inlet: the steam's present temperature is not measured".to_owned());
    }
    let mut inputs = *measured;
    change_stream("hot", &mut inputs.hot, hot, atmosphere)?;
    change_stream("cold", &mut inputs.cold, &changes.cold, atmosphere)?;
    if kind == Kind::Condenser && hot.inlet.is_some() && hot.pressure.is_none() {
        inputs.hot.pressure = None;
    }
    let steam_is_set = hot.inlet.is_some() || hot.pressure.is_some() || changes.duty.is_some();
    if kind == Kind::Condenser && steam_is_set && hot.flow.is_some() {
        return Err(
            "give a condenser's `hot.flow` to find its back-pressure, or its pressure to find the duty".to_owned()
        );
    }
    let source = match inputs.hot.pressure.filter(|_| kind.condenses()) {
        Some(pressure) => {
            water::saturation_temperature(pressure).ok_or("hot.pressure: steam condenses from 0.62 kPa to 22 MPa")?
        }
        None => inputs.hot.inlet,
    };
    let held = if kind == Kind::Condenser && !steam_is_set { Held::Duty } else { Held::Steam };
    if held == Held::Steam && source <= inputs.cold.inlet {
        let (hot, cold) = (source - ZERO_CELSIUS, inputs.cold.inlet - ZERO_CELSIUS);
        return Err(format!(
            "no heat would pass: the hot side is at {hot:.1} °C, so the cold inlet must be below that, not {cold:.1} °C"
        ));
    }
    Ok((inputs, held))
}

fn change_stream(side: &str, stream: &mut Stream, change: &StreamChange, atmosphere: f64) -> Result<(), String> {
    if let Some(pressure) = change.pressure {
        stream.pressure =
            Some(pressure.uom.to_si(pressure.value, known(atmosphere).unwrap_or(crate::STANDARD_ATMOSPHERE)));
    }
    if let Some(inlet) = change.inlet {
        stream.inlet = inlet.si();
    }
    if (change.inlet.is_some() || change.pressure.is_some()) && stream.is_described() && stream.inlet.is_finite() {
        known(stream.enthalpy(stream.inlet))
            .ok_or(format!("{side}: the fluid has no properties at this temperature and pressure"))?;
    }
    if let Some(flow) = change.flow {
        known(stream.flow)
            .ok_or(format!("{side}.flow: the present flow is not known, so there is nothing to scale from"))?;
        let mass = known(mass_flow(stream, flow.si(), flow.uom.kind()));
        stream.flow =
            mass.ok_or(format!("{side}.flow: this fluid's flow cannot be given in {}; give it by mass", flow.uom))?;
    }
    Ok(())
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
