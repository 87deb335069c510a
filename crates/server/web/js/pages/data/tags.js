// Each tag's last value and its quality.

import { list } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, asRead } from "../../numbers.js";
import { badge, downloads, notice, numeric, panel, table } from "../../parts/blocks.js";
import { trendHref } from "../../parts/tag-trend.js";
import { unitAge } from "../../parts/unit-age.js";
import { href } from "../../route.js";
import { timeText } from "../../time.js";
import { t } from "../../words.js";
import { qualityName, tagStates } from "../instruments/words.js";

/** A tag's name, which leads to its trend, over its description and its formula. @param {Unit} unit @param {Tag} tag */
function nameOf(unit, { name, description, formula }) {
  const notes = [description, formula && `= ${formula}`].flatMap((note) => (note ? [h("div", "hint", note)] : []));
  return [h("a", { href: trendHref(unit, name) }, name), notes];
}

/** @param {Unit} unit @param {Plant} plant */
export async function tagsTab(unit, plant) {
  /** @type {Tag[]} */
  const tags = await list(["units", unit.id, "tags"]);
  const level = (/** @type {string} */ quality) => ({ good: "ok", missing: "unknown" })[quality] ?? "warning";
  const users = (/** @type {Tag} */ tag) =>
    plant.assets.filter((asset) => asset.unit === unit.id && asset.tags.includes(tag.name)).map((asset) => asset.name);
  const rows = tags.map((tag) => [
    nameOf(unit, tag),
    asRead(tag.value, tag.uom, 6),
    badge(level(tag.quality), qualityName(tag.quality)),
    tag.time ? timeText(tag.time) : NONE,
    users(tag).join(", ") || NONE,
  ]);
  return panel(
    t("Tags of {unit}", { unit: unit.name }),
    [
      unitAge(unit),
      h("a", { class: "button", href: href(["units", unit.id, "instruments"]) }, t("Instruments")),
      unit.newest_reading && [t("All readings:"), downloads(["units", unit.id, "readings"], {})],
    ],
    tags.some(({ quality }) => quality === "suspect") &&
      notice("warning", h("b", "", `${t("Suspect")}: `), tagStates().suspect[2]),
    table(
      t("Tags"),
      [t("Tag"), numeric(t("Last value")), t("Quality"), t("Time"), t("Used by")],
      rows,
      "compact stacked",
    ),
  );
}
