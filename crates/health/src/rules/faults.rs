//! Faults that are not fouling, judged by the indicators that the asset's kind declares.

use kalor_plant::{FaultRule, FaultTrigger, Indicator, Kpi, Millis, PhraseValue, Reference, to_utc};
use serde::{Deserialize, Serialize};

use super::context::AssetContext;
use super::fouling::Fouling;
use super::indicators::{BaselineDays, Compared, IndicatorState};
use super::log::AlertLog;
use super::look_alikes;
use super::thresholds::Thresholds;
use crate::cycles::DaySample;
use crate::evidence::DayFigures;
use crate::instruments::DayDoubt;
use crate::stats::{median, number, remember};
use crate::{AlertDetail, AlertEvidence, Severity, diagnosis};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Faults {
    /// The start of the baseline that `usual` is from.
    baseline: Option<Millis>,
    usual: BaselineDays,
    /// In the order of the kind's indicators.
    indicators: Vec<(IndicatorState, LossState)>,
}

/// For a fault that comes with a loss of cleanliness.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct LossState {
    /// The last days without the fault.
    sound_days: Vec<DaySample>,
    /// The first point and the number of the unbroken days that look like the fault.
    faulty_days: Option<(Millis, u32)>,
    /// The unbroken days without a loss. Whatever the indicator, the fault does no harm on them.
    days_without_loss: u8,
}

/// One fault rule on one day.
struct FaultDay<'a> {
    context: &'a AssetContext<'a>,
    day: &'a DayFigures,
    indicator: &'a Indicator,
    rule: &'a FaultRule,
    state: &'a IndicatorState,
    compared: Compared,
}

impl Faults {
    pub(crate) fn moved(&self, context: &AssetContext) -> impl Iterator<Item = &'static Indicator> {
        let all = context.asset.diagnostics().indicators.iter().zip(&self.indicators);
        all.filter(|(_, (state, _))| state.has_moved).map(|(indicator, _)| indicator)
    }

    /// The indicators that are past their thresholds at some points.
    pub(super) fn moved_at(&self, context: &AssetContext, points: &DayFigures) -> Vec<Kpi> {
        let indicators = context.asset.diagnostics().indicators;
        let all = indicators.iter().zip(&self.indicators).zip(self.usual.compare(indicators, points));
        all.filter(|((of, (state, _)), compared)| {
            compared.is_some_and(|compared| compared.movement > state.threshold(of))
        })
        .map(|((indicator, _), _)| indicator.kpi)
        .collect()
    }

    /// Tells whether one of them accounts for the day's cleanliness.
    pub(super) fn judge(
        &mut self,
        context: &AssetContext,
        day: &DayFigures,
        doubt: DayDoubt,
        fouling: &Fouling,
        log: &mut AlertLog,
    ) -> bool {
        if day.is_doubtful() {
            return false;
        }
        let indicators = context.asset.diagnostics().indicators;
        if context.in_baseline(day) {
            let from = context.baseline.map(|(from, _)| from);
            if self.baseline != from {
                *self = Faults { baseline: from, ..Faults::default() };
            }
            self.usual.learn(indicators, day);
        }
        self.indicators.resize_with(indicators.len(), Default::default);
        let compared = self.usual.compare(indicators, day);
        let mut whole = false;
        for ((indicator, (state, loss)), compared) in indicators.iter().zip(&mut self.indicators).zip(compared) {
            // Only an expected value follows a correction.
            let is_off = doubt.reads_suspect && !matches!(indicator.reference, Reference::Expected(_));
            let Some(compared) = compared.filter(|_| !is_off) else { continue };
            state.step(context, day, indicator, compared.movement);
            let Some(rule) = &indicator.fault else { continue };
            let fault = FaultDay { context, day, indicator, rule, state, compared };
            match rule.trigger {
                FaultTrigger::Moved { critical } => fault.judge_alone(critical, log),
                FaultTrigger::MovedWithLoss(least) => whole |= loss.judge(&fault, least, fouling, log),
            }
        }
        whole
    }
}

