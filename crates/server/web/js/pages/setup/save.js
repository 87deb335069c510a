// The last step: what would change, and then the new revision and the import of the held sheets.

import { ApiError, address, change } from "../../api.js";
import { fill, h } from "../../dom.js";
import { NONE, fixed } from "../../numbers.js";
import { badge, empty, notice, panel, table, withCode } from "../../parts/blocks.js";
import { field, form } from "../../parts/forms.js";
import { withLayout } from "../../parts/layout-form.js";
import { href } from "../../route.js";
import { t } from "../../words.js";
import {
  assetsOf,
  draft,
  hasWork,
  isBehind,
  isEdited,
  keepSheets,
  live,
  loadDraft,
  nameOf,
  namesAt,
  redraw,
  settled,
  valueAt,
} from "./draft.js";
import { keyFields } from "./key-form.js";
import { mistakeList, pathText } from "./mistakes.js";
import { assetResults, livePreview } from "./results.js";
import { downloadButton } from "./text.js";
import { gaugeQuestion, tagsOf } from "./unit-tags.js";

/** What the last save did, until the next edit. @type {Child[]} */
let done = [];

/** @param {PlantEffect} effect */
const effectText = (effect) =>
  ({
    added: t("Added"),
    removed: t("Removed"),
    recomputed: t("Its history is computed again"),
    rejudged: t("Its alerts are judged again"),
    edited: t("Changed, with the same KPIs"),
    unchanged: t("No change"),
  })[effect];

/** @param {unknown} value @returns {string} */
function valueText(value) {
  if (value == null) return NONE;
  if (Array.isArray(value)) return value.map(valueText).join(", ");
  if (typeof value !== "object") return String(value);
  const text = Object.entries(value)
    .map(([key, inner]) => `${key}: ${valueText(inner)}`)
    .join("; ");
  return text.length > 160 ? `${text.slice(0, 160)}…` : text;
}

/** @param {PlantChanges} changes */
function changeList({ units, differences, orphans }) {
  const touched = units.flatMap((unit) => [unit, ...unit.assets]).filter(({ change }) => change !== "unchanged");
  const rows = differences.map(({ path, before, after }) => [pathText(path), valueText(before), valueText(after)]);
  return [
    h(
      "ul",
      "effects",
      touched.map(({ name, change }) => h("li", "", h("b", "", name), " ", badge("info", effectText(change)))),
    ),
    orphans.map(({ message }) => notice("warning", h("span", { lang: "en" }, withCode(message)))),
    draft.inForce.source !== "none" &&
      rows.length > 0 &&
      h(
        "div",
        "tall",
        table(t("What changes"), [t("Setting"), t("In force"), t("After saving")], rows, "compact stacked"),
      ),
  ];
}

/** The pressures in use of which nobody has said whether they are gauge. @param {Kinds} catalogue */
const openPressures = (catalogue) =>
  Object.keys(draft.sheets).flatMap((unit) => {
    const users = JSON.stringify([
      { ...valueAt(["units", unit]), tags: null },
      assetsOf(unit).map((id) => valueAt(["assets", id])),
    ]);
    const tags = tagsOf({ catalogue, unit, latest: [] });
    const stored = valueAt(["units", unit, "tags"], draft.inForce.document ?? {}) ?? {};
    return tags
      .filter(({ gauge, name }) => gauge && !(name in stored) && users.includes(JSON.stringify(name)))
      .map((tag) => ({ unit, tag }));
  });

