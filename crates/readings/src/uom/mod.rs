//! Units of measure, and quantities written with one.

mod ambiguous;
mod quantity;
mod table;

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use ambiguous::Ambiguous;
pub use quantity::Quantity;
pub use quantity::{example, split_number, wrong_kind};
use table::{Datum, TABLE, UomRow};

/// The standard atmosphere, in Pa.
pub const STANDARD_ATMOSPHERE: f64 = 101_325.0;

/// What a uom measures. Each kind has one SI uom: K, Pa (absolute), kg/s, m3/s, W, and so on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UomKind {
    Temperature,
    TemperatureDifference,
    Pressure,
    MassFlow,
    /// Volume flow at the stream's own state.
    VolumeFlow,
    /// Gas flow in normal cubic metres (0 °C, 101.325 kPa) a second.
    NormalFlow,
    Power,
    /// A share of one.
    Fraction,
    Length,
    Area,
    /// A heat-transfer coefficient.
    Coefficient,
    /// A fouling resistance.
    Resistance,
    Conductivity,
    SpecificHeat,
    Density,
    Viscosity,
    KinematicViscosity,
    SpecificEnergy,
    Energy,
    /// Fuel heat per electrical energy, J/J.
    HeatRate,
    /// kg of salt per kg.
    Salinity,
    Velocity,
    Frequency,
    Current,
    Voltage,
    ReactivePower,
    /// The electrical conductivity of water.
    Conductance,
    /// Mass in a volume of water.
    Concentration,
    /// Mass in a normal volume of gas.
    Emission,
    /// A plain number.
    Number,
}

impl UomKind {
    /// The kinds that a flow may be given in.
    pub const FLOWS: &[UomKind] = &[UomKind::MassFlow, UomKind::VolumeFlow, UomKind::NormalFlow];

    /// The kind in words, such as "mass flow".
    pub fn name(self) -> &'static str {
        match self {
            Self::Temperature => "temperature",
            Self::TemperatureDifference => "temperature difference",
            Self::Pressure => "pressure",
            Self::MassFlow => "mass flow",
            Self::VolumeFlow => "volume flow",
            Self::NormalFlow => "normal volume flow",
            Self::Power => "power",
            Self::Fraction => "fraction",
            Self::Length => "length",
            Self::Area => "area",
            Self::Coefficient => "heat-transfer coefficient",
            Self::Resistance => "fouling resistance",
            Self::Conductivity => "thermal conductivity",
            Self::SpecificHeat => "specific heat",
            Self::Density => "density",
            Self::Viscosity => "viscosity",
            Self::KinematicViscosity => "kinematic viscosity",
            Self::SpecificEnergy => "heating value",
            Self::Energy => "energy",
            Self::HeatRate => "heat rate",
            Self::Salinity => "salinity",
            Self::Velocity => "velocity",
            Self::Frequency => "frequency",
            Self::Current => "current",
            Self::Voltage => "voltage",
            Self::ReactivePower => "reactive power",
            Self::Conductance => "electrical conductivity",
            Self::Concentration => "concentration",
            Self::Emission => "concentration in gas",
            Self::Number => "plain number",
        }
    }
}

