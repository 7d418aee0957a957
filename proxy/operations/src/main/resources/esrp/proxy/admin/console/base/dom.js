// Builds and updates elements. Text only ever becomes a text node, and the page's policy refuses markup from strings.

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, attributes) =>
  html("button", { type: "button", class: "quiet", onclick, ...attributes }, text);

export const badge = (text, tone) => html("span", { class: "badge", "data-tone": tone }, text);

export const aside = (...children) => html("span", { class: "aside" }, ...children);

export const empty = (text) => html("p", { class: "empty" }, text);

export const sentences = (texts = [], tone) =>
  texts.map((text) => html("p", { class: "note", "data-tone": tone }, text));

/** Names and values, less those that have no value. */
export const facts = (pairs) =>
  html(
    "dl",
    { class: "facts" },
    pairs.filter(([, value]) => value).map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
  );

/** Columns are named by their headings. On a phone each row becomes a card, and its cells show their `data-label`. */
export function table(items, keyOf, columns) {
  const headings = Object.keys(columns);
  const cell = (item, heading) => html("td", { "data-label": heading }, columns[heading](item));
  const row = (item) =>
    html(
      "tr",
      { "data-key": keyOf(item) },
      headings.map((heading) => cell(item, heading)),
    );
  const head = html(
    "tr",
    {},
    headings.map((heading) => html("th", { scope: "col" }, heading)),
  );
  return html("table", {}, html("thead", {}, head), html("tbody", {}, items.map(row)));
}

const isGiven = (value) => value !== undefined && value !== null && value !== false;
const shown = (children) => children.flat(Infinity).filter((child) => isGiven(child) && child !== "");

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) if (isGiven(value)) set(element, name, value);
  element.append(...shown(children));
  return element;
}

function set(element, name, value) {
  if (name === "onclick") element.onclick = value;
  // The page's policy allows styles through the object model only.
  else if (name === "style") element.style.cssText = value;
  else element.setAttribute(name, value);
}

/** Leaves the same text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(element, text, tone) {
  if (element.textContent !== String(text)) element.textContent = text;
  if (tone) element.dataset.tone = tone;
  else delete element.dataset.tone;
}

/**
 * Makes the parent's content look like these children, changing only what differs. So a click, the focus and a selection
 * survive an update. A child with a `data-key` is only ever matched with one of the same key.
 */
export function render(parent, ...children) {
  const focused = document.activeElement;
  match(parent, html("div", {}, children));
  if (focused !== document.activeElement && parent.contains(focused)) focused.focus({ preventScroll: true });
}

function match(parent, model) {
  const keyOf = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;
  const spare = Map.groupBy(parent.childNodes, keyOf);
  const wanted = [...model.childNodes].map((node) => update(spare.get(keyOf(node))?.shift(), node));
  for (const node of [...spare.values()].flat()) node.remove();
  let next = parent.firstChild;
  for (const node of wanted) {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function update(node, model) {
  if (!node) return model;
  if (node instanceof Text) {
    if (node.data !== model.data) node.data = model.data;
    return node;
  }
  // Whether a <details> is open is the reader's choice.
  for (const name of node.getAttributeNames())
    if (!model.hasAttribute(name) && name !== "open") node.removeAttribute(name);
  for (const { name, value } of model.attributes) if (node.getAttribute(name) !== value) set(node, name, value);
  node.onclick = model.onclick;
  match(node, model);
  return node;
}
