//! Straight lines between the rows of a table of `(x, y)`, in ascending order of `x`.

/// The rows on either side of `x`; beyond the table, its outer two. NaN if it has fewer than two.
pub(crate) fn rows_around(rows: &[(f64, f64)], x: f64) -> [(f64, f64); 2] {
    let [_, inner @ .., _] = rows else { return [(f64::NAN, f64::NAN); 2] };
    let low = inner.partition_point(|row| row.0 < x);
    [rows[low], rows[low + 1]]
}

/// The value at `x` on the line through [`rows_around`] it.
pub(crate) fn interpolate(rows: &[(f64, f64)], x: f64) -> f64 {
    let [low, high] = rows_around(rows, x);
    low.1 + (high.1 - low.1) * (x - low.0) / (high.0 - low.0)
}
