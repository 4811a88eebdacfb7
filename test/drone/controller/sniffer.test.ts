import { createSocket } from "node:dgram";
import { expect, onTestFinished, test } from "vitest";
import { openUdpSniffer } from "../../../src/drone/aircraft/mavlink/udp-sniffer.js";
import { startController } from "../../../src/drone/controller/index.js";
import { ResultFolder } from "../../../src/drone/controller/result-folder.js";
import { Random } from "../../../src/foundation/common/random.js";
import { freePort, until } from "../../support/programs.js";
import { optionsOf, orderOf, startBench } from "./bench.js";

const QUICK_CELLS = { responseS: { co2: 0, so2: 0 }, so2PerNo2: 0 };

test("raw datagrams become a measurement with its trace, which a controller that stops or crashes does not lose", async () => {
  const [port, warnings] = [await freePort(), []];
  const sniffer = await openUdpSniffer(`udp://127.0.0.1:${port}`, QUICK_CELLS, (_, text) => warnings.push(text));
  onTestFinished(() => sniffer.close());
  const { station, drone } = await startBench({ sniffer });
  const [socket, random] = [createSocket("udp4"), new Random(1)];
  const driver = setInterval(() => {
    const co2Ppm = station.named("state").at(-1).status === "sampling" ? 200 : 0;
    const sample = { co2Ppm: 420 + co2Ppm + random.normal(), so2Ppb: 9 + 4 * co2Ppm + random.normal() };
    socket.send(JSON.stringify(sample), port, "127.0.0.1");
  }, 100);
  onTestFinished(() => {
    clearInterval(driver);
    socket.close();
  });
  socket.send('{"co2Ppm":"high"}', port, "127.0.0.1");

  // An order as the first release wrote them, far enough off to give the sniffer some clean air.
  await station.ask(orderOf({ eastM: 1400, dwellS: 3 }));
  await station.sees("sampling");
  await station.sees("returning");
  const foundAfterCrash = new ResultFolder(drone.stateFolder, () => {}).load();
  await drone.controller.stop();
  const result = await station.first("result");
  expect(foundAfterCrash.map(({ resultId }) => resultId)).toEqual([result.resultId]);
  for (const each of [...foundAfterCrash, result]) {
    expect(each).toMatchObject({ outcome: "sampled", evidence: { trace: { sensor: QUICK_CELLS } } });
    expect(each.so2Ppb / each.co2Ppm).toBeCloseTo(4, 0);
  }
  expect(result.so2Ppb / result.co2Ppm).toBeCloseTo(4, 1);
  expect(await until(() => warnings[0])).toContain("Ignored a sniffer datagram");
});

test("a sniffer that throws gives an inconclusive visit, and the drone comes home", async () => {
  const read = () => {
    throw new Error("the port is gone");
  };
  const { station, drone } = await startBench({ sniffer: { read } });
  await station.ask(orderOf({ dwellS: 7 }));
  await drone.logged(/Reading the sniffer failed: the port is gone/);
  await station.sees("sampling");
  await station.sees("ready");
  await drone.controller.stop();
  expect(await station.first("result")).toMatchObject({ outcome: "sampled", cause: "gap" });
});

test("a data sheet that makes no sense is refused at the start", async () => {
  const sniffer = { read: () => undefined, responseS: { so2: "slow" } };
  await expect(startController(optionsOf("mqtt://127.0.0.1:1", { sniffer }))).rejects.toThrow("sniffer.responseS.so2");
});
