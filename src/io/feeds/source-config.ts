import { z } from "zod";
import { resolveSecret, secretSchema } from "../options/secret.js";
import { resolveTlsFiles } from "../options/tls-files.js";

const LOOPBACK = "127.0.0.1";
const host = z.string().min(1).default(LOOPBACK);
const port = z.int().min(1).max(65_535);
const corner = z.tuple([z.number().min(-90).max(90), z.number().min(-180).max(180)]);

function urlOf(...schemes: string[]): z.ZodString {
  const hasScheme = (text: string): boolean =>
    URL.canParse(text) && schemes.includes(new URL(text).protocol.slice(0, -1));
  return z
    .string()
    .refine(hasScheme, { error: `give a URL that starts with ${schemes.join(":// or ")}://`, abort: true })
    .refine((text) => !new URL(text).password, "a password is not written in the URL: give it as a secret")
    .refine((text) => !text.includes("#"), 'a URL cannot hold "#"');
}

const file = z.string().min(1).optional();
/** For a server whose certificate is from an authority of one's own, or that asks for a client's. */
const tls = z
  .strictObject({ ca: file, cert: file, key: file })
  .refine(({ cert, key }) => !cert === !key, "give both cert and key, or neither")
  .optional();

const common = {
  /** In the log, the status and recordings. By default, the type and the address. */
  name: z
    .string()
    .regex(/^[A-Za-z][\w .:-]{0,63}$/, "start with a letter, and use only A to Z, digits, spaces and . : _ -")
    .optional(),
  /** A feed with no AIS or wind for this long is silent, and a client connects again. */
  silenceS: z.number().positive().max(86_400).default(120),
};

export const sourceSchema = z
  .discriminatedUnion("type", [
    z.strictObject({ type: z.literal("udp"), host, port, ...common }),
    z.strictObject({ type: z.literal("tcp"), host, port, ...common }),
    z.strictObject({ type: z.literal("tcp-server"), host, port, ...common }),
    z.strictObject({
      type: z.literal("serial"),
      path: z.string().min(1),
      baudRate: z.int().positive().default(38_400),
      ...common,
    }),
    z.strictObject({
      type: z.literal(["ws", "websocket"]),
      url: urlOf("ws", "wss"),
      token: secretSchema.optional(),
      tls,
      ...common,
    }),
    z.strictObject({
      type: z.literal("signalk"),
      url: urlOf("ws", "wss"),
      token: secretSchema.optional(),
      tls,
      ...common,
    }),
    z.strictObject({
      type: z.literal("aisstream"),
      url: urlOf("ws", "wss").default("wss://stream.aisstream.io/v0/stream"),
      apiKey: secretSchema,
      /** Each box is two opposite corners, as [lat, lon]. */
      boundingBoxes: z.array(z.tuple([corner, corner])).min(1),
      ...common,
    }),
    z.strictObject({
      type: z.literal("mqtt"),
      url: urlOf("mqtt", "mqtts", "ws", "wss"),
      topic: z.string().min(1).default("ais/data"),
      username: z.string().min(1).optional(),
      password: secretSchema.optional(),
      tls,
      ...common,
    }),
  ])
  .refine((source) => !("tls" in source && source.tls) || /^(mqtts|wss):/i.test(source.url), {
    path: ["tls"],
    error: "needs an mqtts:// or wss:// address",
  });

export type Source = z.infer<typeof sourceSchema>;
export type SourceOf<Type extends Source["type"]> = Source & { type: Type };

export const windSensorSchema = z.strictObject({
  northOffsetDeg: z.number().min(-360).max(360).optional(),
  variationDeg: z.number().min(-180).max(180).optional(),
});

export const recordingSchema = z.strictObject({
  folder: z.string().min(1),
  /** Of all the recordings in the folder together. The oldest go first. */
  maxBytes: z.int().min(10_000).default(1_000_000_000),
});

export type Recording = z.infer<typeof recordingSchema>;

/** The same source, with the files of its secrets and certificates taken from `folder`. */
export function resolveSource(source: Source, folder: string): Source {
  if ("apiKey" in source) return { ...source, apiKey: resolveSecret(source.apiKey, folder) };
  return {
    ...source,
    ...("token" in source && source.token && { token: resolveSecret(source.token, folder) }),
    ...("password" in source && source.password && { password: resolveSecret(source.password, folder) }),
    ...("tls" in source && source.tls && { tls: resolveTlsFiles(source.tls, folder) }),
  };
}
