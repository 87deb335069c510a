// The ways in for readings, and what has come in.

import { h } from "../../dom.js";
import { empty, heading, notice, tabs } from "../../parts/blocks.js";
import { filter } from "../../parts/forms.js";
import { byId } from "../../plant.js";
import { pulse } from "../../pulse.js";
import { href } from "../../route.js";
import { mayOperate } from "../../session.js";
import { t } from "../../words.js";
import { importsTab } from "./imports.js";
import { roundTab } from "./round.js";
import { tagsTab } from "./tags.js";
import { uploadTab } from "./upload.js";

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function dataPage(route, plant) {
  const unit = byId(plant.units, route.query.unit) ?? plant.units.at(0);
  if (!unit)
    return {
      title: t("Data"),
      content: [
        h("h1", "", t("Data")),
        empty(t("The plant file has no assets. Add a unit and its exchangers to it; kalor init writes an example.")),
      ],
    };
  /** @type {[name: string, title: string, draw: (unit: Unit, plant: Plant, route: Route) => Promise<Child>, writes: boolean][]} */
  const all = [
    ["", t("Upload a sheet"), uploadTab, true],
    ["round", t("Type a round"), roundTab, true],
    ["tags", t("Tags"), tagsTab, false],
    ["imports", t("Imports"), importsTab, false],
  ];
  const [name, title, draw, writes] = all.find(([name]) => name === route.path[1]) ?? all[0];
  const content = [
    heading(
      t("Data"),
      plant.units.length > 1 &&
        filter(
          t("Unit"),
          "unit",
          plant.units.map(({ id, name }) => [id, name]),
          unit.id,
        ),
    ),
    (pulse.status?.files ?? [])
      .slice(0, 10)
      .map(({ path, message }) =>
        notice("warning", t("{file} in the watched folder was not read: {message}", { file: path, message })),
      ),
    tabs(
      t("Data"),
      all.map(([other, title]) => [
        title,
        href(["data", ...(other ? [other] : [])], { unit: route.query.unit }),
        other === name,
      ]),
    ),
    writes && !mayOperate()
      ? empty(t("Your token can only read. Sign in with one that may send readings."))
      : await draw(unit, plant, route),
  ];
  return { title, content, still: writes };
}
