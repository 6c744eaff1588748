// A study's map. Taps fill the form marked `data-taps`; with `data-asks`, the page answers at once.
import { pageData } from "../page.js";
import { refresh } from "../asking.js";
import { RoadMap } from "./map.js";
import { play } from "./playback.js";

const holder = document.querySelector("[data-map]");
const form = document.querySelector("form[data-taps]");
const fetchJson = async (url) => url && (await fetch(url)).json();
const [roads, film] = await Promise.all([holder.dataset.roads, holder.dataset.film].map(fetchJson));
const map = new RoadMap(holder.querySelector(".map"), roads ?? film);

function ask() {
  if (!("asks" in form.dataset)) return;
  const asked = [...new FormData(form)].filter(([name]) => name !== "csrfmiddlewaretoken");
  history.replaceState(null, "", `?${new URLSearchParams(asked)}`);
  refresh("outcome");
}

function pick([lon, lat]) {
  const field = form.elements[form.querySelector("[data-tap]:checked")?.value ?? "at"];
  const position = `${lat.toFixed(6)}, ${lon.toFixed(6)}`;
  field.value = field.type === "hidden" && field.value ? `${field.value}|${position}` : position;
  if ("asks" in form.dataset) return ask();
  const overlay = pageData("overlay");
  map.show({
    ...overlay,
    markers: [{ at: [lon, lat], symbol: "+", label: "", colour: "series-2", is_round: true }, ...overlay.markers],
  });
}

if (film) play(map, film);
else map.show(pageData("overlay"));
if (form) {
  map.onPick = pick;
  form.addEventListener("input", ask);
  form.addEventListener("click", ({ target }) => {
    const cleared = target.closest("[data-clear]")?.dataset.clear;
    if (!cleared) return;
    form.elements[cleared].value = "";
    ask();
  });
  document.addEventListener(
    "drillhall:refreshed",
    ({ target }) => target.id === "outcome" && map.show(pageData("overlay")),
  );
}
