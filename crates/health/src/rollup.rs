//! Typical values of a stretch of points, per load point and over all.

use chrono::NaiveDate;
use kalor_plant::{Column, Kpi};
use serde::{Deserialize, Serialize};

use crate::Points;
use crate::baseline::LoadCurve;
use crate::stats::SIGMA_PER_MEDIAN;

/// The usable points of a stretch of time, summed up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rollup {
    /// Left out where one load point holds every point, as it would repeat that one.
    all: Option<Typical>,
    /// Ascending, and only those that have points.
    load_points: Vec<(u8, Typical)>,
}

/// The vectors are in the order of the asset's columns; NaN is null.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Typical {
    /// Usable points.
    pub count: u32,
    pub load: f32,
    /// The median, but for cleanliness and fouling resistance: those are weighted means that resist wild points.
    pub values: Vec<f32>,
    pub low: Vec<f32>,
    pub high: Vec<f32>,
    /// The sum of the points' weights.
    pub weight: f32,
}

impl Rollup {
    pub fn of(columns: &[Column], points: &Points) -> Rollup {
        Rollup::of_some(columns, points, |_| true)
    }

    /// Leaves NaN for the KPIs that are not wanted.
    pub(crate) fn of_some(columns: &[Column], points: &Points, is_wanted: impl Fn(Kpi) -> bool) -> Rollup {
        let usable: Vec<usize> = (0..points.len()).filter(|&i| points.flags[i].usable()).collect();
        let mut by_load = usable.clone();
        by_load.sort_by_key(|&i| points.load_point[i]);
        let mut groups: Vec<&[usize]> =
            by_load.chunk_by(|&a, &b| points.load_point[a] == points.load_point[b]).collect();
        let bands: Vec<Option<u8>> = groups.iter().map(|rows| points.load_point[rows[0]]).collect();
        // The last group is then that of all the points.
        if bands.len() > 1 {
            groups.push(&usable);
        }
        let mut ranks = vec![0; usable.len()];
        let mut spreads = |values: &[f32], found: &mut Vec<[f32; 3]>| {
            found.clear();
            let (mut end, mut overall) = (0, Extremes::NONE);
            for rows in &groups[..bands.len()] {
                let (count, own) = gather(values, rows, &mut ranks[end..]);
                found.push(own.around(median(&mut ranks[end..end + count])));
                (end, overall) = (end + count, overall.with(own));
            }
            if bands.len() > 1 {
                found.push(overall.around(median(&mut ranks[..end])));
            }
        };
        let mut found = Vec::new();
        spreads(&points.load, &mut found);
        let start = |(rows, &[_, load, _]): (&&[usize], &[f32; 3])| {
            let weight = rows.iter().map(|&i| points.weight[i]).sum();
            Typical { count: rows.len() as u32, load, weight, ..Typical::default() }
        };
        let mut typicals: Vec<Typical> = groups.iter().zip(&found).map(start).collect();
        for (index, column) in columns.iter().enumerate() {
            let values = points.values.get(index).filter(|_| is_wanted(column.kpi)).map_or(&[][..], Vec::as_slice);
            spreads(values, &mut found);
            for ((typical, rows), &[low, mut middle, high]) in typicals.iter_mut().zip(&groups).zip(&found) {
                if is_weighted(column.kpi) && middle.is_finite() {
                    let pairs = rows.iter().filter_map(|&i| Some((*values.get(i)?, points.weight[i])));
                    middle = steady_mean(pairs).unwrap_or(middle);
                }
                typical.push(low, middle, high);
            }
        }
        let all = if let [Some(_)] = bands[..] { None } else { typicals.pop() };
        let load_points = bands.into_iter().zip(typicals).filter_map(|(band, typical)| Some((band?, typical)));
        Rollup { all, load_points: load_points.collect() }
    }

    /// Several stretches as one. Each value is the typical one among theirs, weighted by their points.
    pub fn merge(columns: &[Column], parts: &[&Rollup]) -> Rollup {
        let merged =
            |band| Typical::merge(columns, &parts.iter().filter_map(|part| part.get(band)).collect::<Vec<_>>());
        let bands = distinct(parts.iter().flat_map(|part| part.load_points().map(|(band, _)| band)));
        Rollup { all: merged(None), load_points: bands.filter_map(|band| Some((band, merged(Some(band))?))).collect() }
    }

