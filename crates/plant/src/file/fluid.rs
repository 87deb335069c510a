//! A stream's `fluid`: a name, or a table of properties.

use kalor_thermo::{Composition, ConstantFluid, Oil, ViscosityCurve};

use super::fuel;
use super::keys::{Key, KeyValue, key};
use super::node::{Node, Table};
use super::scope::UnitScope;
use crate::spelling::either;
use crate::{Medium, UomKind};

const SEAWATER: Medium = Medium::Seawater { salinity: 0.035 };
const VISCOSITIES: &[UomKind] = &[UomKind::Viscosity, UomKind::KinematicViscosity];

pub(crate) const NAMES: [&str; 5] = ["water", "steam", "seawater", "flue-gas", "air"];

pub(crate) const KEYS: &[Key] = &[
    key("cp", KeyValue::Quantity(&[UomKind::SpecificHeat]), "Its specific heat."),
    key("density", KeyValue::Quantity(&[UomKind::Density]), "Its density."),
    key(
        "viscosity",
        KeyValue::Quantity(VISCOSITIES),
        "Its viscosity, or for an oil two rows of temperature and viscosity.",
    ),
    key("grade", KeyValue::Figure("ISO VG 32"), "An oil's viscosity grade, in place of `viscosity`."),
    key("conductivity", KeyValue::Quantity(&[UomKind::Conductivity]), "Its thermal conductivity."),
    key("composition", fuel::GASES, "A gas in mole percent, in place of the properties."),
    key(
        "salinity",
        KeyValue::Quantity(&[UomKind::Salinity, UomKind::Fraction]),
        "The salt in seawater, in place of the properties.",
    ),
];

pub(crate) fn read(node: &Node, scope: &UnitScope) -> Option<Medium> {
    if node.value.is_table() {
        return described_fluid(node);
    }
    let air = Medium::Gas(Box::new(Composition::air()));
    let media = [&Medium::Water, &Medium::Water, &SEAWATER, &Medium::FlueGas, &air];
    let names: Vec<_> = NAMES.into_iter().zip(media).collect();
    if node.value.as_str().is_some_and(|name| name.to_lowercase().ends_with("oil")) {
        return node.fail("oils differ, so give this one's properties: { cp = \"1.9 kJ/kgK\", grade = \"ISO VG 32\" }");
    }
    match node.choice("fluid", &names)? {
        Medium::FlueGas if !scope.names_fuel => {
            node.fail(format!("flue gas needs [units.{}.fuel]; or give {{ composition = {{ … }} }}", scope.unit.id))
        }
        medium => Some(medium.clone()),
    }
}

fn described_fluid(node: &Node) -> Option<Medium> {
    const PROPERTIES: [&str; 5] = ["cp", "density", "viscosity", "grade", "conductivity"];
    let table = node.table_of(KEYS)?;
    table.excludes("salinity", "composition");
    for property in PROPERTIES {
        table.excludes(property, "composition");
        table.excludes(property, "salinity");
    }
    if let Some(node) = table.get("composition") {
        return Some(Medium::Gas(Box::new(fuel::composition(node)?)));
    }
    if let Some(node) = table.get("salinity") {
        let salinity = node.quantity(&[UomKind::Salinity, UomKind::Fraction])?.si();
        if !(0.0..=0.12).contains(&salinity) {
            return node.fail("it must be from 0 to 120 g/kg");
        }
        return Some(Medium::Seawater { salinity });
    }
    if table.has("composition") || table.has("salinity") {
        return None;
    }
    table.excludes("grade", "viscosity");
    if table.has("grade") || table.get("viscosity").is_some_and(|node| node.value.is_array() || node.value.is_table()) {
        return node.flawless(|| oil(&table)).map(Medium::Oil);
    }
    node.flawless(|| {
        let density = table.read("density", |node| node.positive(UomKind::Density));
        Some(Medium::Constant(ConstantFluid {
            density,
            viscosity: table.read("viscosity", |node| match node.quantity(VISCOSITIES)? {
                given if given.uom.kind() == UomKind::Viscosity => node.ok(given.positive(UomKind::Viscosity)),
                _ if !table.has("density") => node.fail("a kinematic viscosity needs the fluid's `density`"),
                given => Some(node.ok(given.positive(UomKind::KinematicViscosity))? * density?),
            }),
            conductivity: table.read("conductivity", |node| node.positive(UomKind::Conductivity)),
            cp: table.require("cp", |node| node.positive(UomKind::SpecificHeat))?,
        }))
    })
}

/// A liquid with a `grade`, or with its `viscosity` at two temperatures.
fn oil(table: &Table) -> Option<Oil> {
    let cp = table.require("cp", |node| node.positive(UomKind::SpecificHeat));
    let density = table.read("density", |node| node.positive(UomKind::Density)).unwrap_or(Oil::USUAL_DENSITY);
    let conductivity = table.read("conductivity", |node| node.positive(UomKind::Conductivity));
    let curve = table.read("grade", grade).or_else(|| table.read("viscosity", |node| two_viscosities(node, density)));
    let mut oil = Oil::new(cp?, curve?);
    (oil.density, oil.conductivity) = (density, conductivity);
    Some(oil)
}

/// `"ISO VG 32"`, `"VG32"` or `32`.
fn grade(node: &Node) -> Option<ViscosityCurve> {
    let text = if node.is_number() { node.number()?.to_string() } else { node.text()?.to_uppercase() };
    let number = text.replace([' ', '-', '_'], "");
    let number = number.trim_start_matches("ISO").trim_start_matches("VG");
    number.parse().ok().and_then(ViscosityCurve::of_grade).or_else(|| {
        let grades: Vec<String> = ViscosityCurve::grades().map(|grade| grade.to_string()).collect();
        let grades = either(grades.iter().map(String::as_str));
        node.fail(format!(
            "expected `ISO VG` and one of {grades}; for another oil, write viscosity = {TWO_VISCOSITIES}"
        ))
    })
}

const TWO_VISCOSITIES: &str = "[[\"40 °C\", \"32 cSt\"], [\"100 °C\", \"5.4 cSt\"]]";

fn two_viscosities(node: &Node, density: f64) -> Option<ViscosityCurve> {
    let rows = node.items();
    if rows.len() != 2 || !rows.iter().all(|row| row.value.is_array()) {
        return node.fail(format!("give it at two temperatures, as in {TWO_VISCOSITIES}"));
    }
    let points = node.each(|row| {
        let [temperature, viscosity] = row.pair("[\"temperature\", \"viscosity\"]")?;
        let (temperature, viscosity) =
            (temperature.quantity(&[UomKind::Temperature])?, viscosity.quantity(VISCOSITIES)?);
        let per = if viscosity.uom.kind() == UomKind::Viscosity { density } else { 1.0 };
        Some((temperature.si(), viscosity.si() / per))
    })?;
    ViscosityCurve::through(points[0], points[1]).or_else(|| {
        node.fail("give two temperatures from -30 to 300 °C; the viscosity must be lower at the higher one")
    })
}
