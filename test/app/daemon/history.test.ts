import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { Store } from "../../../src/io/store/store.js";
import { inspection } from "../../io/store/records.js";
import { startDaemon } from "../../support/daemon.js";
import { runCli, scratchFolder } from "../../support/programs.js";

test("the API gives what export gives, however many pieces that takes, and refuses what it can't read", async () => {
  // Many share a time, so that a piece ends among equals.
  const records = Array.from({ length: 4100 }, (_, index) =>
    inspection(`r${index}`, Math.floor(index / 700), {
      mmsi: 211000001 + (index % 3),
      verdict: index % 10 === 0 ? "suspect" : "compliant",
      destination: "=1+1",
    }),
  );
  const path = join(scratchFolder(), "station.db");
  const store = new Store(path);
  store.commit(records);
  store.close();
  const daemon = await startDaemon({ database: { path } });
  const ask = (query) => fetch(`${daemon.httpUrl}api/v1/inspections?${query}`);
  const exported = async (...flags) => (await runCli(["export", "--database", path, ...flags])).stdout;

  expect(await (await ask("")).json()).toEqual({ inspections: JSON.parse(await exported("--json")) });
  const some = await (
    await ask("mmsi=211000002&verdict=suspect&from=2025-01-02T01:00+01:00&to=2025-01-03&format=csv")
  ).text();
  expect(some).toBe(
    await exported("--mmsi", "211000002", "--verdict", "suspect", "--from", "2025-01-02", "--to", "2025-01-03"),
  );
  expect(parse(some, { columns: true })).toHaveLength(47);
  expect(parse(some, { columns: true })[0]).toMatchObject({ flag: "DE", destination: "'=1+1" });
  expect((await (await ask("format=geojson")).json()).features).toHaveLength(4100);
  expect(await (await ask("mmsi=5&verdict=")).json()).toEqual({ inspections: [] });

  const refusals = {
    "mmsi=12x": "mmsi",
    "verdict=guilty": "verdict",
    "from=01/02/2025": "from takes a day",
    "msi=5": "msi",
    "mmsi=1&mmsi=2": "only once",
    "from=2025-02-01&to=2025-01-01": "not before",
  };
  for (const [query, expected] of Object.entries(refusals)) {
    const response = await ask(query);
    expect([response.status, (await response.json()).error]).toEqual([400, expect.stringContaining(expected)]);
  }
  expect((await fetch(`${daemon.httpUrl}api/v1/sheet?resultId=x&drone=d1&orderId=s1&mmsi=5`)).status).toBe(404);
  expect(await daemon.kill("SIGTERM")).toBe(0);
});
