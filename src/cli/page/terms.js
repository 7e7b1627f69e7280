// RDF terms as they are shown, and as they are written into requests.

import { counted, element, quiet, table } from "./dom.js";
import { askPage } from "./server.js";

const ESCAPES = { t: "\t", b: "\b", n: "\n", r: "\r", f: "\f" };

// Browsers skip controls and spaces in a scheme.
const isScript = (iri) => /^(javascript|vbscript|data):/i.test(iri.replace(/[^!-~]/g, ""));

let prefixes = [];

// Without them the page shows IRIs in full, and each view reports what is wrong.
export async function loadPrefixes() {
  prefixes = Object.entries(await askPage("prefixes").catch(() => ({})));
  prefixes.sort((a, b) => b[1].length - a[1].length);
}

const unescape = (text) =>
  text.replace(/\\(?:u(.{4})|U(.{8})|(.))/g, (_, short, long, letter) =>
    letter ? ESCAPES[letter] || letter : String.fromCodePoint(parseInt(short || long, 16)),
  );

const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export const iriOf = (term) => unescape(term.slice(1, -1));

// A name that SPARQL and class expressions both read as this IRI.
export function nameOf(iri) {
  for (const [prefix, start] of prefixes) {
    const local = iri.slice(start.length);
    if (iri.startsWith(start) && /^\w(?:[\w-]*\w)?$/.test(local)) return `${prefix}:${local}`;
  }
  return `<${iri.replace(/[^!-\uffff]|[<>"{}|^`\\]/g, escape)}>`;
}

export function iriNode(iri) {
  if (isScript(iri)) return element("span", {}, nameOf(iri));
  return element("a", { href: `#resource=${encodeURIComponent(iri)}`, title: iri }, nameOf(iri));
}

export function termNode(term) {
  if (term.startsWith("<")) return iriNode(iriOf(term));
  if (!term.startsWith('"')) return term;
  const end = term.lastIndexOf('"');
  const tail = term.slice(end + 1);
  const note = tail.startsWith("^^") ? nameOf(iriOf(tail.slice(2))) : tail;
  return element("span", {}, unescape(term.slice(1, end)), note && quiet(` ${note}`));
}

export const termTable = ({ headings, rows }) => table(headings, rows.map((row) => row.map(termNode)));

export const sizeOf = ({ rows, isCut }, noun) => (isCut ? "The first " : "") + counted(rows.length, noun);
