import type { IncomingMessage } from "node:http";
import { parseJson } from "../../foundation/common/json.js";
import { LIMITS } from "./request-limits.js";

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string | Uint8Array;
}

export function reply(type: string, body: Reply["body"], status = 200): Reply {
  return { status, headers: { "content-type": type }, body };
}

export const JSON_TYPE = "application/json; charset=utf-8";

export function jsonReply(value: unknown, status = 200): Reply {
  return reply(JSON_TYPE, JSON.stringify(value), status);
}

/** A request that the server won't act on. Its message goes to the client. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    private readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  toReply(): Reply {
    const { headers, ...rest } = jsonReply({ error: this.message }, this.status);
    return { ...rest, headers: { ...headers, ...this.headers } };
  }
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  const tooLarge = new Refusal(413, `A request's body is at most ${LIMITS.bodyBytes} bytes.`, { connection: "close" });
  if (Number(request.headers["content-length"]) > LIMITS.bodyBytes) throw tooLarge;
  let body = Buffer.alloc(0);
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    if (body.length + chunk.length > LIMITS.bodyBytes) throw tooLarge;
    body = Buffer.concat([body, chunk]);
  }
  const value = parseJson(body.toString());
  if (value === undefined) throw new Refusal(400, "The body is not JSON.");
  return value;
}
