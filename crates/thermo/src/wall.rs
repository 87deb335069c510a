//! The resistances in series between the fluid in a tube and the fluid around it.

/// A tube's wall.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wall {
    /// m
    pub outer_diameter: f64,
    /// m
    pub inner_diameter: f64,
    /// W/mK. Infinity leaves the wall's own resistance out.
    pub conductivity: f64,
}

impl Wall {
    /// `d_o ln(d_o / d_i) / 2k`, in m2K/W on the outside area.
    #[inline]
    pub fn resistance(&self) -> f64 {
        self.outer_diameter * (self.outer_diameter / self.inner_diameter).ln() / (2.0 * self.conductivity)
    }
}

/// Each resistance in m2K/W, referred to the outside area.
///
/// ```
/// use kalor_thermo::{Resistances, Wall};
///
/// let wall = Wall { outer_diameter: 0.025, inner_diameter: 0.020, conductivity: f64::INFINITY };
/// let clean = Resistances::new(&wall, 5000.0, 4000.0);
/// assert!((clean.u() - 2000.0).abs() < 1e-9);
/// assert!((clean.fouled(4e-4, 0.0).u() - 1000.0).abs() < 1e-9);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Resistances {
    /// The film in the tube.
    pub inside: f64,
    /// The deposit in the tube.
    pub inside_fouling: f64,
    /// The metal.
    pub wall: f64,
    /// The deposit on the tube.
    pub outside_fouling: f64,
    /// The film on the tube.
    pub outside: f64,
    /// Outside area over inside area.
    area_ratio: f64,
}

impl Resistances {
    /// A clean tube, from its two film coefficients in W/m2K.
    #[inline]
    pub fn new(wall: &Wall, inside_film: f64, outside_film: f64) -> Self {
        let area_ratio = wall.outer_diameter / wall.inner_diameter;
        Self {
            inside: area_ratio / inside_film,
            inside_fouling: 0.0,
            wall: wall.resistance(),
            outside_fouling: 0.0,
            outside: outside_film.recip(),
            area_ratio,
        }
    }

    /// The same tube with these deposits, each in m2K/W on its own side's area.
    #[inline]
    #[must_use]
    pub fn fouled(self, inside: f64, outside: f64) -> Self {
        Self { inside_fouling: inside * self.area_ratio, outside_fouling: outside, ..self }
    }

    /// The overall coefficient on the outside area, W/m2K.
    #[inline]
    pub fn u(&self) -> f64 {
        (self.inside + self.inside_fouling + self.wall + self.outside_fouling + self.outside).recip()
    }

    /// The overall coefficient on the inside area, W/m2K.
    #[inline]
    pub fn u_inside(&self) -> f64 {
        self.u() * self.area_ratio
    }

    /// The temperature of the metal's outer face, between fluids at these temperatures.
    #[inline]
    pub fn outer_wall_temperature(&self, inside: f64, outside: f64) -> f64 {
        inside + (outside - inside) * self.u() * (self.inside + self.inside_fouling + self.wall)
    }
}
