// A refused save, an expired login, a conflict and a lost connection each keep all that was typed.

import assert from "node:assert/strict";

import { api, control, formIsReady, inBrowser, password, report, save, signIn } from "./harness.js";

await inBrowser(async (open) => {
  const page = await open();
  await signIn(page, "ada", "/uploads/notes");
  await formIsReady(page);
  const [title, text] = [control(page, "title"), control(page, "text")];
  const stored = async () => (await api(page, new URL(page.url()).pathname.replace("uploads", "drafts"))).metadata;

  await save(page);
  assert.deepEqual(await report(page), ["Title: This is required."], "an empty draft is saved");

  await title.fill("x".repeat(201));
  await text.fill("First line\nSecond line");
  await save(page);
  assert.equal(await page.locator("#status").innerText(), "Not saved");
  assert.deepEqual(await report(page), ["Title: Too long: the greatest number of characters is 200."]);

  await title.fill("Soil");
  await page.context().clearCookies();
  await page.getByRole("button", { name: "Save draft" }).click();
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Password").fill("not the password");
  await page.keyboard.press("Enter");
  await dialog.getByText("The user name or the password is wrong.").waitFor();
  await dialog.getByLabel("Password").fill(password);
  await page.keyboard.press("Enter");
  await page.getByText("Saved at").waitFor();
  assert.deepEqual([(await stored()).title, (await stored()).text], ["Soil", "First line\nSecond line"]);

  await page.context().setOffline(true);
  await title.fill("Soil, mine");
  await save(page);
  assert.match(await page.locator("#report h2").innerText(), /cannot be reached/);
  await page.context().setOffline(false);

  const other = await page.context().newPage();
  await other.goto(page.url());
  await formIsReady(other);
  await control(other, "text").fill("Theirs");
  await save(other);
  await save(page);
  assert.match(await page.locator("#report h2").innerText(), /changed elsewhere/);
  assert.deepEqual([await title.inputValue(), (await stored()).title], ["Soil, mine", "Soil"]);
  await page.getByRole("button", { name: "Save my changes on top of it" }).click();
  await page.getByRole("heading", { name: "Soil, mine" }).waitFor();
  assert.deepEqual([(await stored()).title, (await stored()).text], ["Soil, mine", "Theirs"]);

  await page.goto("/me/uploads?model=notes&lang=cs");
  await page.getByRole("link", { name: "Soil, mine" }).click();
  await formIsReady(page);
  await title.fill("");
  await save(page, "Uložit koncept");
  assert.deepEqual(await report(page), ["Název: Toto je povinný údaj."]);
  await page.getByRole("button", { name: "Zahodit koncept" }).click();
  await page.getByRole("heading", { name: "0 výsledků" }).waitFor();
});
