// Shows how a sheet is read, and lets a person state its layout.

import { ApiError, address, ask } from "../api.js";
import { fill, h } from "../dom.js";
import { NONE, asRead } from "../numbers.js";
import { timeText } from "../time.js";
import { t } from "../words.js";
import { fold, notice, table, withCode } from "./blocks.js";
import { choice, field, tick } from "./forms.js";
import { cellsTable } from "./layout-cells.js";
import { isRepeatable, settingFields, settingText } from "./layout-settings.js";

/** The settings that change which cells a file has. */
const CELL_KEYS = ["layout", "encoding", "separator"];

/**
 * The form is made anew after each change. This is what it keeps meanwhile, for each file.
 * @typedef {{ query?: string, reply?: Promise<SheetCells | Error>, cells?: SheetCells, worksheet?: string,
 *   open: Record<string, boolean>, control?: string, scroll: [number, number] }} Kept
 * @type {WeakMap<File, Kept>}
 */
const kept = new WeakMap();

/**
 * Settings as query parameters, with no `?` or `&` before them. A key may repeat.
 * @param {LayoutSetting[]} settings
 */
export const layoutQuery = (settings) => new URLSearchParams(settings.map(({ key, value }) => [key, value])).toString();

/** An address with settings added to its query. @param {string} url @param {LayoutSetting[]} settings */
export const withLayout = (url, settings) =>
  settings.length ? `${url}${url.includes("?") ? "&" : "?"}${layoutQuery(settings)}` : url;

/**
 * Gives an element at once, and the cells follow. After `onChange`, read the sheet again and make a new form.
 * @param {object} options
 * @param {File} options.file
 * @param {LayoutSetting[]} options.settings The stated ones.
 * @param {Receipt["layout"] | null} options.layout How the sheet was read, unless it was refused.
 * @param {Error | null} options.refusal The form shows its message, and its `choices` as buttons.
 * @param {(settings: LayoutSetting[]) => unknown} options.onChange
 * @param {string[]} [options.tags] What a column may hold. Without them, a column may be a tag named by its header.
 * @param {boolean} [options.folded] Whether the cells and the settings start closed.
 */
export function layoutForm({ file, settings, layout, refusal, onChange, tags, folded = false }) {
  const state = kept.get(file) ?? { open: {}, scroll: [0, 0] };
  kept.set(file, state);
  const found = layout?.settings ?? [];
  /** @param {LayoutSetting[]} next */
  function change(next) {
    state.control = /** @type {HTMLElement | null} */ (document.activeElement)?.dataset.control;
    const scroller = grid.querySelector(".scroller");
    state.scroll = [scroller?.scrollLeft ?? 0, scroller?.scrollTop ?? 0];
    state.open.cells = cellsFold.open;
    // A second change may come before the new form does.
    settings = next;
    onChange(next);
  }
  /** An empty value takes a setting back. @param {string} key @param {string} value */
  function set(key, value) {
    const others = settings.filter((one) => one.key !== key || (isRepeatable(key) && one.value !== value));
    change(value ? [...others, { key, value }] : others);
  }
  /** @param {string} key @param {string} title @param {boolean} open @param {Child[]} content */
  function keptFold(key, title, open, ...content) {
    const element = fold(`layout-${key}`, title, content);
    element.open = state.open[key] ?? open;
    element.firstChild?.addEventListener("click", () => (state.open[key] = !element.open));
    return element;
  }

  const grid = h("div", "fields");
  /** @param {SheetCells} cells */
  function draw({ worksheets, layouts }) {
    const stated = settings.filter(({ key }) => key === "worksheet").map(({ value }) => value);
    const shown =
      worksheets.find(({ name }) => name === (state.worksheet ?? stated[0])) ??
      worksheets.find(({ hidden, rows }) => !hidden && rows.length) ??
      worksheets.at(0);
    const name = shown?.name ?? "";
    const look = (/** @type {any} */ event) => {
      state.worksheet = event.target.value;
      draw({ worksheets, layouts });
      focus("look");
    };
    const pick = () =>
      stated.includes(name)
        ? change(settings.filter((one) => one.key !== "worksheet" || one.value !== name))
        : set("worksheet", name);
    const names = worksheets.map((worksheet) => [worksheet.name ?? ""]);
    const tools = [
      layouts.length > 0 &&
        field(
          t("Kept layout"),
          choice(
            { "data-control": "layout", onchange: (event) => set("layout", event.target.value) },
            [["", t("None")], ...layouts.map((name) => [name])],
            settings.findLast(({ key }) => key === "layout")?.value,
          ),
        ),
      worksheets.length > 1 && [
        field(t("Worksheet of the file"), choice({ "data-control": "look", onchange: look }, names, name)),
        tick(stated.some((other) => other !== name) ? t("Read this worksheet too") : t("Read only this worksheet"), {
          "data-control": "worksheet",
          checked: stated.includes(name),
          onchange: pick,
        }),
      ],
    ];
    fill(
      grid,
      tools.some(Boolean) && h("div", "tools", tools),
      shown && cellsTable(shown, { settings, found, tags, onChange: change }),
    );
  }
  /** @param {string | undefined} control */
  function focus(control) {
    const target = /** @type {HTMLElement | null} */ (element.querySelector(`[data-control="${control}"]`));
    if (document.activeElement === document.body) target?.focus({ preventScroll: true });
  }
  async function load() {
    const forCells = settings.filter(({ key }) => CELL_KEYS.includes(key));
    if (!state.reply || state.query !== layoutQuery(forCells)) {
      state.query = layoutQuery(forCells);
      state.reply = ask(withLayout(address(["sheets", "cells"]), forCells), file).catch((error) => error);
    }
    if (state.cells) draw(state.cells);
    else fill(grid, h("p", "hint", t("Reading {file}…", { file: file.name })));
    const reply = await state.reply;
    if (reply instanceof Error) {
      state.reply = undefined;
      fill(grid, reply.message !== refusal?.message && notice("warning", withCode(reply.message)));
    } else if (reply !== state.cells) draw((state.cells = reply));
    requestAnimationFrame(() => {
      grid.querySelector(".scroller")?.scrollTo(...state.scroll);
      focus(state.control);
    });
  }

  const cellsFold = keptFold(
    "cells",
    t("Correct how it is read"),
    !folded,
    h("p", "hint", t("Say what a column or a row holds only where Kalor has it wrong.")),
    grid,
    keptFold("settings", t("Layout settings"), false, settingFields(settings, found, set)),
  );
  const element = h(
    "div",
    "fields layout-form",
    refusal && refusalNotice(refusal, set),
    statedList(settings, change),
    cellsFold,
    layout && firstRows(layout),
  );
  if (cellsFold.open) load();
  else cellsFold.addEventListener("toggle", load, { once: true });
  return element;
}

