// The step in which the load points and the baseline are chosen.

import { fill, h } from "../../dom.js";
import { empty, notice, panel } from "../../parts/blocks.js";
import { siteDay } from "../../time.js";
import { t } from "../../words.js";
import { live, set, valueAt } from "./draft.js";
import { keyFields } from "./key-form.js";
import { loadChart } from "./load-chart.js";
import { previewOf } from "./preview.js";
import { bandsAt, bandsEditor, periodsAt, periodsEditor, setBands } from "./rows.js";
import { tagsOf } from "./unit-tags.js";

/**
 * The load points that have readings, but none in the baseline.
 * @param {NonNullable<PlantPreview["load"]>} load @param {import("./load-chart.js").LoadBand[]} bands @param {string[][]} periods
 */
function uncovered({ times, values }, bands, periods) {
  const within = values.filter((_, at) =>
    periods.some(([first, end]) => siteDay(times[at]) >= first && siteDay(times[at]) < end),
  );
  return bands.flatMap(([name, from, below]) => {
    const inBand = (/** @type {number} */ value) => value >= from && value < below;
    return periods.length && values.some(inBand) && !within.some(inBand) ? [name] : [];
  });
}

/** @param {SetupScope} scope */
export function periodsStep(scope) {
  const unit = ["units", scope.unit];
  const [points, baseline] = [
    [...unit, "load_points"],
    [...unit, "baseline"],
  ];
  const [bandRows, periodRows] = [bandsEditor(points), periodsEditor(baseline)];
  const loadTag = () => tagsOf(scope).find(({ name }) => name === valueAt([...unit, "load"]));
  /** @type {PlantPreview["load"] | undefined} */
  let load;
  const figure = h("div", "rows");
  const draw = () => {
    if (!load?.values.some((value) => value != null)) return;
    const chosen = { bands: bandsAt(points), periods: periodsAt(baseline), uom: loadTag()?.uom ?? "" };
    const onEdge = (/** @type {number} */ from, /** @type {number} */ to) => {
      const move = (/** @type {number} */ edge) => (edge === from ? to : edge);
      setBands(
        points,
        bandsAt(points).map(([name, low, high]) => [name, move(low), move(high)]),
      );
      bandRows.draw();
    };
    const onPeriod = (/** @type {string[]} */ days) => {
      set(baseline, days);
      periodRows.draw();
    };
    const missed = uncovered(load, chosen.bands, chosen.periods).join(", ");
    fill(
      figure,
      loadChart(load, chosen, { onEdge, onPeriod }),
      missed &&
        notice(
          "warning",
          t(
            "The chart shows no reading in the baseline at: {names}. Kalor learns only the loads that the baseline has.",
            { names: missed },
          ),
        ),
    );
  };
  const fetchLoad = async () => {
    load = undefined;
    if (!loadTag()) return fill(figure, empty(t("Choose the load's tag to see the chart.")));
    fill(figure, empty(t("Computing…")));
    const name = loadTag()?.name;
    const preview = await previewOf(scope.unit, []).catch((/** @type {Error} */ error) => error);
    if (name !== loadTag()?.name) return;
    fill(figure, empty(preview instanceof Error ? preview.message : t("There are no readings of the load yet.")));
    if (!(preview instanceof Error)) load = preview.load;
    draw();
  };
  const loadKey = scope.catalogue.unit.filter(({ name }) => name === "load");
  return [
    panel(
      t("Load"),
      null,
      keyFields(scope, unit, loadKey),
      h("p", "hint", t("Drag across the chart to choose the baseline. Drag a line to move the edge of a load point.")),
      live(
        h(
          "div",
          "",
          live(figure, draw, () => [valueAt(points), valueAt(baseline)]),
        ),
        fetchLoad,
        () => loadTag()?.name,
      ),
    ),
    h(
      "div",
      "columns",
      panel(
        t("Baseline"),
        null,
        h(
          "p",
          "hint",
          t(
            "Kalor learns here what clean looks like. Choose some weeks soon after a cleaning, with all the usual loads. With none, it takes the first 30 days of running.",
          ),
        ),
        periodRows.element,
      ),
      panel(
        t("Load points"),
        null,
        h("p", "hint", t("Results are compared within each band of load. A reading outside them all is left out.")),
        bandRows.element,
      ),
    ),
  ];
}
