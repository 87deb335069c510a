//! The ordinary cases that sit on a limit of some formula, and inputs that have no answer.

use kalor_thermo::*;

use crate::laws::arrangements;
use crate::support::{analysis, bank, composition, gresik_gas, near};

#[test]
fn equal_and_nearly_equal_end_differences() {
    assert_eq!(lmtd(35.0, 35.0), Some(35.0));
    near("a hair apart", lmtd(35.0, 35.0 + 2e-12).unwrap(), 35.0 + 1e-12, 1e-15);
}

#[test]
fn a_zero_or_negative_end_difference_has_no_lmtd() {
    for (first, second) in [(10.0, 0.0), (10.0, -1.5), (-10.0, -1.5), (f64::NAN, 1.0), (1.0, f64::INFINITY)] {
        assert_eq!(lmtd(first, second), None);
    }
}

#[test]
fn equal_capacities_are_no_special_case() {
    near("counterflow", Arrangement::Counterflow.effectiveness(3.0, 1.0, Side::Hot).unwrap(), 0.75, 1e-15);
    for flow in arrangements() {
        let f =
            |cold_out| flow.f_correction(Terminals { hot_in: 100.0, hot_out: 60.0, cold_in: 0.0, cold_out }).unwrap();
        near(flow.name(), f(40.0), f(40.0 + 1e-11), 1e-9);
        near(flow.name(), f(40.0), f(40.0 - 1e-11), 1e-9);
    }
}

#[test]
fn a_condensing_stream_makes_every_arrangement_alike() {
    for flow in arrangements() {
        for ratio in [0.0, 1e-300, 1e-13] {
            near(flow.name(), flow.effectiveness(2.0, ratio, Side::Cold).unwrap(), 1.0 - (-2f64).exp(), 1e-11);
            near(flow.name(), flow.ntu(0.5, ratio, Side::Cold).unwrap(), 2f64.ln(), 1e-9);
        }
        assert_eq!(
            flow.f_correction(Terminals { hot_in: 40.0, hot_out: 40.0, cold_in: 25.0, cold_out: 35.0 }),
            Some(1.0)
        );
        assert_eq!(flow.effectiveness(0.0, 0.5, Side::Hot), Some(0.0));
        assert_eq!(flow.ntu(0.0, 0.5, Side::Hot), Some(0.0));
    }
}

#[test]
fn temperatures_that_an_arrangement_cannot_reach_have_no_f() {
    let crossed = Terminals { hot_in: 100.0, hot_out: 30.0, cold_in: 0.0, cold_out: 70.0 };
    assert_eq!(Arrangement::Parallel.f_correction(crossed), None);
    assert_eq!(Arrangement::ShellAndTube { shells: 1 }.f_correction(crossed), None);
    assert_eq!(Arrangement::CrossflowHotMixed.f_correction(crossed), None);
    assert!(Arrangement::ShellAndTube { shells: 3 }.f_correction(crossed).is_some());
    near(
        "one shell",
        Arrangement::ShellAndTube { shells: 1 }.max_effectiveness(1.0, Side::Hot).unwrap(),
        2.0 - 2f64.sqrt(),
        1e-12,
    );
    for flow in arrangements() {
        assert_eq!(flow.f_correction(Terminals { cold_out: 101.0, ..crossed }), None);
        assert_eq!(flow.f_correction(Terminals { hot_out: 101.0, ..crossed }), None);
        assert_eq!(flow.ntu(flow.max_effectiveness(0.8, Side::Hot).unwrap() + 1e-9, 0.8, Side::Hot), None);
    }
}

#[test]
fn water_at_exactly_zero_celsius() {
    for freezing in [ZERO_CELSIUS, (32.0 + 459.67) / 1.8, ZERO_CELSIUS.next_down()] {
        near("density", Fluid::Water.density(freezing, None).unwrap(), 999.84, 1e-5);
        near("boiling pressure", water::saturation_pressure(freezing).unwrap(), 611.213, 1e-6);
    }
    assert_eq!(Fluid::Seawater { salinity: 0.035 }.enthalpy(ZERO_CELSIUS, None), Some(0.0));
    assert!(Fluid::Seawater { salinity: 0.035 }.properties(271.3, None).is_some());
    assert_eq!(Fluid::Water.enthalpy(260.0, None), None);
}

#[test]
fn states_on_and_beside_the_saturation_line() {
    for step in 0..=2000 {
        let pressure = (612.0 * (water::CRITICAL_PRESSURE / 612.0).powf(f64::from(step) / 2000.0)).min(22.06e6);
        let line = water::saturation(pressure).unwrap();
        let (boiling, liquid, vapour) = (line.temperature, line.liquid_enthalpy, line.vapour_enthalpy);
        assert_eq!(water::enthalpy(boiling, pressure), Some(liquid));
        assert_eq!(water::liquid_enthalpy(boiling + 0.4, pressure), Some(liquid));
        assert_eq!(water::vapour_enthalpy(boiling - 0.4, pressure), Some(vapour));
        assert!(water::enthalpy(boiling + 1e-4, pressure).unwrap() > vapour);
        for enthalpy in [liquid - 1e-3, liquid, 0.5 * (liquid + vapour), vapour, vapour + 1e-3] {
            assert!(
                (water::temperature(enthalpy, pressure).unwrap() - boiling).abs() < 1e-5,
                "{enthalpy} at {pressure}"
            );
        }
    }
}

