// An asset's KPIs from the user's own rows, with what looks impossible and what a missing KPI needs.

import { ApiError } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, fixed, largest, measure } from "../../numbers.js";
import { fold, notice, numeric, table, withCode, withUom } from "../../parts/blocks.js";
import { keyFirst, keyKpis } from "../../plant.js";
import { swap } from "../../swap.js";
import { periodText } from "../../time.js";
import { flagName, loadPointName, t } from "../../words.js";
import { draft, live } from "./draft.js";
import { labelIn } from "./kpi-fields.js";
import { mistakeList } from "./mistakes.js";
import { previewOf } from "./preview.js";

/**
 * Follows the draft. It asks once at a time, and keeps the last answer on the screen, dimmed, meanwhile.
 * @param {string} unit @param {(preview: PlantPreview) => Child} draw
 * @param {() => Child} obstacle Why there can be no preview yet, if that is so.
 */
export function livePreview(unit, draw, obstacle) {
  const element = h("div", "rows results", h("p", "quiet", t("Computing…")));
  let busy = false;
  async function update() {
    if (busy) return;
    busy = true;
    element.ariaBusy = "true";
    const text = draft.text;
    swap(element, obstacle() || (await previewOf(unit).then(draw, refusal)), "stay");
    busy = false;
    if (text !== draft.text && element.isConnected) update();
    else element.ariaBusy = "false";
  }
  return live(element, update, () => draft.text);
}

/** @param {Error} error */
const refusal = (error) =>
  (error instanceof ApiError &&
    mistakeList("info", t("For results, change this first:"), error.body?.mistakes ?? [])) ||
  notice("info", h("span", { lang: "en" }, withCode(error.message)));

/** @param {PreviewAsset} asset @param {PlantPreview} preview */
export function assetResults(asset, { first, last, partial }) {
  const { columns, lacking, impossible, count, usable } = asset;
  const named = asset.typical.filter((row) => row.load_point != null && row.count > 0);
  const loads = named.length ? named : asset.typical.filter((row) => row.count > 0);
  const like = /** @type {Asset} */ ({ kpis: columns });
  const before = (/** @type {PreviewTypical} */ row, /** @type {string} */ kpi) =>
    asset.in_force?.find((old) => old.load_point === row.load_point)?.values[kpi] ?? null;
  const valued = columns.map(({ name }) => name).filter((kpi) => loads.some((row) => row.values[kpi] != null));
  const moved = new Set();
  const rows = new Map(
    keyFirst(like, valued).map((kpi) => {
      const { number, symbol } = measure(columns.find(({ name }) => name === kpi)?.uom ?? "", kpi);
      const size = largest(loads.map((row) => row.values[kpi]));
      const cell = (/** @type {PreviewTypical} */ row) => {
        const [now, was] = [number(row.values[kpi], size), number(before(row, kpi), size)];
        if (!asset.in_force || now === was) return now;
        moved.add(kpi);
        return [h("b", "", now), h("small", "", was === NONE ? t("new") : t("was {value}", { value: was }))];
      };
      return [kpi, [withUom(labelIn(columns, kpi), symbol), ...loads.map(cell)]];
    }),
  );
  const key = [...rows.keys()].filter((kpi, at) => at < 6 || moved.has(kpi) || keyKpis(like, 8).includes(kpi));
  const others = [...rows.keys()].filter((kpi) => !key.includes(kpi));
  const heads = [t("KPI"), ...loads.map((row) => numeric(loadPointName(row.load_point ?? "all")))];
  const grid = (/** @type {string} */ title, /** @type {string[]} */ kpis) =>
    table(
      title,
      heads,
      kpis.map((kpi) => rows.get(kpi) ?? []),
      "compact",
    );
  const possible = [...columns, ...lacking.map(({ kpi }) => ({ name: kpi }))];
  const wanted = keyKpis(/** @type {Asset} */ ({ kpis: possible }), 2);
  const flags = Object.entries(asset.flags).map(([flag, times]) => `${flagName(flag)}: ${fixed(times)}`);
  const needs = [...new Set(lacking.map((one) => one.needs))].map((need) => [
    lacking
      .flatMap(({ kpi, label, needs }) => (needs === need ? [labelIn([{ name: kpi, label, uom: "" }], kpi)] : []))
      .join(", "),
    h("span", { lang: "en" }, withCode(need)),
  ]);
  return [
    impossible.map(({ message, tags }) =>
      notice(
        "warning",
        h("b", "", t("This looks wrong.")),
        " ",
        h("span", { lang: "en" }, withCode(message)),
        tags.length > 0 && h("p", "", t("Check the place and the uom of: {tags}", { tags: tags.join(", ") })),
      ),
    ),
    !impossible.length &&
      usable > 0 &&
      usable < count / 2 &&
      notice("warning", t("Most rows are left out. Check that each tag is at its right place, and has the right uom.")),
    key.length ? grid(t("Typical values"), key) : notice("info", t("No row gives a KPI yet.")),
    lacking
      .filter(({ kpi }) => wanted.includes(kpi))
      .map(({ kpi, label, needs }) =>
        notice(
          "info",
          h("b", "", t("{kpi} needs:", { kpi: labelIn([{ name: kpi, label, uom: "" }], kpi) })),
          " ",
          h("span", { lang: "en" }, withCode(needs)),
        ),
      ),
    h(
      "p",
      "hint",
      t("Medians of {usable} usable points, of {count}.", { usable: fixed(usable), count: fixed(count) }),
      first && last && ` ${periodText(first, last)}.`,
      flags.length > 0 && ` ${t("Flagged: {flags}.", { flags: flags.join(", ") })}`,
      partial && ` ${t("Only the newest readings were computed.")}`,
    ),
    others.length > 0 &&
      fold(`${asset.id} others`, t("Other KPIs: {count}", { count: others.length }), grid(t("KPI"), others)),
    needs.length > 0 &&
      fold(
        `${asset.id} lacking`,
        t("KPIs that need more: {count}", { count: lacking.length }),
        h(
          "ul",
          "needs",
          needs.map(([kpis, need]) => h("li", "", h("b", "", kpis), h("small", "", need))),
        ),
      ),
  ];
}
