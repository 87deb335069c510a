//! Alerts on instruments that screening keeps finding at fault.

use kalor_plant::{DAY, HOUR, Millis, PhraseValue, to_utc};
use serde::{Deserialize, Serialize};

use super::context::AssetContext;
use super::log::AlertLog;
use crate::stats::number;
use crate::{AlertDetail, AlertEvidence, AlertKind, DayEvidence, Reason, Severity, Suspect, Symptom, diagnosis};

/// By how much suspected points must outweigh sound ones.
const PERSISTENCE: Millis = DAY;

/// What a point that follows the last by `gap` counts for. However far apart they are, it takes three.
fn worth(gap: Millis) -> Millis {
    4 * gap.min(2 * HOUR)
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Sensors {
    /// The time of the last watched point.
    last: Option<Millis>,
    doubts: Vec<SensorRule>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SensorRule {
    /// The newest run against the tag.
    suspect: Suspect,
    /// Time suspected less time sound.
    balance: Millis,
    since: Millis,
    firing: bool,
    /// The first of the unbroken sound points, and their number.
    sound: Option<(Millis, u32)>,
    /// The alert came back within a week. It then needs a sound week to end, in place of a day.
    chatters: bool,
}

impl Sensors {
    /// Takes from the day the words for its alerts. When they fire depends on each point alone.
    pub(super) fn begin_day(&mut self, day: &DayEvidence) {
        for suspect in day.suspicions.iter().map(|suspicion| suspicion.suspect.clone()) {
            match self.doubts.iter_mut().find(|doubt| doubt.suspect.tag == suspect.tag) {
                // A stray bad cell says nothing new of a tag that is already in doubt.
                Some(doubt)
                    if suspect.reason == Reason::Bad
                        && doubt.suspect.reason != Reason::Bad
                        && !day.figures.is_doubtful() => {}
                Some(doubt) => doubt.suspect = suspect,
                None => self.doubts.push(SensorRule {
                    since: suspect.from,
                    suspect,
                    balance: 0,
                    firing: false,
                    sound: None,
                    chatters: false,
                }),
            }
        }
    }

    /// Judges the day's points that are not yet judged, up to and including `until`.
    pub(super) fn judge(&mut self, context: &AssetContext, day: &DayEvidence, until: Millis, log: &mut AlertLog) {
        let last = self.last;
        let is_due = |time: Millis| Some(time) > last && time <= until;
        let watched = || day.watched.points().map(|(time, ())| time).filter(|&time| is_due(time));
        for doubt in &mut self.doubts {
            match day.suspicions.iter().find(|suspicion| suspicion.suspect.tag == doubt.suspect.tag) {
                Some(found) => {
                    doubt.judge(context, day, last, found.track.points().filter(|point| is_due(point.0)), log)
                }
                None => doubt.judge(context, day, last, watched().map(|time| (time, None)), log),
            }
        }
        self.last = day.watched.last_time().filter(|&time| time <= until).or_else(|| watched().last()).or(last);
    }

    pub(super) fn end_day(&mut self) {
        self.doubts.retain(|doubt| doubt.firing || doubt.balance > 0);
    }
}

impl SensorRule {
    fn judge(
        &mut self,
        context: &AssetContext,
        day: &DayEvidence,
        mut last: Option<Millis>,
        points: impl Iterator<Item = (Millis, Option<Reason>)>,
        log: &mut AlertLog,
    ) {
        let Some(tag) = context.unit.tags.get(self.suspect.tag) else { return };
        let key = (AlertKind::Sensor, tag.name.as_str());
        let mut described = false;
        for (time, suspected) in points {
            let worth = last.replace(time).map_or(0, |last| worth(time - last));
            if suspected.is_some() {
                if self.balance == 0 && !self.firing {
                    self.since = time;
                }
                (self.balance, self.sound) = ((self.balance + worth).min(PERSISTENCE), None);
                if self.balance == PERSISTENCE && !self.firing {
                    (self.firing, described) = (true, false);
                    self.chatters = log.resolved_since(key, time - 7 * DAY);
                }
                if self.firing && !std::mem::replace(&mut described, true) {
                    log.raise(key, time, Severity::Warning, self.detail(context, day, &tag.name));
                }
            } else {
                self.balance = (self.balance - worth).max(0);
                let (since, count) = self.sound.map_or((time, 1), |(since, count)| (since, count.saturating_add(1)));
                self.sound = Some((since, count));
                if self.firing && count >= 3 && time - since >= if self.chatters { 7 * DAY } else { DAY } {
                    (self.firing, self.balance) = (false, 0);
                    log.resolve(key, time);
                }
            }
        }
    }

    fn detail(&self, context: &AssetContext, day: &DayEvidence, name: &str) -> AlertDetail {
        let (tags, suspect) = (&context.unit.tags, &self.suspect);
        let uom = tags.get(suspect.tag).map_or("", |tag| tag.uom.symbol());
        let value = f64::from(suspect.value);
        let evidence = AlertEvidence {
            tag: Some(name.to_owned()),
            value: number(value),
            uom: uom.to_owned(),
            load_points: context.load_points(day.figures.load_points()),
            since: to_utc(self.since.min(suspect.since)),
            ..AlertEvidence::default()
        };
        let symptom = match suspect.reason {
            Reason::Stuck => Symptom::TagStuck,
            Reason::Bad => Symptom::TagBad,
        };
        let seen = context.says(symptom).with("tag", name).with("value", PhraseValue::reading(value, uom));
        AlertDetail::new(symptom, vec![seen], evidence, diagnosis::of_sensor(suspect.reason))
    }
}
