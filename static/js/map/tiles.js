// Pictures from a tile server, if an admin has set one. The map works without them.
const TILE_PX = 256;
const MOST_KEPT = 400;

export class Tiles {
  constructor(url, onLoad) {
    Object.assign(this, { url, onLoad, images: new Map() });
  }

  #image(zoom, column, row) {
    const source = this.url.replace("{z}", zoom).replace("{x}", column).replace("{y}", row).replace("{s}", "a");
    if (!this.images.has(source)) {
      if (this.images.size > MOST_KEPT) this.images.delete(this.images.keys().next().value);
      this.images.set(
        source,
        Object.assign(new Image(), { onload: this.onLoad, referrerPolicy: "origin", src: source }),
      );
    }
    return this.images.get(source);
  }

  // `west` and `equator` are where longitude -180 and latitude 0 lie in the map's units.
  draw(context, view, radiusM, [west, equator]) {
    const worldM = 2 * Math.PI * radiusM;
    const zoom = Math.max(0, Math.min(19, Math.round(Math.log2((worldM * view.scale) / TILE_PX))));
    const [size, north] = [worldM / 2 ** zoom, equator - worldM / 2];
    const span = (from, length) => [Math.max(0, Math.floor(from / size)), Math.min(2 ** zoom, (from + length) / size)];
    const [[left, right], [top, bottom]] = [span(view.x - west, view.width), span(view.y - north, view.height)];
    context.globalAlpha = 0.75;
    for (let row = top; row < bottom; row++) {
      for (let column = left; column < right; column++) {
        const image = this.#image(zoom, column, row);
        if (image.complete && image.naturalWidth)
          context.drawImage(image, west + column * size, north + row * size, size, size);
      }
    }
    context.globalAlpha = 1;
  }
}
