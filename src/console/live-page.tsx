import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { formatDuration, MINUTE_MS, timeOfDay } from "../foundation/common/time.js";
import type { Scene } from "../io/http/scene-frames.js";
import type { Command, CommandOutcome } from "../station/contract/commands.js";
import { AlarmBanner, alarmTitle, SoundSwitch } from "./alarms.js";
import { sendCommand } from "./api.js";
import { sentence } from "./format.js";
import { HistoryPage } from "./history/history-page.js";
import { followStation, type Picture } from "./live-feed.js";
import type { Backdrop } from "./map/map-view.js";
import { HealthPanel } from "./panels/health.js";
import type { TimelineSpan } from "./panels/timeline.js";
import { type Place, usePlace } from "./place.js";
import { SignedIn } from "./session.js";
import { Banner, Placeholder, TopBar } from "./top-bar.js";
import { UnlockDialog } from "./unlock.js";
import { Guarded, Workspace } from "./workspace.js";

const STALE_MS = 5000;
const OUTCOME_MS = 8000;

interface LivePageProps {
  backdrop: Backdrop;
  unlocked: boolean;
  onToken(token: string | null): Promise<boolean>;
  /** Called when the token may have stopped being good. */
  onDoubt(): void;
}

/** The latest picture, and its age in seconds if it can no longer be trusted. */
function useStation(onLost: () => void): { picture?: Picture; staleS: number | null } {
  const [latest, setLatest] = useState<{ picture: Picture; atMs: number; lost: boolean }>();
  const [, setTick] = useState(0);
  useEffect(() => {
    const lose = (): void => {
      setLatest((before) => before && { ...before, lost: true });
      onLost();
    };
    // The wall clock, since the other one stands still while a tablet sleeps.
    return followStation((picture) => setLatest({ picture, atMs: Date.now(), lost: false }), lose);
  }, [onLost]);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), 1500);
    return () => clearInterval(timer);
  }, [latest]);
  if (!latest) return { staleS: null };
  const ageMs = Math.abs(Date.now() - latest.atMs);
  return { picture: latest.picture, staleS: latest.lost || ageMs > STALE_MS ? ageMs / 1000 : null };
}

/** From 10 to 45 minutes back, and to the last planned landing. */
function timelineOf({ time, sorties }: Scene): TimelineSpan {
  const nowMs = Date.parse(time);
  const firstMs = Math.min(nowMs - 10 * MINUTE_MS, ...sorties.map(({ launchAt }) => Date.parse(launchAt)));
  const toMs = Math.max(nowMs + 45 * MINUTE_MS, ...sorties.map(({ landAt }) => Date.parse(landAt)));
  return { sorties, fromMs: Math.max(firstMs, nowMs - 45 * MINUTE_MS), toMs };
}

function Banners({ scene, staleS, onResume }: { scene: Scene; staleS: number | null; onResume(): void }): JSX.Element {
  if (staleS !== null) {
    return (
      <Banner level="error">
        <b>No contact with the station.</b> This picture is stale: it is from {timeOfDay(scene.time)} UTC
        <span aria-hidden="true">, {formatDuration(staleS)} ago</span>. Reconnecting…
      </Banner>
    );
  }
  const problems = scene.health?.problems ?? [];
  return (
    <>
      {problems.length > 0 && (
        <Banner level={scene.health?.ok ? "warn" : "error"}>
          <b>{scene.health?.ok ? "Warning." : "Fault."}</b> {problems.join(" ")}
        </Banner>
      )}
      {scene.paused ? (
        // Resume has a place of its own, so that pressing Pause twice cannot undo it.
        <Banner
          level="warn"
          action={
            <button type="button" class="primary" onClick={onResume}>
              Resume launches
            </button>
          }
        >
          <b>Launches are paused.</b> No drone takes off until you resume them.
        </Banner>
      ) : (
        scene.hold && (
          <Banner level="warn">
            <b>No launches.</b> {sentence(scene.hold)}
          </Banner>
        )
      )}
    </>
  );
}

