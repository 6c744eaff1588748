// Triangles for the first-person view. A vertex is a position, a normal, a colour and a material.
import { clearance, corners } from "./geometry.js";
import { BARRIER_POST, COLOUR, doorPost, exitSign, ITEMS, MATERIAL, PERSON, WAY_STROKE } from "./shapes.js";

export const FLOATS = 10;
const GROUND_MARGIN_M = 300;
const SLAB_M = 0.3; // walls go this far into the floor above
const RAIL = { heightsM: [0.4, 0.85], depthM: 0.18, thicknessM: 0.05 };
const GHOST = { bottomM: 1.2, topM: 1.21, thicknessM: 0.015 }; // chest high: the floor so near is out of sight
const ARROW = { everyM: 0.9, mostShown: 40, strokeAngles: [-2.5, 2.5] };

class Mesh {
  numbers = [];

  quad(points, normal, colour, material) {
    for (const corner of [0, 1, 2, 0, 2, 3]) this.numbers.push(...points[corner], ...normal, ...colour, material);
  }

  flat([x, y, toX, toY], height, colour, material, up = 1) {
    this.quad(
      [
        [x, height, y],
        [toX, height, y],
        [toX, height, toY],
        [x, height, toY],
      ],
      [0, up, 0],
      colour,
      material,
    );
  }

  prism(ring, bottom, top, colour, material = MATERIAL.plain) {
    ring.forEach(([x, y], at) => {
      const [toX, toY] = ring[(at + 1) % 4];
      const length = Math.hypot(toX - x, toY - y);
      const normal = [(toY - y) / length, 0, (x - toX) / length];
      this.quad(
        [
          [x, bottom, y],
          [toX, bottom, toY],
          [toX, top, toY],
          [x, top, y],
        ],
        normal,
        colour,
        material,
      );
    });
    for (const [height, up] of [
      [top, 1],
      [bottom, -1],
    ])
      this.quad(
        ring.map(([x, y]) => [x, height, y]),
        [0, up, 0],
        colour,
        material,
      );
  }

  // Boxes as shapes.js describes them, about a point and along a heading.
  boxes([x, y], angle, boxes) {
    const at = (metres) => [x + metres * Math.cos(angle), y + metres * Math.sin(angle)];
    for (const { ahead = 0, length, width, bottom, top, colour, material } of boxes) {
      const ring = corners([...at(ahead - length / 2), ...at(ahead + length / 2), width]);
      this.prism(ring, bottom, top, colour, material);
    }
  }
}

function headingOf([x, y, toX, toY]) {
  return Math.atan2(toY - y, toX - x);
}

function addDoorway(mesh, lintel, floor, model) {
  const [x, y, toX, toY, thickness] = lintel;
  const height = model.door_height;
  mesh.prism(corners(lintel), height, model.storey + SLAB_M, COLOUR.plaster, MATERIAL.wall);
  const frame = corners([x, y, toX, toY, thickness + 0.05]);
  mesh.prism(frame, height - 0.02, height + 0.08, COLOUR.timber);
  const ends = [lintel.slice(0, 2), lintel.slice(2, 4)];
  for (const end of ends) {
    const touchesWall = floor.walls.some((wall) => clearance(end, wall)[0] < 0.02);
    if (touchesWall) mesh.boxes(end, headingOf(lintel), doorPost(thickness, height));
  }
}

function addExitSign(mesh, item, floor) {
  const at = [item.x, item.y];
  const [lintel] = [...floor.lintels].sort((one, other) => clearance(at, one)[0] - clearance(at, other)[0]);
  const thickness = lintel?.[4] ?? 0;
  mesh.boxes(at, lintel ? headingOf(lintel) : 0, exitSign(thickness, item.kind === "exit"));
}

export function floorMesh(model, number) {
  const mesh = new Mesh();
  const floor = model.floors[number];
  const ground = [-GROUND_MARGIN_M, -GROUND_MARGIN_M, model.width + GROUND_MARGIN_M, model.height + GROUND_MARGIN_M];
  mesh.flat(ground, -0.02 - number * model.storey, COLOUR.ground, MATERIAL.ground);
  for (const roof of floor.roofs) {
    mesh.flat(roof, 0, COLOUR.tiles, MATERIAL.tiles);
    mesh.flat(roof, model.storey, COLOUR.ceiling, MATERIAL.ceiling, -1);
  }
  for (const wall of floor.walls) mesh.prism(corners(wall), 0, model.storey + SLAB_M, COLOUR.plaster, MATERIAL.wall);
  for (const [x, y, toX, toY, thickness] of floor.locked) {
    mesh.prism(corners([x, y, toX, toY, thickness / 2]), 0, model.door_height, COLOUR.lockedDoor);
  }
  for (const lintel of floor.lintels) addDoorway(mesh, lintel, floor, model);
  for (const item of model.items) {
    if (item.floor === number && ["exit", "locked"].includes(item.kind)) addExitSign(mesh, item, floor);
  }
  return mesh.numbers;
}

function addBarrier(mesh, [, x, y, toX, toY]) {
  const rail = corners([x, y, toX, toY, RAIL.thicknessM]);
  for (const height of RAIL.heightsM) mesh.prism(rail, height, height + RAIL.depthM, COLOUR.red, MATERIAL.stripes);
  for (const share of [0, 0.5, 1]) mesh.boxes([x + share * (toX - x), y + share * (toY - y)], 0, BARRIER_POST);
}

function addArrows(mesh, way, cellM) {
  const every = Math.ceil(ARROW.everyM / cellM);
  const end = Math.min(way.length, ARROW.mostShown * every);
  for (let at = every; at + 2 < end; at += every) {
    const heading = headingOf([...way[at - 2], ...way[at + 2]]);
    for (const angle of ARROW.strokeAngles) mesh.boxes(way[at], heading + angle, WAY_STROKE);
  }
}

// Whatever moves or changes, made afresh for each frame.
export function movingMesh(walker) {
  const mesh = new Mesh();
  for (const item of walker.itemsHere) {
    const heading = item.kind === "stairs" ? -Math.PI / 2 : 0;
    mesh.boxes([item.x, item.y], heading, ITEMS[item.kind] ?? []);
  }
  for (const other of walker.othersHere) mesh.boxes(other.at, other.facing, PERSON);
  for (const barrier of walker.barriersHere) addBarrier(mesh, barrier);
  if (walker.ghost) {
    mesh.prism(corners([...walker.ghost, GHOST.thicknessM]), GHOST.bottomM, GHOST.topM, COLOUR.amber, MATERIAL.glow);
  }
  if (walker.showsWay && walker.way) addArrows(mesh, walker.way, walker.model.cell);
  return mesh.numbers;
}
