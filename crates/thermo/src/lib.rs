//! Fluids, combustion, heat-transfer correlations and exchanger relations.
//!
//! So far only the shapes that the plant model holds: nothing here computes yet, and every figure is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Arrangement {
    Counterflow,
    ShellAndTube { shells: u32 },
}
impl Arrangement {
    pub const NAMES: &[&str] = &[];
    pub fn parse(_: &str, _: u32) -> Option<Self> {
        Some(Self::Counterflow)
    }
}
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Layout {
    Aligned,
    Staggered,
}
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Material;
impl Material {
    pub const ALL: &[Self] = &[];
    pub fn parse(_: &str) -> Option<Self> {
        Some(Self)
    }
    pub fn name(self) -> &'static str {
        "x"
    }
    pub fn conductivity(self, _: f64) -> f64 {
        f64::NAN
    }
}
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Species;
impl Species {
    pub const ALL: &[Self] = &[];
    pub fn parse(_: &str) -> Option<Self> {
        Some(Self)
    }
    pub fn name(self) -> &'static str {
        "x"
    }
}
pub fn bwg_wall(_: u32) -> Option<f64> {
    None
}
pub const FOULING_ALLOWANCES: &[(&str, f64)] = &[];
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ConstantFluid {
    pub cp: f64,
    pub density: Option<f64>,
    pub viscosity: Option<f64>,
    pub conductivity: Option<f64>,
}
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Composition;
impl Composition {
    pub fn air() -> Self {
        Self
    }
    pub fn from_moles(_: &[(Species, f64)]) -> Result<Self, String> {
        Ok(Self)
    }
}
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Analysis {
    pub carbon: f64,
    pub hydrogen: f64,
    pub oxygen: f64,
    pub nitrogen: f64,
    pub sulphur: f64,
    pub moisture: f64,
    pub ash: f64,
}
#[derive(Debug, Clone, PartialEq)]
pub struct Fuel;
impl Fuel {
    pub fn gas(_: &Composition) -> Result<Self, String> {
        Ok(Self)
    }
    pub fn from_analysis(_: Analysis, _: f64) -> Result<Self, String> {
        Ok(Self)
    }
    pub fn normal_density(&self) -> Option<f64> {
        Some(f64::NAN)
    }
    pub fn higher_heating_value(&self) -> f64 {
        f64::NAN
    }
    pub fn max_dry_co2(&self) -> f64 {
        f64::NAN
    }
    pub fn excess_air_from_co2(&self, _: f64) -> Option<f64> {
        Some(f64::NAN)
    }
}
