// The map: roads, an optional tile server beneath them, and an overlay of lines, circles and markers.
// Its units are Web Mercator's, scaled to be metres at the middle of the area.
import { Viewport } from "../viewport.js";
import { Pen, disc, pathOf } from "./pen.js";
import { Tiles } from "./tiles.js";

const RADIUS_M = 6378137;
const RAD = Math.PI / 180;
// By road type: colour, width in pixels when far off, and width in metres when close.
const ROAD_STYLES = [
  ["map-path", 0.5, 1.5],
  ["map-main", 2.6, 14],
  ["map-road", 1.6, 10],
  ["map-lane", 0.8, 6],
];
const BAND_STYLES = [
  [3.4, []],
  [2.4, []],
  [1.5, []],
  [2.4, [7, 3]],
  [2.4, [2, 3]],
  [1.2, [2, 3]],
];
const mercator = (lat) => Math.asinh(Math.tan(lat * RAD));

export class RoadMap {
  constructor(frame, base) {
    const [west, south, east, north] = base.bounds;
    Object.assign(this, { frame, base, overlay: {}, west, top: mercator(north), maxScale: 4 });
    this.radiusM = RADIUS_M * Math.cos(((south + north) / 2) * RAD);
    [this.width, this.height] = this.toWorld([east, south]).map((length) => Math.max(200, length));
    this.stretches = (base.roads ?? []).map((numbers) => this.#decode(numbers));
    this.paths = this.#pathsBy((stretch) => stretch.type);
    this.onPick = () => {};
    this.drawMoving = () => {};
    this.viewport = new Viewport(frame, this);
    this.viewport.onTap = (x, y) => this.onPick(this.#toDegrees(x, y));
    this.viewport.useArrowKeys();
    const isReal = !base.credit?.startsWith("Generated");
    this.tiles = frame.dataset.tiles && isReal && new Tiles(frame.dataset.tiles, () => this.viewport.redraw(true));
    const credits = new Set([base.credit, this.tiles && frame.dataset.tileCredit].filter(Boolean));
    frame.querySelector(".map-credit").textContent = [...credits].join(" · ");
    document.addEventListener("drillhall:theme", () => this.viewport.redraw(true));
  }

  toWorld([lon, lat]) {
    return [(lon - this.west) * RAD * this.radiusM, (this.top - mercator(lat)) * this.radiusM];
  }

  #toDegrees(x, y) {
    return [this.west + x / this.radiusM / RAD, Math.atan(Math.sinh(this.top - y / this.radiusM)) / RAD];
  }

  #decode([type, name, ...steps]) {
    const points = [];
    for (let [at, lon, lat] = [0, 0, 0]; at < steps.length; at += 2) {
      points.push(this.toWorld([(lon += steps[at]) / 1e5, (lat += steps[at + 1]) / 1e5]));
    }
    return { type, name: this.base.names[name], points };
  }

