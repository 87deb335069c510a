// Alerts with their evidence and likely causes, and what an operator can do about them.

import { get, list } from "../api.js";
import { h } from "../dom.js";
import { acknowledge, addNote, shelve, unshelve } from "../parts/alert-forms.js";
import { alertLog } from "../parts/alert-log.js";
import { alertMessage, alertPeriod, causeAndCheck, figure } from "../parts/alert-words.js";
import { badge, empty, facts, fold, heading, tabs } from "../parts/blocks.js";
import { filter } from "../parts/forms.js";
import { byId, unitName } from "../plant.js";
import { href, hrefWith } from "../route.js";
import { mayOperate } from "../session.js";
import { DAY, millis, siteDay, timeText } from "../time.js";
import { alertName, loadPointName, stateName, t } from "../words.js";

const HISTORY_PAGE = 50;

/** @param {Route} route @param {Plant} plant @returns {Promise<Page>} */
export async function alertsPage({ path: [, place], query: { asset, cursor, id } }, plant) {
  const tab = place ?? id ?? "";
  /** @type {Alert[]} */
  const firing = await list(["alerts"], { asset });
  const urgency = (/** @type {Alert} */ alert) =>
    2 * Number(!alert.acknowledged) + Number(alert.severity === "critical");
  const active = firing.filter((alert) => !alert.shelved).sort((a, b) => urgency(b) - urgency(a));
  const shelved = firing.filter((alert) => alert.shelved);

  const single = /^\d+$/.test(tab);
  /** @type {{ alerts: Alert[], next?: string | null }} */
  let shown = { alerts: tab === "shelved" ? shelved : active };
  if (tab === "history") shown = await get(["alerts"], { state: "all", asset, cursor, limit: HISTORY_PAGE });
  else if (single) shown = { alerts: [await get(["alerts", tab])] };
  const nothing =
    { shelved: t("No alert is shelved."), history: t("No alert has fired yet.") }[tab] ?? t("No alert is active.");

  const assets = plant.assets.map(({ id, name, unit }) => [id, `${name} · ${unitName(plant, unit)}`]);
  const content = [
    heading(t("Alerts"), !single && filter(t("Asset"), "asset", [["", t("All assets")], ...assets], asset)),
    tabs(t("Alerts"), [
      [`${t("Active")} (${active.length})`, href(["alerts"], { asset }), tab === ""],
      [`${t("Shelved")} (${shelved.length})`, href(["alerts", "shelved"], { asset }), tab === "shelved"],
      [t("History"), href(["alerts", "history"], { asset }), tab === "history"],
    ]),
    shown.alerts.length ? shown.alerts.map((alert) => alertEntry(alert, plant, single)) : empty(nothing),
    shown.next &&
      h(
        "a",
        { class: "button", href: hrefWith({ cursor: shown.next }), onclick: () => scrollTo(0, 0) },
        t("Older alerts"),
      ),
  ];
  return { title: t("Alerts"), content };
}

/** @param {Alert} alert @param {Plant} plant @param {boolean} single Whether it has the page to itself. */
function alertEntry(alert, plant, single) {
  const [asset, firing] = [byId(plant.assets, alert.asset), alert.state === "firing"];
  const title = `${alertName(alert.kind)} · ${asset?.name ?? alert.asset ?? unitName(plant, alert.unit)}`;
  const ended = alert.state === "retracted" ? t("Retracted") : t("Resolved");

  const reasons = h("div", "reasons", evidence(alert), causes(alert));
  const operate = mayOperate();
  const actions = [
    asset && h("a", { class: "button", href: trendHref(alert, asset) }, t("Show the trend")),
    operate && h("button", { onclick: () => addNote(alert, title) }, t("Add a note")),
    operate &&
      firing &&
      h("button", { onclick: () => shelve(alert, title) }, alert.shelved ? t("Change the shelving") : t("Shelve")),
    operate && firing && alert.shelved && h("button", { onclick: () => unshelve(alert, title) }, t("Unshelve")),
    operate &&
      !alert.acknowledged &&
      h("button", { class: firing && "primary", onclick: () => acknowledge(alert, title) }, t("Acknowledge")),
  ];
  return h(
    "article",
    `panel alert ${firing ? alert.severity : ""}`,
    h(
      "div",
      "panel-head",
      h(
        "div",
        "",
        h(
          "div",
          "titled",
          h("h2", "", title),
          firing ? badge(alert.severity) : badge("ok", ended),
          firing && alert.shelved && badge("old", t("Shelved until {time}", { time: timeText(alert.shelved.until) })),
        ),
        h("p", "quiet", `${unitName(plant, alert.unit)} · ${alertPeriod(alert)}`),
      ),
      h("div", "tools", actions),
    ),
    h("p", "message", alertMessage(alert, asset)),
    alert.state === "retracted" && h("p", "quiet", t("Corrected data no longer supports this alert.")),
    firing || single ? reasons : fold(`alert-${alert.id}`, t("Evidence and causes"), reasons),
    alertLog(alert),
  );
}

/** @param {Alert} alert */
function evidence(alert) {
  const { value, expected, limit, tag, load_points: loadPoints, since, at } = alert.evidence;
  const list = facts([
    value != null && [t("Measured"), figure(alert, value)],
    expected != null && [t("Expected"), figure(alert, expected)],
    limit != null && [t("Limit"), figure(alert, limit)],
    value != null && at != null && [t("Figures of"), timeText(at)],
    tag != null && (alert.suspects.length > 1 ? [t("Suspects"), alert.suspects.join(", ")] : [t("Tag"), tag]),
    alert.worst_severity !== alert.severity && [t("At its worst"), stateName(alert.worst_severity)],
    [t("First seen"), timeText(since)],
    loadPoints.length > 0 && [t("Load points"), loadPoints.map(loadPointName).join(", ")],
  ]);
  return h("div", "", h("h3", "", t("Evidence")), list);
}

/** @param {Alert} alert */
function causes(alert) {
  const [likeliest, ...others] = alert.causes
    .map(causeAndCheck)
    .map(([cause, check]) => h("p", "cause", h("b", "", cause), t("Next check: {check}", { check })));
  return (
    likeliest &&
    h(
      "div",
      "",
      h("h3", "", t("Likely cause")),
      likeliest,
      others.length > 0 && fold(`causes-${alert.id}`, t("Other possible causes"), others),
    )
  );
}

/** @param {Alert} alert @param {Asset} asset */
function trendHref({ kind, evidence: { kpi, since }, resolved_at: resolved }, asset) {
  const margin = (kind === "fouling" ? 60 : 10) * DAY;
  const range = { from: siteDay(millis(since) - margin), to: resolved && siteDay(millis(resolved) + margin / 2) };
  return href(["assets", asset.id], {
    ...range,
    kpi: kpi !== "cleanliness" && kpi,
    "left-out": kind === "sensor" && 1,
  });
}
