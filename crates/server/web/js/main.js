// Draws the page that the address names, and draws it again when the data or the settings change.

import { ApiError, forget } from "./api.js";
import { h } from "./dom.js";
import { alertsPage } from "./pages/alerts.js";
import { assetPage } from "./pages/asset/index.js";
import { dataPage } from "./pages/data/index.js";
import { overviewPage } from "./pages/overview.js";
import { planPage } from "./pages/plan/index.js";
import { setupPage } from "./pages/setup/index.js";
import { signInPage } from "./pages/sign-in.js";
import { unitPage } from "./pages/unit/index.js";
import { empty } from "./parts/blocks.js";
import { loadPlant } from "./plant.js";
import { pulse, startPulse } from "./pulse.js";
import { currentRoute, href } from "./route.js";
import { loadSession } from "./session.js";
import { drawBanner, drawFrame, main } from "./shell.js";
import { swap } from "./swap.js";
import { t } from "./words.js";

/** @type {Record<string, (route: Route, plant: Plant) => Promise<Page>>} */
const PAGES = {
  "": overviewPage,
  assets: assetPage,
  units: unitPage,
  alerts: alertsPage,
  plan: planPage,
  data: dataPage,
  setup: setupPage,
};
/** A page is not drawn again this soon after a click or a key, so that it does not move under the hand. */
const HANDS_OFF = 8000;

const shown = { path: /** @type {string | null} */ (null), tab: "", version: "", still: false, failed: false };
let [drawing, touched] = [0, 0];
let [signedIn, refused] = [false, false];
/** Whether the viewer has stored something whose results are still being computed. */
let awaited = false;
/** @type {string | undefined} */
let release;

/** @param {Route} route @returns {Promise<[Page, Plant | null]>} */
async function build(route) {
  if (refused) return [signInPage(), null];
  if (!signedIn) await loadSession();
  signedIn = true;
  const plant = await loadPlant();
  if (!plant.units.length && !route.path.length) {
    route.path.push("setup");
    history.replaceState(null, "", href(route.path));
  }
  const name = route.path[0] ?? "";
  if (!Object.hasOwn(PAGES, name)) throw new ApiError(404, t("There is no such page."));
  return [await PAGES[name](route, plant), plant.units.length ? plant : null];
}

/** @param {unknown} error @returns {Page} */
function failure(error) {
  if (!(error instanceof ApiError)) console.error(error);
  const title = t("This page cannot be shown");
  const back = h("a", { class: "button", href: href([]) }, t("Overview"));
  return { title, content: [h("h1", "", title), empty(error instanceof Error ? error.message : String(error), back)] };
}

/** @param {boolean} [unasked] Whether it is only to keep up with the data. */
async function draw(unasked = false) {
  const [mine, route, version] = [++drawing, currentRoute(), pulse.version];
  shown.version = version;
  main.ariaBusy = String(!unasked);
  let [page, plant, failed] = /** @type {[Page | null, Plant | null, boolean]} */ ([null, null, false]);
  try {
    [page, plant] = await build(route);
  } catch (error) {
    failed = true;
    // What is on the screen is worth more than an error; the banner says how old it is.
    const keep = unasked && error instanceof ApiError && (error.status === 0 || error.status > 500);
    page = keep ? null : failure(error);
  }
  if (mine !== drawing) return;
  main.ariaBusy = "false";
  shown.failed = failed;
  if (!page) return;
  // The tabs of one asset, or of one section, are one page.
  const path = route.path.slice(0, ["assets", "units"].includes(route.path[0]) ? 2 : 1).join("/");
  document.title = [page.title, plant?.site.name, "Kalor"].filter(Boolean).join(" · ");
  drawFrame(route, plant, refused);
  swap(main, page.content, shown.path === null || shown.path === path ? "stay" : "arrive");
  // A click on a chart leads to another tab, whose top may be off the screen.
  if (shown.path === path && shown.tab !== route.path.join("/"))
    main.querySelector(".tabs")?.scrollIntoView({ block: "nearest" });
  Object.assign(shown, { path, tab: route.path.join("/"), still: page.still ?? false });
}

const beat = startPulse(() => {
  drawBanner();
  if (!drawing) return draw();
  if (pulse.trouble) return;
  if (refused) return signIn();
  // A wall screen is never reloaded by hand, and would keep the old pages after an upgrade.
  release ??= pulse.status?.version;
  if (release !== pulse.status?.version && !shown.still && !document.querySelector("dialog")) return location.reload();
  const busy = main.ariaBusy === "true" || (!awaited && Date.now() - touched < HANDS_OFF);
  if (busy) return;
  awaited &&= Boolean(pulse.status?.pending);
  if (!shown.still && (pulse.version !== shown.version || shown.failed)) draw(true);
});

function signIn() {
  [signedIn, refused] = [false, false];
  forget();
  draw();
}

addEventListener("hashchange", () => draw());
addEventListener("kalor:settings", () => draw());
addEventListener("kalor:session", () => {
  signIn();
  beat();
});
addEventListener("kalor:refused", () => {
  if (refused) return;
  refused = true;
  document.querySelector("dialog")?.close();
  draw();
});
addEventListener("kalor:changed", () => {
  awaited = true;
  if (!shown.still) draw(true);
  beat();
});
for (const touch of ["pointerdown", "keydown"]) addEventListener(touch, () => (touched = Date.now()));
document.addEventListener("visibilitychange", () => document.hidden || beat());
