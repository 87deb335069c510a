//! Alerts on instruments that screening keeps finding at fault.

use kalor_plant::{Kpi, Millis, to_utc};
use serde::{Deserialize, Serialize};

use super::Scene;
use super::log::Log;
use crate::alert::figure;
use crate::line::number;
use crate::rows::{DAY, HOUR};
use crate::{AlertKind, Detail, Evidence, Grounds, Reason, Severity, Suspect, Symptom, diagnosis};

/// By how much suspected points must outweigh sound ones.
const PERSISTENCE: Millis = DAY;

/// What a point that follows the last by `gap` counts for: the plainer the fault, the more.
/// However far apart they are, it takes three points
/// of a dead instrument, or five of one that may only be off.
fn worth(reason: Reason, gap: Millis) -> Millis {
    match reason {
        Reason::Stuck | Reason::Bad => 4 * gap.min(2 * HOUR),
        Reason::Disagrees { .. } => (2 * gap).min(5 * HOUR),
        Reason::HeatBalance => gap.min(5 * HOUR),
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Sensors {
    /// The time of the last watched point.
    last: Option<Millis>,
    doubts: Vec<Doubt>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Doubt {
    /// The newest run against the tag.
    suspect: Suspect,
    /// Time suspected less time sound. A drift crosses its threshold many times before it stays beyond.
    balance: Millis,
    since: Millis,
    firing: bool,
    /// The first of the unbroken sound points, and their number.
    sound: Option<(Millis, u32)>,
    /// The alert came back within a week. It then needs a sound week to end, in place of a day.
    chatters: bool,
}

impl Sensors {
    /// Whether an instrument is known to be off, by an amount that screening catches only at some points.
    pub(super) fn is_adrift(&self) -> bool {
        let drifts = |doubt: &Doubt| matches!(doubt.suspect.reason, Reason::HeatBalance | Reason::Disagrees { .. });
        self.doubts.iter().any(|doubt| doubt.firing && doubt.balance > 0 && drifts(doubt))
    }

    pub(super) fn judge(&mut self, scene: &Scene, day: &Evidence, log: &mut Log) {
        for suspicion in &day.suspicions {
            let suspect = suspicion.suspect.clone();
            match self.doubts.iter_mut().find(|doubt| doubt.suspect.tag == suspect.tag) {
                // A stray bad cell says nothing new of a tag that is already in doubt.
                Some(doubt)
                    if suspect.reason == Reason::Bad && doubt.suspect.reason != Reason::Bad && !day.is_doubtful() => {}
                Some(doubt) => doubt.suspect = suspect,
                None => self.doubts.push(Doubt {
                    since: suspect.from,
                    suspect,
                    balance: 0,
                    firing: false,
                    sound: None,
                    chatters: false,
                }),
            }
        }
        for doubt in &mut self.doubts {
            match day.suspicions.iter().find(|suspicion| suspicion.suspect.tag == doubt.suspect.tag) {
                Some(suspicion) => doubt.judge(scene, day, self.last, suspicion.track.points(), log),
                None => doubt.judge(scene, day, self.last, day.watched.points().map(|(time, ())| (time, false)), log),
            }
        }
        self.doubts.retain(|doubt| doubt.firing || doubt.balance > 0);
        self.last = day.watched.last_time().or(self.last);
    }
}

impl Doubt {
    fn judge(
        &mut self,
        scene: &Scene,
        day: &Evidence,
        mut last: Option<Millis>,
        points: impl Iterator<Item = (Millis, bool)>,
        log: &mut Log,
    ) {
        let Some(tag) = scene.subject.unit.tags.get(self.suspect.tag) else { return };
        let line = (AlertKind::Sensor, tag.name.as_str());
        let mut described = false;
        for (time, suspected) in points {
            let worth = last.replace(time).map_or(0, |last| worth(self.suspect.reason, time - last));
            if suspected {
                if self.balance == 0 && !self.firing {
                    self.since = time;
                }
                (self.balance, self.sound) = ((self.balance + worth).min(PERSISTENCE), None);
                if self.balance == PERSISTENCE && !self.firing {
                    (self.firing, described) = (true, false);
                    self.chatters = log.resolved_since(line, time - 7 * DAY);
                }
                if self.firing && !std::mem::replace(&mut described, true) {
                    log.raise(line, time, Severity::Warning, self.detail(scene, day, &tag.name));
                }
            } else {
                self.balance = (self.balance - worth).max(0);
                let (since, count) = self.sound.map_or((time, 1), |(since, count)| (since, count.saturating_add(1)));
                self.sound = Some((since, count));
                if self.firing && count >= 3 && time - since >= if self.chatters { 7 * DAY } else { DAY } {
                    (self.firing, self.balance) = (false, 0);
                    log.resolve(line, time);
                }
            }
        }
    }

    fn detail(&self, scene: &Scene, day: &Evidence, name: &str) -> Detail {
        let (tags, suspect) = (&scene.subject.unit.tags, &self.suspect);
        let uom = tags.get(suspect.tag).map_or("", |tag| tag.uom.symbol());
        let (value, usual) = (f64::from(suspect.value), f64::from(suspect.usual));
        let mut evidence = Grounds {
            tag: Some(name.to_owned()),
            value: number(value),
            uom: uom.to_owned(),
            load_points: scene.load_points(day.load_points()),
            since: to_utc(self.since.min(suspect.since)),
            ..Grounds::default()
        };
        let (symptom, seen) = match suspect.reason {
            Reason::Stuck => (Symptom::TagStuck, format!("{name} is stuck at {}", figure(value, uom))),
            Reason::Bad => (Symptom::TagBad, format!("{name} gives bad or implausible readings, or none")),
            Reason::Disagrees { with } => {
                let partner = tags.get(with).map_or("", |tag| &tag.name);
                (evidence.partner, evidence.expected) = (Some(partner.to_owned()), number(usual));
                (
                    Symptom::TagsDisagree,
                    format!("{name} less {partner} is {}, where {} is usual", figure(value, uom), figure(usual, uom)),
                )
            }
            Reason::HeatBalance => {
                (evidence.kpi, evidence.expected) = (Some(Kpi::HeatBalanceError.name().to_owned()), number(usual));
                "%".clone_into(&mut evidence.uom);
                (
                    Symptom::HeatBalanceOpen,
                    format!("the heat balance is out by {}, and {name} is the likeliest cause", figure(value, "%")),
                )
            }
        };
        Detail {
            symptom,
            message: format!("{}: {seen}.", scene.asset.name),
            evidence,
            causes: diagnosis::of_sensor(suspect.reason),
        }
    }
}