/// A unit of measure.
#[derive(Clone, Copy)]
pub struct Uom(&'static UomRow);

static BY_SPELLING: LazyLock<HashMap<String, Uom>> = LazyLock::new(|| {
    let spellings = |uom: Uom| uom.0.spellings.iter().copied().chain([uom.symbol()]).map(normalise);
    Uom::all().flat_map(|uom| spellings(uom).map(move |spelling| (spelling, uom))).collect()
});

impl Uom {
    /// Reads a uom despite spacing, superscripts and the usual case habits.
    pub fn parse(text: &str) -> Option<Uom> {
        let text = text.trim().trim_start_matches(['[', '(']);
        let plain = normalise(text);
        let uom = BY_SPELLING.get(&plain).copied().or_else(|| Ambiguous::find(&plain)?.assumed())?;
        // `mW` and `mPa` are proper spellings of a thousandth, not careless ones of a million.
        let milli = ["mW", "mPa", "mJ", "mL/"].iter().any(|prefix| text.starts_with(prefix));
        // `CST` is a time zone, or a condensate storage tank.
        (text.trim_end_matches([']', ')']) != "CST" && !(milli && uom.symbol().starts_with('M'))).then_some(uom)
    }

    /// Reads the uom that a sheet gives for a tag whose own is `tag`.
    ///
    /// Sheets often leave out the gauge or the delta. So `bar` over a tag in `barg` is that tag's uom, as is `°C` over
    /// one in `delta K`. `bara` is always absolute. Likewise `tons/h` is in short tons over a tag that is.
    pub fn parse_for(text: &str, tag: Uom) -> Option<Uom> {
        let plain = normalise(text);
        if let Some(meant) = Ambiguous::find(&plain).and_then(|spelling| spelling.beside(tag)) {
            return Some(meant);
        }
        let uom = Uom::parse(text)?;
        let absolute =
            plain == "ata" || plain.strip_suffix('a').is_some_and(|rest| BY_SPELLING.get(rest) == Some(&uom));
        let shortened = match uom.kind() {
            UomKind::Pressure => tag.is_gauge() && !uom.is_gauge() && !absolute,
            UomKind::Temperature => tag.kind() == UomKind::TemperatureDifference,
            _ => false,
        };
        Some(if shortened && uom.scale() == tag.scale().abs() { tag } else { uom })
    }

    /// What a spelling with more than one meaning may mean. Empty for any other.
    pub fn meanings(text: &str) -> Vec<Uom> {
        Ambiguous::find(&normalise(text)).map(|spelling| spelling.uoms().collect()).unwrap_or_default()
    }

    /// What to tell the user of a spelling that is read as one uom and may well mean another.
    pub fn warning(text: &str) -> Option<String> {
        Ambiguous::find(&normalise(text))?.warning(text)
    }

    /// Every uom, those of one kind together and the most usual of each first.
    pub fn all() -> impl Iterator<Item = Uom> {
        TABLE.iter().map(Uom)
    }

    /// The canonical spelling. It parses back, and never changes.
    pub fn symbol(self) -> &'static str {
        self.0.symbol
    }

    pub fn kind(self) -> UomKind {
        self.0.kind
    }

    /// Whether this is a gauge or vacuum pressure.
    pub fn is_gauge(self) -> bool {
        self.0.datum == Datum::Atmosphere
    }

    /// The SI size of one step, which is what converts a difference. Negative for a vacuum.
    #[inline]
    pub fn scale(self) -> f64 {
        self.0.scale
    }

    /// The value in SI. Only gauge and vacuum pressures use `atmospheric_pa`.
    #[inline]
    pub fn to_si(self, value: f64, atmospheric_pa: f64) -> f64 {
        value * self.0.scale + self.zero(atmospheric_pa)
    }

    /// An SI value in this uom.
    #[inline]
    pub fn of_si(self, si: f64, atmospheric_pa: f64) -> f64 {
        (si - self.zero(atmospheric_pa)) / self.0.scale
    }

    /// The value in another uom, or `None` if that is of another kind. Gauge and absolute are 101.325 kPa apart.
    pub fn convert(self, value: f64, to: Uom) -> Option<f64> {
        if self == to {
            return Some(value);
        }
        let shift = self.zero(STANDARD_ATMOSPHERE) - to.zero(STANDARD_ATMOSPHERE);
        (self.kind() == to.kind()).then(|| (value * self.scale() + shift) / to.scale())
    }

    #[inline]
    fn zero(self, atmospheric_pa: f64) -> f64 {
        match self.0.datum {
            Datum::Fixed(zero) => zero,
            Datum::Atmosphere => atmospheric_pa,
        }
    }
}

impl PartialEq for Uom {
    fn eq(&self, other: &Uom) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Uom {}

impl fmt::Display for Uom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

impl fmt::Debug for Uom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

/// One spelling for the many ways of writing a uom: `KG/CM² (G)` becomes `kg/cm2g`.
fn normalise(text: &str) -> String {
    const WORDS: &[(&str, &str)] = &[
        ("degrees", "°"),
        ("degree", "°"),
        ("deg", "°"),
        ("°rankine", "°r"),
        ("°r", "rankine"),
        ("°", ""),
        ("hours", "h"),
        ("hour", "h"),
        ("hrs", "h"),
        ("hr", "h"),
        // An Indonesian ton is metric.
        ("ton/jam", "t/h"),
        ("ton/hari", "t/d"),
        ("/jam", "/h"),
        ("/hari", "/d"),
        ("second", "s"),
        ("minute", "min"),
        ("tons", "ton"),
        ("tonnes", "tonne"),
        ("gallons", "gal"),
        ("gallon", "gal"),
        ("litres", "l"),
        ("liters", "l"),
        ("litre", "l"),
        ("liter", "l"),
        ("sec", "s"),
        ("/day", "/d"),
        ("lbs", "lb"),
        ("lbm", "lb"),
        ("kgf", "kg"),
        ("inches", "in"),
        ("inch", "in"),
        ("gauge", "g"),
        ("absolute", "a"),
        ("abs", "a"),
        ("vacuum", "vac"),
    ];
    if matches!(text.trim_end_matches([']', ')']), "-" | "–") {
        return "-".to_owned();
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.to_lowercase().replace(" per ", "/").chars() {
        match c {
            '²' | '₂' => plain.push('2'),
            '³' => plain.push('3'),
            'º' | '˚' | '⁰' => plain.push('°'),
            '℃' => plain.push('c'),
            '℉' => plain.push('f'),
            'µ' | 'μ' => plain.push('u'),
            '"' => plain.push_str("in"),
            // `W/m2/K` is `W/m2K`.
            '/' if plain.contains('/') => {}
            '^' | '.' | '·' | '⋅' | '*' | '-' | '_' | '(' | ')' | '[' | ']' => {}
            c if c.is_whitespace() => {}
            c => plain.push(c),
        }
    }
    WORDS.iter().fold(plain, |text, (word, short)| if text.contains(word) { text.replace(word, short) } else { text })
}
