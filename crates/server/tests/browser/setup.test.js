// From an empty browser tab to a watched superheater, through the forms alone; and the edits that follow.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { assertAccessible, cells, drawn, follow, go, press, see, visit } from "./browser.js";
import { ROOT, caseFile, eventually, startDaemon } from "./daemon.js";

/** @import { Locator, Page } from "playwright-core" */

let daemon = await startDaemon(null);
after(() => daemon.stop());

const SHARE = "Share of the fuel heat";
const GAS = {
  N2: 1.164,
  CO2: 0.858,
  CH4: 92.669,
  C2H6: 4.315,
  C3H8: 0.917,
  iC4H10: 0.042,
  nC4H10: 0.006,
  C6H14: 0.029,
};

/** @param {Page | Locator} within @param {string} label @param {string | number} text */
async function type(within, label, text) {
  const box = within.getByLabel(label, { exact: true }).filter({ visible: true });
  await box.fill(String(text));
  await box.blur();
}

/** Opens a fold, and gives it. @param {Page} page @param {string} title */
async function unfold(page, title) {
  const summary = page.locator("summary", { hasText: new RegExp(`^${title}`) });
  await summary.click();
  return summary.locator("..");
}

/** @param {Page} page @param {string} place @param {string} number @param {string} uom */
async function fix(page, place, number, uom) {
  await page.getByRole("button", { name: new RegExp(`^${place} ?:`) }).click();
  await page.getByLabel("Uom of Or a fixed value").selectOption(uom);
  await type(page, "Or a fixed value", number);
  await press(page.getByRole("dialog"), "Use");
}

/** @param {Page} page @param {string} name */
async function step(page, name) {
  await follow(page.getByRole("navigation", { name: "Set-up" }), name);
  await page.locator(".steps [aria-current]", { hasText: name }).waitFor();
}

/** The published figure, on the asset's own page. @param {Page} page */
async function readShare(page) {
  await daemon.settle();
  await go(page, "/assets/final-superheater/load");
  await eventually("the share", async () => (await cells(page, SHARE)).includes("9.78"));
}

const inForce = async () => (await daemon.api("/plant-file")).document;

test("a superheater is set up from its sheet, and half-done work survives a reload", () =>
  visit(
    daemon.url,
    async (page) => {
      await see(page, "Kalor has no plant yet.");
      await assertAccessible(page);
      await type(page, "Site name", "Gresik");
      await type(page, "Time zone", "Asia/Jakarta");
      await page.getByLabel("Drop a sheet").setInputFiles(join(ROOT, "cases/gresik-superheater/log.csv"));
      await page.getByRole("button", { name: /day.first/i }).click();
      await see(page, /1.Feb.2015, 20:00/);
      await assertAccessible(page);

      await follow(page, "Next: Tags");
      assert.deepEqual((await cells(page, "MAIN STEAM FLOW")).slice(0, 3), ["297.3", "415.9", "515.3"]);
      await page.getByLabel("Search").fill("burner");
      assert.equal(await page.locator("tbody tr:visible").count(), 2);
      await assertAccessible(page);

      await follow(page, "Next: Equipment");
      await page.getByLabel("Kind").selectOption("superheater");
      await type(page, "Name", "Final superheater");
      await press(page, "Add");
      await press(page, "Use all proposals");
      assert.match(await page.getByRole("group", { name: "Flue gas out" }).innerText(), /Choose…/);
      await fix(page, "Cold stream in, Pressure", "169.995", "kg/cm2g");
      await page.getByRole("button", { name: /^Fuel, Flow ?:/ }).click();
      await assertAccessible(page);
      await press(page.getByRole("dialog"), "Use");
      await fix(page, "Fuel, Flue gas CO₂, dry", "9.775", "%");

      await page.reload();
      await see(page, "Fixed at 9.775 %");
      const gas = await unfold(page, "Gas composition");
      await type(gas, "CH4", 50);
      await gas.locator(".mistake").waitFor();
      for (const [name, share] of Object.entries(GAS)) await type(gas, name, share);
      await eventually("the preview", async () => (await cells(page, SHARE))[0] === "9.78");
      await assertAccessible(page);

      await follow(page, "Next: Baseline and load");
      const plot = page.locator(".plot");
      await plot.scrollIntoViewIfNeeded();
      const { x, y, width } = /** @type {{ x: number, y: number, width: number }} */ (await plot.boundingBox());
      await page.mouse.move(x + 5, y + 3);
      await page.mouse.down();
      await page.mouse.move(x + width - 5, y + 3, { steps: 3 });
      await page.mouse.up();
      assert.equal(await page.getByLabel("Last day").inputValue(), "2015-02-11");
      const edge = page.getByLabel("From", { exact: true }).nth(1);
      const drafted = Number(await edge.inputValue());
      await page.locator(`.edge[data-edge="${drafted}"]`).dragTo(plot, { targetPosition: { x: 50, y: 175 } });
      assert.notEqual(Number(await edge.inputValue()), drafted);
      assert.equal(await page.getByLabel("Below").first().inputValue(), await edge.inputValue());
      await type(page.locator(".row", { hasText: "Below" }).first(), "Name", "minimum");
      await assertAccessible(page);

      await step(page, "Prices and limits");
      await assertAccessible(page);
      await step(page, "Review and save");
      await type(page, "Note for the list of revisions", "First");
      await assertAccessible(page);
      await press(page, "Save and compute");
      await see(page, "log.csv is imported. Readings: 33.");
      await readShare(page);

      const { site, units, assets, layouts } = await inForce();
      assert.deepEqual([site.name, site.timezone], ["Gresik", "Asia/Jakarta"]);
      assert.deepEqual(units.u1.baseline, ["2015-02-01", "2015-02-12"]);
      assert.ok(units.u1.load_points.minimum);
      assert.deepEqual(layouts, { sheet: { date_order: "day-first" } });
      assert.deepEqual(assets["final-superheater"].cold.inlet, [
        "A-FINAL SUPERHEATER INLET TEMP",
        "B-FINAL SUPERHEATER INLET TEMP",
      ]);
    },
    { expected: /422.*plant-file\/survey/ },
  ));

