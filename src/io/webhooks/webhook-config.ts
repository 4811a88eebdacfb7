import { z } from "zod";
import { ALARM_KINDS } from "../../foundation/protocol/alarm-message.js";
import { resolveSecret, secretSchema } from "../options/secret.js";

const url = z
  .url({ protocol: /^https?$/, error: "give an address such as https://example.org/hook", abort: true })
  .max(2000)
  .refine((text) => !new URL(text).username && !new URL(text).password, {
    error: "a password is not written in the config: give the webhook a secret, and check its signature",
  });

const webhook = z.strictObject({
  url,
  secret: secretSchema.optional(),
  /** Left out, it gets every kind. */
  kinds: z.array(z.enum(ALARM_KINDS)).min(1).optional(),
});

export const alertsSchema = z.strictObject({
  webhooks: z
    .array(webhook)
    .max(8)
    .refine((all) => new Set(all.map((each) => each.url)).size === all.length, "two webhooks have the same url")
    .default([]),
});

export type WebhookConfig = z.infer<typeof webhook>;
export type AlertsConfig = z.infer<typeof alertsSchema>;

/** The same config, with relative files taken from `folder`. */
export function resolveAlerts({ webhooks }: AlertsConfig, folder: string): AlertsConfig {
  return {
    webhooks: webhooks.map((each) => (each.secret ? { ...each, secret: resolveSecret(each.secret, folder) } : each)),
  };
}
