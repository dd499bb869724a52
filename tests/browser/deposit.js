// From signing in to finding one's record by a facet, with the keyboard alone.

import assert from "node:assert/strict";

import { api, control, field, formIsReady, inBrowser, isAccessible, password, report, tabTo } from "./harness.js";

await inBrowser(async (open) => {
  const page = await open();
  const { keyboard } = page;
  const type = async (target, text) => (await tabTo(target), keyboard.type(text));
  const press = async (target) => (await tabTo(target), keyboard.press("Enter"));
  const button = (name) => page.getByRole("button", { name, exact: true });

  await page.goto("/");
  await press(page.getByRole("link", { name: "Sign in" }));
  await type(page.getByLabel("User name"), "demo");
  await type(page.getByLabel("Password"), `${password}\n`);
  await press(page.getByRole("link", { name: "New upload" }));
  await formIsReady(page);

  const picker = page.locator("[type=file]");
  await tabTo(picker);
  await picker.setInputFiles({ name: "muons 1.csv", mimeType: "text/csv", buffer: Buffer.from("run,events\n1,42\n") });
  await page.locator("[data-state=completed]").waitFor();
  assert.equal(await page.locator("progress").getAttribute("value"), "1");
  await type(control(page, "resource_type"), "Dataset");
  await type(page.getByRole("textbox", { name: "Title", exact: true }), "Muon pairs & <jets>");
  await type(control(page, "publication_date"), "last spring");
  await type(control(page, "creators family_name"), "Example");
  await type(control(page, "creators given_name"), "Ada");
  await press(button("Add: Creators"));
  const second = field(page, "creators").locator("> [data-items] > [data-item]").nth(1);
  await tabTo(second.getByLabel("Person", { exact: true }));
  await keyboard.press("ArrowRight");
  await second.locator("[data-variant]").nth(1).waitFor();
  await type(second.locator("[data-variant]:not([hidden]) [data-key=name] input"), "Example Detector Group");
  await type(page.getByRole("textbox", { name: "Description" }), "Counts by run.");
  await type(control(page, "cern:experiment"), "LHCb");
  await press(button("Publish"));

  await page.locator("#report li").waitFor();
  const message = "Enter a date such as 2024, 2024-05 or 2024-05-31.";
  assert.deepEqual(await report(page), [`Publication date: ${message}`]);
  assert.equal(await field(page, "publication_date").locator(".errors").innerText(), message);
  assert.match(await field(page, "publication_date").innerText(), /For example/, "the example's own widget");
  await isAccessible(page);
  await press(page.locator("#report li a"));
  await keyboard.press("ControlOrMeta+a");
  await keyboard.type("2025-04");
  await press(button("Publish"));

  await page.getByRole("heading", { name: "Additional details" }).waitFor();
  assert.equal(await page.locator("h1").innerText(), "Muon pairs & <jets>");
  assert.deepEqual(await page.locator(".people li").allInnerTexts(), ["Example, Ada", "Example Detector Group"]);
  assert.match(await page.getByRole("tabpanel", { name: "CERN" }).innerText(), /LHCb/);
  const content = await page.getByRole("link", { name: "Download muons 1.csv" }).getAttribute("href");
  assert.equal(await (await page.request.get(content)).text(), "run,events\n1,42\n");
  const landing = new URL(page.url()).pathname;
  assert.equal((await api(page, landing)).metadata.description, "<p>Counts by run.</p>");
  await isAccessible(page);

  await press(page.getByRole("link", { name: "Records", exact: true }));
  await press(page.locator(".facet", { hasText: "CERN experiment" }).getByRole("link", { name: "LHCb" }));
  await page.getByRole("heading", { name: "1 result", exact: true }).waitFor();
  assert.equal(await page.locator(".hit h3 a").getAttribute("href"), landing);
  await isAccessible(page);

  // Tabs, on a record with two sections of custom fields.
  await page.goto("/records/demo-04");
  const tabs = page.getByRole("tab");
  await tabTo(tabs.first());
  await keyboard.press("ArrowRight");
  assert.deepEqual(await tabs.allInnerTexts(), ["Publishing information", "Conference"]);
  assert.equal(await page.getByRole("tabpanel").getAttribute("id"), "panel-2");
});
