import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { storedHistory } from "../../../src/app/reports/stored-history.js";
import { Store } from "../../../src/io/store/store.js";
import { inspection, onDay } from "../../io/store/records.js";
import { scratchFolder } from "../../support/programs.js";

function historyOf(records) {
  const path = join(scratchFolder(), "station.db");
  const store = new Store(path);
  onTestFinished(() => store.close());
  store.commit(records);
  return storedHistory(path, "pier");
}

const shipRows = ({ sections }) => Object.fromEntries(sections[0].rows);
const said = (day) => ({
  kind: "ship",
  ship: { mmsi: 211000001, time: onDay(day), particulars: { name: "NEW", imo: 9000002 } },
});

test("a sheet lists only that ship's visits before its own, newest first, and no reading that is not believed", async () => {
  const [first, doubted, shown, later] = [
    inspection("a", 0, { name: "OLD" }),
    inspection("b", 1, { verdict: "inconclusive", doubt: "Too far", sulphurPercent: 2 }),
    inspection("c", 2, { name: "THEN" }),
    inspection("d", 3),
  ];
  const sheet = await historyOf([first, doubted, shown, later, inspection("e", 0, { mmsi: 5 }), said(4)]).sheet(
    shown.inspection,
  );
  expect(sheet.earlier.rows.map(({ cells }) => cells.slice(0, 3))).toEqual([
    ["2025-01-02 00:00", "Not believed (simulated)", "None"],
    ["2025-01-01 00:00", "Compliant (simulated)", "0.058\u00a0% ± 0.08\u00a0%"],
  ]);
  expect(shipRows(sheet).Name).toBe("THEN");
  expect(JSON.stringify(sheet)).not.toContain("NEW");
});

test("a name that was heard only after the visit is given as such", async () => {
  const nameless = inspection("a", 1, { name: null });
  expect(shipRows(await historyOf([nameless, said(1.5)]).sheet(nameless.inspection))).toMatchObject({
    Name: "Not known",
    "Heard later, at 2025-01-02 12:00:00 UTC": "NEW, IMO 9000002",
  });
});

test("a sheet says who approved its own launch, and nobody for a launch that needed no approval", async () => {
  const [approved, automatic] = ["o1", "o2"].map((orderId, day) => inspection(orderId, day, { orderId, drone: "d1" }));
  const sortie = (orderId, day) => ({
    kind: "sortie",
    sortie: { orderId, drone: "d1", openedAt: onDay(day), launchedAt: null, closedAt: null, recalled: null },
  });
  const command = (origin, day, name, drone) => ({
    kind: "command",
    time: onDay(day),
    origin,
    command: { name, drone },
  });
  const history = historyOf([
    ...[approved, automatic, sortie("o1", 0), sortie("o2", 1)],
    command("another drone's", 0, "approve", "d2"),
    command("<b>night watch</b>", 0, "approve", "d1"),
    command("no approval", 1, "unground", "d1"),
  ]);
  expect(await history.sheetHtml(approved.inspection)).toMatch(/Launch approved by<td>&\S+night watch&/);
  expect(await history.sheetHtml(automatic.inspection)).not.toContain("approved");
});

test.each([
  ["off a coast", -33.0, -71.75, /Valpara|Viña del Mar/],
  ["on the date line", -16.9, 179.99, /\d km/],
  ["in mid-ocean", 0, -30, /30 km/],
  ["at the pole", 90, 0, /30 km/],
])("the map of a visit %s can be drawn", async (_name, lat, lon, expected) => {
  const visit = inspection("a", 0, { lat, lon });
  const marks = JSON.stringify((await historyOf([visit]).sheet(visit.inspection)).map.marks);
  expect(marks).toMatch(expected);
  expect(marks).not.toMatch(/NaN|null|Infinity/);
});
