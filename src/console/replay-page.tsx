import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { DAY_MS, MINUTE_MS, timeOfDay } from "../foundation/common/time.js";
import type { RecordingIndex } from "../io/http/page-types.js";
import { clock, when } from "./format.js";
import type { Picture } from "./live-feed.js";
import type { Backdrop } from "./map/map-view.js";
import { FiguresPanel } from "./panels/figures.js";
import { Player, type RecordingSource } from "./player.js";
import { Banner, Placeholder, TopBar } from "./top-bar.js";
import { Workspace } from "./workspace.js";

const SPEEDS = [1, 5, 10, 30, 60, 120, 300, 1000];
const TICK_MS = 100;
const POLL_MS = 1000;
const TIMELINE_MS = DAY_MS;

interface ReplayPageProps {
  source: RecordingSource;
  backdrop: Backdrop;
  /** A report opens still, on its figures. A served replay starts playing. */
  isReport?: boolean;
}

/** The recording's index, asked for again until the run has ended. */
function useIndex(source: RecordingSource): { index?: RecordingIndex; lost: boolean } {
  const [state, setState] = useState<{ index?: RecordingIndex; lost: boolean }>({ lost: false });
  useEffect(() => {
    const poll = async (): Promise<void> => {
      const index = await source.index().catch(() => undefined);
      setState((before) => ({ index: index ?? before.index, lost: !index }));
      if (!index?.figures) setTimeout(poll, POLL_MS);
    };
    void poll();
  }, [source]);
  return state;
}

/** The picture at a time. While one is loading, only the latest time that is asked for waits its turn. */
function usePicture(
  source: RecordingSource,
  index: RecordingIndex,
  timeMs: number,
): { picture?: Picture; failed: boolean } {
  const player = useMemo(() => new Player(source), [source]);
  const [shown, setShown] = useState<{ picture?: Picture; failed: boolean; index?: RecordingIndex; timeMs?: number }>({
    failed: false,
  });
  const loading = useRef(false);
  useEffect(() => {
    if (loading.current || (shown.index === index && shown.timeMs === timeMs)) return;
    loading.current = true;
    const show = (picture?: Picture): void => {
      loading.current = false;
      setShown({ picture: picture ?? shown.picture, failed: !picture, index, timeMs });
    };
    player.pictureAt(index, timeMs).then(show, () => show());
  }, [player, index, timeMs, shown]);
  return shown;
}

function Playback({
  source,
  backdrop,
  isReport,
  index,
  lost,
}: ReplayPageProps & { index: RecordingIndex; lost: boolean }): JSX.Element {
  const { startMs } = index.chunks[0];
  const { endMs } = index;
  const [timeMs, setTimeMs] = useState(isReport ? index.busiestMs : startMs);
  const [wantsPlay, setWantsPlay] = useState(!isReport);
  const [speed, setSpeed] = useState(30);
  const { picture, failed } = usePicture(source, index, timeMs);
  const ended = index.figures !== null && timeMs >= endMs;
  const playing = wantsPlay && !ended;
  useEffect(() => {
    if (!playing) return undefined;
    let lastMs = performance.now();
    const timer = setInterval(() => {
      const passedMs = performance.now() - lastMs;
      lastMs += passedMs;
      setTimeMs((before) => Math.min(endMs, before + passedMs * speed));
    }, TICK_MS);
    return () => clearInterval(timer);
  }, [playing, speed, endMs]);

  const toggle = (): void => {
    if (ended) setTimeMs(startMs);
    setWantsPlay(!playing);
  };
  const seek = (event: { currentTarget: HTMLInputElement }): void => {
    setWantsPlay(playing);
    setTimeMs(Math.min(endMs, startMs + event.currentTarget.valueAsNumber * 1000));
  };
  if (!picture) return <Placeholder>{failed ? "The replay cannot be loaded." : "Loading the replay…"}</Placeholder>;
  const fromMs = Math.max(startMs, Math.min(timeMs - TIMELINE_MS / 2, endMs - TIMELINE_MS));
  const toMs = Math.max(fromMs + 10 * MINUTE_MS, Math.min(endMs, fromMs + TIMELINE_MS));
  return (
    <>
      <TopBar scene={picture.scene} mode={{ kind: "replay", text: "Replay" }}>
        <p class="quiet subject">{index.title} · drones and readings are simulated</p>
      </TopBar>
      <div class="playback">
        <button type="button" class="large primary" onClick={toggle}>
          {playing ? "Pause" : "Play"}
        </button>
        <label>
          Speed{" "}
          <select value={speed} onChange={(event) => setSpeed(Number(event.currentTarget.value))}>
            {SPEEDS.map((each) => (
              <option key={each} value={each}>
                {each}×
              </option>
            ))}
          </select>
        </label>
        <span class="quiet">{clock(startMs)}</span>
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={`${timeOfDay(timeMs)} UTC`}
          min={0}
          max={Math.ceil((endMs - startMs) / 1000 / index.stepS) * index.stepS}
          step={index.stepS}
          value={Math.ceil((timeMs - startMs) / 1000)}
          onInput={seek}
        />
        <span class="quiet">
          {when(endMs, startMs)}
          {!index.figures && " so far"}
        </span>
      </div>
      <Workspace
        picture={picture}
        backdrop={backdrop}
        stale={failed}
        banners={
          (lost || failed) && (
            <Banner level="error">
              <b>No contact with the replay.</b> Start <code>plumewatch replay --serve</code> again and reload.
            </Banner>
          )
        }
        results={index.results}
        timeline={{ sorties: index.sorties, fromMs, toMs }}
        extraTab={{ name: "Figures", panel: <FiguresPanel index={index} /> }}
        firstTab={isReport ? "Figures" : undefined}
      />
    </>
  );
}

export function ReplayPage(props: ReplayPageProps): JSX.Element {
  const { index, lost } = useIndex(props.source);
  if (index?.chunks.length) return <Playback {...props} index={index} lost={lost} />;
  if (index?.figures) return <Placeholder>The log holds no moment to show.</Placeholder>;
  return <Placeholder>{lost ? "No contact with the replay." : "Replaying the log…"}</Placeholder>;
}
