// A text box with highlighting, which marks the place that an error names.

import { element } from "./dom.js";

const TOKENS = {
  comment: /#.*/,
  string: /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/,
  iri: /<[^<>"\s]*>|(?:\p{L}[\p{L}\d_-]*)?:(?:[\p{L}\d_%-]|\.(?=\w))*/u,
  variable: /[?$][\p{L}\d_]+/u,
  number: /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/,
  word: /[\p{L}_][\p{L}\d_-]*/u,
  other: /[^]/,
};
const KINDS = Object.keys(TOKENS);
const TOKEN = new RegExp(KINDS.map((kind) => `(${TOKENS[kind].source})`).join("|"), "gu");

export function tokensOf(text) {
  return Array.from(text.matchAll(TOKEN), (match) => ({
    kind: KINDS[match.indexOf(match[0], 1) - 1],
    text: match[0],
    start: match.index,
  }));
}

// The server counts characters, and JavaScript counts UTF-16 units. -1 if no place is named.
function offsetOfError(text, message) {
  const inQuery = message.match(/line (\d+), column (\d+)/);
  const inExpression = message.match(/At character (\d+)/);
  const advance = (from, count) => from + Array.from(text.slice(from)).slice(0, count).join("").length;
  if (inExpression) return advance(0, inExpression[1] - 1);
  if (!inQuery) return -1;
  const before = text.split("\n").slice(0, inQuery[1] - 1);
  return advance(before.join("").length + before.length, inQuery[2] - 1);
}

export class Editor {
  // `keywords` matches the bare words to colour. A box of one row is submitted by Enter alone.
  constructor(form, keywords, onSubmit) {
    this.input = form.querySelector("textarea");
    this.copy = form.querySelector("pre");
    this.error = form.querySelector(".error");
    this.keywords = keywords;
    this.input.addEventListener("input", () => this.paint());
    this.input.addEventListener("keydown", (event) => {
      const submits = event.ctrlKey || event.metaKey || (this.input.rows === 1 && !event.shiftKey);
      if (event.key !== "Enter" || !submits || event.isComposing) return;
      event.preventDefault();
      form.requestSubmit();
    });
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.error.textContent = "";
      this.paint();
      onSubmit(this.input.value);
    });
    this.paint();
  }

  // The final space gives an empty last line its height, and an error at the end its place.
  paint(fault = -1) {
    const painted = document.createDocumentFragment();
    for (const { kind, text, start } of tokensOf(`${this.input.value} `)) {
      const style = kind === "word" && this.keywords.test(text) ? "keyword" : kind;
      if (fault >= start && fault < start + text.length) painted.append(element("mark", {}, text));
      else painted.append(kind === "other" ? text : element("span", { class: style }, text));
    }
    this.copy.replaceChildren(painted);
    this.input.setAttribute("aria-invalid", fault >= 0);
  }

  submit(text) {
    this.input.value = text;
    this.input.form.requestSubmit();
  }

  report(error) {
    const fault = offsetOfError(this.input.value, error.message);
    this.error.textContent = error.message;
    this.paint(fault);
    if (fault < 0) return;
    this.input.focus();
    this.input.setSelectionRange(fault, fault);
  }
}
