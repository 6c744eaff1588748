// The run's socket. It resumes from the last event seen, so nothing is lost and nothing doubled.
import { setClock, setServerTime } from "./clock.js";
import { hasDelayedCommands } from "./commands.js";
import { pageData, say, toast } from "./page.js";
import { onWatchListChange, receiveRegions, watchList } from "./regions.js";

const SILENCE_MS = 13000; // two heartbeats missed
const LONGEST_WAIT_MS = 4000;
const CLOSE_RECHECK = 4001;
const CLOSE_DENIED = 4003;

export const live = pageData("live");
const listeners = [];
let socket;
let heardAt = 0;
let failures = 0;
let retry;
let wantedUrl;
let moveInPage = () => false;

export function onEvent(listener) {
  listeners.push(listener);
}

function showLink(state) {
  document.body.dataset.link = state;
  for (const label of document.querySelectorAll(".link-state")) label.textContent = say(state);
}

function hangUp() {
  clearTimeout(retry);
  if (!socket) return;
  socket.onopen = socket.onmessage = socket.onclose = null;
  socket.close();
  socket = null;
}

function connect() {
  hangUp();
  const query = new URLSearchParams({ after: live.seq, ...(live.role && { role: live.role }) });
  socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws/runs/${live.run}/?${query}`);
  heardAt = Date.now();
  socket.onopen = sendWatchList;
  socket.onmessage = ({ data }) => receive(JSON.parse(data));
  socket.onclose = ({ code }) => {
    if (code === CLOSE_RECHECK) return connect();
    if (code === CLOSE_DENIED) return leave();
    lose();
  };
}

function sendWatchList() {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ watch: watchList() }));
}

// Only staff are told, since only they can ease the pace.
function showDelay(behindS) {
  const strip = document.getElementById("behind");
  if (!strip) return;
  strip.hidden = !behindS;
  strip.textContent = behindS ? say("behind", { n: behindS }) : "";
}

function leave() {
  hangUp();
  const lobby = `/play/${live.run}/`;
  if (live.role && location.pathname !== lobby) location.replace(lobby);
  else location.reload();
}

function lose() {
  hangUp();
  showLink("offline");
  // Spread out, so that a whole room does not knock at once when the server returns.
  const waitMs = Math.min(LONGEST_WAIT_MS, 250 * 2 ** failures++);
  retry = setTimeout(connect, waitMs * (0.5 + Math.random() / 2));
}

function receive(event) {
  heardAt = Date.now();
  if (event.type === "heartbeat") {
    failures = 0;
    setServerTime(event.epoch_ms);
    showDelay(event.behind_s);
    return showLink("online");
  }
  if (event.type === "regions") return receiveRegions(event.regions);
  if (event.seq <= live.seq) return;
  live.seq = event.seq;
  if (event.type.startsWith("clock.")) setClock(event.payload);
  if (event.type === "clock.outage" || event.type === "clock.caught_up") toast(say(event.type), { isPinned: true });
  if (event.type === "seat.taken" && document.querySelector("[data-awaits-seat]")) location.reload();
  for (const listener of listeners) listener(event);
}

function checkPulse() {
  if (socket && Date.now() - heardAt > SILENCE_MS) lose();
  if (wantedUrl && !mustStay()) moveOn();
}

// A page asked for while offline was promised, so it goes before the one that a form leads to.
export function moveOn(url) {
  const target = new URL(wantedUrl ?? url, location.href);
  wantedUrl = null;
  if (!moveInPage(target)) location.assign(target);
}

// The listener says whether it has shown that address itself.
export function onMove(listener) {
  moveInPage = listener;
}

// Leaving now would swap the exercise for the browser's error page, or abandon a waiting command.
function mustStay() {
  return document.body.dataset.link === "offline" || hasDelayedCommands();
}

function holdNavigation(event) {
  const link = event.target.closest("a[href^='/']");
  if (link && mustStay()) {
    event.preventDefault();
    wantedUrl = link.href;
    toast(say("stayed"));
  }
}

if (live) {
  setServerTime(live.epoch_ms);
  setClock(live.clock);
  onWatchListChange(sendWatchList);
  // By then every module has run, so no listener misses an event.
  document.addEventListener("DOMContentLoaded", connect);
  document.addEventListener("visibilitychange", checkPulse);
  document.addEventListener("click", holdNavigation);
  document.addEventListener("input", () => (wantedUrl = null));
  addEventListener("online", connect);
  addEventListener("offline", lose);
  setInterval(checkPulse, 1000);
}
