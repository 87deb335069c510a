// The marks that the charts over time share.

import { asRead, fixed, measureOf } from "../../numbers.js";
import { key, plain } from "../../parts/chart.js";
import { limitsOf, reasons, valueOf } from "../../plant.js";
import { DAY, HOUR, dateText, millis, runs, siteClock, timeText } from "../../time.js";
import { flagName, kpiLabel, loadPointName, stateName, t } from "../../words.js";

/** @import { Colour, Layout, Trace } from "../../parts/chart.js" */
/** @import { Series } from "./series.js" */
/** @typedef {{ unit: Unit, asset: Asset, kpi: string }} Subject */

/** A day is drawn at its noon and an hour at its middle. @param {Series} series @param {Point} point */
const placeOf = ({ bucket }, point) =>
  siteClock(millis(point.time) + (bucket === "1d" ? DAY / 2 : bucket ? HOUR / 2 : 0));

/** @param {Subject} subject @param {Series} series @param {Point} point */
function tooltip({ unit, asset, kpi }, { bucket }, point) {
  const { text, number } = measureOf(asset, kpi);
  const why = reasons(point).map(flagName).join(", ");
  return plain(
    bucket === "1d" ? dateText(point.time) : timeText(point.time),
    `${kpiLabel(asset, kpi)}: ${text(valueOf(point, kpi))}`,
    point.low &&
      t("{count} points, from {low} to {high}", {
        count: fixed(point.count ?? 0),
        low: number(point.low[kpi]),
        high: text(point.high?.[kpi]),
      }),
    point.load != null &&
      [asRead(point.load, unit.load_uom), point.load_point && loadPointName(point.load_point)]
        .filter(Boolean)
        .join(", "),
    why && t("Left out: {reasons}", { reasons: why }),
  );
}

/** Markers that can be hovered and clicked. @param {Subject} subject @param {Series} series @param {Trace["marker"]} marker @returns {Trace} */
export function markers(subject, series, marker) {
  const { kpi } = subject;
  const { value } = measureOf(subject.asset, kpi);
  const points = series.points.filter((point) => valueOf(point, kpi) != null);
  /** @type {any[]} */
  const customdata = points.map((point) => ({
    time: point.time,
    bucket: series.bucket,
    loadPoint: point.load_point,
    kpi,
    value: valueOf(point, kpi),
  }));
  return {
    mode: "markers",
    x: points.map((point) => placeOf(series, point)),
    y: points.map((point) => value(valueOf(point, kpi) ?? 0)),
    hovertext: points.map((point) => tooltip(subject, series, point)),
    hoverinfo: "text",
    marker,
    customdata,
  };
}

/** @param {number} count */
export const markerSize = (count) => (count < 15 ? 9 : count < 200 ? 5 : 3.5);

/** @param {Subject} subject @param {Series} series @param {Trace["line"]} style @returns {Trace} */
export function line({ asset, kpi }, series, style) {
  const { value } = measureOf(asset, kpi);
  const parts = runs(series.points.filter((point) => valueOf(point, kpi) != null));
  return {
    mode: "lines",
    x: parts.flatMap((run) => [...run.map((point) => placeOf(series, point)), null]),
    y: parts.flatMap((run) => [...run.map((point) => value(valueOf(point, kpi) ?? 0)), null]),
    hoverinfo: "skip",
    line: style,
  };
}

/** The band between each bucket's extremes. @param {Subject} subject @param {Series} series @param {string} fillcolor @returns {Trace} */
export function extremes({ asset, kpi }, series, fillcolor) {
  const { value } = measureOf(asset, kpi);
  const parts = runs(series.points.filter((point) => point.low?.[kpi] != null));
  return {
    mode: "lines",
    x: parts.flatMap((run) => [...[...run, ...run.toReversed()].map((point) => placeOf(series, point)), null]),
    y: parts.flatMap((run) => [
      ...run.map((point) => value(point.high?.[kpi] ?? 0)),
      ...run.toReversed().map((point) => value(point.low?.[kpi] ?? 0)),
      null,
    ]),
    fill: "toself",
    fillcolor,
    // A bucket with no neighbour has no area, and shows as this outline.
    line: { width: 1, color: fillcolor },
    hoverinfo: "skip",
  };
}

/** @param {Subject} subject @param {Colour} colour @returns {NonNullable<Layout["shapes"]>} */
export function limitLines({ asset, kpi }, colour) {
  const { value } = measureOf(asset, kpi);
  return limitsOf(asset, kpi).map((limit) => ({
    type: "line",
    xref: "paper",
    x0: 0,
    x1: 1,
    y0: value(limit.value),
    y1: value(limit.value),
    line: { color: colour(limit.severity), width: 1, dash: limit.severity === "warning" ? "dash" : "solid" },
  }));
}

/** The limits' entries in a legend. On the chart their names would cover the points. @param {Subject} subject */
export function limitKeys({ asset, kpi }) {
  const { text } = measureOf(asset, kpi);
  return limitsOf(asset, kpi).map(({ severity, value }) =>
    key(severity === "warning" ? "dashes" : "line", severity, `${stateName(severity)} ${text(value)}`),
  );
}

/** @param {Span} span @returns {Layout["xaxis"]} */
export function timeAxis({ from, to }) {
  const margin = to - from < 10 * 60_000 ? HOUR : (to - from) / 60;
  /** @type {[number | null, number | null, string][]} */
  const formats = [
    [null, DAY - 1, "%H:%M\n%-d %b %Y"],
    [DAY, 27 * DAY, "%-d %b\n%Y"],
    [27 * DAY, null, "%b\n%Y"],
  ];
  return {
    type: "date",
    range: [siteClock(from - margin), siteClock(to + margin)],
    tickangle: 0,
    tickformatstops: formats.map(([least, most, value]) => ({ dtickrange: [least, most], value })),
  };
}
