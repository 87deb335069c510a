//! Pressure drops of clean, smooth surfaces, in Pa. Nozzles, headers and changes of height are left out.

use std::f64::consts::PI;

use super::tube::{LAMINAR_UP_TO, TURBULENT_FROM, inverse_root_friction};
use super::{Correlation, Estimate, reynolds};
use crate::numeric::between;
use crate::{Bank, Layout, Properties, Shell};

/// `ρ v² / 2`
fn velocity_head(mass_flux: f64, density: f64) -> f64 {
    0.5 * mass_flux * mass_flux / density
}

/// The Darcy friction factor of a smooth tube, which is four times Fanning's.
///
/// `64 / Re` up to Re 2300, `(0.79 ln Re − 1.64)⁻²` from 4000 (Petukhov, 1970), and linear between. Holds up to 5·10⁶.
pub fn darcy_friction(reynolds: f64) -> Estimate {
    static FRICTION: Correlation = Correlation {
        name: "Smooth-tube friction",
        formula: "64 / Re up to 2300, (0.79 ln Re − 1.64)⁻² from 4000, linear between",
        range: "Re ≤ 5·10⁶",
        source: "Petukhov, 1970",
    };
    let turbulent = |reynolds| inverse_root_friction(reynolds).powi(-2);
    let friction = if reynolds <= LAMINAR_UP_TO {
        64.0 / reynolds
    } else if reynolds < TURBULENT_FROM {
        let share = (reynolds - LAMINAR_UP_TO) / (TURBULENT_FROM - LAMINAR_UP_TO);
        between(64.0 / LAMINAR_UP_TO, turbulent(TURBULENT_FROM), share)
    } else {
        turbulent(reynolds)
    };
    FRICTION.gives(friction, reynolds <= 5e6)
}

/// The drop through tubes of this `bore`, with `length` for each pass and four velocity heads at each return.
///
/// `Δp = passes (f L / d + 4) G² / 2ρ`, with [`darcy_friction`].
pub fn tube_pressure_drop(mass_flux: f64, fluid: &Properties, bore: f64, length: f64, passes: u32) -> Estimate {
    static TUBES: Correlation = Correlation {
        name: "Tube-side pressure drop",
        formula: "passes × (f L / d_i + 4) G² / (2 ρ), with the Darcy factor f",
        range: "smooth tubes, Re ≤ 5·10⁶",
        source: "Kern, 1950",
    };
    let friction = darcy_friction(reynolds(mass_flux, bore, fluid.viscosity));
    let heads = f64::from(passes) * (friction.value * length / bore + 4.0);
    TUBES.gives(heads * velocity_head(mass_flux, fluid.density), friction.in_range)
}

/// The drop across `rows` rows of a bank, at the mass flux in its narrowest gap (Gaddis and Gnielinski, 1985).
///
/// `Δp = ξ rows G² / 2ρ`, where ξ has a laminar and a turbulent part that depend on the pitches.
/// Holds for 1 ≤ Re ≤ 3·10⁵, five rows or more, and pitches from 1.25 (0.6 along a staggered bank) to 3 diameters.
pub fn bank_pressure_drop(bank: &Bank, rows: f64, mass_flux: f64, fluid: &Properties) -> Estimate {
    static BANK: Correlation = Correlation {
        name: "Tube-bank pressure drop",
        formula: "ξ(Re, pitches) × rows × G_max² / (2 ρ)",
        range: "1 ≤ Re ≤ 3·10⁵, 5 rows or more, pitches from 1.25 (0.6 along a staggered bank) to 3 diameters",
        source: "Gaddis and Gnielinski, 1985",
    };
    let ((a, b), diagonal) = (bank.pitches(), bank.tight_diagonal());
    let re = if mass_flux > 0.0 { reynolds(mass_flux, bank.diameter, fluid.viscosity) } else { f64::NAN };
    let laminar =
        280.0 * PI * ((b.sqrt() - 0.6).powi(2) + 0.75) / ((4.0 * a * b - PI) * diagonal.unwrap_or(a).powf(1.6) * re);
    let (turbulent, onset, closest) = match bank.layout {
        Layout::Aligned => {
            let narrow = 0.22 + 1.2 * (1.0 - 0.94 / b).powf(0.6) / (a - 0.85).powf(1.3);
            let shape = narrow * 10f64.powf(0.47 * (b / a - 1.5)) + 0.03 * (a - 1.0) * (b - 1.0);
            (shape / re.powf(0.1 * b / a), (re + 1000.0) / 2000.0, 1.2)
        }
        Layout::Staggered => {
            let shape = 2.5 + 1.2 / (a - 0.85).powf(1.08) + 0.4 * (b / a - 1.0).powi(3) - 0.01 * (a / b - 1.0).powi(3);
            (shape / re.sqrt().sqrt(), (re + 200.0) / 1000.0, 0.6)
        }
    };
    // Diagonal gaps lie between rows, so there is one fewer of them.
    let constrictions = if diagonal.is_some() { (rows - 1.0).max(1.0) } else { rows };
    let drop = (laminar - turbulent * (-onset).exp_m1()) * constrictions * velocity_head(mass_flux, fluid.density);
    let pitches_fit = (1.249..=3.001).contains(&a) && (closest..=3.001).contains(&b);
    BANK.gives(drop, pitches_fit && rows >= 5.0 && (1.0..=3e5).contains(&re))
}

