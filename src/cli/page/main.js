// Shows the view that the URL's fragment names: #query, #classes, #cache or #resource=IRI.

import { showCache } from "./cache.js";
import { showClasses } from "./classes.js";
import { byId } from "./dom.js";
import "./query.js";
import { showResource } from "./resource.js";
import { loadPrefixes } from "./terms.js";

const VIEWS = new Map([
  ["query", () => {}],
  ["classes", showClasses],
  ["cache", showCache],
  ["resource", showResource],
]);

function navigate() {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const name = [...VIEWS.keys()].find((each) => fragment.has(each)) || "query";
  for (const each of VIEWS.keys()) byId(`${each}-view`).hidden = each !== name;
  for (const link of document.querySelectorAll("nav a")) {
    if (link.hash === `#${name}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  VIEWS.get(name)(fragment.get(name));
  byId(`${name}-view`).querySelector("h1").focus();
}

loadPrefixes().then(() => {
  addEventListener("hashchange", navigate);
  navigate();
});
