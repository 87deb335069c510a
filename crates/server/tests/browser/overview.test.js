// What the overview and the wall say when something is wrong, on two simulated months.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { assertAccessible, drawn, follow, go, see, visit } from "./browser.js";
import { caseFile, eventually, startDaemon } from "./daemon.js";

/** @import { Page } from "playwright-core" */

const WALLS = [
  { width: 1920, height: 1080 },
  { width: 1280, height: 720 },
];
const LIMIT = `\n[assets.condenser.limits]\nback_pressure = { critical_above = "1.5 kPa" }\n`;

const daemon = await startDaemon(caseFile("whole-unit/plant.toml") + LIMIT);
after(daemon.stop);

// The superheater's outlet thermometers give nothing from 15 February.
const [header, ...rows] = gunzipSync(caseFile("whole-unit/year-a/log.csv.gz")).toString().split("\n");
const isDead = header.split(",").map((tag) => tag.endsWith("FSH OUTLET TEMP"));
const spoil = (/** @type {string} */ row) => row.split(",").map((cell, column) => (isDead[column] ? "Bad" : cell));
const kept = rows.filter((row, index) => row && row < "2025-03-01" && index % 2);
await daemon.api(
  "/units/whole/readings",
  [header, ...kept.map((row) => (row < "2025-02-15" ? row : spoil(row).join()))].join("\n"),
);
// The last row is off load, so each card shows an earlier point of that day.
await daemon.api("/units/whole/readings", "Timestamp,GENERATOR LOAD\n2025-02-28 23:00,20");
await daemon.settle();

/** @param {Page} page @param {string} name */
const cardOf = (page, name) => page.getByRole("article").filter({ has: page.getByRole("heading", { name }) });

/** Units of oil coolers, each with one old row and a feed that was promised. @param {number} units @param {number} each */
function coolers(units, each) {
  const [, tags, asset] = caseFile("double-pipe/plant.toml")
    .toString()
    .split(/\[units\.rig\.tags\]|\[assets\.double-pipe\]/);
  const unit = (/** @type {number} */ u) => [
    `[units.r${u}]\nname = "Rig ${u}"\nexpect_every = "1s"\n[units.r${u}.tags]${tags}`,
    ...Array.from({ length: each }, (_, a) => `[assets.c${u}-${a}]${asset.replace('"rig"', `"r${u}"`)}`),
  ];
  return Array.from({ length: units }, (_, u) => unit(u).join("\n")).join("\n");
}

/** Checks each page of the wall, and that together they show every asset and alert. @param {Page} page @param {typeof daemon} from */
async function assertWholeWall(page, from) {
  const [{ assets }, { alerts }] = await Promise.all([from.api("/assets"), from.api("/alerts")]);
  const wanted = [
    ...assets.map((/** @type {Asset} */ { id }) => `#/assets/${id}`),
    ...alerts.map((/** @type {Alert} */ { id }) => `#/alerts?id=${id}`),
  ];
  for (const viewport of WALLS) {
    await page.setViewportSize(viewport);
    await page.reload();
    await drawn(page);
    const unseen = new Set(wanted);
    let turn = 0;
    await eventually(`the wall to show everything`, async () => {
      await page.clock.setFixedTime(10_000 * turn++);
      await page.clock.runFor(600);
      const shown = await page.evaluate(async () => {
        await fetch("web/icon.svg");
        const { scrollWidth, scrollHeight } = document.documentElement;
        const items = [...document.querySelectorAll("kalor-pager > div > :not([hidden])")];
        const bottom = (/** @type {Element | null} */ box) => box?.getBoundingClientRect().bottom ?? 0;
        const whole = items.filter((item) => bottom(item) <= Math.min(innerHeight, bottom(item.parentElement)) + 1);
        const links = whole.map((item) => item.querySelector("a")?.getAttribute("href") ?? "");
        return { size: { width: scrollWidth, height: scrollHeight }, links };
      });
      assert.deepEqual(shown.size, viewport);
      for (const link of shown.links) unseen.delete(link);
      assert.ok(turn < 100, `never shown whole: ${[...unseen]}`);
      return !unseen.size;
    });
  }
}

test("a back-pressure alert headlines the back-pressure and its limit, not the cleanliness", () =>
  visit(daemon.url, async (page) => {
    const card = cardOf(page, "Main condenser");
    await see(card, "Critical");
    assert.match(await card.locator(".headline").innerText(), /^\d\.\d\d\s*kPa$/);
    assert.match(await card.locator(".outlook").innerText(), /pressure\s+limit 1\.50\skPa/i);
    await assertAccessible(page);
  }));

