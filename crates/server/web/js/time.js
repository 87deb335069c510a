// Times in the site's zone, wherever the browser is.

import { locale } from "./settings.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** @typedef {string | number} Time RFC 3339, or epoch milliseconds. */

let offsetAt = (/** @type {number} */ time) => 0 * time;
let clockError = 0;
/** @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/** @param {string} text Ending in an offset such as `+07:00`. */
function readOffset(text) {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?):?(\d\d)?(?::\d\d)?$/.exec(text) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
}

/** @param {string} zone An IANA name or a fixed offset. */
export function setZone(zone) {
  if (/^(UTC)?[+-]/.test(zone)) {
    offsetAt = () => readOffset(zone);
  } else {
    const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    // Asking is slow, a chart asks several times a point, and clocks change only on the quarter hour.
    /** @type {Map<number, number>} */
    const known = new Map();
    offsetAt = (time) => {
      const quarter = Math.floor(time / (15 * MINUTE));
      const offset = known.get(quarter) ?? readOffset(format.format(time));
      known.set(quarter, offset);
      return offset;
    };
  }
}

/** Ages go by the daemon's clock, because a wall screen's own is often wrong. @param {string} daemonTime */
export function setClock(daemonTime) {
  clockError = Date.parse(daemonTime) - Date.now();
}

export const now = () => Date.now() + clockError;

/** @param {Time} time */
export const millis = (time) => (typeof time === "number" ? time : Date.parse(time));

/** What the site's clocks show, as `2025-01-31T14:30:00`. @param {Time} time */
export const siteClock = (time) => new Date(millis(time) + offsetAt(millis(time))).toISOString().slice(0, 19);

/** @param {Time} time */
export const siteDay = (time) => siteClock(time).slice(0, 10);

/** The instant at which the site's clocks show a date, or a date and time. NaN if it is neither. @param {string} text */
export function fromSiteClock(text) {
  if (!/^\d{4}-\d\d-\d\d($|[T ])/.test(text)) return NaN;
  const [day, time = "00:00"] = text.split(/[T ]/);
  const shown = Date.parse(`${day}T${time.length === 2 ? `${time}:00` : time}Z`);
  return Number.isNaN(shown) ? NaN : shown - offsetAt(shown - offsetAt(shown));
}

/** @param {string} day @param {number} days */
export const addDays = (day, days) => new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);

/** @param {Time} time An instant, or a site day. @param {Intl.DateTimeFormatOptions} options */
function write(time, options) {
  const key = locale() + Object.keys(options).join();
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale(), { ...options, timeZone: "UTC" });
  formats.set(key, format);
  return format.format(Date.parse(typeof time === "string" && time.length === 10 ? time : `${siteClock(time)}Z`));
}

/** @param {Time} time */
export const dateText = (time) =>
  write(time, { day: "numeric", month: "short", year: "numeric" }).replaceAll(" ", "\u00a0");

/** @param {Time} time */
export const clockText = (time) => write(time, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

/** @param {Time} time */
export const timeText = (time) => `${dateText(time)}, ${clockText(time)}`;

/** @param {Time} time */
export const isToday = (time) => siteDay(time) === siteDay(now());

/** The time alone if it is today's, and otherwise with its date. @param {Time} time */
export const momentText = (time) => (isToday(time) ? clockText(time) : timeText(time));

/** @param {Time} first @param {Time} last @param {(time: Time) => string} [text] */
export const periodText = (first, last, text = dateText) =>
  text(first) === text(last) ? text(first) : `${text(first)} – ${text(last)}`;

/** Such as "5 minutes ago". @param {Time} time */
export function ageText(time) {
  const age = now() - millis(time);
  /** @type {[Intl.RelativeTimeFormatUnit, number][]} */
  const sizes = [
    ["year", 365.25 * DAY],
    ["month", 30.44 * DAY],
    ["day", DAY],
    ["hour", HOUR],
    ["minute", MINUTE],
  ];
  const [name, size] = sizes.find(([, size]) => Math.abs(age) >= 2 * size) ?? ["second", 1000];
  return new Intl.RelativeTimeFormat(locale()).format(-Math.trunc(age / size), name);
}

/**
 * Stretches with no gap in them: a line across missing data would show what nobody measured.
 * @template {{ time: Time }} Item @param {Item[]} points Oldest first.
 */
export function runs(points) {
  const gaps = points.slice(1).map((point, index) => millis(point.time) - millis(points[index].time));
  const widest = 3.5 * (gaps.toSorted((a, b) => a - b)[gaps.length >> 1] ?? 0);
  const starts = points.flatMap((_, index) => (index === 0 || gaps[index - 1] > widest ? [index] : []));
  return starts.map((start, index) => points.slice(start, starts[index + 1]));
}
