// How a sheet was understood, and what is wrong with it.

import { h } from "../../dom.js";
import { NONE, fixed } from "../../numbers.js";
import { withCode, facts, fold, notice, table } from "../../parts/blocks.js";
import { href } from "../../route.js";
import { periodText, timeText } from "../../time.js";
import { t } from "../../words.js";

/** @param {Receipt} receipt */
export const hasNews = ({ accepted, corrected, bad }) => accepted + corrected + bad > 0;

/** @param {Receipt} receipt */
export function whyNoNews({ unchanged, unreadable }) {
  if (!unchanged) return t("No reading could be taken from it, so there is nothing to store.");
  return unreadable
    ? t("What could be read is stored already. The rows that are left out are not.")
    : t("Every reading in it is stored already.");
}

/** @param {Receipt} receipt @param {Child} form For its layout. @param {boolean} brief Whether the details start closed. */
export function preview(receipt, form, brief) {
  const counts = [
    [t("New readings"), receipt.accepted],
    [t("Already stored"), receipt.unchanged],
    [t("Corrected"), receipt.corrected],
    [t("Bad"), receipt.bad],
    [t("Rows left out"), receipt.unreadable],
  ];
  return [
    muchLeftOut(receipt),
    facts(
      counts.map(([name, count]) => [String(name), fixed(Number(count))]),
      "summary",
    ),
    facts([
      [t("Period"), receipt.first && receipt.last ? periodText(receipt.first, receipt.last, timeText) : NONE],
      ...understood(receipt.layout),
    ]),
    receipt.layout.notes.map((note) => notice("info", h("span", { lang: "en" }, withCode(note)))),
    timeWarnings(receipt),
    receipt.corrected > 0 &&
      notice(
        "warning",
        t("Stored readings that would get another value: {count}. The old values stay on record.", {
          count: fixed(receipt.corrected),
        }),
      ),
    dropped(receipt),
    brief && receipt.much_left_out == null ? fold("reading", t("How it was read"), form) : form,
  ];
}

/** The names and the cells that gave no good reading. @param {Receipt} receipt */
function dropped({ ignored_tags: ignored, suggestions, problems, problem_count: count }) {
  const nearest = (/** @type {string} */ tag) => suggestions.find((suggestion) => suggestion.tag === tag)?.nearest;
  const unknown = ignored.map((tag) =>
    h("li", "", tag, nearest(tag) && h("span", "quiet", ` – ${t("did you mean {tag}?", { tag: nearest(tag) ?? "" })}`)),
  );
  const rows = problems.map(({ sheet, row, column, text, reason }) => [
    [sheet, t("Row {row}, column {column}", { row, column })].filter(Boolean).join(", "),
    text,
    h("span", { lang: "en" }, withCode(reason)),
  ]);
  return [
    unknown.length > 0 &&
      notice("warning", t("These are not tags of this unit, and are ignored:"), h("ul", "", unknown)),
    rows.length > 0 && h("h3", "", t("Problems: {count}", { count: fixed(count) })),
    rows.length > 0 && h("div", "tall", table(t("Problems"), [t("Place"), t("Cell"), t("Reason")], rows, "compact")),
    count > rows.length && h("p", "hint", t("Only the first {count} are listed.", { count: rows.length })),
  ];
}

/** @param {Receipt} receipt */
const muchLeftOut = ({ much_left_out: howMuch }) =>
  howMuch != null &&
  notice(
    "warning",
    h("b", "", t("Much of this sheet is left out.")),
    " ",
    h("span", { lang: "en" }, withCode(howMuch)),
  );

/** @param {Receipt} receipt */
const timeWarnings = (receipt) =>
  receipt.time_warnings.map((warning) => notice("warning", h("span", { lang: "en" }, withCode(warning))));

/** @param {Receipt["layout"]} layout @returns {([string, string] | false)[]} */
function understood({ format, encoding, separator, shape, date_order: dateOrder, decimal_comma: decimalComma }) {
  /** @type {Record<string, string>} */
  const names = {
    "time-down": t("A row for each time"),
    "time-across": t("A column for each time"),
    blocks: t("A block for each tag"),
    long: t("A row for each reading"),
    "day-first": t("Day first"),
    "month-first": t("Month first"),
    ",": t("Comma"),
    ";": t("Semicolon"),
    "\t": t("Tab"),
  };
  return [
    [t("Format"), [format === "delimited" ? "CSV" : format.toUpperCase(), encoding].filter(Boolean).join(", ")],
    [t("Layout"), names[shape] ?? shape],
    separator != null && [t("Separator"), names[separator] ?? separator],
    [t("Decimal mark"), decimalComma ? t("Comma") : t("Point")],
    dateOrder != null && [t("Dates"), names[dateOrder] ?? dateOrder],
  ];
}

/** Says what is stored and what is not, and leads on to the results. @param {Receipt} receipt @param {Unit} unit @param {Plant} plant */
export function stored(receipt, unit, plant) {
  const { accepted, corrected, bad, unchanged, unreadable, first, last, ignored_tags: ignored } = receipt;
  const links = plant.assets
    .filter((asset) => asset.unit === unit.id)
    .map((asset) => h("a", { class: "button", href: href(["assets", asset.id, "load"]) }, asset.name));
  const counts = { accepted: fixed(accepted), corrected: fixed(corrected), bad: fixed(bad) };
  const lost = [
    unreadable > 0 && t("Rows left out: {count}.", { count: fixed(unreadable) }),
    ignored.length > 0 && t("Names ignored: {count}.", { count: fixed(ignored.length) }),
  ].filter(Boolean);
  const about = [
    t("Import {number}", { number: receipt.import ?? "" }),
    first && last && periodText(first, last, timeText),
    unchanged > 0 && `${t("Already stored")}: ${fixed(unchanged)}`,
  ];
  return [
    notice(
      receipt.much_left_out == null && !lost.length && !bad ? "ok" : "warning",
      h("b", "", [t("Stored: {accepted} new, {corrected} corrected, {bad} bad.", counts), ...lost].join(" ")),
      h("p", "", about.filter(Boolean).join(" · ")),
      links.length > 0 && h("div", "tools", t("See the results:"), links),
    ),
    muchLeftOut(receipt),
    timeWarnings(receipt),
    dropped(receipt),
  ];
}
