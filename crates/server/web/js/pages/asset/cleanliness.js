// Cleanliness over time, with its limits, the events, the alerts and the forecast.

import { percent } from "../../numbers.js";
import { alertDuring, severitySpans } from "../../parts/alert-past.js";
import { alertPeriod } from "../../parts/alert-words.js";
import { chart, key, plain } from "../../parts/chart.js";
import { eventDetail, eventTitle } from "../../parts/event-list.js";
import { intervalText } from "../../parts/outlook.js";
import { limitsOf, valueOf } from "../../plant.js";
import { DAY, dateText, fromSiteClock, millis, siteClock, timeText } from "../../time.js";
import { alertName, t } from "../../words.js";
import { extremes, limitKeys, limitLines, line, markerSize, markers, timeAxis } from "./traces.js";

/** @import { Chart, Colour, Layout, Trace } from "../../parts/chart.js" */
/**
 * @typedef {object} Story
 * @property {Unit} unit
 * @property {Asset} asset
 * @property {Span} span
 * @property {import("./series.js").Series} series
 * @property {PlantEvent[]} events
 * @property {Alert[]} alerts
 * @property {Health} [health] Given if the forecast is to be shown.
 * @property {Point[]} [leftOut]
 */

/** @param {Health} [health] */
function comingForecast(health) {
  if (health?.outlook === "reaches") return health.forecast;
  return health?.critical_outlook === "reaches" ? health.critical_forecast : null;
}

/** With no latest date the fouling may level off, and the band runs off the chart. @param {Forecast} forecast */
const latestOf = ({ date, latest }) => (latest ? fromSiteClock(latest) : fromSiteClock(date) + 5 * 365 * DAY);

/** A span with room for the forecast. The past keeps at least two thirds of it. @param {Span} span @param {Health} [health] */
export function withForecast({ from, to }, health) {
  const forecast = comingForecast(health);
  const ahead = forecast ? fromSiteClock(forecast.latest ?? forecast.date) + 3 * DAY - to : 0;
  return { from, to: to + Math.max(0, Math.min(ahead, (to - from) / 2)) };
}

/** @param {Story} story @param {Pick<Chart, "onPick" | "onZoom">} [handlers] */
export function cleanlinessChart(story, handlers) {
  const { unit, asset, span, series, events, health, leftOut = [] } = story;
  const alerts = story.alerts.map((alert) => alertDuring(alert, span));
  const subject = { unit, asset, kpi: "cleanliness" };
  const forecast = comingForecast(health);

  /** @param {Colour} colour */
  const draw = (colour) => {
    const strip = (/** @type {number} */ from, /** @type {number} */ to, /** @type {string} */ fillcolor, y1 = 1) =>
      /** @type {const} */ ({
        type: "rect",
        yref: "paper",
        x0: siteClock(from),
        x1: siteClock(to),
        y0: 0,
        y1,
        fillcolor,
        line: { width: 0 },
      });
    const rule = (/** @type {PlantEvent} */ { time }) =>
      /** @type {const} */ ({
        type: "line",
        yref: "paper",
        x0: siteClock(time),
        x1: siteClock(time),
        y0: 0,
        y1: 1,
        line: { color: colour("quiet"), width: 1, dash: "dot" },
      });
    const traces = [
      extremes(subject, series, colour("series-1", 0.14)),
      ...(health && forecast ? forecastTraces(health, forecast, colour) : []),
      ...(series.bucket ? [line(subject, series, { color: colour("series-1"), width: 1.8 })] : []),
      markers(subject, series, {
        color: colour("series-1"),
        size: markerSize(series.points.length),
        opacity: series.bucket && series.points.length > 100 ? 0 : 1,
      }),
      markers(subject, { bucket: null, points: leftOut }, { color: colour("quiet"), symbol: "x-thin-open", size: 6 }),
      ...happenings({ ...story, alerts }, colour),
    ];
    /** @type {Layout} */
    const layout = {
      xaxis: timeAxis(withForecast(span, health)),
      yaxis: { ticksuffix: " %", range: verticalRange(story) },
      yaxis2: { overlaying: "y", range: [0, 1], visible: false, fixedrange: true },
      shapes: [
        ...limitLines(subject, colour),
        ...(forecast
          ? [strip(Math.max(span.to, fromSiteClock(forecast.earliest)), latestOf(forecast), colour("series-2", 0.1))]
          : []),
        ...alerts
          .flatMap((alert) => severitySpans(alert, span))
          .map(({ from, to, severity }) => strip(from, to, colour(severity, 0.55), 0.02)),
        ...events.map((event) =>
          event.until ? strip(millis(event.time), millis(event.until), colour("quiet", 0.12)) : rule(event),
        ),
      ],
    };
    return { traces, layout };
  };
  return chart({ label: t("Cleanliness over time"), draw, ...handlers }, [
    key(series.bucket ? "line" : "circle", "series-1", grainText(series.bucket)),
    series.bucket && key("band", "series-1", t("Lowest to highest")),
    forecast &&
      key(
        "dashes",
        "series-2",
        t("Forecast, with its {confidence} interval", { confidence: percent(forecast.confidence, 0) }),
      ),
    limitKeys(subject),
    events.length > 0 && key("triangle-down", "text", t("Event")),
    alerts.length > 0 &&
      key("triangle-up", alerts.some((alert) => alert.severity === "critical") ? "critical" : "warning", t("Alert")),
    leftOut.length > 0 && key("cross", "quiet", t("Left out")),
  ]);
}

