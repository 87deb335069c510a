//! Correlations and exchanger relations against ht, and against other correlations where ht has none.

use kalor_thermo::*;

use crate::support::{Row, Table, bank, near};

fn flow(row: &Row) -> TubeFlow {
    TubeFlow { reynolds: row.get("reynolds"), prandtl: row.get("prandtl"), length_ratio: 1000.0 }
}

fn bank_of(row: &Row, rows: f64) -> Bank {
    let layout = if row.text("layout") == "aligned" { Layout::Aligned } else { Layout::Staggered };
    Bank { rows: Some(rows as u32), ..bank(layout, 1.0, row.get("across"), row.get("along")) }
}

#[test]
fn effectiveness_and_ntu_agree_with_ht() {
    let table = Table::read("effectiveness");
    let flow = |row: &Row| Arrangement::parse(row.text("arrangement"), row.get("shells") as u32).unwrap();
    table.agrees("effectiveness", 1e-8, |row| {
        flow(row).effectiveness(row.get("ntu"), row.get("ratio"), Side::Hot).unwrap()
    });
    table.agrees("ntu", 1e-5, |row| flow(row).ntu(row.get("effectiveness"), row.get("ratio"), Side::Hot).unwrap());
}

#[test]
fn f_of_shells_in_series_agrees_with_ht() {
    Table::read("f_correction").agrees("f", 1e-9, |row| {
        let ends = Terminals {
            hot_in: 400.0,
            hot_out: 400.0 - row.get("drop"),
            cold_in: 300.0,
            cold_out: 300.0 + row.get("rise"),
        };
        Arrangement::ShellAndTube { shells: row.get("shells") as u32 }.f_correction(ends).unwrap()
    });
}

#[test]
fn tubes_agree_with_ht() {
    let table = Table::read("turbulent_tube");
    table.agrees("gnielinski", 1e-9, |row| tube_nusselt(flow(row)).value);
    table.agrees("heated", 1e-9, |row| dittus_boelter(flow(row), true).value);
    table.agrees("cooled", 1e-9, |row| dittus_boelter(flow(row), false).value);
    table.agrees("friction", 0.04, |row| darcy_friction(row.get("reynolds")).value);
    Table::read("laminar_tube").agrees("nusselt", 1e-9, |row| {
        tube_nusselt(TubeFlow { length_ratio: row.get("length_ratio"), ..flow(row) }).value
    });
}

#[test]
fn an_annulus_agrees_with_petukhov_and_roizen_and_with_the_exact_laminar_limit() {
    Table::read("annulus").agrees("nusselt", 0.15, |row| annulus_nusselt(flow(row), row.get("ratio")).value);
    let developed = TubeFlow { reynolds: 100.0, prandtl: 1.0, length_ratio: 1e6 };
    near("laminar annulus of ratio 0.25", annulus_nusselt(developed, 0.25).value, 7.37, 0.015);
    near("laminar annulus of ratio 0.5", annulus_nusselt(developed, 0.5).value, 5.74, 0.015);
}

#[test]
fn banks_agree_with_ht() {
    Table::read("zukauskas").agrees("nusselt", 0.01, |row| {
        zukauskas(&bank_of(row, row.get("rows")), row.get("reynolds"), row.get("prandtl"), row.get("wall_prandtl"))
            .value
    });
    Table::read("grimison").agrees("nusselt", 1e-9, |row| {
        let estimate = grimison(&bank_of(row, row.get("rows")), row.get("reynolds"), row.get("prandtl"));
        assert!(estimate.in_range);
        estimate.value
    });
    near(
        "aligned at Re 400",
        zukauskas(&bank(Layout::Aligned, 1.0, 2.0, 2.0), 400.0, 1.0, 1.0).value,
        0.52 * 20.0,
        1e-12,
    );
}

#[test]
fn the_narrowest_gap_of_a_tight_staggered_bank_is_the_diagonal() {
    // The diagonal pitch is 1.25 diameters, so the two gaps there are 0.5 together, against 1 across.
    near("tight", bank(Layout::Staggered, 1.0, 2.0, 0.75).velocity_ratio(), 4.0, 1e-12);
    near("open", bank(Layout::Staggered, 1.0, 2.0, 2.0).velocity_ratio(), 2.0, 1e-12);
    near("aligned", bank(Layout::Aligned, 1.0, 3.0, 1.1).velocity_ratio(), 1.5, 1e-12);
    assert!(bank(Layout::Aligned, 1.0, 1.0, 2.0).velocity_ratio().is_nan());
}

#[test]
fn pressure_drops_agree_with_the_charts_in_ht() {
    Table::read("bank_drop").agrees("heads", 0.3, |row| {
        let fluid = Properties { density: 0.5, cp: 1.0, viscosity: 1.0 / row.get("reynolds"), conductivity: 1.0 };
        bank_pressure_drop(&bank_of(row, 100.0), 100.0, 1.0, &fluid).value / 100.0
    });
    Table::read("shell_drop").agrees("drop", 0.12, |row| {
        let water = Properties { density: 950.0, cp: 4200.0, viscosity: 3e-4, conductivity: 0.68 };
        shell_pressure_drop(&shell(Layout::Aligned, row.get("spacing")), row.get("flow"), &water, 12.0, 1.2).value
    });
}

fn shell(layout: Layout, baffle_spacing: f64) -> Shell {
    Shell { inner_diameter: 0.6, baffle_spacing, pitch: 0.025, layout, tube_diameter: 0.019 }
}

