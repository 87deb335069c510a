// An asset against load: now beside the baseline, as a chart and as a table.

import { get } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, asRead, largest, measureOf, significant } from "../../numbers.js";
import { withCode, empty, fold, panel, scroller, withUom } from "../../parts/blocks.js";
import { chart, key, loadCharts, plain } from "../../parts/chart.js";
import { keyFirst } from "../../plant.js";
import { DAY, addDays, fromSiteClock, millis, periodText } from "../../time.js";
import { symbolOf } from "../../uoms.js";
import { kpiLabel, loadPointName, t } from "../../words.js";
import { loadSeries, openWorksheet } from "./series.js";
import { markerSize, markers } from "./traces.js";
import { chosenKpi, kpiFilter } from "./trends.js";

/** @import { Series } from "./series.js" */
/** @typedef {LoadPoints["load_points"]} Bands */

/** @param {AssetView} view */
export async function byLoadTab(view) {
  const { unit, asset } = view;
  /** @type {LoadPoints} */
  const { baseline, load_points: all } = await get(["assets", asset.id, "load-points"]);
  // Until the baseline is complete it is the same days as now, and there is nothing to compare.
  const bands = all.map((band) => ({ ...band, baseline: baseline?.complete ? band.baseline : null }));
  const run = bands.filter((band) => band.now || band.baseline);
  if (!run.length) return empty(t("Every point so far is left out. The trends and the worksheet say why."));
  const period =
    baseline?.complete &&
    baseline.to &&
    t("The baseline is {period}.", { period: periodText(baseline.from, millis(baseline.to) - 1) });
  return [
    unit.load_uom && (await loadChart(view, run)),
    panel(
      t("Each load point"),
      null,
      h("p", "hint", t("Now is the typical value of the last week at each load point."), " ", period),
      loadTable(unit, asset, run),
      lacking(asset),
    ),
  ];
}

/** @param {AssetView} view @param {Bands} bands */
async function loadChart(view, bands) {
  const { unit, asset } = view;
  const kpi = chosenKpi(view);
  const fetch = (/** @type {"now" | "baseline"} */ when) =>
    Promise.all(
      bands.flatMap((band) => {
        const days = band[when];
        if (!days) return [];
        const span = { from: fromSiteClock(days.first_day), to: fromSiteClock(addDays(days.last_day, 1)) };
        return [
          loadSeries(
            asset,
            [kpi],
            span,
            days.count < 500 ? null : span.to - span.from > 45 * DAY ? "1d" : "1h",
            band.name,
          ),
        ];
      }),
    );
  const [now, baseline] = await Promise.all([fetch("now"), fetch("baseline"), loadCharts()]);
  const size = markerSize(now.reduce((sum, { points }) => sum + points.length, 0)) + 1;
  /** @param {Series} series @param {import("../../parts/chart.js").Trace["marker"]} marker */
  const against = (series, marker) => ({
    ...markers({ unit, asset, kpi }, series, marker),
    x: series.points.map((point) => point.load),
  });
  /** @param {import("../../parts/chart.js").Colour} colour */
  const draw = (colour) => ({
    traces: [
      ...baseline.map((series) => against(series, { symbol: "circle-open", size, color: colour("quiet", 0.55) })),
      ...now.map((series) => against(series, { size, color: colour("series-1") })),
    ],
    layout: {
      xaxis: { title: { text: plain(`${t("Load")}, ${symbolOf(unit.load_uom ?? "")}`) } },
      yaxis: { title: { text: plain(measureOf(asset, kpi).symbol) } },
    },
  });
  const label = t("{kpi} against load", { kpi: kpiLabel(asset, kpi) });
  const keys = [key("circle", "series-1", t("Now")), baseline.length > 0 && key("ring", "quiet", t("Baseline"))];
  const drawn = [...now, ...baseline].some(({ points }) => points.length);
  return panel(
    label,
    kpiFilter(view),
    drawn
      ? chart({ label, draw, onPick: (pick) => openWorksheet(asset, pick) }, keys)
      : empty(t("No usable point has this KPI yet.")),
  );
}

/** @param {Unit} unit @param {Asset} asset @param {Bands} bands */
function loadTable(unit, asset, bands) {
  const compared = bands.some((band) => band.baseline);
  const titles = compared ? [t("Baseline"), t("Now"), t("Change")] : [t("Now")];
  const cells = (/** @type {string[]} */ [before, now, change]) =>
    compared
      ? [h("td", "number quiet first", before), h("td", "number", now), h("td", "number quiet", change)]
      : h("td", "number", now);
  const row = (/** @type {Child} */ name, /** @type {(band: Bands[0]) => string[]} */ values) =>
    h(
      "tr",
      "",
      h("th", { scope: "row" }, name),
      bands.map((band) => cells(values(band))),
    );
  const kpis = asset.kpis.filter(({ name }) =>
    bands.some((band) => (band.now?.kpis[name] ?? band.baseline?.kpis[name]) != null),
  );
  const rows = keyFirst(
    asset,
    kpis.map(({ name }) => name),
  ).map((name) => {
    const size = largest(bands.flatMap((band) => [band.baseline?.kpis[name], band.now?.kpis[name]]));
    const { number, gap, symbol } = measureOf(asset, name);
    return row(withUom(kpiLabel(asset, name), symbol), (band) => {
      const [before, now] = [band.baseline?.kpis[name], band.now?.kpis[name]];
      return [number(before, size), number(now, size), before == null || now == null ? NONE : gap(now - before, size)];
    });
  });
  const group = (/** @type {Bands[0]} */ band) =>
    h(
      "th",
      { colspan: titles.length, scope: "colgroup", class: compared ? "group first" : "number" },
      loadPointName(band.name),
      h("small", "", band.now ? periodText(band.now.first_day, band.now.last_day) : NONE),
    );
  const head = h(
    "thead",
    "",
    h("tr", "", h("th", { scope: "col", rowspan: compared && 2 }, "KPI"), bands.map(group)),
    compared &&
      h(
        "tr",
        "",
        bands.map(() =>
          titles.map((title, index) => h("th", { scope: "col", class: index ? "number" : "number first" }, title)),
        ),
      ),
  );
  const load = (/** @type {Typical | null} */ days) => asRead(days?.load ?? null, null);
  const count = (/** @type {Typical | null} */ days) => (days ? significant(days.count, 1) : NONE);
  const body = h(
    "tbody",
    "",
    unit.load_uom &&
      row(withUom(t("Load"), symbolOf(unit.load_uom)), (band) => [load(band.baseline), load(band.now), ""]),
    rows,
    row(t("Points"), (band) => [count(band.baseline), count(band.now), ""]),
  );
  return scroller(t("Each load point"), h("table", "compact pinned", head, body));
}

/** @param {Asset} asset */
function lacking(asset) {
  const needs = [...new Set(asset.lacking.map((lack) => lack.needs))];
  const entry = (/** @type {string} */ need) =>
    h(
      "p",
      "cause",
      h("b", "", withCode(need)),
      asset.lacking
        .filter((lack) => lack.needs === need)
        .map((lack) => lack.kpi)
        .join(", "),
    );
  return needs.length > 0 && fold("lacking", t("What more in the plant file would give"), needs.map(entry));
}
