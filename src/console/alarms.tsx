import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { counted, printable } from "../foundation/common/text.js";
import type { AlarmKind } from "../foundation/protocol/alarm-message.js";
import type { Command } from "../station/contract/commands.js";
import { type Alarm, type InspectionKey, keyOfIdentity } from "../station/contract/records.js";
import { when } from "./format.js";

/** The most urgent first. */
const ALARM_NAMES: Record<AlarmKind, string> = {
  aircraft: "Aircraft near",
  "lost-drone": "Drone lost",
  gale: "Wind too strong",
  disk: "Disk failing",
  suspect: "Suspect fuel",
};
const KINDS = Object.keys(ALARM_NAMES);
const SOUND_KEY = "plumewatch-sound";
const BEEP_EVERY_MS = 3000;

/** Danger that lasts, then suspects, then danger that is over. Among equals the oldest leads, so that rows stay put. */
function byUrgency(alarms: readonly Alarm[]): Alarm[] {
  const rank = (alarm: Alarm): number => KINDS.indexOf(alarm.kind) + (isOver(alarm) ? KINDS.length : 0);
  return alarms.toSorted((a, b) => rank(a) - rank(b));
}

function isOver({ kind, endedAt }: Alarm): boolean {
  return kind !== "suspect" && endedAt !== null;
}

/** For the page's title, which is all that shows of a tab in the background. */
export function alarmTitle(alarms: readonly Alarm[]): string | undefined {
  return alarms.length === 0 ? undefined : `(${alarms.length}) ALARM: ${ALARM_NAMES[byUrgency(alarms)[0].kind]}`;
}

interface AlarmsProps {
  alarms: Alarm[];
  now: string;
  onCommand(command: Command): void;
  onOpen(key: InspectionKey): void;
}

export function AlarmBanner({ alarms, now, onCommand, onOpen }: AlarmsProps): JSX.Element | null {
  const [showsAll, setShowsAll] = useState(false);
  useEffect(() => setShowsAll((before) => before && alarms.length > 1), [alarms.length]);
  if (alarms.length === 0) return null;
  // By their ids, and not on a double click, so that one that has just come is never acknowledged unseen.
  const acknowledge = (event: MouseEvent, some: Alarm[]): unknown =>
    event.detail < 2 && onCommand({ name: "acknowledge", alarms: some.map(({ id }) => id) });
  return (
    <section class="alarms" aria-label="Alarms">
      <ul>
        {byUrgency(alarms)
          .slice(0, showsAll ? undefined : 1)
          .map((alarm) => (
            <li key={alarm.id}>
              <p role="alert">
                <b>
                  {ALARM_NAMES[alarm.kind]}, {when(alarm.time, now)}
                  {alarm.endedAt && isOver(alarm) && `, over since ${when(alarm.endedAt, now)}`}.
                </b>{" "}
                {printable(alarm.message)}
              </p>
              <div class="actions">
                {!showsAll && alarms.length > 1 && (
                  <button type="button" onClick={() => setShowsAll(true)}>
                    {counted(alarms.length - 1, "more alarm")}
                  </button>
                )}
                {alarm.kind === "suspect" && (
                  <button type="button" onClick={() => onOpen(keyOfIdentity(alarm.subject))}>
                    Open
                  </button>
                )}
                <button type="button" class="acknowledge" onClick={(event) => acknowledge(event, [alarm])}>
                  Acknowledge
                </button>
              </div>
            </li>
          ))}
      </ul>
      {showsAll && (
        <div class="actions more">
          <button type="button" onClick={() => setShowsAll(false)}>
            Show only the first
          </button>
          <button type="button" onClick={(event) => acknowledge(event, alarms)}>
            Acknowledge all {alarms.length}
          </button>
        </div>
      )}
    </section>
  );
}

function wasSoundOn(): boolean {
  try {
    return localStorage.getItem(SOUND_KEY) === "on";
  } catch {
    return false;
  }
}

function beep(audio: AudioContext): void {
  if (audio.state !== "running") return;
  for (const [index, frequency] of [880, 660].entries()) {
    const tone = new OscillatorNode(audio, { frequency, type: "triangle" });
    tone.connect(new GainNode(audio, { gain: 0.4 })).connect(audio.destination);
    tone.start(audio.currentTime + 0.25 * index);
    tone.stop(audio.currentTime + 0.25 * index + 0.2);
  }
}

/** The choice is this browser's. A browser plays nothing until its page has been touched, and the button says so. */
export function SoundSwitch({ isRinging }: { isRinging: boolean }): JSX.Element {
  const [isOn, setIsOn] = useState(wasSoundOn);
  const [isAllowed, setIsAllowed] = useState(false);
  const audio = useRef<AudioContext>(null);
  useEffect(() => {
    if (!isOn) return undefined;
    const made = new AudioContext();
    audio.current = made;
    made.onstatechange = () => setIsAllowed(made.state === "running");
    setIsAllowed(made.state === "running");
    const wake = (): void => void made.resume();
    for (const name of ["click", "keydown"]) addEventListener(name, wake);
    return () => {
      for (const name of ["click", "keydown"]) removeEventListener(name, wake);
      void made.close();
    };
  }, [isOn]);
  useEffect(() => {
    const context = audio.current;
    if (!isOn || !isAllowed || !isRinging || !context) return undefined;
    beep(context);
    const timer = setInterval(() => beep(context), BEEP_EVERY_MS);
    return () => clearInterval(timer);
  }, [isOn, isAllowed, isRinging]);
  const isBlocked = isOn && !isAllowed;
  const toggle = (): void => {
    if (isBlocked) return;
    setIsOn(!isOn);
    try {
      localStorage.setItem(SOUND_KEY, isOn ? "off" : "on");
    } catch {
      // The choice then lasts as long as the page.
    }
  };
  return (
    <button
      type="button"
      class={`plain ${isBlocked ? "blocked" : ""}`}
      title="Whether an alarm sounds in this browser"
      onClick={toggle}
    >
      {isBlocked ? "Allow sound" : isOn ? "Sound is on" : "Sound is off"}
    </button>
  );
}
