import type { Command, CommandOutcome } from "../station/contract/commands.js";

const TOKEN_KEY = "plumewatch-token";
export const COMMANDS = "api/v1/commands";
const COMMAND_TIMEOUT_MS = 8000;
const FETCH_TIMEOUT_MS = 60_000;

let token: string | null = null;

export function currentToken(): string | null {
  return token;
}

/** It is kept across reloads: nobody should have to look for a token in order to stop a drone. */
export function keepToken(text: string | null): void {
  // Anything else cannot be a token, and would make `fetch` throw.
  token = text !== null && /^[\x21-\x7e]+$/.test(text) ? text : null;
  try {
    if (token === null) localStorage.removeItem(TOKEN_KEY);
    else localStorage.setItem(TOKEN_KEY, token);
  } catch {
    // Where the browser refuses storage, the token lasts as long as the page.
  }
}

/** Takes the token from the address, and out of sight, or else from the last visit. */
export function findToken(): void {
  const given = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("token");
  if (given !== null) {
    keepToken(given);
    history.replaceState(null, "", location.pathname);
    return;
  }
  try {
    token = localStorage.getItem(TOKEN_KEY);
  } catch {
    token = null;
  }
}

function credentials(): Record<string, string> {
  return token === null ? {} : { authorization: `Bearer ${token}` };
}

export async function get(path: string): Promise<Response> {
  const response = await fetch(path, { headers: credentials(), signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

export async function getJson<Value>(path: string): Promise<Value> {
  return (await get(path)).json();
}

/** `what` names the request, for when no answer comes. */
async function send(what: string, method: string, path: string, body?: object): Promise<CommandOutcome | "locked"> {
  try {
    const response = await fetch(path, {
      method,
      headers: { ...credentials(), "content-type": "application/json" },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(path === COMMANDS ? COMMAND_TIMEOUT_MS : FETCH_TIMEOUT_MS),
    });
    if (response.status === 401) return "locked";
    const answer = await response.json();
    return "accepted" in answer ? answer : { accepted: false, message: answer.error };
  } catch {
    return { accepted: false, message: `No answer from the station. It may not have received ${what}.` };
  }
}

export function sendCommand(command: Command): Promise<CommandOutcome | "locked"> {
  return send(`“${command.name}”`, "POST", COMMANDS, command);
}

/** For a change that is not worth holding until the token is given, as a command is. */
export async function change(method: "POST" | "DELETE", path: string, body?: object): Promise<CommandOutcome> {
  const answer = await send("this", method, path, body);
  return answer === "locked" ? { accepted: false, message: "This needs an operator’s token. Unlock first." } : answer;
}
