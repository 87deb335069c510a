// The load over time. A drag across it chooses the baseline, and a drag of a line moves the edge of a load point.
// The boxes under it do the same for a keyboard.

import { fill, h, svg } from "../../dom.js";
import { significant } from "../../numbers.js";
import { DAY, addDays, dateText, fromSiteClock, millis, siteDay } from "../../time.js";
import { t } from "../../words.js";

/** @typedef {[name: string, from: number, below: number]} LoadBand */

/**
 * @param {{ times: (string | number)[], values: Num[] }} load
 * @param {{ bands: LoadBand[], periods: string[][], uom: string }} chosen
 * @param {{ onPeriod: (days: string[]) => void, onEdge: (from: number, to: number) => void }} changes
 */
export function loadChart(load, { bands, periods, uom }, { onPeriod, onEdge }) {
  const points = load.times.flatMap((time, at) => (load.values[at] == null ? [] : [[millis(time), load.values[at]]]));
  const times = points.map(([time]) => time);
  const [first, last] = [Math.min(...times), Math.max(...times)].map(siteDay);
  const [start, end] = [fromSiteClock(first), fromSiteClock(addDays(last, 1))];
  const edges = [...new Set(bands.flatMap(([, from, below]) => [from, below]))].filter(Number.isFinite);
  const levels = [...points.map(([, value]) => value), ...edges];
  const margin = (Math.max(...levels) - Math.min(...levels)) * 0.08 || 1;
  const [low, high] = [Math.min(...levels) - margin, Math.max(...levels) + margin];
  const across = (/** @type {number} */ time) => Math.min(100, Math.max(0, (100 * (time - start)) / (end - start)));
  const down = (/** @type {number} */ value) => (100 * (high - value)) / (high - low);
  /** @template {HTMLElement} Kind @param {Kind} element @param {Record<string, number>} sides In percent. */
  const placed = (element, sides) => {
    for (const [side, share] of Object.entries(sides)) element.style.setProperty(side, `${share}%`);
    return element;
  };
  const shade = (/** @type {string[]} */ days) => {
    const [left, right] = days.map((day) => across(fromSiteClock(String(day).slice(0, 10))));
    return right > left && placed(h("div", "period", h("span", "", t("Baseline"))), { left, width: right - left });
  };
  const shades = h("div", "", periods.map(shade));
  const dots = points.map(([time, value]) => `M${across(time).toFixed(2)} ${down(value).toFixed(2)}h0.001`).join("");
  const plot = h(
    "div",
    "plot",
    shades,
    svg(
      "svg",
      { viewBox: "0 0 100 100", preserveAspectRatio: "none", class: points.length < 60 && "few" },
      svg("path", { d: dots }),
    ),
    bands.map(([name, from, below]) =>
      placed(h("span", "band-name", name), { top: down((Math.max(from, low) + Math.min(below, high)) / 2) }),
    ),
    edges.map((edge) =>
      placed(h("div", { class: "edge", "data-edge": edge }, h("span", "", significant(edge, 4))), { top: down(edge) }),
    ),
  );

  const pointed = (/** @type {PointerEvent} */ { clientX, clientY }) => {
    const box = plot.getBoundingClientRect();
    const [x, y] = [(clientX - box.left) / box.width, (clientY - box.top) / box.height].map((share) =>
      Math.min(0.9999, Math.max(0, share)),
    );
    return { time: start + x * (end - start), value: high - y * (high - low) };
  };
  plot.addEventListener("pointerdown", (press) => {
    if (press.button !== 0) return;
    const handle = /** @type {HTMLElement | null} */ (/** @type {Element} */ (press.target).closest(".edge"));
    const [edge, begun] = [Number(handle?.dataset.edge), pointed(press)];
    const step = 10 ** Math.floor(Math.log10((high - low) / 50));
    /** @type {(() => void) | undefined} */
    let finish;
    plot.setPointerCapture(press.pointerId);
    plot.onpointermove = (move) => {
      if (!finish && Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) < 4) return;
      const { time, value } = pointed(move);
      if (handle) {
        // An edge stays between its neighbours.
        const floor = Math.max(...edges.filter((other) => other < edge)) + step;
        const ceiling = Math.min(...edges.filter((other) => other > edge)) - step;
        const to = Number(Math.min(ceiling, Math.max(floor, Math.round(value / step) * step)).toPrecision(10));
        fill(placed(handle, { top: down(to) }), h("span", "", significant(to, 4)));
        finish = () => onEdge(edge, to);
      } else {
        const days = [siteDay(Math.min(begun.time, time)), addDays(siteDay(Math.max(begun.time, time)), 1)];
        fill(shades, shade(days));
        finish = () => onPeriod(days);
      }
    };
    plot.onpointerup = plot.onpointercancel = ({ type }) => {
      plot.onpointermove = plot.onpointerup = plot.onpointercancel = null;
      if (type === "pointerup" || handle) finish?.();
      else fill(shades, periods.map(shade));
    };
  });
  const middle = end - start > 2 * DAY && dateText((start + end) / 2);
  return h(
    "div",
    { class: "load-chart", role: "img", "aria-label": t("The load over time, with the baseline and the load points") },
    h("span", "uom", uom),
    plot,
    h(
      "div",
      "axis",
      [dateText(first), middle, dateText(last)].map((text) => text && h("span", "", text)),
    ),
  );
}
