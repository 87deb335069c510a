//! One block of one asset's points, as bytes.
//!
//! The bytes are a row of pieces. Each replaces the points from some index on, so a new point is a short piece at the
//! end. Short pieces are joined like the digits of a binary counter, which writes each point only a few times.

use std::ops::Range;

use kalor_health::{Points, Sample, Spacing, Suspect};
use kalor_plant::{Flags, Millis};
use serde::{Deserialize, Serialize};

use super::pack;

/// Pieces are joined up to this many points, which bounds what one new point can write.
const LONGEST_JOIN: usize = 32;

/// Points, each with the time at which it last changed.
#[derive(Debug, Default)]
pub(crate) struct PointBlock {
    pub(crate) points: Points,
    pub(crate) stamps: Vec<Millis>,
    /// Those that it was decoded from.
    pieces: Vec<Piece>,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    first_point: usize,
    /// Its place in the bytes.
    from: usize,
    to: usize,
}

/// What precedes a piece's numbers. All but the numbers changes seldom, so it is kept as runs.
#[derive(Serialize, Deserialize)]
struct BlockHead {
    first_point: usize,
    /// The distance of each time from the one before.
    steps: Runs<Millis>,
    stamps: Runs<Millis>,
    load_point: Runs<Option<u8>>,
    flags: Runs<u32>,
    spacing: Runs<Spacing>,
    /// Of the whole block. Those of the last piece stand.
    suspects: Vec<Suspect>,
    samples: Vec<Sample>,
    /// For the load, the weight and each KPI: the bits of its one value, or `None` if its values follow.
    constants: Vec<Option<u32>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Runs<T>(Vec<(u16, T)>);

impl<T: Copy + PartialEq> Runs<T> {
    pub(crate) fn of(items: impl Iterator<Item = T>) -> Runs<T> {
        let mut runs: Vec<(u16, T)> = Vec::new();
        for item in items {
            match runs.last_mut() {
                Some((count, last)) if *last == item && *count < u16::MAX => *count += 1,
                _ => runs.push((1, item)),
            }
        }
        Runs(runs)
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = T> {
        self.0.iter().flat_map(|&(count, item)| std::iter::repeat_n(item, count.into()))
    }
}

/// Every NaN is the same missing value.
fn bits(value: f32) -> u32 {
    if value.is_nan() { f32::NAN.to_bits() } else { value.to_bits() }
}

fn numbers(points: &Points) -> impl Iterator<Item = &Vec<f32>> {
    [&points.load, &points.weight].into_iter().chain(&points.values)
}

impl PointBlock {
    /// Gives `stamp` to each point that `old` does not hold just so.
    pub(crate) fn stamped(points: Points, old: Option<&PointBlock>, stamp: Millis) -> PointBlock {
        let kept_stamp = |(new, time): (usize, &Millis)| {
            let PointBlock { points: before, stamps, .. } = old?;
            let at = before.times.binary_search(time).ok()?;
            let same = (before.flags.get(at), before.load_point.get(at))
                == (points.flags.get(new), points.load_point.get(new))
                && numbers(before)
                    .zip(numbers(&points))
                    .all(|(a, b)| a.get(at).copied().map(bits) == b.get(new).copied().map(bits));
            stamps.get(at).copied().filter(|_| same)
        };
        let stamps = points.times.iter().enumerate().map(|point| kept_stamp(point).unwrap_or(stamp)).collect();
        PointBlock { points, stamps, pieces: Vec::new() }
    }

