// A map attached to a message.
import { RoadMap } from "./map.js";

export function show(element, { base, overlay }) {
  new RoadMap(element.querySelector(".map"), base).show(overlay);
  const facts = (overlay.facts ?? []).map((text) => Object.assign(document.createElement("li"), { textContent: text }));
  element.querySelector("[data-facts]").replaceChildren(...facts);
}
