// A tag's values in the viewer's uoms. One that is in the viewer's system already stays as its instrument reads.

import { NONE, fixed, significant, withSymbol } from "./numbers.js";
import { settings } from "./settings.js";
import { shownAs, symbolOf } from "./uoms.js";

const CUSTOMARY = /°[FR]|rankine|psi|in(Hg|H2O)|ft|lb|cf|(short|long) ton|gp[mhd]|gal|MGD|bbl/i;
const PSI = 6.894757293168;
const GALLON = 0.003785411784;

/** By the uom of a tag's `si`. @type {Record<string, Record<string, [symbol: string, scale: number]>>} */
const PLANT_UOMS = {
  si: { "kg/s": ["t/h", 3.6], "m3/s": ["m³/h", 3600] },
  us: { kPa: ["psia", 1 / PSI], kPag: ["psig", 1 / PSI], "m3/s": ["gpm", 60 / GALLON] },
};

/** @param {Tag} tag @returns {{ symbol: string, value: (read: number) => number }} */
function conversion({ uom, si }) {
  if (!si || CUSTOMARY.test(uom) === (settings.uoms === "us")) return { symbol: symbolOf(uom), value: (read) => read };
  const own = PLANT_UOMS[settings.uoms]?.[si.uom];
  const shown = own ? { symbol: own[0], value: (/** @type {number} */ served) => served * own[1] } : shownAs(si.uom);
  return { symbol: shown.symbol, value: (read) => shown.value(read * si.scale + si.zero) };
}

/** Whole numbers keep all their digits. @param {number} value */
const roundedTo4 = (value) => (Math.abs(value) >= 1000 ? Math.round(value) : value.toPrecision(4));

/** The ways to write the values of one tag. @param {Tag} tag */
export function tagMeasure(tag) {
  const { symbol, value } = conversion(tag);
  const isTemperature = tag.si?.uom === "°C";
  const difference = (/** @type {number} */ read) => value(read) - value(0);
  const digits = (/** @type {number} */ shown) => (isTemperature ? fixed(shown, 1) : significant(shown, 4));
  const gapSymbol = symbol === "°C" ? "K" : symbol.replace(/^(psi|bar|kPa|MPa)[ag]$/, "$1");
  return {
    symbol,
    gapSymbol,
    value,
    difference,
    digits,
    /** The number that `text` writes, for a download. @param {Num | undefined} read */
    rounded: (read) => (read == null ? null : Number(isTemperature ? value(read).toFixed(1) : roundedTo4(value(read)))),
    text: (/** @type {Num | undefined} */ read) => (read == null ? NONE : withSymbol(digits(value(read)), symbol)),
    /** An error with its ±, to the digits that the ± allows. @param {number} error @param {number} margin */
    errorText(error, margin) {
      const size = Math.abs(difference(margin));
      const decimals = size ? Math.min(6, Math.max(0, 1 - Math.floor(Math.log10(size * 2)))) : 2;
      return withSymbol(`${fixed(difference(error), decimals, true)} ± ${fixed(size, decimals)}`, gapSymbol);
    },
  };
}
