//! The flows, inlets and pressures that a what-if asks for, and the ones that cannot be.

use kalor_thermo::{Fluid, ZERO_CELSIUS, water};

use super::predict::Held;
use crate::equipment::inputs::mass_flow;
use crate::equipment::rig::Rig;
use crate::equipment::stream::{Inputs, Phase, Stream};
use crate::equipment::work::known;
use crate::{Changes, Kind, StreamChange};

/// Steam from a drum reads up to this far below saturation, in K.
const SATURATION_SLACK: f64 = 5.0;

/// The streams at their new inlets, and what a condenser holds fixed.
pub(super) fn conditions<'a>(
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
    if change.inlet.is_some() || change.pressure.is_some() {
        check_phase(side, stream)?;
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

/// The analysis holds water to the phase that the equipment has, so it would take any other for saturated.
fn check_phase(side: &str, stream: &Stream) -> Result<(), String> {
    let pressure = stream.pressure.filter(|_| matches!(stream.fluid, Fluid::Water));
    let Some(boiling) = pressure.and_then(water::saturation_temperature) else { return Ok(()) };
    let limit = match stream.phase {
        Phase::Vapour if stream.inlet < boiling - SATURATION_SLACK => "steam must enter above",
        Phase::Liquid if stream.inlet >= boiling => "water must enter below",
        _ => return Ok(()),
    };
    Err(format!("{side}: at this pressure the {limit} {:.1} °C", boiling - ZERO_CELSIUS))
}
