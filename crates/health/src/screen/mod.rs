//! The flags that need the past: transients, spikes, stuck and parting sensors, and a heat balance that opens.

mod balance;
mod habits;
mod redundant;
mod steady;
mod tag;

use kalor_plant::{Asset, Flags, Freshness, Millis, Unit};
use serde::{Deserialize, Serialize};

use balance::BalanceState;
pub(crate) use habits::Habits;
use redundant::GroupState;
pub(crate) use steady::Steadiness;
use tag::TagState;

use crate::Reason;
use crate::rows::{DAY, Row, is_idle};

/// What screening remembers from one stretch of time for the next. The default is the start of history.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Carry {
    /// The time of the last point.
    pub(crate) last: Option<Millis>,
    pub(crate) steadiness: Steadiness,
    pub(crate) assets: Vec<Screen>,
}

/// A tag that is not believed at one point. The fields are those of [`crate::Suspect`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Doubt {
    pub(crate) tag: usize,
    pub(crate) reason: Reason,
    pub(crate) value: f64,
    pub(crate) usual: f64,
    pub(crate) since: Millis,
}

/// One asset's point, as screening takes it and leaves it.
#[derive(Default)]
pub(crate) struct Verdict {
    pub(crate) flags: Flags,
    pub(crate) doubts: Vec<Doubt>,
    /// A doubt that other assets which read the tag should share.
    pub(crate) shared: Option<Doubt>,
}

impl Verdict {
    pub(crate) fn doubt(&mut self, doubt: Doubt) {
        self.flags |= match doubt.reason {
            Reason::Stuck => Flags::STUCK_SENSOR,
            Reason::Disagrees { .. } => Flags::SENSORS_DISAGREE,
            Reason::Bad => Flags::BAD_INPUT,
            Reason::HeatBalance => Flags::HEAT_BALANCE,
        };
        self.doubts.push(doubt);
    }

    pub(crate) fn doubts(&self, tag: usize) -> bool {
        self.doubts.iter().any(|doubt| doubt.tag == tag)
    }
}

/// One asset at one point.
pub(crate) struct Scene<'a> {
    pub(crate) unit: &'a Unit,
    pub(crate) asset: &'a Asset,
    pub(crate) habits: &'a Habits,
    pub(crate) row: &'a Row,
    pub(crate) duty: f64,
    pub(crate) balance_error: f64,
}

/// One asset's memory, in step with its [`Habits`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Screen {
    /// The time from which the habits apply.
    era: Option<Millis>,
    tags: Vec<TagState>,
    groups: Vec<GroupState>,
    balance: BalanceState,
    /// The first of the unbroken running points that lack an input.
    incomplete: Option<Millis>,
}

impl Screen {
    /// Starts afresh if these are other habits than the last point's.
    pub(crate) fn adopt(&mut self, era: Option<Millis>, habits: &Habits) {
        if (self.era, self.tags.len(), self.groups.len()) != (era, habits.tags.len(), habits.groups.len()) {
            let groups = habits.groups.iter().map(GroupState::new).collect();
            *self = Screen { era, tags: vec![TagState::default(); habits.tags.len()], groups, ..Screen::default() };
        }
    }

    /// Takes a point's flags, and tells since when inputs have been missing, once that is too long for tags that
    /// are merely read in turn.
    pub(crate) fn blind_since(&mut self, time: Millis, flags: Flags) -> Option<Millis> {
        const PATIENCE: Millis = 3 * DAY;
        let lacks = flags.contains(Flags::MISSING_INPUT) && !is_idle(flags);
        self.incomplete = lacks.then(|| self.incomplete.unwrap_or(time));
        self.incomplete.filter(|&since| time.saturating_sub(since) >= PATIENCE)
    }

    /// Forgets an instrument's past.
    pub(crate) fn recalibrate(&mut self, habits: &Habits, tag: usize) {
        if let Some(place) = habits.tags.iter().position(|habit| habit.tag == tag) {
            self.tags[place] = TagState::default();
            self.balance = BalanceState::default();
        }
        self.groups.iter_mut().zip(&habits.groups).for_each(|(state, habit)| state.recalibrate(habit, tag));
    }

    pub(crate) fn step(&mut self, scene: &Scene, verdict: &mut Verdict) {
        let Scene { unit, asset, habits, row, .. } = *scene;
        if habits.is_off_load(row.load) {
            verdict.flags |= Flags::OFF_LOAD;
        }
        if !is_idle(verdict.flags) && habits.is_idle(row.load, scene.duty) {
            verdict.flags |= Flags::OUT_OF_SERVICE;
        }
        if is_idle(verdict.flags) {
            verdict.doubts.clear();
            return;
        }
        self.step_tags(scene, verdict);
        // The habits are curves over load, so they say nothing while it moves or is not known.
        let steady = !verdict.flags.contains(Flags::TRANSIENT) && (unit.load.is_none() || row.load.is_finite());
        for (state, habit) in self.groups.iter_mut().zip(&habits.groups) {
            if habit.tags().all(|tag| row.values[tag].is_finite() && !verdict.doubts(tag))
                && (steady || state.has_strayed())
            {
                if let Some(doubt) = state.step(unit, habits, habit, row) {
                    verdict.doubt(doubt);
                } else if state.has_strayed() {
                    verdict.flags |= Flags::SENSORS_DISAGREE;
                }
            }
        }
        if steady
            && verdict.doubts.is_empty()
            && scene.balance_error.is_finite()
            && let Some((doubt, convincing)) = self.balance.step(unit, asset, habits, row, scene.balance_error)
        {
            verdict.doubt(doubt);
            verdict.shared = convincing.then_some(doubt);
        }
    }

    fn step_tags(&mut self, scene: &Scene, verdict: &mut Verdict) {
        let (row, mut spike, mut jumps) = (scene.row, None, 0);
        for (state, habit) in self.tags.iter_mut().zip(&scene.habits.tags) {
            let (tag, value) = (habit.tag, row.values[habit.tag]);
            match row.freshness[tag] {
                Freshness::Fresh => state.step(habit, row.time, row.load, value),
                Freshness::Held => {}
                Freshness::Bad | Freshness::Missing => continue,
            }
            if let Some(since) = state.stuck_since() {
                verdict.doubt(Doubt { tag, reason: Reason::Stuck, value, usual: habit.usual_pause(), since });
            } else if let Some(since) = state.jumped_at() {
                spike = Some(Doubt { tag, reason: Reason::Bad, value, usual: habit.by_load.at(row.load), since });
                jumps += 1;
            }
        }
        // Instruments fail one at a time. When several jump together the plant has moved, as at a change of pumps.
        match spike {
            Some(doubt) if jumps == 1 => verdict.doubt(doubt),
            Some(_) => verdict.flags |= Flags::TRANSIENT,
            None => {}
        }
    }
}
