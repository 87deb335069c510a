// Words for what is known of an instrument.

import { badge } from "../../parts/blocks.js";
import { t } from "../../words.js";

/** Of a tag's newest reading. @param {string} quality */
export const qualityName = (quality) =>
  ({
    good: t("Good"),
    old: t("Behind the others"),
    implausible: t("Implausible"),
    suspect: t("Suspect"),
    bad: t("Bad"),
    missing: t("No reading yet"),
  })[quality] ?? quality;

/** @returns {Record<string, [level: string, name: string, meaning: string]>} */
export const tagStates = () => ({
  suspect: [
    "warning",
    t("Suspect"),
    t(
      "A sensor alert names it: it no longer agrees with the instruments around it, or it reads what is impossible. Its readings are kept. Where its error is known, that is taken out of cleanliness.",
    ),
  ],
  checked: ["ok", t("Checked"), t("Other instruments would show its error, and no alert names it.")],
  unchecked: [
    "unknown",
    t("Unchecked"),
    t("Nothing vouches for it. Its error would look like a change in the equipment, or would not show."),
  ],
  learning: ["learning", t("Learning"), t("Its baseline is not complete.")],
});

/** @param {string} state */
export function stateBadge(state) {
  const [level, name] = tagStates()[state] ?? ["unknown", state];
  return badge(level, name);
}

/** By the daemon's English. One that is new to the dashboard is shown as it is. @param {string} check */
export const checkName = (check) =>
  ({
    "its cleanliness": t("its cleanliness"),
    "its condensate against the hotwell": t("its condensate against the hotwell"),
    "its DCA": t("its DCA"),
    "its duty at this load": t("its duty at this load"),
    "its efficiency": t("its efficiency"),
    "its exhaust against saturation": t("its exhaust against saturation"),
    "its fuel against the heat taken up": t("its fuel against the heat taken up"),
    "its gas flow against the fuel's": t("its gas flow against the fuel's"),
    "its heat balance": t("its heat balance"),
    "its hotwell against saturation": t("its hotwell against saturation"),
    "its leakage": t("its leakage"),
    "its redundant tags": t("its redundant tags"),
    "its shell pressures": t("its shell pressures"),
    "its stage pressures": t("its stage pressures"),
    "its steam against its water": t("its steam against its water"),
    "its steam against the throttle's": t("its steam against the throttle's"),
    "its steam flow at this load": t("its steam flow at this load"),
    "its TTD": t("its TTD"),
    "its water against saturation": t("its water against saturation"),
    "its X-ratio": t("its X-ratio"),
    "the heat that it rejects": t("the heat that it rejects"),
    "the water between its heaters": t("the water between its heaters"),
  })[check] ?? check;
