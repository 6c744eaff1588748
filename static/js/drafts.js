// Half-written messages outlive a reload or a look at another tab.
const nameOf = (form) => `drillhall.draft.${form.dataset.draft}`;
const isToggle = (control) => control.type === "checkbox" || control.type === "radio";

export function controlsIn(root) {
  return [...root.querySelectorAll("input[id], select[id], textarea[id]")].filter(
    (control) => !["file", "hidden", "password"].includes(control.type),
  );
}

export function isChanged(control) {
  if (control.tagName === "BUTTON") return false;
  if (isToggle(control)) return control.checked !== control.defaultChecked;
  if (!control.options) return control.value !== control.defaultValue;
  return (
    control.selectedIndex !==
    Math.max(
      0,
      [...control.options].findIndex((option) => option.defaultSelected),
    )
  );
}

export function changesIn(root) {
  const changed = controlsIn(root).filter(isChanged);
  return Object.fromEntries(
    changed.map((control) => [control.id, isToggle(control) ? control.checked : control.value]),
  );
}

export function applyChanges(root, changes) {
  for (const control of controlsIn(root)) {
    if (!(control.id in changes) || control.disabled) continue;
    control[isToggle(control) ? "checked" : "value"] = changes[control.id];
    // What is about to be sent must be in sight.
    control.closest("details")?.setAttribute("open", "");
  }
}

function stored(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null; // Storage can be forbidden or full; the form still works.
  }
}

// The key of an unanswered command is kept too, so that sending it again acts once.
export function saveDraft(form, key = null) {
  if (form.dataset.draft)
    stored((store) => store.setItem(nameOf(form), JSON.stringify({ changes: changesIn(form), key })));
}

export function loadDraft(form) {
  return form.dataset.draft ? JSON.parse(stored((store) => store.getItem(nameOf(form)))) : null;
}

export function dropDraft(form) {
  stored((store) => store.removeItem(nameOf(form)));
}

export function restoreDrafts(root) {
  for (const form of root.querySelectorAll("form[data-draft]")) {
    applyChanges(form, loadDraft(form)?.changes ?? {});
    form.addEventListener("input", () => saveDraft(form));
  }
}

restoreDrafts(document);
