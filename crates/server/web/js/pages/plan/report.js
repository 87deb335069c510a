// A period's performance, laid out for paper.

import { get, list } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, fixed, measureOf, percent } from "../../numbers.js";
import { alertDuring } from "../../parts/alert-past.js";
import { alertMessage } from "../../parts/alert-words.js";
import { empty, numeric, table, withUom } from "../../parts/blocks.js";
import { loadCharts } from "../../parts/chart.js";
import { eventDetail, eventTitle } from "../../parts/event-list.js";
import { byId, expectedOf, keyKpis, unitName, valueOf } from "../../plant.js";
import { addDays, dateText, fromSiteClock, millis, now, periodText, siteDay, timeText } from "../../time.js";
import { alertName, kpiLabel, loadPointName, stateName, t } from "../../words.js";
import { cleanlinessChart } from "../asset/cleanliness.js";
import { dayPicker } from "../asset/range.js";
import { loadSeries } from "../asset/series.js";

const DEFAULT_DAYS = 30;
/** An estimate that rests on older days does not speak for a day. */
const FRESH_DAYS = 7;

/** @typedef {Awaited<ReturnType<typeof gather>>} Chapter */
/** @typedef {{ value: number, error: number }} Estimate */

/** @param {Route} route @param {Plant} plant @param {Asset[]} assets */
export async function reportTab({ query }, plant, assets) {
  const times = assets.flatMap(({ standing }) => (standing.as_of ? [millis(standing.as_of)] : []));
  const end = addDays(siteDay(times.length ? Math.max(...times) : now()), 1);
  const asked = { from: fromSiteClock(query.from ?? ""), to: fromSiteClock(query.to ?? end) };
  const span =
    asked.from < asked.to ? asked : { from: fromSiteClock(addDays(end, -DEFAULT_DAYS)), to: fromSiteClock(end) };
  const gathering = assets.flatMap((asset) => {
    const unit = byId(plant.units, asset.unit);
    return unit ? [gather(unit, asset, span)] : [];
  });
  const [all] = await Promise.all([Promise.all(gathering), loadCharts()]);
  const chapters = all.filter((chapter) => chapter.bands.length || chapter.alerts.length || chapter.events.length);
  const silent = all
    .filter((chapter) => !chapters.includes(chapter))
    .map(({ asset }) => `${asset.name} (${unitName(plant, asset.unit)})`);
  const paper = h(
    "article",
    "paper",
    h("h2", "", t("Heat exchanger performance")),
    h("p", "subtitle", `${plant.site.name} · ${periodText(span.from, span.to - 1)}`),
    summary(chapters),
    h("p", "hint", t("Start and end are the trend's estimates on the first and the last day with usable readings.")),
    silent.length > 0 &&
      h("p", "hint", t("No usable readings in this period: {assets}.", { assets: silent.join(", ") })),
    chapters.map(chapter),
    h(
      "p",
      "hint",
      t(
        "Other figures are medians of each day's typical value, from usable points only. Made by Kalor on {time} ({zone}).",
        { time: timeText(now()), zone: plant.site.timezone },
      ),
    ),
  );
  return [
    h(
      "div",
      "toolbar",
      dayPicker(span),
      chapters.length > 0 && h("button", { class: "primary", onclick: () => print() }, t("Print")),
    ),
    chapters.length ? paper : empty(t("There are no usable readings in this period. Choose another.")),
  ];
}

/** @param {Unit} unit @param {Asset} asset @param {Span} span */
async function gather(unit, asset, span) {
  const kpis = keyKpis(asset, 5);
  const names = [...kpis, ...kpis.map((kpi) => expectedOf(asset, kpi)), "cleanliness"].filter(Boolean).join();
  const days = async (/** @type {Band} */ { name }) => {
    /** @type {Point[]} */
    const points = await list(
      ["assets", asset.id, "kpis"],
      { kpi: names, bucket: "1d", load_point: name, ...span },
      "points",
    );
    return { name, points };
  };
  /** @type {[import("../asset/series.js").Series, { name: string, points: Point[] }[], PlantEvent[], Alert[]]} */
  const [series, bands, events, alerts] = await Promise.all([
    loadSeries(asset, ["cleanliness"], span, "1d"),
    Promise.all(unit.load_points.map(days)),
    list(["assets", asset.id, "events"], span),
    list(["alerts"], { asset: asset.id, state: "all", ...span }),
  ]);
  const ends = [series.points.at(0), series.points.at(-1)];
  const [start, end] = await Promise.all(ends.map((day) => day && estimateOn(asset, siteDay(day.time))));
  return {
    start,
    end,
    unit,
    asset,
    span,
    kpis,
    series,
    events,
    bands: bands.filter(({ points }) => points.length),
    alerts: alerts.filter((alert) => alert.state !== "retracted"),
  };
}

