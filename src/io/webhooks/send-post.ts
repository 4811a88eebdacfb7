import { createHmac } from "node:crypto";
import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { readSecret } from "../options/secret.js";
import type { Post } from "./posts.js";
import type { WebhookConfig } from "./webhook-config.js";

const ENCODED = "whsec_";

export interface Destination {
  url: string;
  key: Buffer | null;
}

/** `status` is set if the receiver answered. */
export interface Failure {
  why: string;
  status?: number;
}

/** Reads the secret, and throws `InputError` if it can't be had. */
export function destinationOf({ url, secret }: WebhookConfig, index: number): Destination {
  if (!secret) return { url, key: null };
  const place = `alerts.webhooks[${index}].secret`;
  const text = readSecret(secret, place);
  if (!text.startsWith(ENCODED)) return { url, key: Buffer.from(text) };
  const encoded = text.slice(ENCODED.length);
  if (!/^[A-Za-z0-9+/]{2,}={0,2}$/.test(encoded))
    throw new InputError(`${place}: what follows ${ENCODED} must be base64`);
  return { url, key: Buffer.from(encoded, "base64") };
}

/** As the Standard Webhooks specification has them, so that its libraries can check the signature. */
function headersOf({ id, body }: Post, key: Buffer | null): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = key && createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64");
  return {
    "content-type": "application/json",
    "content-length": String(Buffer.byteLength(body)),
    "user-agent": "plumewatch",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    ...(signature && { "webhook-signature": `v1,${signature}` }),
  };
}

/** One try. Null if the receiver took it. No redirect is followed, and no answer's body is read. */
export function sendPost(
  { url, key }: Destination,
  post: Post,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<Failure | null> {
  return new Promise((resolve) => {
    const address = new URL(url);
    const open = address.protocol === "https:" ? httpsRequest : httpRequest;
    const request = open(address, { method: "POST", headers: headersOf(post, key), agent: false, signal });
    const timer = setTimeout(() => end({ why: `no answer in ${timeoutMs / 1000} s` }), timeoutMs);
    const end = (failure: Failure | null): void => {
      clearTimeout(timer);
      resolve(failure);
      request.destroy();
    };
    request.on("response", ({ statusCode: status = 0 }) =>
      end(status >= 200 && status < 300 ? null : { why: `it answers with status ${status}`, status }),
    );
    request.on("error", (error: NodeJS.ErrnoException) =>
      end({ why: messageOf(error) || (error.code ?? "no connection") }),
    );
    request.end(post.body);
  });
}
