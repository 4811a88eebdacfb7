import { grazes, type Turn, Zone } from "./airspace-zone.js";
import type { Ring } from "./polygon.js";
import { distanceM, type Vector } from "./vector.js";

/** Keep-out zones grown by a clearance, and the shortest ways round them by a visibility graph. */
export class VisibilityGraph {
  private readonly zones: Zone[];
  private knownTurns: Turn[] | undefined;
  /** For each turn, the others in sight of it, found when first needed. */
  private readonly links: number[][] = [];

  constructor(rings: readonly Ring[], clearanceM: number) {
    this.zones = rings.map((ring) => new Zone(ring, clearanceM));
  }

  /** Whether all of the straight leg keeps the clearance. */
  isOpen(from: Vector, to: Vector): boolean {
    for (const zone of this.zones) if (zone.blocks(from, to)) return false;
    return true;
  }

  /** The turns of the shortest way between two clear places, by A*. Null if zones shut one off from the other. */
  shortestWay(from: Vector, to: Vector): Vector[] | null {
    if (this.isOpen(from, to)) return [];
    const { turns } = this;
    const flownM = turns.map((turn) => (this.inSight(turn, from) ? distanceM(from, turn) : Infinity));
    const toGoM = turns.map((turn) => distanceM(turn, to));
    const cameFrom = turns.map(() => -1);
    for (let at = mostPromising(flownM, toGoM); at >= 0; at = mostPromising(flownM, toGoM)) {
      if (this.inSight(turns[at], to)) {
        const way: Vector[] = [];
        for (let back = at; back >= 0; back = cameFrom[back]) way.push({ x: turns[back].x, y: turns[back].y });
        return way.reverse();
      }
      toGoM[at] = Infinity;
      for (const next of this.linksOf(at)) {
        const lengthM = flownM[at] + distanceM(turns[at], turns[next]);
        if (lengthM >= flownM[next]) continue;
        flownM[next] = lengthM;
        cameFrom[next] = at;
      }
    }
    return null;
  }

  private get turns(): Turn[] {
    this.knownTurns ??= this.zones.flatMap((zone) => zone.turns()).filter((turn) => this.isOpen(turn, turn));
    return this.knownTurns;
  }

  private inSight(turn: Turn, place: Vector): boolean {
    return grazes(turn, place) && this.isOpen(turn, place);
  }

  private linksOf(at: number): number[] {
    const turn = this.turns[at];
    this.links[at] ??= this.turns.flatMap((other, index) =>
      other !== turn && grazes(other, turn) && this.inSight(turn, other) ? [index] : [],
    );
    return this.links[at];
  }
}

function mostPromising(flownM: number[], toGoM: number[]): number {
  let best = -1;
  let leastM = Infinity;
  for (let index = 0; index < flownM.length; index++) {
    if (flownM[index] + toGoM[index] >= leastM) continue;
    leastM = flownM[index] + toGoM[index];
    best = index;
  }
  return best;
}
