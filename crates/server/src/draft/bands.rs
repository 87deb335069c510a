//! Load points from the loads that a unit has run at.

/// Below this share of the highest load, a steam unit is starting or stopping.
const RUNNING: f64 = 0.25;
/// Loads closer than this share of the highest are one load point.
const APART: f64 = 0.12;

/// The edges of up to three adjoining bands, from loads in ascending order. None if the unit never ran.
pub(super) fn edges(loads: &[f64]) -> Vec<f64> {
    let at = |loads: &[f64], share: f64| loads.get(((loads.len().max(1) - 1) as f64 * share).round() as usize).copied();
    let Some(top) = at(loads, 0.995).filter(|&top| top > 0.0) else { return Vec::new() };
    let running =
        &loads[loads.partition_point(|&load| load < RUNNING * top)..loads.partition_point(|&load| load <= top)];
    let bottom = at(running, 0.02).unwrap_or(top);
    let centres = (2..=3)
        .rev()
        .map(|count| centres(running, bottom, top, count))
        .find(|centres| centres.array_windows().all(|[low, high]| high - low >= APART * top))
        .unwrap_or_default();

    // Round figures, with room for loads that the sheet happens not to hold.
    let power = 10f64.powf((top / 20.0).log10().floor());
    let step = if top / 20.0 >= 5.0 * power { 5.0 * power } else { power };
    let inner = centres.array_windows().map(|[low, high]| (low.midpoint(*high) / step).round());
    let steps = [(0.85 * bottom / step).floor()].into_iter().chain(inner).chain([(1.1 * top / step).ceil()]);
    steps.map(|steps| (steps * step * 1e6).round() / 1e6).collect()
}

/// k-means from evenly spaced starts. A centre that no load is nearest to is NaN.
fn centres(loads: &[f64], bottom: f64, top: f64, count: u32) -> Vec<f64> {
    let mut centres: Vec<f64> =
        (0..count).map(|at| bottom + (top - bottom) * f64::from(at) / f64::from(count - 1)).collect();
    for _ in 0..20 {
        let cuts: Vec<f64> = centres.array_windows().map(|[low, high]| low.midpoint(*high)).collect();
        for (band, centre) in centres.iter_mut().enumerate() {
            let nearest = loads.iter().filter(|&&load| cuts.partition_point(|&cut| cut <= load) == band);
            *centre = nearest.clone().sum::<f64>() / nearest.count() as f64;
        }
        if centres.iter().any(|centre| centre.is_nan()) {
            break;
        }
    }
    centres
}

#[cfg(test)]
mod tests {
    use super::edges;

    #[test]
    fn bands_part_between_the_loads_that_are_held() {
        assert_eq!(edges(&[103.6, 149.8, 185.0]), [85.0, 125.0, 165.0, 205.0]);
        assert_eq!(edges(&[0.0, 0.0, 2.0, 300.0, 301.0, 598.0, 600.0]), [250.0, 450.0, 660.0]);
    }

    #[test]
    fn a_base_loaded_unit_gets_one_band_and_a_stopped_one_none() {
        assert_eq!(edges(&[95.0, 97.0, 99.0]), [80.0, 109.0]);
        assert!(edges(&[-1.0, 0.0]).is_empty() && edges(&[]).is_empty());
    }
}
