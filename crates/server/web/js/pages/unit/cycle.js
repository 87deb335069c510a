// The drawing of a unit: its cycle and gas path, and each exchanger that stands apart from them.

import { get } from "../../api.js";
import { h } from "../../dom.js";
import { asRead } from "../../numbers.js";
import { alertMessage } from "../../parts/alert-words.js";
import { empty, fold, notice, panel } from "../../parts/blocks.js";
import { hasStopped } from "../../parts/standing.js";
import { byId, isOld } from "../../plant.js";
import { href } from "../../route.js";
import { timeText } from "../../time.js";
import { alertName, stateName, t } from "../../words.js";
import { assetBox, hasStreams, inputValue } from "./box.js";
import { arrange, named } from "./layout.js";
import { beside, bleed, drawing, pipeSample, riser, straight, under } from "./pipes.js";

/** @import { Live } from "./box.js" */
/** @import { Pipe } from "./pipes.js" */

/** More would push the drawing off the screen. Each is marked on its asset too. */
const OPEN_ALERTS = 3;

/** @param {UnitView} view */
export async function cycleTab(view) {
  const { unit, assets, alerts } = view;
  if (!assets.length) return empty(t("This unit has no assets yet."));
  /** @type {Latest[]} */
  const latest = await Promise.all(assets.map(({ id }) => get(["assets", id, "latest"])));
  const live = { ...view, points: new Map(assets.map((asset, index) => [asset, latest[index].point])) };
  const { cycles, others } = arrange(assets);
  const load = latest.map(({ point }) => point?.load).find((load) => load != null);
  const time = unit.newest_reading && timeText(unit.newest_reading);
  const stamp = time && [
    load != null && h("b", "", h("span", "unseen", `${t("Load")} `), asRead(load, unit.load_uom)),
    h("span", "quiet", time),
  ];
  const isCritical = (/** @type {Alert} */ alert) => Number(alert.severity === "critical");
  const lines = alerts.toSorted((a, b) => isCritical(b) - isCritical(a)).map((alert) => alertLine(assets, alert));
  const more = lines.splice(lines.length > OPEN_ALERTS + 1 ? OPEN_ALERTS : lines.length);
  return [
    lines,
    more.length > 0 && fold("alerts", t("{count} more alerts", { count: more.length }), h("div", "fields", more)),
    !time && notice("info", t("No readings yet. Upload a sheet or type a round.")),
    time &&
      (isOld(unit) || hasStopped(unit)) &&
      notice("info", t("These values are from {time}. They do not show the unit now.", { time })),
    cycles.map((cycle) => panel(t("Cycle and gas path"), stamp, cycleFigure(live, cycle))),
    others.length > 0 &&
      panel(
        cycles.length ? t("Other equipment") : t("Equipment"),
        !cycles.length && stamp,
        h(
          "div",
          "exchangers",
          others.map((asset) => exchangerDrawing(live, asset)),
        ),
        others.some(hasStreams) && legend(["hot", "cold"]),
      ),
  ];
}

/** @param {Asset[]} assets @param {Alert} alert */
function alertLine(assets, alert) {
  const asset = byId(assets, alert.asset);
  const title = [stateName(alert.severity), asset?.name, alertName(alert.kind), alert.shelved && t("Shelved")];
  const link = h("a", { href: href(["alerts", alert.id]) }, title.filter(Boolean).join(" · "));
  return notice(alert.severity, h("b", "", link), ": ", alertMessage(alert, asset));
}

/** @param {string[]} carried */
function legend(carried) {
  /** @type {Record<string, string>} */
  const names = {
    steam: t("Steam"),
    water: t("Feedwater"),
    bleed: t("Extraction steam"),
    drains: t("Drains"),
    gas: t("Flue gas"),
    hot: t("Hot stream"),
    cold: t("Cold stream"),
  };
  const used = Object.entries(names).filter(([name]) => carried.includes(name));
  return h(
    "div",
    "legend pipe-legend",
    used.map(([name, title]) => h("span", "", pipeSample(name), title)),
  );
}

