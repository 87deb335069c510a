// A unit's instruments: the suspects first, each tag's estimated error, and what vouches for it.

import { get, list } from "../../api.js";
import { h } from "../../dom.js";
import { NONE } from "../../numbers.js";
import { alertMessage } from "../../parts/alert-words.js";
import { empty, facts, notice, numeric, panel, table } from "../../parts/blocks.js";
import { loadCharts } from "../../parts/chart.js";
import { openEventForm } from "../../parts/event-form.js";
import { trendHref } from "../../parts/tag-trend.js";
import { byId } from "../../plant.js";
import { href, hrefWith } from "../../route.js";
import { mayOperate } from "../../session.js";
import { tagMeasure } from "../../tag-uoms.js";
import { dateText, millis } from "../../time.js";
import { t } from "../../words.js";
import { errorChart, errorLine } from "./errors.js";
import { checkName, stateBadge, tagStates } from "./words.js";

/** @typedef {TagSurvey & { of: Tag, calibrations: PlantEvent[] }} Instrument */

/** @param {UnitView} view */
export async function instrumentsTab(view) {
  const { route, unit, assets, tags } = view;
  /** @type {[Survey, PlantEvent[][], void]} */
  const [survey, events] = await Promise.all([
    get(["units", unit.id, "instruments"]),
    Promise.all(assets.map(({ id }) => list(["assets", id, "events"]))),
    loadCharts(),
  ]);
  const calibrations = events
    .flat()
    .filter(({ kind }) => kind === "calibration")
    .sort((a, b) => millis(a.time) - millis(b.time));
  const all = survey.tags.flatMap((found) => {
    const of = tags.find(({ name }) => name === found.tag);
    return of ? [{ ...found, of, calibrations: calibrations.filter(({ tag }) => tag === of.name) }] : [];
  });
  if (!all.length) return empty(t("No asset of this unit reads a tag."));
  const chosen = all.find(({ tag }) => tag === route.query.tag);
  const suspects = all.filter(({ state }) => state === "suspect");
  const states = Object.entries(tagStates());
  return [
    chosen && detail(view, chosen),
    suspects.length
      ? suspects.map((suspect) => suspect !== chosen && detail(view, suspect))
      : all.some(({ state }) => state === "checked") && notice("ok", t("No instrument is suspect.")),
    panel(
      t("All instruments"),
      null,
      h(
        "dl",
        "meanings",
        states.map(([state, [, , meaning]]) => {
          const count = all.filter((other) => other.state === state).length;
          return count > 0 && [h("dt", "", stateBadge(state), ` ${count}`), h("dd", "", meaning)];
        }),
      ),
      instrumentTable(view, all),
    ),
    survey.flows && flowsPanel(tags, survey.flows),
  ];
}

/** @param {UnitView} view @param {string} tag */
const alertsOf = ({ alerts }, tag) =>
  alerts.filter((alert) => alert.kind === "sensor" && (alert.evidence.tag === tag || alert.suspects.includes(tag)));

/** An event belongs to an asset: that of the tag's alert, or else one that reads it. @param {UnitView} view @param {string} tag @param {string} [style] */
function calibrateButton(view, tag, style) {
  const text = t("Record a calibration");
  const readers = view.assets.filter((asset) => asset.tags.includes(tag));
  const asset =
    byId(readers, alertsOf(view, tag)[0]?.asset) ??
    readers.find(({ inputs }) => inputs.some(({ tags }) => tags.includes(tag))) ??
    readers.at(0);
  if (!asset || !mayOperate()) return null;
  const onclick = () => openEventForm(asset, undefined, { kind: "calibration", tag });
  return h("button", { class: style, onclick, "aria-label": `${text}: ${tag}` }, text);
}

/** @param {Instrument} instrument */
function newestError({ of, errors }) {
  const last = errors.at(-1);
  return last ? [tagMeasure(of).errorText(last.error, last.plus_minus), h("small", "", dateText(last.day))] : NONE;
}

