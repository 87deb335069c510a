// One asset: its health, and the tabs below it.

import { ApiError, get, list } from "../../api.js";
import { h } from "../../dom.js";
import { percent } from "../../numbers.js";
import { alertMessage } from "../../parts/alert-words.js";
import { empty, facts, heading, notice, tabs } from "../../parts/blocks.js";
import { openEventForm } from "../../parts/event-form.js";
import { eventEntry } from "../../parts/event-list.js";
import { bestCleaningText, lossText, nextLimit, nextStep, rateText } from "../../parts/outlook.js";
import { isJudged, stateBadge } from "../../parts/standing.js";
import { unitAge } from "../../parts/unit-age.js";
import { byId } from "../../plant.js";
import { href } from "../../route.js";
import { mayOperate } from "../../session.js";
import { dateText } from "../../time.js";
import { t } from "../../words.js";
import { byLoadTab } from "./by-load.js";
import { trendsTab } from "./trends.js";
import { whatIfTab } from "./what-if.js";
import { worksheetTab } from "./worksheet.js";

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function assetPage(route, plant) {
  const [, id = "", name = ""] = route.path;
  const asset = byId(plant.assets, id);
  const unit = byId(plant.units, asset?.unit);
  if (!asset || !unit) throw new ApiError(404, t("The plant file has no asset {id}.", { id }));
  /** @type {[Health, Alert[]]} */
  const [health, alerts] = await Promise.all([get(["assets", id, "health"]), list(["alerts"], { asset: id })]);
  /** @type {[name: string, title: string, draw: (view: AssetView) => Promise<Child>][]} */
  const all = [
    ["", t("Trends"), trendsTab],
    ["load", t("By load"), byLoadTab],
    ["worksheet", t("Worksheet"), worksheetTab],
    ["what-if", t("What if"), whatIfTab],
    ["events", t("Events"), eventsTab],
  ];
  const tab = all.find(([other]) => other === name) ?? all[0];
  const step = nextStep(asset, health);
  const upload = h("a", { class: "button primary", href: href(["data"], { unit: unit.id }) }, t("Upload a sheet"));
  const content = [
    h("p", "crumbs", h("a", { href: href(["units", unit.id]) }, unit.name), unitAge(unit)),
    heading(
      [asset.name, " ", stateBadge(unit, health)],
      mayOperate() && h("button", { onclick: () => openEventForm(asset) }, t("Record an event")),
    ),
    health.cleanliness != null && summary(unit, health),
    alerts.map((alert) =>
      notice(
        alert.severity,
        alertMessage(alert, asset),
        " ",
        h("a", { href: href(["alerts", alert.id]) }, t("See the likely cause")),
      ),
    ),
    health.as_of && step && !unit.example && notice("info", step),
    health.baseline?.warning && notice("info", baselineWarning(health.baseline)),
    tabs(
      asset.name,
      all.map(([other, title]) => [
        title,
        href(["assets", id, ...(other ? [other] : [])], route.query),
        other === tab[0],
      ]),
    ),
    health.as_of || tab[2] === eventsTab ? await tab[2]({ route, unit, asset, health }) : empty(step ?? "", upload),
  ];
  return { title: asset.name, content, still: tab[2] === whatIfTab && health.as_of != null };
}

/** @param {Unit} unit @param {Health} health */
function summary(unit, health) {
  /** @type {[string, string]} */
  const cleaned = [t("Last cleaned"), health.cleaned_at ? dateText(health.cleaned_at) : t("Not on record")];
  if (!isJudged(unit, health)) {
    const [value, at] = [percent(health.cleanliness), health.cleanliness_at];
    const last = at && t("last estimate {value}, on {date}", { value, date: dateText(at) });
    return facts([[t("Cleanliness"), t("Not judged"), last], cleaned], "summary");
  }
  const judged = health.cleanliness_at && t("on {date}", { date: dateText(health.cleanliness_at) });
  const priced = health.best_cleaning.advice !== "no_prices";
  return facts(
    [
      [t("Cleanliness"), percent(health.cleanliness), judged],
      [t("Outlook"), ...nextLimit(health)],
      [t("Change a month"), ...rateText(health)],
      [t("Loss"), ...lossText(health)],
      priced && [t("Cheapest day to clean"), bestCleaningText(health)],
      cleaned,
    ],
    "summary",
  );
}

/** @param {Baseline} baseline */
function baselineWarning({ drift, warning }) {
  if (drift == null) return warning;
  return t("Performance moved by {drift} during the baseline period. Choose a steadier one, soon after a cleaning.", {
    drift: percent(drift),
  });
}

/** @param {AssetView} view */
async function eventsTab({ asset }) {
  /** @type {PlantEvent[]} */
  const events = await list(["assets", asset.id, "events"]);
  if (!events.length)
    return empty(
      t("Nothing is on record. Record cleanings, pluggings and calibrations, so that Kalor does not misread them."),
    );
  return h(
    "section",
    "panel",
    h("h2", "unseen", t("Events")),
    h(
      "ul",
      "events",
      events.toReversed().map((event) => eventEntry(event, asset)),
    ),
  );
}
