// One asset in the unit's drawing: its state, its newest values, and whatever is abnormal.

import { h, svg } from "../../dom.js";
import { NONE, measureOf, percent, withSymbol } from "../../numbers.js";
import { badge } from "../../parts/blocks.js";
import { icon } from "../../parts/icons.js";
import { isJudged, shownState, stateBadge } from "../../parts/standing.js";
import { trendHref } from "../../parts/tag-trend.js";
import { has, keyKpis, reasons, valueOf } from "../../plant.js";
import { href } from "../../route.js";
import { tagMeasure } from "../../tag-uoms.js";
import { alertName, flagName, kpiLabel, t } from "../../words.js";
import { qualityName } from "../instruments/words.js";

/** @typedef {UnitView & { points: Map<Asset, Point | null> }} Live With each asset's newest point. */

/** @type {Record<string, string>} */
const SYMBOLS = {
  boiler: "M4 22V7l4-5h8l4 5v15zM12 19c-5-2-2-6 0-10c2 4 5 8 0 10",
  turbine: "M4 8l16-6v20l-16-6zM0 12h4M20 12h4",
  condenser: "M3 4h18v11l-5 6H8l-5-6zM24 8H8l4 2.5L8 13h16",
  exchanger: "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18M0 12h6l3-4l6 8l3-4h6",
  bank: "M3 4h18v16H3zM7 1v14a2.5 2.5 0 0 0 5 0V9a2.5 2.5 0 0 1 5 0v14",
};

/** @param {Asset} asset */
export const hasStreams = (asset) => asset.inputs.some(({ key }) => /^(hot|cold)\./.test(key));

/** @param {Live} live @param {Asset} asset @param {string} key */
function tagsOf({ tags }, asset, key) {
  const names = asset.inputs.find((input) => input.key === key)?.tags ?? [];
  return tags.filter(({ name }) => names.includes(name));
}

/** The newest value of one key, which leads to its tag's trend. @param {Live} live @param {Asset} asset @param {string} key */
export function inputValue(live, asset, key, withUom = true) {
  const tags = tagsOf(live, asset, key);
  // Several thermometers or gauges give their mean, but several flows may be a sum.
  if (!tags.length || (tags.length > 1 && key.endsWith("flow"))) return null;
  const { symbol, digits } = tagMeasure(tags[0]);
  const alike = tags.filter((tag) => tagMeasure(tag).symbol === symbol);
  const values = alike.map((tag) =>
    tag.value != null && ["good", "suspect"].includes(tag.quality) ? tagMeasure(tag).value(tag.value) : NaN,
  );
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const suspect = tags.find(({ quality }) => quality === "suspect");
  return h(
    "a",
    {
      class: suspect ? "reading suspect" : "reading",
      href: trendHref(live.unit, (suspect ?? tags[0]).name),
      title: tags.map(({ name }) => name).join(", "),
    },
    suspect && [icon("warning"), h("span", "unseen", `${t("Suspect")} `)],
    Number.isNaN(mean) ? NONE : withSymbol(digits(mean), withUom ? symbol : ""),
  );
}

/** @param {Live} live @param {Asset} asset @returns {[string, Child][]} */
function streamRows(live, asset) {
  const value = (/** @type {string} */ key, withUom = true) => inputValue(live, asset, key, withUom);
  const symbol = (/** @type {string} */ key) => tagsOf(live, asset, key).map((tag) => tagMeasure(tag).symbol)[0];
  /** @param {string} side @param {string} name @param {string} nameIn @param {string} nameOut @returns {[string, Child]} */
  const stream = (side, name, nameIn, nameOut) => {
    const outlet = value(`${side}.outlet`);
    const inlet = value(`${side}.inlet`, symbol(`${side}.inlet`) !== symbol(`${side}.outlet`));
    if (inlet && outlet) return [name, [inlet, " → ", outlet]];
    return inlet ? [nameIn, inlet] : outlet ? [nameOut, outlet] : [name, value(`${side}.pressure`)];
  };
  const state = (/** @type {string} */ place) => {
    const given = ["temperature", "pressure", "flow"].flatMap((key) => value(`${place}.${key}`) ?? []);
    return given.length > 0 && given.map((part, index) => [index > 0 && " · ", part]);
  };
  return [
    stream("hot", t("Hot"), t("Hot in"), t("Hot out")),
    stream("cold", t("Cold"), t("Cold in"), t("Cold out")),
    [t("Main steam"), state("main_steam")],
    [t("Hot reheat"), state("hot_reheat")],
  ];
}