#[test]
fn the_critical_point_itself() {
    let (temperature, pressure) = (water::CRITICAL_TEMPERATURE, water::CRITICAL_PRESSURE);
    near("enthalpy", water::enthalpy(temperature, pressure).unwrap(), 2087.5e3, 0.005);
    near("temperature", water::temperature(2087.5e3, pressure).unwrap(), temperature, 1e-6);
    assert!((0.0..2e4).contains(&water::saturation(pressure).unwrap().latent_heat()));
    assert!(water::properties(temperature, pressure).unwrap().prandtl().is_finite());
}

#[test]
fn above_the_critical_pressure_there_is_one_phase() {
    assert_eq!(water::saturation(25e6), None);
    for temperature in [500.0, 658.0, 850.0] {
        let enthalpy = water::enthalpy(temperature, 25e6).unwrap();
        assert_eq!(water::liquid_enthalpy(temperature, 25e6), Some(enthalpy));
        assert_eq!(water::vapour_enthalpy(temperature, 25e6), Some(enthalpy));
    }
}

#[test]
fn every_enthalpy_across_a_region_border_has_a_temperature() {
    // IF97's regions meet only to within 0.2 kJ/kg, so some of these lie in a gap or an overlap.
    for (border, pressure) in [(623.15, 17e6), (623.15, 30e6), (676.81, 25e6), (1073.15, 5e6), (1073.15, 45e6)] {
        let middle = water::enthalpy(border, pressure).unwrap();
        for offset in -50..=50 {
            let found = water::temperature(middle + 5.0 * f64::from(offset), pressure).unwrap();
            assert!((found - border).abs() < 0.2, "{found} at {pressure}");
        }
    }
}

#[test]
fn water_with_no_pressure_stays_liquid() {
    near("at 200 °C", Fluid::Water.enthalpy(473.15, None).unwrap(), 852.39e3, 1e-5);
    assert_eq!(Fluid::Water.enthalpy(650.0, None), None);
    assert_eq!(Fluid::Water.temperature(2.5e6, None), None);
}

#[test]
fn no_flow_gives_no_estimate() {
    let (steam, aligned) = (water::condensate(320.0).unwrap(), bank(Layout::Aligned, 1.0, 2.0, 2.0));
    let shell =
        Shell { inner_diameter: 1.0, baffle_spacing: 0.4, pitch: 0.025, layout: Layout::Aligned, tube_diameter: 0.02 };
    for none in [0.0, -5.0, -1e5, f64::NAN] {
        let flow = TubeFlow { reynolds: none, prandtl: 3.0, length_ratio: 100.0 };
        for estimate in [
            tube_nusselt(flow),
            gnielinski(flow),
            dittus_boelter(flow, true),
            annulus_nusselt(flow, 0.5),
            zukauskas(&aligned, none, 0.7, 0.7),
            grimison(&aligned, none, 0.7),
            kern(none, 3.0, 1.0),
            film_condensation(&steam, 0.02, 10.0, none),
            film_condensation_at_flux(&steam, 0.02, 10.0, none),
            condenser_design_u(0.025, 0.001, 100.0, none, 295.0),
            tube_pressure_drop(none, &steam.liquid, 0.02, 5.0, 2),
            bank_pressure_drop(&aligned, 10.0, none, &steam.liquid),
            shell_pressure_drop(&shell, none, &steam.liquid, 5.0, 1.0),
        ] {
            assert!(estimate.value.is_nan() && !estimate.in_range, "{estimate:?} from {none}");
        }
    }
}

