//! The keys of a plant file's tables, as data. The reader takes from them which keys a table may hold.

use crate::UomKind;

/// One key of a table in the plant file.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    pub value: KeyValue,
    /// What it means, in one sentence.
    pub help: &'static str,
    /// Whether its table is refused without it.
    pub required: bool,
    /// What holds without it, as the manual says it. Empty if there is nothing to say.
    pub default: &'static str,
}

impl Key {
    pub(crate) const fn required(self) -> Key {
        Key { required: true, ..self }
    }

    pub(crate) const fn by_default(self, default: &'static str) -> Key {
        Key { default, ..self }
    }
}

/// What a key holds.
#[derive(Clone, Copy, Debug)]
pub enum KeyValue {
    Text,
    /// One text, or a list of them.
    Texts,
    Boolean,
    /// A whole number.
    Count,
    Number,
    /// A number with a uom of one of these kinds.
    Quantity(&'static [UomKind]),
    /// A tag, a list of tags, a fixed value or a design table, of one of these kinds.
    Source(&'static [UomKind]),
    /// Rows of two quantities, the second by the first.
    Curve(UomKind, UomKind),
    Choice(&'static [&'static str]),
    /// The name of a tube material.
    Material,
    /// A fluid's name, or a table of its properties.
    Fluid,
    /// The name of one of the unit's tags.
    Tag,
    /// Each tag's name, with its uom or a table of these keys.
    Tags(&'static [Key]),
    Uom,
    Timezone,
    Duration,
    Date,
    /// A first day and an end day, or a list of such pairs.
    Periods,
    /// Names, each with a lower and an upper load.
    Bands,
    /// The lowest number and the highest.
    Range,
    /// Some of these names, each with a number. The numbers add up to 100.
    Percents(fn() -> Vec<&'static str>),
    /// KPIs by name, each with a table of these keys.
    Limits(&'static [Key]),
    /// KPIs by name, each with one figure or with rows of load and figure.
    Figures,
    /// A figure in a form of its own, like this example.
    Figure(&'static str),
    Table(&'static [Key]),
    /// One table, or a list of them.
    Tables(&'static [Key]),
    /// The id of another asset of the unit, or a list of them. Each must be able to take this role.
    Assets(LinkRole),
}

/// What an asset is to the asset that names it. No asset has the same role for two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkRole {
    /// It drains into the other.
    Drains,
    /// It heats the other's feedwater.
    HeatsFeedwater,
    /// It condenses the other's exhaust.
    Condenses,
    /// It takes the other's steam.
    TakesSteam,
    /// The other's flue gas passes it.
    CoolsGas,
}

impl KeyValue {
    /// The words that it may be, or for percents their names.
    pub fn choices(self) -> Vec<&'static str> {
        match self {
            KeyValue::Choice(names) => names.to_vec(),
            KeyValue::Material => kalor_thermo::Material::ALL.iter().map(|material| material.name()).collect(),
            KeyValue::Fluid => super::fluid::NAMES.to_vec(),
            KeyValue::Percents(names) => names(),
            _ => Vec::new(),
        }
    }

    /// The keys of the table or tables that it may be.
    pub fn keys(self) -> &'static [Key] {
        match self {
            KeyValue::Table(keys) | KeyValue::Tables(keys) | KeyValue::Tags(keys) | KeyValue::Limits(keys) => keys,
            KeyValue::Fluid => super::fluid::KEYS,
            _ => &[],
        }
    }
}

impl LinkRole {
    /// A stable name, by which a form matches a key to the kinds that it can name.
    pub fn name(self) -> &'static str {
        match self {
            LinkRole::Drains => "drains",
            LinkRole::HeatsFeedwater => "heats_feedwater",
            LinkRole::Condenses => "condenses",
            LinkRole::TakesSteam => "takes_steam",
            LinkRole::CoolsGas => "cools_gas",
        }
    }

    /// What an asset in this role is called.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            LinkRole::Drains => "heater",
            LinkRole::HeatsFeedwater => "heater or deaerator",
            LinkRole::Condenses => "condenser",
            LinkRole::TakesSteam => "turbine",
            LinkRole::CoolsGas => "surface in the gas path",
        }
    }

    /// Joins the ids of two assets that are linked in this way.
    pub(crate) fn relation(self) -> &'static str {
        match self {
            LinkRole::Drains => "drains into",
            LinkRole::HeatsFeedwater => "is a heater of",
            LinkRole::Condenses => "is the condenser of",
            LinkRole::TakesSteam => "is the turbine of",
            LinkRole::CoolsGas => "is in the gas path of",
        }
    }
}

pub(crate) const fn key(name: &'static str, value: KeyValue, help: &'static str) -> Key {
    Key { name, value, help, required: false, default: "" }
}

pub(crate) fn names(keys: &[Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}

pub(crate) const LENGTH: KeyValue = KeyValue::Quantity(&[UomKind::Length]);
pub(crate) const AREA: KeyValue = KeyValue::Quantity(&[UomKind::Area]);
pub(crate) const COEFFICIENT: KeyValue = KeyValue::Quantity(&[UomKind::Coefficient]);
pub(crate) const TEMPERATURE_SOURCE: KeyValue = KeyValue::Source(&[UomKind::Temperature]);
pub(crate) const PRESSURE_SOURCE: KeyValue = KeyValue::Source(&[UomKind::Pressure]);
pub(crate) const FRACTION_SOURCE: KeyValue = KeyValue::Source(&[UomKind::Fraction]);
