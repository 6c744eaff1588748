// Says in words what each pairwise slider means, and marks the most inconsistent one.
import { fill } from "./page.js";

const form = document.getElementById("judge");

function describe(slider) {
  const notch = Number(slider.value);
  const name = slider.dataset[notch < 0 ? "first" : "second"];
  const text = notch ? fill(form.dataset.more, { name, n: Math.abs(notch) + 1 }) : form.dataset.equal;
  slider.nextElementSibling.textContent = text;
  slider.setAttribute("aria-valuetext", text);
}

function markMisfits() {
  const ids = [...form.querySelectorAll("[data-misfit]")].map((note) => note.dataset.misfit);
  for (const slider of form.querySelectorAll("[type=range]"))
    slider.closest("li").classList.toggle("misfit", ids.includes(slider.id));
}

form.querySelectorAll("[type=range]").forEach(describe);
form.addEventListener("input", ({ target }) => target.type === "range" && describe(target));
document.addEventListener("drillhall:refreshed", markMisfits);
markMisfits();
