// The draft's mistakes: each at its field, and all in a list that leads there.

import { fill, h } from "../../dom.js";
import { notice, withCode } from "../../parts/blocks.js";
import { href } from "../../route.js";
import { t } from "../../words.js";
import { draft, live, nameOf, valueAt } from "./draft.js";
import { keyLabel } from "./key-words.js";

/** @param {PlantMistake} mistake */
const dotted = ({ key }) => key.replaceAll('"', "").replace(/\[(\d+)\]/g, ".$1");

/** @param {PlantMistake} mistake @param {KeyPath} path */
export const isUnder = (mistake, path) => `${dotted(mistake)}.`.startsWith(`${path.join(".")}.`);

/** @param {PlantMistake} mistake */
const said = ({ message }) => h("span", { lang: "en" }, withCode(message));

/**
 * @param {KeyPath} path @param {HTMLElement | null} [control] Is marked as invalid.
 * @param {boolean} [exact] Whether to leave out those of the keys within it.
 */
export function mistakesAt(path, control, exact = false) {
  const here = (/** @type {PlantMistake} */ one) => (exact ? dotted(one) === path.join(".") : isUnder(one, path));
  const found = () => [draft.mistakes.filter(here), draft.warnings.filter(here)];
  const draw = (/** @type {HTMLElement} */ place) => {
    const [mistakes, warnings] = found();
    if (control) control.ariaInvalid = String(mistakes.length > 0);
    fill(
      place,
      mistakes.map((one) => h("p", "mistake", said(one))),
      warnings.map((one) => h("p", "mistake allowed", said(one))),
    );
  };
  return live(h("div", { class: "mistakes", role: "status" }), draw, () =>
    found().map((all) => all.map((one) => one.message)),
  );
}

/** A key as people know it, such as "Heater 6 › Hot stream › Inlet". @param {KeyPath} path */
export function pathText([group, id, ...keys]) {
  const owned = (group === "assets" || group === "units") && id != null;
  const names = owned ? [nameOf(group, String(id))] : [group, id].flatMap((key) => (key ? [keyLabel(key)] : []));
  return [...names, ...keys.map((key, at) => (keys[at - 1] === "tags" ? key : keyLabel(key)))].join(" › ");
}

/** The step that has a key's field. @param {string[]} path */
function placeOf([group, id, key]) {
  if (group === "assets" && valueAt([group, id]))
    return href(["setup", "equipment"], { unit: valueAt([group, id, "unit"]), asset: id });
  if (group === "site" || group === "limits") return href(["setup", "more"]);
  if (group !== "units") return href(["setup", "text"]);
  const step = /^(tags|atmospheric_pressure)$/.test(key) ? "tags" : /^(load|baseline)/.test(key) ? "load" : "more";
  return href(["setup", step], { unit: id });
}

/** @param {"critical" | "warning" | "info"} level @param {string} title @param {PlantMistake[]} mistakes */
export function mistakeList(level, title, mistakes) {
  const item = (/** @type {PlantMistake} */ mistake) => {
    const path = dotted(mistake).split(".");
    const place = pathText(path) || t("Line {line}", { line: mistake.line });
    return h("li", "", h("a", { href: placeOf(path) }, place), ": ", said(mistake));
  };
  return mistakes.length > 0 && notice(level, h("b", "", title), h("ul", "", mistakes.map(item)));
}
