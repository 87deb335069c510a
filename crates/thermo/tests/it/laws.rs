//! What must hold for every input, tried on seeded random ones.

use kalor_thermo::*;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{bank, gresik_gas};

pub(crate) fn arrangements() -> Vec<Arrangement> {
    let named = Arrangement::NAMES.iter().map(|name| Arrangement::parse(name, 1).unwrap());
    named.chain([Arrangement::ShellAndTube { shells: 3 }]).collect()
}

fn awkward() -> impl Strategy<Value = f64> {
    let special = vec![0.0, -0.0, 1.0, -1.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN_POSITIVE];
    prop_oneof![select(special), any::<f64>(), 0.0..1.0, 0.0..2500.0, 0.0..1e8]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn rating_then_analysing_returns_the_conductance(
        flow in select(arrangements()), ua in 0.01..4.0f64, hot in 1.0..10.0f64, cold in 1.0..10.0f64,
    ) {
        let (least, most, side) = if hot < cold { (hot, cold, Side::Hot) } else { (cold, hot, Side::Cold) };
        let effectiveness = flow.effectiveness(ua / least, least / most, side).unwrap();
        let duty = effectiveness * least * 100.0;
        let ends = Terminals { hot_in: 400.0, hot_out: 400.0 - duty / hot, cold_in: 300.0, cold_out: 300.0 + duty / cold };
        let found = duty / (flow.f_correction(ends).unwrap() * flow.lmtd(ends).unwrap());
        prop_assert!((found / ua - 1.0).abs() < 1e-8, "{found}");
        prop_assert!((flow.ntu(effectiveness, least / most, side).unwrap() * least / ua - 1.0).abs() < 1e-8);
    }

    #[test]
    fn every_arrangement_lies_between_parallel_flow_and_counterflow(
        flow in select(arrangements()), ntu in 0.0..600.0f64, ratio in 0.0..=1.0, scale in select(vec![1.0, 0.01]),
    ) {
        let of = |flow: Arrangement| flow.effectiveness(ntu * scale, ratio, Side::Hot).unwrap();
        prop_assert!(of(Arrangement::Parallel) - 1e-12 <= of(flow) && of(flow) <= of(Arrangement::Counterflow) + 1e-12);
        prop_assert!(of(flow) <= flow.max_effectiveness(ratio, Side::Hot).unwrap() + 1e-12);
    }

    #[test]
    fn water_s_temperature_is_the_inverse_of_its_enthalpy(
        (temperature, pressure) in prop_oneof![
            (270.15..1073.0, (1.0..8.0).prop_map(|exponent| 10f64.powf(exponent))),
            (620.0..680.0, 16e6..26e6),
            (646.5..647.7, 21.9e6..22.2e6),
            (1074.0..2273.0, 1e3..50e6),
        ],
    ) {
        let enthalpy = water::enthalpy(temperature, pressure).unwrap();
        let found = water::temperature(enthalpy, pressure).unwrap();
        // Where regions overlap, two temperatures a few hundredths of a kelvin apart share an enthalpy.
        let other_root = (found - temperature).abs() < 0.05 && (water::enthalpy(found, pressure).unwrap() - enthalpy).abs() < 0.1;
        prop_assert!((found - temperature).abs() < 1e-5 || other_root, "{found}");
        prop_assert!(water::enthalpy(temperature + 0.1, pressure).unwrap() > enthalpy);
    }

    #[test]
    fn so_is_every_other_fluid_s(share in 0.0..=1.0f64, excess_air in 0.0..3.0, salinity in 0.0..0.15) {
        let oil = ConstantFluid { cp: 1900.0, density: None, viscosity: None, conductivity: None };
        for (fluid, low, high) in [
            (Fluid::Water, 270.15, 646.0),
            (Fluid::Seawater { salinity }, 270.15, 453.0),
            (Fluid::Gas(gresik_gas().flue_gas(excess_air).unwrap()), 200.0, 2500.0),
            (Fluid::Constant(oil), 250.0, 600.0),
        ] {
            let temperature = low + (high - low) * share;
            let found = fluid.temperature(fluid.enthalpy(temperature, None).unwrap(), None).unwrap();
            prop_assert!((found - temperature).abs() < 1e-4, "{found} for {temperature}");
        }
    }

    #[test]
    fn nonsense_gives_no_answer_rather_than_a_panic_or_a_nan(
        [a, b, c, d] in [awkward(), awkward(), awkward(), awkward()], flow in select(arrangements()),
    ) {
        let ends = Terminals { hot_in: a, hot_out: b, cold_in: c, cold_out: d };
        let air = Gas::new(&Composition::air());
        let mut answers = vec![
            lmtd(a, b), flow.f_correction(ends), flow.effectiveness(a, b, Side::Hot), flow.ntu(a, b, Side::Cold),
            water::liquid_enthalpy(a, b), water::vapour_enthalpy(a, b), water::saturation(a).map(|line| line.latent_heat()),
            water::condensate(a).map(|film| film.liquid.prandtl()), air.dew_point(a),
        ];
        for fluid in [Fluid::Water, Fluid::Seawater { salinity: c }, Fluid::Gas(air)] {
            for pressure in [Some(b), None] {
                let prandtl = fluid.properties(a, pressure).map(|properties| properties.prandtl());
                answers.extend([fluid.enthalpy(a, pressure), fluid.temperature(a, pressure), fluid.density(a, pressure), prandtl]);
            }
        }
        prop_assert!(answers.iter().flatten().all(|answer| answer.is_finite()), "{answers:?}");

        let (tube, bank) = (TubeFlow { reynolds: a, prandtl: b, length_ratio: c }, bank(Layout::Staggered, 1.0, c, d));
        let gas = RadiatingGas { temperature: a, pressure: ATMOSPHERE, co2: b, h2o: c, beam_length: d };
        for estimate in [tube_nusselt(tube), annulus_nusselt(tube, d), zukauskas(&bank, a, b, b), grimison(&bank, a, b), gas_radiation(gas, b, 0.8)] {
            prop_assert!((0.0..f64::INFINITY).contains(&estimate.value) || (estimate.value.is_nan() && !estimate.in_range));
        }
    }
}

/// A step in a film coefficient would look like fouling, or a cleaning, whenever the load crossed it.
#[test]
fn no_correlation_jumps_or_falls_as_the_flow_rises() {
    let flow = |reynolds| TubeFlow { reynolds, prandtl: 4.0, length_ratio: 200.0 };
    let few_rows = |layout| Bank { rows: Some(6), ..bank(layout, 1.0, 2.0, 2.0) };
    let curves: [&dyn Fn(f64) -> f64; 5] = [
        &|re| tube_nusselt(flow(re)).value,
        &|re| annulus_nusselt(flow(re), 0.6).value,
        &|re| zukauskas(&few_rows(Layout::Aligned), re, 0.7, 0.7).value,
        &|re| zukauskas(&few_rows(Layout::Staggered), re, 0.7, 0.7).value,
        &|re| darcy_friction(re).value * re * re,
    ];
    for (index, curve) in curves.iter().enumerate() {
        for re in (0..15_000).map(|step| 1.001f64.powi(step)) {
            let growth = curve(re * 1.001) / curve(re);
            assert!((1.0..1.005).contains(&growth), "curve {index} grows by {growth} at Re {re}");
        }
    }
}
