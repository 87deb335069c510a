//! The plant file's keys that kinds of exchanger share.

use kalor_thermo::Arrangement;

use crate::UomKind;
use crate::file::geometry;
use crate::file::keys::{AREA, COEFFICIENT, Key, KeyValue, PRESSURE_SOURCE, TEMPERATURE_SOURCE, key};

pub(crate) const STREAM: &[Key] = &[
    key("fluid", KeyValue::Fluid, "What the stream carries."),
    key("flow", KeyValue::Source(UomKind::FLOWS), "Its flow, by mass or by volume."),
    key("inlet", TEMPERATURE_SOURCE, "Its temperature where it enters."),
    key("inlet_dryness", KeyValue::Source(&[UomKind::Fraction]), "For saturated or wet steam, in place of `inlet`."),
    key("outlet", TEMPERATURE_SOURCE, "Its temperature where it leaves."),
    key("pressure", PRESSURE_SOURCE, "Its pressure, for both ends."),
    key("inlet_pressure", PRESSURE_SOURCE, "Its pressure where it enters."),
    key("outlet_pressure", PRESSURE_SOURCE, "Its pressure where it leaves."),
    key("pressure_drop", PRESSURE_SOURCE, "The pressure that it loses in the exchanger."),
];

pub(crate) const CORRELATIONS: &[Key] = &[
    key("tube", KeyValue::Choice(&["gnielinski", "dittus-boelter"]), "For the film inside the tubes.")
        .by_default("`gnielinski`"),
    key("bank", KeyValue::Choice(&["zukauskas", "grimison"]), "For the film on a bank of tubes.")
        .by_default("`zukauskas`"),
];

/// Of every exchanger.
pub(crate) const EXCHANGER: &[Key] = &[
    key("hot", KeyValue::Table(STREAM), "The stream that gives heat.").required(),
    key("cold", KeyValue::Table(STREAM), "The stream that takes heat.").required(),
    key("area", AREA, "The outside area, if it is not that of the tubes."),
    key("tubes", KeyValue::Tables(geometry::TUBE_KEYS), "The tubes, or up to four sections of them in series."),
    key("correlations", KeyValue::Table(CORRELATIONS), "The correlations for the clean rating."),
    key("fouling_allowance", KeyValue::Table(geometry::ALLOWANCE_KEYS), "The design's fouling resistances."),
    key("design_u", COEFFICIENT, "The overall coefficient on the data sheet."),
    key("heat_balance_limit", KeyValue::Number, "The heat-balance error, in %, beyond which a point is flagged.")
        .by_default("10"),
];

/// Of an exchanger whose streams can pass each other in several ways.
pub(crate) const ARRANGEMENT: &[Key] = &[
    key("arrangement", KeyValue::Choice(Arrangement::NAMES), "How the two streams pass each other.")
        .by_default("`shell-and-tube` for that kind, else `counterflow`"),
    key("shells", KeyValue::Count, "The number of shells in series.").by_default("1"),
    key("tube_side", KeyValue::Choice(&["cold", "hot"]), "The stream that runs inside the tubes.").by_default("`cold`"),
];

pub(crate) const BANK: &[Key] = &[key("bank", KeyValue::Table(geometry::BANK_KEYS), "The tubes' places in a duct.")];

pub(crate) const SHELL: &[Key] =
    &[key("shell", KeyValue::Table(geometry::SHELL_KEYS), "The shell, or a double pipe's outer pipe.")];

pub(crate) const GAS_SHARE: &[Key] =
    &[key("gas_share", KeyValue::Quantity(&[UomKind::Fraction]), "The part of the boiler's gas that passes it.")
        .by_default("Equal among air heaters, else all")];

pub(crate) const RADIATION: &[Key] = &[
    key("radiation", KeyValue::Boolean, "Whether the clean rating counts the gas's radiation.").by_default("`false`"),
    key("emissivity", KeyValue::Number, "The tubes' emissivity.").by_default("0.8"),
];
