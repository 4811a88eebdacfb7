import type { ConsoleSource } from "./console-source.js";
import { newRoutes, Refusal, type Routes } from "./routes.js";

const KEYS = ["resultId", "drone", "orderId", "mmsi"];

/** The raw trace of one inspection. */
export function evidenceRoute(source: Pick<ConsoleSource, "evidence">): Routes {
  return newRoutes().get("/api/v1/evidence", (c) => {
    const [resultId, drone, orderId, mmsi] = KEYS.map((key) => c.req.query(key));
    if (!resultId || !drone || !orderId || !mmsi) throw new Refusal(400, `Give the inspection's ${KEYS.join(", ")}.`);
    const evidence = source.evidence({ resultId, drone, orderId, mmsi: Number(mmsi) });
    if (!evidence) throw new Refusal(404, "No trace is stored for that inspection.");
    return c.json(evidence);
  });
}
