//! Robust linear regression, with a prior that settles whatever the data cannot.

/// Makes the median absolute deviation of normal noise its standard deviation.
const MAD_TO_SIGMA: f64 = 1.4826;
/// Tukey's biweight gives no weight beyond this many standard deviations.
const CUT_OFF: f64 = 4.685;
const ROUNDS: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Observation<const N: usize> {
    /// The first is 1, for the constant.
    pub(crate) terms: [f64; N],
    pub(crate) value: f64,
    /// Only its size against the others' counts.
    pub(crate) sigma: f64,
}

impl<const N: usize> Observation<N> {
    pub(crate) fn residual(&self, coefficients: &[f64; N]) -> f64 {
        self.value - dot(&self.terms, coefficients)
    }
}

/// What a coefficient is taken to be unless its term varies by clearly more than `resolution`.
///
/// The pull does not fade as points are added, because a term that varies only by its instrument's noise gives
/// a wrong slope however many points there are.
#[derive(Clone, Copy)]
pub(crate) struct Prior {
    pub(crate) value: f64,
    pub(crate) resolution: f64,
}

impl Prior {
    pub(crate) const FREE: Prior = Prior { value: 0.0, resolution: 0.0 };
}

pub(crate) fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The value below which `share` of the finite values lie.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    let rank = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The standard deviation of residuals about zero, whatever a minority of them do.
pub(crate) fn spread(residuals: impl IntoIterator<Item = f64>) -> f64 {
    quantile(residuals.into_iter().map(f64::abs), 0.5).map_or(0.0, |median| MAD_TO_SIGMA * median)
}

/// Iteratively reweighted least squares: Huber's weights from the median to get near, then Tukey's to drop outliers.
pub(crate) fn regress<const N: usize>(data: &[Observation<N>], priors: [Prior; N]) -> Option<[f64; N]> {
    let mut fit = priors.map(|prior| prior.value);
    fit[0] = quantile(data.iter().map(|point| point.residual(&fit)), 0.5)?;
    // A handful of points cannot outvote each other.
    let robust = data.len() > 2 * N;
    for round in 0..if robust { ROUNDS } else { 1 } {
        let scale = spread(data.iter().map(|point| point.residual(&fit) / point.sigma));
        let (mut matrix, mut right, mut total) = ([[0.0; N]; N], [0.0; N], 0.0);
        for point in data {
            let off = (point.residual(&fit) / point.sigma / scale.max(1e-9)).abs();
            let trust = match round {
                _ if !robust => 1.0,
                _ if round < ROUNDS / 2 => (1.0 / off).min(1.0),
                _ => (1.0 - (off / CUT_OFF).powi(2)).max(0.0).powi(2),
            };
            let weight = trust / (point.sigma * point.sigma);
            total += weight;
            for ((line, right), term) in matrix.iter_mut().zip(&mut right).zip(point.terms) {
                *right += weight * term * point.value;
                line.iter_mut().zip(point.terms).for_each(|(cell, other)| *cell += weight * term * other);
            }
        }
        // With few points, noise alone can draw a steep curve.
        let caution = total * (1.0 + 10.0 / data.len() as f64);
        for (index, prior) in priors.iter().enumerate() {
            let pull = caution * prior.resolution * prior.resolution;
            matrix[index][index] += pull;
            right[index] += pull * prior.value;
        }
        fit = solve(matrix, right)?;
    }
    Some(fit)
}

/// Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
fn solve<const N: usize>(mut matrix: [[f64; N]; N], mut right: [f64; N]) -> Option<[f64; N]> {
    for pivot in 0..N {
        let (line, value) = (matrix[pivot], right[pivot]);
        for other in (0..N).filter(|&other| other != pivot) {
            let factor = matrix[other][pivot] / line[pivot];
            matrix[other].iter_mut().zip(line).for_each(|(cell, above)| *cell -= factor * above);
            right[other] -= factor * value;
        }
    }
    let solution: [f64; N] = std::array::from_fn(|index| right[index] / matrix[index][index]);
    solution.iter().all(|value| value.is_finite()).then_some(solution)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SLOPE: Prior = Prior { value: 0.5, resolution: 0.02 };

    fn line(width: f64) -> Vec<Observation<2>> {
        (0..200)
            .map(|i| width * (f64::from(i) / 199.0 - 0.5))
            .enumerate()
            .map(|(i, x)| Observation { terms: [1.0, x], value: 3.0 + 2.0 * x + 1e-3 * (i as f64).sin(), sigma: 1.0 })
            .collect()
    }

    #[test]
    fn a_quarter_of_the_points_may_be_wild() {
        let mut data = line(2.0);
        data.iter_mut().step_by(4).for_each(|point| point.value += 50.0);
        let [constant, slope] = regress(&data, [Prior::FREE, SLOPE]).unwrap();
        assert!((constant - 3.0).abs() < 0.005 && (slope - 2.0).abs() < 0.005, "{constant} {slope}");
    }

    #[test]
    fn a_term_that_hardly_varies_keeps_its_prior() {
        let [_, slope] = regress(&line(0.005), [Prior::FREE, SLOPE]).unwrap();
        assert!((slope - 0.5).abs() < 0.02, "{slope}");
    }

    #[test]
    fn no_points_give_no_fit() {
        assert_eq!(regress(&[], [Prior::FREE, SLOPE]), None);
    }
}
