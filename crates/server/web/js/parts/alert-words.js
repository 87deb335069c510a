// An alert's message and its causes, worded so that they follow the viewer's language and uoms.

import { asRead, measure } from "../numbers.js";
import { timeText } from "../time.js";
import { causeWords, t } from "../words.js";
import { sentences } from "./phrases.js";

/** Writes one of an alert's figures. Those of a tag stay in the instrument's uom. @param {Alert} alert @param {Num} value */
export function figure({ evidence: { kpi, uom } }, value) {
  return kpi ? measure(uom, kpi).text(value) : asRead(value, uom);
}

/** @param {Alert} alert */
export function alertPeriod({ fired_at: fired, resolved_at: resolved }) {
  return [t("fired {time}", { time: timeText(fired) }), resolved && t("resolved {time}", { time: timeText(resolved) })]
    .filter(Boolean)
    .join(" · ");
}

/** An alert that an earlier release stored has no phrases, but its evidence has most of their values. @param {Alert} alert */
function phraseOfEvidence({ symptom, evidence: { kpi, uom, tag, partner, value, expected, limit } }) {
  const numbers = Object.entries({ value, expected, limit }).map(([blank, value]) => [
    blank,
    value != null && (kpi ? { quantity: { value, uom, kpi } } : { reading: { value, uom } }),
  ]);
  const names = Object.entries({ tag, partner }).map(([blank, name]) => [blank, name && { name }]);
  const term = ["kpi", kpi && { term: { of: "kpi", code: kpi, english: kpi } }];
  return { code: symptom, values: Object.fromEntries([...numbers, ...names, term]) };
}

/** @param {Alert} alert @param {Asset | undefined} asset */
export const alertMessage = (alert, asset) =>
  sentences(alert.phrases?.length ? alert.phrases : [phraseOfEvidence(alert)], asset) ?? alert.message;

/** A cause, and what to check next. @param {Cause} cause */
export function causeAndCheck(cause) {
  const [name, general] = causeWords(cause);
  if (cause.phrases?.length) {
    const particular = sentences(cause.phrases);
    return [name, particular ? `${particular} ${general}` : cause.check];
  }
  // An earlier release put the tags in the English text alone.
  return [name, !cause.phrases && cause.check.includes("would look the same") ? cause.check : general];
}
