//! The gases that a mixture or a fuel may hold.

use super::species_data::SPECIES;
use crate::numeric::same_name;

pub(super) const COUNT: usize = 22;

pub(super) struct SpeciesData {
    pub name: &'static str,
    /// kg/mol
    pub molar_mass: f64,
    /// C, H, O, N and S in a molecule.
    pub atoms: [u8; 5],
    /// The NASA polynomial below 1000 K: five terms of cp/R, and the constant of h/R.
    pub cool: [f64; 6],
    /// The same above 1000 K.
    pub hot: [f64; 6],
    /// ln μ as a polynomial in ln(T / 1000 K).
    pub viscosity: [f64; 5],
    /// ln k, likewise.
    pub conductivity: [f64; 5],
}

macro_rules! species {
    ($($(#[$doc:meta])* $variant:ident: $($alias:literal),+;)+) => {
        /// A component of air, flue gas or fuel gas.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Species {
            $($(#[$doc])* $variant,)+
        }

        impl Species {
            /// Every species.
            pub const ALL: &[Species] = &[$(Species::$variant),+];

            fn aliases(self) -> &'static [&'static str] {
                match self {
                    $(Species::$variant => &[$($alias),+],)+
                }
            }
        }
    };
}

// In the order of `SPECIES`.
species! {
    /// Nitrogen.
    N2: "nitrogen";
    /// Oxygen.
    O2: "oxygen";
    /// Carbon dioxide.
    CO2: "carbon dioxide";
    /// Water.
    H2O: "water";
    /// Argon.
    Ar: "argon";
    /// Sulphur dioxide.
    SO2: "sulphur dioxide", "sulfur dioxide";
    /// Carbon monoxide.
    CO: "carbon monoxide";
    /// Hydrogen.
    H2: "hydrogen";
    /// Helium.
    He: "helium";
    /// Hydrogen sulphide.
    H2S: "hydrogen sulphide", "hydrogen sulfide";
    /// Methane.
    CH4: "methane", "C1";
    /// Ethane.
    C2H6: "ethane", "C2";
    /// Ethylene.
    C2H4: "ethylene", "ethene";
    /// Propane.
    C3H8: "propane", "C3";
    /// Propylene.
    C3H6: "propylene", "propene";
    /// Isobutane.
    IsoC4H10: "isobutane", "i-butane", "iC4";
    /// Butane.
    C4H10: "butane", "n-butane", "C4H10", "nC4";
    /// Isopentane.
    IsoC5H12: "isopentane", "i-pentane", "iC5";
    /// Pentane.
    C5H12: "pentane", "n-pentane", "C5H12", "nC5";
    /// Hexane.
    C6H14: "hexane", "n-hexane", "nC6H14", "C6";
    /// Heptane.
    C7H16: "heptane", "n-heptane", "nC7H16", "C7";
    /// Octane.
    C8H18: "octane", "n-octane", "nC8H18", "C8";
}

impl Species {
    /// The formula, such as `CO2` or `iC4H10`.
    pub fn name(self) -> &'static str {
        self.data().name
    }

    /// From a formula, a common name or a laboratory's short form: `nC4H10`, `n-butane`, `nC4`.
    pub fn parse(name: &str) -> Option<Species> {
        let is_named =
            |one: &Species| same_name(one.name(), name) || one.aliases().iter().any(|alias| same_name(alias, name));
        Species::ALL.iter().copied().find(is_named)
    }

    /// kg/mol
    pub fn molar_mass(self) -> f64 {
        self.data().molar_mass
    }

    /// C, H, O, N and S in a molecule.
    pub(crate) fn atoms(self) -> [f64; 5] {
        self.data().atoms.map(f64::from)
    }

    /// The enthalpy of formation at 25 °C, J/mol.
    pub(crate) fn formation_enthalpy(self) -> f64 {
        super::GAS_CONSTANT * super::nasa_enthalpy(&self.data().cool, 298.15)
    }

    pub(super) fn data(self) -> &'static SpeciesData {
        &SPECIES[self as usize]
    }
}
