//! The hand calculations of the plant studies, from their printed property values. See docs/validation-studies.md.

use std::f64::consts::{FRAC_PI_4, PI};

use kalor_thermo::*;

use crate::support::{analysis, bank, gresik_gas, near};

/// From cp in kJ/kgK, μ in µPa·s and k in mW/mK, as the study prints them.
fn printed([cp, viscosity, conductivity]: [f64; 3]) -> Properties {
    Properties { density: f64::NAN, cp: cp * 1e3, viscosity: viscosity * 1e-6, conductivity: conductivity * 1e-3 }
}

struct Load {
    /// kg/s of steam, gas and fuel.
    flows: [f64; 3],
    /// Steam in, steam out and gas in, °C.
    celsius: [f64; 3],
    steam: [f64; 3],
    gas: [f64; 3],
    /// The steam's and the gas's.
    prandtl: [f64; 2],
    /// Re and h inside; Re, Nu and h outside; U; F·LMTD; q_FSH in kW; q_FSH/q_bb in %.
    steps: [f64; 9],
}

const LOADS: [Load; 3] = [
    Load {
        flows: [297.259 / 3.6, 389.0 / 3.6, 5.20036],
        celsius: [432.545, 534.094, 960.0],
        steam: [3.18293, 28.74618, 83.71716],
        gas: [1.28041, 39.79118, 66.75952],
        prandtl: [1.07893, 0.74868],
        steps: [302_669.0, 1588.8, 2757.4, 35.463, 62.139, 59.8, 370.82, 27_008.0, 9.826],
    },
    Load {
        flows: [415.8655 / 3.6, 524.8 / 3.6, 7.4055],
        celsius: [435.063, 540.178, 1068.0],
        steam: [3.18293, 28.92133, 83.83866],
        gas: [1.35299, 45.69899, 80.77937],
        prandtl: [1.07131, 0.74899],
        steps: [420_869.0, 2065.4, 3239.0, 39.264, 83.247, 80.022, 472.6, 46_060.0, 11.768],
    },
    Load {
        flows: [515.3304 / 3.6, 737.5 / 3.6, 9.01619],
        celsius: [434.699, 539.715, 1185.0],
        steam: [3.14767, 28.90434, 83.82469],
        gas: [1.38009, 48.40453, 87.50874],
        prandtl: [1.07203, 0.74268],
        steps: [521_837.0, 2453.4, 4297.4, 46.679, 107.213, 102.724, 601.31, 75_231.0, 15.787],
    },
];

#[test]
fn the_superheater_chain_reproduces_at_three_loads() {
    let (tubes, outer, inner, length) = (399.0, 0.0381, 0.0303, 25.515);
    let bank = bank(Layout::Aligned, outer, 0.189, 0.189);
    for load in LOADS {
        let ([steam_flow, gas_flow, fuel_flow], [cold_in, cold_out, hot_in]) = (load.flows, load.celsius);
        let (steam, gas) = (printed(load.steam), printed(load.gas));
        let re_in = reynolds(steam_flow / (tubes * FRAC_PI_4 * inner * inner), inner, steam.viscosity);
        let flow = TubeFlow { reynolds: re_in, prandtl: load.prandtl[0], length_ratio: length / inner };
        let h_in = dittus_boelter(flow, true).value * steam.conductivity / inner;
        let re_out = reynolds(gas_flow / 46.9965 * bank.velocity_ratio(), outer, gas.viscosity);
        let nusselt = zukauskas(&bank, re_out, load.prandtl[1], 0.77568).value;
        let h_out = nusselt * gas.conductivity / outer;
        let thin = Wall { outer_diameter: outer, inner_diameter: outer, conductivity: f64::INFINITY };
        let u = Resistances::new(&thin, h_in, h_out).u();
        let hot_out = hot_in - steam_flow * steam.cp * (cold_out - cold_in) / (gas_flow * gas.cp);
        let difference =
            0.98 * Arrangement::CrossflowHotMixed.lmtd(Terminals { hot_in, hot_out, cold_in, cold_out }).unwrap();
        let duty = u * tubes * PI * outer * length * difference / 1e3;
        let share = 100.0 * duty / (fuel_flow * 12_623.877 * 4.1868);
        let names = ["Re inside", "h_i", "Re outside", "Nu", "h_o", "U", "F·LMTD", "q_FSH", "q_FSH/q_bb"];
        let ours = [re_in, h_in, re_out, nusselt, h_out, u, difference, duty, share];
        for ((name, ours), theirs) in names.into_iter().zip(ours).zip(load.steps) {
            near(name, ours, theirs, 0.005);
        }
    }
}

