// Alerts in a line or two each, with a link to the whole.

import { h } from "../dom.js";
import { byId, unitName } from "../plant.js";
import { href } from "../route.js";
import { momentText } from "../time.js";
import { alertName, stateName, t } from "../words.js";
import { alertMessage } from "./alert-words.js";
import { notice } from "./blocks.js";
import { icon } from "./icons.js";
import { hasStopped } from "./standing.js";

/** @param {Alert[]} alerts */
export function worstFirst(alerts) {
  const urgency = (/** @type {Alert} */ alert) =>
    4 * Number(alert.severity === "critical") + 2 * Number(!alert.shelved) + Number(!alert.acknowledged);
  return alerts.toSorted((a, b) => urgency(b) - urgency(a));
}

/** @param {Alert} alert */
const alertHref = ({ id }) => href(["alerts"], { id });
/** @param {Alert} alert */
const handled = (alert) => (alert.shelved ? t("shelved") : alert.acknowledged && t("acknowledged"));
/** @param {Alert} alert */
const severity = (alert) => h("span", "unseen", `${stateName(alert.severity)}: `);

/** For a place that already names the asset. @param {Alert} alert */
export function alertLink(alert) {
  const words = [alertName(alert.kind), alert.evidence.tag, handled(alert)].filter(Boolean).join(" · ");
  return h("a", { class: alert.severity, href: alertHref(alert) }, icon(alert.severity), severity(alert), words);
}

/** @param {"warning" | "critical" | "info"} level @param {Child[]} content */
function line(level, ...content) {
  const element = notice(level, content);
  element.classList.add("alert-line");
  return element;
}

/** @param {Alert} alert @param {Plant} plant */
export function alertLine(alert, plant) {
  const [asset, unit] = [byId(plant.assets, alert.asset), unitName(plant, alert.unit)];
  const several = plant.units.filter(({ example }) => !example).length > 1;
  const notes = [asset && several && unit, t("since {date}", { date: momentText(alert.fired_at) }), handled(alert)];
  return line(
    alert.shelved ? "info" : alert.severity,
    h("a", { href: alertHref(alert) }, severity(alert), `${alertName(alert.kind)} · ${asset?.name ?? unit}`),
    h("p", "", alertMessage(alert, asset)),
    h("small", "", notes.filter(Boolean).join(" · ")),
  );
}

/** One for each unit whose readings have stopped, whether or not its alert has fired yet. @param {Plant} plant @param {Alert[]} alerts */
export function stoppedLines(plant, alerts) {
  return plant.units.flatMap((unit) => {
    const alert = alerts.find((alert) => alert.kind === "stale" && alert.unit === unit.id);
    if (!alert && !hasStopped(unit)) return [];
    const last = unit.newest_reading && t("Last reading: {time}", { time: momentText(unit.newest_reading) });
    return line(
      "warning",
      h("a", { href: alert ? alertHref(alert) : href(["units", unit.id]) }, `${alertName("stale")} · ${unit.name}`),
      h("p", "", [last, alert && handled(alert)].filter(Boolean).join(" · ")),
    );
  });
}