/// Kern's drop without the viscosity correction, and whether his friction factor holds.
fn across_baffles(shell: &Shell, flow: f64, density: f64, viscosity: f64, baffles: f64) -> (f64, bool) {
    let (mass_flux, diameter) = (flow / shell.crossflow_area(), shell.equivalent_diameter());
    let re = reynolds(mass_flux, diameter, viscosity);
    let heads = (0.576 - 0.19 * re.ln()).exp() * shell.inner_diameter * (baffles + 1.0) / diameter;
    (heads * velocity_head(mass_flux, density), (400.0..=1e6).contains(&re))
}

/// The drop of `flow` kg/s through a baffled shell (Kern, 1950). `viscosity_ratio` is bulk over wall.
///
/// `Δp = f G² D_s (baffles + 1) / (2 ρ D_e (μ / μ_w)^0.14)`, with `f = exp(0.576 − 0.19 ln Re)`.
/// Holds for 400 ≤ Re ≤ 10⁶.
pub fn shell_pressure_drop(
    shell: &Shell,
    flow: f64,
    fluid: &Properties,
    baffles: f64,
    viscosity_ratio: f64,
) -> Estimate {
    static SHELL: Correlation = Correlation {
        name: "Shell-side pressure drop",
        formula: "f G² D_s (baffles + 1) / (2 ρ D_e (μ / μ_w)^0.14), f = exp(0.576 − 0.19 ln Re)",
        range: "400 ≤ Re ≤ 10⁶",
        source: "Kern, 1950",
    };
    let (drop, in_range) = across_baffles(shell, flow, fluid.density, fluid.viscosity, baffles);
    SHELL.gives(drop / viscosity_ratio.powf(0.14), in_range)
}

/// [`shell_pressure_drop`] of a flow that enters as saturated vapour and condenses fully.
///
/// The two phases are taken as one fluid at the mean quality of one half: `1/ρ` and `1/μ` are the means of theirs.
pub fn condensing_pressure_drop(
    shell: &Shell,
    flow: f64,
    liquid: &Properties,
    vapour: &Properties,
    baffles: f64,
) -> Estimate {
    static CONDENSING: Correlation = Correlation {
        name: "Condensing shell-side pressure drop",
        formula: "f G² D_s (baffles + 1) / (2 ρ D_e), f = exp(0.576 − 0.19 ln Re), with two-phase ρ and μ at a quality of ½",
        range: "400 ≤ two-phase Re ≤ 10⁶",
        source: "Kern, 1950, with the homogeneous mixture of McAdams, 1942",
    };
    let mixed = |liquid: f64, vapour: f64| 2.0 / (liquid.recip() + vapour.recip());
    let (density, viscosity) = (mixed(liquid.density, vapour.density), mixed(liquid.viscosity, vapour.viscosity));
    let (drop, in_range) = across_baffles(shell, flow, density, viscosity, baffles);
    CONDENSING.gives(drop, in_range)
}
