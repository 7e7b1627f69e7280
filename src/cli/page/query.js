// The view for SPARQL.

import { byId, element, quiet, show, stop } from "./dom.js";
import { Editor, tokensOf } from "./editor.js";
import { address, post, readRows } from "./server.js";
import { loadPrefixes, sizeOf, termTable } from "./terms.js";

const SOLUTION_FORMATS = { csv: "csv", tsv: "tsv", json: "json", xml: "xml" };
const GRAPH_FORMATS = { turtle: "ttl", ntriples: "nt", rdfxml: "rdf", jsonld: "jsonld" };

function isUpdate(text) {
  const first = tokensOf(text).find((token) => token.kind === "word" && !/^(prefix|base)$/i.test(token.text));
  return Boolean(first) && /^(insert|delete|with|load|clear|create|drop|copy|move|add)$/i.test(first.text);
}

// Links, so that the browser streams the whole answer to a file.
function offerDownloads(parameters, formats) {
  const link = ([format, extension]) =>
    element("a", { href: address("sparql", { ...parameters, format }), download: `answer.${extension}` }, format);
  byId("downloads").replaceChildren(quiet("Download"), ...Object.entries(formats).map(link));
}

const noticesOf = ({ headers }) =>
  headers.has("X-Notice") ? [element("p", { class: "quiet" }, headers.get("X-Notice"))] : [];

async function answer(parameters, signal) {
  const started = performance.now();
  const response = await post("sparql", parameters, signal);
  const report = (what) => {
    const origin = response.headers.has("X-Cache") ? `, a cache ${response.headers.get("X-Cache")}` : "";
    byId("query-status").textContent = `${what} in ${Math.ceil(performance.now() - started)} ms${origin}`;
  };
  if (response.status === 204) {
    report("Updated");
    byId("tree").replaceChildren();
    return noticesOf(response);
  }
  if (response.headers.get("Content-Type").includes("json")) {
    report("Answered");
    return [...noticesOf(response), element("h2", {}, String((await response.json()).boolean))];
  }
  const result = await readRows(response);
  report(sizeOf(result, result.isGraph ? "triple" : "row"));
  offerDownloads(parameters, result.isGraph ? GRAPH_FORMATS : SOLUTION_FORMATS);
  await loadPrefixes();
  return [...noticesOf(response), termTable(result)];
}

async function run(text) {
  const parameters = { [isUpdate(text) ? "update" : "query"]: text };
  if (byId("inference").checked) parameters.inference = true;
  byId("query-status").replaceChildren();
  byId("downloads").replaceChildren();
  byId("query-stop").disabled = false;
  const produce = (signal) => answer(parameters, signal);
  if (await show(byId("query-result"), produce, (error) => editor.report(error))) byId("query-stop").disabled = true;
}

// In SPARQL every bare word is a keyword.
const editor = new Editor(byId("query-form"), /./, run);
byId("query-stop").addEventListener("click", () => stop(byId("query-result")));
