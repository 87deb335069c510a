// Which tags are likely at a place, by their names, descriptions, uoms and values. A person confirms each proposal.

/**
 * @typedef {object} Place
 * @property {string} id Its keys, as `cold.inlet`.
 * @property {string[]} kinds Of uom.
 * @property {string[]} media What flows there, the most telling first.
 * @property {RegExp} [words] What a tag at a named place of the cycle says.
 * @property {"in" | "out"} [end]
 * @property {boolean} [shared] Whether its instrument usually belongs to other equipment.
 */

/** In order: the first that matches is what the tag measures. @type {[string, RegExp][]} */
const MEDIA = [
  ["spray", /\b(spray|attemperat\w*|semprot)\b/],
  ["fuel", /\b(fuel|coal|burner|bahan bakar|batubara)\b/],
  ["cooling", /\b(cw|cooling|circulating|sea ?water|pendingin)\b/],
  ["drain", /\b(drains?|drn|hotwell)\b(?! are)/],
  ["gas", /\b(gas|flue|fg)\b/],
  ["primary air", /\bprimary air\b/],
  ["steam", /\b(steam|stm|extraction|extr|bleed|shell|uap)\b/],
  ["water", /\b(feed ?water|fw|bfw|water|wtr|condensate|feed pump discharge|economi[sz]er inlet press\w*)\b/],
  ["air", /\b(air|udara)\b(?! (pre)?heater)/],
  ["oil", /\b(oil|oli)\b/],
];
/** @type {[string, RegExp][]} */
const EQUIPMENT = [
  ["air heater", /\b(air (pre)?heaters?|aph)\b/],
  ["superheater", /\b(superheater|sh)\b/],
  ["reheater", /\b(reheat(er)?|rh)\b/],
  ["heater", /(?<!air )\b(heaters?|htr|hph|lph|fwh|pemanas)\b/],
  ["economizer", /\b(economi[sz]er|eco|econ)\b/],
  ["condenser", /\b(condenser|cond|kondensor|hotwell|back press\w*)\b/],
  ["deaerator", /\b(deaerator|dea)\b/],
  ["turbine", /\b(turbine?|throttle)\b/],
  ["pump", /\b(pump|pompa|bfp|fan|mill)\b/],
  ["drum", /\b(drum|evaporator)\b/],
];
const ENDS = /\b(?:(in|inlet|inl|into|entering|masuk)|(out|outlet|outl|leaving|exit|keluar))\b/g;
/** By a key's name. @type {Record<string, RegExp>} */
const NAMED = {
  main_steam: /\b(main steam|throttle|live steam|ms|uap utama)\b/,
  first_stage: /\b(first|1 st) stage\b|\bimpulse\b/,
  cold_reheat: /\b(cold reheat|crh|hp (turbine )?exhaust)\b/,
  hot_reheat: /\b(hot reheat|hrh)\b/,
  crossover: /\b(cross ?over|ip (turbine )?exhaust)\b/,
  superheater_spray: /\b(superheater|sh) (spray|attemperat)/,
  reheater_spray: /\b(reheat(er)?|rh) (spray|attemperat)/,
  atmospheric_pressure: /\b(baromet\w*|atmospher\w*|ambient)\b/,
  load: /\b(load|generator|gross|output|beban)\b/,
  flue_o2: /\b(o 2|oxygen)\b/,
  flue_co2: /\bco 2\b/,
  fuel: /\b(fuel|coal|bahan bakar|batubara)\b/,
};
/** A proposal needs this score. */
const LIKELY = 4;

/** Lower-case words, with letters and digits apart. @param {string} text */
const plain = (text) =>
  text
    .toLowerCase()
    .replace(/[^\p{L}\d,]+/gu, " ")
    .replace(/(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})/gu, " ");

/** @param {string} text */
function understand(text) {
  const words = plain(text);
  const ends = words.split(",").map((clause) => [...clause.matchAll(ENDS)].at(-1));
  const end = ends.find(Boolean);
  return {
    words,
    medium: MEDIA.find(([, pattern]) => pattern.test(words))?.[0],
    equipment: EQUIPMENT.filter(([, pattern]) => pattern.test(words)).map(([name]) => name),
    end: /\b(between|antara)\b/.test(words) ? "both" : end && (end[1] ? "in" : "out"),
    numbers: [...words.matchAll(/(?<!\bc?o )\b\d{1,2}\b/g)].map(([digits]) => Number(digits)),
    side: /\b[ab]\b(?! (of|paper))/.exec(words)?.[0],
  };
}

/** A tag's name is often a code, whose digits mean nothing. @param {DraftTag} tag */
const meaningOf = (tag) => understand(tag.description || tag.name);