#[test]
fn laminar_tubes_lose_what_poiseuille_says_and_four_heads_a_pass() {
    let oil = Properties { density: 900.0, cp: 1900.0, viscosity: 0.05, conductivity: 0.13 };
    let (velocity, bore, length) = (0.8, 0.02, 5.0);
    let each_pass = 32.0 * oil.viscosity * length * velocity / (bore * bore) + 2.0 * oil.density * velocity * velocity;
    near("two passes", tube_pressure_drop(oil.density * velocity, &oil, bore, length, 2).value, 2.0 * each_pass, 1e-12);
}

#[test]
fn condensing_steam_loses_about_half_of_what_dry_steam_would() {
    let boiling = water::saturation_temperature(1e6).unwrap();
    let (liquid, vapour) =
        (water::liquid_properties(boiling, 1e6).unwrap(), water::vapour_properties(boiling, 1e6).unwrap());
    let shell = shell(Layout::Staggered, 0.4);
    let dry = shell_pressure_drop(&shell, 3.0, &vapour, 6.0, 1.0).value;
    // Kern's own rule of thumb is one half.
    near("condensing over dry", condensing_pressure_drop(&shell, 3.0, &liquid, &vapour, 6.0).value / dry, 0.5, 0.15);
}

#[test]
fn kern_has_the_tabulated_equivalent_diameters() {
    // ¾ in tubes on a 1 in pitch: 0.95 in if square, 0.73 in if triangular.
    let tubes = |layout| Shell { pitch: 1.0, tube_diameter: 0.75, ..shell(layout, 0.4) };
    near("square", tubes(Layout::Aligned).equivalent_diameter(), 0.95, 0.005);
    near("triangular", tubes(Layout::Staggered).equivalent_diameter(), 0.73, 0.015);
    near("Nu", kern(1e4, 8.0, 2.0).value, 125.74, 1e-4);
}

#[test]
fn condensation_agrees_with_ht_and_with_itself_at_a_flux() {
    let table = Table::read("condensation");
    let steam = |row: &Row| water::condensate(row.get("temperature")).unwrap();
    table.agrees("film", 1e-3, |row| {
        film_condensation(&steam(row), row.get("diameter"), 1.0, row.get("subcooling")).value
    });
    table.agrees("film", 1e-3, |row| {
        film_condensation_at_flux(&steam(row), row.get("diameter"), 1.0, row.get("film") * row.get("subcooling")).value
    });
    let film = |rows| film_condensation(&water::condensate(310.0).unwrap(), 0.025, rows, 3.0).value;
    near("64 rows over one", film(64.0) / film(1.0), 0.5, 1e-12);
}

#[test]
fn the_condenser_design_rule_agrees_with_a_rating_from_the_films() {
    let mut worst: f64 = 0.0;
    for (material, gauge) in [(Material::AdmiraltyBrass, 18), (Material::Titanium, 22), (Material::Stainless304, 20)] {
        for (velocity, inlet) in [(1.5, 288.0), (2.0, 295.0), (2.0, 303.0), (2.5, 308.0)] {
            let (thickness, conductivity) = (bwg_wall(gauge).unwrap(), material.conductivity(inlet));
            let wall = Wall { outer_diameter: 0.0254, inner_diameter: 0.0254 - 2.0 * thickness, conductivity };
            let inside = crate::published::water_film(
                &water::properties(inlet + 4.0, 2e5).unwrap(),
                velocity,
                wall.inner_diameter,
            );
            let outside = film_condensation_at_flux(&water::condensate(inlet + 13.0).unwrap(), 0.0254, 10.0, 3e4).value;
            let rule = condenser_design_u(0.0254, thickness, conductivity, velocity, inlet);
            assert!(rule.in_range);
            worst = worst.max((rule.value / Resistances::new(&wall, inside, outside).u() - 1.0).abs());
        }
    }
    println!("condenser design rule: at most {worst:.3} from the rating");
    assert!(worst < 0.15);
}

#[test]
fn gas_radiation_agrees_with_leckner() {
    let gas = |row: &Row| RadiatingGas {
        temperature: row.get("temperature"),
        pressure: ATMOSPHERE,
        co2: row.get("co2"),
        h2o: row.get("h2o"),
        beam_length: row.get("length"),
    };
    // The two fits differ most in thin, cool gas, where radiation counts least.
    for (cool, tolerance) in [(false, 0.13), (true, 0.21)] {
        let table = Table::read("emissivity").only(|row| (row.get("temperature") < 900.0) == cool);
        table.agrees("emissivity", tolerance, |row| gas(row).emissivity());
    }
    for gas in Table::read("emissivity").rows.iter().map(gas) {
        let emitted = |at: f64| 5.670_374_419e-8 * RadiatingGas { temperature: at, ..gas }.emissivity() * at.powi(4);
        let flux = 0.9 * (emitted(gas.temperature) - emitted(600.0));
        assert!((gas_radiation(gas, 600.0, 0.8).value * (gas.temperature - 600.0) / flux - 1.0).abs() < 1e-9);
    }
}

#[test]
fn gauges_agree_with_fluids() {
    Table::read("bwg").agrees("wall", 1e-9, |row| bwg_wall(row.get("gauge") as u32).unwrap());
    assert_eq!([bwg_wall(0), bwg_wall(27), bwg_wall(u32::MAX)], [None; 3]);
}
