import { z } from "zod";

const name = z
  .string()
  .regex(/^[A-Za-z][\w .:-]{0,63}$/, "start with a letter, and use only A to Z, digits, spaces and . : _ -")
  .optional();
const silenceS = z.number().positive().max(86_400);

function isPlainHttp(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return /^https?:$/.test(url?.protocol ?? "") && !url?.username && !url?.password;
}

const airSourceSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("sbs"),
    host: z.string().min(1).default("127.0.0.1"),
    port: z.int().min(1).max(65_535).default(30_003),
    name,
    /** Under an empty sky, dump1090 and readsb send a blank line once a minute. */
    silenceS: silenceS.default(75),
  }),
  z.strictObject({
    type: z.literal("readsb"),
    url: z.string().refine(isPlainHttp, "give a URL that starts with http:// or https://, with no password in it"),
    name,
    silenceS: silenceS.default(15),
  }),
]);

export const airTrafficSchema = z.strictObject({ sources: z.array(airSourceSchema).max(8).default([]) });

export type AirSource = z.infer<typeof airSourceSchema>;