/** @param {import("./series.js").Bucket} bucket */
export const grainText = (bucket) =>
  bucket === "1d" ? t("Typical of each day") : bucket ? t("Typical of each hour") : t("Each point");

/** Wide enough for the limits, so that noise on a clean asset does not look like a trend. @param {Story} story  */
function verticalRange({ asset, series, leftOut = [] }) {
  const drawn = [...series.points, ...leftOut].flatMap((point) => [
    valueOf(point, "cleanliness"),
    point.low?.cleanliness,
    point.high?.cleanliness,
  ]);
  const limits = limitsOf(asset, "cleanliness").map(({ value }) => value);
  const values = [1, ...limits, ...drawn.filter((value) => value != null)];
  const [low, high] = [Math.max(0, Math.min(...values)), Math.min(1.5, Math.max(...values))];
  const margin = Math.max(0.02, (high - low) / 12);
  return [100 * (low - margin), 100 * (high + margin)];
}

/** @param {Health} health @param {Forecast} forecast @param {Colour} colour @returns {Trace[]} */
function forecastTraces(health, forecast, colour) {
  const [start, level, limit] = [
    millis(health.cleanliness_at ?? 0),
    100 * (health.cleanliness ?? 1),
    100 * forecast.limit,
  ];
  const [earliest, date] = [forecast.earliest, forecast.date].map((day) => Math.max(start, fromSiteClock(day)));
  const far = latestOf(forecast);
  return [
    {
      mode: "lines",
      x: [start, earliest, far, far].map(siteClock),
      y: [level, limit, limit, forecast.latest ? limit : level],
      fill: "toself",
      fillcolor: colour("series-2", 0.22),
      line: { width: 0 },
      hoverinfo: "skip",
    },
    {
      mode: "lines",
      x: [start, date].map(siteClock),
      y: [level, limit],
      line: { color: colour("series-2"), width: 1.8, dash: "dash" },
      hoverinfo: "text",
      hovertext: plain(
        t("Reaches {limit} about {date}", { limit: percent(forecast.limit, 0), date: dateText(forecast.date) }),
        intervalText(forecast),
      ),
    },
  ];
}

/** Events along the top and alerts along the bottom. @param {Story} story @param {Colour} colour @returns {Trace[]} */
function happenings({ events, alerts }, colour) {
  const brief = (/** @type {string | null} */ note) => note && (note.length > 60 ? `${note.slice(0, 60)}…` : note);
  /** @type {Trace} */
  const edge = { mode: "markers", yaxis: "y2", hoverinfo: "text" };
  return [
    {
      ...edge,
      x: events.map((event) => siteClock(event.time)),
      y: events.map(() => 0.98),
      marker: { symbol: "triangle-down", size: 11, color: colour("text") },
      hovertext: events.map((event) =>
        plain(eventTitle(event), timeText(event.time), eventDetail(event), brief(event.note)),
      ),
    },
    {
      ...edge,
      x: alerts.map((alert) => siteClock(alert.fired_at)),
      y: alerts.map(() => 0.035),
      marker: { symbol: "triangle-up", size: 12, color: alerts.map((alert) => colour(alert.severity)) },
      hovertext: alerts.map((alert) => plain(alertName(alert.kind), alert.evidence.tag, alertPeriod(alert))),
    },
  ];
}
