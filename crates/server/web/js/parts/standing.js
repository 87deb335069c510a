// What may be said of an asset now. The daemon judges as of the newest reading, and does not know how old that is.

import { isOld } from "../plant.js";
import { pulse } from "../pulse.js";
import { stateName, t } from "../words.js";
import { badge } from "./blocks.js";

/** @typedef {State | "old" | "example"} ShownState */

/** Whether readings that were promised have stopped coming. @param {Unit | undefined} unit */
export function hasStopped(unit) {
  if (unit?.expect_every_seconds == null) return false;
  return isOld(unit) || pulse.alerts.some((alert) => alert.kind === "stale" && alert.unit === unit.id);
}

/** Missing data is no recovery, so an alert's state stays. @param {Unit | undefined} unit @param {Standing} standing @returns {ShownState} */
export function shownState(unit, { state }) {
  if (state === "critical" || state === "warning") return state;
  if (unit?.example) return "example";
  return hasStopped(unit) ? "old" : state;
}

/** @param {ShownState} state */
export function shownStateName(state) {
  if (state === "example") return t("Worked example");
  return state === "old" ? t("No data") : stateName(state);
}

/** @param {Unit | undefined} unit @param {Standing} standing */
export function stateBadge(unit, standing) {
  const state = shownState(unit, standing);
  return badge(state, shownStateName(state));
}

/** Whether its cleanliness, and the forecast and loss that follow, tell how it is now. @param {Unit | undefined} unit @param {Standing} standing */
export const isJudged = (unit, { state, cleanliness }) =>
  cleanliness != null && state !== "unknown" && !hasStopped(unit);
