// Downloads, the plan and the report, on nine simulated months in which a condenser fouls.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { gunzipSync } from "node:zlib";
import { assertAccessible, cells, choose, drawn, go, see, visit } from "./browser.js";
import { caseFile, startDaemon } from "./daemon.js";

const PRICES = "[units.whole.economics]\nfuel_price = '8 USD/GJ'\n[assets.condenser.economics]\ncleaning_cost = 40000";
const LIMITS = "[assets.condenser.limits]\ncleanliness = { warn_below = 0.95, critical_below = 0.88 }";
const daemon = await startDaemon(`${caseFile("whole-unit/plant.toml")}\n${PRICES}\n${LIMITS}`);
after(daemon.stop);
const log = gunzipSync(caseFile("whole-unit/year-a/log.csv.gz")).toString().trim().split("\n");
await daemon.api("/units/whole/readings", [log[0], ...log.slice(1).filter((row) => row < "2025-09-27"), ""].join("\n"));
await daemon.api("/assets/condenser/events", `{"kind": "exclusion", "time": "2025-03-10", "until": "2025-03-12"}`);
await daemon.settle();

/** @param {import("playwright-core").Page} page @param {string} name @param {number} which */
async function download(page, name, which) {
  await drawn(page);
  const coming = page.waitForEvent("download");
  await page.getByRole("button", { name }).nth(which).click();
  return readFileSync(await (await coming).path(), "utf8");
}

/** @param {import("playwright-core").Page} page */
const csv = async (page, which = 0) => (await download(page, "CSV", which)).trim().split("\n");

/** @param {string} query @returns {Promise<any[]>} */
const points = async (query) => (await daemon.api(`/assets/condenser/kpis?limit=10000&${query}`)).points;

test("a download holds the points that are drawn, and the left-out ones only if they are", () =>
  visit(daemon.url, async (page) => {
    const period = "from=2025-03-08&to=2025-03-15";
    await go(page, `/assets/condenser?${period}`);
    const [rows, all] = [await csv(page), await points(period)];
    const markers = await page.locator("kalor-chart").first().locator(".trace").first().locator(".point").count();
    assert.equal(rows[0], "Time at the site,Load point,Load [MW],Cleanliness [%]");
    assert.match(rows[1], /^2025-03-08 \d\d:00:00,\w+,[\d.]+,\d+(\.\d)?$/);
    assert.ok(rows.length - 1 === markers && markers < all.length, `${rows.length}, ${markers} and ${all.length}`);
    assert.match(await download(page, "Excel", 0), /^PK/);
    await go(page, `/assets/condenser?${period}&left-out=1`);
    const more = await csv(page);
    assert.ok(more[0].endsWith(",Left out") && more.length > rows.length, more[0]);
  }));

test("a long range downloads by load point, in the viewer's uoms and language", () =>
  visit(`${daemon.url}/#/assets/condenser?kpi=back_pressure&range=all`, async (page) => {
    await see(page, "Typical of each day");
    await choose(page, { "Units of measure": "us" });
    await see(page, "inHg");
    const [header, ...rows] = await csv(page, 1);
    assert.match(header, /^Day,Load point,Load \[MW\],Back-pressure \[inHg\],Expected when clean \[inHg\],Lowest/);
    const inches = (/** @type {number} */ value) => Number(value.toFixed(value < 1 ? 3 : 2));
    const days = await points("bucket=1d&load_point=maximum&kpi=back_pressure");
    assert.deepEqual(
      rows.map((row) => row.split(",")).flatMap((row) => (row[1] === "maximum" ? [[row[0], Number(row[3])]] : [])),
      days.map((day) => [day.time.slice(0, 10), inches(day.back_pressure / 3.386388640341)]),
    );
    await choose(page, { Language: "id" });
    await see(page, "Kebersihan");
    assert.match((await csv(page))[0], /^Hari,.*Kebersihan \[%\]/);
  }));

test("a table that is not one is refused", async () => {
  const send = (/** @type {object} */ table) => daemon.api("/tables", JSON.stringify({ format: "csv", ...table }));
  await assert.rejects(send({ headings: [], rows: [] }), /from 1 to 1000/);
  await assert.rejects(send({ headings: ["a"], rows: [[1], [1, 2]] }), /row 2 does not have/);
  await assert.rejects(send({ headings: ["a"], rows: [[{ time: "noon" }]] }), /rows\[0\]\[0\]/);
});

test("the plan says why an asset is due, what it has lost and what a cleaning costs", () =>
  visit(`${daemon.url}/#/plan`, async (page) => {
    const { name, loss } = await daemon.api("/assets/condenser/health");
    const row = (await cells(page, name)).join("|");
    assert.match(row, /the cheapest day|fell below 95 %/);
    assert.ok(row.includes(`|${Math.round(loss.this_cycle).toLocaleString("en")} USD|`), row);
    assert.match(row, /a cleaning costs 40,000 USD/);
    await see(page, "Due is the earlier of two days");
    await assertAccessible(page);
    const rows = await csv(page);
    assert.match(rows[0], /^Asset,Unit,State,Cleanliness \[%\].*Lost so far,Cost of a cleaning/);
    assert.ok(rows.some((line) => line.startsWith(name) && line.includes(`,${Math.round(loss.this_cycle)},40000,USD`)));
  }));

test("the report's start and end are the trend's estimates", () =>
  visit(`${daemon.url}/#/plan/report?from=2025-08-01&to=2025-09-01`, async (page) => {
    const [start, end] = await Promise.all(
      ["2025-08-02", "2025-09-01"].map((to) => daemon.api(`/assets/condenser/health?to=${to}`)),
    );
    assert.ok(end.as_of < "2025-09-01" && end.cleanliness < start.cleanliness, JSON.stringify(end));
    assert.deepEqual(
      (await cells(page, start.name)).slice(0, 2),
      [start, end].map(({ cleanliness }) => `${(100 * cleanliness).toFixed(1)} %`),
    );
    assert.match((await cells(page, start.name))[2], /^−\d+\.\d %± \d\.\d %$/);
  }));

test("a past period does not show an alert's later severity, on the page or in the file", async () => {
  /** @type {Alert[]} */
  const [alert] = (await daemon.api("/alerts?asset=condenser&kind=fouling&state=all")).alerts;
  const [warned, worse] = alert.history;
  assert.deepEqual([warned.severity, worse.severity], ["warning", "critical"]);
  const past = `from=${warned.time.slice(0, 10)}&to=${new Date(Date.parse(worse.time) - 3 * 864e5).toISOString().slice(0, 10)}`;
  const file = async (/** @type {string} */ query) =>
    (await fetch(`${daemon.url}/api/v1/units/whole/report?${query}`)).text();
  const [then, now] = [await file(past), await file("")];
  assert.ok(then.includes("Fouling alert (warning)") && !then.includes("Critical") && now.includes("Critical"), then);
  for (const words of ["Lost so far, USD", "A cleaning, USD", "Due is the earlier"]) assert.ok(now.includes(words));
  await visit(`${daemon.url}/#/plan/report?${past}`, async (page) => {
    await see(page, /Alert: Fouling\. Warning from [^,]+, active at the period's end\./);
    await drawn(page);
    const red = 'kalor-chart :is(.point, .shapelayer path)[style*="fill: rgb(196, 38, 43)"]';
    assert.equal(await page.locator(red).count(), 0);
    await go(page, "/plan/report");
    await see(page, /Warning from .*, Critical from/);
    assert.ok((await page.locator(red).count()) > 0);
  });
});
