// The step for all that belongs to no asset: the unit's fuel and prices, the plant's limits, and the site.

import { h } from "../../dom.js";
import { panel } from "../../parts/blocks.js";
import { openDialog } from "../../parts/dialog.js";
import { field } from "../../parts/forms.js";
import { href } from "../../route.js";
import { t } from "../../words.js";
import { assetsOf, draft, edit, idFor, keepSheets, nameOf, namesAt } from "./draft.js";
import { keyFields, unfolded } from "./key-form.js";

/** Keys of a unit that have a step or a panel of their own. */
const ELSEWHERE = ["tags", "load", "load_points", "baseline", "atmospheric_pressure", "economics"];

/** @param {SetupScope} scope */
export function moreStep(scope) {
  const { catalogue, unit } = scope;
  const help = t("They apply to every asset. An asset's own limits come first.");
  /** @type {PlantKey} */
  const limits = { name: "limits", type: "limits", help, required: false, keys: catalogue.limit };
  const keys = catalogue.unit.filter(({ name }) => !ELSEWHERE.includes(name));
  const remove = namesAt(["units"]).length > 1 && h("button", { onclick: () => removeUnit(unit) }, t("Remove"));
  const prices = catalogue.unit
    .filter(({ name }) => name === "economics")
    .map((key) => unfolded(scope, ["units", unit], key));
  return [
    panel(
      t("Prices"),
      null,
      h("p", "hint", t("With prices, losses are given in money. A cleaning's cost is set with its asset.")),
      prices,
    ),
    panel(t("Limits"), null, h("p", "hint", help), unfolded(scope, [], limits)),
    panel(nameOf("units", unit), remove, keyFields(scope, ["units", unit], keys)),
    panel(t("Site"), null, keyFields(scope, ["site"], catalogue.site)),
  ];
}

export function addUnit() {
  openDialog({
    title: t("Add a unit"),
    content: field(t("Name"), h("input", { name: "name", required: true, autocomplete: "off" })),
    action: t("Add"),
    submit: async ({ name }) => {
      const unit = idFor(name, [...namesAt(["units"]), ...Object.keys(draft.inForce.document?.units ?? {})], "unit");
      await edit({ path: ["units", unit], value: { name: name.trim(), tags: {} } });
      location.hash = href(["setup", "sheet"], { unit });
    },
  });
}

/** @param {string} unit */
function removeUnit(unit) {
  openDialog({
    title: t("Remove {name}?", { name: nameOf("units", unit) }),
    content: h(
      "p",
      "",
      t("Its assets go with it."),
      " ",
      t("Nothing changes until you save. Stored readings and events are kept."),
    ),
    action: t("Remove"),
    submit: async () => {
      delete draft.sheets[unit];
      const paths = [...assetsOf(unit).map((id) => ["assets", id]), ["units", unit]];
      await Promise.all([keepSheets(), edit(...paths.map((path) => ({ path, value: null })))]);
      location.hash = href(["setup", "save"]);
    },
  });
}
