//! Alerts on the user's own limits, judged point by point.

use kalor_plant::{DAY, HOUR, Kpi, Millis, PhraseValue, Sign, to_utc};
use serde::{Deserialize, Serialize};

use super::context::AssetContext;
use super::daily::DailyRules;
use super::log::AlertLog;
use crate::diagnosis;
use crate::evidence::{Bound, LimitDay, LimitZone};
use crate::stats::number;
use crate::{AlertDetail, AlertEvidence, AlertKind, DayEvidence, Severity, Symptom};

/// How long a limit with no `for` must be passed.
const PERSISTENCE: Millis = HOUR / 6;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct LimitRules(Vec<LimitSide>);

/// One side of the limits on one KPI.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct LimitSide {
    kpi: Kpi,
    above: bool,
    /// For the first threshold, and for the critical one.
    latches: [Latch; 2],
    /// The time of the last point judged.
    last: Option<Millis>,
    /// Its distance from the one before.
    pace: Option<Millis>,
    /// The alert came back within a day, as one does that follows the daily load. It then needs a clear day to end.
    chatters: bool,
    /// The worst value since the alert fired, its expected value, and its time.
    worst: Option<(f32, f32, Millis)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Latch {
    on: bool,
    /// The first of the unbroken points that speak for the other state.
    turning: Option<Millis>,
    /// The time that those points cover.
    covered: Millis,
    since: Millis,
}

impl Latch {
    fn step(&mut self, time: Millis, covers: Millis, place: LimitZone, wait: Millis) {
        let turns = place == if self.on { LimitZone::Clear } else { LimitZone::Past };
        self.covered = if turns && self.turning.is_some() { self.covered + covers } else { 0 };
        self.turning = turns.then(|| self.turning.unwrap_or(time));
        if let Some(since) = self.turning.filter(|_| self.covered >= wait) {
            *self = Latch { on: !self.on, turning: None, covered: 0, since };
        }
    }
}

impl LimitRules {
    fn position(&self, bound: &Bound) -> Option<usize> {
        self.0.iter().position(|side| (side.kpi, side.above) == (bound.kpi, bound.above))
    }

    fn side(&mut self, bound: &Bound) -> &mut LimitSide {
        let index = self.position(bound).unwrap_or_else(|| {
            self.0.push(LimitSide {
                kpi: bound.kpi,
                above: bound.above,
                latches: Default::default(),
                last: None,
                pace: None,
                chatters: false,
                worst: None,
            });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    /// Whether the day can change anything.
    fn is_affected_by(&self, day: &LimitDay) -> bool {
        let busy = |side: usize| self.0[side].latches.iter().any(|latch| latch.on || latch.turning.is_some());
        day.track.marks().any(|[first, _]| first == LimitZone::Past) || self.position(&day.bound).is_some_and(busy)
    }

    pub(super) fn note(&mut self, day: &DayEvidence) {
        for limit in &day.limits {
            let side = self.side(&limit.bound);
            if side.last != limit.track.last_time() {
                limit.track.points().for_each(|(time, _)| _ = side.reach(time));
            }
        }
    }

    pub(super) fn judge(&mut self, context: &AssetContext, day: &DayEvidence, daily: &DailyRules, log: &mut AlertLog) {
        for limit in &day.limits {
            if self.is_affected_by(limit) {
                let signs = daily.signs_on(context, limit.past.as_ref().unwrap_or(&day.figures));
                self.side(&limit.bound).judge(context, limit, &signs, log);
            }
        }
    }
}

impl LimitSide {
    /// Moves on to a point, and gives the time that it covers. A stop or a gap in the log is not time past a limit.
    fn reach(&mut self, time: Millis) -> Millis {
        let gap = self.last.replace(time).map(|last| time - last);
        let usual = std::mem::replace(&mut self.pace, gap);
        gap.unwrap_or(0).min(usual.map_or(Millis::MAX, |usual| 2 * usual))
    }

    fn judge(&mut self, context: &AssetContext, day: &LimitDay, signs: &[Sign], log: &mut AlertLog) {
        let limit = context.asset.limits.iter().find(|limit| limit.kpi == self.kpi);
        let duration = limit.and_then(|limit| limit.duration);
        // The two sides of one KPI are separate lines, as one may fire before the other has resolved.
        let two_sided = limit.is_some_and(|limit| limit.warn_above.or(limit.critical_above).is_some());
        let subject = if two_sided && !self.above { format!("{} low", self.kpi) } else { self.kpi.name().to_owned() };
        let key = (AlertKind::Limit, subject.as_str());
        for (time, places) in day.track.points() {
            // A performance test stands alone, and the next may be a month away.
            let alone = self.last.is_none_or(|last| time - last > 6 * DAY);
            let covers = self.reach(time);
            let wait = duration.unwrap_or(if alone { 0 } else { PERSISTENCE });
            let clearing = if self.chatters { DAY } else { wait.min(HOUR) };
            let before = self.latches.map(|latch| latch.on);
            for (latch, place) in self.latches.iter_mut().zip(places) {
                latch.step(time, covers, place, if latch.on { clearing } else { wait });
            }
            let now = self.latches.map(|latch| latch.on);
            if now[0] && !before[0] {
                (self.chatters, self.worst) = (log.resolved_since(key, time - DAY), None);
            }
            let worse = self.worst.is_none_or(|(worst, ..)| day.bound.badness(day.worst) > day.bound.badness(worst));
            if !now[0] && before[0] {
                log.resolve(key, time);
            } else if now[0] && (worse || now != before) {
                let worst = self.worst.filter(|_| !worse).unwrap_or((day.worst, day.expected, day.worst_at));
                self.worst = Some(worst);
                log.raise(key, time, Severity::critical_if(now[1]), self.detail(context, day, worst, signs));
            }
        }
    }

    fn detail(
        &self,
        context: &AssetContext,
        day: &LimitDay,
        (worst, expected, at): (f32, f32, Millis),
        signs: &[Sign],
    ) -> AlertDetail {
        let limit = if self.latches[1].on { day.bound.critical } else { day.bound.first() };
        let symptom = if self.above { Symptom::AboveLimit } else { Symptom::BelowLimit };
        let (kpi, uom) = (self.kpi, self.kpi.uom());
        let seen = (context.says(symptom).with("kpi", kpi))
            .with("limit", PhraseValue::quantity(kpi, limit.unwrap_or(f64::NAN)))
            .with("value", PhraseValue::quantity(kpi, f64::from(worst)));
        let evidence = AlertEvidence {
            kpi: Some(kpi.name().to_owned()),
            value: number(worst),
            expected: number(expected),
            limit,
            uom: uom.to_owned(),
            load_points: context.load_points(day.load_points.iter().copied()),
            since: to_utc(self.latches[0].since),
            at: Some(to_utc(at)),
            ..AlertEvidence::default()
        };
        AlertDetail::new(symptom, vec![seen], evidence, diagnosis::of_limit(context.asset, kpi, self.above, signs))
    }
}
