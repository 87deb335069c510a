// Both streams' temperatures along the exchanger.

import { measure, percent } from "../../numbers.js";
import { chart, key, plain } from "../../parts/chart.js";
import { t, zoneName } from "../../words.js";

/** @import { Colour, Layout, Trace } from "../../parts/chart.js" */

/** @param {Profile} profile */
export function profileChart({ points }) {
  const { value, number, text, symbol } = measure("°C");
  const zones = [...new Set(points.flatMap((point) => point.zone ?? []))].map((name) => {
    const shares = points.filter((point) => point.zone === name).map((point) => 100 * point.share);
    return { name, from: Math.min(...shares), to: Math.max(...shares) };
  });
  const ends = (/** @type {"hot" | "cold"} */ side) => {
    const [low, high] = [points[0][side], points[points.length - 1][side]].sort((a, b) => a - b);
    return side === "hot" ? `${number(high)} → ${text(low)}` : `${number(low)} → ${text(high)}`;
  };

  /** @param {Colour} colour */
  const draw = (colour) => {
    /** @param {"hot" | "cold"} side @param {string} name @returns {Trace} */
    const stream = (side, name) => ({
      mode: "lines",
      x: points.map((point) => 100 * point.share),
      y: points.map((point) => value(point[side])),
      line:
        side === "hot"
          ? { color: colour("text"), width: 2.2 }
          : { color: colour("series-2"), width: 2.2, dash: "dash" },
      hoverinfo: "text",
      hovertext: points.map((point) =>
        plain(`${name}: ${text(point[side])}`, percent(point.share, 0), point.zone && zoneName(point.zone)),
      ),
    });
    /** @type {Layout["annotations"]} */
    const names = zones.map(({ name, from, to }) => ({
      text: plain(zoneName(name)),
      x: name === "subcooling" ? from : name === "desuperheating" ? to : (from + to) / 2,
      xanchor: name === "subcooling" ? "left" : name === "desuperheating" ? "right" : "center",
      yref: "paper",
      y: 1,
      yanchor: "bottom",
      showarrow: false,
    }));
    /** @type {Layout} */
    const layout = {
      xaxis: {
        title: { text: plain(t("Share of the duty, from the cold inlet")) },
        ticksuffix: " %",
        range: [-1, 101],
        showgrid: false,
      },
      yaxis: { title: { text: symbol } },
      shapes: zones
        .filter(({ name }) => name !== "condensing")
        .map(({ from, to }) => ({
          type: "rect",
          yref: "paper",
          x0: from,
          x1: to,
          y0: 0,
          y1: 1,
          fillcolor: colour("quiet", 0.1),
          line: { width: 0 },
        })),
      annotations: names,
    };
    return { traces: [stream("hot", t("Hot stream")), stream("cold", t("Cold stream"))], layout };
  };
  return chart({ label: t("Temperature profile"), draw }, [
    key("line", "text", `${t("Hot stream")} ${ends("hot")}`),
    key("dashes", "series-2", `${t("Cold stream")} ${ends("cold")}`),
  ]);
}
