import { InputError, messageOf } from "../../foundation/common/input-error.js";
import { type Feeds, type FeedsOptions, prepareFeeds } from "../../io/feeds/feeds.js";
import type { Config } from "../config/load.js";

/** The sections that the feeds are made from. */
export const FEED_SECTIONS = ["sources", "windSensor", "airTraffic", "recording"];

/** The running feeds, which a reload can replace. */
export class FeedSwitch implements Feeds {
  private feeds: Feeds | undefined;
  private restart: (() => Promise<Feeds>) | undefined;

  constructor(private readonly outlets: Pick<FeedsOptions, "log" | "onReport" | "onAircraft">) {}

  get isRunning(): boolean {
    return this.feeds !== undefined;
  }

  /** An `InputError` means that the old feeds run on. They stop first, since the new may want the same ports. */
  async switchTo({ sources, recording, windSensor, airTraffic }: Config): Promise<void> {
    const start = await prepareFeeds({
      ...this.outlets,
      sources,
      recording,
      windSensor,
      airSources: airTraffic.sources,
    });
    await this.stop();
    try {
      this.feeds = await start();
      this.restart = start;
    } catch (error) {
      this.feeds = await this.restart?.().catch((second) => {
        throw new Error(`${messageOf(error)}. The old feeds did not start again either: ${messageOf(second)}`);
      });
      throw this.feeds ? new InputError(messageOf(error)) : error;
    }
  }

  status(): ReturnType<Feeds["status"]> {
    return this.feeds?.status() ?? [];
  }

  problems(): string[] {
    return this.feeds?.problems() ?? [];
  }

  async stop(): Promise<void> {
    await this.feeds?.stop();
    this.feeds = undefined;
  }
}
