// A floor from above: for the editor, the minimap, and browsers without WebGL.
import { disc, pathOf } from "../map/pen.js";
import { corners } from "./geometry.js";

const outlines = new WeakMap();

export function outline(walls) {
  const path = new Path2D();
  for (const wall of walls) path.addPath(pathOf([...corners(wall), corners(wall)[0]]));
  return path;
}

export function drawWalls(pen, path, token) {
  pen.fill(path, token);
  pen.stroke(path, token, 1);
}

export function drawItems(pen, items, kinds, { sizePx = 18, isNamed = true } = {}) {
  for (const { x, y, kind } of items) pen.badge(x, y, kinds[kind][1], kinds[kind][2], true, sizePx);
  for (const { x, y, label, kind } of isNamed ? items : []) pen.label(x, y + 17 * pen.px, label || kinds[kind][0]);
}

function drawPerson(pen, [x, y], facing, token) {
  const tip = (angle, px) => [x + Math.cos(facing + angle) * px * pen.px, y + Math.sin(facing + angle) * px * pen.px];
  const arrow = pathOf([tip(0, 11), tip(2.5, 9), tip(Math.PI, 3), tip(-2.5, 9), tip(0, 11)]);
  pen.stroke(arrow, "surface", 3);
  pen.fill(arrow, token);
}

export function drawFloor(pen, walker, isSmall) {
  const { model, floor } = walker;
  if (!outlines.has(floor)) {
    const roofs = new Path2D();
    for (const [x, y, toX, toY] of floor.roofs) roofs.rect(x, y, toX - x, toY - y);
    outlines.set(floor, [roofs, outline(floor.walls), outline(floor.locked)]);
  }
  const [roofs, walls, locked] = outlines.get(floor);
  pen.fill(roofs, "surface");
  if (walker.showsWay && walker.way) pen.stroke(pathOf(walker.way), "series-5", 3, [5, 4]);
  drawWalls(pen, walls, "text");
  drawWalls(pen, locked, "series-3");
  for (const [, ...ends] of walker.barriersHere)
    pen.stroke(pathOf([ends.slice(0, 2), ends.slice(2)]), "series-2", 4, [6, 2]);
  if (walker.ghost) pen.stroke(pathOf([walker.ghost.slice(0, 2), walker.ghost.slice(2)]), "series-2", 1.5, [2, 3]);
  if (floor.has_smoke && !isSmall)
    pen.fill(disc(...walker.at, walker.sightM, new Path2D(`M0 0V${model.height}H${model.width}V0Z`)), "muted", 0.45);
  drawItems(
    pen,
    walker.itemsHere.filter((item) => item.kind !== "door" && item.kind !== "start"),
    model.kinds,
    { sizePx: isSmall ? 11 : 18, isNamed: !isSmall },
  );
  for (const other of walker.othersHere) {
    drawPerson(pen, other.at, other.facing, "series-4");
    if (!isSmall) pen.label(other.at[0], other.at[1] - 18 * pen.px, other.name);
  }
  drawPerson(pen, walker.at, walker.facing, "accent");
}
