// The unit's page, its instruments and tag trends, on ten weeks of the simulated unit with one thermometer 3 K low.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { assertAccessible, cells, choose, drawn, follow, go, press, see, visit } from "./browser.js";
import { ROOT, caseFile, startDaemon } from "./daemon.js";

/** @import { Page } from "playwright-core" */

const WRONG = "HP4 FW OUTLET TEMP";
const PRICES = `
[units.whole.economics]
fuel_price = "7.5 USD/MMBtu"
[assets.economizer.economics]
cleaning_cost = "20000 USD"
`;
const withoutSite = (/** @type {string} */ text) => text.slice(text.indexOf("\n[units."));
// The coal unit gets no readings. It has two air heaters side by side, and a condenser that stands apart.
const coal = readFileSync(join(ROOT, "config/whole-unit.toml"), "utf8").replace(
  /(?<=assets\.|turbine = "|"heater-3", ")(deaerator|turbine|boiler)/g,
  "coal-$1",
);
const daemon = await startDaemon(
  caseFile("whole-unit/plant.toml").toString().replace("[site]", `[site]\ndate_order = "month-first"`) +
    PRICES +
    withoutSite(caseFile("gresik-superheater/plant.toml").toString()) +
    withoutSite(coal),
);
after(daemon.stop);

const [header, ...year] = gunzipSync(caseFile("whole-unit/year-a/log.csv.gz"))
  .toString()
  .trim()
  .split(/\r?\n/)
  .map((line) => line.split(","));
const rows = year.filter(([time]) => time < "2025-03-10");
const column = header.indexOf(WRONG);
for (const row of rows)
  if (row[0] >= "2025-02-18" && Number(row[column])) row[column] = (Number(row[column]) - 3).toFixed(2);
const newest = (/** @type {string} */ tag) => Number(rows[rows.length - 1][header.indexOf(tag)]);
await daemon.api("/units/whole/readings", [header, ...rows].join("\n"));
await daemon.api("/units/u3/readings", caseFile("gresik-superheater/log.csv"));
await daemon.settle();

/** @param {Page} page @param {string} name */
const box = (page, name) => page.locator(".box", { has: page.getByRole("heading", { name, exact: true }) });
/** In one step, since the page may be drawn again between two. @param {Page} page @param {string[]} names */
const placesOf = (page, names) =>
  page.evaluate(
    (names) =>
      names.map((name) => {
        const title = [...document.querySelectorAll(".box h3")].find(({ textContent }) => textContent === name);
        const { x = NaN, y = NaN } = title?.closest(".box")?.getBoundingClientRect() ?? {};
        return { x, y };
      }),
    names,
  );
/** The number in a text. @param {string} text */
const numberIn = (text) => parseFloat(text.replace("−", "-").replaceAll(",", ""));
/** The last value that the page's last chart draws of a tag, and its axis. @param {Page} page @param {string} tag @returns {Promise<[number, string]>} */
async function lastDrawn(page, tag) {
  await drawn(page);
  return page
    .locator("kalor-chart")
    .last()
    .evaluate((/** @type {any} */ chart, tag) => {
      const trace = chart.data.find((/** @type {any} */ { name }) => name === tag);
      return [trace.y.at(-2), chart.layout[trace.yaxis === "y2" ? "yaxis2" : "yaxis"].title.text];
    }, tag);
}

test("the drawing follows the plant file, and has the newest values and the suspect", () =>
  visit(`${daemon.url}/#/units/whole`, async (page) => {
    await assertAccessible(page);
    for (const row of [
      ["HP heater 5", "HP heater 4", "Deaerator", "LP heater 2", "LP heater 1"],
      ["Boiler", "Turbine cycle", "Main condenser"],
      ["Final superheater", "Economizer", "Air heater"],
    ]) {
      const places = await placesOf(page, row);
      assert.ok(
        places.every(({ x, y }, at) => !at || (x > places[at - 1].x && y === places[0].y)),
        row.join(),
      );
    }
    const count = (/** @type {string} */ carries) => page.locator(`kalor-drawing .pipe.${carries}`).count();
    assert.deepEqual(await Promise.all(["steam", "water", "bleed", "drains", "gas"].map(count)), [2, 6, 5, 3, 4]);
    await see(box(page, "Main condenser"), `${newest("CW OUTLET TEMP").toFixed(1)} °C`);
    await see(box(page, "Boiler"), /kJ\/kWh/);
    await see(box(page, "HP heater 4"), `Suspect: ${WRONG}`);
    await see(page, "They do not show the unit now.");
    await follow(box(page, "Economizer"), "Economizer");
    await page.waitForURL(/#\/assets\/economizer$/);
  }));

test("on a phone every tab fits, for a whole unit, one exchanger and a unit with no readings", () =>
  visit(
    daemon.url,
    async (page) => {
      await drawn(page);
      for (const unit of ["whole", "u3", "coal"])
        for (const tab of ["/heat-rate", "/outage", "/instruments", "/trend", ""]) {
          await go(page, `/units/${unit}${tab}`);
          assert.equal(await page.getByText("This page cannot be shown").count(), 0, unit + tab);
          assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390, unit + tab);
        }
      await see(box(page, "Heater 6"), "No readings yet");
      assert.deepEqual(await page.locator(".together h3").allTextContents(), ["Air heater A", "Air heater B"]);
      await see(page, "Other equipment");
      await go(page, "/units/u3");
      await see(page.locator(".cold-outlet"), "°C");
      await assertAccessible(page);
    },
    { viewport: { width: 390, height: 800 } },
  ));

