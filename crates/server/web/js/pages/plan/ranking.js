// The assets by urgency: when each is due and why, what it has lost, and what a cleaning costs.

import { address, list } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, fixed, measure, percent, withSymbol } from "../../numbers.js";
import { numeric, panel, table } from "../../parts/blocks.js";
import { headed, tableDownloads } from "../../parts/download.js";
import { openEventForm } from "../../parts/event-form.js";
import { icon } from "../../parts/icons.js";
import { bestCleaningText, intervalText, lossText, nextLimit, rateText } from "../../parts/outlook.js";
import { isJudged, shownState, shownStateName, stateBadge } from "../../parts/standing.js";
import { byId, unitName } from "../../plant.js";
import { href } from "../../route.js";
import { mayOperate } from "../../session.js";
import { dateText, now, siteDay } from "../../time.js";
import { t } from "../../words.js";

const pair = (/** @type {string[]} */ [value, note]) => (note ? [value, h("small", "", note)] : value);

/** Which of its two days makes an asset due. @param {Health} health */
function whyDue({ due, forecast, outlook }) {
  if (!due) return "";
  if (forecast?.date !== due) return t("the cheapest day");
  const limit = percent(forecast.limit, 0);
  return outlook === "passed" ? t("fell below {limit}", { limit }) : t("reaches {limit}", { limit });
}

/** @param {Health} health */
const isOverdue = ({ due, as_of: asOf }) => due != null && asOf != null && due < siteDay(asOf);

/** @param {Health} health @param {Num} amount */
const money = ({ loss }, amount) => (amount == null ? NONE : withSymbol(fixed(amount), loss.currency ?? ""));

/** The date of a cleanliness that no longer tells how the asset is. @param {Plant} plant @param {Health} health */
const judgedOn = (plant, health) =>
  health.cleanliness_at && !isJudged(byId(plant.units, health.unit), health)
    ? t("on {date}", { date: dateText(health.cleanliness_at) })
    : "";

/** @param {Health} health @returns {string[]} */
function outlookOf(health) {
  if (health.cleanliness == null) return [NONE];
  const [limit, when] = nextLimit(health);
  return [limit, health.outlook === "reaches" && health.forecast ? intervalText(health.forecast) : when];
}

/** @param {Plant} plant @param {string | undefined} unit */
export async function ranking(plant, unit) {
  /** @type {Health[]} */
  const plan = await list(["plan"], { unit }, "assets");
  const priced = plan.some((health) => health.loss.per_day != null);
  const rows = plan.map((health) => {
    const asset = byId(plant.assets, health.asset);
    const { cost } = health.best_cleaning;
    const reason = [isOverdue(health) && t("overdue"), whyDue(health)].filter(Boolean).join(": ");
    const inMoney = [
      money(health, health.loss.this_cycle),
      pair([
        bestCleaningText(health),
        cost == null ? "" : t("a cleaning costs {money}", { money: money(health, cost) }),
      ]),
    ];
    return [
      [h("a", { href: href(["assets", health.asset]) }, health.name), h("small", "", unitName(plant, health.unit))],
      stateBadge(byId(plant.units, health.unit), health),
      pair([percent(health.cleanliness), judgedOn(plant, health)]),
      rateText(health)[0],
      health.due ? pair([dateText(health.due), reason]) : NONE,
      pair(outlookOf(health)),
      pair(lossText(health)),
      ...(priced ? inMoney : []),
      asset &&
        mayOperate() &&
        h(
          "button",
          { onclick: () => openEventForm(asset), "aria-label": t("Record an event of {asset}", { asset: asset.name }) },
          t("Record"),
        ),
    ];
  });
  /** @type {(string | [string, string])[]} */
  const columns = [
    t("Asset"),
    t("State"),
    numeric(t("Cleanliness")),
    numeric(t("Change a month")),
    t("Due"),
    t("Outlook"),
    t("Loss"),
    ...(priced ? [numeric(t("Lost so far")), t("Cheapest day to clean")] : []),
    [t("Actions"), "actions"],
  ];
  const calendar = h(
    "a",
    {
      class: "button",
      href: address(["plan"], { unit, format: "ics" }),
      download: true,
      "aria-label": t("Download as {format}", { format: t("Calendar") }),
    },
    icon("download"),
    t("Calendar"),
  );
  const [due, ...hints] = priced
    ? [
        t("Due is the earlier of two days: when cleanliness reaches its warning limit, and the cheapest day to clean."),
        t("The cheapest day gives the lowest cost per day of losses and cleanings together."),
        t("Lost so far counts from the last cleaning, or from the first readings."),
      ]
    : [
        t("Due is the day when cleanliness reaches its warning limit."),
        t("With prices in the plant file, losses are also given in money, with the cheapest day to clean."),
      ];
  return panel(
    t("Most urgent first"),
    tableDownloads(["plan", unit, siteDay(now())].filter(Boolean).join("_"), () => asFile(plant, plan), calendar),
    h("p", "hint", due),
    table(t("Most urgent first"), columns, rows, "stacked"),
    h("p", "hint", [...hints, t("Days count from each unit's newest reading.")].join(" ")),
  );
}

/** The same table, with one figure in each cell. @param {Plant} plant @param {Health[]} plan @returns {ShownTable} */
function asFile(plant, plan) {
  const [clean, duty] = [measure("", "cleanliness"), measure("kW")];
  const [pressure, ttd] = [measure("kPa", "back_pressure"), measure("K", "ttd")];
  const round = (/** @type {Num} */ value, decimals = 0) => (value == null ? null : Number(value.toFixed(decimals)));
  const extra = (/** @type {typeof ttd} */ of, /** @type {Num} */ value) => round(value && of.difference(value), 2);
  /** @type {[string, (health: Health) => ShownCell][]} */
  const columns = [
    [t("Asset"), ({ name }) => name],
    [t("Unit"), ({ unit }) => unitName(plant, unit)],
    [t("State"), (health) => shownStateName(shownState(byId(plant.units, health.unit), health))],
    [headed(t("Cleanliness"), "%"), ({ cleanliness }) => clean.rounded(cleanliness)],
    [t("Note"), (health) => judgedOn(plant, health)],
    [headed(t("Change a month"), "%"), ({ rate }) => round(rate && -100 * rate.per_month, 1)],
    [t("Due"), ({ due }) => (due ? { date: due } : null)],
    [t("Reason"), whyDue],
    [t("Outlook"), (health) => (health.cleanliness == null ? null : outlookOf(health).join(", "))],
    [headed(t("Lost duty"), duty.symbol), ({ loss }) => duty.rounded(loss.lost_duty && Math.max(0, loss.lost_duty))],
    [headed(t("Extra back-pressure"), pressure.symbol), ({ loss }) => extra(pressure, loss.extra_back_pressure)],
    [headed(t("Extra TTD"), ttd.symbol), ({ loss }) => extra(ttd, loss.extra_ttd)],
    [t("Loss a day"), ({ loss }) => round(loss.per_day)],
    [t("Lost so far"), ({ loss }) => round(loss.this_cycle)],
    [t("Cost of a cleaning"), ({ best_cleaning: best }) => round(best.cost)],
    [t("Currency"), ({ loss }) => loss.currency],
    [
      t("Cheapest day to clean"),
      (health) => {
        const { advice, date } = health.best_cleaning;
        return advice === "later" && date ? { date } : bestCleaningText(health).replace(NONE, "");
      },
    ],
  ];
  return {
    headings: columns.map(([title]) => title),
    rows: plan.map((health) => columns.map(([, cell]) => cell(health))),
  };
}