    /// How many of `old`'s bytes to keep, and what to put after them. `None` if nothing has changed.
    pub(crate) fn encode_after(&self, old: Option<&PointBlock>) -> Option<(usize, Vec<u8>)> {
        let (count, suspects) = (self.points.len(), &self.points.suspects);
        let whole = || Some((0, self.encode(0..count, suspects)));
        let Some(old) = old else { return whole() };
        let alike = |&at: &usize| {
            (old.points.times.get(at), old.stamps.get(at)) == (self.points.times.get(at), self.stamps.get(at))
        };
        let mut first = (0..count).take_while(alike).count();
        if count - first > LONGEST_JOIN || self.encode(0..first, &[]) != old.encode(0..first, &[]) {
            return whole();
        }
        if [count, old.points.len()] == [first; 2] && pack(suspects) == pack(&old.points.suspects) {
            return None;
        }
        let mut kept = old.pieces.last().map_or(0, |piece| piece.to);
        for piece in old.pieces.iter().rev() {
            let standing = first.saturating_sub(piece.first_point);
            if standing > 0 && (standing > count - first || count - piece.first_point > LONGEST_JOIN) {
                break;
            }
            (first, kept) = (first.min(piece.first_point), piece.from);
        }
        Some((kept, self.encode(first..count, suspects)))
    }

    /// One piece.
    fn encode(&self, range: Range<usize>, suspects: &[Suspect]) -> Vec<u8> {
        let points = &self.points.slice(range.clone());
        let constant = |column: &Vec<f32>| {
            let first = bits(*column.first()?);
            column.iter().all(|&value| bits(value) == first).then_some(first)
        };
        let head = BlockHead {
            first_point: range.start,
            steps: Runs::of(points.times.iter().scan(0, |before, &time| Some(time - std::mem::replace(before, time)))),
            stamps: Runs::of(self.stamps[range].iter().copied()),
            load_point: Runs::of(points.load_point.iter().copied()),
            flags: Runs::of(points.flags.iter().map(|flags| flags.bits())),
            spacing: Runs::of(points.spacing.iter().copied()),
            suspects: suspects.to_vec(),
            samples: points.samples.clone(),
            constants: numbers(points).map(constant).collect(),
        };
        let mut out = pack(&head);
        out.reserve(4 * points.len() * head.constants.iter().filter(|constant| constant.is_none()).count());
        for (column, _) in numbers(points).zip(&head.constants).filter(|(_, constant)| constant.is_none()) {
            out.extend(column.iter().flat_map(|&value| bits(value).to_le_bytes()));
        }
        out
    }

    /// `None` if the bytes are not a block with so many KPIs. Every vector of the result is equally long.
    pub(crate) fn decode(data: &[u8], columns: usize) -> Option<PointBlock> {
        let (mut rest, mut pieces, mut parts) = (data, Vec::new(), Vec::new());
        while !rest.is_empty() {
            let from = data.len() - rest.len();
            let (first_point, part) = PointBlock::take_piece(&mut rest, columns)?;
            pieces.push(Piece { first_point, from, to: data.len() - rest.len() });
            parts.push(part);
        }
        let suspects = std::mem::take(&mut parts.last_mut()?.points.suspects);
        let mut block = PointBlock::default();
        for (index, (mut part, piece)) in parts.into_iter().zip(&pieces).enumerate() {
            (piece.first_point == block.points.len()).then_some(())?;
            part.points.suspects.clear();
            if let Some(next) = pieces.get(index + 1) {
                let standing = next.first_point.checked_sub(piece.first_point)?;
                part.stamps.truncate(standing);
                part.points = part.points.slice(0..standing);
            }
            if index == 0 {
                block = part;
            } else {
                block.points.append(&part.points);
                block.stamps.append(&mut part.stamps);
            }
        }
        (block.points.suspects, block.pieces) = (suspects, pieces);
        Some(block)
    }

