import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { encodeReport } from "../../src/foundation/ais/encoder.js";
import { SHIP, startScene } from "../app/daemon/live-scene.js";
import { drone, HOSTILE, startServer, TIME, TOKEN, view } from "../io/http/fixture.js";
import { until } from "../support/programs.js";
import { CHROMIUM, openPage } from "./browser.js";

const NAME = '"><IMG SRC=X>';
const DESTINATION = "=1+<B>KIEL";
const OFFICER = "<img src=x>Officer";

/** How many pixels of the map are in a drone's colour. */
function pixelsOf(page, index) {
  return page.locator("canvas").evaluate((canvas, index) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", { willReadFrequently: true });
    copy.fillStyle = getComputedStyle(canvas).getPropertyValue(`--drone-${index}`);
    copy.fillRect(0, 0, 1, 1);
    const pixels = () => new Uint32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const [wanted] = pixels();
    copy.reset();
    copy.drawImage(canvas, 0, 0);
    return pixels().filter((each) => each === wanted).length;
  }, index);
}

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await download.path(), "utf8");
}

function alarm(id, kind, changes = {}) {
  return {
    id,
    kind,
    subject: id,
    time: TIME,
    message: `Message ${id}`,
    endedAt: null,
    acknowledgedAt: null,
    ...changes,
  };
}

