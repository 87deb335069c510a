// Records, corrects or removes an event.

import { address, change, get } from "../api.js";
import { fill, h } from "../dom.js";
import { readNumber } from "../numbers.js";
import { href } from "../route.js";
import { now, siteClock, timeText } from "../time.js";
import { shownAs } from "../uoms.js";
import { eventName, t } from "../words.js";
import { withUom } from "./blocks.js";
import { confirmDone, undoButton } from "./confirmation.js";
import { openDialog } from "./dialog.js";
import { choice, field, numberBox } from "./forms.js";

const KINDS = ["cleaning", "overhaul", "plugging", "retubing", "calibration", "exclusion", "baseline", "note"];

/** @param {string} kind */
function effect(kind) {
  if (kind === "plugging") return t("From then on, fewer tubes are counted.");
  if (kind === "retubing") return t("From then on, the new tubes are used and a new fouling cycle starts.");
  if (kind === "calibration") return t("A step in this instrument is then not read as fouling or as a cleaning.");
  if (kind === "exclusion") return t("These readings stay stored, but are left out of trends and alerts.");
  if (kind === "baseline") return t("What is clean is learnt again from this time on.");
  return kind === "note"
    ? t("It is shown on the charts, and changes nothing.")
    : t("It resolves the fouling alert and starts a new cycle.");
}

/** @param {string} name @param {string | number | null | undefined} time */
const timeBox = (name, time) =>
  h("input", { type: "datetime-local", name, required: true, value: time && siteClock(time).slice(0, 16) });

/** @param {string} name @param {number | undefined} value */
const countBox = (name, value) => h("input", { type: "number", name, min: 0, step: 1, required: true, value });

/** The section to change, where the asset has several. @param {Asset} asset @param {string} [chosen] @param {(section: string) => void} [follow] */
export function sectionField(asset, chosen, follow) {
  const sections = asset.tubes.flatMap(({ section }) => (section ? [[section]] : []));
  return (
    sections.length > 1 &&
    field(
      t("Section"),
      choice({ name: "section", onchange: (event) => follow?.(event.target.value) }, sections, chosen),
    )
  );
}

/** @param {string[]} materials @param {string} [chosen] @param {Child} [hint] */
export function materialField(materials, chosen, hint) {
  return field(
    t("Material"),
    choice({ name: "material" }, [["", t("As it is")], ...materials.map((name) => [name])], chosen),
    hint,
  );
}

/** @param {string} kind @param {Asset} asset @param {string[]} materials @param {Partial<PlantEvent>} [event] */
function fieldsOf(kind, asset, materials, event) {
  const tags = [...new Set([...asset.tags, ...(event?.tag ? [event.tag] : [])])].map((tag) => [tag]);
  const { plugged, count, section, material } = event?.tubes ?? {};
  if (kind === "plugging") {
    return [
      sectionField(asset, section),
      field(t("Tubes now plugged, in all"), countBox("plugged", plugged)),
      !asset.tubes.length && field(t("Number of tubes"), countBox("count", count)),
    ];
  }
  if (kind === "retubing" && asset.tubes.length) {
    const wall = field(
      withUom(t("Wall thickness"), shownAs("mm").symbol),
      numberBox({ name: "wall", placeholder: event?.tubes?.wall }),
    );
    return [sectionField(asset, section), materialField(materials, material), wall];
  }
  if (kind === "calibration") return field(t("Tag"), choice({ name: "tag" }, tags, event?.tag));
  if (kind !== "exclusion") return null;
  return [
    field(t("Until"), timeBox("until", event?.until)),
    field(t("Tag"), choice({ name: "tag" }, [["", t("All tags")], ...tags], event?.tag)),
  ];
}

