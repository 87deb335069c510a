// One unit: its alerts, and the tabs below them.

import { ApiError, address, list } from "../../api.js";
import { h } from "../../dom.js";
import { heading, tabs } from "../../parts/blocks.js";
import { choice, field } from "../../parts/forms.js";
import { icon } from "../../parts/icons.js";
import { unitAge } from "../../parts/unit-age.js";
import { byId } from "../../plant.js";
import { href } from "../../route.js";
import { settings } from "../../settings.js";
import { t } from "../../words.js";
import { instrumentsTab } from "../instruments/index.js";
import { cycleTab } from "./cycle.js";
import { heatRateTab } from "./heat-rate.js";
import { outageTab } from "./outage.js";
import { trendTab } from "./trend.js";

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function unitPage(route, plant) {
  const [, id = plant.units[0]?.id ?? "", name = ""] = route.path;
  const unit = byId(plant.units, id);
  if (!unit) throw new ApiError(404, t("The plant file has no unit {id}.", { id }));
  /** @type {[Tag[], Alert[]]} */
  const [tags, alerts] = await Promise.all([list(["units", id, "tags"]), list(["alerts"], { unit: id })]);
  const assets = plant.assets.filter((asset) => asset.unit === id);
  const suspects = tags.filter((tag) => tag.quality === "suspect").length;
  const count = suspects > 0 && [
    " ",
    h("span", "badge warning", icon("warning"), suspects, h("span", "unseen", ` ${t("Suspect")}`)),
  ];
  /** @type {[name: string, title: string, draw: (view: UnitView) => Promise<Child>][]} */
  const all = [
    ["", t("Cycle"), cycleTab],
    ["heat-rate", t("Heat rate"), heatRateTab],
    ["outage", t("Outage plan"), outageTab],
    ["instruments", t("Instruments"), instrumentsTab],
    ["trend", t("Trends"), trendTab],
  ];
  const tab = all.find(([other]) => other === name) ?? all[0];
  const to = (/** @type {string} */ unit, /** @type {string} */ tab) => href(["units", unit, ...(tab ? [tab] : [])]);
  const units = choice(
    { onchange: (event) => (location.hash = to(event.target.value, tab[0])) },
    plant.units.map(({ id, name }) => [id, name]),
    id,
  );
  const { from, to: until, outage, following } = route.query;
  const asked = tab[2] === heatRateTab ? { from, to: until } : { outage, following_outage: outage && following };
  const report = address(["units", id, "report"], { ...asked, format: "html", uoms: settings.uoms });
  const content = [
    heading(
      unit.name,
      unitAge(unit),
      plant.units.length > 1 && field(t("Unit"), units),
      unit.newest_reading && h("a", { class: "button", href: report, download: true }, icon("download"), t("Report")),
    ),
    tabs(
      unit.name,
      all.map(([other, title, draw]) => [[title, draw === instrumentsTab && count], to(id, other), other === tab[0]]),
    ),
    await tab[2]({ route, plant, unit, assets, tags, alerts }),
  ];
  return { title: tab[0] ? `${tab[1]} · ${unit.name}` : unit.name, content };
}
