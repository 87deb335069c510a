// A place that takes a tag, several tags or a fixed value: what it holds, what is proposed, and the dialog to choose in.

import { fill, h } from "../../dom.js";
import { readNumber } from "../../numbers.js";
import { openDialog } from "../../parts/dialog.js";
import { choice, field, numberBox } from "../../parts/forms.js";
import { swap } from "../../swap.js";
import { t } from "../../words.js";
import { isTable, live, set, valueAt } from "./draft.js";
import { helpOf } from "./key-words.js";
import { mistakesAt } from "./mistakes.js";
import { ranked } from "./propose.js";
import { placesOf, proposals, sourceOf } from "./places.js";
import { quantityBox } from "./quantity.js";
import { gaugeQuestion, matches, tagsIn, tagsOf, typicalText } from "./unit-tags.js";

/** @param {DraftTag | undefined} tag @param {string} name */
const tagLine = (tag, name) =>
  h(
    "span",
    "tag-line",
    h("b", "", name),
    tag?.median != null && h("span", "value", typicalText(tag)),
    tag?.description && h("small", "", tag.description),
  );

/** @param {any} source */
function howText(source) {
  if (Array.isArray(source)) return source.length > 1 && t("Their mean");
  if (!isTable(source)) return null;
  if (source.value != null) return t("Fixed at {value}", { value: source.value });
  if (source.by_load) return t("A design table by load");
  const how = [source.sum && t("Their sum"), source.difference && t("The first less the second")];
  return [...how, source.times != null && `× ${source.times}`].filter(Boolean).join(" ");
}

/**
 * @param {SetupScope} scope @param {KeyPath} path @param {PlantKey} key
 * @param {string} label Beside the place. @param {string} title The place's whole name. @param {Child} hint
 */
export function sourceField(scope, path, key, label, title, hint) {
  const proposed = () => proposals(scope, path).get(path.slice(2).join("."));
  const shown = () => {
    const names = valueAt(path) == null ? (proposed() ?? []) : tagsIn(valueAt(path));
    const all = tagsOf(scope);
    return names.map((name) => ({ name, tag: all.find((tag) => tag.name === name) }));
  };
  const draw = (/** @type {HTMLElement} */ place) => {
    const [source, tags] = [valueAt(path), shown()];
    const lines = tags.map(({ name, tag }) => tagLine(tag, name));
    const offered = source == null && tags.length > 0;
    const asked = tags.flatMap(({ tag }) => (!offered && tag?.gauge ? [tag] : []));
    const use = () => set(path, sourceOf(tags.map(({ name }) => name)));
    const content = [
      h(
        "button",
        {
          type: "button",
          class: `slot ${offered ? "proposed" : source == null ? "vacant" : ""}`,
          onclick: () => openPicker(scope, path, key, title),
        },
        h("span", "unseen", `${title}: `),
        offered && h("small", "", t("Proposed")),
        source == null && !offered ? t("Choose…") : lines,
        howText(source) && h("span", "", howText(source)),
      ),
      offered &&
        h("button", { type: "button", onclick: use, "aria-label": t("Use at {place}", { place: title }) }, t("Use")),
      gaugeQuestion(scope.unit, asked),
    ];
    if (place.isConnected) swap(place, content, "stay");
    else fill(place, content);
  };
  return h(
    "div",
    "field place",
    h("span", "label", label),
    live(h("div", "slots"), draw, () => [valueAt(path), shown()]),
    hint && h("small", "", hint),
    mistakesAt(path),
  );
}

/** @param {SetupScope} scope @param {KeyPath} path @param {PlantKey} key @param {string} title */
function openPicker(scope, path, key, title) {
  const source = valueAt(path);
  const single = key.type === "tag";
  const tags = tagsOf(scope);
  const { places, about } = placesOf(scope, path);
  const place = places.find(({ id }) => id === path.slice(2).join("."));
  const fitting = place ? ranked(tags, place, about) : tags.map((tag) => ({ tag, likely: false }));
  let chosen = source == null ? (proposals(scope, path).get(place?.id ?? "") ?? []) : tagsIn(source);
  // A tag with no uom may be the one that is wanted, so it is listed, last.
  const others = tags.filter(
    (tag) => (!tag.kind || single || chosen.includes(tag.name)) && !fitting.some((one) => one.tag === tag),
  );
  const offers = [...fitting, ...others.map((tag) => ({ tag, likely: false }))].sort(
    (a, b) => Number(chosen.includes(b.tag.name)) - Number(chosen.includes(a.tag.name)),
  );

  const value = quantityBox(scope, key.uom_kinds ?? [], source?.value, t("Or a fixed value"), () => {
    if (value.read()) chosen = [];
    update();
  });
  // Another tag takes a proposal's place. It is not averaged with it.
  let onlyProposed = source == null;
  const toggle = (/** @type {string} */ name, /** @type {boolean} */ on) => {
    chosen = [
      ...(single || (on && onlyProposed) ? [] : chosen.filter((other) => other !== name)),
      ...(on ? [name] : []),
    ];
    onlyProposed = false;
    if (on) value.clear();
    update();
  };
  const boxes = offers.map(({ tag }) =>
    h("input", { type: "checkbox", onchange: (event) => toggle(tag.name, event.target.checked) }),
  );
  const rows = offers.map(({ tag }, at) => h("label", "offer", boxes[at], tagLine(tag, tag.name)));
  const none = h("p", "quiet", t("No tag of the right uom matches."));
  const search = h("input", { type: "search", oninput: () => update() });
  const how = choice(
    { name: "how" },
    [
      ["mean", t("Their mean")],
      ["sum", t("Their sum")],
      ["difference", t("The first less the second")],
    ],
    source?.sum ? "sum" : source?.difference ? "difference" : "mean",
  );
  const several = field(t("Of several tags, take"), how);
  const flows = key.uom_kinds?.some((kind) => kind.includes("flow")) || source?.times != null;
  const times = field(
    t("Multiply by"),
    numberBox({ name: "times", value: source?.times }),
    t("0.5 if the meter serves two equal strings."),
  );
  function update() {
    offers.forEach(({ tag }, at) => {
      boxes[at].checked = chosen.includes(tag.name);
      rows[at].hidden = !boxes[at].checked && !matches(tag, search.value);
    });
    none.hidden = rows.some((row) => !row.hidden);
    several.hidden = chosen.length < 2;
    times.hidden = !flows || !chosen.length;
  }
  update();

  /** @param {Record<string, string>} values */
  function answer(values) {
    if (!chosen.length) return value.read() ? { value: value.read() } : source?.by_load ? source : null;
    const factor = values.times?.trim() ? { times: readNumber(values.times) } : null;
    if (chosen.length === 1) return factor ? { tag: chosen[0], ...factor } : chosen[0];
    if (values.how !== "mean") return { [values.how]: chosen, ...factor };
    return factor ? { sum: chosen, times: factor.times / chosen.length } : chosen;
  }
  openDialog({
    title,
    content: [
      h("p", "hint", helpOf(key)),
      field(t("Search"), search),
      h("div", { class: "offers", role: "group", "aria-label": t("Tags, the likeliest first") }, rows, none),
      several,
      times,
      !single && value.field,
    ],
    action: t("Use"),
    submit: async (values) => void set(path, answer(values)),
    other: source == null ? undefined : [t("Leave empty"), async () => void set(path, null)],
  });
}
