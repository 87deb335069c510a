// The loss table as steps from the target to the heat rate. It is a table too, so it reads aloud and wraps on a phone.

import { h } from "../../dom.js";
import { fixed, measure, withSymbol } from "../../numbers.js";
import { byId } from "../../plant.js";
import { href } from "../../route.js";
import { lossName, t } from "../../words.js";

const MOST_STEPS = 8;
/** In % of the heat rate. Less is within any instrument's error. */
const SLIGHT = 0.005;

/** @typedef {{ name: Child, percent: number, style?: string }} WaterfallStep */

/** The largest lines, then the rest as one, so that the steps still add up. @param {Losses} losses @param {Asset[]} assets */
function stepsOf({ losses, unexplained }, assets) {
  const bySize = losses.toSorted((a, b) => Math.abs(b.percent) - Math.abs(a.percent));
  const shown = bySize.slice(0, MOST_STEPS).filter(({ percent }) => Math.abs(percent) >= SLIGHT);
  const rest = bySize.slice(shown.length);
  /** @type {WaterfallStep[]} */
  const steps = losses
    .filter((line) => shown.includes(line))
    .map(({ code, asset: id, percent }) => {
      const asset = byId(assets, id);
      const link = asset && h("a", { class: "hint", href: href(["assets", asset.id]) }, asset.name);
      return { name: [lossName(code), " ", link], percent };
    });
  if (rest.length)
    steps.push({ name: t("Smaller ones together"), percent: rest.reduce((sum, line) => sum + line.percent, 0) });
  if (unexplained) steps.push({ name: lossName(unexplained.code), percent: unexplained.percent, style: "unexplained" });
  return steps;
}

/** @param {Losses} losses @param {Asset[]} assets @param {string} title The heat rate's name. */
export function waterfall(losses, assets, title) {
  const steps = stepsOf(losses, assets);
  if (!steps.length) return null;
  const [{ heat_rate: rate, target }, { text, gap, symbol }] = [losses, measure("kJ/kWh")];
  const levels = steps.reduce((sums, { percent }) => [...sums, sums[sums.length - 1] + percent], [0]);
  const [total, low] = [levels[steps.length], Math.min(...levels)];
  // Next to no loss must not fill the chart.
  const width = Math.max(Math.max(...levels) - low, 0.2);
  const amount = (/** @type {number} */ percent) =>
    rate == null ? withSymbol(fixed(percent, 2, true), "%") : withSymbol(gap((rate * percent) / 100, rate), symbol);
  /** @param {Child} name @param {string} value @param {number} from @param {number} to @param {string} style */
  const row = (name, value, from, to, style) => {
    const track = h("td", { class: "track", "aria-hidden": "true" }, h("span"));
    const shares = { start: Math.min(from, to) - low, size: Math.abs(to - from), end: to - low, zero: -low };
    for (const [name, share] of Object.entries(shares))
      track.style.setProperty(`--${name}`, `${(100 * share) / width}%`);
    return h(
      "tr",
      `${style} ${to < from ? "gain" : ""}`,
      h("th", { scope: "row" }, name),
      track,
      h("td", "number", value),
    );
  };
  const rows = [
    target != null && row(t("Target"), text(target), 0, 0, "total"),
    steps.map(({ name, percent, style = "" }, at) => row(name, amount(percent), levels[at], levels[at + 1], style)),
    target != null
      ? row([title, " ", h("span", "hint", amount(total))], text(rate), 0, total, "total")
      : row(t("All losses"), amount(total), 0, total, "total"),
  ];
  return [
    h("table", { class: "waterfall compact", "aria-label": t("Where the heat rate is lost") }, h("tbody", "", rows)),
    h(
      "p",
      "hint",
      t("Each bar starts where the one above it ends. A filled bar is a loss, and an open one is a gain."),
    ),
  ];
}
