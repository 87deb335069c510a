// A number and its uom, which the plant file writes as one text.

import { h } from "../../dom.js";
import { readNumber } from "../../numbers.js";
import { choice, field, numberBox } from "../../parts/forms.js";
import { locale, settings } from "../../settings.js";
import { t } from "../../words.js";

/** What a box starts with, for a viewer of US uoms. */
const US = ["°F", "delta °F", "psia", "klb/h", "gpm", "scfh", "in", "ft2", "Btu/h ft2 °F", "Btu/lb", "Btu/kWh"];
const SI = ["°C", "delta K", "kPa", "t/h", "m3/h", "Nm3/h", "MW", "%", "mm", "m2", "W/m2K", "MJ/kg", "kJ/kWh"];

/** A number as the viewer would type it. @param {unknown} value */
export const typed = (value) => (locale() === "id-ID" ? String(value ?? "").replace(".", ",") : String(value ?? ""));

/**
 * @param {SetupScope} scope @param {string[]} kinds @param {unknown} value Such as `38.1 mm`.
 * @param {string} label @param {() => void} onChange @param {Child} [hint]
 */
export function quantityBox(scope, kinds, value, label, onChange, hint) {
  const [, number = "", given] = /^\s*([-+\d./e]*\d)?\s*(.*)$/.exec(String(value ?? "")) ?? [];
  const symbols = kinds.flatMap((kind) => scope.catalogue.uoms.filter((uom) => uom.kind === kind).map((u) => u.symbol));
  const usual = symbols.find((symbol) => (settings.uoms === "us" ? US : SI).includes(symbol));
  const box = numberBox({ value: typed(number), onchange: onChange });
  const uom = choice(
    { "aria-label": t("Uom of {tag}", { tag: label }), onchange: () => box.value.trim() && onChange() },
    [...new Set([...symbols, ...(given ? [given] : [])])].map((symbol) => [symbol]),
    given || usual,
  );
  const whole = field(label, box, hint);
  const pair = h("div", "pair");
  box.replaceWith(pair);
  pair.append(box, uom);
  return {
    field: whole,
    box,
    clear: () => (box.value = ""),
    /** What is no number goes to the daemon as typed, which reads `3/4` and explains the rest. */
    read() {
      const [text, number] = [box.value.trim(), readNumber(box.value)];
      return text ? `${Number.isNaN(number) ? text : number} ${uom.value}` : null;
    },
  };
}

/** A typed number, or else the text with a decimal point, for the daemon to read. @param {string} text */
export function figureOf(text) {
  const [, digits = "", rest = ""] = /^(\S+)(.*)$/.exec(text.trim()) ?? [];
  const number = readNumber(digits);
  return Number.isNaN(number) ? text.trim() : rest ? `${number}${rest}` : number;
}
