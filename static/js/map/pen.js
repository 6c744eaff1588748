// Drawing in screen pixels on a canvas whose transform is in metres.
const LABEL_PX = 12;
let colours = new Map();
document.addEventListener("drillhall:theme", () => (colours = new Map()));

export function colour(token) {
  if (!colours.has(token))
    colours.set(token, getComputedStyle(document.documentElement).getPropertyValue(`--${token}`));
  return colours.get(token);
}

export class Pen {
  constructor(context, view) {
    Object.assign(this, { context, view, px: 1 / view.scale, taken: [] });
    context.lineJoin = "round";
  }

  sees(x, y) {
    const { view } = this;
    return x > view.x && y > view.y && x < view.x + view.width && y < view.y + view.height;
  }

  stroke(path, token, widthPx, dash = []) {
    const { context, px } = this;
    context.strokeStyle = colour(token);
    context.lineWidth = widthPx * px;
    context.lineCap = dash.length ? "butt" : "round";
    context.setLineDash(dash.map((length) => length * px));
    context.stroke(path);
    context.setLineDash([]);
  }

  fill(path, token, alpha = 1) {
    Object.assign(this.context, { fillStyle: colour(token), globalAlpha: alpha });
    this.context.fill(path);
    this.context.globalAlpha = 1;
  }

  // Browsers round tiny font sizes, so text is drawn with the scale undone.
  upright(x, y, draw, angle = 0) {
    const { context } = this;
    context.save();
    context.translate(x, y);
    context.scale(this.px, this.px);
    context.rotate(angle);
    context.textAlign = "center";
    context.textBaseline = "middle";
    draw(context);
    context.restore();
  }

  #claim(x, y, widthPx, heightPx, isForced = false) {
    const [across, down] = [(widthPx / 2) * this.px, (heightPx / 2) * this.px];
    const isFree = this.taken.every(
      (box) => Math.abs(box[0] - x) > box[2] + across || Math.abs(box[1] - y) > box[3] + down,
    );
    if (isFree || isForced) this.taken.push([x, y, across, down]);
    return isFree;
  }

  // Left out where it would cover a badge or another label.
  label(x, y, text, { angle = 0, token = "text", weight = 600 } = {}) {
    const widthPx = text.length * LABEL_PX * 0.58;
    const [cos, sin] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
    if (!text || !this.sees(x, y)) return false;
    const halfM = (widthPx / 2 + 2) * this.px;
    if (!angle) x = Math.max(this.view.x + halfM, Math.min(x, this.view.x + this.view.width - halfM));
    if (!this.#claim(x, y, widthPx * cos + 13 * sin, widthPx * sin + 13 * cos)) return false;
    this.upright(
      x,
      y,
      (context) => {
        context.font = `${weight} ${LABEL_PX}px system-ui, sans-serif`;
        Object.assign(context, { lineWidth: 3.5, strokeStyle: colour("map-ground"), fillStyle: colour(token) });
        context.strokeText(text, 0, 0);
        context.fillText(text, 0, 0);
      },
      angle,
    );
    return true;
  }

  badge(x, y, symbol, token, isRound = false, sizePx = 20) {
    const widthPx = sizePx + 6 * Math.max(0, symbol.length - 1);
    this.#claim(x, y, widthPx, sizePx, true);
    this.upright(x, y, (context) => {
      context.beginPath();
      context.roundRect(-widthPx / 2, -sizePx / 2, widthPx, sizePx, isRound ? sizePx / 2 : 4);
      Object.assign(context, { fillStyle: colour(token), strokeStyle: colour("surface"), lineWidth: 1.5 });
      context.fill();
      context.stroke();
      context.font = `700 ${Math.round(sizePx * 0.62)}px system-ui, sans-serif`;
      context.fillStyle = colour("surface");
      context.fillText(symbol, 0, 1);
    });
  }

  scaleBar() {
    const { view, px } = this;
    const magnitude = 10 ** Math.floor(Math.log10(110 * px));
    const metres = [5, 2, 1].map((step) => step * magnitude).find((length) => length <= 110 * px);
    const [x, y] = [view.x + 14 * px, view.y + view.height - 10 * px];
    const bar = new Path2D(`M${x} ${y - 4 * px}V${y}h${metres}v${-4 * px}`);
    this.stroke(bar, "map-ground", 5);
    this.stroke(bar, "text", 1.5);
    this.taken = [];
    this.label(x + metres / 2, y - 11 * px, metres < 1000 ? `${+metres.toPrecision(2)} m` : `${metres / 1000} km`);
  }
}

export function pathOf(points) {
  const path = new Path2D();
  for (const [x, y] of points) path.lineTo(x, y);
  return path;
}

export function disc(x, y, radius, path = new Path2D()) {
  path.moveTo(x + radius, y);
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}
