// Downloads of what a page shows: the same rows, headings, uoms and digits.

import { ApiError, address } from "../api.js";
import { fill, h } from "../dom.js";
import { t } from "../words.js";
import { icon } from "./icons.js";

/** A column's heading. @param {string} name @param {string | null} [symbol] */
export const headed = (name, symbol) => (symbol ? `${name} [${symbol}]` : name);

/**
 * A button for CSV and one for Excel. Columns with nothing in them are left out.
 * @param {string} stem The file's name, without its ending.
 * @param {() => ShownTable} build
 * @param {Child[]} more
 */
export function tableDownloads(stem, build, ...more) {
  const trouble = h("span", { class: "doubt", role: "alert" });
  const button = (/** @type {string} */ format, /** @type {string} */ label) => {
    const onclick = () => {
      fill(trouble);
      save(stem, format, build()).catch((error) => fill(trouble, error.message));
    };
    const attributes = { type: "button", onclick, "aria-label": t("Download as {format}", { format: label }) };
    return h("button", attributes, icon("download"), label);
  };
  return h("span", "downloads", trouble, button("csv", "CSV"), button("xlsx", "Excel"), more);
}

/** @param {string} stem @param {string} format @param {ShownTable} table */
async function save(stem, format, { headings, rows }) {
  const used = headings.map((_, index) => !rows.length || rows.some((row) => (row[index] ?? "") !== ""));
  const kept = (/** @type {ShownCell[]} */ row) => row.filter((_, index) => used[index]);
  const response = await fetch(address(["tables"]), {
    method: "POST",
    headers: { "X-Requested-With": "fetch", "Content-Type": "application/json" },
    body: JSON.stringify({ format, headings: kept(headings), rows: rows.map(kept) }),
  }).catch(() => {
    throw new ApiError(0, t("Kalor cannot be reached."));
  });
  if (response.status === 413) throw new ApiError(413, t("This is too much for one file. Choose a shorter range."));
  if (!response.ok) {
    const problem = await response.json().catch(() => null);
    throw new ApiError(response.status, problem?.detail ?? `${response.status} ${response.statusText}`);
  }
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: `${stem}.${format}` }).click();
  // The browser reads it after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
