//! The fold over one asset's days that raises and resolves its alerts.
//!
//! A day is judged only on what came before it and on itself, so history gives the same alerts whether it
//! arrives at once or as it happens. A day without usable data changes nothing.

mod faults;
mod fouling;
mod limits;
mod log;
mod sensors;
#[cfg(test)]
mod tests;
mod thresholds;
mod unchecked;
mod usual;
mod witness;

use kalor_plant::{Asset, Millis, Source};
use serde::{Deserialize, Serialize};

use crate::diagnosis::Signs;
use crate::line::{newest, remember};
use crate::rows::DAY;
use crate::{Alert, Event, Evidence, Learnt, Subject};
use faults::Faults;
use fouling::Excuse;
pub(crate) use fouling::{Fouling, starts_cycle};
use limits::Limits;
use log::Log;
use sensors::Sensors;
pub(crate) use thresholds::Thresholds;

/// What is known of one asset after some days. Apart from its alerts and cleanings, its size is bounded.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Watch {
    pub(crate) log: Log,
    pub(crate) fouling: Fouling,
    pub(crate) faults: Faults,
    limits: Limits,
    sensors: Sensors,
    /// The first point's time and the number of points, of the last days that had any.
    days: Vec<(Millis, u32)>,
    /// The time of the newest point.
    pub(crate) as_of: Option<Millis>,
}

/// One asset, and what has been learnt of it.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) subject: Subject<'a>,
    pub(crate) index: usize,
    pub(crate) asset: &'a Asset,
    /// The period of the baseline in force, once it is complete.
    pub(crate) baseline: Option<(Millis, Millis)>,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(subject: Subject<'a>, learnt: &Learnt, index: usize, at: Millis) -> Option<Scene<'a>> {
        let baseline = learnt.baseline(index, at).filter(|baseline| baseline.complete);
        let baseline =
            baseline.and_then(|baseline| Some((baseline.from.timestamp_millis(), baseline.to?.timestamp_millis())));
        Some(Scene { subject, index, asset: subject.unit.assets.get(index)?, baseline })
    }

    pub(crate) fn events(&self) -> impl DoubleEndedIterator<Item = &'a Event> {
        self.subject.events.iter().filter(|event| event.asset == self.index)
    }

    fn in_baseline(&self, day: &Evidence) -> bool {
        self.baseline.is_some_and(|(from, to)| (from..to).contains(&day.first))
    }

    /// Whether there is an expectation to hold the day against, which the day did not itself set.
    fn can_judge(&self, day: &Evidence) -> bool {
        self.baseline.is_some() && !self.in_baseline(day)
    }

    fn load_points(&self, bands: impl Iterator<Item = u8>) -> Vec<String> {
        bands.filter_map(|band| Some(self.subject.unit.load_points.get(usize::from(band))?.name.clone())).collect()
    }
}

impl Watch {
    /// Takes in the asset's next day. `complete` is false for the newest, which more readings may join: step a copy.
    ///
    /// Recorded cleanings that are later than the newest day take effect with it, as no reading is needed to know them.
    pub fn step(&mut self, subject: Subject, learnt: &Learnt, asset: usize, evidence: &Evidence, complete: bool) {
        if let Some(scene) = Scene::new(subject, learnt, asset, evidence.last) {
            self.advance(&scene, evidence, complete);
        }
    }

    pub(crate) fn advance(&mut self, scene: &Scene, day: &Evidence, complete: bool) {
        if day.points > 0 {
            let spans_a_cleaning =
                self.fouling.take_events(scene, day.last, &mut self.log).is_some_and(|at| at > day.first);
            if !spans_a_cleaning && (complete || self.looks_complete(day)) {
                let excuse = self.faults.judge(scene, day, &self.fouling, &mut self.log);
                let excuse = Excuse { adrift: self.sensors.is_adrift(), ..excuse };
                let signs = self.signs(scene);
                self.fouling.judge(scene, day, excuse, signs, &mut self.log);
            }
            self.sensors.judge(scene, day, &mut self.log);
            if day.limits.iter().any(|limit| self.limits.is_stirred(limit)) {
                let signs = self.signs_on(scene, day);
                self.limits.judge(scene, day, signs, &mut self.log);
            }
            self.limits.note(day);
            remember(&mut self.days, (day.first, day.points), 5);
            self.as_of = Some(day.last);
        }
        if !complete {
            self.fouling.take_events(scene, Millis::MAX, &mut self.log);
        }
    }

    /// Part of a day is no ground for an alert that its end may take back. But a regular feed's day is over with
    /// its usual last row, and a monthly test must not wait a month for the next.
    fn looks_complete(&self, day: &Evidence) -> bool {
        let regular = self.days.len() >= 2 && self.days.iter().all(|&(_, points)| points == day.points);
        let apart = |earlier: Millis, later: Millis| later - earlier > 2 * DAY + DAY / 2;
        regular || matches!(newest(&self.days, 2), [a, b] if apart(a.0, b.0) && apart(b.0, day.first))
    }

    fn signs(&self, scene: &Scene) -> Signs {
        let load = scene.subject.unit.load;
        let flow_measured = scene.asset.cold.flow.iter().flat_map(Source::tags).any(|tag| Some(tag) != load);
        Signs { sudden: self.fouling.has_dropped(), flow_measured, ..self.faults.signs() }
    }

    fn signs_on(&self, scene: &Scene, day: &Evidence) -> Signs {
        const NOTICEABLY_DIRTY: f64 = 0.95;
        let cleanliness = day.trusted_cleanliness().or(self.fouling.cycle.recent().last().map(|last| last.cleanliness));
        Signs { dirty: cleanliness.map(|value| value < NOTICEABLY_DIRTY), ..self.signs(scene) }
    }

    /// Every alert so far, oldest first.
    pub fn alerts(&self) -> Vec<Alert> {
        let mut alerts = self.log.all().to_vec();
        alerts.sort_by_key(|alert| alert.fired_at);
        alerts
    }

    /// The first point after each cleaning that shows in the data and that nobody recorded.
    pub fn cleanings(&self) -> Vec<Millis> {
        self.fouling.detected.clone()
    }
}
