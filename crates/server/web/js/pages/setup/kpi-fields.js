// A table whose keys are KPIs, as limits and design figures are.

import { fill, h } from "../../dom.js";
import { choice, field } from "../../parts/forms.js";
import { symbolOf } from "../../uoms.js";
import { kpiLabel, t } from "../../words.js";
import { namesAt, set, valueAt } from "./draft.js";
import { mistakesAt } from "./mistakes.js";
import { knownKpis } from "./preview.js";

/** The name of a KPI in a list of columns. @param {Column[]} kpis @param {string} name */
export const labelIn = (kpis, name) => kpiLabel(/** @type {Asset} */ ({ kpis }), name);

/** @param {SetupScope} scope @param {KeyPath} path @param {(path: KeyPath) => Child} fields Of one KPI. */
export function kpiFields({ catalogue: { kpis } }, path, fields) {
  const element = h("div", "rows");
  let names = namesAt(path);
  const section = (/** @type {string} */ name) => {
    const remove = () => {
      set([...path, name], null);
      names = names.filter((other) => other !== name);
      draw();
    };
    const [label, uom] = [labelIn(kpis, name), symbolOf(kpis.find((kpi) => kpi.name === name)?.uom ?? "")];
    const bare = uom
      ? t("A bare number is in {uom}. For another uom, type it after the number.", { uom })
      : t("A ratio, such as 0.85.");
    return h(
      "div",
      { class: "rows", role: "group", "aria-label": label },
      h(
        "div",
        "toolbar",
        h("h3", "", label),
        h("button", { type: "button", class: "link", onclick: remove }, t("Remove")),
      ),
      valueAt([...path, name]) === false
        ? h("p", "hint", t("The plant's limit does not apply here."))
        : [h("p", "hint", bare), fields([...path, name])],
      mistakesAt([...path, name], null, true),
    );
  };
  const options = () => {
    const own = path[0] === "assets" ? knownKpis.get(String(path[1])) : undefined;
    const offered = (own ?? kpis).filter(({ name }) => !names.includes(name));
    const labelled = offered.map(({ name }) => [name, labelIn(kpis, name)]).sort((a, b) => a[1].localeCompare(b[1]));
    return [...choice({}, [["", t("Choose…")], ...labelled]).children];
  };
  const [sections, select] = [h("div", "rows"), h("select", "", options())];
  // The asset's own KPIs are known only once its preview has come.
  select.addEventListener("focus", () => select.value || fill(select, options()));
  const add = () => {
    if (!select.value) return select.focus();
    names.push(select.value);
    sections.appendChild(section(select.value)).querySelector("input")?.focus();
    fill(select, options());
  };
  const draw = () => fill(sections, names.map(section));
  draw();
  fill(
    element,
    sections,
    h("div", "row", field(t("KPI"), select), h("button", { type: "button", onclick: add }, t("Add"))),
  );
  return element;
}
