// The form reads back every record as it is stored, and saving it changes nothing.

import assert from "node:assert/strict";

import { api, formIsReady, inBrowser, readWholeForm, save, signIn } from "./harness.js";

await inBrowser(async (open) => {
  const page = await open();
  await signIn(page, "ada", "/me/uploads");
  const csrf = await page.locator("[name=csrf]").inputValue();
  const { hits } = (await api(page, "/records?size=200")).hits;
  assert.ok(hits.length >= Number(process.env.AT_LEAST));
  for (const [position, { id }] of hits.entries()) {
    assert.equal((await page.request.get(`/records/${id}`)).status(), 200);
    await page.request.post(`/records/${id}`, { form: { csrf, action: "edit" }, maxRedirects: 0 });
    const before = await api(page, `/records/${id}/draft`);
    await page.goto(`/uploads/records/${id}`);
    await formIsReady(page);
    const read = { metadata: {}, custom_fields: {}, access: {}, pids: {} };
    for (const [path, json] of Object.entries(await readWholeForm(page))) {
      const [section, key] = path.split(".");
      (read[section] ??= {})[key] = JSON.parse(json);
    }
    assert.deepEqual(read.metadata, before.metadata, id);
    assert.deepEqual(read.custom_fields, before.custom_fields ?? {}, id);
    assert.deepEqual(read.pids.doi, before.pids?.doi, id);
    if (position % 10 > 0) continue;
    await save(page);
    assert.match(await page.locator("#status").innerText(), /^Saved/);
    assert.deepEqual(await api(page, `/records/${id}/draft`), before, id);
  }
});
