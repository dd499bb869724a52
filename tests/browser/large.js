// A value that is too large for its widgets is edited as JSON, or else is left alone. Neither loses anything.

import assert from "node:assert/strict";

import { api, control, field, formIsReady, inBrowser, save, signIn } from "./harness.js";

await inBrowser(async (open) => {
  const page = await open();
  await signIn(page, "ada", "/me/uploads");
  const headers = { "X-CSRFToken": await page.locator("[name=csrf]").first().inputValue() };
  const creators = Array.from({ length: 5000 }, () => ({}));
  const metadata = { title: "Before", creators, description: "word ".repeat(300_000), subjects: [{ subject: "peat" }] };
  const created = await (await page.request.post("/api/records", { headers, data: { metadata } })).json();
  const stored = async () => (await api(page, `/records/${created.id}/draft`)).metadata;
  await page.goto(created.links.self_html);
  await formIsReady(page);
  assert.match(await field(page, "description").first().innerText(), /too large to edit here/);
  assert.equal(await control(page, "subjects subject").inputValue(), "peat");

  await control(page, "title").first().fill("After");
  await save(page);
  assert.deepEqual(await stored(), { ...created.metadata, title: "After" });

  const json = control(page, "creators");
  assert.deepEqual(JSON.parse(await json.inputValue()), created.metadata.creators);
  const mended = [{ person_or_org: { type: "organizational", name: "Peat Laboratory" } }];
  await json.fill(JSON.stringify(mended));
  await save(page);
  const after = await stored();
  assert.equal(after.description, metadata.description);
  assert.deepEqual(after.creators.map((it) => it.person_or_org), [mended[0].person_or_org]);
});