/** @param {SetupScope} scope @param {Route} route */
export function saveStep(scope, route) {
  const told = done;
  done = [];
  if (!hasWork()) return told.length ? told : empty(t("There is nothing to save. This is the plant in force."));
  const { catalogue } = scope;
  const ruled = draft.inForce.source === "file";
  const summary = live(h("div", "rows"), (place) =>
    fill(
      place,
      mistakeList("critical", t("Change this before you save:"), draft.mistakes),
      openPressures(catalogue).map(({ unit, tag }) =>
        notice("warning", h("b", "", tag.name), gaugeQuestion(unit, [tag])),
      ),
      mistakeList("warning", t("This is allowed, but check it:"), draft.warnings),
      !namesAt(["assets"]).length && notice("warning", t("There is no asset yet, so nothing will be watched.")),
      Object.keys(draft.sheets).map((unit) => {
        const names = tagsOf({ catalogue, unit, latest: [] }).flatMap(({ name, uom }) => (uom === "?" ? [name] : []));
        const text = t("These tags have no uom, so their readings are not stored: {names}", {
          names: names.join(", "),
        });
        return names.length > 0 && notice("info", h("a", { href: href(["setup", "tags"], { unit }) }, text));
      }),
      draft.changes && isEdited() && changeList(draft.changes),
      Object.entries(draft.sheets).map(([unit, { file, survey }]) =>
        ruled
          ? h("p", "", t("Upload {file} under Data, once the edited file is in force.", { file: file.name }))
          : survey
            ? h("p", "", t("{file} will be imported into {unit}.", { file: file.name, unit: nameOf("units", unit) }))
            : notice(
                "warning",
                h(
                  "a",
                  { href: href(["setup", "sheet"], { unit }) },
                  t("{file} is not read yet, and is not imported.", { file: file.name }),
                ),
              ),
      ),
    ),
  );
  const units = draft.changes?.units.filter(({ change }) => change !== "removed") ?? [];
  const feed = catalogue.unit
    .filter(({ name }) => name === "expect_every")
    .map((key) => ({
      ...key,
      help: t("Kalor raises an alert when readings stop for longer. Leave it empty if you upload sheets by hand."),
    }));
  const asked = units.filter(({ change }) => change === "added");
  const results = units.flatMap(({ id, assets }) => {
    const shown = assets.filter(({ change }) => change === "added" || change === "recomputed").map((asset) => asset.id);
    const draw = (/** @type {PlantPreview} */ preview) =>
      preview.assets
        .filter((asset) => shown.includes(asset.id))
        .map((asset) => h("div", "rows", h("h3", "", asset.name), assetResults(asset, preview)));
    return shown.length
      ? [
          panel(
            t("Results from your rows"),
            null,
            livePreview(
              id,
              (preview) => h("div", "columns apart-columns", draw(preview)),
              () => null,
            ),
          ),
        ]
      : [];
  });
  const note = field(
    t("Note for the list of revisions"),
    h("input", {
      name: "note",
      value: route.query.from && t("Back to revision {revision}", { revision: route.query.from }),
      autocomplete: "off",
      maxlength: 200,
    }),
  );
  const label = isBehind() ? t("Save over the newer revision") : t("Save and compute");
  const action = ruled
    ? h(
        "div",
        "buttons",
        downloadButton(() => settled().then(() => draft.text), "plant.toml", t("Download the edited file"), "primary"),
      )
    : form(({ note }) => save(catalogue, note), isEdited() && h("div", "keys", note), h("button", "primary", label));
  return [
    told,
    panel(
      t("What changes"),
      null,
      summary,
      asked.map(({ id }) => keyFields(scope, ["units", id], feed)),
      action,
    ),
    results,
  ];
}

/** @param {Kinds} catalogue @param {string | undefined} note */
async function save(catalogue, note) {
  await settled();
  if (draft.trouble) throw new Error(draft.trouble);
  if (draft.mistakes.length || openPressures(catalogue).length)
    throw new Error(t("Nothing was saved. See what is asked above."));
  if (isEdited()) {
    const body = { text: draft.text, base_revision: draft.inForce.revision, note: note?.trim() || null };
    /** @type {PlantFile | Error} */
    const saved = await change("PUT", address(["plant-file"]), body).catch((error) => error);
    if (saved instanceof ApiError && saved.status === 409) return redraw();
    if (saved instanceof Error) throw saved;
    draft.text = saved.text;
    draft.inForce = { ...saved, revision: null };
    await loadDraft();
    done.push(
      notice(
        "ok",
        h("b", "", t("Saved as revision {revision}.", { revision: saved.revision ?? "" })),
        " ",
        t("The history is being computed."),
      ),
    );
  }
  for (const [unit, { file, settings, survey }] of Object.entries(draft.sheets)) {
    if (!survey) continue;
    /** @type {Receipt | Error} */
    const receipt = await change(
      "POST",
      withLayout(address(["units", unit, "readings"], { name: file.name }), settings),
      file,
    ).catch((error) => error);
    if (receipt instanceof Error) {
      done.push(
        notice(
          "critical",
          h("b", "", t("{file} was not imported. It is still held here.", { file: file.name })),
          " ",
          withCode(receipt.message),
        ),
      );
      continue;
    }
    const counts = {
      file: file.name,
      count: fixed(receipt.accepted + receipt.corrected),
      bad: fixed(receipt.bad),
      rows: fixed(receipt.unreadable),
    };
    const doubts = [receipt.much_left_out ?? [], receipt.time_warnings].flat();
    done.push(
      notice(
        doubts.length ? "warning" : "ok",
        t("{file} is imported. Readings: {count}. Bad: {bad}. Rows left out: {rows}.", counts),
        doubts.map((doubt) => h("p", { lang: "en" }, withCode(doubt))),
      ),
    );
    delete draft.sheets[unit];
    await keepSheets();
  }
  const links = namesAt(["assets"]).map((id) =>
    h("a", { class: "button", href: href(["assets", id, "load"]) }, nameOf("assets", id)),
  );
  done.push(h("div", "buttons", h("a", { class: "button primary", href: href([]) }, t("See the plant")), links));
  redraw();
}
