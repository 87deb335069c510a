// The plant file as text, and its revisions.

import { address, request } from "../../api.js";
import { fill, h } from "../../dom.js";
import { NONE } from "../../numbers.js";
import { badge, empty, notice, panel, table, withCode } from "../../parts/blocks.js";
import { openDialog } from "../../parts/dialog.js";
import { icon } from "../../parts/icons.js";
import { href, hrefWith } from "../../route.js";
import { timeText } from "../../time.js";
import { t } from "../../words.js";
import { draft, isEdited, live, replaceText, settled } from "./draft.js";

/** Typing is sent once it has paused for so long. */
const PAUSE = 400;

/** @param {() => Promise<string>} text @param {string} name @param {string} label */
export function downloadButton(text, name, label, style = "") {
  const onclick = async () => {
    const url = URL.createObjectURL(new Blob([await text()], { type: "application/toml" }));
    h("a", { href: url, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  };
  return h("button", { type: "button", class: style || null, onclick }, icon("download"), label);
}

export function textTab() {
  let timer = 0;
  const send = () => {
    clearTimeout(timer);
    if (area.value !== draft.text) replaceText(area.value);
  };
  const oninput = () => {
    clearTimeout(timer);
    timer = window.setTimeout(send, PAUSE);
  };
  const area = h(
    "textarea",
    { class: "toml", spellcheck: "false", wrap: "off", "aria-label": t("The plant file"), oninput, onchange: send },
    draft.text,
  );
  /** @param {number} line */
  function show(line) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    area.focus();
    area.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (area.scrollHeight * (line - 4)) / lines.length;
  }
  const list = (/** @type {"critical" | "warning"} */ level, /** @type {PlantMistake[]} */ all) =>
    all.map(({ line, message }) =>
      notice(
        level,
        h("button", { class: "link", onclick: () => show(line) }, t("Line {line}", { line })),
        " ",
        h("span", { lang: "en" }, withCode(message)),
      ),
    );
  const verdict = live(
    h("div", { class: "rows", role: "status" }),
    (place) =>
      fill(
        place,
        list("critical", draft.mistakes),
        list("warning", draft.warnings),
        !draft.mistakes.length && notice("ok", t("There is no mistake.")),
      ),
    () => [draft.mistakes, draft.warnings],
  );
  return panel(
    t("The plant file"),
    downloadButton(() => settled().then(() => draft.text), "plant.toml", t("Download")),
    h(
      "p",
      "hint",
      t("The forms write this text, and keep its comments. You can edit it here, or paste a whole plant file."),
    ),
    area,
    verdict,
  );
}

/** @param {number} revision @returns {Promise<string>} */
const textOf = async (revision) => (await request(address(["plant-file"], { revision }))).text;

/** @param {SetupScope} _ @param {Route} route */
export async function revisionsTab(_, route) {
  /** @type {PlantRevisions} */
  const { revisions, next } = await request(address(["plant-file", "revisions"], { cursor: route.query.cursor }));
  if (!revisions.length) return empty(t("No revision has been saved from a browser yet."));
  const rows = revisions.map(({ revision, at, by, note }) => {
    const current = draft.inForce.source === "database" && revision === draft.inForce.revision;
    return [
      [revision, " ", current && badge("ok", t("In force"))],
      timeText(at),
      by,
      note ?? NONE,
      h(
        "div",
        "tools",
        !current && h("button", { onclick: () => goBack(revision) }, t("Go back to this")),
        downloadButton(() => textOf(revision), `plant-${revision}.toml`, t("Download")),
      ),
    ];
  });
  const columns = [t("Revision"), t("Time"), t("By"), t("Note")];
  return panel(
    t("Revisions"),
    next && h("a", { class: "button", href: hrefWith({ cursor: next }) }, t("Earlier revisions")),
    table(t("Revisions"), [...columns, [t("More"), "actions"]], rows, "stacked revisions"),
  );
}

/** @param {number} revision */
function goBack(revision) {
  openDialog({
    title: t("Go back to revision {revision}?", { revision }),
    content: [
      h("p", "", t("You see what would change first. It is then saved as a new revision.")),
      isEdited() && notice("warning", t("It takes the place of your unsaved changes.")),
    ],
    action: t("See what changes"),
    submit: async () => {
      const text = await textOf(revision);
      draft.base = draft.inForce.revision;
      await replaceText(text);
      location.hash = href(["setup", "save"], { from: revision });
    },
  });
}
