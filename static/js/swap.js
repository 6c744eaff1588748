// Puts fresh HTML in the place of old, keeping the focus, what is typed, and what is open.
import { applyChanges, changesIn } from "./drafts.js";
import { localiseTimes } from "./page.js";

const CHOOSING_MS = 10000;
const FOCUSABLE = "a, button, input, select, summary, textarea, [tabindex]";
let isPointerDown = false;
let touchedAt = 0;

// Replacing it now would close a keyboard, list or menu, or lose a click or a refusal.
export function isInUse(element) {
  if (!element) return false;
  const focused = document.activeElement;
  const isChoosing = focused.matches("select") && performance.now() - touchedAt < CHOOSING_MS;
  const isTyping = focused.matches("textarea, input:not([type=checkbox], [type=radio])");
  const isEntering = element.contains(focused) && (isChoosing || isTyping);
  const isAsking = document.querySelector("dialog[open]");
  return isEntering || isPointerDown || isAsking || element.querySelector("[aria-busy], .menu[open]");
}

export function isPressing() {
  return isPointerDown;
}

function identityOf(control) {
  return control.id || [control.href, control.form?.getAttribute("action"), control.value].join();
}

function scrollersIn(element) {
  return [element, ...element.querySelectorAll(".scroll, .inner")];
}

// Returns a function that gives the focus to the same control in the fresh element.
function noteFocus(old) {
  const focused = document.activeElement;
  if (!old.contains(focused)) return () => {};
  const place = [...old.querySelectorAll(FOCUSABLE)].indexOf(focused);
  const { selectionStart, selectionEnd } = focused;
  return (fresh) => {
    const controls = [...fresh.querySelectorAll(FOCUSABLE)];
    const same = controls.find((control) => identityOf(control) === identityOf(focused));
    (same ?? controls[place] ?? fresh).focus({ preventScroll: true });
    if (same && Number.isInteger(selectionStart)) same.setSelectionRange(selectionStart, selectionEnd);
  };
}

export function replace(old, fresh) {
  const restoreFocus = noteFocus(old);
  const scrolls = scrollersIn(old).map((each) => [each.scrollLeft, each.scrollTop]);
  const kept = [...old.querySelectorAll("details[open][id], [data-errors][id]")];
  const changes = changesIn(old);

  old.replaceWith(fresh);
  localiseTimes(fresh);
  applyChanges(fresh, changes);
  for (const before of kept) {
    const after = document.getElementById(before.id);
    if (before.open) after?.setAttribute("open", "");
    else after?.replaceChildren(...before.childNodes);
  }
  for (const [at, scroller] of scrollersIn(fresh).entries()) {
    if (scrolls[at]) scroller.scrollTo(...scrolls[at]);
  }
  restoreFocus(fresh);
  fresh.dispatchEvent(new Event("drillhall:refreshed", { bubbles: true }));
}

addEventListener("pointerdown", () => {
  isPointerDown = true;
});
for (const type of ["pointerup", "pointercancel", "contextmenu", "blur"]) {
  addEventListener(type, () => {
    setTimeout(() => {
      isPointerDown = false;
    });
  });
}
// A list that opens on press swallows the release.
addEventListener("change", ({ target }) => {
  if (target.matches("select")) isPointerDown = false;
  touchedAt = -Infinity;
});
for (const type of ["pointerdown", "keydown"]) {
  addEventListener(type, () => {
    touchedAt = performance.now();
  });
}
