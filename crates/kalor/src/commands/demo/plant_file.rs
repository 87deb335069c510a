//! The demo's plant file, put together from those in `cases/`.

use chrono::{Days, NaiveDate};

/// The id of the simulated unit.
pub(super) const UNIT: &str = "sim";

pub(super) const ZONE: &str = "Asia/Jakarta";

/// A published case, as a unit of the demo's plant.
pub(super) struct Example {
    pub(super) unit: &'static str,
    name: &'static str,
    plant_file: &'static str,
    pub(super) sheet_name: &'static str,
    pub(super) sheet: &'static [u8],
}

macro_rules! example {
    ($unit:literal, $name:literal, $folder:literal) => {
        Example {
            unit: $unit,
            name: $name,
            plant_file: include_str!(concat!("../../../../../cases/", $folder, "/plant.toml")),
            sheet_name: concat!($folder, "/log.csv"),
            sheet: include_bytes!(concat!("../../../../../cases/", $folder, "/log.csv")),
        }
    };
}

pub(super) const EXAMPLES: [Example; 5] = [
    example!("u3", "Gresik unit 3", "gresik-superheater"),
    example!("u4", "Gresik unit 4", "gresik-economizer"),
    example!("gresik-st", "Gresik steam turbine", "gresik-condenser"),
    example!("paiton-st", "Paiton steam turbine", "paiton-condenser"),
    example!("rig", "Textbook double pipe", "double-pipe"),
];

/// For the assets that their cases leave unnamed.
const NAMES: [(&str, &str); 3] =
    [("gresik-condenser", "Condenser"), ("paiton-condenser", "Condenser"), ("double-pipe", "Oil cooler")];

/// Made up, like the unit that they belong to, so that the plan shows money.
const PRICES: &str = r#"
[units.sim.economics]
fuel_price = "7 USD/GJ"

[assets.superheater.economics]
cleaning_cost = "60000 USD"

[assets.economizer.economics]
cleaning_cost = "25000 USD"

[assets.air-heater.economics]
cleaning_cost = "35000 USD"

[assets.hp-5.economics]
cleaning_cost = "12000 USD"

[assets.hp-4.economics]
cleaning_cost = "12000 USD"

[assets.lp-2.economics]
cleaning_cost = "8000 USD"

[assets.lp-1.economics]
cleaning_cost = "8000 USD"

[assets.condenser.economics]
cleaning_cost = "40000 USD"
"#;

/// The simulated unit, whose history begins on `first_day`, and the examples.
pub(super) fn text(first_day: NaiveDate) -> String {
    let whole: String = include_str!("../../../../../cases/whole-unit/plant.toml")
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("baseline = "))
        .collect();
    let baseline_end = first_day.checked_add_days(Days::new(30)).unwrap_or(first_day);
    let keys = format!("expect_every = \"2m\"\nbaseline = [\"{first_day}\", \"{baseline_end}\"]");
    let mut text =
        format!("[site]\nname = \"Demo with simulated data\"\ntimezone = \"{ZONE}\"\ndate_order = \"day-first\"\n");
    text += &as_unit(&whole, UNIT, "Simulated unit", &keys);
    for Example { unit, name, plant_file, .. } in &EXAMPLES {
        text += &as_unit(plant_file, unit, name, "example = true");
    }
    for (asset, name) in NAMES {
        text = text.replace(&format!("[assets.{asset}]\n"), &format!("[assets.{asset}]\nname = \"{name}\"\n"));
    }
    text + PRICES
}

/// The one unit of a plant file and its assets, under another id and name and with more keys.
fn as_unit(plant_file: &str, unit: &str, name: &str, keys: &str) -> String {
    let Some((_, rest)) = plant_file.split_once("\n[units.") else { return String::new() };
    let id = rest.split(['.', ']']).next().unwrap_or_default();
    let body = match rest.strip_prefix(&format!("{id}]\nname = ")) {
        Some(named) => named.split_once('\n').map_or("", |(_, body)| body).to_owned(),
        None => format!("[units.{rest}"),
    };
    let body = body.replace(&format!("[units.{id}."), &format!("[units.{unit}."));
    let body = body.replace(&format!("unit = \"{id}\""), &format!("unit = \"{unit}\""));
    format!("\n[units.{unit}]\nname = \"{name}\"\n{keys}\n{body}")
}
