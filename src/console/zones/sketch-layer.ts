import * as leaflet from "leaflet";
import { roundTo } from "../../foundation/common/numbers.js";
import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import type { Sketch } from "./sketch.js";

/** Large enough for a finger. The dot that shows is smaller. */
const HANDLE_PX = 32;

interface SketchEvents {
  onTap(place: LatLon): void;
  onMove(index: number, place: LatLon): void;
}

const placeOf = ({ lat, lng }: leaflet.LatLng): LatLon => ({ lat: roundTo(lat, 6), lon: roundTo(wrapDeg(lng), 6) });

/** Shows a sketch on the map, and turns taps and drags into places. Dragging the map itself still pans it. */
export class SketchLayer {
  private readonly layer = leaflet.layerGroup();

  constructor(
    private readonly map: leaflet.Map,
    private readonly events: SketchEvents,
  ) {
    this.layer.addTo(map);
    // Two quick corners are not a wish to zoom.
    map.doubleClickZoom.disable();
    map.getContainer().classList.add("sketching");
    map.on("click", this.tap);
  }

  show({ kind, points, radiusM }: Sketch): void {
    const middle = this.map.getCenter().lng;
    const places = points.map(({ lat, lon }) => leaflet.latLng(lat, middle + wrapDeg(lon - middle)));
    const style = { className: "sketch", interactive: false };
    const shape =
      kind === "circle" && places.length > 0
        ? leaflet.circle(places[0], { ...style, radius: radiusM ?? 0 })
        : leaflet.polygon(places, style);
    this.layer.clearLayers().addLayer(shape);
    const icon = leaflet.divIcon({ className: "sketch-handle", iconSize: [HANDLE_PX, HANDLE_PX] });
    for (const [index, place] of places.entries()) {
      const handle = leaflet.marker(place, { icon, draggable: true, keyboard: false }).addTo(this.layer);
      handle.on("drag", () => {
        if (shape instanceof leaflet.Circle) shape.setLatLng(handle.getLatLng());
        else shape.setLatLngs(places.map((each, other) => (other === index ? handle.getLatLng() : each)));
      });
      handle.on("dragend", () => this.events.onMove(index, placeOf(handle.getLatLng())));
    }
  }

  remove(): void {
    this.map.off("click", this.tap);
    this.map.getContainer().classList.remove("sketching");
    this.map.doubleClickZoom.enable();
    this.layer.remove();
  }

  private readonly tap = ({ latlng }: leaflet.LeafletMouseEvent): void => this.events.onTap(placeOf(latlng));
}
