//! The fouling alert, and the cleanings that end it.

use kalor_plant::{CauseCode, DAY, EventEffect, Kpi, Millis, PhraseValue, Sign, to_utc};
use serde::{Deserialize, Serialize};

use super::context::AssetContext;
use super::log::{AlertKey, AlertLog};
use super::look_alikes;
use super::thresholds::{DaysBelow, HYSTERESIS, Thresholds};
use crate::cycles::{CleanlinessStep, Cycle, DaySample};
use crate::diagnosis;
use crate::event::RECORDING_SLACK;
use crate::evidence::DayFigures;
use crate::instruments::DayDoubt;
use crate::stats::newest;
use crate::{AlertDetail, AlertEvidence, AlertKind, Severity, Symptom};

const KEY: AlertKey = (AlertKind::Fouling, "");
/// The step in cleanliness that is put down to the mending of an instrument or of another fault.
const REPAIR_STEP: f64 = 0.1;
/// Two sudden falls that are undone within so long of one another are a bypass, and not two cleanings.
const SWITCHING: Millis = 60 * DAY;
/// The alert then stays until the switching has stopped for so long.
const SWITCHING_REST: Millis = 30 * DAY;

/// What other than deposits may account for a day's cleanliness.
#[derive(Clone, Copy, Default)]
pub(super) struct OtherCause {
    pub(super) is_other_fault: bool,
    pub(super) doubt: DayDoubt,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fouling {
    pub(crate) cycle: Cycle,
    /// The last cleaning, recorded or detected, or new baseline.
    pub(crate) cycle_from: Option<Millis>,
    pub(crate) cleaned_at: Option<Millis>,
    /// When a sudden fall was last undone with nothing recorded, and whether that showed switching.
    undone: Option<(Millis, bool)>,
    /// The first point after each step of this cycle that was no cleaning. The trend is spliced across each.
    pub(crate) steps: Vec<Millis>,
    pub(super) detected: Vec<Millis>,
    /// Stretches of this cycle whose cleanliness shows another fault or an instrument, and not deposits.
    pub(crate) explained: Vec<(Millis, Millis)>,
    /// Events up to here have been taken.
    taken: Option<Millis>,
    dropped: bool,
    /// For the first limit, and for the critical one.
    below: [Option<DaysBelow>; 2],
}

impl Fouling {
    pub(super) fn has_dropped(&self) -> bool {
        self.dropped
    }

    pub(crate) fn is_switching(&self, now: Millis) -> bool {
        self.undone.is_some_and(|(at, switches)| switches && now - at < SWITCHING_REST)
    }

    /// Takes the recorded cleanings up to a time, and gives the last.
    pub(super) fn take_events(&mut self, context: &AssetContext, until: Millis, log: &mut AlertLog) -> Option<Millis> {
        let taken = self.taken.replace(until);
        let mut last = None;
        for event in
            context.events().filter(|event| Some(event.time) > taken && event.time <= until && event.starts_cycle())
        {
            log.resolve(KEY, event.time);
            self.cycle.restart();
            self.begin_cycle(event.time);
            self.undone = None;
            if event.kind.has(EventEffect::ShowsRecovery) {
                self.cleaned_at = Some(event.time);
            }
            last = Some(event.time);
        }
        last
    }

    fn begin_cycle(&mut self, at: Millis) {
        self.cycle_from = Some(at);
        self.steps.clear();
        self.explained.clear();
        self.dropped = false;
        self.below = [None; 2];
    }

    pub(super) fn judge(
        &mut self,
        context: &AssetContext,
        day: &DayFigures,
        other_cause: OtherCause,
        signs: Vec<Sign>,
        log: &mut AlertLog,
    ) {
        let OtherCause { is_other_fault, doubt } = other_cause;
        if let Some(moved) = doubt.unsettled {
            self.cycle.doubt(REPAIR_STEP + f64::from(moved));
        } else if is_other_fault || day.is_doubtful() {
            self.cycle.doubt(REPAIR_STEP);
        }
        let Some(sample) = DaySample::of(day) else { return };
        if is_other_fault || doubt.unsettled.is_some() {
            let last = self.cycle.recent().last().map(|last| last.first);
            match self.explained.last_mut() {
                Some((from, to)) if Some(*from) > last => *to = day.last,
                _ => self.explained.push((day.first, day.last)),
            }
            return;
        }
        if let Some(step) = self.cycle.push(sample) {
            self.take_step(context, step, day.last, log);
        }
        if context.baseline.is_none() {
            return;
        }
        let thresholds = Thresholds::of(context.asset);
        let limits = [thresholds.first(), thresholds.critical];
        for (below, limit) in self.below.iter_mut().zip(limits) {
            // A baseline's days are clean by definition. They can end an alert, and not raise one.
            *below =
                limit.filter(|_| context.can_judge(day)).and_then(|limit| DaysBelow::after(*below, &sample, limit));
        }
        let firing = log.firing(KEY).map(|alert| alert.severity);
        if firing.is_none() && self.below[0].is_none() {
            return;
        }
        let Some(level) = self.cycle.level() else { return };
        // Fouling must hold under each explanation that fits, and beyond what the baseline may have got wrong.
        let allowance = f64::from(doubt.allowance) + sample.baseline_error;
        let was = [firing.is_some(), firing == Some(Severity::Critical)];
        let [warning, critical] = [0, 1].map(|i| {
            limits[i].filter(|&limit| {
                if was[i] {
                    !self.has_recovered(limit, level.0)
                } else {
                    self.has_passed(limit - allowance, self.below[i], thresholds.days, level)
                }
            })
        });
        let severity = Severity::critical_if(critical.is_some());
        match critical.or(warning) {
            limit if self.is_switching(day.last) && (limit.is_some() || firing.is_some()) => {
                log.raise(KEY, day.last, Severity::Warning, self.of_switching(context, day, level.0));
            }
            None => log.resolve(KEY, day.last),
            // On its way back, the alert keeps the figures of its last day under the limit.
            Some(limit) if firing == Some(severity) && level.0.min(sample.cleanliness) >= limit => {}
            Some(limit) => {
                let detail = self.detail(context, day, level.0, limit, signs);
                log.raise(KEY, day.last, severity, detail);
            }
        }
    }

