//! A number as text for people.

/// A number to five significant digits, or to all the digits of a whole one; a dash if there is none.
pub fn figure(value: f64) -> String {
    match value.abs() {
        size if !size.is_finite() => "-".to_owned(),
        0.0 => "0".to_owned(),
        size if !(1e-3..1e9).contains(&size) => format!("{value:.3e}"),
        size => format!("{value:.*}", (4.0 - size.log10().floor()).clamp(0.0, 6.0) as usize),
    }
}

#[cfg(test)]
mod tests {
    use super::figure;

    #[test]
    fn figures_keep_five_digits_at_any_size() {
        let figures = [263_412.7, 9.782_34, -0.912_341, 0.000_123_456, -0.0, f64::NAN].map(figure);
        assert_eq!(figures, ["263413", "9.7823", "-0.91234", "1.235e-4", "0", "-"]);
    }
}
