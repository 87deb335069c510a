//! Both streams' temperatures against the heat passed, for a chart.

use chrono::{DateTime, Utc};
use kalor_thermo::{Arrangement, ZERO_CELSIUS, water};
use serde::Serialize;
use utoipa::ToSchema;

use super::Calculator;
use super::calculator::analyse;
use super::expect::Basis;
use super::inputs::Point;
use super::stream::{Phase, Stream};
use super::work::{Work, known};
use crate::{Kpi, Millis, to_utc};

/// Steps along each stretch. Specific heats change, so the lines are not quite straight.
const STEPS: u32 = 10;

/// The temperature-duty diagram of one asset at one time.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Profile {
    /// The asset's id.
    pub asset: String,
    /// The time of the point.
    pub time: DateTime<Utc>,
    /// From the cold inlet to the cold outlet. A border between two zones is listed in both.
    pub points: Vec<ProfilePoint>,
}

/// Both temperatures at one place along an exchanger.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct ProfilePoint {
    /// The part of the duty that the cold stream has gained so far, from 0 to 1.
    pub share: f64,
    /// The same in kW, where a flow is known.
    pub duty: Option<f64>,
    /// The hot stream, in °C.
    pub hot: f64,
    /// The cold stream, in °C.
    pub cold: f64,
    /// A heater's zone.
    pub zone: Option<String>,
}

/// A range of the duty over which the hot stream goes from one temperature to another.
struct Stretch<'a> {
    zone: Option<&'static str>,
    shares: (f64, f64),
    hot: Stream<'a>,
    temperatures: (f64, f64),
}

impl Calculator<'_> {
    /// `None` unless all four end temperatures are known.
    pub fn profile(&self, asset: usize, time: Millis, row: &[f64]) -> Option<Profile> {
        let (_, rig) = self.asset(asset, time)?;
        let (point, mut work) = (Point::new(self.unit, time, row), Work::<false>::new());
        let mut inputs = point.inputs(rig, self.single(asset, rig, time, row).1, &mut work);
        analyse(rig, &mut inputs, &mut work);
        let (hot, cold) = (inputs.hot, inputs.cold);
        let whole = |temperatures| vec![Stretch { zone: None, shares: (0.0, 1.0), hot, temperatures }];
        let stretches = match work.basis {
            Basis::None => return None,
            Basis::Exchanger(_) if rig.arrangement == Arrangement::Parallel => whole((hot.inlet, hot.outlet)),
            Basis::Exchanger(_) => whole((hot.outlet, hot.inlet)),
            Basis::Condenser(_) => whole((hot.inlet, hot.inlet)),
            Basis::Heater(response) => {
                let saturation = water::saturation_temperature(hot.pressure?)?;
                let (first, second) = (known(response.end_shares.0)?, 1.0 - known(response.end_shares.1)?);
                let zone = |zone, shares, phase, temperatures| Stretch {
                    zone: Some(zone),
                    shares,
                    hot: Stream { phase, ..hot },
                    temperatures,
                };
                vec![
                    zone("subcooling", (0.0, first), Phase::Liquid, (hot.outlet, saturation)),
                    zone("condensing", (first, second), Phase::Any, (saturation, saturation)),
                    zone("desuperheating", (second, 1.0), Phase::Vapour, (saturation, hot.inlet)),
                ]
            }
        };
        let mut points = Vec::new();
        for stretch in stretches.iter().filter(|stretch| stretch.shares.1 > stretch.shares.0) {
            for along in (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS)) {
                let share = stretch.shares.0 + along * (stretch.shares.1 - stretch.shares.0);
                points.push(ProfilePoint {
                    share,
                    duty: known(share * work.values.get(Kpi::Duty)),
                    hot: between(&stretch.hot, stretch.temperatures, along)? - ZERO_CELSIUS,
                    cold: between(&cold, (cold.inlet, cold.outlet), share)? - ZERO_CELSIUS,
                    zone: stretch.zone.map(str::to_owned),
                });
            }
        }
        Some(Profile { asset: rig.asset.id.clone(), time: to_utc(time), points })
    }
}

/// The temperature at a part of the way, by enthalpy, from one temperature to another.
fn between(stream: &Stream, (from, to): (f64, f64), part: f64) -> Option<f64> {
    let straight = known(from + part * (to - from))?;
    if from == to || part <= 0.0 || part >= 1.0 {
        return Some(straight);
    }
    let (start, end) = (stream.enthalpy(from), stream.enthalpy(to));
    Some(known(stream.temperature(start + part * (end - start))).unwrap_or(straight))
}