impl FaultDay<'_> {
    fn judge_alone(&self, (to_become, to_stay): (f64, f64), log: &mut AlertLog) {
        if !self.state.has_moved {
            log.resolve((self.rule.alert, ""), self.day.last);
        } else if self.state.turning.is_none() {
            let multiple = if self.is_critical(log) { to_stay } else { to_become };
            self.raise(self.compared.movement > multiple * self.state.threshold(self.indicator), self.state.since, log);
        }
    }

    fn is_critical(&self, log: &AlertLog) -> bool {
        log.firing((self.rule.alert, "")).is_some_and(|alert| alert.severity == Severity::Critical)
    }

    fn raise(&self, critical: bool, since: Millis, log: &mut AlertLog) {
        let FaultDay { context, day, indicator, rule, compared: Compared { value, reference, .. }, .. } = *self;
        let uom = indicator.kpi.uom();
        let seen = (context.says(rule.symptom).with("value", PhraseValue::quantity(indicator.kpi, value)))
            .with("expected", PhraseValue::quantity(indicator.kpi, reference))
            .with("cleanliness", PhraseValue::quantity(Kpi::Cleanliness, f64::from(day.cleanliness)));
        let look_alikes = (rule.look_alikes)(context.asset.streams());
        let evidence = AlertEvidence {
            kpi: Some(indicator.kpi.name().to_owned()),
            value: Some(value),
            expected: Some(reference),
            uom: uom.to_owned(),
            load_points: context.load_points(day.load_points()),
            since: to_utc(since),
            ..AlertEvidence::default()
        };
        let detail = AlertDetail::new(
            rule.symptom,
            vec![seen],
            evidence,
            look_alikes::add(context, &look_alikes, None, diagnosis::worded(rule.causes)),
        );
        log.raise((rule.alert, ""), day.last, Severity::critical_if(critical), detail);
    }
}

impl LossState {
    /// Tells whether the fault accounts for the day's cleanliness.
    fn judge(&mut self, fault: &FaultDay, least_loss: f64, fouling: &Fouling, log: &mut AlertLog) -> bool {
        let FaultDay { context, day, indicator, rule, state, compared } = *fault;
        let share = compared.movement / state.threshold(indicator);
        let Some(sample) = DaySample::of(day) else { return false };
        self.sound_days.retain(|earlier| Some(earlier.first) >= fouling.cycle_from);
        // The loss is counted from the days before the indicator moved. Old fouling is no part of it.
        let before =
            number(median(self.sound_days.iter().map(|earlier| earlier.deposit(sample.conductance)))).unwrap_or(0.0);
        let loss = 1.0 / (1.0 + before) - sample.cleanliness;
        let is_clear = share > 1.0 && loss > least_loss.max(3.0 * fouling.cycle.error(&sample));
        let is_faulty = context.can_judge(day) && is_clear;
        let firing = log.firing((rule.alert, "")).is_some();
        // A movement that came without a loss is the new normal.
        if share < 0.4 || (state.has_moved && !is_faulty && !firing) {
            remember(&mut self.sound_days, sample, 5);
        }
        self.faulty_days =
            is_faulty.then(|| self.faulty_days.map_or((day.first, 1), |(since, days)| (since, days.saturating_add(1))));
        self.days_without_loss =
            if sample.cleanliness > 1.0 - least_loss { self.days_without_loss.saturating_add(1) } else { 0 };
        if self.days_without_loss >= 2 || !state.has_moved {
            log.resolve((rule.alert, ""), day.last);
        } else if let Some((since, 2..)) = self.faulty_days {
            let critical = Thresholds::of(context.asset).critical.is_some_and(|limit| sample.cleanliness < limit);
            fault.raise(critical || fault.is_critical(log), since, log);
        }
        is_faulty || (firing && share > 0.5 && self.days_without_loss == 0)
    }
}