/** @param {Live} live @param {Asset} asset @param {string} symbol @param {boolean} [withStreams] */
export function assetBox(live, asset, symbol, withStreams = true) {
  const { unit, points } = live;
  const [{ cleanliness, as_of: asOf }, point] = [asset.standing, points.get(asset)];
  const alerts = live.alerts.filter((alert) => alert.asset === asset.id);
  // A change of load passes by itself, and its values are still the newest.
  const leftOut = point ? reasons(point).filter((flag) => flag !== "transient") : [];
  const atFault = alerts.flatMap(({ evidence: { kpi } }) => (kpi && has(asset, kpi) ? [kpi] : []));
  const kpis = [...new Set([...atFault, ...keyKpis(asset, withStreams && hasStreams(asset) ? 1 : 3)])].filter(
    (kpi) => kpi !== "cleanliness" && !leftOut.length && valueOf(point, kpi) != null,
  );
  /** @type {[string, Child][]} */
  const rows = [
    [t("Cleanliness"), isJudged(unit, asset.standing) && h("b", "", percent(cleanliness))],
    ...kpis.map(
      (kpi) =>
        /** @type {[string, Child]} */ ([shortLabel(asset, kpi), measureOf(asset, kpi).text(valueOf(point, kpi))]),
    ),
    ...(withStreams && asOf ? streamRows(live, asset) : []),
  ];
  const own = asset.inputs.flatMap(({ tags }) => tags);
  const doubted = live.tags.filter(
    ({ name, quality }) =>
      asOf && own.includes(name) && quality !== "good" && (quality === "suspect" || !leftOut.includes("off_load")),
  );
  const mark = (/** @type {string} */ level, /** @type {string} */ to, /** @type {string} */ text) =>
    h("li", level, icon(level), h("a", { href: to }, text));
  const marks = [
    ...alerts.map((alert) => mark(alert.severity, href(["alerts", alert.id]), alertName(alert.kind))),
    ...doubted.map(({ name, quality }) =>
      mark(
        quality === "suspect" ? "warning" : "unknown",
        quality === "suspect" ? href(["units", unit.id, "instruments"], { tag: name }) : trendHref(unit, name),
        `${qualityName(quality)}: ${name}`,
      ),
    ),
  ];
  return h(
    "article",
    `box ${shownState(unit, asset.standing)}`,
    h(
      "div",
      "box-head",
      svg("svg", { class: "symbol", viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: SYMBOLS[symbol] })),
      h("h3", "", h("a", { href: href(["assets", asset.id]) }, asset.name)),
    ),
    h("p", "states", asOf ? stateBadge(unit, asset.standing) : badge("unknown", t("No readings yet"))),
    h(
      "dl",
      "",
      rows.map(([name, value]) => value && h("div", "", h("dt", "", name), h("dd", "", value))),
    ),
    leftOut.length > 0 && h("p", "hint", t("Left out: {reasons}", { reasons: leftOut.map(flagName).join(", ") })),
    marks.length > 0 && h("ul", "marks", marks),
  );
}

/** @param {Asset} asset @param {string} kpi */
const shortLabel = (asset, kpi) =>
  /^(ttd|dca|tr|ntu|ua|u|u_surface)$/.test(kpi) ? kpi.split("_")[0].toUpperCase() : kpiLabel(asset, kpi);
