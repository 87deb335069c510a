// Has the daemon read a held sheet, and takes what it found into the draft.

import { address, ask } from "../../api.js";
import { withLayout } from "../../parts/layout-form.js";
import { isRepeatable } from "../../parts/layout-settings.js";
import { draft, edit, keepSheets, namesAt, replaceText, settled, valueAt } from "./draft.js";
import { postParts } from "./preview.js";

/** A sheet does not show that a feed will follow it, and expecting one would raise an alert at once. */
const NO_FEED = [{ path: ["units", "u1", "expect_every"], value: null }];

/** @param {unknown} one @param {unknown} other */
const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** Throws the daemon's refusal. @param {string} unit */
export async function survey(unit) {
  await settled();
  const sheet = draft.sheets[unit];
  const { file, tagList, settings } = sheet;
  const outdated = () => draft.sheets[unit] !== sheet || sheet.settings !== settings || sheet.tagList !== tagList;
  const url = address(["plant-file", "survey"], { name: file.name, site_timezone: valueAt(["site", "timezone"]) });
  /** @type {SheetSurvey | Error} */
  const found = await postParts(withLayout(url, settings), { sheet: file, tags: tagList }).catch((error) => error);
  if (outdated()) return;
  if (found instanceof Error) {
    sheet.survey = null;
    await keepSheets();
    throw found;
  }
  /** @type {PlantEdited} */
  const { document, text } = await ask(address(["plant-file", "edit"]), { text: found.text, edits: NO_FEED });
  if (outdated()) return;
  const drafted = document?.units?.u1 ?? {};
  const units = namesAt(["units"]);
  const untouched = !units.length || (same(units, ["u1"]) && same(valueAt(["units", "u1"]), sheet.drafted));
  if (unit === "u1" && untouched && !namesAt(["assets"]).length && !valueAt(["limits"])) {
    // The drafted text has comments that explain it, so it is taken whole while nothing would be lost.
    const site = Object.entries(valueAt(["site"]) ?? {}).filter(([key]) => key !== "date_order");
    await replaceText(text);
    const layouts = namesAt(["layouts"]).map((name) => ({ path: ["layouts", name], value: null }));
    await edit(...layouts, ...site.map(([key, value]) => ({ path: ["site", key], value })));
  } else await edit(...merged(unit, sheet.drafted, drafted));
  Object.assign(sheet, { survey: found, drafted });
  await Promise.all([keepLayout(sheet, sheet.layoutName), keepSheets()]);
}

/**
 * What a person has changed stays. What the last survey drafted follows the new one.
 * @param {string} unit @param {PlantDocument | null} before @param {PlantDocument} after @returns {PlantEdit[]}
 */
function merged(unit, before, after) {
  const inForce = valueAt(["units", unit], draft.inForce.document ?? {});
  const plain = (/** @type {string} */ name) => name.toLowerCase().replace(/\s+/g, "");
  const known = Object.entries(inForce?.tags ?? {}).flatMap(([name, tag]) => [name, ...(tag.aliases ?? [])].map(plain));
  const tags = Object.keys({ ...before?.tags, ...after.tags }).filter((name) => !known.includes(plain(name)));
  const keys = inForce ? [] : Object.keys({ ...before, ...after }).filter((key) => key !== "tags" && key !== "name");
  return [...keys.map((key) => [key]), ...tags.map((name) => ["tags", name])].flatMap((path) => {
    const [now, was, next] = [valueAt(["units", unit, ...path]), valueAt(path, before ?? {}), valueAt(path, after)];
    return same(now, was) && !same(now, next) ? [{ path: ["units", unit, ...path], value: next ?? null }] : [];
  });
}

/** Writes a sheet's stated layout into the draft, for later sheets of its kind. @param {HeldSheet} sheet @param {string} name */
export function keepLayout(sheet, name) {
  const stated = sheet.settings.filter(({ key }) => key !== "layout");
  const base = sheet.settings.findLast(({ key }) => key === "layout")?.value;
  const inForce = (/** @type {string} */ layout) => valueAt(["layouts", layout], draft.inForce.document ?? {}) ?? null;
  /** @type {PlantDocument} */
  const table = { ...(base && inForce(base)) };
  for (const { key, value } of stated) {
    const held = table[key] ?? [];
    const earlier =
      typeof held === "object" && !Array.isArray(held)
        ? Object.entries(held).map((pair) => pair.join("="))
        : [held].flat();
    table[key] = isRepeatable(key) ? [...earlier, value] : value;
  }
  const edits = [{ path: ["layouts", sheet.layoutName], value: inForce(sheet.layoutName) }];
  if (stated.length) edits.push({ path: ["layouts", name], value: table });
  sheet.layoutName = name;
  return edit(...edits.filter(({ path, value }) => value != null || valueAt(path) != null));
}
