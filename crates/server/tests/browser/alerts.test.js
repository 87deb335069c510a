// Alerts in every language and uom, and what people do with them; events; and what if.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { assertAccessible, cells, choose, drawn, follow, go, press, see, visit } from "./browser.js";
import { ROOT } from "./daemon.js";
import { startFoulingCondenser } from "./fouling-condenser.js";

const daemon = await startFoulingCondenser();
after(daemon.stop);

/** @type {Alert[]} */
const alerts = (await daemon.api("/alerts?state=all")).alerts;
const [fouling, stuck] = ["cleanliness_low", "tag_stuck"].map((seen) => alerts.find((one) => one.symptom === seen)?.id);
const events = async () => (await daemon.api("/assets/condenser/events")).events;

test("each phrase and each check of the daemon has words in the dashboard", () =>
  visit(daemon.url, async (page) => {
    const keys = (/** @type {string} */ table) =>
      page.evaluate(`import("./web/js/parts/phrases.js").then((m) => Object.keys(m.${table}()).sort())`);
    const codes = (await daemon.api("/openapi.json")).components.schemas.PhraseCode.enum;
    assert.deepEqual(await keys("phraseTexts"), codes.sort());
    const folder = join(ROOT, "crates/plant/src");
    const checks = readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".rs"))
      .map((name) => readFileSync(join(folder, name), "utf8"))
      .flatMap((text) => [...text.matchAll(/(?:Check::difference|Check::ratio|same_pipe)\(\s*"([^"]+)"/g)])
      .map(([, name]) => name.toLowerCase().replace(/[^a-z]/g, "_"));
    assert.deepEqual(await keys("checkNames"), [...new Set(checks)].sort());
  }));

