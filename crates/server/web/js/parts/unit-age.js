// How fresh a unit's readings are.

import { h } from "../dom.js";
import { isOld } from "../plant.js";
import { ageText, timeText } from "../time.js";
import { t } from "../words.js";
import { icon } from "./icons.js";

/** It is coloured only where readings were promised; a unit that is tested now and then is not abnormal. @param {Unit} unit */
export function unitAge(unit) {
  if (!unit.newest_reading) return h("span", "age", t("No readings yet"));
  const [age, title] = [ageText(unit.newest_reading), timeText(unit.newest_reading)];
  if (!isOld(unit)) return h("span", { class: "age", title }, t("Newest reading {age}", { age }));
  return h(
    "span",
    { class: `age old ${unit.expect_every_seconds == null ? "" : "warning"}`, title },
    icon("old"),
    t("Old data, from {age}", { age }),
  );
}
