// Explanations: the stated axioms and facts from which something follows.

import { element, list, quiet, show } from "./dom.js";
import { askPage } from "./server.js";

const NO_REASONS = "No stated axioms lead to this. It does not follow, or is trivial, or rests on what is absent.";

export async function reasonsFor(axiom, signal) {
  const reasons = await askPage("why", { axiom }, signal);
  return [reasons.length > 0 ? list(reasons, { class: "reasons" }) : quiet(NO_REASONS)];
}

// The node, with a button that shows and hides the reasons for the axiom.
export function withWhy(node, axiom) {
  const place = element("div", { hidden: "" });
  const toggle = () => {
    place.hidden = !place.hidden;
    button.setAttribute("aria-expanded", !place.hidden);
    if (!place.hidden) show(place, (signal) => reasonsFor(axiom, signal));
  };
  const attributes = { class: "plain why", "aria-expanded": false, "aria-label": `why ${axiom}`, click: toggle };
  const button = element("button", attributes, "why?");
  return element("div", {}, node, " ", button, place);
}
