// A key that names other assets of the unit, in order.

import { fill, h } from "../../dom.js";
import { tick } from "../../parts/forms.js";
import { swap } from "../../swap.js";
import { t } from "../../words.js";
import { assetsOf, nameOf, set, valueAt } from "./draft.js";
import { mistakesAt } from "./mistakes.js";
import { kindOf } from "./places.js";

/** @param {SetupScope} scope @param {KeyPath} path @param {PlantKey} key @param {string} label @param {Child} hint */
export function linksField({ catalogue, unit }, path, key, label, hint) {
  const able = assetsOf(unit).filter((id) => id !== path[1] && kindOf(catalogue, id)?.roles.includes(key.role ?? ""));
  const list = h("div", "links");
  /** An entry is an id, or the ids of assets that stand side by side. @param {(string | string[])[]} entries */
  const change = (entries) => {
    set(path, entries.length === 1 && typeof entries[0] === "string" ? entries[0] : entries.length ? entries : null);
    swap(list, rows(), "stay");
  };
  function rows() {
    /** @type {(string | string[])[]} */
    const entries = [valueAt(path) ?? []].flat();
    const nameFor = (/** @type {string | string[]} */ entry) =>
      [entry]
        .flat()
        .map((id) => nameOf("assets", id))
        .join(" + ");
    const chosen = entries.map((entry, at) => {
      const earlier = () => change(entries.toSpliced(at - 1, 2, entry, entries[at - 1]));
      return h(
        "div",
        "toolbar",
        tick(nameFor(entry), { checked: true, onchange: () => change(entries.toSpliced(at, 1)) }),
        at > 0 && h("button", { type: "button", class: "link", onclick: earlier }, t("Move up")),
      );
    });
    const free = able.filter((id) => !entries.flat().includes(id));
    const rest = free.map((id) => h("div", "", tick(nameFor(id), { onchange: () => change([...entries, id]) })));
    return chosen.length + rest.length ? [chosen, rest] : h("p", "quiet", t("The unit has no such asset yet."));
  }
  fill(list, rows());
  return h(
    "div",
    { class: "field", role: "group", "aria-label": label },
    h("span", "label", label),
    list,
    hint && h("small", "", hint),
    mistakesAt(path),
  );
}
