// A sheet's first cells, with a chooser of its role over each column and beside each row.

import { h } from "../dom.js";
import { t } from "../words.js";
import { scroller } from "./blocks.js";
import { choice } from "./forms.js";

/** @returns {Record<string, string>} */
const roleNames = () => ({
  ignore: t("Ignore"),
  time: t("Date and time"),
  date: t("Date"),
  hour: t("Time of day"),
  names: t("Names of tags"),
  uoms: t("Units of measure"),
  values: t("Values"),
  quality: t("Quality"),
  year: t("Year"),
  month: t("Month"),
  day: t("Day"),
  minute: t("Minute"),
  second: t("Second"),
  "am-pm": t("AM or PM"),
  zone: t("Time zone"),
});
const ROW_ROLES = ["names", "uoms", "ignore", "time", "date", "hour"];

/** @param {string} role */
export const roleName = (role) => roleNames()[role] ?? role.replace(/^tag:/, "");

/** The two sides of a setting such as `4=ignore`. @param {string} value */
export const sides = (value) => [value.split("=", 1)[0].trim(), value.slice(value.indexOf("=") + 1).trim()];

const fold = (/** @type {string} */ text) => text.toLowerCase().replace(/[\s_-]/g, "");

/** Whether a setting's left side means this row or column. @param {string} name @param {number} number @param {string[]} texts */
function means(name, number, texts) {
  const range = /^([1-9]\d*)(?:-(\d*))?$/.exec(name);
  if (!range) return texts.some((text) => fold(text) === fold(name));
  return number >= Number(range[1]) && number <= Number(range[2] === "" ? Infinity : (range[2] ?? range[1]));
}

/**
 * @param {WorksheetCells} worksheet
 * @param {object} options
 * @param {LayoutSetting[]} options.settings The stated ones.
 * @param {LayoutSetting[]} options.found Those by which the sheet was read.
 * @param {string[]} [options.tags] What a column may hold. Without them, a column may be a tag named by its header.
 * @param {(settings: LayoutSetting[]) => void} options.onChange
 */
export function cellsTable({ rows }, { settings, found, tags, onChange }) {
  const width = Math.max(0, ...rows.map(({ cells }) => cells.length));
  /** @param {string} key @param {number} number @param {string[]} texts @param {string} label @param {string[]} roles */
  function chooser(key, number, texts, label, roles) {
    const isOwn = (/** @type {LayoutSetting} */ one) => one.key === key && means(sides(one.value)[0], number, texts);
    const [stated, detected] = [settings, found].map((all) => sides(all.findLast(isOwn)?.value ?? "")[1]);
    // A range also speaks for others, so it stays. The later setting counts.
    const isRange = (/** @type {LayoutSetting} */ one) => /^\d+-\d*$/.test(sides(one.value)[0]);
    const others = settings.filter((one) => !isOwn(one) || isRange(one));
    const automatic = detected && !stated ? t("{role} (found)", { role: roleName(detected) }) : t("Automatic");
    const options = [...new Set([...roles, stated].filter(Boolean))].map((role) => [role, roleName(role)]);
    const select = choice(
      {
        "aria-label": label,
        "data-control": `${key} ${number}`,
        class: stated ? "stated" : detected ? "found" : null,
        onchange: () => onChange(select.value ? [...others, { key, value: `${number}=${select.value}` }] : others),
      },
      [["", automatic], ...options],
      stated,
    );
    return { select, style: (stated || detected) === "ignore" ? "ignored" : "" };
  }
  const columns = Array.from({ length: width }, (_, index) => {
    const texts = rows.map(({ cells }) => cells[index] ?? "").filter((text) => /\p{L}/u.test(text));
    const names = tags ?? texts.slice(0, 3).map((text) => text.replace(/\s*[[(].*[\])]$/, ""));
    const roles = [...Object.keys(roleNames()), ...names.map((name) => `tag:${name}`)];
    return chooser("column", index + 1, texts, t("Column {number} holds", { number: index + 1 }), roles);
  });
  const body = rows.map(({ number, cells }) => {
    const row = number > 0 ? chooser("row", number, [], t("Row {number} holds", { number }), ROW_ROLES) : null;
    return h(
      "tr",
      row?.style,
      h("th", { scope: "row" }, row ? [h("span", "place", number), row.select] : t("Names of tags")),
      columns.map(({ style }, index) => h("td", { class: style || null, title: cells[index] }, cells[index])),
    );
  });
  const head = h(
    "tr",
    "",
    h("th", { scope: "col" }, h("span", "unseen", t("Row"))),
    columns.map(({ select }, index) => h("th", { scope: "col" }, h("span", "place", index + 1), select)),
  );
  const table = h("table", "compact sheet-cells", h("thead", "", head), h("tbody", "", body));
  return h("div", "tall", scroller(t("The first cells of the sheet"), table));
}
