//! One instrument against its own habits: readings that jump, and readings that never move.

use kalor_plant::{HOUR, MINUTE, Millis, Tag};
use serde::{Deserialize, Serialize};

use crate::baseline::{BaselinePoint, LoadCurve, quantile};

/// Habits are not guessed from fewer steps between readings than this.
const FEWEST_STEPS: usize = 20;
/// A tag that changed less often than this in the baseline is a set value, and cannot be called stuck.
const FEWEST_CHANGES: usize = 10;
/// A run of equal readings is suspect when its chance is below e to the minus this: one in a billion.
const LOG_ODDS: f64 = 21.0;
const FEWEST_REPEATS: u8 = 5;
/// A jump that outlasts both this and its own reading is a real step.
const LONGEST_SPIKE: Millis = 5 * MINUTE;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct TagBaseline {
    pub(super) tag: usize,
    pub(super) by_load: LoadCurve,
    /// The usual time between the baseline's samples.
    interval: Millis,
    /// The largest believable step, beyond what the load explains.
    jump: Option<f64>,
    pauses: Option<Pauses>,
}

/// How long a sound instrument goes on giving one value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pauses {
    longest: Millis,
    /// A change that the reading could not have hidden.
    visible: f64,
    /// The pause that is too long if the load should have moved the reading visibly.
    limit_if_driven: Millis,
    /// The pause that is too long in any case.
    limit: Millis,
}

impl TagBaseline {
    pub(super) fn learn(index: usize, tag: &Tag, samples: &[BaselinePoint]) -> Option<TagBaseline> {
        let read: Vec<_> = (samples.iter().map(|sample| (sample.time, sample.load, sample.reading(index))))
            .filter(|(.., value)| value.is_finite())
            .collect();
        let by_load = LoadCurve::fit(read.iter().map(|&(_, load, value)| (load, value)))?;
        let tolerance = tag.sigma(quantile(read.iter().map(|&(.., value)| value), 0.5)?);
        let pairs = || read.array_windows().map(|[a, b]| (*a, *b));
        let interval = quantile(pairs().map(|(a, b)| b.0.saturating_sub(a.0) as f64), 0.5).unwrap_or(0.0) as Millis;
        let mut baseline = TagBaseline { tag: index, by_load, interval, jump: None, pauses: None };
        // A formula jumps or sticks only when one of its inputs does, and that input is the one to name.
        if read.len() <= FEWEST_STEPS || tag.formula.is_some() {
            return Some(baseline);
        }
        let steps = pairs().map(|(a, b)| (b.2 - a.2 - (baseline.by_load.at(b.1) - baseline.by_load.at(a.1))).abs());
        let changes = || pairs().map(|(a, b)| (b.2 - a.2).abs()).filter(|&change| change > 0.0);
        // A coarse reading moves by a whole digit or not at all.
        let digit = quantile(changes(), 0.1).unwrap_or(0.0);
        baseline.jump = quantile(steps, 0.95).map(|step| (5.0 * step).max(10.0 * tolerance).max(3.0 * digit));

        let changed = changes().count();
        if changed >= FEWEST_CHANGES {
            let mut lengths: Vec<_> = read.chunk_by(|a, b| a.2 == b.2).map(<[_]>::len).collect();
            lengths.sort_unstable();
            // One pause far longer than any other was a fault in the baseline itself.
            if matches!(lengths[..], [.., second, first] if first > 4 * second) {
                lengths.pop();
            }
            let longest = *lengths.last()? as f64;
            let chance = 1.0 - lengths.len() as f64 / (lengths.iter().sum::<usize>() + 1) as f64;
            let limit = (interval as f64 * (LOG_ODDS / -chance.ln()).max(3.0 * (longest - 1.0))).max(HOUR as f64);
            // A reading that mostly repeats is typed or has a dead band, and rests for as long as the plant does.
            let patience = if chance > 0.5 { 10.0 } else { 2.0 };
            baseline.pauses = Some(Pauses {
                longest: (interval as f64 * longest) as Millis,
                visible: 2.0 * (baseline.by_load.spread + digit) + tolerance,
                limit_if_driven: limit as Millis,
                limit: ((patience * limit) as Millis).max(6 * HOUR),
            });
        }
        Some(baseline)
    }

