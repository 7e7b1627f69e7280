// The view for the ontology: the tree of classes, class expressions, and explanations.

import { byId, element, list, quiet, show } from "./dom.js";
import { Editor } from "./editor.js";
import { askPage, post, readRows } from "./server.js";
import { iriNode, iriOf, nameOf, sizeOf } from "./terms.js";
import { reasonsFor, withWhy } from "./why.js";

const KEYWORDS = /^(and|or|not|that|some|only|value|min|max|exactly|self|inverse|type|subclassof|equivalentto)$/i;

// The server sends one more than this, if there are more.
const MAX_SIBLINGS = 1000;

function treeItem({ iri, instances, has_subclasses: isBranch }) {
  const name = nameOf(iri);
  const below = element("div", { hidden: "" });
  const setOpen = (isOpen) => {
    if (!isBranch || isOpen !== below.hidden) return;
    below.hidden = !isOpen;
    twist.textContent = isOpen ? "▾" : "▸";
    twist.setAttribute("aria-expanded", isOpen);
    if (isOpen) showLevel(below, name);
  };
  const opener = { class: "plain twist", "aria-expanded": false, "aria-label": `subclasses of ${name}` };
  const twist = isBranch
    ? element("button", { ...opener, click: () => setOpen(below.hidden) }, "▸")
    : element("span", { class: "twist" });
  const label = element("button", { class: "plain name", title: iri, click: () => expression.submit(name) }, name);
  const keydown = ({ key }) => (key === "ArrowRight" || key === "ArrowLeft") && setOpen(key === "ArrowRight");
  return element("div", {}, element("div", { keydown }, twist, label, quiet(instances.toLocaleString("en"))), below);
}

function showLevel(place, parent) {
  return show(place, async (signal) => {
    const classes = await askPage("subclasses", { expression: parent }, signal);
    if (classes.length === 0) return [quiet("There are no classes.")];
    const items = classes.slice(0, MAX_SIBLINGS).map(treeItem);
    return [list(classes.length > MAX_SIBLINGS ? [...items, quiet("and more")] : items)];
  });
}

function moveInTree(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const names = Array.from(byId("tree").querySelectorAll(".name")).filter((name) => name.offsetParent);
  const next = names[names.indexOf(event.target.parentNode.querySelector(".name")) + step];
  event.preventDefault();
  if (next) next.focus();
}

async function describe(text, signal) {
  const members = await readRows(await post("instances", { expression: text }, signal));
  // Classifying may pass a limit where retrieval did not, and the instances are still worth showing.
  const above = await askPage("superclasses", { expression: text }, signal).catch(() => []);
  const member = ([term]) => withWhy(iriNode(iriOf(term)), `${nameOf(iriOf(term))} Type ${text}`);
  const parent = (iri) => withWhy(iriNode(iri), `${text} SubClassOf ${nameOf(iri)}`);
  return [
    ...(above.length > 0 ? [element("h3", {}, "Direct superclasses"), list(above.map(parent))] : []),
    element("h3", {}, sizeOf(members, "instance")),
    list(members.rows.map(member), { id: "instances" }),
  ];
}

function box(name, produce) {
  const editor = new Editor(byId(`${name}-form`), KEYWORDS, (text) =>
    show(byId(`${name}-result`), (signal) => produce(text, signal), (error) => editor.report(error)),
  );
  return editor;
}

const expression = box("expression", describe);
box("axiom", reasonsFor);
byId("tree").addEventListener("keydown", moveInTree);

export function showClasses() {
  if (!byId("tree").querySelector(".name")) showLevel(byId("tree"), "owl:Thing");
}
