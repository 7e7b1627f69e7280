// Requests to the endpoint. Paths are relative, so that the page works behind a proxy.

const MAX_ROWS = 1000;
const LINE_FORMATS = "text/tab-separated-values, application/n-triples, application/json;q=0.5";

// A URL with a login in it is no base for fetch(); the browser remembers the login anyway.
export const address = (path, parameters = {}) =>
  new URL(`${path}?${new URLSearchParams(parameters)}`, location.origin + location.pathname);

async function checked(request) {
  const response = await request;
  if (!response.ok) throw new Error((await response.text()).trim() || `HTTP ${response.status}`);
  return response;
}

export async function askPage(question, parameters, signal) {
  return (await checked(fetch(address(`page/${question}`, parameters), { signal }))).json();
}

export function post(path, parameters, signal) {
  const body = new URLSearchParams(parameters);
  return checked(fetch(address(path), { method: "POST", body, headers: { Accept: LINE_FORMATS }, signal }));
}

// Hangs up once it has more than enough, which cancels the query.
async function firstLines(response, count) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const lines = [""];
  while (lines.length <= count) {
    const { done, value } = await reader.read();
    if (done) break;
    const [rest, ...further] = value.split("\n");
    lines.push(lines.pop() + rest);
    further.forEach((line) => lines.push(line));
  }
  reader.cancel();
  return lines.slice(0, Math.min(lines.length - 1, count));
}

// The first solutions or triples of a response, as terms in Turtle's syntax.
export async function readRows(response) {
  const isGraph = response.headers.get("Content-Type").includes("n-triples");
  const lines = await firstLines(response, MAX_ROWS + 2);
  const headings = isGraph ? ["subject", "predicate", "object"] : lines.shift().split("\t");
  const split = (line) => (isGraph ? line.match(/^([^ ]+) ([^ ]+) ([^]*) \.$/).slice(1) : line.split("\t"));
  return { isGraph, headings, rows: lines.slice(0, MAX_ROWS).map(split), isCut: lines.length > MAX_ROWS };
}
