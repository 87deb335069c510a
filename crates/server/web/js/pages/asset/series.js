// Fetches KPIs at a grain that draws at once: every point if they are few, else hours or days with their extremes.

import { get, list } from "../../api.js";
import { reasons, valueOf } from "../../plant.js";
import { currentRoute, href } from "../../route.js";
import { DAY, HOUR, addDays, fromSiteClock, millis, siteDay } from "../../time.js";

const MOST_POINTS = 3000;
/** Hours are worked out from the points, so they cost more than days, which are stored. */
const LONGEST_IN_HOURS = 32 * DAY;

/** @typedef {"1h" | "1d" | null} Bucket */
/** @typedef {{ bucket: Bucket, points: Point[] }} Series Usable points only. */
/** @typedef {{ time: string, bucket: Bucket, loadPoint: string | null, kpi: string, value: number }} Pick */

/** @param {Asset} asset @param {Span} span @returns {Promise<Bucket>} */
export async function chooseBucket(asset, { from, to }) {
  const path = ["assets", asset.id, "kpis"];
  /** @type {Point[]} */
  const days = await list(path, { kpi: "cleanliness", bucket: "1d", extremes: true, from, to }, "points");
  const share = Math.min(1, (to - from) / DAY / Math.max(1, days.length));
  if (share * days.reduce((sum, day) => sum + (day.count ?? 0), 0) <= MOST_POINTS / 2) {
    // The days count only usable points, and there may be many more that are not.
    const { next } = await get(path, { kpi: "cleanliness", from, to, limit: MOST_POINTS });
    if (!next) return null;
  }
  return to - from > LONGEST_IN_HOURS ? "1d" : "1h";
}

/**
 * @param {Asset} asset @param {(string | null)[]} kpis @param {Span} span @param {Bucket} bucket @param {string} [loadPoint]
 * @returns {Promise<Series>}
 */
export async function loadSeries(asset, kpis, { from, to }, bucket, loadPoint) {
  const query = { kpi: kpis.filter(Boolean).join(), bucket, extremes: bucket != null, from, to, load_point: loadPoint };
  /** @type {Point[]} */
  const points = await list(["assets", asset.id, "kpis"], query, "points");
  return { bucket, points: points.filter((point) => !reasons(point).length && valueOf(point, kpis[0]) != null) };
}

/** Opens a point's worksheet. For an hour or a day, that of the point that is most like it. @param {Asset} asset @param {Pick} pick */
export async function openWorksheet(asset, { time, bucket, loadPoint, kpi, value }) {
  let chosen = time;
  if (bucket) {
    const to = bucket === "1h" ? millis(time) + HOUR : fromSiteClock(addDays(siteDay(time), 1));
    const within = await loadSeries(asset, [kpi], { from: millis(time), to }, null, loadPoint ?? undefined).catch(
      () => null,
    );
    const distance = (/** @type {Point} */ point) => Math.abs((valueOf(point, kpi) ?? 0) - value);
    chosen = within?.points.toSorted((a, b) => distance(a) - distance(b))[0]?.time ?? time;
  }
  location.hash = href(["assets", asset.id, "worksheet"], { ...currentRoute().query, time: chosen });
}
