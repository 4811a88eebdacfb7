import { isIP } from "node:net";
import { resolve } from "node:path";
import { z } from "zod";
import { isLoopbackHost } from "../options/loopback.js";
import { resolveSecret, secretSchema } from "../options/secret.js";

const origin = z
  .url({ protocol: /^https?$/, error: "give an address such as https://pier.example.org" })
  .transform((text) => new URL(text).origin);

// The host goes into the page's content security policy, so it is held to plain characters.
const TILE_ADDRESS = /^https?:\/\/(\{s\}\.)?[\w.-]+(:\d+)?\/(?=\S*\{z\})(?=\S*\{x\})(?=\S*\{-?y\})\S+$/;

const tiles = z.strictObject({
  url: z.string().regex(TILE_ADDRESS, "give an address such as https://tiles.example.org/{z}/{x}/{y}.png"),
  attribution: z.string().max(200).default(""),
});

export const httpSchema = z
  .strictObject({
    host: z.string().min(1).default("127.0.0.1"),
    /** 0 takes any free port. */
    port: z.int().min(0).max(65_535).default(8080),
    /** Left out, one is generated beside the database. */
    token: secretSchema.optional(),
    /** Addresses by which browsers reach the console through a proxy or a DNS name. */
    origins: z.array(origin).max(16).default([]),
    /** A GeoJSON file to draw under the ships. */
    coastline: z.string().min(1).optional(),
    tiles: tiles.optional(),
    /** PEM files. With them the port speaks HTTPS only. */
    tls: z.strictObject({ cert: z.string().min(1), key: z.string().min(1) }).optional(),
  })
  .refine((http) => isLoopbackHost(http.host) || http.token !== undefined, {
    path: ["token"],
    error: "a port beyond loopback needs a token: give { env: NAME } or { file: PATH }",
  });

export type HttpConfig = z.infer<typeof httpSchema>;

/** The same config, with relative files taken from `folder`. */
export function resolveHttp(config: HttpConfig, folder: string): HttpConfig {
  return {
    ...config,
    ...(config.token && { token: resolveSecret(config.token, folder) }),
    ...(config.coastline && { coastline: resolve(folder, config.coastline) }),
    ...(config.tls && { tls: { cert: resolve(folder, config.tls.cert), key: resolve(folder, config.tls.key) } }),
  };
}

/** The address at which a program on this machine reaches a listener. */
export function localUrl(host: string, port: number, isSecure = false): string {
  const reachable = host === "0.0.0.0" || host === "::" ? "127.0.0.1" : host;
  return `${isSecure ? "https" : "http"}://${isIP(reachable) === 6 ? `[${reachable}]` : reachable}:${port}/`;
}
