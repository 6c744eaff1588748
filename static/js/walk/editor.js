// The 2D editor of a building. Changes stay in the page until they are saved.
import { formData, post } from "../commands.js";
import { Pen, disc } from "../map/pen.js";
import { pageData, say, toast } from "../page.js";
import { Viewport } from "../viewport.js";
import { clearance } from "./geometry.js";
import { drawItems, drawWalls, outline } from "./plan.js";

const PICK_PX = 14;
const WALL_M = 0.15;
const IN_WALLS = ["door", "exit", "locked"];
const kinds = pageData("kinds");
const stored = pageData("building");
const panel = document.getElementById("editor").elements;
const pictures = stored.floors.map(
  ({ picture }) =>
    picture && {
      ...picture,
      image: Object.assign(new Image(), { src: picture.url, onload: () => viewport.redraw(true) }),
    },
);
const history = [];
let building = {
  floors: stored.floors.map(({ name, has_smoke, walls }, was) => ({ name, has_smoke, walls, was })),
  items: stored.items,
};
let [level, selected, wallStart, nextId] = [
  0,
  null,
  null,
  Math.max(
    0,
    ...stored.items.map((item) => item.id),
    ...stored.missions.flatMap((m) => m.objectives.map((o) => o.item ?? 0)),
  ) + 1,
];
const floor = () => building.floors[level];
const itemsHere = () => building.items.filter((item) => item.floor === level || item.to === level);

const scene = {
  maxScale: 200,
  underlay() {},
  background(context, view) {
    const [pen, picture, grid] = [new Pen(context, view), pictures[floor().was], new Path2D()];
    context.globalAlpha = 0.4;
    if (picture?.image.complete) context.drawImage(picture.image, picture.x, picture.y, picture.width, picture.height);
    context.globalAlpha = 1;
    const step = view.scale > 12 ? 1 : 5;
    for (let metres = 0; metres <= scene.width; metres += step) grid.rect(metres, 0, 0, scene.height);
    for (let metres = 0; metres <= scene.height; metres += step) grid.rect(0, metres, scene.width, 0);
    pen.stroke(grid, "line", 0.6);
    if (level > 0) drawWalls(pen, outline(building.floors[level - 1].walls), "map-lane");
    drawWalls(pen, outline(floor().walls), "text");
  },
  foreground(context, view) {
    const pen = new Pen(context, view);
    if (selected) pen.stroke(disc(selected.x, selected.y, 14 * pen.px), "accent", 3);
    if (wallStart) pen.fill(disc(...wallStart, 5 * pen.px), "accent");
    drawItems(pen, itemsHere(), kinds);
    pen.scaleBar();
    viewport.drawCrosshair(pen);
  },
};

function measure() {
  const points = [
    [24, 16],
    ...building.items.map(({ x, y }) => [x, y]),
    ...building.floors.flatMap(({ walls }) => walls.flatMap((wall) => [wall.slice(0, 2), wall.slice(2, 4)])),
  ];
  [scene.width, scene.height] = [0, 1].map((axis) => points.reduce((most, at) => Math.max(most, at[axis]), 0) + 4);
}

function refresh() {
  measure();
  for (const select of [panel.floor, panel.to])
    select.replaceChildren(...building.floors.map(({ name }, number) => new Option(name, number)));
  [panel.floor.value, panel.floor_name.value, panel.has_smoke.checked] = [level, floor().name, floor().has_smoke];
  panel.remove_floor.disabled = level === 0 || level < building.floors.length - 1;
  panel.undo.disabled = !history.length;
  panel.thing.hidden = !selected;
  if (selected) {
    panel.thing.querySelector("legend").textContent = kinds[selected.kind][0];
    for (const name of ["label", "x", "y", "to"]) panel[name].value = selected[name] ?? "";
    panel.to.closest(".field").hidden = selected.kind !== "stairs";
  }
  viewport.redraw(true);
}

function change(edit) {
  history.push(JSON.stringify([building, level]));
  edit();
  refresh();
}

function nearest(things, gapOf, withinM = PICK_PX / viewport.scale) {
  return things
    .map((thing) => [gapOf(thing), thing])
    .filter(([gap]) => gap < withinM)
    .sort((a, b) => a[0] - b[0])[0]?.[1];
}

