//! Which part of a unit's fingerprint each change of the plant file moves.

use kalor_plant::{Plant, stable_hash};

const PLANT: &str = r#"
[site]
timezone = "Asia/Jakarta"

[limits]
cleanliness = { warn_below = 0.9 }

[units.u]
load = "LOAD"
load_points = { low = [80, 150], high = [150, 210] }
tags = { LOAD = "MW", P = "kPa", FLOW = { uom = "t/h", tolerance = "2 %" }, IN = "°C", OUT = "°C" }
economics = { fuel_price = "10 USD/GJ", heat_rate = "10000 kJ/kWh" }

[assets.a]
unit = "u"
kind = "condenser"
name = "Condenser"
area = "8000 m2"
hot = { pressure = "P" }
cold = { fluid = "water", flow = "FLOW", inlet = "IN", outlet = "OUT" }
limits = { ttd = { warn_above = 6, for = "1h" } }
economics = { cleaning_cost = 5000 }
"#;

fn moved(old: &str, new: &str) -> String {
    assert!(PLANT.contains(old), "{old}");
    let [a, b] = [PLANT, &PLANT.replace(old, new)].map(|text| Plant::parse(text).unwrap().units[0].fingerprint);
    let parts = [
        ("physics", a.physics != b.physics),
        ("rules", a.rules != b.rules),
        ("presentation", a.presentation != b.presentation),
    ];
    parts.iter().filter(|(_, moved)| *moved).map(|(name, _)| *name).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_change_moves_only_its_own_part() {
    for (old, new, part) in [
        ("[site]", "# A comment\n[site]\nname = 'Other'", ""),
        ("[units.u]", "[units.u]\nname = 'Unit 1'\nexpect_every = '1m'\nexample = true", ""),
        ("hot = { pressure = \"P\" }", "hot.pressure = 'P'", ""),
        ("10 USD/GJ", "12 USD/GJ", ""),
        ("5000", "6000", ""),
        ("P = \"kPa\"", "P = { uom = 'kPa', description = 'Back-pressure' }", ""),
        ("\"Condenser\"", "'Main condenser'", "presentation"),
        ("{ low = ", "{ minimum = ", "presentation"),
        ("warn_above = 6", "warn_above = 7", "rules"),
        ("1h", "2h", "rules"),
        ("warn_below = 0.9", "warn_below = 0.85", "rules"),
        ("Jakarta", "Makassar", "physics"),
        ("8000", "8100", "physics"),
        ("[80,", "[81,", "physics"),
        ("2 %", "3 %", "physics"),
        ("\"kPa\"", "'mbar'", "physics"),
        ("[units.u]", "[units.u]\nmax_age = '1h'", "physics"),
        ("IN = \"°C\", OUT = \"°C\"", "OUT = '°C', IN = '°C'", "physics"),
        // An alias decides which stored readings a tag gets.
        ("P = \"kPa\"", "P = { uom = 'kPa', aliases = ['PT-1'] }", "physics"),
    ] {
        assert_eq!(moved(old, new), part, "{new}");
    }
}

#[test]
fn the_hash_is_fnv_1a() {
    assert_eq!([stable_hash(b"a"), stable_hash(b"foobar")], [0xaf63_dc4c_8601_ec8c, 0x8594_4171_f739_67e8]);
}
