// The view of one resource: its classes, what is said of it, and what refers to it.

import { byId, element, list, quiet, show } from "./dom.js";
import { askPage, post, readRows } from "./server.js";
import { iriNode, nameOf, sizeOf, termTable } from "./terms.js";
import { withWhy } from "./why.js";

async function triples(title, columns, pattern, signal) {
  const query = `SELECT ${columns} ?graph { { ${pattern} } UNION { GRAPH ?graph { ${pattern} } } } ORDER BY ${columns}`;
  const result = await readRows(await post("sparql", { query, "union-default-graph": false }, signal));
  const heading = element("h2", {}, title, " ", quiet(sizeOf(result, "triple")));
  return result.rows.length > 0 ? [heading, termTable(result)] : [heading];
}

async function classes(name, signal) {
  const found = await askPage("classes", { individual: name }, signal);
  const items = found.map((iri) => withWhy(iriNode(iri), `${name} Type ${nameOf(iri)}`));
  return items.length > 0 ? [element("h2", {}, "Classes"), list(items)] : [];
}

export function showResource(iri) {
  const name = nameOf(iri);
  const onTheWeb = /^https?:\/\//i.test(iri);
  byId("resource-view").querySelector("h1").textContent = name;
  show(byId("resource-result"), async (signal) => {
    const parts = await Promise.all([
      classes(name, signal),
      triples("Properties", "?property ?value", `${name} ?property ?value`, signal),
      triples("References", "?subject ?property", `?subject ?property ${name}`, signal),
    ]);
    return [onTheWeb ? element("a", { href: iri, rel: "noreferrer" }, `${iri} ↗`) : quiet(iri), ...parts.flat()];
  });
}
