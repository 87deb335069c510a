// The one form builder: a control for each key that the daemon declares, which writes to the draft when it changes.

import { fill, h } from "../../dom.js";
import { fixed, readNumber } from "../../numbers.js";
import { fold } from "../../parts/blocks.js";
import { choice, field, numberBox } from "../../parts/forms.js";
import { t } from "../../words.js";
import { draft, edit, isTable, live, set, valueAt } from "./draft.js";
import { helpOf, keyLabel } from "./key-words.js";
import { kpiFields } from "./kpi-fields.js";
import { linksField } from "./links.js";
import { isUnder, mistakesAt } from "./mistakes.js";
import { figureOf, quantityBox, typed } from "./quantity.js";
import { bandsEditor, periodsEditor, rowsEditor } from "./rows.js";
import { sourceField } from "./source.js";

/** @typedef {{ within?: string, terse?: boolean, labels?: Record<string, string> }} Look */
/** @typedef {{ scope: SetupScope, path: KeyPath, key: PlantKey, label: string, hint: Child, look: Look }} Spot */

/** Types that take a whole row, and fold away. */
const FOLDED = ["table", "tables", "percents", "limits", "figures", "curve", "periods", "bands"];

/** @param {SetupScope} scope @param {KeyPath} path Of the table. @param {PlantKey[]} keys @param {Look} [look] @returns {HTMLElement} */
export function keyFields(scope, path, keys, look = {}) {
  const control = (/** @type {PlantKey} */ key) => {
    const label = look.labels?.[key.name] ?? keyLabel(key.name);
    const spot = { scope, path: [...path, key.name], key, label, hint: !look.terse && helpOf(key), look };
    const made = (CONTROLS[key.type] ?? textField)(spot);
    return FOLDED.includes(key.type) ? keyFold(spot, made) : made;
  };
  const [wide, narrow] = [true, false].map((folded) => keys.filter((key) => FOLDED.includes(key.type) === folded));
  return h("div", "keys", narrow.map(control), wide.map(control));
}

/** A table's controls with no fold around them. @param {SetupScope} scope @param {KeyPath} path @param {PlantKey} key */
export const unfolded = (scope, path, key) =>
  CONTROLS[key.type]?.({ scope, path: [...path, key.name], key, label: keyLabel(key.name), hint: null, look: {} });

/** @param {Spot} spot @param {Child} content */
function keyFold({ path, key, label, hint }, content) {
  const own = key.type.startsWith("table") && mistakesAt(path, null, true);
  const element = fold(path.join("."), label, hint && h("p", "hint", hint), own, content);
  const state = () => {
    if (draft.mistakes.some((one) => isUnder(one, path))) return "wrong";
    const value = valueAt(path);
    return (key.type === "table" ? key.keys?.some(({ name }) => value?.[name] != null) : value != null) ? "given" : "";
  };
  const mark = (/** @type {HTMLElement} */ sign) => {
    sign.className = state() && `badge ${state() === "wrong" ? "warning" : ""}`;
    sign.textContent = state() && (state() === "wrong" ? t("Needs a change") : t("Given"));
  };
  element.open = state() === "wrong";
  element.firstElementChild?.append(live(h("span"), mark, state));
  return element;
}

/** @param {Spot} spot @param {HTMLInputElement | HTMLSelectElement} control @param {(text: string) => unknown} read */
function simple({ path, label, hint }, control, read) {
  control.addEventListener("change", () => set(path, control.value.trim() ? read(control.value.trim()) : null));
  const whole = field(label, control, hint);
  whole.append(mistakesAt(path, control));
  return whole;
}

/** @param {Spot} spot */
function textField(spot) {
  const [{ type, example }, path] = [spot.key, spot.path];
  const value = valueAt(path);
  const list = type === "timezone" && zoneList();
  const box = h("input", {
    type: type === "date" ? "date" : "text",
    value: type === "figure" && typeof value === "number" ? typed(value) : value,
    placeholder: type === "duration" ? "10m, 2h, 3d" : path[0] === "limits" || path[2] === "limits" ? null : example,
    list: list && list.id,
    autocomplete: "off",
  });
  return [simple(spot, box, (text) => (type === "figure" ? figureOf(text) : text)), list];
}

export const zoneList = () =>
  h(
    "datalist",
    { id: "zones" },
    ["UTC", ...Intl.supportedValuesOf("timeZone")].map((value) => h("option", { value })),
  );

/** @param {Spot} spot @param {string[][]} options @param {(text: string) => unknown} [read] */
function choiceField(spot, options, read = String) {
  const value = valueAt(spot.path);
  const chosen = isTable(value) ? "" : String(value ?? "");
  const unlisted = chosen && !options.some(([one]) => one === chosen) ? [[chosen]] : [];
  const none = spot.key.required ? t("Choose…") : t("Default");
  return simple(spot, choice({}, [["", none], ...options, ...unlisted], chosen), read);
}

/** @param {Spot} spot */
const numberField = (spot) => simple(spot, numberBox({ value: typed(valueAt(spot.path)) }), figureOf);

/** @param {Spot} spot */
function fluidField(spot) {
  const { scope, path, key, label } = spot;
  const own = "properties";
  const value = valueAt(path);
  const names = [...new Set([...(key.choices ?? []), ...(typeof value === "string" ? [value] : [])])];
  const properties = h("div");
  const draw = () => fill(properties, select.value === own && keyFields(scope, path, key.keys ?? [], { terse: true }));
  const onchange = () => {
    set(path, select.value === own ? {} : select.value || null);
    draw();
  };
  const select = choice(
    { onchange },
    [["", t("Default")], ...names.map((name) => [name, keyLabel(name)]), [own, t("By its properties")]],
    isTable(value) ? own : value,
  );
  draw();
  const whole = field(label, select);
  whole.append(mistakesAt(path, select, true), properties);
  return whole;
}

