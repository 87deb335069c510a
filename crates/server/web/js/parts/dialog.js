// A form over the page.

import { h } from "../dom.js";
import { holdFocus } from "../swap.js";
import { t } from "../words.js";
import { form } from "./forms.js";

/**
 * Only one is open at a time, so a double click opens one.
 * @param {object} options
 * @param {string} options.title
 * @param {Child} options.content
 * @param {string} options.action The label of the button that submits.
 * @param {(values: Record<string, string>) => Promise<unknown>} options.submit The dialog closes if this succeeds.
 * @param {[label: string, act: () => Promise<unknown>]} [options.other] A second thing that can be done.
 * @param {[label: string, open: () => void]} [options.next] Leaves this dialog for another.
 */
export function openDialog({ title, content, action, submit, other, next }) {
  if (document.querySelector("dialog[open]")) return;
  const refocus = holdFocus(document.body);
  const leave = () => {
    dialog.close();
    dialog.remove();
    next?.[1]();
  };
  const second = other && h("button", { class: "apart", formnovalidate: true }, other[0]);
  const buttons = [
    h("button", "primary", action),
    h("button", { type: "button", onclick: () => dialog.close() }, t("Cancel")),
    second,
    next && h("button", { type: "button", class: "apart", onclick: leave }, next[0]),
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

// The second click of a double click does nothing if the first has put another control under the pointer, as when a
// dialog opens or closes. Nor does it send a form again.
/** @type {Element | null} */
let firstClicked = null;
addEventListener(
  "click",
  (event) => {
    const control = event.target instanceof Element ? event.target.closest("button, a[href]") : null;
    if (event.detail < 2) return void (firstClicked = control);
    if (!control || !firstClicked) return;
    const sends = control instanceof HTMLButtonElement && control.form && control.type === "submit";
    if (!sends && control.closest("dialog") === firstClicked.closest("dialog")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);
