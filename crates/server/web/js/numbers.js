// Numbers for people: sensible digits, their uom, and the viewer's decimal mark.

import { locale } from "./settings.js";
import { shownAs, symbolOf } from "./uoms.js";

export const NONE = "–";

/** @type {Map<string, Intl.NumberFormat>} */
const formats = new Map();

/** @param {number} value @param {number} [decimals] @param {boolean} [signed] */
export function fixed(value, decimals = 0, signed = false) {
  const key = `${locale()} ${decimals} ${signed}`;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const format =
    formats.get(key) ?? new Intl.NumberFormat(locale(), { ...digits, signDisplay: signed ? "exceptZero" : "negative" });
  formats.set(key, format);
  return format.format(value).replace("-", "−");
}

/** @param {number} value @param {number} figures */
function decimalsFor(value, figures) {
  // Rounded first, so that 99.999 gets the digits of 100.
  const size = Math.abs(Number(value.toPrecision(figures)));
  return size ? Math.min(8, Math.max(0, figures - 1 - Math.floor(Math.log10(size)))) : 0;
}

/** At most so many significant figures. @param {number} value @param {number} figures */
export function significant(value, figures) {
  return value.toLocaleString(locale(), { maximumFractionDigits: decimalsFor(value, figures) }).replace("-", "−");
}

/** @param {string} number @param {string} symbol */
export const withSymbol = (number, symbol) => (symbol && number !== NONE ? `${number}\u00a0${symbol}` : number);

/** A value in its instrument's own uom, whatever the viewer has chosen. @param {Num} value @param {string | null} uom */
export function asRead(value, uom, figures = 4) {
  return value == null ? NONE : withSymbol(significant(value, figures), symbolOf(uom ?? ""));
}

/** The ways to write the values of one KPI. @param {string} uom As served. @param {string} [kpi] */
export function measure(uom, kpi = "") {
  const shown = shownAs(uom, kpi);
  /** No instrument in a plant knows a temperature to better than these digits. @param {number} value */
  const decimals = (value) => {
    if (kpi === "cleanliness" || uom === "°C") return 1;
    if (uom === "K" || uom === "%") return Math.abs(value) < 100 ? 2 : 1;
    if (uom === "m2K/W") return shown.symbol.includes("Btu") ? 5 : 3;
    if (!uom && Math.abs(value) < 10) return 3;
    return Math.min(Math.abs(value) < 1 ? 3 : 2, decimalsFor(value, Math.abs(value) < 9.995 ? 3 : 4));
  };
  /** @param {Num | undefined} served @param {number} [like] The value whose digits a whole row takes. */
  const number = (served, like) =>
    served == null ? NONE : fixed(shown.value(served), decimals(shown.value(like ?? served)));
  /** A difference, with the digits of the value that it is of. @param {number} difference @param {number} of */
  const gap = (difference, of, signed = true) => fixed(shown.difference(difference), decimals(shown.value(of)), signed);
  return {
    ...shown,
    number,
    gap,
    /** The number that `number` writes, for a download. @param {Num | undefined} served */
    rounded: (served) => (served == null ? null : Number(shown.value(served).toFixed(decimals(shown.value(served))))),
    text: (/** @type {Num | undefined} */ served) => withSymbol(number(served), shown.symbol),
  };
}

/** The size that decides the digits of a row of values. @param {(Num | undefined)[]} values */
export const largest = (values) => Math.max(0, ...values.map((value) => Math.abs(value ?? 0)));

/** @param {Asset} asset @param {string} kpi */
export const measureOf = (asset, kpi) => measure(asset.kpis.find((column) => column.name === kpi)?.uom ?? "", kpi);

/** @param {Num | undefined} ratio */
export const percent = (ratio, decimals = 1) => (ratio == null ? NONE : withSymbol(fixed(ratio * 100, decimals), "%"));

/**
 * A typed number, with either decimal mark. NaN if it is none, or if its mark could be a thousands separator.
 * @param {string} typed
 */
export function readNumber(typed) {
  const text = typed.trim().replace("−", "-");
  const grouped = locale() === "id-ID" ? /^-?[1-9]\d{0,2}\.\d{3}$/ : /^-?[1-9]\d{0,2},\d{3}$/;
  return /^[-+]?(\d+[.,]?\d*|[.,]\d+)$/.test(text) && !grouped.test(text) ? Number(text.replace(",", ".")) : NaN;
}
