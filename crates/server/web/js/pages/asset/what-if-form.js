// The boxes of a what-if, each with its present value, and the question that they make.

import { fill, h } from "../../dom.js";
import { measure, readNumber } from "../../numbers.js";
import { withUom } from "../../parts/blocks.js";
import { materialField, sectionField } from "../../parts/event-form.js";
import { field, numberBox, tick } from "../../parts/forms.js";
import { locale } from "../../settings.js";
import { t } from "../../words.js";

/**
 * A box's name is its place in the question. Its uom is the API's, and its KPI decides how that is shown.
 * @typedef {{ group: string, label: string, uom: string, kpi?: string, now: Num | undefined }} Box
 * @typedef {Record<string, Box>} Boxes
 */

/** Without `tubes` in the plant file, a percentage is asked as so many of this many. */
const NOMINAL_TUBES = 10_000;
const COUNTS = ["tubes.plugged", "tubes.count"];
const MAY_BE_ZERO = ["tubes.plugged", "tubes.percent", "fouling_resistance"];

/** @param {Asset} asset @param {WhatIf} present @param {string} [section] @returns {Boxes} */
export function boxesOf(asset, { before, tubes: sections, hot_pressure: pressure, plugged_share: share }, section) {
  const tubes = sections.find((one) => one.section === section) ?? sections.at(0);
  /** @type {(group: string) => (label: string, uom: string, now: Num | undefined, kpi?: string) => Box} */
  const within = (group) => (label, uom, now, kpi) => ({ group, label, uom, now, kpi });
  const groups = [t("Fouling"), t("Tubes"), t("Hot stream"), t("Cold stream"), t("Size")];
  const [fouling, tube, hot, cold, size] = groups.map(within);
  const hasArea = asset.area != null;
  const backPressure = asset.kpis.some(({ name }) => name === "back_pressure");
  const condenses = backPressure || asset.kind === "feedwater-heater";
  const steam = backPressure
    ? hot(t("Back-pressure"), "kPa", before.back_pressure ?? pressure, "back_pressure")
    : hot(t("Absolute pressure"), "kPa", pressure);
  return {
    ...(hasArea && { fouling_resistance: fouling(t("Or a resistance of"), "m2K/W", before.fouling_resistance) }),
    "tubes.plugged": tube(t("Plugged"), "", tubes?.plugged),
    "tubes.percent": tube(t("Or plugged"), "%", 100 * (tubes ? tubes.plugged / tubes.count : share)),
    "tubes.count": tube(t("Number of tubes"), "", tubes?.count),
    ...(tubes && {
      "tubes.wall": tube(t("Wall thickness"), "mm", tubes.wall),
      "tubes.outer_diameter": tube(t("Outer diameter"), "mm", tubes.outer_diameter),
      "tubes.length": tube(t("Length"), "m", tubes.length),
    }),
    ...(condenses
      ? { "hot.pressure": steam }
      : { "hot.flow": hot(t("Flow"), "kg/s", before.hot_flow), "hot.inlet": hot(t("Inlet"), "°C", before.hot_inlet) }),
    "cold.flow": cold(t("Flow"), "kg/s", before.cold_flow),
    "cold.inlet": cold(t("Inlet"), "°C", before.cold_inlet),
    ...(hasArea && {
      area: size(t("Area"), "m2", before.area),
      duty: size(t("Or the area for a duty of"), "kW", before.duty),
    }),
  };
}

/** Written as it would have to be typed. @param {Box} box */
function presentText({ uom, kpi, now }) {
  if (now == null) return t("Now: not known");
  const shown = measure(uom, kpi).value(now);
  const digits = Math.abs(shown) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 };
  return t("Now: {value}", { value: shown.toLocaleString(locale(), { useGrouping: false, ...digits }) });
}

/** @param {Asset} asset @param {WhatIf} present @param {string[]} materials */
export function whatIfFields(asset, present, materials) {
  const boxes = Object.entries(boxesOf(asset, present));
  const hints = Object.fromEntries(boxes.map(([name]) => [name, h("span")]));
  const materialHint = h("span");
  const showPresent = (/** @type {string | undefined} */ section = undefined) => {
    for (const [name, box] of Object.entries(boxesOf(asset, present, section))) fill(hints[name], presentText(box));
    const { material } = present.tubes.find((one) => one.section === section) ?? present.tubes[0] ?? {};
    fill(materialHint, material ? t("Now: {value}", { value: material }) : t("Now: not known"));
  };
  showPresent();
  const section = sectionField(asset, undefined, showPresent);
  /** @type {Record<string, Child[]>} */
  const around = {
    [t("Fouling")]: [tick(t("Just cleaned"), { name: "cleaning" })],
    [t("Tubes")]: [section, asset.tubes.length > 0 && materialField(materials, undefined, materialHint)],
  };
  const control = (/** @type {[string, Box]} */ [name, { label, uom, kpi }]) =>
    field(withUom(label, measure(uom, kpi).symbol), numberBox({ name }), hints[name]);
  const fields = [...new Set([t("Fouling"), ...boxes.map(([, { group }]) => group)])].map((title) => {
    const [first, last] = around[title] ?? [];
    const own = boxes.filter(([, { group }]) => group === title).map(control);
    return h("fieldset", "", h("legend", "", title), h("div", "pairs what-if", first, own, last));
  });
  return { fields, showPresent };
}

