// The step in which assets are added, and tags are put on a drawing of each.

import { fill, h } from "../../dom.js";
import { fold, notice, panel, tabs } from "../../parts/blocks.js";
import { openDialog } from "../../parts/dialog.js";
import { choice, field, form } from "../../parts/forms.js";
import { goWith, hrefWith } from "../../route.js";
import { t } from "../../words.js";
import { assetsOf, draft, edit, idFor, live, nameOf, namesAt, redraw, valueAt } from "./draft.js";
import { assetDrawing } from "./drawing.js";
import { keyFields } from "./key-form.js";
import { kindTitle } from "./key-words.js";
import { isUnder, mistakeList } from "./mistakes.js";
import { hasKey, kindOf, proposals, sourceOf } from "./places.js";
import { unfinished } from "./preview.js";
import { assetResults, livePreview } from "./results.js";

/** @param {SetupScope} scope @param {Route} route */
export function equipmentStep(scope, route) {
  const ids = assetsOf(scope.unit);
  const shown = "add" in route.query ? undefined : (ids.find((id) => id === route.query.asset) ?? ids.at(0));
  const name = (/** @type {string} */ id) =>
    live(h("span"), (label) => fill(label, nameOf("assets", id), unfinished().includes(id) && ` (${t("unfinished")})`));
  /** @type {[Child, string, boolean][]} */
  const links = ids.map((id) => [name(id), hrefWith({ asset: id, add: null }), id === shown]);
  return [
    ids.length > 0 &&
      tabs(t("Assets"), [...links, [`+ ${t("Add an asset")}`, hrefWith({ add: 1 }), !shown]], "segments asset-list"),
    shown ? assetForm(scope, shown) : newAsset(scope),
  ];
}

/** @param {SetupScope} scope */
function newAsset({ catalogue, unit }) {
  const kinds = [["", t("Choose…")], ...catalogue.kinds.map((kind) => [kind.name, kindTitle(kind)])];
  /** @param {Record<string, string>} values */
  async function add({ kind, name }) {
    const title = name.trim() || (kinds.find(([one]) => one === kind)?.[1] ?? kind);
    // The id of an asset that was removed still holds its history.
    const id = idFor(title, [...namesAt(["assets"]), ...Object.keys(draft.inForce.document?.assets ?? {})], kind);
    await edit({ path: ["assets", id], value: { unit, kind, name: title } });
    goWith({ asset: id, add: null });
  }
  const fields = [
    field(t("Kind"), choice({ name: "kind", required: true }, kinds)),
    field(
      t("Name"),
      h("input", { name: "name", autocomplete: "off" }),
      t("As your tags call it, such as Heater 6. Kalor proposes tags by this name."),
    ),
  ];
  return panel(t("Add an asset"), null, form(add, h("div", "keys", fields), h("button", "primary", t("Add"))));
}

