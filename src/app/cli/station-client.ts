import { existsSync } from "node:fs";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import type { Health } from "../../io/http/console-source.js";
import { httpSchema, localUrl } from "../../io/http/http-config.js";
import { checkToken, readToken } from "../../io/http/token.js";
import { isLoopbackHost } from "../../io/options/loopback.js";
import type { Command, CommandOutcome } from "../../station/contract/commands.js";
import type { StationSummary, StationView } from "../../station/contract/view-types.js";
import { loadConfig } from "../config/load.js";

const TIMEOUT_MS = 10_000;
const DEFAULT_CONFIG = "plumewatch.yaml";
const TOKEN_VARIABLE = "PLUMEWATCH_TOKEN";

export interface StationOptions {
  config?: string;
  url?: string;
}

export type Status = StationSummary & { health: Health };

function parseUrl(text: string): string {
  const url = URL.parse(text);
  if (!url || !/^https?:$/.test(url.protocol))
    throw new InputError("--url: give an address such as http://127.0.0.1:8080");
  return `${url.origin}${url.pathname.replace(/\/?$/, "/")}`;
}

/** The running daemon, as the command line reaches it. */
export class StationClient {
  private readonly url: string;
  private readonly stationId: string | undefined;
  private readonly token: () => string;
  private readonly viewNeedsToken: boolean;

  constructor(options: StationOptions) {
    const path =
      options.config ?? (options.url === undefined && existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
    const config = path === undefined ? undefined : loadConfig(path);
    this.stationId = options.url === undefined ? config?.station.id : undefined;
    const { host, port } = config?.http ?? httpSchema.parse({});
    if (port === 0 && options.url === undefined) throw new InputError("http.port is 0, so give the address with --url");
    this.url = options.url === undefined ? localUrl(host, port) : parseUrl(options.url);
    const given = process.env[TOKEN_VARIABLE];
    this.viewNeedsToken = Boolean(given) || !isLoopbackHost(host) || !isLoopbackHost(new URL(this.url).hostname);
    this.token = () => {
      if (given) return checkToken(given, TOKEN_VARIABLE);
      if (config) return readToken(config.http, config.database.path);
      throw new InputError(`this needs the station's token: give --config FILE, or set ${TOKEN_VARIABLE}`);
    };
  }

  status(): Promise<Status> {
    return this.ask("api/v1/status", "drones");
  }

  view(): Promise<StationView> {
    return this.ask("api/v1/view", "ships");
  }

  command(command: Command): Promise<CommandOutcome> {
    return this.ask("api/v1/commands", "accepted", JSON.stringify(command));
  }

  /** `field` is one that the right answer has, and that of another program on the port hasn't. */
  private async ask<Answer>(path: string, field: keyof Answer & string, body?: string): Promise<Answer> {
    const token = body !== undefined || this.viewNeedsToken ? this.token() : undefined;
    const response = await fetch(this.url + path, {
      method: body === undefined ? "GET" : "POST",
      headers: { "user-agent": "plumewatch", ...(token && { authorization: `Bearer ${token}` }) },
      body,
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error) => {
      const cause = messageOf(error.cause ?? error);
      throw new Error(`no answer from a station at ${this.url} (${cause}). Is \`plumewatch run\` running there?`);
    });
    const answer = Object(await response.json().catch(() => null));
    if (this.stationId && typeof answer.station === "string" && answer.station !== this.stationId) {
      throw new InputError(
        `another station, ${printable(answer.station)}, answers at ${this.url}: set http.port, or give --url`,
      );
    }
    if (field in answer) return answer;
    if (response.status === 401) {
      const fault = token ? "refused the token" : "needs its token";
      throw new InputError(`the station at ${this.url} ${fault}: check --config, or ${TOKEN_VARIABLE}`);
    }
    if (typeof answer.error !== "string") throw new Error(`what answers at ${this.url} is not a plumewatch station`);
    throw new Error(`${this.url} answered ${response.status}: ${printable(answer.error.slice(0, 500))}`);
  }
}