test("it is the same after a restart, and after a backup and restore", async () => {
  daemon = await daemon.restart();
  await visit(daemon.url, readShare);
  const copy = daemon.restoredCopy();
  await daemon.stop();
  daemon = await startDaemon(null, copy);
  await visit(daemon.url, readShare);
});

test("a later edit shows what it changes, and can be gone back from", () =>
  visit(`${daemon.url}/#/setup`, async (page) => {
    await fix(page, "Cold stream in, Pressure", "120", "barg");
    const general = await unfold(page, "General");
    await type(general, "Area", -5);
    await general.locator(".field:has([aria-invalid=true]) .mistake").waitFor();
    await type(general, "Area", 1218.5);
    const limits = await unfold(page, "Limits");
    await limits.getByLabel("KPI").selectOption("duty_share");
    await press(limits, "Add");
    await type(limits, "Warn below", 5);
    await step(page, "Review and save");
    await see(page, "Its history is computed again");
    assert.deepEqual(await cells(page, "Final superheater › Area"), ["–", "1218.5 m2"]);
    assert.match((await cells(page, SHARE))[0], /was 9.78/);
    assert.equal((await inForce()).assets["final-superheater"].area, undefined);
    await press(page, "Save and compute");
    await see(page, "Saved as revision 2.");
    assert.deepEqual((await inForce()).assets["final-superheater"].limits, { duty_share: { warn_below: 5 } });

    await step(page, "Revisions");
    assert.equal((await cells(page, "1"))[2], "First");
    await assertAccessible(page);
    await press(page, "Go back to this");
    await press(page, "See what changes");
    await press(page, "Save and compute");
    await see(page, "Saved as revision 3.");
    await readShare(page);
  }));

