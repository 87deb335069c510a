//! Metals and the condenser design rule against published tables. docs/validation-physics.md names the sources.

use kalor_thermo::Material::{self, *};
use kalor_thermo::{ZERO_CELSIUS, condenser_design_u};

use crate::support::near;

/// Two handbooks differ by about 5 % on one alloy.
#[test]
fn tube_metals_conduct_as_the_tables_say() {
    let tables: [(Material, &[(f64, f64)]); 13] = [
        (CarbonSteel, &[(20.0, 60.4), (200.0, 53.6), (400.0, 44.9), (600.0, 35.8)]),
        (CarbonManganeseSteel, &[(27.0, 41.0)]),
        (LowAlloySteel, &[(20.0, 41.0), (200.0, 40.1), (400.0, 36.8), (600.0, 32.8)]),
        (T22Steel, &[(20.0, 36.3), (200.0, 37.2), (400.0, 35.4), (600.0, 32.0)]),
        (Stainless304, &[(20.0, 14.8), (200.0, 17.9), (400.0, 20.8), (600.0, 23.6)]),
        (Stainless316, &[(20.0, 14.1), (200.0, 16.8), (400.0, 19.7), (600.0, 22.6)]),
        (Stainless347, &[(20.0, 14.1), (200.0, 16.8), (400.0, 19.7), (600.0, 22.6)]),
        (Titanium, &[(20.0, 22.0), (100.0, 20.7), (300.0, 19.4)]),
        (AdmiraltyBrass, &[(20.0, 111.0)]),
        (AluminiumBrass, &[(20.0, 100.0)]),
        (CopperNickel9010, &[(20.0, 44.9)]),
        (CopperNickel7030, &[(20.0, 29.4)]),
        (Monel, &[(93.0, 24.0), (204.0, 26.9), (316.0, 30.1)]),
    ];
    for (material, rows) in tables {
        for &(celsius, conductivity) in rows {
            near(material.name(), material.conductivity(ZERO_CELSIUS + celsius), conductivity, 0.05);
        }
    }
}

#[test]
fn the_condenser_design_rule_follows_the_tables() {
    // In inches, ft/s, °F and Btu/h ft2 °F.
    let u = |diameter: f64, velocity: f64, inlet: f64, material: Material, wall: f64| {
        let (conductivity, inlet) = (material.conductivity(300.0), (inlet + 459.67) / 1.8);
        condenser_design_u(diameter * 0.0254, wall * 0.0254, conductivity, velocity * 0.3048, inlet).value / 5.678_263
    };
    #[rustfmt::skip]
    let by_size = [
        (0.75, 3.0, 462.5), (0.75, 12.0, 895.6), (0.875, 7.0, 695.8), (1.0, 8.0, 743.9), (1.0, 10.0, 819.0),
        (1.125, 6.0, 634.4), (1.25, 9.0, 770.7), (1.5, 7.0, 674.7), (1.75, 4.0, 502.0), (2.0, 11.0, 796.2),
    ];
    for (diameter, velocity, table) in by_size {
        near("uncorrected U", u(diameter, velocity, 70.0, AdmiraltyBrass, 0.049), table, 0.01);
    }
    let factor = |inlet, material, wall| u(1.0, 7.0, inlet, material, wall) / 695.8;
    for (inlet, table) in [(32.0, 0.669), (45.0, 0.789), (65.0, 0.968), (73.0, 1.015), (85.0, 1.06), (110.0, 1.123)] {
        near("temperature factor", factor(inlet, AdmiraltyBrass, 0.049), table, 0.01);
    }
    let by_wall = [
        (AdmiraltyBrass, [1.029, 1.013, 0.998, 0.932]),
        (AluminiumBrass, [1.027, 1.010, 0.993, 0.921]),
        (CopperNickel9010, [1.0, 0.963, 0.93, 0.8]),
        (CopperNickel7030, [0.974, 0.922, 0.876, 0.71]),
        (Titanium, [0.951, 0.885, 0.83, 0.64]),
        (Stainless304, [0.91, 0.823, 0.754, 0.539]),
    ];
    for (material, factors) in by_wall {
        for (wall, table) in [0.02, 0.035, 0.049, 0.109].into_iter().zip(factors) {
            near(material.name(), factor(70.0, material, wall), table, 0.01);
        }
    }
}
