// A widget for every field type, on the model of tests/server/programs/web_models.rs.

import assert from "node:assert/strict";

import * as browser from "./harness.js";

const { add, api, control, field, formIsReady, isAccessible, readWholeForm, report, save } = browser;

await browser.inBrowser(async (open) => {
  const page = await open();
  await browser.signIn(page, "ada", "/uploads/specimens");
  await formIsReady(page);
  assert.deepEqual(await readWholeForm(page), {}, "a blank form says nothing");
  const headings = ["Basic information", "Measurements", "Persistent identifier", "Access"];
  assert.deepEqual((await page.locator(".section > h2").allInnerTexts()).sort(), headings.sort());

  const texts = {
    title: "Basalt",
    count: "18446744073709551615",
    mass: "1.5",
    found: "2024-05-31",
    seen: "2024-05-31T14:30:00Z",
    opens: "09:00",
    period: "1999/2001",
    home: "https://example.org/a?b=c",
    extra: '{"a": [1, null]}',
    colour: "#336699",
  };
  for (const [key, text] of Object.entries(texts)) await control(page, key).fill(text);
  await control(page, "is_dry").selectOption("No");
  await control(page, "is_listed").uncheck();
  await control(page, "grade").selectOption("Very fine");
  await (await add(field(page, "names"))).locator("[data-control]").fill("Basalt");
  const depth = await add(field(page, "depths"));
  await depth.locator("[data-name]").fill("top");
  await depth.locator("[data-control]").fill("-3");
  for (const tag of ["b", "", "a", "gone"]) await (await add(field(page, "tags"))).locator("input").fill(tag);
  await field(page, "tags").locator("[data-remove]").last().click();
  for (const row of [2, 1]) await field(page, "tags").locator("[data-move=up]").nth(row).click();
  const place = await add(field(page, "place"));
  await control(place, "lat").fill("50.1");
  await control(place, "lon").fill("14.4");
  await (await add(field(page, "storage"))).getByLabel("Lost").check();
  const size = await add(field(page, "size"));
  await size.getByRole("radio", { name: "Words" }).check();
  await size.getByRole("textbox", { name: "Words" }).fill("a fist");
  const part = await add(field(page, "parts"));
  await control(part, "name").fill("Core");
  await control(await add(field(part, "parts")), "name").fill("Slice");
  await add(field(await add(field(page, "route")), "next"));
  await page.getByRole("combobox", { name: "Mineral" }).pressSequentially("mineral 7");
  await page.getByRole("option", { name: "Mineral 7", exact: true }).waitFor();
  await page.keyboard.press("ArrowDown");
  await isAccessible(page);
  await page.keyboard.press("Enter");
  await page.getByRole("textbox", { name: "Story" }).click();
  await page.getByRole("button", { name: "Bold" }).click();
  await page.keyboard.type("Dark");
  await save(page);
  assert.deepEqual(await report(page), []);

  const path = `/specimens/${page.url().split("/").pop()}/draft`;
  const { count, mineral, ...rest } = (await api(page, path)).metadata;
  const { count: typedCount, ...others } = texts;
  assert.match(await (await page.request.get(`/api${path}`)).text(), new RegExp(`"count":${typedCount},`));
  assert.equal(mineral.id, "m7");
  assert.deepEqual(rest, {
    ...others,
    mass: 1.5,
    extra: { a: [1, null] },
    is_dry: false,
    is_listed: false,
    grade: "very_fine",
    names: { en: "Basalt" },
    depths: { top: -3 },
    tags: ["a", "b"],
    place: { lat: 50.1, lon: 14.4 },
    storage: { kind: "lost" },
    size: "a fist",
    parts: [{ name: "Core", parts: [{ name: "Slice" }] }],
    story: "<p><b>Dark</b></p>",
  });

  // What no draft can hold does not stop the rest from being saved, and the model's own message is kept.
  await control(page, "mass").fill("heavy");
  await control(page, "title").fill("B");
  await save(page);
  assert.deepEqual(await report(page), [
    "Mass: This is not a number that the field takes, so this change is not saved.",
    "Title: Give it a real name.",
  ]);
  const { title, mass } = (await api(page, path)).metadata;
  assert.deepEqual([title, mass, await control(page, "mass").inputValue()], ["B", 1.5, "heavy"]);

  // Values that a browser's own controls would alter.
  const awkward = {
    title: " two\r\nlines\u0000 ",
    count: "COUNT",
    found: "soon",
    grade: "unheard of",
    story: '\n<p onclick="alert(1)">x<script>alert(1)</script></textarea><img src=x onerror=alert(1)>',
    home: "",
    names: {},
    captions: [{ lang: { id: "zxx" }, value: "Basalt" }],
    depths: { " a\nb ": 0, "": 1 },
    tags: ["", " "],
    place: {},
    storage: { kind: "elsewhere", shelf: "3" },
    size: 7,
    parts: [{}, { parts: [] }],
    mineral: { id: "none such" },
  };
  const headers = { "X-CSRFToken": await page.locator("[name=csrf]").first().inputValue(), "Content-Type": "application/json" };
  const data = JSON.stringify({ metadata: awkward }).replace('"COUNT"', typedCount);
  const created = await (await page.request.post("/api/specimens", { headers, data })).json();
  await page.goto(created.links.self_html);
  await formIsReady(page);
  const read = await readWholeForm(page);
  assert.equal(read["metadata.count"], typedCount);
  const values = Object.keys(awkward).map((key) => [key, JSON.parse(read[`metadata.${key}`])]);
  assert.deepEqual(Object.fromEntries(values), { ...awkward, count });
  await save(page);
  assert.deepEqual(await api(page, `/specimens/${created.id}/draft`), created);
  await page.getByRole("button", { name: "Preview" }).click();
  await page.getByText("This is a preview").waitFor();
});
