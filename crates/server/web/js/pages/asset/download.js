// The points of a chart, as a download.

import { measureOf } from "../../numbers.js";
import { headed, tableDownloads } from "../../parts/download.js";
import { expectedOf, reasons, valueOf } from "../../plant.js";
import { millis, siteDay } from "../../time.js";
import { symbolOf } from "../../uoms.js";
import { flagName, kpiLabel, loadPointName, t } from "../../words.js";

/**
 * @param {import("./traces.js").Subject} subject
 * @param {Span} span
 * @param {import("./series.js").Series[]} drawn
 * @param {Point[]} leftOut Those that the chart shows.
 */
export function chartDownloads({ unit, asset, kpi }, span, drawn, leftOut) {
  const { rounded, symbol } = measureOf(asset, kpi);
  const [label, expected, bucket] = [kpiLabel(asset, kpi), expectedOf(asset, kpi), drawn[0]?.bucket];
  const row = (/** @type {Point} */ point) => [
    bucket === "1d" && !reasons(point).length ? { date: siteDay(point.time) } : { time: point.time },
    point.load_point && loadPointName(point.load_point),
    point.load == null ? null : Number(point.load.toPrecision(4)),
    ...[valueOf(point, kpi), valueOf(point, expected), point.low?.[kpi], point.high?.[kpi]].map(rounded),
    point.count ?? null,
    reasons(point).map(flagName).join(", "),
  ];
  const build = () => ({
    headings: [
      bucket === "1d" ? t("Day") : t("Time at the site"),
      t("Load point"),
      headed(t("Load"), symbolOf(unit.load_uom ?? "")),
      ...[label, t("Expected when clean"), t("Lowest"), t("Highest")].map((name) => headed(name, symbol)),
      t("Points"),
      t("Left out"),
    ],
    rows: [...drawn.flatMap(({ points }) => points), ...leftOut.filter((point) => valueOf(point, kpi) != null)]
      .sort((a, b) => millis(a.time) - millis(b.time))
      .map(row),
  });
  return tableDownloads([asset.id, kpi, siteDay(span.from), siteDay(span.to - 1)].join("_"), build);
}
