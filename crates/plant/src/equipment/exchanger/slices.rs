//! The mean temperature difference where one LMTD is wrong.
//!
//! An LMTD takes each stream's temperature to be straight against the heat passed. It is not where water boils or
//! condenses, near the critical point, or below a gas's dew point. There the exchanger is cut into slices:
//!
//! mean difference = duty / Σ (slice's duty / slice's LMTD)

use kalor_thermo::{Arrangement, Fluid, lmtd, water};

use super::moist_gas;
use super::service::Phase;
use super::stream::{End, Stream};
use crate::equipment::work::{OrNan, known};
use crate::interpolation::interpolate;

/// Steps of temperature in each range without a change of phase.
const STEPS: usize = 8;
/// Liquid, wet and vapour, and the first point.
const MOST_POINTS: usize = 2 * STEPS + 2;
/// The plain LMTD stands while it errs by less than the first share, as it does in handbooks and data sheets.
/// From the second on the slices stand. Between them one gives way to the other, so that U makes no step.
const PLAIN_TO_SLICED: (f64, f64) = (0.015, 0.03);
/// Above the critical pressure, water's specific heat has its peak between these, in K.
const PEAK: (f64, f64) = (640.0, 700.0);

/// A stream's temperature against the share of its heat, from its inlet at 0 to its outlet at 1.
pub(crate) struct Curve {
    points: [(f64, f64); MOST_POINTS],
    len: usize,
}

impl Curve {
    pub(crate) fn of(stream: &Stream) -> Curve {
        let (first, last) = (stream.enthalpy_at(End::Inlet), stream.enthalpy_at(End::Outlet));
        let mut curve = Curve { points: [(0.0, stream.inlet); MOST_POINTS], len: 1 };
        if stream.phase == Phase::Boiling {
            curve.points[0].1 = stream.outlet;
        } else if known(last - first).is_some_and(|heat| heat != 0.0) {
            let share = |enthalpy: f64| (enthalpy - first) / (last - first);
            let bends = bends(stream).map(|bend| bend.map(|(enthalpy, temperature)| (share(enthalpy), temperature)));
            let mut ends = [bends[0], bends[1], Some((1.0, stream.outlet))];
            if last < first {
                ends.swap(0, 1);
            }
            for to in ends.into_iter().flatten().filter(|(share, _)| *share > 0.0 && *share <= 1.0) {
                let from = curve.points[curve.len - 1];
                for part in (1..STEPS).map(|step| step as f64 / STEPS as f64).filter(|_| (to.1 - from.1).abs() > 2.0) {
                    let temperature = from.1 + part * (to.1 - from.1);
                    let at = share(stream.along(from.0 + part * (to.0 - from.0)).enthalpy(temperature));
                    curve.push_below(to.0, (at, temperature));
                }
                curve.push_below(1.0, to);
            }
        }
        curve.points[curve.len] = (1.0, stream.outlet);
        curve.len += 1;
        curve
    }

    /// Keeps the shares rising, and room for the outlet.
    fn push_below(&mut self, limit: f64, point: (f64, f64)) {
        if point.0 > self.points[self.len - 1].0 && point.0 < limit && self.len + 1 < MOST_POINTS {
            self.points[self.len] = point;
            self.len += 1;
        }
    }

    pub(crate) fn shares(&self) -> impl Iterator<Item = f64> {
        self.points[..self.len].iter().map(|point| point.0)
    }

    pub(crate) fn at(&self, share: f64) -> f64 {
        interpolate(&self.points[..self.len], share)
    }
}

/// The enthalpy and temperature of each state at which the stream's curve has a corner, the lower first.
fn bends(stream: &Stream) -> [Option<(f64, f64)>; 2] {
    if let Fluid::Gas(gas) = stream.fluid {
        let dew_point = moist_gas::dew_point_above(gas, stream.inlet.min(stream.outlet), stream.pressure);
        return [dew_point.map(|at| (stream.enthalpy(at), at)), None];
    }
    let (inlet, outlet) = (stream.dryness(End::Inlet), stream.dryness(End::Outlet));
    // A corner is taken at the pressure of the end that is nearer to it.
    let (wetter, drier) = if inlet < outlet { (End::Inlet, End::Outlet) } else { (End::Outlet, End::Inlet) };
    let state = |end: End, other: End| {
        let end = if stream.state(end).1.is_none() && stream.state(other).1.is_some() { other } else { end };
        stream.at(end).saturation().filter(|_| inlet != outlet)
    };
    [
        state(wetter, drier).map(|state| (state.liquid_enthalpy, state.temperature)),
        state(drier, wetter).map(|state| (state.vapour_enthalpy, state.temperature)),
    ]
}

/// How far the middle of a stream's curve is above the straight line, in K. Infinite if the middle does not tell.
fn bulge(stream: &Stream) -> f64 {
    let (low, high) = (stream.inlet.min(stream.outlet), stream.inlet.max(stream.outlet));
    let has_corner = match stream.fluid {
        Fluid::Gas(gas) => moist_gas::dew_point_above(gas, low, stream.pressure).is_some(),
        Fluid::Water if stream.phase == Phase::Boiling => return 0.0,
        Fluid::Water if stream.pressure >= Some(water::CRITICAL_PRESSURE) => low < PEAK.1 && high > PEAK.0,
        Fluid::Water => (stream.dryness(End::Inlet) - stream.dryness(End::Outlet)).abs() > 0.0,
        _ => return 0.0,
    };
    if has_corner {
        return f64::INFINITY;
    }
    let (first, last) = (stream.enthalpy_at(End::Inlet), stream.enthalpy_at(End::Outlet));
    let share = (stream.enthalpy(stream.mean()) - first) / (last - first);
    known((0.5 - share) * (stream.outlet - stream.inlet)).unwrap_or(0.0)
}

/// The hot stream's share of its own heat where the cold stream has gained `share` of its own, and the reverse.
pub(crate) fn facing(arrangement: Arrangement, share: f64) -> f64 {
    if arrangement == Arrangement::Parallel { share } else { 1.0 - share }
}

/// The mean difference by slices, if the `plain` LMTD will not do. NaN if the streams cross between their ends.
pub(crate) fn mean_difference(arrangement: Arrangement, hot: &Stream, cold: &Stream, plain: f64) -> Option<f64> {
    let (least, most) = PLAIN_TO_SLICED;
    // A parabola's mean is two thirds of its height, so this passes over only what is well under `least`.
    let (above, below) = (bulge(hot), bulge(cold));
    if plain.is_nan() || (above.is_finite() && (above - below).abs() < least * plain) {
        return None;
    }
    let (hot, cold) = (Curve::of(hot), Curve::of(cold));
    let mut cuts = [1.0; 2 * MOST_POINTS];
    let shares = cold.shares().chain(hot.shares().map(|share| facing(arrangement, share)));
    cuts.iter_mut().zip(shares).for_each(|(cut, share)| *cut = share);
    cuts.sort_unstable_by(f64::total_cmp);
    let difference = |share: f64| hot.at(facing(arrangement, share)) - cold.at(share);
    let slice = |&[from, to]: &[f64; 2]| (to - from) / lmtd(difference(from), difference(to)).or_nan();
    let sliced = 1.0 / cuts.array_windows().filter(|[from, to]| to > from).map(slice).sum::<f64>();
    let weight = (((sliced / plain - 1.0).abs() - least) / (most - least)).clamp(0.0, 1.0);
    (weight != 0.0).then_some(plain + weight * (sliced - plain))
}
