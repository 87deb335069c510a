// A half-typed round, kept in the browser until it is stored.

/** @typedef {{ time: string, isChosen: boolean, values: Record<string, string> }} Draft */

const keyOf = (/** @type {Unit} */ unit) => `kalor.round.${unit.id}`;

/** A kiosk may forbid storage. A draft then lasts until the page is closed. @type {Map<string, Draft | null>} */
const unsaved = new Map();

/** @param {Unit} unit @returns {Draft | null} */
export function loadDraft(unit) {
  try {
    const draft = unsaved.has(unit.id) ? unsaved.get(unit.id) : JSON.parse(localStorage.getItem(keyOf(unit)) ?? "null");
    return typeof draft?.time === "string" && draft.values ? draft : null;
  } catch {
    return null;
  }
}

/** @param {Unit} unit @param {Draft | null} draft */
export function saveDraft(unit, draft) {
  try {
    if (draft) localStorage.setItem(keyOf(unit), JSON.stringify(draft));
    else localStorage.removeItem(keyOf(unit));
    unsaved.delete(unit.id);
  } catch {
    unsaved.set(unit.id, draft);
  }
}
