// Takes a sheet in two steps: a dry run to look at, and then the real one.

import { address, ask, change } from "../../api.js";
import { fill, h } from "../../dom.js";
import { withCode, notice, panel } from "../../parts/blocks.js";
import { form } from "../../parts/forms.js";
import { icon } from "../../parts/icons.js";
import { t } from "../../words.js";
import { preview, stored } from "./receipt.js";

/** @param {Unit} unit @param {Plant} plant */
export async function uploadTab(unit, plant) {
  const outcome = h("div", { "aria-live": "polite", tabindex: -1 });
  let latest = 0;

  /** @param {File | undefined} file */
  async function look(file) {
    if (!file) return;
    const mine = ++latest;
    const url = (/** @type {boolean} */ dryRun) =>
      address(["units", unit.id, "readings"], { name: file.name, dry_run: dryRun });
    fill(outcome, notice("info", t("Reading {file}…", { file: file.name })));
    /** @type {Receipt | Error} */
    const receipt = await ask(url(true), file).catch((error) => error);
    if (mine !== latest) return;
    if (receipt instanceof Error) {
      return fill(
        outcome,
        notice(
          "critical",
          h("b", "", t("{file} cannot be used. Nothing was stored.", { file: file.name })),
          h("p", "", withCode(receipt.message)),
        ),
      );
    }
    const store = async () => {
      fill(outcome, stored(await change("POST", url(false), file), unit, plant));
      outcome.focus();
    };
    const news = receipt.accepted + receipt.corrected + receipt.bad > 0;
    const buttons = [
      news && h("button", "primary", t("Store in {unit}", { unit: unit.name })),
      h("button", { type: "button", onclick: () => fill(outcome) }, t("Cancel")),
      h(
        "span",
        "quiet",
        news ? t("Nothing is stored until you confirm.") : t("Every reading in it is stored already."),
      ),
    ];
    fill(outcome, panel(file.name, null, form(store, preview(receipt), buttons)));
  }

  const input = h("input", { type: "file", class: "unseen" });
  input.addEventListener("change", () => {
    look(input.files?.[0]);
    // So that the same file can be chosen again once it is mended.
    input.value = "";
  });
  const hover = (/** @type {boolean} */ over) => (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    zone.classList.toggle("over", over);
    if (event.type === "drop") look(event.dataTransfer?.files[0]);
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
    ),
  );
  return [zone, outcome];
}
