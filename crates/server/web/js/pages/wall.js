// The overview for a screen that nobody scrolls: what does not fit is shown in turn.

import { h } from "../dom.js";
import { alertLine, stoppedLines } from "../parts/alert-lines.js";
import { card } from "../parts/asset-card.js";
import { heading, notice } from "../parts/blocks.js";
import { pager } from "../parts/pager.js";
import { unitHead } from "../parts/unit-age.js";
import { href } from "../route.js";
import { now, timeText } from "../time.js";
import { t } from "../words.js";

/** The most cards that each style of `wall.css` is for. The more there are, the less each one holds. */
const STYLES = /** @type {const} */ ([
  [3, "large"],
  [8, "full"],
  [12, "brief"],
]);

/**
 * @param {Plant} plant @param {Child} tally @param {Unit[]} units
 * @param {import("../parts/asset-card.js").Glance[]} glances Worst first. @param {Alert[]} alerts Worst first.
 */
export function wallContent(plant, tally, units, glances, alerts) {
  const style = STYLES.find(([most]) => glances.length <= most)?.[1] ?? "brief least";
  const lines = [
    ...stoppedLines(plant, alerts),
    ...alerts.filter((alert) => alert.kind !== "stale").map((alert) => alertLine(alert, plant)),
  ];
  const leave = h("a", { class: "button", href: href([]) }, t("Leave wall screen"));
  const heads = units.map((unit) => unitHead(unit, glances));
  const cards = glances.map((glance) => card(glance, units.length > 1));
  return [
    heading(plant.site.name, tally, h("b", "", timeText(now())), leave),
    h(
      "div",
      "wall-parts",
      h("section", "wall-assets", pager("wall-units", heads), pager(`wall-cards ${style}`, cards)),
      h(
        "section",
        "wall-alerts",
        h("h2", "", `${t("Alerts")} (${lines.length})`),
        pager("wall-lines", lines.length ? lines : notice("ok", t("No alert is active."))),
      ),
    ),
  ];
}
