// Takes any number of sheets, each on a card of its own.

import { list } from "../../api.js";
import { fill, h } from "../../dom.js";
import { icon } from "../../parts/icons.js";
import { t } from "../../words.js";
import { SheetCard } from "./sheet-card.js";

/** By unit: the cards last shown. Those that are not stored yet come back after a look at another page. @type {Map<string, SheetCard[]>} */
const lastShown = new Map();

/** @param {Unit} unit @param {Plant} plant */
export async function uploadTab(unit, plant) {
  /** @type {Tag[]} */
  const all = await list(["units", unit.id, "tags"]);
  const tags = all.filter((tag) => !tag.formula).map((tag) => tag.name);
  /** @type {SheetCard[]} */
  let cards = [];
  const [tools, outcome] = [h("div", "tools"), h("div", "fields")];
  /** One request at a time, so that sheets are stored in the order in which they stand. @type {Promise<unknown>} */
  let queue = Promise.resolve();
  const inTurn = (/** @type {() => Promise<unknown>} */ work) => (queue = queue.then(work, work));

  function drawTools() {
    cards = cards.filter((card) => card.element.parentNode);
    const ready = cards.filter((card) => card.isReady);
    const model = cards.findLast((card) => card.settings.length);
    const others = cards.filter((card) => card.isOpen && !card.settings.length);
    fill(
      tools,
      ready.length > 1 &&
        h(
          "button",
          { class: "primary", onclick: () => ready.forEach((card) => card.store()) },
          t("Store the {count} sheets that are ready", { count: ready.length }),
        ),
      model &&
        others.length > 0 &&
        h(
          "button",
          { onclick: () => others.forEach((card) => card.read(model.settings)) },
          t("Read the others like {file}", { file: model.file.name }),
        ),
    );
    tools.hidden = !tools.firstChild;
  }

  /** @param {{ file: File, settings: LayoutSetting[] }[]} sheets */
  function add(sheets) {
    const around = { unit, plant, tags, inTurn, onChange: drawTools, brief: sheets.length > 1 };
    const added = sheets.map(({ file }) => new SheetCard(file, around));
    // A file that is chosen again has been mended.
    for (const card of cards) if (card.isOpen && added.some(({ file }) => file.name === card.file.name)) card.cancel();
    outcome.prepend(...added.map((card) => card.element));
    cards = [...added, ...cards];
    lastShown.set(unit.id, cards);
    added.forEach((card, index) => card.read(sheets[index].settings));
  }
  const addFiles = (/** @type {FileList | null | undefined} */ files) =>
    add([...(files ?? [])].map((file) => ({ file, settings: [] })));

  const input = h("input", { type: "file", class: "unseen", multiple: true });
  input.addEventListener("change", () => {
    addFiles(input.files);
    // So that the same file can be chosen again once it is mended.
    input.value = "";
  });
  const hover = (/** @type {boolean} */ over) => (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    zone.classList.toggle("over", over);
    if (event.type === "drop") addFiles(event.dataTransfer?.files);
  };
  const zone = h(
    "label",
    { class: "drop", ondragover: hover(true), ondragleave: hover(false), ondrop: hover(false) },
    input,
    icon("upload"),
    h("b", "", t("Drop a sheet of {unit} here, or choose a file", { unit: unit.name })),
    h(
      "span",
      "quiet",
      t("CSV, Excel, ODS or JSON, as the DCS exports it. You see how it was read before anything is stored."),
      " ",
      t("You can give several files at once."),
    ),
  );
  add(lastShown.get(unit.id)?.filter((card) => card.isOpen) ?? []);
  drawTools();
  return [zone, tools, outcome];
}