    fn take_step(&mut self, context: &AssetContext, step: CleanlinessStep, now: Millis, log: &mut AlertLog) {
        let tags = context.asset.tags();
        let near = |time: Millis| (step.after - RECORDING_SLACK..=step.at + RECORDING_SLACK).contains(&time);
        let adjusted = context.unit_events.iter().filter(|event| near(event.time)).any(|event| {
            event.adjusted_tag().is_some_and(|tag| tags.contains(&tag))
                || (event.asset == context.index && event.tubes.is_some() && !event.starts_cycle())
        });
        let is_recorded = context.events().any(|event| event.starts_cycle() && near(event.time));
        let undoes_a_fall = self.dropped && step.gain > 0.0 && !adjusted && !is_recorded;
        if undoes_a_fall {
            self.undone = Some((step.at, self.undone.is_some_and(|(before, _)| step.at - before < SWITCHING)));
        }
        if adjusted || step.doubtful || step.gain < 0.0 || (undoes_a_fall && self.is_switching(step.at)) {
            self.dropped = step.gain < 0.0 && !adjusted;
            return self.steps.push(step.at);
        }
        if !is_recorded {
            self.detected.push(step.at);
        }
        if !context.events().any(|event| event.kind.has(EventEffect::StartsBaseline) && near(event.time)) {
            self.cleaned_at = Some(step.at);
        }
        self.begin_cycle(step.at);
        // A cleaning that leaves it under the limit has not ended the trouble.
        let thresholds = Thresholds::of(context.asset);
        if self.cycle.newest(2).all(|(value, _)| Some(value) >= thresholds.first()) {
            log.resolve(KEY, now);
        }
    }

    /// Days below the limit may be chance or a spell of high load, so they count only if they are far below it,
    /// or the trend is below it too.
    fn has_passed(&self, limit: f64, run: Option<DaysBelow>, days: f64, (level, error): (f64, f64)) -> bool {
        /// The trend must show, at two standard errors, that cleanliness is no more than this above the limit.
        const TOLERANCE: f64 = 0.015;

        let plain = |days: usize| self.cycle.newest(days).all(|(value, error)| value + 3.0 * error < limit);
        // A test need not wait a month for a second if the earlier ones foretold it, or if its own points agree.
        // The limit was passed about halfway between it and the last.
        let alone = self.cycle.interval().filter(|_| {
            self.cycle.predicted().is_some_and(|expected| expected < limit + HYSTERESIS)
                || (self.cycle.recent().last().is_some_and(DaySample::is_corroborated) && plain(1))
        });
        let needed = days - alone.map_or(0.0, |interval| interval / 2.0);
        run.is_some_and(|run| run.has_lasted(needed))
            && (level < limit.min(limit + TOLERANCE - 2.0 * error) || plain(needed.clamp(1.0, 2.0) as usize))
    }

    fn has_recovered(&self, limit: f64, level: f64) -> bool {
        let clear = limit + HYSTERESIS;
        // Tests that are weeks apart are each taken at their word.
        let days = if self.cycle.interval().is_some() { 1 } else { 2 };
        let measured = newest(self.cycle.recent(), days);
        (measured.len() == days && measured.iter().all(|sample| sample.cleanliness >= clear))
            && (level >= clear || self.cycle.newest(days).all(|(value, error)| value - 2.0 * error >= clear))
    }

    fn of_switching(&self, context: &AssetContext, day: &DayFigures, level: f64) -> AlertDetail {
        let limit = Thresholds::of(context.asset).first().unwrap_or(level);
        let symptom = Symptom::CleanlinessSwitches;
        let seen = context.says(symptom).with("value", PhraseValue::quantity(Kpi::Cleanliness, level));
        let evidence = self.detail(context, day, level, limit, Vec::new()).evidence;
        let causes = diagnosis::worded(&[CauseCode::OpenBypass, CauseCode::InstrumentDrift]);
        AlertDetail::new(symptom, vec![seen], evidence, causes)
    }

    fn detail(
        &self,
        context: &AssetContext,
        day: &DayFigures,
        level: f64,
        limit: f64,
        mut signs: Vec<Sign>,
    ) -> AlertDetail {
        signs.extend(self.dropped.then_some(Sign::Sudden));
        // On the first days of a sharp fall the level has not yet followed.
        let value = if level < limit { level } else { level.min(f64::from(day.cleanliness)) };
        let symptom = if self.dropped { Symptom::CleanlinessDropped } else { Symptom::CleanlinessLow };
        let seen = (context.says(symptom).with("value", PhraseValue::quantity(Kpi::Cleanliness, value)))
            .with("limit", PhraseValue::quantity(Kpi::Cleanliness, limit));
        let evidence = AlertEvidence {
            kpi: Some(Kpi::Cleanliness.name().to_owned()),
            value: Some(value),
            expected: Some(1.0),
            limit: Some(limit),
            load_points: context.load_points(day.load_points()),
            since: to_utc(self.below[0].map_or(day.first, |run| run.since)),
            ..AlertEvidence::default()
        };
        AlertDetail::new(
            symptom,
            vec![seen],
            evidence,
            look_alikes::add_to_fouling(context, day, diagnosis::of_fouling(context.asset, &signs)),
        )
    }
}
