//! Crossflow over a bank of plain tubes. Re is on the outside diameter and the mass flux in the narrowest gap.

use std::f64::consts::PI;

use super::{Correlation, Estimate};
use crate::numeric::{between, interpolate, look_up, positive};

/// How one row of tubes stands behind another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Layout {
    /// In line; in a shell, a square pitch.
    Aligned,
    /// Offset by half a pitch; in a shell, a triangular pitch.
    Staggered,
}

/// A bank of tubes across a duct. Lengths are in m.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bank {
    /// Aligned or staggered.
    pub layout: Layout,
    /// The tubes' outside diameter.
    pub diameter: f64,
    /// Between tube centres, across the flow.
    pub transverse_pitch: f64,
    /// Between rows, along the flow.
    pub longitudinal_pitch: f64,
    /// The rows that the flow crosses. `None` is a deep bank.
    pub rows: Option<u32>,
}

impl Bank {
    /// The transverse and the longitudinal pitch, in diameters.
    pub(super) fn pitches(&self) -> (f64, f64) {
        (self.transverse_pitch / self.diameter, self.longitudinal_pitch / self.diameter)
    }

    /// The diagonal pitch in diameters, if the two diagonal gaps together are narrower than the transverse one.
    pub(super) fn tight_diagonal(&self) -> Option<f64> {
        let (a, b) = self.pitches();
        let diagonal = (b * b + 0.25 * a * a).sqrt();
        (self.layout == Layout::Staggered && 2.0 * (diagonal - 1.0) < a - 1.0).then_some(diagonal)
    }

    /// The velocity in the narrowest gap over that in the empty duct. NaN if the tubes leave no gap.
    pub fn velocity_ratio(&self) -> f64 {
        let across = self.pitches().0;
        let gap = self.tight_diagonal().map_or(across - 1.0, |diagonal| 2.0 * (diagonal - 1.0));
        positive(across / gap).unwrap_or(f64::NAN)
    }

    /// The mean beam length of the gas between the tubes, `3.6 V / A`, in m.
    pub fn beam_length(&self) -> f64 {
        let (a, b) = self.pitches();
        0.9 * self.diameter * (4.0 * a * b / PI - 1.0)
    }

    fn row_factor(&self, table: &[(f64, f64)]) -> f64 {
        self.rows.map_or(1.0, |rows| look_up(table, f64::from(rows)))
    }
}

type Table = &'static [(f64, f64)];

#[rustfmt::skip]
mod rows {
    //! The mean Nu of so many rows over that of a deep bank.
    use super::Table;

    pub(super) const ALIGNED: Table =
        &[(1.0, 0.68), (2.0, 0.81), (3.0, 0.87), (4.0, 0.905), (5.0, 0.93), (7.0, 0.957), (10.0, 0.977), (16.0, 0.994), (20.0, 1.0)];
    pub(super) const STAGGERED: Table =
        &[(1.0, 0.63), (2.0, 0.77), (3.0, 0.847), (4.0, 0.894), (5.0, 0.925), (7.0, 0.957), (10.0, 0.977), (16.0, 0.994), (20.0, 1.0)];
    pub(super) const STAGGERED_SLOW: Table =
        &[(1.0, 0.83), (2.0, 0.88), (3.0, 0.915), (4.0, 0.94), (5.0, 0.957), (7.0, 0.975), (10.0, 0.982), (20.0, 1.0)];
    pub(super) const GRIMISON_ALIGNED: Table =
        &[(1.0, 0.64), (2.0, 0.80), (3.0, 0.87), (4.0, 0.90), (8.0, 0.98), (10.0, 1.0)];
    pub(super) const GRIMISON_STAGGERED: Table =
        &[(1.0, 0.68), (2.0, 0.75), (3.0, 0.83), (4.0, 0.89), (6.0, 0.95), (7.0, 0.97), (10.0, 1.0)];
}

/// One of Zukauskas's power laws `C Re^m`.
struct Regime {
    up_to: f64,
    c: f64,
    m: f64,
    by_pitch: bool,
    rows: Table,
}