/** @param {DraftTag} tag @param {Place} place @param {ReturnType<typeof understand>} asset */
function score(tag, place, asset) {
  if (!tag.kind || !place.kinds.includes(tag.kind)) return -Infinity;
  const says = meaningOf(tag);
  const doubt = /\b(second|upstream|backup|spare)\b/.test(says.words) ? 0.5 : /\btest\b/.test(says.words) ? -0.25 : 0;
  const own = says.equipment.some((name) => asset.equipment.includes(name));
  if (place.words) {
    const other = says.medium === "spray" && !place.id.includes("spray");
    return (place.words.test(says.words) && !other ? 5 : 0) + (own ? 0.5 : 0) - doubt;
  }
  const rank = says.medium ? place.media.indexOf(says.medium) : -1;
  // A thermometer that names no medium is in the stream that the equipment is there to heat.
  const unsaid = place.shared ? 0.5 : place.id.startsWith("cold") ? 1.5 : -1;
  let points = -doubt + (!says.medium ? unsaid : rank < 0 ? -5 : (place.shared ? 4.5 : 3) - rank);
  if (own) points += 2;
  if (says.equipment.some((name) => !asset.equipment.includes(name)))
    points -= place.shared && !own ? 0.5 : place.shared ? 3 : 2.5;
  if (asset.numbers.length && says.numbers.length)
    points += says.numbers.some((number) => asset.numbers.includes(number)) ? 2 : -6;
  if (asset.side && says.side) points += asset.side === says.side ? 1 : -6;
  if (place.end && says.end) points += says.end === place.end ? 2 : says.end === "both" ? 1 : -5;
  if (place.end && !says.end && says.medium !== "drain" && says.medium !== "steam") points -= 1;
  // A place's pressure is that of its medium, and the equipment's name alone does not say which.
  if (place.shared && !says.medium && own) points += place.id.startsWith("hot") && place.media[0] === "steam" ? 2 : -1;
  // A shell's pressure is never borrowed from elsewhere, and a wrong one still gives numbers.
  if (place.id === "hot.pressure" && !own) return Math.min(points, LIKELY - 1);
  // The flow of one side is not that of the whole, nor the other way round.
  if (place.id.endsWith("flow") && asset.side !== says.side) return Math.min(points, LIKELY - 1);
  // Gas is taken as atmospheric, and a draught changes nothing.
  if (place.id.endsWith("pressure") && ["gas", "air", "primary air"].includes(place.media[0]))
    return Math.min(points, LIKELY - 1);
  return points;
}

/** Every tag that could stand at a place, the likeliest first. @param {DraftTag[]} tags @param {Place} place @param {string} about */
export function ranked(tags, place, about) {
  const asset = understand(about);
  return tags
    .map((tag) => ({ tag, points: score(tag, place, asset) }))
    .filter(({ points }) => points > -Infinity)
    .sort((a, b) => b.points - a.points)
    .map(({ tag, points }) => ({ tag, points, likely: points >= LIKELY }));
}

/** Whether two tags are the A and the B side of one measurement. @param {DraftTag} one @param {DraftTag} other */
function twins(one, other) {
  const bare = (/** @type {DraftTag} */ tag) => meaningOf(tag).words.replace(/\b[abc]\b/g, "");
  return one.uom === other.uom && !one.kind?.includes("flow") && bare(one) === bare(other);
}

/** Whether water is before or after the feed pump, if its tag says. @param {DraftTag | undefined} tag */
function lineOf(tag) {
  const words = tag ? meaningOf(tag).words : "";
  return /\bcondensate\b/.test(words) ? "condensate" : /\b(feed|feedwater|b?fw|economi[sz]er)\b/.test(words) && "feed";
}

/** Pairs of places, of which the first is the hotter. */
const HOTTER = [
  ["hot.inlet", "hot.outlet"],
  ["cold.outlet", "cold.inlet"],
  ["hot.inlet", "cold.outlet"],
  ["hot.outlet", "cold.inlet"],
];

/**
 * Tags for the empty places of one asset. No tag is proposed twice, or where heat would flow from cold to hot.
 * @param {DraftTag[]} tags @param {Place[]} places
 * @param {string} about The asset's name and its kind.
 * @param {Map<string, string[]>} filled The tags that places have already.
 */
export function propose(tags, places, about, filled) {
  const taken = new Map(filled);
  const at = (/** @type {string} */ id) => tags.find(({ name }) => name === taken.get(id)?.[0]);
  const sound = (/** @type {DraftTag | undefined} */ hotter, /** @type {DraftTag | undefined} */ colder) =>
    hotter?.median == null || colder?.median == null || hotter.uom !== colder.uom || hotter.median > colder.median;
  const offers = places
    .flatMap((place) => ranked(tags, place, about).map((offer) => ({ ...offer, place })))
    .filter(({ likely }) => likely)
    // Temperatures come first, because they say which line's flow and pressure belong here.
    .sort((a, b) => Number(a.place.shared ?? 0) - Number(b.place.shared ?? 0) || b.points - a.points);
  for (const { tag, place } of offers) {
    if (taken.has(place.id) || [...taken.values()].flat().includes(tag.name)) continue;
    const fits = HOTTER.every(([hot, cold]) =>
      place.id === hot ? sound(tag, at(cold)) : place.id !== cold || sound(at(hot), tag),
    );
    const stream = place.id.split(".")[0];
    const line = lineOf(at(`${stream}.outlet`)) || lineOf(at(`${stream}.inlet`));
    if (place.shared && line && lineOf(tag) && lineOf(tag) !== line) continue;
    const together = understand(about).side ? [tag] : tags.filter((other) => twins(tag, other));
    if (fits) taken.set(place.id, together.length ? together.map(({ name }) => name) : [tag.name]);
  }
  return new Map([...taken].filter(([id]) => !filled.has(id)));
}

/**
 * What to look for at a key.
 * @param {string[]} keys From the asset or the unit down. @param {string[]} kinds
 * @param {Record<string, string[]>} media Of each stream.
 * @returns {Place}
 */
export function placeAt(keys, kinds, media) {
  const [first, last] = [keys[0], keys[keys.length - 1]];
  const id = keys.join(".");
  const carried = media[first] ?? [];
  if (!carried.length) return { id, kinds, media: [], words: NAMED[last] ?? NAMED[first] ?? /$^/ };
  const end = last.startsWith("inlet") ? "in" : last.startsWith("outlet") ? "out" : undefined;
  // Steam that condenses leaves as a drain, and is seldom metered.
  const condenses = first === "hot" && carried[0] === "steam";
  if (condenses && last === "flow") return { id, kinds, media: [], words: /$^/ };
  return { id, kinds, end, media: condenses && end === "out" ? ["drain"] : carried, shared: !end };
}
