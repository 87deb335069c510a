//! Tube metals, wall gauges and customary fouling allowances. All are typical values, and docs/validation-physics.md
//! says what each was checked against. Where a maker's sheet gives its own, prefer that.

use crate::numeric::{look_up, same_name};

macro_rules! materials {
    ($($(#[$doc:meta])* $variant:ident: $name:literal $(| $alias:literal)* => $table:expr;)+) => {
        /// What a tube is made of.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Material {
            $($(#[$doc])* $variant,)+
        }

        impl Material {
            /// Every material.
            pub const ALL: &[Material] = &[$(Material::$variant),+];

            /// Its name, its other names, and W/mK against K.
            fn entry(self) -> (&'static str, &'static [&'static str], &'static [(f64, f64)]) {
                match self {
                    $(Material::$variant => ($name, &[$($alias),*], &$table),)+
                }
            }
        }
    };
}

materials! {
    /// Plain low-carbon steel.
    CarbonSteel: "carbon-steel" | "mild-steel"
        => [(300.0, 60.5), (400.0, 56.7), (600.0, 48.0), (800.0, 39.2), (1000.0, 30.0)];
    /// Carbon steel with manganese and silicon.
    CarbonManganeseSteel: "carbon-manganese-steel"
        => [(300.0, 41.0), (400.0, 42.2), (600.0, 39.7), (800.0, 35.0), (1000.0, 27.6)];
    /// 1 to 1¼ Cr, ½ Mo steel (T11, T12).
    LowAlloySteel: "low-alloy-steel" | "T11" | "T12"
        => [(300.0, 42.3), (400.0, 42.0), (600.0, 39.1), (800.0, 34.5), (1000.0, 27.4)];
    /// 2¼ Cr, 1 Mo steel.
    T22Steel: "t22-steel" | "T22" => [(300.0, 36.3), (400.0, 37.0), (600.0, 36.4), (800.0, 33.2), (1000.0, 28.0)];
    /// 9 Cr, 1 Mo, V steel.
    T91Steel: "t91-steel" | "T91" => [(300.0, 26.0), (400.0, 27.0), (600.0, 28.3), (800.0, 30.0), (1000.0, 30.0)];
    /// 18 Cr, 8 Ni austenitic steel.
    Stainless304: "stainless-304" | "stainless-steel" | "stainless-304L" | "SS304" | "TP304" | "TP304H"
        => [(300.0, 14.9), (400.0, 16.6), (600.0, 19.8), (800.0, 22.6), (1000.0, 25.4)];
    /// Austenitic steel with molybdenum.
    Stainless316: "stainless-316" | "stainless-316L" | "SS316" | "TP316"
        => [(300.0, 13.4), (400.0, 15.2), (600.0, 18.3), (800.0, 21.3), (1000.0, 24.2)];
    /// Austenitic steel stabilised with niobium.
    Stainless347: "stainless-347" | "SS347" | "TP347" | "TP347H"
        => [(300.0, 14.2), (400.0, 15.8), (600.0, 18.9), (800.0, 21.9), (1000.0, 24.7)];
    /// 71 Cu, 28 Zn, 1 Sn.
    AdmiraltyBrass: "admiralty-brass" | "admiralty" => [(300.0, 111.0), (400.0, 126.0), (600.0, 148.0)];
    /// 77 Cu, 21 Zn, 2 Al.
    AluminiumBrass: "aluminium-brass" | "aluminum-brass" => [(300.0, 100.4), (400.0, 114.0), (600.0, 134.0)];
    /// 90 Cu, 10 Ni.
    CopperNickel9010: "copper-nickel-90-10" | "cupronickel-90-10" | "CuNi-90-10" | "90-10-copper-nickel"
        => [(300.0, 45.0), (400.0, 55.0), (600.0, 74.0)];
    /// 70 Cu, 30 Ni.
    CopperNickel7030: "copper-nickel-70-30" | "cupronickel-70-30" | "CuNi-70-30" | "70-30-copper-nickel"
        => [(300.0, 29.4), (400.0, 34.5), (600.0, 46.0)];
    /// Phosphorus-deoxidised copper, as tubes are; pure copper conducts a fifth better.
    Copper: "copper" => [(300.0, 339.0), (600.0, 339.0)];
    /// 67 Ni, 30 Cu (alloy 400).
    Monel: "monel" | "monel-400" => [(300.0, 22.0), (400.0, 24.7), (600.0, 31.0)];
    /// Commercially pure titanium.
    Titanium: "titanium" | "titanium-grade-2" => [(300.0, 21.9), (400.0, 20.4), (600.0, 19.4), (800.0, 19.7)];
}

impl Material {
    /// Its name, such as `aluminium-brass`.
    pub fn name(self) -> &'static str {
        self.entry().0
    }

    /// From its name or a common grade, whatever the case and punctuation.
    pub fn parse(name: &str) -> Option<Material> {
        Material::ALL.iter().copied().find(|material| {
            let (own, others, _) = material.entry();
            same_name(own, name) || others.iter().any(|other| same_name(other, name))
        })
    }

    /// Thermal conductivity in W/mK. Beyond the table it keeps the value at the table's end.
    pub fn conductivity(self, temperature: f64) -> f64 {
        look_up(self.entry().2, temperature)
    }
}

/// The wall thickness in m of a Birmingham Wire Gauge from 4 to 26.
///
/// ```
/// assert!((kalor_thermo::bwg_wall(16).unwrap() - 0.065 * 0.0254).abs() < 1e-12);
/// ```
pub fn bwg_wall(gauge: u32) -> Option<f64> {
    const THOUSANDTHS_OF_AN_INCH: [u8; 23] =
        [238, 220, 203, 180, 165, 148, 134, 120, 109, 95, 83, 72, 65, 58, 49, 42, 35, 32, 28, 25, 22, 20, 18];
    let thickness = THOUSANDTHS_OF_AN_INCH.get(usize::try_from(gauge.checked_sub(4)?).ok()?)?;
    Some(f64::from(*thickness) * 25.4e-6)
}

/// Fouling resistances that designers customarily allow for, by service, in m2K/W.
pub const FOULING_ALLOWANCES: &[(&str, f64)] = &[
    ("steam", 9e-5),
    ("condensate", 9e-5),
    ("feedwater", 9e-5),
    ("seawater", 9e-5),
    ("warm-seawater", 1.8e-4),
    ("cooling-tower-water", 1.8e-4),
    ("brackish-water", 3.5e-4),
    ("river-water", 3.5e-4),
    ("lubricating-oil", 1.8e-4),
    ("fuel-oil", 9e-4),
    ("air", 1.8e-4),
    ("gas-flue-gas", 9e-4),
    ("oil-flue-gas", 1.2e-3),
    ("coal-flue-gas", 1.8e-3),
];
