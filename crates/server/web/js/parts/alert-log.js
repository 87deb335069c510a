// All that happened to an alert, and that people did with it, in order of time.

import { h } from "../dom.js";
import { millis, now, timeText } from "../time.js";
import { stateName, t } from "../words.js";
import { figure } from "./alert-words.js";

/** @typedef {{ time: string, text: string, note?: string | null }} Entry */

/** @param {Alert} alert @returns {Entry[]} */
function changes(alert) {
  const entries = alert.history.map(({ time, severity, value }, index) => {
    const later = severity === "critical" ? t("Became critical") : t("Went back to a warning");
    const text = index ? later : t("Fired: {severity}", { severity: stateName(severity) });
    // A sensor alert's suspect may have changed since, and with it the uom.
    return { time, text: value != null && alert.evidence.kpi ? `${text} (${figure(alert, value)})` : text };
  });
  if (alert.state === "retracted") return [...entries, { time: alert.updated_at, text: t("Retracted") }];
  return alert.resolved_at ? [...entries, { time: alert.resolved_at, text: t("Resolved") }] : entries;
}

/** @param {Alert} alert @returns {Entry[]} */
function deeds({ actions, resolved_at: resolved }) {
  return actions.flatMap(({ action, by: name, at, note, until }, index) => {
    /** @type {Record<string, string>} */
    const texts = {
      acknowledge: t("Acknowledged by {name}", { name }),
      note: t("Note by {name}", { name }),
      shelve: t("Shelved by {name} until {time}", { name, time: timeText(until ?? at) }),
      unshelve: t("Unshelved by {name}", { name }),
    };
    const entry = { time: at, text: texts[action] ?? `${action} · ${name}`, note };
    const next = actions.slice(index + 1).find((later) => later.action.endsWith("shelve"));
    const ranOut = until && [now(), next?.at, resolved].every((end) => end == null || millis(until) <= millis(end));
    return ranOut ? [entry, { time: until, text: t("The shelving ended") }] : [entry];
  });
}

/** Nothing, if all that happened is in the alert's heading. @param {Alert} alert */
export function alertLog(alert) {
  if (!alert.actions.length && alert.history.length < 2) return null;
  const entries = [...changes(alert), ...deeds(alert)].sort((a, b) => millis(a.time) - millis(b.time));
  const item = (/** @type {Entry} */ { time, text, note }) =>
    h(
      "li",
      "",
      h("time", { class: "quiet", datetime: time }, timeText(time)),
      h("div", "", h("b", "", text), note && h("p", "note", note)),
    );
  return h("ol", { class: "alert-log", "aria-label": t("What happened") }, entries.map(item));
}
