// Uploads and typed rounds: nothing is lost without a word.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { assertAccessible, cells, drawn, follow, go, press, see, visit } from "./browser.js";
import { caseFile, startDaemon } from "./daemon.js";

/** @import { Page } from "playwright-core" */

const KEPT = `\n[layouts.logger]\ncolumn = ["1=time", "2=tag:OIL IN"]\n`;
const daemon = await startDaemon(caseFile("double-pipe/plant.toml").toString() + KEPT);
after(daemon.stop);

const [UPLOAD, ROUND] = [`${daemon.url}/#/data`, `${daemon.url}/#/data/round`];
const REFUSED = { expected: /status of 422/ };

/** The values of one day. @param {string} day */
const storedOn = async (day) =>
  (await daemon.api(`/units/rig/readings?from=${day}&to=${day}T23:59`)).readings.map(
    (/** @type {any} */ { value }) => value,
  );
/** @param {Page} page @param {Record<string, string>} files */
const upload = (page, files) =>
  page
    .getByLabel("Drop a sheet")
    .setInputFiles(
      Object.entries(files).map(([name, text]) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) })),
    );
/** @param {string} day */
const sheet = (day, value = 110) => `Time,OIL IN\n${day} 08:00,${value}\n`;

/** Keeps requests waiting until the function that it gives is called. @param {Page} page @param {(url: URL) => boolean} which */
async function hold(page, which) {
  /** @type {(value?: unknown) => void} */
  let release = () => {};
  const released = new Promise((resolve) => (release = resolve));
  await page.route(which, (route) => released.then(() => route.continue()).catch(() => {}));
  return release;
}

test("every one of several files is shown and stored, and a refused one holds up no other", () =>
  visit(
    UPLOAD,
    async (page) => {
      await upload(page, { "a.csv": sheet("2024-01-01"), "b.csv": "Dear all\n", "c.csv": sheet("2024-01-02", 111) });
      await see(page, "b.csv cannot be used.");
      await assertAccessible(page);
      await go(page, "/data/imports");
      await go(page, "/data");
      await press(page, "Store the 2 sheets that are ready");
      await page.getByText("Stored: 1 new").nth(1).waitFor();
      assert.deepEqual([await storedOn("2024-01-01"), await storedOn("2024-01-02")], [[110], [111]]);
    },
    REFUSED,
  ));

test("a refused sheet is put right with a column's role, or with a kept layout", () =>
  visit(
    UPLOAD,
    async (page) => {
      await upload(page, { "logger.csv": "Time,Channel A\n2024-01-03 08:00,112\n" });
      await page.getByLabel("Column 2 holds").selectOption("tag:OIL IN");
      assert.deepEqual(await cells(page.getByRole("group", { name: "First rows" }), "OIL IN"), ["112 °C"]);
      await assertAccessible(page);
      await press(page, "Take back Column 2: OIL IN");
      await see(page, "logger.csv cannot be used.");
      await page.getByLabel("Kept layout").selectOption("logger");
      await press(page, "Store in rig");
      await see(page, "Stored: 1 new");
      assert.deepEqual(await storedOn("2024-01-03"), [112]);
    },
    REFUSED,
  ));

test("a doubt is settled with a button, and the other files can be read the same way", () =>
  visit(
    UPLOAD,
    async (page) => {
      const twice = (/** @type {string} */ day) => `Time,OIL IN,OIL IN\n${day} 08:00,101,120\n${day} 09:00,102,121\n`;
      await upload(page, { "one.csv": twice("2024-01-04"), "two.csv": twice("2024-01-05") });
      await see(page, "two.csv cannot be used.");
      await page.getByRole("button", { name: "Column 3: Ignore" }).first().click();
      await press(page, "Read the others like one.csv");
      await press(page, "Store the 2 sheets that are ready");
      await page.getByText("Stored: 2 new").nth(1).waitFor();
      assert.deepEqual(await storedOn("2024-01-05"), [101, 102]);
    },
    REFUSED,
  ));

test("day and month are settled with a button", () =>
  visit(
    UPLOAD,
    async (page) => {
      await upload(page, { "dates.csv": sheet("02/01/2023") });
      await press(page, "Dates: Day first");
      await see(page, "2 Jan 2023, 08:00");
    },
    REFUSED,
  ));

test("a sheet whose rows are all left out is not called stored", () =>
  visit(UPLOAD, async (page) => {
    await upload(page, { "future.csv": sheet("2069-01-01") });
    await see(page, "No reading could be taken from it");
    assert.equal(await page.getByText("is stored already").count(), 0);
    await upload(page, { "again.csv": sheet("2024-01-01") });
    await see(page, "Every reading in it is stored already.");
  }));

test("the receipt says what was dropped", () =>
  visit(UPLOAD, async (page) => {
    const rows = ["2024-01-06 08:00,110,1", "2024-01-06 09:00,I/O Timeout,2", "2069-01-06 10:00,112,3"];
    await upload(page, { "mixed.csv": `Time,OIL IN,VIBRATION\n${rows.join("\n")}\n` });
    await press(page, "Store in rig");
    await see(page, /Stored: .*1 bad\. Rows left out: 1\. Names ignored: 1\./);
    for (const text of ["VIBRATION", "I/O Timeout", "Row 4, column 1", /Import \d+/]) await see(page, text);
    await assertAccessible(page);
  }));

