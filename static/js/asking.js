// Parts of a page that are fetched because the user asked: previews, filters, and a design's jobs.
// `data-preview` names the elements that show the effect of the controls inside it. Left empty, it
// means all that the answer holds.
import { sleep } from "./page.js";
import { takeStock } from "./regions.js";
import { isInUse, isPressing, replace } from "./swap.js";

const TYPING_PAUSE_MS = 180;
const JOB_POLL_MS = 700;
const RETRY_MS = 1500;
const turns = new Map();

// Resolves to the page, to null if there is nothing to show, or to undefined if it should be retried.
async function fetchPage(url, options) {
  try {
    const response = await fetch(url, options);
    if (response.status >= 500) return undefined;
    return response.status === 200 ? new DOMParser().parseFromString(await response.text(), "text/html") : null;
  } catch {
    return undefined;
  }
}

// Of several requests for the same elements, only the latest is shown.
async function fetchInto(ids, url, { pauseMs = 0, mustWait = () => false, ...options } = {}) {
  const turn = Symbol();
  const isLatest = () => turns.get(ids.join()) === turn;
  turns.set(ids.join(), turn);
  await sleep(pauseMs);
  let page;
  while (isLatest() && page === undefined) {
    page = await fetchPage(url, options);
    if (page === undefined) await sleep(RETRY_MS);
  }
  while (mustWait()) await sleep(50);
  if (!page || !isLatest()) return null;
  const shown = ids.length ? ids.map((id) => page.getElementById(id)) : [...page.body.children];
  for (const fresh of shown) {
    const old = fresh && document.getElementById(fresh.id);
    if (old) replace(old, fresh.cloneNode(true));
  }
  takeStock(JSON.parse(page.getElementById("live")?.textContent ?? "{}").seq ?? 0);
  return page;
}

export function refresh(id) {
  const mustWait = () => isInUse(document.getElementById(id));
  return fetchInto([id], location.href, { pauseMs: 60, mustWait });
}

function preview(holder, pauseMs) {
  const form = holder.closest("form");
  const ids = holder.dataset.preview.split(" ").filter(Boolean);
  const names = new Set([...holder.querySelectorAll("[name]")].map((control) => control.name));
  const body = new FormData();
  for (const [name, value] of new FormData(form)) {
    if (names.has(name)) body.append(name, value);
  }
  if (form.getAttribute("method") === "get") {
    history.replaceState(null, "", `?${new URLSearchParams(body)}`);
    return fetchInto(ids, location.href, { pauseMs });
  }
  const headers = { "HX-Request": "true", "X-CSRFToken": document.body.dataset.csrf };
  const mustWait = () => isPressing() || form.hasAttribute("aria-busy");
  return fetchInto(ids, location.pathname, { pauseMs, mustWait, method: "POST", body, headers });
}

for (const type of ["input", "change"]) {
  document.addEventListener(type, ({ target }) => {
    const holder = target.closest("[data-preview]");
    if (!holder || (holder.dataset.previewOn ?? "input") !== type) return;
    preview(holder, type === "input" ? TYPING_PAUSE_MS : 0);
  });
}
document.addEventListener("submit", (event) => {
  if (!event.target.matches("[method=get][data-preview]")) return;
  event.preventDefault();
  preview(event.target, 0);
});

// Outside a run there is no socket, so a job's panel asks how it is getting on.
async function followJob(id) {
  while (document.getElementById(id).matches("[data-job-active]")) {
    await sleep(JOB_POLL_MS);
    const page = await refresh(id);
    if (!page?.getElementById(id)) break; // its results have taken its place
  }
  if (document.getElementById(id).matches("[data-reload-after-job]")) location.reload();
}

for (const job of document.querySelectorAll("[data-job-active]")) {
  if (!job.closest("[data-region]")) followJob(job.id);
}
