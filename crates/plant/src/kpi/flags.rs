//! The reasons for which a point is left out or doubted. A flag's doc comment is its meaning in the manual.

use serde::{Deserialize, Serialize};

/// A set of flags. The bits are stored, so each keeps its meaning for ever.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Flags(u32);

macro_rules! flags {
    ($($(#[doc = $doc:literal])+ $bit:literal $flag:ident $name:literal,)*) => {
        bitflags::bitflags! {
            impl Flags: u32 {
                $($(#[doc = $doc])+ const $flag = 1 << $bit;)*
            }
        }

        const NAMES: &[(Flags, &str, &str)] = &[$((Flags::$flag, $name, concat!($($doc),+)),)*];
    };
}

flags! {
    /// The load is zero, or in no load point. With no load points, also a load under 10 % of the baseline's highest.
    0 OFF_LOAD "off_load",
    /// The load moved by over 5 % in 30 minutes, or since the last point. Or several tags jumped together.
    1 TRANSIENT "transient",
    /// A flow is zero or less, or no stream changes by 0.5 K (2 K in a heater). Or the duty is under 10 % of the usual
    /// one at this load.
    2 OUT_OF_SERVICE "out_of_service",
    /// An `exclusion` event covers the asset, or a tag that it reads.
    3 EXCLUDED "excluded",
    /// A reading is absent or older than `max_age`, or the drains from upstream are not known.
    4 MISSING_INPUT "missing_input",
    /// A reading is marked bad, is outside its `range`, is a spike, or has been missing for three days of running. Or
    /// the readings are impossible: a pressure below zero, water or steam 10 K on the wrong side of saturation, a
    /// condenser's steam 30 K above its hotwell, or a vacuum with the wrong sign.
    5 BAD_INPUT "bad_input",
    /// A tag has not moved for much longer than is normal for it.
    6 STUCK_SENSOR "stuck_sensor",
    /// Never set. A tag that differs from its partners is `corrected` instead.
    7 SENSORS_DISAGREE "sensors_disagree",
    /// The two duties differ by more than `heat_balance_limit`, or the balance has no solution.
    8 HEAT_BALANCE "heat_balance",
    /// No exchanger of this arrangement can give these temperatures.
    9 TEMPERATURE_CROSS "temperature_cross",
    /// The load or a flow is far from the baseline's. The point counts for less.
    10 OUTSIDE_BASELINE "outside_baseline",
    /// A correlation is used outside its range.
    11 OUTSIDE_CORRELATION "outside_correlation",
    /// A heater's feedwater seems to leave the condensing surface at or above saturation. The point has no `u_surface`
    /// or cleanliness. It keeps its TTD, since leaving out the lowest values would raise the mean.
    12 NO_APPROACH "no_approach",
    /// Steam has no pressure. Or water has none, and 300 bar would change its duty by 2 %.
    13 ASSUMED_PRESSURE "assumed_pressure",
    /// Water is at saturation, and nothing tells how much of it has boiled.
    14 BOILING "boiling",
    /// A wrong instrument's error is taken out of the cleanliness and the expected values.
    15 CORRECTED "corrected",
    /// The load has been in a transient for six hours without a break. The point has a quarter of its weight.
    16 RESTLESS "restless",
}

impl Flags {
    pub const NONE: Flags = Flags::empty();

    /// Those that leave a point in use.
    pub const WARNINGS: Flags = Flags::OUTSIDE_BASELINE
        .union(Flags::OUTSIDE_CORRELATION)
        .union(Flags::NO_APPROACH)
        .union(Flags::ASSUMED_PRESSURE)
        .union(Flags::HEAT_BALANCE)
        .union(Flags::CORRECTED)
        .union(Flags::RESTLESS);

    /// Whether the point counts in buckets and as fouling evidence.
    pub const fn usable(self) -> bool {
        self.difference(Self::WARNINGS).is_empty()
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        NAMES.iter().filter(move |(flag, ..)| self.contains(*flag)).map(|(_, name, _)| *name)
    }

    /// Every flag with its name, and when it is set.
    pub fn meanings() -> impl Iterator<Item = (Flags, &'static str, &'static str)> {
        NAMES.iter().map(|&(flag, name, meaning)| (flag, name, meaning.trim_start()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_leave_a_point_usable() {
        let warned = Flags::OUTSIDE_BASELINE | Flags::OUTSIDE_CORRELATION;
        assert!(warned.usable());
        let crossed = warned | Flags::TEMPERATURE_CROSS;
        assert!(!crossed.usable());
        assert!(crossed.names().eq(["temperature_cross", "outside_baseline", "outside_correlation"]));
    }
}