/** @param {UnitView} view @param {Instrument} instrument */
function detail(view, instrument) {
  const { tag, of, state, errors, calibrations, checked_by: vouchers } = instrument;
  const calibrated = calibrations.at(-1);
  const checks = vouchers.map(({ asset, check, with: others }) =>
    h(
      "li",
      "",
      `${byId(view.assets, asset)?.name ?? asset}: ${checkName(check)}`,
      others.length > 0 && h("span", "quiet", ` (${others.join(", ")})`),
    ),
  );
  const element = panel(
    tag,
    [h("a", { class: "button", href: trendHref(view.unit, tag) }, t("Show the trend")), calibrateButton(view, tag)],
    of.description && h("p", "quiet", of.description),
    alertsOf(view, tag).map((alert) =>
      notice(
        alert.severity,
        alertMessage(alert, byId(view.assets, alert.asset)),
        alert.suspects.length > 1 &&
          ` ${t("The evidence cannot tell these apart: {tags}.", { tags: alert.suspects.join(", ") })}`,
        " ",
        h("a", { href: href(["alerts", alert.id]) }, t("See the likely cause")),
      ),
    ),
    facts([
      [t("State"), stateBadge(state)],
      [t("Last value"), tagMeasure(of).text(of.value)],
      errors.length > 0 && [t("Estimated error"), newestError(instrument)],
      [t("Last calibrated"), calibrated ? dateText(calibrated.time) : t("Not on record")],
    ]),
    errors.length ? errorChart(of, errors, calibrations) : h("p", "hint", t("Its error cannot be estimated.")),
    checks.length > 0 && h("div", "", h("h3", "", t("Checked by")), h("ul", "checks", checks)),
  );
  element.classList.add("instrument");
  return element;
}

/** @param {UnitView} view @param {Instrument[]} all */
function instrumentTable(view, all) {
  const row = (/** @type {Instrument} */ instrument) => {
    const { tag, of, state, errors, calibrations } = instrument;
    const calibrated = calibrations.at(-1);
    return [
      [
        // Its panel opens at the top of the page.
        h("a", { href: hrefWith({ tag }), onclick: () => scrollTo(0, 0) }, tag),
        of.description && h("small", "", of.description),
      ],
      stateBadge(state),
      h("a", { href: trendHref(view.unit, tag), title: t("Show the trend") }, tagMeasure(of).text(of.value)),
      newestError(instrument),
      errors.length ? errorLine(errors) : NONE,
      calibrated ? dateText(calibrated.time) : NONE,
      calibrateButton(view, tag, "link"),
    ];
  };
  /** @type {(string | [string, string])[]} */
  const columns = [
    t("Tag"),
    t("State"),
    numeric(t("Last value")),
    numeric(t("Estimated error")),
    t("Error over time"),
    t("Last calibrated"),
    [t("Actions"), "actions"],
  ];
  // Those with an estimate come before those of which nothing can be said.
  const rank = (/** @type {Instrument} */ { state }) => (state === "suspect" ? 0 : state === "checked" ? 1 : 2);
  return table(t("All instruments"), columns, all.toSorted((a, b) => rank(a) - rank(b)).map(row), "compact stacked");
}

/** @param {Tag[]} tags @param {NonNullable<Survey["flows"]>} flows */
function flowsPanel(tags, { day, consistent, tags: meters }) {
  const rows = meters.flatMap(({ tag, measured, reconciled }) =>
    tags.filter(({ name }) => name === tag).map((of) => [tag, ...[measured, reconciled].map(tagMeasure(of).text)]),
  );
  const title = t("Flows that are measured twice");
  return panel(
    title,
    h("span", "quiet", dateText(day)),
    consistent
      ? h("p", "hint", t("The meters agree within their tolerances."))
      : notice(
          "info",
          t("The meters do not agree. One is wrong or a flow is not measured, so do not trust the reconciled values."),
        ),
    table(title, [t("Tag"), numeric(t("Measured")), numeric(t("Reconciled"))], rows, "compact"),
  );
}
