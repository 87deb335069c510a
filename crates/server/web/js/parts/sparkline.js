// A trend small enough for a card. It is a bare line, so the overview does not wait for the chart library.

import { svg } from "../dom.js";
import { runs } from "../time.js";

const [WIDTH, HEIGHT, EDGE] = [240, 48, 4];

/**
 * @param {{ time: number, value: number }[]} points Oldest first.
 * @param {{ severity: string, value: number }[]} limits
 * @param {string} label
 */
export function sparkline(points, limits, label) {
  const values = [...points, ...limits].map(({ value }) => value);
  const scale = (
    /** @type {number} */ value,
    /** @type {number} */ low,
    /** @type {number} */ high,
    /** @type {number} */ size,
  ) => (EDGE + (high > low ? (value - low) / (high - low) : 0.5) * (size - 2 * EDGE)).toFixed(1);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const y = (/** @type {number} */ value) => scale(-value, -high, -low, HEIGHT);
  const [first, last] = [points[0].time, points[points.length - 1].time];
  const place = (/** @type {typeof points[0]} */ { time, value }) => `${scale(time, first, last, WIDTH)},${y(value)}`;
  const dots = points.length < 15 ? points : points.slice(-1);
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
    svg("path", {
      d: runs(points)
        .map((run) => `M${run.map(place).join("L")}h0`)
        .join(""),
    }),
    svg("path", { class: "dots", d: dots.map((dot) => `M${place(dot)}h0`).join("") }),
  );
}
