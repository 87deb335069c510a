// The layout settings that are not the role of a row or a column.

import { h } from "../dom.js";
import { t } from "../words.js";
import { choice, field } from "./forms.js";
import { roleName, sides } from "./layout-cells.js";

/** @typedef {{ label: string, options?: string[][], example?: string, many?: boolean }} Control */

/** @returns {Record<string, Control>} */
const controls = () => ({
  shape: {
    label: t("Layout"),
    options: [
      ["time-down", t("A row for each time")],
      ["time-across", t("A column for each time")],
      ["long", t("A row for each reading")],
    ],
  },
  date_order: {
    label: t("Dates"),
    options: [
      ["day-first", t("Day first")],
      ["month-first", t("Month first")],
    ],
  },
  decimal: {
    label: t("Decimal mark"),
    options: [
      ["point", t("Point")],
      ["comma", t("Comma")],
    ],
  },
  separator: {
    label: t("Separator"),
    options: [[",", t("Comma")], [";", t("Semicolon")], ["tab", t("Tab")], ["space", t("Space")], ["|"], ["^"], ["~"]],
  },
  timezone: { label: t("Time zone"), example: "UTC, +07:00, Asia/Jakarta" },
  time_format: { label: t("Form of the times"), example: "%d.%m.%y %H:%M, unix-s, elapsed-min" },
  start: { label: t("Start, if the sheet has no date"), example: "2025-02-01 20:00" },
  clock: { label: t("Clock"), options: [["24-hour", t("24 hours")]] },
  encoding: { label: t("Encoding"), example: "windows-1252, gbk" },
  repeats: { label: t("Two values at one time"), options: [["later", t("The later one counts")]] },
  uom: { label: t("Unit of measure of a tag"), example: "FLOW=klb/h", many: true },
  only: { label: t("Only the rows with"), example: "Unit ID=3", many: true },
  good: { label: t("Quality code that means good"), example: "0", many: true },
});

/** @param {string} key */
export const isRepeatable = (key) => ["worksheet", "row", "column"].includes(key) || Boolean(controls()[key]?.many);

/** A setting in words. @param {LayoutSetting} setting */
export function settingText({ key, value }) {
  const [name, role] = sides(value);
  if (key === "column") return t("Column {name}: {role}", { name, role: roleName(role) });
  if (key === "row") return t("Row {name}: {role}", { name, role: roleName(role) });
  const named = { worksheet: t("Worksheet of the file"), layout: t("Kept layout") }[key];
  const { label, options } = controls()[key] ?? { label: named ?? key };
  return `${label}: ${options?.find(([own]) => own === value)?.[1] ?? value}`;
}

/** @param {LayoutSetting[]} settings @param {LayoutSetting[]} found @param {(key: string, value: string) => void} set */
export function settingFields(settings, found, set) {
  const fields = Object.entries(controls()).map(([key, { label, options, example, many }]) => {
    const [stated, detected] = [settings, found].map((all) => all.findLast((one) => one.key === key)?.value);
    const attributes = {
      "data-control": key,
      onchange: (/** @type {any} */ event) => set(key, event.target.value.trim()),
    };
    if (!options) {
      // Enter would send a form around it.
      const onkeydown = (/** @type {any} */ event) => {
        if (event.key !== "Enter") return;
        event.preventDefault();
        event.target.blur();
      };
      const box = h("input", { ...attributes, onkeydown, type: "text", autocomplete: "off", value: !many && stated });
      return field(label, box, t("Such as {example}", { example: example ?? "" }));
    }
    const role = !stated && options.find(([value]) => value === detected)?.at(-1);
    const other = stated && !options.some(([value]) => value === stated) ? [[stated]] : [];
    const automatic = ["", role ? t("{role} (found)", { role }) : t("Automatic")];
    return field(label, choice(attributes, [automatic, ...options, ...other], stated));
  });
  return h("div", "layout-settings", fields);
}
