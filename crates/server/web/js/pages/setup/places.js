// The places of an asset or a unit that take tags, from its declared keys, and what is proposed for the empty ones.

import { draft, valueAt } from "./draft.js";
import { placeAt, propose } from "./propose.js";
import { tagsIn, tagsOf } from "./unit-tags.js";

/** @param {Kinds} catalogue @param {string} asset */
export function kindOf(catalogue, asset) {
  const name = valueAt(["assets", asset, "kind"]);
  return catalogue.kinds.find((kind) => kind.name === name);
}

/** @param {PlantKey[]} keys @param {string} name */
export const hasKey = (keys, name) => keys.some((key) => key.name === name);

/** What each stream usually carries, as the kind's keys show it. @param {PlantKey[]} keys @returns {Record<string, string[]>} */
export function mediaOf(keys) {
  if (hasKey(keys, "primary_air")) return { hot: ["gas"], cold: ["air"], primary_air: ["primary air"] };
  if (hasKey(keys, "gas_share")) return { hot: ["gas"], cold: ["steam", "water"] };
  if (hasKey(keys, "design_water_flow")) return { hot: ["steam"], cold: ["cooling", "water"] };
  if (hasKey(keys, "drains_from")) return { hot: ["steam"], cold: ["water"] };
  return hasKey(keys, "hot") ? { hot: ["oil", "steam", "water"], cold: ["cooling", "water"] } : {};
}

/** @param {PlantKey[]} keys @param {string[]} [above] @returns {{ keys: string[], key: PlantKey }[]} */
export const sourcesIn = (keys, above = []) =>
  keys.flatMap((key) => {
    if (key.type === "source" || key.type === "tag") return [{ keys: [...above, key.name], key }];
    return key.type === "table" ? sourcesIn(key.keys ?? [], [...above, key.name]) : [];
  });

/** @param {SetupScope} scope @param {KeyPath} path Of an asset or a unit, or of any key in it. */
export function placesOf({ catalogue }, path) {
  const kind = path[0] === "assets" ? kindOf(catalogue, String(path[1])) : undefined;
  const keys = kind?.keys ?? catalogue.unit;
  const places = sourcesIn(keys).map((one) => placeAt(one.keys, one.key.uom_kinds ?? ["power"], mediaOf(keys)));
  const name = valueAt([...path.slice(0, 2), "name"]) ?? path[1];
  return { places, about: kind ? `${name}, ${kind.name}` : "" };
}

/** The keys of a stream that most assets have. The others are never proposed. */
export const USUAL = ["flow", "inlet", "outlet", "pressure", "temperature"];

/** @type {{ inputs: string, found: Map<string, string[]> }} */
let last = { inputs: "", found: new Map() };

/** By place. @param {SetupScope} scope @param {KeyPath} path Of an asset or a unit, or of any key in it. */
export function proposals(scope, path) {
  const owner = path.slice(0, 2);
  const inputs = JSON.stringify([owner, valueAt(owner), draft.text]);
  if (inputs === last.inputs) return last.found;
  const { places, about } = placesOf(scope, owner);
  const at = (/** @type {string} */ id) => valueAt([...owner, ...id.split(".")]);
  const filled = new Map(places.filter(({ id }) => at(id) != null).map(({ id }) => [id, tagsIn(at(id))]));
  // Nothing is proposed where it would be out of sight, in a table that is folded away.
  const usual = places.filter(
    ({ id }) => owner[0] === "units" || (USUAL.includes(id.split(".")[1]) && !id.startsWith("primary_air")),
  );
  last = { inputs, found: propose(tagsOf(scope), usual, about, filled) };
  return last.found;
}

/** @param {string[]} names */
export const sourceOf = (names) => (names.length === 1 ? names[0] : names);
