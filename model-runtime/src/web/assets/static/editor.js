// A small editor for HTML fields. The text area holds the value, and changes only when someone types.

import { text } from "./server.js";

function command(button) {
  const editor = button.closest(".editor");
  const [page, source] = [editor.querySelector("[contenteditable]"), editor.querySelector("textarea")];
  const name = button.dataset.command;
  if (name === "source") {
    // Markup that was typed is shown as a page again only after the server has cleaned it.
    page.hidden = true;
    button.parentElement.hidden = true;
    source.hidden = false;
    source.focus();
    return;
  }
  const address = name === "createLink" ? prompt(text("link_address"), "https://") : undefined;
  page.focus();
  if (address === undefined || /^(https?:\/\/|mailto:)./i.test(address)) document.execCommand(name, false, address);
}

export function enableEditors(form) {
  document.execCommand("defaultParagraphSeparator", false, "p");
  form.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-command]");
    if (button) command(button);
  });
  form.addEventListener("input", ({ target }) => {
    if (!target.isContentEditable) return;
    target.closest(".editor").querySelector("textarea").value = target.textContent.trim() ? target.innerHTML : "";
  });
  form.addEventListener("paste", (event) => {
    if (!event.target.closest("[contenteditable]")) return;
    event.preventDefault();
    document.execCommand("insertText", false, event.clipboardData.getData("text/plain"));
  });
}
