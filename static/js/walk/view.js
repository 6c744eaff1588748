// Shows a walker's building, in first person or from above, and moves them through it.
import { Pen } from "../map/pen.js";
import { element, say } from "../page.js";
import { Viewport } from "../viewport.js";
import { Controls } from "./controls.js";
import { lengthOf } from "./geometry.js";
import { drawFloor } from "./plan.js";
import { Scene } from "./scene.js";

const MINIMAP_M = 26;
const LABEL_HEIGHTS_M = {
  casualty: 0.6,
  hazard: 0.9,
  hydrant: 1.1,
  extinguisher: 1.35,
  shutoff: 1.85,
  door: 2.3,
  exit: 2.7,
  locked: 2.7,
};

export class WalkView {
  isFrozen = () => false;
  onFrame = () => {};
  onUse = null; // without it, only stairs can be used

  constructor(frame, walker) {
    const part = (selector) => frame.querySelector(selector);
    Object.assign(this, {
      frame,
      walker,
      part,
      scene: Scene.on(part("[data-view=eyes] canvas")),
      controls: new Controls(frame, walker),
    });
    const { width, height } = walker.model;
    const foreground = (context, view) => drawFloor(new Pen(context, view), walker, false);
    this.plan = new Viewport(part("[data-view=above]"), {
      width,
      height,
      maxScale: 80,
      underlay() {},
      background() {},
      foreground,
    });
    this.plan.onTap = (...at) => (this.controls.goal = at);
    part("[data-above]").onclick = () => this.#look(!this.isFromAbove);
    part("[data-way]").onclick = ({ currentTarget }) =>
      currentTarget.setAttribute("aria-pressed", (walker.showsWay = !walker.showsWay));
    part("[data-use]").onclick = () => this.#use();
    part("[data-view=eyes] canvas").addEventListener("webglcontextlost", () => this.#look(true, null));
    frame.addEventListener("keydown", ({ code, repeat }) => code === "KeyE" && !repeat && this.#use());
    document.addEventListener("drillhall:theme", () => (this.shown = null));
    this.#look(!this.scene);
    requestAnimationFrame((nowMs) => this.#tick(nowMs, nowMs));
  }

  #look(isFromAbove, scene = this.scene) {
    Object.assign(this, { isFromAbove, scene, shown: null });
    this.part("[data-view=eyes]").hidden = isFromAbove;
    this.part("[data-view=above]").hidden = !isFromAbove;
    this.part("[data-above]").setAttribute("aria-pressed", isFromAbove);
    this.part("[data-above]").hidden = !scene;
    this.part("[data-no-webgl]").hidden = Boolean(scene);
  }

  get #usable() {
    const item = this.walker.atHand;
    return this.onUse || item?.kind === "stairs" ? item : null;
  }

  #use() {
    const item = this.#usable;
    if (!item || this.isFrozen()) return;
    if (item.kind === "stairs") this.walker.climb(item);
    else this.onUse(item);
    this.part("[data-view]:not([hidden]) canvas").focus({ preventScroll: true });
  }

  #tick(nowMs, lastMs) {
    if (!this.frame.isConnected) return;
    const { walker, frame } = this;
    const seconds = Math.min(0.25, (nowMs - lastMs) / 1000);
    if (!this.isFrozen()) this.controls.apply(seconds, this.isFromAbove);
    this.onFrame(seconds);
    // A still picture is not drawn again, which spares a phone's battery.
    const state = JSON.stringify([
      walker.level,
      walker.at,
      walker.facing,
      walker.pitch,
      walker.showsWay,
      walker.others,
      walker.barriers,
      walker.casualties,
      walker.used.size,
      frame.clientWidth,
    ]);
    if (state !== this.shown) {
      this.shown = state;
      this.#draw();
    }
    frame.dataset.at = [walker.level, ...walker.at.map((metres) => metres.toFixed(1))].join();
    frame.toggleAttribute("data-walking", Boolean(this.controls.goal));
    requestAnimationFrame((nextMs) => this.#tick(nextMs, nowMs));
  }

  #draw() {
    const { walker, part } = this;
    if (this.isFromAbove) {
      this.plan.reveal(...walker.at);
      this.plan.redraw();
    } else {
      this.scene.draw(walker);
      this.#drawLabels();
      this.#drawMinimap();
    }
    const item = this.#usable;
    part("[data-use]").hidden = !item;
    if (item)
      part("[data-use]").textContent =
        item.kind === "stairs" ? say("takeStairs", walker.model.floors[item.to]) : say(item.kind, { name: item.label });
    part("[data-where]").textContent = [walker.floor.name, walker.showsWay && this.#wayText()]
      .filter(Boolean)
      .join(" · ");
  }

  #wayText() {
    const { way, itemsHere } = this.walker;
    if (!way) return say("noWayOut");
    const endsAtExit = itemsHere.some(
      ({ kind, x, y }) => kind === "exit" && Math.hypot(x - way.at(-1)[0], y - way.at(-1)[1]) < 1.5,
    );
    return say(endsAtExit ? "wayOut" : "wayByStairs", { metres: Math.round(lengthOf(way)) });
  }

  #drawLabels() {
    const { walker } = this;
    const unnamed = (item) =>
      item.kind === "start" || (item.kind === "door" && item.label === walker.model.kinds.door[0]);
    const people = walker.othersHere.map(({ at: [x, y], name }) => ({ x, y, label: name }));
    const gap = ({ x, y }) => Math.hypot(x - walker.at[0], y - walker.at[1]);
    const nearestFirst = [...walker.itemsHere.filter((item) => !unnamed(item)), ...people].sort(
      (a, b) => gap(a) - gap(b),
    );
    const labels = nearestFirst.flatMap((item) => {
      const isHazy = walker.isInSmoke || walker.hasSmokeAt([item.x, item.y]);
      const at =
        walker.sees(item, isHazy ? walker.clearM + 1.3 * walker.sightM : 18) &&
        this.scene.toScreen(item.x, LABEL_HEIGHTS_M[item.kind] ?? 2.2, item.y);
      if (!at) return [];
      const label = element(
        "span",
        { className: walker.model.kinds[item.kind]?.[2] ?? "series-4" },
        `${walker.used.has(item.id) ? "✓ " : ""}${item.label}`,
      );
      Object.assign(label.style, { left: `${at[0]}px`, top: `${at[1]}px` });
      return [label];
    });
    this.part(".walk-labels").replaceChildren(...labels);
    const boxes = labels.map((label) => label.getBoundingClientRect());
    const shown = [];
    boxes.forEach((box, number) => {
      const isBehind = shown.some(
        (near) => box.left < near.right && near.left < box.right && box.top < near.bottom && near.top < box.bottom,
      );
      if (isBehind) labels[number].remove();
      else shown.push(box);
    });
  }

  #drawMinimap() {
    const canvas = this.part(".walk-minimap");
    const [context, density] = [canvas.getContext("2d"), Math.min(2, devicePixelRatio)];
    canvas.width = canvas.height = canvas.clientWidth * density;
    const [x, y] = this.walker.at.map((metres) => metres - MINIMAP_M / 2);
    const scale = canvas.clientWidth / MINIMAP_M;
    context.setTransform(scale * density, 0, 0, scale * density, -x * scale * density, -y * scale * density);
    drawFloor(new Pen(context, { x, y, width: MINIMAP_M, height: MINIMAP_M, scale }), this.walker, true);
  }
}
