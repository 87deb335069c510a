// An asset over time: its cleanliness, and any KPI by load point.

import { get, list } from "../../api.js";
import { fill, h } from "../../dom.js";
import { asRead, fixed, measureOf } from "../../numbers.js";
import { empty, fold, notice, numeric, panel, table } from "../../parts/blocks.js";
import { chart, key, loadCharts, look, plain } from "../../parts/chart.js";
import { filter, tick } from "../../parts/forms.js";
import { loadTag, readingsTable, secondAxis, suspectNotice, tagFilter, tagTraces } from "../../parts/tag-trend.js";
import { expectedOf, has, keyKpis, reasons, valueOf } from "../../plant.js";
import { goWith } from "../../route.js";
import { DAY, dateText, millis, timeText } from "../../time.js";
import { flagName, kpiLabel, loadPointName, t } from "../../words.js";
import { cleanlinessChart, grainText, withForecast } from "./cleanliness.js";
import { chartDownloads } from "./download.js";
import { rangeTools, readRange, zoomTo } from "./range.js";
import { chooseBucket, loadSeries, openWorksheet } from "./series.js";
import { extremes, limitKeys, limitLines, line, markerSize, markers, timeAxis } from "./traces.js";

/** @import { Bucket, Pick, Series } from "./series.js" */
/** @import { Subject } from "./traces.js" */
/** @typedef {Series & { name: string, colour: string, symbol: string }} BandSeries */

const TABLE_ROWS = 200;
/** So few points are read better from a table than from a chart. */
const OPEN_ROWS = 12;

/** The KPI that the address names. @param {AssetView} view */
export const chosenKpi = ({ route, asset }) =>
  has(asset, route.query.kpi) ? route.query.kpi : (keyKpis(asset, 1)[0] ?? "duty");

/** @param {AssetView} view */
export const kpiFilter = (view) =>
  filter(
    "KPI",
    "kpi",
    view.asset.kpis.map(({ name }) => [name, kpiLabel(view.asset, name)]),
    chosenKpi(view),
  );

/** @param {AssetView} view */
export async function trendsTab(view) {
  const { route, unit, asset, health } = view;
  const charts = loadCharts();
  const range = await readRange(view);
  const [span, kpi] = [{ from: range.from, to: range.to }, chosenKpi(view)];
  const [subject, expected] = [{ unit, asset, kpi }, expectedOf(asset, kpi)];
  const only = unit.load_points.find(({ name }) => name === route.query["load-point"])?.name;
  const bands = unit.load_points
    .map(({ name }, index) => ({ name, ...look(index) }))
    .filter(({ name }) => !only || name === only);
  const bucket = await chooseBucket(asset, span);
  const asked = "left-out" in route.query;
  /** @type {Tag[]} */
  const tags = await list(["units", unit.id, "tags"]);
  const tag = tags.find(({ name }) => name === route.query.tag);
  const isOwn = (/** @type {Tag} */ { name }) => Number(asset.tags.includes(name));
  const ownFirst = tags.toSorted((a, b) => isOwn(b) - isOwn(a));
  const [overlay, cleanliness, byBand, events, alerts] = await Promise.all([
    tag && loadTag(unit, tag, span, bucket),
    loadSeries(asset, ["cleanliness"], span, bucket),
    Promise.all(
      bands.map(async (band) => ({ ...band, ...(await loadSeries(asset, [kpi, expected], span, bucket, band.name)) })),
    ),
    list(["assets", asset.id, "events"], span),
    list(["alerts"], { asset: asset.id, state: "all", ...span }),
    charts,
  ]);
  const drawn = byBand.filter(({ points }) => points.length);
  // With nothing else to draw, the left-out points say why.
  const showLeftOut = asked || !drawn.length;
  const leftOut = showLeftOut ? await loadLeftOut(asset, kpi, span, bucket) : [];

  const handlers = { onPick: (/** @type {Pick} */ pick) => openWorksheet(asset, pick), onZoom: zoomTo };
  const story = {
    unit,
    asset,
    span,
    series: cleanliness,
    events,
    leftOut,
    alerts: alerts.filter((alert) => alert.state !== "retracted"),
  };
  const outlook = range.open && span.to - span.from > 20 * DAY ? health : undefined;
  const loadPoints = [["", t("All")], ...unit.load_points.map(({ name }) => [name])];
  const toolbar = rangeTools(range);
  toolbar.append(
    tick(t("Show left-out points"), {
      checked: showLeftOut,
      disabled: !drawn.length,
      onchange: () => goWith({ "left-out": !asked && 1 }),
    }),
  );
  return [
    toolbar,
    showLeftOut && notice("info", leftOutText(leftOut)),
    cleanliness.points.length > 0 &&
      panel(
        t("Cleanliness"),
        chartDownloads({ unit, asset, kpi: "cleanliness" }, span, [cleanliness], leftOut),
        cleanlinessChart({ ...story, health: outlook }, handlers),
      ),
    panel(
      kpiLabel(asset, kpi),
      [
        kpiFilter(view),
        tagFilter(t("With"), "tag", ownFirst, tag),
        unit.load_points.length > 1 && filter(t("Load point"), "load-point", loadPoints, only),
        chartDownloads(subject, span, drawn, leftOut),
      ],
      drawn.length || leftOut.some((point) => valueOf(point, kpi) != null)
        ? [
            kpiChart(subject, withForecast(span, outlook), drawn, leftOut, handlers, overlay),
            tag?.quality === "suspect" && suspectNotice(unit, tag),
            overlay?.points.length === 0 && notice("info", t("This tag has no good reading in this range.")),
            h(
              "p",
              "hint",
              t("Click a point for its worksheet. Drag across a chart to zoom in, and go back to zoom out."),
            ),
            drawn.length > 0 && valuesTable(subject, drawn),
            overlay && readingsTable(overlay),
          ]
        : empty(t("No point in this range has this KPI. Choose another range or another KPI.")),
    ),
  ];
}

