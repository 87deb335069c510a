//! The money keys of a unit and of an asset.

use super::keys::{Key, KeyValue, key};
use super::node::Node;
use super::scope::UnitScope;
use crate::uom::split_number;
use crate::{AssetEconomics, UnitEconomics, Uom, UomKind};

pub(crate) const UNIT_KEYS: &[Key] = &[
    key("currency", KeyValue::Text, "A label for amounts of money, such as USD.")
        .by_default("That of the first amount"),
    key("fuel_price", KeyValue::Figure("8.5 USD/MMBtu"), "The fuel's price, by its heat or by its mass."),
    key("heat_rate", KeyValue::Quantity(&[UomKind::HeatRate]), "The unit's usual heat rate."),
];

const ASSET_KEYS: &[Key] = &[
    key("cleaning_cost", KeyValue::Figure("40000 USD"), "What one cleaning costs."),
    key("fuel_per_lost_duty", KeyValue::Number, "The fuel heat that each kW of lost duty takes, in kW."),
];

/// An asset has those that its kind lists.
const SENSITIVITIES: &[Key] = &[
    key("heat_rate_per_ttd", KeyValue::Figure("0.03 %/K"), "The rise of the heat rate with the TTD."),
    key("heat_rate_per_dca", KeyValue::Figure("0.003 %/K"), "The rise of the heat rate with the DCA."),
    key(
        "heat_rate_per_back_pressure",
        KeyValue::Figure("0.7 %/kPa"),
        "The rise of the heat rate with the back-pressure.",
    ),
];

/// The keys of an asset's `economics`, given the sensitivities of its kind.
pub(crate) fn asset_keys(sensitivities: &[&str]) -> Vec<Key> {
    ASSET_KEYS.iter().chain(SENSITIVITIES.iter().filter(|key| sensitivities.contains(&key.name))).copied().collect()
}

pub(crate) fn of_unit(node: &Node, scope: &UnitScope) -> Option<UnitEconomics> {
    let table = node.table_of(UNIT_KEYS)?;
    let mut currency = table.read("currency", Node::string);
    let fuel_price = table.read("fuel_price", |node| fuel_price(node, scope, &mut currency));
    let heat_rate = table.read("heat_rate", |node| {
        let load = scope.unit.load.and_then(|load| scope.unit.tags.get(load));
        if !scope.names_load || load.is_some_and(|tag| tag.uom.kind() != UomKind::Power) {
            return node.fail("it needs the unit's `load` to be a tag of power, such as MW");
        }
        match node.positive(UomKind::HeatRate)? {
            ratio if ratio > 1.0 => Some(ratio * 3600.0),
            _ => node.fail("no unit does better than 3600 kJ/kWh (860 kcal/kWh); check the uom"),
        }
    });
    Some(UnitEconomics { currency, fuel_price, heat_rate })
}

/// What a fuel may be priced by, in kg.
const MASSES: &[(&str, f64)] =
    &[("t", 1e3), ("tonne", 1e3), ("short ton", 907.184_74), ("kg", 1.0), ("lb", 0.453_592_37)];

/// Money per GJ, from `"8.5 USD/MMBtu"` or `"80 USD/t"`.
fn fuel_price(node: &Node, scope: &UnitScope, currency: &mut Option<String>) -> Option<f64> {
    const FORM: &str = "a price per GJ, MMBtu, MWh, Gcal, t, short ton, kg or lb, such as \"8.5 USD/MMBtu\"";
    if node.is_number() {
        return node.expected(FORM);
    }
    let (price, rest) = node.ok(split_number(node.text()?))?;
    let (money, per) = rest.split_once('/').or_else(|| node.fail(format!("expected {FORM}")))?;
    same_currency(node, money.trim(), currency)?;
    let kilograms = MASSES.iter().find(|(name, _)| *name == per.trim()).map(|(_, kilograms)| kilograms);
    let joules = match (kilograms, Uom::parse(per)) {
        (Some(kilograms), _) => {
            if !scope.names_fuel {
                return node.fail("a price by mass needs the unit's `fuel`, for its heating value");
            }
            let (_, newest) = scope.unit.fuel.as_ref()?.analyses.last()?;
            newest.higher_heating_value() * kilograms
        }
        (_, Some(uom)) if uom.kind() == UomKind::Energy => uom.scale(),
        _ => return node.fail(format!("expected {FORM}")),
    };
    not_negative(node, price * (1e9 / joules))
}

