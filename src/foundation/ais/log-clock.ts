import { DAY_MS, HOUR_MS, MINUTE_MS } from "../common/time.js";
import { type Candidate, EARLIEST_CREDIBLE_MS, electLeader } from "./clock-election.js";
import type { Report } from "./report.js";
import { SecondHand } from "./second-hand.js";
import type { ClockSource, DecoderSink } from "./sentences.js";

/** Gives each of a log's reports its time, and passes them on in order. */
export interface Clock extends DecoderSink {
  /** The sources that have timed the log, in order of first use. */
  readonly leaders: Set<ClockSource | "seconds">;
  /** Readings that were set aside as wrong. */
  readonly strays: number;
  /** How far the stamps are ahead of the log's own UTC, if the two mostly disagree. */
  readonly stampsAheadMs: number | null;
  /** Passes on every report that is still held. */
  flush(): void;
}

interface Timekeeper extends Candidate {
  /** How many of `timesMs` have been dealt with. The rest lie ahead. */
  used: number;
  lastMs: number;
  /** What to add to its readings to agree with the leader, and the latest single measure of that. */
  offsetMs: number;
  lastOffsetMs: number;
}

/** Reports and readings are held until this many more have come, so that a reading can be checked against the next. */
const LOOKAHEAD = 1500;
const WITNESSES = 5;
/** A step forward that needs no witness. */
const ORDINARY_STEP_MS = 10_000;
/** Two clocks within this of each other agree, and a leader unheard for longer has left a gap. */
const TOLERANCE_MS = MINUTE_MS;
/** Base stations are heard fitfully and can differ by minutes, so one stands in for another only after this long. */
const BASE_STATION_GAP_MS = 5 * MINUTE_MS;
const FARTHEST_GAP_MS = 30 * DAY_MS;
const WIDEST_ZONE_MS = 15 * HOUR_MS;
const MAX_TIMEKEEPERS = 1000;
const MAX_VOTING_SHIPS = 50_000;

/**
 * Times a log by its own clocks. One source leads, and a report takes its latest reading. A jump counts only if the
 * readings after it bear it out. The other sources fill the leader's gaps. How the input was chunked has no effect.
 */
export class LogClock implements Clock {
  readonly leaders = new Set<ClockSource>();
  strays = 0;
  private readonly timekeepers = new Map<ClockSource, Timekeeper>();
  /** A timekeeper stands for its next reading. */
  private held: (Report | Timekeeper)[] = [];
  private leader: Timekeeper | undefined;
  private nowMs: number | null = null;
  private readonly lastSeconds = new Map<number, number>();
  private readonly hand = new SecondHand();
  /** The latest time given by the seconds. It steps back only when the log itself does. */
  private handedMs = Number.NEGATIVE_INFINITY;
  private mostAreStamped = false;
  private readonly utcCheck = { agreed: 0, disagreed: 0, aheadMs: 0 };

  constructor(private readonly pass: (report: Report) => void) {}

  get stampsAheadMs(): number | null {
    return this.utcCheck.disagreed > this.utcCheck.agreed ? this.utcCheck.aheadMs : null;
  }

  report(report: Report): void {
    if (this.held.push(report) >= 2 * LOOKAHEAD) this.release(LOOKAHEAD);
  }

  reading(source: ClockSource, timeMs: number): void {
    let keeper = this.timekeepers.get(source);
    if (!keeper) {
      if (this.timekeepers.size >= MAX_TIMEKEEPERS && typeof source === "number") return;
      keeper = { source, timesMs: [], used: 0, lastMs: Number.NaN, offsetMs: 0, lastOffsetMs: 0 };
      this.timekeepers.set(source, keeper);
    }
    keeper.timesMs.push(timeMs);
    if (this.held.push(keeper) >= 2 * LOOKAHEAD) this.release(LOOKAHEAD);
  }

  flush(): void {
    this.release(this.held.length);
  }

