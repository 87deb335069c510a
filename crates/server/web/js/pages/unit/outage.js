// What to clean in the unit's next outage: its assets by due date, with what a cleaning costs and saves.

import { list } from "../../api.js";
import { h } from "../../dom.js";
import { NONE, fixed, percent, withSymbol } from "../../numbers.js";
import { empty, facts, numeric, panel, table } from "../../parts/blocks.js";
import { headed, tableDownloads } from "../../parts/download.js";
import { field } from "../../parts/forms.js";
import { lossText } from "../../parts/outlook.js";
import { isJudged, shownState, shownStateName, stateBadge } from "../../parts/standing.js";
import { has } from "../../plant.js";
import { goWith, href } from "../../route.js";
import { addDays, dateText, fromSiteClock, siteDay } from "../../time.js";
import { t } from "../../words.js";

const LONGEST_DAYS = 3660;

/** @param {string | undefined} text */
const dayOf = (text = "") => (Number.isNaN(fromSiteClock(text)) ? undefined : text.slice(0, 10));

/** @param {UnitView} view */
export async function outageTab({ route: { query }, unit, assets }) {
  if (!unit.newest_reading) return empty(t("No readings yet. Upload a sheet or type a round."));
  const newest = siteDay(unit.newest_reading);
  const outage = dayOf(query.outage) ?? addDays(newest, 1);
  const next = dayOf(query.following);
  const following = next && next > outage && next <= addDays(outage, LONGEST_DAYS) ? next : addDays(outage, 365);
  const asked = { unit: unit.id, outage, following_outage: following };
  /** @type {OutageHealth[]} */
  const all = await list(["plan"], asked, "assets");
  const plan = all
    .filter((health) => assets.some((asset) => asset.id === health.asset && has(asset, "cleanliness")))
    .map((health) => (isJudged(unit, health) ? health : { ...health, cleanliness: null, due: null, outage: null }))
    .sort((a, b) => (a.due ?? "9").localeCompare(b.due ?? "9"));
  if (!plan.length) return empty(t("No asset of this unit has a cleanliness, so there is nothing to plan."));

  const currency = plan.find(({ loss }) => loss.currency)?.loss.currency ?? "";
  const money = (/** @type {Num | undefined} */ amount, signed = false) =>
    amount == null ? NONE : withSymbol(fixed(amount, 0, signed), currency);
  const priced = plan.some((health) => health.outage?.saving != null || health.best_cleaning.cost != null);
  const paying = plan.filter((health) => (health.outage?.net ?? 0) > 0);
  const row = (/** @type {OutageHealth} */ health) => {
    const { due, outage: then } = health;
    const when = due && (due <= newest ? t("overdue") : due < outage ? t("before the outage") : "");
    const [loss, of] = health.cleanliness == null ? [NONE, ""] : lossText(health);
    const net =
      then?.net == null ? NONE : [money(then.net, true), h("small", "", then.net > 0 ? t("Pays") : t("Does not pay"))];
    return [
      h("a", { href: href(["assets", health.asset]) }, health.name),
      stateBadge(unit, health),
      due ? [dateText(due), when && h("small", "", when)] : NONE,
      percent(health.cleanliness),
      percent(then?.cleanliness),
      of ? [loss, h("small", "", of)] : loss,
      ...(priced ? [money(health.best_cleaning.cost), money(then?.saving), net] : []),
    ];
  };
  const figures = [
    t("Cleanliness"),
    t("At the outage"),
    t("Loss"),
    ...(priced ? [t("Cost of cleaning"), t("Saving"), t("Net")] : []),
  ];
  const sum = (/** @type {(health: OutageHealth) => Num | undefined} */ of) =>
    paying.reduce((total, health) => total + (of(health) ?? 0), 0);
  return [
    h("div", "toolbar", outagePicker(newest, outage, following)),
    paying.length > 0 &&
      facts(
        [
          [t("Cleanings that pay"), fixed(paying.length), paying.map(({ name }) => name).join(", ")],
          [t("Cost of cleaning"), money(sum((health) => health.best_cleaning.cost))],
          [t("Saving"), money(sum((health) => health.outage?.saving))],
          [
            t("Net"),
            money(
              sum((health) => health.outage?.net),
              true,
            ),
          ],
        ],
        "summary",
      ),
    panel(
      t("An outage on {date}", { date: dateText(outage) }),
      tableDownloads(`${unit.id}_outage_${outage}`, () => sheetOf(unit, plan, currency)),
      table(t("Outage plan"), [t("Asset"), t("State"), t("Due"), ...figures.map(numeric)], plan.map(row), "stacked"),
      h(
        "p",
        "hint",
        priced
          ? t(
              "The saving is the fuel that a cleaning saves until {date}, if the asset fouls again as it has and is not cleaned in between. Net is the saving less the cost.",
              { date: dateText(following) },
            )
          : t("With a fuel price and cleaning costs in the plant file, each cleaning's cost and saving are shown."),
      ),
    ),
  ];
}

/** @param {Unit} unit @param {OutageHealth[]} plan @param {string} currency @returns {ShownTable} */
function sheetOf(unit, plan, currency) {
  const share = (/** @type {Num | undefined} */ ratio) => (ratio == null ? null : Math.round(1000 * ratio) / 10);
  const whole = (/** @type {Num | undefined} */ money) => (money == null ? null : Math.round(money));
  return {
    headings: [
      t("Asset"),
      t("State"),
      t("Due"),
      ...[t("Cleanliness"), t("At the outage")].map((name) => headed(name, "%")),
      headed(t("Loss"), t("{money}/day", { money: currency })),
      ...[t("Cost of cleaning"), t("Saving"), t("Net")].map((name) => headed(name, currency)),
    ],
    rows: plan.map((health) => {
      const { name, due, cleanliness, outage, loss, best_cleaning: cleaning } = health;
      return [
        name,
        shownStateName(shownState(unit, health)),
        due ? { date: due } : null,
        ...[cleanliness, outage?.cleanliness].map(share),
        ...[cleanliness == null ? null : loss.per_day, cleaning.cost, outage?.saving, outage?.net].map(whole),
      ];
    }),
  };
}

/** @param {string} newest @param {string} outage @param {string} following */
function outagePicker(newest, outage, following) {
  const first = h("input", { type: "date", required: true, value: outage, min: newest, max: "9980-12-31" });
  const second = h("input", { type: "date", required: true, value: following });
  const bound = () => {
    if (!first.value || !first.validity.valid) return;
    [second.min, second.max] = [addDays(first.value, 1), addDays(first.value, LONGEST_DAYS)];
    if (!second.validity.valid) second.value = addDays(first.value, 365);
  };
  first.addEventListener("change", bound);
  bound();
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    goWith({ outage: first.value, following: second.value });
  };
  const fields = [field(t("Next outage"), first), field(t("The one after"), second)];
  return h("form", { class: "tools days", onsubmit }, fields, h("button", "", t("Show")));
}
