// Events, each cleaning with what it won back.

import { h } from "../dom.js";
import { NONE, measure, percent } from "../numbers.js";
import { href } from "../route.js";
import { mayOperate } from "../session.js";
import { periodText, timeText } from "../time.js";
import { eventName, kpiLabel, loadPointName, t } from "../words.js";
import { fold, numeric, table, withUom } from "./blocks.js";
import { openEventForm } from "./event-form.js";

const RESTORING = ["cleaning", "overhaul", "retubing"];

/** @param {PlantEvent} event */
export const eventTitle = (event) => (event.detected ? t("Cleaning, detected") : eventName(event.kind));

/** @param {PlantEvent} event */
export function eventDetail({ tag, tubes }) {
  const plugged = tubes?.plugged && t("{count} plugged", { count: tubes.plugged });
  return [tag, tubes?.section, plugged, tubes?.material, tubes?.wall].filter(Boolean).join(", ");
}

/** @param {PlantEvent} event @param {Asset} asset @param {string} [place] Names the asset, in a list of several. */
export function eventEntry(event, asset, place) {
  const when = periodText(event.time, event.until ?? event.time, timeText);
  const about = [when, eventDetail(event), event.by && t("recorded by {name}", { name: event.by })]
    .filter(Boolean)
    .join(" · ");
  const edit = h(
    "button",
    { onclick: () => openEventForm(asset, event) },
    event.detected ? t("Confirm") : t("Correct"),
  );
  const title = h("h3", "", eventTitle(event), place && [" · ", h("a", { href: href(["assets", asset.id]) }, place)]);
  return h(
    "li",
    "event",
    h("div", "", title, h("p", "quiet", about), event.note && h("p", "note", event.note), mayOperate() && edit),
    RESTORING.includes(event.kind) && h("div", "", recovery(event, asset)),
  );
}

/** @param {PlantEvent} event @param {Asset} asset */
function recovery({ id, recovery: bands }, asset) {
  if (!bands.some((band) => band.kpis.some((kpi) => kpi.after != null))) {
    return h("p", "quiet", t("The recovery will show once there are readings from after it."));
  }
  const cleanliness = bands.map((band) => [
    loadPointName(band.load_point),
    percent(band.before),
    percent(band.after),
    percent(band.recovered, 0),
  ]);
  const others = bands[0].kpis
    .filter(({ kpi }) => kpi !== "cleanliness")
    .map(({ kpi, uom }) => {
      const { number, symbol } = measure(uom, kpi);
      const changes = bands.map((band) => band.kpis.find((other) => other.kpi === kpi));
      return [
        withUom(kpiLabel(asset, kpi), symbol),
        ...changes.map((change) => (change ? `${number(change.before)} → ${number(change.after)}` : NONE)),
      ];
    });
  return [
    table(
      t("Recovery"),
      [t("Cleanliness"), numeric(t("Before")), numeric(t("After")), numeric(t("Won back"))],
      cleanliness,
      "compact",
    ),
    fold(
      `event-${asset.id}-${id}`,
      t("Other KPIs, before and after"),
      table(t("Recovery"), ["KPI", ...bands.map((band) => numeric(loadPointName(band.load_point)))], others, "compact"),
    ),
  ];
}