/** The trend's value on a day, as the overview gave it then. @param {Asset} asset @param {string} day */
async function estimateOn(asset, day) {
  /** @type {Health} */
  const health = await get(["assets", asset.id, "health"], { to: addDays(day, 1) });
  const isFresh = health.cleanliness_at != null && siteDay(health.cleanliness_at) >= addDays(day, -FRESH_DAYS);
  const { cleanliness: value, cleanliness_error: error } = health;
  return isFresh && value != null ? { value, error: error ?? 0 } : null;
}

/** @param {Point[]} points @param {string | null} kpi */
function median(points, kpi) {
  const values = points.flatMap((point) => valueOf(point, kpi) ?? []).sort((a, b) => a - b);
  return values.length ? (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2 : null;
}

/** With two standard errors, so that scatter is not read as a change. @param {Estimate} start @param {Estimate} end */
function changeText(start, end) {
  // Of the rounded figures, so that the row adds up.
  const tenths = (/** @type {number} */ ratio) => Math.round(1000 * ratio) / 10;
  const margin = 2 * Math.hypot(start.error, end.error);
  const change = `${fixed(tenths(end.value) - tenths(start.value), 1, true)}\u00a0%`;
  return [change, margin > 0 && h("small", "", `±\u00a0${percent(margin)}`)];
}

/** @param {Chapter[]} chapters */
function summary(chapters) {
  const rows = chapters.map(({ unit, asset, start, end, alerts, events }) => {
    return [
      [asset.name, h("small", "", unit.name)],
      percent(start?.value),
      percent(end?.value),
      start && end ? changeText(start, end) : NONE,
      alerts.length,
      events.length,
    ];
  });
  const titles = [t("Cleanliness at start"), t("At end"), t("Change"), t("Alerts"), t("Events")];
  return table(t("Summary"), [t("Asset"), ...titles.map(numeric)], rows, "compact");
}

/** An alert's figures are its latest, so they are given only if they are from the period. @param {Alert} whole @param {Asset} asset @param {Span} span */
function alertText(whole, asset, span) {
  const alert = alertDuring(whole, span);
  const course = [
    ...alert.history.map(({ severity, time }) =>
      t("{severity} from {date}", { severity: stateName(severity), date: dateText(time) }),
    ),
    alert.resolved_at ? t("resolved {time}", { time: dateText(alert.resolved_at) }) : t("active at the period's end"),
  ];
  const { at, tag } = alert.evidence;
  const isOfPeriod = alert.kind !== "fouling" && (at ? millis(at) < span.to : alert.resolved_at != null);
  const about = [alertName(alert.kind), alert.kind === "limit" && kpiOf(alert, asset), tag].filter(Boolean).join(", ");
  const title = `${t("Alert: {kinds}", { kinds: about })}. ${course.join(", ")}.`;
  return [title, isOfPeriod && alertMessage(alert, asset), alert.acknowledged?.note].filter(Boolean).join(" ");
}

/** @param {Alert} alert @param {Asset} asset */
const kpiOf = ({ evidence }, asset) => evidence.kpi && kpiLabel(asset, evidence.kpi);

/** @param {Chapter} story */
function chapter(story) {
  const { unit, asset, kpis, series, bands, events, alerts } = story;
  const rows = [...(series.points.length ? ["cleanliness"] : []), ...kpis].map((kpi) => {
    const { number, symbol } = measureOf(asset, kpi);
    const cell = (/** @type {Chapter["bands"][0]} */ { points }) => {
      const expected = median(points, expectedOf(asset, kpi));
      return [number(median(points, kpi)), expected != null && h("span", "quiet", ` (${number(expected)})`)];
    };
    return [withUom(kpiLabel(asset, kpi), symbol), ...bands.map(cell)];
  });
  const log = [
    ...events.map((event) => ({
      time: event.time,
      text: [eventTitle(event), eventDetail(event), event.note].filter(Boolean).join(": "),
    })),
    ...alerts.map((alert) => ({ time: alert.fired_at, text: alertText(alert, asset, story.span) })),
  ].sort((a, b) => millis(a.time) - millis(b.time));
  return h(
    "section",
    "chapter",
    h("h3", "", asset.name, h("span", "quiet", ` · ${unit.name}`)),
    series.points.length > 0 && cleanlinessChart(story),
    bands.length > 0 &&
      table(
        asset.name,
        [
          series.points.length ? t("Measured (expected)") : t("Measured"),
          ...bands.map(({ name }) => numeric(loadPointName(name))),
        ],
        rows,
        "compact",
      ),
    log.map(({ time, text }) => h("p", "log", h("span", "quiet", dateText(time)), h("span", "note", text))),
  );
}
