// Markup that the small editor could not keep is edited as source, so that typing loses none of it.

import assert from "node:assert/strict";

import { api, control, field, formIsReady, inBrowser, save, signIn } from "./harness.js";

await inBrowser(async (open) => {
  const page = await open();
  await signIn(page, "ada", "/me/uploads");
  const headers = { "X-CSRFToken": await page.locator("[name=csrf]").first().inputValue() };
  async function openDraft(description) {
    const draft = await (await page.request.post("/api/records", { headers, data: { metadata: { description } } })).json();
    await page.goto(draft.links.self_html);
    await formIsReady(page);
    return draft;
  }

  const rich = '<h1>Peat</h1><p style="color: red"><math><mi>x</mi></math><img src="a.png"></p><iframe></iframe>';
  const draft = await openDraft(rich);
  const editor = field(page, "description").first().locator("[contenteditable]");
  assert.equal(await editor.isVisible(), false);
  await control(page, "description").first().press("Control+End");
  await page.keyboard.type("!");
  await save(page);
  assert.equal((await api(page, `/records/${draft.id}/draft`)).metadata.description, `${rich}!`);

  await openDraft('<p>Peat <b>cores</b>, <a href="https://a.example/">here</a></p>');
  assert.equal(await editor.isVisible(), true);
});
