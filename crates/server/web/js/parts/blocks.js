// The pieces that pages are laid out from.

import { address } from "../api.js";
import { h } from "../dom.js";
import { NONE } from "../numbers.js";
import { stateName, t } from "../words.js";
import { icon } from "./icons.js";

/** @param {string} state */
export const badge = (state, text = stateName(state)) => h("span", `badge ${state}`, icon(state), text);

/** @param {"info" | "ok" | "warning" | "critical"} level @param {Child[]} content */
export const notice = (level, ...content) => h("div", `notice ${level}`, icon(level), h("div", "", content));

/** Text with names in backticks, as the daemon writes it. @param {string} text */
export const withCode = (text) =>
  h(
    "span",
    "note",
    text.split(/`([^`]*)`/).map((part, index) => (index % 2 ? h("code", "", part) : part)),
  );

/** Says why there is nothing here, and what to do next. @param {string} text @param {Child[]} actions */
export const empty = (text, ...actions) => h("div", "empty", h("p", "", withCode(text)), actions);

/** @param {Child} title @param {Child[]} tools */
export const heading = (title, ...tools) => h("div", "heading", h("h1", "", title), h("div", "tools", tools));

/** @param {string} title @param {Child} tools @param {Child[]} content */
export function panel(title, tools, ...content) {
  return h("section", "panel", h("div", "panel-head", h("h2", "", title), tools && h("div", "tools", tools)), content);
}

/** @param {string} key By which it stays open when the page is drawn again. @param {string} title @param {Child[]} content */
export const fold = (key, title, ...content) => h("details", { "data-key": key }, h("summary", "", title), content);

/** @param {string} label @param {[text: Child, href: string, current: boolean][]} links */
export function tabs(label, links, style = "tabs") {
  return h(
    "nav",
    { class: style, "aria-label": label },
    links.map(([text, href, current]) => h("a", { href, "aria-current": current && "true" }, text)),
  );
}

/** @param {([name: string, value: Child, note?: Child] | false | null)[]} entries */
export function facts(entries, style = "") {
  const given = entries.filter((entry) => !!entry);
  return h(
    "dl",
    `facts ${style}`,
    given.map(([name, value, note]) =>
      h("div", "", h("dt", "", name), h("dd", "", value, note && h("small", "", note))),
    ),
  );
}

/** Links to a whole list, as programs get it. @param {string[]} path @param {Query} query */
export function downloads(path, query) {
  const link = (/** @type {string[]} */ [format, label]) =>
    h(
      "a",
      {
        class: "button",
        href: address(path, { ...query, format }),
        download: true,
        "aria-label": t("Download as {format}", { format: label }),
      },
      icon("download"),
      label,
    );
  return h(
    "span",
    "downloads",
    [
      ["csv", "CSV"],
      ["xlsx", "Excel"],
    ].map(link),
  );
}

/** Lets a wide table scroll sideways, by keyboard too. @param {string} label @param {HTMLTableElement} content */
export const scroller = (label, content) =>
  h("div", { class: "scroller", role: "group", "aria-label": label, tabindex: 0 }, content);

/**
 * The first cell of each row is its heading. A `stacked` table becomes a list on a phone.
 * @param {string} label
 * @param {(string | [title: string, style: string])[]} columns
 * @param {Child[][]} rows
 */
export function table(label, columns, rows, style = "") {
  const heads = columns.map((column) => (typeof column === "string" ? [column, ""] : column));
  const cell = (/** @type {Child} */ content, /** @type {number} */ index) =>
    h(
      index ? "td" : "th",
      {
        class: `${heads[index][1]} ${content === NONE ? "none" : ""}`,
        scope: !index && "row",
        "data-title": heads[index][0],
      },
      content,
    );
  const head = heads.map(([title, style]) =>
    h("th", { class: style || null, scope: "col" }, style === "actions" ? h("span", "unseen", title) : title),
  );
  return scroller(
    label,
    h(
      "table",
      style,
      h("thead", "", h("tr", "", head)),
      h(
        "tbody",
        "",
        rows.map((row) => h("tr", "", row.map(cell))),
      ),
    ),
  );
}

/** The heading of a column of numbers. @param {string} title @returns {[string, string]} */
export const numeric = (title) => [title, "number"];

/** A quantity's name with its uom, for a row of bare numbers. @param {string} name @param {string} symbol */
export const withUom = (name, symbol) => [name, symbol && h("span", "uom", ` ${symbol}`)];