describe.skipIf(!CHROMIUM)("on watch", () => {
  test("an operator rejects and approves a launch, then acknowledges, finds and prints a suspect, and a viewer changes nothing", async () => {
    const scene = await startScene({ planning: { schedule: "* * * * * *", timeLimitMs: 50, launch: "approve" } });
    const { daemon } = scene;
    const tokenOf = async (name, role) => (await scene.cli("people", "add", name, "--role", role)).stdout.trim();
    const [officer, guest] = [await tokenOf(OFFICER, "operator"), await tokenOf("Guest", "viewer")];
    const says = (destination) => {
      const hull = { lengthM: 180, beamM: 30, toSternM: 40, toPortM: 15 };
      const identity = { mmsi: SHIP, name: NAME, imo: 9000001, callSign: "DABC", shipType: 80 };
      daemon.send(encodeReport({ kind: "static", ...identity, ...hull, destination, eta: "07-04T06:30" }));
    };
    says(DESTINATION);
    scene.sail();
    const { page, errors, button, sees } = await openPage(`${daemon.httpUrl}#token=${officer}`);
    const viewer = await openPage(`${daemon.httpUrl}#token=${guest}`);
    const refusesViewer = async (command) => {
      const options = { method: "POST", headers: { authorization: `Bearer ${guest}` }, body: JSON.stringify(command) };
      expect((await fetch(`${daemon.httpUrl}api/v1/commands`, options)).status).toBe(403);
    };

    await sees(`Asks to launch for ${NAME}`);
    await until(async () => (await pixelsOf(page, 0)) > 20, "the route on the map");
    await refusesViewer({ name: "reject", drone: "d1" });
    await button("Reject d1").click();
    await sees(`rejected by ${OFFICER}`);
    await until(async () => (await pixelsOf(page, 0)) === 0, "the route to go");
    expect(scene.orders()).toEqual([]);

    await page.locator("button.row").click();
    const card = await page.locator(".ship-details").textContent();
    for (const fact of ["Germany (DE)", "DABC", "Tanker", "180 × 30 m", DESTINATION, "4 Jul 06:30 UTC"])
      expect(card).toContain(fact);
    await button("Inspect next").click();
    await button("Ground d1").click();
    await button("Unground d1").click();
    await button("Approve d1").click();
    const { orderId } = await until(() => scene.orders()[0], "the launch");
    Object.assign(scene.drone, { status: "flying", heightM: 70 });
    await sees("70 m up");
    const reading = { outcome: "sampled", so2Ppb: 125, co2Ppm: 50 };
    scene.publish("drones/d1/result", { resultId: "r1", orderId, mmsi: SHIP, time: new Date(), ...reading });
    await sees(`${NAME} (${SHIP}), bound for ${DESTINATION}, shows 0.58 % sulphur`);
    expect(await page.title()).toMatch(/^\(1\) ALARM: Suspect fuel/);
    says("ELSEWHERE");
    await sees("ELSEWHERE");
    await refusesViewer({ name: "acknowledge" });
    await viewer.button("Acknowledge").click();
    await viewer.page.getByRole("dialog").waitFor();
    expect((await scene.status()).alarms).toHaveLength(1);
    await button("Acknowledge").click();
    await until(async () => !(await page.title()).includes("ALARM"));

    await button("History").click();
    await page.getByLabel("Verdict").selectOption("compliant");
    await sees("No stored inspection matches");
    await page.getByLabel("Verdict").selectOption("suspect");
    await page.getByRole("searchbox").fill("<img");
    await sees("1 inspection");
    await sees("100.0 %");
    expect(await saved(page, button("CSV"))).toContain(`,DE,DABC,180,30,'${DESTINATION},`);
    await page.locator(".history button.row").click();
    await sees(`by ${OFFICER}`);
    const file = await saved(page, button("Download"));
    expect(file).toMatch(/Launch approved by<td>[^<]+ \(console 127\.0\.0\.1\)/);
    expect([file.includes("Germany (DE)"), /<img|<b>/i.test(file)]).toEqual([true, false]);
    await page.emulateMedia({ media: "print" });
    const printed = await page.locator("body").innerText();
    expect(printed.startsWith(`Inspection of ${NAME}`)).toBe(true);
    expect([printed.includes(DESTINATION), /ELSEWHERE|Recall|Print/.test(printed)]).toEqual([true, false]);
    expect((await page.pdf({ format: "A4" })).toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(1);

    await page.emulateMedia({ media: "screen" });
    await page.evaluate(() => addEventListener("beforeprint", () => document.body.setAttribute("data-printed", "")));
    await button("Print").click();
    await page.locator("body[data-printed]").waitFor();
    await page.goBack();
    expect(await page.getByRole("searchbox").inputValue()).toBe("<img");
    expect([await page.locator("#app img").count(), errors]).toEqual([0, []]);
  });

  test("the most urgent alarm leads, only those that were shown are acknowledged, and it sounds if that is wanted", async () => {
    const alarms = [
      alarm("a", "gale", { endedAt: TIME }),
      alarm("b", "disk"),
      alarm("c", "aircraft", { message: HOSTILE }),
    ];
    const server = await startServer({}, { alarms });
    const { page, button, sees, errors } = await openPage(`${server.url}#token=${TOKEN}`, {
      viewport: { width: 390, height: 844 },
    });
    await sees("</script><img src=x");
    expect(await page.title()).toMatch(/^\(3\) ALARM: Aircraft near/);
    await page.locator("button.row").scrollIntoViewIfNeeded();
    const box = await button("Acknowledge").boundingBox();
    expect(box.y > 0 && box.y + box.height < 844).toBe(true);

    await page.evaluate(() => {
      const { start } = OscillatorNode.prototype;
      OscillatorNode.prototype.start = function (when) {
        document.body.dataset.sounded = "yes";
        start.call(this, when);
      };
    });
    await button("Sound is off").click();
    await page.locator("body[data-sounded]").waitFor();
    await button("Acknowledge").click();
    await button("2 more alarms").click();
    await sees("over since 12:00");
    await button("Acknowledge all 3").click();
    await until(() => server.commands.length === 2);
    expect(server.commands.map(({ command }) => command.alarms)).toEqual([["c"], ["a", "b", "c"]]);
    server.view = view();
    await page.getByRole("region", { name: "Alarms" }).waitFor({ state: "detached" });
    expect([await page.locator("#app img").count(), errors]).toEqual([0, []]);
  });

  test("twelve drones in one place each have their own colour, and a label that is clear of the others", async () => {
    const flying = { status: "flying", position: { lat: 54.02, lon: 12.02 } };
    const drones = Array.from({ length: 12 }, (_, index) => drone(`drone-${index}`, flying));
    const { page } = await openPage((await startServer({}, { drones })).url);
    await page.locator("canvas").waitFor();
    const labels = await page.evaluate(async () => {
      const written = new Map();
      const { fillText } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
        if (text.startsWith("drone-"))
          written.set(text, { x, y, width: this.measureText(text).width, colour: this.fillStyle });
        fillText.call(this, text, x, y);
      };
      while (written.size === 0) await new Promise(requestAnimationFrame);
      return [...written.values()];
    });
    expect(new Set(labels.map(({ colour }) => colour)).size).toBe(12);
    const overlap = (a, b) => a !== b && a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < 12;
    expect(labels.filter((a) => labels.some((b) => overlap(a, b)))).toEqual([]);
  });
});
