//! What a column or a row of a sheet holds.

use std::fmt;

use kalor_readings::unknown;

use crate::time::Part;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Role {
    /// The readings of this tag.
    Tag(String),
    /// The lowest or the highest reading of this tag in each period. Their middle is the reading.
    Extreme(String),
    Time(Part),
    AmPm,
    Zone,
    /// The names of tags.
    Names,
    /// The readings of whichever tag the row names.
    Values,
    Uoms,
    Quality,
    Ignore,
}

static NAMED: [(&str, Role); 15] = [
    ("time", Role::Time(Part::Any)),
    ("date", Role::Time(Part::Date)),
    ("hour", Role::Time(Part::Hour)),
    ("year", Role::Time(Part::Year)),
    ("month", Role::Time(Part::Month)),
    ("day", Role::Time(Part::Day)),
    ("minute", Role::Time(Part::Minute)),
    ("second", Role::Time(Part::Second)),
    ("am-pm", Role::AmPm),
    ("zone", Role::Zone),
    ("names", Role::Names),
    ("values", Role::Values),
    ("uoms", Role::Uoms),
    ("quality", Role::Quality),
    ("ignore", Role::Ignore),
];

impl Role {
    pub(super) fn parse(text: &str) -> Result<Role, String> {
        match text.split_once(':').map(|(kind, tag)| (kind.trim(), tag.trim().to_owned())) {
            Some(("tag", tag)) if !tag.is_empty() => Ok(Role::Tag(tag)),
            Some(("min-max", tag)) if !tag.is_empty() => Ok(Role::Extreme(tag)),
            _ => NAMED.iter().find(|(name, _)| *name == text).map(|(_, role)| role.clone()).ok_or_else(|| {
                unknown("role", text, NAMED.iter().map(|(name, _)| *name).chain(["tag:NAME", "min-max:NAME"]))
            }),
        }
    }

    pub(crate) fn tag(&self) -> Option<&str> {
        if let Role::Tag(tag) | Role::Extreme(tag) = self { Some(tag) } else { None }
    }

    /// Whether a whole row can have it.
    pub(super) fn suits_row(&self) -> bool {
        matches!(self, Role::Time(_) | Role::Names | Role::Uoms | Role::Ignore)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Role::Tag(tag) => write!(f, "tag:{tag}"),
            Role::Extreme(tag) => write!(f, "min-max:{tag}"),
            role => f.write_str(NAMED.iter().find(|(_, known)| known == role).map_or("time", |(name, _)| name)),
        }
    }
}
