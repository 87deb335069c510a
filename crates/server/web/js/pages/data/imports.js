// What has come in, and undoing it.

import { ApiError, address, change, forget, get } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, fixed } from "../../numbers.js";
import { empty, numeric, panel, table } from "../../parts/blocks.js";
import { openDialog } from "../../parts/dialog.js";
import { tick } from "../../parts/forms.js";
import { goWith, hrefWith } from "../../route.js";
import { mayOperate } from "../../session.js";
import { periodText, timeText } from "../../time.js";
import { t } from "../../words.js";

const PAGE = 50;
/** So many of the imports that repeat another are listed by name. */
const NAMED = 10;

/** @param {Unit} unit @param {Plant} _plant @param {Route} route */
export async function importsTab(unit, _plant, { query: { cursor, files } }) {
  /** @type {{ imports: Import[], next: string | null }} */
  const { imports, next } = await get(["units", unit.id, "imports"], {
    limit: PAGE,
    cursor,
    source: files && "upload,folder",
  });
  const rows = imports.map((entry) => [
    [nameOf(entry), h("small", "", originOf(entry))],
    entry.first && entry.last ? periodText(entry.first, entry.last, timeText) : NONE,
    ...[entry.accepted, entry.unchanged, entry.corrected, entry.bad].map((count) => fixed(count)),
    entry.undone
      ? h("span", "quiet", t("Undone by {name}", { name: entry.undone.by }), h("small", "", timeText(entry.undone.at)))
      : (entry.first || entry.unchanged > 0) &&
        mayOperate() &&
        h("button", { onclick: () => undo(unit, entry) }, t("Undo")),
  ]);
  const counts = [t("New readings"), t("Already stored"), t("Corrected"), t("Bad")].map(numeric);
  return panel(
    t("Imports of {unit}", { unit: unit.name }),
    tick(t("Hide live feeds"), {
      checked: Boolean(files),
      onchange: () => goWith({ files: !files && 1, cursor: null }),
    }),
    rows.length
      ? table(t("Imports"), [t("Import"), t("Period"), ...counts, [t("Actions"), "actions"]], rows, "stacked")
      : empty(t("Nothing has been imported yet.")),
    next && h("a", { class: "button", href: hrefWith({ cursor: next }) }, t("Older imports")),
  );
}

/** @param {Import} entry */
const nameOf = ({ name, source }) => name ?? (source === "upload" ? t("Upload") : t("Live feed"));

/** @param {Import} entry */
const originOf = ({ id, at, by }) => `${t("Import {number}", { number: id })} · ${timeText(at)} · ${by}`;

/** @param {Unit} unit @param {Import} entry */
function undo(unit, entry) {
  const counts = { accepted: fixed(entry.accepted), corrected: fixed(entry.corrected) };
  const effect = h(
    "p",
    "",
    t(
      "Its new readings ({accepted}) are taken out, and those that it corrected ({corrected}) get their earlier values back. To redo it, send the sheet again.",
      counts,
    ),
  );
  openDialog({
    title: t("Undo {name}?", { name: nameOf(entry) }),
    content: [h("p", "quiet", originOf(entry)), effect],
    action: t("Undo the import"),
    submit: () =>
      sendUndo(unit, entry).catch(async (error) => {
        if (!(error instanceof ApiError && error.body?.repeated_by)) throw error;
        const later = await describe(unit, error.body.repeated_by);
        effect.closest("dialog")?.addEventListener("close", () => undoRepeated(unit, entry, later), { once: true });
      }),
  });
}

/** Names imports as the list does, even if they are hidden or on another page of it. @param {Unit} unit @param {number[]} ids */
async function describe(unit, ids) {
  forget();
  const pages = [null, "upload,folder"].map((source) =>
    get(["units", unit.id, "imports"], { limit: 1000, source }).catch(() => ({ imports: [] })),
  );
  /** @type {Import[]} */
  const known = (await Promise.all(pages)).flatMap(({ imports }) => imports);
  return ids.map((id) => {
    const entry = known.find((other) => other.id === id);
    return entry ? [nameOf(entry), h("div", "hint", originOf(entry))] : t("Import {number}", { number: id });
  });
}

/** @param {Unit} unit @param {Import} entry @param {Child[]} later The imports that repeat it. */
function undoRepeated(unit, entry, later) {
  const items = later.slice(0, NAMED).map((name) => h("li", "", name));
  openDialog({
    title: t("Undo {name}?", { name: nameOf(entry) }),
    content: [
      h(
        "p",
        "",
        t(
          "Later imports sent some of the same readings again, and would lose them too. Undo those as well ({count}), and then send again any sheet that was right.",
          { count: later.length },
        ),
      ),
      h("ul", "repeats", items),
      later.length > NAMED && h("p", "hint", t("Only the first {count} are listed.", { count: NAMED })),
      h("p", "hint", t("If you undo only this one, the later ones keep what they added, but lose what they repeated.")),
    ],
    action: t("Undo them all"),
    submit: () => sendUndo(unit, entry, { with_repeats: true }),
    other: [t("Undo only this one"), () => sendUndo(unit, entry, { force: true })],
  });
}

/** @param {Unit} unit @param {Import} entry @param {Query} [query] */
const sendUndo = (unit, entry, query) =>
  change("POST", address(["units", unit.id, "imports", entry.id, "undo"], query));
