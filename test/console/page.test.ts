import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { drone, HOSTILE, result, ship, startServer, TIME, TOKEN, view } from "../io/http/fixture.js";
import { scratchFolder, until } from "../support/programs.js";
import { CHROMIUM, centreOfColour, openPage } from "./browser.js";

const unlocked = (server) => `${server.url}#token=${TOKEN}`;
const sent = (server) => server.commands.map(({ command }) => command);

describe.skipIf(!CHROMIUM)("the page", () => {
  test("gives every command by keyboard alone", async () => {
    const drones = [drone("d1", { awaitingApproval: [211000001] }), drone("d2", { grounded: true })];
    const server = await startServer({}, { drones, paused: true });
    const { page, errors, sees } = await openPage(unlocked(server));
    await sees("Asks to launch for SHIP 211000001");
    expect(page.url()).toBe(server.url);
    const tabTo = async (name) => {
      const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
      for (let presses = 0; !(await focused()).startsWith(name); presses++) {
        expect(presses, name).toBeLessThan(12);
        await page.keyboard.press("Tab");
      }
    };
    await page.keyboard.press("Tab");
    const names = [
      "Pause",
      "Recall all",
      "Approve d1",
      "Reject d1",
      "Ground d1",
      "Recall d1",
      "Unground d2",
      "Resume",
      "SHIP",
      "Inspect next",
      "Ignore",
    ];
    for (const name of names) {
      const before = server.commands.length;
      await tabTo(name);
      await page.keyboard.press("Enter");
      await (name === "SHIP" ? sees("Inspect next") : until(() => server.commands.length > before, name));
    }
    expect(sent(server)).toEqual([
      { name: "pause" },
      { name: "recall" },
      { name: "approve", drone: "d1", ships: [211000001] },
      { name: "reject", drone: "d1", ships: [211000001] },
      { name: "ground", drone: "d1" },
      { name: "recall", drone: "d1" },
      { name: "unground", drone: "d2" },
      { name: "resume" },
      { name: "inspect", mmsi: 211000001 },
      { name: "ignore", mmsi: 211000001 },
    ]);
    await page.getByRole("tab", { name: "Ships" }).press("ArrowLeft");
    await sees("Feed udp");
    expect(errors).toEqual([]);
  });

  test("holds a command until it has the token, and shows a refusal", async () => {
    const server = await startServer({}, { drones: [drone("d9")] });
    const { page, button, sees } = await openPage(server.url);
    await button("Recall d9").click();
    await page.getByLabel("Token").fill("not-the-token");
    await page.keyboard.press("Enter");
    await sees("didn’t accept");
    expect(sent(server)).toEqual([]);
    await page.getByLabel("Token").fill(TOKEN);
    await page.keyboard.press("Enter");
    await sees("Not done. No drone d9.");
    await page.reload();
    await button("Lock").click();
    await sees("View only");
  });

  test("shows nothing beyond loopback until it has the token", async () => {
    const server = await startServer({ host: "0.0.0.0", token: { env: "UNUSED" } });
    const { page, sees, errors } = await openPage(server.url);
    await sees("Viewing this station needs its token");
    await page.getByLabel("Token").fill(TOKEN);
    await page.keyboard.press("Enter");
    await sees("SHIP 211000001");
    expect(errors).toEqual([]);
  });

  test("says when it is stale, by silence or a lost link, and recovers", async () => {
    const server = await startServer();
    const { page, button, sees } = await openPage(unlocked(server));
    await sees("Live");
    const stopButton = await button("Recall d1").boundingBox();
    const working = server.source.view;
    server.source.view = () => {
      throw new Error("no view");
    };
    await sees("This picture is stale: it is from 12:00:00 UTC");
    expect(await button("Recall d1").boundingBox()).toEqual(stopButton);
    server.source.view = working;
    await sees("Live");
    await server.stop();
    await sees("No contact with the station");
    await button("Recall all").click();
    await sees("It may not have received “recall”");
    await startServer({ port: server.port }, { ships: [ship(211000002)] });
    await sees("SHIP 211000002");
    expect(await page.getByText(/SHIP 211000001|No contact/).count()).toBe(0);
  });

  test("says when it cannot draw what it is sent, and can still recall", async () => {
    const server = await startServer();
    const { button, sees } = await openPage(unlocked(server));
    await sees("SHIP 211000001");
    server.view = view({ drones: [drone("d1", { order: {} })] });
    await sees("The picture cannot be drawn");
    await button("Recall all").click();
    await sees("Done.");
  });

  test("keeps outside text as text, and marks what is simulated", async () => {
    const state = {
      ships: [ship(1, { name: HOSTILE, state: "suspect" })],
      results: [result(1, { name: HOSTILE })],
      notices: [{ time: TIME, level: "warn", text: HOSTILE }],
    };
    const { page, errors } = await openPage((await startServer({}, state)).url);
    for (const name of ["Ships", "Results", "Events"]) {
      await page.getByRole("tab", { name }).click();
      const text = await page.getByRole("tabpanel", { name }).textContent();
      expect(text).toContain("</script><img src=x");
      expect(text).not.toContain("\u202e");
      expect(text.includes("simulated")).toBe(name !== "Events");
    }
    expect([await page.locator("#app img").count(), errors]).toEqual([0, []]);
  });

  test("lists a hundred of 2,000 ships, and finds any", async () => {
    const ships = Array.from({ length: 2000 }, (_, index) => ship(211000000 + index, { lat: 53.9 + index / 1e4 }));
    const { page, sees } = await openPage((await startServer({}, { ships })).url);
    await sees("1,900 more ships");
    await page.getByRole("searchbox").fill("211001999");
    await sees("SHIP 211001999");
    expect(await page.locator("button.row").count()).toBe(1);
  });

  test("draws across the date line, and picks a ship from the map", async () => {
    const bases = [{ id: "b1", lat: -17, lon: 179.98 }];
    const server = await startServer(
      {},
      { bases, drones: [drone("d1", { position: null })], ships: [ship(7, { lat: -17, lon: -179.9 })] },
    );
    const { page, sees } = await openPage(server.url);
    const position = await until(() => centreOfColour(page, "waiting"));
    const { width } = await page.locator("canvas").boundingBox();
    expect(position.x).toBeGreaterThan(width / 2 + 50);
    await page.getByRole("application").click({ position });
    await sees("12.0 kn · course 045°");
    server.view = view({ bases, ships: [] });
    await sees("No ship has been heard yet");
  });

  test("draws a low aircraft in red, where it is", async () => {
    const server = await startServer({}, { ships: [], results: [] });
    const [{ lat, lon }] = server.view.bases;
    const aircraft = [
      { id: "4B0001", name: HOSTILE, lat, lon: lon - 0.2, sogKn: 90, cogDeg: 0, altitudeM: 90, low: true },
    ];
    server.view = view({ ships: [], aircraft });
    const { page, sees, errors } = await openPage(server.url);
    await sees("Aircraft, red if low");
    const position = await until(() => centreOfColour(page, "suspect"));
    expect(position.x).toBeLessThan((await page.locator("canvas").boundingBox()).width / 2 - 50);
    expect(errors).toEqual([]);
  });

  test("draws the operator's coastline and tiles", async () => {
    const asked = [];
    const tileServer = createServer((request, response) => {
      asked.push(request.url);
      response.writeHead(200, { "content-type": "image/svg+xml" }).end('<svg xmlns="http://www.w3.org/2000/svg"/>');
    });
    await once(tileServer.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void tileServer.close().closeAllConnections());
    const coastline = join(scratchFolder(), "coast.json");
    const land = {
      type: "Polygon",
      coordinates: [
        [
          [12, 54],
          [12.1, 53.9],
          [11.9, 53.9],
          [12, 54],
        ],
      ],
    };
    const pier = {
      type: "LineString",
      coordinates: [
        [12, 54],
        [12, 54.1],
        [12.1, 54.1],
      ],
    };
    writeFileSync(
      coastline,
      JSON.stringify({
        type: "GeometryCollection",
        geometries: [land, pier, { type: "Point", coordinates: [12, 54] }],
      }),
    );
    const tiles = {
      url: `http://127.0.0.1:${tileServer.address().port}/{z}/{x}/{y}.svg`,
      attribution: "<b>Charts</b>",
    };
    const { page, errors, sees } = await openPage((await startServer({ coastline, tiles })).url);
    await sees("<b>Charts</b>");
    await until(async () => asked.length > 0 && (await page.locator("path.coast").count()) === 3);
    expect([await page.locator("path.land").count(), errors]).toEqual([1, []]);
    expect(asked[0]).toMatch(/^\/\d+\/\d+\/\d+\.svg$/);
  });

  test.each([
    [390, 844],
    [768, 1024],
    [1024, 768],
  ])("fits a screen of %i by %i, with Recall all in sight", async (width, height) => {
    const drones = Array.from({ length: 12 }, (_, index) => drone(`drone-number-${index}`));
    const { page, button } = await openPage((await startServer({}, { drones })).url, {
      viewport: { width, height },
      hasTouch: true,
    });
    await page.locator("button.row").scrollIntoViewIfNeeded();
    const box = await button("Recall all").boundingBox();
    expect([box.y >= 0, box.x + box.width <= width]).toEqual([true, true]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    expect((await page.locator("canvas").boundingBox()).height).toBeGreaterThan(150);
  });
});