#[test]
fn the_combustion_figures_reproduce() {
    let gas = gresik_gas();
    near("specific gravity", gas.specific_gravity().unwrap(), 0.59809, 0.005);
    // A standard cubic foot is at 60 °F and 14.696 psia.
    let kg_in_scf = gas.normal_density().unwrap() * 0.028_316_85 * 273.15 / 288.706;
    near("Btu/scf", gas.higher_heating_value() * kg_in_scf / 1055.056, 1041.07, 0.005);
    near("kcal/kg", gas.higher_heating_value() / 4186.8, 12_623.877, 0.005);
    near("excess air by the mole balance", gas.excess_air_from_co2(0.09775).unwrap(), 0.198, 0.005);

    // The study burns only the carbon and hydrogen, and leaves the rest of the fuel out of the flue gas.
    let fuel = Fuel::from_analysis(analysis("C:71.825 H:24.113 ash:4.062"), gas.higher_heating_value()).unwrap();
    near("theoretical air", fuel.theoretical_air(), 16.571, 0.005);
    near("most CO2", fuel.max_dry_co2(), 0.1164, 0.01);
    let flue = fuel.flue_gas(0.1908).unwrap();
    let share = |species| 100.0 * flue.mass_fraction(species);
    near("CO2", share(Species::CO2), 12.728, 0.01);
    near("H2O", share(Species::H2O), 10.488, 0.01);
    near("O2", share(Species::O2), 3.545, 0.01);
    near("N2 with argon", share(Species::N2) + share(Species::Ar), 73.239, 0.005);
}

#[test]
fn the_sound_economizer_steps_reproduce() {
    let film = |bore: f64| {
        let reynolds = reynolds(0.555 / (FRAC_PI_4 * bore * bore), bore, 91.45e-6);
        tube_nusselt(TubeFlow { reynolds, prandtl: 0.934, length_ratio: 1000.0 }).value * 0.55025 / bore
    };
    near("primary h_i", film(0.0401), 4940.0, 0.004);
    near("secondary h_i", film(0.0459), 3886.0, 0.004);
    let wall = Wall { outer_diameter: 0.045, inner_diameter: 0.0401, conductivity: 40.087 };
    near("primary U", Resistances::new(&wall, film(0.0401), 18.591).fouled(9e-5, 9e-4).u(), 18.166, 0.002);
    near("F", Arrangement::CrossflowUnmixed.f_correction(ECONOMIZER).unwrap(), 0.970, 0.001);
}

const ECONOMIZER: Terminals = Terminals { hot_in: 411.0, hot_out: 353.0, cold_in: 281.0, cold_out: 310.0 };

#[test]
fn the_mistaken_economizer_steps_come_out_right() {
    let bank = bank(Layout::Aligned, 0.045, 0.102, 0.102);
    near("primary Nu", zukauskas(&bank, 1323.6, 0.714, 0.719).value, 22.1, 0.003);
    near("secondary Nu", zukauskas(&bank, 1664.5, 0.714, 0.719).value, 25.5, 0.003);
    near("LMTD", Arrangement::CrossflowUnmixed.lmtd(ECONOMIZER).unwrap(), 85.7, 0.001);
    let pressure = 189.8 * 98_066.5 + ATMOSPHERE;
    let [inlet, outlet] = [281.0, 310.0].map(|celsius| celsius + ZERO_CELSIUS);
    let gain = water::enthalpy(outlet, pressure).unwrap() - water::enthalpy(inlet, pressure).unwrap();
    near("duty", 321.14 / 3600.0 * water::density(inlet, pressure).unwrap() * gain / 1e6, 10.5, 0.005);
    // These are by the textbook's approximation, which is 1 % above the exact series here.
    for (ntu, approximate) in [(4.2, 0.872), (3.91, 0.862)] {
        near(
            "effectiveness",
            Arrangement::CrossflowUnmixed.effectiveness(ntu, 0.538, Side::Hot).unwrap(),
            approximate,
            0.015,
        );
    }
}

