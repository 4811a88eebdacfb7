import { Route, Stop, Stops } from "./chain";

/** What has changed since the last commit, and how it was before. */
export class UndoLog {
  /** The first `routeCount` are the open routes: those that have changed. */
  readonly routes: StaticArray<Route>;
  routeCount: i32 = 0;
  /** The first `jointCount` are the stops that were given a `next`. Some may have been taken out since. */
  readonly joints: Stops;
  jointCount: i32 = 0;
  private readonly stops: Stops;
  private stopCount: i32 = 0;

  constructor(shipCount: i32, routeCount: i32) {
    this.routes = new StaticArray<Route>(routeCount);
    this.joints = new StaticArray<Stop>(shipCount + routeCount);
    this.stops = new StaticArray<Stop>(shipCount + 2 * routeCount);
  }

  /** Comes before any change to the route. */
  @inline
  open(route: Route): void {
    if (route.isOpen) return;
    route.isOpen = true;
    route.save();
    this.routes[this.routeCount++] = route;
  }

  /** Comes before any change to the stop. */
  @inline
  save(stop: Stop): void {
    if (stop.isSaved) return;
    stop.isSaved = true;
    stop.saved.copy(stop);
    this.stops[this.stopCount++] = stop;
  }

  join(stop: Stop, next: Stop): void {
    this.save(stop);
    this.save(next);
    stop.next = next;
    next.previous = stop;
    if (stop.isJoint) return;
    stop.isJoint = true;
    this.joints[this.jointCount++] = stop;
  }

  /** False if every ship is back where it was. */
  hasChanges(): bool {
    for (let index = 0; index < this.jointCount; index++) {
      const joint = this.joints[index];
      if (joint.route && joint.next !== joint.saved.next) return true;
    }
    return false;
  }

  undo(): void {
    for (let index = 0; index < this.stopCount; index++) this.stops[index].copy(this.stops[index].saved);
    for (let index = 0; index < this.routeCount; index++) this.routes[index].restore();
  }

  clear(): void {
    for (let index = 0; index < this.stopCount; index++) this.stops[index].isSaved = false;
    for (let index = 0; index < this.jointCount; index++) this.joints[index].isJoint = false;
    for (let index = 0; index < this.routeCount; index++) this.routes[index].isOpen = false;
    this.stopCount = 0;
    this.jointCount = 0;
    this.routeCount = 0;
  }
}
