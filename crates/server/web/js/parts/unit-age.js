// A unit's heading, and how fresh its readings are.

import { h } from "../dom.js";
import { asRead } from "../numbers.js";
import { isOld } from "../plant.js";
import { href } from "../route.js";
import { ageText, dateText, timeText } from "../time.js";
import { t } from "../words.js";
import { icon } from "./icons.js";
import { hasStopped } from "./standing.js";

/** @param {Unit} unit @param {{ unit: Unit, latest: Latest }[]} glances Its load is taken from its own among them. */
export function unitHead(unit, glances) {
  const load = glances.find((glance) => glance.unit === unit && glance.latest.point?.load != null)?.latest.point?.load;
  return h(
    "div",
    "unit-head",
    h("h2", "", h("a", { href: href(["units", unit.id]) }, unit.name)),
    load != null &&
      !hasStopped(unit) &&
      h("b", "load", h("span", "unseen", `${t("Load")} `), asRead(load, unit.load_uom)),
    unitAge(unit),
  );
}

/** It is coloured only where readings were promised; a unit that is tested now and then is not abnormal. @param {Unit} unit */
export function unitAge(unit) {
  if (!unit.newest_reading) return h("span", "age", t("No readings yet"));
  if (unit.example) return h("span", "age", t("Newest reading {age}", { age: dateText(unit.newest_reading) }));
  const [age, title] = [ageText(unit.newest_reading), timeText(unit.newest_reading)];
  if (!isOld(unit) && !hasStopped(unit)) return h("span", { class: "age", title }, t("Newest reading {age}", { age }));
  return h(
    "span",
    { class: `age old ${unit.expect_every_seconds == null ? "" : "warning"}`, title },
    icon("old"),
    t("Old data, from {age}", { age }),
  );
}
