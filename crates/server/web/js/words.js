// Words in the viewer's language. The English text is its own key.

import { CAUSES } from "./lang/id-causes.js";
import { KPIS } from "./lang/id-kpis.js";
import { LABELS } from "./lang/id-labels.js";
import { SENTENCES } from "./lang/id-sentences.js";
import { HEADINGS } from "./lang/id-worksheet.js";
import { settings } from "./settings.js";

const PHRASES = { ...HEADINGS, ...LABELS, ...SENTENCES };
const indonesian = () => settings.language === "id";

/** @param {string} english With `{name}` where each value goes. @param {Record<string, string | number>} [values] */
export function t(english, values = {}) {
  const text = indonesian() && Object.hasOwn(PHRASES, english) ? PHRASES[english] : english;
  return text.replace(/\{(\w+)\}/g, (whole, name) => String(values[name] ?? whole));
}

/** A KPI that has no translation yet keeps the daemon's label. @param {Asset | undefined} asset @param {string} kpi */
export function kpiLabel(asset, kpi) {
  const label = asset?.kpis.find((column) => column.name === kpi)?.label;
  return (indonesian() && KPIS[kpi]) || label || kpi[0].toUpperCase() + kpi.slice(1).replaceAll("_", " ");
}

/** A cause, and the part of its check that holds in every plant. @param {Cause} cause */
export function causeWords({ code, cause, check, general_check: general }) {
  return (indonesian() && CAUSES[code]) || [cause, general || check];
}

/**
 * Words for the API's codes. A code that is new to the dashboard is shown as it is.
 * @param {() => Record<string, string>} table
 */
const named = (table) => (/** @type {string} */ code) => table()[code] ?? code.replaceAll("_", " ");

export const stateName = named(() => ({
  critical: t("Critical"),
  warning: t("Warning"),
  unknown: t("Unknown"),
  learning: t("Learning"),
  ok: t("Normal"),
}));

export const flagName = named(() => ({
  off_load: t("off load"),
  transient: t("load changing"),
  out_of_service: t("out of service"),
  excluded: t("excluded"),
  missing_input: t("missing reading"),
  bad_input: t("bad reading"),
  stuck_sensor: t("stuck sensor"),
  sensors_disagree: t("sensors disagree"),
  heat_balance: t("heat balance open"),
  temperature_cross: t("temperatures cross"),
  outside_baseline: t("outside the baseline's conditions"),
  outside_correlation: t("outside a correlation's range"),
  no_approach: t("approach too small to measure"),
  assumed_pressure: t("pressure assumed"),
  boiling: t("water at its boiling point"),
  corrected: t("an instrument's error taken out"),
  restless: t("load never steady"),
}));

export const eventName = named(() => ({
  cleaning: t("Cleaning"),
  overhaul: t("Overhaul"),
  plugging: t("Plugging"),
  retubing: t("Retubing"),
  calibration: t("Calibration"),
  exclusion: t("Exclusion"),
  baseline: t("New baseline"),
  note: t("Note"),
}));

export const alertName = named(() => ({
  fouling: t("Fouling"),
  sensor: t("Sensor fault"),
  drain_cooler: t("Drain cooler"),
  air_ingress: t("Air ingress"),
  limit: t("Limit passed"),
  stale: t("Readings stopped"),
  unwatched: t("Not watched"),
  out_of_service: t("Out of service"),
}));

export const lossName = named(() => ({
  fouling: t("Fouling"),
  drain_cooler: t("Drain cooler"),
  out_of_service: t("Out of service"),
  cooling: t("Cooling water or air"),
  main_steam_temperature: t("Main steam temperature"),
  main_steam_pressure: t("Throttle pressure"),
  reheat_temperature: t("Reheat temperature"),
  superheater_spray: t("Superheater spray"),
  reheater_spray: t("Reheater spray"),
  hp_efficiency: t("HP turbine efficiency"),
  ip_efficiency: t("IP turbine efficiency"),
  excess_air: t("Excess air"),
  exit_gas: t("Exit gas temperature"),
  unburnt: t("Unburnt carbon and CO"),
  unexplained: t("Unexplained"),
}));

export const controlName = named(() => ({
  operations: t("Operators"),
  maintenance: t("Maintenance"),
  nobody: t("Nobody"),
}));

export const zoneName = named(() => ({
  desuperheating: t("Desuperheating"),
  condensing: t("Condensing"),
  subcooling: t("Subcooling"),
}));

/** A unit with no load tag has the one load point `all`. @param {string} name */
export const loadPointName = (name) => (name === "all" ? t("All loads") : name);
