// The board's background: ground, water, roads and people.
import { ROW_PITCH } from "./grid.js";

export const DEPTHS_CM = [5, 15, 30, 60, 120];
const SURFACES = ["paved", "housing", "grass", "woods", "river"];
const HEXES_FROM_PX = 7; // smaller ones are drawn as pixels
const DETAIL_FROM_PX = 13;
const NUMBERS_FROM_PX = 44;

function mix(from, to, share) {
  return from.map((part, at) => part + (to[at] - part) * share);
}

export function palette() {
  const style = getComputedStyle(document.documentElement);
  const known = new Map();
  const css = (name) => known.get(name) ?? known.set(name, style.getPropertyValue(`--map-${name}`).trim()).get(name);
  const rgb = (name) => [1, 3, 5].map((at) => parseInt(css(name).slice(at, at + 2), 16));
  return { css, rgb, font: style.getPropertyValue("--font") };
}

// One colour for each cell, as an image two pixels to the hex so that odd rows can be offset.
export function colourCells({ grid, layers, state, shading, colours }) {
  const { height_m: heights, surface, residents } = layers;
  let [low, high, crowded] = [Infinity, -Infinity, 1];
  for (let cell = 0; cell < grid.count; cell++) {
    if (heights[cell] < low) low = heights[cell];
    if (heights[cell] > high) high = heights[cell];
    if (residents[cell] > crowded) crowded = residents[cell];
  }
  const relief = high - low || 1;
  const [surfaces, waters] = [SURFACES.map(colours.rgb), DEPTHS_CM.map((_, at) => colours.rgb(`water-${at + 1}`))];
  const [lowland, highland, people, ink] = ["low", "high", "people", "ink"].map(colours.rgb);
  const image = new ImageData(2 * grid.columns + 1, grid.rows);
  for (let cell = 0; cell < grid.count; cell++) {
    if (Number.isNaN(heights[cell])) continue;
    const rise = (heights[cell] - low) / relief;
    let colour = surfaces[surface[cell]];
    if (shading === "height") colour = mix(lowland, highland, Math.round(rise * 12) / 12);
    else if (shading === "residents")
      colour = mix(surfaces[0], people, Math.round((8 * residents[cell]) / crowded) / 8);
    else colour = mix(colour, ink, Math.round((1 - rise) * 10) / 50);
    const band = DEPTHS_CM.findLastIndex((depth) => state.depth?.[cell] >= depth);
    if (band >= (SURFACES[surface[cell]] === "river" ? 2 : 0)) colour = waters[band];
    const [row, column] = grid.place(cell);
    const at = 4 * (row * image.width + 2 * column + (row % 2));
    image.data.set([...colour, 255, ...colour, 255], at);
  }
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return { canvas, pixels: new Uint32Array(image.data.buffer) };
}

export function drawPixels(context, { grid, cellColours }) {
  context.imageSmoothingEnabled = false;
  context.drawImage(cellColours.canvas, 0, 0, grid.columns + 0.5, grid.rows * ROW_PITCH);
  context.imageSmoothingEnabled = true;
}

function drawHexes(context, { grid, cellColours }, cells, scale) {
  const size = scale < DETAIL_FROM_PX ? 1.06 : 1 - 0.6 / scale;
  for (const cell of cells) {
    const [row, column] = grid.place(cell);
    const pixel = cellColours.pixels[row * cellColours.canvas.width + 2 * column + (row % 2)];
    if (!pixel) continue;
    context.fillStyle = `rgb(${pixel & 255} ${(pixel >> 8) & 255} ${(pixel >> 16) & 255})`;
    context.beginPath();
    grid.outline(context, cell, size);
    context.fill();
  }
}

function stroke(context, path, colour, width) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round" });
  context.stroke(path);
}

function drawRoads(context, { grid, layers: { road, barrier_m: barriers }, colours }, cells, scale) {
  const [roads, walls] = [new Path2D(), new Path2D()];
  for (const cell of cells) {
    if (barriers[cell]) grid.outline(walls, cell, 0.85);
    if (!road[cell]) continue;
    for (const other of [cell, ...[0, 1, 2].map((direction) => grid.beside(cell, direction))]) {
      if (other === null || !road[other]) continue;
      roads.moveTo(...grid.centre(cell));
      roads.lineTo(...grid.centre(other));
    }
  }
  stroke(context, roads, colours.css("road"), Math.max(0.11, 1 / scale));
  stroke(context, walls, colours.css("barrier"), 0.14);
}

// Depth is told by ripples as well as by colour: one from 0.3 m, two from 0.6 m.
function drawDetail(context, { grid, layers, state, colours }, cells, scale) {
  const [ripples, homes, warned] = [new Path2D(), new Path2D(), new Path2D()];
  for (const cell of cells) {
    const [x, y] = grid.centre(cell);
    for (const [depth, down] of [
      [30, 0.3],
      [60, -0.3],
    ]) {
      if (!(state.depth?.[cell] >= depth)) continue;
      ripples.moveTo(x - 0.2, y + down);
      ripples.bezierCurveTo(x - 0.05, y + down - 0.16, x + 0.05, y + down + 0.16, x + 0.2, y + down);
    }
    const count = (state.people?.home ?? layers.residents)[cell];
    if (count) {
      const side = Math.min(0.26, 0.06 + 0.025 * Math.sqrt(count));
      (state.people?.warned[cell] ? warned : homes).rect(x - 0.24 - side / 2, y - 0.18 - side / 2, side, side);
    }
    if (count && scale >= NUMBERS_FROM_PX) label(context, colours, count, x + 0.12, y - 0.18, 0.24, "home");
  }
  stroke(context, ripples, colours.css("ripple"), 0.05);
  context.fillStyle = colours.css("home");
  context.fill(homes);
  context.fillStyle = colours.css("warned");
  context.fill(warned);
  stroke(context, warned, colours.css("ink"), 0.03);
}

export function label(context, colours, text, x, y, size, colour) {
  // Browsers misplace text a fraction of a pixel high, so it is set large and scaled down.
  context.save();
  context.translate(x, y);
  context.scale(size / 20, size / 20);
  Object.assign(context, {
    font: `700 20px ${colours.font}`,
    textAlign: "center",
    textBaseline: "middle",
    fillStyle: colours.css(colour),
  });
  context.fillText(text, 0, 1);
  context.restore();
}

export function disc(context, colours, x, y, radius, fill, rim = "paper") {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colours.css(fill), strokeStyle: colours.css(rim), lineWidth: radius / 5 });
  context.fill();
  context.stroke();
}

function drawPeople(context, { grid, state: { people }, colours }, cells, scale) {
  const radius = Math.max(0.27, 2 / scale);
  for (const cell of people ? cells : []) {
    const kind = ["missing", "injured", "cut_off", "walking"].find((name) => people[name][cell]);
    if (!kind) continue;
    const [x, y] = grid.centre(cell);
    disc(context, colours, x, y, radius, kind === "walking" ? "walking" : "danger");
    const sign = { missing: "?", injured: "+", cut_off: "!", walking: "›" }[kind];
    if (scale >= DETAIL_FROM_PX) label(context, colours, sign, x, y, 0.44, "paper");
  }
}

export function drawLand(context, board, view) {
  const cells = board.grid.within(view);
  if (view.scale < HEXES_FROM_PX) drawPixels(context, board);
  else drawHexes(context, board, cells, view.scale);
  drawRoads(context, board, cells, view.scale);
  if (view.scale >= DETAIL_FROM_PX) drawDetail(context, board, cells, view.scale);
  drawPeople(context, board, cells, view.scale);
}
