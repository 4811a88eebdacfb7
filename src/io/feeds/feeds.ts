import type { Report } from "../../foundation/ais/report.js";
import type { WindSensor } from "../../foundation/ais/wind-vane.js";
import { InputError } from "../../foundation/common/input-error.js";
import type { AircraftReport } from "../../foundation/geo/aircraft-report.js";
import { AirFeed } from "./air-feed.js";
import type { AirSource } from "./air-source-config.js";
import { Duplicates } from "./duplicates.js";
import { Feed, type FeedLog, type FeedOutlets, type FeedStatus } from "./feed.js";
import { Recorder } from "./recorder.js";
import { tcpClient, tcpServer, udpListener } from "./sockets.js";
import type { Recording, Source } from "./source-config.js";
import type { Transport } from "./transport.js";

export type { FeedLog, FeedStatus };

export interface FeedsOptions {
  sources: Source[];
  airSources?: AirSource[];
  recording?: Recording;
  windSensor?: WindSensor;
  log: FeedLog;
  /** Dated by its arrival, unless it came late. Duplicates, and senders that are never targets, are left out. */
  onReport(report: Report): void;
  /** From ADS-B, and search-and-rescue aircraft from AIS. */
  onAircraft?(report: AircraftReport): void;
}

export interface Feeds {
  status(): FeedStatus[];
  /** Those of every feed, and of the recording. */
  problems(): string[];
  stop(): Promise<void>;
}

/** Waiting would not mend these. Any other failure to listen, such as an interface that is not up yet, is retried. */
const LISTEN_CURES: Record<string, string> = {
  EADDRINUSE: "is already in use; stop the other program or choose another port",
  EACCES: "may not be used; choose a port above 1023",
};

/** Resolves once every listener is bound. Clients connect in the background, for as long as it takes. */
export async function startFeeds(options: FeedsOptions): Promise<Feeds> {
  return (await prepareFeeds(options))();
}

/** Reads the sources' secrets and certificates. What it gives starts the feeds, again too once they have stopped. */
export async function prepareFeeds(options: FeedsOptions): Promise<() => Promise<Feeds>> {
  const transports = await Promise.all(
    options.sources.map((source, index) => transportOf(source, `sources[${index}]`)),
  );
  return () => start(options, transports);
}

async function start(options: FeedsOptions, transports: Transport[]): Promise<Feeds> {
  const { sources, airSources = [], recording, windSensor, log, onReport, onAircraft = () => {} } = options;
  const recorder = recording && (await Recorder.open(recording, log));
  const duplicates = new Duplicates();
  const outlets: FeedOutlets = {
    log,
    windSensor,
    onAircraft,
    deliver(report) {
      if (report.kind !== "wind" && duplicates.isRepeat(report, performance.now())) return false;
      onReport(report);
      return true;
    },
    record: recorder?.record.bind(recorder),
  };
  const names = sources.map((source, index) => source.name ?? `${source.type} ${transports[index].address}`);
  const feeds = sources.map((source, index) => {
    const name = names.indexOf(names[index]) === index ? names[index] : `${names[index]} (${index + 1})`;
    return new Feed(name, source, transports[index], outlets);
  });
  const airFeeds = airSources.map((source) => new AirFeed(source, log, onAircraft));
  const stop = async (): Promise<void> => {
    for (const feed of airFeeds) feed.stop();
    await Promise.all(feeds.map((feed) => feed.stop()));
    await recorder?.flush();
  };
  for (const [index, feed] of feeds.entries()) {
    const started = feed.start();
    if (!transports[index].listens) continue;
    const cure = LISTEN_CURES[((await started) as NodeJS.ErrnoException | undefined)?.code ?? ""];
    if (!cure) continue;
    await stop();
    throw new InputError(`sources[${index}]: ${transports[index].address} ${cure}`);
  }
  const status = (): FeedStatus[] => feeds.map((feed) => feed.status());
  const problems = (): string[] => [
    ...status().flatMap((each) => each.problems),
    ...airFeeds.flatMap(({ problem }) => problem ?? []),
    ...(recorder?.problems ?? []),
  ];
  return { status, problems, stop };
}

/** A library is loaded only for a source that needs it. serialport has a native part, which not every box has built. */
async function transportOf(source: Source, place: string): Promise<Transport> {
  switch (source.type) {
    case "udp":
      return udpListener(source);
    case "tcp":
      return tcpClient(source);
    case "tcp-server":
      return tcpServer(source);
    case "serial":
      return (await import("./serial.js")).serialPort(source);
    case "ws":
    case "websocket":
      return (await import("./websockets.js")).plainWebSocket(source, place);
    case "signalk":
      return (await import("./websockets.js")).signalK(source, place);
    case "aisstream":
      return (await import("./websockets.js")).aisstream(source, place);
    case "mqtt":
      return (await import("./mqtt-feed.js")).mqttSubscriber(source, place);
  }
}
