import { connect } from "mqtt";
import { readSecret } from "../options/secret.js";
import { readTlsFiles } from "../options/tls-files.js";
import type { SourceOf } from "./source-config.js";
import { CONNECT_LIMIT_MS, MAX_MESSAGE_BYTES, type Transport } from "./transport.js";

/** AIS-catcher's JSON, or plain sentences, from a broker. */
export function mqttSubscriber(source: SourceOf<"mqtt">, place: string): Transport {
  const password = source.password && readSecret(source.password, `${place}.password`);
  const tls = readTlsFiles(source.tls, `${place}.tls`);
  return {
    address: `${new URL(source.url).host}/${source.topic}`,
    secrets: password ? [password] : [],
    open(link) {
      const inlet = link.inlet();
      // The feed does the reconnecting. A clean session at QoS 0 leaves the broker no old positions to deliver.
      const client = connect(source.url, {
        username: source.username,
        password,
        ...tls,
        reconnectPeriod: 0,
        connectTimeout: CONNECT_LIMIT_MS,
      });
      client.on("connect", () => {
        client.subscribe(source.topic, { qos: 0 }, (error) => (error ? link.down(error) : link.up()));
      });
      client.on("message", (_topic, bytes, { retain }) => {
        if (!retain && bytes.length <= MAX_MESSAGE_BYTES) inlet.message(Buffer.concat([bytes, Buffer.from("\n")]));
      });
      client.on("error", (error) => link.down(error));
      client.on("close", () => link.down("the broker closed the connection"));
      return () => void client.end(true);
    },
  };
}
