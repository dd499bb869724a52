// Shows each error beside its field, and all of them in a list above the form.

import { own } from "./values.js";

const box = document.querySelector("#report");
const FOCUSABLE = "input:not([type=hidden]), select, textarea:not([hidden]), [contenteditable], [data-add]";

export const focusIn = (element) => [...element.querySelectorAll(FOCUSABLE)].find((it) => it.offsetParent)?.focus();

/** The field at this path, or the nearest that holds it. */
function placeOf(path, places) {
  const steps = path.split(".");
  while (steps.length > 0 && !places.has(steps.join("."))) steps.pop();
  return places.get(steps.join(".")) ?? document.querySelector(`[data-place="${CSS.escape(path.split(".")[0])}"]`);
}

/** "Creators › 2 › Family name" */
function trail(field) {
  const steps = [];
  for (let at = field; at; at = at.parentElement.closest("[data-label], [data-kind=list] > * > [data-item]")) {
    const step = "item" in at.dataset ? [...at.parentElement.children].indexOf(at) + 1 : at.dataset.label;
    if (step && step !== steps[0]) steps.unshift(step);
  }
  return steps.join(" › ");
}

function mark(field, message) {
  own(field, ".errors").at(-1)?.append(Object.assign(document.createElement("p"), { textContent: message }));
  for (const control of own(field, "[aria-describedby]")) control.setAttribute("aria-invalid", "true");
}

/** An error has a `message`, and either a dotted `field` or the element itself as its `place`. */
export function report({ title, errors = [], places, tone = "warning", conflict = false }) {
  for (const list of document.querySelectorAll("#deposit .errors")) list.replaceChildren();
  for (const control of document.querySelectorAll("#deposit [aria-invalid]")) control.removeAttribute("aria-invalid");
  const items = errors.map(({ field, place = placeOf(field, places), message }) => {
    const item = document.createElement("li");
    if (!place) return Object.assign(item, { textContent: field ? `${field}: ${message}` : message });
    mark(place, message);
    const link = Object.assign(document.createElement("a"), { href: `#${place.id}`, textContent: trail(place) });
    link.addEventListener("click", (event) => {
      event.preventDefault();
      place.scrollIntoView({ block: "center" });
      focusIn(place);
    });
    item.append(link, `: ${message}`);
    return item;
  });
  box.hidden = !title;
  box.className = `notice ${tone}`;
  box.querySelector("h2").textContent = title ?? "";
  box.querySelector("ul").replaceChildren(...items);
  box.querySelector("#conflict").hidden = !conflict;
  return box;
}
