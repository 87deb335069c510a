// Charts, drawn by Plotly in the page's colours. The library is fetched when the first one is needed.

import { ApiError } from "../api.js";
import { h, svg } from "../dom.js";
import { locale } from "../settings.js";
import { t } from "../words.js";

/** @typedef {(name: string, opacity?: number) => string} Colour One of the style sheet's, by its name. */
/** @typedef {Partial<import("plotly.js").PlotData>} Trace */
/** @typedef {Partial<import("plotly.js").Layout>} Layout */
/** @typedef {{ traces: Trace[], layout: Layout }} Drawing */
/**
 * @typedef {object} Chart
 * @property {string} label
 * @property {(colour: Colour) => Drawing} draw
 * @property {(data: any) => void} [onPick] Takes the `customdata` of a clicked point.
 * @property {(range: string[] | null) => void} [onZoom] Takes the x axis's new ends, or null to undo the zoom.
 */

/** @type {Promise<void> | null} */
let loading = null;

export function loadCharts() {
  loading ??= new Promise((resolve, reject) => {
    const onerror = () => {
      loading = null;
      reject(new ApiError(0, t("Kalor cannot be reached.")));
    };
    document.head.append(h("script", { src: "web/vendor/plotly.js", onload: () => resolve(), onerror }));
  });
  return loading;
}

/** Plotly reads tags in its text, and names are the user's. @param {(string | false | null | undefined)[]} lines */
export function plain(...lines) {
  const escape = (/** @type {string} */ line) =>
    line.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return lines.flatMap((line) => (line ? [escape(line)] : [])).join("<br>");
}

function plotlyLocale() {
  const month = (/** @type {number} */ index) => new Date(2001, index).toLocaleString(locale(), { month: "short" });
  return { format: { shortMonths: Array.from({ length: 12 }, (_, index) => month(index)) } };
}

class ChartElement extends HTMLElement {
  /** @type {Chart | null} */
  chart = null;
  resizing = new ResizeObserver(() => this.plot());
  width = 0;

  connectedCallback() {
    this.resizing.observe(this);
  }

  disconnectedCallback() {
    this.resizing.disconnect();
    // Plotly is still handling the click or drag that led to another page.
    setTimeout(() => window.Plotly.purge(this), 1000);
  }

  async plot() {
    if (!this.chart || !this.clientWidth || this.clientWidth === this.width) return;
    this.width = this.clientWidth;
    const { draw, onPick, onZoom } = this.chart;
    const style = getComputedStyle(this);
    /** @type {Colour} */
    const colour = (name, opacity = 1) => {
      const hex = style.getPropertyValue(`--${name}`).trim();
      return `rgba(${[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)).join()},${opacity})`;
    };
    const { traces, layout } = draw(colour);
    const size = parseFloat(style.fontSize) * 0.85;
    const axis = {
      gridcolor: colour("line", 0.6),
      linecolor: colour("line"),
      zeroline: false,
      showline: false,
      ticklabelstandoff: 3,
      automargin: true,
      fixedrange: true,
    };
    const titled = (/** @type {Layout["xaxis"]} */ given) => ({ ...given?.title, font: { size }, standoff: size });
    // On a touch screen a drag has to scroll the page.
    const zooms = Boolean(onZoom) && !matchMedia("(pointer: coarse)").matches;
    /** @type {Layout} */
    const whole = {
      width: this.width,
      height: this.clientHeight,
      margin: { l: 4.6 * size, r: size, t: (layout.annotations?.length ? 1.8 : 0.6) * size, b: 3 * size, pad: 4 },
      font: { family: style.fontFamily, size, color: colour("quiet") },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      separators: locale() === "id-ID" ? ",." : ".,",
      showlegend: false,
      hovermode: "closest",
      hoverlabel: {
        bgcolor: colour("surface"),
        bordercolor: colour("quiet"),
        align: "left",
        font: { family: style.fontFamily, size, color: colour("text") },
      },
      dragmode: zooms && "zoom",
      ...layout,
      xaxis: { ...axis, fixedrange: !zooms, ...layout.xaxis, title: titled(layout.xaxis) },
      yaxis: { ...axis, exponentformat: "none", separatethousands: true, ...layout.yaxis, title: titled(layout.yaxis) },
    };
    if (layout.yaxis2?.side)
      whole.yaxis2 = { ...whole.yaxis, range: undefined, ...layout.yaxis2, title: titled(layout.yaxis2) };
    const config = {
      displayModeBar: false,
      showTips: false,
      doubleClick: /** @type {false} */ (false),
      locale: "site",
      locales: { site: plotlyLocale() },
    };
    const plot = await window.Plotly.newPlot(this, traces, whole, config);
    plot.on("plotly_click", ({ points }) => points[0]?.customdata && onPick?.(points[0].customdata));
    plot.on("plotly_doubleclick", () => onZoom?.(null));
    plot.on("plotly_relayout", (change) => {
      const ends = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
      if (ends.some(Boolean)) onZoom?.((plot.layout.xaxis.range ?? ends).map(String));
    });
  }
}
customElements.define("kalor-chart", ChartElement);

/** Call `loadCharts` first. @param {Chart} chart @param {Child} [keys] */
export function chart(chart, keys) {
  const element = Object.assign(new ChartElement(), { chart, role: "img", ariaLabel: chart.label });
  return h("figure", "", element, keys && h("figcaption", "legend", keys));
}

/** @type {Record<string, string>} */
const MARKS = {
  circle: "M10 2.5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 0 0 0-7",
  square: "M7 3h6v6H7z",
  diamond: "M10 2l4 4l-4 4l-4-4z",
  "triangle-up": "M10 2l4 7H6z",
  "triangle-down": "M10 10l4-7H6z",
  ring: "M10 2.5a3.5 3.5 0 1 0 0 7a3.5 3.5 0 0 0 0-7",
  cross: "M7 3l6 6M13 3l-6 6",
  line: "M0 6h20",
  dashes: "M0 6h5m2.5 0h5m2.5 0h5",
  band: "M0 1h20v10H0z",
};

/** One entry of a legend. @param {string} mark @param {string} colour @param {string} text */
export function key(mark, colour, text) {
  const sample = svg(
    "svg",
    { class: mark, viewBox: "0 0 20 12", "aria-hidden": "true" },
    svg("path", { d: MARKS[mark] }),
  );
  sample.style.color = `var(--${colour})`;
  return h("span", "", sample, text);
}

/** The colour and marker of a load point. @param {number} index */
export function look(index) {
  return {
    colour: `series-${(index % 5) + 1}`,
    symbol: ["circle", "square", "diamond", "triangle-up", "triangle-down"][index % 5],
  };
}
