// One asset at a glance, for the overview and the wall.

import { get, list } from "../api.js";
import { h } from "../dom.js";
import { fixed, measureOf } from "../numbers.js";
import { expectedOf, has, keyKpis, limitsOf, reasons, valueOf } from "../plant.js";
import { href } from "../route.js";
import { DAY, dateText, isToday, millis, momentText, now } from "../time.js";
import { alertName, flagName, kpiLabel, t } from "../words.js";
import { alertLink } from "./alert-lines.js";
import { nextLimit, nextStep } from "./outlook.js";
import { sparkline } from "./sparkline.js";
import { hasStopped, isJudged, shownState, stateBadge } from "./standing.js";

const TREND_DAYS = 90;
/** These say that the instruments cannot be trusted, and nothing of the equipment. */
const OF_INSTRUMENTS = ["sensor", "unwatched"];

/** @typedef {{ unit: Unit, asset: Asset, health?: Health, latest: Latest, trend: Point[], alerts: Alert[] }} Glance */

/**
 * @param {Unit} unit @param {Asset} asset @param {Health | undefined} health A worked example has none.
 * @param {Alert[]} alerts Worst first. @returns {Promise<Glance>}
 */
export async function glance(unit, asset, health, alerts) {
  const from = millis(health?.as_of ?? 0) - TREND_DAYS * DAY;
  const judged = health && isJudged(unit, health) && has(asset, "cleanliness");
  const [latest, trend] = await Promise.all([
    get(["assets", asset.id, "latest"]),
    judged ? list(["assets", asset.id, "kpis"], { kpi: "cleanliness", bucket: "1d", from }, "points") : [],
  ]);
  return { unit, asset, health, latest, trend, alerts: alerts.filter((alert) => alert.asset === asset.id) };
}

/** @param {Glance} glance @param {boolean} [withUnit] Whether to name its unit. */
export function card(glance, withUnit = false) {
  const { unit, asset, health, alerts } = glance;
  const step = health && !hasStopped(unit) && nextStep(asset, health);
  const title = h(
    "h3",
    "",
    h("a", { href: href(["assets", asset.id, ...(health ? [] : ["worksheet"])]) }, asset.name),
    withUnit && h("small", "", unit.name),
  );
  return h(
    "article",
    `card ${health ? shownState(unit, health) : "example"}`,
    h("div", "card-head", title, health && stateBadge(unit, health)),
    health?.as_of && lead(glance, health),
    kpis(glance),
    step && h("p", "step verdict", step),
    alerts.length > 0 && h("div", "card-alerts", alerts.map(alertLink)),
  );
}

/** @param {string} number @param {string} words */
const headline = (number, words) => h("p", "headline", h("b", "", number), h("span", "", words));
/** @param {string} words */
const statement = (words) => h("p", "headline words", h("b", "", words));
/** @param {Child} strong @param {Child} quiet */
const outlook = (strong, quiet) => h("p", "outlook", strong && h("b", "", strong), " ", h("span", "quiet", quiet));

/** What is read first: what is wrong, or else how clean it is, and never an old figure. @param {Glance} glance @param {Health} health */
function lead(glance, health) {
  const { unit, asset, alerts } = glance;
  if (hasStopped(unit)) {
    const time = momentText(unit.newest_reading ?? health.as_of ?? 0);
    return [statement(t("Readings stopped")), outlook(null, t("Last reading: {time}", { time }))];
  }
  const fault = alerts.find((alert) => !OF_INSTRUMENTS.includes(alert.kind));
  if (fault && (fault.evidence.kpi !== "cleanliness" || health.cleanliness == null)) return atFault(glance, fault);
  if (isJudged(unit, health)) return cleanliness(glance, health);
  if (health.state === "unknown") return statement(t("Not judged"));
  return !has(asset, "cleanliness") && health.state === "ok" && present(glance, keyKpis(asset, 1)[0]);
}

/** A KPI's newest value, if it has one. @param {Glance} glance @param {string} kpi @param {string} [note] */
function present(glance, kpi, note) {
  const point = shownPoint(glance);
  const value = valueOf(point, kpi);
  if (!point || value == null) return null;
  const { number, symbol } = measureOf(glance.asset, kpi);
  const notes = [note, !isToday(point.time) && momentText(point.time)].filter(Boolean).join(" · ");
  return [headline(number(value), symbol), outlook(kpiLabel(glance.asset, kpi), notes)];
}

