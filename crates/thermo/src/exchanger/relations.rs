//! Effectiveness against NTU for each pattern of flow, both ways, at a capacity ratio `cr` from 0 to 1.
//!
//! They are written so that `cr` of 0 or 1 is no special case, and nothing is lost to cancellation beside those.
//! An effectiveness that is out of reach gives an NTU that is not finite.

use crate::numeric::solve;

/// `(1 − e^(−a x)) / a`, which is `x` at `a = 0`.
pub(super) fn saturate(x: f64, a: f64) -> f64 {
    if a < 1e-200 { x } else { -(-a * x).exp_m1() / a }
}

/// The inverse of [`saturate`].
pub(super) fn unsaturate(y: f64, a: f64) -> f64 {
    if a < 1e-200 { y } else { -(-(a * y).min(1.0)).ln_1p() / a }
}

pub(super) fn counterflow(ntu: f64, cr: f64) -> f64 {
    1.0 / (saturate(ntu, 1.0 - cr).recip() + cr)
}

pub(super) fn counterflow_ntu(effectiveness: f64, cr: f64) -> f64 {
    unsaturate(effectiveness / (1.0 - cr * effectiveness), 1.0 - cr)
}

/// Shells in series, each with an even number of tube passes. The NTUs that counterflow would need for each add up.
pub(super) fn shells(ntu: f64, cr: f64, shells: f64) -> f64 {
    let root = (1.0 + cr * cr).sqrt();
    let one = 2.0 / (1.0 + cr + root / (0.5 * root * ntu / shells).tanh());
    if shells == 1.0 { one } else { counterflow(shells * counterflow_ntu(one, cr), cr) }
}

pub(super) fn shells_ntu(effectiveness: f64, cr: f64, shells: f64) -> f64 {
    let one = if shells == 1.0 { effectiveness } else { counterflow(counterflow_ntu(effectiveness, cr) / shells, cr) };
    let root = (1.0 + cr * cr).sqrt();
    shells * 2.0 / root * (root * one / (2.0 - one * (1.0 + cr))).atanh()
}

/// Beyond this the series underflows. The effectiveness is then at least 0.974, and is taken to rise no further.
const MOST_UNMIXED_NTU: f64 = 500.0;

/// Mason's exact series, and its slope by NTU. The textbook closed form is an approximation that is up to 4 % off.
fn unmixed_with_slope(ntu: f64, cr: f64) -> (f64, f64) {
    let (a, b) = (ntu, ntu * cr);
    if b < 1e-100 {
        return (saturate(a, 1.0), (-a).exp());
    }
    // Term n is the product of two Poisson tails. The second is kept divided by b.
    let (mut term_a, mut term_b) = ((-a).exp(), (-b).exp() / b);
    let (mut tail_a, mut tail_b) = (saturate(a, 1.0), saturate(1.0, b));
    let (mut sum, mut slope) = (0.0, 0.0);
    for n in 1..1000 {
        sum += tail_a * tail_b;
        slope += term_a * tail_b + cr * tail_a * term_b;
        let n = f64::from(n);
        term_a *= a / n;
        term_b *= b / n;
        tail_a -= term_a;
        tail_b -= term_b;
        if n > b && term_b * tail_a < 1e-15 * sum {
            break;
        }
    }
    (sum, slope - sum / a)
}

pub(super) fn unmixed(ntu: f64, cr: f64) -> f64 {
    unmixed_with_slope(ntu.min(MOST_UNMIXED_NTU), cr).0
}

pub(super) fn unmixed_ntu(effectiveness: f64, cr: f64) -> f64 {
    let least = counterflow_ntu(effectiveness, cr);
    if least < 1e-6 {
        return least;
    }
    let found = solve((0.0, MOST_UNMIXED_NTU), least, 1e-7 * least.min(1.0), |ntu| {
        let (reached, slope) = unmixed_with_slope(ntu, cr);
        (reached - effectiveness, slope)
    });
    if found < MOST_UNMIXED_NTU - 1e-3 { found } else { f64::INFINITY }
}