const ALIGNED: [Regime; 4] = [
    Regime { up_to: 100.0, c: 0.9, m: 0.4, by_pitch: false, rows: rows::ALIGNED },
    Regime { up_to: 1e3, c: 0.52, m: 0.5, by_pitch: false, rows: rows::ALIGNED },
    Regime { up_to: 2e5, c: 0.27, m: 0.63, by_pitch: false, rows: rows::ALIGNED },
    Regime { up_to: f64::INFINITY, c: 0.033, m: 0.8, by_pitch: false, rows: rows::ALIGNED },
];

const STAGGERED: [Regime; 4] = [
    Regime { up_to: 500.0, c: 1.04, m: 0.4, by_pitch: false, rows: rows::STAGGERED_SLOW },
    Regime { up_to: 1e3, c: 0.71, m: 0.5, by_pitch: false, rows: rows::STAGGERED_SLOW },
    Regime { up_to: 2e5, c: 0.35, m: 0.6, by_pitch: true, rows: rows::STAGGERED },
    Regime { up_to: f64::INFINITY, c: 0.031, m: 0.8, by_pitch: true, rows: rows::STAGGERED },
];

/// The published laws jump by up to 27 % where they meet, which would look like fouling whenever the load crossed
/// that point. So each law fades into the next from this share of its upper limit on.
const FADE_FROM: f64 = 0.7;

/// Mean Nusselt number of a bank (Zukauskas, 1987), with its correction for fewer than 20 rows.
///
/// `Nu = C Re^m Pr^0.36 (Pr / Pr_s)^¼`, with `Pr_s` at the wall. C and m change at Re 100 (aligned) or 500
/// (staggered), 1000 and 2·10⁵; over the last 30 % before each change the two laws are blended.
/// Holds for 1 ≤ Re ≤ 2·10⁶ and 0.6 ≤ Pr ≤ 500, and in an aligned bank for `S_T / S_L` ≥ 0.7.
///
/// ```
/// use kalor_thermo::{Bank, Layout, zukauskas};
///
/// let bank = Bank { layout: Layout::Aligned, diameter: 0.045, transverse_pitch: 0.102, longitudinal_pitch: 0.102, rows: None };
/// assert!((zukauskas(&bank, 1323.6, 0.714, 0.719).value - 22.1).abs() < 0.05);
/// ```
pub fn zukauskas(bank: &Bank, reynolds: f64, prandtl: f64, wall_prandtl: f64) -> Estimate {
    static IN_LINE: Correlation = Correlation {
        name: "Zukauskas, aligned",
        formula: "row factor × C Re^m Pr^0.36 (Pr / Pr_s)^¼; C = 0.27 and m = 0.63 for Re from 1000 to 1.4·10⁵",
        range: "1 ≤ Re ≤ 2·10⁶, 0.6 ≤ Pr ≤ 500, S_T / S_L ≥ 0.7",
        source: "Zukauskas, 1987",
    };
    static OFFSET: Correlation = Correlation {
        name: "Zukauskas, staggered",
        formula: "row factor × C Re^m Pr^0.36 (Pr / Pr_s)^¼; C = 0.35 (S_T / S_L)^0.2 and m = 0.6 for Re from 1000 to 1.4·10⁵",
        range: "1 ≤ Re ≤ 2·10⁶, 0.6 ≤ Pr ≤ 500",
        source: "Zukauskas, 1987",
    };
    let shape = bank.transverse_pitch / bank.longitudinal_pitch;
    let (correlation, regimes, shape_fits) = match bank.layout {
        Layout::Aligned => (&IN_LINE, &ALIGNED, shape >= 0.7),
        Layout::Staggered => (&OFFSET, &STAGGERED, true),
    };
    let law = |regime: &Regime| {
        let by_pitch = if regime.by_pitch { shape.clamp(0.0, 2.0).powf(0.2) } else { 1.0 };
        regime.c * reynolds.powf(regime.m) * by_pitch * bank.row_factor(regime.rows)
    };
    let mut ahead = regimes.iter().skip_while(|regime| reynolds >= regime.up_to);
    let by_flow = match (ahead.next(), ahead.next()) {
        (Some(this), Some(next)) if reynolds > FADE_FROM * this.up_to => {
            between(law(this), law(next), (reynolds / this.up_to - FADE_FROM) / (1.0 - FADE_FROM))
        }
        (this, _) => this.map_or(f64::NAN, law),
    };
    let nusselt = by_flow * prandtl.powf(0.36) * (prandtl / wall_prandtl).sqrt().sqrt();
    correlation.gives(nusselt, shape_fits && (1.0..=2e6).contains(&reynolds) && (0.6..=500.0).contains(&prandtl))
}

