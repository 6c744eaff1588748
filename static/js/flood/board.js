// The hex board as a page component: used for play, for the preview and by the paint editor.
import { fill, pageData, sleep } from "../page.js";
import { Viewport } from "../viewport.js";
import { Grid, LAYER_TYPES, ROW_PITCH, unpack } from "./grid.js";
import { colourCells, drawLand, drawPixels, palette } from "./land.js";
import { drawReach, drawTokens } from "./tokens.js";

const RETRY_MS = 1500;
const ARROWS = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
export const words = pageData("board-words");

export async function fetchJson(url) {
  for (;;) {
    const response = await fetch(url).catch(() => null);
    if (response?.ok) return response.json();
    if (response?.status < 500) return null;
    await sleep(RETRY_MS);
  }
}

export class Board {
  state = {};
  incidents = [];
  cell = null;
  pieceId = null;
  shading = "surface";
  maxScale = 90;
  onSelect = () => {};
  onActivate = () => {};

  static async open(frame) {
    const data = await fetchJson(frame.dataset.boardUrl);
    const layers = {};
    for (const [name, Type] of Object.entries(LAYER_TYPES)) layers[name] = await unpack(data.layers[name], Type);
    return new Board(frame, data, layers);
  }

  constructor(frame, { grid, sites, base }, layers) {
    Object.assign(this, { frame, grid: new Grid(grid), sites, base, layers, colours: palette() });
    [this.width, this.height] = [grid.columns + 0.5, (grid.rows + 0.2) * ROW_PITCH];
    this.viewport = new Viewport(frame, this);
    this.viewport.onTap = (x, y) => this.select(this.grid.cellAt(x, y)) && this.onActivate(this.cell);
    this.viewport.canvas.addEventListener("keydown", (event) => this.#press(event));
    frame.querySelector("[data-shading]").addEventListener("change", ({ target }) => this.shade(target.value));
    document.addEventListener("drillhall:theme", () => {
      this.colours = palette();
      this.repaint();
    });
    this.repaint();
  }

  underlay(context) {
    drawPixels(context, this);
  }

  background(context, view) {
    this.cellColours ??= colourCells(this);
    drawLand(context, this, view);
    drawReach(context, this, view);
  }

  foreground(context, view) {
    drawTokens(context, this, view);
    this.frame.dataset.drawn = "";
  }

  shade(shading) {
    this.shading = this.frame.querySelector("[data-shading]").value = shading;
    this.repaint();
  }

  repaint() {
    this.cellColours = null;
    this.viewport.redraw(true);
    this.#describe();
  }

  async show({ depth_cm, people, ...rest }) {
    const state = { ...rest, depth: await unpack(depth_cm, Uint16Array) };
    for (const name of ["places", "sheltered", "breaches", "sandbags_m"]) state[name] = new Map(rest[name]);
    if (people) {
      state.people = {};
      for (const name in people) state.people[name] = await unpack(people[name], Uint16Array);
    }
    this.state = state;
    this.repaint();
  }

  select(cell) {
    if (cell === null || Number.isNaN(this.layers.height_m[cell])) return false;
    this.cell = cell;
    this.viewport.reveal(...this.grid.centre(cell));
    this.viewport.redraw();
    this.#describe();
    this.onSelect(cell);
    return true;
  }

  #press(event) {
    if (event.key === "Enter" && this.cell !== null) this.onActivate(this.cell);
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const [row, column] = this.grid.place(this.cell ?? this.base);
    const [down, across] = ARROWS[event.key].map((step) => step * (event.shiftKey ? 5 : 1));
    this.select(this.grid.numbered(row + down, column + across));
  }

  // Everything that the picture shows of a hex, in words.
  #describe() {
    const { cell, layers, state } = this;
    if (cell === null) return;
    const site = this.sites.find((each) => each.cell === cell);
    const counted = (word, n) => n > 0 && fill(words[word], { n });
    const listed = (word) => state[word]?.includes(cell) && words[word];
    const places = state.places?.get(cell);
    const facts = [
      site && (site.name || words[site.kind]),
      site?.capacity > 0 &&
        (places
          ? fill(words.places, { n: state.sheltered.get(cell) ?? 0, of: places })
          : fill(words.closed, { n: site.capacity })),
      words.surfaces[layers.surface[cell]],
      layers.road[cell] && words.road,
      fill(words.height, { n: layers.height_m[cell].toFixed(1) }),
      state.depth && (state.depth[cell] ? fill(words.water, { n: (state.depth[cell] / 100).toFixed(2) }) : words.dry),
      counted("home", (state.people?.home ?? layers.residents)[cell]),
      state.people?.warned[cell] && words.warned,
      ...["walking", "cut_off", "injured", "missing"].map((kind) => counted(kind, state.people?.[kind][cell])),
      counted("barrier", +(layers.barrier_m[cell] + (state.sandbags_m?.get(cell) ?? 0)).toFixed(2)),
      counted("breach", state.breaches?.get(cell)),
      ...["outages", "debris", "closed_roads", "secured", "pumping_stations"].map(listed),
      ...this.incidents
        .filter((each) => each.cell === cell)
        .map((each) => fill(words.incident, { ...each, kind: words.incidents[each.kind] })),
    ];
    const here = (state.pieces ?? []).filter((piece) => piece.cell === cell);
    facts.push(
      ...(here.length > 3 ? [counted("pieces", here.length)] : here.map((piece) => `${piece.name} (${piece.owner})`)),
    );
    const text = `${fill(words.hex, { n: this.grid.label(cell) })}: ${facts.filter(Boolean).join(" · ")}`;
    const line = this.frame.querySelector(".board-facts");
    if (line.textContent !== text) line.textContent = text;
  }
}