/** @param {Record<string, string>} values @param {PlantEvent} [event] */
function bodyOf({ kind, time, until, tag, note, section, plugged, count, material, wall }, event) {
  // A correction keeps whatever the form has no field for, and the seconds of a time that was not touched.
  const kept = event?.kind === kind ? event.tubes : null;
  const untouched = (/** @type {string | undefined} */ typed, /** @type {string | null | undefined} */ old) =>
    typed && old && siteClock(old).startsWith(typed) ? old : typed;
  /** @type {Record<string, object>} */
  const tubes = {
    plugging: { ...kept, section, plugged: Number(plugged), ...(count && { count: Number(count) }) },
    retubing: {
      plugged: 0,
      ...kept,
      section,
      material: material || undefined,
      ...(wall?.trim() && { wall: `${shownAs("mm").served(readNumber(wall))} mm` }),
    },
  };
  return {
    kind,
    time: untouched(time, event?.time),
    until: untouched(until, event?.until),
    tag: tag || undefined,
    note,
    tubes: tubes[kind],
  };
}

/** @param {Asset} asset @param {PlantEvent} event */
const eventWords = (asset, { kind, tag, time }) => ({
  event: [eventName(kind), tag, asset.name, timeText(time)].filter(Boolean).join(" · "),
});

/** @param {Asset} asset @param {PlantEvent} event */
function confirmRecorded(asset, event) {
  const list = href(["assets", asset.id, "events"]);
  confirmDone(
    t("Recorded: {event}", eventWords(asset, event)),
    location.hash.split("?")[0] !== list && h("a", { class: "button", href: list }, t("Show the events")),
  );
}

/** @param {Asset} asset @param {PlantEvent} event */
function openRemoval(asset, event) {
  const [path, words] = [["assets", asset.id, "events"], eventWords(asset, event)];
  const { id, revision, kind, time, until, tag, tubes, note } = event;
  const restore = async () =>
    confirmRecorded(asset, await change("POST", address(path), { kind, time, until, tag, tubes, note }));
  openDialog({
    title: t("Remove this event?"),
    action: t("Remove"),
    content: [
      h("p", "", h("b", "", words.event)),
      note && h("p", "note", note),
      kind !== "note" && h("p", "quiet", t("Results and alerts are computed again without it.")),
    ],
    async submit() {
      await change("DELETE", address([...path, id], { revision }));
      confirmDone(t("Removed: {event}", words), undoButton(restore));
    },
  });
}

/**
 * @param {Asset} asset
 * @param {PlantEvent} [event] One to correct, or a detected one to confirm.
 * @param {{ kind?: string, tag?: string }} [preset] What a new one starts with.
 */
export async function openEventForm(asset, event, preset) {
  const start = event ?? preset;
  const materials = await get(["materials"]).then(
    (reply) => reply.materials,
    () => [],
  );
  const recorded = event && !event.detected;
  const path = ["assets", asset.id, "events", ...(recorded ? [event.id] : [])];
  const revision = recorded ? event.revision : undefined;
  const [extra, hint] = [h("div", "fields"), h("span")];
  const kind = choice(
    { name: "kind", onchange: follow },
    KINDS.map((kind) => [kind, eventName(kind)]),
    start?.kind,
  );
  function follow() {
    fill(extra, fieldsOf(kind.value, asset, materials, start));
    fill(hint, effect(kind.value));
  }
  follow();
  openDialog({
    title: recorded
      ? t("Correct an event of {asset}", { asset: asset.name })
      : t("Record an event of {asset}", { asset: asset.name }),
    action: recorded ? t("Save") : t("Record"),
    content: [
      field(t("Kind"), kind, hint),
      field(t("Time at the site"), timeBox("time", event?.time ?? now())),
      extra,
      field(t("Note"), h("textarea", { name: "note", rows: 3, maxlength: 10_000 }, event?.note)),
    ],
    async submit(values) {
      const body = { ...bodyOf(values, event), revision };
      confirmRecorded(asset, await change(recorded ? "PUT" : "POST", address(path), body));
    },
    next: recorded ? [t("Remove"), () => openRemoval(asset, event)] : undefined,
  });
}
