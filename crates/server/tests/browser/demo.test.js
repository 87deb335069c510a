// The demo's simulated unit, as an operator and a planner use it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { assertAccessible, cells, drawn, follow, go, press, see, visit } from "./browser.js";
import { eventually, startDaemon } from "./daemon.js";

const NOTE = "Checked <script>alert(1)</script> & <b>passed on</b>";
const PAGES = [
  "/",
  "/assets/hp-5",
  "/assets/hp-5/load",
  "/assets/hp-5/worksheet",
  "/assets/condenser/what-if",
  "/assets/condenser/events",
  "/alerts",
  "/alerts/history",
  "/plan",
  "/plan/losses",
  "/plan/report",
  "/data",
  "/data/round",
  "/data/tags",
  "/data/imports",
];

let daemon = await startDaemon();
after(() => daemon.stop());

const DAY = 86_400_000;
/** The site's date at a time, or so many days from it. @param {string | number} time */
const siteDay = (time, days = 0) =>
  new Date(new Date(time).getTime() + days * DAY).toLocaleDateString("sv", { timeZone: "Asia/Jakarta" });
const newest = async () => (await daemon.api("/units/sim")).newest_reading;
const started = await newest();

test("it is named as simulated, is fouling at a cost, and names its drifting instrument", () =>
  visit(daemon.url, async (page) => {
    await see(page.getByRole("banner"), /simulated/);
    await see(page, /Newest reading \d+ (second|minute)s? ago/);
    await see(page, "Sensor fault · LP2 SHELL PRESS");
    await see(page, "These values include an instrument's error.");
    assert.doesNotMatch(await page.locator("main").innerText(), /Learning|Old data|No data/i);
    const { state, due, loss } = await daemon.api("/assets/condenser/health");
    assert.ok(["warning", "critical"].includes(state) && due && loss.per_day > 0);
    await go(page, "/plan");
    await see(page, /USD\/day/);
    assert.doesNotMatch(await page.locator("main").innerText(), /Learning/i);
  }));

test("the published cases stand apart, as worked examples", () =>
  visit(daemon.url, async (page) => {
    const examples = page.locator("section", { has: page.getByRole("heading", { name: "Worked examples" }) });
    await examples.waitFor();
    assert.equal(await examples.getByRole("article").count(), 5);
    await follow(examples, "Final superheater");
    await see(page.getByRole("heading", { level: 1 }), "Worked example");
    await follow(page, "By load");
    assert.deepEqual(await cells(page, "Share of the fuel heat %"), ["9.78", "9.84", "10.01"]);
    assert.doesNotMatch(await page.locator("main").innerText(), /Learning|Old data/);
    assert.equal((await daemon.api("/plan?unit=u3")).assets.length, 1);
  }));

test("every page is accessible on a desk, in the light", () =>
  visit(daemon.url, async (page) => {
    for (const path of PAGES) {
      await go(page, path);
      await assertAccessible(page);
    }
  }));

test("every page fits a phone, and is legible in the dark", () =>
  visit(
    daemon.url,
    async (page) => {
      for (const path of PAGES) {
        await go(page, path);
        assert.ok(await page.evaluate("document.documentElement.scrollWidth <= 360"), path);
        if (["/", "/assets/hp-5", "/alerts", "/plan"].includes(path)) await assertAccessible(page);
      }
    },
    { viewport: { width: 360, height: 740 }, colorScheme: "dark", hasTouch: true },
  ));

test("every asset's tabs can be drawn, however few its points", () =>
  visit(daemon.url, async (page) => {
    for (const { id, name } of (await daemon.api("/assets")).assets) {
      const { usable } = await daemon.api(`/assets/${id}/latest`);
      for (const tab of ["", "/load", "/worksheet"]) {
        await go(page, `/assets/${id}${tab}`);
        await page.getByRole("heading", { name, level: 1 }).waitFor();
        if (tab === "/load" && !usable) await see(page, "Every point so far is left out.");
        else assert.ok(await page.locator("main table, kalor-chart").count(), id + tab);
      }
    }
  }));

test("the overview has the worst asset first, with the daemon's figures", () =>
  visit(daemon.url, async (page) => {
    const [worst] = (await daemon.api("/plan")).assets;
    const card = page.getByRole("article").first();
    await see(card, worst.name);
    await see(card, `${(100 * worst.cleanliness).toFixed(1)}% clean`);
    await see(card, /Critical|Warning/);
  }));

test("the loss table has the daemon's largest loss first, and its report can be fetched", () =>
  visit(daemon.url, async (page) => {
    const [largest] = (await daemon.api("/units/sim/losses")).losses;
    await go(page, "/plan/losses?unit=sim");
    await see(page.getByRole("row").nth(1), `+${largest.percent.toFixed(2)}`);
    const link = await page.getByRole("link", { name: "Report", exact: true }).getAttribute("href");
    const report = await fetch(new URL(link ?? "", page.url()));
    assert.match(await report.text(), /^<!DOCTYPE html>/);
  }));

