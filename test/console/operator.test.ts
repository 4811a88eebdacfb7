import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { distanceToRingM, ringContains } from "../../src/foundation/geo/polygon.js";
import { distanceM } from "../../src/foundation/geo/vector.js";
import { sail, startDaemon } from "../support/daemon.js";
import { listen } from "../support/mosquitto.js";
import { startCli, until } from "../support/programs.js";
import { CHROMIUM, openPage } from "./browser.js";

const HOSTILE = '<img src=x onerror="document.title=1"></script>';
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const RADIUS_KM = 2;
/** Through a proxy, nobody views without a token. */
const PROXIED = { extraHTTPHeaders: { "x-forwarded-for": "192.0.2.1" } };

const viewOf = async (daemon) => (await fetch(`${daemon.httpUrl}api/v1/view`)).json();

async function post(daemon, path, body) {
  const headers = { authorization: `Bearer ${daemon.token()}` };
  return (
    await fetch(`${daemon.httpUrl}api/v1/${path}`, { method: "POST", headers, body: JSON.stringify(body) })
  ).json();
}

/**
 * Starts a drawing, and gives a function from metres east and north of the base to a place on the screen. The map is
 * fitted to the area, less 20 px on each side.
 */
async function startDrawing({ page, button }, words) {
  await button(words).click();
  await button("Cancel").waitFor();
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await button("Whole area").click();
  await page.locator(".sea").evaluate((sea) => sea.scrollIntoView({ block: "center" }));
  const { x, y, width, height } = await page.locator(".sea").boundingBox();
  const pxPerM = (Math.min(width, height) - 40) / (2000 * RADIUS_KM);
  return (eastM, northM) => [x + width / 2 + eastM * pxPerM, y + height / 2 - northM * pxPerM];
}

