// The parts of a page that the server keeps fresh. An element with `data-region` is replaced by
// what the socket brings for it; a script that draws for itself calls `watchData`.
import { elementFrom, pageData } from "./page.js";
import { isInUse, replace } from "./swap.js";

const RETRY_MS = 50;
const pageSeq = pageData("live")?.seq ?? 0;
const seqs = new Map(); // for each region's key, the last event that this page's copy reflects
const waiting = new Map(); // updates for regions that are in use
const dataWatchers = new Map();
let announce = () => {};
let retry;

const regionsIn = (root) => [...root.querySelectorAll("[data-region]")];
const regionNamed = (key) => document.querySelector(`[data-region="${CSS.escape(key)}"]`);

export function watchList() {
  return Object.fromEntries(seqs);
}

export function onWatchListChange(listener) {
  announce = listener;
}

function forget(key) {
  seqs.delete(key);
  waiting.delete(key);
}

// Regions that have come onto the page are as new as `seq`, and so is any inside `renewed`.
export function takeStock(seq, renewed) {
  const stale = (renewed ? regionsIn(renewed) : [])
    .map((region) => region.dataset.region)
    .filter((key) => seqs.has(key));
  stale.forEach(forget);
  if (stale.length) announce(); // so that the server forgets what it sent for them
  const keys = new Set([...regionsIn(document).map((region) => region.dataset.region), ...dataWatchers.keys()]);
  const gone = [...seqs.keys()].filter((key) => !keys.has(key));
  const come = [...keys].filter((key) => !seqs.has(key));
  gone.forEach(forget);
  for (const key of come) seqs.set(key, seq);
  if (gone.length || come.length) announce();
}

// The listener gets all of the region's data whenever any of it changes. Returns a way to stop.
export function watchData(key, listener) {
  dataWatchers.set(key, { listener, data: {} });
  takeStock(0);
  return () => {
    dataWatchers.delete(key);
    takeStock(0);
  };
}

export function receiveRegions(updates) {
  for (const [key, update] of Object.entries(updates)) {
    if (!seqs.has(key)) continue;
    seqs.set(key, update.seq);
    const watcher = dataWatchers.get(key);
    if (watcher) watcher.listener(Object.assign(watcher.data, update.data));
    else waiting.set(key, update);
  }
  showWaiting();
}

function showWaiting() {
  clearTimeout(retry);
  for (const [key, { html, seq }] of waiting) {
    const old = regionNamed(key);
    if (isInUse(old)) continue;
    waiting.delete(key);
    if (old) show(old, elementFrom(html), seq);
  }
  if (waiting.size) retry = setTimeout(showWaiting, RETRY_MS);
}

function show(old, fresh, seq) {
  // A region inside another has its own updates, so the page's copy is the one to keep.
  for (const inner of regionsIn(fresh)) {
    const kept = regionNamed(inner.dataset.region);
    if (kept) inner.replaceWith(kept.cloneNode(true));
  }
  replace(old, fresh);
  takeStock(seq);
}

takeStock(pageSeq);
