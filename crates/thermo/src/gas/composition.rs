//! What a gas is made of.

use super::GAS_CONSTANT;
use super::species::{COUNT, Species};
use crate::{ATMOSPHERE, ThermoError, ZERO_CELSIUS};

/// Mole fractions that add up to one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Composition(pub(super) [f64; COUNT]);

impl Composition {
    /// From amounts on any one scale, such as mole percent. A species that is named twice is added up.
    pub fn from_moles(parts: &[(Species, f64)]) -> Result<Self, ThermoError> {
        let mut moles = [0.0; COUNT];
        for &(species, amount) in parts {
            if !(0.0..1e300).contains(&amount) {
                return Err(ThermoError::BadShare(species.name()));
            }
            moles[species as usize] += amount;
        }
        let total: f64 = moles.iter().sum();
        if total > 0.0 { Ok(Self(moles.map(|amount| amount / total))) } else { Err(ThermoError::Empty) }
    }

    /// Dry air. Its trace of CO2 is counted as nitrogen, as boiler calculations do.
    pub const fn air() -> Self {
        let mut fractions = [0.0; COUNT];
        fractions[Species::N2 as usize] = 0.7812;
        fractions[Species::O2 as usize] = 0.2095;
        fractions[Species::Ar as usize] = 0.0093;
        Self(fractions)
    }

    /// The share by moles, which is also that by volume.
    #[inline]
    pub const fn mole_fraction(&self, species: Species) -> f64 {
        self.0[species as usize]
    }

    /// The share by mass.
    pub fn mass_fraction(&self, species: Species) -> f64 {
        self.mole_fraction(species) * species.molar_mass() / self.molar_mass()
    }

    /// kg/mol
    pub fn molar_mass(&self) -> f64 {
        self.mean(Species::molar_mass)
    }

    /// The mass of a normal cubic metre (ideal gas at 0 °C and 101.325 kPa), in kg.
    pub fn normal_density(&self) -> f64 {
        self.molar_mass() * MOLES_IN_NORMAL_M3
    }

    /// The species that are present, with their mole fractions.
    pub fn parts(&self) -> impl Iterator<Item = (Species, f64)> {
        Species::ALL.iter().copied().zip(self.0).filter(|&(_, fraction)| fraction > 0.0)
    }

    /// A molar quantity of the mixture, from that of each species.
    pub(crate) fn mean(&self, of: impl Fn(Species) -> f64) -> f64 {
        self.parts().map(|(species, fraction)| fraction * of(species)).sum()
    }
}

pub(super) const MOLES_IN_NORMAL_M3: f64 = ATMOSPHERE / (GAS_CONSTANT * ZERO_CELSIUS);