  #pathsBy(keyOf) {
    const paths = {};
    this.stretches.forEach((stretch, number) => {
      const path = (paths[keyOf(stretch, number)] ??= new Path2D());
      path.moveTo(...stretch.points[0]);
      for (const [x, y] of stretch.points) path.lineTo(x, y);
    });
    return paths;
  }

  show(overlay) {
    this.overlay = overlay;
    this.lines = (overlay.lines ?? []).map((line) => ({
      ...line,
      path: pathOf(line.points.map((at) => this.toWorld(at))),
    }));
    this.bands = overlay.bands && this.#pathsBy((_, number) => overlay.bands[number]);
    if (overlay.focus) {
      const [west, south, east, north] = overlay.focus;
      this.viewport.frame(...this.toWorld([west, north]), ...this.toWorld([east, south]));
    }
    this.viewport.redraw(true);
  }

  underlay(context, view) {
    const pen = new Pen(context, view);
    for (const type of [2, 1]) if (this.paths[type]) pen.stroke(this.paths[type], ...ROAD_STYLES[type].slice(0, 2));
  }

  background(context, view) {
    const pen = new Pen(context, view);
    if (this.tiles) this.tiles.draw(context, view, this.radiusM, this.toWorld([-180, 0]));
    else if (!this.stretches.length) this.#graticule(pen);
    for (const type of [0, 3, 2, 1]) {
      const [token, farPx, nearM] = ROAD_STYLES[type];
      const widthPx = Math.max(farPx * Math.min(1, 0.45 + 5 * view.scale), Math.min(nearM * view.scale, 3 * farPx + 5));
      if (this.paths[type]) pen.stroke(this.paths[type], this.bands ? "map-path" : token, widthPx);
    }
    BAND_STYLES.forEach(([widthPx, dash], band) => {
      if (this.bands?.[band])
        pen.stroke(this.bands[band], `band-${band}`, widthPx * Math.min(1.4, 0.45 + 4 * view.scale), dash);
    });
    if (!this.tiles) this.#nameStreets(pen);
  }

  #graticule(pen) {
    const { x, y, width, height } = pen.view;
    const [[west, north], [east, south]] = [this.#toDegrees(x, y), this.#toDegrees(x + width, y + height)];
    const step = 10 ** Math.round(Math.log10((east - west) / 14));
    const grid = new Path2D();
    for (let lon = Math.ceil(west / step) * step; lon < east; lon += step)
      grid.rect(this.toWorld([lon, 0])[0], y, 0, height);
    for (let lat = Math.ceil(south / step) * step; lat < north; lat += step)
      grid.rect(x, this.toWorld([0, lat])[1], width, 0);
    pen.stroke(grid, "line", 1);
  }

  #nameStreets(pen) {
    const named = new Set();
    for (const type of [1, 2, 3].filter((each) => pen.view.scale > [0, 0.08, 0.16, 0.4][each])) {
      for (const { name, points } of this.stretches.filter((each) => each.type === type && each.name)) {
        const [[x, y], [endX, endY]] = [points[0], points.at(-1)];
        const [middleX, middleY] = points.length > 2 ? points[points.length >> 1] : [(x + endX) / 2, (y + endY) / 2];
        const key = [name, Math.floor(middleX / pen.px / 450), Math.floor(middleY / pen.px / 450)].join();
        if (named.has(key) || Math.hypot(endX - x, endY - y) < 12 * pen.px) continue;
        const angle = Math.atan((endY - y) / (endX - x));
        if (pen.label(middleX, middleY, name, { angle, token: "muted", weight: 400 })) named.add(key);
      }
    }
  }

  foreground(context, view) {
    const pen = new Pen(context, view);
    for (const circle of this.overlay.circles ?? []) {
      const path = disc(...this.toWorld(circle.at), circle.radius_m);
      pen.fill(path, circle.colour, 0.12);
      pen.stroke(path, circle.colour, 1.5, [6, 4]);
    }
    for (const line of this.lines ?? []) {
      if (this.nowS < line.from_s || this.nowS >= line.to_s) continue;
      pen.stroke(line.path, "surface", (line.width ?? 4) + 3);
      pen.stroke(line.path, line.colour, line.width ?? 4, line.dash);
    }
    const markers = (this.overlay.markers ?? []).map((marker) => [...this.toWorld(marker.at), marker]);
    for (const [x, y, marker] of markers.toReversed()) pen.badge(x, y, marker.symbol, marker.colour, marker.is_round);
    for (const [x, y, { label }] of markers)
      pen.label(x, y + 19 * pen.px, label) || pen.label(x, y - 19 * pen.px, label);
    this.drawMoving(pen);
    pen.scaleBar();
    this.viewport.drawCrosshair(pen);
    this.frame.dataset.drawn = `${this.stretches.length} roads, ${this.lines?.length ?? 0} lines`;
  }
}