  private release(count: number): void {
    const { held } = this;
    this.elect();
    for (let index = 0; index < count; index++) {
      const entry = held[index];
      if ("kind" in entry) {
        entry.timeMs = this.timeBySeconds(entry) ?? this.timeOf(entry.timeMs);
        this.pass(entry);
      } else {
        const timeMs = entry.timesMs[entry.used++];
        entry.lastMs = timeMs;
        if (entry === this.leader) this.lead(entry, timeMs + entry.offsetMs);
        else this.follow(entry, timeMs);
      }
    }
    this.held = held.slice(count);
    for (const keeper of this.timekeepers.values()) {
      if (keeper.used > 0) keeper.timesMs = keeper.timesMs.slice(keeper.used);
      keeper.used = 0;
    }
  }

  private elect(): void {
    let stampedLead = 0;
    const heard = new Set<Timekeeper>();
    for (const entry of this.held) {
      if (!("kind" in entry)) heard.add(entry);
      else if (entry.kind !== "wind") stampedLead += entry.timeMs === null ? -1 : 1;
    }
    if (stampedLead !== 0) this.mostAreStamped = stampedLead > 0;
    // A busy feed may give thousands of reports one stamp, and so no new reading.
    if (this.mostAreStamped && this.leader?.source === "stamps") return;
    const leader = electLeader([...heard], this.leader, this.mostAreStamped);
    if (!leader) return;
    // A stand-in carries on from the old leader's time. One that wins against it brings its own.
    if (leader !== this.leader && (!this.leader || heard.has(this.leader) || this.mostAreStamped)) leader.offsetMs = 0;
    this.leader = leader;
    this.leaders.add(leader.source);
  }

  /** A base station may go unheard for minutes, so the ships' own seconds carry the time on to its next reading. */
  private timeBySeconds(report: Report): number | undefined {
    const { leader, nowMs } = this;
    if (report.timeMs !== null || nowMs === null || typeof leader?.source !== "number") return undefined;
    const { hand } = this;
    if (hand.setMs !== nowMs) {
      if (nowMs < hand.setMs) this.handedMs = nowMs;
      hand.set(nowMs);
    }
    if (report.kind === "position" && report.second !== null && this.isTicking(report.mmsi, report.second)) {
      hand.vote(report.mmsi, report.second);
    }
    const nextMs = leader.timesMs[leader.used] + leader.offsetMs;
    this.handedMs = Math.max(this.handedMs, nowMs, Number.isNaN(nextMs) ? hand.nowMs : Math.min(hand.nowMs, nextMs));
    return this.handedMs;
  }

  /** Some ships give the same second every time. */
  private isTicking(mmsi: number, second: number): boolean {
    const before = this.lastSeconds.get(mmsi);
    if (before === second) return false;
    if (this.lastSeconds.size >= MAX_VOTING_SHIPS) this.lastSeconds.clear();
    this.lastSeconds.set(mmsi, second);
    return before !== undefined;
  }

  /** A late report keeps its own stamp, since a later one would make an old position look fresh. */
  private timeOf(stampMs: number | null): number | null {
    const { nowMs } = this;
    if (stampMs === null) return nowMs;
    if (nowMs === null) {
      // Too far ahead of the next stamps to start the clock, but of the same day: merged receivers differ so.
      const nextMs = this.leader?.source === "stamps" ? this.leader.timesMs[this.leader.used] : Number.NaN;
      return Math.abs(stampMs - nextMs) <= DAY_MS ? stampMs : null;
    }
    const latestMs = this.leader?.source === "stamps" ? FARTHEST_GAP_MS : TOLERANCE_MS;
    return stampMs <= nowMs + TOLERANCE_MS && stampMs >= nowMs - latestMs ? stampMs : nowMs;
  }

  private lead(leader: Timekeeper, timeMs: number): void {
    const stepMs = this.nowMs === null ? Number.NaN : timeMs - this.nowMs;
    if (stepMs < 0 && stepMs >= -TOLERANCE_MS) return;
    if ((stepMs >= 0 && stepMs <= ORDINARY_STEP_MS) || this.isBorneOut(leader, timeMs)) this.nowMs = timeMs;
    else if (!(Math.abs(stepMs) <= TOLERANCE_MS)) this.strays++;
  }

