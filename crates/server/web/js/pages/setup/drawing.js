// A drawing of an asset, with the places for its tags around it. Its shape follows from the kind's keys.

import { h, svg } from "../../dom.js";
import { t } from "../../words.js";
import { live, valueAt } from "./draft.js";
import { keyFields } from "./key-form.js";
import { keyLabel } from "./key-words.js";
import { USUAL, hasKey, mediaOf } from "./places.js";

/** @typedef {{ title: string, table: string, names: string[], at: [number, number], style: string }} Group */

/** @param {string} style @param {string} d */
const line = (style, d) => svg("path", { class: style, d });

/** An arrow's head. @param {string} style @param {number} x @param {number} y @param {number} turn */
const head = (style, x, y, turn) =>
  svg("path", { class: `${style} head`, d: "M-9 -6L3 0L-9 6z", transform: `translate(${x} ${y}) rotate(${turn})` });

/** @param {number} x @param {number} y @param {string} text */
const caption = (x, y, text) => svg("text", { x, y }, text);

/** @param {PlantKey[]} keys @returns {{ shapes: Child, groups: Group[] }} */
function exchanger(keys) {
  const { hot } = mediaOf(keys);
  const [steam, gas] = [hot[0] === "steam", hot[0] === "gas"];
  const [hotIn, hotOut] = steam
    ? [t("Steam in"), t("Drain out")]
    : gas
      ? [t("Flue gas in"), t("Flue gas out")]
      : [t("Hot stream in"), t("Hot stream out")];
  const [coldIn, coldOut] = steam
    ? [t("Water in"), t("Water out")]
    : hasKey(keys, "primary_air")
      ? [t("Air in"), t("Air out")]
      : [t("Cold stream in"), t("Cold stream out")];
  const shapes = [
    gas
      ? line("body", "M90 62V238H210V62z")
      : svg("rect", { class: "body", x: 65, y: 95, width: 170, height: 110, rx: 40 }),
    steam && line("level", "M72 187H228"),
    line("hot", gas ? "M150 4V100M150 200V290" : "M150 4V90M150 205V290"),
    head("hot", 150, gas ? 100 : 90, 90),
    head("hot", 150, 292, 90),
    line("cold", "M4 150H96l9 -26l18 52l18 -52l18 52l18 -52l18 52l9 -26H290"),
    head("cold", 62, 150, 0),
    head("cold", 292, 150, 0),
  ];
  const entering = ["inlet", "flow", "pressure", "fluid"];
  return {
    shapes,
    groups: [
      { title: hotIn, table: "hot", names: entering, at: [150, 34], style: "hot north" },
      { title: hotOut, table: "hot", names: ["outlet"], at: [150, 262], style: "hot south" },
      { title: coldIn, table: "cold", names: entering, at: [26, 150], style: "cold west" },
      { title: coldOut, table: "cold", names: ["outlet"], at: [260, 150], style: "cold east" },
    ],
  };
}

/** Where each named place of a steam cycle is drawn. @type {Record<string, [number, number]>} */
const CYCLE = {
  main_steam: [170, 36],
  first_stage: [232, 92],
  cold_reheat: [200, 150],
  hot_reheat: [280, 186],
  crossover: [440, 36],
  feedwater: [200, 226],
  superheater_spray: [122, 72],
  reheater_spray: [140, 118],
};

/** @param {PlantKey[]} keys @returns {{ shapes: Child, groups: Group[] }} */
function cycle(keys) {
  const shapes = [
    line("body", "M14 20H94V240H14zM215 74L305 56V128L215 110zM340 72L420 52V132L340 112zM460 66L560 40V144L460 118z"),
    line("body", "M510 200H590V244H510z"),
    line("level", "M305 92H340M420 92H460M560 92H590"),
    line("hot", "M94 36H222V72M298 127V150H94M94 186H348V114M412 54V36H468V63M550 142V196"),
    line("cold", "M510 226H98M122 72V40M140 118V146"),
    head("hot", 222, 70, 90),
    head("hot", 98, 150, 180),
    head("hot", 348, 117, -90),
    head("hot", 550, 196, 90),
    head("cold", 98, 226, 180),
    caption(54, 130, t("Boiler")),
    caption(274, 92, "HP"),
    caption(382, 92, "IP"),
    caption(512, 92, "LP"),
    caption(550, 222, t("Condenser")),
  ];
  const groups = Object.entries(CYCLE)
    .filter(([name]) => hasKey(keys, name))
    .map(([table, at]) => ({
      title: keyLabel(table),
      table,
      names: ["pressure", "temperature", "flow"],
      at,
      style: /spray|feedwater/.test(table) ? "cold" : "hot",
    }));
  return { shapes, groups };
}

/**
 * @param {SetupScope} scope @param {KeyPath} path The asset's. @param {PlantKey[]} keys
 * @returns {{ drawing: Child, rest: PlantKey[] }} With the keys that are not on it.
 */
export function assetDrawing(scope, path, keys) {
  const streams = hasKey(keys, "hot") && hasKey(keys, "cold");
  if (!streams && !hasKey(keys, "main_steam")) return { drawing: null, rest: keys };
  const { shapes, groups } = streams ? exchanger(keys) : cycle(keys);
  const keysOf = (/** @type {Group} */ { table, names }) =>
    names.flatMap((name) => keys.find((key) => key.name === table)?.keys?.filter((key) => key.name === name) ?? []);
  const cards = groups.map((group, index) =>
    h(
      "div",
      { class: `station ${group.style}`, role: "group", "aria-label": group.title },
      h("h3", "", h("span", "mark", index + 1), group.title),
      keyFields(scope, [...path, group.table], keysOf(group), {
        within: group.title,
        terse: true,
        labels: { inlet: t("Temperature"), outlet: t("Temperature") },
      }),
    ),
  );
  const marks = groups.map(({ table, names, at: [x, y], style }, index) => {
    const given = () => names.some((name) => USUAL.includes(name) && valueAt([...path, table, name]) != null);
    const mark = svg(
      "g",
      { class: `mark ${style}`, onclick: () => cards[index].querySelector("button")?.click() },
      svg("circle", { cx: x, cy: y, r: 12 }),
      caption(x, y, String(index + 1)),
    );
    return live(mark, () => mark.classList.toggle("given", given()));
  });
  const picture = svg(
    "svg",
    { viewBox: streams ? "0 0 300 300" : "0 10 600 245", "aria-hidden": "true" },
    shapes,
    marks,
  );
  const drawn = (/** @type {PlantKey} */ table, /** @type {PlantKey} */ key) =>
    groups.some((group) => group.table === table.name && group.names.includes(key.name));
  const rest = keys
    .map((key) => (key.keys ? { ...key, keys: key.keys.filter((inner) => !drawn(key, inner)) } : key))
    .filter((key) => key.keys?.length !== 0);
  return { drawing: h("div", `asset-drawing ${streams ? "streams" : "steam-cycle"}`, picture, cards), rest };
}
