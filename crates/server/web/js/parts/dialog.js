// A form over the page.

import { h } from "../dom.js";
import { holdFocus } from "../swap.js";
import { t } from "../words.js";
import { form } from "./forms.js";

/**
 * @param {object} options
 * @param {string} options.title
 * @param {Child} options.content
 * @param {string} options.action The label of the button that submits.
 * @param {(values: Record<string, string>) => Promise<unknown>} options.submit The dialog closes if this succeeds.
 * @param {[label: string, act: () => Promise<unknown>]} [options.other] A second thing that can be done.
 */
export function openDialog({ title, content, action, submit, other }) {
  const refocus = holdFocus(document.body);
  const second = other && h("button", { class: "apart", formnovalidate: true }, other[0]);
  const buttons = [
    h("button", "primary", action),
    h("button", { type: "button", onclick: () => dialog.close() }, t("Cancel")),
    second,
  ];
  const send = async (/** @type {Record<string, string>} */ values, /** @type {HTMLElement | null} */ button) => {
    await (other && button === second ? other[1]() : submit(values));
    dialog.close();
  };
  /** @type {HTMLDialogElement} */
  const dialog = h(
    "dialog",
    { "aria-labelledby": "dialog-title" },
    h("h2", { id: "dialog-title" }, title),
    form(send, content, buttons),
  );
  dialog.addEventListener("close", () => {
    dialog.remove();
    refocus();
  });
  document.body.append(dialog);
  dialog.showModal();
}