/** @param {Error} refusal @param {(key: string, value: string) => void} set */
function refusalNotice(refusal, set) {
  /** @type {LayoutSetting[]} */
  const choices = (refusal instanceof ApiError && refusal.body?.choices) || [];
  // The buttons say the rest.
  const doubt = choices.length ? refusal.message.split(" The layout can settle it:")[0] : refusal.message;
  const button = (/** @type {LayoutSetting} */ one) =>
    h("button", { type: "button", onclick: () => set(one.key, one.value) }, settingText(one));
  return notice(
    choices.length ? "warning" : "critical",
    h("b", "", choices.length ? t("Kalor will not guess. Which is right?") : t("This sheet cannot be read yet.")),
    h("p", { lang: "en" }, withCode(doubt)),
    choices.length > 0 && h("div", "buttons", choices.map(button)),
  );
}

/** @param {LayoutSetting[]} settings @param {(settings: LayoutSetting[]) => void} change */
function statedList(settings, change) {
  const button = (/** @type {LayoutSetting} */ one) =>
    h(
      "button",
      {
        type: "button",
        "aria-label": t("Take back {setting}", { setting: settingText(one) }),
        onclick: () => change(settings.filter((other) => other !== one)),
      },
      `${settingText(one)}\u2002×`,
    );
  return settings.length > 0 && h("div", "tools", h("span", "quiet", t("You have stated:")), settings.map(button));
}

/** A row for each tag, so that many tags do not make it wide. @param {Receipt["layout"]} layout */
function firstRows({ first_rows: times }) {
  const tags = new Set(times.flatMap(({ readings }) => readings.map(({ tag }) => tag)));
  const rows = [...tags].map((tag) => [
    tag,
    ...times.map(({ readings }) => {
      const reading = readings.find((one) => one.tag === tag);
      if (!reading) return NONE;
      return reading.value == null ? t("Bad") : asRead(reading.value, reading.uom, 5);
    }),
  ]);
  const title = t("First rows, as understood");
  const columns = [t("Tag"), ...times.map(({ time }) => timeText(time))];
  return rows.length > 0 && [h("h3", "", title), h("div", "tall", table(title, columns, rows, "compact"))];
}