/// For each transverse pitch, the longitudinal pitches with their C and m. Pitches are in diameters.
type GrimisonTable = [(f64, &'static [(f64, f64, f64)]); 4];

#[rustfmt::skip]
const GRIMISON_ALIGNED: GrimisonTable = [
    (1.25, &[(1.25, 0.348, 0.592), (1.5, 0.367, 0.586), (2.0, 0.418, 0.570), (3.0, 0.290, 0.601)]),
    (1.5, &[(1.25, 0.275, 0.608), (1.5, 0.250, 0.620), (2.0, 0.299, 0.602), (3.0, 0.357, 0.584)]),
    (2.0, &[(1.25, 0.100, 0.704), (1.5, 0.101, 0.702), (2.0, 0.229, 0.632), (3.0, 0.374, 0.581)]),
    (3.0, &[(1.25, 0.0633, 0.752), (1.5, 0.0678, 0.744), (2.0, 0.198, 0.648), (3.0, 0.286, 0.608)]),
];

#[rustfmt::skip]
const GRIMISON_STAGGERED: GrimisonTable = [
    (1.25, &[(1.25, 0.518, 0.556), (1.5, 0.451, 0.568), (2.0, 0.404, 0.572), (3.0, 0.310, 0.592)]),
    (1.5, &[(1.0, 0.497, 0.558), (1.25, 0.505, 0.554), (1.5, 0.460, 0.562), (2.0, 0.416, 0.568), (3.0, 0.356, 0.580)]),
    (2.0, &[(0.9, 0.446, 0.571), (1.125, 0.478, 0.565), (1.25, 0.519, 0.556), (1.5, 0.452, 0.568), (2.0, 0.482, 0.556),
            (3.0, 0.440, 0.562)]),
    (3.0, &[(0.6, 0.213, 0.636), (0.9, 0.401, 0.581), (1.125, 0.518, 0.560), (1.25, 0.522, 0.562), (1.5, 0.488, 0.568),
            (2.0, 0.449, 0.570), (3.0, 0.428, 0.574)]),
];

/// Mean Nusselt number of a bank from Grimison's table (1937), with its correction for fewer than 10 rows.
///
/// `Nu = 1.13 C Re^m Pr^⅓`. Between the table's pitches Nu itself is interpolated; beyond them the nearest are used.
/// Holds for 2000 ≤ Re ≤ 40,000, Pr ≥ 0.6 and pitches within the table, which ends at three diameters.
pub fn grimison(bank: &Bank, reynolds: f64, prandtl: f64) -> Estimate {
    static GRIMISON: Correlation = Correlation {
        name: "Grimison",
        formula: "row factor × 1.13 C Re^m Pr^⅓, with C and m by the two pitches",
        range: "2000 ≤ Re ≤ 40,000, Pr ≥ 0.6, pitches from 1.25 (less along a staggered bank) to 3 diameters",
        source: "Grimison, 1937",
    };
    let (table, rows) = match bank.layout {
        Layout::Aligned => (&GRIMISON_ALIGNED, rows::GRIMISON_ALIGNED),
        Layout::Staggered => (&GRIMISON_STAGGERED, rows::GRIMISON_STAGGERED),
    };
    let (across, along) = bank.pitches();
    let in_column =
        |cells| interpolate(cells, along, |cell: &(f64, f64, f64)| cell.0, |&(_, c, m)| c * reynolds.powf(m));
    let by_flow = interpolate(table, across, |column| column.0, |column| in_column(column.1));
    let closest =
        interpolate(table, across, |column| column.0, |column| column.1.first().map_or(f64::NAN, |cell| cell.0));
    // A pitch that is stated as the table's edge may divide to a hair beyond it.
    let in_table = (1.249..=3.001).contains(&across) && (closest - 0.001..=3.001).contains(&along);
    let nusselt = 1.13 * by_flow * prandtl.cbrt() * bank.row_factor(rows);
    GRIMISON.gives(nusselt, in_table && (2e3..=4e4).contains(&reynolds) && prandtl >= 0.6)
}