test("the history is drawn from days, and zooming puts the range in the address and fetches the points", () =>
  visit(`${daemon.url}/#/assets/condenser`, async (page) => {
    await see(page, "Typical of each day");
    assert.equal(await page.getByLabel("To", { exact: true }).inputValue(), siteDay(await newest()));
    await drawn(page);
    const area = page.locator("kalor-chart .nsewdrag").first();
    await area.scrollIntoViewIfNeeded();
    const { x, y, width, height } = (await area.boundingBox()) ?? assert.fail("no chart");
    await page.mouse.move(x + 0.3 * width, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 0.34 * width, y + height / 2, { steps: 4 });
    await page.mouse.up();
    await see(page, "Each point");
    const [, from, to] = /from=([\d-]{10}).*&to=([\d-]{10})/.exec(page.url()) ?? assert.fail(page.url());
    assert.ok(siteDay(started, -290) < from && from < to && to < siteDay(started, -120), page.url());

    const download = page.waitForEvent("download");
    await page.getByRole("button", { name: "Download as CSV" }).first().click();
    const rows = readFileSync(await (await download).path(), "utf8")
      .trim()
      .split("\n");
    assert.match(rows[0], /Cleanliness \[%\]/);
    assert.ok(rows.length > 100 && rows.length < 700, `${rows.length} rows`);
  }));

test("a heater's profile has its three zones", () =>
  visit(`${daemon.url}/#/assets/hp-5/worksheet`, async (page) => {
    for (const zone of ["Desuperheating", "Condensing", "Subcooling"]) await see(page.locator("kalor-chart"), zone);
  }));

test("an alert is acknowledged with a note that stays text, and shelved", () =>
  visit(`${daemon.url}/#/alerts?asset=condenser`, async (page) => {
    await see(page, (await daemon.api("/alerts?asset=condenser")).alerts[0].causes[0].cause);
    await press(page, "Acknowledge");
    await page.getByLabel("Note").fill(NOTE);
    await assertAccessible(page);
    await press(page.getByRole("dialog"), "Acknowledge");
    await see(page.locator(".note"), NOTE);
    assert.equal((await daemon.api("/alerts?asset=condenser")).alerts[0].acknowledged.note, NOTE);

    await press(page, "Shelve");
    await press(page.getByRole("dialog"), "Shelve");
    await see(page, "No alert is active.");
    await follow(page, "Shelved (1)");
    await see(page, /Shelved by local until/);
  }));

test("a cleaning that was only detected is recorded, and its recovery is shown", () =>
  visit(`${daemon.url}/#/plan`, async (page) => {
    // The demo's own record is taken away, so that Kalor must find the cleaning by itself.
    const events = async () => (await daemon.api("/assets/lp-1/events")).events;
    const [{ id, time }] = await events();
    await fetch(`${daemon.url}/api/v1/assets/lp-1/events/${id}`, { method: "DELETE" });
    await eventually("it to be detected", async () => (await events())[0]?.detected);
    await press(page.getByRole("row", { name: "LP heater 1" }), "Record an event of LP heater 1");
    await page.getByLabel("Time at the site").fill(`${siteDay(time)}T00:00`);
    await page.getByLabel("Note").fill(NOTE);
    await assertAccessible(page);
    await press(page.getByRole("dialog"), "Record");
    const entry = page.getByRole("listitem").filter({ hasText: NOTE });
    await see(entry, new RegExp(`${Number(siteDay(time).slice(8))}\\s\\w+\\s\\d{4}, 00:00 · recorded by local`));
    const [before, after] = (await cells(entry, "maximum")).map(parseFloat);
    assert.ok(before < 92 && after > 97, `${before} % and then ${after} %`);

    await go(page, `/plan/report?unit=sim&from=${siteDay(time, -7)}&to=${siteDay(time, 7)}`);
    await see(page, `Cleaning: ${NOTE}`);
    await page.emulateMedia({ media: "print" });
    assert.equal(await page.getByRole("navigation").count(), 0);
  }));

test("a plugging is recorded, corrected and removed", () =>
  visit(`${daemon.url}/#/assets/u3-superheater/events`, async (page) => {
    await press(page, "Record an event");
    await page.getByLabel("Kind").selectOption("plugging");
    await page.getByLabel("Tubes now plugged").fill("12");
    await press(page.getByRole("dialog"), "Record");
    await see(page, "12 plugged");
    await press(page, "Correct");
    await page.getByLabel("Tubes now plugged").fill("21");
    await press(page, "Save");
    await see(page, "21 plugged");
    await press(page, "Correct");
    await press(page, "Remove");
    await press(page, "Remove");
    await see(page, "Nothing is on record.");
  }));

test("new rows arrive by themselves, and a second start goes on from them", async () => {
  await eventually("a new row", async () => (await newest()) > started);
  const facts = async () => [
    (await daemon.api("/units/sim/readings?limit=1")).readings,
    (await daemon.api("/assets/lp-1/events")).events.map((/** @type {PlantEvent} */ { id }) => id),
    (await daemon.api("/alerts")).alerts.map((/** @type {Alert} */ { id }) => id),
  ];
  const before = await facts();
  daemon = await daemon.restart();
  assert.deepEqual(await facts(), before);
});

test("when the daemon stops, the overview says so and keeps its figures", () =>
  visit(
    daemon.url,
    async (page) => {
      await see(page, "Simulated unit");
      await daemon.stop();
      await see(page.getByRole("alert"), "Kalor cannot be reached. What you see is from");
      assert.equal(await page.getByRole("article").count(), 16);
    },
    { expected: /net::ERR_/ },
  ));
