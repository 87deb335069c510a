// A box that shows as many of its items as fit, and turns to the rest by itself.

import { h } from "../dom.js";
import { t } from "../words.js";

const PAGE_TIME = 10_000;

class Pager extends HTMLElement {
  /** @type {HTMLElement[][]} */
  #pages = [];
  #timer = 0;
  #resized = new ResizeObserver(() => this.#divide());

  connectedCallback() {
    this.#resized.observe(this);
    this.#timer = window.setInterval(() => this.#turn(), 500);
  }

  disconnectedCallback() {
    this.#resized.disconnect();
    clearInterval(this.#timer);
  }

  #divide() {
    const [box, label] = /** @type {HTMLElement[]} */ ([...this.children]);
    const items = /** @type {HTMLElement[]} */ ([...box.children]);
    const overflows = () => box.scrollHeight > box.clientHeight + 1;
    const show = (/** @type {HTMLElement[]} */ some) => items.forEach((item) => (item.hidden = !some.includes(item)));
    label.hidden = true;
    this.classList.remove("paged");
    show(items);
    this.#pages = [items];
    if (items.length < 2 || !overflows()) return;

    label.hidden = false;
    this.classList.add("paged");
    this.#pages = [];
    for (const item of items) {
      const last = this.#pages.at(-1);
      show([...(last ?? []), item]);
      if (last && !overflows()) last.push(item);
      else this.#pages.push([item]);
    }
    this.#turn();
  }

  /** The page follows from the time, so new data does not send it back to the first. */
  #turn() {
    const count = this.#pages.length;
    const shown = Math.floor(Date.now() / PAGE_TIME) % count;
    this.#pages.forEach((items, page) => items.forEach((item) => (item.hidden = page !== shown)));
    if (count > 1) this.children[1].textContent = t("Page {page} of {count}", { page: shown + 1, count });
  }
}
customElements.define("kalor-pager", Pager);

/** Its height must be bounded by what is around it. @param {string} style @param {Child} items */
export function pager(style, items) {
  const element = document.createElement("kalor-pager");
  element.append(h("div", style, items), h("p", { class: "hint", hidden: true }, "\u00a0"));
  return element;
}
