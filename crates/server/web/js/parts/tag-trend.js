// A tag over time: its readings at a grain that draws at once, and its marks on a chart.

import { get, list } from "../api.js";
import { h } from "../dom.js";
import { fixed } from "../numbers.js";
import { href } from "../route.js";
import { tagMeasure } from "../tag-uoms.js";
import { DAY, HOUR, dateText, millis, runs, siteClock, siteDay, timeText } from "../time.js";
import { t } from "../words.js";
import { fold, notice, numeric, table } from "./blocks.js";
import { plain } from "./chart.js";
import { headed, tableDownloads } from "./download.js";
import { filter } from "./forms.js";

/** @import { Colour, Layout, Trace } from "./chart.js" */
/** @typedef {{ tag: Tag, bucket: "1h" | "1d" | null, points: Reading[] }} TagSeries Good readings only. */

const TABLE_ROWS = 200;
const MOST_READINGS = 1500;
const LONGEST_IN_HOURS = 32 * DAY;

/** @param {Unit} unit @param {string} tag */
export const trendHref = (unit, tag) => href(["units", unit.id, "trend"], { tag });

/**
 * A choice of tag that is kept in the address.
 * @param {string} label @param {string} name @param {Tag[]} tags @param {Tag | undefined} chosen @param {boolean} [optional]
 */
export function tagFilter(label, name, tags, chosen, optional = true) {
  const options = tags.map((tag) => [tag.name, [tag.name, tag.description].filter(Boolean).join(" · ")]);
  const element = filter(label, name, optional ? [["", t("None")], ...options] : options, chosen?.name);
  element.classList.add("tag-filter");
  return element;
}

/**
 * @param {Unit} unit @param {Tag} tag @param {Span} span @param {TagSeries["bucket"]} [wanted] That of what it is drawn over.
 * @returns {Promise<TagSeries>}
 */
export async function loadTag(unit, tag, { from, to }, wanted = null) {
  const [path, query] = [["units", unit.id, "readings"], { tag: tag.name, from, to }];
  // One reading of −9999 would flatten all the others.
  const good = (/** @type {Reading[]} */ readings) =>
    readings.filter(({ value }) => value != null && value >= tag.range[0] && value <= tag.range[1]);
  if (!wanted) {
    const { readings, next } = await get(path, { ...query, limit: MOST_READINGS });
    if (!next) return { tag, bucket: null, points: good(readings) };
  }
  const bucket = wanted ?? (to - from > LONGEST_IN_HOURS ? "1d" : "1h");
  return { tag, bucket, points: good(await list(path, { ...query, bucket, extremes: true })) };
}

/** @param {TagSeries} series @param {Reading} point */
const readingTime = ({ bucket }, { time }) => (bucket === "1d" ? dateText(time) : timeText(time));

/**
 * @param {TagSeries} series @param {Colour} colour
 * @param {{ name: string, second?: boolean, dotted?: boolean, band?: boolean }} style `name` is its colour's.
 * @returns {Trace[]}
 */
export function tagTraces(series, colour, { name, second, dotted, band }) {
  const { tag, bucket, points } = series;
  const { value, text } = tagMeasure(tag);
  const middle = bucket === "1d" ? DAY / 2 : bucket ? HOUR / 2 : 0;
  const place = (/** @type {Reading} */ point) => siteClock(millis(point.time) + middle);
  const tooltip = (/** @type {Reading} */ point) =>
    plain(
      readingTime(series, point),
      `${tag.name}: ${text(point.value)}`,
      bucket &&
        t("{count} points, from {low} to {high}", {
          count: fixed(point.count ?? 0),
          low: text(point.low),
          high: text(point.high),
        }),
    );
  const [parts, yaxis] = [runs(points), second ? "y2" : "y"];
  /** @template Value @param {(point: Reading) => Value} of */
  const along = (of) => parts.flatMap((run) => [...run.map(of), null]);
  /** @type {Trace} */
  const extremes = {
    mode: "lines",
    yaxis,
    x: parts.flatMap((run) => [...[...run, ...run.toReversed()].map(place), null]),
    y: parts.flatMap((run) => [
      ...run.map((point) => value(point.high ?? 0)),
      ...run.toReversed().map((point) => value(point.low ?? 0)),
      null,
    ]),
    fill: "toself",
    fillcolor: colour(name, 0.13),
    line: { width: 1, color: colour(name, 0.13) },
    hoverinfo: "skip",
  };
  // A reading with no neighbour has no line, and would not show.
  const size = (/** @type {Reading[]} */ run) => (points.length < 40 ? 6 : run.length === 1 ? 3.5 : 0);
  /** @type {Trace} */
  const typical = {
    mode: "lines+markers",
    name: plain(tag.name),
    yaxis,
    x: along(place),
    y: along((point) => value(point.value ?? 0)),
    hovertext: along(tooltip).map((line) => line ?? ""),
    hoverinfo: "text",
    line: { color: colour(name), width: 1.4, dash: dotted ? "dot" : "solid" },
    marker: { color: colour(name), line: { width: 0 }, size: parts.flatMap((run) => [...run.map(() => size(run)), 0]) },
  };
  return band && bucket ? [extremes, typical] : [typical];
}

/** The axis at the right, for a tag that is drawn over something else. @param {Tag} tag @returns {Layout["yaxis2"]} */
export const secondAxis = (tag) => ({
  overlaying: "y",
  side: "right",
  showgrid: false,
  title: { text: plain(tagMeasure(tag).symbol) },
});

/** @param {Unit} unit @param {Tag} tag */
export const suspectNotice = (unit, { name }) =>
  notice(
    "warning",
    t("{tag} is suspect. Its readings are shown as they came.", { tag: name }),
    " ",
    h("a", { href: href(["units", unit.id, "instruments"], { tag: name }) }, t("See its estimated error")),
  );

/** A tag's chart for a keyboard or a screen reader, and as a download. @param {TagSeries} series */
export function readingsTable(series) {
  const { tag, bucket, points } = series;
  if (!points.length) return null;
  const { text, symbol, rounded } = tagMeasure(tag);
  const build = () => ({
    headings: [
      bucket === "1d" ? t("Day") : t("Time at the site"),
      ...[tag.name, t("Lowest"), t("Highest")].map((name) => headed(name, symbol)),
    ],
    rows: points.map(({ time, value, low, high }) => [
      bucket === "1d" ? { date: siteDay(time) } : { time },
      ...[value, low, high].map(rounded),
    ]),
  });
  const rows = points.slice(-TABLE_ROWS).map((point) => [readingTime(series, point), text(point.value)]);
  return fold(
    `tag ${tag.name}`,
    t("Show {tag} as a table", { tag: tag.name }),
    tableDownloads(`${tag.name.replace(/\W+/g, "-")}_${siteDay(points[0].time)}`, build),
    h("div", "tall", table(tag.name, [t("Time"), numeric(tag.name)], rows.reverse(), "compact")),
    points.length > TABLE_ROWS &&
      h("p", "hint", t("These are the newest {count}. The download has them all.", { count: TABLE_ROWS })),
  );
}