    /// One load point's values, or with `None` those over all. Nothing if there was no usable point.
    pub fn get(&self, load_point: Option<u8>) -> Option<&Typical> {
        match load_point {
            Some(wanted) => self.load_points().find_map(|(band, typical)| (band == wanted).then_some(typical)),
            None => self.all.as_ref().or(self.load_points.first().map(|(_, only)| only)),
        }
    }

    pub(crate) fn load_points(&self) -> impl Iterator<Item = (u8, &Typical)> {
        self.load_points.iter().map(|(band, typical)| (*band, typical))
    }
}

impl Typical {
    fn merge(columns: &[Column], parts: &[&Typical]) -> Option<Typical> {
        if let [] | [_] = parts {
            return parts.first().map(|&only| only.clone());
        }
        let mut merged = Typical {
            count: parts.iter().fold(0, |sum, part| part.count.saturating_add(sum)),
            load: weighted_median(parts.iter().map(|part| (part.load, part.count as f32))),
            weight: parts.iter().map(|part| part.weight).sum(),
            ..Typical::default()
        };
        for (index, column) in columns.iter().enumerate() {
            let of = |values: &[f32]| values.get(index).copied().unwrap_or(f32::NAN);
            let weighted = parts.iter().map(|part| (of(&part.values), part.weight));
            let middle = (is_weighted(column.kpi).then(|| steady_mean(weighted)).flatten())
                .unwrap_or_else(|| weighted_median(parts.iter().map(|part| (of(&part.values), part.count as f32))));
            let low = parts.iter().map(|part| of(&part.low)).fold(f32::NAN, f32::min);
            merged.push(low, middle, parts.iter().map(|part| of(&part.high)).fold(f32::NAN, f32::max));
        }
        Some(merged)
    }

    fn push(&mut self, low: f32, middle: f32, high: f32) {
        self.low.push(low);
        self.values.push(middle);
        self.high.push(high);
    }

    /// The typical value of a KPI; NaN if it has none.
    pub fn value(&self, columns: &[Column], kpi: Kpi) -> f32 {
        let found = columns.iter().zip(&self.values).find(|(column, _)| column.kpi == kpi);
        found.map_or(f32::NAN, |(_, &value)| value)
    }
}

/// The typical values of each day at each load point, or at the one that is given.
pub(crate) fn by_day_and_load(
    days: &[(NaiveDate, Rollup)],
    only: Option<u8>,
) -> impl Iterator<Item = &Typical> + Clone {
    let bands = days.iter().flat_map(|(_, rollup)| &rollup.load_points);
    bands.filter(move |(band, _)| only.is_none_or(|only| only == *band)).map(|(_, typical)| typical)
}

/// How a KPI went with the load over some days.
pub(crate) fn load_curve(days: &[(NaiveDate, Rollup)], columns: &[Column], kpi: Kpi) -> Option<LoadCurve> {
    LoadCurve::fit(by_day_and_load(days, None).map(|day| (f64::from(day.load), f64::from(day.value(columns, kpi)))))
}

fn is_weighted(kpi: Kpi) -> bool {
    matches!(kpi, Kpi::Cleanliness | Kpi::FoulingResistance)
}

fn distinct(bands: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
    let mut seen = [false; 256];
    bands.for_each(|band| seen[usize::from(band)] = true);
    (0..=u8::MAX).filter(move |&band| seen[usize::from(band)])
}

/// An integer that sorts as the number does; integers are selected several times faster.
fn rank(value: f32) -> i32 {
    flip(value.to_bits().cast_signed())
}

fn unrank(rank: i32) -> f32 {
    f32::from_bits(flip(rank).cast_unsigned())
}

fn flip(bits: i32) -> i32 {
    bits ^ ((bits >> 31) & i32::MAX)
}

/// The lowest and the highest of some ranks.
#[derive(Clone, Copy)]
struct Extremes(i32, i32);

impl Extremes {
    /// Both are ranks of NaN.
    const NONE: Extremes = Extremes(i32::MAX, i32::MIN);

