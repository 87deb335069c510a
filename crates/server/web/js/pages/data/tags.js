// Each tag's last value and its quality.

import { list } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, asRead } from "../../numbers.js";
import { badge, downloads, numeric, panel, table } from "../../parts/blocks.js";
import { unitAge } from "../../parts/unit-age.js";
import { timeText } from "../../time.js";
import { t } from "../../words.js";

/** A tag's name, over its description and its formula. @param {Tag} tag */
function nameOf({ name, description, formula }) {
  const notes = [description, formula && `= ${formula}`].flatMap((note) => (note ? [h("div", "hint", note)] : []));
  return notes.length ? h("div", "", name, notes) : name;
}

/** @param {Unit} unit @param {Plant} plant */
export async function tagsTab(unit, plant) {
  /** @type {Tag[]} */
  const tags = await list(["units", unit.id, "tags"]);
  /** @type {Record<string, [string, string]>} */
  const qualities = {
    good: ["ok", t("Good")],
    old: ["warning", t("Behind the others")],
    implausible: ["warning", t("Implausible")],
    suspect: ["warning", t("Suspect")],
    bad: ["warning", t("Bad")],
    missing: ["unknown", t("No reading yet")],
  };
  const users = (/** @type {Tag} */ tag) =>
    plant.assets.filter((asset) => asset.unit === unit.id && asset.tags.includes(tag.name)).map((asset) => asset.name);
  const rows = tags.map((tag) => [
    nameOf(tag),
    asRead(tag.value, tag.uom, 6),
    badge(...(qualities[tag.quality] ?? ["unknown", tag.quality])),
    tag.time ? timeText(tag.time) : NONE,
    users(tag).join(", ") || NONE,
  ]);
  return panel(
    t("Tags of {unit}", { unit: unit.name }),
    [unitAge(unit), unit.newest_reading && [t("All readings:"), downloads(["units", unit.id, "readings"], {})]],
    table(
      t("Tags"),
      [t("Tag"), numeric(t("Last value")), t("Quality"), t("Time"), t("Used by")],
      rows,
      "compact stacked",
    ),
  );
}