/** @param {Box} box */
const boxName = ({ group, label }) => `“${group}: ${label}”`;

/** The typed numbers in the API's uoms. It throws, naming the box, at one that cannot be. @param {Boxes} boxes @param {Record<string, string>} values */
function numbersOf(boxes, values) {
  const given = Object.entries(boxes).filter(([name]) => values[name]?.trim());
  const numbers = given.map(([name, box]) => {
    const [value, words] = [measure(box.uom, box.kpi).served(readNumber(values[name])), { box: boxName(box) }];
    if (COUNTS.includes(name) && !(Number.isInteger(value) && value < 1e9))
      throw new Error(t("{box} takes a whole number of tubes.", words));
    if (MAY_BE_ZERO.includes(name)) {
      if (value < 0) throw new Error(t("{box} cannot be negative.", words));
    } else if (box.uom === "°C" ? value <= -273.15 : value <= 0) {
      throw new Error(box.uom === "°C" ? t("{box} is too low.", words) : t("{box} must be above zero.", words));
    }
    return /** @type {const} */ ([name, value]);
  });
  return new Map(numbers);
}

/** @param {Boxes} boxes @param {Record<string, string>} values */
export function question(boxes, values) {
  const { cleaning, material, section } = values;
  const numbers = numbersOf(boxes, values);
  /** @type {(first: string, second: string) => Error} */
  const notBoth = (first, second) => new Error(t("Give {first} or {second}, not both.", { first, second }));
  if (cleaning && numbers.has("fouling_resistance"))
    throw notBoth(`“${t("Just cleaned")}”`, boxName(boxes.fouling_resistance));
  for (const [first, second] of [
    ["area", "duty"],
    ["tubes.plugged", "tubes.percent"],
  ]) {
    if (numbers.has(first) && numbers.has(second)) throw notBoth(boxName(boxes[first]), boxName(boxes[second]));
  }
  const percent = numbers.get("tubes.percent");
  numbers.delete("tubes.percent");
  let count = numbers.get("tubes.count") ?? boxes["tubes.count"].now;
  if (percent != null) {
    if (count == null) numbers.set("tubes.count", (count = NOMINAL_TUBES));
    numbers.set("tubes.plugged", Math.round((percent * count) / 100));
  }
  const plugged = numbers.get("tubes.plugged");
  if (plugged && count == null) throw new Error(t("Give the number of tubes too, or a percentage."));
  if (plugged && count != null && plugged >= count) throw new Error(t("At least one tube must stay open."));

  /** @type {Record<string, any>} */
  const changes = { cleaning: Boolean(cleaning), tubes: material ? { material } : undefined };
  for (const [name, number] of numbers) {
    const value = boxes[name].uom ? `${number} ${boxes[name].uom}` : number;
    const [outer, inner] = name.split(".");
    changes[outer] = inner ? { ...changes[outer], [inner]: value } : value;
  }
  if (changes.tubes) changes.tubes.section = section;
  return changes;
}

/** One of the daemon's English texts, with the boxes' labels for the API's names and in the viewer's uoms. @param {Boxes} boxes @param {string} text */
export function inFormTerms(boxes, text) {
  const named = (/** @type {string} */ whole, /** @type {string} */ name) => {
    const others = { hot: t("Hot stream"), cold: t("Cold stream"), tubes: t("Tubes"), time: t("Time") };
    const box = boxes[name] ?? boxes[`tubes.${name}`];
    const label = new Map(Object.entries({ ...others, cleaning: t("Just cleaned") })).get(name);
    return box?.label ? boxName(box) : label ? `“${label}”` : whole;
  };
  const converted = (/** @type {string} */ _, /** @type {string} */ number, /** @type {string} */ uom) =>
    measure(uom, uom === "kPa" ? boxes["hot.pressure"]?.kpi : "").text(Number(number));
  // Where it speaks of the plant file, the names are that file's keys.
  const worded = text.includes("plant file")
    ? text
    : text.replace(/^([a-z_.]+)(?=:)/, named).replace(/`([a-z_.]+)`/g, named);
  return worded.replace(/(-?\d+(?:\.\d+)?) (°C|kW|kPa|mm)(?![\w/])/g, converted);
}