/** One table, or several. A list of changes is a list even with one. @param {Spot} spot */
function tablesField({ scope, path, key, label }) {
  const element = h("div", "rows");
  const keys = key.keys ?? [];
  const dated = keys.some(({ type }) => type === "date");
  const change = (/** @type {PlantDocument[]} */ tables) => {
    edit({ path, value: tables.length ? tables : null });
    draw();
  };
  function draw() {
    const all = () => [valueAt(path) ?? []].flat();
    const section = (/** @type {unknown} */ _, /** @type {number} */ at) => [
      h(
        "div",
        "toolbar",
        h("h3", "", `${label} ${at + 1}`),
        h("button", { type: "button", class: "link", onclick: () => change(all().toSpliced(at, 1)) }, t("Remove")),
      ),
      keyFields(scope, [...path, at], keys),
    ];
    const add = h("button", { type: "button", onclick: () => change([...all(), {}]) }, t("Add another"));
    const listed = Array.isArray(valueAt(path)) || dated;
    fill(element, listed ? all().map(section) : keyFields(scope, path, keys), h("div", "", add));
  }
  draw();
  return element;
}

/** @param {Spot} spot */
function percentsField({ path, key }) {
  const box = (/** @type {string} */ name) => {
    const onchange = () => set([...path, name], control.value.trim() ? figureOf(control.value) : null);
    const control = numberBox({ value: typed(valueAt([...path, name])), onchange });
    return field(name, control);
  };
  const sum = () => Object.values(valueAt(path) ?? {}).reduce((total, share) => total + (Number(share) || 0), 0);
  const total = live(h("p", "hint"), (line) => fill(line, t("Sum: {sum} %", { sum: fixed(sum(), 2) })));
  return [h("div", "percents", (key.choices ?? []).map(box)), total, mistakesAt(path)];
}

/** @param {Spot} spot */
function rangeField({ path, label, hint }) {
  const onchange = () => {
    const ends = boxes.map(({ value }) => readNumber(value));
    if (ends.every(Number.isFinite)) set(path, ends);
    else if (boxes.every(({ value }) => !value.trim())) set(path, null);
  };
  const boxes = [t("Lowest"), t("Highest")].map((end, at) =>
    numberBox({ value: typed(valueAt([...path, at])), "aria-label": `${label}: ${end}`, placeholder: end, onchange }),
  );
  return h("div", "field", h("span", "label", label), h("div", "pair", boxes), h("small", "", hint), mistakesAt(path));
}

/** @param {Spot} spot */
const place = ({ scope, path, key, label, hint, look }) =>
  sourceField(scope, path, key, label, look.within ? `${look.within}, ${label}` : label, hint);

/** @type {Partial<Record<PlantKeyType, (spot: Spot) => Child>>} */
const CONTROLS = {
  count: numberField,
  number: numberField,
  source: place,
  tag: place,
  fluid: fluidField,
  tables: tablesField,
  percents: percentsField,
  range: rangeField,
  choice: (spot) =>
    choiceField(
      spot,
      (spot.key.choices ?? []).map((name) => [name]),
    ),
  boolean: (spot) =>
    choiceField(
      spot,
      [
        ["true", t("Yes")],
        ["false", t("No")],
      ],
      (text) => text === "true",
    ),
  texts: (spot) =>
    simple(spot, h("input", { value: [valueAt(spot.path) ?? []].flat().join("; "), placeholder: "a; b" }), (text) =>
      text.split(";").flatMap((one) => one.trim() || []),
    ),
  quantity: ({ scope, path, key, label, hint }) => {
    const quantity = quantityBox(
      scope,
      key.uom_kinds ?? [],
      valueAt(path),
      label,
      () => set(path, quantity.read()),
      hint,
    );
    quantity.field.append(mistakesAt(path, quantity.box));
    return quantity.field;
  },
  table: ({ scope, path, key }) => keyFields(scope, path, key.keys ?? [], { within: keyLabel(key.name) }),
  asset: ({ scope, path, key, label, hint }) => linksField(scope, path, key, label, hint),
  periods: ({ path }) => periodsEditor(path).element,
  bands: ({ path }) => bandsEditor(path).element,
  limits: ({ scope, path, key }) =>
    kpiFields(scope, path, (at) => keyFields(scope, at, key.keys ?? [], { terse: true })),
  figures: ({ scope, path }) =>
    kpiFields(scope, path, (at) =>
      Array.isArray(valueAt(at))
        ? curve(at, [keyLabel("load"), t("Value")])
        : keyFields(scope, path, [{ name: String(at.at(-1)), type: "figure", help: "", required: false }], {
            terse: true,
          }),
    ),
  curve: ({ scope, path, key }) =>
    curve(
      path,
      (key.uom_kinds ?? []).map(keyLabel),
      key.uom_kinds?.map((kind) => scope.catalogue.uoms.find((uom) => uom.kind === kind)?.symbol ?? ""),
    ),
};

/** @param {KeyPath} path @param {string[]} labels @param {string[]} [uoms] As examples. */
const curve = (path, labels, uoms) =>
  rowsEditor(path, {
    read: () => (Array.isArray(valueAt(path)) ? valueAt(path) : []),
    write: (rows) => set(path, rows.length ? rows.map((row) => row.map(figureOf)) : null),
    boxes: (row) =>
      labels.map((label, at) => [label, h("input", { value: row[at], placeholder: uoms && `10 ${uoms[at]}` })]),
    add: t("Add another"),
  }).element;
