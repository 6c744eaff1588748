// A checklist: tap steps in the order that you would take them, and tap one again to drop it.
function draw(form) {
  const places = form.elements.places.value.split(",").filter(Boolean);
  for (const button of form.querySelectorAll("[data-place]")) {
    const position = places.indexOf(button.dataset.place) + 1;
    button.setAttribute("aria-pressed", position > 0);
    button.querySelector(".count").textContent = position || "";
  }
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-place]");
  if (!button) return;
  const { place } = button.dataset;
  const places = button.form.elements.places.value.split(",").filter(Boolean);
  button.form.elements.places.value = places.includes(place)
    ? places.filter((each) => each !== place)
    : [...places, place];
  draw(button.form);
});
document.addEventListener("drillhall:refreshed", () =>
  document.querySelectorAll("form:has([data-place])").forEach(draw),
);

// A new question, or its feedback, starts at the top, however far down the last one was answered.
const stage = () => document.querySelector("[data-stage]")?.dataset.stage;
let lastStage = stage();
document.addEventListener("drillhall:refreshed", () => {
  if (stage() !== lastStage) scrollTo(0, 0);
  lastStage = stage();
});
