// Reads the form as JSON. It builds JSON text, not values, so that no large number is rounded,
// and a control that nobody changed gives back exactly what the server put there.

const FIELD = "[data-kind]";
const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** What each control held when it came from the server. */
const pristine = new WeakMap();
/** What a field goes on holding while its text is not a value. */
const lastReadable = new WeakMap();

/** The elements that belong to this field, and not to one inside it. */
export const own = (field, selector) =>
  [...field.querySelectorAll(selector)].filter((it) => (it.parentElement.closest(FIELD) ?? field) === field);

export const fieldsIn = (field) => own(field, FIELD);

function typed(field) {
  const controls = own(field, "[data-control]");
  const [first] = controls;
  if (first?.type === "radio") return controls.find((it) => it.checked)?.value ?? "";
  if (first?.type === "checkbox") return String(first.checked !== first.hasAttribute("data-inverted"));
  return first?.value ?? "";
}

export function remember(root) {
  for (const field of [root, ...root.querySelectorAll(FIELD)]) pristine.set(field, typed(field));
}

export const object = (members) => `{${members.join(",")}}`;
export const member = (key, json) => `${JSON.stringify(key)}:${json}`;

const writers = {
  text: (text) => JSON.stringify(text),
  term: (text) => JSON.stringify({ id: text }),
  boolean: (text) => text,
  number(text, field) {
    let number = text.replace(/\s/g, "").replace(/^\+/, "");
    // Where a comma is not the decimal mark, "1,000" must not be read as one.
    if ((0.5).toLocaleString(document.documentElement.lang).includes(",")) number = number.replace(",", ".");
    number = number.replace(/^(-?)0+(?=\d)/, "$1").replace(/^(-?)\./, "$10.");
    const fits = "whole" in field.dataset ? /^-?\d+$/.test(number) : Number.isFinite(Number(number));
    return fits && NUMBER.test(number) ? number : undefined;
  },
  json(text, field) {
    try {
      JSON.parse(text);
    } catch {
      return undefined;
    }
    return "object" in field.dataset && !text.trimStart().startsWith("{") ? undefined : text;
  },
};

function leaf(field, _path, reading) {
  const text = typed(field);
  const isHalfTyped = own(field, "[data-control]").some((control) => control.validity?.badInput);
  let json;
  if (!isHalfTyped && text === pristine.get(field)) json = field.dataset.value;
  else if (isHalfTyped || text.trim() !== "") {
    json = isHalfTyped ? undefined : writers[field.dataset.kind](text, field);
    if (json === undefined) {
      reading.unreadable.push(field);
      return lastReadable.get(field);
    }
  }
  lastReadable.set(field, json);
  return json;
}

function only(field, path, reading) {
  const shown = fieldsIn(field).find((it) => !it.closest("[data-variant][hidden]"));
  return shown && read(shown, path, reading);
}

const groups = {
  optional: only,
  choice: only,
  object(field, path, reading) {
    const members = fieldsIn(field).flatMap((child) => {
      const json = read(child, `${path}.${child.dataset.key}`, reading);
      return json === undefined ? [] : member(child.dataset.key, json);
    });
    if (members.length === 0 && !("keep" in field.dataset)) return undefined;
    return object(field.dataset.rest ? [field.dataset.rest, ...members] : members);
  },
  list(field, path, reading) {
    const items = [];
    for (const child of fieldsIn(field)) {
      // A blank item is not sent, and so takes no number.
      const places = new Map();
      const json = read(child, `${path}.${items.length}`, { ...reading, places });
      if (json === undefined) continue;
      items.push(json);
      places.forEach((place, at) => reading.places.set(at, place));
    }
    return items.length > 0 || "keep" in field.dataset ? `[${items.join(",")}]` : undefined;
  },
  map(field, path, reading) {
    const members = new Map();
    for (const child of fieldsIn(field)) {
      const name = child.closest("[data-item]").querySelector("[data-name]");
      const stored = JSON.parse(name.dataset.name);
      const key = name.value === stored.replace(/[\r\n]/g, "") ? stored : name.value.trim();
      const json = read(child, `${path}.${key}`, reading);
      if (json === undefined) continue;
      if (members.has(key)) reading.unreadable.push(field);
      else members.set(key, member(key, json));
    }
    return members.size > 0 || "keep" in field.dataset ? object([...members.values()]) : undefined;
  },
};

function read(field, path, reading) {
  reading.places.set(path, field);
  return (groups[field.dataset.kind] ?? leaf)(field, path, reading);
}

/**
 * `values` has the JSON of each top-level field that is not blank, `places` has the field at each
 * dotted path, and `unreadable` has the fields whose text no draft can hold.
 */
export function readForm(form) {
  const reading = { values: new Map(), places: new Map(), unreadable: [] };
  for (const field of fieldsIn(form)) {
    reading.values.set(field, read(field, `${field.dataset.section}.${field.dataset.key}`, reading));
  }
  return reading;
}

/** The fields that differ from `saved`, by section. `null` clears one. */
export function changes(values, saved) {
  const sections = new Map();
  for (const [field, json] of values) {
    if (json === saved.get(field)) continue;
    const { section, key } = field.dataset;
    sections.set(section, [...(sections.get(section) ?? []), member(key, json ?? "null")]);
  }
  return object([...sections].map(([section, members]) => member(section, object(members))));
}
