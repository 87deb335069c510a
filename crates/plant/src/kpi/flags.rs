//! The reasons for which a point is left out or doubted.

use std::ops::{BitOr, BitOrAssign};

use serde::{Deserialize, Serialize};

/// A set of flags. The bits are stored, so each keeps its meaning for ever.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Flags(u16);

/// By bit, lowest first.
const NAMES: [&str; 13] = [
    "off_load",
    "transient",
    "out_of_service",
    "excluded",
    "missing_input",
    "bad_input",
    "stuck_sensor",
    "sensors_disagree",
    "heat_balance",
    "temperature_cross",
    "outside_baseline",
    "outside_correlation",
    "no_approach",
];

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const OFF_LOAD: Flags = Flags(1);
    pub const TRANSIENT: Flags = Flags(1 << 1);
    pub const OUT_OF_SERVICE: Flags = Flags(1 << 2);
    pub const EXCLUDED: Flags = Flags(1 << 3);
    pub const MISSING_INPUT: Flags = Flags(1 << 4);
    pub const BAD_INPUT: Flags = Flags(1 << 5);
    pub const STUCK_SENSOR: Flags = Flags(1 << 6);
    pub const SENSORS_DISAGREE: Flags = Flags(1 << 7);
    pub const HEAT_BALANCE: Flags = Flags(1 << 8);
    pub const TEMPERATURE_CROSS: Flags = Flags(1 << 9);
    /// Withholds only the expected values.
    pub const OUTSIDE_BASELINE: Flags = Flags(1 << 10);
    /// Only warns.
    pub const OUTSIDE_CORRELATION: Flags = Flags(1 << 11);
    /// A heater's feedwater seems to leave its condensing surface at or above saturation. Withholds only what rests on
    /// that surface's U: the TTD is sound, and leaving out its lowest values would raise its mean.
    pub const NO_APPROACH: Flags = Flags(1 << 12);

    const HARMLESS: u16 = Self::OUTSIDE_BASELINE.0 | Self::OUTSIDE_CORRELATION.0 | Self::NO_APPROACH.0;

    pub const fn bits(self) -> u16 {
        self.0
    }

    pub const fn from_bits(bits: u16) -> Flags {
        Flags(bits)
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every flag of `other` is set.
    pub const fn contains(self, other: Flags) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether any flag of `other` is set.
    pub const fn intersects(self, other: Flags) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn without(self, other: Flags) -> Flags {
        Flags(self.0 & !other.0)
    }

    /// Whether the point counts in buckets and as fouling evidence.
    pub const fn usable(self) -> bool {
        self.0 & !Self::HARMLESS == 0
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().enumerate().filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, name)| name)
    }
}

impl BitOr for Flags {
    type Output = Flags;

    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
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
