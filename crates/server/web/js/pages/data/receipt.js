// How a sheet was understood, and what is wrong with it.

import { h } from "../../dom.js";
import { NONE, asRead, fixed } from "../../numbers.js";
import { withCode, facts, fold, notice, table } from "../../parts/blocks.js";
import { href } from "../../route.js";
import { periodText, timeText } from "../../time.js";
import { t } from "../../words.js";

/** @param {Receipt} receipt */
export function preview(receipt) {
  const { layout, ignored_tags: ignored, suggestions, problems } = receipt;
  const nearest = (/** @type {string} */ tag) => suggestions.find((suggestion) => suggestion.tag === tag)?.nearest;
  const unknown = ignored.map((tag) =>
    h("li", "", tag, nearest(tag) && h("span", "quiet", ` – ${t("did you mean {tag}?", { tag: nearest(tag) ?? "" })}`)),
  );
  const rows = problems.map(({ sheet, row, column, text, reason }) => [
    [sheet, t("Row {row}, column {column}", { row, column })].filter(Boolean).join(", "),
    text,
    h("span", { lang: "en" }, withCode(reason)),
  ]);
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
      ...understood(layout),
    ]),
    layout.notes.map((note) => notice("info", h("span", { lang: "en" }, withCode(note)))),
    firstRows(layout),
    layoutSettings(layout),
    timeWarnings(receipt),
    receipt.corrected > 0 &&
      notice(
        "warning",
        t("Stored readings that would get another value: {count}. The old values stay on record.", {
          count: fixed(receipt.corrected),
        }),
      ),
    unknown.length > 0 &&
      notice("warning", t("These are not tags of this unit, and are ignored:"), h("ul", "", unknown)),
    rows.length > 0 && h("h3", "", t("Problems: {count}", { count: fixed(receipt.problem_count) })),
    rows.length > 0 && h("div", "tall", table(t("Problems"), [t("Place"), t("Cell"), t("Reason")], rows, "compact")),
    receipt.problem_count > rows.length &&
      h("p", "hint", t("Only the first {count} are listed.", { count: rows.length })),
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

/** A row for each tag, so that many tags do not make it wide. @param {Receipt["layout"]} layout */
function firstRows({ first_rows: times }) {
  const tags = new Set(times.flatMap(({ readings }) => readings.map(({ tag }) => tag)));
  const rows = [...tags].map((tag) => [
    tag,
    ...times.map(({ readings }) => {
      const reading = readings.find((one) => one.tag === tag);
      if (!reading) return NONE;
      return reading.value == null ? t("Bad") : asRead(reading.value, reading.uom, 5);
    }),
  ]);
  const title = t("First rows, as understood");
  const columns = [t("Tag"), ...times.map(({ time }) => timeText(time))];
  return rows.length > 0 && [h("h3", "", title), h("div", "tall", table(title, columns, rows, "compact"))];
}

/** @param {Receipt["layout"]} layout */
function layoutSettings({ settings }) {
  const title = t("Layout settings");
  const rows = settings.map(({ key, value }) => [h("code", "", key), h("code", "", value)]);
  return (
    rows.length > 0 &&
    fold("layout", title, h("div", "tall", table(title, [t("Setting"), t("Value")], rows, "compact")))
  );
}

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

/** Says that readings are stored, and leads on to their results. @param {Receipt} receipt @param {Unit} unit @param {Plant} plant */
export function stored(receipt, unit, plant) {
  const { accepted, corrected, bad } = receipt;
  const links = plant.assets
    .filter((asset) => asset.unit === unit.id)
    .map((asset) => h("a", { class: "button", href: href(["assets", asset.id, "load"]) }, asset.name));
  return notice(
    receipt.much_left_out == null ? "ok" : "warning",
    muchLeftOut(receipt),
    h(
      "b",
      "",
      t("Stored: {accepted} new, {corrected} corrected, {bad} bad.", {
        accepted: fixed(accepted),
        corrected: fixed(corrected),
        bad: fixed(bad),
      }),
    ),
    timeWarnings(receipt),
    h("div", "tools", t("See the results:"), links),
  );
}