/** @param {Asset} asset @param {string} kpi @param {Span} span @param {Bucket} bucket @returns {Promise<Point[]>} */
async function loadLeftOut(asset, kpi, span, bucket) {
  return (await get(["assets", asset.id, "left-out"], { kpi: `cleanliness,${kpi}`, bucket, ...span, limit: 10_000 }))
    .points;
}

/** @param {Point[]} points */
function leftOutText(points) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const point of points)
    for (const flag of reasons(point)) counts.set(flag, (counts.get(flag) ?? 0) + (point.count ?? 1));
  const parts = [...counts].sort((a, b) => b[1] - a[1]).map(([flag, count]) => `${flagName(flag)} (${fixed(count)})`);
  return parts.length
    ? t("Left out: {reasons}", { reasons: parts.join(", ") })
    : t("No point in this range is left out.");
}

/**
 * @param {Subject} subject @param {Span} span @param {BandSeries[]} bands @param {Point[]} leftOut @param {object} handlers
 * @param {import("../../parts/tag-trend.js").TagSeries} [overlay] A tag to draw over the KPI.
 */
function kpiChart(subject, span, bands, leftOut, handlers, overlay) {
  const { asset, kpi } = subject;
  const expected = expectedOf(asset, kpi);
  const compared = expected && bands.some(({ points }) => points.some((point) => valueOf(point, expected) != null));
  const size = markerSize(bands.reduce((sum, { points }) => sum + points.length, 0));
  const bucket = bands[0]?.bucket ?? null;
  /** @param {import("../../parts/chart.js").Colour} colour */
  const draw = (colour) => ({
    traces: [
      ...bands.map((band) => extremes(subject, band, colour(band.colour, 0.13))),
      ...(compared
        ? bands.map((band) => line({ ...subject, kpi: expected }, band, { color: colour(band.colour, 0.8), width: 1 }))
        : []),
      ...bands.map((band) => markers(subject, band, { color: colour(band.colour), symbol: band.symbol, size })),
      markers(
        subject,
        { bucket: null, points: leftOut },
        { color: colour("quiet"), symbol: "x-thin-open", size: markerSize(leftOut.length) + 2.5 },
      ),
      ...(overlay ? tagTraces(overlay, colour, { name: "text", second: true }) : []),
    ],
    layout: {
      ...(overlay && { yaxis2: secondAxis(overlay.tag) }),
      xaxis: timeAxis(span),
      yaxis: { title: { text: plain(measureOf(asset, kpi).symbol) } },
      shapes: limitLines(subject, colour),
    },
  });
  return chart({ label: t("{kpi} over time", { kpi: kpiLabel(asset, kpi) }), draw, ...handlers }, [
    bands.length > 0 && h("span", "", `${grainText(bucket)}:`),
    bands.map((band) => key(band.symbol, band.colour, loadPointName(band.name))),
    compared && key("line", "quiet", t("Expected when clean")),
    bucket && key("band", "quiet", t("Lowest to highest")),
    limitKeys(subject),
    leftOut.length > 0 && key("cross", "quiet", t("Left out")),
    overlay && key("line", "text", t("{tag} at all loads, right axis", { tag: overlay.tag.name })),
  ]);
}

/** The chart for a keyboard or a screen reader. It is built when first opened. @param {Subject} subject @param {BandSeries[]} bands */
function valuesTable({ unit, asset, kpi }, bands) {
  const [{ text }, expected, bucket] = [measureOf(asset, kpi), expectedOf(asset, kpi), bands[0]?.bucket ?? null];
  const points = bands.flatMap((band) => band.points).sort((a, b) => millis(b.time) - millis(a.time));
  const row = (/** @type {Point} */ point) => {
    const pick = { time: point.time, bucket, loadPoint: point.load_point, kpi, value: valueOf(point, kpi) ?? 0 };
    return [
      h(
        "button",
        { class: "link", onclick: () => openWorksheet(asset, pick) },
        bucket === "1d" ? dateText(point.time) : timeText(point.time),
      ),
      loadPointName(point.load_point ?? ""),
      asRead(point.load, unit.load_uom),
      text(valueOf(point, kpi)),
      ...(expected ? [text(valueOf(point, expected))] : []),
    ];
  };
  const columns = [
    t("Time"),
    t("Load point"),
    numeric(t("Load")),
    numeric(kpiLabel(asset, kpi)),
    ...(expected ? [numeric(t("Expected"))] : []),
  ];
  const body = h("div");
  const element = fold("values", t("Show as a table"), body);
  const cut =
    points.length > TABLE_ROWS &&
    h("p", "hint", t("These are the newest {count}. The download has them all.", { count: TABLE_ROWS }));
  const build = () =>
    fill(body, table(kpiLabel(asset, kpi), columns, points.slice(0, TABLE_ROWS).map(row), "compact"), cut);
  element.open = points.length <= OPEN_ROWS;
  if (element.open) build();
  else element.addEventListener("toggle", build, { once: true });
  return element;
}
