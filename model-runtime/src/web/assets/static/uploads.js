// Uploads, one at a time, through the REST API.

import { send, text } from "./server.js";

let queue = Promise.resolve();
let waiting = 0;

export const uploadsDone = () => queue;
export const isUploading = () => waiting > 0;

function size(bytes) {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  const number = (bytes / 1000 ** power).toLocaleString(document.documentElement.lang, { maximumFractionDigits: 1 });
  return `${number} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

/**
 * `draft.files()` is the address of the draft's files, or nothing if there is no draft and none can be saved.
 * `draft.fileIds` is kept up to date with what this page uploads and removes.
 */
export function enableUploads(zone, draft) {
  const list = zone.querySelector(".files");
  const picker = zone.querySelector("[type=file]");
  const running = new WeakMap();

  function tell(row, state, message) {
    row.dataset.state = state;
    row.querySelector(".state").textContent = message;
  }

  async function upload(file, row, signal) {
    const files = signal.aborted ? undefined : await draft.files();
    if (!files) return { message: text("not_uploaded") };
    const url = `${files}/${encodeURIComponent(file.name)}`;
    let answer = await send("POST", files, JSON.stringify([{ key: file.name, size: file.size }]));
    if (!answer.ok) return answer;
    const progress = (share) => (row.querySelector("progress").value = share || 0);
    if (!signal.aborted) {
      answer = await send("PUT", `${url}/content`, file, { type: "application/octet-stream", progress, signal });
    }
    if (answer.ok && !signal.aborted) answer = await send("POST", `${url}/commit`);
    if (answer.ok && !signal.aborted) {
      row.dataset.url = url;
      draft.fileIds.set(file.name, answer.id);
    } else {
      // An entry with no bytes would block publication.
      await send("DELETE", url);
    }
    return answer;
  }

  function add(file) {
    const row = zone.querySelector("template").content.firstElementChild.cloneNode(true);
    const stop = new AbortController();
    row.querySelector(".name").textContent = file.name;
    row.querySelector(".size").textContent = size(file.size);
    row.querySelector("button").ariaLabel = text("remove_file", { name: file.name });
    running.set(row, stop);
    list.append(row);
    waiting += 1;
    queue = queue.then(async () => {
      const answer = await upload(file, row, stop.signal);
      if (answer.ok) tell(row, "completed", text("uploaded"));
      else tell(row, "failed", answer.errors?.flatMap((error) => error.messages).join(" ") || answer.message);
      waiting -= 1;
    });
  }

  function addAll(files) {
    const none = zone.querySelector("[data-inverted]");
    if (none && files.length > 0) none.checked = false;
    [...files].forEach(add);
  }

  picker.addEventListener("change", () => {
    addAll(picker.files);
    picker.value = "";
  });
  zone.addEventListener("dragover", (event) => event.preventDefault());
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    addAll(event.dataTransfer.files);
  });
  list.addEventListener("click", async ({ target }) => {
    const row = target.closest("button")?.closest("li");
    if (!row) return;
    running.get(row)?.abort();
    const answer = row.dataset.url ? await send("DELETE", row.dataset.url) : { ok: true };
    // Another tab may have removed it already.
    if (!answer.ok && answer.status !== 404) return tell(row, "failed", answer.message);
    if (row.dataset.url) draft.fileIds.delete(decodeURIComponent(row.dataset.url.split("/").at(-1)));
    row.remove();
    picker.focus();
  });
}
