// One sheet on its way in: a dry run to look at and to correct, and then the real one.

import { ApiError, address, change, request } from "../../api.js";
import { fill, h } from "../../dom.js";
import { notice, panel, withCode } from "../../parts/blocks.js";
import { layoutForm, withLayout } from "../../parts/layout-form.js";
import { t } from "../../words.js";
import { hasNews, preview, stored, whyNoNews } from "./receipt.js";

/**
 * @typedef {object} Surroundings
 * @property {Unit} unit
 * @property {Plant} plant
 * @property {string[]} tags
 * @property {(work: () => Promise<unknown>) => unknown} inTurn
 * @property {() => void} onChange
 * @property {boolean} brief Whether it is one of several, and starts with its details closed.
 */

export class SheetCard {
  /** @type {"reading" | "refused" | "read" | "storing" | "done"} */
  #step = "reading";
  /** @type {Receipt | null} */
  #receipt = null;
  /** Of the request that was asked for last. */
  #wanted = new AbortController();
  #body = h("div", "fields");
  #foot = h("div", { class: "fields", "aria-live": "polite", tabindex: -1 });
  #around;
  /** @type {LayoutSetting[]} */
  settings = [];

  /** @param {File} file @param {Surroundings} around */
  constructor(file, around) {
    this.file = file;
    this.#around = around;
    this.element = panel(file.name, null, this.#body, this.#foot);
    this.element.classList.add("sheet-card");
  }

  get isReady() {
    return this.#step === "read" && this.#receipt != null && hasNews(this.#receipt);
  }

  /** Whether its layout can still be changed. */
  get isOpen() {
    return this.#step !== "storing" && this.#step !== "done";
  }

  /** @param {LayoutSetting[]} settings */
  read(settings) {
    this.#wanted.abort();
    const { signal } = (this.#wanted = new AbortController());
    this.settings = settings;
    this.#enter("reading", this.#buttons(t("Reading {file}…", { file: this.file.name })));
    this.#around.inTurn(async () => {
      const headers = { "Content-Type": "application/octet-stream" };
      /** @type {Receipt | Error} */
      const reply = await request(this.#url(true), { method: "POST", headers, body: this.file, signal }).catch(
        (error) => error,
      );
      if (!signal.aborted) this.#show(reply);
    });
  }

  store() {
    if (!this.isReady) return;
    const { unit, plant, inTurn } = this.#around;
    const { signal } = (this.#wanted = new AbortController());
    // It keeps its place, so that a double click does not land on Cancel.
    const pressed = h("button", { class: "primary", disabled: true }, t("Store in {unit}", { unit: unit.name }));
    this.#enter("storing", this.#buttons(t("Storing {file}…", { file: this.file.name }), pressed));
    inTurn(async () => {
      if (signal.aborted) return this.#finish(notice("info", t("Cancelled. Nothing of it is stored.")));
      /** @type {Receipt | Error} */
      const reply = await change("POST", this.#url(false), this.file).catch((error) => error);
      if (reply instanceof Error) return this.#enter("read", failure(reply), this.#decision());
      if (!signal.aborted) return this.#finish(stored(reply, unit, plant));
      // A request that is broken off may be stored all the same. So it runs to its end, and is then undone.
      await change("POST", address(["units", unit.id, "imports", reply.import ?? "", "undo"])).then(
        () => this.#finish(notice("info", t("Cancelled. Nothing of it is stored."))),
        () =>
          this.#finish(
            notice("critical", t("It was too late to cancel. Undo it under Imports.")),
            stored(reply, unit, plant),
          ),
      );
    });
  }

  cancel() {
    this.#wanted.abort();
    if (this.#step === "storing") return this.#enter("storing", h("p", "quiet", t("Cancelling…")));
    this.element.closest("main")?.querySelector("input")?.focus({ preventScroll: true });
    this.element.remove();
    this.#enter("done");
  }

  /** @param {boolean} dryRun */
  #url(dryRun) {
    const query = { name: this.file.name, dry_run: dryRun };
    return withLayout(address(["units", this.#around.unit.id, "readings"], query), this.settings);
  }

  /** @param {Receipt | Error} reply */
  #show(reply) {
    const { file, settings } = this;
    const [receipt, refusal] = reply instanceof Error ? [null, reply] : [reply, null];
    this.#receipt = receipt;
    const isAboutLayout = !refusal || (refusal instanceof ApiError && [400, 422].includes(refusal.status));
    const form = isAboutLayout
      ? layoutForm({
          file,
          settings,
          layout: receipt?.layout ?? null,
          refusal,
          tags: this.#around.tags,
          folded: receipt != null && receipt.much_left_out == null,
          onChange: (next) => this.read(next),
        })
      : [failure(refusal), h("div", "buttons", h("button", { onclick: () => this.read(settings) }, t("Try again")))];
    fill(this.#body, receipt ? preview(receipt, form, this.#around.brief && !settings.length) : form);
    if (receipt) return this.#enter("read", this.#decision());
    this.#enter("refused", this.#buttons(t("{file} cannot be used. Nothing was stored.", { file: file.name })));
  }

  #decision() {
    const receipt = this.#receipt;
    if (receipt && !hasNews(receipt)) return this.#buttons(whyNoNews(receipt));
    const label = t("Store in {unit}", { unit: this.#around.unit.name });
    const store = h("button", { class: "primary", onclick: () => this.store() }, label);
    return this.#buttons(t("Nothing is stored until you confirm."), store);
  }

  /** @param {string} text @param {Child} [first] */
  #buttons(text, first) {
    const cancel = h("button", { onclick: () => this.cancel() }, t("Cancel"));
    return h("div", "buttons", first, cancel, h("span", "quiet", text));
  }

  /** @param {Child[]} outcome */
  #finish(...outcome) {
    fill(this.#body);
    this.#enter("done", outcome);
  }

  /** @param {"reading" | "refused" | "read" | "storing" | "done"} step @param {Child[]} foot */
  #enter(step, ...foot) {
    const hadFocus = this.#foot.contains(document.activeElement);
    this.#step = step;
    this.#body.inert = step === "storing";
    fill(this.#foot, foot);
    if (hadFocus) this.#foot.focus({ preventScroll: step !== "done" });
    if (hadFocus && step === "done") this.element.scrollIntoView({ block: "nearest" });
    this.#around.onChange();
  }
}

/** @param {Error} error */
const failure = (error) => notice("critical", withCode(error.message));
