// The part of the world that the map shows. Places are [latitude, longitude], and the projection is equirectangular.

const METRES_PER_DEGREE = 111_320;
const MIN_SPAN_DEGREES = 0.01;
const MARGIN_PIXELS = 22;

export function boundsOf(places) {
  const bounds = { south: 90, north: -90, west: 180, east: -180 };
  for (const [lat, lon] of places) {
    bounds.south = Math.min(bounds.south, lat);
    bounds.north = Math.max(bounds.north, lat);
    bounds.west = Math.min(bounds.west, lon);
    bounds.east = Math.max(bounds.east, lon);
  }
  return bounds;
}

export const centreOf = ({ south, north, west, east }) => [(south + north) / 2, (west + east) / 2];

export class View {
  width = 0;
  height = 0;
  #lat = 0;
  #lon = 0;
  #pixelsPerDegree = 1;
  #squeeze = 1;

  fit(bounds) {
    [this.#lat, this.#lon] = centreOf(bounds);
    this.#squeeze = Math.max(0.1, Math.cos((this.#lat * Math.PI) / 180));
    const scale = (pixels, degrees) => Math.max(1, pixels - 2 * MARGIN_PIXELS) / Math.max(MIN_SPAN_DEGREES, degrees);
    this.#pixelsPerDegree = Math.min(
      scale(this.width, (bounds.east - bounds.west) * this.#squeeze),
      scale(this.height, bounds.north - bounds.south),
    );
  }

  zoom(factor) {
    this.#pixelsPerDegree = Math.min(200_000, Math.max(1, this.#pixelsPerDegree * factor));
  }

  pan(right, down) {
    this.#lon -= right / this.#pixelsPerDegree / this.#squeeze;
    this.#lat += down / this.#pixelsPerDegree;
  }

  /** Centres a place that is out of sight. */
  reveal(place) {
    const [x, y] = this.project(place);
    if (x < 0 || y < 0 || x > this.width || y > this.height) [this.#lat, this.#lon] = place;
  }

  project([lat, lon]) {
    const x = this.width / 2 + (lon - this.#lon) * this.#squeeze * this.#pixelsPerDegree;
    const y = this.height / 2 - (lat - this.#lat) * this.#pixelsPerDegree;
    return [x, y].map((pixels) => Math.round(pixels * 10) / 10);
  }

  pixels(metres) {
    return (metres / METRES_PER_DEGREE) * this.#pixelsPerDegree;
  }
}
