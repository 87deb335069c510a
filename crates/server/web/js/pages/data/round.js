// One round of readings, typed from the gauges.

import { address, ask, change, list } from "../../api.js";
import { fill, h } from "../../dom.js";
import { NONE, readNumber } from "../../numbers.js";
import { notice, panel, withCode } from "../../parts/blocks.js";
import { field, form } from "../../parts/forms.js";
import { HOUR, MINUTE, fromSiteClock, now, siteClock, timeText } from "../../time.js";
import { t } from "../../words.js";
import { stored } from "./receipt.js";
import { loadDraft, saveDraft } from "./round-draft.js";
import { entry, lastGoodValues } from "./round-entry.js";

/** A round may be written down for the hour that is about to strike. */
const EARLY = 15 * MINUTE;

const toMinute = (/** @type {number} */ time) => siteClock(time).slice(0, 16);

/** @param {Unit} unit @param {Plant} plant */
export async function roundTab(unit, plant) {
  /** @type {Tag[]} */
  const tags = (await list(["units", unit.id, "tags"])).filter((tag) => !tag.formula);
  const [lasts, draft] = [await lastGoodValues(unit, tags), loadDraft(unit)];
  const entries = tags.map((tag, index) =>
    entry(tag, lasts[index], draft && Object.hasOwn(draft.values, tag.name) ? draft.values[tag.name] : ""),
  );
  const filled = () => entries.filter(({ box }) => box.value.trim());
  const outcome = h("div", { role: "status", class: "fields" });
  const button = h("button", "primary", t("Store the round"));
  const time = h("input", { type: "datetime-local", name: "time", required: true, value: draft?.time });
  const [timeHint, restored] = [h("span"), h("div")];
  const url = (/** @type {boolean} */ dryRun) =>
    address(["units", unit.id, "readings"], { name: t("Typed round"), dry_run: dryRun });
  /** The readings whose warnings have been shown, so that sending the same again confirms them. */
  let warnedOf = "";
  /** Until a time is chosen or a value is typed, the time follows the clock. */
  let [isChosen, isBegun] = [draft?.isChosen ?? false, filled().length > 0];

  function followClock() {
    if (isChosen || isBegun) return;
    time.value = toMinute(now());
    fill(timeHint, t("It follows the clock until you type."));
  }

  /** Whoever copies rounds from paper gets the next one's likely time. @param {number} last */
  function advance(last) {
    const next = last + Math.max(MINUTE, 1000 * (unit.expect_every_seconds ?? 0) || HOUR);
    isChosen &&= next < now();
    if (!isChosen) return followClock();
    time.value = toMinute(next);
    fill(timeHint, h("span", "doubt", t("Moved on from {time}. Check it.", { time: timeText(last) })));
  }

  /** @param {object[]} readings @returns {Promise<Child[]>} What must be confirmed first. */
  async function warningsOf(readings) {
    /** @type {Receipt} */
    const receipt = await ask(url(true), readings);
    const lost = receipt.unreadable > 0 || receipt.ignored_tags.length > 0;
    if (lost) {
      const reason = receipt.problems[0]?.reason ?? receipt.ignored_tags.join(", ");
      throw new Error(t("Nothing was stored: {reason}", { reason }));
    }
    return [
      ...filled().flatMap(({ tag, check }) => (check() ? [`${tag.name}: ${check()}`] : [])),
      ...receipt.time_warnings.map((warning) => h("span", { lang: "en" }, withCode(warning))),
      receipt.corrected > 0 &&
        t("Stored readings that would get another value: {count}. The old values stay on record.", {
          count: receipt.corrected,
        }),
    ].filter(Boolean);
  }

  async function submit() {
    fill(outcome);
    const [typed, instant] = [filled().map((one) => ({ ...one, text: one.box.value })), fromSiteClock(time.value)];
    if (!typed.length) throw new Error(t("Type at least one reading."));
    if (!(instant <= now() + EARLY)) {
      time.focus();
      throw new Error(t("This time is in the future. It is now {time} at the site.", { time: timeText(now()) }));
    }
    const clock = time.value.replace("T", " ");
    const readings = typed.map(({ tag, text }) => ({ time: clock, tag: tag.name, value: readNumber(text) }));
    const warnings = warnedOf === JSON.stringify(readings) ? [] : await warningsOf(readings);
    if (warnings.length) {
      warnedOf = JSON.stringify(readings);
      fill(button, t("Store anyway"));
      const items = warnings.map((warning) => h("li", "", warning));
      return fill(outcome, notice("warning", h("b", "", t("Check these before storing")), h("ul", "", items)));
    }
    fill(outcome, stored(await change("POST", url(false), readings), unit, plant));
    // What was typed while it was being stored stays.
    for (const { box, text, follow } of typed) if (box.value === text) follow(readNumber(text));
    fill(restored);
    isBegun = false;
    advance(instant);
    keep();
  }

  function keep() {
    const values = Object.fromEntries(filled().map(({ tag, box }) => [tag.name, box.value]));
    isBegun = filled().length > 0;
    saveDraft(unit, isBegun ? { time: time.value, isChosen, values } : null);
    warnedOf = "";
    fill(button, t("Store the round"));
  }

  function discard() {
    for (const { put } of entries) put("");
    isChosen = false;
    keep();
    followClock();
    fill(restored);
    time.focus();
  }

  entries.forEach(({ box }, index) =>
    // Enter goes down the list, as on a log sheet, and does not send half a round.
    box.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      (entries[index + 1]?.box ?? button).focus();
    }),
  );
  const boxes = entries.map(({ element }) => element);
  const element = form(
    submit,
    [
      restored,
      h("p", "hint", t("Type each value in its instrument's own unit. Leave out what was not read.")),
      h("div", "round", field(t("Time at the site"), time, timeHint)),
      h("div", "round", boxes),
      outcome,
    ],
    button,
  );
  element.addEventListener("input", ({ target }) => {
    isChosen ||= target === time;
    followClock();
    if (target === time || !isChosen) fill(timeHint);
    keep();
  });
  if (isBegun) {
    const begun = fromSiteClock(time.value);
    const text = t("The round of {time} was begun, and is not stored yet.", { time: begun ? timeText(begun) : NONE });
    const again = h("button", { type: "button", onclick: discard }, t("Start again"));
    fill(restored, notice("info", h("b", "", text), h("div", "buttons", again)));
  }
  followClock();
  const ticking = setInterval(() => {
    if (!time.isConnected) clearInterval(ticking);
    else if (document.activeElement !== time) followClock();
  }, MINUTE / 4);
  return panel(t("A round of {unit}", { unit: unit.name }), null, element);
}