    fn with(self, other: Extremes) -> Extremes {
        Extremes(self.0.min(other.0), self.1.max(other.1))
    }

    fn around(self, middle: f32) -> [f32; 3] {
        if middle.is_nan() { [f32::NAN; 3] } else { [unrank(self.0), middle, unrank(self.1)] }
    }
}

/// Writes the ranks of the numbers in `rows` to the start of `ranks`, which has room for all, and counts them.
fn gather(values: &[f32], rows: &[usize], ranks: &mut [i32]) -> (usize, Extremes) {
    let (mut count, mut extremes) = (0, Extremes::NONE);
    if !values.is_empty() {
        for rank in rows.iter().filter_map(|&i| values.get(i)).filter(|v| v.is_finite()).map(|&v| rank(v)) {
            ranks[count] = rank;
            (count, extremes) = (count + 1, extremes.with(Extremes(rank, rank)));
        }
    }
    (count, extremes)
}

fn median(ranks: &mut [i32]) -> f32 {
    let count = ranks.len();
    if count == 0 {
        return f32::NAN;
    }
    let (below, &mut upper, _) = ranks.select_nth_unstable(count / 2);
    let lower = if count.is_multiple_of(2) { below.iter().copied().fold(i32::MIN, i32::max) } else { upper };
    f32::midpoint(unrank(lower), unrank(upper))
}

fn is_telling(&(value, weight): &(f32, f32)) -> bool {
    value.is_finite() && weight > 0.0 && weight.is_finite()
}

/// Halves the list until it finds the value at which the sum of the weights reaches half of their total.
fn weighted_median(pairs: impl Iterator<Item = (f32, f32)>) -> f32 {
    let mut keys: Vec<i64> = Vec::with_capacity(pairs.size_hint().1.unwrap_or(0));
    keys.extend(
        pairs.filter(is_telling).map(|(value, weight)| i64::from(rank(value)) << 32 | i64::from(weight.to_bits())),
    );
    let value = |key: i64| unrank((key >> 32) as i32);
    let weight = |keys: &[i64]| keys.iter().map(|&key| f64::from(f32::from_bits(key as u32))).sum::<f64>();
    let (mut left, mut from, mut to) = (weight(&keys) / 2.0, 0, keys.len());
    while to - from > 1 {
        let half = (to - from) / 2;
        let below = weight(keys[from..to].select_nth_unstable(half).0);
        if below >= left {
            to = from + half;
        } else {
            (left, from) = (left - below, from + half);
        }
    }
    let Some(&found) = keys.get(from) else { return f32::NAN };
    match keys.get(to) {
        Some(&next) if left == weight(&[found]) => f32::midpoint(value(found), value(next)),
        _ => value(found),
    }
}

/// The weighted mean, with each value's pull capped at a few of its own standard errors (Huber).
/// It scatters less than a median, which also jumps between load points as their shares change.
fn steady_mean(pairs: impl Iterator<Item = (f32, f32)>) -> Option<f32> {
    const MOST_PULL: f64 = 2.5;
    const ROUNDS: usize = 3;
    let mut telling = Vec::with_capacity(pairs.size_hint().1.unwrap_or(0));
    telling.extend(pairs.filter(is_telling));
    let start = weighted_median(telling.iter().copied());
    let total: f64 = telling.iter().map(|&(_, weight)| f64::from(weight)).sum();
    let rooted: Vec<(f32, f32)> = telling.into_iter().map(|(value, weight)| (value, weight.sqrt())).collect();
    let mut ranks: Vec<i32> = rooted.iter().map(|&(value, root)| rank((value - start).abs() * root)).collect();
    let reach = MOST_PULL * SIGMA_PER_MEDIAN * f64::from(median(&mut ranks));
    let mut centre = f64::from(start);
    for _ in 0..ROUNDS {
        let pull = |&(value, root): &(f32, f32)| {
            ((f64::from(value) - centre) * f64::from(root)).min(reach).max(-reach) * f64::from(root)
        };
        centre += rooted.iter().map(pull).sum::<f64>() / total;
    }
    Some(centre as f32).filter(|centre| centre.is_finite())
}

#[cfg(test)]
mod tests {
    use kalor_plant::Flags;

    use super::*;

