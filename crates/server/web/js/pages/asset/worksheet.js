// One point, step by step from its readings to its KPIs.

import { ApiError, get, unlessMissing } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, fixed, measure, significant, withSymbol } from "../../numbers.js";
import { empty, notice, numeric, panel, scroller, table } from "../../parts/blocks.js";
import { loadCharts } from "../../parts/chart.js";
import { field } from "../../parts/forms.js";
import { has, reasons } from "../../plant.js";
import { goWith, hrefWith } from "../../route.js";
import { siteClock, timeText } from "../../time.js";
import { shownAs, symbolOf } from "../../uoms.js";
import { flagName, kpiLabel, t } from "../../words.js";
import { profileChart } from "./profile.js";

/** Enough to follow the working by hand. */
const FIGURES = 5;

/** @param {AssetView} view */
export async function worksheetTab({ route: { query }, asset }) {
  /** @type {Latest} */
  const latest = await get(["assets", asset.id, "latest"]);
  const time = query.time ?? latest.usable?.time;
  /** @type {Worksheet | ApiError} */
  const sheet = await get(["assets", asset.id, "worksheet"], { time }).catch((error) => {
    if (error instanceof ApiError && [400, 404].includes(error.status)) return error;
    throw error;
  });
  if (sheet instanceof ApiError) return [timeTools(null, true), empty(sheet.message)];
  // There is a profile only where all four end temperatures are known, as they are for an LMTD.
  const complete = sheet.steps.some((step) => step.name.startsWith("lmtd"));
  /** @type {[Profile | null, void]} */
  const [profile] = await Promise.all([
    complete ? get(["assets", asset.id, "profile"], { time: sheet.time }).catch(unlessMissing) : null,
    loadCharts(),
  ]);
  const [why, warnings] = [reasons(sheet), sheet.flags.filter((flag) => !reasons(sheet).includes(flag))].map((flags) =>
    flags.map(flagName).join(", "),
  );
  return [
    timeTools(sheet.time, "time" in query),
    why && notice("warning", t("This point is left out of trends and alerts: {reasons}.", { reasons: why })),
    warnings && notice("info", t("Read with care: {reasons}.", { reasons: warnings })),
    h(
      "div",
      "columns",
      profile && profile.points.length > 0 && panel(t("Temperature profile"), null, profileChart(profile)),
      sheet.uncertainty.length > 0 && panel(t("What the instruments allow"), null, uncertainty(sheet, asset)),
    ),
    panel(t("Worksheet of {time}", { time: timeText(sheet.time) }), null, steps(sheet, asset)),
  ];
}

/** @param {string | null} time @param {boolean} chosen */
export function timeTools(time, chosen) {
  const box = h("input", { type: "datetime-local", required: true, value: time && siteClock(time).slice(0, 16) });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    goWith({ time: box.value });
  };
  const newest = chosen && h("a", { class: "button", href: hrefWith({ time: null }) }, t("Newest usable point"));
  return h("form", { class: "toolbar tight", onsubmit }, field(t("Time"), box), h("button", "", t("Show")), newest);
}

/** @param {Worksheet} sheet @param {Asset} asset */
function uncertainty(sheet, asset) {
  const rows = sheet.uncertainty.map(({ kpi, value, plus_minus: plusMinus, uom, contributions: [largest] }) => {
    const { number, gap, symbol } = measure(uom, kpi);
    const doubt = largest
      ? [largest.tag, h("small", "", t("{share} of the variance", { share: withSymbol(fixed(largest.share), "%") }))]
      : NONE;
    return [kpiLabel(asset, kpi), withSymbol(`${number(value)} ± ${gap(plusMinus, value, false)}`, symbol), doubt];
  });
  return table(t("What the instruments allow"), ["KPI", numeric(t("Value")), t("Weakest instrument")], rows, "stacked");
}

/** @param {Worksheet} sheet @param {Asset} asset */
function steps(sheet, asset) {
  /** @type {[string, Step[]][]} */
  const groups = [];
  for (const step of sheet.steps) {
    if (groups.at(-1)?.[0] !== step.group) groups.push([step.group, []]);
    groups.at(-1)?.[1].push(step);
  }
  const row = (/** @type {Step} */ step) => {
    const [reading, kpi] = [step.group === "Readings", step.group !== "Readings" && has(asset, step.name)];
    const { value, symbol } = reading
      ? { value: Number, symbol: symbolOf(step.uom) }
      : shownAs(step.uom, kpi ? step.name : "");
    const repeats = kpi && step.note === asset.kpis.find((column) => column.name === step.name)?.label;
    return h(
      "tr",
      kpi ? "result" : "",
      h("th", { scope: "row" }, kpi ? kpiLabel(asset, step.name) : step.name),
      h("td", "number", step.value == null ? NONE : significant(value(step.value), reading ? 7 : FIGURES)),
      h("td", "uom", symbol),
      h("td", { class: "formula", lang: "en" }, step.formula, step.note && !repeats && h("small", "", step.note)),
    );
  };
  const head = h(
    "tr",
    "",
    h("th", { scope: "col" }, t("Step")),
    h("th", { scope: "col", class: "number" }, t("Value")),
    h("td"),
    h("th", { scope: "col" }, t("How it is found")),
  );
  const bodies = groups.map(([group, steps]) =>
    h("tbody", "", h("tr", "group-row", h("th", { colspan: 4, scope: "rowgroup" }, t(group))), steps.map(row)),
  );
  return scroller(t("Worksheet"), h("table", "compact worksheet", h("thead", "", head), bodies));
}
