// Keys that hold rows: load points, periods and curves.

import { fill, h } from "../../dom.js";
import { readNumber } from "../../numbers.js";
import { field, numberBox } from "../../parts/forms.js";
import { swap } from "../../swap.js";
import { addDays } from "../../time.js";
import { t } from "../../words.js";
import { set, valueAt } from "./draft.js";
import { mistakesAt } from "./mistakes.js";
import { typed } from "./quantity.js";

/** @import { LoadBand } from "./load-chart.js" */

/** The open end of a band is `inf`. @param {unknown} end */
const edgeOf = (end) => Number(String(end).replace("inf", "Infinity"));
/** @param {number} edge */
const written = (edge) => (Number.isFinite(edge) ? edge : edge < 0 ? "-inf" : "inf");

/** @param {KeyPath} path @returns {LoadBand[]} From the lowest. */
export const bandsAt = (path) =>
  Object.entries(valueAt(path) ?? {})
    .filter(([, ends]) => Array.isArray(ends))
    .map(([name, [from, below]]) => /** @type {LoadBand} */ ([name, edgeOf(from), edgeOf(below)]))
    .sort((a, b) => a[1] - b[1]);

/** @param {KeyPath} path @param {LoadBand[]} bands */
export const setBands = (path, bands) =>
  set(path, bands.length ? Object.fromEntries(bands.map(([name, ...ends]) => [name, ends.map(written)])) : null);

/** @param {KeyPath} path @returns {string[][]} */
export function periodsAt(path) {
  const value = valueAt(path);
  return Array.isArray(value) ? (Array.isArray(value[0]) ? value : [value]) : [];
}

/**
 * Rows of boxes, written together whenever all are filled in.
 * @param {KeyPath} path
 * @param {object} options
 * @param {() => string[][]} options.read
 * @param {(rows: string[][]) => void} options.write
 * @param {(row: string[]) => [label: string, box: HTMLInputElement][]} options.boxes
 * @param {string} options.add
 * @param {(row: string[]) => boolean} [options.whole] Whether a row is filled in, if some boxes may be empty.
 */
export function rowsEditor(path, { read, write, boxes, add, whole }) {
  const rows = h("div", "rows");
  const values = () =>
    [...rows.children].map((row) => [...row.querySelectorAll("input")].map((box) => box.value.trim()));
  const store = () => {
    const valid = [...rows.querySelectorAll("input")].every((box) => box.validity.valid);
    if (valid) write(values().filter((row) => (whole ? whole(row) : row.every(Boolean))));
  };
  const row = (/** @type {string[]} */ given) => {
    const remove = () => {
      element.remove();
      store();
      more.focus();
    };
    const element = h(
      "div",
      { class: "row", onchange: store },
      boxes(given).map(([label, box]) => field(label, box)),
      h("button", { type: "button", class: "link", onclick: remove }, t("Remove")),
    );
    return element;
  };
  const more = h(
    "button",
    { type: "button", onclick: () => rows.appendChild(row([])).querySelector("input")?.focus() },
    add,
  );
  fill(rows, read().map(row));
  return {
    element: h("div", "rows", rows, mistakesAt(path), h("div", "", more)),
    draw: () => swap(rows, read().map(row), "stay"),
  };
}

/** @param {KeyPath} path */
export const bandsEditor = (path) =>
  rowsEditor(path, {
    read: () =>
      bandsAt(path).map(([name, from, below]) => [
        name,
        ...[from, below].map((edge) => (Number.isFinite(edge) ? typed(edge) : "")),
      ]),
    write: (rows) =>
      setBands(
        path,
        rows.map(([name, from, below]) => [
          name,
          from ? readNumber(from) : -Infinity,
          below ? readNumber(below) : Infinity,
        ]),
      ),
    boxes: ([name, from, below]) => [
      [t("Name"), h("input", { value: name, autocomplete: "off" })],
      [t("From"), numberBox({ value: from })],
      [t("Below"), numberBox({ value: below })],
    ],
    add: t("Add a load point"),
    whole: ([name, from, below]) => Boolean(name && (from || below)),
  });

/** People give the last day, and the plant file the day after it. @param {KeyPath} path */
export function periodsEditor(path) {
  const shifted = (/** @type {string} */ day, /** @type {number} */ days) =>
    Number.isNaN(Date.parse(day)) ? "" : addDays(String(day).slice(0, 10), days);
  return rowsEditor(path, {
    read: () => {
      const periods = periodsAt(path).map(([first, end]) => [shifted(first, 0), shifted(end, -1)]);
      return periods.length ? periods : [[]];
    },
    write: (rows) => {
      const periods = rows.map(([first, last]) => [first, shifted(last, 1)]);
      set(path, periods.length > 1 ? periods : (periods[0] ?? null));
    },
    boxes: ([first, last]) => [
      [t("First day"), h("input", { type: "date", value: first, max: "9998-12-31" })],
      [t("Last day"), h("input", { type: "date", value: last, max: "9998-12-31" })],
    ],
    add: t("Add a period"),
  });
}
