// Set-up: from a sheet to a watched unit, and every later edit of the plant file.

import { get } from "../../api.js";
import { fill, h } from "../../dom.js";
import { empty, heading, notice, tabs, withCode } from "../../parts/blocks.js";
import { openDialog } from "../../parts/dialog.js";
import { choice, field } from "../../parts/forms.js";
import { href } from "../../route.js";
import { session } from "../../session.js";
import { setZone } from "../../time.js";
import { t } from "../../words.js";
import {
  discard,
  draft,
  hasWork,
  isBehind,
  isEdited,
  live,
  loadDraft,
  nameOf,
  namesAt,
  redraw,
  set,
  valueAt,
} from "./draft.js";
import { equipmentStep } from "./equipment.js";
import { addUnit, moreStep } from "./more.js";
import { periodsStep } from "./periods.js";
import { saveStep } from "./save.js";
import { sheetStep } from "./sheet.js";
import { tagsStep } from "./tags.js";
import { revisionsTab, textTab } from "./text.js";
import { scopeOf } from "./unit-tags.js";

/** @typedef {{ name: string, title: string, draw: (scope: SetupScope, route: Route) => Child | Promise<Child> }} Step */

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function setupPage(route, plant) {
  const title = t("Set-up");
  if (session.role !== "admin") {
    const who = t("Somebody with the admin role can set up the plant here. Ask them, or sign in with an admin token.");
    return {
      title,
      content: [heading(title), empty(plant.units.length ? who : `${t("Kalor has no plant yet.")} ${who}`)],
    };
  }
  const [catalogue] = await Promise.all([get(["kinds"]), loadDraft()]);
  if (!draft.text) await set(["site", "timezone"], Intl.DateTimeFormat().resolvedOptions().timeZone);
  const units = namesAt(["units"]);
  const unit = units.find((id) => id === route.query.unit) ?? units.at(0) ?? "u1";
  /** @type {Step[]} */
  const steps = [
    { name: "sheet", title: t("Sheet"), draw: sheetStep },
    { name: "tags", title: t("Tags"), draw: tagsStep },
    { name: "equipment", title: t("Equipment"), draw: equipmentStep },
    { name: "load", title: t("Baseline and load"), draw: periodsStep },
    { name: "more", title: t("Prices and limits"), draw: moreStep },
    { name: "save", title: t("Review and save"), draw: saveStep },
  ];
  /** @type {Step[]} */
  const all = [
    ...steps,
    { name: "text", title: "TOML", draw: textTab },
    { name: "revisions", title: t("Revisions"), draw: revisionsTab },
  ];
  const step = all.find(({ name }) => name === route.path[1]) ?? steps[plant.units.length ? 2 : 0];
  const link = (/** @type {Step} */ { name }) => href(["setup", name], { unit: route.query.unit });
  const at = steps.indexOf(step);
  const next = at >= 0 ? steps[at + 1] : undefined;
  const onward = () => next && namesAt(["units"]).length > 0 && draft.sheets[unit]?.survey !== null;
  const state = live(h("div", "rows state"), drawState, () => [
    draft.trouble,
    draft.kept,
    isBehind(),
    valueAt(["site", "timezone"]),
  ]);

  /** @type {Child} */
  let body;
  if (at >= 0 && draft.text.trim() && !namesAt([]).length)
    body = empty(
      t("The text is not valid TOML, so the forms cannot show it."),
      h("a", { class: "button", href: link(all[6]) }, "TOML"),
    );
  else if (at > 0 && !units.length)
    body = empty(
      t("Begin with a sheet of readings."),
      h("a", { class: "button primary", href: link(steps[0]) }, steps[0].title),
    );
  else body = await step.draw(await scopeOf(catalogue, unit), route);

  const onchange = (/** @type {any} */ event) =>
    (location.hash = href(["setup", step.name], { unit: event.target.value }));
  const content = [
    heading(
      title,
      live(h("div", "tools"), drawUnsaved, () => [hasWork(), namesAt(["units"]).length > 0]),
      units.length > 1 &&
        field(
          t("Unit"),
          choice(
            { onchange },
            units.map((id) => [id, nameOf("units", id)]),
            unit,
          ),
        ),
      units.length > 0 && h("button", { onclick: addUnit }, t("Add a unit")),
    ),
    !units.length &&
      step === steps[0] &&
      h("p", "", t("Kalor has no plant yet."), " ", t("Begin with a sheet of readings.")),
    state,
    tabs(
      title,
      all.map((one, index) => [
        [index < steps.length && h("span", { class: "step-number", "aria-hidden": "true" }, index + 1), one.title],
        link(one),
        one === step,
      ]),
      "tabs steps",
    ),
    body,
    live(
      h("div", "buttons onward"),
      (place) =>
        fill(
          place,
          next &&
            onward() &&
            h("a", { class: "button primary", href: link(next) }, t("Next: {step}", { step: next.title })),
        ),
      onward,
    ),
  ];
  return { title, content, still: true };
}

/** @param {HTMLElement} place */
function drawState(place) {
  const { source, left_out: leftOut, revision } = draft.inForce;
  try {
    // A sheet's times are shown in the zone that they were read in.
    setZone(String(valueAt(["site", "timezone"]) ?? "UTC"));
  } catch {
    setZone("UTC");
  }
  fill(
    place,
    source === "file" &&
      notice(
        "info",
        withCode(
          t(
            "This plant comes from a file, so that file rules. Edit here, download the result, and put it in that file's place.",
          ),
        ),
        leftOut.length > 0 &&
          h(
            "p",
            "",
            h(
              "b",
              "",
              t("The download lacks these sections. Copy them from the old file: {names}", {
                names: leftOut.join(", "),
              }),
            ),
          ),
      ),
    isBehind() &&
      isEdited() &&
      source === "database" &&
      notice(
        "warning",
        t(
          "Revision {revision} was saved after you began. Saving yours undoes its changes: see what would change first.",
          { revision: revision ?? "" },
        ),
      ),
    draft.trouble && notice("critical", t("The last change is not in the plant file."), " ", withCode(draft.trouble)),
    !draft.kept && notice("warning", t("This browser cannot keep your work. It is lost if you reload the page.")),
  );
}

/** @param {HTMLElement} place */
function drawUnsaved(place) {
  const confirm = () =>
    openDialog({
      title: t("Discard your changes?"),
      content: h("p", "", t("The plant in force stays as it is.")),
      action: t("Discard"),
      submit: () => discard().then(redraw),
    });
  const begun = hasWork() && (draft.inForce.source !== "none" || namesAt(["units"]).length > 0);
  fill(
    place,
    begun && [
      h("a", { href: href(["setup", "save"]) }, t("Not saved yet")),
      h("button", { onclick: confirm }, t("Discard")),
    ],
  );
}
