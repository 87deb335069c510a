// The step in which each tag's uom is confirmed, beside its values.

import { fill, h } from "../../dom.js";
import { NONE, fixed, significant } from "../../numbers.js";
import { numeric, panel, table } from "../../parts/blocks.js";
import { openDialog } from "../../parts/dialog.js";
import { field, tick } from "../../parts/forms.js";
import { t } from "../../words.js";
import { edit, isTable, live, namesAt, redraw, set, valueAt } from "./draft.js";
import { keyFields } from "./key-form.js";
import { mistakesAt } from "./mistakes.js";
import { gaugeQuestion, matches, tagsOf, uomEdit } from "./unit-tags.js";

/** @param {DraftTag} tag */
const isOpen = (tag) => tag.uom === "?" || Boolean(tag.gauge);

/** @param {SetupScope} scope */
export function tagsStep(scope) {
  const { unit, catalogue } = scope;
  let tags = tagsOf(scope);
  const summary = live(h("p", { role: "status" }), (line) => {
    tags = tagsOf(scope);
    const [count, open] = [tags.length, tags.filter(isOpen).length];
    line.textContent = open
      ? t("Tags: {count}. Waiting for an answer: {open}. Only those that you use need one.", { count, open })
      : t("Tags: {count}. Each has a uom. Check it against the values beside it.", { count });
  });
  // Those that wait for an answer come first, and stay there once they have it.
  const names = [...tags.filter(isOpen), ...tags.filter((tag) => !isOpen(tag))].map(({ name }) => name);
  const named = (/** @type {string} */ name) => /** @type {DraftTag} */ (tags.find((tag) => tag.name === name));
  const columns = [
    t("Tag"),
    numeric(t("Lowest")),
    numeric(tags.some((tag) => tag.seen) ? t("Typical") : t("Newest value")),
    numeric(t("Highest")),
    t("Uom"),
  ];
  const rows = names.map((name) => row(scope, name, named));
  const grid = table(t("Tags"), [...columns, [t("More"), "actions"]], rows, "compact stacked uom-table");

  const search = h("input", { type: "search", oninput: () => narrow() });
  const only = tick(t("Only those that wait for an answer"), { onchange: () => narrow() });
  const together = h("div", "toolbar");
  function narrow() {
    const waiting = only.querySelector("input")?.checked;
    const shown = names.filter((name) => matches(named(name), search.value) && (!waiting || isOpen(named(name))));
    grid.querySelectorAll("tbody tr").forEach((row, at) => row.toggleAttribute("hidden", !shown.includes(names[at])));
    const box = h("input", { list: "uoms", class: "uom-box", autocomplete: "off" });
    const setAll = () => box.value.trim() && edit(...shown.map((name) => uomEdit(unit, name, box.value.trim())));
    const asked = () => shown.map(named).filter((tag) => tag.gauge);
    fill(
      together,
      !shown.length && h("p", "quiet", t("No tag matches.")),
      shown.length > 1 &&
        shown.length < names.length && [
          field(t("One uom for the {count} shown", { count: shown.length }), box),
          h("button", { onclick: setAll }, t("Set")),
        ],
      live(h("div"), (place) => fill(place, asked().length > 1 && gaugeQuestion(unit, asked())), asked),
    );
  }
  narrow();
  const barometer = catalogue.unit.filter(({ name }) => name === "atmospheric_pressure");
  return [
    panel(
      t("Units of measure"),
      h("button", { onclick: () => addTag(unit) }, t("Add a tag")),
      summary,
      h("div", "toolbar", field(t("Search"), search), only),
      together,
      h("div", "long", grid),
      h(
        "datalist",
        { id: "uoms" },
        catalogue.uoms.map(({ symbol }) => h("option", { value: symbol })),
      ),
    ),
    panel(t("Gauge pressures"), null, keyFields(scope, ["units", unit], barometer)),
  ];
}

/** @param {SetupScope} scope @param {string} name @param {(name: string) => DraftTag} named @returns {Child[]} */
function row(scope, name, named) {
  const { seen, median } = named(name);
  const number = (/** @type {Num | undefined} */ value) => (value == null ? NONE : significant(value, 4));
  /** @type {HTMLInputElement} */
  const box = h("input", {
    list: "uoms",
    class: "uom-box",
    autocomplete: "off",
    placeholder: "?",
    "aria-label": t("Uom of {tag}", { tag: name }),
    onchange: () => void edit(uomEdit(scope.unit, name, box.value.trim() || "?")),
  });
  const tag = () => named(name);
  return [
    [
      name,
      h("small", "", tag().description),
      Boolean(seen?.bad) && h("small", "", t("Bad readings: {count}", { count: fixed(seen?.bad ?? 0) })),
    ],
    number(seen?.min),
    number(median),
    number(seen?.max),
    [
      live(
        box,
        () => tag() && (box.value = tag().uom === "?" ? "" : tag().uom),
        () => tag()?.uom,
      ),
      live(
        h("div"),
        (place) => fill(place, tag()?.gauge && gaugeQuestion(scope.unit, [tag()])),
        () => tag()?.gauge,
      ),
      mistakesAt(["units", scope.unit, "tags", name], box),
    ],
    h(
      "button",
      { class: "link", "aria-label": t("More about {tag}", { tag: name }), onclick: () => openTag(scope, name) },
      t("More"),
    ),
  ];
}

/** @param {SetupScope} scope @param {string} name */
function openTag(scope, name) {
  const path = ["units", scope.unit, "tags", name];
  const before = structuredClone(valueAt(path));
  let kept = false;
  if (!isTable(before)) set(path, { uom: valueAt(path) });
  const keys = scope.catalogue.tag.filter((key) => key.name !== "uom");
  openDialog({
    title: name,
    content: keyFields(scope, path, keys),
    action: t("Done"),
    submit: async () => (kept = true),
    other: [
      t("Remove the tag"),
      async () => {
        kept = true;
        await edit({ path, value: null });
      },
    ],
  });
  // Its fields write to the draft at once, so Cancel has to take that back.
  document.querySelector("dialog")?.addEventListener("close", () => (kept ? redraw() : edit({ path, value: before })));
}

/** @param {string} unit */
function addTag(unit) {
  openDialog({
    title: t("Add a tag"),
    content: [
      field(t("Name"), h("input", { name: "name", required: true, autocomplete: "off" })),
      field(t("Uom"), h("input", { name: "uom", required: true, list: "uoms", autocomplete: "off" })),
    ],
    action: t("Add"),
    submit: async ({ name, uom }) => {
      if (namesAt(["units", unit, "tags"]).includes(name.trim())) throw new Error(t("The unit has this tag already."));
      await set(["units", unit, "tags", name.trim()], uom.trim());
      redraw();
    },
  });
}
