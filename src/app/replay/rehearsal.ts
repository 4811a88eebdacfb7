import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { isoTime, timeOfDay } from "../../foundation/common/time.js";
import type { DroneMessage, Order, State } from "../../foundation/protocol/messages.js";
import { isAirborne } from "../../foundation/protocol/status.js";
import type { ReplaySession } from "../../sim/replay.js";
import type { Outgoing } from "../../station/contract/events.js";
import type { Config } from "../config/load.js";
import { RehearsalLink } from "./rehearsal-link.js";
import type { ReplaySetup } from "./run-replay.js";
import { WireClock } from "./wire-clock.js";

export interface RehearsalOptions {
  config: Config;
  speed: number;
  /** The drones that the user has given to real controllers. */
  controllers: readonly string[];
  note(text: string): void;
}

interface Controller {
  state?: State;
  heardMs: number;
  orderedMs: number;
  /** It has been sent the airspace since it last connected. */
  briefed: boolean;
}

/** For this long on the wall clock, a controller's last state or order still describes it. */
const FRESH_MS = 5000;
const MAX_WAITING_MESSAGES = 1000;
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Paces a replay, publishes its orders, and lets real controllers take the place of its simulated drones. */
export class Rehearsal {
  private readonly link: RehearsalLink;
  private readonly clock = new WireClock();
  private readonly controllers = new Map<string, Controller>();
  /** The latest order of each drone as it went out, so that a resent revision never differs. */
  private readonly sent = new Map<string, Order>();
  private readonly incoming: { drone: string; message: DroneMessage }[] = [];
  private readonly outgoing: Outgoing[] = [];
  private airspace: Outgoing | undefined;
  private inRealTime = false;
  private stopped = false;
  /** The first signal ends the log, so that no aircraft is left out there. A second one ends the process. */
  private readonly onSignal = (): void => {
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
    this.stopped = true;
    this.options.note("Recalling the drones. Press Ctrl-C again to leave at once.");
  };

  constructor(private readonly options: RehearsalOptions) {
    this.link = new RehearsalLink(options.config, (drone, message) => this.hear(drone, message), options.note);
  }

  /** Makes sure that no live station is on the broker, and waits for the controllers that were named. */
  async start(): Promise<void> {
    const { config, speed, controllers, note } = this.options;
    await this.link.listen();
    await this.link.announce();
    note(`Rehearsing as station ${config.station.id} on ${this.link.url}, at ${speed} times real time.`);
    if (this.mayReachLiveDrones())
      note("A live station has used this id, so only controllers that take part get orders.");
    for (const drone of controllers) {
      if (!this.controllers.get(drone)?.state) note(`Waiting for the controller of ${drone}.`);
      while (!this.controllers.get(drone)?.state && !this.link.conflict) await sleep(50);
    }
    this.link.throwOnConflict();
    for (const signal of SIGNALS) process.on(signal, this.onSignal);
  }

  /** The same replay, paced and published. */
  joinedTo(setup: ReplaySetup): ReplaySetup {
    return {
      ...setup,
      ports: {
        ...setup.ports,
        publish: (message) => this.publish(message),
        notify: ({ level, time, text }) => level !== "debug" && this.options.note(`${timeOfDay(time)} ${text}`),
      },
      afterSecond: async (session) => {
        await this.afterSecond(session);
        await setup.afterSecond?.(session);
      },
      isStopped: () => this.stopped,
      keepGoing: () => this.outgoing.length > 0 || [...this.controllers.values()].some(isOnSortie),
    };
  }

  stop(): Promise<void> {
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
    return this.link.stop();
  }

  /** The drones that real controllers have taken over. */
  get takenOver(): string[] {
    return [...this.controllers.keys()];
  }

  private publish(message: Outgoing): void {
    if (message.name === "airspace") this.airspace = message;
    // Neighbours would leave alone the ships that a rehearsal claims, so nothing is shared.
    else if (!message.name.startsWith("share/")) this.outgoing.push(message);
    if (message.name !== "order") return;
    const controller = this.controllers.get(message.drone);
    if (controller) controller.orderedMs = Date.now();
  }

