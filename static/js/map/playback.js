// Plays a film on a map: see simulations/planning/engine/film.py.
import { element, say } from "../page.js";
import { disc } from "./pen.js";

const SPEEDS = [10, 30, 60, 120, 300, 600, 1800, 3600, 7200];
const USUAL_LENGTH_S = 45; // the first speed plays the whole film in about this long
const MOST_NAMED = 40;

function positionAt(steps, nowS) {
  if (nowS < steps[0][0] || nowS > steps.at(-1)[0]) return null;
  let [low, high] = [0, steps.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = steps[middle][0] <= nowS ? [middle, high] : [low, middle];
  }
  const [[fromS, x, y], [toS, endX, endY]] = [steps[low], steps[high]];
  const share = (nowS - fromS) / (toS - fromS || 1);
  return [x + (endX - x) * share, y + (endY - y) * share, x !== endX || y !== endY];
}

function drawTracks(pen, film, tracks, nowS) {
  const dots = film.kinds.map(() => new Path2D());
  const badges = [];
  for (const track of tracks) {
    const at = positionAt(track.steps, nowS);
    if (at && film.kinds[track.kind][2]) badges.push([at, track]);
    else if (at) disc(at[0], at[1], 2.6 * pen.px, dots[track.kind]);
  }
  dots.forEach((path, kind) => pen.fill(path, film.kinds[kind][1], 0.85));
  for (const [[x, y, isMoving], { kind, name }] of badges) {
    // Those standing still go beside their place's marker, not on top of it.
    const [, token, symbol] = film.kinds[kind];
    if (isMoving) pen.badge(x, y, symbol, token, true, 16);
    else pen.badge(x + (17 + 9 * (kind % 4)) * pen.px, y - 2 * pen.px, symbol, token, true, 12);
    if (isMoving && tracks.length <= MOST_NAMED) pen.label(x, y - 17 * pen.px, name);
  }
}

export function play(map, film) {
  const [button, slider, speed, clock, kinds, counts] = [
    "[data-play]",
    "[data-time]",
    "[data-speed]",
    "output",
    "[data-kinds]",
    "[data-counts]",
  ].map((selector) => map.frame.querySelector(selector));
  const tracks = film.tracks.map((track) => ({
    ...track,
    steps: track.steps.map(([atS, ...at]) => [atS, ...map.toWorld(at)]),
  }));
  const series = (film.counts?.series ?? []).map(([label, values]) => [label, values, element("dd")]);
  let lastMs = null;

  function seek(nowS) {
    slider.value = map.nowS = Math.min(film.duration_s, nowS);
    const minutes = Math.floor(map.nowS / 60);
    clock.value = `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
    slider.setAttribute("aria-valuetext", clock.value);
    for (const [, values, shown] of series) {
      const at = map.nowS < film.duration_s ? Math.floor(map.nowS / film.counts.every_s) : -1;
      shown.textContent = (values.at(at) ?? values.at(-1)).toLocaleString();
    }
    map.viewport.redraw();
  }

  function step(nowMs) {
    if (lastMs === null) return;
    seek(map.nowS + (Math.max(0, Math.min(200, nowMs - lastMs)) / 1000) * speed.value);
    lastMs = nowMs;
    if (map.nowS < film.duration_s) requestAnimationFrame(step);
    else toggle();
  }

  function toggle() {
    lastMs = lastMs === null ? performance.now() : null;
    button.textContent = say(lastMs === null ? "play" : "pause");
    if (lastMs !== null && map.nowS >= film.duration_s) seek(0);
    requestAnimationFrame(step);
  }

  speed.append(...SPEEDS.map((each) => new Option(`${each}×`, each)));
  speed.value = SPEEDS.find((each) => each * USUAL_LENGTH_S >= film.duration_s) ?? SPEEDS.at(-1);
  kinds.append(
    ...film.kinds.map(([label, token, symbol]) =>
      element("li", { className: token }, element("i", { className: "key round" }, symbol), label),
    ),
  );
  counts.append(...series.map(([label, , shown]) => element("div", {}, element("dt", {}, label), shown)));
  Object.assign(slider, { max: film.duration_s, oninput: () => seek(Number(slider.value)) });
  Object.assign(button, { disabled: false, onclick: toggle });
  map.drawMoving = (pen) => drawTracks(pen, film, tracks, map.nowS);
  map.show(film);
  seek(0);
}