/** @param {Glance} glance @param {Alert} alert */
function atFault(glance, { kind, evidence: { kpi, limit, expected } }) {
  if (!kpi || kind === "out_of_service") return statement(alertName(kind));
  const { text } = measureOf(glance.asset, kpi);
  const against =
    limit != null
      ? t("limit {value}", { value: text(limit) })
      : expected != null
        ? t("expected {value}", { value: text(expected) })
        : "";
  return present(glance, kpi, against) ?? statement(alertName(kind));
}

/** @param {Glance} glance @param {Health} health */
function cleanliness({ asset, trend }, health) {
  const days = trend.flatMap((point) => {
    const value = valueOf(point, "cleanliness");
    return value == null ? [] : [{ time: millis(point.time), value }];
  });
  const lowest = Math.min(...days.map(({ value }) => value));
  const limits = limitsOf(asset, "cleanliness").filter(
    ({ severity, value }) => severity === "warning" || lowest < value + 0.03,
  );
  const at = health.cleanliness_at;
  const judged = at && now() - millis(at) > 7 * DAY && t("on {date}", { date: dateText(at) });
  return [
    headline(fixed(100 * (health.cleanliness ?? 0), 1), `% ${t("clean")}`),
    judged && h("small", "", judged),
    days.length > 0 && sparkline(days, limits, t("Cleanliness over the last {days} days", { days: TREND_DAYS })),
    outlook(...nextLimit(health)),
  ];
}

/** The point whose values are shown. @param {Glance} glance */
function shownPoint({ asset, latest: { point: newest, usable } }) {
  // A sudden change is left out until it has lasted, but an operator must see it at once.
  const isUnconfirmed =
    newest &&
    reasons(newest).every((flag) => flag === "transient" || flag === "bad_input") &&
    keyKpis(asset, 3).every((kpi) => valueOf(newest, kpi) != null);
  return isUnconfirmed ? newest : (usable ?? newest);
}

/** @param {Glance} glance */
function kpis(glance) {
  const { unit, asset, latest } = glance;
  const [newest, point, shown] = [latest.point, shownPoint(glance), keyKpis(asset, 3)];
  if (!newest || !point) return null;
  // A U that a wrong instrument gives cannot be compared with the true clean one.
  const isCorrected = point.flags.includes("corrected");
  const rows = shown.map((kpi) => ({
    kpi,
    ...measureOf(asset, kpi),
    expected: isCorrected && /^(u|ua|ntu|u_surface)$/.test(kpi) ? null : valueOf(point, expectedOf(asset, kpi)),
  }));
  const compared = rows.some(({ expected }) => expected != null);
  const column = (/** @type {string} */ title, colspan = 1) =>
    h("th", { scope: "col", class: "number", colspan }, title);
  // A change of load passes by itself, and needs no word.
  const why = reasons(newest)
    .filter((flag) => flag !== "transient" || !latest.usable)
    .map(flagName)
    .join(", ");
  const isCurrent = point.time === newest.time && isToday(point.time) && !hasStopped(unit);
  const when = isCurrent ? t("Newest") : momentText(point.time);
  return [
    h(
      "table",
      "key-kpis",
      h("thead", "", h("tr", "", column(when, 2), compared && column(t("Expected")))),
      h(
        "tbody",
        "",
        rows.map(({ kpi, symbol, number, expected }) =>
          h(
            "tr",
            "",
            h(
              "th",
              { scope: "row", title: kpiLabel(asset, kpi) },
              shortLabel(asset, kpi),
              h("span", "uom", ` ${symbol}`),
            ),
            h("td", "number", number(valueOf(point, kpi))),
            compared && h("td", "number quiet", expected != null && number(expected)),
          ),
        ),
      ),
    ),
    isCorrected && h("p", "step", t("These values include an instrument's error. The cleanliness does not.")),
    why && h("p", "step", t("Newest point left out: {reasons}.", { reasons: why })),
  ];
}

/** @param {Asset} asset @param {string} kpi */
function shortLabel(asset, kpi) {
  if (kpi === "duty_share") return t("Fuel share");
  return /^(ttd|dca|tr|ntu|ua|u|u_surface)$/.test(kpi) ? kpi.split("_")[0].toUpperCase() : kpiLabel(asset, kpi);
}