#[test]
fn a_stretched_correlation_still_answers_and_says_so() {
    let flow = |reynolds, prandtl| TubeFlow { reynolds, prandtl, length_ratio: 100.0 };
    let aligned = |across, along| bank(Layout::Aligned, 1.0, across, along);
    let steam = water::condensate(500.0).unwrap();
    let gas = |temperature| RadiatingGas { temperature, pressure: ATMOSPHERE, co2: 0.1, h2o: 0.15, beam_length: 0.3 };
    for (within, beyond) in [
        (tube_nusselt(flow(4e6, 1.0)), tube_nusselt(flow(6e6, 1.0))),
        (tube_nusselt(flow(3e3, 1.0)), tube_nusselt(flow(3e3, 0.3))),
        (dittus_boelter(flow(1e4, 1.0), true), dittus_boelter(flow(9e3, 1.0), true)),
        (annulus_nusselt(flow(1e4, 1.0), 0.5), annulus_nusselt(flow(1e4, 1.0), 0.05)),
        (zukauskas(&aligned(2.0, 2.0), 5e3, 0.7, 0.7), zukauskas(&aligned(1.5, 3.0), 5e3, 0.7, 0.7)),
        (grimison(&aligned(3.0, 3.0), 5e3, 0.7), grimison(&aligned(5.0, 5.0), 5e3, 0.7)),
        (kern(2e3, 3.0, 1.0), kern(1e3, 3.0, 1.0)),
        (film_condensation_at_flux(&steam, 0.02, 10.0, 5e4), film_condensation_at_flux(&steam, 0.02, 100.0, 5e4)),
        (gas_radiation(gas(700.0), 700.0, 0.8), gas_radiation(gas(500.0), 450.0, 0.8)),
    ] {
        assert!(within.in_range && !beyond.in_range && beyond.value > 0.0, "{within:?}, {beyond:?}");
    }
    assert_eq!(gas_radiation(RadiatingGas { co2: 0.0, h2o: 0.0, ..gas(900.0) }, 600.0, 0.8).value, 0.0);
}

#[test]
fn dew_points() {
    let sweet = Gas::new(&composition("H2O:10 CO2:12 N2:78"));
    near("water", sweet.dew_point(ATMOSPHERE).unwrap() - ZERO_CELSIUS, 46.1, 0.002);
    assert_eq!(sweet.acid_dew_point(ATMOSPHERE), None);
    // Okkes's correlation (1987), which Kalor does not use, for 10 % of water and 10 ppm of SO3.
    let okkes = 203.25 - 27.6 - 10.83 * 5.0 + 1.06 * 3f64.powf(2.19);
    let sour = Gas::new(&composition("H2O:10 CO2:12 SO2:0.05 N2:77.95"));
    near("acid", sour.dew_point(ATMOSPHERE).unwrap() - ZERO_CELSIUS, okkes, 0.04);
    assert_eq!(Gas::new(&Composition::air()).dew_point(ATMOSPHERE), None);
}

#[test]
fn analyser_readings_that_no_flame_gives() {
    let fuel = gresik_gas();
    assert_eq!([fuel.excess_air_from_co2(fuel.max_dry_co2()), fuel.excess_air_from_o2(0.0)], [Some(0.0); 2]);
    assert_eq!([0.0, 0.13, f64::NAN].map(|co2| fuel.excess_air_from_co2(co2)), [None; 3]);
    assert_eq!([-0.01, 0.21, f64::NAN].map(|o2| fuel.excess_air_from_o2(o2)), [None; 3]);
    assert_eq!([-0.1, f64::INFINITY, f64::NAN].map(|excess| fuel.flue_gas(excess)), [None; 3]);
}

#[test]
fn impossible_fuels_are_refused_with_the_reason() {
    let refusal = |text, heat| Fuel::from_analysis(analysis(text), heat).unwrap_err().to_string();
    assert_eq!(refusal("C:60 H:4", 25e6), "its parts must add up to 100 %, but add up to 64.00 %");
    assert_eq!(refusal("C:101 H:-1", 25e6), "the share of hydrogen must be zero or more");
    assert_eq!(refusal("H2O:50 ash:50", 25e6), "nothing in it burns in air");
    let slip = "a heating value of 6.2000 MJ/kg does not fit this analysis, which suggests about 29 MJ/kg";
    assert_eq!(refusal("C:70 H:4 ash:26", 6.2e6), slip);
    assert_eq!(Fuel::gas(&composition("CO2:12 SO2:1 H2O:10 N2:77")), Err(ThermoError::Inert));
    assert_eq!(Composition::from_moles(&[]), Err(ThermoError::Empty));
    assert_eq!(Composition::from_moles(&[(Species::O2, f64::NAN)]), Err(ThermoError::BadShare("O2")));
}

#[test]
fn a_wet_coal_loses_its_water_from_the_lower_heating_value() {
    // 3 % of hydrogen makes 0.268 kg of water, which with the moisture takes 1.559 MJ.
    let lignite = Fuel::from_analysis(analysis("C:41 H:3 O:13 N:0.7 S:0.3 H2O:37 ash:5"), 16.2e6).unwrap();
    near("lower heating value", lignite.lower_heating_value(), 14.641e6, 1e-4);
}

#[test]
fn names_parse_back() {
    assert!(Species::ALL.iter().all(|&one| Species::parse(one.name()) == Some(one)));
    assert!(Material::ALL.iter().all(|&one| Material::parse(one.name()) == Some(one)));
    assert!(Arrangement::NAMES.iter().all(|&name| Arrangement::parse(name, 1).unwrap().name() == name));
    assert_eq!(Species::parse("n-Butane").map(Species::name), Some("nC4H10"));
    assert_eq!(Species::parse("C6+").map(Species::name), Some("C6H14"));
    assert_eq!(Material::parse("Aluminum Brass"), Some(Material::AluminiumBrass));
    assert_eq!((Species::parse(""), Material::parse("cheese")), (None, None));
}
