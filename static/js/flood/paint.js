// The paint editor. Everything happens in the browser until Save sends the whole board.
import { pageData } from "../page.js";
import { Board, words } from "./board.js";
import { LAYER_TYPES } from "./grid.js";

const MOST_UNDOS = 20;
const tools = document.getElementById("tools");
const saving = document.getElementById("painting");
const board = await Board.open(document.getElementById("board"));
const { layers, grid } = board;
let { pieces } = pageData("placed");
const undos = [];
let stroked = new Set();

const option = (name) => tools.elements[name].value;
const amount = (name, lowest, highest) => Math.max(lowest, Math.min(highest, Number(option(name)) || 0));
const isAway = (cell) => (each) => each.cell !== cell;

const BRUSHES = {
  surface: (cell) => (layers.surface[cell] = option("surface")),
  height: (cell) => (layers.height_m[cell] += amount("rise", -100, 100)),
  road: (cell) => (layers.road[cell] = option("road")),
  residents: (cell) => (layers.residents[cell] = amount("residents", 0, 65535)),
  barrier: (cell) => (layers.barrier_m[cell] = amount("barrier", 0, 50)),
};
const STAMPS = {
  site(cell) {
    const kind = option("site");
    const name = option("name").trim() || `${words[kind]} ${grid.label(cell)}`;
    const capacity = ["shelter", "hospital"].includes(kind) ? Math.round(amount("capacity", 1, 1e6)) : 0;
    board.sites = [...board.sites.filter(isAway(cell)), { kind, cell, name, capacity }];
  },
  incident(cell) {
    const incident = {
      kind: option("incident"),
      cell,
      amount: amount("amount", 0, 1e6),
      round: Math.round(amount("round", 1, 999)),
    };
    const isOther = (each) => each.cell !== cell || each.kind !== incident.kind;
    board.incidents = [...board.incidents.filter(isOther), incident];
  },
  piece(cell) {
    pieces = pieces.map((piece, at) => (at === Number(option("piece")) ? { ...piece, cell } : piece));
  },
  erase(cell) {
    board.sites = board.sites.filter(isAway(cell));
    board.incidents = board.incidents.filter(isAway(cell));
    pieces = pieces.map((piece) => (piece.cell === cell ? { ...piece, cell: null } : piece));
  },
};

function showChanges() {
  const base = board.sites.find((site) => site.kind === "depot")?.cell ?? board.base;
  board.state = { pieces: pieces.map((piece) => ({ ...piece, cell: piece.cell ?? base })) };
  saving.elements.edited.checked = undos.length > 0;
  tools.elements.undo.disabled = !undos.length;
  board.repaint();
}

function remember() {
  const copies = Object.entries(layers).map(([name, values]) => [name, values.slice()]);
  undos.push({ layers: Object.fromEntries(copies), sites: board.sites, incidents: board.incidents, pieces });
  if (undos.length > MOST_UNDOS) undos.splice(1, 1); // the first is kept: it is the saved board
  stroked = new Set();
}

function undo() {
  const before = undos.pop();
  Object.assign(layers, before.layers);
  ({ sites: board.sites, incidents: board.incidents, pieces } = before);
  showChanges();
}

function dab(x, y) {
  const radius = Number(option("size")) - 0.9;
  const middle = grid.cellAt(x, y);
  if (middle === null) return;
  [x, y] = grid.centre(middle);
  for (const cell of grid.within({ x: x - radius, y: y - radius, width: 2 * radius + 1, height: 2 * radius })) {
    const [cellX, cellY] = grid.centre(cell);
    if (stroked.has(cell) || Number.isNaN(layers.height_m[cell]) || Math.hypot(cellX - x, cellY - y) > radius) continue;
    stroked.add(cell);
    BRUSHES[option("tool")](cell);
  }
}

function paintAlong([fromX, fromY], [toX, toY], isFirst) {
  if (isFirst) remember();
  const steps = Math.ceil(3 * Math.hypot(toX - fromX, toY - fromY)) || 1;
  for (let step = 0; step <= steps; step++)
    dab(fromX + ((toX - fromX) * step) / steps, fromY + ((toY - fromY) * step) / steps);
  showChanges();
}

function useTool(cell) {
  const tool = option("tool");
  if (tool === "look") return;
  remember();
  if (tool in STAMPS) STAMPS[tool](cell);
  else dab(...grid.centre(cell));
  showChanges();
}

function chooseTool() {
  const tool = option("tool");
  board.viewport.onStroke = tool in BRUSHES ? paintAlong : null;
  for (const part of tools.querySelectorAll("[data-for]")) part.hidden = !part.dataset.for.split(" ").includes(tool);
  if (tool !== "look") board.shade(["height", "residents"].includes(tool) ? tool : "surface");
}

function base64(values) {
  const bytes = new Uint8Array(values.buffer);
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

saving.addEventListener("formdata", ({ formData }) => {
  const painting = {
    layers: Object.fromEntries(Object.keys(LAYER_TYPES).map((name) => [name, base64(layers[name])])),
    sites: board.sites,
    incidents: board.incidents,
    pieces: pieces.filter((piece) => piece.cell !== null).map((piece) => [piece.role_id, piece.index, piece.cell]),
  };
  formData.set("painting", new File([JSON.stringify(painting)], "board.json"));
});
tools.addEventListener("submit", (event) => event.preventDefault());
tools.addEventListener("change", ({ target }) => target.name === "tool" && chooseTool());
tools.elements.undo.addEventListener("click", undo);
Object.assign(board, { incidents: pageData("placed").incidents, onActivate: useTool });
saving.querySelector("button").disabled = false;
chooseTool();
showChanges();
