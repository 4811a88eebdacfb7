import * as leaflet from "leaflet";
import { escapeMarkup } from "../../foundation/common/text.js";
import { type LatLon, wrapDeg } from "../../foundation/geo/plane.js";
import { distanceM } from "../../foundation/geo/vector.js";
import type { LandNotes, PageSetup } from "../../io/http/page-types.js";
import type { Picture } from "../live-feed.js";
import { areaOf, drawChart, drawTowns } from "./chart.js";
import { Pen } from "./pen.js";
import { drawTraffic, type PlacedShip, type Selection } from "./traffic-layer.js";

const PICK_PX = 20;

/** Leaflet pans, zooms and holds the backdrop; everything else is one canvas over it. */
export class ChartMap {
  private readonly map: leaflet.Map;
  private readonly canvas = document.createElement("canvas");
  private readonly sizeWatcher = new ResizeObserver(() => this.resize());
  private readonly theme = matchMedia("(prefers-color-scheme: dark)");
  private selection: Selection = { mmsi: null, drone: null };
  private placed: PlacedShip[] = [];
  private towns: LandNotes["towns"] = [];
  private frameRequest = 0;
  /** Until the operator moves the map, it is fitted again whenever its size changes. */
  private fitted = true;
  private isLent = false;

  constructor(
    element: HTMLElement,
    private picture: Picture,
    onSelect: (mmsi: number | null) => void,
  ) {
    this.map = leaflet.map(element, { zoomAnimation: false, zoomSnap: 0, minZoom: 4, maxZoom: 17, zoomControl: false });
    this.map.attributionControl.setPrefix(false);
    leaflet.control.scale({ imperial: false, position: "bottomright" }).addTo(this.map);
    this.canvas.className = "traffic";
    element.append(this.canvas);
    this.fit();
    this.map.on("move", this.redraw);
    this.map.on("dragstart zoomstart keydown", () => {
      this.fitted = false;
    });
    this.map.on("click", ({ containerPoint }) => {
      if (this.isLent) return;
      const near = this.placed
        .map(({ ship, at }) => ({ ship, px: distanceM(at, containerPoint) }))
        .filter(({ px }) => px < PICK_PX);
      onSelect(near.sort((a, b) => a.px - b.px)[0]?.ship.mmsi ?? null);
    });
    this.sizeWatcher.observe(element);
    this.theme.addEventListener("change", this.redraw);
  }

  show(picture: Picture, selection: Selection): void {
    const before = this.selection;
    this.picture = picture;
    this.selection = selection;
    if (selection.drone !== before.drone) this.fit();
    const picked = selection.mmsi !== before.mmsi && picture.scene.ships.find(({ mmsi }) => mmsi === selection.mmsi);
    if (picked && !this.map.getBounds().contains(this.unwrap(picked))) {
      this.map.panTo(this.unwrap(picked), { animate: false });
      this.fitted = false;
    }
    this.redraw();
  }

  /** Gives a function that takes the layer off again. */
  addTiles({ url, attribution }: NonNullable<PageSetup["tiles"]>): () => void {
    const layer = leaflet.tileLayer(url, { attribution: escapeMarkup(attribution) }).addTo(this.map);
    return () => layer.remove();
  }

  addCoastline(shapes: object): () => void {
    const { towns = [], credit } = shapes as Partial<LandNotes>;
    const layer = leaflet.geoJSON(shapes as GeoJSON.GeoJsonObject, {
      interactive: false,
      attribution: credit && escapeMarkup(credit),
      style: { className: "coast" },
      coordsToLatLng: ([lon, lat]) => this.unwrap({ lat, lon }),
      pointToLayer: (_, place) => leaflet.circleMarker(place, { radius: 2 }),
    });
    // The product's own land is cut from a larger sheet, so its shores come as lines of their own.
    const fillClasses = credit ? ["unlined"] : [];
    // An open line has no inside to fill.
    const fillLand = (part: leaflet.Layer): void => {
      if (part instanceof leaflet.LayerGroup) part.eachLayer(fillLand);
      else if (part instanceof leaflet.Polygon) part.getElement()?.classList.add("land", ...fillClasses);
    };
    fillLand(layer.addTo(this.map));
    this.towns = towns;
    this.redraw();
    return () => layer.remove();
  }

  /** For a tool that draws on the map. Until it is given back, a tap chooses no ship, and the scale stays as it is. */
  lend(): { map: leaflet.Map; giveBack(): void } {
    this.isLent = true;
    const giveBack = (): void => {
      this.isLent = false;
    };
    return { map: this.map, giveBack };
  }

  zoom(by: number): void {
    this.map.setZoom(this.map.getZoom() + by);
  }

  /** Brings the selected drone's route into view, or else the whole area. */
  fit(): void {
    const { scene } = this.picture;
    const drone = scene.drones.find(({ id }) => id === this.selection.drone);
    const flown = drone?.order ?? scene.launches.find((launch) => launch.drone === drone?.id);
    const route = drone?.position && [drone.position, ...(flown ? [...flown.visits, flown.home] : [])];
    const places = route ?? [...scene.bases, ...areaOf(scene).flatMap(({ outline }) => outline)];
    const padding = route ? leaflet.point(60, 60) : leaflet.point(20, 20);
    const bounds = leaflet.latLngBounds(places.map((place) => this.unwrap(place)));
    this.map.fitBounds(bounds, { padding, maxZoom: 14, animate: false });
    this.fitted = true;
  }

  remove(): void {
    cancelAnimationFrame(this.frameRequest);
    this.sizeWatcher.disconnect();
    this.theme.removeEventListener("change", this.redraw);
    this.map.remove();
  }

  /** A place on the same side of the date line as the first base. */
  private unwrap({ lat, lon }: LatLon): leaflet.LatLng {
    const [base] = this.picture.scene.bases;
    return leaflet.latLng(lat, base.lon + wrapDeg(lon - base.lon));
  }

  private resize(): void {
    this.map.invalidateSize({ animate: false });
    if (this.fitted && !this.isLent) this.fit();
    this.redraw();
  }

  private readonly redraw = (): void => {
    this.frameRequest ||= requestAnimationFrame(() => {
      this.frameRequest = 0;
      const pen = new Pen(this.canvas, this.map);
      const labelChart = drawChart(pen, this.picture.scene, this.map.getBounds());
      this.placed = drawTraffic(pen, this.picture, this.selection);
      labelChart();
      drawTowns(pen, this.towns);
    });
  };
}