  private isBorneOut(leader: Timekeeper, timeMs: number): boolean {
    const { nowMs } = this;
    const isCredible = (each: number): boolean => each + leader.offsetMs >= EARLIEST_CREDIBLE_MS;
    const isDoubtful = timeMs < EARLIEST_CREDIBLE_MS;
    if (isDoubtful && (nowMs === null ? leader.timesMs.some(isCredible) : nowMs >= EARLIEST_CREDIBLE_MS)) return false;
    const next = leader.timesMs.slice(leader.used, leader.used + WITNESSES);
    const later = next.filter((each) => isDoubtful || isCredible(each)).map((each) => each + leader.offsetMs);
    if (nowMs === null) {
      const against = later.filter((each) => each < timeMs - 5 * TOLERANCE_MS || each > timeMs + FARTHEST_GAP_MS);
      return later.length < 2 || 2 * against.length <= later.length;
    }
    const witnesses = later.filter(
      (each) => Math.min(Math.abs(each - timeMs), Math.abs(each - nowMs)) < FARTHEST_GAP_MS,
    );
    if (witnesses.length === 0) {
      return timeMs > nowMs && timeMs - nowMs <= (leader.source === "stamps" ? FARTHEST_GAP_MS : HOUR_MS);
    }
    // Stamps from satellites come in no order, so a stamp is wrong only beside others that are close together.
    const nearMs = Math.abs(timeMs - nowMs) / 8;
    const isAgainst = (each: number): boolean =>
      leader.source === "stamps" ? Math.abs(each - nowMs) <= nearMs : Math.abs(each - nowMs) <= Math.abs(each - timeMs);
    return 2 * witnesses.filter(isAgainst).length < witnesses.length;
  }

  private follow(keeper: Timekeeper, readMs: number): void {
    const { leader, nowMs } = this;
    if (!leader || nowMs === null) return;
    const leaderNextMs = leader.timesMs[leader.used] + leader.offsetMs;
    const leaderLastMs = leader.lastMs + leader.offsetMs;
    const gapMs = Math.abs(leaderNextMs - leaderLastMs);
    // With a stamp on every line, the time is always fresh and there is no gap to fill.
    const isStamped = leader.source === "stamps" && this.mostAreStamped;
    if (isStamped || gapMs <= TOLERANCE_MS) this.compare(keeper, nowMs - readMs);
    if (isStamped) return;
    if (gapMs <= (typeof leader.source === "number" ? BASE_STATION_GAP_MS : TOLERANCE_MS)) return;
    this.fillGap(keeper, readMs, leaderNextMs);
  }

  /** `leaderNextMs` is NaN after the leader's last reading. */
  private fillGap(keeper: Timekeeper, readMs: number, leaderNextMs: number): void {
    const timeMs = readMs + keeper.offsetMs;
    const nowMs = this.nowMs ?? timeMs;
    const limitMs = Number.isNaN(leaderNextMs) ? nowMs + 2 * TOLERANCE_MS : leaderNextMs;
    if (timeMs > nowMs && timeMs <= limitMs && this.isBorneOut(keeper, timeMs)) this.nowMs = timeMs;
  }

  private compare(keeper: Timekeeper, offsetMs: number): void {
    const agrees = Math.abs(offsetMs) <= TOLERANCE_MS;
    const isSteady = Math.abs(offsetMs - keeper.lastOffsetMs) <= TOLERANCE_MS;
    keeper.lastOffsetMs = offsetMs;
    if (isSteady) keeper.offsetMs = agrees ? 0 : offsetMs;
    if (this.leader?.source !== "stamps" || Math.abs(offsetMs) > WIDEST_ZONE_MS) return;
    if (Math.abs(offsetMs) <= 5 * TOLERANCE_MS) {
      this.utcCheck.agreed++;
    } else {
      this.utcCheck.disagreed++;
      if (isSteady || this.utcCheck.disagreed === 1) this.utcCheck.aheadMs = offsetMs;
    }
  }
}
