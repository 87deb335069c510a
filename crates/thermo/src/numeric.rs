//! Small numerical tools that the physics shares.

/// The value if it is finite and above zero.
#[inline]
pub(crate) fn positive(value: f64) -> Option<f64> {
    (value > 0.0 && value.is_finite()).then_some(value)
}

/// `c₀ + c₁x + c₂x² + …`
#[inline]
pub(crate) fn polynomial<const N: usize>(coefficients: [f64; N], x: f64) -> f64 {
    coefficients.into_iter().rev().reduce(|sum, coefficient| sum * x + coefficient).unwrap_or(0.0)
}

/// The value that lies `share` of the way from `from` to `to`.
#[inline]
pub(crate) fn between(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

/// Interpolates linearly between rows in ascending order of `key`, and holds the end values beyond them.
/// `value` is asked only for the one or two rows that count.
#[inline]
pub(crate) fn interpolate<T>(rows: &[T], x: f64, key: impl Fn(&T) -> f64, value: impl Fn(&T) -> f64) -> f64 {
    if x.is_nan() {
        return f64::NAN;
    }
    let (below, above) = rows.split_at(rows.partition_point(|row| key(row) < x));
    match (below.last(), above.first()) {
        (Some(low), Some(high)) => between(value(low), value(high), (x - key(low)) / (key(high) - key(low))),
        (Some(end), None) | (None, Some(end)) => value(end),
        (None, None) => f64::NAN,
    }
}

/// [`interpolate`] in a table of `(x, y)`.
#[inline]
pub(crate) fn look_up(table: &[(f64, f64)], x: f64) -> f64 {
    interpolate(table, x, |row| row.0, |row| row.1)
}

/// The root of a rising function, which gives its value and slope, by Newton's method kept within a bracket.
/// If the root is outside the bracket, the answer is within `tolerance` of the nearer end.
#[inline]
pub(crate) fn solve((mut low, mut high): (f64, f64), start: f64, tolerance: f64, f: impl Fn(f64) -> (f64, f64)) -> f64 {
    let mut x = start.max(low).min(high);
    let mut steps = [f64::INFINITY; 2];
    for _ in 0..200 {
        let (value, slope) = f(x);
        let step = value / slope;
        if step.abs() < tolerance && slope > 0.0 {
            return (x - step).max(low).min(high);
        }
        *(if value > 0.0 { &mut high } else { &mut low }) = x;
        if high - low < tolerance {
            break;
        }
        // Newton's method can circle an S-bend for ever, as water's enthalpy has near the critical point.
        let gaining = x - step > low && x - step < high && step.abs() < 0.5 * steps[0];
        let next = if gaining { x - step } else { 0.5 * (low + high) };
        steps = [steps[1], (next - x).abs()];
        x = next;
    }
    x
}

/// [`solve`] for a temperature in K, which is `None` unless it lies within the limits.
#[inline]
pub(crate) fn solve_temperature((low, high): (f64, f64), start: f64, f: impl Fn(f64) -> (f64, f64)) -> Option<f64> {
    let found = solve((low, high), start, KELVIN_TOLERANCE, &f);
    let on_a_limit = (found - low).min(high - found) < 10.0 * KELVIN_TOLERANCE;
    let beyond = |(value, slope): (f64, f64)| (value / slope).abs() > 1e-3;
    (!(on_a_limit && beyond(f(found)))).then_some(found)
}

/// A last Newton step this small, in K, leaves an error of about its square.
const KELVIN_TOLERANCE: f64 = 1e-6;

/// Whether two names agree, whatever their case, spaces and punctuation.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}
