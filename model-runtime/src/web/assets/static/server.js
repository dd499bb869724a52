// Requests from the form. When the login has expired, it asks for the password and tries again.

const form = document.querySelector("#deposit");
const texts = JSON.parse(form.dataset.texts);
const dialog = document.querySelector("#login");

export const text = (key, values = {}) => texts[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);

/** Resolves to the status and the JSON of the answer. The status is 0 if there was none. */
export function request(method, url, body, { type = "application/json", progress, signal } = {}) {
  return new Promise((resolve) => {
    const call = new XMLHttpRequest();
    call.open(method, url);
    call.responseType = "json";
    call.setRequestHeader("Accept", "application/json");
    call.setRequestHeader("X-CSRFToken", document.querySelector("[name=csrf]").value);
    if (body !== undefined) call.setRequestHeader("Content-Type", type);
    if (progress) call.upload.onprogress = (event) => progress(event.loaded / event.total);
    signal?.addEventListener("abort", () => call.abort());
    call.onloadend = () => {
      // A proxy's own page is no answer of ours, whatever its status.
      const ok = call.status === 204 || (call.status >= 200 && call.status < 300 && call.response !== null);
      resolve({ message: text("offline"), ...call.response, status: call.status, ok });
    };
    call.send(body);
  });
}

function useToken(csrf) {
  for (const input of document.querySelectorAll("[name=csrf]")) input.value = csrf;
}

dialog.querySelector("form").addEventListener("submit", async (event) => {
  if (event.submitter?.formMethod === "dialog") return;
  event.preventDefault();
  const fields = new URLSearchParams(new FormData(event.target)).toString();
  const answer = await request("POST", event.target.action, fields, { type: "application/x-www-form-urlencoded" });
  dialog.querySelector("[role=alert]").textContent = answer.ok ? "" : answer.message;
  if (!answer.ok) return;
  useToken(answer.csrf);
  event.target.reset();
  dialog.close("signed-in");
});

/** Whether there is now a session that the last request did not have. */
async function renewSession() {
  const session = await request("GET", dialog.querySelector("form").action);
  if (!session.ok) return false;
  if (session.csrf) {
    // The person may have signed in again in another tab.
    const isNew = session.csrf !== document.querySelector("[name=csrf]").value;
    useToken(session.csrf);
    return isNew;
  }
  dialog.returnValue = "";
  if (!dialog.open) dialog.showModal();
  await new Promise((closed) => dialog.addEventListener("close", closed, { once: true }));
  return dialog.returnValue === "signed-in";
}

export async function send(...call) {
  const answer = await request(...call);
  return [400, 403].includes(answer.status) && !answer.errors && (await renewSession()) ? request(...call) : answer;
}