function Outcome({ outcome, onClose }: { outcome?: CommandOutcome; onClose(): void }): JSX.Element {
  return (
    <div role="status">
      {outcome && (
        <p class={`outcome ${outcome.accepted ? "" : "refused"}`}>
          <span>
            {!outcome.accepted && <b>Not done. </b>}
            {outcome.message}
          </span>
          <button type="button" onClick={onClose}>
            Close
          </button>
        </p>
      )}
    </div>
  );
}

function Views({ place, onGo }: { place: Place; onGo(place: Place): void }): JSX.Element {
  return (
    <nav class="views" aria-label="Views">
      {(["map", "history"] as const).map((view) => (
        <button key={view} type="button" aria-current={place.view === view && "page"} onClick={() => onGo({ view })}>
          {sentence(view)}
        </button>
      ))}
    </nav>
  );
}

export function LivePage({ backdrop, unlocked, onToken, onDoubt }: LivePageProps): JSX.Element {
  const { picture, staleS } = useStation(onDoubt);
  const [place, go] = usePlace();
  const [outcome, setOutcome] = useState<CommandOutcome>();
  const [asking, setAsking] = useState<{ waiting?: Command }>();
  useEffect(() => {
    // A refusal stays until it has been seen.
    const timer = outcome?.accepted ? setTimeout(() => setOutcome(undefined), OUTCOME_MS) : undefined;
    return () => clearTimeout(timer);
  }, [outcome]);

  const send = async (command: Command): Promise<void> => {
    const answer = await sendCommand(command);
    if (answer === "locked") setAsking({ waiting: command });
    else setOutcome(answer);
  };
  const onCommand = (command: Command): void => void (unlocked ? send(command) : setAsking({ waiting: command }));
  const unlock = async (token: string): Promise<boolean> => {
    if (!(await onToken(token))) return false;
    setAsking(undefined);
    if (asking?.waiting) await send(asking.waiting);
    return true;
  };

  if (!picture) return <Placeholder>Connecting to the station…</Placeholder>;
  const { scene } = picture;
  const { alarms, time } = scene;
  const banners = (
    <>
      <AlarmBanner
        alarms={alarms}
        now={time}
        onCommand={onCommand}
        onOpen={(sheet) => go({ view: "history", sheet })}
      />
      <Banners scene={scene} staleS={staleS} onResume={() => onCommand({ name: "resume" })} />
    </>
  );
  return (
    <>
      <TopBar
        scene={scene}
        mode={staleS === null ? { kind: "live", text: "Live" } : { kind: "stale", text: "Stale" }}
        alarm={alarmTitle(alarms)}
      >
        <Views place={place} onGo={go} />
        <SoundSwitch isRinging={alarms.length > 0} />
        <SignedIn />
        <div class="actions">
          <button type="button" class="plain" onClick={() => (unlocked ? onToken(null) : setAsking({}))}>
            {unlocked ? "Lock" : "View only: unlock"}
          </button>
          <button type="button" class="large" onClick={() => onCommand({ name: "pause" })}>
            Pause launches
          </button>
          <button type="button" class="large stop" onClick={() => onCommand({ name: "recall" })}>
            Recall all
          </button>
        </div>
      </TopBar>
      {place.view === "history" ? (
        <Guarded>
          <HistoryPage scene={scene} place={place} banners={banners} onGo={go} />
        </Guarded>
      ) : (
        <Workspace
          picture={picture}
          backdrop={backdrop}
          stale={staleS !== null}
          banners={banners}
          results={scene.results}
          timeline={timelineOf(scene)}
          extraTab={{
            name: "Health",
            alert: scene.health?.ok === false ? "fault" : undefined,
            panel: <HealthPanel scene={scene} />,
          }}
          onCommand={onCommand}
          onGo={go}
        />
      )}
      <Outcome outcome={outcome} onClose={() => setOutcome(undefined)} />
      {asking && (
        <UnlockDialog
          purpose={
            asking.waiting ? `Not sent yet: “${asking.waiting.name}” needs the token.` : "Commands need the token."
          }
          onToken={unlock}
          onCancel={() => setAsking(undefined)}
        />
      )}
    </>
  );
}
