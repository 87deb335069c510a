// One tag's box in a typed round, and its check for slips.

import { list } from "../../api.js";
import { fill, h } from "../../dom.js";
import { asRead, readNumber } from "../../numbers.js";
import { withUom } from "../../parts/blocks.js";
import { field, numberBox } from "../../parts/forms.js";
import { DAY, millis } from "../../time.js";
import { symbolOf } from "../../uoms.js";
import { t } from "../../words.js";

/** How far before a bad reading a good one is looked for. It reaches a test that is made each quarter. */
const LOOK_BACK = 100 * DAY;

/** @param {Tag} tag @param {Num} value */
const isGood = ({ range: [low, high] }, value) => value != null && value >= low && value <= high;

/**
 * Each tag's last good value. If that is over a day before its bad one, it is its last good day's typical value.
 * @param {Unit} unit @param {Tag[]} tags @returns {Promise<Num[]>}
 */
export function lastGoodValues(unit, tags) {
  const find = async (/** @type {Tag} */ tag) => {
    if (isGood(tag, tag.value)) return tag.value;
    if (!tag.time) return null;
    const end = millis(tag.time);
    for (const query of [{ from: end - DAY }, { from: end - LOOK_BACK, bucket: "1d" }]) {
      /** @type {{ value: Num }[]} */
      const readings = await list(["units", unit.id, "readings"], { ...query, to: end, tag: tag.name });
      const good = readings.findLast(({ value }) => isGood(tag, value));
      if (good) return good.value;
    }
    return null;
  };
  return Promise.all(tags.map((tag) => find(tag).catch(() => null)));
}

/** Why a typed value may be a slip. @param {Tag} tag @param {Num} last @param {number} value */
function doubt({ range: [low, high], uom }, last, value) {
  if (value < low || value > high) {
    return t("Outside {low} to {high}. It would be stored as a bad reading.", {
      low: asRead(low, null),
      high: asRead(high, uom),
    });
  }
  if (last == null) return null;
  // Flows and pressures may double between loads. A slipped digit does more, and temperatures move far less.
  const [gap, least] = [Math.abs(value - last), Math.min(Math.abs(value), Math.abs(last))];
  const far = /^(°.|K)$/.test(uom) ? gap > Math.max(15, 0.3 * least) : gap > 1.5 * least;
  return far ? t("Far from the last reading, {last}.", { last: asRead(last, uom, 6) }) : null;
}

/** @param {Tag} tag @param {Num} last Its last good value. @param {string} typed */
export function entry(tag, last, typed) {
  // Some phones' number pads have no minus.
  const inputmode = (last ?? tag.range[1]) < 0 ? "text" : "decimal";
  const [box, hint] = [numberBox({ enterkeyhint: "next", inputmode }), h("span")];
  let wasBad = tag.time != null && !isGood(tag, tag.value);
  const lastText = () => {
    if (last == null) return wasBad ? t("No good reading to compare with") : t("No reading yet");
    const value = asRead(last, tag.uom, 6);
    return wasBad ? t("Last good: {value}", { value }) : t("Last: {value}", { value });
  };
  const check = () => {
    const warning = box.validationMessage || (box.value.trim() ? doubt(tag, last, readNumber(box.value)) : null);
    box.classList.toggle("doubted", Boolean(warning));
    hint.className = warning ? "doubt" : "";
    fill(hint, warning ?? lastText());
    return warning;
  };
  /** @param {string} text */
  const put = (text) => {
    box.value = text;
    box.dispatchEvent(new Event("input"));
    check();
  };
  /** Takes a stored value as the last one. @param {number} value */
  const follow = (value) => {
    wasBad = !isGood(tag, value);
    if (!wasBad) last = value;
    put("");
  };
  box.addEventListener("change", check);
  box.addEventListener("input", () => hint.className && check());
  put(typed);
  const label = tag.description ? `${tag.name}: ${tag.description}` : tag.name;
  return { tag, box, check, put, follow, element: field(withUom(label, symbolOf(tag.uom)), box, hint) };
}
