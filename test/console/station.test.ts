import { expect, test } from "vitest";
import { distanceM, ZERO } from "../../src/foundation/geo/vector.js";
import { sail, startDaemon } from "../support/daemon.js";
import { listen } from "../support/mosquitto.js";
import { startCli, until } from "../support/programs.js";
import { CHROMIUM, centreOfColour, openPage } from "./browser.js";

test.skipIf(!CHROMIUM)("an operator sees ships move, presses Recall, and the drone turns home", async () => {
  const daemon = await startDaemon({
    area: { radiusKm: 4 },
    inspection: { dwellS: 120, shipTypes: "any", priority: "equal" },
  });
  const broker = await listen(daemon.mqttUrl);
  const { plane } = sail(daemon, [{ mmsi: 211000001, x: -500, y: 2500, sogKn: 20, cogDeg: 90 }]);
  const { page, errors, requests, outside, button, sees } = await openPage(`${daemon.httpUrl}#token=${daemon.token()}`);

  await sees("211000001");
  const first = await until(() => centreOfColour(page, "waiting"));
  const later = await until(async () => {
    const at = await centreOfColour(page, "waiting");
    return at && at.x > first.x + 2 && at;
  }, "the ship to move east on the map");
  expect(Math.abs(later.y - first.y)).toBeLessThan(1.5);

  startCli(["drone", "--config", daemon.configPath, "--id", "d1"]);
  await sees(/To 211000001 at \d\d:\d\d/);
  const rangeM = (state) => distanceM(plane.toPlane(state), ZERO);
  await until(() => broker.named("state").some((state) => rangeM(state) > 200), "the drone to be out at sea");
  expect(broker.named("order").every(({ visits }) => visits.length === 1)).toBe(true);
  const outward = broker.named("order").at(-1);

  await button("Recall d1").click();
  const recall = await until(() => broker.named("order").find(({ visits }) => visits.length === 0));
  expect(recall.orderId).toBe(outward.orderId);
  expect(recall.revision).toBeGreaterThan(outward.revision);
  await sees("Returning");
  const homeward = () => broker.named("state").filter(({ status }) => status === "returning");
  await until(() => homeward().length >= 2);
  expect(rangeM(homeward()[1])).toBeLessThan(rangeM(homeward()[0]));
  await until(
    () => broker.named("state").some((state) => state.status === "servicing" && rangeM(state) < 20),
    "the landing",
  );

  expect(requests.some((url) => url.startsWith("ws://127.0.0.1"))).toBe(true);
  expect([errors, outside()]).toEqual([[], []]);
  expect(daemon.process.stderr).not.toContain(daemon.token());
});
