// Adding, moving and removing the items of a list, and choosing a variant.

import { focusIn } from "./report.js";
import { request } from "./server.js";
import { own, remember } from "./values.js";

/** Appends a blank piece of the form, which the server makes from the same templates as the rest. */
async function append(parent, node, form) {
  const answer = await request("GET", `${form.dataset.pieces}?${new URLSearchParams({ node })}`);
  if (!answer.ok) {
    document.querySelector("#status").textContent = answer.message;
    return undefined;
  }
  parent.insertAdjacentHTML("beforeend", answer.html);
  remember(parent.lastElementChild);
  return parent.lastElementChild;
}

async function add(button, field, form) {
  const [items] = own(field, "[data-items]");
  if (field.dataset.kind === "optional" && items.children.length > 0) return;
  const item = await append(items, button.dataset.add, form);
  if (item) focusIn(item);
}

function move(button) {
  const item = button.closest("[data-item]");
  // The neighbour moves, so that the button keeps the focus.
  if (button.dataset.move === "up" && item.previousElementSibling) item.after(item.previousElementSibling);
  if (button.dataset.move === "down" && item.nextElementSibling) item.before(item.nextElementSibling);
}

function remove(button, field) {
  button.closest("[data-item]").remove();
  own(field, "[data-add]")[0].focus();
}

/** The other variants are only hidden, so that a change of mind loses nothing. */
async function choose(picker, form) {
  const field = picker.closest("[data-kind]");
  const [panels] = own(field, "[data-variants]");
  const isThere = [...panels.children].some((panel) => panel.dataset.variant === picker.value);
  if (!isThere) await append(panels, picker.value, form);
  const chosen = own(field, "[data-choose]").find((it) => it.checked).value;
  const shown = [...panels.children].find((panel) => panel.dataset.variant === chosen);
  for (const panel of panels.children) panel.hidden = panel !== shown;
}

export function enableGroups(form) {
  form.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    const field = button?.closest("[data-kind]");
    if (!field) return;
    if ("add" in button.dataset) add(button, field, form);
    if ("move" in button.dataset) move(button);
    if ("remove" in button.dataset) remove(button, field);
  });
  form.addEventListener("change", ({ target }) => "choose" in target.dataset && choose(target, form));
}
