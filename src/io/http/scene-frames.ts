import type { ShipView, StationView } from "../../station/contract/view-types.js";
import type { Health } from "./console-source.js";

// How the page is kept up to date. The browser runs this file too, so it imports nothing from Node.

export const LIVE_PROTOCOL = "plumewatch";
export const TOKEN_PROTOCOL_PREFIX = "token.";

/** Everything that the page shows at one moment. A replay has no health. */
export interface Scene extends StationView {
  health: Health | null;
}

/** The difference between two scenes. */
export interface Frame {
  /** Whether it stands alone, and doesn't build on the frame before. */
  whole: boolean;
  changed: Partial<Omit<Scene, "ships">>;
  /** Of each ship, its MMSI and the fields that changed. */
  ships: (Partial<ShipView> & { mmsi: number })[];
  gone: number[];
}

export function wholeFrame({ ships, ...changed }: Scene): Frame {
  return { whole: true, changed, ships, gone: [] };
}

function changesOf(before: ShipView, after: ShipView): Frame["ships"][number] | undefined {
  let changes: (Record<string, unknown> & { mmsi: number }) | undefined;
  for (const name in after) {
    const key = name as keyof ShipView;
    if (after[key] === before[key]) continue;
    changes ??= { mmsi: after.mmsi };
    changes[name] = after[key];
  }
  return changes;
}

/** Gives the frame from each scene to the next. */
export class FrameWriter {
  private ships = new Map<number, ShipView>();
  // Kept as text, since the station may change a list that it has already handed out.
  private readonly parts = new Map<string, string>();

  next({ ships, ...rest }: Scene): Frame {
    const whole = this.parts.size === 0;
    const changed = Object.entries(rest).filter(([key, value]) => {
      const before = this.parts.get(key);
      const text = JSON.stringify(value);
      this.parts.set(key, text);
      return text !== before;
    });
    const earlier = this.ships;
    const changedShips: Frame["ships"] = [];
    this.ships = new Map();
    for (const ship of ships) {
      const before = earlier.get(ship.mmsi);
      const changes = before ? changesOf(before, ship) : ship;
      if (changes) changedShips.push(changes);
      earlier.delete(ship.mmsi);
      this.ships.set(ship.mmsi, ship);
    }
    return { whole, changed: Object.fromEntries(changed), ships: changedShips, gone: [...earlier.keys()] };
  }
}

/** The scene after a frame. `before` may be missing only for a whole one. */
export function applyFrame(before: Scene | undefined, frame: Frame): Scene {
  const base = frame.whole ? undefined : before;
  const ships = new Map(base?.ships.map((ship) => [ship.mmsi, ship]));
  for (const mmsi of frame.gone) ships.delete(mmsi);
  for (const changes of frame.ships) ships.set(changes.mmsi, { ...ships.get(changes.mmsi), ...changes } as ShipView);
  return { ...base, ...frame.changed, ships: [...ships.values()] } as Scene;
}
