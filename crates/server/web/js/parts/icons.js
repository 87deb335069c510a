// Small signs. Each state has a shape of its own, so colour is never the only signal.

import { svg } from "../dom.js";

/** @type {Record<string, string>} */
const PATHS = {
  critical: "M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3zM8 4.7v4M8 11.2v.1",
  warning: "M8 1.8l6.7 12H1.3zM8 6.3v3.2M8 11.7v.1",
  ok: "M3 8.5l3.3 3.3L13 4.8",
  learning: "M4 2h8M4 14h8M5 2c0 4 6 8 6 12M11 2c0 4-6 8-6 12",
  unknown: "M5.3 5.7a2.7 2.7 0 1 1 4.2 2.2C8.6 8.5 8 9 8 10.2M8 13v.1",
  info: "M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13M8 7.5v3.7M8 5v.1",
  old: "M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13M8 4.5V8l2.5 1.5",
  settings: "M2 4.5h7M12 4.5h2M2 11.5h2M7 11.5h7M10.5 2.5v4M5.5 9.5v4",
  download: "M8 2v8M4.8 7L8 10.2L11.2 7M2.5 13.5h11",
  upload: "M8 10.5v-8M4.8 5.5L8 2.3l3.2 3.2M2.5 13.5h11",
  earlier: "M10 3L5 8l5 5",
  later: "M6 3l5 5l-5 5",
};

/** @param {string} name */
export const icon = (name) =>
  svg(
    "svg",
    { class: "icon", viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: PATHS[name] ?? PATHS.info }),
  );
