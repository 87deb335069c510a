// A trend small enough for a card. It is a bare line, so the overview does not wait for the chart library.

import { svg } from "../dom.js";

const [WIDTH, HEIGHT, EDGE] = [240, 48, 4];

/**
 * @param {[time: number, value: number][]} points Oldest first.
 * @param {{ severity: string, value: number }[]} limits
 * @param {string} label
 */
export function sparkline(points, limits, label) {
  const values = [...points.map(([, value]) => value), ...limits.map(({ value }) => value)];
  const scale = (
    /** @type {number} */ value,
    /** @type {number} */ low,
    /** @type {number} */ high,
    /** @type {number} */ size,
  ) => (EDGE + (high > low ? (value - low) / (high - low) : 0.5) * (size - 2 * EDGE)).toFixed(1);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const y = (/** @type {number} */ value) => scale(-value, -high, -low, HEIGHT);
  const places = points.map(
    ([time, value]) => `${scale(time, points[0][0], points[points.length - 1][0], WIDTH)},${y(value)}`,
  );
  const dots = places.length < 15 ? places : places.slice(-1);
  return svg(
    "svg",
    {
      class: "sparkline",
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      preserveAspectRatio: "none",
      role: "img",
      "aria-label": label,
    },
    limits.map(({ severity, value }) => svg("path", { class: `limit ${severity}`, d: `M0,${y(value)}H${WIDTH}` })),
    svg("path", { d: `M${places.join("L")}` }),
    svg("path", { class: "dots", d: dots.map((place) => `M${place}h0`).join("") }),
  );
}
