// Walls are [x, y, x, y, thickness] in metres, with y running south.
const STEPS = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
];

// How far a point is from a wall's face, and the direction that leads away from it.
export function clearance([x, y], [fromX, fromY, toX, toY, thickness]) {
  const length = Math.hypot(toX - fromX, toY - fromY);
  const [ux, uy] = [(toX - fromX) / length, (toY - fromY) / length];
  const along = Math.max(0, Math.min(length, (x - fromX) * ux + (y - fromY) * uy));
  const across = Math.max(-thickness / 2, Math.min(thickness / 2, (y - fromY) * ux - (x - fromX) * uy));
  const [dx, dy] = [x - (fromX + along * ux - across * uy), y - (fromY + along * uy + across * ux)];
  const gap = Math.hypot(dx, dy);
  return [gap, dx / (gap || 1), dy / (gap || 1)];
}

export function isClear(walls, [x, y], [toX, toY]) {
  const [dx, dy] = [toX - x, toY - y];
  return !walls.some(([ax, ay, bx, by]) => {
    const cross = dx * (by - ay) - dy * (bx - ax);
    const [t, u] = [((ax - x) * (by - ay) - (ay - y) * (bx - ax)) / cross, ((ax - x) * dy - (ay - y) * dx) / cross];
    return t > 0 && t < 1 && u >= 0 && u <= 1;
  });
}

// A short step, which slides along whatever is in the way.
export function slide(walls, from, [dx, dy], radius) {
  const at = [from[0] + dx, from[1] + dy];
  for (let pass = 0; pass < 3; pass++) {
    for (const wall of walls) {
      const [gap, awayX, awayY] = clearance(at, wall);
      if (gap < radius) [at[0], at[1]] = [at[0] + awayX * (radius - gap), at[1] + awayY * (radius - gap)];
    }
  }
  return isClear(walls, from, at) ? at : from;
}

// Follows the model's marks to the nearest open exit, or to the stairs that lead to it.
export function wayOut(model, floor, at) {
  const { ways, walls } = model.floors[floor];
  const centre = ([column, row]) => [(column + 0.5) * model.cell, (row + 0.5) * model.cell];
  const markAt = ([column, row]) =>
    (column >= 0 && column < model.columns && ways[row * model.columns + column]) || ".";
  const own = at.map((metres) => Math.floor(metres / model.cell));
  const near = [
    own,
    ...[1, 2].flatMap((reach) => STEPS.map(([across, down]) => [own[0] + reach * across, own[1] + reach * down])),
  ];
  let cell = near.find((each) => markAt(each) !== "." && isClear(walls, at, centre(each)));
  if (!cell) return null;
  const points = [centre(cell)];
  for (let step; (step = STEPS[markAt(cell)]) && points.length < ways.length; points.push(centre(cell))) {
    cell = [cell[0] + step[0], cell[1] + step[1]];
  }
  return points;
}

export function lengthOf(points) {
  return points
    .slice(1)
    .reduce((sum, [x, y], before) => sum + Math.hypot(x - points[before][0], y - points[before][1]), 0);
}

export function corners([x, y, toX, toY, thickness]) {
  const scale = thickness / 2 / Math.hypot(toX - x, toY - y);
  const [dx, dy] = [(y - toY) * scale, (toX - x) * scale];
  return [
    [x - dx, y - dy],
    [toX - dx, toY - dy],
    [toX + dx, toY + dy],
    [x + dx, y + dy],
  ];
}