/// `keys` are the sensitivities of its kind.
pub(crate) fn of_asset(node: &Node, keys: &[&str], scope: &mut UnitScope) -> Option<AssetEconomics> {
    let table = node.table_of(&asset_keys(keys))?;
    let heat_rate = scope.unit.economics.heat_rate;
    let per_kelvin = |node: &Node| sensitivity(node, UomKind::Temperature, heat_rate);
    Some(AssetEconomics {
        cleaning_cost: table.read("cleaning_cost", |node| cost(node, &mut scope.unit.economics.currency)),
        heat_rate_per_ttd: table.read("heat_rate_per_ttd", per_kelvin),
        heat_rate_per_dca: table.read("heat_rate_per_dca", per_kelvin),
        heat_rate_per_back_pressure: table
            .read("heat_rate_per_back_pressure", |node| Some(sensitivity(node, UomKind::Pressure, heat_rate)? * 1e3)),
        fuel_per_lost_duty: table.read("fuel_per_lost_duty", |node| node.number_in(0.0, 10.0)),
    })
}

fn cost(node: &Node, currency: &mut Option<String>) -> Option<f64> {
    let (amount, money) = if node.is_number() { (node.number()?, "") } else { node.ok(split_number(node.text()?))? };
    same_currency(node, money, currency)?;
    not_negative(node, amount)
}

/// Percent of the heat rate per K or per Pa, from `"0.03 %/K"` or `"45 Btu/kWh/inHg"`.
fn sensitivity(node: &Node, kind: UomKind, heat_rate: Option<f64>) -> Option<f64> {
    let form = if kind == UomKind::Pressure { "\"0.7 %/kPa\"" } else { "\"0.03 %/K\"" };
    let wrong = || node.fail(format!("expected a change of heat rate per {}, such as {form}", kind.name()));
    if node.is_number() {
        return wrong();
    }
    let text = node.text()?.replace(" per ", "/");
    let (size, rest) = node.ok(split_number(&text))?;
    let uoms = rest.rsplit_once('/').and_then(|(change, per)| Uom::parse(change).zip(Uom::parse(per)));
    let Some((change, per)) = uoms.filter(|(_, per)| per.kind() == kind) else { return wrong() };
    let share = match (change.kind(), heat_rate) {
        (UomKind::Fraction, _) => change.scale(),
        (UomKind::HeatRate, Some(heat_rate)) => change.scale() * 3600.0 / heat_rate,
        (UomKind::HeatRate, None) => return node.fail(format!("a change in {change} needs the unit's `heat_rate`")),
        _ => return wrong(),
    };
    not_negative(node, 100.0 * size * share / per.scale().abs())
}

/// The first currency named becomes the unit's, as nothing is converted.
fn same_currency(node: &Node, named: &str, currency: &mut Option<String>) -> Option<()> {
    if named.is_empty() {
        return Some(());
    }
    if named.contains(|c: char| c.is_numeric() || c.is_whitespace()) {
        return node.fail("write the amount in full and then the currency, as in \"40000 USD\"");
    }
    match currency.get_or_insert_with(|| named.to_owned()) {
        currency if currency.eq_ignore_ascii_case(named) => Some(()),
        currency => node.fail(format!("the unit's other amounts are in {currency}, and currencies are not converted")),
    }
}

fn not_negative(node: &Node, amount: f64) -> Option<f64> {
    if (0.0..1e18).contains(&amount) { Some(amount) } else { node.fail("it must be from 0 to 10^18") }
}