test("a bad reading is a dash, and a stopped feed leaves no asset looking normal", () =>
  visit(daemon.url, async (page) => {
    await page.route(/\/api\/v1\/units\?/, async (route) => {
      const reply = await (await route.fetch()).json();
      for (const unit of reply.units) unit.expect_every_seconds = 7200;
      await route.fulfill({ json: reply });
    });
    await page.route(/\/whole\/tags\?/, async (route) => {
      const reply = await (await route.fetch()).json();
      const tag = reply.tags.find((/** @type {Tag} */ { name }) => name === "CW OUTLET TEMP");
      Object.assign(tag, { value: -9999, quality: "implausible" });
      await route.fulfill({ json: reply });
    });
    await page.goto(`${daemon.url}/#/units/whole`);
    await page.reload();
    await see(box(page, "Main condenser"), "Implausible: CW OUTLET TEMP");
    assert.doesNotMatch(await page.locator("kalor-drawing").innerText(), /Normal|Cleanliness|9,999/);
  }));

test("the waterfall's steps lead from the target to the heat rate, which the days agree with", () =>
  visit(`${daemon.url}/#/units/whole/heat-rate`, async (page) => {
    await assertAccessible(page);
    const [target, ...steps] = (await page.locator(".waterfall .number").allTextContents()).map(numberIn);
    const [rate, losses] = [steps.pop() ?? NaN, await daemon.api("/units/whole/losses")];
    assert.deepEqual([target, rate], [losses.target, losses.heat_rate].map(Math.round));
    assert.ok(Math.abs(steps.reduce((sum, step) => sum + step, target) - rate) <= steps.length / 2 + 1);
    /** @type {DayRate} */
    const { day, ...ofDay } = losses.days[10];
    const alone = await daemon.api(`/units/whole/losses?from=${day}&to=${day}T23:00`);
    assert.deepEqual(ofDay, { heat_rate: alone.heat_rate, target: alone.target });
    assert.ok(losses.days.length > 20);
  }));

test("the outage plan prices a cleaning on the chosen day", () =>
  visit(`${daemon.url}/#/units/whole/outage`, async (page) => {
    await page.getByLabel("Next outage").fill("2025-06-01");
    await press(page, "Show");
    await see(page, "An outage on 1 Jun 2025");
    assert.match(page.url(), /outage=2025-06-01&following=2026-03-10/);
    assert.ok((await cells(page, "Economizer")).includes("20,000 USD"));
    await assertAccessible(page);
  }));

test("a tag is trended from the list and over a KPI, in the viewer's uoms", () =>
  visit(`${daemon.url}/#/data/tags?unit=whole`, async (page) => {
    await see(page, "A sensor alert names it");
    await follow(page, "MAIN STEAM PRESS");
    await page.waitForURL(/trend/);
    await page.getByLabel("With").selectOption("CW FLOW");
    await see(page, "CW FLOW, right axis");
    assert.deepEqual(await lastDrawn(page, "MAIN STEAM PRESS"), [newest("MAIN STEAM PRESS"), "barg"]);
    await choose(page, { "Units of measure": "us" });
    await see(page.locator("kalor-chart"), "psig");
    for (const [tag, factor, symbol] of /** @type {const} */ ([
      ["MAIN STEAM PRESS", 14.50377, "psig"],
      ["CW FLOW", 4.402868, "gpm"],
    ])) {
      const [value, axis] = await lastDrawn(page, tag);
      assert.ok(Math.abs(value / newest(tag) / factor - 1) < 1e-6 && axis === symbol, `${value} ${axis}`);
    }
    await assertAccessible(page);

    await go(page, "/assets/condenser?kpi=ttd&range=7d");
    await page.getByLabel("With", { exact: true }).selectOption("CW INLET TEMP");
    await see(page, "CW INLET TEMP at all loads");
    await page.reload();
    const [value, axis] = await lastDrawn(page, "CW INLET TEMP");
    assert.ok(Math.abs(value - (1.8 * newest("CW INLET TEMP") + 32)) < 1e-6 && axis === "°F");
    await see(page, "Show CW INLET TEMP as a table");
    await page.getByText("Show CW INLET TEMP as a table").click();
    const saved = page.waitForEvent("download");
    await press(page.locator("details[open]", { hasText: "CW INLET TEMP" }), "Download as CSV");
    const lines = readFileSync(await (await saved).path(), "utf8")
      .trim()
      .split(/\r?\n/);
    assert.match(lines[0], /CW INLET TEMP \[°F\]$/);
    assert.equal(Number(lines.at(-1)?.split(",")[1]), Number(value.toFixed(1)));
  }));

test("the suspect comes first with its error, and recording its calibration clears it", () =>
  visit(`${daemon.url}/#/units/whole/instruments`, async (page) => {
    await assertAccessible(page);
    const first = page.locator(".instrument").first();
    assert.equal(await first.locator("h2").textContent(), WRONG);
    const [state, , error] = await cells(page, WRONG);
    assert.ok(state === "Suspect" && Math.abs(numberIn(error) + 3) < 0.4, error);
    await press(first, `Record a calibration: ${WRONG}`);
    await page.getByLabel("Time at the site").fill("2025-03-05T08:00");
    await press(page.getByRole("dialog"), "Record");
    await see(page, "No instrument is suspect.");
    assert.ok((await cells(page, WRONG)).includes("5 Mar 2025"));
  }));
