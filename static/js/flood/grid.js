// The geometry of wargame/engine/hexes.py, in units of one hex, and the server's packed arrays.
export const ROW_PITCH = Math.sqrt(3) / 2;
const DIRECTIONS = [
  [0, 2],
  [1, 1],
  [1, -1],
  [0, -2],
  [-1, -1],
  [-1, 1],
];
const CORNERS = [0, 1, 2, 3, 4, 5].map((at) =>
  [Math.sin, Math.cos].map((part) => part((at * Math.PI) / 3) / Math.sqrt(3)),
);

export const LAYER_TYPES = {
  height_m: Float32Array,
  surface: Uint8Array,
  road: Uint8Array,
  residents: Uint16Array,
  barrier_m: Float32Array,
};

export async function unpack(text, Type) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  if (!window.DecompressionStream) return new Type((await import("./inflate.js")).inflate(bytes).buffer);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Type(await new Response(stream).arrayBuffer());
}

export class Grid {
  constructor({ columns, rows, size_m }) {
    Object.assign(this, { columns, rows, sizeM: size_m, count: columns * rows });
  }

  place(cell) {
    return [Math.floor(cell / this.columns), cell % this.columns];
  }

  numbered(row, column) {
    return row >= 0 && row < this.rows && column >= 0 && column < this.columns ? row * this.columns + column : null;
  }

  centre(cell) {
    const [row, column] = this.place(cell);
    return [column + 0.5 + (row % 2) / 2, (row + 0.5) * ROW_PITCH];
  }

  cellAt(x, y) {
    const above = Math.floor(y / ROW_PITCH - 0.5);
    const candidates = [above, above + 1].map((row) => {
      const shift = 0.5 + (row & 1) / 2;
      const column = Math.round(x - shift);
      return { row, column, gap: Math.hypot(x - column - shift, y - (row + 0.5) * ROW_PITCH) };
    });
    const { row, column } = candidates[Number(candidates[1].gap < candidates[0].gap)];
    return this.numbered(row, column);
  }

  beside(cell, direction) {
    const [row, column] = this.place(cell);
    const [down, across] = DIRECTIONS[direction];
    return this.numbered(row + down, Math.floor((2 * column + (row % 2) + across) / 2));
  }

  within({ x, y, width, height }) {
    const cells = [];
    const [left, right] = [Math.max(0, Math.floor(x - 1)), Math.min(this.columns, x + width)];
    for (
      let row = Math.max(0, Math.floor(y / ROW_PITCH) - 1);
      row < Math.min(this.rows, (y + height) / ROW_PITCH + 1);
      row++
    ) {
      for (let column = left; column < right; column++) cells.push(row * this.columns + column);
    }
    return cells;
  }

  label(cell) {
    return this.place(cell)
      .reverse()
      .map((at) => String(at + 1).padStart(2, "0"))
      .join(".");
  }

  outline(path, cell, size = 1) {
    const [x, y] = this.centre(cell);
    CORNERS.forEach(([dx, dy], at) => path[at ? "lineTo" : "moveTo"](x + size * dx, y + size * dy));
    // Not closePath, whose cost grows with the length of the path.
    path.lineTo(x + size * CORNERS[0][0], y + size * CORNERS[0][1]);
  }
}
