// Any tag of a unit over time, alone or with a second one.

import { get } from "../../api.js";
import { h } from "../../dom.js";
import { empty, notice, panel } from "../../parts/blocks.js";
import { chart, key, loadCharts, plain } from "../../parts/chart.js";
import { loadTag, readingsTable, secondAxis, suspectNotice, tagFilter, tagTraces } from "../../parts/tag-trend.js";
import { href } from "../../route.js";
import { tagMeasure } from "../../tag-uoms.js";
import { millis } from "../../time.js";
import { t } from "../../words.js";
import { grainText } from "../asset/cleanliness.js";
import { rangeOf, rangeTools, zoomTo } from "../asset/range.js";
import { timeAxis } from "../asset/traces.js";

/** @import { TagSeries } from "../../parts/tag-trend.js" */

/** @param {UnitView} view */
export async function trendTab({ route: { query }, unit, assets, tags }) {
  const [asked, other] = [query.tag, query.with].map((wanted) => tags.find(({ name }) => name === wanted));
  const tag = asked ?? tags.at(0);
  if (!tag || !unit.newest_reading) return empty(t("No readings yet. Upload a sheet or type a round."));
  const [{ readings }] = await Promise.all([get(["units", unit.id, "readings"], { limit: 1 }), loadCharts()]);
  const range = rangeOf(query, millis(readings[0]?.time ?? unit.newest_reading), millis(unit.newest_reading));
  const first = await loadTag(unit, tag, range);
  const second = other && other !== tag ? await loadTag(unit, other, range, first.bucket) : undefined;
  const all = [first, ...(second ? [second] : [])];
  const lost = [!asked && query.tag, !other && query.with].filter((name) => typeof name === "string" && name);
  const users = assets.filter((asset) => asset.tags.includes(tag.name));
  const { range: preset, from, to } = query;
  const over = (users.length ? users : assets).map((asset, index) => [
    index > 0 && ", ",
    h("a", { href: href(["assets", asset.id], { range: preset, from, to, tag: tag.name }) }, asset.name),
  ]);
  return [
    rangeTools(range),
    lost.map((name) => notice("info", t("This unit has no tag {tag}.", { tag: String(name) }))),
    all.map(({ tag }) => tag.quality === "suspect" && suspectNotice(unit, tag)),
    panel(
      tag.name,
      [tagFilter(t("Tag"), "tag", tags, tag, false), tagFilter(t("With"), "with", tags, other)],
      tag.description && h("p", "quiet", tag.description),
      all.some(({ points }) => points.length)
        ? tagChart(range, first, second)
        : empty(t("This tag has no good reading in this range.")),
      over.length > 0 && h("p", "hint", t("Show it over a KPI of:"), " ", over),
      all.map(readingsTable),
    ),
  ];
}

/** @param {Span} span @param {TagSeries} first @param {TagSeries} [second] */
function tagChart(span, first, second) {
  const { symbol } = tagMeasure(first.tag);
  const apart = second && tagMeasure(second.tag).symbol !== symbol;
  /** @type {import("../../parts/chart.js").Chart["draw"]} */
  const draw = (colour) => ({
    traces: [
      ...tagTraces(first, colour, { name: "series-1", band: true }),
      ...(second ? tagTraces(second, colour, { name: "series-2", second: apart, dotted: true, band: true }) : []),
    ],
    layout: {
      xaxis: timeAxis(span),
      yaxis: { title: { text: plain(symbol) } },
      ...(apart && { yaxis2: secondAxis(second.tag) }),
    },
  });
  return chart({ label: t("{kpi} over time", { kpi: first.tag.name }), draw, onZoom: zoomTo }, [
    h("span", "", `${grainText(first.bucket)}:`),
    key("line", "series-1", first.tag.name),
    second && key("dashes", "series-2", apart ? t("{tag}, right axis", { tag: second.tag.name }) : second.tag.name),
    first.bucket && key("band", "quiet", t("Lowest to highest")),
  ]);
}
