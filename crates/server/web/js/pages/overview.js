// Every unit and asset at a glance, worst first.

import { list } from "../api.js";
import { h } from "../dom.js";
import { alertLine, stoppedLines, worstFirst } from "../parts/alert-lines.js";
import { card, glance } from "../parts/asset-card.js";
import { badge, empty, heading } from "../parts/blocks.js";
import { shownState, shownStateName } from "../parts/standing.js";
import { unitHead } from "../parts/unit-age.js";
import { byId } from "../plant.js";
import { href } from "../route.js";
import { t } from "../words.js";
import { wallContent } from "./wall.js";

/** @import { Glance } from "../parts/asset-card.js" */

/** @type {import("../parts/standing.js").ShownState[]} */
const WORST_FIRST = ["critical", "warning", "old", "unknown", "ok", "learning"];

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function overviewPage(route, plant) {
  /** @type {[Health[], Alert[]]} */
  const [plan, firing] = await Promise.all([list(["plan"], {}, "assets"), list(["alerts"])]);
  const alerts = worstFirst(firing);
  const stateOf = (/** @type {Health} */ health) => shownState(byId(plant.units, health.unit), health);
  const order = (/** @type {Health} */ health) =>
    health.as_of ? WORST_FIRST.indexOf(stateOf(health)) : WORST_FIRST.length;
  const look = (/** @type {Asset | undefined} */ asset, /** @type {Health | undefined} */ health) => {
    const unit = byId(plant.units, asset?.unit);
    return asset && unit ? [glance(unit, asset, health, alerts)] : [];
  };
  const ranked = plan.toSorted((a, b) => order(a) - order(b));
  const glances = await Promise.all(ranked.flatMap((health) => look(byId(plant.assets, health.asset), health)));
  const units = [...new Set([...glances.map(({ unit }) => unit), ...plant.units])].filter((unit) => !unit.example);

  const counts = WORST_FIRST.flatMap((state) => {
    const count = plan.filter((health) => stateOf(health) === state).length;
    return count ? [badge(state, `${count} ${shownStateName(state).toLowerCase()}`)] : [];
  });
  const tally = h("span", "tally", counts);
  if ("wall" in route.query)
    return { title: t("Overview"), content: wallContent(plant, tally, units, glances, alerts) };

  const examples = plant.assets.filter((asset) => byId(plant.units, asset.unit)?.example);
  // These have no card, and one that is far down the page would be missed.
  const ofUnits = alerts.filter((alert) => alert.kind !== "stale" && !byId(plant.assets, alert.asset));
  const content = [
    heading(t("Overview"), tally, h("a", { class: "button wide-only", href: href([], { wall: 1 }) }, t("Wall screen"))),
    stoppedLines(plant, alerts),
    ofUnits.map((alert) => alertLine(alert, plant)),
    plant.units.every((unit) => !unit.newest_reading) && firstSteps(plant),
    h(
      "div",
      "units",
      units.map((unit) => unitSection(unit, glances)),
    ),
    examples.length > 0 && exampleSection(await Promise.all(examples.flatMap((asset) => look(asset, undefined)))),
  ];
  return { title: t("Overview"), content };
}

/** @param {Plant} plant */
function firstSteps(plant) {
  if (!plant.assets.length)
    return empty(t("The plant file has no assets. Add a unit and its exchangers to it; kalor init writes an example."));
  return empty(
    t("Kalor is running, but has no readings yet. Start with a log sheet exported from the DCS, or type one round."),
    h("a", { class: "button primary", href: href(["data"]) }, t("Upload a sheet")),
    h("a", { class: "button", href: href(["data", "round"]) }, t("Type a round")),
  );
}

/** @param {Unit} unit @param {Glance[]} glances Those of all units. */
function unitSection(unit, glances) {
  const cards = glances.filter((glance) => glance.unit === unit).map((glance) => card(glance));
  return h("section", cards.length > 1 ? "unit several" : "unit", unitHead(unit, glances), h("div", "cards", cards));
}

/** @param {Glance[]} glances */
function exampleSection(glances) {
  return h(
    "section",
    "examples several",
    h("h2", "", t("Worked examples")),
    h("p", "quiet", t("These are not watched. Open one to follow each step from its readings to its KPIs.")),
    h(
      "div",
      "cards",
      glances.map((glance) => card(glance, true)),
    ),
  );
}
