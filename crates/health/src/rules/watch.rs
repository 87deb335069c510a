//! The alerts that say that an asset is not being judged while its unit runs.

use kalor_plant::{CauseCode, DAY, Kpi, Millis, Phrase, PhraseCode, PhraseValue, to_utc};
use serde::{Deserialize, Serialize};

use super::context::AssetContext;
use super::log::{AlertKey, AlertLog};
use crate::evidence::DayFigures;
use crate::{AlertDetail, AlertEvidence, AlertKind, Severity, Symptom, diagnosis};

const UNWATCHED: AlertKey = (AlertKind::Unwatched, "");
const OUT_OF_SERVICE: AlertKey = (AlertKind::OutOfService, "");
/// The days of running after which each fires.
const UNWATCHED_DAYS: u16 = 7;
const IDLE_DAYS: u16 = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Watch {
    /// The start and the number of the unbroken days on load without a cleanliness, and of those without heat.
    unjudged: Option<(Millis, u16)>,
    idle: Option<(Millis, u16)>,
    /// The % of heat rate that being out of service costs, as of the last day in service.
    per_bypass: Option<f32>,
}

fn counted(run: Option<(Millis, u16)>, day: &DayFigures) -> Option<(Millis, u16)> {
    Some(run.map_or((day.first, 1), |(since, days)| (since, days.saturating_add(1))))
}

impl Watch {
    pub(super) fn judge(&mut self, context: &AssetContext, day: &DayFigures, log: &mut AlertLog) {
        if day.running + day.idle == 0 || !context.can_judge(day) || !context.has_cleanliness {
            return;
        }
        // With no load tag, an asset that passes no heat is a unit that has stopped.
        let is_idle = day.idle > day.running;
        self.idle = counted(self.idle, day).filter(|_| is_idle && context.unit.load.is_some());
        if !is_idle {
            self.unjudged = counted(self.unjudged, day).filter(|_| day.trusted_cleanliness().is_none());
            self.per_bypass = day.per_bypass.or(self.per_bypass);
        }
        match self.idle {
            Some((since, IDLE_DAYS..)) => {
                log.raise(OUT_OF_SERVICE, day.last, Severity::Warning, self.of_idle(context, since))
            }
            Some(_) => {}
            None => log.resolve(OUT_OF_SERVICE, day.last),
        }
        // A failed instrument that has its own alert is one fault, and so one alert.
        let is_told = log.has_firing(AlertKind::Sensor) || context.is_impossible(day.last);
        match self.unjudged {
            Some((since, UNWATCHED_DAYS..)) if !is_told && !is_idle => {
                log.raise(UNWATCHED, day.last, Severity::Warning, of_unjudged(context, day, since));
            }
            Some(_) => {}
            None => log.resolve(UNWATCHED, day.last),
        }
    }

    fn of_idle(&self, context: &AssetContext, since: Millis) -> AlertDetail {
        let percent = self.per_bypass.map(f64::from);
        let cost = percent.map(|percent| {
            Phrase::new(PhraseCode::RaisesHeatRate).with("value", PhraseValue::quantity(Kpi::HeatRatePenalty, percent))
        });
        let phrases = [context.says(Symptom::NoHeatPassed)].into_iter().chain(cost).collect();
        let evidence = AlertEvidence {
            kpi: percent.map(|_| Kpi::HeatRatePenalty.name().to_owned()),
            value: percent,
            uom: percent.map_or("", |_| Kpi::HeatRatePenalty.uom()).to_owned(),
            since: to_utc(since),
            ..AlertEvidence::default()
        };
        AlertDetail::new(
            Symptom::NoHeatPassed,
            phrases,
            evidence,
            diagnosis::worded(&[CauseCode::Isolated, CauseCode::FailedInstrument]),
        )
    }
}

fn of_unjudged(context: &AssetContext, day: &DayFigures, since: Millis) -> AlertDetail {
    let flag = day.commonest_flag.names().next();
    let reason = flag.map_or(Phrase::new(PhraseCode::NoBaselineFits), |flag| {
        Phrase::new(PhraseCode::MostlyFlagged).with("flag", PhraseValue::flag(flag))
    });
    let days = PhraseValue::Count((day.last - since) / DAY + 1);
    let phrases = vec![context.says(Symptom::NothingJudged).with("days", days).with("reason", reason)];
    let evidence = AlertEvidence { since: to_utc(since), ..AlertEvidence::default() };
    AlertDetail::new(Symptom::NothingJudged, phrases, evidence, diagnosis::worded(&[CauseCode::PointsLeftOut]))
}
