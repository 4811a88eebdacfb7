import {
  droneTopic,
  FROM_DRONE,
  type StationTopicName,
  stationTopic,
  TO_DRONE,
  TOPIC_ROOT,
} from "../../foundation/protocol/topics.js";
import { type Account, aisTopics, type BrokerConfig, stationUsername, usernameOf } from "./mqtt-config.js";

// Who may read and write what. The embedded broker and the Mosquitto ACL both come from this one table.

/** Topic filters. */
export interface Rights {
  read: string[];
  write: string[];
}

const FROM_STATION: StationTopicName[] = [
  "connection",
  "health",
  "airspace",
  "traffic",
  "alert",
  "share/claims",
  "share/inspections",
  "share/drones",
];

function sharesOf(station: string): string {
  return `${TOPIC_ROOT}/${station}/share/#`;
}

export function stationRights(config: BrokerConfig): Rights {
  const { id } = config.station;
  return {
    read: [
      ...FROM_DRONE.map((name) => droneTopic(id, "+", name)),
      stationTopic(id, "wind"),
      // A paced replay logs in as the station, and must see whether the real one is there.
      stationTopic(id, "connection"),
      ...config.cooperation.neighbours.map(sharesOf),
      ...aisTopics(config, stationUsername(config)),
    ],
    write: [
      ...TO_DRONE.map((name) => droneTopic(id, "+", name)),
      ...FROM_STATION.map((name) => stationTopic(id, name)),
    ],
  };
}

function accountRights(config: BrokerConfig, { role, drone = "" }: Account): Rights {
  const station = config.station.id;
  if (role === "bridge") return { read: [sharesOf(station)], write: config.cooperation.neighbours.map(sharesOf) };
  if (role === "observer") return { read: [`${TOPIC_ROOT}/${station}/#`], write: [] };
  if (role === "wind") return { read: [], write: [stationTopic(station, "wind")] };
  if (role === "ais-sender") return { read: [], write: aisTopics(config) };
  if (role === "ais-reader") return { read: aisTopics(config), write: [] };
  return {
    read: [
      ...TO_DRONE.map((name) => droneTopic(station, drone, name)),
      stationTopic(station, "connection"),
      stationTopic(station, "airspace"),
      stationTopic(station, "traffic"),
    ],
    write: FROM_DRONE.map((name) => droneTopic(station, drone, name)),
  };
}

/** By user name, for all but the station. A drone with no account goes by its id, and a source by its `username`. */
export function clientRights(config: BrokerConfig): Map<string, Rights> {
  const { accounts } = config.mqtt;
  const implied = config.drones
    .filter(({ id }) => id !== stationUsername(config) && !accounts.some(({ drone }) => drone === id))
    .map(({ id }): Account => ({ role: "drone", drone: id }));
  const rights = new Map([...implied, ...accounts].map((each) => [usernameOf(each), accountRights(config, each)]));
  for (const { username } of config.sources ?? []) {
    if (!username || username === stationUsername(config) || /\p{Cc}/u.test(username)) continue;
    const { read = [], write = [] } = rights.get(username) ?? {};
    rights.set(username, { read: [...new Set([...read, ...aisTopics(config, username)])], write });
  }
  return rights;
}

export function matches(filter: string, topic: string): boolean {
  const wanted = filter.split("/");
  const levels = topic.split("/");
  for (const [index, level] of wanted.entries()) {
    if (level === "#") return true;
    if (index >= levels.length || (level !== "+" && level !== levels[index])) return false;
  }
  return wanted.length === levels.length;
}

/** The text of an `acl_file` for Mosquitto. */
export function mosquittoAcl(config: BrokerConfig): string {
  const { id } = config.station;
  const users = [[stationUsername(config), stationRights(config)] as const, ...clientRights(config)];
  const sections = users.map(([username, { read, write }]) =>
    [
      `user ${username}`,
      ...read.map((filter) => `topic read ${filter}`),
      ...write.map((filter) => `topic write ${filter}`),
    ].join("\n"),
  );
  return `# Station ${id}, from \`plumewatch acl\`. What is not listed is denied.\n\n${sections.join("\n\n")}\n`;
}
