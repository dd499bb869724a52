// The deposit form. It saves without leaving the page, so that no refusal can lose what was typed.

import { enableAutocomplete } from "./autocomplete.js";
import { enableEditors } from "./editor.js";
import { enableGroups } from "./groups.js";
import { report } from "./report.js";
import { send, text } from "./server.js";
import { enableUploads, isUploading, uploadsDone } from "./uploads.js";
import { changes, member, object, readForm, remember } from "./values.js";

const form = document.querySelector("#deposit");
const status = document.querySelector("#status");

/** What the server last said of the draft: its addresses, its fingerprint and its errors. */
let draft = JSON.parse(form.dataset.draft);
/** The id of each file on this page, by its key. The server publishes the draft only with these files. */
const fileIds = new Map(Object.entries(draft.file_ids ?? {}));
let saved;
/** The fingerprint of someone else's version, after a conflict. */
let theirs;
let isLeaving = false;
let lastSave = Promise.resolve();

function leave(url) {
  isLeaving = true;
  location.assign(url);
}

function hasUnsaved() {
  const { values, unreadable } = readForm(form);
  return unreadable.length > 0 || changes(values, saved) !== "{}" || isUploading();
}

/** Saves, and then does `action` if nothing blocks it. Resolves to whether the draft was saved. */
async function saveNow(action, { quietly = false, over } = {}) {
  const { values, places, unreadable } = readForm(form);
  const unsaved = unreadable.map((place) => ({ place, message: text(`unreadable_${place.dataset.kind}`) }));
  const body = {
    action: unsaved.length > 0 ? "save" : action,
    fingerprint: [(over ?? draft.fingerprint)?.split(".")[0], ...fileIds.values()].join("."),
    community: form.elements.community?.value,
  };
  const members = Object.entries(body).map(([key, value]) => member(key, JSON.stringify(value ?? null)));
  status.textContent = text("saving");
  const answer = await send("POST", draft.url, object([...members, member("changes", changes(values, saved))]));
  const errors = [...unsaved, ...(answer.errors ?? [])];
  if (!answer.ok) {
    status.textContent = text("not_saved");
    theirs = answer.fingerprint;
    const title = answer.errors ? text("refused") : answer.message;
    report({ title, errors, places, tone: "danger", conflict: answer.status === 412 }).focus();
    return false;
  }
  [draft, saved] = [answer, values];
  history.replaceState(null, "", draft.url);
  for (const button of document.querySelectorAll("[data-once-saved]")) button.hidden = false;
  status.textContent = text("saved", { time: new Date().toLocaleTimeString(document.documentElement.lang) });
  if (unsaved.length === 0 && (answer.next || over)) leave(answer.next ?? draft.url);
  else if (!quietly) {
    const isStopped = action !== "save";
    const title = errors.length > 0 ? text(isStopped ? "not_published" : "blocked") : undefined;
    const box = report({ title, errors, places, tone: isStopped ? "danger" : "warning" });
    if (title) box.focus();
  }
  return true;
}

/** One save at a time: each needs the fingerprint that the one before it gets. */
function save(...how) {
  const saving = lastSave.then(() => isLeaving || saveNow(...how));
  lastSave = saving.catch(reportError);
  return saving;
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { value: action = "save", dataset = {} } = event.submitter ?? {};
  if (action !== "save") await uploadsDone();
  if (action !== "save" && form.querySelector("[data-state=failed]")) {
    return report({ title: text("failed_uploads"), tone: "danger" }).focus();
  }
  if (!dataset.confirm || confirm(dataset.confirm)) save(action);
});
document.querySelector("#overwrite").addEventListener("click", () => save("save", { over: theirs }));
document.querySelector("#discard")?.addEventListener("click", async ({ target }) => {
  if (!confirm(target.dataset.confirm)) return;
  const answer = await send("POST", `${draft.url}/discard`);
  if (answer.ok) leave(answer.next);
  else report({ title: answer.message, tone: "danger" }).focus();
});
// The Back button can bring the page back as it was left.
addEventListener("pageshow", () => (isLeaving = false));
addEventListener("beforeunload", (event) => !isLeaving && hasUnsaved() && event.preventDefault());

/** A community reviews the draft, and hides some custom fields. One with a value stays, so that it can be cleared. */
function followCommunity() {
  const { value, selectedOptions } = form.elements.community;
  const hides = JSON.parse(selectedOptions[0]?.dataset.hides ?? "[]");
  for (const [field, json] of readForm(form).values) {
    field.hidden = field.dataset.section === "custom_fields" && hides.includes(field.dataset.key) && json === undefined;
  }
  document.querySelector("#publish")?.toggleAttribute("hidden", value !== "");
  document.querySelector("#submit-review").hidden = value === "";
}

remember(form);
const opened = readForm(form);
saved = opened.values;
if (draft.errors?.length > 0) report({ title: text("blocked_before"), errors: draft.errors, places: opened.places });
enableGroups(form);
enableAutocomplete(form);
enableEditors(form);
form.elements.community?.addEventListener("change", followCommunity);
if (form.elements.community) followCommunity();
const zone = document.querySelector("#uploads:not([data-locked])");
if (zone) enableUploads(zone, { fileIds, files: async () => (await save("save", { quietly: true })) && draft.files });
form.dataset.ready = "";
