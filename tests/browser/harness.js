// Chromium, pointed at the server that a test in tests/server/suite/web has started.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import axe from "axe-core";
import { chromium } from "playwright-core";

export const { SITE: site, PASSWORD: password } = process.env;

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ["chromium", "chromium-browser"].flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.TEST_CHROMIUM ?? paths.find((path) => existsSync(path));
  assert.ok(found, "There is no Chromium on PATH. Install it, or set TEST_CHROMIUM.");
  return found;
}

/** `story` gets a function that opens a page in a profile of its own. A script error or a blocked resource fails it. */
export async function inBrowser(story) {
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  const faults = [];
  async function open(options = {}) {
    const context = await browser.newContext({ baseURL: site, locale: "en-GB", ...options });
    context.setDefaultTimeout(60_000);
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (line) => line.text().includes("Content Security Policy") && faults.push(line.text()));
    context.on("request", (request) => request.url().startsWith(site) || faults.push(`asked for ${request.url()}`));
    context.on("dialog", (dialog) => (dialog.type() === "alert" && faults.push("a script ran"), dialog.accept()));
    return context.newPage();
  }
  try {
    await story(open);
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
  }
}

export async function signIn(page, name, next) {
  await page.goto(next);
  await page.locator("[name=name]").fill(name);
  await page.locator("[name=password]").fill(password);
  await page.keyboard.press("Enter");
  await page.waitForURL(site + next);
}

export const formIsReady = (page) => page.locator("#deposit[data-ready]").waitFor();

/** The field at a path of keys, such as `creators person_or_org`. */
export const field = (scope, keys) => scope.locator(keys.split(" ").map((key) => `[data-key="${key}"]`).join(" "));
export const control = (scope, keys) => field(scope, keys).locator("[data-control]");

/** Adds an item to a list, and returns the item. */
export async function add(list) {
  const items = list.locator("> [data-items] > [data-item]");
  const item = items.nth(await items.count());
  await list.locator("> [data-add]").click();
  await item.waitFor();
  return item;
}

/** Presses a button that saves, and waits for the outcome. */
export async function save(page, name = "Save draft") {
  await page.locator("#status").evaluate((status) => status.replaceChildren());
  await page.getByRole("button", { name, exact: true }).click();
  await page.locator("#status", { hasText: /aved|loženo/ }).waitFor();
}

export const report = (page) => page.locator("#report li").allInnerTexts();

export async function api(page, path) {
  const answer = await page.request.get(`/api${path}`);
  assert.equal(answer.status(), 200, path);
  return answer.json();
}

/** Nothing that axe-core finds, however slight, and no sideways scrolling, on a desk and on a phone. */
export async function isAccessible(page) {
  await page.evaluate(axe.source);
  const desk = page.viewportSize();
  for (const size of [{ width: 320, height: 640 }, desk]) {
    await page.setViewportSize(size);
    const { violations, passes } = await page.evaluate(() => window.axe.run());
    const found = violations.map(({ id, impact, nodes }) => `${impact} ${id}: ${nodes[0].html.slice(0, 200)}`);
    assert.deepEqual(found, [], `${page.url()} at ${size.width}`);
    assert.ok(passes.length > 10);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), size.width, page.url());
  }
}

/** Presses Tab until the element has the focus. */
export async function tabTo(target) {
  const element = await target.elementHandle();
  for (let presses = 0; presses < 200; presses += 1) {
    if (await element.evaluate((it) => it === document.activeElement)) return;
    await target.page().keyboard.press("Tab");
  }
  assert.fail(`Tab does not reach ${target}`);
}

/** What the form reads from all its fields, as JSON text by dotted path. */
export function readWholeForm(page) {
  return page.evaluate(async () => {
    const { readForm } = await import("/static/values.js");
    const values = [...readForm(document.querySelector("#deposit")).values].filter(([, json]) => json !== undefined);
    return Object.fromEntries(values.map(([{ dataset }, json]) => [`${dataset.section}.${dataset.key}`, json]));
  });
}
