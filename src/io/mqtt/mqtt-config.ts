import { resolve } from "node:path";
import { z } from "zod";
import { TOPIC_ROOT } from "../../foundation/protocol/topics.js";
import type { Settings } from "../../station/contract/settings.js";
import { isLoopbackHost } from "../options/loopback.js";
import type { Problem } from "../options/problems.js";
import { resolveSecret, type Secret, secretSchema } from "../options/secret.js";

const file = z.string().min(1);
/** A user name is also a line of a Mosquitto ACL and of its password file. */
const username = z.string().regex(/^[\w.@-]{1,128}$/, "use up to 128 letters, digits and . @ - _");

const url = z.string().superRefine((text, context) => {
  const parsed = URL.canParse(text) ? new URL(text) : undefined;
  if (!parsed?.hostname || !/^(mqtts?|wss?):$/.test(parsed.protocol)) {
    context.addIssue("give an address such as mqtt://127.0.0.1:1883 (mqtt, mqtts, ws or wss)");
  } else if (parsed.username || parsed.password || parsed.search) {
    context.addIssue("take the credentials out of the address: use mqtt.username and mqtt.password: { env: NAME }");
  }
});

const account = z.strictObject({
  role: z.enum(["drone", "observer", "wind", "bridge", "ais-sender", "ais-reader"]).default("drone"),
  drone: z.string().optional(),
  username: username.optional(),
  password: secretSchema.optional(),
  /** The client certificate that `plumewatch drone` presents. */
  cert: file.optional(),
  key: file.optional(),
});

const embedded = z.strictObject({
  host: z.string().min(1).default("127.0.0.1"),
  port: z.int().min(1).max(65_535).default(1883),
  /** With `ca`, every client needs a certificate from it, whose common name is its user name. */
  tls: z.strictObject({ cert: file, key: file, ca: file.optional() }).optional(),
});

export const mqttSchema = z.strictObject({
  url: url.optional(),
  version: z.literal(["3.1.1", 5]).default("3.1.1"),
  username: username.optional(),
  password: secretSchema.optional(),
  tls: z.strictObject({ ca: file.optional(), cert: file.optional(), key: file.optional() }).optional(),
  allowAnonymous: z.boolean().default(false),
  embedded: embedded.prefault({}),
  accounts: z.array(account).max(100).default([]),
});

export type MqttConfig = z.infer<typeof mqttSchema>;
export type Account = MqttConfig["accounts"][number];
/** What the broker and its clients need to know of a config. */
export type BrokerConfig = Pick<Settings, "station" | "drones" | "cooperation"> & {
  mqtt: MqttConfig;
  sources?: readonly { type: string; topic?: string; username?: string }[];
};

export function usernameOf(account: Account): string {
  return account.username ?? account.drone ?? account.role;
}

export function stationUsername(config: BrokerConfig): string {
  return config.mqtt.username ?? config.station.id;
}

/**
 * The topics of the `mqtt` sources, or of those that log in as `user`. One that reaches into the station's own topics
 * is left out, since a right to it would be a right to the drones' orders.
 */
export function aisTopics({ sources = [] }: BrokerConfig, user?: string): string[] {
  const topics = sources.flatMap(({ topic, username }) => (topic && (!user || user === username) ? topic : []));
  const reserved = ["#", "+", TOPIC_ROOT.split("/")[0]];
  return [...new Set(topics)].filter((topic) => !reserved.includes(topic.split("/")[0]) && !/\p{Cc}/u.test(topic));
}

/** The same config, with relative files taken from `folder`. */
export function resolveMqtt(mqtt: MqttConfig, folder: string): MqttConfig {
  const resolved = <Part extends { ca?: string; cert?: string; key?: string; password?: Secret }>(
    part: Part,
  ): Part => ({
    ...part,
    ...(part.ca && { ca: resolve(folder, part.ca) }),
    ...(part.cert && { cert: resolve(folder, part.cert) }),
    ...(part.key && { key: resolve(folder, part.key) }),
    ...(part.password && { password: resolveSecret(part.password, folder) }),
  });
  const { tls, embedded, accounts } = mqtt;
  return {
    ...resolved(mqtt),
    tls: tls && resolved(tls),
    embedded: { ...embedded, tls: embedded.tls && resolved(embedded.tls) },
    accounts: accounts.map(resolved),
  };
}

export function mqttProblems(config: BrokerConfig): Problem[] {
  const problems = [
    ...(config.mqtt.url ? clientProblems(config.mqtt.url, config.mqtt) : embeddedProblems(config.mqtt)),
  ];
  const names = new Set([stationUsername(config)]);
  for (const [index, account] of config.mqtt.accounts.entries()) {
    const message = accountProblem(config, account, names);
    if (message) problems.push({ path: ["accounts", index], message });
    names.add(usernameOf(account));
  }
  return problems.map(({ path, message }) => ({ path: ["mqtt", ...path], message }));
}

function* clientProblems(address: string, { tls }: MqttConfig): Generator<Problem> {
  const { protocol } = new URL(address);
  if (tls && !/^(mqtts|wss):$/.test(protocol)) yield { path: ["tls"], message: "needs an mqtts:// or wss:// address" };
  if (!tls?.cert !== !tls?.key) yield { path: ["tls"], message: "give both cert and key, or neither" };
}

function* embeddedProblems({ embedded, accounts, version, password }: MqttConfig): Generator<Problem> {
  if (!isLoopbackHost(embedded.host) && accounts.length === 0 && !embedded.tls?.ca) {
    const message = "a broker beyond loopback needs credentials: give each drone a password in mqtt.accounts";
    yield { path: ["embedded", "host"], message };
  }
  if (version === 5) yield { path: ["version"], message: "the embedded broker speaks 3.1.1 only; set mqtt.url" };
  if (password) {
    const message = "is for the broker at mqtt.url, which is not set; the embedded broker's are in mqtt.accounts";
    yield { path: ["password"], message };
  }
}

function accountProblem(config: BrokerConfig, account: Account, taken: Set<string>): string | undefined {
  const ids = config.drones.map(({ id }) => id);
  const { url, embedded } = config.mqtt;
  if (account.role === "drone" && !ids.includes(account.drone ?? "")) return `set drone to one of ${ids.join(", ")}`;
  if (account.role !== "drone" && account.drone) return `an account with the role ${account.role} has no drone`;
  if (account.role.startsWith("ais-") && aisTopics(config).length === 0) {
    return "needs a source of type mqtt, with a topic that does not start with plumewatch, + or #";
  }
  if (taken.has(usernameOf(account))) return `the user name ${usernameOf(account)} is taken; set another username`;
  if (!account.cert !== !account.key) return "give both cert and key, or neither";
  if (!url && !embedded.tls?.ca && !account.password) return "needs a password: { env: NAME } or { file: PATH }";
  return undefined;
}
