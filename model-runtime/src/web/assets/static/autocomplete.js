// A combo box over a vocabulary, or over the records of a model. Text that names no term is saved as it is, and the server reports it.

import { request, text } from "./server.js";

const PAUSE = 150;

function parts(input) {
  const box = input.closest(".combo");
  return { list: box.querySelector("[role=listbox]"), id: box.querySelector("[data-control]") };
}

function titleOf({ id, metadata, title = metadata?.title ?? {} }) {
  if (typeof title === "string") return title;
  return title[document.documentElement.lang] ?? title.en ?? Object.values(title)[0] ?? id;
}

function show(input, options) {
  const { list } = parts(input);
  list.replaceChildren(...options);
  list.hidden = options.length === 0;
  input.setAttribute("aria-expanded", String(!list.hidden));
  input.removeAttribute("aria-activedescendant");
}

async function suggest(input) {
  const typed = input.value;
  const answer = await request("GET", `${input.dataset.suggest}${encodeURIComponent(typed)}&size=12`);
  if (input.value !== typed || document.activeElement !== input) return;
  const options = (answer.hits?.hits ?? []).map((term, position) => {
    const option = Object.assign(document.createElement("li"), { id: `${input.id}-${position}`, role: "option" });
    option.textContent = titleOf(term);
    option.dataset.id = term.id;
    return option;
  });
  const exact = options.filter((option) => option.textContent.toLowerCase() === typed.trim().toLowerCase());
  if (exact.length === 1) parts(input).id.value = exact[0].dataset.id;
  const none = Object.assign(document.createElement("li"), { role: "option", ariaDisabled: "true" });
  none.textContent = answer.ok ? text("no_terms") : answer.message;
  show(input, options.length > 0 ? options : [none]);
}

function pick(input, option) {
  input.value = option.textContent;
  parts(input).id.value = option.dataset.id;
  show(input, []);
}

function navigate(event) {
  const input = event.target;
  const options = [...parts(input).list.querySelectorAll("[data-id]")];
  const current = options.findIndex((option) => option.ariaSelected === "true");
  if (event.key === "Escape") show(input, []);
  else if (event.key === "Enter" && options.length > 0) pick(input, options[Math.max(current, 0)]);
  else if (event.key === "ArrowDown" && options.length === 0) suggest(input);
  else if (["ArrowDown", "ArrowUp"].includes(event.key) && options.length > 0) {
    const next = options.at(event.key === "ArrowDown" ? (current + 1) % options.length : Math.max(current, 0) - 1);
    for (const option of options) option.ariaSelected = String(option === next);
    input.setAttribute("aria-activedescendant", next.id);
    next.scrollIntoView({ block: "nearest" });
  } else return;
  event.preventDefault();
}

export function enableAutocomplete(form) {
  let timer;
  const on = (name, handle) => form.addEventListener(name, (event) => event.target.dataset.suggest && handle(event));
  on("input", ({ target }) => {
    parts(target).id.value = target.value.trim();
    show(target, []);
    clearTimeout(timer);
    timer = setTimeout(suggest, PAUSE, target);
  });
  on("keydown", navigate);
  on("focusout", ({ target }) => show(target, []));
  form.addEventListener("mousedown", (event) => {
    const list = event.target.closest(".combo [role=listbox]");
    if (!list) return;
    event.preventDefault();
    if (event.target.dataset.id) pick(list.parentElement.querySelector("[role=combobox]"), event.target);
  });
}