const rounded = (at) => at.map((metres) => Math.max(0, +metres.toFixed(2)));
const itemAt = (at) => nearest(itemsHere(), ({ x, y }) => Math.hypot(x - at[0], y - at[1]));
const wallAt = (at) => nearest(floor().walls, (wall) => clearance(at, wall)[0]);

function ontoWall(at) {
  const wall = wallAt(at);
  const [gap, awayX, awayY] = wall ? clearance(at, [...wall.slice(0, 4), 0]) : [0, 0, 0];
  return rounded([at[0] - gap * awayX, at[1] - gap * awayY]);
}

// A wall's end snaps to another's end, then to level or upright, then onto a wall.
function drawWall(at) {
  const ends = floor().walls.flatMap((wall) => [wall.slice(0, 2), wall.slice(2, 4)]);
  const squared = at.map((metres, axis) =>
    wallStart && Math.abs(metres - wallStart[axis]) < 8 / viewport.scale ? wallStart[axis] : metres,
  );
  const end = nearest(ends, ([x, y]) => Math.hypot(x - at[0], y - at[1])) ?? ontoWall(squared);
  if (wallStart && end.join() !== wallStart.join()) change(() => floor().walls.push([...wallStart, ...end, WALL_M]));
  wallStart = wallStart ? null : end;
}

function erase(at) {
  const [item, wall] = [itemAt(at), wallAt(at)];
  if (item) change(() => (building.items = building.items.filter((each) => each !== item)));
  else if (wall) change(() => (floor().walls = floor().walls.filter((each) => each !== wall)));
  selected = null;
}

function add(kind, at) {
  const [x, y] = IN_WALLS.includes(kind) ? ontoWall(at) : rounded(at);
  change(() => {
    if (kind === "start") building.items = building.items.filter((item) => item.kind !== "start");
    if (kind === "stairs" && building.floors.length === 1) addFloor();
    const leads = kind === "stairs" && { to: level + 1 < building.floors.length ? level + 1 : level - 1 };
    building.items.push((selected = { id: nextId++, kind, label: "", floor: level, x, y, ...leads }));
  });
}

function addFloor() {
  const { walls } = building.floors.at(-1);
  building.floors.push({
    name: say("newFloor", { n: building.floors.length }),
    has_smoke: false,
    walls: structuredClone(walls),
  });
}

function tap(...at) {
  const tool = panel.tool.value;
  if (tool === "wall") drawWall(at);
  else if (tool === "erase") erase(at);
  else if (tool !== "select") add(tool, at);
  else if (itemAt(at) || !selected) selected = itemAt(at);
  else
    change(
      () =>
        ([[selected.x, selected.y], selected] = [IN_WALLS.includes(selected.kind) ? ontoWall(at) : rounded(at), null]),
    );
  refresh();
}

async function save() {
  const file = new File([JSON.stringify(building)], "building.json");
  const answer = await post(location.href, formData({ building: file, seen: panel.seen.value }));
  if (!answer?.redirect)
    return toast(
      Object.values(answer?.errors ?? [[say("unreachable")]])
        .flat()
        .join(" "),
    );
  history.length = 0;
  location.assign(answer.redirect);
}

measure();
const viewport = new Viewport(document.querySelector(".board"), scene);
viewport.onTap = tap;
viewport.useArrowKeys();
const BUTTONS = {
  save,
  undo: () => ([building, level] = JSON.parse(history.pop())),
  add_floor: () => change(() => (addFloor(), (level = building.floors.length - 1))),
  remove_floor: () =>
    change(() => {
      building.items = building.items.filter((item) => !itemsHere().includes(item));
      building.floors.pop();
      level--;
    }),
};
for (const [name, press] of Object.entries(BUTTONS))
  panel[name].onclick = () => (press(), (selected = wallStart = null), refresh());
panel.save.form.addEventListener("submit", (event) => event.preventDefault());
panel.save.form.addEventListener("change", ({ target: { name, value, checked } }) => {
  if (name === "floor_name") change(() => (floor().name = value));
  else if (name === "has_smoke") change(() => (floor().has_smoke = checked));
  else if (name === "label") change(() => (selected.label = value));
  else if (["x", "y", "to"].includes(name)) change(() => (selected[name] = Math.max(0, Number(value))));
  else [level, selected, wallStart] = [Number(panel.floor.value), null, null];
  refresh();
});
document.addEventListener("drillhall:theme", () => viewport.redraw(true));
addEventListener("beforeunload", (event) => history.length && event.preventDefault());
refresh();