pub(crate) fn water_film(water: &Properties, velocity: f64, bore: f64) -> f64 {
    let reynolds = reynolds(water.density * velocity, bore, water.viscosity);
    tube_nusselt(TubeFlow { reynolds, prandtl: water.prandtl(), length_ratio: 400.0 }).value * water.conductivity / bore
}

const SEA: Fluid = Fluid::Seawater { salinity: 0.035 };

#[test]
fn the_condenser_steps_reproduce() {
    let gresik =
        (Terminals { hot_in: 314.628, hot_out: 311.065, cold_in: 303.828, cold_out: 309.992 }, [5.841, 7.29, 323.0]);
    let paiton =
        (Terminals { hot_in: 315.742, hot_out: 313.081, cold_in: 304.059, cold_out: 311.686 }, [6.211, 7.21, 399.0]);
    for (ends, [printed, right, megawatts]) in [gresik, paiton] {
        near("LMTD to the hotwell", Arrangement::Counterflow.lmtd(ends).unwrap(), printed, 0.001);
        near(
            "LMTD on T_sat",
            Arrangement::Counterflow.lmtd(Terminals { hot_out: ends.hot_in, ..ends }).unwrap(),
            right,
            0.001,
        );
        let gain = SEA.enthalpy(ends.cold_out, None).unwrap() - SEA.enthalpy(ends.cold_in, None).unwrap();
        near("duty", 12.797 * SEA.density(ends.cold_in, None).unwrap() * gain / 1e6, megawatts, 0.003);
    }
}

#[test]
fn titanium_costs_a_condenser_an_eighth_and_a_thinner_wall_wins_some_back() {
    let u = |material: Material, bore: f64| {
        let inside =
            water_film(&SEA.properties(306.9, None).unwrap(), 12.797 / (13_891.0 * FRAC_PI_4 * bore * bore), bore);
        let outside =
            film_condensation_at_flux(&water::condensate(314.628).unwrap(), 0.0275, 10.0, 323e6 / 14_150.0).value;
        let wall = Wall { outer_diameter: 0.0275, inner_diameter: bore, conductivity: material.conductivity(310.0) };
        Resistances::new(&wall, inside, outside).fouled(1e-4, 0.0).u()
    };
    let (brass, titanium, thin) =
        (u(Material::AluminiumBrass, 0.025), u(Material::Titanium, 0.025), u(Material::Titanium, 0.0265));
    near("loss with titanium", 1.0 - titanium / brass, 0.12, 0.1);
    println!("U in brass {brass:.0}, titanium {titanium:.0}, thin titanium {thin:.0}");
    assert!(titanium < thin && thin < brass);
    near("brass", Material::AluminiumBrass.conductivity(300.0), 100.42, 0.001);
    near("titanium", Material::Titanium.conductivity(300.0), 21.9, 0.001);
}

#[test]
fn the_double_pipe_needs_the_textbook_area() {
    let [inlet, outlet] = [35.0, 75.0].map(|celsius| Fluid::Water.enthalpy(celsius + ZERO_CELSIUS, None).unwrap());
    let duty = 68.0 / 60.0 * (outlet - inlet);
    let difference = Arrangement::Counterflow
        .lmtd(Terminals { hot_in: 110.0, hot_out: 75.0, cold_in: 35.0, cold_out: 75.0 })
        .unwrap();
    near("duty", duty / 1e3, 189.5, 0.002);
    near("LMTD", difference, 37.44, 0.001);
    near("area", duty / (320.0 * difference), 15.82, 0.002);
    near("bore of ¾ in at 16 BWG", 0.75 - 2.0 * bwg_wall(16).unwrap() / 0.0254, 0.62, 1e-9);
}
