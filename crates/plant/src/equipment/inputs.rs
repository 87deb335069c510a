//! From a row of readings to an asset's two streams.

use kalor_thermo::{Fluid, ZERO_CELSIUS};

use super::firing::Firing;
use super::rig::Rig;
use super::stream::{Drains, Inputs, Phase, Stream, Tolerances};
use super::work::Work;
use crate::{Flags, Kind, Kpi, Source, Unit, UomKind};

/// One point of a unit.
pub(super) struct Point<'a> {
    unit: &'a Unit,
    row: &'a [f64],
    pub(super) atmosphere: f64,
    firing: Firing<'a>,
}

impl<'a> Point<'a> {
    pub(super) fn new(unit: &'a Unit, time: crate::Millis, row: &'a [f64]) -> Self {
        Self { unit, row, atmosphere: unit.atmosphere(row), firing: Firing::at(unit, time, row) }
    }

    pub(super) fn inputs<const T: bool>(&'a self, rig: &'a Rig, drains: Drains, work: &mut Work<T>) -> Inputs<'a> {
        let asset = &rig.asset;
        let burns = rig.fluids.iter().any(Option::is_none);
        if burns || asset.kind.is_fired() {
            self.firing.serve(work);
        }
        if burns && !self.firing.gas.is_gas() {
            work.flags |= if self.firing.impossible { Flags::BAD_INPUT } else { Flags::MISSING_INPUT };
        }
        let cold_phase = match asset.kind {
            Kind::Superheater => Phase::Vapour,
            Kind::Economizer | Kind::FeedwaterHeater | Kind::Condenser => Phase::Liquid,
            Kind::DoublePipe | Kind::ShellAndTube => Phase::Any,
        };
        let [hot_fluid, cold_fluid] = rig.fluids.each_ref().map(|fluid| fluid.as_ref().unwrap_or(&self.firing.gas));
        work.group("Inputs");
        let mut hot = self.stream("Hot", &asset.hot, hot_fluid, Phase::Any, work);
        let cold = self.stream("Cold", &asset.cold, cold_fluid, cold_phase, work);
        if rig.flow_from_fuel {
            hot.flow = work.kpi(Kpi::HotFlow, "the flue gas from the fuel", self.firing.gas_flow());
        }
        // A condenser is judged on its pressure, or failing that its exhaust temperature; the rest is for show.
        let hot_missing = match (asset.kind, hot.pressure) {
            (Kind::Condenser, Some(pressure)) => pressure.is_nan() || (rig.derived.is_some() && hot.flow.is_nan()),
            (Kind::Condenser, None) => {
                (asset.hot.inlet.is_some() && hot.inlet.is_nan()) || (rig.derived.is_some() && hot.flow.is_nan())
            }
            _ => is_missing(&asset.hot, &hot) || (rig.flow_from_fuel && hot.flow.is_nan()),
        };
        let missing = hot_missing || is_missing(&asset.cold, &cold) || drains.per_feedwater.1.is_nan();
        work.flag_if(missing, Flags::MISSING_INPUT);
        Inputs { hot, cold, fuel_heat: self.firing.heat(), drains }
    }

    fn stream<const T: bool>(
        &self,
        side: &str,
        sources: &crate::Stream,
        fluid: &'a Fluid,
        phase: Phase,
        work: &mut Work<T>,
    ) -> Stream<'a> {
        let (flow, flow_error) = self.read(&sources.flow);
        let (inlet, inlet_error) = self.read(&sources.inlet);
        let (outlet, outlet_error) = self.read(&sources.outlet);
        let (pressure, pressure_error) = self.read(&sources.pressure);
        let relative = |error: f64, value: f64| if value > 0.0 { error / value } else { 0.0 };
        let mut stream = Stream {
            fluid,
            phase,
            flow,
            inlet,
            outlet,
            pressure: sources.pressure.as_ref().map(|_| pressure),
            pressure_drop: self.read(&sources.pressure_drop).0,
            tolerances: Tolerances {
                flow: relative(flow_error, flow),
                inlet: inlet_error,
                outlet: outlet_error,
                pressure: relative(pressure_error, pressure),
            },
        };
        let kind = sources.flow.as_ref().map_or(UomKind::MassFlow, Source::kind);
        stream.flow = mass_flow(&stream, flow, kind);
        if T {
            let by = if kind == UomKind::MassFlow { "" } else { " × density" };
            work.step(format_args!("{side} flow"), self.describe(&sources.flow) + by, stream.flow, "kg/s");
            work.step(format_args!("{side} inlet"), self.describe(&sources.inlet), inlet - ZERO_CELSIUS, "°C");
            work.step(format_args!("{side} outlet"), self.describe(&sources.outlet), outlet - ZERO_CELSIUS, "°C");
            work.step(
                format_args!("{side} pressure, absolute"),
                self.describe(&sources.pressure),
                pressure / 1e3,
                "kPa",
            );
        }
        stream
    }

    /// A source's value and its instruments' tolerance, in SI.
    #[inline]
    fn read(&self, source: &Option<Source>) -> (f64, f64) {
        let Some(source) = source else { return (f64::NAN, 0.0) };
        let error = |term: &crate::Term| match (self.unit.tags.get(term.tag), self.row.get(term.tag)) {
            (Some(tag), Some(&value)) => tag.sigma(value) * term.uom.scale().abs(),
            _ => f64::NAN,
        };
        let combined = || source.terms().iter().map(|term| error(term).powi(2)).sum::<f64>().sqrt();
        let error = match source {
            Source::Tag(term) => error(term),
            Source::Mean(terms) => combined() / terms.len() as f64,
            _ => combined(),
        };
        (source.si(self.row, self.atmosphere), error)
    }

    fn describe(&self, source: &Option<Source>) -> String {
        let Some(source) = source else { return String::new() };
        let tags = source.terms().iter().filter_map(|term| self.unit.tags.get(term.tag));
        let names: Vec<&str> = tags.map(|tag| tag.name.as_str()).collect();
        match source {
            Source::Tag(_) | Source::Sum(_) => names.join(" + "),
            Source::Mean(_) => format!("mean of {}", names.join(", ")),
            Source::Difference(_) => names.join(" − "),
            Source::Value(quantity) => format!("fixed at {quantity}"),
            Source::ByLoad { .. } => "the design table at this load".to_owned(),
        }
    }
}

/// A flow of this kind in kg/s. A volume is taken at the inlet, or at the outlet where the inlet is not known.
pub(super) fn mass_flow(stream: &Stream, flow: f64, kind: UomKind) -> f64 {
    match (kind, stream.fluid) {
        (UomKind::MassFlow, _) => flow,
        (UomKind::NormalFlow, Fluid::Gas(gas)) => flow * gas.normal_density(),
        (UomKind::VolumeFlow, _) => {
            flow * stream.density(if stream.inlet.is_nan() { stream.outlet } else { stream.inlet })
        }
        _ => f64::NAN,
    }
}

fn is_missing(sources: &crate::Stream, stream: &Stream) -> bool {
    let values = [(&sources.flow, stream.flow), (&sources.inlet, stream.inlet), (&sources.outlet, stream.outlet)];
    values.iter().any(|(source, value)| source.is_some() && value.is_nan()) || stream.pressure.is_some_and(f64::is_nan)
}
