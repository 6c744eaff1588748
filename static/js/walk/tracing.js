// The questions about an uploaded plan: which layers and units, or how long a marked line is.
import { pageData, say } from "../page.js";

const form = document.getElementById("tracing");
const picture = document.getElementById("preview");
const { metres, plausible } = pageData("sizes");
let firstEnd = null;

function showLayers() {
  const chosen = new FormData(form).getAll("layers");
  const paths = [...picture.querySelectorAll("path")];
  for (const path of paths) path.classList.toggle("chosen", chosen.includes(path.dataset.layer));
  const extents = paths
    .filter((path) => !chosen.length || path.matches(".chosen"))
    .map((path) => path.dataset.extent.split(" ").map(Number));
  const [left, top, right, bottom] = [0, 1, 2, 3].map((side) =>
    (side < 2 ? Math.min : Math.max)(...extents.map((each) => each[side])),
  );
  const margin = 0.08 * Math.max(right - left, bottom - top);
  picture.setAttribute(
    "viewBox",
    [left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin].join(" "),
  );
  const [width, depth] = [right - left, bottom - top].map((length) => length * metres[form.elements.units.value]);
  const isLikely = Math.max(width, depth) >= plausible[0] && Math.max(width, depth) <= plausible[1];
  const size = document.getElementById("size");
  size.textContent = `${say("planSize", { width: width.toFixed(1), depth: depth.toFixed(1) })} ${isLikely ? "" : say("planImplausible")}`;
  size.classList.toggle("warning", !isLikely);
}

function mark({ clientX, clientY }) {
  const at = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM().inverse());
  const from = firstEnd ?? at;
  for (const [name, value] of Object.entries({ x1: from.x, y1: from.y, x2: at.x, y2: at.y }))
    picture.querySelector("line").setAttribute(name, value);
  if (firstEnd) {
    form.elements.pixels.value = Math.round(Math.hypot(at.x - from.x, at.y - from.y));
    form.elements.metres.focus();
  }
  firstEnd = firstEnd ? null : at;
}

if (form.elements.units) {
  form.addEventListener("change", showLayers);
  showLayers();
} else {
  picture.addEventListener("click", mark);
}
