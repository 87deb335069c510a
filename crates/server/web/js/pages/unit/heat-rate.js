// A unit's heat rate against its target day by day, and the losses that make up the difference.

import { get } from "../../api.js";
import { h } from "../../dom.js";
import { measure } from "../../numbers.js";
import { fold, numeric, panel, table, tabs } from "../../parts/blocks.js";
import { chart, key, loadCharts, plain } from "../../parts/chart.js";
import { hrefWith } from "../../route.js";
import { DAY, addDays, dateText, millis, runs, siteDay } from "../../time.js";
import { t } from "../../words.js";
import { timeAxis } from "../asset/traces.js";
import { lossesTab } from "../plan/losses.js";
import { waterfall } from "./waterfall.js";

/** @param {UnitView} view */
export async function heatRateTab({ route, plant, unit, assets }) {
  const { from, to, against } = route.query;
  const query = { from, to, against: against === "design" ? "design" : "baseline" };
  /** @type {[Losses & { days: DayRate[] }, Child[], void]} */
  const [losses, [toolbar, ...details]] = await Promise.all([
    get(["units", unit.id, "losses"], query),
    lossesTab(route, plant, [unit]),
    loadCharts(),
  ]);
  const title = losses.kpi === "turbine_heat_rate" ? t("Turbine heat rate") : t("Heat rate");
  const steps = waterfall(losses, assets, title);
  return [
    toolbar,
    losses.days.length > 0 &&
      panel(
        t("{kpi} against target", { kpi: title }),
        lengths(losses),
        rateChart(losses, title),
        dayTable(losses.days, title),
      ),
    steps && panel(t("Where the heat rate is lost"), !losses.days.length && lengths(losses), steps),
    details,
  ];
}

/** Periods of a usual length that end where this one does. @param {Losses} losses */
function lengths({ from, to }) {
  const names = { 30: t("Month"), 90: t("Quarter"), 366: t("Year") };
  return tabs(
    t("Range"),
    Object.entries(names).map(([days, name]) => {
      const first = addDays(siteDay(to), -Number(days));
      return [name, hrefWith({ from: first }), first === siteDay(from)];
    }),
    "segments",
  );
}

/** @param {Losses & { days: DayRate[] }} losses @param {string} title */
function rateChart({ days, from, to }, title) {
  const { value, text, symbol } = measure("kJ/kWh");
  const parts = runs(days.map((day) => ({ ...day, time: Date.parse(day.day) + DAY / 2 })));
  /** @template Value @param {(day: DayRate) => Value} of */
  const along = (of) => parts.flatMap((run) => [...run.map(of), null]);
  const x = along(({ day }) => `${day}T12:00`);
  const hovertext = along(({ day, heat_rate: rate, target }) =>
    plain(dateText(day), `${title}: ${text(rate)}`, `${t("Target")}: ${text(target)}`),
  ).map((line) => line ?? "");
  const size = days.length > 100 ? 3 : 5;
  /** @type {import("../../parts/chart.js").Chart["draw"]} */
  const draw = (colour) => ({
    traces: [
      {
        mode: "lines+markers",
        x,
        y: along(({ target }) => (target == null ? null : value(target))),
        line: { color: colour("series-2"), width: 1.5, dash: "dash" },
        marker: { symbol: "line-ew-open", size: size + 1 },
        hoverinfo: "skip",
      },
      {
        mode: "lines+markers",
        x,
        y: along((day) => value(day.heat_rate)),
        line: { color: colour("series-1"), width: 1.8 },
        marker: { size },
        hoverinfo: "text",
        hovertext,
      },
    ],
    layout: { xaxis: timeAxis({ from: millis(from), to: millis(to) }), yaxis: { title: { text: symbol } } },
  });
  return chart({ label: t("{kpi} over time", { kpi: title }), draw }, [
    key("line", "series-1", t("Mean of each day")),
    days.some(({ target }) => target != null)
      ? key("dashes", "series-2", t("Target at that day's loads"))
      : h("span", "", t("There is no target for this period.")),
  ]);
}

/** @param {DayRate[]} days @param {string} title */
function dayTable(days, title) {
  const { text } = measure("kJ/kWh");
  const rows = days.toReversed().map((day) => [dateText(day.day), text(day.heat_rate), text(day.target)]);
  const columns = [t("Day"), numeric(title), numeric(t("Target"))];
  return fold("days", t("Show as a table"), h("div", "tall", table(title, columns, rows, "compact")));
}
