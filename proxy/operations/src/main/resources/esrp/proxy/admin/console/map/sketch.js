// An area that is being drawn on a map, a corner at each click.
import { circleMarker, layerGroup, polygon } from "./library.js";

export class Sketch {
  corners = [];
  #leaflet;
  #layer;
  #onChange;

  constructor(leaflet, onChange) {
    this.#leaflet = leaflet;
    this.#onChange = onChange;
    this.#layer = layerGroup().addTo(leaflet);
    leaflet.getContainer().classList.add("drawing");
    leaflet.doubleClickZoom.disable();
    leaflet.on("click", this.#add, this);
  }

  /** The GeoJSON polygon, once there are three corners. */
  geometry() {
    return this.corners.length < 3 ? null : polygon(this.corners.map((corner) => corner.wrap())).toGeoJSON().geometry;
  }

  undo() {
    this.corners.pop();
    this.#draw();
  }

  remove() {
    this.#layer.remove();
    this.#leaflet.getContainer().classList.remove("drawing");
    this.#leaflet.doubleClickZoom.enable();
    this.#leaflet.off("click", this.#add, this);
  }

  #add({ latlng }) {
    if (!this.corners.at(-1)?.equals(latlng)) this.corners.push(latlng);
    this.#draw();
  }

  #draw() {
    const style = { className: "drawn", pane: "marks", interactive: false };
    this.#layer.clearLayers().addLayer(polygon(this.corners, style));
    for (const corner of this.corners) this.#layer.addLayer(circleMarker(corner, { ...style, radius: 4 }));
    this.#onChange();
  }
}
