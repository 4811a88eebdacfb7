import { existsSync } from "node:fs";
import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { printable } from "../../foundation/common/text.js";
import type { Health, ReloadOutcome } from "../../io/http/console-source.js";
import { httpSchema, localUrl } from "../../io/http/http-config.js";
import { checkToken } from "../../io/http/token.js";
import { isLoopbackHost } from "../../io/options/loopback.js";
import type { Command, CommandOutcome } from "../../station/contract/commands.js";
import type { ListedPerson, Person } from "../../station/contract/person.js";
import type { StationSummary, StationView } from "../../station/contract/view-types.js";
import { loadContact } from "../config/contact.js";
import { fingerprintOf, sendRequest, UntrustedCertificate } from "./station-request.js";

const TIMEOUT_MS = 10_000;
/** A national zone file takes a small box many seconds. */
const RELOAD_TIMEOUT_MS = 55_000;
const DEFAULT_CONFIG = "plumewatch.yaml";
const TOKEN_VARIABLE = "PLUMEWATCH_TOKEN";
const PEOPLE = "api/v1/people";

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
  /** Certificates that need no authority's word, since they are the station's own. */
  private readonly pinned: string[];
  private readonly stationId: string | undefined;
  private readonly token: () => string;
  private readonly viewNeedsToken: boolean;

  constructor(options: StationOptions) {
    const path =
      options.config ?? (options.url === undefined && existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
    const contact = path === undefined ? undefined : loadContact(path);
    const { config, running } = contact ?? {};
    this.stationId = options.url === undefined ? config?.station.id : undefined;
    const { host, port, tls } = config?.http ?? httpSchema.parse({});
    const known = options.url === undefined ? running?.url : parseUrl(options.url);
    if (port === 0 && !known) throw new InputError("http.port is 0, so give the address with --url");
    this.url = known ?? localUrl(host, port, tls !== undefined);
    this.pinned = [running?.certificateSha256, tls && fingerprintOf(tls.cert)].filter((each) => each !== undefined);
    const given = process.env[TOKEN_VARIABLE];
    // With no config to say where it listens, a station that has a configured token may be open to the network.
    const mayBeOpen = config ? !isLoopbackHost(host) : running?.token !== undefined;
    this.viewNeedsToken = Boolean(given) || mayBeOpen || !isLoopbackHost(new URL(this.url).hostname);
    this.token = () => {
      if (given) return checkToken(given, TOKEN_VARIABLE);
      if (contact) return contact.token();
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
    return this.ask("api/v1/commands", "accepted", { method: "POST", body: command });
  }

  reload(): Promise<ReloadOutcome> {
    return this.ask("api/v1/reload", "accepted", { method: "POST", timeoutMs: RELOAD_TIMEOUT_MS });
  }

  people(): Promise<{ people: ListedPerson[] }> {
    return this.ask(PEOPLE, "people", { method: "GET" });
  }

  addPerson(person: Person): Promise<CommandOutcome & { token?: string }> {
    return this.ask(PEOPLE, "accepted", { method: "POST", body: person });
  }

  revoke(name: string): Promise<CommandOutcome> {
    return this.ask(`${PEOPLE}?${new URLSearchParams({ name })}`, "accepted", { method: "DELETE" });
  }

  /** `field` is one that the right answer has, and that of another program on the port hasn't. A `call` needs the token. */
  private async ask<Answer>(
    path: string,
    field: keyof Answer & string,
    call?: { method: string; body?: object; timeoutMs?: number },
  ): Promise<Answer> {
    const token = call || this.viewNeedsToken ? this.token() : undefined;
    const response = await sendRequest(new URL(this.url + path), {
      method: call?.method ?? "GET",
      headers: { "user-agent": "plumewatch", ...(token && { authorization: `Bearer ${token}` }) },
      body: call?.body && JSON.stringify(call.body),
      timeoutMs: call?.timeoutMs ?? TIMEOUT_MS,
      pinned: this.pinned,
    }).catch((error) => {
      if (error instanceof UntrustedCertificate) throw error;
      const cause = messageOf(error.cause ?? error);
      throw new Error(`no answer from a station at ${this.url} (${cause}). Is \`plumewatch run\` running there?`);
    });
    const answer = Object(response.json);
    if (this.stationId && typeof answer.station === "string" && answer.station !== this.stationId) {
      throw new InputError(
        `another station, ${printable(answer.station)}, answers at ${this.url}: set http.port, or give --url`,
      );
    }
    if (field in answer) return answer;
    if (response.status === 401) {
      const fault = token ? "refused the token" : "needs its token";
      throw new InputError(
        `the station at ${this.url} ${fault}: check --config, or ${TOKEN_VARIABLE}. A changed http.token needs a restart`,
      );
    }
    if (typeof answer.error !== "string") throw new Error(`what answers at ${this.url} is not a plumewatch station`);
    const text = `${this.url} answered ${response.status}: ${printable(answer.error.slice(0, 500))}`;
    throw response.status === 400 || response.status === 403 ? new InputError(text) : new Error(text);
  }
}
