import { roundTo } from "../../foundation/common/numbers.js";
import { Random } from "../../foundation/common/random.js";
import type { ClockReader } from "../../foundation/common/steady-clock.js";
import type { LatLon } from "../../foundation/geo/plane.js";
import type { Ack, DroneMessage, Result, State } from "../../foundation/protocol/messages.js";
import type { FinishedVisit, PilotSettings, Reading } from "./types.js";
import { FIRST_WAIT_MS, UnconfirmedResults } from "./unconfirmed-results.js";

/** A little under a second, so that a caller who comes once a second always gets a state. */
const STATE_INTERVAL_MS = 950;

/** Everything that the drone says. While the link is down only results are kept: the rest would be stale. */
export class Reporter {
  readonly unconfirmed = new UnconfirmedResults();
  private messages: DroneMessage[] = [];
  linkUp = true;
  private last?: { timeMs: number; status: State["status"] };
  private readonly random: Random;
  private readonly ids = new WeakMap<FinishedVisit["path"], string>();

  constructor(
    private readonly settings: Pick<PilotSettings, "id" | "seed" | "simulated">,
    private readonly clock: ClockReader,
  ) {
    this.random = new Random(settings.seed);
  }

  setLink(up: boolean): void {
    this.linkUp = up;
    if (up) this.startAfresh();
  }

  /** Sends a state and the waiting results at the next chance. */
  startAfresh(): void {
    this.last = undefined;
    this.unconfirmed.hurry();
  }

  isStateDue(nowMs: number, status: State["status"]): boolean {
    return this.linkUp && (this.last?.status !== status || nowMs - this.last.timeMs >= STATE_INTERVAL_MS);
  }

  /** Waiting results go out with the states, which paces them. */
  state(nowMs: number, state: Omit<State, "time">): void {
    this.last = { timeMs: nowMs, status: state.status };
    const payload: State = { time: this.clock.write(nowMs), ...state, ...rounded(state) };
    if (this.settings.simulated) payload.simulated = true;
    this.messages.push({ name: "state", payload });
    if (this.unconfirmed.size === 0) return;
    for (const result of this.unconfirmed.takeDue(nowMs)) this.messages.push({ name: "result", payload: result });
  }

  ack(payload: Ack): void {
    if (this.linkUp) this.messages.push({ name: "ack", payload });
  }

  result(nowMs: number, visit: FinishedVisit, reading: Reading | null): Result {
    const result = this.draft(visit, reading);
    this.unconfirmed.add(result, nowMs + FIRST_WAIT_MS);
    if (this.linkUp) this.messages.push({ name: "result", payload: result });
    return result;
  }

  /** A result that is not sent. The visit is `sampled` only if its dwell was completed and there is a reading. */
  draft(visit: FinishedVisit, reading: Reading | null): Result {
    const { orderId, mmsi, completed, path, cause, finding } = visit;
    const end = path[path.length - 1];
    const result: Result = {
      resultId: this.idOf(path),
      orderId,
      mmsi,
      time: this.clock.write(end.timeMs),
      outcome: completed && reading ? "sampled" : "missed",
      ...rounded(end),
    };
    if (completed && Number.isFinite(reading?.so2Ppb)) result.so2Ppb = reading?.so2Ppb;
    if (completed && Number.isFinite(reading?.co2Ppm)) result.co2Ppm = reading?.co2Ppm;
    const { so2Ppb: _, co2Ppm: __, evidence, ...details } = finding ?? {};
    Object.assign(result, result.outcome === "sampled" && details, cause && { cause }, evidence && { evidence });
    if (this.settings.simulated) result.simulated = true;
    return result;
  }

  take(): DroneMessage[] {
    const { messages } = this;
    this.messages = [];
    return messages;
  }

  /** A visit's draft and its result have one id, so that the second replaces the first. */
  private idOf(path: FinishedVisit["path"]): string {
    // The time keeps ids apart across restarts with one seed, and the random part across restarts with one clock.
    const unique = (): string[] =>
      [Math.round(this.clock.toWall(path[path.length - 1].timeMs)), this.random.below(2 ** 31)].map((part) =>
        part.toString(36),
      );
    const id = this.ids.get(path) ?? [this.settings.id, ...unique()].join("-");
    this.ids.set(path, id);
    return id;
  }
}

/** To about a centimetre. */
function rounded({ lat, lon }: LatLon): LatLon {
  return { lat: roundTo(lat, 7), lon: roundTo(lon, 7) };
}
