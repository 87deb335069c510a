//! A what-if's KPIs, flows and temperatures, before and after.

use kalor_thermo::ZERO_CELSIUS;

use crate::Kpi;
use crate::equipment::exchanger::prepared::Exchanger;
use crate::equipment::exchanger::rating::pressure_drop;
use crate::equipment::exchanger::stream::Inputs;
use crate::equipment::reports::WhatIf;
use crate::equipment::work::Values;

pub(crate) fn fill(kpis: &[Kpi], states: [(&Exchanger, &Inputs, &Values); 2], mut table: WhatIf) -> WhatIf {
    let (present, measured, _) = states[0];
    table.hot_pressure = measured.hot.pressure.map(|pascals| pascals / 1e3);
    table.plugged_share = 1.0 - present.spec.open_share;
    table.tubes = present.spec.tubes.iter().map(Into::into).collect();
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
    add_if_known("area", "m2", states.map(|(exchanger, ..)| exchanger.area));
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
