// Says what was just stored, on whatever page, until it is closed or the viewer goes elsewhere.

import { h } from "../dom.js";
import { t } from "../words.js";
import { notice, withCode } from "./blocks.js";

const region = h("div", { class: "confirmation", role: "status" });
const clear = () => region.replaceChildren();
// After the frame of the page, so that it comes last by keyboard.
queueMicrotask(() => document.body.append(region));
addEventListener("hashchange", clear);
addEventListener("kalor:settings", clear);

/** @param {string} text @param {Child[]} actions */
export function confirmDone(text, ...actions) {
  const close = h("button", { onclick: clear }, t("Close"));
  region.replaceChildren(notice("ok", text, h("div", "tools", actions, close)));
}

/** A button for a confirmation. If it fails, it says why and can be pressed again. @param {() => Promise<unknown>} undo */
export function undoButton(undo) {
  const refusal = h("span");
  const button = h("button", { onclick: run }, t("Undo"));
  async function run() {
    button.disabled = true;
    await undo().catch((error) => refusal.replaceChildren(withCode(error.message)));
    button.disabled = false;
  }
  return [button, refusal];
}
