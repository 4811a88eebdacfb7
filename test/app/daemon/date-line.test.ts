import { expect, test } from "vitest";
import { airspaceSchema } from "../../../src/foundation/protocol/messages.js";
import { startDaemon } from "../../support/daemon.js";
import { listen } from "../../support/mosquitto.js";
import { until } from "../../support/programs.js";

test("a zone that is drawn past longitude 180 reaches the drones in a form that they take", async () => {
  const corners = [179.99, 180.01, 180.01, 179.99].map((lon, index) => [lon, index < 2 ? -16.8 : -16.78]);
  const daemon = await startDaemon({
    bases: [{ id: "b1", lat: -16.8, lon: 179.9 }],
    safety: { keepOut: { type: "Polygon", coordinates: [corners] } },
  });
  const { named } = await listen(daemon.mqttUrl);
  const message = airspaceSchema.parse(await until(() => named("airspace")[0]));
  const longitudes = [...JSON.stringify(message.keepOut).matchAll(/-?1[78]\d\.\d+/g)].map(([text]) =>
    (+text).toFixed(2),
  );
  expect(new Set(longitudes)).toEqual(new Set(["179.99", "-179.99"]));
});