test("Cancel cancels, while a sheet is read and while it is stored", () =>
  visit(UPLOAD, async (page) => {
    const read = await hold(page, (url) => url.search.includes("slow.csv"));
    await upload(page, { "slow.csv": sheet("2024-01-07") });
    await press(page, "Cancel");
    read();
    const store = await hold(page, (url) => url.search.includes("late.csv") && !url.search.includes("dry_run"));
    await upload(page, { "late.csv": sheet("2024-01-07") });
    await press(page, "Store in rig");
    await see(page, "Storing late.csv");
    await press(page, "Cancel");
    store();
    await see(page, "Cancelled. Nothing of it is stored.");
    assert.deepEqual([await storedOn("2024-01-07"), await page.getByText("slow.csv").count()], [[], 0]);
  }));

test("an undo names the imports that repeat it as the list does, and offers a way on", async () => {
  await daemon.api("/units/rig/readings?name=wrong.csv", sheet("2024-01-08"));
  const again = await daemon.api("/units/rig/readings?name=repeat.csv", sheet("2024-01-08"));
  await visit(
    `${daemon.url}/#/data/imports`,
    async (page) => {
      await see(page.getByRole("row", { name: "repeat.csv" }), `Import ${again.import} ·`);
      await press(page.getByRole("row", { name: "wrong.csv" }), "Undo");
      await press(page, "Undo the import");
      await see(page.getByRole("dialog").getByRole("listitem"), new RegExp(`repeat.csv.*Import ${again.import} ·`));
      await assertAccessible(page);
      await press(page, "Undo only this one");
      await page.getByRole("row", { name: /wrong\.csv.*Undone by/ }).waitFor();
    },
    { expected: /status of 409/ },
  );
});

test("a round in the future is refused and kept, and the time moves on after each round", () =>
  visit(ROUND, async (page) => {
    const [time, oil] = [page.getByLabel("Time at the site"), page.getByLabel("OIL IN")];
    await time.fill("2069-01-09T08:00");
    await oil.fill("108");
    await press(page, "Store the round");
    await see(page, "This time is in the future.");
    await time.fill("1960-01-09T08:00");
    await press(page, "Store the round");
    await see(page, "Nothing was stored:");
    await time.fill("2024-01-09T08:00");
    await press(page, "Store the round");
    await see(page, "Moved on from 9 Jan 2024, 08:00.");
    await oil.fill("109");
    await press(page, "Store the round");
    await see(page, "Moved on from 9 Jan 2024, 09:00.");
    assert.deepEqual(await storedOn("2024-01-09"), [108, 109]);
  }));

test("a slip is found after a bad reading", async () => {
  await daemon.api("/units/rig/readings", "Time,OIL IN,OIL OUT\n2024-01-10 08:00,110,75\n2024-01-20 08:00,Bad,7500\n");
  await visit(ROUND, async (page) => {
    await see(page, "Last good: 110 °C");
    await page.getByLabel("OIL IN").fill("11");
    await page.getByLabel("OIL OUT").fill("7.5");
    await press(page, "Store the round");
    await see(page, "OIL IN: Far from the last reading, 110 °C.");
    await see(page, "OIL OUT: Far from the last reading, 75 °C.");
  });
});

test("a half-typed round outlasts another page and a reload, until it is stored", () =>
  visit(ROUND, async (page) => {
    await page.getByLabel("Time at the site").fill("2024-01-21T08:00");
    await page.getByLabel("OIL IN").fill("107,5");
    await go(page, "/data/imports");
    await page.reload();
    await follow(page, "Type a round");
    await see(page, "The round of 21 Jan 2024, 08:00 was begun");
    await assertAccessible(page);
    await press(page, "Store the round");
    await see(page, "Stored: 1 new");
    assert.deepEqual(await storedOn("2024-01-21"), [107.5]);
    await page.reload();
    await drawn(page);
    assert.equal(await page.getByLabel("OIL IN").inputValue(), "");
  }));

test("the time of a round follows the clock until a value is typed", () =>
  visit(daemon.url, async (page) => {
    await page.clock.install();
    await page.route("**/api/v1/status", async (route) => {
      const json = await (await route.fetch()).json();
      await route.fulfill({ json: { ...json, now: new Date(await page.evaluate("Date.now()")) } });
    });
    await go(page, "/data/round");
    const shown = async () => Date.parse(`${await page.getByLabel("Time at the site").inputValue()}Z`);
    const opened = await shown();
    await page.clock.fastForward("02:00:00");
    await page.getByLabel("OIL IN").fill("108");
    const begun = await shown();
    assert.ok(begun - opened >= 119 * 60_000, `${begun - opened} ms`);
    await page.clock.fastForward("30:00");
    assert.equal(await shown(), begun);
    await page.unrouteAll({ behavior: "ignoreErrors" });
  }));