  private async afterSecond(session: ReplaySession): Promise<void> {
    this.chooseSpeed();
    const speed = this.stopped ? Number.POSITIVE_INFINITY : this.options.speed;
    await this.clock.pace(session.nowMs, this.inRealTime ? 1 : speed);
    this.link.throwOnConflict();
    for (const [drone, controller] of this.controllers) this.standIn(session, drone, controller);
    for (const { drone, message } of this.incoming.splice(0)) {
      if ("time" in message.payload) message.payload.time = this.clock.toLog(message.payload.time);
      session.deliver({ kind: "drone", drone, message });
    }
    for (const message of this.outgoing.splice(0)) this.send(message);
  }

  /** No aircraft can be hurried, so the replay runs in real time while a controller has work in hand. */
  private chooseSpeed(): void {
    const atWork = [...this.controllers.values()].some(
      (each) =>
        isFresh(each.orderedMs) || isOnSortie(each) || (isFresh(each.heardMs) && each.state?.status === "servicing"),
    );
    if (atWork && !this.inRealTime && this.options.speed !== 1) {
      this.options.note("Real time, while a controller is at work.");
    }
    this.inRealTime = atWork;
  }

  private standIn(session: ReplaySession, drone: string, controller: Controller): void {
    session.withdraw(drone);
    if (!controller.briefed && this.airspace) {
      this.link.publish(this.airspace.topic, this.airspace.payload);
      controller.briefed = true;
    }
    // At speed, a controller's one state a second would leave the station thinking it silent.
    if (this.inRealTime || !controller.state || !isFresh(controller.heardMs)) return;
    const payload = { ...controller.state, time: isoTime(session.nowMs) };
    session.deliver({ kind: "drone", drone, message: { name: "state", payload } });
  }

  private send(message: Outgoing): void {
    if (message.name === "alert") {
      this.link.publish(message.topic, {
        ...message.payload,
        time: this.clock.toWall(message.payload.time),
        simulated: true,
      });
    } else if (message.name === "receipt" && this.controllers.has(message.drone)) {
      this.link.publish(message.topic, message.payload);
    } else if (message.name === "order" && (this.controllers.has(message.drone) || !this.mayReachLiveDrones())) {
      const { orderId, revision } = message.payload;
      const last = this.sent.get(message.drone);
      const order =
        last?.orderId === orderId && last.revision === revision ? last : this.clock.orderOnWall(message.payload);
      this.sent.set(message.drone, order);
      this.link.publish(message.topic, order);
    }
  }

  private hear(drone: string, message: DroneMessage): void {
    if (message.name === "state" && !this.controllers.has(drone)) this.admit(drone, message.payload);
    const controller = this.controllers.get(drone);
    if (!controller) return;
    if (message.name === "connection") controller.briefed = false;
    if (message.name === "state") Object.assign(controller, { state: message.payload, heardMs: Date.now() });
    if (this.incoming.length < MAX_WAITING_MESSAGES) this.incoming.push({ drone, message });
  }

  /** The drones of a station that is away may connect at any moment, and would fly the first order that they saw. */
  private mayReachLiveDrones(): boolean {
    return this.link.stationWasHere || existsSync(this.options.config.database.path);
  }

  private admit(drone: string, state: State): void {
    const { config, controllers, note } = this.options;
    if (this.mayReachLiveDrones() && !state.simulated && !controllers.includes(drone)) {
      this.link.conflict ??=
        `A live station has used the id ${config.station.id}, and its drone ${drone} is on the broker. ` +
        `To rehearse with that aircraft, add --controller ${drone}. Otherwise use another station.id or broker.`;
      return;
    }
    note(`A controller on the broker takes the place of the simulated ${drone}, and gets its orders.`);
    this.controllers.set(drone, { heardMs: 0, orderedMs: 0, briefed: false });
  }
}

function isFresh(wallMs: number): boolean {
  return Date.now() - wallMs < FRESH_MS;
}

function isOnSortie({ state, heardMs }: Controller): boolean {
  return (
    state !== undefined && isFresh(heardMs) && (isAirborne(state) || (!!state.orderId && state.status !== "fault"))
  );
}