/** The gas path is the top row, the boiler, turbine and condenser the middle one, and the heaters the last. @param {Live} live @param {import("./layout.js").Cycle} cycle */
function cycleFigure(live, { boiler, turbine, condensers, heaters, gasPath }) {
  const columns = Math.max(3, heaters.length, gasPath.length + 1);
  /** @param {Asset[]} assets @param {string} symbol @param {string} absent Its name if the plant file lacks it. @param {string} area */
  const place = (assets, symbol, absent, area) => {
    const boxes = assets.map((asset) => assetBox(live, asset, symbol));
    const element =
      boxes.length > 1
        ? h("div", "place together", h("small", "", t("Side by side")), boxes)
        : h("div", boxes.length ? "place" : "place absent", boxes[0] ?? absent);
    element.style.setProperty("--area", area);
    return element;
  };
  const row = gasPath.length ? 2 : 1;
  const furnace = place(boiler ? [boiler] : [], "boiler", t("Boiler"), `${row} / 1`);
  const gas = [...gasPath, ...(gasPath.length ? [[]] : [])].map((assets, index) =>
    place(assets, "bank", t("Stack"), `1 / ${index + 1}`),
  );
  const machine = place(turbine ? [turbine] : [], "turbine", t("Turbine"), `${row} / 2 / auto / ${columns}`);
  const sink = place(condensers, "condenser", t("Condenser"), `${row} / ${columns}`);
  // The lowest heater stands under the condenser, and the others follow it towards the boiler.
  const train = heaters.map((assets, index) => place(assets, "exchanger", "", `${row + 1} / ${columns - index}`));

  /** @param {string} carries @param {Element[]} places @returns {Pipe[]} */
  const chain = (carries, places) =>
    places.slice(1).map((to, index) => ({ carries, from: places[index], to, wide: straight }));
  const drains = heaters.flatMap((assets, index) => {
    const sources = assets.flatMap((asset) => named(live.assets, asset, "drains_from").flat());
    return heaters.flatMap((others, at) => {
      if (at === index || !others.some((other) => sources.includes(other))) return [];
      const wide = under(Math.abs(at - index) > 1 ? 1.7 : 1.2);
      return [{ carries: "drains", from: train[at], to: train[index], wide, narrow: beside(-1) }];
    });
  });
  const last = train.at(-1);
  /** @type {Pipe[]} */
  const pipes = [
    ...chain("gas", [furnace, ...gas]),
    { carries: "steam", from: furnace, to: machine, wide: straight, narrow: gas.length ? beside(1.2) : straight },
    ...chain("steam", [machine, sink]),
    ...train.slice(0, 1).map((to) => ({ carries: "water", from: sink, to, wide: riser(0.7) })),
    ...chain("water", train),
    { carries: "water", from: last ?? sink, to: furnace, wide: last ? riser(0.3) : under(1.4), narrow: beside(-1.7) },
    ...train.map((to) => ({ carries: "bleed", from: machine, to, wide: bleed, narrow: beside(1.2) })),
    ...drains,
  ];
  return [
    drawing("cycle", [furnace, ...gas, machine, sink, ...train], pipes, columns),
    legend(pipes.map(({ carries }) => carries)),
  ];
}

/** The hot stream runs down through it, and the cold one across. @param {Live} live @param {Asset} asset */
function exchangerDrawing(live, asset) {
  const box = h("div", "place", assetBox(live, asset, "exchanger", false));
  if (!hasStreams(asset)) return drawing("exchanger", [box], []);
  const end = (/** @type {string} */ key, /** @type {string} */ title, /** @type {string[]} */ ...more) =>
    h(
      "div",
      `end ${key.replace(".", "-")}`,
      h("small", "", title),
      [key, ...more].map((key) => inputValue(live, asset, key)),
    );
  const ends = [
    end("hot.inlet", t("Hot in"), "hot.pressure", "hot.flow"),
    end("hot.outlet", t("Hot out")),
    end("cold.inlet", t("Cold in"), "cold.pressure", "cold.flow"),
    end("cold.outlet", t("Cold out")),
  ];
  const pipes = ends.map((end, index) => ({
    carries: index < 2 ? "hot" : "cold",
    ...(index % 2 ? { from: box, to: end } : { from: end, to: box }),
    wide: straight,
  }));
  return drawing("exchanger", [box, ...ends], pipes);
}
