import type { ConsoleSource } from "./console-source.js";
import type { Route } from "./listener.js";
import { jsonReply, Refusal, type Reply } from "./reply.js";

const KEYS = ["resultId", "drone", "orderId", "mmsi"];

/** The raw trace of one inspection. */
export function evidenceRoute(source: Pick<ConsoleSource, "evidence">): Route {
  return {
    method: "GET",
    path: "/api/v1/evidence",
    needs: "view",
    answer({ query }): Reply {
      const [resultId, drone, orderId, mmsi] = KEYS.map((key) => query.get(key));
      if (!resultId || !drone || !orderId || !mmsi) throw new Refusal(400, `Give the inspection's ${KEYS.join(", ")}.`);
      const evidence = source.evidence({ resultId, drone, orderId, mmsi: Number(mmsi) });
      if (!evidence) throw new Refusal(404, "No trace is stored for that inspection.");
      return jsonReply(evidence);
    },
  };
}
