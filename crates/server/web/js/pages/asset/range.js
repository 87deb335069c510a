// The stretch of time that an asset's or a tag's charts show. It is in the address, and ends at the newest data by default.

import { get } from "../../api.js";
import { h } from "../../dom.js";
import { tabs } from "../../parts/blocks.js";
import { field } from "../../parts/forms.js";
import { icon } from "../../parts/icons.js";
import { goWith, hrefWith } from "../../route.js";
import { DAY, MINUTE, addDays, fromSiteClock, millis, siteClock, siteDay } from "../../time.js";
import { t } from "../../words.js";

/** @type {Record<string, number>} */
const LENGTHS = { "1d": DAY, "7d": 7 * DAY, "30d": 30 * DAY, "90d": 90 * DAY, "1y": 366 * DAY, all: Infinity };

/** @typedef {Span & { preset: string | null, open: boolean }} Range It is `open` if it follows the newest data. */

/** @param {AssetView} view @returns {Promise<Range>} */
export async function readRange({ route: { query }, asset, health }) {
  /** @type {Points} */
  const { points } = await get(["assets", asset.id, "kpis"], { kpi: "cleanliness", limit: 1 });
  const newest = millis(health.as_of ?? 0);
  return rangeOf(query, millis(points[0]?.time ?? newest), newest);
}

/** @param {Route["query"]} query @param {number} first The time of the oldest data. @param {number} newest @returns {Range} */
export function rangeOf(query, first, newest) {
  const [from, to] = [query.from, query.to].map((text) => fromSiteClock(text ?? ""));
  const open = Number.isNaN(to);
  const end = open ? Math.max(newest, from || newest) + MINUTE : to;
  if (from < end) return { from, to: end, preset: null, open };
  const preset = Object.hasOwn(LENGTHS, query.range) ? query.range : "1y";
  return {
    from: Math.min(Math.max(end - LENGTHS[preset], first), end - MINUTE),
    to: end,
    preset: open ? preset : null,
    open,
  };
}

/** @param {number} time */
const written = (time) => siteClock(time).slice(0, 16).replace("T00:00", "");

/** @param {Span} span */
const queryOf = ({ from, to }) => ({ range: null, from: written(from), to: written(Math.max(to, from + MINUTE)) });

/** @param {string[] | null} ends As the chart's axis has them. */
export function zoomTo(ends) {
  goWith(ends ? queryOf({ from: fromSiteClock(ends[0]), to: fromSiteClock(ends[1]) }) : { from: null, to: null });
}

/** @param {Range} range */
export function rangeTools({ from, to, preset }) {
  const names = {
    "1d": t("Day"),
    "7d": t("Week"),
    "30d": t("Month"),
    "90d": t("Quarter"),
    "1y": t("Year"),
    all: t("All"),
  };
  const shift = (/** @type {number} */ by, /** @type {string} */ name, /** @type {string} */ label) =>
    h(
      "a",
      { class: "button", href: hrefWith(queryOf({ from: from + by, to: to + by })), "aria-label": label, title: label },
      icon(name),
    );
  const step = Math.max(to - from, 60 * MINUTE) / 2;
  return h(
    "div",
    "toolbar",
    tabs(
      t("Range"),
      Object.entries(names).map(([range, name]) => [name, hrefWith({ range, from: null, to: null }), range === preset]),
      "segments",
    ),
    h("span", "tools", shift(-step, "earlier", t("Earlier")), shift(step, "later", t("Later"))),
    dayPicker({ from, to }),
  );
}

/** Two dates, both included, that go into the address as `from` and `to`. @param {Span} span */
export function dayPicker({ from, to }) {
  const [first, last] = [from, to - 1].map((time) =>
    h("input", { type: "date", required: true, value: siteDay(time), max: "9998-12-31" }),
  );
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    const [start, end] = [first.value, last.value].sort();
    goWith({ range: null, from: start, to: addDays(end, 1) });
  };
  return h(
    "form",
    { class: "tools days", onsubmit },
    field(t("From"), first),
    field(t("To"), last),
    h("button", "", t("Show")),
  );
}
