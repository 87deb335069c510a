// A unit's tags in the draft, each with what is known of its values.

import { list } from "../../api.js";
import { h } from "../../dom.js";
import { asRead } from "../../numbers.js";
import { t } from "../../words.js";
import { draft, edit, isTable, keepSheets, namesAt, valueAt } from "./draft.js";

/** @param {Kinds} catalogue @param {string} unit @returns {Promise<SetupScope>} */
export async function scopeOf(catalogue, unit) {
  const stored = valueAt(["units", unit], draft.inForce.document ?? {});
  /** @type {Tag[]} */
  const latest = stored ? await list(["units", unit, "tags"]).catch(() => []) : [];
  return { catalogue, unit, latest };
}

/** @param {string} symbol */
const bare = (symbol) => symbol.toLowerCase().replaceAll(" ", "").replace("²", "2").replace("³", "3");

/** @param {SetupScope} scope @returns {DraftTag[]} */
export function tagsOf({ catalogue, unit, latest }) {
  const sheet = draft.sheets[unit];
  const surveyed = new Map(sheet?.survey?.tags.map((tag) => [tag.name, tag]));
  const kinds = new Map(catalogue.uoms.map(({ symbol, kind }) => [bare(symbol), kind]));
  return namesAt(["units", unit, "tags"]).map((name) => {
    const entry = valueAt(["units", unit, "tags", name]);
    const uom = String((isTable(entry) ? entry.uom : entry) ?? "?");
    const [seen, stored] = [surveyed.get(name), latest.find((tag) => tag.name === name)];
    const said = /\b(abs|absolute?|baromet\w*)\b/i.test(`${name} ${entry?.description}`);
    const open = !said && seen?.gauge_uom && seen.uom === uom && !stored && !sheet.absolute.includes(name);
    return {
      name,
      uom,
      description: String(entry?.description ?? ""),
      kind: kinds.get(bare(uom)) ?? kinds.get(bare(stored?.uom ?? "")) ?? null,
      median: seen?.median ?? stored?.value ?? null,
      seen,
      gauge: (open && seen.gauge_uom) || null,
    };
  });
}

/** @param {DraftTag} tag */
export const typicalText = (tag) => asRead(tag.median, tag.uom === "?" ? "" : tag.uom);

/** @param {string} unit @param {string} name @param {string} uom @returns {PlantEdit} */
export function uomEdit(unit, name, uom) {
  const path = ["units", unit, "tags", name];
  return { path: isTable(valueAt(path)) ? [...path, "uom"] : path, value: uom };
}

/** Asks of pressures whose uom does not say it. @param {string} unit @param {DraftTag[]} tags */
export function gaugeQuestion(unit, tags) {
  const absolute = () => {
    draft.sheets[unit].absolute.push(...tags.map(({ name }) => name));
    keepSheets();
  };
  const gauge = () => edit(...tags.map((tag) => uomEdit(unit, tag.name, tag.gauge ?? tag.uom)));
  const question =
    tags.length === 1
      ? t("Is {tag} gauge or absolute?", { tag: tags[0].name })
      : t("Are these {count} pressures gauge or absolute?", { count: tags.length });
  return (
    tags.length > 0 &&
    h(
      "div",
      { class: "question", role: "group", "aria-label": question },
      h("span", "", tags.length === 1 ? t("Gauge or absolute?") : question),
      h("button", { type: "button", onclick: gauge }, t("Gauge")),
      h("button", { type: "button", onclick: absolute }, t("Absolute")),
    )
  );
}

/** The tags that a source names. @param {unknown} source @returns {string[]} */
export function tagsIn(source) {
  if (typeof source === "string") return [source];
  if (Array.isArray(source)) return source.flatMap(tagsIn);
  return isTable(source) ? tagsIn(source.tag ?? source.sum ?? source.difference) : [];
}

/** Whether every word of a search is in a tag's name, description or uom. @param {DraftTag} tag @param {string} search */
export function matches(tag, search) {
  const text = `${tag.name} ${tag.description} ${tag.uom}`.toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word));
}
