//! A mixture's viscosity and conductivity. The mixing rules are slow, so they are worked out once, at a few
//! temperatures, and a polynomial in √T through those answers serves every point.

use super::Composition;
use crate::numeric::polynomial;

/// √(T / 1000 K) at the Chebyshev points from 220 to 2400 K.
const NODES: [f64; 7] = [0.4826, 0.5869, 0.7748, 1.0091, 1.2434, 1.4314, 1.5357];

/// The coefficients of Newton's interpolating polynomial. They are linear in the values, so curves can be blended.
pub(super) type Curve = [f64; NODES.len()];

pub(super) fn fit(composition: &Composition, rule: fn(&Composition, f64) -> f64) -> Curve {
    let mut curve = NODES.map(|node| rule(composition, 2.0 * node.ln()));
    for order in 1..NODES.len() {
        for i in (order..NODES.len()).rev() {
            curve[i] = (curve[i] - curve[i - 1]) / (NODES[i] - NODES[i - order]);
        }
    }
    curve
}

#[inline]
pub(super) fn evaluate(curve: &Curve, temperature: f64) -> f64 {
    let x = (temperature * 1e-3).sqrt();
    curve.iter().zip(NODES).rev().fold(0.0, |sum, (coefficient, node)| sum * (x - node) + coefficient)
}

/// Wilke's rule (1950), at ln(T / 1000 K).
pub(super) fn viscosity(composition: &Composition, log_temperature: f64) -> f64 {
    let pure = |species: super::Species| polynomial(species.data().viscosity, log_temperature).exp();
    composition.mean(|one| {
        let hindrance = composition.mean(|other| {
            let masses = one.molar_mass() / other.molar_mass();
            (1.0 + (pure(one) / pure(other) / masses.sqrt()).sqrt()).powi(2) / (8.0 * (1.0 + masses)).sqrt()
        });
        pure(one) / hindrance
    })
}

/// Midway between the series and the parallel bound (Mathur, Tondon and Saxena, 1967), at ln(T / 1000 K).
pub(super) fn conductivity(composition: &Composition, log_temperature: f64) -> f64 {
    let pure = |species: super::Species| polynomial(species.data().conductivity, log_temperature).exp();
    0.5 * (composition.mean(pure) + composition.mean(|species| pure(species).recip()).recip())
}