    /// Gives the index of its first point too.
    fn take_piece(rest: &mut &[u8], columns: usize) -> Option<(usize, PointBlock)> {
        let head: BlockHead;
        (head, *rest) = postcard::take_from_bytes(rest).ok()?;
        let advance = |time: &mut Millis, step| {
            *time = time.saturating_add(step);
            Some(*time)
        };
        let times: Vec<Millis> = head.steps.items().scan(0, advance).collect();
        let count = times.len();
        let mut numbers = head.constants.iter().map(|constant| match constant {
            Some(bits) => Some(vec![f32::from_bits(*bits); count]),
            None => Some(
                rest.split_off(..4 * count)?.as_chunks().0.iter().map(|value| f32::from_le_bytes(*value)).collect(),
            ),
        });
        let points = Points {
            times,
            load: numbers.next()??,
            weight: numbers.next()??,
            values: numbers.collect::<Option<_>>()?,
            load_point: head.load_point.items().collect(),
            flags: head.flags.items().map(Flags::from_bits_retain).collect(),
            spacing: head.spacing.items().collect(),
            suspects: head.suspects,
            samples: head.samples,
        };
        let stamps: Vec<Millis> = head.stamps.items().collect();
        let whole = [stamps.len(), points.load_point.len(), points.flags.len(), points.spacing.len()] == [count; 4]
            && points.values.len() == columns;
        whole.then_some((head.first_point, PointBlock { points, stamps, pieces: Vec::new() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(duty: [f32; 3]) -> Points {
        Points {
            samples: Vec::new(),
            times: vec![-60_000, 0, 60_000],
            load: vec![100.0, f32::NAN, 150.0],
            load_point: vec![Some(0), None, Some(1)],
            flags: vec![Flags::NONE, Flags::OFF_LOAD, Flags::NONE],
            spacing: vec![Spacing::AfterGap, Spacing::Ordinary, Spacing::Ordinary],
            weight: vec![0.0; 3],
            values: vec![duty.to_vec(), vec![f32::NAN; 3]],
            suspects: Vec::new(),
        }
    }

    #[test]
    fn a_block_comes_back_whole_or_not_at_all() {
        let block = PointBlock::stamped(points([1.5, f32::NAN, -2.0]), None, 7);
        let (_, data) = block.encode_after(None).unwrap();
        assert_eq!(contents(&PointBlock::decode(&data, 2).unwrap()), contents(&block));
        assert!(PointBlock::decode(&data, 3).is_none());
        assert!((0..data.len()).all(|cut| PointBlock::decode(&data[..cut], 2).is_none()));
    }

    fn contents(block: &PointBlock) -> String {
        format!("{:?} {:?}", block.points, block.stamps)
    }

    #[test]
    fn a_block_that_grows_point_by_point_is_written_a_few_times_over() {
        let (mut all, mut data, mut written) = (Points::default(), Vec::new(), 0);
        for turn in 0..1500 {
            // Each point is revised twice, and now and then the last few are taken back.
            let count = (turn / 3 + 1).min(all.len() + 1) - if turn % 100 == 99 { 5 } else { 0 };
            let mut point = points([turn as f32; 3]).slice(0..1);
            point.times[0] = count as Millis;
            all = all.slice(0..count - 1);
            all.append(&point);
            let old = PointBlock::decode(&data, 2);
            let block = PointBlock::stamped(all.clone(), old.as_ref(), turn as Millis);
            let (kept, piece) = block.encode_after(old.as_ref()).unwrap();
            written += piece.len();
            data.splice(kept.., piece);
            let stored = PointBlock::decode(&data, 2).unwrap();
            assert!(block.encode(0..count, &[]) == stored.encode(0..count, &[]) && stored.points.len() == count);
            assert!(block.encode_after(Some(&stored)).is_none());
        }
        // Writing it whole each time would take half of its final size a turn.
        assert!(written / 1500 < data.len() / 20, "{written} for {}", data.len());
    }

    #[test]
    fn only_changed_points_get_the_new_stamp() {
        let old = PointBlock::stamped(points([1.0, f32::NAN, 3.0]), None, 7);
        assert_eq!(PointBlock::stamped(points([1.0, -f32::NAN, 3.5]), Some(&old), 9).stamps, [7, 7, 9]);
    }
}
