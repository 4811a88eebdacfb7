import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { NIMBLE, sail, startDaemon } from "../support/daemon.js";
import { listen, MOSQUITTO, startMosquitto } from "../support/mosquitto.js";
import { freePort, ROOT, startCli, until } from "../support/programs.js";

/** A TCP relay for the bridge, so that the link can be cut while both brokers stay up. */
async function startCable(toPort) {
  const sockets = new Set();
  const cable = { port: await freePort(), up: true };
  cable.cut = () => {
    cable.up = false;
    for (const socket of sockets) socket.destroy();
  };
  const server = createServer((near) => {
    if (!cable.up) return near.destroy();
    const far = connect(toPort, "127.0.0.1");
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  await new Promise((resolve) => server.listen(cable.port, "127.0.0.1", resolve));
  onTestFinished(() => {
    cable.cut();
    server.close();
  });
  return cable;
}

/** The shipped bridge config, pointed at loopback and without its certificates. */
function bridgeLines(port) {
  const text = readFileSync(join(ROOT, "config/mosquitto-bridge.conf"), "utf8");
  const lines = text.replace(/^address .*/m, `address 127.0.0.1:${port}`).split("\n");
  return ["allow_anonymous true", ...lines.filter((line) => !/^bridge_\w+file /.test(line))];
}

async function startStation(id, neighbour, broker) {
  const daemon = await startDaemon({
    station: { id },
    mqtt: { url: broker.url },
    cooperation: { neighbours: [neighbour] },
    // No simulated reading reaches this limit, so no ship needs a confirming visit.
    sulphur: { limitPercent: 5 },
    drones: [{ id: "d1", base: "b1", speedMps: 100, turnaroundS: 1, ...NIMBLE }],
  });
  startCli(["drone", "--config", daemon.configPath, "--id", "d1"]);
  const { messages } = await listen(broker.url);
  const own = (name) =>
    messages.filter(({ topic }) => topic === `plumewatch/v1/${id}/drones/d1/${name}`).map(({ payload }) => payload);
  const results = () => [...new Map(own("result").map((result) => [result.resultId, result])).values()];
  const heardOf = () => messages.findLast(({ topic }) => topic === `plumewatch/v1/${neighbour}/share/inspections`);
  await until(() => own("state").length > 0, "the drone");
  return {
    daemon,
    messages,
    sampled: () =>
      results()
        .filter(({ outcome }) => outcome === "sampled")
        .map(({ mmsi }) => mmsi),
    shared: () => heardOf()?.payload.inspections.map(({ mmsi }) => mmsi),
  };
}

const ship = (index, x, y) => ({ mmsi: 211000000 + index, x, y, sogKn: 6, cogDeg: 90 });

test.skipIf(!MOSQUITTO)(
  "two stations on bridged brokers inspect no ship twice, and carry on while cut off",
  async () => {
    const far = await startMosquitto();
    const cable = await startCable(far.port);
    const near = await startMosquitto(bridgeLines(cable.port));
    const [darss, warnow] = await Promise.all([
      startStation("darss", "warnow", near),
      startStation("warnow", "darss", far),
    ]);
    const sampled = () => [...darss.sampled(), ...warnow.sampled()].sort();
    await until(() => darss.shared() && warnow.shared(), "the bridge");

    const common = [ship(1, 0, 400), ship(2, 0, -400), ship(3, 300, 300)];
    for (const { daemon } of [darss, warnow]) sail(daemon, common);
    await until(() => new Set(sampled()).size === 3, "the ships that both hear");

    await until(
      () =>
        darss.sampled().every((mmsi) => warnow.shared().includes(mmsi)) &&
        warnow.sampled().every((mmsi) => darss.shared().includes(mmsi)),
      "the news",
    );
    cable.cut();
    sail(darss.daemon, [ship(4, -300, 200)]);
    sail(warnow.daemon, [ship(5, -300, -200)]);
    await until(() => new Set(sampled()).size === 5, "each station to work alone");
    expect(warnow.shared()).not.toContain(211000004);

    cable.up = true;
    await until(() => warnow.shared().includes(211000004) && darss.shared().includes(211000005), "both to catch up");
    sail(warnow.daemon, [ship(4, -300, 200), ship(6, 0, 700)]);
    sail(darss.daemon, [ship(5, -300, -200), ship(7, 0, -700)]);
    await until(() => new Set(sampled()).size === 7, "the last ships");
    expect(sampled()).toEqual([1, 2, 3, 4, 5, 6, 7].map((index) => 211000000 + index));
    expect(warnow.messages.filter(({ topic }) => topic.startsWith("plumewatch/v1/darss/drones"))).toEqual([]);
  },
  240_000,
);
