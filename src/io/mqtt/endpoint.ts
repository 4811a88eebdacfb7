import { InputError } from "../../foundation/common/input-error.js";
import type { Endpoint } from "../../foundation/link/broker-link.js";
import { isLoopbackHost } from "../options/loopback.js";
import { readSecret } from "../options/secret.js";
import { readTlsFiles } from "../options/tls-files.js";
import { type BrokerConfig, type MqttConfig, stationUsername, usernameOf } from "./mqtt-config.js";

/** Where a client on this machine finds the broker, embedded or not. */
export function brokerUrl({ url, embedded }: MqttConfig): string {
  if (url) return url;
  const host = embedded.host === "0.0.0.0" || embedded.host === "::" ? "127.0.0.1" : embedded.host;
  return `${embedded.tls ? "mqtts" : "mqtt"}://${host.includes(":") ? `[${host}]` : host}:${embedded.port}`;
}

/** How the station logs in to the broker at `mqtt.url`. */
export function stationEndpoint(config: BrokerConfig): Endpoint {
  const { mqtt } = config;
  const options = {
    protocolVersion: protocolVersion(mqtt),
    username: mqtt.password ? stationUsername(config) : mqtt.username,
    password: mqtt.password && readSecret(mqtt.password, "mqtt.password"),
    ...readTlsFiles(mqtt.tls, "mqtt.tls"),
  };
  return endpointWith(mqtt, options, "set mqtt.password or mqtt.tls.cert");
}

/** How a drone logs in. It reads only that drone's secrets, so the others need not be on its computer. */
export function droneEndpoint({ mqtt }: BrokerConfig, drone: string): Endpoint {
  const index = mqtt.accounts.findIndex((account) => account.drone === drone);
  const account = index < 0 ? undefined : mqtt.accounts[index];
  const place = `mqtt.accounts[${index}]`;
  const options = {
    protocolVersion: protocolVersion(mqtt),
    username: account && usernameOf(account),
    password: account?.password && readSecret(account.password, `${place}.password`),
    ...readTlsFiles({ ca: mqtt.tls?.ca }, "mqtt.tls"),
    ...readTlsFiles(account, place),
  };
  return endpointWith(mqtt, options, `give ${drone} a password or a certificate in mqtt.accounts`);
}

function endpointWith(mqtt: MqttConfig, options: NonNullable<Endpoint["options"]>, cure: string): Endpoint {
  const url = brokerUrl(mqtt);
  if (options.password || options.cert || mqtt.allowAnonymous || isLoopbackHost(new URL(url).hostname)) {
    return { url, options };
  }
  throw new InputError(
    `mqtt.url: a broker beyond loopback needs credentials, or anyone who reaches it can command the drones: ${cure} ` +
      "(or mqtt.allowAnonymous: true, on a network that is closed by other means)",
  );
}

function protocolVersion({ version }: MqttConfig): 4 | 5 {
  return version === 5 ? 5 : 4;
}