    /// The longest normal pause, in hours.
    pub(super) fn usual_pause(&self) -> f64 {
        self.pauses.as_ref().map_or(0.0, |pauses| pauses.longest as f64 / HOUR as f64)
    }

    /// With hindsight: whether a run of samples with one reading lasted too long.
    pub(super) fn was_stuck(&self, run: &[BaselinePoint]) -> bool {
        let length = self.interval.saturating_mul(run.len() as Millis - 1);
        run.len() > usize::from(FEWEST_REPEATS) && self.pauses.as_ref().is_some_and(|pauses| length >= pauses.limit)
    }

    /// The longest gap across which two readings can be compared.
    fn reach(&self) -> Millis {
        self.interval.saturating_mul(3)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct TagState {
    believed: Option<AcceptedReading>,
    /// When the readings left the believed one.
    jumped: Option<Millis>,
    pause: Option<Pause>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct AcceptedReading {
    time: Millis,
    load: Option<f32>,
    value: f32,
}

/// A run of readings equal to the believed one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Pause {
    since: Millis,
    /// What the load called for at the start.
    due: f32,
    /// Running time only.
    length: Millis,
    repeats: u8,
    driven: bool,
    stuck: bool,
}

impl AcceptedReading {
    fn load(self) -> f64 {
        self.load.map_or(f64::NAN, f64::from)
    }
}

impl TagState {
    /// Takes a fresh, good reading of a running asset.
    pub(super) fn step(&mut self, baseline: &TagBaseline, time: Millis, load: f64, value: f64) {
        let now = AcceptedReading { time, load: load.is_finite().then_some(load as f32), value: value as f32 };
        let Some(before) = self.believed.replace(now) else { return };
        if now.value == before.value {
            self.jumped = None;
            self.repeat(baseline, before, now);
        } else if !self.is_stuck()
            && jumps(baseline, before, now)
            && self.jumped.is_none_or(|since| time.saturating_sub(since) < LONGEST_SPIKE)
        {
            self.jumped.get_or_insert(time);
            self.believed = Some(before);
        } else {
            (self.jumped, self.pause) = (None, None);
        }
    }

    fn repeat(&mut self, baseline: &TagBaseline, before: AcceptedReading, now: AcceptedReading) {
        let Some(usual) = &baseline.pauses else { return };
        let pause = self.pause.get_or_insert_with(|| {
            let due = baseline.by_load.at(before.load()) as f32;
            Pause { since: before.time, due, length: 0, repeats: 0, driven: false, stuck: false }
        });
        if !pause.stuck {
            pause.length = pause.length.saturating_add(now.time.saturating_sub(before.time).min(baseline.reach()));
            pause.repeats = pause.repeats.saturating_add(1);
            pause.driven |=
                now.load.is_some() && (baseline.by_load.at(now.load()) - f64::from(pause.due)).abs() > usual.visible;
            let limit = if pause.driven { usual.limit_if_driven } else { usual.limit };
            pause.stuck = pause.repeats >= FEWEST_REPEATS && pause.length >= limit;
        }
    }

    fn is_stuck(&self) -> bool {
        self.stuck_since().is_some()
    }

    pub(super) fn stuck_since(&self) -> Option<Millis> {
        self.pause.as_ref().filter(|pause| pause.stuck).map(|pause| pause.since)
    }

    pub(super) fn jumped_at(&self) -> Option<Millis> {
        self.jumped
    }
}

fn jumps(baseline: &TagBaseline, before: AcceptedReading, now: AcceptedReading) -> bool {
    let Some(limit) = baseline.jump else { return false };
    if now.time.saturating_sub(before.time) > baseline.reach() || now.load.is_some() != before.load.is_some() {
        return false;
    }
    let (curve, from, to) = (&baseline.by_load, before.load(), now.load());
    // Nearly every step is so small that the curve need not be read.
    if f64::from(now.value - before.value).abs() + curve.most_change(from, to) < 0.5 * limit {
        return false;
    }
    let due = curve.at(to) - curve.at(from);
    if (f64::from(now.value - before.value) - due).abs() <= limit + 0.25 * due.abs() {
        return false;
    }
    // What a change of load does to the reading is known only at the baseline's loads.
    !((to - from).abs() > 0.03 * to && curve.stretch(from).max(curve.stretch(to)) > 0.03)
}
