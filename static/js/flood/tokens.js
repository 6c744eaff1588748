// What stands on the board: sites, incidents, pieces, and the player's selection.
import { disc, label } from "./land.js";

const SITE_SIGNS = {
  shelter: "S",
  hospital: "H",
  depot: "D",
  pump_station: "P",
  substation: "E",
  mast: "M",
  gauge: "G",
};
const INCIDENT_SIGNS = { missing: "?", injured: "+", outage: "×", breach: "≈", debris: "#" };
const LEAST_TOKEN_PX = 17;

function square(context, colours, x, y, side, fill, rim = "paper") {
  context.beginPath();
  context.rect(x - side / 2, y - side / 2, side, side);
  Object.assign(context, {
    fillStyle: colours.css(fill),
    strokeStyle: colours.css(rim),
    lineWidth: side / 10,
    lineJoin: "round",
  });
  context.fill();
  context.stroke();
}

function drawSites(context, { grid, sites, state, colours }, size) {
  for (const { kind, cell } of sites) {
    const [x, y] = grid.centre(cell);
    const isAtWork = state.places?.has(cell) || state.pumping_stations?.includes(cell);
    square(context, colours, x, y, size, isAtWork ? "open" : "paper", isAtWork ? "paper" : "ink");
    label(context, colours, SITE_SIGNS[kind], x, y, 0.72 * size, isAtWork ? "paper" : "ink");
  }
}

function drawIncidents(context, { grid, state, incidents, colours }, size) {
  const bags = new Path2D();
  for (const [cell] of state.sandbags_m ?? []) grid.outline(bags, cell, 0.85);
  Object.assign(context, { strokeStyle: colours.css("barrier"), lineWidth: 0.14 });
  context.stroke(bags);
  const marks = [
    ...incidents.map(({ cell, kind }) => [cell, INCIDENT_SIGNS[kind]]),
    ...(state.outages ?? []).map((cell) => [cell, INCIDENT_SIGNS.outage]),
    ...(state.debris ?? []).map((cell) => [cell, INCIDENT_SIGNS.debris]),
    ...[...(state.breaches?.keys() ?? [])].map((cell) => [cell, INCIDENT_SIGNS.breach]),
    ...(state.closed_roads ?? []).map((cell) => [cell, "–"]),
  ];
  for (const [cell, sign] of marks) {
    const [x, y] = grid.centre(cell);
    square(context, colours, x + 0.35 * size, y - 0.35 * size, 0.75 * size, "danger");
    label(context, colours, sign, x + 0.35 * size, y - 0.35 * size, 0.7 * size, "paper");
  }
}

function drawPieces(context, { grid, sites, state, colours, roleId, pieceId }, size) {
  const stacks = new Map();
  for (const piece of state.pieces ?? []) stacks.set(piece.cell, [...(stacks.get(piece.cell) ?? []), piece]);
  for (const [cell, stack] of stacks) {
    const top =
      stack.find((piece) => piece.id === pieceId) ?? stack.find((piece) => piece.role_id === roleId) ?? stack[0];
    const aside = sites.some((site) => site.cell === cell) ? 0.6 * size : 0;
    const [x, y] = grid.centre(cell).map((part) => part + aside);
    const isOwn = top.role_id === roleId;
    disc(context, colours, x, y, (isOwn ? 0.68 : 0.58) * size, isOwn ? "own" : "ink", isOwn ? "ink" : "paper");
    label(context, colours, top.symbol, x, y, 0.55 * size, isOwn ? "ink" : "paper");
    if (stack.length > 1) {
      disc(context, colours, x + 0.62 * size, y - 0.55 * size, 0.36 * size, "paper", "ink");
      label(context, colours, stack.length, x + 0.62 * size, y - 0.55 * size, 0.45 * size, "ink");
    }
  }
}

export function drawReach(context, { grid, state, colours }, view) {
  if (!state.reach) return;
  const [beyond, rim] = [new Path2D(), new Path2D()];
  const reach = new Set(state.reach);
  beyond.rect(view.x, view.y, view.width, view.height);
  for (const cell of reach) {
    grid.outline(beyond, cell);
    const [x, y] = grid.centre(cell);
    for (let direction = 0; direction < 6; direction++) {
      if (reach.has(grid.beside(cell, direction))) continue;
      const corners = [-0.5, 0.5].map((turn) => ((direction + turn) * Math.PI) / 3);
      corners.forEach((angle, at) =>
        rim[at ? "lineTo" : "moveTo"](x + Math.cos(angle) / Math.sqrt(3), y + Math.sin(angle) / Math.sqrt(3)),
      );
    }
  }
  Object.assign(context, { fillStyle: colours.css("ink"), globalAlpha: 0.42, globalCompositeOperation: "source-atop" });
  context.fill(beyond, "evenodd");
  Object.assign(context, {
    strokeStyle: colours.css("own"),
    lineWidth: 2 / view.scale,
    globalAlpha: 1,
    globalCompositeOperation: "source-over",
  });
  context.stroke(rim);
}

export function drawTokens(context, board, { scale }) {
  const size = Math.max(0.62, LEAST_TOKEN_PX / scale);
  if (board.cell !== null) drawSelection(context, board, scale);
  drawSites(context, board, size);
  drawPieces(context, board, size);
  drawIncidents(context, board, size);
}

function drawSelection(context, board, scale) {
  const ring = new Path2D();
  const isTaken = [...board.sites, ...(board.state.pieces ?? [])].some((each) => each.cell === board.cell);
  board.grid.outline(ring, board.cell, Math.max(1.08, (isTaken ? 32 : 14) / scale));
  for (const [colour, widthPx] of [
    ["ink", 5],
    ["paper", 2.5],
  ]) {
    Object.assign(context, { strokeStyle: board.colours.css(colour), lineWidth: widthPx / scale, lineCap: "round" });
    context.stroke(ring);
  }
}
