// The view of the cache, which follows onto.cache_stats for as long as it is shown.

import { byId, element, fill, table } from "./dom.js";
import { askPage } from "./server.js";

const INTERVAL_MS = 1000;
const SAMPLES = 60;
const COLUMNS = ["kind", "entries", "bytes", "hits", "misses", "invalidations", "evictions"];
const AREA = { left: 48, right: 392, top: 10, bottom: 140 };

const samples = [];

const shape = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function plot(figure, title, values, top, format) {
  const x = (index) => AREA.right - ((values.length - 1 - index) * (AREA.right - AREA.left)) / (SAMPLES - 1);
  const y = (value) => AREA.bottom - (value / top) * (AREA.bottom - AREA.top);
  const last = values.length - 1;
  const rule = (value) => [
    shape("line", { x1: AREA.left, x2: AREA.right, y1: y(value), y2: y(value) }),
    shape("text", { x: AREA.left - 6, y: y(value) + 4, "text-anchor": "end" }, format(value)),
  ];
  figure.replaceChildren(
    element("figcaption", {}, `${title}: `, element("strong", {}, format(values[last]))),
    shape(
      "svg",
      { viewBox: "0 0 400 160", role: "img", "aria-label": `${title} over the last ${SAMPLES} readings` },
      ...[0, top / 2, top].flatMap(rule),
      shape("text", { x: AREA.left, y: 156 }, `${SAMPLES} readings, one a second`),
      shape("text", { x: AREA.right, y: 156, "text-anchor": "end" }, "now"),
      shape("polyline", { points: values.map((value, index) => `${x(index)},${y(value)}`).join(" ") }),
      shape("circle", { cx: x(last), cy: y(values[last]), r: 3 }),
    ),
  );
}

// The ratio is that of the answers since the reading before, and stays if there were none.
function addSample(kinds) {
  const sum = (rows, column) => rows.reduce((total, row) => total + row[column], 0);
  const answers = kinds.filter(({ kind }) => kind === "query" || kind === "concept");
  const hits = sum(answers, "hits");
  const asked = hits + sum(answers, "misses");
  const latest = samples[samples.length - 1];
  const wasReset = !latest || asked < latest.asked || hits < latest.hits;
  const before = wasReset ? { hits: 0, asked: 0, ratio: 0 } : latest;
  const ratio = asked > before.asked ? (hits - before.hits) / (asked - before.asked) : before.ratio;
  samples.push({ hits, asked, ratio, entries: sum(kinds, "entries") });
  if (samples.length > SAMPLES) samples.shift();
}

function draw(kinds) {
  const number = (value) => value.toLocaleString("en");
  const ratios = samples.map((sample) => sample.ratio);
  const entries = samples.map((sample) => sample.entries);
  const most = Math.max(10, ...entries);
  const step = 10 ** Math.floor(Math.log10(most));
  plot(byId("ratio-plot"), "Recent hit ratio", ratios, 1, (value) => `${Math.round(100 * value)}%`);
  plot(byId("entries-plot"), "Entries", entries, Math.ceil(most / step) * step, number);

  // Only the table is replaced, so that its frame keeps the focus and the scroll position.
  const drawn = table(COLUMNS, kinds.map((row) => COLUMNS.map((column) => number(row[column]))));
  const frame = byId("cache-table").firstChild;
  if (frame) frame.replaceChildren(drawn.firstChild);
  else byId("cache-table").append(drawn);
}

let isWatching = false;

export async function showCache() {
  const view = byId("cache-view");
  if (isWatching) return;
  isWatching = true;
  while (!view.hidden) {
    try {
      const kinds = await askPage("cache");
      addSample(kinds);
      draw(kinds);
      view.querySelector(".error").textContent = "";
    } catch (error) {
      view.querySelector(".error").textContent = error.message;
    }
    await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
  }
  isWatching = false; // eslint-disable-line require-atomic-updates
}
