// Asks the daemon what the draft would give, from the held sheet or else from the stored readings.

import { address, ask, request } from "../../api.js";
import { withLayout } from "../../parts/layout-form.js";
import { draft, namesAt, settled, valueAt } from "./draft.js";
import { isUnder } from "./mistakes.js";

/** Each asset's KPIs, as of its last preview. @type {Map<string, Column[]>} */
export const knownKpis = new Map();

/** @param {string} url @param {Record<string, string | Blob | null | undefined>} parts */
export function postParts(url, parts) {
  const body = new FormData();
  for (const [name, part] of Object.entries(parts)) if (part != null) body.append(name, part);
  return request(url, { method: "POST", body });
}

/** The assets that are not finished, and would keep the others from being computed. */
export const unfinished = () =>
  namesAt(["assets"]).filter((id) => draft.mistakes.some((one) => isUnder(one, ["assets", id])));

/** @type {{ inputs: string, file?: File, reply: Promise<PlantPreview> } | null} */
let last = null;

/** @param {string} unit @param {string[]} [assets] By default, all that are finished. @returns {Promise<PlantPreview>} */
export async function previewOf(unit, assets) {
  await settled();
  const left = assets ? namesAt(["assets"]).filter((id) => !assets.includes(id)) : unfinished();
  const paths = [
    ...left.map((id) => ["assets", id]),
    // The load alone needs nothing that could still be wrong.
    ...(assets?.length === 0
      ? ["load_points", "baseline", "fuel", "economics"].map((key) => ["units", unit, key])
      : []),
  ];
  const edits = paths.filter((path) => valueAt(path) != null).map((path) => ({ path, value: null }));
  const sheet = draft.sheets[unit]?.survey ? draft.sheets[unit] : undefined;
  const url = withLayout(address(["plant-file", "preview"], { unit, name: sheet?.file.name }), sheet?.settings ?? []);
  const inputs = JSON.stringify([url, draft.text, edits, draft.inForce.revision]);
  if (last?.inputs === inputs && last.file === sheet?.file) return last.reply;
  const compute = async (/** @type {string} */ text) => {
    const plant = edits.length ? (await ask(address(["plant-file", "edit"]), { text, edits })).text : text;
    /** @type {PlantPreview} */
    const preview = await postParts(url, { plant, sheet: sheet?.file });
    for (const { id, columns } of preview.assets) knownKpis.set(id, columns);
    return preview;
  };
  last = { inputs, file: sheet?.file, reply: compute(draft.text) };
  last.reply.catch(() => (last = null));
  return last.reply;
}