/** @param {SetupScope} scope @param {string} id */
function assetForm(scope, id) {
  const path = ["assets", id];
  const kind = kindOf(scope.catalogue, id);
  const own = () => draft.mistakes.filter((one) => isUnder(one, path));
  const remove = h("button", { onclick: () => confirmRemoval(scope, id) }, t("Remove"));
  if (!kind) return panel(nameOf("assets", id), remove, mistakeList("critical", t("Mistakes"), own()));
  const { drawing, rest } = assetDrawing(scope, path, kind.keys);
  const links = rest.filter(({ type }) => type === "asset");
  const fuel = scope.catalogue.unit.find(({ name }) => name === "fuel")?.keys ?? [];
  const burns = hasKey(kind.keys, "gas_share") || hasKey(kind.keys, "gas_path");
  const others = rest.filter((key) => !links.includes(key));
  const tables = others.filter(
    ({ keys, type }) => keys || type === "figures" || type === "periods" || type === "curve",
  );
  const loose = others.filter((key) => !tables.includes(key));
  const results = livePreview(
    scope.unit,
    (preview) => preview.assets.filter((asset) => asset.id === id).map((asset) => assetResults(asset, preview)),
    () => {
      if (drawing && !kind.keys.some(({ name, type }) => type === "table" && valueAt([...path, name])))
        return h("p", "quiet", t("Put tags on the drawing, and the KPIs appear here."));
      const blocking = draft.mistakes.filter((one) => isUnder(one, path) || !isUnder(one, ["assets"]));
      return mistakeList("info", t("For results, change this first:"), blocking);
    },
  );
  const forms = [
    panel(
      `${nameOf("assets", id)}${nameOf("assets", id) === kindTitle(kind) ? "" : ` · ${kindTitle(kind)}`}`,
      remove,
      drawing && offer(scope, path),
      drawing,
      links.length > 0 && keyFields(scope, path, links),
    ),
    burns &&
      panel(
        t("Fuel"),
        null,
        h("p", "hint", t("The flue gas follows from the fuel. It is the same for all of this unit's assets.")),
        keyFields(scope, ["units", scope.unit, "fuel"], fuel, { within: t("Fuel") }),
      ),
    panel(
      t("Geometry, limits and prices"),
      null,
      h("p", "hint", t("All of this is optional. Each figure from the data sheet gives more KPIs.")),
      drawing
        ? h("div", "keys", fold(`${id} general`, t("General"), keyFields(scope, path, loose)))
        : keyFields(scope, path, loose),
      keyFields(scope, path, tables, {
        labels: {
          hot: t("Hot stream: pressure at each end, and more"),
          cold: t("Cold stream: pressure at each end, and more"),
        },
      }),
    ),
  ];
  return h(
    "div",
    "asset-setup",
    forms[0],
    h("div", "beside", panel(t("Results from your rows"), null, results)),
    forms.slice(1),
  );
}

/** Takes all of an asset's proposals at once. @param {SetupScope} scope @param {KeyPath} path */
function offer(scope, path) {
  const found = () => [...proposals(scope, path)];
  const use = () =>
    edit(...found().map(([id, tags]) => ({ path: [...path, ...id.split(".")], value: sourceOf(tags) })));
  const draw = (/** @type {HTMLElement} */ place) =>
    fill(
      place,
      notice(
        "info",
        found().length
          ? h(
              "div",
              "toolbar",
              t("Places with a proposed tag: {count}. Check each against its value.", { count: found().length }),
              h("button", { class: "primary", onclick: use }, t("Use all proposals")),
            )
          : t("Click a place to choose its tags or a fixed value. Leave empty what you do not measure."),
      ),
    );
  return live(h("div"), draw, () => found().length);
}

/** The edits that remove an asset, and its name from the others. @param {Kinds} catalogue @param {string} id @returns {PlantEdit[]} */
function removal(catalogue, id) {
  /** @param {any} value @returns {any} */
  const without = (value) => {
    if (!Array.isArray(value)) return value === id ? null : value;
    const rest = value.map(without).filter((one) => one != null);
    return rest.length ? rest : null;
  };
  const links = namesAt(["assets"])
    .flatMap((other) =>
      (kindOf(catalogue, other)?.keys ?? [])
        .filter(({ type }) => type === "asset")
        .map(({ name }) => ["assets", other, name]),
    )
    .filter((path) => [valueAt(path)].flat(2).includes(id));
  return [...links.map((path) => ({ path, value: without(valueAt(path)) })), { path: ["assets", id], value: null }];
}

/** @param {SetupScope} scope @param {string} id */
function confirmRemoval(scope, id) {
  openDialog({
    title: t("Remove {name}?", { name: nameOf("assets", id) }),
    content: h("p", "", t("Nothing changes until you save. Stored readings and events are kept.")),
    action: t("Remove"),
    submit: () => edit(...removal(scope.catalogue, id)).then(redraw),
  });
}
