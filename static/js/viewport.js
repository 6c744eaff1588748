// A canvas that pans and zooms by mouse, touch and keyboard, for any picture in its own units.
// While it moves, a stored bitmap of the background is slid about; it is redrawn once it rests.
const TAP_PX = 7;
const REST_MS = 120;
const MARGIN = 0.25; // of the canvas, drawn beyond each edge
const ZOOM_STEP = 1.5;

export class Viewport {
  // `scene` has width, height and maxScale, and draws with underlay, background and foreground.
  constructor(frame, scene) {
    this.canvas = frame.querySelector("canvas");
    this.scene = scene;
    this.onTap = () => {};
    this.onStroke = null; // set while one finger or the left button draws instead of panning
    this.pointers = new Map();
    this.bitmap = document.createElement("canvas");
    this.isFitted = true;
    new ResizeObserver(() => this.#resize()).observe(this.canvas);
    this.#listen(frame);
    this.#resize();
  }

  toWorld(px, py) {
    return [this.x + px / this.scale, this.y + py / this.scale];
  }

  fit() {
    this.framed = null;
    this.isFitted = true;
    this.scale = this.#fittingScale();
    this.centreOn(this.scene.width / 2, this.scene.height / 2);
  }

  centreOn(x, y, scale = this.scale) {
    this.isFitted &&= scale === this.scale;
    this.scale = scale;
    this.#moveTo(x - this.width / 2 / scale, y - this.height / 2 / scale);
  }

  // Shows this rectangle, also after a change of size, until the user moves the picture.
  frame(left, top, right, bottom) {
    this.framed = [left, top, right, bottom];
    this.isFitted = true;
    this.#refit();
  }

  #refit() {
    if (!this.framed) return this.fit();
    const [left, top, right, bottom] = this.framed;
    this.scale = Math.min(this.width / (right - left), this.height / (bottom - top), this.scene.maxScale) || 1;
    this.centreOn((left + right) / 2, (top + bottom) / 2);
  }

