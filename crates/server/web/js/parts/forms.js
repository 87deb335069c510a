// Labelled controls, and forms that show why they were refused.

import { fill, h } from "../dom.js";
import { readNumber } from "../numbers.js";
import { goWith } from "../route.js";
import { t } from "../words.js";
import { withCode, notice } from "./blocks.js";

let serial = 0;

/** @param {Child} label @param {HTMLElement} control @param {Child} [hint] */
export function field(label, control, hint) {
  control.id = `field-${++serial}`;
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  return h(
    "div",
    "field",
    h("label", { for: control.id }, label),
    control,
    hint && h("small", { id: `${control.id}-hint` }, hint),
  );
}

/** @param {import("../dom.js").Attributes} attributes @param {string[][]} options Values and their labels. @param {string | null} [chosen] */
export function choice(attributes, options, chosen) {
  return h(
    "select",
    attributes,
    options.map(([value, label]) => h("option", { value, selected: value === chosen }, label ?? value)),
  );
}

/** A choice that is kept in the address. @param {string} label @param {string} name @param {string[][]} options @param {string | undefined} chosen */
export function filter(label, name, options, chosen) {
  return field(
    label,
    choice({ onchange: (event) => goWith({ [name]: event.target.value, cursor: null }) }, options, chosen),
  );
}

/** @param {string} label @param {import("../dom.js").Attributes} attributes */
export const tick = (label, attributes) => h("label", "tick", h("input", { type: "checkbox", ...attributes }), label);

/** A box for a number with either decimal mark. @param {import("../dom.js").Attributes} attributes */
export function numberBox(attributes) {
  const box = h("input", { type: "text", inputmode: "decimal", autocomplete: "off", class: "number", ...attributes });
  box.addEventListener("input", () => {
    const unreadable = box.value.trim() && Number.isNaN(readNumber(box.value));
    box.setCustomValidity(unreadable ? t("Type a number, with no thousands separator.") : "");
  });
  return box;
}

/**
 * A form that is sent once at a time, and keeps what was typed if it fails.
 * @param {(values: Record<string, string>, button: HTMLElement | null) => Promise<unknown>} submit
 * @param {Child} content @param {Child} buttons
 */
export function form(submit, content, buttons) {
  const refusal = h("div", { role: "alert" });
  const element = h("form", { onsubmit: send }, content, refusal, h("div", "buttons", buttons));
  /** @param {SubmitEvent} event */
  async function send(event) {
    event.preventDefault();
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    fill(refusal);
    try {
      await submit(
        Object.fromEntries([...new FormData(element)].map(([name, value]) => [name, String(value)])),
        event.submitter,
      );
    } catch (error) {
      fill(refusal, notice("critical", withCode(error instanceof Error ? error.message : String(error))));
    }
    element.ariaBusy = "false";
  }
  return element;
}
