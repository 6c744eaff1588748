// The entry point of every page.
import "./asking.js";
import "./forms.js";
import "./live.js";
import { localiseTimes, say, toast } from "./page.js";

localiseTimes(document);
// Reports are written on the server, which cannot otherwise know the reader's time zone.
document.cookie = `zone=${Intl.DateTimeFormat().resolvedOptions().timeZone}; path=/; samesite=lax`;
for (const current of document.querySelectorAll(":is(.tabs, .switcher) [aria-current]")) {
  const strip = current.parentElement;
  strip.scrollLeft = current.offsetLeft - (strip.clientWidth - current.offsetWidth) / 2;
}

async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  // Plain HTTP on a room's network has no clipboard API.
  const holder = Object.assign(document.createElement("textarea"), { value: text, className: "sr-only" });
  document.body.append(holder);
  holder.select();
  document.execCommand("copy");
  holder.remove();
}

document.addEventListener("click", async (event) => {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(event.target) || event.target.closest(".menu-list :is(a, button)")) menu.open = false;
  }
  if (event.target.closest("[data-print]")) print();
  if (event.target.closest("[data-fullscreen]")) {
    await (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
  }
  const copier = event.target.closest("[data-copy]");
  if (copier) {
    await copy(copier.dataset.copy);
    toast(say("copied"));
  }
});

document.addEventListener("keydown", (event) => {
  const menu = document.querySelector(".menu[open]");
  if (event.key === "Escape" && menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// An attached map or building brings its own script, whenever it comes onto a page.
customElements.define(
  "drillhall-exhibit",
  class extends HTMLElement {
    async connectedCallback() {
      try {
        const [module, response] = await Promise.all([import(`./${this.dataset.module}.js`), fetch(this.dataset.src)]);
        module.show(this, await response.json());
      } catch {
        this.replaceChildren(
          Object.assign(document.createElement("p"), { className: "notice error", textContent: say("unshown") }),
        );
      }
    }
  },
);
