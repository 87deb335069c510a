// Replaces what is on the screen without losing the viewer's place.

import { fill } from "./dom.js";

const CONTROLS = "a[href], button, input, select, textarea, summary, [tabindex='0']";

/** Gives a function that focuses the control that is then where the focused one is now. @param {HTMLElement} region */
export function holdFocus(region) {
  const controls = () => /** @type {HTMLElement[]} */ ([...region.querySelectorAll(CONTROLS)]);
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  const place = controls().indexOf(focused);
  return () => {
    if (place < 0 || focused.isConnected) return;
    const all = controls();
    const twins = all.filter((other) => other.tagName === focused.tagName && other.textContent === focused.textContent);
    (twins.length === 1 ? twins[0] : (all[place] ?? region)).focus({ preventScroll: true });
  };
}

/** @param {HTMLElement} region @param {Child} content @param {"stay" | "arrive"} how Whether it is the same page. */
export function swap(region, content, how) {
  const folds = () => [...region.querySelectorAll("details")];
  const opened = new Map(folds().map((fold) => [fold.dataset.key, fold.open]));
  const [refocus, top] = [holdFocus(region), scrollY];
  fill(region, content);
  if (how === "arrive") {
    region.focus({ preventScroll: true });
    return scrollTo(0, 0);
  }
  for (const fold of folds()) fold.open = opened.get(fold.dataset.key) ?? fold.open;
  refocus();
  scrollTo(0, top);
}
