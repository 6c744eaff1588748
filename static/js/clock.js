// Shows the exercise clock. The server gives its anchor; the browser only does the arithmetic.
import { say } from "./page.js";

const DRAW_MS = 200;
const wallFormat = new Intl.DateTimeFormat(undefined, { timeStyle: "short" });
let clock;
let skewMs = 0;

export function setServerTime(epochMs) {
  skewMs = epochMs - Date.now();
}

export function setClock(next) {
  if (!clock) {
    setInterval(draw, DRAW_MS);
    document.addEventListener("drillhall:refreshed", draw); // a pushed countdown comes empty
  }
  clock = next;
  const focused = document.activeElement;
  document.body.dataset.clock = clock.state;
  // Pause gives way to Resume, and the keyboard should follow it.
  if (focused?.form && !focused.offsetParent) [...focused.form.elements].find((each) => each.offsetParent)?.focus();
  for (const select of document.querySelectorAll("select[name=speed]")) select.value = clock.speed;
  draw();
}

function readMs() {
  const elapsedMs = clock.state === "running" ? Math.max(0, Date.now() + skewMs - clock.anchor_epoch_ms) : 0;
  return clock.anchor_ms + elapsedMs * clock.speed;
}

function format(seconds) {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(Math.floor(part)).padStart(2, "0")).join(":");
}

function write(selector, textOf) {
  for (const element of document.querySelectorAll(selector)) {
    const text = textOf(element);
    if (element.textContent !== text) element.textContent = text;
  }
}

function draw() {
  const seconds = readMs() / 1000;
  const speed = clock.speed === 1 || clock.state === "ended" ? "" : ` ${clock.speed}×`;
  write("[data-clock-time]", () => `T+${format(seconds)}`);
  write("[data-clock-note]", () => `${say(clock.state)}${speed} · ${wallFormat.format(Date.now() + skewMs)}`);
  write("[data-until-s]", ({ dataset }) =>
    format(Math.ceil(Math.max(0, dataset.untilS - seconds))).replace(/^00:/, ""),
  );
}