test("an asset that cannot be judged has no old cleanliness or forecast, on its card or its page", () =>
  visit(daemon.url, async (page) => {
    const health = await daemon.api("/assets/superheater/health");
    assert.ok(health.state === "unknown" && health.cleanliness != null);
    const card = cardOf(page, "Final superheater");
    await see(card, "Not judged");
    assert.doesNotMatch(await card.innerText(), /% clean|days to|limit in sight|forecast/);
    await see(card, /Sensor fault · .-FSH OUTLET TEMP/);
    await go(page, "/assets/superheater");
    await see(page.locator(".summary"), /Not judged\s*last estimate .* on 1\d\sFeb\s2025/);
    assert.doesNotMatch(await page.locator(".summary").innerText(), /Outlook|Loss|Change a month/);
  }));

test("a time that is not today's has its date", () =>
  visit(daemon.url, async (page) => {
    await see(cardOf(page, "Economizer").getByRole("columnheader"), /^28\sFeb\s2025, 22:00$/);
    await see(cardOf(page, "Final superheater").getByRole("columnheader"), /^28\sFeb\s2025, 23:00$/);
  }));

test("a shelved alert's link leads to that alert", () =>
  visit(daemon.url, async (page) => {
    const [{ id }] = (await daemon.api("/alerts?asset=condenser&kind=limit")).alerts;
    await daemon.api(`/alerts/${id}/shelve`, JSON.stringify({ until: new Date(Date.now() + 3_600_000) }));
    await follow(cardOf(page, "Main condenser"), "Critical: Limit passed · shelved");
    await see(page, /Shelved by local until/);
  }));

test("a stopped feed is said first, and leaves no card normal", () =>
  visit(
    daemon.url,
    async (page) => {
      await see(cardOf(page, "Economizer"), "Normal");
      daemon.reload((plant) => plant.replace("[units.whole]", `[units.whole]\nexpect_every = "1s"`) + coolers(3, 10));
      await eventually("the new units", async () => (await daemon.api("/units")).units.length === 4);
      for (const unit of ["r0", "r1", "r2"])
        await daemon.api(`/units/${unit}/readings`, caseFile("double-pipe/log.csv"));
      await eventually("the alerts", async () => (await daemon.api("/alerts?kind=stale")).alerts.length === 4);
      await page.reload();
      await see(cardOf(page, "Economizer"), "No data");
      await see(cardOf(page, "Economizer"), /Last reading: 28\sFeb\s2025, 23:00/);
      await see(cardOf(page, "Main condenser"), "Critical");
      assert.doesNotMatch(await page.locator("main").innerText(), /normal|% clean/i);
      for (const name of ["Simulated unit", "Rig 0", "Rig 1", "Rig 2"]) {
        const box = await page.getByRole("link", { name: `Readings stopped · ${name}` }).boundingBox();
        assert.ok(box && box.y + box.height < 720, name);
      }
      await assertAccessible(page);
      await go(page, "/assets/economizer");
      await see(page.getByRole("heading", { level: 1 }), "No data");
      await go(page, "/plan");
      await see(page.getByRole("row", { name: "Economizer" }), "No data");
      await see(page.getByRole("row", { name: "Economizer" }), /on 28\sFeb\s2025/);
    },
    { viewport: WALLS[1] },
  ));

test("a wall of four units and 41 assets never scrolls, and shows each asset and alert in turn", () =>
  visit(`${daemon.url}/#/?wall=1`, async (page) => {
    /** @type {Alert[]} */
    const alerts = (await daemon.api("/alerts")).alerts;
    for (const kind of ["stale", "sensor", "limit"]) assert.ok(alerts.some((alert) => alert.kind === kind));
    await assertAccessible(page);
    await assertWholeWall(page, daemon);
  }));

test("so does a wall of one asset, and of a few", async (context) => {
  const site = `[site]\nname = "Workshop"\ntimezone = "UTC"\n`;
  const small = await startDaemon(site + coolers(1, 1));
  context.after(small.stop);
  await small.api("/units/r0/readings", caseFile("double-pipe/log.csv"));
  await visit(`${small.url}/#/?wall=1`, async (page) => {
    for (const count of [1, 8, 12]) {
      small.reload(() => site + coolers(1, count));
      await eventually("the assets", async () => (await small.api("/assets")).assets.length === count);
      await small.settle();
      await assertWholeWall(page, small);
    }
  });
});
