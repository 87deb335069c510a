// Words the daemon's phrases, which are codes and values, in the viewer's language and uoms.

import { asRead, measure } from "../numbers.js";
import { timeText } from "../time.js";
import { flagName, kpiLabel, t } from "../words.js";

/** With their blanks still open. The page names the asset, so most leave it out. @returns {Record<string, string>} */
export const phraseTexts = () => ({
  cleanliness_low: t("Cleanliness fell to {value}, against a limit of {limit}."),
  cleanliness_dropped: t("Cleanliness fell in a step to {value}, against a limit of {limit}."),
  cleanliness_switches: t("Cleanliness switches between two levels, and is now {value}."),
  dca_high: t("DCA rose to {value}, where {expected} is expected."),
  subcooling_and_ttd_high: t("Subcooling rose to {value} from a usual {expected}, and cleanliness fell with it."),
  above_limit: t("{kpi} went above its limit of {limit}, to {value}."),
  below_limit: t("{kpi} went below its limit of {limit}, to {value}."),
  tag_stuck: t("{tag} is stuck at {value}."),
  tag_bad: t("{tag} gives bad or implausible readings, or none."),
  tags_disagree: t("{tag} less {partner} is {value}, where {expected} is usual."),
  heat_balance_open: t("The heat balance is out by {value}, and {tag} is the likeliest cause."),
  duty_short: t("The water takes up {value} where {expected} is usual, and {tag} is the likeliest cause."),
  tag_reads_high: t("{tag} reads high by {size} ± {margin}. {asset} shows this in {check}."),
  tag_reads_low: t("{tag} reads low by {size} ± {margin}. {asset} shows this in {check}."),
  tag_reads_impossible: t("These readings are impossible: {hotter} is {value} under {colder}."),
  feed_stopped: t("Readings have stopped coming. No exchanger of this unit is being watched."),
  nothing_judged: t("No point could be judged for {days} days: {reason}."),
  no_heat_passed: t("It passes no heat while its unit runs."),
  raises_heat_rate: t("That raises the heat rate by {value}."),
  looks_the_same: t("{tags} would look the same."),
  ttd_error_is_enough: t("An error of {size} in the TTD is enough."),
  reading_high: t("{tag} reading high"),
  reading_low: t("{tag} reading low"),
  mostly_flagged: t("most are flagged “{flag}”"),
  no_baseline_fits: t("no baseline fits them"),
  saturation_at: t("saturation at {pressure}"),
  hottest_water_at: t("the hottest that steam at {pressure} can make water"),
  mean_of: t("mean of {tags}"),
  fixed_at: t("fixed at {value}"),
  design_table: t("the design table at this load"),
});

/** What each check of the instruments compares. @returns {Record<string, string>} */
export const checkNames = () => ({
  its_cleanliness: t("its cleanliness"),
  its_condensate_against_the_hotwell: t("its condensate against the hotwell"),
  its_dca: t("its DCA"),
  its_duty_at_this_load: t("its duty at this load"),
  its_efficiency: t("its efficiency"),
  its_exhaust_against_saturation: t("its exhaust against saturation"),
  its_fuel_against_the_heat_taken_up: t("its fuel against the heat taken up"),
  its_gas_flow_against_the_fuel_s: t("its gas flow against the fuel's"),
  its_heat_balance: t("its heat balance"),
  its_hotwell_against_saturation: t("its hotwell against saturation"),
  its_leakage: t("its leakage"),
  its_redundant_tags: t("its redundant tags"),
  its_shell_pressures: t("its shell pressures"),
  its_stage_pressures: t("its stage pressures"),
  its_steam_against_its_water: t("its steam against its water"),
  its_steam_against_the_throttle_s: t("its steam against the throttle's"),
  its_steam_flow_at_this_load: t("its steam flow at this load"),
  its_ttd: t("its TTD"),
  its_water_against_saturation: t("its water against saturation"),
  its_x_ratio: t("its X-ratio"),
  the_heat_that_it_rejects: t("the heat that it rejects"),
  the_water_between_its_heaters: t("the water between its heaters"),
});

/** An instrument's error is known to two figures. */
const ROUGH = ["size", "margin"];

/** @param {PhraseValue | undefined} value @param {string} blank @param {Asset} [asset] @returns {string | null} */
function valueText(value, blank, asset) {
  if (!value) return null;
  if ("name" in value) return value.name;
  if ("count" in value) return String(value.count);
  if ("time" in value) return timeText(value.time);
  if ("phrase" in value) return phraseText(value.phrase, asset);
  if ("quantity" in value) return measure(value.quantity.uom, value.quantity.kpi).text(value.quantity.value);
  if ("reading" in value) return asRead(value.reading.value, value.reading.uom, ROUGH.includes(blank) ? 2 : 4);
  if ("any_of" in value) {
    const all = value.any_of.map((one) => valueText(one, blank, asset));
    return all.includes(null) ? null : all.join(` ${t("or")} `);
  }
  if (!("term" in value)) return null;
  const { of, code, english } = value.term;
  if (of === "kpi") return kpiLabel(asset, code);
  return of === "flag" ? flagName(code) : (checkNames()[code] ?? english);
}

/** @param {Phrase} phrase @param {Asset} [asset] */
function phraseText({ code, values }, asset) {
  const parts = phraseTexts()[code]?.split(/\{(\w+)\}/);
  const worded = parts?.map((part, index) => (index % 2 ? valueText(values[part], part, asset) : part));
  return !worded || worded.includes(null) ? null : worded.join("");
}

/** `null` if a code is unknown or a value lacking: the daemon's English then serves. @param {Phrase[]} phrases @param {Asset} [asset] */
export function sentences(phrases, asset) {
  const all = phrases.map((phrase) => phraseText(phrase, asset));
  return all.includes(null) ? null : all.join(" ");
}