    fn columns() -> Vec<Column> {
        vec![Kpi::Ttd.into(), Kpi::Cleanliness.into()]
    }

    /// Rows of load point, TTD, cleanliness and weight.
    fn points(rows: &[(u8, f32, f32, f32)]) -> Points {
        Points {
            times: (0..rows.len() as i64).collect(),
            load: rows.iter().map(|row| 100.0 + f32::from(row.0)).collect(),
            load_point: rows.iter().map(|row| Some(row.0)).collect(),
            flags: vec![Flags::NONE; rows.len()],
            weight: rows.iter().map(|row| row.3).collect(),
            values: vec![rows.iter().map(|row| row.1).collect(), rows.iter().map(|row| row.2).collect()],
            ..Points::default()
        }
    }

    #[test]
    fn flagged_and_missing_values_are_left_out() {
        let nan = f32::NAN;
        let mut points = points(&[(0, -2.0, nan, 0.0), (0, 1.0, nan, 0.0), (2, nan, nan, 0.0), (1, 99.0, 0.1, 1.0)]);
        points.flags[3] = Flags::TRANSIENT;
        let rollup = Rollup::of(&columns(), &points);
        let all = rollup.get(None).unwrap();
        assert_eq!((all.count, all.low[0], all.values[0], all.high[0]), (3, -2.0, -0.5, 1.0));
        assert!(all.values[1].is_nan());
        assert!(rollup.get(Some(1)).is_none());
        assert_eq!(rollup.get(Some(2)).unwrap().load, 102.0);
        assert!(Rollup::of(&columns(), &Points::new(2)).get(None).is_none());
    }

    #[test]
    fn cleanliness_follows_the_points_that_can_tell_and_not_a_wild_one() {
        let mut rows = vec![(1, 0.0, 0.89, 1e4), (1, 0.0, 0.91, 1e4), (1, 0.0, 0.90, 1e4), (1, 0.0, 30.0, 1e4)];
        rows.extend([0.6, 0.7, 0.8, 0.75, 0.85].map(|value| (0, 0.0, value, 10.0)));
        let typical = Rollup::of(&columns(), &points(&rows)).get(None).unwrap().values[1];
        assert!((typical - 0.9).abs() < 0.015, "{typical}");
    }

    proptest::proptest! {
        #[test]
        fn a_whole_weight_counts_as_so_many_values(pairs in proptest::collection::vec((-9_i8..9, 1_u8..4), 1..60)) {
            let repeated = pairs.iter().flat_map(|&(value, times)| vec![f64::from(value); times.into()]);
            let weighted = weighted_median(pairs.iter().map(|&(value, weight)| (value.into(), weight.into())));
            assert_eq!(f64::from(weighted), crate::stats::median(repeated));
        }
    }

    #[test]
    fn points_with_no_load_point_count_only_over_all() {
        let mut points = points(&[(1, 5.0, 1.0, 1.0), (0, 1.0, 1.0, 1.0), (1, 7.0, 1.0, 1.0)]);
        points.load_point[1] = None;
        let ttds = |points: &Points| {
            let rollup = Rollup::of(&columns(), points);
            [None, Some(0), Some(1)].map(|band| rollup.get(band).map(|of| [of.low[0], of.values[0], of.high[0]]))
        };
        assert_eq!(ttds(&points), [Some([1.0, 5.0, 7.0]), None, Some([5.0, 6.0, 7.0])]);
        points.load_point.fill(None);
        assert_eq!(ttds(&points), [Some([1.0, 5.0, 7.0]), None, None]);
    }

    #[test]
    fn merging_weighs_each_part_by_its_points() {
        let long = Rollup::of(&columns(), &points(&[(0, 3.0, 1.0, 1.0); 5]));
        let short = Rollup::of(&columns(), &points(&[(1, 7.0, 1.0, 1.0)]));
        let merged = Rollup::merge(&columns(), &[&short, &Rollup::default(), &long, &short]);
        let all = merged.get(None).unwrap();
        assert_eq!((all.count, all.low[0], all.values[0], all.high[0]), (7, 3.0, 3.0, 7.0));
        assert_eq!(merged.get(Some(1)).unwrap().count, 2);
        assert!(Rollup::merge(&columns(), &[]).get(None).is_none());
    }
}
