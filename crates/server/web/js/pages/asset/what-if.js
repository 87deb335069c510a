// Supposes a change to an asset, and shows its KPIs before and after.

import { address, ask, get } from "../../api.js";
import { fill, h } from "../../dom.js";
import { NONE, measure } from "../../numbers.js";
import { withCode, empty, notice, numeric, panel, table, withUom } from "../../parts/blocks.js";
import { form } from "../../parts/forms.js";
import { keyFirst } from "../../plant.js";
import { timeText } from "../../time.js";
import { kpiLabel, t } from "../../words.js";
import { boxesOf, inFormTerms, question, whatIfFields } from "./what-if-form.js";
import { timeTools } from "./worksheet.js";

/** @param {AssetView} view */
export async function whatIfTab({ route: { query }, asset }) {
  const url = address(["assets", asset.id, "what-if"]);
  /** @type {[WhatIf | Error, { materials: string[] }]} */
  const [present, { materials }] = await Promise.all([
    ask(url, { time: query.time }).catch((error) => error),
    get(["materials"]),
  ]);
  const chosen = Boolean(query.time);
  if (present instanceof Error) return [timeTools(null, chosen), empty(inFormTerms({}, present.message))];

  const { fields, showPresent } = whatIfFields(asset, present, materials);
  const invitation = empty(t("Change what you want to try, and leave the rest empty. Nothing is stored."));
  const result = h("div", { "aria-live": "polite" }, invitation);
  const submit = async (/** @type {Record<string, string>} */ values) => {
    fill(result);
    const boxes = boxesOf(asset, present, values.section);
    /** @type {WhatIf} */
    const whatIf = await ask(url, { time: query.time, ...question(boxes, values) }).catch((error) => {
      throw new Error(inFormTerms(boxes, error.message));
    });
    fill(result, answer(asset, { ...whatIf, notes: whatIf.notes.map((note) => inFormTerms(boxes, note)) }));
    // With no time chosen, a newer point or an event may have come since the page was drawn.
    fill(prediction.querySelector("h2") ?? h("h2"), title(whatIf));
    Object.assign(present, whatIf);
    showPresent(values.section);
    result.scrollIntoView({ block: "nearest" });
  };
  const clear = () => {
    showPresent();
    fill(result, invitation);
  };
  const buttons = [h("button", "primary", t("Predict")), h("button", { type: "reset", onclick: clear }, t("Clear"))];
  const prediction = panel(title(present), null, result);
  return [
    timeTools(present.time, chosen),
    h("div", "columns narrow-first", panel(t("Suppose"), null, form(submit, fields, buttons)), prediction),
  ];
}

/** @param {WhatIf} whatIf */
const title = ({ time }) => t("From the point of {time}", { time: timeText(time) });

/** @param {Asset} asset @param {WhatIf} whatIf */
function answer(asset, { before, after, uom, notes }) {
  const order = keyFirst(asset, [...asset.kpis.map(({ name }) => name), ...Object.keys(after)]);
  const rows = order.flatMap((kpi) => {
    const [old, predicted] = [before[kpi], after[kpi]];
    const { number, gap, symbol } = measure(uom[kpi] ?? "", kpi);
    if (predicted == null || number(old) === number(predicted)) return [];
    return [
      [
        withUom(kpiLabel(asset, kpi), symbol),
        number(old),
        h("b", "", number(predicted)),
        old == null ? NONE : gap(predicted - old, predicted),
      ],
    ];
  });
  return [
    rows.length
      ? table(
          t("Prediction"),
          ["KPI", numeric(t("Measured")), numeric(t("Predicted")), numeric(t("Change"))],
          rows,
          "compact",
        )
      : empty(t("No KPI changes.")),
    notes.map((note) => notice("info", h("span", { lang: "en" }, withCode(note)))),
  ];
}
