// A tag's estimated error over time: as a chart, and as a small line for a table.

import { h, svg } from "../../dom.js";
import { fold, numeric, table } from "../../parts/blocks.js";
import { chart, key, plain } from "../../parts/chart.js";
import { tagMeasure } from "../../tag-uoms.js";
import { DAY, dateText, fromSiteClock, millis, runs, siteClock, timeText } from "../../time.js";
import { eventName, t } from "../../words.js";
import { timeAxis } from "../asset/traces.js";

/** @param {DayError[]} errors */
const stretches = (errors) => runs(errors.map((day) => ({ ...day, time: fromSiteClock(day.day) + DAY / 2 })));

/** @param {Tag} tag @param {DayError[]} errors @param {PlantEvent[]} calibrations */
export function errorChart(tag, errors, calibrations) {
  const { difference, errorText, gapSymbol } = tagMeasure(tag);
  const parts = stretches(errors);
  const days = parts.flat();
  const times = [...days.map(({ time }) => time), ...calibrations.map(({ time }) => millis(time))];
  const span = { from: days[0].time - DAY, to: Math.max(...times) + DAY };
  const edge = (/** @type {DayError} */ day, /** @type {number} */ side) =>
    difference(day.error + side * day.plus_minus);
  /** @type {import("../../parts/chart.js").Chart["draw"]} */
  const draw = (colour) => ({
    traces: [
      {
        mode: "lines",
        x: parts.flatMap((run) => [...[...run, ...run.toReversed()].map(({ time }) => siteClock(time)), null]),
        y: parts.flatMap((run) => [
          ...run.map((day) => edge(day, 1)),
          ...run.toReversed().map((day) => edge(day, -1)),
          null,
        ]),
        fill: "toself",
        fillcolor: colour("series-1", 0.14),
        line: { width: 1, color: colour("series-1", 0.14) },
        hoverinfo: "skip",
      },
      {
        mode: "lines+markers",
        x: parts.flatMap((run) => [...run.map(({ time }) => siteClock(time)), null]),
        y: parts.flatMap((run) => [...run.map((day) => edge(day, 0)), null]),
        hovertext: parts.flatMap((run) => [
          ...run.map((day) => plain(dateText(day.day), errorText(day.error, day.plus_minus))),
          "",
        ]),
        hoverinfo: "text",
        line: { color: colour("series-1"), width: 1.8 },
        marker: { size: days.length > 60 ? 3 : 5 },
      },
      {
        mode: "markers",
        x: calibrations.map(({ time }) => siteClock(time)),
        y: calibrations.map(() => 0),
        marker: { symbol: "triangle-down", size: 12, color: colour("text") },
        hovertext: calibrations.map(({ kind, time }) => plain(eventName(kind), timeText(time))),
        hoverinfo: "text",
      },
    ],
    layout: {
      xaxis: timeAxis(span),
      yaxis: { title: { text: plain(gapSymbol) }, rangemode: "tozero", zeroline: true, zerolinecolor: colour("quiet") },
    },
  });
  const label = t("Estimated error of {tag}", { tag: tag.name });
  const rows = errors.toReversed().map((day) => [dateText(day.day), errorText(day.error, day.plus_minus)]);
  return [
    chart({ label, draw }, [
      key("line", "series-1", t("Reading less the truth, since the baseline")),
      key("band", "series-1", t("Its uncertainty")),
      calibrations.length > 0 && key("triangle-down", "text", t("Calibration")),
    ]),
    fold(
      `errors ${tag.name}`,
      t("Show as a table"),
      h("div", "tall", table(label, [t("Day"), numeric(t("Estimated error"))], rows, "compact")),
    ),
  ];
}

/** Its height is at least three times the uncertainty, so that noise looks flat. @param {DayError[]} errors */
export function errorLine(errors) {
  const parts = stretches(errors);
  const days = parts.flat();
  const [first, length] = [days[0].time, Math.max(DAY, days[days.length - 1].time - days[0].time)];
  const margin = errors.map((day) => day.plus_minus).sort((a, b) => a - b)[errors.length >> 1];
  const height = Math.max(3 * margin, ...errors.map(({ error }) => Math.abs(error))) || 1;
  const point = (/** @type {(typeof days)[0]} */ { time, error }) =>
    `${(1 + (118 * (time - first)) / length).toFixed(1)} ${(12 - (11 * error) / height).toFixed(1)}`;
  return svg(
    "svg",
    { class: "error-line", viewBox: "0 0 120 24", "aria-hidden": "true" },
    svg("path", { class: "zero", d: "M0 12h120" }),
    svg("path", { d: parts.map((run) => `M${run.map(point).join("L")}h0`).join("") }),
  );
}
