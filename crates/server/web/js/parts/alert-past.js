// An alert as it stood in a past period, without what became of it later.

import { millis } from "../time.js";

/**
 * Its severity is the worst that it had in the period, and it is resolved only if it was by the period's end.
 * @param {Alert} alert @param {Span} span @returns {Alert}
 */
export function alertDuring(alert, { from, to }) {
  const history = alert.history.filter(({ time }) => millis(time) < to);
  const inForce = history.filter((_, index) => index === history.length - 1 || millis(history[index + 1].time) > from);
  const severity = inForce.some((change) => change.severity === "critical") ? "critical" : "warning";
  const resolved = alert.resolved_at && millis(alert.resolved_at) < to ? alert.resolved_at : null;
  return { ...alert, history, severity, worst_severity: severity, resolved_at: resolved };
}

/** The stretches of a period in which an alert had one severity. @param {Alert} alert @param {Span} span */
export function severitySpans(alert, span) {
  const { history, resolved_at: resolved } = alertDuring(alert, span);
  return history.map(({ time, severity }, index) => ({
    from: millis(time),
    to: millis(history[index + 1]?.time ?? resolved ?? span.to),
    severity,
  }));
}
