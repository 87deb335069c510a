// The plant file as it is being edited, and the sheets that will be imported with it. The daemon makes every edit of
// the text, so comments are kept and mistakes are found by the one reader.

import { address, ask, request } from "../../api.js";
import { keep, recall } from "./shelf.js";

export const draft = {
  text: "",
  /** @type {PlantDocument} */
  document: {},
  /** The revision that the edits began from. @type {number | null} */
  base: null,
  /** @type {PlantFile} */
  inForce: /** @type {any} */ (null),
  /** @type {PlantMistake[]} */
  mistakes: [],
  /** @type {PlantMistake[]} */
  warnings: [],
  /** @type {PlantChanges | null} */
  changes: null,
  /** By unit. @type {Record<string, HeldSheet>} */
  sheets: {},
  /** Why the last edit did not reach the text. It is sent again with the next. @type {string | null} */
  trouble: null,
  /** Whether the browser keeps this over a reload. */
  kept: true,
};

/** @type {PlantEdit[]} */
let unsent = [];
let queue = Promise.resolve();
/** @type {Map<Element, () => void>} */
const watchers = new Map();

export const isEdited = () => draft.text !== draft.inForce.text || unsent.length > 0;
export const hasWork = () => isEdited() || Object.keys(draft.sheets).length > 0;
/** Whether somebody else has saved since the edits began. */
export const isBehind = () => draft.base !== draft.inForce.revision;

export async function loadDraft() {
  /** @type {PlantFile} */
  const inForce = await request(address(["plant-file"]));
  const first = !draft.inForce;
  const held = first ? await recall("draft") : { ...draft, edited: isEdited(), unsent };
  if (first) draft.sheets = (await recall("sheets")) ?? {};
  const same = !first && inForce.text === draft.inForce.text && inForce.revision === draft.inForce.revision;
  draft.inForce = inForce;
  if (same) return queue;
  const { text, base } = held?.edited ? held : { text: inForce.text, base: inForce.revision };
  unsent = held?.unsent ?? [];
  Object.assign(draft, { text, base });
  await edit();
}

/** @param {KeyPath} path @param {PlantDocument} [tree] @returns {any} */
export const valueAt = (path, tree = draft.document) =>
  path.reduce(
    (node, key) => (isTable(node) || Array.isArray(node) ? /** @type {PlantDocument} */ (node)[key] : undefined),
    tree,
  );

/** @param {unknown} value @returns {value is PlantDocument} */
export const isTable = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {KeyPath} path */
export const namesAt = (path) => Object.keys(valueAt(path) ?? {});

/** Makes an edit here at once, so that the next one builds on it. @param {PlantEdit} edit */
function apply({ path, value }) {
  if (value === null && valueAt(path) === undefined) return;
  const parent = path.slice(0, -1).reduce((node, key) => {
    if (typeof node[key] !== "object") node[key] = {};
    return node[key];
  }, draft.document);
  const last = path[path.length - 1];
  if (value !== null) parent[last] = structuredClone(value);
  else if (Array.isArray(parent)) parent.splice(Number(last), 1);
  else delete parent[last];
}

/** Resolves when the daemon has answered. @param {PlantEdit[]} edits */
export function edit(...edits) {
  edits.forEach(apply);
  unsent.push(...edits);
  if (edits.length) remember();
  return (queue = queue.then(() => (edits.length && !unsent.length ? undefined : send())));
}

/** Sets a key, or with `null` removes it and the tables that it leaves empty. @param {KeyPath} path @param {unknown} value */
export function set(path, value) {
  let at = path;
  const alone = () => namesAt(at.slice(0, -1)).join() === at.at(-1) && typeof at.at(-2) === "string";
  while (value === null && at.length > (path[0] === "limits" ? 1 : 3) && alone()) at = at.slice(0, -1);
  return edit({ path: at, value });
}

/** @param {string} text */
export function replaceText(text) {
  return (queue = queue.then(() => {
    [draft.text, unsent] = [text, []];
    remember();
    return send();
  }));
}

async function send() {
  const edits = [...unsent];
  try {
    /** @type {PlantEdited} */
    const { text, document, mistakes, warnings, changes } = await ask(address(["plant-file", "edit"]), {
      text: draft.text,
      edits,
    });
    Object.assign(draft, { text, document: document ?? {}, mistakes, warnings, changes, trouble: null });
    unsent = unsent.slice(edits.length);
    unsent.forEach(apply);
  } catch (error) {
    // An edit that is refused would be refused for ever, and hold up all later ones.
    if ([400, 422].includes(/** @type {any} */ (error).status)) unsent = unsent.slice(edits.length);
    draft.trouble = error instanceof Error ? error.message : String(error);
  }
  await remember();
  tell();
}

async function remember() {
  draft.kept = await keep("draft", { text: draft.text, base: draft.base, edited: isEdited(), unsent });
}

/** Resolves when every edit so far is in the text. Those that failed are sent again. */
export const settled = () => (queue = queue.then(() => (unsent.length ? send() : undefined)));

export async function keepSheets() {
  draft.kept = await keep("sheets", draft.sheets);
  tell();
}

/** Goes back to the plant in force. @param {boolean} [sheetsToo] */
export async function discard(sheetsToo = true) {
  if (sheetsToo) draft.sheets = {};
  draft.base = draft.inForce.revision;
  await Promise.all([keepSheets(), replaceText(draft.inForce.text)]);
}

function tell() {
  for (const [element, update] of watchers) {
    if (element.isConnected) update();
    // One that was just made may still be on its way to the page.
    else if (Date.now() - (made.get(element) ?? 0) > 60_000) watchers.delete(element);
  }
}
/** @type {WeakMap<Element, number>} */
const made = new WeakMap();

/**
 * Updates an element now and after each edit. Forms are never drawn again, so nothing moves under the hand.
 * @template {Element} Kind @param {Kind} element @param {(element: Kind) => void} update
 * @param {() => unknown} [inputs] It is left alone while these stay the same.
 */
export function live(element, update, inputs) {
  /** @type {string | undefined} */
  let last;
  const run = () => {
    const now = inputs && JSON.stringify([inputs()]);
    if (!inputs || now !== last) update(element);
    last = now;
  };
  made.set(element, Date.now());
  watchers.set(element, run);
  run();
  return element;
}

/** Draws the whole page again, after a change of its structure. */
export const redraw = () => dispatchEvent(new Event("kalor:settings"));

/** An id for a name, which no other has. @param {string} name @param {string[]} others @param {string} otherwise */
export function idFor(name, others, otherwise) {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? [otherwise];
  const stem = words.join("-").slice(0, 56);
  let id = stem;
  for (let count = 2; others.includes(id); count++) id = `${stem}-${count}`;
  return id;
}

/** @param {string} unit */
export const assetsOf = (unit) => namesAt(["assets"]).filter((id) => valueAt(["assets", id, "unit"]) === unit);

/** @param {"units" | "assets"} group @param {string} id @returns {string} */
export const nameOf = (group, id) =>
  String(valueAt([group, id, "name"]) ?? valueAt([group, id, "name"], draft.inForce.document ?? {}) ?? id);
