// Moves between messages without leaving the page, so the frame and the socket are kept.
import { restoreDrafts } from "./drafts.js";
import { onMove } from "./live.js";
import { takeStock } from "./regions.js";
import { localiseTimes } from "./page.js";

const mailbox = document.getElementById("mailbox");
const { inboxUrl } = mailbox.dataset;
let latestTurn;

function isInMailbox(url) {
  return url.origin === location.origin && url.pathname.startsWith(inboxUrl);
}

// A browser cannot keep chosen files, so leaving them is left to its own warning.
function hasChosenFiles() {
  return [...mailbox.querySelectorAll("[type=file]")].some((input) => input.files.length);
}

async function fetchParts(url) {
  const headers = { "Drillhall-Folder": document.getElementById("mail-list").dataset.takes ?? "older" };
  const response = await fetch(url, { headers }).catch(() => null);
  if (!response?.ok || response.redirected) return null;
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

function markOpenRow(seq) {
  for (const link of mailbox.querySelectorAll(".mail-row")) {
    if (link.parentElement.dataset.seq === seq) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  }
}

function show(parts) {
  const folder = parts.getElementById("mail-folder");
  const pane = parts.getElementById("mail-pane");
  if (folder) document.getElementById("mail-folder").replaceWith(folder);
  document.getElementById("mail-pane").replaceWith(pane);
  mailbox.classList.toggle("has-pane", "shown" in pane.dataset);
  markOpenRow(pane.dataset.opened);
  localiseTimes(mailbox);
  restoreDrafts(pane);
  takeStock(Number(pane.dataset.asOf), pane);
  mailbox.dispatchEvent(new Event("drillhall:refreshed", { bubbles: true }));
  scrollTo(0, 0);
  (pane.querySelector("h2") ?? document.getElementById("main")).focus({ preventScroll: true });
}

async function go(url, { isFromHistory = false } = {}) {
  const turn = Symbol();
  latestTurn = turn;
  mailbox.classList.add("is-loading");
  const parts = await fetchParts(url);
  if (turn !== latestTurn) return;
  mailbox.classList.remove("is-loading");
  if (!parts) return location.assign(url);
  show(parts);
  if (!isFromHistory) history.pushState(null, "", url);
}

// On the window, so that it comes after whatever holds links back while offline.
addEventListener("click", (event) => {
  const link = event.target.closest("a[href]:not([download])");
  const isPlain = !(event.defaultPrevented || event.button || event.ctrlKey || event.metaKey || event.shiftKey);
  if (!link || link.hash || !isPlain || !isInMailbox(link) || hasChosenFiles()) return;
  event.preventDefault();
  go(link.href);
});
onMove((url) => {
  if (!isInMailbox(url)) return false;
  go(url);
  return true;
});
addEventListener("popstate", () => location.hash || go(location.href, { isFromHistory: true }));
