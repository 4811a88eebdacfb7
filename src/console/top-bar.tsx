import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { timeOfDay } from "../foundation/common/time.js";
import type { Scene } from "../io/http/scene-frames.js";
import { day } from "./format.js";

interface TopBarProps {
  scene: Scene;
  /** Whether this is live, stale or a replay. */
  mode: { kind: "live" | "stale" | "replay"; text: string };
  /** It leads the page's title. */
  alarm?: string;
  children: ComponentChildren;
}

export function TopBar({ scene, mode, alarm, children }: TopBarProps): JSX.Element {
  // Not after the next paint, which a tab in the background doesn't have.
  useLayoutEffect(() => {
    document.title = [alarm, mode.text, scene.station, "plumewatch"].filter(Boolean).join(" · ");
  }, [alarm, mode.text, scene.station]);
  return (
    <header class="top-bar">
      <h1>
        <span class="quiet">plumewatch</span> {scene.station}
      </h1>
      <span class={`mode ${mode.kind}`}>{mode.text}</span>
      <time class="clock" dateTime={scene.time}>
        <span class="quiet date">{day(scene.time)} </span>
        <b>{timeOfDay(scene.time)}</b> <span class="quiet">UTC</span>
      </time>
      {children}
    </header>
  );
}

export function Banner(props: {
  level: "warn" | "error";
  children: ComponentChildren;
  action?: JSX.Element;
}): JSX.Element {
  return (
    <div class={`banner ${props.level}`}>
      <p role="alert">{props.children}</p>
      {props.action}
    </div>
  );
}

export function Placeholder({ children }: { children: ComponentChildren }): JSX.Element {
  return (
    <main class="placeholder">
      <h1>plumewatch</h1>
      {children}
    </main>
  );
}
