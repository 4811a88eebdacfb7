import type { common } from "node-mavlink";
import type { Link } from "./autopilot-link.js";
import type { FenceItem } from "./fence-shapes.js";

const ANSWER_MS = 700;
const TRIES = 5;
const MOST_ITEMS = 1000;

interface Exchange<Result> {
  /** Sends a message, and again until the next one is said or the exchange is over. */
  say(send: () => void): void;
  finish(result: Result): void;
  fail(why: string): void;
}

/** One run of MAVLink's mission protocol. `start` gives the functions that stop its listeners. */
function exchange<Result>(start: (exchange: Exchange<Result>) => (() => void)[]): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  let stops: (() => void)[] = [];
  return new Promise<Result>((finish, reject) => {
    const fail = (why: string): void => reject(new Error(why));
    const say = (send: () => void, tries = TRIES): void => {
      clearTimeout(timer);
      send();
      timer = setTimeout(() => (tries > 1 ? say(send, tries - 1) : fail("the autopilot did not answer")), ANSWER_MS);
      timer.unref();
    };
    stops = start({ say, finish, fail });
  }).finally(() => {
    clearTimeout(timer);
    for (const stop of stops) stop();
  });
}

function refusal(link: Link, { type }: common.MissionAck): string {
  return `the autopilot answered ${link.library.common.MavMissionResult[type] ?? type}`;
}

export function downloadFence(link: Link): Promise<FenceItem[]> {
  const { common } = link.library;
  const missionType = common.MavMissionType.FENCE;
  const { ACCEPTED } = common.MavMissionResult;
  const items: FenceItem[] = [];
  let count: number | undefined;
  return exchange(({ say, finish, fail }) => {
    const next = (): void => {
      if (items.length !== count) {
        say(() => link.tell(common.MissionRequestInt, { missionType, seq: items.length }));
        return;
      }
      link.tell(common.MissionAck, { missionType, type: ACCEPTED });
      finish(items);
    };
    say(() => link.tell(common.MissionRequestList, { missionType }));
    return [
      link.on(common.MissionCount, (message) => {
        if (message.missionType !== missionType || count !== undefined) return;
        count = message.count;
        if (count > MOST_ITEMS) fail(`it has over ${MOST_ITEMS} points`);
        else next();
      }),
      link.on(common.MissionItemInt, ({ missionType: type, seq, command, frame, param1, x, y }) => {
        if (type !== missionType || seq !== items.length || seq >= (count ?? 0)) return;
        items.push({ command, frame, param1, x, y });
        next();
      }),
      link.on(common.MissionAck, (ack) => {
        if (ack.missionType === missionType && ack.type !== ACCEPTED) fail(refusal(link, ack));
      }),
    ];
  });
}

export function uploadFence(link: Link, items: readonly FenceItem[]): Promise<void> {
  const { common } = link.library;
  const missionType = common.MavMissionType.FENCE;
  const { ACCEPTED, INVALID_SEQUENCE } = common.MavMissionResult;
  return exchange(({ say, finish, fail }) => {
    const give = ({ missionType: type, seq }: common.MissionRequest): void => {
      if (type === missionType && seq < items.length)
        say(() => link.tell(common.MissionItemInt, { ...items[seq], seq, missionType, autocontinue: 1 }));
    };
    say(() => link.tell(common.MissionCount, { missionType, count: items.length }));
    return [
      link.on(common.MissionRequestInt, give),
      link.on(common.MissionRequest, give),
      link.on(common.MissionAck, (ack) => {
        // ArduPilot answers a repeated item so, and carries on.
        if (ack.missionType !== missionType || ack.type === INVALID_SEQUENCE) return;
        if (ack.type === ACCEPTED) finish();
        else fail(refusal(link, ack));
      }),
    ];
  });
}
