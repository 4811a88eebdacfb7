import { expect, test } from "vitest";
import { MessageBits, sentencesOf } from "../../../src/foundation/ais/encoder.js";
import { tcpServer } from "../../io/feeds/rig.js";
import { BASE, sail, startDaemon } from "../../support/daemon.js";
import { listen } from "../../support/mosquitto.js";
import { freePort, startCli, until } from "../../support/programs.js";

const QUICK = { speedMps: 50, takeOffS: 0, climbMps: 50, descentMps: 50, accelerationMps2: 25, landingS: 0 };

test("a running station holds its drones for a helicopter, spaces their launches, and tells of a dead feed", async () => {
  const receiver = await tcpServer();
  const daemon = await startDaemon({
    drones: ["d1", "d2"].map((id) => ({ id, base: "b1", ...QUICK })),
    planning: { schedule: "* * * * * *", policy: "nearest" },
    airTraffic: {
      sources: [
        { type: "sbs", port: receiver.port },
        { type: "readsb", name: "dead", url: `http://127.0.0.1:${await freePort()}/aircraft.json` },
      ],
    },
  });
  const { named, messages } = await listen(daemon.mqttUrl);
  const view = async () => (await fetch(`${daemon.httpUrl}api/v1/view`)).json();
  const helicopter = (onGround) =>
    receiver.sockets
      .at(-1)
      .write(`MSG,3,1,1,4B0001,1,,,,,,300,,,${BASE.lat + 0.01},${BASE.lon},,,0,,0,${onGround}\r\n`);
  await until(() => receiver.sockets.length > 0, "the station to connect");
  for (const id of ["d1", "d2"]) startCli(["drone", "--config", daemon.configPath, "--id", id]);
  await until(async () => {
    helicopter(0);
    return (await view()).drones.every(({ hold }) => hold === "The aircraft 4B0001 is near");
  }, "both drones to be held");
  sail(
    daemon,
    [2500, -2500].map((y, n) => ({ mmsi: 211_000_001 + n, x: 0, y, sogKn: 6, cogDeg: 90 })),
  );
  await until(async () => (await view()).ships.length === 2, "the ships");
  expect(named("order")).toEqual([]);

  helicopter(-1);
  const statesOf = (id) => messages.filter(({ topic }) => topic.endsWith(`${id}/state`)).map(({ payload }) => payload);
  const launchOf = (id) => statesOf(id).find(({ status }) => status === "flying");
  await until(() => launchOf("d1") && launchOf("d2"), "both launches");
  const [first, second] = ["d1", "d2"].sort((a, b) => launchOf(a).time.localeCompare(launchOf(b).time));
  const then = statesOf(first).findLast(({ time }) => time <= launchOf(second).time);
  expect(Math.hypot(then.lat - BASE.lat, (then.lon - BASE.lon) * 0.58) * 111_000).toBeGreaterThan(100);

  const rescue = new MessageBits(9, 111_211_500).put(100, 12).put(0, 11);
  daemon.send(
    sentencesOf(
      rescue
        .put(BASE.lon * 6e5, 28)
        .put((BASE.lat + 0.1) * 6e5, 27)
        .resize(168),
    ),
  );
  await until(
    () =>
      named("traffic")
        .at(-1)
        .contacts.some(({ id }) => id === "111211500"),
    "the drones to be told",
  );
  expect((await view()).aircraft).toMatchObject([{ name: "SAR 111211500", altitudeM: 100, low: true }]);
  expect(named("health").at(-1).problems).toContainEqual(expect.stringMatching(/^The air traffic feed dead is down/));
});
