//! Radiation from the CO2 and H2O in flue gas, as a weighted sum of grey gases (Smith, Shen and Friedman, 1982).

use super::{Correlation, Estimate};
use crate::ATMOSPHERE;
use crate::numeric::{interpolate, polynomial};

const STEFAN_BOLTZMANN: f64 = 5.670_374_419e-8;

/// Three grey gases: the absorption coefficient in 1/(atm m), and the weight as a cubic in K.
type GreyGases = [(f64, [f64; 4]); 3];

/// By the share of H2O in CO2 + H2O.
#[rustfmt::skip]
const MIXTURES: [(f64, GreyGases); 4] = [
    (0.0, [
        (0.3966, [0.04334, 2.620e-4, -1.560e-7, 2.565e-11]),
        (15.64, [-0.04814, 2.822e-4, -1.794e-7, 3.274e-11]),
        (394.3, [0.05492, 0.1087e-4, -0.3500e-7, 0.9123e-11]),
    ]),
    (0.5, [
        (0.4303, [0.5150, -2.303e-4, 0.9779e-7, -1.494e-11]),
        (7.055, [0.07749, 3.399e-4, -2.297e-7, 3.770e-11]),
        (178.1, [0.1907, -1.824e-4, 0.5608e-7, -0.5122e-11]),
    ]),
    (2.0 / 3.0, [
        (0.4201, [0.6508, -5.551e-4, 3.029e-7, -5.353e-11]),
        (6.516, [-0.02504, 6.112e-4, -3.882e-7, 6.528e-11]),
        (131.9, [0.2718, -3.118e-4, 1.221e-7, -1.612e-11]),
    ]),
    (1.0, [
        (0.4098, [0.5977, -5.119e-4, 3.042e-7, -5.564e-11]),
        (6.325, [0.05677, 3.333e-4, -1.967e-7, 2.718e-11]),
        (120.5, [0.1800, -2.334e-4, 1.008e-7, -1.454e-11]),
    ]),
];

/// A body of gas at one temperature, without soot or ash.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RadiatingGas {
    /// K
    pub temperature: f64,
    /// Pa
    pub pressure: f64,
    /// Mole fraction.
    pub co2: f64,
    /// Mole fraction.
    pub h2o: f64,
    /// In m; see [`crate::Bank::beam_length`].
    pub beam_length: f64,
}

impl RadiatingGas {
    /// atm m
    fn path(&self) -> f64 {
        (self.co2 + self.h2o) * self.pressure / ATMOSPHERE * self.beam_length
    }

    /// Sums what `of` makes of each grey gas's weight, times that gas's opacity.
    fn sum(&self, of: impl Fn([f64; 4]) -> f64) -> f64 {
        let path = self.path();
        if path == 0.0 {
            return 0.0;
        }
        let mixture =
            |(_, gases): &(f64, GreyGases)| gases.iter().map(|&(k, weight)| -(-k * path).exp_m1() * of(weight)).sum();
        interpolate(&MIXTURES, self.h2o / (self.co2 + self.h2o), |row| row.0, mixture)
    }

    /// Its total emissivity.
    pub fn emissivity(&self) -> f64 {
        self.sum(|weight| polynomial(weight, self.temperature))
    }
}

/// The radiation between a gas and a grey wall at `wall` K, as a film coefficient in W/m2K to add to convection's.
///
/// `h = ½ (1 + ε_w) σ (ε_g T_g⁴ − α_g T_w⁴) / (T_g − T_w)`. Holds for gas from 600 to 2400 K, a path `(p_CO2 + p_H2O) L`
/// from 0.001 to 10 atm·m and a wall emissivity from 0.7. A gas with neither CO2 nor H2O gives zero.
pub fn gas_radiation(gas: RadiatingGas, wall: f64, wall_emissivity: f64) -> Estimate {
    static GREY_GASES: Correlation = Correlation {
        name: "Gas radiation",
        formula: "½ (1 + ε_w) σ (ε_g T_g⁴ − α_g T_w⁴) / (T_g − T_w)",
        range: "gas from 600 to 2400 K, (p_CO2 + p_H2O) L from 0.001 to 10 atm·m, ε_w ≥ 0.7",
        source: "Smith, Shen and Friedman, 1982",
    };
    // Dividing T_gⁿ − T_wⁿ out by hand keeps the coefficient finite where the two temperatures meet.
    let t = gas.temperature;
    let fourth = (t * t + wall * wall) * (t + wall);
    let fifth = fourth * t + wall.powi(4);
    let sixth = fifth * t + wall.powi(5);
    let seventh = sixth * t + wall.powi(6);
    let exchange = gas.sum(|[a, b, c, d]| a * fourth + b * fifth + c * sixth + d * seventh);
    let film = 0.5 * (1.0 + wall_emissivity) * STEFAN_BOLTZMANN * exchange;
    if film == 0.0 {
        return Estimate { value: 0.0, in_range: true, correlation: &GREY_GASES };
    }
    let in_range =
        (600.0..=2400.0).contains(&t) && (1e-3..=10.0).contains(&gas.path()) && (0.7..=1.0).contains(&wall_emissivity);
    GREY_GASES.gives(film, in_range)
}
