// Words for the plant file's keys. One that is new to the dashboard is named after itself.

import { h } from "../../dom.js";
import { HELPS, KEYS } from "../../lang/id-keys.js";
import { withCode } from "../../parts/blocks.js";
import { settings } from "../../settings.js";

/** Keys whose own name would not be understood. @type {Record<string, string>} */
const ENGLISH = {
  hot: "Hot stream",
  cold: "Cold stream",
  timezone: "Time zone",
  bank: "Tube bank",
  aliases: "Other names",
  economics: "Prices",
  design: "Design figures",
  expect_every: "Expect readings every",
  max_age: "A reading holds for",
  flue_o2: "Flue gas O₂, dry",
  flue_o2_wet: "Flue gas O₂, wet",
  flue_co2: "Flue gas CO₂, dry",
  flue_co: "Flue gas CO",
  outlet_o2: "Outlet O₂",
  composition: "Gas composition",
  analysis: "Coal or oil analysis",
  cp: "Specific heat",
};

/** @param {string | number} key */
export function keyLabel(key) {
  if (typeof key === "number") return String(key + 1);
  if (settings.language === "id" && Object.hasOwn(KEYS, key)) return KEYS[key];
  if (Object.hasOwn(ENGLISH, key)) return ENGLISH[key];
  const words = key.replace(/[_-]/g, " ").replace(/\b(u|ttd|dca|bwg)\b/g, (short) => short.toUpperCase());
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** @param {PlantKind} kind */
export const kindTitle = (kind) => (settings.language === "id" && KEYS[kind.name]) || kind.title;

/** @param {PlantKey} key */
export function helpOf({ help }) {
  const translated = settings.language === "id" && Object.hasOwn(HELPS, help) && HELPS[help];
  return h("span", { lang: !translated && "en" }, withCode(translated || help));
}
