// Builds the page's parts. Strings become text nodes, so stored text is never read as markup.

export const byId = (id) => document.getElementById(id);

export function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

export function element(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export const quiet = (text) => element("span", { class: "quiet" }, text);

export const list = (items, attributes = {}) =>
  element("ul", attributes, ...items.map((item) => element("li", {}, item)));

export function table(headings, rows) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const head = element("thead", {}, line("th", headings));
  const body = element("tbody", {}, ...rows.map((row) => line("td", row)));
  return element("div", { class: "scroller", tabindex: 0 }, element("table", {}, head, body));
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

const pending = new WeakMap();

export function stop(place) {
  if (pending.has(place)) pending.get(place).abort();
}

// Shows the nodes that `produce(signal)` gives, or its error. A later call for the place wins.
export async function show(place, produce, onError) {
  const control = new AbortController();
  stop(place);
  pending.set(place, control);
  place.replaceChildren(quiet("Working…"));
  let nodes = [];
  try {
    nodes = await produce(control.signal);
  } catch (error) {
    if (control.signal.aborted) nodes = [quiet("Stopped.")];
    else if (onError) onError(error);
    else nodes = [element("p", { class: "error", role: "alert" }, error.message)];
  }
  if (pending.get(place) !== control) return false;
  place.replaceChildren(...nodes);
  return true;
}