test("the text can be edited, and a save by somebody else is not overwritten unseen", () =>
  visit(
    `${daemon.url}/#/setup/text`,
    async (page) => {
      const { text, revision } = await daemon.api("/plant-file");
      await type(page, "The plant file", `${text}\n[broken`);
      await page.getByRole("button", { name: /^Line \d+/ }).waitFor();
      await assertAccessible(page);
      await step(page, "Equipment");
      await see(page, "The text is not valid TOML");
      await step(page, "TOML");
      await type(page, "The plant file", `# Mine\n${text}`);
      await step(page, "Review and save");
      const body = JSON.stringify({ text: `# Theirs\n${text}`, base_revision: revision });
      await fetch(`${daemon.url}/api/v1/plant-file`, {
        method: "PUT",
        body,
        headers: { "Content-Type": "application/json" },
      });
      await press(page, "Save and compute");
      await see(page, "was saved after you began");
      assert.match((await daemon.api("/plant-file")).text, /^# Theirs/);
      await press(page, "Discard");
      await press(page.getByRole("dialog"), "Discard");
      await see(page, "There is nothing to save.");
    },
    { expected: /409/ },
  ));

test("a second unit comes from a sheet with a doubtful pressure, and is removed again", () =>
  visit(`${daemon.url}/#/setup`, async (page) => {
    const sheet = [
      "Time,HEATER 1 SHELL PRESS,HEATER 1 FW IN,HEATER 1 FW OUT",
      ",bar,°C,°C",
      "2025-01-01 10:00,9,150,177",
      ...[11, 12, 13, 14, 15, 16].map((hour) => `2025-01-01 ${hour}:00,9.${hour},150.${hour},177.${hour}`),
    ].join("\n");
    await press(page, "Add a unit");
    await type(page.getByRole("dialog"), "Name", "Unit 4");
    await press(page.getByRole("dialog"), "Add");
    await page
      .getByLabel("Drop a sheet")
      .setInputFiles({ name: "four.csv", mimeType: "text/csv", buffer: Buffer.from(sheet) });
    await see(page, "First rows, as understood");
    await step(page, "Equipment");
    await page.getByLabel("Kind").selectOption("feedwater-heater");
    await type(page, "Name", "Heater 1");
    await press(page, "Add");
    await page.getByRole("button", { name: /^Water in, Temperature ?:/ }).click();
    await page.getByRole("checkbox", { name: /^HEATER 1 FW OUT/ }).check();
    assert.equal(await page.getByRole("checkbox", { name: /^HEATER 1 FW IN/ }).isChecked(), false);
    await press(page, "Cancel");
    await press(page, "Use all proposals");
    await step(page, "Tags");
    await press(page, "More about HEATER 1 FW IN");
    await type(page, "Description", "Not meant");
    await press(page, "Cancel");
    await step(page, "Review and save");
    await press(page, "Save and compute");
    await see(page, "Nothing was saved.");
    await press(page, "Gauge");
    await press(page, "Save and compute");
    await see(page, "four.csv is imported.");
    assert.equal((await inForce()).units["unit-4"].tags["HEATER 1 SHELL PRESS"], "barg");
    assert.equal((await inForce()).units["unit-4"].tags["HEATER 1 FW IN"], "°C");
    assert.equal((await inForce()).units["unit-4"].expect_every, undefined);

    await step(page, "Prices and limits");
    await press(page, "Remove");
    await press(page.getByRole("dialog"), "Remove");
    await see(page, "Removed");
    await press(page, "Save and compute");
    await see(page, "Saved as revision");
    assert.deepEqual(Object.keys((await inForce()).assets), ["final-superheater"]);
  }));

test("a viewer without the admin role is told who can set up", async () => {
  const token = daemon.token("wall", "read");
  const extraHTTPHeaders = { Authorization: `Bearer ${token}` };
  await eventually("the token", async () => (await fetch(`${daemon.url}/api/v1/site`)).status === 401);
  await visit(`${daemon.url}/#/setup`, (page) => see(page, "Somebody with the admin role"), { extraHTTPHeaders });
});

test("with --config the file rules, and the edited one is a download with its comments", async () => {
  await daemon.stop();
  daemon = await startDaemon(caseFile("gresik-superheater/plant.toml").toString());
  await visit(`${daemon.url}/#/setup/sheet`, async (page) => {
    await drawn(page);
    await see(page, "so that file rules");
    await type(page, "Site name", "Gresik 3");
    await step(page, "Review and save");
    assert.equal(await page.getByRole("button", { name: "Save and compute" }).count(), 0);
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Download the edited file")]);
    const expected = caseFile("gresik-superheater/plant.toml").toString().replace('"Gresik"', '"Gresik 3"');
    assert.equal(readFileSync(await download.path(), "utf8"), expected);
    assert.equal((await daemon.api("/site")).name, "Gresik");
  });
});
