import "leaflet/dist/leaflet.css";
import "./styles/base.css";
import "./styles/layout.css";
import "./styles/panels.css";
import "./styles/alarms.css";
import "./styles/history.css";
import "./styles/map.css";
import "./styles/timeline.css";
import "./styles/station.css";
import "./styles/zones.css";
import { render } from "preact";
import type { ReportData } from "../io/http/page-types.js";
import { embeddedRecording } from "./player.js";
import { ReplayPage } from "./replay-page.js";
import { ServedPage } from "./served-page.js";

const root = document.getElementById("app") as HTMLElement;
const embedded = document.getElementById("report-data")?.textContent;
root.replaceChildren();
if (embedded) {
  const report: ReportData = JSON.parse(embedded);
  const backdrop = { tiles: null, coastline: report.coastline };
  render(<ReplayPage source={embeddedRecording(report)} backdrop={backdrop} isReport />, root);
} else {
  render(<ServedPage />, root);
}
