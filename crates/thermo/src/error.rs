//! Why a gas or a fuel cannot be as described.

/// A mistake in the description of a gas or a fuel.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ThermoError {
    /// A part is negative or not a number.
    #[error("the share of {0} must be zero or more")]
    BadShare(&'static str),
    /// No part is above zero.
    #[error("it needs at least one part above zero")]
    Empty,
    /// The fractions of an analysis add up to this.
    #[error("its parts must add up to 100 %, but add up to {:.2} %", .0 * 100.0)]
    NotWhole(f64),
    /// The fuel takes no oxygen from the air.
    #[error("nothing in it burns in air")]
    Inert,
    /// The stated heating value, and the one that the analysis suggests, in J/kg.
    #[error("a heating value of {:.4} MJ/kg does not fit this analysis, which suggests about {:.0} MJ/kg", .0 / 1e6, .1 / 1e6)]
    HeatingValue(f64, f64),
}
