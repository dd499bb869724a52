// A community is made with the same form, reviews a submission, and accepts it.

import assert from "node:assert/strict";

import { add, api, control, field, formIsReady, inBrowser, isAccessible, report, save, signIn } from "./harness.js";

await inBrowser(async (open) => {
  const [curator, author] = [await open(), await open()];
  const click = (page, name) => page.getByRole("button", { name, exact: true }).click();

  await signIn(curator, "ada", "/uploads/communities");
  await formIsReady(curator);
  await save(curator, "Save");
  assert.deepEqual(await report(curator), ["Title: This is required."]);
  await control(curator, "title").fill("Soil science");
  await click(curator, "Save");
  await curator.getByRole("heading", { name: "Members" }).waitFor();
  await click(curator, "Settings");
  await formIsReady(curator);
  await (await add(field(curator, "required_fields"))).locator("input").fill("cern:experiment");
  await (await add(field(curator, "hidden_fields"))).locator("input").fill("thesis:thesis");
  await click(curator, "Save");
  await curator.getByLabel("User name").fill("ben");
  await click(curator, "Invite");
  await curator.getByText("The invitation is sent.").waitFor();
  await isAccessible(curator);

  await signIn(author, "ben", "/me/requests");
  await author.getByRole("heading", { name: "Soil science" }).getByRole("link").click();
  await click(author, "Accept");
  await author.getByRole("link", { name: "Soil science" }).click();
  await author.getByRole("link", { name: "Submit a record" }).click();
  await formIsReady(author);
  assert.ok(await field(author, "thesis:thesis").isHidden());
  await control(author, "resource_type").selectOption("dataset");
  await control(author, "title").fill("Clay cores");
  await control(author, "publication_date").fill("2025");
  await control(author, "creators family_name").fill("Example");
  await save(author, "Submit for review");
  assert.deepEqual(await report(author), ["CERN experiment: The community requires this."]);
  await control(author, "cern:experiment").selectOption("cms");
  await click(author, "Submit for review");
  await author.getByLabel("Your comment").fill("Is 1 <b 2?\nThank you.");
  await click(author, "Comment");
  await author.getByRole("heading", { name: "Conversation" }).waitFor();

  await curator.getByRole("link", { name: "Review queue" }).click();
  await curator.getByRole("heading", { name: "1 result" }).waitFor();
  await isAccessible(curator);
  await curator.getByRole("link", { name: "Clay cores" }).click();
  await curator.getByText("Is 1 <b 2?").waitFor();
  await isAccessible(curator);
  await curator.getByRole("link", { name: "See the record" }).click();
  await curator.getByText("This is a preview").waitFor();
  await curator.goBack();
  await click(curator, "Accept and publish");
  await curator.locator(".timeline").getByText("Accepted").waitFor();
  await curator.getByRole("link", { name: "See the record" }).click();
  await curator.getByRole("heading", { name: "Export" }).waitFor();
  await curator.getByRole("link", { name: "Soil science" }).waitFor();

  await author.goto("/me/settings");
  await isAccessible(author);
  await author.getByRole("combobox").selectOption("Čeština");
  await author.getByRole("checkbox").uncheck();
  await click(author, "Save");
  await author.getByText("Uloženo.").waitFor();
  assert.deepEqual(await api(author, "/user/preferences"), { locale: "cs", notifications: { enabled: false } });
});
