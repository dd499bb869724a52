// An embargo is set, corrected and lifted in the form, and a tab never publishes a file that it does not show.

import assert from "node:assert/strict";

import { add, api, control, field, formIsReady, inBrowser, isAccessible, report, save, signIn } from "./harness.js";

const { DRAFT: id } = process.env;
const nextYear = `${new Date().getFullYear() + 1}-03-01`;

async function upload(page, name) {
  await page.locator("[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(name) });
  await page.locator(".files [data-state=completed]", { hasText: name }).waitFor();
}

async function publish(page) {
  await page.getByRole("button", { name: "Publish", exact: true }).click();
  await page.waitForURL(`**/records/${id}`, { waitUntil: "load" });
  await page.getByRole("button", { name: "New version" }).waitFor();
}

await inBrowser(async (open) => {
  const [page, reader] = [await open(), await open()];
  const download = async () => (await reader.request.get(`/api/records/${id}/files/mine 1.txt/content`)).status();
  await signIn(page, "ada", `/uploads/records/${id}`);
  await formIsReady(page);
  await upload(page, "mine 1.txt");
  await upload(page, "mistake.txt");
  await page.getByRole("button", { name: /mistake\.txt/ }).click();

  await add(field(page, "embargo"));
  await control(page, "embargo until").fill("0201-03-01");
  await save(page);
  assert.deepEqual((await report(page)).toSorted(), [
    "Embargo › Until: An active embargo must end in the future.",
    "Embargo: The embargo covers the files, but they are public. Restrict them, or remove the embargo.",
  ]);
  await isAccessible(page);
  await control(page, "embargo until").fill(nextYear);
  await control(page, "files").selectOption("restricted");
  await save(page);
  assert.deepEqual(await report(page), []);

  const other = await page.context().newPage();
  await other.goto(page.url());
  await formIsReady(other);
  await upload(other, "theirs.txt");
  await save(page, "Publish");
  assert.match((await report(page)).join(), /The files were changed elsewhere/);
  await other.getByRole("button", { name: /theirs\.txt/ }).click();
  await other.getByText("theirs.txt").waitFor({ state: "detached" });
  await publish(page);
  await page.getByText(`The files are under embargo until ${nextYear}.`).waitFor();
  assert.equal(await download(), 403);

  await page.getByRole("button", { name: "Edit", exact: true }).click();
  await formIsReady(page);
  assert.equal(await control(page, "embargo until").inputValue(), nextYear);
  await page.getByRole("button", { name: "Remove: Embargo" }).click();
  await control(page, "files").selectOption("public");
  await publish(page);
  assert.deepEqual([(await api(reader, `/records/${id}`)).access.status, await download()], ["open", 200]);
});
