// Someone in a building: where they are, and what is round them.
import { clearance, isClear, slide, wayOut } from "./geometry.js";

const STRIDE_M = 0.08; // less than a body's radius, so that no wall is stepped through
const REACH_M = 2;
const USABLE = ["stairs", "casualty", "shutoff"];

export class Walker {
  facing = 0;
  pitch = -0.08;
  sightM = 4.5;
  showsWay = false;
  others = [];
  barriers = [];
  casualties = [];
  used = new Set();
  onStep = () => {};

  constructor(model) {
    this.model = model;
    this.place(model.start);
    const sights = model.items.filter((item) => item.floor === this.level && ["hazard", "exit"].includes(item.kind));
    const [x, y] = sights.length ? [sights[0].x, sights[0].y] : [model.width / 2, model.height / 2];
    this.facing = Math.atan2(y - this.at[1], x - this.at[0]);
  }

  place([level, ...at]) {
    Object.assign(this, { level, at, floor: this.model.floors[level] });
    this.solid = [...this.floor.walls, ...this.floor.locked];
    this.way = wayOut(this.model, level, at);
  }

  get itemsHere() {
    return [...this.model.items, ...this.casualties].filter((item) => item.floor === this.level);
  }

  get othersHere() {
    return this.others.filter((other) => other.level === this.level);
  }

  get barriersHere() {
    return this.barriers.filter(([level]) => level === this.level);
  }

  #isRoofed([x, y]) {
    return this.floor.roofs.some(([left, top, right, bottom]) => x >= left && x <= right && y >= top && y <= bottom);
  }

  hasSmokeAt(at) {
    return this.floor.has_smoke && this.#isRoofed(at);
  }

  get isInSmoke() {
    return this.hasSmokeAt(this.at);
  }

  // The clear air between here and the nearest roof.
  get clearM() {
    const [x, y] = this.at;
    return this.floor.roofs.reduce(
      (least, [left, top, right, bottom]) =>
        Math.min(least, Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom))),
      999,
    );
  }

  // A box round the smoke, inside the outer walls: left, top, right and bottom.
  get smokeBox() {
    if (!this.floor.has_smoke || !this.floor.roofs.length) return [0, 0, 0, 0];
    const insetM = 0.5;
    const edges = (side) => this.floor.roofs.map((roof) => roof[side]);
    const [left, top] = [Math.min(...edges(0)), Math.min(...edges(1))];
    const [right, bottom] = [Math.max(...edges(2)), Math.max(...edges(3))];
    return [left + insetM, top + insetM, right - insetM, bottom - insetM];
  }

  // Things hang on walls, so sight is tested to a little short of them.
  sees({ x, y }, withinM) {
    const gap = Math.hypot(x - this.at[0], y - this.at[1]);
    const share = Math.max(0, 1 - 0.3 / gap);
    return (
      gap < withinM &&
      isClear(this.solid, this.at, [this.at[0] + share * (x - this.at[0]), this.at[1] + share * (y - this.at[1])])
    );
  }

  get atHand() {
    return this.itemsHere.find(
      (item) => USABLE.includes(item.kind) && !this.used.has(item.id) && this.sees(item, REACH_M),
    );
  }

  move(dx, dy) {
    const metres = Math.hypot(dx, dy);
    const near = this.solid.filter((wall) => clearance(this.at, wall)[0] < metres + 1);
    const count = Math.ceil(metres / STRIDE_M);
    for (let stride = 0; stride < count; stride++) {
      const [x, y] = slide(near, this.at, [dx / count, dy / count], this.model.body);
      const at = [
        Math.max(0.1, Math.min(this.model.width - 0.1, x)),
        Math.max(0.1, Math.min(this.model.height - 0.1, y)),
      ];
      if (this.level > 0 && this.#isRoofed(this.at) && !this.#isRoofed(at)) break; // a window
      this.at = at;
      this.onStep(false);
    }
    this.way = wayOut(this.model, this.level, this.at);
  }

  climb(stairs) {
    this.onStep(true);
    this.place([stairs.to, stairs.x, stairs.y]);
    this.onStep(true);
  }
}