test("the dashboard's phrases have no blank that the daemon's lack", () =>
  visit(daemon.url, async (page) => {
    /** @type {Record<string, string>} */
    const texts = await page.evaluate(`import("./web/js/parts/phrases.js").then((m) => m.phraseTexts())`);
    const source = readFileSync(join(ROOT, "crates/plant/src/diagnosis/phrase.rs"), "utf8");
    const blanks = (/** @type {string} */ text) => [...text.matchAll(/\{(\w+)/g)].map(([, name]) => name);
    const declared = [...source.matchAll(/^ +(\w+): "(.*)";$/gm)];
    assert.equal(declared.length, Object.keys(texts).length);
    for (const [, name, english] of declared) {
      const code = name.replace(/\B[A-Z]/g, "_$&").toLowerCase();
      assert.deepEqual(
        blanks(texts[code]).filter((blank) => !blanks(english).includes(blank)),
        [],
        code,
      );
    }
  }));

test("a sensor alert's check and an unwatched alert's reason are translated, and an unknown code is not guessed", () =>
  visit(daemon.url, async (page) => {
    await drawn(page);
    await choose(page, { Language: "id" });
    const word = (/** @type {Phrase} */ phrase) =>
      page.evaluate(`import("./web/js/parts/phrases.js").then((m) => m.sentences([${JSON.stringify(phrase)}]))`);
    const flag = { term: { of: "flag", code: "excluded", english: "excluded" } };
    const reason = { phrase: { code: "mostly_flagged", values: { flag } } };
    const unwatched = await word({ code: "nothing_judged", values: { days: { count: 9 }, reason } });
    assert.match(String(unwatched), /9 hari: sebagian besar ditandai “dikecualikan”/);
    const size = { reading: { value: 2.54, uom: "°C" } };
    const check = { term: { of: "check", code: "its_heat_balance", english: "its heat balance" } };
    const values = { asset: { name: "Heater 7" }, tag: { name: "T1" }, size, margin: size, check };
    assert.match(String(await word({ code: "tag_reads_low", values })), /^T1 .* 2,5\s°C.*Heater 7.*neraca kalornya/);
    assert.equal(await word({ code: "of_a_later_release", values }), null);
  }));

test("a cause keeps its tags in Indonesian, and follows US uoms", () =>
  visit(`${daemon.url}/#/alerts?id=${fouling}`, async (page) => {
    const drift = page.locator(".cause", { hasText: /VACUUM/ });
    const kelvin = Number(/An error of ([\d.]+)\sK/.exec((await drift.textContent()) ?? "")?.[1]);
    await choose(page, { Language: "id", "Units of measure": "us" });
    await see(page, "Kebersihan turun ke");
    const text = (await drift.textContent()) ?? "";
    assert.match(text, /VACUUM yang terbaca terlalu tinggi.*Periksa instrumen/);
    assert.ok(Math.abs(Number(/Galat ([\d,]+)\s°F/.exec(text)?.[1].replace(",", ".")) - 1.8 * kelvin) < 0.02, text);
  }));

test("an alert that was stored with no phrases still shows, with its tags", () =>
  visit(daemon.url, async (page) => {
    await page.route(`**/alerts/${fouling}`, async (route) => {
      const old = (/** @type {string} */ key, /** @type {unknown} */ value) =>
        ["phrases", "general_check"].includes(key) ? undefined : value;
      await route.fulfill({ json: JSON.parse(await (await route.fetch()).text(), old) });
    });
    await go(page, `/alerts/${fouling}`);
    await see(page, /Cleanliness fell to [\d.]+\s%, against a limit of 80.0\s%/);
    assert.equal(await page.locator(".cause", { hasText: "VACUUM reading high" }).count(), 1);
  }));

test("an alert is noted, acknowledged and shelved until a date, and shows all that in order", () =>
  visit(`${daemon.url}/#/alerts`, async (page) => {
    const dialog = page.getByRole("dialog");
    await press(page, "Add a note");
    await page.getByLabel("Note").fill("  ");
    await press(page, "Add the note");
    await see(dialog, "The note is empty.");
    await page.getByLabel("Note").fill("Divers are booked");
    await page.getByRole("button", { name: "Add the note" }).dblclick();
    await see(page, "Note by local");
    assert.equal((await daemon.api(`/alerts/${fouling}`)).acknowledged, null);
    await press(page, "Acknowledge");
    await press(dialog, "Acknowledge");
    await see(page, "Acknowledged by local");

    await press(page, "Shelve");
    await dialog.getByLabel("For").selectOption("Until a date");
    await page.getByLabel("Until, at the site").fill("2020-01-01T08:00");
    await press(dialog, "Shelve");
    await see(dialog, "Choose a time in the future.");
    await page.getByLabel("Until, at the site").fill("2099-03-01T08:00");
    await assertAccessible(page);
    await press(dialog, "Shelve");
    await see(page, "No alert is active.");
    assert.equal((await daemon.api(`/alerts/${fouling}`)).shelved.until, "2099-03-01T01:00:00Z");

    await go(page, `/alerts?id=${fouling}`);
    const log = await page.locator(".alert-log b").allTextContents();
    assert.deepEqual(
      log.map((text) => text.replace(/ \(.*/, "").replaceAll("\u00a0", " ")),
      [
        "Fired: Warning",
        "Became critical",
        "Note by local",
        "Acknowledged by local",
        "Shelved by local until 1 Mar 2099, 08:00",
      ],
    );
    await assertAccessible(page);
  }));

test("a link shows an alert that is over, and a note on it is kept", async () => {
  await assert.rejects(daemon.api(`/alerts/${stuck}/notes`, `{"note": " "}`), /`note` is empty/);
  await daemon.api(`/alerts/${stuck}/notes`, `{"note": "A loose wire"}`);
  await visit(`${daemon.url}/#/alerts?id=${stuck}`, async (page) => {
    for (const text of [/CW OUT is stuck at 35.5\s°C/, "A frozen transmitter", "A loose wire"]) await see(page, text);
  });
});

test("what if shows present values, takes inHg and a percentage, and refuses in the form's words", () =>
  visit(
    `${daemon.url}/#/assets/condenser/what-if`,
    async (page) => {
      for (const now of ["106", "1", "10600", "1.2", "33", "8", "aluminium-brass"])
        await see(page, new RegExp(`^Now: ${now}$`));
      assert.equal(await page.getByText("Now: not known").count(), 0);
      await choose(page, { "Units of measure": "us" });
      await page.getByLabel("Back-pressure inHg").fill("3");
      await press(page, "Predict");
      assert.equal((await cells(page, "Back-pressure inHg"))[1], "3.00");

      await page.getByLabel("Inlet °F").fill("150");
      await press(page, "Predict");
      await see(page.getByRole("alert"), /must be below that, not 150.\d\s°F/);
      await page.getByLabel("Back-pressure inHg").fill("0.01");
      await page.getByLabel("Inlet °F").fill("");
      await press(page, "Predict");
      await see(page.getByRole("alert"), /^“Hot stream/);
      await press(page, "Clear");
      await page.getByLabel("Flow").fill("-1");
      await press(page, "Predict");
      await see(page, "“Cold stream: Flow” must be above zero.");

      await press(page, "Clear");
      await page.getByLabel("Or plugged").fill("10");
      const asked = page.waitForRequest("**/what-if");
      await press(page, "Predict");
      assert.equal((await asked).postDataJSON().tubes.plugged, 1060);
      await cells(page, "Back-pressure inHg");
      await assertAccessible(page);
    },
    { expected: /status of 422/ },
  ));

test("what if can leave an old worksheet's time", () =>
  visit(`${daemon.url}/#/assets/condenser/worksheet?time=2025-01-05T06:00`, async (page) => {
    await follow(page, "What if");
    await see(page, /From the point of 5\sJan\s2025, 06:00/);
    await page.getByLabel("Time", { exact: true }).fill("2025-01-06T09:00");
    await press(page, "Show");
    await see(page, /From the point of 6\sJan\s2025, 09:00/);
    await follow(page, "Newest usable point");
    await see(page, /From the point of 19\sFeb\s2025, 21:00/);
  }));

test("an event is confirmed on any tab, a double click acts once, and a removal is asked for and can be undone", () =>
  visit(`${daemon.url}/#/assets/condenser/what-if`, async (page) => {
    const dialog = page.getByRole("dialog");
    await page.getByRole("button", { name: "Record an event" }).dblclick();
    await dialog.getByLabel("Kind").selectOption("plugging");
    assert.equal(await page.locator("dialog").count(), 1);
    await page.getByLabel("Tubes now plugged").fill("200");
    await dialog.getByRole("button", { name: "Record" }).dblclick();
    await see(page, "Recorded: Plugging · Main condenser");
    await assertAccessible(page);
    await follow(page, "Show the events");
    const [recorded, ...others] = await events();
    assert.deepEqual(others, []);

    await press(page, "Correct");
    await dialog.getByRole("button", { name: "Remove" }).dblclick();
    await see(dialog, "Remove this event?");
    assert.equal((await events()).length, 1);
    await press(dialog, "Remove");
    await see(page, "Nothing is on record.");
    await press(page, "Undo");
    await see(page, "200 plugged");
    const [restored] = await events();
    assert.deepEqual([restored.time, restored.tubes], [recorded.time, recorded.tubes]);
  }));

test("the event form starts with a given kind and tag", () =>
  visit(daemon.url, async (page) => {
    await drawn(page);
    const asset = JSON.stringify(await daemon.api("/assets/condenser"));
    await page.evaluate(
      `import("./web/js/parts/event-form.js").then((m) => m.openEventForm(${asset}, undefined, { kind: "calibration", tag: "CW OUT" }))`,
    );
    await press(page.getByRole("dialog"), "Record");
    await see(page, "Recorded: Calibration · CW OUT");
  }));
