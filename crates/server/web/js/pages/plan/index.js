// The planner's page: what is due, where heat rate is lost, and what cleanings have won back.

import { list } from "../../api.js";
import { h } from "../../dom.js";
import { empty, heading, panel, tabs } from "../../parts/blocks.js";
import { eventEntry } from "../../parts/event-list.js";
import { filter } from "../../parts/forms.js";
import { byId, unitName } from "../../plant.js";
import { href } from "../../route.js";
import { millis } from "../../time.js";
import { t } from "../../words.js";
import { lossesTab } from "./losses.js";
import { ranking } from "./ranking.js";
import { reportTab } from "./report.js";

const RECENT_WORK = 20;
const WORK = ["cleaning", "overhaul", "plugging", "retubing"];

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function planPage(route, plant) {
  const unit = byId(plant.units, route.query.unit)?.id;
  const assets = plant.assets.filter((asset) => !unit || asset.unit === unit);
  const units = [["", t("All units")], ...plant.units.map(({ id, name }) => [id, name])];
  /** @type {[name: string, title: string, draw: () => Promise<Child>][]} */
  const all = [
    ["", t("What is due"), () => Promise.all([ranking(plant, unit), recentWork(plant, assets)])],
    [
      "losses",
      t("Heat rate"),
      () =>
        lossesTab(
          route,
          plant,
          plant.units.filter(({ id }) => !unit || id === unit),
        ),
    ],
    ["report", t("Performance report"), () => reportTab(route, plant, assets)],
  ];
  const [name, title, draw] = all.find(([other]) => other === route.path[1]) ?? all[0];
  const content = [
    heading(t("Plan"), plant.units.length > 1 && filter(t("Unit"), "unit", units, unit)),
    tabs(
      t("Plan"),
      all.map(([other, text]) => [text, href(["plan", ...(other ? [other] : [])], { unit }), other === name]),
    ),
    await draw(),
  ];
  return { title: name ? title : t("Plan"), content };
}

/** @param {Plant} plant @param {Asset[]} assets */
async function recentWork(plant, assets) {
  const ofAsset = async (/** @type {Asset} */ asset) =>
    (await list(["assets", asset.id, "events"])).map((/** @type {PlantEvent} */ event) => ({ asset, event }));
  const work = (await Promise.all(assets.map(ofAsset))).flat().filter(({ event }) => WORK.includes(event.kind));
  const newest = work.sort((a, b) => millis(b.event.time) - millis(a.event.time)).slice(0, RECENT_WORK);
  const entries = newest.map(({ asset, event }) =>
    eventEntry(event, asset, `${asset.name}, ${unitName(plant, asset.unit)}`),
  );
  return panel(
    t("Recent work and what it won back"),
    null,
    entries.length ? h("ul", "events", entries) : empty(t("No cleaning or plugging is on record yet.")),
  );
}
