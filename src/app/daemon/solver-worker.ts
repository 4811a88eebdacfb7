import { parentPort, workerData } from "node:worker_threads";
import { planSorties } from "../../station/planning/plan.js";
import type { PlanRequest } from "../../station/planning/request.js";

parentPort?.on("message", (request: PlanRequest) => {
  const startMs = performance.now();
  const progress = (): number => (performance.now() - startMs) / workerData.timeLimitMs;
  parentPort?.postMessage(planSorties(request, { progress }));
});
