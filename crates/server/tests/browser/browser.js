// Real Chromium, with an eye on the console, the network and accessibility.

import axe from "axe-core";
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { PATIENCE } from "./daemon.js";

/** @import { BrowserContextOptions, Locator, Page } from "playwright-core" */

const PLACES = ["/usr/bin/chromium", "/usr/bin/chromium-browser", "/usr/bin/google-chrome"];

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? PLACES.find(existsSync),
  // As in a plant, there is no internet.
  args: ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
  // Chromium refuses to start its sandbox as root.
  chromiumSandbox: process.getuid?.() !== 0,
});
after(() => browser.close());

/**
 * Runs steps in a new browser session. It fails on any console error and any request to another host.
 * @param {string} url
 * @param {(page: Page) => Promise<unknown>} steps
 * @param {BrowserContextOptions & { expected?: RegExp }} [options] `expected` matches the errors that the test provokes.
 */
export async function visit(url, steps, { expected, ...options } = {}) {
  // The browser is far from the site, so that a time in its own zone would show.
  const context = await browser.newContext({ timezoneId: "America/Los_Angeles", locale: "en-GB", ...options });
  context.setDefaultTimeout(PATIENCE / 3);
  /** @type {string[]} */
  const faults = [];
  context.on(
    "console",
    (message) => message.type() === "error" && faults.push(`${message.text()} ${message.location().url}`),
  );
  context.on("weberror", (error) => faults.push(String(error.error().stack)));
  context.on("dialog", (dialog) => {
    faults.push(`a script ran: ${dialog.message()}`);
    dialog.dismiss();
  });
  context.on("request", (request) => {
    if (new URL(request.url()).origin !== new URL(url).origin)
      faults.push(`a request to another host: ${request.url()}`);
  });
  try {
    const page = await context.newPage();
    await page.goto(url);
    await steps(page);
  } finally {
    await context.close();
    assert.deepEqual(
      faults.filter((fault) => !expected?.test(fault)),
      [],
    );
  }
}

/** Waits until the page and its charts are drawn. @param {Page} page */
export async function drawn(page) {
  await page.locator("main[aria-busy=false] h1").waitFor();
  await page.locator("kalor-chart:not(:has(.main-svg))").first().waitFor({ state: "detached" });
}

/** Goes to another page of the dashboard. @param {Page} page @param {string} path What follows the `#`. */
export async function go(page, path) {
  await page.evaluate(
    (path) =>
      new Promise((arrived) => {
        if (location.hash === `#${path}`) return arrived(null);
        addEventListener("hashchange", () => arrived(null), { once: true });
        location.hash = path;
      }),
    path,
  );
  await drawn(page);
}

/** @param {Page} page */
export async function assertAccessible(page) {
  await drawn(page);
  if (await page.evaluate("typeof axe === 'undefined'")) await page.evaluate(axe.source);
  /** @type {axe.AxeResults} */
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(
    serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
    [],
    page.url(),
  );
}

/** @param {Page | Locator} within @param {string} name */
export const press = (within, name) => within.getByRole("button", { name, exact: true }).click();

/** @param {Page | Locator} within @param {string} name */
export const follow = (within, name) => within.getByRole("link", { name, exact: true }).click();

/** Waits for a text, with any kind of space in it. @param {Page | Locator} within @param {string | RegExp} text */
export const see = (within, text) => within.getByText(text).first().waitFor();

/** The cells of the first row whose heading starts so. @param {Page | Locator} within @param {string} heading */
export async function cells(within, heading) {
  const row = within.getByRole("rowheader", { name: new RegExp(`^${heading}`) }).first();
  await row.waitFor();
  return (await row.locator("xpath=../td").allTextContents()).map((text) => text.replaceAll("\u00a0", " "));
}

/** @param {Page} page @param {Record<string, string>} choices By label. */
export async function choose(page, choices) {
  await press(page, "Settings");
  for (const [label, value] of Object.entries(choices)) await page.getByLabel(label).selectOption(value);
  await press(page, "Save");
}