describe.skipIf(!CHROMIUM)("in the console", () => {
  test("an operator draws a zone across a flying drone's path, and the drone goes round it", async () => {
    const daemon = await startDaemon({ area: { radiusKm: RADIUS_KM }, safety: { clearanceM: 40 } });
    const broker = await listen(daemon.mqttUrl);
    const { token } = await post(daemon, "people", { name: HOSTILE, role: "operator" });
    const opened = await openPage(`${daemon.httpUrl}#token=${token}`);
    const { page, button, sees, errors } = opened;
    await button("Zones").click();
    const onScreen = await startDrawing(opened, "Draw a polygon");
    for (const [eastM, northM] of [
      [-250, 850],
      [250, 850],
      [250, 1000],
      [-250, 1000],
    ])
      await page.mouse.click(...onScreen(eastM, northM));
    await page.getByLabel("Zone name").fill(HOSTILE);

    const { plane } = sail(daemon, [{ mmsi: 211000001, x: 0, y: 1250, sogKn: 3.5, cogDeg: 0 }]);
    startCli(["drone", "--config", daemon.configPath, "--id", "d1"]);
    const track = () => broker.named("state").map((state) => plane.toPlane(state));
    await until(() => track().some(({ y }) => y > 20), "the drone to be on its way");
    const straight = broker.named("order").at(-1);
    expect(straight.visits[0].via).toBeUndefined();
    await button("Add zone").click();
    await sees(`Drones keep out of ${HOSTILE} until`);

    const [zone] = (await viewOf(daemon)).drawnZones;
    const ring = zone.outline.map((corner) => plane.toPlane(corner));
    expect(distanceM(ring[0], { x: -250, y: 850 })).toBeLessThan(25);
    expect(ringContains(ring, { x: plane.toPlane(straight.visits[0]).x * 0.7, y: 925 })).toBe(true);
    expect(Date.parse(zone.until) - Date.parse(zone.drawnAt)).toBeCloseTo(4 * 3_600_000, -5);
    await until(() => track().some(({ y }) => y > 1060), "the drone to be past the zone");
    expect(track().filter((at) => ringContains(ring, at) || distanceToRingM(ring, at) < 20)).toEqual([]);
    expect(broker.named("order").at(-1).orderId).toBe(straight.orderId);

    await sees(`by ${HOSTILE} (console 127.0.0.1)`);
    await page.getByRole("tab", { name: "Events" }).click();
    await sees(`Command from ${HOSTILE} (console 127.0.0.1): Drones keep out of ${HOSTILE}`);
    await button(`Remove ${HOSTILE}`).click();
    await button(`Yes, remove ${HOSTILE}`).click();
    await sees("No zone is drawn.");
    expect([await page.locator("img").count(), errors]).toEqual([0, []]);
    expect(await page.title()).toContain("plumewatch");
  });

  test("a circle is drawn and moved by touch, and a refused zone stays to be mended", async () => {
    const daemon = await startDaemon({ area: { radiusKm: RADIUS_KM } });
    const { plane } = sail(daemon, []);
    const opened = await openPage(`${daemon.httpUrl}#token=${daemon.token()}`, PHONE);
    const { page, button, sees } = opened;
    await button("Zones").tap();
    const onScreen = await startDrawing(opened, "Draw a circle");
    await page.touchscreen.tap(...onScreen(600, 700));
    await sees("Tap its edge");
    await page.touchscreen.tap(...onScreen(600, 200));
    await sees("Tap to resize");
    const touch = await page.context().newCDPSession(page);
    for (const [type, eastM] of [
      ["touchStart", 600],
      ["touchMove", 200],
      ["touchMove", -200],
      ["touchMove", -600],
    ]) {
      const [x, y] = onScreen(eastM, 700);
      await touch.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x, y }] });
    }
    await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });

    await page.getByLabel("Ends").selectOption("at a time");
    await page.getByLabel("End, UTC").fill("2020-01-01T12:00");
    await button("Add zone").tap();
    await sees("Its end has passed");
    await page.getByLabel("End, UTC").fill("2099-01-01T12:00");
    await button("Add zone").tap();
    await sees("until 2099-01-01 12:00 UTC");
    const [{ centre, radiusM, until: end }] = (await viewOf(daemon)).drawnZones;
    expect(distanceM(plane.toPlane(centre), { x: -600, y: 700 })).toBeLessThan(40);
    expect([Math.abs(radiusM - 500) < 40, end]).toEqual([true, "2099-01-01T12:00:00.000Z"]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);
  });

  test.each([320, 390])("a phone %i wide keeps two rows of the top bar, whatever the names", async (width) => {
    const daemon = await startDaemon({ station: { id: "a-station-with-a-very-long-name-indeed" } });
    const { token } = await post(daemon, "people", { name: HOSTILE, role: "viewer" });
    const viewport = { width, height: 640 };
    const { page, button } = await openPage(`${daemon.httpUrl}#token=${token}`, { ...PHONE, viewport });
    await button("View only: unlock").waitFor();
    await page.evaluate(() => scrollTo(0, 400));
    const bar = await page.locator(".top-bar").boundingBox();
    expect(bar.y + bar.height).toBeLessThan(100);
    for (const kept of [button("Recall all"), button("Pause launches"), button("History"), page.locator(".mode")])
      expect((await kept.boundingBox()).y).toBeGreaterThanOrEqual(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });

  test("a viewer is added, can change nothing, and is shut out when revoked", async () => {
    const daemon = await startDaemon();
    const zone = { name: "Regatta", centre: { lat: 54.5, lon: 12.5 }, radiusM: 200 };
    await post(daemon, "commands", { name: "add-zone", zone });
    const keeper = await openPage(`${daemon.httpUrl}#token=${daemon.token()}`);
    await keeper.page.getByRole("tab", { name: "Health" }).click();
    await keeper.page.getByLabel("Name", { exact: true }).fill(HOSTILE);
    await keeper.button("Add person").click();
    const token = await keeper.page.getByLabel("Their token").inputValue();

    const { page, button, sees } = await openPage(daemon.httpUrl, PROXIED);
    await page.getByLabel("Token").fill(token);
    await page.keyboard.press("Enter");
    await button("Zones").click();
    await sees("Regatta");
    await page.getByRole("tab", { name: "Health" }).click();
    for (const name of ["Draw a polygon", "Draw a circle", "Reload the config"])
      expect(await button(name).isDisabled(), name).toBe(true);
    expect([await button("Remove Regatta").count(), await button("Add person").count()]).toEqual([0, 0]);
    await button("Recall all").click();
    await page.getByLabel("Token").fill(token);
    await page.keyboard.press("Enter");
    await sees("didn’t accept that token as an operator’s");
    const statuses = await page.evaluate(
      ([token, body]) => {
        const ask = (path) => fetch(path, { method: "POST", headers: { authorization: `Bearer ${token}` }, body });
        return Promise.all(["api/v1/commands", "api/v1/reload"].map(async (path) => (await ask(path)).status));
      },
      [token, JSON.stringify({ name: "add-zone", zone: { ...zone, name: "Another" } })],
    );
    expect(statuses).toEqual([403, 403]);
    expect(await viewOf(daemon)).toMatchObject({ paused: false, drawnZones: [{ name: "Regatta" }] });
    expect([await page.locator("img").count(), await keeper.page.locator("img").count()]).toEqual([0, 0]);

    await keeper.button(`Revoke ${HOSTILE}`).click();
    await keeper.button(`Yes, revoke ${HOSTILE}`).click();
    await sees("Viewing this station needs its token");
    expect(await page.getByText("Regatta").count()).toBe(0);

    writeFileSync(daemon.configPath, JSON.stringify({ ...daemon.config, safety: { maxWindMps: 7 } }));
    await keeper.sees("The config file differs from what is running. A reload would take up safety.maxWindMps");
    await keeper.button("Reload the config").click();
    await keeper.sees("What is running is what the file says.");
    expect([(await viewOf(daemon)).wind.limitMps, keeper.errors]).toEqual([7, []]);
  });
});