  // For pictures with no cursor of their own: the arrows pan, and Enter taps the centre.
  useArrowKeys() {
    const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    this.canvas.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.onTap(...this.toWorld(this.width / 2, this.height / 2));
      if (!steps[event.key]) return;
      event.preventDefault();
      const [across, down] = steps[event.key].map((step) => (step * (event.shiftKey ? 4 : 30)) / this.scale);
      this.isFitted = false;
      this.#moveTo(this.x + across, this.y + down);
    });
    for (const type of ["focus", "blur"]) this.canvas.addEventListener(type, () => this.redraw());
  }

  drawCrosshair(pen) {
    if (!this.canvas.matches(":focus-visible")) return;
    const [[x, y], arm] = [this.toWorld(this.width / 2, this.height / 2), 10 * pen.px];
    pen.stroke(new Path2D(`M${x - arm} ${y}h${2 * arm}M${x} ${y - arm}v${2 * arm}`), "accent", 2);
  }

  reveal(x, y) {
    const [px, py] = [(x - this.x) * this.scale, (y - this.y) * this.scale];
    if (Math.min(px, py, this.width - px, this.height - py) < this.scale / 2) this.centreOn(x, y);
  }

  zoom(factor, px = this.width / 2, py = this.height / 2) {
    const [x, y] = this.toWorld(px, py);
    const least = this.#fittingScale() * 0.8;
    this.scale = Math.min(Math.max(this.scene.maxScale, least), Math.max(least, this.scale * factor));
    this.isFitted = false;
    this.#moveTo(x - px / this.scale, y - py / this.scale);
  }

  // `isNew` says that the background has changed, and not only what stands on it.
  redraw(isNew = false) {
    if (isNew) this.drawn = null;
    this.frameRequest ??= requestAnimationFrame(() => {
      this.frameRequest = null;
      if (this.width && this.height) this.#draw();
    });
  }

  #fittingScale() {
    return Math.min(this.width / this.scene.width, this.height / this.scene.height) * 0.98 || 1;
  }

  #moveTo(x, y) {
    const [halfWidth, halfHeight] = [this.width / 2 / this.scale, this.height / 2 / this.scale];
    this.x = Math.max(-halfWidth, Math.min(this.scene.width - halfWidth, x));
    this.y = Math.max(-halfHeight, Math.min(this.scene.height - halfHeight, y));
    this.canvas.dataset.view = [this.x, this.y, this.scale].join();
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.redraw(true), REST_MS);
    this.redraw();
  }

  #resize() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    this.density = Math.min(2, devicePixelRatio);
    [this.canvas.width, this.canvas.height] = [this.width * this.density, this.height * this.density];
    if (this.isFitted) this.#refit();
    this.redraw(true);
  }

  #inWorld(context, view) {
    const scale = view.scale * this.density;
    context.setTransform(scale, 0, 0, scale, -view.x * scale, -view.y * scale);
  }

  #draw() {
    const [width, height] = [this.width / this.scale, this.height / this.scale];
    const view = { x: this.x, y: this.y, width, height, scale: this.scale };
    if (!this.drawn) {
      const grown = 1 + 2 * MARGIN;
      this.drawn = {
        ...view,
        x: this.x - MARGIN * width,
        y: this.y - MARGIN * height,
        width: grown * width,
        height: grown * height,
      };
      [this.bitmap.width, this.bitmap.height] = [this.canvas.width * grown, this.canvas.height * grown];
      const stored = this.bitmap.getContext("2d");
      this.#inWorld(stored, this.drawn);
      this.scene.background(stored, this.drawn);
    }
    const { drawn } = this;
    const context = this.canvas.getContext("2d");
    context.resetTransform();
    context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    this.#inWorld(context, view);
    const isCovered =
      drawn.x <= view.x &&
      drawn.y <= view.y &&
      drawn.x + drawn.width >= view.x + width &&
      drawn.y + drawn.height >= view.y + height;
    if (!isCovered) this.scene.underlay(context, view);
    context.drawImage(this.bitmap, drawn.x, drawn.y, drawn.width, drawn.height);
    this.scene.foreground(context, view);
  }

  #listen(frame) {
    const { canvas, pointers } = this;
    canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        this.zoom(Math.exp(-Math.max(-200, Math.min(200, event.deltaY)) / 400), event.offsetX, event.offsetY);
      },
      { passive: false },
    );
    canvas.addEventListener("contextmenu", (event) => this.onStroke && event.preventDefault());
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.travelPx = pointers.size > 1 ? Infinity : 0;
      this.isStroke = this.onStroke && pointers.size === 1 && event.button === 0 && !event.shiftKey;
      this.isFirstOfStroke = true;
    });
    canvas.addEventListener("pointermove", (event) => pointers.has(event.pointerId) && this.#drag(event));
    for (const type of ["pointerup", "pointercancel"]) {
      canvas.addEventListener(type, (event) => {
        const isTap = pointers.delete(event.pointerId) && type === "pointerup" && this.travelPx < TAP_PX;
        if (isTap && event.button === 0) this.onTap(...this.toWorld(event.offsetX, event.offsetY));
      });
    }
    const zoomBy = (name) =>
      ({ in: () => this.zoom(ZOOM_STEP), out: () => this.zoom(1 / ZOOM_STEP), fit: () => this.fit() })[name]?.();
    frame.addEventListener("click", ({ target }) => zoomBy(target.closest("[data-zoom]")?.dataset.zoom));
    canvas.addEventListener("keydown", ({ key }) => zoomBy({ "+": "in", "=": "in", "-": "out", 0: "fit" }[key]));
  }

  #drag({ pointerId, offsetX, offsetY }) {
    const [lastX, lastY] = this.pointers.get(pointerId);
    const [dx, dy] = [offsetX - lastX, offsetY - lastY];
    this.pointers.set(pointerId, [offsetX, offsetY]);
    this.travelPx += Math.hypot(dx, dy);
    if (this.travelPx < TAP_PX) return;
    if (this.isStroke) {
      this.onStroke(this.toWorld(lastX, lastY), this.toWorld(offsetX, offsetY), this.isFirstOfStroke);
      this.isFirstOfStroke = false;
      return;
    }
    const other = [...this.pointers].find(([id]) => id !== pointerId)?.[1];
    this.isFitted = false;
    const share = other ? 0.5 : 1;
    this.#moveTo(this.x - (share * dx) / this.scale, this.y - (share * dy) / this.scale);
    if (other) {
      const spanPx = (x, y) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
      this.zoom(spanPx(offsetX, offsetY) / spanPx(lastX, lastY), (offsetX + other[0]) / 2, (offsetY + other[1]) / 2);
    }
  }
}
